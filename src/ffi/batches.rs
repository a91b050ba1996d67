//! Texture batches.

use std::ffi::c_char;

use super::guard::{make, make_alone, text};
use super::opaque::bc_cache;
use super::pointers::handles;
use super::resources::{bc_layout, bc_resource};
use crate::base::Handle;
use crate::device::Raw;
use crate::groups::MAX_BINDINGS;
use crate::pools::{batch_entries, batch_group, batch_wgsl};
use crate::webgpu::WGPUBindGroup;

/// Makes the layout of a batch of `capacity` pairs, for the fragment stage. Pair i is a filterable
/// 2D texture at binding 2i and its sampler at binding 2i + 1. The device allows up to
/// `bc_device_info.max_texture_batch` pairs.
///
/// Equal layouts share a handle, as with `bc_create_layout`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_create_texture_batch_layout(
    cache: *mut bc_cache,
    capacity: u32,
) -> bc_layout {
    make(cache, |cache| {
        cache.create_layout(&batch_entries(&cache.device.limits, capacity)?, "texture batch")
    })
    .0
}

/// The bind group of a texture batch. `pairs` has a texture view and then a sampler for each of
/// `count` pairs. If the layout has more pairs, the rest show white. This is a lookup.
///
/// Array: `pairs[2 * count]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_get_texture_batch(
    cache: *mut bc_cache,
    layout: bc_layout,
    pairs: *const bc_resource,
    count: usize,
) -> WGPUBindGroup {
    make(cache, |cache| {
        let pairs = handles(pairs, count.saturating_mul(2), MAX_BINDINGS, "the array of pairs")?;
        batch_group(&cache.groups, &cache.placeholders, Handle(layout), pairs).map(Raw::as_ptr)
    })
}

/// WGSL to put before your shader's own. It declares the bindings of a batch at `group`, and
/// `fn sample_batch(index: u32, uv: vec2f) -> vec4f`.
///
/// Call that function in uniform control flow, as you would `textureSample`. The index may differ
/// from pixel to pixel, and an index outside the batch gives zeros.
#[unsafe(no_mangle)]
pub extern "C" fn bc_get_texture_batch_wgsl(capacity: u32, group: u32) -> *const c_char {
    make_alone(|| batch_wgsl(capacity, group).map(text))
}
