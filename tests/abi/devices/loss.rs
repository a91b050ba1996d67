//! A device that is lost or destroyed under a full cache.

use std::ptr;

use crate::abi::c::*;

use crate::abi::descriptors::*;
use crate::abi::support::*;

fn fill_then_lose(rig: &Rig, lose: impl FnOnce()) {
    let module = ok(request_module(rig, SHADER));
    let layout = ok(request_layout(rig, &[entry::uniform(0)]));
    let render = Render::new(module, ok(request_pipeline_layout(rig, &[layout])));
    let buffer = filled_buffer(rig, BC_BUFFER_USAGE_UNIFORM | BC_BUFFER_USAGE_COPY_SRC, &[0.0; 8]);
    let handle = rig.layout(&[entry::uniform(0)]);
    ok(render.request(rig));
    ok(numbered_sampler(rig, 0));
    rig.get(handle, &[buffer]);
    let open_pass = ok(unsafe { bc_begin_compute_pass(rig.cache) });

    lose();
    fn lost(outcome: impl Outcome) {
        assert_refused(outcome, BC_ERROR_DEVICE_LOST, "new device");
    }
    // First, while the cache does not know yet: wgpu-native would abort if this were submitted.
    lost(unsafe { bc_pass_submit(rig.cache, open_pass) });
    lost(render.changed(|it| it.depth = None).request(rig));
    lost(request_module(rig, ""));
    lost(numbered_sampler(rig, 1));
    lost(rig.try_get(handle, &[rig.range(buffer, 0, 16)]));
    lost(request_group(rig, layout, &[bind_buffer(0, rig.object(buffer))]));
    let mut word = 0_u32;
    lost(unsafe { bc_write_buffer(rig.cache, buffer, 0, ptr::from_ref(&word).cast(), 4) });
    lost(unsafe { bc_read_buffer(rig.cache, buffer, 0, ptr::from_mut(&mut word).cast(), 4) });
    lost(unsafe { bc_begin_compute_pass(rig.cache) });

    assert_eq!(rig.end_frame().total_created, 1);
    assert_eq!(counters(rig, BC_OBJECT_KIND_RENDER_PIPELINE).total_created, 1);
}

fn destroy_attached(rig: &Rig) {
    unsafe { wgpu!(rig.engine(), wgpuDeviceDestroy(rig.engine().device)) }
}

#[test]
fn a_destroyed_wgpu_native_device_gives_clear_errors_and_a_new_one_works() {
    for _ in 0..2 {
        let rig = &Rig::native(bc_config::default());
        fill_then_lose(rig, || destroy_attached(rig));
    }
}

#[test]
fn a_destroyed_built_in_device_gives_clear_errors_and_a_new_one_works() {
    for _ in 0..2 {
        let rig = &Rig::builtin(bc_config::default());
        fill_then_lose(rig, || unsafe { hooks::destroy_device(rig.cache) });
    }
}

#[test]
fn a_device_that_is_lost_in_silence_is_found_out_and_gets_every_reference_back() {
    let like_dawn = StandIn::with(|it| it.like_dawn = true);
    let rig = &Rig::on_stand_in(like_dawn, bc_config::default());
    fill_then_lose(rig, || destroy_attached(rig));
}

#[test]
fn a_device_that_reports_its_loss_gets_every_reference_back() {
    let rig = &Rig::stand_in(bc_config::default());
    fill_then_lose(rig, || destroy_attached(rig));
}
