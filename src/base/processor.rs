//! What only the processor can tell or do.

/// A number that is not 0 and that no other running thread has.
#[inline(always)]
pub(crate) fn thread_identity() -> usize {
    #[allow(unused_macros, reason = "only some systems keep it in a register")]
    macro_rules! read {
        ($instruction:literal) => {{
            let thread: usize;
            // SAFETY: the platform's ABI keeps the address of the thread's control block there.
            unsafe {
                std::arch::asm!($instruction, out(reg) thread, options(pure, nomem, nostack, preserves_flags));
            }
            thread
        }};
    }
    cfg_select! {
        all(target_arch = "x86_64", target_os = "linux") => { read!("mov {}, fs:0") }
        all(target_arch = "aarch64", target_os = "linux") => { read!("mrs {}, tpidr_el0") }
        all(target_arch = "x86_64", windows) => { read!("mov {}, gs:0x30") }
        windows => {
            #[link(name = "kernel32")]
            unsafe extern "system" {
                safe fn GetCurrentThreadId() -> u32;
            }
            GetCurrentThreadId() as usize
        }
        // SAFETY: it has no precondition.
        _ => { unsafe { libc::pthread_self() as usize } }
    }
}

/// Asks the processor to fetch `item` without waiting for it. Any address will do.
#[inline(always)]
pub(crate) fn prefetch<T>(item: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch changes nothing that a program sees.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch(item.cast(), _MM_HINT_T0);
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch changes nothing that a program sees.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) item, options(readonly, nostack, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = item;
}
