//! Deferred uploads.

use std::ffi::c_void;

use super::guard::status;
use super::pointers::bytes;
use super::{bc_cache, bc_resource};
use crate::base::{Handle, bc_status};

/// Queues what `bc_write_buffer` would write. The data is copied, and is the caller's again when
/// the call returns. Small uploads to neighbouring bytes or allocations become one write.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_upload_buffer(
    cache: *mut bc_cache,
    buffer: bc_resource,
    offset: u64,
    data: *const c_void,
    size: usize,
) -> bc_status {
    status(cache, |cache| cache.upload_buffer(Handle(buffer), offset, bytes(data, size)?))
}

/// Queues what `bc_write_texture` would write. The data is copied, as by `bc_upload_buffer`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_upload_texture(
    cache: *mut bc_cache,
    view: bc_resource,
    row_pitch: u32,
    data: *const c_void,
    size: usize,
) -> bc_status {
    status(cache, |cache| cache.upload_texture(Handle(view), row_pitch, bytes(data, size)?))
}

/// Hands changed uniforms and every queued upload to the device, in order, after waiting for those
/// that other threads are still copying. Call it after encoding and before each `wgpuQueueSubmit`.
///
/// `bc_pass_submit`, `bc_end_frame` and the direct writes and reads flush for themselves, and so does an
/// upload that finds `max_staging_bytes` spent: an upload may arrive early, but never late. If the
/// device refuses one, the rest still arrive, and the next flush returns the error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_flush(cache: *mut bc_cache) -> bc_status {
    status(cache, |cache| cache.flush())
}
