//! The last error, and the library's version.

use std::ffi::c_char;

use super::guard;
use crate::base::bc_status;

/// The version of this header, as major * 10000 + minor * 100 + patch.
pub const BC_VERSION: u32 = 100;

/// The version of the library, in the form of `BC_VERSION`. A program works with any library whose
/// version is not lower than its header's.
#[unsafe(no_mangle)]
pub extern "C" fn bc_version() -> u32 {
    BC_VERSION
}

/// The status of this thread's last failed call, or `BC_OK` if none has failed.
/// As with `errno`, a call that succeeds leaves it as it is.
#[unsafe(no_mangle)]
pub extern "C" fn bc_last_status() -> bc_status {
    guard::last_error().0
}

/// The message of this thread's last failed call, or "". It is never NULL, and is valid until the
/// thread's next failed call.
#[unsafe(no_mangle)]
pub extern "C" fn bc_last_error() -> *const c_char {
    guard::last_error().1
}
