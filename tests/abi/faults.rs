//! Whatever the device or the engine's callback does, each call ends in a result or a clear error,
//! and the stand-in gets every reference back.

use std::cell::Cell;
use std::ffi::c_char;
use std::ptr;
use std::sync::atomic::{AtomicPtr, AtomicUsize, Ordering::Relaxed};

use crate::abi::c::*;

use crate::abi::support::stand_in::{ErrorType, Fault};
use crate::abi::support::*;

const SHADER: &str = "
    @group(0) @binding(0) var<uniform> tint: vec4f;
    @fragment fn fs() -> @location(0) vec4f { return tint; }
    @compute @workgroup_size(1) fn cs() { _ = tint; }";

/// Makes the calls of a tour, and deals with the first that fails.
struct Tour<'a> {
    rig: &'a Rig,
    /// The statuses that the fault may give.
    statuses: &'a [bc_status],
    /// Whether the device works again once a call has failed.
    recovers: bool,
    failures: Cell<usize>,
}

fn sized<T: Default>(change: impl FnOnce(&mut T)) -> T {
    let mut value = T::default();
    unsafe { (&raw mut value).cast::<u32>().write(size_of::<T>() as u32) };
    change(&mut value);
    value
}

impl Tour<'_> {
    /// After a recovery the same call must succeed, so the failure changed and cached nothing.
    #[track_caller]
    fn call<T: Outcome>(&self, mut call: impl FnMut() -> T) -> T {
        let outcome = call();
        if outcome.succeeded() {
            return outcome;
        }
        let (status, message) = (bc_last_status(), last_error());
        assert!(status != BC_ERROR_INTERNAL && !message.is_empty(), "{message}");
        // Without a recovery, later calls also fail for want of what this one was to make.
        if self.failures.replace(self.failures.get() + 1) == 0 {
            assert!(self.statuses.contains(&status), "status {status}: {message}");
        }
        if !self.recovers {
            return outcome;
        }
        self.rig.as_stand_in().set(|device| device.fault = None);
        ok(call())
    }

    /// Reaches every call of the device that can fail, from every room. `between` runs half-way.
    unsafe fn run(&self, between: impl FnOnce()) {
        let (cache, bytes) = (self.rig.cache, [7u8; 16]);
        let data = bytes.as_ptr().cast();
        let usage = BC_BUFFER_USAGE_UNIFORM | BC_BUFFER_USAGE_COPY_DST | BC_BUFFER_USAGE_COPY_SRC;
        let picture = bc_texture_descriptor {
            usage: BC_TEXTURE_USAGE_TEXTURE_BINDING
                | BC_TEXTURE_USAGE_COPY_DST
                | BC_TEXTURE_USAGE_COPY_SRC,
            size: bc_extent_3d { width: 2, height: 2, depth_or_array_layers: 1 },
            format: BC_TEXTURE_FORMAT_RGBA8_UNORM,
            ..Default::default()
        };
        let entries = [entry::uniform(0), entry::texture(1), entry::sampler(2)];
        let described = bc_bind_group_layout_descriptor {
            entry_count: 3,
            entries: entries.as_ptr(),
            ..Default::default()
        };
        let (mut out, mut index) = ([0u8; 16], 0);
        unsafe {
            let buffer = self.call(|| {
                bc_create_buffer(
                    cache,
                    &bc_buffer_descriptor { usage, size: 16, ..Default::default() },
                )
            });
            let view = self.call(|| bc_create_texture(cache, &picture));
            let sampler = self.call(|| bc_create_sampler(cache, &Default::default()));
            let layout = self.call(|| bc_create_layout(cache, &described));
            self.call(|| bc_create_texture_view(cache, view, &Default::default()));
            self.call(|| bc_write_buffer(cache, buffer, 0, data, 16));
            self.call(|| bc_write_texture(cache, view, 0, data, 16));
            self.call(|| bc_get_bind_group(cache, layout, [buffer, view, sampler].as_ptr(), 3));
            let prefix = self.call(|| bc_get_prefix(cache, layout, &buffer, 1));
            let binding =
                self.call(|| bc_create_binding(cache, prefix, [view, sampler].as_ptr(), 2));
            self.call(|| bc_binding_group(cache, binding));
            let batch = self.call(|| bc_create_texture_batch_layout(cache, 2));
            self.call(|| bc_get_texture_batch(cache, batch, [view, sampler].as_ptr(), 1));

            let config = sized(|pool: &mut bc_pool_config| {
                (pool.capacity, pool.usage) = (256, BC_BUFFER_USAGE_UNIFORM)
            });
            let pool = self.call(|| bc_create_buffer_pool(cache, &config));
            let first = self.call(|| bc_buffer_pool_allocate(cache, pool, data, 16));
            self.call(|| bc_buffer_pool_allocate(cache, pool, data, 16));
            let table = self.call(|| bc_create_texture_table(cache, ptr::null()));
            self.call(|| bc_texture_table_add(cache, table, view, &mut index));
            between();
            self.call(|| bc_texture_table_group(cache, table, &mut index, &mut ptr::null_mut()));

            let program = self.call(|| {
                bc_create_program(cache, SHADER.as_ptr().cast(), SHADER.len(), ptr::null())
            });
            let pipeline = self
                .call(|| bc_create_program_compute_pipeline(cache, program, &Default::default()));
            let tint =
                self.call(|| bc_get_name(cache, program, c"tint".as_ptr(), BC_REUSE_PER_OBJECT));
            self.call(|| bc_provide_bytes(cache, tint, 1, data, 16));
            let changed = format!("{SHADER}{COVER}");
            self.call(|| bc_program_reload(cache, program, changed.as_ptr().cast(), changed.len()));
            let drawing = bc_render_pipeline_descriptor {
                multisample: bc_multisample_state { count: 1, mask: !0, ..Default::default() },
                ..Default::default()
            };
            self.call(|| bc_create_program_render_pipeline(cache, program, &drawing));
            let pass = self.call(|| bc_begin_compute_pass(cache));
            self.call(|| bc_pass_bind(cache, pass, pipeline, 0, 0, 1));
            self.call(|| bc_pass_dispatch(cache, pass, 1, 1, 1));
            self.call(|| bc_flush(cache));
            self.call(|| bc_pass_submit(cache, pass));

            self.call(|| bc_read_texture(cache, view, out.as_mut_ptr().cast(), 16));
            if self.call(|| bc_read_buffer(cache, first, 0, out.as_mut_ptr().cast(), 16)) == BC_OK {
                assert!(out == bytes || !self.recovers, "the upload was lost");
            }
            self.call(|| bc_end_frame(cache));
        }
    }
}

fn rig() -> Rig {
    Rig::on_stand_in(
        StandIn::with(|device| device.binding_array_elements = Some(1024)),
        bc_config::default(),
    )
}

/// Runs a tour after `spoil`, and returns how many of its calls failed.
fn failures(statuses: &[bc_status], recovers: bool, spoil: impl FnOnce(&StandIn)) -> usize {
    let rig = rig();
    spoil(rig.as_stand_in());
    let tour = Tour { rig: &rig, statuses, recovers, failures: Cell::new(0) };
    unsafe { tour.run(|| {}) };
    tour.failures.get()
}

#[test]
fn each_device_call_that_can_fail_does_so_in_turn() {
    let calls = {
        let rig = rig();
        let before = rig.as_stand_in().fallible_calls();
        unsafe {
            Tour { rig: &rig, statuses: &[], recovers: false, failures: Cell::new(0) }.run(|| {})
        };
        rig.as_stand_in().fallible_calls() - before
    };
    assert!(calls > 25, "the tour makes only {calls} such calls");
    for (error, status) in [
        (ErrorType::Validation, BC_ERROR_REJECTED),
        (ErrorType::OutOfMemory, BC_ERROR_OUT_OF_MEMORY),
    ] {
        for after in 0..calls {
            println!("{error:?} after {after} calls");
            let spoil = |lasting| {
                move |device: &StandIn| {
                    device.set(|device| device.fault = Some(Fault { after, lasting, error }))
                }
            };
            // A shader that the device rejects is a fault of the shader, and a failed mapping has no kind.
            let statuses = [status, BC_ERROR_REJECTED, BC_ERROR_SHADER, BC_ERROR_DEVICE_LOST];
            assert_eq!(failures(&statuses, true, spoil(true)), 1);
            assert!(failures(&statuses, false, spoil(true)) >= 1);
            // A validation error that does not repeat is taken for another thread's.
            assert!(failures(&statuses, true, spoil(false)) <= 1);
        }
    }
}

#[test]
fn a_device_lost_in_mid_frame_gives_errors_and_gets_everything_back() {
    let rig = rig();
    let tour = Tour {
        rig: &rig,
        statuses: &[BC_ERROR_DEVICE_LOST],
        recovers: false,
        failures: Cell::new(0),
    };
    unsafe { tour.run(|| rig.as_stand_in().set(|device| device.lost = true)) };
    assert!(tour.failures.get() > 0);
}

#[test]
fn the_log_callback_may_call_back_into_the_library() {
    static CACHE: AtomicPtr<bc_cache> = AtomicPtr::new(ptr::null_mut());
    static SAMPLERS_MADE: AtomicUsize = AtomicUsize::new(0);
    unsafe extern "C" fn log(level: bc_log_level, _: *const c_char, _: Ptr) {
        if level == BC_LOG_LEVEL_ERROR {
            let cache = CACHE.load(Relaxed);
            unsafe {
                let sampler = bc_create_sampler(cache, &Default::default());
                let works = !bc_dump_json(cache).is_null() && bc_release(cache, sampler) == BC_OK;
                SAMPLERS_MADE.fetch_add(works.into(), Relaxed);
                bc_release(cache, 0);
            }
        }
    }
    let rig = Rig::stand_in(bc_config { log: Some(log), ..Default::default() });
    CACHE.store(rig.cache, Relaxed);
    let crowd = Crowd::new(&rig, 2);
    rig.as_stand_in().set(|device| device.foreign_error = Some("another thread's mistake"));
    crowd.get(0);
    assert_eq!(SAMPLERS_MADE.load(Relaxed), 1);

    // The callback's own failure does not replace that of the call that it came from.
    rig.as_stand_in().set(|device| {
        device.foreign_error = Some("another thread's mistake");
        device.fault = Some(Fault { after: 0, lasting: true, error: ErrorType::Validation });
    });
    assert_refused(crowd.try_get(1), BC_ERROR_REJECTED, Fault::MESSAGE);
}

#[test]
fn the_log_callback_may_use_the_cache_that_is_being_destroyed() {
    static CACHE: AtomicPtr<bc_cache> = AtomicPtr::new(ptr::null_mut());
    static DUMPS: AtomicUsize = AtomicUsize::new(0);
    unsafe extern "C" fn log(_: bc_log_level, _: *const c_char, _: Ptr) {
        let dump = text(unsafe { bc_dump_json(CACHE.load(Relaxed)) });
        DUMPS.fetch_add(dump.contains("left over").into(), Relaxed);
    }
    let mut rig = Rig::stand_in(bc_config { log: Some(log), ..Default::default() });
    CACHE.store(rig.cache, Relaxed);
    rig.label(rig.sampler(), "left over");
    let earlier = unsafe { bc_get_advice(rig.cache) };
    rig.destroy();
    assert_eq!(DUMPS.load(Relaxed), 1);
    assert_eq!(text(earlier), "", "the callback's text does not replace its caller's");
}

#[test]
fn a_panic_under_the_lock_is_an_error_and_the_cache_can_be_destroyed() {
    on_every_device(|rig| {
        let crowd = Crowd::new(rig, 2);
        crowd.get(0);
        assert_refused(
            unsafe { hooks::panic_under_lock(rig.cache) },
            BC_ERROR_INTERNAL,
            "a deliberate bug",
        );
        assert_refused(crowd.try_get(1), BC_ERROR_INTERNAL, "can only be destroyed");
        assert_refused(
            unsafe { bc_end_frame(rig.cache) },
            BC_ERROR_INTERNAL,
            "can only be destroyed",
        );
    });
}
