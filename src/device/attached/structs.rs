//! The structs of `webgpu.h` and `wgpu.h` that only the attached device passes.

use std::ffi::c_void;
use std::ptr;

use crate::webgpu::*;

type Chain = *const bc_chained_struct;

pub const STATUS_SUCCESS: u32 = 1;
pub const CALLBACK_MODE_ALLOW_SPONTANEOUS: u32 = 3;
pub const FILTER_VALIDATION: u32 = 1;
pub const FILTER_OUT_OF_MEMORY: u32 = 2;
pub const FILTER_INTERNAL: u32 = 3;
pub const ERROR_NONE: u32 = 1;
pub const ERROR_OUT_OF_MEMORY: u32 = 3;
pub const LOAD_OP_LOAD: u32 = 1;
pub const LOAD_OP_CLEAR: u32 = 2;
pub const STORE_OP_STORE: u32 = 1;
pub const DEPTH_SLICE_UNDEFINED: u32 = u32::MAX;
pub const MAP_MODE_READ: u64 = 1;
pub const STYPE_NATIVE_LIMITS: bc_stype = 0x30002;
pub const FEATURE_TEXTURE_COMPONENT_SWIZZLE: u32 = 0x16;
pub const FEATURE_TEXTURE_BINDING_ARRAY: u32 = 0x30006;
pub const FEATURE_ADDRESS_MODE_CLAMP_TO_ZERO: u32 = 0x30011;
pub const FEATURE_ADDRESS_MODE_CLAMP_TO_BORDER: u32 = 0x30012;
pub const FEATURE_POLYGON_MODE_LINE: u32 = 0x30013;
pub const FEATURE_POLYGON_MODE_POINT: u32 = 0x30014;
pub const FEATURE_CONSERVATIVE_RASTERIZATION: u32 = 0x30015;
pub const FEATURE_TEXTURE_FORMAT_NV12: u32 = 0x3001a;
pub const FEATURE_TEXTURE_FORMAT_P010: u32 = 0x30029;
pub const TEXTURE_FORMAT_NV12: bc_texture_format = 0x30007;
pub const TEXTURE_FORMAT_P010: bc_texture_format = 0x30008;

/// An empty slice may dangle, which C does not expect of any pointer.
pub fn array<T>(items: &[T]) -> *const T {
    if items.is_empty() { ptr::null() } else { items.as_ptr() }
}

pub fn optional<T>(item: &Option<T>) -> *const T {
    item.as_ref().map_or(ptr::null(), ptr::from_ref)
}

/// Any `WGPU*CallbackInfo` that has a mode.
#[repr(C)]
pub struct CallbackInfo<F> {
    pub next_in_chain: Chain,
    pub mode: u32,
    pub callback: F,
    pub userdata1: *mut c_void,
    pub userdata2: *mut c_void,
}

pub type PopCallback = unsafe extern "C" fn(u32, u32, bc_string_view, *mut c_void, *mut c_void);
pub type MapCallback = unsafe extern "C" fn(u32, bc_string_view, *mut c_void, *mut c_void);

#[repr(C)]
pub struct Future {
    pub id: u64,
}

/// `WGPULimits`. Every generation agrees on it up to `maxBufferSize`.
#[repr(C)]
#[derive(Default)]
pub struct DeviceLimits {
    pub next_in_chain: *mut NativeLimits,
    pub max_texture_dimension_1d: u32,
    pub max_texture_dimension_2d: u32,
    pub max_texture_dimension_3d: u32,
    pub max_texture_array_layers: u32,
    pub max_bind_groups: u32,
    /// From `maxBindGroupsPlusVertexBuffers` to `maxDynamicStorageBuffersPerPipelineLayout`.
    pub unread_group_limits: [u32; 4],
    pub max_sampled_textures_per_shader_stage: u32,
    pub max_samplers_per_shader_stage: u32,
    /// From `maxStorageBuffersPerShaderStage` to `maxUniformBuffersPerShaderStage`.
    pub unread_stage_limits: [u32; 3],
    pub max_uniform_buffer_binding_size: u64,
    pub max_storage_buffer_binding_size: u64,
    pub min_uniform_buffer_offset_alignment: u32,
    pub min_storage_buffer_offset_alignment: u32,
    pub max_vertex_buffers: u32,
    pub max_buffer_size: u64,
    /// From `maxVertexAttributes` to `maxInterStageShaderVariables`.
    pub unread_vertex_limits: [u32; 3],
    pub max_color_attachments: u32,
    /// From `maxColorAttachmentBytesPerSample` on, of which some headers have more than others.
    pub unread_last_limits: [u32; 24],
}

#[repr(C)]
#[derive(Default)]
pub struct NativeLimits {
    pub chain: bc_chained_struct,
    /// `maxNonSamplerBindings`, `maxBindingArrayElementsPerShaderStage`, and space for all that a
    /// later `wgpu.h` adds: it is not stable.
    pub values: [u32; 32],
}

/// Up to wgpu-native 29.0.0.0, a limit of immediates comes before those values.
pub const EARLY_NATIVE_LIMITS_START: usize = 1;

/// `WGPUCommandEncoderDescriptor` and `WGPURenderBundleDescriptor`, and with its last field
/// `WGPUComputePassDescriptor`.
#[repr(C)]
#[derive(Default)]
pub struct LabelDescriptor {
    pub next_in_chain: Chain,
    pub label: bc_string_view,
    pub timestamp_writes: *const c_void,
}

#[repr(C)]
#[derive(Default)]
pub struct RenderPassDescriptor {
    pub next_in_chain: Chain,
    pub label: bc_string_view,
    pub color_attachment_count: usize,
    pub color_attachments: *const PassColorAttachment,
    pub depth_stencil_attachment: *const PassDepthStencilAttachment,
    pub occlusion_query_set: Option<Raw>,
    pub timestamp_writes: *const c_void,
}

#[repr(C)]
pub struct RenderBundleEncoderDescriptor {
    pub next_in_chain: Chain,
    pub label: bc_string_view,
    pub color_format_count: usize,
    pub color_formats: *const bc_texture_format,
    pub depth_stencil_format: bc_texture_format,
    pub sample_count: u32,
    pub depth_read_only: u32,
    pub stencil_read_only: u32,
}

#[repr(C)]
pub struct PassColorAttachment {
    pub next_in_chain: Chain,
    pub view: Option<Raw>,
    pub depth_slice: u32,
    pub resolve_target: Option<Raw>,
    pub load_op: u32,
    pub store_op: u32,
    pub clear_value: [f64; 4],
}

#[repr(C)]
#[derive(Default)]
pub struct PassDepthStencilAttachment {
    pub next_in_chain: Chain,
    pub view: Option<Raw>,
    pub depth_load_op: u32,
    pub depth_store_op: u32,
    pub depth_clear_value: f32,
    pub depth_read_only: u32,
    pub stencil_load_op: u32,
    pub stencil_store_op: u32,
    pub stencil_clear_value: u32,
    pub stencil_read_only: u32,
}

#[repr(C)]
pub struct TexelCopyBufferLayout {
    pub offset: u64,
    pub bytes_per_row: u32,
    pub rows_per_image: u32,
}

#[repr(C)]
pub struct TexelCopyBufferInfo {
    pub layout: TexelCopyBufferLayout,
    pub buffer: Raw,
}

#[repr(C)]
pub struct TexelCopyTextureInfo {
    pub texture: Raw,
    pub mip_level: u32,
    pub origin: [u32; 3],
    pub aspect: bc_texture_aspect,
}
