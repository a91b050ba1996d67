//! The index while it is in use: frame ends under lookups, scene cuts, and outgrowing its memory.

use std::sync::Barrier;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::thread;

use crate::abi::c::*;

use crate::abi::support::stand_in::Bound;
use crate::abi::support::*;

fn assert_is_member(rig: &Rig, crowd: &Crowd, member: usize, group: WGPUBindGroup) {
    let (buffer, offset) = (rig.object(crowd.buffer), 256 * member as u64);
    let bound = &rig.as_stand_in().group(group).entries[0].1;
    assert_eq!(*bound, Bound::Buffer { buffer, offset, size: 16 });
}

#[test]
fn hits_that_overlap_frame_ends_are_right_and_all_counted() {
    let rig = Rig::stand_in(bc_config { max_idle_frames: 1_000_000, ..Default::default() });
    let crowd = Crowd::new(&rig, 64);
    let groups: Vec<_> = (0..64).map(|member| crowd.get(member).addr()).collect();
    rig.end_frame();
    let (is_done, made, mut counted) = (AtomicBool::new(false), AtomicU64::new(0), 0);
    thread::scope(|scope| {
        let look = || {
            for member in (0..64).cycle().take_while(|_| !is_done.load(Relaxed)) {
                assert_eq!(crowd.get(member).addr(), groups[member]);
                made.fetch_add(1, Relaxed);
            }
        };
        let workers = [(); 3].map(|()| scope.spawn(look));
        // Frames of growing length, so that histories are replaced.
        for frame in 0..12 {
            while made.load(Relaxed) < 8 << frame && !workers.iter().any(|one| one.is_finished()) {
                thread::yield_now();
            }
            counted += rig.end_frame().frame_lookups;
        }
        is_done.store(true, Relaxed);
    });
    assert_eq!(counted + rig.end_frame().frame_lookups, made.into_inner());
}

#[test]
fn new_threads_are_counted_when_old_ones_hold_every_lane() {
    let rig = Rig::stand_in(bc_config::default());
    let (crowd, looked, all_alive) = (Crowd::new(&rig, 1), Barrier::new(51), Barrier::new(151));
    let counts = thread::scope(|scope| {
        let counts = [(); 3].map(|()| {
            for _ in 0..50 {
                scope.spawn(|| {
                    (0..100).for_each(|_| _ = crowd.get(0));
                    looked.wait();
                    all_alive.wait();
                });
            }
            looked.wait();
            rig.end_frame().frame_lookups
        });
        all_alive.wait();
        counts
    });
    assert_eq!(counts, [5000; 3]);
}

#[test]
fn a_cut_between_scenes_that_each_fit_never_fails_on_several_threads() {
    const SCENE: usize = 900;
    let rig = Rig::stand_in(bc_config {
        max_bind_groups: 1000,
        bind_group_limit: 1000,
        ..Default::default()
    });
    let crowd = Crowd::new(&rig, 4 * SCENE);
    let bindings: Vec<_> =
        crowd.ranges.iter().map(|&range| rig.binding(crowd.layout, &[range])).collect();
    let get = |member: usize| match member % 2 {
        0 => crowd.get(member),
        _ => rig.group_of(bindings[member]),
    };
    // Each scene ends with a third of the last one, which other threads are evicting by then.
    for first in [1800, 1200, 600, 0, 1800, 1200, 600, 0] {
        let draw = |worker: usize| {
            let members = (first + worker..first + SCENE).step_by(3);
            for (member, group) in members.map(|member| (member, get(member))).collect::<Vec<_>>() {
                assert_is_member(&rig, &crowd, member, group);
            }
        };
        thread::scope(|scope| (0..3).for_each(|worker| _ = scope.spawn(move || draw(worker))));
        assert!(rig.as_stand_in().live(Kind::BindGroup) <= 1000);
        assert_eq!(rig.end_frame().frame_lookups, SCENE as u64);
    }
}

#[test]
fn bindings_that_are_all_pointed_at_a_new_scene_free_the_old_one() {
    let rig = Rig::stand_in(bc_config { bind_group_limit: 100, ..Default::default() });
    let crowd = Crowd::new(&rig, 200);
    let bindings: Vec<_> =
        (0..100).map(|_| rig.binding(crowd.layout, &crowd.ranges[..1])).collect();
    for first in [0, 100, 0] {
        for (member, &binding) in (first..).zip(&bindings) {
            ok(unsafe { bc_binding_set(rig.cache, binding, 0, crowd.ranges[member]) });
            assert_is_member(&rig, &crowd, member, rig.group_of(binding));
        }
        rig.end_frame();
    }
}

#[test]
fn a_small_cache_holds_far_more_prefixes_and_bindings_than_groups() {
    let rig = Rig::stand_in(bc_config { bind_group_limit: 16, ..Default::default() });
    let crowd = Crowd::new(&rig, 9000);
    let first = rig.binding(crowd.layout, &crowd.ranges[..1]);
    let group = rig.group_of(first).addr();
    let is_done = AtomicBool::new(false);
    let prefix_of = |&range: &bc_resource| rig.prefix(crowd.layout, &[range]);
    let prefixes: Vec<_> = thread::scope(|scope| {
        scope.spawn(|| {
            while !is_done.load(Relaxed) {
                assert_eq!([crowd.get(0).addr(), rig.group_of(first).addr()], [group; 2]);
            }
        });
        let filler = scope.spawn(|| {
            let add = |range| {
                let binding = rig.binding(crowd.layout, &crowd.ranges[..1]);
                assert_eq!(rig.group_of(binding).addr(), group);
                prefix_of(range)
            };
            crowd.ranges.iter().map(add).collect()
        });
        let prefixes = filler.join();
        is_done.store(true, Relaxed);
        prefixes.unwrap()
    });
    rig.end_frame();
    assert_eq!(crowd.ranges.iter().map(prefix_of).collect::<Vec<_>>(), prefixes);
    assert_is_member(&rig, &crowd, 8999, rig.get(prefixes[8999], &[]));
    assert_eq!(rig.stats().total_created, 2);
}

#[test]
fn every_order_gets_the_right_groups_and_counts() {
    const DRAWS: usize = 1500;
    let rig = Rig::stand_in(bc_config::default());
    let (material, crowd) = (Material::new(&rig), Crowd::new(&rig, DRAWS));
    let textures = [(); 10].map(|()| rig.texture(RED));
    let mut random = fastrand::Rng::with_seed(1);
    // The first half have a range each. The rest are ten textures on each of a few ranges.
    let keys: Vec<_> = (0..DRAWS)
        .map(|draw| {
            let range = if draw < DRAWS / 2 { draw } else { DRAWS / 2 + draw / 10 };
            [crowd.ranges[range], textures[draw % 10], material.sampler]
        })
        .collect();
    let groups: Vec<_> = keys.iter().map(|key| rig.get(material.layout, key)).collect();
    assert_eq!(rig.end_frame().total_created, DRAWS as u64);

    let steady: Vec<_> = (0..DRAWS).collect();
    for frame in 0..30 {
        let mut order = steady.clone();
        match frame % 6 {
            0 | 1 => {}
            2 => order = steady.chunks(60).filter(|_| random.bool()).flatten().copied().collect(),
            3 => order.chunks_mut(20).for_each(|near| random.shuffle(near)),
            4 => order.extend(steady.iter().filter(|_| random.bool())),
            _ => random.shuffle(&mut order),
        }
        let mut found = vec![std::ptr::null_mut(); order.len()];
        if frame % 4 == 3 {
            let rows: Vec<_> = order.iter().flat_map(|&draw| keys[draw]).collect();
            let (count, out) = (order.len(), found.as_mut_ptr());
            ok(unsafe {
                bc_get_bind_groups(rig.cache, material.layout, rows.as_ptr(), 3, count, out)
            });
        } else {
            found = order.iter().map(|&draw| rig.get(material.layout, &keys[draw])).collect();
        }
        assert!(order.iter().map(|&draw| groups[draw]).eq(found), "in frame {frame}");
        let stats = rig.end_frame();
        assert_eq!((stats.frame_lookups, stats.frame_created), (order.len() as u64, 0));
    }
}

#[test]
fn a_resource_s_one_group_is_not_given_for_another_key_with_it() {
    let rig = Rig::stand_in(bc_config::default());
    let (material, crowd) = (Material::new(&rig), Crowd::new(&rig, 100));
    let textures = [(); 100].map(|()| rig.texture(RED));
    let get = |range: usize, texture: usize| {
        let key = [crowd.ranges[range], textures[texture], material.sampler];
        let group = rig.get(material.layout, &key);
        assert_is_member(&rig, &crowd, range, group);
        group
    };
    let mut seen: std::collections::HashSet<_> = (0..100).map(|draw| get(draw, draw)).collect();
    // The range and the texture now lead to two different groups, and neither is the right one.
    assert!((0..100).all(|draw| seen.insert(get(draw, 99 - draw))));
    assert!((0..100).all(|draw| !seen.insert(get(draw, draw))));
    assert_eq!(rig.stats().total_created, 200);
}
