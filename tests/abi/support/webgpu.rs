//! The parts of `webgpu.h` and `wgpu.h` that the tests need and `bindcache.h` does not mirror.
//! They are declared apart from the library's own, so that one mistake cannot hide in both.

use std::ffi::{CStr, c_void};
use std::slice;

use crate::abi::c::{bc_chained_struct, bc_string_view};

/// Any WebGPU handle.
pub type Ptr = *mut c_void;

pub const SUCCESS: u32 = 1;
pub const ALLOW_SPONTANEOUS: u32 = 3;
pub const STYPE_NATIVE_LIMITS: u32 = 0x30002;
pub const FEATURE_TEXTURE_BINDING_ARRAY: u32 = 0x30006;
/// The above, non-uniform indexing, and arrays of storage resources and of buffers.
pub const BINDING_ARRAY_FEATURES: [u32; 4] =
    [FEATURE_TEXTURE_BINDING_ARRAY, 0x30007, 0x30009, 0x3000f];

/// Any `WGPU*CallbackInfo` that has a mode.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct CallbackInfo {
    pub next_in_chain: Ptr,
    pub mode: u32,
    pub callback: *const (),
    pub userdata: [Ptr; 2],
}

#[repr(C)]
#[derive(Default)]
pub struct UncapturedErrorCallbackInfo {
    pub next_in_chain: Ptr,
    pub callback: *const (),
    pub userdata: [Ptr; 2],
}

#[repr(C)]
#[derive(Default)]
pub struct DeviceDescriptor {
    pub next_in_chain: Ptr,
    pub label: bc_string_view,
    pub required_feature_count: usize,
    pub required_features: *const u32,
    pub required_limits: *const Limits,
    pub queue_next_in_chain: Ptr,
    pub queue_label: bc_string_view,
    pub device_lost: CallbackInfo,
    pub uncaptured_error: UncapturedErrorCallbackInfo,
}

#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct NativeLimits {
    pub chain: bc_chained_struct,
    pub max_non_sampler_bindings: u32,
    pub max_binding_array_elements: u32,
    pub max_binding_array_sampler_elements: u32,
    pub max_multiview_view_count: u32,
}

/// Declares `WGPULimits`, with the values that WebGPU promises as its default.
macro_rules! limits {
    ($($name:ident: $type:ty = $default:expr,)+) => {
        #[repr(C)]
        #[derive(Clone, Copy)]
        pub struct Limits {
            pub next_in_chain: *mut bc_chained_struct,
            $(pub $name: $type,)+
        }

        impl Default for Limits {
            fn default() -> Self {
                Self { next_in_chain: std::ptr::null_mut(), $($name: $default,)+ }
            }
        }
    };
}

limits! {
    max_texture_dimension_1d: u32 = 8192,
    max_texture_dimension_2d: u32 = 8192,
    max_texture_dimension_3d: u32 = 2048,
    max_texture_array_layers: u32 = 256,
    max_bind_groups: u32 = 4,
    max_bind_groups_plus_vertex_buffers: u32 = 24,
    max_bindings_per_bind_group: u32 = 1000,
    max_dynamic_uniform_buffers_per_pipeline_layout: u32 = 8,
    max_dynamic_storage_buffers_per_pipeline_layout: u32 = 4,
    max_sampled_textures_per_shader_stage: u32 = 16,
    max_samplers_per_shader_stage: u32 = 16,
    max_storage_buffers_per_shader_stage: u32 = 8,
    max_storage_textures_per_shader_stage: u32 = 4,
    max_uniform_buffers_per_shader_stage: u32 = 12,
    max_uniform_buffer_binding_size: u64 = 64 << 10,
    max_storage_buffer_binding_size: u64 = 128 << 20,
    min_uniform_buffer_offset_alignment: u32 = 256,
    min_storage_buffer_offset_alignment: u32 = 256,
    max_vertex_buffers: u32 = 8,
    max_buffer_size: u64 = 256 << 20,
    max_vertex_attributes: u32 = 16,
    max_vertex_buffer_array_stride: u32 = 2048,
    max_inter_stage_shader_variables: u32 = 16,
    max_color_attachments: u32 = 8,
    max_color_attachment_bytes_per_sample: u32 = 32,
    max_compute_workgroup_storage_size: u32 = 16384,
    max_compute_invocations_per_workgroup: u32 = 256,
    max_compute_workgroup_size_x: u32 = 256,
    max_compute_workgroup_size_y: u32 = 256,
    max_compute_workgroup_size_z: u32 = 64,
    max_compute_workgroups_per_dimension: u32 = 65535,
    max_immediate_size: u32 = 0,
}

#[repr(C)]
pub struct TexelCopyTextureInfo {
    pub texture: Ptr,
    pub mip_level: u32,
    pub origin: [u32; 3],
    pub aspect: u32,
}

#[repr(C)]
pub struct TexelCopyBufferInfo {
    pub offset: u64,
    pub bytes_per_row: u32,
    pub rows_per_image: u32,
    pub buffer: Ptr,
}

pub fn string_view(text: &str) -> bc_string_view {
    bc_string_view { data: text.as_ptr().cast(), length: text.len() }
}

pub unsafe fn read_text(view: bc_string_view) -> String {
    match view.length {
        _ if view.data.is_null() => String::new(),
        usize::MAX => unsafe { CStr::from_ptr(view.data) }.to_string_lossy().into(),
        length => String::from_utf8_lossy(unsafe { read_array(view.data.cast(), length) }).into(),
    }
}

pub unsafe fn read_array<'a, T>(first: *const T, count: usize) -> &'a [T] {
    if count == 0 { &[] } else { unsafe { slice::from_raw_parts(first, count) } }
}
