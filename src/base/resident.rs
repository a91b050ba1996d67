//! Keeps the shared library in the process once it has been loaded.
//!
//! Rust's standard library takes thread-local keys and never gives them back, and a process has
//! about a thousand. It also leaves destructors with threads that may outlive an unloading. A
//! library that stays has neither fault. Linux is told so by the linker flag `-z nodelete`, and
//! macOS never unloads a library that has thread-locals. Windows must be asked at run time.

use std::ffi::{c_char, c_void};
use std::ptr::null_mut;

#[link(name = "kernel32")]
unsafe extern "system" {
    fn GetModuleHandleExW(flags: u32, address: *const c_void, module: *mut *mut c_void) -> i32;
    fn GetProcAddress(module: *mut c_void, name: *const c_char) -> *mut c_void;
}

const PIN: u32 = 1;
const UNCHANGED_REFCOUNT: u32 = 2;
const FROM_ADDRESS: u32 = 4;

// The C runtime calls each function in this section when it loads the module.
#[used]
#[unsafe(link_section = ".CRT$XCU")]
static ON_LOAD: extern "C" fn() = stay;

extern "C" fn stay() {
    let (here, mut module) = (stay as *const c_void, null_mut());
    // SAFETY: the address is in a loaded module, and the name ends with a NUL.
    unsafe {
        // A plug-in with the static library inside does not export it, and may want to be reloaded.
        if GetModuleHandleExW(FROM_ADDRESS | UNCHANGED_REFCOUNT, here, &mut module) != 0
            && !GetProcAddress(module, c"bc_version".as_ptr()).is_null()
        {
            GetModuleHandleExW(FROM_ADDRESS | PIN, here, &mut module);
        }
    }
}
