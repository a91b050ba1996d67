//! Placeholders for the bindings of a layout that a draw's shaders do not use.

use hashbrown::HashMap;
use parking_lot::Mutex;

use super::rooms::Rooms;
use crate::base::{Handle, Result, ensure};
use crate::device::Object;
use crate::groups::{Groups, Owner};
use crate::pools::nearest_sampler;
use crate::webgpu::*;

const LABEL: &str = "bindcache placeholder";
/// What every device can bind as a uniform buffer.
const MAX_CHEAP_BYTES: u64 = 16 << 10;

/// The placeholders in use, with the number of their users. Programs share them, and so their groups.
/// Two bindings of one pipeline never do, since a device refuses that where one is writable.
#[derive(Default)]
pub(super) struct Fillers(Mutex<HashMap<(u32, LayoutEntry), (Handle, usize)>>);

impl Fillers {
    /// The placeholder for an entry of the group at this index. It needs a [`Fillers::give_back`].
    pub fn take(&self, rooms: Rooms, group: u32, entry: LayoutEntry) -> Result<Handle> {
        if let Some((handle, users)) = self.0.lock().get_mut(&(group, entry)) {
            *users += 1;
            return Ok(*handle);
        }
        let made = placeholder(rooms, &entry)?;
        let mut all = self.0.lock();
        let (handle, users) = all.entry((group, entry)).or_insert((made, 0));
        *users += 1;
        if *handle != made {
            _ = rooms.groups.lock().release(made);
        }
        Ok(*handle)
    }

    pub fn give_back(&self, groups: &Groups, group: u32, entry: LayoutEntry) {
        let mut all = self.0.lock();
        let Some((handle, users)) = all.get_mut(&(group, entry)) else { return };
        *users -= 1;
        if *users == 0 {
            _ = groups.lock().release(*handle);
            all.remove(&(group, entry));
        }
    }
}

/// Whether every device can make a placeholder for the entry, in little memory.
pub(super) fn is_cheap(entry: &LayoutEntry) -> bool {
    match entry.ty {
        _ if entry.array_size != 0 => false,
        BindingType::Buffer { min_size, .. } => (1..=MAX_CHEAP_BYTES).contains(&min_size),
        BindingType::StorageTexture { access, format, .. } => match format {
            BC_TEXTURE_FORMAT_R32_FLOAT
            | BC_TEXTURE_FORMAT_R32_UINT
            | BC_TEXTURE_FORMAT_R32_SINT => true,
            BC_TEXTURE_FORMAT_RGBA8_UNORM
            | BC_TEXTURE_FORMAT_RGBA16_FLOAT
            | BC_TEXTURE_FORMAT_RGBA32_FLOAT => access == BC_STORAGE_TEXTURE_ACCESS_WRITE_ONLY,
            _ => false,
        },
        BindingType::Sampler(_) | BindingType::Texture { .. } => true,
    }
}

/// The smallest resource that fits the binding.
fn placeholder(rooms: Rooms, entry: &LayoutEntry) -> Result<Handle> {
    ensure!(
        entry.array_size == 0,
        BC_ERROR_NOT_FOUND,
        "a binding array needs a texture table or a ready group, even if it is unused"
    );
    let object = match entry.ty {
        BindingType::Buffer { min_size, .. } => {
            let usage = BC_BUFFER_USAGE_UNIFORM | BC_BUFFER_USAGE_STORAGE;
            rooms.device.create_buffer(
                LABEL,
                &BufferForm { size: min_size.max(1).next_multiple_of(4), usage },
                false,
            )
        }
        BindingType::Sampler(ty) => {
            let compare = match ty {
                BC_SAMPLER_BINDING_TYPE_COMPARISON => BC_COMPARE_FUNCTION_ALWAYS,
                _ => BC_COMPARE_FUNCTION_UNDEFINED,
            };
            rooms.device.create_sampler(LABEL, &SamplerForm { compare, ..nearest_sampler()? })
        }
        BindingType::Texture { sample_type, dimension, multisampled } => {
            let format = match sample_type {
                BC_TEXTURE_SAMPLE_TYPE_DEPTH => BC_TEXTURE_FORMAT_DEPTH16_UNORM,
                BC_TEXTURE_SAMPLE_TYPE_SINT => BC_TEXTURE_FORMAT_R8_SINT,
                BC_TEXTURE_SAMPLE_TYPE_UINT => BC_TEXTURE_FORMAT_R8_UINT,
                _ => BC_TEXTURE_FORMAT_R8_UNORM,
            };
            let attachment = if multisampled { BC_TEXTURE_USAGE_RENDER_ATTACHMENT } else { 0 };
            view(rooms, format, dimension, BC_TEXTURE_USAGE_TEXTURE_BINDING | attachment)
        }
        BindingType::StorageTexture { format, dimension, .. } => {
            view(rooms, format, dimension, BC_TEXTURE_USAGE_STORAGE_BINDING)
        }
    };
    rooms.groups.lock().register(object?, Owner::Cache, LABEL)
}

/// A view of one texel. It is multisampled if it is an attachment.
fn view(
    rooms: Rooms,
    format: bc_texture_format,
    dimension: bc_texture_view_dimension,
    usage: bc_texture_usage,
) -> Result<Object> {
    let is_cube =
        matches!(dimension, BC_TEXTURE_VIEW_DIMENSION_CUBE | BC_TEXTURE_VIEW_DIMENSION_CUBE_ARRAY);
    let form = TextureForm {
        usage,
        dimension: match dimension {
            BC_TEXTURE_VIEW_DIMENSION_1D => BC_TEXTURE_DIMENSION_1D,
            BC_TEXTURE_VIEW_DIMENSION_3D => BC_TEXTURE_DIMENSION_3D,
            _ => BC_TEXTURE_DIMENSION_2D,
        },
        size: [1, 1, if is_cube { 6 } else { 1 }],
        format,
        mip_level_count: 1,
        sample_count: if usage & BC_TEXTURE_USAGE_RENDER_ATTACHMENT != 0 { 4 } else { 1 },
        view_formats: Default::default(),
        binding_dimension: BC_TEXTURE_VIEW_DIMENSION_UNDEFINED,
    };
    let texture = rooms.device.create_texture(LABEL, &form)?;
    rooms.device.create_texture_view(
        LABEL,
        &texture,
        &ViewForm { dimension, ..ViewForm::whole(&form) },
    )
}
