//! The choices that an engine makes when it binds by name.

/// Which argument of `bc_pass_bind` picks the instance of a name's data.
pub type bc_reuse = u32;
/// One value for every draw. Its instance is 0.
pub const BC_REUSE_GLOBAL: bc_reuse = 1;
/// A value for each camera ID.
pub const BC_REUSE_PER_FRAME: bc_reuse = 2;
/// A value for each material ID.
pub const BC_REUSE_PER_MATERIAL: bc_reuse = 3;
/// A value for each object ID.
pub const BC_REUSE_PER_OBJECT: bc_reuse = 4;

/// Flags that correct what reflection infers for a variable.
pub type bc_override = u32;
/// Visible to the vertex stage, even if that does not use it.
pub const BC_OVERRIDE_VERTEX: bc_override = 0x1;
/// Visible to the fragment stage, even if that does not use it.
pub const BC_OVERRIDE_FRAGMENT: bc_override = 0x2;
/// Visible to the compute stage, even if that does not use it.
pub const BC_OVERRIDE_COMPUTE: bc_override = 0x4;
/// A `float` texture, or a `filtering` sampler.
pub const BC_OVERRIDE_FILTERING: bc_override = 0x8;
/// An `unfilterable-float` texture, or a `non-filtering` sampler. Its partners follow.
pub const BC_OVERRIDE_NON_FILTERING: bc_override = 0x10;
/// A buffer with a dynamic offset, as uniform buffers have by default.
pub const BC_OVERRIDE_DYNAMIC_OFFSET: bc_override = 0x20;
/// A buffer without a dynamic offset.
pub const BC_OVERRIDE_STATIC_OFFSET: bc_override = 0x40;
