//! The canonical forms of buffers, textures, texture views and samplers.
//!
//! A count of 0, which WebGPU would reject, means the default here, so a zeroed descriptor works.

use smallvec::SmallVec;

use super::descriptors::*;
use super::enums::*;
use super::extensions::{
    BC_COMPONENT_SWIZZLE_A, BC_COMPONENT_SWIZZLE_B, BC_COMPONENT_SWIZZLE_G, BC_COMPONENT_SWIZZLE_R,
    BC_SAMPLER_BORDER_COLOR_ZERO, bc_component_swizzle, bc_sampler_border_color,
    bc_sampler_descriptor_extras, bc_texture_binding_view_dimension, bc_texture_component_swizzle,
    bc_texture_component_swizzle_descriptor,
};
use super::formats::{BC_TEXTURE_FORMAT_UNDEFINED, bc_texture_format};
use super::offers::{
    AN_ADDRESS_MODE, BC_CAPABILITY_BORDER_COLORS, BC_CAPABILITY_SWIZZLES, Numbering, Offers,
    read_enum, read_flags,
};
use super::read::{Chains, Float, Read, read_array};
use crate::base::{Result, ensure};

const MAX_VIEW_FORMATS: usize = 16;
const ALL_BUFFER_USAGES: bc_buffer_usage = 2 * BC_BUFFER_USAGE_QUERY_RESOLVE - 1;
const ALL_TEXTURE_USAGES: bc_texture_usage = 2 * BC_TEXTURE_USAGE_TRANSIENT_ATTACHMENT - 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct BufferForm {
    pub size: u64,
    pub usage: bc_buffer_usage,
}

pub(crate) unsafe fn read_buffer(
    descriptor: &bc_buffer_descriptor,
    offers: &Offers,
) -> Result<Read<BufferForm>> {
    let mut chains = Chains::default();
    // SAFETY: the room's contract.
    unsafe { chains.skip(descriptor.next_in_chain) }?;
    ensure!(
        descriptor.mapped_at_creation == 0,
        BC_ERROR_UNSUPPORTED,
        "a buffer cannot be mapped at creation; write to it instead"
    );
    let usage = offers.read_flags(descriptor.usage, ALL_BUFFER_USAGES, "buffer usage")?;
    chains.finish(BufferForm { size: descriptor.size, usage })
}

pub(crate) fn read_buffer_usage(usage: bc_buffer_usage) -> Result<bc_buffer_usage> {
    read_flags(usage, ALL_BUFFER_USAGES, "buffer usage")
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
    /// The one dimension that compatibility mode lets its views be bound with. May be `UNDEFINED`.
    pub binding_dimension: bc_texture_view_dimension,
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

pub(crate) unsafe fn read_texture(
    descriptor: &bc_texture_descriptor,
    offers: &Offers,
) -> Result<Read<TextureForm>> {
    let mut chains = Chains::default();
    let bc_texture_descriptor { size, view_formats, view_format_count, dimension, .. } =
        *descriptor;
    // SAFETY: the room's contract.
    let (view_formats, binding) = unsafe {
        let tag = BC_STYPE_TEXTURE_BINDING_VIEW_DIMENSION;
        let binding =
            chains.find::<bc_texture_binding_view_dimension>(descriptor.next_in_chain, tag)?;
        (read_array(view_formats, view_format_count, MAX_VIEW_FORMATS, "view formats")?, binding)
    };
    let binding = binding.map_or(0, |binding| binding.texture_binding_view_dimension);
    let (default, last) = (BC_TEXTURE_DIMENSION_2D, BC_TEXTURE_DIMENSION_3D);
    chains.finish(TextureForm {
        usage: offers.read_flags(descriptor.usage, ALL_TEXTURE_USAGES, "texture usage")?,
        dimension: offers.read_enum_or(dimension, default, last, "a texture dimension")?,
        size: [size.width, size.height, size.depth_or_array_layers.max(1)],
        format: offers.read_format(descriptor.format)?,
        mip_level_count: descriptor.mip_level_count.max(1),
        sample_count: descriptor.sample_count.max(1),
        view_formats: view_formats
            .iter()
            .map(|&it| offers.read_format(it))
            .collect::<Result<_>>()?,
        binding_dimension: offers.read_enum(
            binding,
            0..=BC_TEXTURE_VIEW_DIMENSION_3D,
            "a view dimension",
        )?,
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
    /// What a shader reads as red, green, blue and alpha.
    pub swizzle: [bc_component_swizzle; 4],
}

/// cbindgen:ignore
pub(crate) const NO_SWIZZLE: [bc_component_swizzle; 4] = [
    BC_COMPONENT_SWIZZLE_R,
    BC_COMPONENT_SWIZZLE_G,
    BC_COMPONENT_SWIZZLE_B,
    BC_COMPONENT_SWIZZLE_A,
];

impl ViewForm {
    /// The view of all of a texture.
    pub fn whole(texture: &TextureForm) -> Self {
        Self {
            format: BC_TEXTURE_FORMAT_UNDEFINED,
            dimension: match (texture.dimension, texture.size[2]) {
                _ if texture.binding_dimension != 0 => texture.binding_dimension,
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
            swizzle: NO_SWIZZLE,
        }
    }
}

pub(crate) unsafe fn read_view(
    descriptor: &bc_texture_view_descriptor,
    texture: &TextureForm,
    offers: &Offers,
) -> Result<Read<ViewForm>> {
    let mut chains = Chains::default();
    // SAFETY: the room's contract.
    let swizzle = unsafe {
        chains.find(descriptor.next_in_chain, BC_STYPE_TEXTURE_COMPONENT_SWIZZLE_DESCRIPTOR)
    }?;
    let bc_texture_view_descriptor { format, aspect, base_mip_level, base_array_layer, .. } =
        *descriptor;
    let whole = ViewForm::whole(texture);
    let last = BC_TEXTURE_VIEW_DIMENSION_3D;
    let dimension =
        offers.read_enum_or(descriptor.dimension, whole.dimension, last, "a view dimension")?;
    let layers = match (descriptor.array_layer_count, dimension) {
        (0 | u32::MAX, BC_TEXTURE_VIEW_DIMENSION_2D) => 1,
        (0 | u32::MAX, BC_TEXTURE_VIEW_DIMENSION_CUBE) => 6,
        (count, _) => count,
    };
    let mips = descriptor.mip_level_count;
    chains.finish(ViewForm {
        format: if format == whole.format { format } else { offers.read_format(format)? },
        dimension,
        base_mip_level,
        mip_level_count: read_span(base_mip_level, mips, whole.mip_level_count, "mip levels")?,
        base_array_layer,
        array_layer_count: read_span(base_array_layer, layers, whole.array_layer_count, "layers")?,
        aspect: offers.read_enum_or(
            aspect,
            whole.aspect,
            BC_TEXTURE_ASPECT_DEPTH_ONLY,
            "an aspect",
        )?,
        usage: offers.read_flags(descriptor.usage, ALL_TEXTURE_USAGES, "texture usage")?,
        swizzle: swizzle.map_or(Ok(NO_SWIZZLE), |swizzle| read_swizzle(swizzle, offers))?,
    })
}

fn read_swizzle(
    chained: &bc_texture_component_swizzle_descriptor,
    offers: &Offers,
) -> Result<[bc_component_swizzle; 4]> {
    let bc_texture_component_swizzle { r, g, b, a } = chained.swizzle;
    let mut swizzle = [r, g, b, a];
    for (component, default) in swizzle.iter_mut().zip(NO_SWIZZLE) {
        *component =
            offers.read_enum_or(*component, default, BC_COMPONENT_SWIZZLE_A, "a swizzle")?;
    }
    if swizzle != NO_SWIZZLE {
        offers.require(
            BC_CAPABILITY_SWIZZLES,
            "the device lacks the feature TextureComponentSwizzle",
        )?;
    }
    Ok(swizzle)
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
    /// `UNDEFINED` unless an address mode is `CLAMP_TO_BORDER`.
    pub border_color: bc_sampler_border_color,
}

pub(crate) unsafe fn read_sampler(
    descriptor: &bc_sampler_descriptor,
    offers: &Offers,
) -> Result<Read<SamplerForm>> {
    let mut chains = Chains::default();
    // SAFETY: the room's contract.
    let extras: Option<&bc_sampler_descriptor_extras> =
        unsafe { chains.find(descriptor.next_in_chain, BC_STYPE_SAMPLER_DESCRIPTOR_EXTRAS) }?;
    let modes = [descriptor.address_mode_u, descriptor.address_mode_v, descriptor.address_mode_w];
    let extras = extras.filter(|_| modes.contains(&BC_ADDRESS_MODE_CLAMP_TO_BORDER));
    if extras.is_some() {
        let lack = "the device lacks the feature AddressModeClampToBorder";
        offers.require(BC_CAPABILITY_BORDER_COLORS, lack)?;
    }
    let color = extras.map_or(0, |extras| extras.sampler_border_color);
    let border_color = read_enum(color, 0..=BC_SAMPLER_BORDER_COLOR_ZERO, "a border colour")?;
    // A chain that we do not know may hold the colour, if the library has borders at all.
    let may_have_border = extras.is_some()
        || chains.unknown.is_some() && offers.numbering == Some(Numbering::Current);
    let last_mode = BC_ADDRESS_MODE_MIRROR_REPEAT + u32::from(may_have_border);
    let address =
        |mode| offers.read_enum_or(mode, BC_ADDRESS_MODE_CLAMP_TO_EDGE, last_mode, AN_ADDRESS_MODE);
    let filter =
        |mode| offers.read_enum_or(mode, BC_FILTER_MODE_NEAREST, BC_FILTER_MODE_LINEAR, "a filter");
    chains.finish(SamplerForm {
        address_modes: [address(modes[0])?, address(modes[1])?, address(modes[2])?],
        mag_filter: filter(descriptor.mag_filter)?,
        min_filter: filter(descriptor.min_filter)?,
        mipmap_filter: filter(descriptor.mipmap_filter)?,
        lod_min_clamp: Float::read(descriptor.lod_min_clamp, "lodMinClamp")?,
        // Engines write infinity for "no clamp", and native implementations take it.
        lod_max_clamp: Float::read(
            descriptor.lod_max_clamp.clamp(f32::MIN, f32::MAX),
            "lodMaxClamp",
        )?,
        compare: offers.read_compare(descriptor.compare, BC_COMPARE_FUNCTION_UNDEFINED)?,
        max_anisotropy: descriptor.max_anisotropy.max(1),
        border_color,
    })
}

impl Offers {
    #[inline]
    pub(super) fn read_compare(&self, value: u32, default: u32) -> Result<bc_compare_function> {
        self.read_enum_or(value, default, BC_COMPARE_FUNCTION_ALWAYS, "a compare function")
    }
}
