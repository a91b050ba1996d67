//! Handles: registering resources and layouts, replacing, labelling and releasing them.

use std::ffi::{c_char, c_void};

use super::guard::{make, status};
use super::opaque::bc_cache;
use super::pointers::{self, array, growing, output, output_array, required, write_growing};
use crate::base::{Handle, bc_status};
use crate::device::{ObjectKind, Raw};
use crate::groups::{BUFFERS, LAYOUTS, MAX_BINDINGS, RESOURCES};
use crate::webgpu::*;

/// The handle of a buffer, a range of one, a texture view or a sampler.
pub type bc_resource = u64;
/// The handle of a bind group layout, or of a prefix of one (see `bc_get_prefix`).
pub type bc_layout = u64;
/// A hold on a WebGPU object, from `bc_keep`.
pub type bc_kept = u64;

unsafe fn register(cache: *mut bc_cache, kind: ObjectKind, object: *mut c_void) -> bc_resource {
    make(cache, |cache| cache.register(kind, Raw::required(object, kind.name())?)).0
}

unsafe fn replace(
    cache: *mut bc_cache,
    resource: bc_resource,
    kind: ObjectKind,
    object: *mut c_void,
) -> bc_status {
    status(cache, |cache| {
        cache.replace(Handle(resource), kind, Raw::required(object, kind.name())?)
    })
}

/// Gives a buffer a new handle, which binds all of it; `bc_buffer_range` binds a part. The cache
/// holds a reference to the buffer until the handle is released, and never destroys it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_register_buffer(
    cache: *mut bc_cache,
    buffer: WGPUBuffer,
) -> bc_resource {
    register(cache, ObjectKind::Buffer, buffer)
}

/// Gives a sampled or storage texture view a new handle, as `bc_register_buffer` does a buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_register_texture_view(
    cache: *mut bc_cache,
    view: WGPUTextureView,
) -> bc_resource {
    register(cache, ObjectKind::TextureView, view)
}

/// Gives a sampler a new handle, as `bc_register_buffer` does a buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_register_sampler(
    cache: *mut bc_cache,
    sampler: WGPUSampler,
) -> bc_resource {
    register(cache, ObjectKind::Sampler, sampler)
}

/// The handle of `size` bytes at `offset` in a buffer or a pool allocation. `size` is not 0 and may
/// be `BC_WHOLE_SIZE`.
///
/// The same range always gives the same handle, so a single `bc_release` ends it for all who asked.
/// It also ends with its buffer, and follows the buffer when that is replaced. This call takes the
/// cache's lock, so keep the handle rather than asking for each draw.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_buffer_range(
    cache: *mut bc_cache,
    buffer: bc_resource,
    offset: u64,
    size: u64,
) -> bc_resource {
    make(cache, |cache| cache.groups.lock().buffer_range(Handle(buffer), offset, size)).0
}

/// Gives a layout that the engine made a new handle, and holds a reference to it. `bindings` lists
/// the layout's binding numbers in any order, at most 1,000.
///
/// Array: `bindings[count]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_import_layout(
    cache: *mut bc_cache,
    layout: WGPUBindGroupLayout,
    bindings: *const u32,
    count: usize,
) -> bc_layout {
    make(cache, |cache| {
        let bindings = array(bindings, count, MAX_BINDINGS, "the array of bindings")?;
        let layout =
            cache.device.hold(ObjectKind::BindGroupLayout, Raw::required(layout, "layout")?)?;
        cache.groups.lock().import_layout(layout, bindings)
    })
    .0
}

/// Makes a layout. Descriptors with equal entries give the same handle, and so share their groups.
/// Release the handle once for each time that it was returned.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_create_layout(
    cache: *mut bc_cache,
    descriptor: *const bc_bind_group_layout_descriptor,
) -> bc_layout {
    make(cache, |cache| {
        let descriptor = required(descriptor, "the descriptor")?;
        let (entries, label) = (
            read_layout_entries(descriptor, cache.device.offers())?.known()?,
            read_label(descriptor.label)?,
        );
        cache.create_layout(&entries, &label)
    })
    .0
}

/// Puts another buffer behind a handle. Every range, group, prefix and binding built on the handle
/// shows the new buffer from its next use, in this frame too. A range that no longer fits gives an
/// error at its use.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_replace_buffer(
    cache: *mut bc_cache,
    resource: bc_resource,
    buffer: WGPUBuffer,
) -> bc_status {
    replace(cache, resource, ObjectKind::Buffer, buffer)
}

/// Puts another texture view behind a handle, as `bc_replace_buffer` does a buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_replace_texture_view(
    cache: *mut bc_cache,
    resource: bc_resource,
    view: WGPUTextureView,
) -> bc_status {
    replace(cache, resource, ObjectKind::TextureView, view)
}

/// Puts another sampler behind a handle, as `bc_replace_buffer` does a buffer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_replace_sampler(
    cache: *mut bc_cache,
    resource: bc_resource,
    sampler: WGPUSampler,
) -> bc_status {
    replace(cache, resource, ObjectKind::Sampler, sampler)
}

/// Tells the cache that you are destroying the buffer or texture behind a handle before you have
/// its replacement, as a resize may do to save memory.
///
/// The groups that use it are dropped, as by `bc_release`, but the handle stays, and so do the
/// ranges, prefixes and bindings built on it. Until you call `bc_replace_buffer` or
/// `bc_replace_texture_view`, using them fails with `BC_ERROR_RELEASED`, and a texture table shows
/// white in its place.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_resource_suspend(
    cache: *mut bc_cache,
    resource: bc_resource,
) -> bc_status {
    status(cache, |cache| cache.suspend(Handle(resource)))
}

/// As `bc_forget`, but the bind groups that named the object are released at once, and with them
/// the cache's references to their resources. So the memory comes back without a frame end, unless
/// `bc_forget` or an eviction has already left those groups to one.
///
/// This ends the loan of those groups early: use one afterwards only if you took a reference to it,
/// or called `bc_keep`. No lookup may be running on another thread, whatever `frames_in_flight` is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_forget_now(
    cache: *mut bc_cache,
    webgpu_object: *mut c_void,
) -> bc_status {
    status(cache, |cache| {
        Raw::required(webgpu_object, "object").map(|object| cache.forget_now(object))
    })
}

/// Ends a handle of any kind, and the ranges, prefixes and groups built on it.
///
/// Lookups stop finding those groups at once. Groups that were already returned stay valid while
/// their frame is in flight, and then the cache gives up its references. The cost is in proportion
/// to the number of those groups.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_release(cache: *mut bc_cache, handle: u64) -> bc_status {
    status(cache, |cache| cache.release(Handle(handle)))
}

/// Names a handle of any kind in errors and diagnostics. A label is cut at 1,024 bytes, and NULL
/// removes it. Groups take their layout's label.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_set_label(
    cache: *mut bc_cache,
    handle: u64,
    label: *const c_char,
) -> bc_status {
    status(cache, |cache| cache.set_label(Handle(handle), &pointers::label(label)?))
}

/// Keeps a WebGPU object that the cache has returned in this frame valid until you release the
/// result, however many frames that is.
///
/// It is meant for pipelines, modules, layouts and samplers. For a bind group, use a `bc_binding`
/// instead: keeping one searches all live groups, and a kept group does not follow replacements.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_keep(cache: *mut bc_cache, object: *mut c_void) -> bc_kept {
    make(cache, |cache| cache.keep(Raw::required(object, "object")?)).0
}

/// The `WGPUBuffer`, `WGPUTextureView` or `WGPUSampler` that is now behind a resource. It is valid
/// while this frame is in flight, and after that until the resource is released or replaced.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_resource_object(
    cache: *mut bc_cache,
    resource: bc_resource,
) -> *mut c_void {
    make(cache, |cache| {
        Ok(cache.groups.lock().use_directly(Handle(resource), RESOURCES)?.raw().as_ptr())
    })
}

/// The WebGPU layout behind a layout or a prefix, to put in a pipeline layout. It is valid while
/// this frame is in flight, and after that until the layout is released.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_layout_object(
    cache: *mut bc_cache,
    layout: bc_layout,
) -> WGPUBindGroupLayout {
    make(cache, |cache| Ok(cache.groups.lock().object(Handle(layout), LAYOUTS)?.raw().as_ptr()))
}

/// Where the bytes of a buffer, a range or a pool allocation are.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_buffer_slice {
    /// `sizeof(bc_buffer_slice)`.
    pub size: u32,
    /// Always 0.
    pub reserved: u32,
    /// The offset in `buffer`.
    pub offset: u64,
    /// The number of bytes.
    pub length: u64,
    /// Borrowed, as from `bc_resource_object`.
    pub buffer: WGPUBuffer,
}

growing!(bc_buffer_slice, offset);

/// Tells where a buffer, a range or a pool allocation is now, so that you can set it as vertices or
/// indices on a pass of your own. Set the `size` of `slice` first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_resource_slice(
    cache: *mut bc_cache,
    resource: bc_resource,
    slice: *mut bc_buffer_slice,
) -> bc_status {
    status(cache, |cache| {
        let mut groups = cache.groups.lock();
        groups.use_directly(Handle(resource), BUFFERS)?;
        let found = groups.slice(Handle(resource))?;
        let (offset, length, buffer) = (found.offset, found.size, found.buffer.raw().as_ptr());
        write_growing(slice, bc_buffer_slice { offset, length, buffer, ..Default::default() })
    })
}

/// Sets `frame` to the last frame in which the resource was used, or to 0 if it never was. Frames
/// count from 1.
///
/// A resource is used when a group with it is asked for, when a pass has it as vertices, indices or
/// a target, and when you take its object or its slice. A buffer is also used when a range of it
/// is.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_resource_last_used(
    cache: *const bc_cache,
    resource: bc_resource,
    frame: *mut u64,
) -> bc_status {
    status(cache, |cache| {
        let frame = output(frame, "the place for the frame")?;
        cache.last_used(Handle(resource)).map(|last| *frame = last)
    })
}

/// Lists the resources that are idle, and so the ones to stream out: those that were neither made
/// nor used in this frame or in the `frames` before it. It visits every resource, so call it only
/// now and then.
///
/// It writes as many as fit into `resources`, and sets `count` to how many there are in all.
///
/// Array: `resources[capacity]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_list_idle_resources(
    cache: *const bc_cache,
    frames: u32,
    resources: *mut bc_resource,
    capacity: usize,
    count: *mut usize,
) -> bc_status {
    status(cache, |cache| {
        let resources =
            output_array(resources, capacity, pointers::MAX_ROWS, "the array of resources")?;
        let count = output(count, "the place for the count")?;
        let idle = cache.idle_resources(frames.into());
        resources.iter_mut().zip(&idle).for_each(|(place, handle)| *place = handle.0);
        *count = idle.len();
        Ok(())
    })
}
