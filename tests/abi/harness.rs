//! The test devices notice what they promise to. The other tests are only as good as these.

use std::{ptr, thread};

use crate::abi::c::*;

use crate::abi::support::stand_in::{Bound, Command, ErrorType, Fault};
use crate::abi::support::*;

fn sampler_group(engine: &Engine, layout: Ptr, sampler: Ptr) -> Ptr {
    engine.bind_group(layout, &[bc_bind_group_entry { sampler, ..Default::default() }])
}

#[test]
#[should_panic(expected = "references were not returned: {Sampler: 1}")]
fn the_stand_in_reports_a_leak() {
    StandIn::new().sampler();
}

#[test]
#[should_panic(expected = "wgpuSamplerRelease: expected a Sampler, got one that is released")]
fn the_stand_in_reports_an_over_release() {
    let device = StandIn::new();
    let sampler = device.sampler();
    device.release(Kind::Sampler, sampler);
    device.release(Kind::Sampler, sampler);
}

#[test]
fn the_stand_in_reports_an_object_of_the_wrong_kind() {
    let device = StandIn::new();
    let sampler = device.sampler();
    device.release(Kind::Buffer, sampler);
    assert!(device.take_violations()[0].contains("expected a Buffer, got a Sampler"));
    device.release(Kind::Sampler, sampler);
}

#[test]
fn a_stand_in_group_keeps_its_resources_and_their_addresses() {
    let device = StandIn::with(|it| it.reuse_addresses = true);
    let (layout, sampler) = (device.layout(&[]), device.sampler());
    let group = sampler_group(&device, layout, sampler);
    assert_eq!(device.group(group).entries, [(0, Bound::Sampler(sampler))]);

    device.release(Kind::Sampler, sampler);
    assert_eq!((device.references(sampler), device.is_alive(sampler)), (0, true));
    device.release(Kind::BindGroup, group);
    assert_eq!((device.live(Kind::Sampler), device.created(Kind::Sampler)), (0, 1));

    let reused = [device.sampler(), device.sampler()];
    assert_eq!(reused, [group, sampler]);
    reused.iter().for_each(|&sampler| device.release(Kind::Sampler, sampler));
    device.release(Kind::BindGroupLayout, layout);
}

#[test]
fn a_stand_in_fault_fails_the_calls_that_it_names() {
    for (fault, valid) in [(Fault::once as fn(_, _) -> _, 3), (Fault::lasting, 1)] {
        let device = StandIn::with(|it| it.fault = fault(1, ErrorType::OutOfMemory));
        (0..4).for_each(|_| device.release(Kind::Sampler, device.sampler()));
        assert_eq!((device.fallible_calls(), device.created(Kind::Sampler)), (4, valid));
        assert_eq!(device.take_errors().len(), 4 - valid);
    }
}

#[test]
fn the_stand_in_blocks_a_creation_until_told() {
    let device = StandIn::new();
    thread::scope(|scope| {
        let block = device.block_next(Kind::Sampler);
        scope.spawn(|| device.release(Kind::Sampler, device.sampler()));
        block.wait_until_reached();
        assert_eq!(device.calls("wgpuDeviceCreateSampler"), 1);
        assert_eq!(device.created(Kind::Sampler), 0);
    });
    assert_eq!(device.created(Kind::Sampler), 1);
}

#[test]
fn stand_in_buffers_hold_bytes_and_passes_record() {
    let device = StandIn::new();
    let buffer = device.buffer(8, BC_BUFFER_USAGE_COPY_DST);
    let pass = device.pass(Kind::RenderPassEncoder);
    unsafe {
        let queue = wgpu!(device, wgpuDeviceGetQueue(device.device) -> Ptr);
        wgpu!(device, wgpuQueueWriteBuffer(queue, buffer, 4u64, &[1u8, 2, 3, 4], 4usize));
        wgpu!(device, wgpuQueueRelease(queue));
        wgpu!(device, wgpuRenderPassEncoderDraw(pass, 3u32, 1u32, 0u32, 0u32));
    }
    assert_eq!(device.bytes(buffer), [0, 0, 0, 0, 1, 2, 3, 4]);
    assert_eq!(device.take_commands(), [Command::Draw([3, 1, 0, 0])]);
    device.release(Kind::Buffer, buffer);
    device.release(Kind::RenderPassEncoder, pass);
}

#[test]
#[should_panic(expected = "wgpu-native reported")]
fn an_uncaptured_error_of_wgpu_native_fails_the_test() {
    let device = Native::new();
    device.release(Kind::ShaderModule, device.shader_module("not WGSL"));
}

#[test]
fn wgpu_native_has_binding_arrays() {
    let device = Native::new();
    let feature = webgpu::FEATURE_TEXTURE_BINDING_ARRAY;
    let found = unsafe { wgpu!(device, wgpuDeviceHasFeature(device.device, feature) -> u32) };
    assert_eq!(found, 1, "the tests need Mesa 25 or later: run them with `scripts/with-device`");
    device.release(Kind::TextureView, device.texture_view());
}

#[test]
fn the_old_wgpu_native_is_version_27() {
    let old = NativeLibrary::release("27").engine(ptr::null_mut());
    assert_eq!(unsafe { wgpu!(old, wgpuGetVersion() -> u32) } >> 24, 27);
}

#[test]
fn a_rig_counts_frames_on_every_device() {
    on_every_device(|rig| {
        let layout = rig.layout(&[]);
        assert_eq!(rig.get(layout, &[]), rig.get(layout, &[]));
        let stats = rig.end_frame();
        assert_eq!((stats.frame_lookups, stats.frame_created), (2, 1));
        rig.release(layout);
        assert_refused(rig.try_release(layout), BC_ERROR_RELEASED, "released");
    });
}

#[test]
fn a_cache_notices_the_loss_of_either_kind_of_stand_in() {
    for like_dawn in [false, true] {
        let device = StandIn::with(|it| it.like_dawn = like_dawn);
        let rig = Rig::on_stand_in(device, bc_config::default());
        let layout = rig.layout(&[entry::uniform(0), entry::texture(1), entry::sampler(2)]);
        let buffer = rig.engine_buffer(512, BC_BUFFER_USAGE_UNIFORM);
        let key = [rig.range(buffer, 256, 16), rig.engine_texture_view(), rig.engine_sampler()];
        let group = rig.as_stand_in().group(rig.get(layout, &key));
        assert_eq!(group.objects(), key.map(|resource| rig.object(resource)));

        rig.as_stand_in().set(|it| it.lost = true);
        // The cache asks Dawn whether it is still there at most every few milliseconds.
        thread::sleep(std::time::Duration::from_millis(20));
        assert_refused(
            rig.try_get(layout, &[buffer, key[1], key[2]]),
            BC_ERROR_DEVICE_LOST,
            "lost",
        );
    }
}
