//! A device of the real wgpu-native.

use std::collections::BTreeMap;
use std::ffi::{CStr, c_char};
use std::ops::Deref;
use std::path::PathBuf;
use std::{ptr, thread};

use crate::abi::c::{bc_chained_struct, bc_string_view};
use libloading::Library;
use parking_lot::Mutex;

use super::webgpu::*;
use super::{Engine, Kind, fetched, wgpu};

/// A build of wgpu-native. It stays loaded, since its threads may outlive a test.
pub struct NativeLibrary(Library);

impl NativeLibrary {
    /// The current release, or the one that `BINDCACHE_TEST_NATIVE` names.
    pub fn current() -> &'static Self {
        Self::release(&std::env::var("BINDCACHE_TEST_NATIVE").unwrap_or("29".into()))
    }

    /// "0.19", "22", "24", "25", "27", or "29" for the current one.
    pub fn release(release: &str) -> &'static Self {
        static LOADED: Mutex<BTreeMap<String, &NativeLibrary>> = Mutex::new(BTreeMap::new());
        let load = || &*Box::leak(Box::new(Self::load(release)));
        LOADED.lock().entry(release.into()).or_insert_with(load)
    }

    /// The folder with a release's library and headers.
    pub fn folder(release: &str) -> PathBuf {
        fetched(format!("wgpu-native-{release}").trim_end_matches("-29"))
    }

    fn load(release: &str) -> Self {
        let path = Self::folder(release).join(libloading::library_filename("wgpu_native"));
        Self(unsafe { Library::new(&path) }.expect("wgpu-native loads"))
    }

    /// This library's functions, with `device`.
    pub fn engine(&'static self, device: Ptr) -> Engine {
        unsafe extern "C" fn load(name: *const c_char, library: Ptr) -> Ptr {
            let library = unsafe { &(*library.cast::<NativeLibrary>()).0 };
            let symbol = unsafe { library.get::<Ptr>(CStr::from_ptr(name).to_bytes_with_nul()) };
            symbol.map_or(ptr::null_mut(), |symbol| *symbol)
        }
        Engine { device, loader: load, userdata: ptr::from_ref(self).cast_mut().cast() }
    }
}

type Errors = Mutex<Vec<String>>;

/// A device of its own. Dropping it fails the test if it reported an error that no one took.
pub struct Native {
    engine: Engine,
    errors: Box<Errors>,
}

impl Native {
    /// A device with the adapter's best limits, and with binding arrays if it has them.
    pub fn new() -> Self {
        Self::with(|_, _, _| {})
    }

    /// As [`new`](Self::new), after `change` has edited the features and limits to ask for.
    /// Features that the adapter lacks are left out.
    pub fn with(change: impl FnOnce(&mut Vec<u32>, &mut Limits, &mut NativeLimits)) -> Self {
        Self::of(NativeLibrary::current(), change)
    }

    /// The same on a library of 2025 or later.
    pub fn of(
        library: &'static NativeLibrary,
        change: impl FnOnce(&mut Vec<u32>, &mut Limits, &mut NativeLimits),
    ) -> Self {
        let library = library.engine(ptr::null_mut());
        let errors = Box::<Errors>::default();
        let none = ptr::null::<()>();
        let device = unsafe {
            let instance = instance_without_opengl(&library);
            let adapter = request(
                "adapter",
                |info| wgpu!(library, wgpuInstanceRequestAdapter(instance, none, info) -> u64),
            );

            let mut features = BINDING_ARRAY_FEATURES.to_vec();
            let chain = bc_chained_struct { next: ptr::null(), stype: STYPE_NATIVE_LIMITS };
            let mut native = NativeLimits { chain, ..Default::default() };
            let mut limits =
                Limits { next_in_chain: (&raw mut native).cast(), ..Limits::default() };
            wgpu!(library, wgpuAdapterGetLimits(adapter, &raw mut limits) -> u32);
            limits.max_immediate_size = 0;
            change(&mut features, &mut limits, &mut native);
            features.retain(|&it| wgpu!(library, wgpuAdapterHasFeature(adapter, it) -> u32) != 0);
            limits.next_in_chain = (&raw mut native).cast();

            let descriptor = DeviceDescriptor {
                required_feature_count: features.len(),
                required_features: features.as_ptr(),
                required_limits: &limits,
                device_lost: CallbackInfo {
                    mode: ALLOW_SPONTANEOUS,
                    callback: ignore_loss as _,
                    ..Default::default()
                },
                uncaptured_error: UncapturedErrorCallbackInfo {
                    callback: collect_error as _,
                    userdata: [ptr::from_ref(&*errors).cast_mut().cast(), ptr::null_mut()],
                    ..Default::default()
                },
                ..Default::default()
            };
            let device = request(
                "device",
                |info| wgpu!(library, wgpuAdapterRequestDevice(adapter, &descriptor, info) -> u64),
            );
            wgpu!(library, wgpuAdapterRelease(adapter));
            wgpu!(library, wgpuInstanceRelease(instance));
            device
        };
        Self { engine: Engine { device, ..library }, errors }
    }

    /// Takes the errors that no error scope caught.
    pub fn take_errors(&self) -> Vec<String> {
        std::mem::take(&mut self.errors.lock())
    }
}

/// Two releases in one process would end each other's EGL display.
fn instance_without_opengl(library: &Engine) -> Ptr {
    /// `WGPUInstanceExtras` begins with its backends, and may be all zeros after them.
    #[repr(C)]
    struct Extras(bc_chained_struct, u64, [u64; 32]);
    const VULKAN_METAL_AND_D3D12: u64 = 0b1101;
    unsafe {
        let stype =
            if wgpu!(library, wgpuGetVersion() -> u32) >> 24 < 29 { 0x30006 } else { 0x30004 };
        let extras =
            Extras(bc_chained_struct { next: ptr::null(), stype }, VULKAN_METAL_AND_D3D12, [0; 32]);
        let descriptor = [&raw const extras, ptr::null(), ptr::null(), ptr::null()];
        wgpu!(library, wgpuCreateInstance(&descriptor) -> Ptr)
    }
}

/// Makes a request for an adapter or a device, which wgpu-native answers before it returns.
fn request(what: &str, call: impl FnOnce(CallbackInfo) -> u64) -> Ptr {
    type Answer = Result<Ptr, String>;
    extern "C" fn store(status: u32, object: Ptr, why: bc_string_view, to: &mut Answer, _: Ptr) {
        *to = if status == SUCCESS { Ok(object) } else { Err(unsafe { read_text(why) }) };
    }
    let mut answer: Answer = Err("no answer".into());
    call(CallbackInfo {
        mode: ALLOW_SPONTANEOUS,
        callback: store as _,
        userdata: [(&raw mut answer).cast(), ptr::null_mut()],
        ..Default::default()
    });
    answer.unwrap_or_else(|why| panic!("no {what}; run under `scripts/with-device`: {why}"))
}

extern "C" fn collect_error(_: Ptr, _type: u32, message: bc_string_view, errors: &Errors, _: Ptr) {
    errors.lock().push(unsafe { read_text(message) });
}

extern "C" fn ignore_loss(_: Ptr, _reason: u32, _: bc_string_view, _: Ptr, _: Ptr) {}

impl Deref for Native {
    type Target = Engine;

    fn deref(&self) -> &Engine {
        &self.engine
    }
}

impl Drop for Native {
    fn drop(&mut self) {
        self.release(Kind::Device, self.device);
        let errors = self.take_errors();
        assert!(errors.is_empty() || thread::panicking(), "wgpu-native reported {errors:#?}");
    }
}
