//! How often the data of a name changes, and so which instance of it a draw gets.

use crate::base::{Result, fail};

/// How often a name's data differs, and so which ID of `bc_pass_bind` picks its value.
pub type bc_reuse = u32;
/// One value for all draws. Provide it as instance 0.
pub const BC_REUSE_GLOBAL: bc_reuse = 1;
/// A value for each camera ID.
pub const BC_REUSE_PER_FRAME: bc_reuse = 2;
/// A value for each material ID.
pub const BC_REUSE_PER_MATERIAL: bc_reuse = 3;
/// A value for each object ID.
pub const BC_REUSE_PER_OBJECT: bc_reuse = 4;

#[derive(Clone, Copy)]
pub(crate) struct Instances {
    pub camera: u64,
    pub material: u64,
    pub object: u64,
}

impl Instances {
    #[inline]
    pub(super) fn of(self, reuse: bc_reuse) -> u64 {
        match reuse {
            BC_REUSE_PER_FRAME => self.camera,
            BC_REUSE_PER_MATERIAL => self.material,
            BC_REUSE_PER_OBJECT => self.object,
            _ => 0,
        }
    }
}

/// What a policy calls its instances.
pub(super) fn instance_word(reuse: bc_reuse) -> Result<&'static str> {
    Ok(match reuse {
        BC_REUSE_GLOBAL => "global instance",
        BC_REUSE_PER_FRAME => "camera",
        BC_REUSE_PER_MATERIAL => "material",
        BC_REUSE_PER_OBJECT => "object",
        _ => fail!(BC_ERROR_INVALID_ARGUMENT, "expected a bc_reuse from 1 to 4, got {reuse}"),
    })
}
