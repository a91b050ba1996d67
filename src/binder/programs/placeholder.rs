//! Stand-ins for variables that a shader declares, never uses, and has been given nothing for.

use super::Rooms;
use crate::base::{Handle, Result, ensure};
use crate::device::Object;
use crate::groups::Owner;
use crate::pools::nearest_sampler;
use crate::webgpu::*;

const LABEL: &str = "bindcache placeholder";

/// The smallest resource that fits the binding.
pub(super) fn placeholder(rooms: Rooms, entry: &LayoutEntry) -> Result<Handle> {
    ensure!(
        entry.array_size == 0,
        BC_ERROR_NOT_FOUND,
        "a binding array needs a texture table or a ready group, even if it is unused"
    );
    let object = match entry.ty {
        BindingType::Buffer { min_size, .. } => {
            let usage = BC_BUFFER_USAGE_UNIFORM | BC_BUFFER_USAGE_STORAGE;
            rooms
                .device
                .create_buffer(LABEL, &BufferForm { size: min_size.next_multiple_of(4), usage })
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
    };
    let texture = rooms.device.create_texture(LABEL, &form)?;
    rooms.device.create_texture_view(
        LABEL,
        &texture,
        &ViewForm { dimension, ..ViewForm::whole(&form) },
    )
}
