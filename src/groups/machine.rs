//! What the lock-free index needs from the processor and the operating system.

use std::io;
use std::ptr::NonNull;
pub(super) use std::sync::atomic::{AtomicPtr, AtomicU32, AtomicU64, AtomicUsize, Ordering, fence};

use bytemuck::Zeroable;

pub(super) use crate::base::{prefetch, thread_identity};

/// How many threads can look up in one frame, each with counters of its own. A power of two.
pub(super) const LANES: usize = 64;
/// The size of the first hash table. A power of two.
pub(super) const MIN_BUCKETS: usize = 64;

/// Address space for a zeroed array. The system gives it memory a page at a time, on first use.
pub(super) struct Reserved<T> {
    first: NonNull<T>,
    capacity: usize,
}

// SAFETY: it owns its items, as a `Box<[T]>` would.
unsafe impl<T: Send> Send for Reserved<T> {}
// SAFETY: the same.
unsafe impl<T: Sync> Sync for Reserved<T> {}

impl<T: Zeroable> Reserved<T> {
    pub fn new(capacity: usize) -> io::Result<Self> {
        let bytes = capacity.checked_mul(size_of::<T>()).ok_or(io::ErrorKind::OutOfMemory)?;
        let first = NonNull::new(system::reserve(bytes).cast());
        Ok(Self { first: first.ok_or_else(io::Error::last_os_error)?, capacity })
    }

    pub fn first(&self) -> *mut T {
        self.first.as_ptr()
    }

    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// Makes the first `len` items usable, and returns them.
    pub fn commit(&self, len: usize) -> io::Result<&[T]> {
        assert!(len <= self.capacity);
        // SAFETY: these bytes are reserved. They are page-aligned and began as zeros, a valid `T`.
        unsafe {
            system::commit(self.first.as_ptr().cast(), len * size_of::<T>())?;
            Ok(std::slice::from_raw_parts(self.first.as_ptr(), len))
        }
    }

    /// Gives back the memory of the first `len` usable items. Each then reads as it was, or as zeros.
    pub fn discard(&self, len: usize) {
        /// A multiple of every system's page.
        const UNIT: usize = 1 << 16;
        let bytes = len.min(self.capacity) * size_of::<T>() / UNIT * UNIT;
        if bytes > 0 {
            // SAFETY: the pages are ours and stay readable, and the items are atomics.
            unsafe { system::discard(self.first.as_ptr().cast(), bytes) };
        }
    }
}

impl<T> Drop for Reserved<T> {
    fn drop(&mut self) {
        // SAFETY: `new` reserved exactly this, and no borrow of it is left.
        unsafe { system::release(self.first.as_ptr().cast(), self.capacity * size_of::<T>()) };
    }
}

/// The readers' half of a fence whose cost the writer bears. With [`heavy_fence`] on another
/// thread, it orders as two `SeqCst` fences would. Where the system cannot do that, it is one.
#[inline(always)]
pub(super) fn light_fence() {
    if cfg!(any(target_os = "linux", windows)) {
        std::sync::atomic::compiler_fence(Ordering::SeqCst);
    } else {
        fence(Ordering::SeqCst);
    }
}

/// The writer's half of [`light_fence`]. It fails only where a sandbox or an old kernel refuses it.
pub(super) fn heavy_fence() -> bool {
    fence(Ordering::SeqCst);
    let is_done = system::fence_other_threads();
    fence(Ordering::SeqCst);
    is_done
}

#[cfg(unix)]
mod system {
    use std::ffi::c_void;
    use std::ptr::null_mut;

    pub fn reserve(bytes: usize) -> *mut c_void {
        let (access, kind) =
            (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANON);
        // SAFETY: a new mapping at an address of the system's choice disturbs nothing.
        let first = unsafe { libc::mmap(null_mut(), bytes, access, kind, -1, 0) };
        if first == libc::MAP_FAILED { null_mut() } else { first }
    }

    pub unsafe fn commit(_first: *mut c_void, _bytes: usize) -> std::io::Result<()> {
        Ok(())
    }

    pub unsafe fn discard(first: *mut c_void, bytes: usize) {
        // SAFETY: the caller can do without what is in these pages.
        unsafe { libc::madvise(first, bytes, libc::MADV_DONTNEED) };
    }

    pub unsafe fn release(first: *mut c_void, bytes: usize) {
        // SAFETY: the caller gives up a whole mapping.
        unsafe { libc::munmap(first, bytes) };
    }

    #[cfg(target_os = "linux")]
    pub fn fence_other_threads() -> bool {
        // SAFETY: these commands take no pointer.
        let run = |command: libc::c_int| unsafe { libc::syscall(libc::SYS_membarrier, command, 0, 0) } == 0;
        // Registering takes milliseconds, so it waits for the first refusal.
        run(libc::MEMBARRIER_CMD_PRIVATE_EXPEDITED)
            || run(libc::MEMBARRIER_CMD_REGISTER_PRIVATE_EXPEDITED)
                && run(libc::MEMBARRIER_CMD_PRIVATE_EXPEDITED)
    }

    /// Here the readers run a whole fence themselves.
    #[cfg(not(target_os = "linux"))]
    pub fn fence_other_threads() -> bool {
        true
    }
}

#[cfg(windows)]
mod system {
    use std::ffi::c_void;
    use std::io;

    const MEM_COMMIT: u32 = 0x1000;
    const MEM_RESERVE: u32 = 0x2000;
    const MEM_RELEASE: u32 = 0x8000;
    const MEM_RESET: u32 = 0x8_0000;
    const PAGE_READWRITE: u32 = 4;

    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn VirtualAlloc(first: *mut c_void, bytes: usize, step: u32, access: u32) -> *mut c_void;
        fn VirtualFree(first: *mut c_void, bytes: usize, step: u32) -> i32;
        safe fn FlushProcessWriteBuffers();
    }

    pub fn reserve(bytes: usize) -> *mut c_void {
        // SAFETY: a new region at an address of the system's choice disturbs nothing.
        unsafe { VirtualAlloc(std::ptr::null_mut(), bytes, MEM_RESERVE, PAGE_READWRITE) }
    }

    pub unsafe fn commit(first: *mut c_void, bytes: usize) -> io::Result<()> {
        // SAFETY: the caller has reserved these bytes, and those committed before keep their values.
        let first = unsafe { VirtualAlloc(first, bytes, MEM_COMMIT, PAGE_READWRITE) };
        if first.is_null() { Err(io::Error::last_os_error()) } else { Ok(()) }
    }

    pub unsafe fn discard(first: *mut c_void, bytes: usize) {
        // SAFETY: the caller can do without what is in these pages, and they stay committed.
        unsafe { VirtualAlloc(first, bytes, MEM_RESET, PAGE_READWRITE) };
    }

    pub unsafe fn release(first: *mut c_void, _bytes: usize) {
        // SAFETY: the caller gives up a whole region.
        unsafe { VirtualFree(first, 0, MEM_RELEASE) };
    }

    pub fn fence_other_threads() -> bool {
        FlushProcessWriteBuffers();
        true
    }
}
