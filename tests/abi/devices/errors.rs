//! Whose error it is, and when it is told.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::Duration;
use std::{ptr, thread};

use crate::abi::c::*;

use crate::abi::descriptors::*;
use crate::abi::support::stand_in::{ErrorType, Fault};
use crate::abi::support::*;

#[test]
fn out_of_memory_is_told_apart_and_not_cached() {
    let rig = &Rig::stand_in(bc_config::default());
    let requests: [&dyn Fn() -> Ptr; 2] =
        [&|| numbered_sampler(rig, 0), &|| request_module(rig, SHADER)];
    for request in requests {
        rig.as_stand_in().set(|it| it.fault = Fault::once(0, ErrorType::OutOfMemory));
        assert_refused(request(), BC_ERROR_OUT_OF_MEMORY, Fault::MESSAGE);
        // The stand-in tells the label only of a valid object.
        rig.as_stand_in().label(ok(request()));
    }
}

#[test]
fn another_threads_error_is_logged_and_counted_and_fails_nothing() {
    let rig = &Rig::stand_in(bc_config::default());
    let messages =
        ["In wgpuDeviceCreateBuffer\n  theirs", "In wgpuDeviceCreateSampler\n  theirs", "theirs"];
    for (number, message) in (1..).zip(messages) {
        rig.as_stand_in().set(|it| it.foreign_error = Some(message));
        ok(numbered_sampler(rig, number));
        let log = rig.take_log();
        assert!(
            matches!(&log[..], [(BC_LOG_LEVEL_ERROR, text)] if text.contains(message)),
            "{log:?}"
        );
        assert_eq!(rig.stats().foreign_errors, u64::from(number));
    }
    assert_eq!(rig.as_stand_in().live(Kind::Sampler), 3);
}

#[test]
fn our_error_is_found_behind_another_threads() {
    let rig = &Rig::stand_in(bc_config::default());
    rig.as_stand_in().set(|it| {
        it.foreign_error = Some("In wgpuDeviceCreateBuffer\n  theirs");
        it.fault = Fault::lasting(0, ErrorType::Validation);
    });
    assert_refused(numbered_sampler(rig, 0), BC_ERROR_REJECTED, Fault::MESSAGE);
    assert_eq!(rig.stats().foreign_errors, 1);
}

#[test]
fn on_wgpu_native_an_engine_threads_errors_are_neither_ours_nor_lost() {
    const WANTED: u64 = 20;
    let rig = &Rig::native(bc_config::default());
    let (layout, module) = (rig.layout(&[entry::uniform(0)]), ok(request_module(rig, SHADER)));
    let buffer = rig.engine_buffer(1 << 16, BC_BUFFER_USAGE_UNIFORM);
    let base = Render::new(module, ptr::null_mut());
    let (mut raised, mut reached_engine, is_done) = (0, 0, AtomicBool::new(false));
    let seen = |reached_engine| reached_engine + rig.stats().foreign_errors;
    thread::scope(|scope| {
        let caller = scope.spawn(|| {
            for round in (1..16_000).take_while(|_| !is_done.load(Relaxed)) {
                rig.get(layout, &[rig.range(buffer, 0, 4 * round as u64)]);
                ok(base.changed(|it| it.depth().depth_bias = round).request(rig));
            }
        });
        while rig.stats().foreign_errors < WANTED && !caller.is_finished() {
            rig.engine().release(Kind::Buffer, rig.engine().buffer(4, BC_BUFFER_USAGE_NONE));
            raised += 1;
            reached_engine += rig.as_native().take_errors().len() as u64;
            // One at a time, since a scope of wgpu-native keeps only its first error.
            thread::sleep(Duration::from_millis(1));
            while seen(reached_engine) < raised && !caller.is_finished() {
                thread::sleep(Duration::from_millis(1));
            }
        }
        is_done.store(true, Relaxed);
    });
    assert_eq!((rig.stats().foreign_errors, seen(reached_engine)), (WANTED, raised));
    let log = rig.take_log();
    assert_eq!(
        log.iter().filter(|(_, text)| text.contains("wgpuDeviceCreateBuffer")).count() as u64,
        WANTED
    );
}

#[test]
fn a_callback_that_comes_a_little_late_is_waited_for() {
    let rig = &Rig::on_stand_in(StandIn::with(|it| it.late_callbacks = true), bc_config::default());
    thread::scope(|scope| {
        let caller = scope.spawn(|| {
            ok(numbered_sampler(rig, 0));
            rig.as_stand_in().set(|it| it.fault = Fault::lasting(0, ErrorType::Validation));
            assert_refused(numbered_sampler(rig, 1), BC_ERROR_REJECTED, Fault::MESSAGE);
        });
        while !caller.is_finished() {
            thread::sleep(Duration::from_millis(2));
            rig.as_stand_in().deliver_late_callbacks();
        }
    });
}

#[test]
fn a_callback_that_does_not_come_is_an_error_and_may_still_come_after_the_cache_is_gone() {
    let mut rig = Rig::stand_in(bc_config::default());
    let late_and_failing = |it: &mut stand_in::Behaviour| {
        (it.late_callbacks, it.fault) = (true, Fault::once(0, ErrorType::Validation));
    };
    rig.as_stand_in().set(late_and_failing);
    assert_refused(numbered_sampler(&rig, 0), BC_ERROR_INCOMPATIBLE, "did not call back");
    assert_eq!(rig.as_stand_in().live(Kind::Sampler), 0);

    rig.as_stand_in().set(|it| it.late_callbacks = false);
    assert!(rig.as_stand_in().deliver_late_callbacks() > 0);
    ok(numbered_sampler(&rig, 0));
    assert_eq!(rig.stats().foreign_errors, 0, "the late error was taken for the next call's");

    rig.as_stand_in().set(late_and_failing);
    assert!(numbered_sampler(&rig, 1).is_null());
    rig.destroy();
    assert!(rig.as_stand_in().deliver_late_callbacks() > 0);
}

#[test]
fn a_rejected_or_discarded_pass_leaves_the_device_usable() {
    on_real_devices(|rig| unsafe {
        for submits in [true, false] {
            let pass = ok(bc_begin_compute_pass(rig.cache));
            let pipeline = ok(request_compute(rig, ok(request_module(rig, SHADER)), |_| {}));
            ok(bc_pass_set_pipeline(rig.cache, pass, pipeline));
            // The shader's group is not set.
            ok(bc_pass_dispatch(rig.cache, pass, 1, 1, 1));
            match submits {
                true => {
                    assert_refused(bc_pass_submit(rig.cache, pass), BC_ERROR_REJECTED, "dispatch")
                }
                false => rig.release(pass),
            }
            let (buffer, mut read) =
                (filled_buffer(rig, BC_BUFFER_USAGE_COPY_SRC, &[7.0]), 0.0_f32);
            ok(bc_read_buffer(rig.cache, buffer, 0, ptr::from_mut(&mut read).cast(), 4));
            assert_eq!(read, 7.0);
        }
    });
}

#[test]
fn two_caches_on_one_device_do_not_take_each_other_s_results() {
    let rig = &Rig::native(bc_config::default());
    let (layout, buffer) =
        (rig.layout(&[entry::uniform(0)]), rig.buffer(16, BC_BUFFER_USAGE_VERTEX));
    let imported = ok(unsafe { bc_layout_object(rig.cache, layout) });
    let imported = ok(unsafe { bc_import_layout(rig.cache, imported, [0].as_ptr(), 1) });
    std::thread::scope(|scope| {
        let failing = scope.spawn(|| (0..3000).all(|_| rig.try_get(imported, &[buffer]).is_null()));
        let other = ok(rig.engine().try_attach(std::ptr::null()));
        while !failing.is_finished() {
            unsafe {
                ok(bc_release(other, ok(bc_create_sampler(other, &Default::default()))));
                ok(bc_end_frame(other));
            }
        }
        unsafe { bc_destroy(other) };
        assert!(failing.join().unwrap(), "an invalid group was returned");
    });
}
