//! Ways for the tests to reach states that no sequence of calls reaches soon enough.

use std::cell::Cell;

use crate::base::{Handle, Settings, bc_status};
use crate::ffi::{bc_cache, guard};

/// How the caches that this thread makes next differ from real ones.
#[derive(Clone, Copy, Default)]
pub struct Hardships {
    /// Every key has the same hash.
    pub constant_hash: bool,
    /// Every handle's slot has only a few generations left.
    pub late_generations: bool,
}

thread_local!(static HARDSHIPS: Cell<Hardships> = Cell::default());

pub fn set_hardships(hardships: Hardships) {
    HARDSHIPS.set(hardships);
}

pub(crate) fn apply_hardships(settings: Settings) -> Settings {
    let Hardships { constant_hash, late_generations } = HARDSHIPS.get();
    let first_generation = if late_generations { Handle::MAX_GENERATION - 2 } else { 0 };
    Settings { constant_hash, first_generation, ..settings }
}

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
