//! `src/groups/machine.rs` for loom: its atomics, ordinary memory, and the smallest sizes.

use std::cell::Cell;
use std::ops::Deref;

pub use loom::sync::atomic::{AtomicPtr, AtomicUsize, Ordering, fence};

pub const LANES: usize = 2;
pub const MIN_BUCKETS: usize = 1;

macro_rules! zeroable {
    ($($name:ident),*) => {$(
        #[derive(Default)]
        pub struct $name(loom::sync::atomic::$name);

        // SAFETY: it only satisfies the index's derives; `Reserved` here makes items by `Default`.
        unsafe impl bytemuck::Zeroable for $name {}

        impl Deref for $name {
            type Target = loom::sync::atomic::$name;

            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }
    )*};
}
zeroable!(AtomicU32, AtomicU64);

impl AtomicU64 {
    pub fn new(value: u64) -> Self {
        Self(value.into())
    }
}

pub struct Reserved<T>(Vec<T>);

impl<T: Default> Reserved<T> {
    pub fn new(capacity: usize) -> std::io::Result<Self> {
        Ok(Self((0..capacity).map(|_| T::default()).collect()))
    }

    pub fn first(&self) -> *mut T {
        self.0.as_ptr().cast_mut()
    }

    pub fn capacity(&self) -> usize {
        self.0.len()
    }

    pub fn commit(&self, len: usize) -> std::io::Result<&[T]> {
        Ok(&self.0[..len])
    }

    pub fn discard(&self, _len: usize) {}
}

/// The pair promises what two whole fences do.
pub fn light_fence() {
    fence(Ordering::SeqCst);
}

pub fn heavy_fence() -> bool {
    fence(Ordering::SeqCst);
    true
}

loom::thread_local!(static IDENTITY: Cell<usize> = Cell::new(1));

/// The main thread is 1.
pub fn set_thread_identity(identity: usize) {
    IDENTITY.with(|own| own.set(identity));
}

pub fn thread_identity() -> usize {
    IDENTITY.with(Cell::get)
}

pub fn prefetch<T>(_: *const T) {}
