//! The canonical forms of bind group layouts and pipeline layouts.

use smallvec::SmallVec;

use super::descriptors::*;
use super::enums::*;
use super::extensions::{
    ImmediateExtras, PushConstantExtras, PushConstantRange, STYPE_PIPELINE_LAYOUT_EXTRAS,
};
use super::formats::bc_texture_format;
use super::offers::{
    BC_CAPABILITY_EXTERNAL_TEXTURES, BC_GENERATION_STABLE, Numbering, Offers, read_flags,
};
use super::raw::Raw;
use super::read::{Chains, Read, read_array};
use crate::base::{Result, ensure, fail};

/// The most entries in a bind group or its layout: WebGPU's default `maxBindingsPerBindGroup`.
pub(crate) const MAX_ENTRIES: usize = 1000;
/// The most elements in a binding array.
pub(crate) const MAX_ARRAY_SIZE: usize = 1 << 20;
/// The most groups in a pipeline layout. Devices allow fewer.
const MAX_GROUPS: usize = 32;
const ALL_STAGES: bc_shader_stage = 2 * BC_SHADER_STAGE_COMPUTE - 1;

/// A bind group layout: its entries in ascending binding order.
pub(crate) type LayoutEntries = SmallVec<[LayoutEntry; 8]>;

/// One binding of a layout. No value is `UNDEFINED`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LayoutEntry {
    pub binding: u32,
    pub visibility: bc_shader_stage,
    pub ty: BindingType,
    /// The length of a binding array, or 0 for a single resource.
    pub array_size: u32,
}

impl LayoutEntry {
    /// Whether it is a buffer that shaders can write to.
    pub fn is_written_buffer(&self) -> bool {
        matches!(self.ty, BindingType::Buffer { ty: BC_BUFFER_BINDING_TYPE_STORAGE, .. })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum BindingType {
    Buffer {
        ty: bc_buffer_binding_type,
        dynamic_offset: bool,
        min_size: u64,
    },
    Sampler(bc_sampler_binding_type),
    Texture {
        sample_type: bc_texture_sample_type,
        dimension: bc_texture_view_dimension,
        multisampled: bool,
    },
    StorageTexture {
        access: bc_storage_texture_access,
        format: bc_texture_format,
        dimension: bc_texture_view_dimension,
    },
}

impl BindingType {
    /// An external texture's binding takes a texture view too, and has no sample type.
    /// cbindgen:ignore
    pub const EXTERNAL_TEXTURE: Self = Self::Texture {
        sample_type: 0,
        dimension: BC_TEXTURE_VIEW_DIMENSION_2D,
        multisampled: false,
    };
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct PipelineLayoutForm {
    /// `None` is a group that the pipeline does not use.
    pub groups: SmallVec<[Option<Raw>; 4]>,
    pub immediate_size: u32,
    /// What wgpu-native 24 to 27 have in the place of immediates.
    pub push_constants: Vec<PushConstantRange>,
}

pub(crate) unsafe fn read_pipeline_layout(
    descriptor: &bc_pipeline_layout_descriptor,
    offers: &Offers,
) -> Result<Read<PipelineLayoutForm>> {
    let mut chains = Chains::default();
    let (layouts, count) = (descriptor.bind_group_layouts, descriptor.bind_group_layout_count);
    let (chain, tag) = (descriptor.next_in_chain, STYPE_PIPELINE_LAYOUT_EXTRAS);
    let mut form =
        PipelineLayoutForm { immediate_size: descriptor.immediate_size, ..Default::default() };
    // SAFETY: the room's contract, and the library's release tells which struct has that tag.
    unsafe {
        let layouts = read_array(layouts, count, MAX_GROUPS, "bind group layouts")?;
        form.groups = layouts.iter().copied().map(Raw::new).collect();
        if offers.numbering != Some(Numbering::Early) {
            chains.skip(chain)?;
        } else if offers.generation == BC_GENERATION_STABLE {
            let extras: Option<&ImmediateExtras> = chains.find(chain, tag)?;
            form.immediate_size = extras.map_or(form.immediate_size, |it| it.immediate_data_size);
        } else if let Some(extras) = chains.find::<PushConstantExtras>(chain, tag)? {
            let (ranges, count) = (extras.push_constant_ranges, extras.push_constant_range_count);
            form.push_constants = read_array(ranges, count, 3, "push constant ranges")?.into();
        }
    }
    for range in &form.push_constants {
        read_flags(range.stages, ALL_STAGES, "stage")?;
    }
    chains.finish(form)
}

pub(crate) unsafe fn read_layout_entries(
    descriptor: &bc_bind_group_layout_descriptor,
    offers: &Offers,
) -> Result<Read<LayoutEntries>> {
    let mut chains = Chains::default();
    let mut entries = LayoutEntries::new();
    // SAFETY: the room's contract.
    unsafe {
        chains.skip(descriptor.next_in_chain)?;
        for entry in read_array(descriptor.entries, descriptor.entry_count, MAX_ENTRIES, "entries")?
        {
            let read = read_entry(entry, &mut chains, offers);
            entries
                .extend(read.map_err(|error| error.at(format_args!("binding {}", entry.binding)))?);
        }
    }
    entries.sort_unstable_by_key(|entry| entry.binding);
    if let Some(pair) = entries.windows(2).find(|pair| pair[0].binding == pair[1].binding) {
        fail!(BC_ERROR_INVALID_ARGUMENT, "binding {} is declared twice", pair[0].binding);
    }
    chains.finish(entries)
}

/// `None` is an entry whose type only an unknown chain gives.
unsafe fn read_entry(
    entry: &bc_bind_group_layout_entry,
    chains: &mut Chains,
    offers: &Offers,
) -> Result<Option<LayoutEntry>> {
    // SAFETY: the room's contract.
    let (extras, is_external) = unsafe {
        chains.skip(entry.buffer.next_in_chain)?;
        chains.skip(entry.sampler.next_in_chain)?;
        chains.skip(entry.texture.next_in_chain)?;
        chains.skip(entry.storage_texture.next_in_chain)?;
        let known =
            [BC_STYPE_BIND_GROUP_LAYOUT_ENTRY_EXTRAS, BC_STYPE_EXTERNAL_TEXTURE_BINDING_LAYOUT];
        let link = chains.walk(entry.next_in_chain, &known)?;
        match link.as_ref().is_some_and(|link| link.stype == known[1]) {
            true => (None, true),
            false => (link.cast::<bc_bind_group_layout_entry_extras>().as_ref(), false),
        }
    };
    // To `webgpu.h` a size of 1 is a single resource; to wgpu-native's chain it is an array.
    let array_size = match (entry.binding_array_size, extras.map_or(0, |extras| extras.count)) {
        (0 | 1, count) | (count, 0) => count,
        (size, count) if size == count => count,
        (size, count) => fail!(
            BC_ERROR_INVALID_ARGUMENT,
            "bindingArraySize is {size}, but the chained count is {count}"
        ),
    };
    ensure!(
        array_size as usize <= MAX_ARRAY_SIZE,
        BC_ERROR_LIMIT,
        "expected at most {MAX_ARRAY_SIZE} array elements, got {array_size}"
    );
    let visibility = offers.read_flags(entry.visibility, ALL_STAGES, "visibility")?;

    let bc_bind_group_layout_entry { binding, buffer, sampler, texture, storage_texture, .. } =
        *entry;
    let types = [buffer.r#type, sampler.r#type, texture.sample_type, storage_texture.access];
    match types.iter().filter(|&&ty| ty != 0).count() + usize::from(is_external) {
        1 if is_external => {
            offers
                .require(BC_CAPABILITY_EXTERNAL_TEXTURES, "the device has no external textures")?;
            Ok(Some(LayoutEntry {
                binding,
                visibility,
                ty: BindingType::EXTERNAL_TEXTURE,
                array_size,
            }))
        }
        1 => {
            Ok(Some(LayoutEntry { binding, visibility, ty: read_type(entry, offers)?, array_size }))
        }
        0 if chains.unknown.is_some() => Ok(None),
        count => fail!(
            BC_ERROR_INVALID_ARGUMENT,
            "expected exactly one of buffer, sampler, texture, storageTexture and an external \
             texture, got {count}"
        ),
    }
}

fn read_type(entry: &bc_bind_group_layout_entry, offers: &Offers) -> Result<BindingType> {
    // In these four enums 0 is "not used", and 1 is "undefined", which means the value after it.
    let read_kind =
        |value, last, what| offers.read_enum(value, 1..=last, what).map(|kind| kind.max(2));
    let read_dimension = |value| {
        let (default, last) = (BC_TEXTURE_VIEW_DIMENSION_2D, BC_TEXTURE_VIEW_DIMENSION_3D);
        offers.read_enum_or(value, default, last, "a view dimension")
    };
    let bc_bind_group_layout_entry { buffer, sampler, texture, storage_texture, .. } = entry;
    Ok(if buffer.r#type != 0 {
        ensure!(
            buffer.min_binding_size != BC_WHOLE_SIZE,
            BC_ERROR_INVALID_ARGUMENT,
            "minBindingSize cannot be the whole size; use 0 for no minimum"
        );
        BindingType::Buffer {
            ty: read_kind(
                buffer.r#type,
                BC_BUFFER_BINDING_TYPE_READ_ONLY_STORAGE,
                "a buffer type",
            )?,
            dynamic_offset: buffer.has_dynamic_offset != 0,
            min_size: buffer.min_binding_size,
        }
    } else if sampler.r#type != 0 {
        let last = BC_SAMPLER_BINDING_TYPE_COMPARISON;
        BindingType::Sampler(read_kind(sampler.r#type, last, "a sampler type")?)
    } else if texture.sample_type != 0 {
        let last = BC_TEXTURE_SAMPLE_TYPE_UINT;
        BindingType::Texture {
            sample_type: read_kind(texture.sample_type, last, "a sample type")?,
            dimension: read_dimension(texture.view_dimension)?,
            multisampled: texture.multisampled != 0,
        }
    } else {
        let last = BC_STORAGE_TEXTURE_ACCESS_READ_WRITE;
        BindingType::StorageTexture {
            access: read_kind(storage_texture.access, last, "a storage access")?,
            format: offers.read_format(storage_texture.format)?,
            dimension: read_dimension(storage_texture.view_dimension)?,
        }
    })
}
