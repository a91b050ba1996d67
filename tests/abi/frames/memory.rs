//! What the cache keeps alive for an engine that never tells it of a release.

use std::collections::VecDeque;

use crate::abi::c::*;
use crate::abi::support::*;

/// An engine that asks for groups by descriptor, each of one buffer.
struct DropIn<'a> {
    rig: &'a Rig,
    layout: WGPUBindGroupLayout,
}

impl<'a> DropIn<'a> {
    fn new(rig: &'a Rig) -> Self {
        let layout = rig.layout(&[entry::uniform(0)]);
        Self { rig, layout: ok(unsafe { bc_layout_object(rig.cache, layout) }) }
    }

    fn buffer(&self) -> Ptr {
        self.rig.engine().buffer(1024, BC_BUFFER_USAGE_UNIFORM)
    }

    fn request(&self, buffer: Ptr) -> WGPUBindGroup {
        let entry = bc_bind_group_entry { buffer, size: 16, ..Default::default() };
        let descriptor = bc_bind_group_descriptor {
            layout: self.layout,
            entry_count: 1,
            entries: &entry,
            ..Default::default()
        };
        ok(unsafe { bc_request_bind_group(self.rig.cache, &descriptor) })
    }

    fn release(&self, buffer: Ptr) {
        self.rig.engine().release(Kind::Buffer, buffer);
    }

    /// Uses a new buffer for some frames, and returns for how many more its group stays.
    fn grace_after(&self, frames: usize) -> usize {
        let buffer = self.buffer();
        (0..frames).for_each(|_| _ = (self.request(buffer), self.rig.end_frame()));
        self.release(buffer);
        (1..).find(|_| self.rig.end_frame().live_bind_groups == 0).unwrap()
    }
}

#[test]
fn short_lived_buffers_leave_fewer_than_sixteen_dead_groups() {
    for lifetime in 1..=3 {
        let rig = Rig::stand_in(bc_config::default());
        let (engine, mut alive, mut most) = (DropIn::new(&rig), VecDeque::new(), 0);
        for _ in 0..300 {
            alive.push_back(engine.buffer());
            alive.iter().for_each(|&buffer| _ = engine.request(buffer));
            alive
                .drain(..(alive.len() + 1).saturating_sub(lifetime))
                .for_each(|it| engine.release(it));
            most = most.max(rig.as_stand_in().live(Kind::Buffer) - alive.len());
            rig.end_frame();
        }
        assert_eq!(most, 15);
        alive.into_iter().for_each(|buffer| engine.release(buffer));
    }
}

#[test]
fn groups_that_are_forgotten_leave_nothing_behind_though_no_frame_ends() {
    let rig = Rig::stand_in(bc_config::default());
    let engine = DropIn::new(&rig);
    let unused = engine.buffer();
    engine.request(unused);
    engine.release(unused);
    let [early, late] = [500, 3000].map(|count| {
        for _ in 0..count {
            let buffer = engine.buffer();
            engine.request(buffer);
            ok(unsafe { bc_forget_now(rig.cache, buffer) });
            engine.release(buffer);
        }
        rig.stats().memory_bytes
    });
    assert!(late <= early, "{early} bytes grew to {late}");
    assert_eq!((0..20).position(|_| rig.end_frame().live_bind_groups == 0), Some(14));
}

#[test]
fn a_ring_of_twelve_buffers_hits() {
    let rig = Rig::native(bc_config::default());
    let engine = DropIn::new(&rig);
    let ring = [(); 12].map(|()| engine.buffer());
    ring.iter().cycle().take(240).for_each(|&buffer| _ = (engine.request(buffer), rig.end_frame()));
    let stats = rig.stats();
    assert_eq!((stats.total_lookups, stats.total_hits), (240, 228));
    ring.into_iter().for_each(|buffer| engine.release(buffer));
}

#[test]
fn the_grace_grows_with_use_up_to_120_frames() {
    let rig = Rig::stand_in(bc_config::default());
    let engine = DropIn::new(&rig);
    assert_eq!(
        [1, 3, 11, 31, 500].map(|frames| engine.grace_after(frames)),
        [14, 14, 40, 120, 120]
    );
}

#[test]
fn an_idle_limit_that_the_engine_sets_is_taken_as_it_is() {
    for max_idle_frames in [5, 120] {
        let rig = Rig::stand_in(bc_config { max_idle_frames, ..Default::default() });
        let graces = [1, 200].map(|frames| DropIn::new(&rig).grace_after(frames));
        assert_eq!(graces, [max_idle_frames as usize; 2]);
    }
}

#[test]
fn trimming_releases_at_once_what_no_frame_in_flight_has_used() {
    for frames_in_flight in [1, 2] {
        let rig = Rig::stand_in(bc_config { frames_in_flight, ..Default::default() });
        let (device, engine, crowd) =
            (rig.as_stand_in(), DropIn::new(&rig), Crowd::new(&rig, 1000));
        let [old, current] = [(); 2].map(|()| engine.buffer());
        engine.request(old);
        crowd.frame(0..1000);
        (1..frames_in_flight).for_each(|_| _ = (engine.request(current), rig.end_frame()));
        let borrowed = engine.request(current);
        [old, current].into_iter().for_each(|buffer| engine.release(buffer));

        ok(unsafe { bc_trim(rig.cache) });
        assert_eq!([old, current].map(|buffer| device.is_alive(buffer)), [false, true]);
        assert_eq!((device.live(Kind::BindGroup), device.references(borrowed)), (1, 1));
        assert_eq!(crowd.frame(0..1000).live_bind_groups, 1001);
    }
}

#[test]
fn the_counters_tell_what_only_keys_hold() {
    let rig = Rig::native(bc_config::default());
    let engine = DropIn::new(&rig);
    let held = || (rig.stats().objects_held_by_keys, rig.stats().buffer_bytes_held_by_keys);
    let buffers = [(); 3].map(|()| engine.buffer());
    buffers.iter().for_each(|&buffer| _ = engine.request(buffer));
    assert_eq!(held(), (3, 3072));
    let handle = ok(unsafe { bc_register_buffer(rig.cache, buffers[0]) });
    assert_eq!(held(), (2, 2048));
    ok(unsafe { bc_replace_buffer(rig.cache, handle, buffers[1]) });
    ok(unsafe { bc_forget(rig.cache, buffers[0]) });
    assert_eq!(held(), (1, 1024));
    rig.release(handle);
    assert_eq!(held(), (2, 2048));
    rig.end_frame();
    ok(unsafe { bc_trim(rig.cache) });
    assert_eq!(held(), (0, 0));
    buffers.into_iter().for_each(|buffer| engine.release(buffer));
}

#[test]
fn groups_and_tables_stay_under_the_bindings_that_the_device_can_hold() {
    let device = Native::with(|_, _, native| native.max_non_sampler_bindings = 100);
    let rig = Rig::on_native(device, bc_config::default());
    let (crowd, table) = (Crowd::new(&rig, 200), rig.table(64));
    assert_eq!((0..).find(|&member| crowd.try_get(member).is_null()), Some(100));
    assert_fails(BC_ERROR_LIMIT, "maxNonSamplerBindings of 100");
    assert_refused(rig.try_table_group(table), BC_ERROR_LIMIT, "maxNonSamplerBindings");

    rig.end_frame();
    ok(rig.try_table_group(table));
    assert_eq!((100..).find(|&member| crowd.try_get(member).is_null()), Some(136));
    rig.release(table);
    rig.end_frame();
    assert_eq!(crowd.frame(0..100).live_bind_groups, 100);
}

#[test]
fn vertices_indices_and_targets_are_not_idle() {
    on_real_devices(|rig| {
        let usage = BC_BUFFER_USAGE_VERTEX | BC_BUFFER_USAGE_INDEX;
        let [pool, whole_pool] = [(); 2].map(|()| rig.pool(usage, 4, 1024));
        let [vertices, indices, sliced, unused] = [(); 4].map(|()| rig.allocate(pool, &[0; 16]));
        rig.allocate(whole_pool, &[0; 16]);
        let mut targets =
            bc_render_targets { size: size_of::<bc_render_targets>() as u32, ..Default::default() };
        targets.colors[0] = rig.blank_texture(1, BC_TEXTURE_USAGE_RENDER_ATTACHMENT);
        for _ in 0..5 {
            let pass = ok(unsafe { bc_begin_render_pass(rig.cache, &targets) });
            for (slot, buffer) in (0..).zip([vertices, rig.pool_buffer(whole_pool)]) {
                ok(unsafe { bc_pass_set_vertex_buffer(rig.cache, pass, slot, buffer) });
            }
            ok(unsafe {
                bc_pass_set_index_buffer(rig.cache, pass, indices, BC_INDEX_FORMAT_UINT16)
            });
            ok(unsafe { bc_pass_submit(rig.cache, pass) });
            rig.offset_of(sliced);
            rig.end_frame();
        }
        let (mut idle, mut count) = ([0; 8], 0);
        ok(unsafe { bc_list_idle_resources(rig.cache, 2, idle.as_mut_ptr(), 8, &mut count) });
        assert_eq!(idle[..count], [unused]);
    });
}
