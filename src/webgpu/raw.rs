//! The address of a WebGPU object.

use std::ffi::c_void;
use std::num::NonZeroUsize;
use std::ptr;

use crate::base::{Result, error};

/// A WebGPU handle that is not null. It holds no reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(transparent)]
pub(crate) struct Raw(pub NonZeroUsize);

impl Raw {
    #[inline(always)]
    pub fn new(handle: *mut c_void) -> Option<Self> {
        NonZeroUsize::new(handle.expose_provenance()).map(Self)
    }

    /// A handle from the engine; `what` names it in the error if it is null.
    pub fn required(handle: *mut c_void, what: &str) -> Result<Self> {
        Self::new(handle).ok_or_else(|| error!(BC_ERROR_INVALID_ARGUMENT, "the {what} is NULL"))
    }

    /// The handle that a word of the index stands for.
    #[inline(always)]
    pub fn from_word(word: u64) -> Option<Self> {
        NonZeroUsize::new(word as usize).map(Self)
    }

    #[inline(always)]
    pub fn word(self) -> u64 {
        self.0.get() as u64
    }

    #[inline(always)]
    pub fn as_ptr(self) -> *mut c_void {
        ptr::with_exposed_provenance_mut(self.0.get())
    }
}
