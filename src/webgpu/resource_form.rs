//! The canonical forms of buffers, textures, texture views and samplers.
//!
//! A count of 0, which WebGPU would reject, means the default here, so a zeroed descriptor works.

use smallvec::SmallVec;

use super::*;
use crate::base::{Result, ensure};

const MAX_VIEW_FORMATS: usize = 16;
const ALL_TEXTURE_USAGES: bc_texture_usage = 2 * BC_TEXTURE_USAGE_TRANSIENT_ATTACHMENT - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BufferForm {
    pub size: u64,
    pub usage: bc_buffer_usage,
}

pub(crate) unsafe fn read_buffer(descriptor: &bc_buffer_descriptor) -> Result<Read<BufferForm>> {
    let mut chains = Chains::default();
    // SAFETY: the room's contract.
    unsafe { chains.skip(descriptor.next_in_chain) }?;
    ensure!(
        descriptor.mapped_at_creation == 0,
        BC_ERROR_UNSUPPORTED,
        "a buffer cannot be mapped at creation; write to it instead"
    );
    chains.finish(BufferForm { size: descriptor.size, usage: read_buffer_usage(descriptor.usage)? })
}

pub(crate) fn read_buffer_usage(usage: bc_buffer_usage) -> Result<bc_buffer_usage> {
    read_flags(usage, 2 * BC_BUFFER_USAGE_QUERY_RESOLVE - 1, "buffer usage")
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct TextureForm {
    pub usage: bc_texture_usage,
    pub dimension: bc_texture_dimension,
    /// Width, height, and depth or array layers.
    pub size: [u32; 3],
    pub format: bc_texture_format,
    pub mip_level_count: u32,
    pub sample_count: u32,
    pub view_formats: SmallVec<[bc_texture_format; 2]>,
}

impl TextureForm {
    pub fn array_layers(&self) -> u32 {
        if self.dimension == BC_TEXTURE_DIMENSION_2D { self.size[2] } else { 1 }
    }

    /// The size of a mip level in texels. Array layers do not shrink.
    pub fn mip_size(&self, level: u32) -> [u32; 3] {
        let [width, height, depth] = self.size.map(|texels| texels.unbounded_shr(level).max(1));
        let is_3d = self.dimension == BC_TEXTURE_DIMENSION_3D;
        [width, height, if is_3d { depth } else { self.size[2] }]
    }
}

pub(crate) unsafe fn read_texture(descriptor: &bc_texture_descriptor) -> Result<Read<TextureForm>> {
    let mut chains = Chains::default();
    let bc_texture_descriptor { size, view_formats, view_format_count, dimension, .. } =
        *descriptor;
    // SAFETY: the room's contract.
    let view_formats = unsafe {
        chains.skip(descriptor.next_in_chain)?;
        read_array(view_formats, view_format_count, MAX_VIEW_FORMATS, "view formats")?
    };
    let (default, last) = (BC_TEXTURE_DIMENSION_2D, BC_TEXTURE_DIMENSION_3D);
    chains.finish(TextureForm {
        usage: read_flags(descriptor.usage, ALL_TEXTURE_USAGES, "texture usage")?,
        dimension: read_enum_or(dimension, default, last, "a texture dimension")?,
        size: [size.width, size.height, size.depth_or_array_layers.max(1)],
        format: read_format(descriptor.format)?,
        mip_level_count: descriptor.mip_level_count.max(1),
        sample_count: descriptor.sample_count.max(1),
        view_formats: view_formats.iter().copied().map(read_format).collect::<Result<_>>()?,
    })
}

/// A view, with the defaults that depend on its texture resolved.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct ViewForm {
    /// `UNDEFINED` is the format that the texture has for this aspect.
    pub format: bc_texture_format,
    pub dimension: bc_texture_view_dimension,
    pub base_mip_level: u32,
    pub mip_level_count: u32,
    pub base_array_layer: u32,
    pub array_layer_count: u32,
    pub aspect: bc_texture_aspect,
    /// `NONE` is the texture's usage.
    pub usage: bc_texture_usage,
}

impl ViewForm {
    /// The view of all of a texture.
    pub fn whole(texture: &TextureForm) -> Self {
        Self {
            format: BC_TEXTURE_FORMAT_UNDEFINED,
            dimension: match (texture.dimension, texture.size[2]) {
                (BC_TEXTURE_DIMENSION_1D, _) => BC_TEXTURE_VIEW_DIMENSION_1D,
                (BC_TEXTURE_DIMENSION_3D, _) => BC_TEXTURE_VIEW_DIMENSION_3D,
                (_, 1) => BC_TEXTURE_VIEW_DIMENSION_2D,
                _ => BC_TEXTURE_VIEW_DIMENSION_2D_ARRAY,
            },
            base_mip_level: 0,
            mip_level_count: texture.mip_level_count,
            base_array_layer: 0,
            array_layer_count: texture.array_layers(),
            aspect: BC_TEXTURE_ASPECT_ALL,
            usage: BC_TEXTURE_USAGE_NONE,
        }
    }
}

pub(crate) unsafe fn read_view(
    descriptor: &bc_texture_view_descriptor,
    texture: &TextureForm,
) -> Result<Read<ViewForm>> {
    let mut chains = Chains::default();
    // SAFETY: the room's contract.
    unsafe { chains.skip(descriptor.next_in_chain) }?;
    let bc_texture_view_descriptor { format, aspect, base_mip_level, base_array_layer, .. } =
        *descriptor;
    let whole = ViewForm::whole(texture);
    let last = BC_TEXTURE_VIEW_DIMENSION_3D;
    let dimension = read_enum_or(descriptor.dimension, whole.dimension, last, "a view dimension")?;
    let layers = match (descriptor.array_layer_count, dimension) {
        (0 | u32::MAX, BC_TEXTURE_VIEW_DIMENSION_2D) => 1,
        (0 | u32::MAX, BC_TEXTURE_VIEW_DIMENSION_CUBE) => 6,
        (count, _) => count,
    };
    let mips = descriptor.mip_level_count;
    chains.finish(ViewForm {
        format: if format == whole.format { format } else { read_format(format)? },
        dimension,
        base_mip_level,
        mip_level_count: read_span(base_mip_level, mips, whole.mip_level_count, "mip levels")?,
        base_array_layer,
        array_layer_count: read_span(base_array_layer, layers, whole.array_layer_count, "layers")?,
        aspect: read_enum_or(aspect, whole.aspect, BC_TEXTURE_ASPECT_DEPTH_ONLY, "an aspect")?,
        usage: read_flags(descriptor.usage, ALL_TEXTURE_USAGES, "texture usage")?,
    })
}

/// The number of mip levels or layers from `base` on; an undefined `count` is all the rest.
fn read_span(base: u32, count: u32, total: u32, what: &str) -> Result<u32> {
    let rest = total.saturating_sub(base);
    let count = if matches!(count, 0 | u32::MAX) { rest.max(1) } else { count };
    ensure!(
        count <= rest,
        BC_ERROR_INVALID_ARGUMENT,
        "the view has {count} {what} from {base} on, but the texture has {total}"
    );
    Ok(count)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct SamplerForm {
    /// For U, V and W.
    pub address_modes: [bc_address_mode; 3],
    pub mag_filter: bc_filter_mode,
    pub min_filter: bc_filter_mode,
    pub mipmap_filter: bc_mipmap_filter_mode,
    pub lod_min_clamp: Float,
    pub lod_max_clamp: Float,
    /// `UNDEFINED` unless this is a comparison sampler.
    pub compare: bc_compare_function,
    pub max_anisotropy: u16,
}

pub(crate) unsafe fn read_sampler(descriptor: &bc_sampler_descriptor) -> Result<Read<SamplerForm>> {
    let mut chains = Chains::default();
    // SAFETY: the room's contract.
    unsafe { chains.skip(descriptor.next_in_chain) }?;
    // wgpu-native has one more mode, `ClampToBorder`, whose colour comes in a chain.
    let last_mode = BC_ADDRESS_MODE_MIRROR_REPEAT + u32::from(chains.unknown.is_some());
    let address =
        |mode| read_enum_or(mode, BC_ADDRESS_MODE_CLAMP_TO_EDGE, last_mode, "an address mode");
    let filter =
        |mode| read_enum_or(mode, BC_FILTER_MODE_NEAREST, BC_FILTER_MODE_LINEAR, "a filter");
    chains.finish(SamplerForm {
        address_modes: [
            address(descriptor.address_mode_u)?,
            address(descriptor.address_mode_v)?,
            address(descriptor.address_mode_w)?,
        ],
        mag_filter: filter(descriptor.mag_filter)?,
        min_filter: filter(descriptor.min_filter)?,
        mipmap_filter: filter(descriptor.mipmap_filter)?,
        lod_min_clamp: Float::read(descriptor.lod_min_clamp, "lodMinClamp")?,
        // Engines write infinity for "no clamp", and native implementations take it.
        lod_max_clamp: Float::read(
            descriptor.lod_max_clamp.clamp(f32::MIN, f32::MAX),
            "lodMaxClamp",
        )?,
        compare: read_compare(descriptor.compare, BC_COMPARE_FUNCTION_UNDEFINED)?,
        max_anisotropy: descriptor.max_anisotropy.max(1),
    })
}

#[inline]
pub(super) fn read_compare(value: u32, default: u32) -> Result<bc_compare_function> {
    read_enum_or(value, default, BC_COMPARE_FUNCTION_ALWAYS, "a compare function")
}
