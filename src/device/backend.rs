//! What each implementation of the seam provides.

use std::ffi::{CStr, c_void};

use super::commands::{Attachments, Command};
use super::encoder::{Encoder, EncoderKind, RenderTargets};
use super::object::ObjectKind;
use super::region::{Rows, TextureRegion};
use crate::base::{Error, Result, ensure, error};
use crate::webgpu::*;

/// A WebGPU device.
///
/// A `create_*` method returns one reference to a valid object, or an error and no reference.
/// Every [`Raw`] passed in is alive and of the kind that its place calls for.
pub(crate) trait Backend: Send + Sync {
    fn limits(&self) -> Limits;
    /// An attached device cannot be asked, so its adapter has no name and no backend type.
    fn adapter(&self) -> Adapter;
    /// How many errors of other threads were caught in our error scopes, and logged.
    fn foreign_errors(&self) -> u64;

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
    fn create_pipeline_layout(&self, label: &str, form: &PipelineLayoutForm) -> Result<Raw>;
    fn create_shader_module(&self, label: &str, form: &ShaderForm) -> Result<Raw>;
    fn create_render_pipeline(&self, label: &str, form: &RenderPipelineForm) -> Result<Raw>;
    fn create_compute_pipeline(&self, label: &str, form: &ComputePipelineForm) -> Result<Raw>;
    fn create_sampler(&self, label: &str, form: &SamplerForm) -> Result<Raw>;
    /// One that `is_zeroed` is made mapped and then unmapped, so its size is a multiple of 4.
    fn create_buffer(&self, label: &str, form: &BufferForm, is_zeroed: bool) -> Result<Raw>;
    fn create_texture(&self, label: &str, form: &TextureForm) -> Result<Raw>;
    fn create_texture_view(&self, label: &str, texture: Raw, form: &ViewForm) -> Result<Raw>;
    fn create_render_bundle(
        &self,
        label: &str,
        attachments: &Attachments,
        commands: &[Command],
    ) -> Result<Raw>;
    /// Passes on a descriptor that has a chain we do not know. A reader has checked the rest of it,
    /// and all its pointers are still valid.
    unsafe fn create_verbatim(&self, label: &str, descriptor: Verbatim) -> Result<Raw>;
    /// Returns one reference to the layout of a group of a pipeline of this `kind`.
    fn pipeline_group_layout(&self, kind: ObjectKind, pipeline: Raw, group: u32) -> Result<Raw>;

    // `Device` has checked the ranges, alignments and usages of the calls below.
    fn write_buffer(&self, buffer: Raw, offset: u64, data: &[u8]) -> Result;
    fn write_texture(
        &self,
        texture: Raw,
        region: &TextureRegion,
        rows: Rows,
        data: &[u8],
    ) -> Result;
    /// Submits the copy at once, after every earlier write.
    fn copy_buffer_to_buffer(&self, from: (Raw, u64), to: (Raw, u64), size: u64) -> Result;
    /// Submits the copy at once, after every earlier write.
    fn copy_texture_to_buffer(
        &self,
        from: Raw,
        region: &TextureRegion,
        to: Raw,
        rows: Rows,
    ) -> Result;
    /// Submits the zeroing of the first `size` bytes, which is a multiple of 4.
    fn clear_buffer(&self, buffer: Raw, size: u64) -> Result;
    /// Waits for the queue, and shows `read` the first `size` bytes of a `MAP_READ` buffer.
    fn map_buffer(&self, buffer: Raw, size: usize, read: &mut dyn FnMut(&[u8])) -> Result;

    fn begin_render_pass(&self, label: &str, targets: &RenderTargets) -> Result<Box<dyn Encoder>>;
    fn begin_compute_pass(&self, label: &str) -> Result<Box<dyn Encoder>>;
    /// Takes a reference to a pass or bundle encoder of the engine's.
    fn wrap_encoder(&self, kind: EncoderKind, encoder: Raw) -> Result<Box<dyn Encoder>>;

    /// The `wgpu` device behind the built-in backend, to destroy or to count the objects of.
    #[cfg(all(test, feature = "builtin"))]
    fn wgpu(&self) -> Option<&wgpu::Device> {
        None
    }
}

pub(super) fn device_lost() -> Error {
    error!(
        BC_ERROR_DEVICE_LOST,
        "the device is lost or destroyed; destroy this cache and make one on a new device"
    )
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Adapter {
    pub name: String,
    pub backend_type: bc_backend_type,
}

/// A descriptor as the engine wrote it.
#[derive(Clone, Copy)]
pub(crate) enum Verbatim<'a> {
    BindGroup(&'a bc_bind_group_descriptor),
    BindGroupLayout(&'a bc_bind_group_layout_descriptor),
    PipelineLayout(&'a bc_pipeline_layout_descriptor),
    ShaderModule(&'a bc_shader_module_descriptor),
    Sampler(&'a bc_sampler_descriptor),
    RenderPipeline(&'a bc_render_pipeline_descriptor),
    ComputePipeline(&'a bc_compute_pipeline_descriptor),
}

impl Verbatim<'_> {
    pub fn label(self) -> bc_string_view {
        match self {
            Self::BindGroup(descriptor) => descriptor.label,
            Self::BindGroupLayout(descriptor) => descriptor.label,
            Self::PipelineLayout(descriptor) => descriptor.label,
            Self::ShaderModule(descriptor) => descriptor.label,
            Self::Sampler(descriptor) => descriptor.label,
            Self::RenderPipeline(descriptor) => descriptor.label,
            Self::ComputePipeline(descriptor) => descriptor.label,
        }
    }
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
    pub offers: Offers,
    /// Whether the device itself answers equal descriptors with one object, as Dawn does.
    pub shares_objects: bool,
    /// Whether it takes bytes that only a dynamic offset reaches for unused, as wgpu-native does. It
    /// clears them at their next use, and so wipes out what a shader has written there.
    pub overlooks_dynamic_offsets: bool,
    /// Whether it can zero unwritten bytes after another thread has written them, as wgpu can.
    pub zeroes_late: bool,
    /// Whether it has [`Backend::clear_buffer`], which a loader may leave out.
    pub clears_buffers: bool,
    pub max_bind_groups: u32,
    pub max_sampled_textures_per_shader_stage: u32,
    pub max_samplers_per_shader_stage: u32,
    pub max_uniform_buffer_binding_size: u64,
    pub max_storage_buffer_binding_size: u64,
    pub min_uniform_buffer_offset_alignment: u32,
    pub min_storage_buffer_offset_alignment: u32,
    pub max_buffer_size: u64,
    pub max_vertex_buffers: u32,
    pub max_color_attachments: u32,
    pub max_texture_dimension_1d: u32,
    pub max_texture_dimension_2d: u32,
    pub max_texture_dimension_3d: u32,
    pub max_texture_array_layers: u32,
    /// Whether the device has the feature `TextureBindingArray`.
    pub texture_binding_arrays: bool,
    pub max_binding_array_elements: u32,
    /// How many bindings other than samplers all live groups may have; 0 if the device does not say.
    pub max_non_sampler_bindings: u32,
}

impl Limits {
    /// Fails, naming what is missing, unless the device can bind arrays of textures.
    pub fn check_binding_arrays(&self) -> Result {
        self.offers.check_creation()?;
        ensure!(
            self.texture_binding_arrays,
            BC_ERROR_UNSUPPORTED,
            "the device lacks the feature TextureBindingArray"
        );
        let cause = match self.offers.generation {
            BC_GENERATION_2025 => ", and wgpu-native 25 and 27 have no way to ask for more",
            _ => "",
        };
        ensure!(
            self.max_binding_array_elements > 0,
            BC_ERROR_UNSUPPORTED,
            "the device has the feature TextureBindingArray, but its limit \
             maxBindingArrayElementsPerShaderStage is 0{cause}"
        );
        Ok(())
    }
}

/// Gives the address of the `webgpu.h` function of this name, or null.
pub(crate) type Loader<'a> = &'a dyn Fn(&CStr) -> *mut c_void;
