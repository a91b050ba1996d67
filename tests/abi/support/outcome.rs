//! Assertions on what a call of the C ABI returned.

use std::ffi::CStr;

use crate::abi::c::*;

/// A status, a handle or an object.
pub trait Outcome: Copy + std::fmt::Debug {
    fn succeeded(self) -> bool;
}

impl Outcome for bc_status {
    fn succeeded(self) -> bool {
        assert!(self == BC_OK || self == bc_last_status(), "bc_last_status() is not {self}");
        self == BC_OK
    }
}

impl Outcome for u64 {
    fn succeeded(self) -> bool {
        self != 0
    }
}

impl<T> Outcome for *mut T {
    fn succeeded(self) -> bool {
        !self.is_null()
    }
}

pub fn last_error() -> String {
    unsafe { CStr::from_ptr(bc_last_error()) }.to_str().expect("a message is UTF-8").into()
}

/// Passes on what a call returned, or fails with the library's message.
#[track_caller]
pub fn ok<T: Outcome>(outcome: T) -> T {
    assert!(outcome.succeeded(), "the call failed with {}: {}", bc_last_status(), last_error());
    outcome
}

/// This thread's last failure had this status, and `text` in its message.
#[track_caller]
pub fn assert_fails(status: bc_status, text: &str) {
    let (found, message) = (bc_last_status(), last_error());
    assert!(
        found == status && message.contains(text),
        "expected status {status} and {text:?}, got status {found} and {message:?}"
    );
}

/// As [`assert_fails`], and it was this call that failed, not an earlier one.
#[track_caller]
pub fn assert_refused(outcome: impl Outcome, status: bc_status, text: &str) {
    assert!(!outcome.succeeded(), "expected status {status} and {text:?}, but got {outcome:?}");
    assert_fails(status, text);
}
