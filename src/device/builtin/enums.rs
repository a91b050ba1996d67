//! Turns the enum values of `webgpu.h` into those of `wgpu`. A canonical form has only known ones.

use crate::webgpu::*;

/// Each table lists the variants in the order of `webgpu.h`, which counts from 1.
macro_rules! tables {
    ($($function:ident: $ty:ident = [$($variant:ident),+];)*) => {$(
        pub fn $function(value: u32) -> wgpu::$ty {
            [$(wgpu::$ty::$variant),+][value as usize - 1]
        }
    )*};
}

tables! {
    address_mode: AddressMode = [ClampToEdge, Repeat, MirrorRepeat, ClampToBorder];
    border_color: SamplerBorderColor = [TransparentBlack, OpaqueBlack, OpaqueWhite, Zero];
    swizzle: ComponentSwizzle = [Zero, One, R, G, B, A];
    filter: FilterMode = [Nearest, Linear];
    mipmap_filter: MipmapFilterMode = [Nearest, Linear];
    compare: CompareFunction = [
        Never, Less, Equal, LessEqual, Greater, NotEqual, GreaterEqual, Always
    ];
    stencil_operation: StencilOperation = [
        Keep, Zero, Replace, Invert, IncrementClamp, DecrementClamp, IncrementWrap, DecrementWrap
    ];
    blend_operation: BlendOperation = [Add, Subtract, ReverseSubtract, Min, Max];
    blend_factor: BlendFactor = [
        Zero, One, Src, OneMinusSrc, SrcAlpha, OneMinusSrcAlpha, Dst, OneMinusDst, DstAlpha,
        OneMinusDstAlpha, SrcAlphaSaturated, Constant, OneMinusConstant, Src1, OneMinusSrc1,
        Src1Alpha, OneMinusSrc1Alpha
    ];
    topology: PrimitiveTopology = [PointList, LineList, LineStrip, TriangleList, TriangleStrip];
    index_format: IndexFormat = [Uint16, Uint32];
    front_face: FrontFace = [Ccw, Cw];
    step_mode: VertexStepMode = [Vertex, Instance];
    aspect: TextureAspect = [All, StencilOnly, DepthOnly];
    texture_dimension: TextureDimension = [D1, D2, D3];
    view_dimension: TextureViewDimension = [D1, D2, D2Array, Cube, CubeArray, D3];
    astc_block: AstcBlock = [
        B4x4, B5x4, B5x5, B6x5, B6x6, B8x5, B8x6, B8x8, B10x5, B10x6, B10x8, B10x10, B12x10,
        B12x12
    ];
    vertex_format: VertexFormat = [
        Uint8, Uint8x2, Uint8x4, Sint8, Sint8x2, Sint8x4, Unorm8, Unorm8x2, Unorm8x4, Snorm8,
        Snorm8x2, Snorm8x4, Uint16, Uint16x2, Uint16x4, Sint16, Sint16x2, Sint16x4, Unorm16,
        Unorm16x2, Unorm16x4, Snorm16, Snorm16x2, Snorm16x4, Float16, Float16x2, Float16x4,
        Float32, Float32x2, Float32x3, Float32x4, Uint32, Uint32x2, Uint32x3, Uint32x4, Sint32,
        Sint32x2, Sint32x3, Sint32x4, Unorm10_10_10_2, Unorm8x4Bgra
    ];
    plain_format: TextureFormat = [
        R8Unorm, R8Snorm, R8Uint, R8Sint, R16Unorm, R16Snorm, R16Uint, R16Sint, R16Float,
        Rg8Unorm, Rg8Snorm, Rg8Uint, Rg8Sint, R32Float, R32Uint, R32Sint, Rg16Unorm, Rg16Snorm,
        Rg16Uint, Rg16Sint, Rg16Float, Rgba8Unorm, Rgba8UnormSrgb, Rgba8Snorm, Rgba8Uint,
        Rgba8Sint, Bgra8Unorm, Bgra8UnormSrgb, Rgb10a2Uint, Rgb10a2Unorm, Rg11b10Ufloat,
        Rgb9e5Ufloat, Rg32Float, Rg32Uint, Rg32Sint, Rgba16Unorm, Rgba16Snorm, Rgba16Uint,
        Rgba16Sint, Rgba16Float, Rgba32Float, Rgba32Uint, Rgba32Sint, Stencil8, Depth16Unorm,
        Depth24Plus, Depth24PlusStencil8, Depth32Float, Depth32FloatStencil8, Bc1RgbaUnorm,
        Bc1RgbaUnormSrgb, Bc2RgbaUnorm, Bc2RgbaUnormSrgb, Bc3RgbaUnorm, Bc3RgbaUnormSrgb,
        Bc4RUnorm, Bc4RSnorm, Bc5RgUnorm, Bc5RgSnorm, Bc6hRgbUfloat, Bc6hRgbFloat, Bc7RgbaUnorm,
        Bc7RgbaUnormSrgb, Etc2Rgb8Unorm, Etc2Rgb8UnormSrgb, Etc2Rgb8A1Unorm, Etc2Rgb8A1UnormSrgb,
        Etc2Rgba8Unorm, Etc2Rgba8UnormSrgb, EacR11Unorm, EacR11Snorm, EacRg11Unorm, EacRg11Snorm
    ];
}

/// For a value that may be undefined.
pub fn optional<T>(value: u32, convert: fn(u32) -> T) -> Option<T> {
    (value != 0).then(|| convert(value))
}

pub fn texture_format(format: bc_texture_format) -> wgpu::TextureFormat {
    let channels = [wgpu::AstcChannel::Unorm, wgpu::AstcChannel::UnormSrgb];
    match format.checked_sub(BC_TEXTURE_FORMAT_ASTC_4X4_UNORM) {
        None => plain_format(format),
        Some(index) => wgpu::TextureFormat::Astc {
            block: astc_block(index / 2 + 1),
            channel: channels[index as usize % 2],
        },
    }
}

pub fn binding_type(ty: BindingType) -> wgpu::BindingType {
    use wgpu::{BufferBindingType, SamplerBindingType, StorageTextureAccess, TextureSampleType};
    match ty {
        BindingType::Buffer { ty, dynamic_offset, min_size } => wgpu::BindingType::Buffer {
            ty: match ty {
                BC_BUFFER_BINDING_TYPE_STORAGE => BufferBindingType::Storage { read_only: false },
                BC_BUFFER_BINDING_TYPE_READ_ONLY_STORAGE => {
                    BufferBindingType::Storage { read_only: true }
                }
                _ => BufferBindingType::Uniform,
            },
            has_dynamic_offset: dynamic_offset,
            min_binding_size: wgpu::BufferSize::new(min_size),
        },
        BindingType::Sampler(ty) => wgpu::BindingType::Sampler(match ty {
            BC_SAMPLER_BINDING_TYPE_NON_FILTERING => SamplerBindingType::NonFiltering,
            BC_SAMPLER_BINDING_TYPE_COMPARISON => SamplerBindingType::Comparison,
            _ => SamplerBindingType::Filtering,
        }),
        BindingType::EXTERNAL_TEXTURE => wgpu::BindingType::ExternalTexture,
        BindingType::Texture { sample_type, dimension, multisampled } => {
            wgpu::BindingType::Texture {
                sample_type: match sample_type {
                    BC_TEXTURE_SAMPLE_TYPE_DEPTH => TextureSampleType::Depth,
                    BC_TEXTURE_SAMPLE_TYPE_SINT => TextureSampleType::Sint,
                    BC_TEXTURE_SAMPLE_TYPE_UINT => TextureSampleType::Uint,
                    float => TextureSampleType::Float {
                        filterable: float == BC_TEXTURE_SAMPLE_TYPE_FLOAT,
                    },
                },
                view_dimension: view_dimension(dimension),
                multisampled,
            }
        }
        BindingType::StorageTexture { access, format, dimension } => {
            wgpu::BindingType::StorageTexture {
                access: match access {
                    BC_STORAGE_TEXTURE_ACCESS_READ_ONLY => StorageTextureAccess::ReadOnly,
                    BC_STORAGE_TEXTURE_ACCESS_READ_WRITE => StorageTextureAccess::ReadWrite,
                    _ => StorageTextureAccess::WriteOnly,
                },
                format: texture_format(format),
                view_dimension: view_dimension(dimension),
            }
        }
    }
}

// `wgpu` gives each flag the bit that `webgpu.h` does.

pub fn buffer_usage(usage: bc_buffer_usage) -> wgpu::BufferUsages {
    let standard = wgpu::wgt::BufferUsagesWebGPU::from_bits_truncate(usage as u32);
    wgpu::BufferUsages::from_internal_flags(standard, wgpu::wgt::BufferUsagesWGPU::empty())
}

pub fn shader_stages(stages: bc_shader_stage) -> wgpu::ShaderStages {
    let standard = wgpu::wgt::ShaderStagesWebGPU::from_bits_truncate(stages as u32);
    wgpu::ShaderStages::from_internal_flags(standard, wgpu::wgt::ShaderStagesWGPU::empty())
}

pub fn texture_usage(usage: bc_texture_usage) -> wgpu::TextureUsages {
    wgpu::TextureUsages::from_bits_truncate(usage as u32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_format_has_the_block_and_aspects_that_wgpu_gives_it() {
        for value in 1..=BC_TEXTURE_FORMAT_ASTC_12X12_UNORM_SRGB {
            let format = texture_format(value);
            let (width, height) = format.block_dimensions();
            let block =
                format.block_copy_size(None).map(|bytes| TexelBlock { width, height, bytes });
            assert_eq!(TexelBlock::of(value), block, "{format:?}");
            assert_eq!(has_depth(value), format.has_depth_aspect(), "{format:?}");
            assert_eq!(has_stencil(value), format.has_stencil_aspect(), "{format:?}");
        }
    }
}
