//! What a compilation on one thread means for the others.

use std::sync::Barrier;
use std::thread;

use super::*;
use crate::abi::support::stand_in::{ErrorType, Fault};

#[test]
fn a_compilation_blocks_no_hit_no_bind_group_miss_and_no_frame_end() {
    let rig = &Rig::stand_in(bc_config::default());
    let ready = Render::new(ok(request_module(rig, SHADER)), ptr::null_mut());
    let (pipeline, slow) = (ok(ready.request(rig)), ready.changed(|it| it.depth = None));
    thread::scope(|scope| {
        let block = rig.as_stand_in().block_next(Kind::RenderPipeline);
        let compiler = scope.spawn(|| ok(slow.request(rig)).addr());
        block.wait_until_reached();

        assert_eq!(ready.request(rig), pipeline);
        ok(request_module(rig, SHADER));
        ok(numbered_sampler(rig, 1));
        let layout = ok(request_layout(rig, &[entry::uniform(0)]));
        ok(request_group(rig, layout, &[bind_buffer(0, uniform_buffer(rig))]));
        rig.get(rig.layout(&[entry::sampler(0)]), &[rig.engine_sampler()]);
        assert_eq!(rig.end_frame().frame_created, 2);

        assert!(!compiler.is_finished());
        drop(block);
        assert_eq!(compiler.join().unwrap(), slow.request(rig).addr());
    });
}

#[test]
fn threads_that_ask_for_one_new_pipeline_get_one() {
    on_every_device(|rig| {
        let base = Render::new(ok(request_module(rig, SHADER)), ptr::null_mut());
        for round in 0..20 {
            let (render, start) =
                (base.changed(|it| it.depth().depth_bias = round), Barrier::new(4));
            let request = || {
                start.wait();
                ok(render.request(rig)).addr()
            };
            let got = thread::scope(|scope| {
                [0; 4].map(|_| scope.spawn(request)).map(|it| it.join().unwrap())
            });
            assert_eq!(got, [got[0]; 4]);
        }
        let counted = counters(rig, BC_OBJECT_KIND_RENDER_PIPELINE);
        assert_eq!((counted.total_created, counted.total_hits), (20, 60));
    });
}

#[test]
fn a_thread_that_waited_for_a_failed_compilation_gets_the_error_too() {
    let rig = &Rig::stand_in(bc_config::default());
    let render = Render::new(ok(request_module(rig, SHADER)), ptr::null_mut());
    let refused = || assert_refused(render.request(rig), BC_ERROR_REJECTED, Fault::MESSAGE);
    thread::scope(|scope| {
        let block = rig.as_stand_in().block_next(Kind::RenderPipeline);
        scope.spawn(refused);
        block.wait_until_reached();
        scope.spawn(refused);
        rig.as_stand_in().set(|it| it.fault = Fault::lasting(0, ErrorType::Validation));
    });
    assert_eq!(counters(rig, BC_OBJECT_KIND_RENDER_PIPELINE).live, 0);
}

#[test]
fn a_compilation_is_not_believed_if_its_error_may_have_gone_to_another_scope() {
    let rig = &Rig::stand_in(bc_config::default());
    let device = rig.as_stand_in();
    thread::scope(|scope| {
        let block = device.block_next(Kind::ShaderModule);
        scope.spawn(|| ok(request_module(rig, SHADER)).addr());
        block.wait_until_reached();
        // The sampler's scope is on top, and cannot know that the module will turn out valid.
        device.set(|it| it.foreign_error = Some("In wgpuDeviceCreateShaderModule\n  bad"));
        ok(numbered_sampler(rig, 1));
    });
    assert_eq!(device.calls("wgpuDeviceCreateShaderModule"), 2);
    assert_eq!(device.live(Kind::ShaderModule), 1);
}

#[test]
fn another_threads_error_does_not_make_a_valid_pipeline_compile_twice() {
    let rig = &Rig::stand_in(bc_config::default());
    let (device, module) = (rig.as_stand_in(), ok(request_module(rig, SHADER)));
    let theirs = Some("In wgpuQueueWriteBuffer\n  theirs");
    device.set(|it| it.foreign_error = theirs);
    ok(request_compute(rig, module, |_| {}));
    assert_eq!(device.calls("wgpuDeviceCreateComputePipeline"), 1);

    // An invalid one is not let through, though its own error is hidden the first time.
    device.set(|it| (it.foreign_error, it.fault) = (theirs, Fault::once(0, ErrorType::Validation)));
    device.label(ok(request_compute(rig, module, |it| it.compute.entry_point = string_view("cs"))));
    assert_eq!(device.calls("wgpuDeviceCreateComputePipeline"), 3);
}

#[test]
fn failing_compilations_and_bind_group_misses_keep_their_errors_apart() {
    on_real_devices(|rig| {
        let layout = rig.layout(&[entry::uniform(0)]);
        let buffer = filled_buffer(rig, BC_BUFFER_USAGE_UNIFORM, &[0.0; 4096]);
        thread::scope(|scope| {
            scope.spawn(|| {
                for round in 0..200 {
                    let broken = format!("{SHADER} const a = missing{round};");
                    assert_refused(
                        request_module(rig, &broken),
                        BC_ERROR_REJECTED,
                        &format!("missing{round}"),
                    );
                }
            });
            (1..=3000).for_each(|words| _ = rig.get(layout, &[rig.range(buffer, 0, 4 * words)]));
        });
        assert_eq!(counters(rig, BC_OBJECT_KIND_SHADER_MODULE).live, 0);
        assert_eq!((rig.stats().foreign_errors, rig.stats().total_created), (0, 3000));
    });
}
