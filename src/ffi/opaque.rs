//! What a `bc_cache *` points to.

use std::ffi::{c_char, c_void};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::base::{Log, bc_log_level};
use crate::cache::Cache;

/// A cache on one device.
pub struct bc_cache {
    pub(super) cache: Cache,
    pub(super) logger: Logger,
    pub(super) is_broken: AtomicBool,
}

/// Receives a message, which is valid during the call. It runs on a thread that has called the
/// cache, with no lock held, and may call any function but `bc_end_frame` and `bc_destroy`.
pub type bc_log_callback = Option<
    unsafe extern "C" fn(level: bc_log_level, message: *const c_char, userdata: *mut c_void),
>;

pub(super) struct Logger {
    pub log: Arc<Log>,
    pub callback: bc_log_callback,
    pub userdata: *mut c_void,
}
