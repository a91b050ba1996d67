//! The canonical forms of bind group layouts and pipeline layouts.

use smallvec::SmallVec;

use super::*;
use crate::base::{Result, ensure, fail, sort_short};

/// The most entries in a bind group or its layout: WebGPU's default `maxBindingsPerBindGroup`.
pub(crate) const MAX_ENTRIES: usize = 1000;
/// The most elements in a binding array.
pub(crate) const MAX_ARRAY_SIZE: usize = 1 << 20;
/// The most groups in a pipeline layout. Devices allow fewer.
const MAX_GROUPS: usize = 32;

/// A bind group layout: its entries in ascending binding order.
pub(crate) type LayoutEntries = SmallVec<[LayoutEntry; 8]>;

/// One binding of a layout. Every value is known and none is `UNDEFINED`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct LayoutEntry {
    pub binding: u32,
    pub visibility: bc_shader_stage,
    pub ty: BindingType,
    /// The length of a binding array, or 0 for a single resource.
    pub array_size: u32,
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

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct PipelineLayoutForm {
    /// `None` is a group that the pipeline does not use.
    pub groups: SmallVec<[Option<Raw>; 4]>,
    pub immediate_size: u32,
}

pub(crate) unsafe fn read_pipeline_layout(
    descriptor: &bc_pipeline_layout_descriptor,
) -> Result<Read<PipelineLayoutForm>> {
    let mut chains = Chains::default();
    let (layouts, count) = (descriptor.bind_group_layouts, descriptor.bind_group_layout_count);
    // SAFETY: the room's contract.
    let layouts = unsafe {
        chains.skip(descriptor.next_in_chain)?;
        read_array(layouts, count, MAX_GROUPS, "bind group layouts")?
    };
    chains.finish(PipelineLayoutForm {
        groups: layouts.iter().copied().map(Raw::new).collect(),
        immediate_size: descriptor.immediate_size,
    })
}

pub(crate) unsafe fn read_layout_entries(
    descriptor: &bc_bind_group_layout_descriptor,
) -> Result<Read<LayoutEntries>> {
    let mut chains = Chains::default();
    let mut entries = LayoutEntries::new();
    // SAFETY: the room's contract.
    unsafe {
        chains.skip(descriptor.next_in_chain)?;
        for entry in read_array(descriptor.entries, descriptor.entry_count, MAX_ENTRIES, "entries")?
        {
            let read = read_entry(entry, &mut chains);
            entries
                .extend(read.map_err(|error| error.at(format_args!("binding {}", entry.binding)))?);
        }
    }
    sort_short(&mut entries, |a, b| a.binding < b.binding);
    if let Some(pair) = entries.windows(2).find(|pair| pair[0].binding == pair[1].binding) {
        fail!(BC_ERROR_INVALID_ARGUMENT, "binding {} is declared twice", pair[0].binding);
    }
    chains.finish(entries)
}

/// `None` is an entry whose type only an unknown chain gives.
unsafe fn read_entry(
    entry: &bc_bind_group_layout_entry,
    chains: &mut Chains,
) -> Result<Option<LayoutEntry>> {
    // SAFETY: the room's contract.
    let extras: Option<&bc_bind_group_layout_entry_extras> = unsafe {
        chains.skip(entry.buffer.next_in_chain)?;
        chains.skip(entry.sampler.next_in_chain)?;
        chains.skip(entry.texture.next_in_chain)?;
        chains.skip(entry.storage_texture.next_in_chain)?;
        chains.find(entry.next_in_chain, BC_STYPE_BIND_GROUP_LAYOUT_ENTRY_EXTRAS)?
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
    let visibility = read_flags(entry.visibility, 2 * BC_SHADER_STAGE_COMPUTE - 1, "visibility")?;

    let bc_bind_group_layout_entry { binding, buffer, sampler, texture, storage_texture, .. } =
        *entry;
    let types = [buffer.r#type, sampler.r#type, texture.sample_type, storage_texture.access];
    match types.iter().filter(|&&ty| ty != 0).count() {
        1 => Ok(Some(LayoutEntry { binding, visibility, ty: read_type(entry)?, array_size })),
        0 if chains.unknown.is_some() => Ok(None),
        count => fail!(
            BC_ERROR_INVALID_ARGUMENT,
            "expected exactly one of buffer, sampler, texture and storageTexture, got {count}"
        ),
    }
}

fn read_type(entry: &bc_bind_group_layout_entry) -> Result<BindingType> {
    // In these four enums 0 is "not used", and 1 is "undefined", which means the value after it.
    let read_kind = |value, last, what| read_enum(value, 1..=last, what).map(|kind| kind.max(2));
    let read_dimension = |value| {
        let (default, last) = (BC_TEXTURE_VIEW_DIMENSION_2D, BC_TEXTURE_VIEW_DIMENSION_3D);
        read_enum_or(value, default, last, "a view dimension")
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
            format: read_format(storage_texture.format)?,
            dimension: read_dimension(storage_texture.view_dimension)?,
        }
    })
}
