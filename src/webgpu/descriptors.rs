//! The descriptors of `webgpu.h` under `bc_` names, with the same layout.

use std::ffi::c_char;

use super::enums::*;
use super::formats::{bc_texture_format, bc_vertex_format};
use super::handles::*;

/// Laid out as `WGPUStringView`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_string_view {
    /// Array: `data[length]`
    pub data: *const c_char,
    pub length: usize,
}

/// Laid out as `WGPUChainedStruct`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_chained_struct {
    pub next: *const bc_chained_struct,
    pub stype: bc_stype,
}

/// Laid out as `WGPUExtent3D`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_extent_3d {
    pub width: u32,
    pub height: u32,
    pub depth_or_array_layers: u32,
}

/// Laid out as `WGPUBufferDescriptor`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_buffer_descriptor {
    pub next_in_chain: *const bc_chained_struct,
    pub label: bc_string_view,
    pub usage: bc_buffer_usage,
    pub size: u64,
    pub mapped_at_creation: u32,
}

/// Laid out as `WGPUTextureDescriptor`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_texture_descriptor {
    pub next_in_chain: *const bc_chained_struct,
    pub label: bc_string_view,
    pub usage: bc_texture_usage,
    pub dimension: bc_texture_dimension,
    pub size: bc_extent_3d,
    pub format: bc_texture_format,
    pub mip_level_count: u32,
    pub sample_count: u32,
    pub view_format_count: usize,
    /// Array: `view_formats[view_format_count]`
    pub view_formats: *const bc_texture_format,
}

/// Laid out as `WGPUTextureViewDescriptor`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_texture_view_descriptor {
    pub next_in_chain: *const bc_chained_struct,
    pub label: bc_string_view,
    pub format: bc_texture_format,
    pub dimension: bc_texture_view_dimension,
    pub base_mip_level: u32,
    pub mip_level_count: u32,
    pub base_array_layer: u32,
    pub array_layer_count: u32,
    pub aspect: bc_texture_aspect,
    pub usage: bc_texture_usage,
}

/// Laid out as `WGPUSamplerDescriptor`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_sampler_descriptor {
    pub next_in_chain: *const bc_chained_struct,
    pub label: bc_string_view,
    pub address_mode_u: bc_address_mode,
    pub address_mode_v: bc_address_mode,
    pub address_mode_w: bc_address_mode,
    pub mag_filter: bc_filter_mode,
    pub min_filter: bc_filter_mode,
    pub mipmap_filter: bc_mipmap_filter_mode,
    pub lod_min_clamp: f32,
    pub lod_max_clamp: f32,
    pub compare: bc_compare_function,
    pub max_anisotropy: u16,
}

/// Laid out as `WGPUBufferBindingLayout`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_buffer_binding_layout {
    pub next_in_chain: *const bc_chained_struct,
    pub r#type: bc_buffer_binding_type,
    pub has_dynamic_offset: u32,
    pub min_binding_size: u64,
}

/// Laid out as `WGPUSamplerBindingLayout`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_sampler_binding_layout {
    pub next_in_chain: *const bc_chained_struct,
    pub r#type: bc_sampler_binding_type,
}

/// Laid out as `WGPUTextureBindingLayout`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_texture_binding_layout {
    pub next_in_chain: *const bc_chained_struct,
    pub sample_type: bc_texture_sample_type,
    pub view_dimension: bc_texture_view_dimension,
    pub multisampled: u32,
}

/// Laid out as `WGPUStorageTextureBindingLayout`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_storage_texture_binding_layout {
    pub next_in_chain: *const bc_chained_struct,
    pub access: bc_storage_texture_access,
    pub format: bc_texture_format,
    pub view_dimension: bc_texture_view_dimension,
}

/// Laid out as `WGPUBindGroupLayoutEntry`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_bind_group_layout_entry {
    pub next_in_chain: *const bc_chained_struct,
    pub binding: u32,
    pub visibility: bc_shader_stage,
    pub binding_array_size: u32,
    pub buffer: bc_buffer_binding_layout,
    pub sampler: bc_sampler_binding_layout,
    pub texture: bc_texture_binding_layout,
    pub storage_texture: bc_storage_texture_binding_layout,
}

/// Laid out as `WGPUBindGroupLayoutEntryExtras`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_bind_group_layout_entry_extras {
    pub chain: bc_chained_struct,
    pub count: u32,
}

/// Laid out as `WGPUBindGroupLayoutDescriptor`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_bind_group_layout_descriptor {
    pub next_in_chain: *const bc_chained_struct,
    pub label: bc_string_view,
    pub entry_count: usize,
    /// Array: `entries[entry_count]`
    pub entries: *const bc_bind_group_layout_entry,
}

/// Laid out as `WGPUBindGroupEntry`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_bind_group_entry {
    pub next_in_chain: *const bc_chained_struct,
    pub binding: u32,
    pub buffer: WGPUBuffer,
    pub offset: u64,
    pub size: u64,
    pub sampler: WGPUSampler,
    pub texture_view: WGPUTextureView,
}

/// Laid out as `WGPUBindGroupEntryExtras`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_bind_group_entry_extras {
    pub chain: bc_chained_struct,
    /// Array: `buffers[buffer_count]`
    pub buffers: *const WGPUBuffer,
    pub buffer_count: usize,
    /// Array: `samplers[sampler_count]`
    pub samplers: *const WGPUSampler,
    pub sampler_count: usize,
    /// Array: `texture_views[texture_view_count]`
    pub texture_views: *const WGPUTextureView,
    pub texture_view_count: usize,
}

/// Laid out as `WGPUBindGroupDescriptor`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_bind_group_descriptor {
    pub next_in_chain: *const bc_chained_struct,
    pub label: bc_string_view,
    pub layout: WGPUBindGroupLayout,
    pub entry_count: usize,
    /// Array: `entries[entry_count]`
    pub entries: *const bc_bind_group_entry,
}

/// Laid out as `WGPUPipelineLayoutDescriptor`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_pipeline_layout_descriptor {
    pub next_in_chain: *const bc_chained_struct,
    pub label: bc_string_view,
    pub bind_group_layout_count: usize,
    /// Array: `bind_group_layouts[bind_group_layout_count]`
    pub bind_group_layouts: *const WGPUBindGroupLayout,
    pub immediate_size: u32,
}

/// Laid out as `WGPUShaderSourceWGSL`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_shader_source_wgsl {
    pub chain: bc_chained_struct,
    pub code: bc_string_view,
}

/// Laid out as `WGPUShaderSourceSPIRV`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_shader_source_spirv {
    pub chain: bc_chained_struct,
    pub code_size: u32,
    /// Array: `code[code_size]`
    pub code: *const u32,
}

/// Laid out as `WGPUShaderModuleDescriptor`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_shader_module_descriptor {
    pub next_in_chain: *const bc_chained_struct,
    pub label: bc_string_view,
}

/// Laid out as `WGPUConstantEntry`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_constant_entry {
    pub next_in_chain: *const bc_chained_struct,
    pub key: bc_string_view,
    pub value: f64,
}

/// Laid out as `WGPUComputeState`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_compute_state {
    pub next_in_chain: *const bc_chained_struct,
    pub module: WGPUShaderModule,
    pub entry_point: bc_string_view,
    pub constant_count: usize,
    /// Array: `constants[constant_count]`
    pub constants: *const bc_constant_entry,
}

/// Laid out as `WGPUComputePipelineDescriptor`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_compute_pipeline_descriptor {
    pub next_in_chain: *const bc_chained_struct,
    pub label: bc_string_view,
    pub layout: WGPUPipelineLayout,
    pub compute: bc_compute_state,
}

/// Laid out as `WGPUVertexAttribute`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_vertex_attribute {
    pub next_in_chain: *const bc_chained_struct,
    pub format: bc_vertex_format,
    pub offset: u64,
    pub shader_location: u32,
}

/// Laid out as `WGPUVertexBufferLayout`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_vertex_buffer_layout {
    pub next_in_chain: *const bc_chained_struct,
    pub step_mode: bc_vertex_step_mode,
    pub array_stride: u64,
    pub attribute_count: usize,
    /// Array: `attributes[attribute_count]`
    pub attributes: *const bc_vertex_attribute,
}

/// Laid out as `WGPUVertexState`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_vertex_state {
    pub next_in_chain: *const bc_chained_struct,
    pub module: WGPUShaderModule,
    pub entry_point: bc_string_view,
    pub constant_count: usize,
    /// Array: `constants[constant_count]`
    pub constants: *const bc_constant_entry,
    pub buffer_count: usize,
    /// Array: `buffers[buffer_count]`
    pub buffers: *const bc_vertex_buffer_layout,
}

/// Laid out as `WGPUPrimitiveState`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_primitive_state {
    pub next_in_chain: *const bc_chained_struct,
    pub topology: bc_primitive_topology,
    pub strip_index_format: bc_index_format,
    pub front_face: bc_front_face,
    pub cull_mode: bc_cull_mode,
    pub unclipped_depth: u32,
}

/// Laid out as `WGPUStencilFaceState`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct bc_stencil_face_state {
    pub compare: bc_compare_function,
    pub fail_op: bc_stencil_operation,
    pub depth_fail_op: bc_stencil_operation,
    pub pass_op: bc_stencil_operation,
}

/// Laid out as `WGPUDepthStencilState`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_depth_stencil_state {
    pub next_in_chain: *const bc_chained_struct,
    pub format: bc_texture_format,
    pub depth_write_enabled: bc_optional_bool,
    pub depth_compare: bc_compare_function,
    pub stencil_front: bc_stencil_face_state,
    pub stencil_back: bc_stencil_face_state,
    pub stencil_read_mask: u32,
    pub stencil_write_mask: u32,
    pub depth_bias: i32,
    pub depth_bias_slope_scale: f32,
    pub depth_bias_clamp: f32,
}

/// Laid out as `WGPUMultisampleState`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_multisample_state {
    pub next_in_chain: *const bc_chained_struct,
    pub count: u32,
    pub mask: u32,
    pub alpha_to_coverage_enabled: u32,
}

/// Laid out as `WGPUBlendComponent`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct bc_blend_component {
    pub operation: bc_blend_operation,
    pub src_factor: bc_blend_factor,
    pub dst_factor: bc_blend_factor,
}

/// Laid out as `WGPUBlendState`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct bc_blend_state {
    pub color: bc_blend_component,
    pub alpha: bc_blend_component,
}

/// Laid out as `WGPUColorTargetState`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_color_target_state {
    pub next_in_chain: *const bc_chained_struct,
    pub format: bc_texture_format,
    pub blend: *const bc_blend_state,
    pub write_mask: bc_color_write_mask,
}

/// Laid out as `WGPUFragmentState`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_fragment_state {
    pub next_in_chain: *const bc_chained_struct,
    pub module: WGPUShaderModule,
    pub entry_point: bc_string_view,
    pub constant_count: usize,
    /// Array: `constants[constant_count]`
    pub constants: *const bc_constant_entry,
    pub target_count: usize,
    /// Array: `targets[target_count]`
    pub targets: *const bc_color_target_state,
}

/// Laid out as `WGPURenderPipelineDescriptor`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_render_pipeline_descriptor {
    pub next_in_chain: *const bc_chained_struct,
    pub label: bc_string_view,
    pub layout: WGPUPipelineLayout,
    pub vertex: bc_vertex_state,
    pub primitive: bc_primitive_state,
    pub depth_stencil: *const bc_depth_stencil_state,
    pub multisample: bc_multisample_state,
    pub fragment: *const bc_fragment_state,
}
