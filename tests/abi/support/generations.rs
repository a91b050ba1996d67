//! Lets tests that write the stable header run on wgpu-native 24 to 27 too.
//!
//! They borrow the library's own rewriting, which `devices/mirrors.rs` holds to the real headers.

use super::{Native, NativeLibrary, Ptr, Rig};
use crate::device::Translated;
use crate::ffi::{self, bc_cache, bc_config, bc_device_info};
use crate::webgpu::*;

/// The releases of wgpu-native on which everything works.
pub const RELEASES: [&str; 4] = ["24", "25", "27", "29"];

impl Rig {
    /// A cache on a device of this release, with these features where it has them.
    pub fn on_release(release: &str, features: &[u32]) -> Self {
        println!("on wgpu-native {release}");
        let device = Native::of(NativeLibrary::release(release), |all, _, _| all.extend(features));
        Self::on_native(device, bc_config::default())
    }
}

pub fn device_info(cache: *const bc_cache) -> bc_device_info {
    let mut info =
        bc_device_info { size: size_of::<bc_device_info>() as u32, ..Default::default() };
    unsafe { ffi::bc_get_device_info(cache, &mut info) };
    info
}

/// Makes a call with a descriptor as an engine of that generation would have written it, unless
/// such an engine could not have.
pub(crate) unsafe fn in_dialect<D: Translated>(
    is_2025: bool,
    descriptor: *const D,
    call: impl Fn(*const D) -> Ptr,
) -> Option<Ptr> {
    if !is_2025 || descriptor.is_null() {
        return Some(call(descriptor));
    }
    let mut made = None;
    let mut then = |lowered| {
        made = Some(call(lowered));
        Ok(())
    };
    unsafe { (*descriptor).lower(&mut then) }.ok().and(made)
}

macro_rules! requests {
    ($($request:ident = $get:ident($descriptor:ty);)*) => {$(
        pub unsafe extern "C" fn $request(cache: *mut bc_cache, descriptor: *const $descriptor) -> Ptr {
            let is_2025 = device_info(cache).generation == BC_GENERATION_2025;
            unsafe {
                let made = in_dialect(is_2025, descriptor, |it| ffi::$request(cache, it));
                made.unwrap_or_else(|| ffi::$get(cache, descriptor))
            }
        }
    )*};
}

requests! {
    bc_request_bind_group_layout = bc_get_bind_group_layout(bc_bind_group_layout_descriptor);
    bc_request_render_pipeline = bc_get_render_pipeline(bc_render_pipeline_descriptor);
}
