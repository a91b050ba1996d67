//! The canonical form of a bind group layout's entry.

use super::*;

/// One binding of a layout. Every value is known and none is `UNDEFINED`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LayoutEntry {
    pub binding: u32,
    pub visibility: bc_shader_stage,
    pub ty: BindingType,
    /// The length of a binding array, or 0 for a single resource.
    pub array_size: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BindingType {
    Buffer {
        ty: bc_buffer_binding_type,
        dynamic_offset: bool,
        min_size: u64,
    },
    Sampler(bc_sampler_binding_type),
    Texture {
        sample_type: bc_texture_sample_type,
        dimension: bc_texture_view_dimension,
        multisampled: bool,
    },
    StorageTexture {
        access: bc_storage_texture_access,
        format: bc_texture_format,
        dimension: bc_texture_view_dimension,
    },
}
