//! What lasts for `frames_in_flight` frame ends, and what may overlap one.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::SeqCst};
use std::thread;

use crate::abi::c::*;
use crate::abi::support::stand_in::Bound;
use crate::abi::support::*;

fn in_flight(frames_in_flight: u32) -> bc_config {
    bc_config { frames_in_flight, ..Default::default() }
}

#[test]
fn more_than_eight_frames_in_flight_are_refused() {
    let config = bc_config { size: size_of::<bc_config>() as u32, ..in_flight(9) };
    let refused = StandIn::new().try_attach(&config);
    assert_refused(refused, BC_ERROR_INVALID_ARGUMENT, "frames_in_flight of at most 8, got 9");
}

#[test]
fn every_kind_of_returned_object_lasts_exactly_that_many_frame_ends() {
    for frames in [1, 2, 8] {
        let device = StandIn::with(|device| device.binding_array_elements = Some(64));
        let rig = Rig::on_stand_in(device, in_flight(frames));
        let (device, material, view) = (rig.as_stand_in(), Material::new(&rig), rig.texture(RED));
        let (table, replaced) = (rig.table(4), rig.texture(RED));
        let objects = [
            material.group(view),
            rig.object(view),
            rig.object(replaced),
            ok(rig.try_table_group(table)),
            ok(unsafe { bc_get_sampler(rig.cache, &Default::default()) }),
        ];
        rig.swap_view(replaced, rig.texture(BLUE));
        [view, table].into_iter().for_each(|handle| rig.release(handle));
        ok(unsafe { bc_forget(rig.cache, objects[4]) });
        for _ in 0..frames {
            assert_eq!(objects.map(|object| device.references(object)), [1; 5]);
            rig.end_frame();
        }
        assert_eq!(objects.map(|object| device.references(object)), [0; 5]);
    }
}

#[test]
fn pool_space_and_table_indices_rest_for_that_many_frame_ends() {
    on_real_devices_with(in_flight(3), |rig| {
        let (pool, table) = (rig.pool(BC_BUFFER_USAGE_VERTEX, 4, 4096), rig.table(16));
        rig.release(rig.allocate(pool, &[1; 64]));
        ok(unsafe { bc_texture_table_remove(rig.cache, table, rig.add_slot(table, 0)) });
        let taken = [(); 4].map(|()| {
            let taken = (rig.offset_of(rig.allocate(pool, &[2; 64])), rig.add_slot(table, 0));
            rig.end_frame();
            taken
        });
        assert_eq!(taken, [(64, 1), (128, 2), (192, 3), (0, 0)]);
    });
}

#[test]
fn a_frame_that_is_submitted_late_sees_writes_in_the_buffer_that_a_pool_has_outgrown() {
    on_real_devices_with(in_flight(2), |rig| {
        let (material, white) = (Material::new(rig), rig.texture(WHITE));
        let (pool, strip) = (rig.pool(BC_BUFFER_USAGE_UNIFORM, 256, 256), rig.strip(1));
        let tint = rig.allocate(pool, &floats(RED));
        strip.set_pipeline(material.pipeline());
        strip.set_group(0, rig.get(material.layout, &[tint, white, material.sampler]), &[]);
        strip.paint(0);
        rig.allocate(pool, &floats(BLUE));
        rig.end_frame();
        rig.upload(tint, 0, &floats(GREEN));
        assert_eq!(strip.finish(), [GREEN]);
    });
}

#[test]
fn the_limit_is_never_met_by_taking_a_group_from_a_frame_in_flight() {
    let rig = Rig::stand_in(bc_config { bind_group_limit: 10, ..in_flight(2) });
    let crowd = Crowd::new(&rig, 11);
    crowd.frame(0..10);
    assert_refused(crowd.try_get(10), BC_ERROR_LIMIT, "limit of 10");
    rig.end_frame();
    crowd.get(10);
}

#[test]
fn lookups_and_releases_overlap_frame_ends() {
    const FRAMES: u64 = 300;
    let config = bc_config { max_bind_groups: 40, max_idle_frames: 2, ..in_flight(2) };
    let rig = Rig::stand_in(config);
    let (device, crowd) = (rig.as_stand_in(), Crowd::new(&rig, 400));
    let (ended, recorded) = (AtomicU64::new(0), [(); 2].map(|()| AtomicU64::new(0)));
    let has_failed = AtomicBool::new(false);
    let wait_for = |count: &AtomicU64, least: u64| {
        while count.load(SeqCst) < least && !has_failed.load(SeqCst) {
            thread::yield_now();
        }
    };
    // Frame N+1 is recorded while frame N ends.
    let record = |recorded: &AtomicU64, shift: u64| {
        for frame in 0..FRAMES {
            wait_for(&ended, frame.saturating_sub(1));
            let members = (0..30).map(|draw| (7 * frame + shift + draw) % 400);
            let groups: Vec<_> = members.map(|it| (it, crowd.try_get(it as usize))).collect();
            let passing = rig.range(crowd.buffer, 256 * shift, 32);
            rig.try_get(crowd.layout, &[passing]);
            rig.try_release(passing);
            let is_right = groups.into_iter().all(|(member, group)| {
                device.references(group) == 1
                    && matches!(device.group(group).entries[0].1,
                                Bound::Buffer { offset, .. } if offset == 256 * member)
            });
            has_failed.fetch_or(!is_right, SeqCst);
            recorded.store(frame + 1, SeqCst);
        }
    };
    thread::scope(|scope| {
        scope.spawn(|| record(&recorded[0], 0));
        scope.spawn(|| record(&recorded[1], 20));
        for frame in 1..=FRAMES {
            recorded.iter().for_each(|recorded| wait_for(recorded, frame));
            rig.end_frame();
            ended.store(frame, SeqCst);
        }
    });
    assert!(!has_failed.load(SeqCst), "a group was wrong, or gone before its frame ended");
    assert_eq!(rig.stats().total_lookups, FRAMES * 2 * 31);
}

#[test]
fn an_open_pass_sets_a_group_that_has_the_address_of_a_forgotten_one() {
    let rig = Rig::native(bc_config::default());
    let (material, colors) = (Material::new(&rig), [RED, GREEN, BLUE, WHITE]);
    let layout = ok(unsafe { bc_layout_object(rig.cache, material.layout) });
    let views = colors.map(|color| rig.object(rig.texture(color)));
    let strip = rig.strip(colors.len());
    strip.set_pipeline(material.pipeline());
    for (pixel, view) in views.into_iter().enumerate() {
        let (buffer, sampler) = (rig.object(material.white), rig.object(material.sampler));
        let entries = [
            bc_bind_group_entry { binding: 0, buffer, size: 16, ..Default::default() },
            bc_bind_group_entry { binding: 1, texture_view: view, ..Default::default() },
            bc_bind_group_entry { binding: 2, sampler, ..Default::default() },
        ];
        let (entry_count, entries) = (entries.len(), entries.as_ptr());
        let descriptor =
            bc_bind_group_descriptor { layout, entry_count, entries, ..Default::default() };
        strip.set_group(0, ok(unsafe { bc_request_bind_group(rig.cache, &descriptor) }), &[]);
        strip.paint(pixel);
        ok(unsafe { bc_forget_now(rig.cache, view) });
    }
    assert_eq!(strip.finish(), colors);
}
