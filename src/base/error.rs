//! The one error type: a status for programs and a message for people.

use std::fmt;

/// The outcome of a call. A number is never reused for another meaning.
pub type bc_status = i32;
/// The call succeeded.
pub const BC_OK: bc_status = 0;
/// A pointer is NULL, or a count, size, offset or enum value is not allowed.
pub const BC_ERROR_INVALID_ARGUMENT: bc_status = 1;
/// The handle is 0, or no cache made it.
pub const BC_ERROR_INVALID_HANDLE: bc_status = 2;
/// The handle was released, or ended with something that it was built on.
pub const BC_ERROR_RELEASED: bc_status = 3;
/// The handle or object is of another kind than the call needs.
pub const BC_ERROR_WRONG_KIND: bc_status = 4;
/// The handle belongs to another cache.
pub const BC_ERROR_WRONG_CACHE: bc_status = 5;
/// The resources or data do not fit the layout.
pub const BC_ERROR_LAYOUT_MISMATCH: bc_status = 6;
/// A limit of the cache or of the device would be passed.
pub const BC_ERROR_LIMIT: bc_status = 7;
/// The device rejected the request; the message carries the device's own.
pub const BC_ERROR_REJECTED: bc_status = 8;
/// The device or the host is out of memory.
pub const BC_ERROR_OUT_OF_MEMORY: bc_status = 9;
/// The device is lost or destroyed. Destroy the cache and make a new one on a new device.
pub const BC_ERROR_DEVICE_LOST: bc_status = 10;
/// The device, or this build of the library, lacks a feature that the call needs.
pub const BC_ERROR_UNSUPPORTED: bc_status = 11;
/// The WebGPU library lacks a function, is too old for the call, or does not match your `webgpu.h`.
pub const BC_ERROR_INCOMPATIBLE: bc_status = 12;
/// No adapter was found for the built-in device.
pub const BC_ERROR_NO_ADAPTER: bc_status = 13;
/// The shader source is not valid WGSL.
pub const BC_ERROR_SHADER: bc_status = 14;
/// A name or an object is unknown, or a name is ambiguous.
pub const BC_ERROR_NOT_FOUND: bc_status = 15;
/// A file could not be read.
pub const BC_ERROR_IO: bc_status = 16;
/// The call is not allowed at this point, such as a draw before any pipeline is set.
pub const BC_ERROR_INVALID_STATE: bc_status = 17;
/// A bug in bindcache. The cache refuses further work; destroy it, and please report the message.
pub const BC_ERROR_INTERNAL: bc_status = 18;

/// One pointer, so that a result fits in registers and failing takes little code.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", .0.1)]
pub(crate) struct Error(Box<(bc_status, String)>);

pub(crate) type Result<T = ()> = std::result::Result<T, Error>;

impl Error {
    #[cold]
    #[inline(never)]
    pub fn new(status: bc_status, message: fmt::Arguments) -> Self {
        Self(Box::new((status, fmt::format(message))))
    }

    pub fn status(&self) -> bc_status {
        self.0.0
    }

    /// The same status with another message.
    #[cold]
    #[inline(never)]
    pub fn reworded(&self, message: fmt::Arguments) -> Self {
        Self::new(self.status(), message)
    }

    /// Says where the error arose: `"{place}: {message}"`.
    #[cold]
    #[inline(never)]
    pub fn at(self, place: impl fmt::Display) -> Self {
        self.reworded(format_args!("{place}: {self}"))
    }
}

/// Makes an [`Error`]: `error!(BC_ERROR_LIMIT, "{count} is over {limit}")`.
macro_rules! error {
    ($status:ident, $($message:tt)+) => {
        $crate::base::error::Error::new($crate::base::error::$status, format_args!($($message)+))
    };
}

/// Returns an [`Error`].
macro_rules! fail {
    ($($error:tt)+) => { return Err($crate::base::error::error!($($error)+)) };
}

/// Returns an [`Error`] unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($error:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            $crate::base::error::fail!($($error)+);
        }
    };
}

pub(crate) use {ensure, error, fail};
