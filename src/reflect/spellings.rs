//! How WGSL and the WebGPU specification spell the values of `webgpu.h`.

use crate::webgpu::*;

pub(super) type Spellings = &'static [(u32, &'static str)];

pub(super) const STAGES: [(bc_shader_stage, &str); 3] = [
    (BC_SHADER_STAGE_VERTEX, "vertex"),
    (BC_SHADER_STAGE_FRAGMENT, "fragment"),
    (BC_SHADER_STAGE_COMPUTE, "compute"),
];
pub(super) const BUFFER_TYPES: Spellings = &[
    (BC_BUFFER_BINDING_TYPE_UNIFORM, "uniform"),
    (BC_BUFFER_BINDING_TYPE_STORAGE, "storage"),
    (BC_BUFFER_BINDING_TYPE_READ_ONLY_STORAGE, "read-only-storage"),
];
pub(super) const SAMPLER_TYPES: Spellings = &[
    (BC_SAMPLER_BINDING_TYPE_FILTERING, "filtering"),
    (BC_SAMPLER_BINDING_TYPE_NON_FILTERING, "non-filtering"),
    (BC_SAMPLER_BINDING_TYPE_COMPARISON, "comparison"),
];
pub(super) const SAMPLE_TYPES: Spellings = &[
    (BC_TEXTURE_SAMPLE_TYPE_FLOAT, "float"),
    (BC_TEXTURE_SAMPLE_TYPE_UNFILTERABLE_FLOAT, "unfilterable-float"),
    (BC_TEXTURE_SAMPLE_TYPE_DEPTH, "depth"),
    (BC_TEXTURE_SAMPLE_TYPE_SINT, "sint"),
    (BC_TEXTURE_SAMPLE_TYPE_UINT, "uint"),
];
pub(super) const DIMENSIONS: Spellings = &[
    (BC_TEXTURE_VIEW_DIMENSION_1D, "1d"),
    (BC_TEXTURE_VIEW_DIMENSION_2D, "2d"),
    (BC_TEXTURE_VIEW_DIMENSION_2D_ARRAY, "2d-array"),
    (BC_TEXTURE_VIEW_DIMENSION_CUBE, "cube"),
    (BC_TEXTURE_VIEW_DIMENSION_CUBE_ARRAY, "cube-array"),
    (BC_TEXTURE_VIEW_DIMENSION_3D, "3d"),
];
pub(super) const ACCESSES: Spellings = &[
    (BC_STORAGE_TEXTURE_ACCESS_WRITE_ONLY, "write-only"),
    (BC_STORAGE_TEXTURE_ACCESS_READ_ONLY, "read-only"),
    (BC_STORAGE_TEXTURE_ACCESS_READ_WRITE, "read-write"),
];
/// WGSL and WebGPU spell these alike.
pub(super) const STORAGE_FORMATS: Spellings = &[
    (BC_TEXTURE_FORMAT_R8_UNORM, "r8unorm"),
    (BC_TEXTURE_FORMAT_R8_SNORM, "r8snorm"),
    (BC_TEXTURE_FORMAT_R8_UINT, "r8uint"),
    (BC_TEXTURE_FORMAT_R8_SINT, "r8sint"),
    (BC_TEXTURE_FORMAT_R16_UNORM, "r16unorm"),
    (BC_TEXTURE_FORMAT_R16_SNORM, "r16snorm"),
    (BC_TEXTURE_FORMAT_R16_UINT, "r16uint"),
    (BC_TEXTURE_FORMAT_R16_SINT, "r16sint"),
    (BC_TEXTURE_FORMAT_R16_FLOAT, "r16float"),
    (BC_TEXTURE_FORMAT_RG8_UNORM, "rg8unorm"),
    (BC_TEXTURE_FORMAT_RG8_SNORM, "rg8snorm"),
    (BC_TEXTURE_FORMAT_RG8_UINT, "rg8uint"),
    (BC_TEXTURE_FORMAT_RG8_SINT, "rg8sint"),
    (BC_TEXTURE_FORMAT_R32_FLOAT, "r32float"),
    (BC_TEXTURE_FORMAT_R32_UINT, "r32uint"),
    (BC_TEXTURE_FORMAT_R32_SINT, "r32sint"),
    (BC_TEXTURE_FORMAT_RG16_UNORM, "rg16unorm"),
    (BC_TEXTURE_FORMAT_RG16_SNORM, "rg16snorm"),
    (BC_TEXTURE_FORMAT_RG16_UINT, "rg16uint"),
    (BC_TEXTURE_FORMAT_RG16_SINT, "rg16sint"),
    (BC_TEXTURE_FORMAT_RG16_FLOAT, "rg16float"),
    (BC_TEXTURE_FORMAT_RGBA8_UNORM, "rgba8unorm"),
    (BC_TEXTURE_FORMAT_RGBA8_SNORM, "rgba8snorm"),
    (BC_TEXTURE_FORMAT_RGBA8_UINT, "rgba8uint"),
    (BC_TEXTURE_FORMAT_RGBA8_SINT, "rgba8sint"),
    (BC_TEXTURE_FORMAT_BGRA8_UNORM, "bgra8unorm"),
    (BC_TEXTURE_FORMAT_RGB10A2_UINT, "rgb10a2uint"),
    (BC_TEXTURE_FORMAT_RGB10A2_UNORM, "rgb10a2unorm"),
    (BC_TEXTURE_FORMAT_RG11B10_UFLOAT, "rg11b10ufloat"),
    (BC_TEXTURE_FORMAT_RG32_FLOAT, "rg32float"),
    (BC_TEXTURE_FORMAT_RG32_UINT, "rg32uint"),
    (BC_TEXTURE_FORMAT_RG32_SINT, "rg32sint"),
    (BC_TEXTURE_FORMAT_RGBA16_UNORM, "rgba16unorm"),
    (BC_TEXTURE_FORMAT_RGBA16_SNORM, "rgba16snorm"),
    (BC_TEXTURE_FORMAT_RGBA16_UINT, "rgba16uint"),
    (BC_TEXTURE_FORMAT_RGBA16_SINT, "rgba16sint"),
    (BC_TEXTURE_FORMAT_RGBA16_FLOAT, "rgba16float"),
    (BC_TEXTURE_FORMAT_RGBA32_FLOAT, "rgba32float"),
    (BC_TEXTURE_FORMAT_RGBA32_UINT, "rgba32uint"),
    (BC_TEXTURE_FORMAT_RGBA32_SINT, "rgba32sint"),
];

pub(super) fn spell(spellings: Spellings, value: u32) -> Option<&'static str> {
    spellings.iter().find(|(known, _)| *known == value).map(|(_, name)| *name)
}

pub(super) fn value_of(spellings: Spellings, spelling: &str) -> Option<u32> {
    spellings.iter().find(|(_, name)| *name == spelling).map(|(value, _)| *value)
}
