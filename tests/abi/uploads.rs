//! The queue of deferred uploads.

use std::thread;

use crate::abi::c::*;

use crate::abi::support::*;

const WRITE: &str = "wgpuQueueWriteBuffer";

fn with_budget(max_staging_bytes: u64) -> bc_config {
    bc_config { max_staging_bytes, ..Default::default() }
}

fn upload_texels(rig: &Rig, view: bc_resource, row_pitch: u32, texels: &[Rgba]) -> bc_status {
    let (data, size) = (texels.as_ptr().cast(), size_of_val(texels));
    unsafe { bc_upload_texture(rig.cache, view, row_pitch, data, size) }
}

/// What the stand-in holds, which unlike a read-back flushes nothing.
fn on_device(rig: &Rig, buffer: bc_resource) -> Vec<u8> {
    rig.as_stand_in().bytes(rig.object(buffer))
}

#[test]
fn an_upload_waits_for_a_flush_or_the_frames_end() {
    let rig = Rig::stand_in(bc_config::default());
    let buffer = rig.buffer(4, BC_BUFFER_USAGE_VERTEX);
    rig.upload(buffer, 0, &[1; 4]);
    assert_eq!(on_device(&rig, buffer), [0; 4]);
    ok(rig.try_flush());
    assert_eq!(on_device(&rig, buffer), [1; 4]);
    rig.upload(buffer, 0, &[2; 4]);
    rig.end_frame();
    assert_eq!(on_device(&rig, buffer), [2; 4]);
}

#[test]
fn queued_and_direct_writes_arrive_in_the_order_of_their_calls() {
    on_every_device(|rig| {
        let buffer = rig.buffer(16, BC_BUFFER_USAGE_VERTEX);
        rig.upload(buffer, 0, &[1; 16]);
        rig.write(buffer, 4, &[2; 12]);
        rig.upload(buffer, 8, &[3; 8]);
        rig.upload(buffer, 12, &[4; 4]);
        assert_eq!(rig.read(buffer, 0, 16), [[1; 4], [2; 4], [3; 4], [4; 4]].concat());
    });
}

#[test]
fn a_queued_texture_does_not_overtake_a_direct_write() {
    on_real_devices(|rig| {
        let view = rig.blank_texture(1, 0);
        ok(upload_texels(rig, view, 0, &[RED]));
        assert_eq!(rig.pixels(view, 1), [RED]);
        ok(upload_texels(rig, view, 0, &[BLUE]));
        ok(unsafe { bc_write_texture(rig.cache, view, 0, GREEN.as_ptr().cast(), 4) });
        assert_eq!(rig.pixels(view, 1), [GREEN]);
    });
}

#[test]
fn a_pass_sees_what_was_queued_before_it_was_submitted() {
    on_real_devices(|rig| {
        let (material, view) = (Material::new(rig), rig.texture(RED));
        let group = material.group(view);
        ok(upload_texels(rig, view, 0, &[GREEN]));
        assert_eq!(material.shows(&[group]), [GREEN]);
    });
}

#[test]
fn neighbours_are_merged_across_padding_and_across_writes_to_other_buffers() {
    let rig = Rig::stand_in(bc_config::default());
    let pools = [256, 4].map(|alignment| rig.pool(BC_BUFFER_USAGE_VERTEX, alignment, 1 << 16));
    let meshes: Vec<_> = (0..200).map(|i| rig.allocate(pools[i % 2], &[i as u8; 68])).collect();
    ok(rig.try_flush());
    assert_eq!(rig.as_stand_in().calls(WRITE), 2);
    (0..).zip(meshes).for_each(|(i, mesh)| assert_eq!(rig.read(mesh, 0, 68), [i; 68]));
}

#[test]
fn a_small_write_does_not_overtake_a_large_one_to_join_its_neighbour() {
    on_every_device(|rig| {
        let buffer = rig.buffer(1 << 16, BC_BUFFER_USAGE_VERTEX);
        rig.upload(buffer, 0, &[1; 4]);
        rig.upload(buffer, 4, &vec![2; 1 << 15]);
        rig.upload(buffer, 4, &[3; 4]);
        assert_eq!(rig.read(buffer, 0, 12), [[1; 4], [3; 4], [2; 4]].concat());
    });
}

#[test]
fn merging_covers_no_bytes_that_belong_to_someone() {
    on_every_device(|rig| {
        let pool = rig.pool(BC_BUFFER_USAGE_VERTEX, 16, 64);
        let [a, between, b] = [(); 3].map(|()| rig.allocate(pool, &[9; 8]));
        ok(rig.try_flush());
        rig.upload(a, 0, &[1; 4]);
        rig.upload(between, 4, &[2; 4]);
        rig.upload(b, 4, &[3; 4]);
        let found = [a, between, b].map(|it| rig.read(it, 0, 8)).concat();
        assert_eq!(found, [[1; 4], [9; 4], [9; 4], [2; 4], [9; 4], [3; 4]].concat());
    });
}

#[test]
fn staging_memory_stays_within_its_budget() {
    let rig = Rig::stand_in(with_budget(4096));
    let buffer = rig.buffer(100 * 1000, BC_BUFFER_USAGE_VERTEX);
    for i in 0..100 {
        rig.upload(buffer, 1000 * i as u64, &[1; 1000]);
        let arrived = on_device(&rig, buffer).iter().filter(|&&byte| byte == 1).count();
        assert!(1000 * (i + 1) - arrived <= 4096, "only {arrived} bytes of upload {i} arrived");
    }
    // Only a submission lets the device free its own copies.
    assert!(rig.as_stand_in().calls("wgpuQueueSubmit") >= 100 * 1000 / 4096);
}

#[test]
fn one_thread_can_upload_more_than_the_budget_in_pieces_or_at_once() {
    on_every_device_with(with_budget(1024), |rig| {
        let buffer = rig.buffer(8192, BC_BUFFER_USAGE_VERTEX);
        (0..32).for_each(|i| rig.upload(buffer, 256 * i, &[1; 256]));
        rig.upload(buffer, 4096, &[2; 4096]);
        rig.upload(buffer, 8188, &[3; 4]);
        assert_eq!(rig.read(buffer, 0, 8192), [&[1; 4096][..], &[2; 4092], &[3; 4]].concat());
    });
}

#[test]
fn no_flush_applies_half_an_upload() {
    const SIZE: usize = 1 << 20;
    let rig = Rig::stand_in(with_budget(3 * SIZE as u64));
    let buffer = rig.buffer(SIZE as u64, BC_BUFFER_USAGE_VERTEX);
    thread::scope(|scope| {
        let load = || (1..=40).for_each(|value| rig.upload(buffer, 0, &vec![value; SIZE]));
        let loaders = [scope.spawn(load), scope.spawn(load)];
        while !loaders.iter().all(|loader| loader.is_finished()) {
            ok(rig.try_flush());
            let bytes = on_device(&rig, buffer);
            assert!(bytes == vec![bytes[0]; SIZE], "two uploads are mixed");
        }
    });
    assert_eq!(rig.read(buffer, 0, 4), [40; 4]);
}

#[test]
fn a_bad_upload_is_refused_at_once_and_queues_nothing() {
    on_every_device(|rig| {
        let (buffer, view) = (rig.buffer(16, BC_BUFFER_USAGE_VERTEX), rig.blank_texture(2, 0));
        rig.label(buffer, "mesh");
        let invalid = |status, text| assert_refused(status, BC_ERROR_INVALID_ARGUMENT, text);
        invalid(rig.try_upload(buffer, 0, &[]), "buffer \"mesh\": the size cannot be 0");
        invalid(rig.try_upload(buffer, 2, &[1; 4]), "multiples of 4, got 2 and 4");
        invalid(rig.try_upload(buffer, 0, &[1; 6]), "multiples of 4, got 0 and 6");
        invalid(rig.try_upload(buffer, 12, &[1; 8]), "past the end, at 16");
        invalid(rig.try_upload(buffer, u64::MAX - 3, &[1; 8]), "past the end");
        invalid(upload_texels(rig, view, 4, &[RED; 2]), "row pitch of at least 8 bytes, got 4");
        invalid(upload_texels(rig, view, 0, &[RED]), "take 8 bytes, got 4");
        assert_refused(rig.try_upload(view, 0, &[1; 4]), BC_ERROR_WRONG_KIND, "texture view");
        assert_eq!(rig.read(buffer, 0, 16), [0; 16]);
    });
}

#[test]
fn a_write_that_the_device_refuses_is_reported_once_and_the_rest_arrive() {
    let rig = Rig::native(bc_config::default());
    let [destroyed, buffer] = [(); 2].map(|()| rig.buffer(4, BC_BUFFER_USAGE_VERTEX));
    rig.upload(destroyed, 0, &[1; 4]);
    rig.upload(buffer, 0, &[2; 4]);
    unsafe { wgpu!(rig.engine(), wgpuBufferDestroy(rig.object(destroyed))) };
    assert_refused(unsafe { bc_end_frame(rig.cache) }, BC_ERROR_REJECTED, "a queued upload");
    assert_eq!(rig.stats().frames_ended, 1);
    assert_eq!(rig.read(buffer, 0, 4), [2; 4]);
}
