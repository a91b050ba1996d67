//! Retained bindings.

use super::guard::{make, status};
use super::lookup::output_groups;
use super::opaque::bc_cache;
use super::pointers::{MAX_ROWS, handles};
use super::resources::{bc_layout, bc_resource};
use crate::base::{Handle, bc_status};
use crate::device::Raw;
use crate::groups::MAX_BINDINGS;
use crate::webgpu::WGPUBindGroup;

/// A retained binding: a layout and its resources, with a shortcut to their bind group.
pub type bc_binding = u64;

/// Makes a retained binding from the arguments of `bc_get_bind_group`. Its slots are the positions
/// in `resources`. The group is made at the first use.
///
/// Array: `resources[count]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_create_binding(
    cache: *mut bc_cache,
    layout: bc_layout,
    resources: *const bc_resource,
    count: usize,
) -> bc_binding {
    make(cache, |cache| {
        let resources = handles(resources, count, MAX_BINDINGS, "the array of resources")?;
        cache.groups.lock().create_binding(Handle(layout), resources)
    })
    .0
}

/// The binding's bind group. Call this for every draw. It is a lookup. Unless something has changed
/// it needs no search, and counts in `frame_fast_hits`.
///
/// The group follows the replacement of a resource, and is made again after an eviction. If one of
/// the resources was released, the call fails and names the slot, until that slot is set again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_binding_group(
    cache: *mut bc_cache,
    binding: bc_binding,
) -> WGPUBindGroup {
    if let Some(cache) = cache.as_ref()
        && let Some(group) = cache.cache.groups.guess_retained(Handle(binding))
    {
        return group as WGPUBindGroup;
    }
    missed_binding_group(cache, binding)
}

#[cold]
#[inline(never)]
unsafe extern "C" fn missed_binding_group(
    cache: *mut bc_cache,
    binding: bc_binding,
) -> WGPUBindGroup {
    make(cache, |cache| cache.groups.get_retained(Handle(binding)).map(Raw::as_ptr))
}

/// `bc_binding_group` for up to 16,777,216 bindings; `out` gets the group of each. A bad binding
/// gets NULL and the others still get their groups; the error names the first bad one.
///
/// Array: `bindings[count]`
/// Array: `out[count]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_binding_groups(
    cache: *mut bc_cache,
    bindings: *const bc_binding,
    count: usize,
    out: *mut WGPUBindGroup,
) -> bc_status {
    status(cache, |cache| {
        let bindings = handles(bindings, count, MAX_ROWS, "the array of bindings")?;
        cache.groups.get_all_retained(bindings, output_groups(out, count)?)
    })
}

/// Puts a resource in one of the binding's slots. Setting the resource that is already there
/// changes nothing. However many slots you change, the next use searches for the group once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_binding_set(
    cache: *mut bc_cache,
    binding: bc_binding,
    slot: u32,
    resource: bc_resource,
) -> bc_status {
    status(cache, |cache| {
        cache.groups.lock().set_binding_slot(Handle(binding), slot as usize, Handle(resource))
    })
}

/// Makes every binding search for its group again at its next use. Results are right without it. It
/// is for engines that reset their own dirty tracking, and for measuring what bindings save.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_dirty_bindings(cache: *mut bc_cache) -> bc_status {
    status(cache, |cache| {
        cache.groups.lock().dirty_all_bindings();
        Ok(())
    })
}
