//! The generations of `webgpu.h`, told apart by their symbols, since a version may be 0.
//!
//! The rest of the backend writes the stable header. A dialect says which of its functions a library
//! has and under what name, and rewrites the few structs that differ just before a call.

pub mod of_2024;
pub mod of_2025;

use std::ffi::{CString, c_void};

use crate::base::{Result, ensure, fail};
use crate::device::backend::Loader;
use crate::webgpu::*;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Stable,
    /// wgpu-native 24 to 27.
    Of2025,
    /// wgpu-native 0.19 and 22.
    Of2024,
    /// Dawn between those two and the stable header. Its other structs changed from month to month,
    /// but those of a bind group and an error scope are the stable ones.
    EarlyDawn {
        pop: &'static str,
    },
}

/// The endings of the names of the functions that handles need. Of these only bind group creation,
/// error scopes and limits take a struct.
const BY_HANDLE: [&str; 21] = [
    "AddRef",
    "Release",
    "GetVersion",
    "DeviceTick",
    "DeviceGetLimits",
    "DevicePushErrorScope",
    "DevicePopErrorScope",
    "DeviceCreateBindGroup",
    "BufferGetSize",
    "BufferGetUsage",
    "PipelineGetBindGroupLayout",
    "EncoderSetPipeline",
    "EncoderSetBindGroup",
    "EncoderSetVertexBuffer",
    "EncoderSetIndexBuffer",
    "EncoderSetViewport",
    "EncoderSetScissorRect",
    "EncoderDraw",
    "EncoderDrawIndexed",
    "EncoderDispatchWorkgroups",
    "EncoderExecuteBundles",
];

#[inline(never)]
fn look_up(loader: Loader, name: &str) -> *mut c_void {
    loader(&CString::new(name).expect("a name has no NUL"))
}

impl Dialect {
    /// Calls no function of the library.
    pub fn of(loader: Loader) -> Result<Self> {
        let has = |name| !look_up(loader, name).is_null();
        // A loader that finds nothing at all is not a sign of age.
        if has("wgpuHasInstanceFeature") || !has("wgpuDeviceCreateBindGroup") {
            return Ok(Self::Stable);
        }
        if has("wgpuDeviceReference") {
            // Dawn of that time numbered its enums in another way.
            if !has("wgpuDeviceTick") {
                return Ok(Self::Of2024);
            }
        } else if has("wgpuDevicePopErrorScope2") {
            // Before this function, Dawn's labels were C strings.
            if has("wgpuDeviceGetLostFuture") {
                return Ok(Self::EarlyDawn { pop: "wgpuDevicePopErrorScope2" });
            }
        } else if has("wgpuGetInstanceCapabilities") {
            let is_wgpu_native =
                ["wgpuGetVersion", "wgpuDevicePoll", "wgpuSetLogLevel"].into_iter().any(has);
            let dawn = Self::EarlyDawn { pop: "wgpuDevicePopErrorScope" };
            return Ok(if is_wgpu_native { Self::Of2025 } else { dawn });
        }
        fail!(
            BC_ERROR_INCOMPATIBLE,
            "the WebGPU library has no function wgpuHasInstanceFeature, and its other functions fit \
             no older webgpu.h that bindcache knows; update to wgpu-native 29 or a current Dawn, or \
             let the loader find every function of the library"
        )
    }

    /// The functions of wgpu-native 0.17 are those of 0.19, but its limits are not. 0 is no version.
    pub fn check_version(self, version: u32) -> Result {
        let [major, minor, ..] = version.to_be_bytes();
        ensure!(
            self != Self::Of2024 || version == 0 || (major, minor) >= (0, 19),
            BC_ERROR_INCOMPATIBLE,
            "wgpu-native {major}.{minor} implements an older webgpu.h than any that bindcache knows; \
             update to 0.19 or later, and best to 29"
        );
        Ok(())
    }

    pub fn generation(self) -> bc_generation {
        match self {
            Self::Stable => BC_GENERATION_STABLE,
            Self::Of2025 => BC_GENERATION_2025,
            Self::Of2024 | Self::EarlyDawn { .. } => BC_GENERATION_2024,
        }
    }

    pub fn has_only_handles(self) -> bool {
        self.generation() == BC_GENERATION_2024
    }

    /// The address of the function that the stable header calls `name`, which is null if the
    /// library lacks it, or `None` if this dialect cannot call it.
    #[inline(never)]
    pub fn function(self, loader: Loader, name: &str) -> Option<*mut c_void> {
        if self.has_only_handles() && !BY_HANDLE.iter().any(|ending| name.ends_with(ending)) {
            return None;
        }
        Some(match self {
            Self::Of2024 => look_up(loader, &name.replace("AddRef", "Reference")),
            Self::EarlyDawn { pop } if name == "wgpuDevicePopErrorScope" => look_up(loader, pop),
            _ => look_up(loader, name),
        })
    }
}
