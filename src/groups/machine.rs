//! What the lock-free index needs from the processor and the operating system.

use std::marker::PhantomData;
use std::ops::Deref;
pub(super) use std::sync::atomic::{AtomicPtr, AtomicU32, AtomicU64, AtomicUsize, Ordering, fence};

use bytemuck::Zeroable;
use memmap2::MmapMut;

/// How many threads can look up in one frame, each with counters of its own. A power of two.
pub(super) const LANES: usize = 64;
/// How many retained bindings there can be. A power of two.
pub(super) const MAX_SHORTCUTS: usize = 1 << 20;
/// The size of the first hash table. A power of two.
pub(super) const MIN_BUCKETS: usize = 64;

/// A zeroed array that never moves. The system gives it memory a page at a time, on first use.
pub(super) struct Reserved<T> {
    memory: MmapMut,
    len: usize,
    items: PhantomData<T>,
}

impl<T: Zeroable> Reserved<T> {
    pub fn new(len: usize) -> std::io::Result<Self> {
        let memory = MmapMut::map_anon(len * size_of::<T>())?;
        Ok(Self { memory, len, items: PhantomData })
    }
}

impl<T> Deref for Reserved<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the mapping is page-aligned, is `len` items long, and began as zeros, which `new`
        // requires to be a valid `T`.
        unsafe { std::slice::from_raw_parts(self.memory.as_ptr().cast(), self.len) }
    }
}

/// A number that is not 0 and that no other running thread has.
#[cfg(all(target_arch = "x86_64", target_os = "linux"))]
#[inline(always)]
pub(super) fn thread_identity() -> usize {
    let thread: usize;
    // SAFETY: the x86-64 ELF ABI keeps the address of the thread's control block at `fs:0`.
    unsafe {
        std::arch::asm!("mov {}, fs:0", out(reg) thread, options(pure, nomem, nostack, preserves_flags));
    }
    thread
}

/// A number that is not 0 and that no other running thread has.
#[cfg(not(all(target_arch = "x86_64", target_os = "linux")))]
#[inline(always)]
pub(super) fn thread_identity() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| std::ptr::from_ref(mark).addr())
}

/// Asks the processor to fetch `item` without waiting for it. Any address will do.
#[inline(always)]
pub(super) fn prefetch<T>(item: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch changes nothing that a program sees.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch(item.cast(), _MM_HINT_T0);
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = item;
}

/// `trailing_zeros` of a number that is not 0. When it optimises for size, the compiler picks `bsf`,
/// which is several times slower on AMD processors.
#[inline(always)]
pub(super) fn lowest_set_bit(bits: u64) -> usize {
    #[cfg(target_arch = "x86_64")]
    {
        let position;
        // SAFETY: a processor without `tzcnt` runs it as `bsf`, with the same result.
        unsafe {
            std::arch::asm!("tzcnt {}, {}", lateout(reg) position, in(reg) bits, options(pure, nomem, nostack));
        }
        position
    }
    #[cfg(not(target_arch = "x86_64"))]
    return bits.trailing_zeros() as usize;
}
