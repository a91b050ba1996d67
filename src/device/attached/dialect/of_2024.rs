//! What handles need of the `webgpu.h` of wgpu-native 0.19 and 22, where it is not the stable one.

use std::ffi::{CString, c_char, c_void};

use crate::webgpu::*;

/// Error filters and error types count from 0, not from 1.
pub const ENUM_SHIFT: u32 = 1;
pub const ERROR_DEVICE_LOST: u32 = 5;
pub const STYPE_SUPPORTED_LIMITS_EXTRAS: bc_stype = 0x30005;

pub type ErrorCallback = unsafe extern "C" fn(u32, *const c_char, *mut c_void);
pub type PopErrorScope = unsafe extern "C" fn(Raw, ErrorCallback, *mut c_void);
pub type BufferGetUsage = unsafe extern "C" fn(Raw) -> u32;

#[repr(C)]
pub struct BindGroupDescriptor {
    pub next_in_chain: *const bc_chained_struct,
    pub label: *const c_char,
    pub layout: WGPUBindGroupLayout,
    pub entry_count: usize,
    pub entries: *const bc_bind_group_entry,
}

/// Shows `then` the descriptor as this header lays it out.
pub fn lower_bind_group<T>(
    descriptor: &bc_bind_group_descriptor,
    label: &str,
    then: impl FnOnce(*const BindGroupDescriptor) -> T,
) -> T {
    let bc_bind_group_descriptor { next_in_chain, layout, entry_count, entries, .. } = *descriptor;
    let label = CString::new(label).unwrap_or_default();
    then(&BindGroupDescriptor {
        next_in_chain,
        label: label.as_ptr(),
        layout,
        entry_count,
        entries,
    })
}
