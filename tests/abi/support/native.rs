//! A device of the real wgpu-native.

use std::ffi::{CStr, c_char};
use std::ops::Deref;
use std::{ptr, thread};

use crate::abi::c::{bc_chained_struct, bc_string_view};
use libloading::Library;
use once_cell::sync::Lazy;
use parking_lot::Mutex;

use super::webgpu::*;
use super::{Engine, Kind, fetched, wgpu};

/// A build of wgpu-native. It stays loaded, since its threads may outlive a test.
pub struct NativeLibrary(Library);

impl NativeLibrary {
    pub fn current() -> &'static Self {
        static LIBRARY: Lazy<NativeLibrary> = Lazy::new(|| NativeLibrary::load("wgpu-native"));
        &LIBRARY
    }

    /// A release with an older, incompatible `webgpu.h`.
    pub fn old() -> &'static Self {
        static LIBRARY: Lazy<NativeLibrary> = Lazy::new(|| NativeLibrary::load("old-wgpu-native"));
        &LIBRARY
    }

    fn load(folder: &str) -> Self {
        let path = fetched(folder).join(libloading::library_filename("wgpu_native"));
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
    pub fn with(change: impl FnOnce(&mut Vec<u32>, &mut Limits, &mut NativeLimits)) -> Self {
        let library = NativeLibrary::current().engine(ptr::null_mut());
        let errors = Box::<Errors>::default();
        let none = ptr::null::<()>();
        let device = unsafe {
            let instance = wgpu!(library, wgpuCreateInstance(none) -> Ptr);
            let adapter = request(
                "adapter",
                |info| wgpu!(library, wgpuInstanceRequestAdapter(instance, none, info) -> u64),
            );

            let mut features = BINDING_ARRAY_FEATURES.to_vec();
            features.retain(|&it| wgpu!(library, wgpuAdapterHasFeature(adapter, it) -> u32) != 0);
            let chain = bc_chained_struct { next: ptr::null(), stype: STYPE_NATIVE_LIMITS };
            let mut native = NativeLimits { chain, ..Default::default() };
            let mut limits =
                Limits { next_in_chain: (&raw mut native).cast(), ..Limits::default() };
            wgpu!(library, wgpuAdapterGetLimits(adapter, &raw mut limits) -> u32);
            limits.max_immediate_size = 0;
            change(&mut features, &mut limits, &mut native);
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
