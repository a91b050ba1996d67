//! Resources and their contents, for a tool that has no WebGPU of its own.

use std::ffi::{c_char, c_void};

use super::guard::{make, status, text};
use super::opaque::bc_cache;
use super::pointers::{bytes, growing, output_bytes, read_growing, required, write_growing};
use super::resources::bc_resource;
use crate::base::{Handle, Result, bc_status};
use crate::offscreen::{Rectangle, Timing};
use crate::webgpu::*;

/// What a cache's device is and can do.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_device_info {
    /// `sizeof(bc_device_info)`.
    pub size: u32,
    /// The built-in device's graphics API. It is undefined for an attached device.
    pub backend: bc_backend_type,
    /// How many bind groups a pipeline can have.
    pub max_bind_groups: u32,
    /// The most pairs in a texture batch.
    pub max_texture_batch: u32,
    /// The most slots in a texture table, or 0 if the device has no binding arrays.
    pub max_texture_table: u32,
    /// The offset of a uniform binding is a multiple of this.
    pub uniform_alignment: u32,
    /// The offset of a storage binding is a multiple of this.
    pub storage_alignment: u32,
    /// The most texels along a side of a 2D texture.
    pub max_texture_size: u32,
    /// The most bytes in a buffer.
    pub max_buffer_size: u64,
    /// The most bytes in a uniform binding.
    pub max_uniform_binding_size: u64,
    /// The most bytes in a storage binding.
    pub max_storage_binding_size: u64,
    /// The generation of `webgpu.h` that the library implements.
    pub generation: bc_generation,
    /// What the cache can do on this device.
    pub capabilities: bc_capability,
}

growing!(bc_device_info, max_buffer_size);

/// Reads the device's limits and capabilities into `info`, whose `size` must be set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_get_device_info(
    cache: *const bc_cache,
    info: *mut bc_device_info,
) -> bc_status {
    status(cache, |cache| {
        let limits = &cache.device.limits;
        let max_texture_table = crate::pools::max_table(limits);
        let tables = if max_texture_table > 0 { BC_CAPABILITY_TEXTURE_TABLES } else { 0 };
        write_growing(
            info,
            bc_device_info {
                size: 0,
                backend: cache.device.backend.adapter().backend_type,
                max_bind_groups: limits.max_bind_groups,
                max_texture_batch: crate::pools::max_batch(limits),
                max_texture_table,
                uniform_alignment: limits.min_uniform_buffer_offset_alignment,
                storage_alignment: limits.min_storage_buffer_offset_alignment,
                max_texture_size: limits.max_texture_dimension_2d,
                max_buffer_size: limits.max_buffer_size,
                max_uniform_binding_size: limits.max_uniform_buffer_binding_size,
                max_storage_binding_size: limits.max_storage_buffer_binding_size,
                generation: limits.offers.generation,
                capabilities: limits.offers.capabilities | tables,
            },
        )
    })
}

/// The name of the built-in device's adapter. It is "" for an attached device, which cannot be asked.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_get_adapter_name(cache: *const bc_cache) -> *const c_char {
    make(cache, |cache| Ok(text(cache.device.backend.adapter().name)))
}

/// Makes a buffer, filled with zeros, and registers it. It cannot be mapped at creation. Making
/// a large one may submit.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_create_buffer(
    cache: *mut bc_cache,
    descriptor: *const bc_buffer_descriptor,
) -> bc_resource {
    make(cache, |cache| {
        let descriptor = required(descriptor, "the descriptor")?;
        cache.create_buffer(
            &read_label(descriptor.label)?,
            &read_buffer(descriptor, cache.device.offers())?.known()?,
        )
    })
    .0
}

/// Makes a texture, and registers the view of all of it. A count of 0 in the descriptor means 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_create_texture(
    cache: *mut bc_cache,
    descriptor: *const bc_texture_descriptor,
) -> bc_resource {
    make(cache, |cache| {
        let descriptor = required(descriptor, "the descriptor")?;
        cache.create_texture(
            &read_label(descriptor.label)?,
            &read_texture(descriptor, cache.device.offers())?.known()?,
        )
    })
    .0
}

/// Makes and registers another view of the texture behind `view`, which the cache made. The
/// descriptor counts from the texture's first level and layer, and a count of 0 is all the rest.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_create_texture_view(
    cache: *mut bc_cache,
    view: bc_resource,
    descriptor: *const bc_texture_view_descriptor,
) -> bc_resource {
    make(cache, |cache| {
        let (descriptor, (texture, _)) =
            (required(descriptor, "the descriptor")?, cache.viewed(Handle(view))?);
        let form =
            read_view(descriptor, texture.texture_form()?, cache.device.offers())?.known()?;
        cache.create_view(&read_label(descriptor.label)?, &texture, &form)
    })
    .0
}

/// Makes a sampler and registers it. Set `lod_max_clamp`, to 32 for instance, to reach mip levels.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_create_sampler(
    cache: *mut bc_cache,
    descriptor: *const bc_sampler_descriptor,
) -> bc_resource {
    make(cache, |cache| {
        let descriptor = required(descriptor, "the descriptor")?;
        cache.create_sampler(
            &read_label(descriptor.label)?,
            &read_sampler(descriptor, cache.device.offers())?.known()?,
        )
    })
    .0
}

/// Writes to a buffer, a range or a pool allocation, which needs the usage `COPY_DST`. `offset` and
/// `size` are multiples of 4. As in WebGPU, the write precedes every pass that is submitted later.
///
/// Array: `data[size]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_write_buffer(
    cache: *mut bc_cache,
    buffer: bc_resource,
    offset: u64,
    data: *const c_void,
    size: usize,
) -> bc_status {
    status(cache, |cache| {
        cache.write_buffer(Handle(buffer), offset, bytes(data, size)?, Timing::Now)
    })
}

/// Fills the first mip level of a view that the cache made, layer after layer. The texture needs the
/// usage `COPY_DST`. `row_pitch` is the bytes from one row to the next, or 0 if there are no gaps.
///
/// Array: `data[size]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_write_texture(
    cache: *mut bc_cache,
    view: bc_resource,
    row_pitch: u32,
    data: *const c_void,
    size: usize,
) -> bc_status {
    status(cache, |cache| {
        let data = bytes(data, size)?;
        cache.write_texture(Handle(view), Rectangle::default(), row_pitch, data, Timing::Now)
    })
}

/// A rectangle of a view's first mip level, in texels. In a compressed format it covers whole blocks.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_texture_region {
    /// `sizeof(bc_texture_region)`.
    pub size: u32,
    /// The first column.
    pub x: u32,
    /// The first row.
    pub y: u32,
    /// The first layer, counted from the view's first, or the first slice of a 3D texture.
    pub layer: u32,
    /// The number of columns. By default all from `x` on.
    pub width: u32,
    /// The number of rows. By default all from `y` on.
    pub height: u32,
    /// The number of layers or slices. By default 1.
    pub layer_count: u32,
}

growing!(bc_texture_region);

pub(super) unsafe fn read_region(region: *const bc_texture_region) -> Result<Rectangle> {
    let bc_texture_region { x, y, layer, width, height, layer_count, .. } = read_growing(region)?;
    Ok(Rectangle { origin: [x, y, layer], size: [width, height, layer_count.max(1)] })
}

/// `bc_write_texture` for one rectangle, such as a glyph in an atlas. `data` begins with the
/// rectangle's first texel, and the rest of the texture stays as it is.
///
/// Array: `data[size]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_write_texture_region(
    cache: *mut bc_cache,
    view: bc_resource,
    region: *const bc_texture_region,
    row_pitch: u32,
    data: *const c_void,
    size: usize,
) -> bc_status {
    status(cache, |cache| {
        let (part, data) = (read_region(region)?, bytes(data, size)?);
        cache.write_texture(Handle(view), part, row_pitch, data, Timing::Now)
    })
}

/// Waits for all submitted work, and reads from a buffer, a range or a pool allocation, which needs
/// the usage `COPY_SRC`. `offset` and `size` are multiples of 4. wgpu-native aborts if the engine
/// has left the buffer mapped.
///
/// Array: `out[size]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_read_buffer(
    cache: *mut bc_cache,
    buffer: bc_resource,
    offset: u64,
    out: *mut c_void,
    size: usize,
) -> bc_status {
    status(cache, |cache| cache.read_buffer(Handle(buffer), offset, output_bytes(out, size)?))
}

/// Waits for all submitted work, and reads the first mip level of a view that the cache made, layer
/// after layer, in rows without gaps. The texture needs the usage `COPY_SRC`. `size` is the number
/// of bytes that `out` can hold.
///
/// Array: `out[size]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_read_texture(
    cache: *mut bc_cache,
    view: bc_resource,
    out: *mut c_void,
    size: usize,
) -> bc_status {
    status(cache, |cache| cache.read_texture(Handle(view), output_bytes(out, size)?))
}
