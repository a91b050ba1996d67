//! Ways for the tests to reach states that no sequence of calls reaches soon enough.
//! None of this is exported to C.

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
