//! The places that a pipeline leaves unused, and the objects that fill them. See `blanks.rs`.

use hashbrown::HashMap;
use once_cell::sync::OnceCell;
use parking_lot::RwLock;

use super::procs::Owned;
use crate::webgpu::*;

/// A bit for each place that a pipeline does not use, and that the device wants filled all the same.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Gaps {
    pub vertex_slots: u64,
    pub groups: u64,
}

#[derive(Default)]
pub struct Blanks {
    pub group: OnceCell<Owned>,
    pub filler: OnceCell<Owned>,
    /// Of each pipeline and pipeline layout that has any.
    pub gaps: RwLock<HashMap<Raw, Gaps>>,
}

impl Blanks {
    #[inline]
    pub fn gaps(&self, object: Raw) -> Option<Gaps> {
        // Most caches have neither, and take no lock.
        self.filler.get().or(self.group.get())?;
        self.gaps.read().get(&object).copied()
    }

    /// Comes before an object is released, after which its address may be another's.
    pub fn forget(&self, object: Raw) {
        self.gaps.write().remove(&object);
    }
}
