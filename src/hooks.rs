//! Ways for the tests to reach states that no sequence of calls reaches soon enough.

use crate::base::bc_status;
pub use crate::base::hardships::{Hardships, set_hardships};
use crate::ffi::{bc_cache, guard};

/// Behaves as an export with a bug would.
///
/// # Safety
/// `cache` is null or a live cache.
pub unsafe fn panic_under_lock(cache: *mut bc_cache) -> bc_status {
    // SAFETY: the caller vouches for the pointer.
    unsafe {
        guard::status(cache, |cache| {
            let _state = cache.groups.lock();
            panic!("a deliberate bug")
        })
    }
}

/// Destroys the built-in device, as a driver reset would.
///
/// # Safety
/// `cache` is a live cache on the built-in device.
#[cfg(feature = "builtin")]
pub unsafe fn destroy_device(cache: *mut bc_cache) {
    // SAFETY: the caller vouches for the pointer.
    unsafe { wgpu_device(cache) }.destroy();
}

/// The built-in device itself, whose `get_internal_counters` tells how many objects are alive.
///
/// # Safety
/// `cache` is a live cache on the built-in device.
#[cfg(feature = "builtin")]
pub unsafe fn wgpu_device(cache: *mut bc_cache) -> wgpu::Device {
    // SAFETY: the caller vouches for the pointer.
    let device = unsafe { guard::make(cache, |cache| Ok(cache.device.backend.wgpu().cloned())) };
    device.expect("the cache is on the built-in device")
}
