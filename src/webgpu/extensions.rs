//! The small structs that engines chain to descriptors, from `webgpu.h` and wgpu-native's `wgpu.h`.

use super::descriptors::{bc_chained_struct, bc_string_view};
use super::enums::{bc_shader_stage, bc_stype, bc_texture_view_dimension};

/// The values of `WGPUSamplerBorderColor`.
pub type bc_sampler_border_color = u32;
/// `WGPUSamplerBorderColor_Undefined`.
pub const BC_SAMPLER_BORDER_COLOR_UNDEFINED: bc_sampler_border_color = 0;
/// `WGPUSamplerBorderColor_TransparentBlack`.
pub const BC_SAMPLER_BORDER_COLOR_TRANSPARENT_BLACK: bc_sampler_border_color = 1;
/// `WGPUSamplerBorderColor_OpaqueBlack`.
pub const BC_SAMPLER_BORDER_COLOR_OPAQUE_BLACK: bc_sampler_border_color = 2;
/// `WGPUSamplerBorderColor_OpaqueWhite`.
pub const BC_SAMPLER_BORDER_COLOR_OPAQUE_WHITE: bc_sampler_border_color = 3;
/// `WGPUSamplerBorderColor_Zero`.
pub const BC_SAMPLER_BORDER_COLOR_ZERO: bc_sampler_border_color = 4;

/// Laid out as `WGPUSamplerDescriptorExtras`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_sampler_descriptor_extras {
    pub chain: bc_chained_struct,
    pub sampler_border_color: bc_sampler_border_color,
}

/// The values of `WGPUPolygonMode`.
pub type bc_polygon_mode = u32;
/// `WGPUPolygonMode_Fill`.
pub const BC_POLYGON_MODE_FILL: bc_polygon_mode = 0;
/// `WGPUPolygonMode_Line`.
pub const BC_POLYGON_MODE_LINE: bc_polygon_mode = 1;
/// `WGPUPolygonMode_Point`.
pub const BC_POLYGON_MODE_POINT: bc_polygon_mode = 2;

/// Laid out as `WGPUPrimitiveStateExtras`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_primitive_state_extras {
    pub chain: bc_chained_struct,
    pub polygon_mode: bc_polygon_mode,
    pub conservative: u32,
}

/// Laid out as `WGPUShaderDefine`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_shader_define {
    pub name: bc_string_view,
    pub value: bc_string_view,
}

/// Laid out as `WGPUShaderSourceGLSL`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_shader_source_glsl {
    pub chain: bc_chained_struct,
    pub stage: bc_shader_stage,
    pub code: bc_string_view,
    pub define_count: u32,
    /// Array: `defines[define_count]`
    pub defines: *const bc_shader_define,
}

/// Laid out as `WGPUExternalTextureBindingLayout`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_external_texture_binding_layout {
    pub chain: bc_chained_struct,
}

/// Laid out as `WGPUTextureBindingViewDimension`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_texture_binding_view_dimension {
    pub chain: bc_chained_struct,
    pub texture_binding_view_dimension: bc_texture_view_dimension,
}

/// The values of `WGPUComponentSwizzle`.
pub type bc_component_swizzle = u32;
/// `WGPUComponentSwizzle_Undefined`.
pub const BC_COMPONENT_SWIZZLE_UNDEFINED: bc_component_swizzle = 0;
/// `WGPUComponentSwizzle_Zero`.
pub const BC_COMPONENT_SWIZZLE_ZERO: bc_component_swizzle = 1;
/// `WGPUComponentSwizzle_One`.
pub const BC_COMPONENT_SWIZZLE_ONE: bc_component_swizzle = 2;
/// `WGPUComponentSwizzle_R`.
pub const BC_COMPONENT_SWIZZLE_R: bc_component_swizzle = 3;
/// `WGPUComponentSwizzle_G`.
pub const BC_COMPONENT_SWIZZLE_G: bc_component_swizzle = 4;
/// `WGPUComponentSwizzle_B`.
pub const BC_COMPONENT_SWIZZLE_B: bc_component_swizzle = 5;
/// `WGPUComponentSwizzle_A`.
pub const BC_COMPONENT_SWIZZLE_A: bc_component_swizzle = 6;

/// Laid out as `WGPUTextureComponentSwizzle`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_texture_component_swizzle {
    pub r: bc_component_swizzle,
    pub g: bc_component_swizzle,
    pub b: bc_component_swizzle,
    pub a: bc_component_swizzle,
}

/// Laid out as `WGPUTextureComponentSwizzleDescriptor`.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_texture_component_swizzle_descriptor {
    pub chain: bc_chained_struct,
    pub swizzle: bc_texture_component_swizzle,
}

/// `WGPUSType_PipelineLayoutExtras`, which only the early numbering has.
/// cbindgen:ignore
pub(crate) const STYPE_PIPELINE_LAYOUT_EXTRAS: bc_stype = 0x30003;

/// `WGPUPipelineLayoutExtras` of wgpu-native 24 to 27.
#[repr(C)]
pub(crate) struct PushConstantExtras {
    pub chain: bc_chained_struct,
    pub push_constant_range_count: usize,
    pub push_constant_ranges: *const PushConstantRange,
}

#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct PushConstantRange {
    pub stages: bc_shader_stage,
    pub start: u32,
    pub end: u32,
}

/// `WGPUPipelineLayoutExtras` of wgpu-native 29.0.0.0, which ignores the standard `immediateSize`.
#[repr(C)]
pub(crate) struct ImmediateExtras {
    pub chain: bc_chained_struct,
    pub immediate_data_size: u32,
}
