//! What a NULL loader means: the WebGPU library that the process has loaded.

use std::ffi::{CStr, c_void};

use crate::base::{Result, ensure};

/// A function that every WebGPU library has.
const MARK: &CStr = c"wgpuDeviceCreateBindGroup";

pub fn loader() -> Result<impl Fn(&CStr) -> *mut c_void> {
    let libraries = system::libraries_with(MARK);
    ensure!(
        !libraries.is_empty(),
        BC_ERROR_INCOMPATIBLE,
        "the process exports no function wgpuDeviceCreateBindGroup; if its WebGPU library is \
         linked statically or loaded privately, pass a loader to bc_attach, such as \
         bc_webgpu_loader of bindcache_webgpu.h"
    );
    ensure!(
        libraries.len() == 1,
        BC_ERROR_INCOMPATIBLE,
        "the process has {} WebGPU libraries, and the device does not tell whose it is; pass a \
         loader to bc_attach",
        libraries.len()
    );
    Ok(move |name: &CStr| system::find(libraries[0], name))
}

#[cfg(unix)]
mod system {
    use super::*;

    pub fn find(library: *mut c_void, name: &CStr) -> *mut c_void {
        // SAFETY: the library is `RTLD_DEFAULT`, and the name ends with a NUL.
        unsafe { libc::dlsym(library, name.as_ptr()) }
    }

    /// The process has one table of symbols, which the engine's own calls go through as well.
    pub fn libraries_with(name: &CStr) -> Vec<*mut c_void> {
        [libc::RTLD_DEFAULT].into_iter().filter(|&all| !find(all, name).is_null()).collect()
    }
}

#[cfg(windows)]
mod system {
    use std::ffi::c_char;
    use std::ptr::{null, null_mut};

    use super::*;

    #[link(name = "kernel32")]
    unsafe extern "system" {
        safe fn GetCurrentProcess() -> *mut c_void;
        fn GetModuleHandleA(name: *const c_char) -> *mut c_void;
        fn GetProcAddress(module: *mut c_void, name: *const c_char) -> *mut c_void;
        fn K32EnumProcessModules(
            process: *mut c_void,
            modules: *mut *mut c_void,
            bytes: u32,
            bytes_needed: *mut u32,
        ) -> i32;
    }

    pub fn find(module: *mut c_void, name: &CStr) -> *mut c_void {
        // SAFETY: the name ends with a NUL, and a module that has gone gives null.
        unsafe { GetProcAddress(module, name.as_ptr()) }
    }

    /// The executable or a DLL of one of the usual names, and failing those, every other DLL.
    pub fn libraries_with(name: &CStr) -> Vec<*mut c_void> {
        let has_it = |&module: &*mut c_void| !module.is_null() && !find(module, name).is_null();
        let usual = [null(), c"wgpu_native.dll".as_ptr(), c"webgpu_dawn.dll".as_ptr()];
        // SAFETY: each name ends with a NUL, and null names the executable.
        let usual = usual.map(|name| unsafe { GetModuleHandleA(name) }).into_iter().find(has_it);
        usual.map_or_else(|| modules().into_iter().filter(has_it).collect(), |module| vec![module])
    }

    /// Every loaded module, then nulls if some were unloaded meanwhile.
    fn modules() -> Vec<*mut c_void> {
        let mut modules = Vec::new();
        loop {
            let (bytes, mut needed) = (size_of_val(modules.as_slice()) as u32, 0);
            // SAFETY: the vector has that many bytes.
            let is_listed = unsafe {
                K32EnumProcessModules(GetCurrentProcess(), modules.as_mut_ptr(), bytes, &mut needed)
            } != 0;
            if !is_listed || needed <= bytes {
                return modules;
            }
            modules.resize(needed as usize / size_of::<*mut c_void>(), null_mut());
        }
    }
}
