//! Making a cache, ending its frames, and destroying it.

use std::ffi::{CStr, c_char, c_void};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use super::guard::{make_alone, status};
use super::opaque::{Logger, bc_cache, bc_log_callback};
use super::pointers::{growing, read_growing_or_default};
use crate::base::{Log, Result, Settings, bc_status, ensure};
use crate::cache::Cache;
use crate::device::{Device, Raw};
use crate::inspect;
use crate::webgpu::{WGPUDevice, bc_backend_type, bc_power_preference};

/// Returns the WebGPU function of this name, such as "wgpuDeviceCreateBindGroup", or NULL if the
/// library has none.
pub type bc_proc_loader =
    Option<unsafe extern "C" fn(name: *const c_char, userdata: *mut c_void) -> *mut c_void>;

/// How a cache behaves.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_config {
    /// `sizeof(bc_config)`.
    pub size: u32,
    /// The budget of bind groups, 32,768 by default. While there are more, each frame end evicts
    /// the oldest, but none that a frame in flight has used.
    pub max_bind_groups: u32,
    /// A group that no lookup has wanted for this many frames is evicted. The default is 120, but a
    /// group that was requested by descriptor and only briefly used may go after 14.
    pub max_idle_frames: u32,
    /// The hard limit. With this many groups alive, a miss first releases those that no frame in
    /// flight has used, and fails if there are none. By default it is 1.75 times the budget (1.95
    /// times with several frames in flight) and at least 60,000. The most is 4,194,304.
    pub bind_group_limit: u32,
    /// The budget of render pipelines, and that of compute pipelines. 4,096 by default.
    pub max_pipelines: u32,
    /// The budget of shader modules. 4,096 by default.
    pub max_shader_modules: u32,
    /// The budget of bind group layouts, and that of pipeline layouts. 4,096 by default.
    pub max_layouts: u32,
    /// The budget of samplers. 1,024 by default.
    pub max_samplers: u32,
    /// For `bc_create`: the graphics API, or by default any. `BC_BACKEND_TYPE_NULL` is wgpu's noop
    /// device, which validates and draws nothing; it is never chosen unless asked for.
    pub backend: bc_backend_type,
    /// For `bc_create`: which adapter to prefer.
    pub power_preference: bc_power_preference,
    /// How many bytes of writes and uploads may wait for a submit. Past that, the cache submits an
    /// empty pass to have them freed. 256 MiB by default.
    pub max_staging_bytes: u64,
    /// Receives the cache's messages. Without it they are dropped: the library never prints.
    pub log: bc_log_callback,
    /// Passed to `log`.
    pub log_userdata: *mut c_void,
    /// How many frames can be recorded but not yet submitted, from 1 (the default) to 8. With 2,
    /// you can record frame N+1 before you submit frame N. Frames that only the GPU is still
    /// working on do not count.
    pub frames_in_flight: u32,
    /// Must be 0.
    pub reserved: u32,
}

growing!(bc_config, max_staging_bytes);

unsafe fn new_cache(
    config: *const bc_config,
    device: impl FnOnce(&bc_config, Arc<Log>) -> Result<Arc<Device>>,
) -> *mut bc_cache {
    make_alone(|| {
        let config = read_growing_or_default(config)?;
        ensure!(
            config.reserved == 0,
            BC_ERROR_UNSUPPORTED,
            "bc_config sets a field that this version of bindcache does not have; update the library"
        );
        let settings = Settings {
            frames_in_flight: config.frames_in_flight,
            max_bind_groups: config.max_bind_groups,
            max_idle_frames: config.max_idle_frames,
            bind_group_limit: config.bind_group_limit,
            max_pipelines: config.max_pipelines,
            max_shader_modules: config.max_shader_modules,
            max_layouts: config.max_layouts,
            max_samplers: config.max_samplers,
            max_staging_bytes: config.max_staging_bytes,
            ..Settings::default()
        };
        let log = Arc::<Log>::default();
        let settings = settings.with_defaults()?;
        #[cfg(test)]
        let settings = crate::base::hardships::apply_hardships(settings);
        let cache = Cache::new(device(&config, log.clone())?, settings)?;
        let logger = Logger { log, callback: config.log, userdata: config.log_userdata };
        Ok(Box::into_raw(Box::new(bc_cache { cache, logger, is_broken: false.into() })))
    })
}

/// Makes a cache on the engine's wgpu-native or Dawn device, and takes a reference to the device.
///
/// `loader` finds the WebGPU functions, and is called with `userdata` during this call only. If it
/// is NULL, they are taken from the process's own symbols. If you link WebGPU statically, pass
/// `bc_webgpu_loader` from `bindcache_webgpu.h`. `config` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_attach(
    device: WGPUDevice,
    loader: bc_proc_loader,
    userdata: *mut c_void,
    config: *const bc_config,
) -> *mut bc_cache {
    let loader = loader.map(|loader| move |name: &CStr| loader(name.as_ptr(), userdata));
    let loader = loader.as_ref().map(|loader| loader as &dyn Fn(&CStr) -> *mut c_void);
    new_cache(config, |_, log| Device::attach(Raw::required(device, "device")?, loader, log))
}

/// Makes a cache on a device of its own, the built-in one, for a tool that has no WebGPU. Its
/// objects work with this library only, not with wgpu-native or Dawn. `config` may be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_create(config: *const bc_config) -> *mut bc_cache {
    new_cache(config, |config, log| Device::open(config.backend, config.power_preference, log))
}

/// Ends the oldest frame in flight. The objects that were returned for that frame may now be
/// released, so call it after the frame's submit.
///
/// It evicts groups, gives up the references that are no longer needed, and updates the counters.
/// It also flushes the uploads that are still queued; if one fails, the frame ends all the same.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_end_frame(cache: *mut bc_cache) -> bc_status {
    status(cache, |cache| cache.end_frame())
}

/// Drops every bind group that no frame in flight has used, and at once releases the views and
/// buffers that only those groups held. Call it after `bc_end_frame`, before you resize a surface or
/// load another level. Handles, pipelines and the other cached objects stay.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_trim(cache: *mut bc_cache) -> bc_status {
    status(cache, |cache| {
        cache.trim();
        Ok(())
    })
}

/// Flushes the queued uploads, releases every reference and frees the cache. `cache` may be NULL.
/// If some handles were never released, the log callback gets a list at `BC_LOG_LEVEL_INFO`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_destroy(cache: *mut bc_cache) {
    let Some(whole) = cache.as_ref() else { return };
    if !whole.is_broken.load(Relaxed) {
        // First, because the callback may use the cache.
        if whole.logger.callback.is_some() {
            status(cache, |cache| {
                inspect::log_unreleased(cache);
                Ok(())
            });
        }
        status(cache, |cache| {
            cache.deliver_last_writes();
            Ok(())
        });
    }
    make_alone(|| {
        drop(Box::from_raw(cache));
        Ok(())
    });
}
