//! What an engine can say about a variable that its declaration does not.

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
/// An `unfilterable-float` texture, or a `non-filtering` sampler. The samplers that sample such a
/// texture become `non-filtering` too.
pub const BC_OVERRIDE_NON_FILTERING: bc_override = 0x10;
/// A buffer with a dynamic offset, as uniform buffers have by default.
pub const BC_OVERRIDE_DYNAMIC_OFFSET: bc_override = 0x20;
/// A buffer without a dynamic offset.
pub const BC_OVERRIDE_STATIC_OFFSET: bc_override = 0x40;
