//! A cache on a device, with the core of the C ABI in safe and short form.
//!
//! A method fails the test if its call fails; one named `try_*` returns what the call did.

use std::ffi::{CStr, CString, c_char};
use std::ptr;

use crate::abi::c::*;
use parking_lot::Mutex;

use super::{Engine, Kind, Native, Ptr, StandIn, ok};

enum Device {
    Builtin,
    Native(Native),
    StandIn(StandIn),
}

type Log = Mutex<Vec<(bc_log_level, String)>>;

/// Dropping it destroys the cache, and then the device makes its own checks.
pub struct Rig {
    pub cache: *mut bc_cache,
    device: Device,
    log: Box<Log>,
}

// Any thread may call a cache.
unsafe impl Send for Rig {}
unsafe impl Sync for Rig {}

/// Each constructor fills in the config's `size`, and its `log` unless it has one.
impl Rig {
    pub fn builtin(config: bc_config) -> Self {
        Self::new(Device::Builtin, config)
    }

    pub fn noop(config: bc_config) -> Self {
        Self::builtin(bc_config { backend: BC_BACKEND_TYPE_NULL, ..config })
    }

    pub fn native(config: bc_config) -> Self {
        Self::on_native(Native::new(), config)
    }

    pub fn on_native(device: Native, config: bc_config) -> Self {
        Self::new(Device::Native(device), config)
    }

    pub fn stand_in(config: bc_config) -> Self {
        Self::on_stand_in(StandIn::new(), config)
    }

    pub fn on_stand_in(device: StandIn, config: bc_config) -> Self {
        Self::new(Device::StandIn(device), config)
    }

    fn new(device: Device, mut config: bc_config) -> Self {
        unsafe extern "C" fn collect(level: bc_log_level, message: *const c_char, log: Ptr) {
            let message = unsafe { CStr::from_ptr(message) }.to_string_lossy().into();
            unsafe { &*log.cast::<Log>() }.lock().push((level, message));
        }
        let mut rig = Self { cache: ptr::null_mut(), device, log: Box::default() };
        config.size = size_of::<bc_config>() as u32;
        if config.log.is_none() {
            config.log = Some(collect);
            config.log_userdata = ptr::from_ref(&*rig.log).cast_mut().cast();
        }
        rig.cache = ok(match rig.device {
            Device::Builtin => unsafe { bc_create(&config) },
            _ => rig.engine().try_attach(&config),
        });
        rig
    }

    pub fn is_attached(&self) -> bool {
        !matches!(self.device, Device::Builtin)
    }

    #[track_caller]
    pub fn engine(&self) -> &Engine {
        match &self.device {
            Device::Builtin => panic!("the built-in device has no engine"),
            Device::Native(device) => device,
            Device::StandIn(device) => device,
        }
    }

    #[track_caller]
    pub fn as_native(&self) -> &Native {
        let Device::Native(device) = &self.device else { panic!("not on wgpu-native") };
        device
    }

    #[track_caller]
    pub fn as_stand_in(&self) -> &StandIn {
        let Device::StandIn(device) = &self.device else { panic!("not on the stand-in") };
        device
    }

    /// Takes the messages that the cache has logged.
    pub fn take_log(&self) -> Vec<(bc_log_level, String)> {
        std::mem::take(&mut self.log.lock())
    }

    /// Destroys the cache now, to look at the device or the log afterwards.
    pub fn destroy(&mut self) {
        unsafe { bc_destroy(std::mem::take(&mut self.cache)) };
    }
}

impl Drop for Rig {
    fn drop(&mut self) {
        self.destroy();
    }
}

/// Resources that the engine makes, registers and lets go, so that only the cache holds them.
impl Rig {
    #[track_caller]
    pub fn engine_buffer(&self, size: u64, usage: bc_buffer_usage) -> bc_resource {
        self.hand_over(Kind::Buffer, self.engine().buffer(size, usage), bc_register_buffer)
    }

    #[track_caller]
    pub fn engine_texture_view(&self) -> bc_resource {
        self.hand_over(Kind::TextureView, self.engine().texture_view(), bc_register_texture_view)
    }

    #[track_caller]
    pub fn engine_sampler(&self) -> bc_resource {
        self.hand_over(Kind::Sampler, self.engine().sampler(), bc_register_sampler)
    }

    #[track_caller]
    fn hand_over(
        &self,
        kind: Kind,
        object: Ptr,
        register: unsafe extern "C" fn(*mut bc_cache, Ptr) -> bc_resource,
    ) -> bc_resource {
        let resource = ok(unsafe { register(self.cache, object) });
        self.engine().release(kind, object);
        resource
    }
}

impl Rig {
    /// A layout of [`entry`] values.
    #[track_caller]
    pub fn layout(&self, entries: &[bc_bind_group_layout_entry]) -> bc_layout {
        let descriptor = bc_bind_group_layout_descriptor {
            entry_count: entries.len(),
            entries: entries.as_ptr(),
            ..Default::default()
        };
        ok(unsafe { bc_create_layout(self.cache, &descriptor) })
    }

    #[track_caller]
    pub fn range(&self, buffer: bc_resource, offset: u64, size: u64) -> bc_resource {
        ok(unsafe { bc_buffer_range(self.cache, buffer, offset, size) })
    }

    /// The WebGPU object behind a resource.
    #[track_caller]
    pub fn object(&self, resource: bc_resource) -> Ptr {
        ok(unsafe { bc_resource_object(self.cache, resource) })
    }

    #[track_caller]
    pub fn label(&self, handle: u64, label: &str) {
        ok(unsafe { bc_set_label(self.cache, handle, CString::new(label).unwrap().as_ptr()) });
    }

    pub fn try_get(&self, layout: bc_layout, resources: &[bc_resource]) -> WGPUBindGroup {
        unsafe { bc_get_bind_group(self.cache, layout, resources.as_ptr(), resources.len()) }
    }

    #[track_caller]
    pub fn get(&self, layout: bc_layout, resources: &[bc_resource]) -> WGPUBindGroup {
        ok(self.try_get(layout, resources))
    }

    pub fn try_release(&self, handle: u64) -> bc_status {
        unsafe { bc_release(self.cache, handle) }
    }

    #[track_caller]
    pub fn release(&self, handle: u64) {
        ok(self.try_release(handle));
    }

    /// Returns the counters of the frame that it ends.
    #[track_caller]
    pub fn end_frame(&self) -> bc_cache_stats {
        ok(unsafe { bc_end_frame(self.cache) });
        self.stats()
    }

    #[track_caller]
    pub fn stats(&self) -> bc_cache_stats {
        let size = size_of::<bc_cache_stats>() as u32;
        let mut stats = bc_cache_stats { size, ..Default::default() };
        ok(unsafe { bc_stats(self.cache, &mut stats) });
        stats
    }
}

impl Engine {
    pub fn try_attach(&self, config: *const bc_config) -> *mut bc_cache {
        unsafe { bc_attach(self.device, Some(self.loader), self.userdata, config) }
    }
}

/// Entries of a layout, by binding number, that the fragment and compute stages see.
pub mod entry {
    use crate::abi::c::*;

    fn at(binding: u32) -> bc_bind_group_layout_entry {
        let visibility = BC_SHADER_STAGE_FRAGMENT | BC_SHADER_STAGE_COMPUTE;
        bc_bind_group_layout_entry { binding, visibility, ..Default::default() }
    }

    pub fn uniform(binding: u32) -> bc_bind_group_layout_entry {
        let mut entry = at(binding);
        entry.buffer.r#type = BC_BUFFER_BINDING_TYPE_UNIFORM;
        entry
    }

    pub fn texture(binding: u32) -> bc_bind_group_layout_entry {
        let mut entry = at(binding);
        entry.texture.sample_type = BC_TEXTURE_SAMPLE_TYPE_FLOAT;
        entry.texture.view_dimension = BC_TEXTURE_VIEW_DIMENSION_2D;
        entry
    }

    pub fn sampler(binding: u32) -> bc_bind_group_layout_entry {
        let mut entry = at(binding);
        entry.sampler.r#type = BC_SAMPLER_BINDING_TYPE_FILTERING;
        entry
    }
}

type Maker = (&'static str, fn(bc_config) -> Rig);
const BUILTIN: Maker = ("the built-in device", Rig::builtin);
const NATIVE: Maker = ("wgpu-native", Rig::native);
const STAND_IN: Maker = ("the stand-in", Rig::stand_in);

fn on_each(makers: &[Maker], config: bc_config, mut test: impl FnMut(&Rig)) {
    for (name, make) in makers {
        // Shown only if the test fails, where the last of these names the device.
        println!("on {name}");
        test(&make(config));
    }
}

/// Runs a test on the devices that draw: the built-in one and wgpu-native.
pub fn on_real_devices(test: impl FnMut(&Rig)) {
    on_real_devices_with(bc_config::default(), test);
}

pub fn on_real_devices_with(config: bc_config, test: impl FnMut(&Rig)) {
    on_each(&[BUILTIN, NATIVE], config, test);
}

/// Runs a test on the stand-in and on both real devices.
pub fn on_every_device(test: impl FnMut(&Rig)) {
    on_every_device_with(bc_config::default(), test);
}

pub fn on_every_device_with(config: bc_config, test: impl FnMut(&Rig)) {
    on_each(&[STAND_IN, BUILTIN, NATIVE], config, test);
}
