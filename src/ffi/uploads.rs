//! Deferred uploads.

use std::ffi::c_void;

use super::guard::status;
use super::offscreen::{bc_texture_region, read_region};
use super::opaque::bc_cache;
use super::pointers::bytes;
use super::resources::bc_resource;
use crate::base::{Handle, bc_status};
use crate::offscreen::{Rectangle, Timing};

/// Queues what `bc_write_buffer` would write. The data is copied, and is the caller's again when
/// the call returns. Small uploads to neighbouring bytes or allocations become one write.
///
/// Array: `data[size]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_upload_buffer(
    cache: *mut bc_cache,
    buffer: bc_resource,
    offset: u64,
    data: *const c_void,
    size: usize,
) -> bc_status {
    status(cache, |cache| {
        cache.write_buffer(Handle(buffer), offset, bytes(data, size)?, Timing::Queued)
    })
}

/// Queues what `bc_write_texture` would write. The data is copied, as by `bc_upload_buffer`.
///
/// Array: `data[size]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_upload_texture(
    cache: *mut bc_cache,
    view: bc_resource,
    row_pitch: u32,
    data: *const c_void,
    size: usize,
) -> bc_status {
    status(cache, |cache| {
        let data = bytes(data, size)?;
        cache.write_texture(Handle(view), Rectangle::default(), row_pitch, data, Timing::Queued)
    })
}

/// Queues what `bc_write_texture_region` would write. The data is copied, as by `bc_upload_buffer`.
///
/// Array: `data[size]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_upload_texture_region(
    cache: *mut bc_cache,
    view: bc_resource,
    region: *const bc_texture_region,
    row_pitch: u32,
    data: *const c_void,
    size: usize,
) -> bc_status {
    status(cache, |cache| {
        let (part, data) = (read_region(region)?, bytes(data, size)?);
        cache.write_texture(Handle(view), part, row_pitch, data, Timing::Queued)
    })
}

/// Hands the changed uniforms and every queued upload to the device, in order. Call it after
/// encoding and before each `wgpuQueueSubmit`.
///
/// An upload may arrive early, but never late: `bc_pass_submit`, `bc_end_frame`, `bc_destroy` and
/// the direct writes and reads flush too, and so does an upload that would pass
/// `max_staging_bytes`. When a flush passes that budget, it submits an empty pass, so that the
/// device frees its copies of the writes.
///
/// If the device refuses an upload, the rest still arrive. The next flush returns the error, unless
/// you have released that resource.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_flush(cache: *mut bc_cache) -> bc_status {
    status(cache, |cache| cache.flush())
}
