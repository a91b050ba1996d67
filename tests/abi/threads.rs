//! Lookups, misses, loaders and frame ends on several threads.

use std::sync::Barrier;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

use crate::abi::c::*;

use crate::abi::support::stand_in::Bound;
use crate::abi::support::*;

#[test]
fn hits_go_on_while_a_miss_holds_the_lock() {
    let rig = Rig::stand_in(bc_config::default());
    let crowd = Crowd::new(&rig, 2);
    let binding = rig.binding(crowd.layout, &crowd.ranges[..1]);
    let (group, prefix) = (rig.group_of(binding), rig.prefix(crowd.layout, &crowd.ranges[..1]));
    rig.end_frame();
    thread::scope(|scope| {
        let block = rig.as_stand_in().block_next(Kind::BindGroup);
        scope.spawn(|| _ = crowd.get(1));
        block.wait_until_reached();
        assert_eq!([crowd.get(0), rig.group_of(binding)], [group; 2]);
        assert_eq!(rig.prefix(crowd.layout, &crowd.ranges[..1]), prefix);
    });
}

#[test]
fn threads_that_miss_together_get_one_group_and_are_all_counted() {
    on_every_device(|rig| {
        let (crowd, start) = (Crowd::new(rig, 300), Barrier::new(8));
        let look = || {
            start.wait();
            (0..300).map(|member| crowd.get(member).addr()).collect::<Vec<_>>()
        };
        let seen = thread::scope(|scope| {
            [(); 8].map(|()| scope.spawn(look)).map(|thread| thread.join().unwrap())
        });
        assert!(seen.iter().all(|groups| *groups == seen[0]));
        let stats = rig.end_frame();
        assert_eq!((stats.frame_lookups, stats.frame_created), (2400, 300));
    });
}

#[test]
fn more_threads_than_lanes_still_get_the_right_groups() {
    let rig = Rig::stand_in(bc_config::default());
    let (crowd, all_alive) = (Crowd::new(&rig, 100), Barrier::new(100));
    let groups: Vec<_> = (0..100).map(|member| crowd.get(member).addr()).collect();
    for _ in 0..4 {
        rig.end_frame();
        thread::scope(|scope| {
            for _ in 0..100 {
                scope.spawn(|| {
                    let is_right = (0..1000).all(|i| crowd.get(i % 100).addr() == groups[i % 100]);
                    all_alive.wait();
                    assert!(is_right);
                });
            }
        });
    }
}

#[test]
fn under_stress_every_group_holds_what_was_asked_for() {
    let rig =
        Rig::stand_in(bc_config { max_bind_groups: 150, max_idle_frames: 3, ..Default::default() });
    let (device, material, crowd) = (rig.as_stand_in(), Material::new(&rig), Crowd::new(&rig, 400));
    let texture = rig.texture(RED);
    let key = |member: usize| [crowd.ranges[member], texture, material.sampler];
    let bindings: Vec<_> =
        (0..400).map(|member| rig.binding(material.layout, &key(member))).collect();
    let draw = |first: usize| {
        let members = (first..first + 120).map(|member| member % 400);
        let get = |member: usize| match member % 3 {
            0 => rig.get(material.layout, &key(member)),
            1 => rig.get(rig.prefix(material.layout, &key(member)[..1]), &key(member)[1..]),
            _ => rig.group_of(bindings[member]),
        };
        // Looked at only afterwards, since each must last for the frame.
        for (member, group) in members.map(|member| (member, get(member))).collect::<Vec<_>>() {
            let expected = Bound::Buffer {
                buffer: rig.object(crowd.buffer),
                offset: 256 * member as u64,
                size: 16,
            };
            assert_eq!(device.group(group).entries[0].1, expected);
        }
    };

    let is_done = AtomicBool::new(false);
    thread::scope(|scope| {
        // The loader does not stop for frame ends.
        scope.spawn(|| {
            while !is_done.load(Relaxed) {
                let (view, buffer) =
                    (rig.engine_texture_view(), rig.buffer(512, BC_BUFFER_USAGE_UNIFORM));
                rig.write(rig.range(buffer, 256, 16), 0, &floats(RED));
                rig.release(rig.binding(material.layout, &[buffer, view, material.sampler]));
                rig.swap_view(texture, view);
                rig.release(buffer);
                thread::yield_now();
            }
        });
        let renderer = scope.spawn(|| {
            for frame in 0..150 {
                thread::scope(|scope| {
                    (0..3).for_each(|worker| _ = scope.spawn(move || draw(frame + 70 * worker)))
                });
                assert_eq!(rig.end_frame().frame_lookups, 360);
            }
        });
        let outcome = renderer.join();
        is_done.store(true, Relaxed);
        outcome.unwrap();
    });
}
