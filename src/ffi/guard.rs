//! The one guard around every export.

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::ffi::{CString, c_char};
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::Ordering::Relaxed;

use once_cell::sync::OnceCell;

use super::opaque::{Logger, bc_cache};
use super::pointers::required;
use crate::base::{BC_OK, Error, Result, bc_status, ensure, error};
use crate::cache::Cache;
use crate::reflect::COMPILER_THREAD;

thread_local! {
    static LAST_ERROR: RefCell<(bc_status, CString)> = RefCell::default();
    static LAST_TEXT: RefCell<CString> = RefCell::default();
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Runs an export that makes something. A failure gives 0 or null.
pub(crate) unsafe fn make<T: Default>(
    cache: *const bc_cache,
    body: impl FnOnce(&Cache) -> Result<T>,
) -> T {
    with_cache(cache, body).map_err(report).unwrap_or_default()
}

/// Runs an export that returns a status.
pub(crate) unsafe fn status(
    cache: *const bc_cache,
    body: impl FnOnce(&Cache) -> Result,
) -> bc_status {
    with_cache(cache, body).map_or_else(report, |()| BC_OK)
}

/// Runs an export that makes something and has no cache.
pub(crate) fn make_alone<T: Default>(body: impl FnOnce() -> Result<T>) -> T {
    catch_panic(body).flatten().map_err(report).unwrap_or_default()
}

/// Hands text to C. It lasts until this thread's next call that returns text.
pub(crate) fn text(text: String) -> *const c_char {
    let kept = LAST_TEXT.try_with(|kept| {
        kept.replace(c_string(text));
        kept.borrow().as_ptr()
    });
    kept.unwrap_or_default()
}

impl Logger {
    /// Passes the pending messages to the callback. The caller holds no lock.
    #[inline(always)]
    pub(super) unsafe fn deliver(&self) {
        if self.log.has_pending() {
            self.deliver_pending();
        }
    }

    #[cold]
    unsafe fn deliver_pending(&self) {
        if let Some(callback) = self.callback {
            for (level, message) in self.log.take() {
                let message = c_string(message);
                keeping_text(|| callback(level, message.as_ptr(), self.userdata));
            }
        }
    }
}

/// Runs a callback, whose own calls must not free the text that this one is about to return.
fn keeping_text(callback: impl FnOnce()) {
    let kept = LAST_TEXT.try_with(RefCell::take);
    callback();
    _ = kept.and_then(|kept| LAST_TEXT.try_with(|text| text.replace(kept)));
}

/// This thread's last failure. A thread that is exiting has none.
pub(super) fn last_error() -> (bc_status, *const c_char) {
    let last = LAST_ERROR.try_with(|last| (last.borrow().0, last.borrow().1.as_ptr()));
    last.unwrap_or((BC_OK, c"".as_ptr()))
}

pub(super) fn c_string(text: String) -> CString {
    CString::new(text).unwrap_or_else(|nul| {
        let text = String::from_utf8_lossy(&nul.into_vec()).replace('\0', "\u{fffd}");
        CString::new(text).unwrap_or_default()
    })
}

unsafe fn with_cache<T>(
    cache: *const bc_cache,
    body: impl FnOnce(&Cache) -> Result<T>,
) -> Result<T> {
    let cache = required(cache, "the cache")?;
    ensure!(
        !cache.is_broken.load(Relaxed),
        BC_ERROR_INTERNAL,
        "an earlier call met a bug in bindcache, so this cache can only be destroyed"
    );
    // A panic may have left the tables half changed, and they must not give a wrong answer.
    let result =
        catch_panic(|| body(&cache.cache)).inspect_err(|_| cache.is_broken.store(true, Relaxed));
    // Before the error is set, so that a callback's own failed call does not replace it.
    cache.logger.deliver();
    result.flatten()
}

fn catch_panic<T>(body: impl FnOnce() -> T) -> Result<T> {
    silence_guarded_panics();
    let was_guarded = IS_GUARDED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(body));
    IS_GUARDED.set(was_guarded);
    result.map_err(bug)
}

#[cold]
fn bug(panic: Box<dyn Any + Send>) -> Error {
    let message = panic.downcast_ref::<String>().map(String::as_str);
    let message = message.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
    error!(BC_ERROR_INTERNAL, "a bug in bindcache: {message}")
}

/// The library prints nothing. Panics of other Rust code linked beside it are left as they were.
fn silence_guarded_panics() {
    static INSTALLED: OnceCell<()> = OnceCell::new();
    // The hook cannot be changed while a panic unwinds, as when a destructor makes the first call.
    if INSTALLED.get().is_none() && !std::thread::panicking() {
        INSTALLED.get_or_init(|| {
            let others = panic::take_hook();
            panic::set_hook(Box::new(move |panic| {
                if !IS_GUARDED.get() && std::thread::current().name() != Some(COMPILER_THREAD) {
                    others(panic);
                }
            }));
        });
    }
}

#[cold]
fn report(error: Error) -> bc_status {
    _ = LAST_ERROR.try_with(|last| last.replace((error.status(), c_string(error.to_string()))));
    error.status()
}
