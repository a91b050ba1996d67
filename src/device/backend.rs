//! What each implementation of the seam provides.

use super::{ObjectKind, Raw};
use crate::base::Result;
use crate::webgpu::{LayoutEntry, bc_buffer_usage};

/// A WebGPU device.
///
/// A `create_*` method returns one reference to a valid object, or an error and no reference.
/// Every [`Raw`] passed in is alive and of the kind that its place calls for.
pub(crate) trait Backend: Send + Sync {
    fn limits(&self) -> Limits;

    fn add_ref(&self, kind: ObjectKind, object: Raw) -> Result;
    fn release(&self, kind: ObjectKind, object: Raw);
    fn buffer_size_and_usage(&self, buffer: Raw) -> Result<(u64, bc_buffer_usage)>;

    fn create_bind_group(
        &self,
        label: &str,
        layout: Raw,
        entries: &[BindGroupEntry],
    ) -> Result<Raw>;
    fn create_bind_group_layout(&self, label: &str, entries: &[LayoutEntry]) -> Result<Raw>;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BindGroupEntry {
    pub binding: u32,
    pub resource: BindingResource,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum BindingResource {
    /// `size` is never 0, and may be `BC_WHOLE_SIZE`.
    Buffer {
        buffer: Raw,
        offset: u64,
        size: u64,
    },
    Sampler(Raw),
    TextureView(Raw),
    /// A binding array of whole buffers, of samplers or of texture views. It is never empty.
    Array(ObjectKind, Vec<Raw>),
}

/// The device's limits that the cache checks for itself.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub max_bind_groups: u32,
    pub max_sampled_textures_per_shader_stage: u32,
    pub max_samplers_per_shader_stage: u32,
    pub max_uniform_buffer_binding_size: u64,
    pub max_storage_buffer_binding_size: u64,
    pub min_uniform_buffer_offset_alignment: u32,
    pub min_storage_buffer_offset_alignment: u32,
    pub max_buffer_size: u64,
}
