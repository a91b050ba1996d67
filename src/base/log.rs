//! Messages for the engine's log callback.
//!
//! They are queued where they arise and delivered when the call has let go of every lock, so the
//! callback may call back into the library.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use parking_lot::Mutex;

/// How much a log message matters.
pub type bc_log_level = u32;
/// Something went wrong that no call could report, such as another thread's device error.
pub const BC_LOG_LEVEL_ERROR: bc_log_level = 1;
/// The program works, but probably not as its author meant.
pub const BC_LOG_LEVEL_WARNING: bc_log_level = 2;
/// Nothing is wrong, but it may be of interest, such as the handles left at `bc_destroy`.
pub const BC_LOG_LEVEL_INFO: bc_log_level = 3;

/// The oldest messages go beyond this many undelivered ones.
const MAX_PENDING: usize = 64;

#[derive(Default)]
pub(crate) struct Log {
    pending: Mutex<VecDeque<(bc_log_level, String)>>,
    any_pending: AtomicBool,
}

impl Log {
    pub fn push(&self, level: bc_log_level, message: String) {
        let mut pending = self.pending.lock();
        if pending.len() == MAX_PENDING {
            pending.pop_front();
        }
        pending.push_back((level, message));
        self.any_pending.store(true, Relaxed);
    }

    #[inline(always)]
    pub fn has_pending(&self) -> bool {
        self.any_pending.load(Relaxed)
    }

    /// Takes the undelivered messages, oldest first.
    pub fn take(&self) -> VecDeque<(bc_log_level, String)> {
        let mut pending = self.pending.lock();
        self.any_pending.store(false, Relaxed);
        std::mem::take(&mut pending)
    }
}
