//! Identity: which requests share a group, and which never do.

use std::collections::HashSet;

use crate::abi::c::hooks::{Hardships, set_hardships};
use crate::abi::c::*;

use crate::abi::support::stand_in::Bound;
use crate::abi::support::*;

#[test]
fn the_same_resources_give_the_same_group_and_are_counted() {
    on_every_device(|rig| {
        let (material, texture) = (Material::new(rig), rig.texture(RED));
        let first = material.group(texture);
        assert_eq!(
            [material.group(texture), material.group(texture), material.group(texture)],
            [first; 3]
        );
        assert_eq!(rig.stats().frame_lookups, 0, "frame counters describe finished frames");

        let stats = rig.end_frame();
        assert_eq!((stats.frame_lookups, stats.frame_hits, stats.frame_created), (4, 3, 1));
        assert_eq!((stats.frame_hit_rate, stats.frame_fast_hits), (0.75, 0));
        assert_eq!(material.group(texture), first);
        let stats = rig.end_frame();
        assert_eq!((stats.live_bind_groups, stats.total_created, stats.frame_created), (1, 1, 0));
        assert_eq!((stats.frames_ended, stats.frame_hit_rate), (2, 1.0));
    });
}

#[test]
fn each_group_draws_its_own_resources() {
    on_real_devices(|rig| {
        let material = Material::new(rig);
        let tints = rig.tints(&[[255, 255, 0, 255], [0, 255, 255, 255]]);
        let tints = [rig.range(tints, 0, 16), rig.range(tints, 256, 16)];
        let textures = [rig.texture([255, 0, 255, 255]), rig.texture(GREEN)];
        for _ in 0..4 {
            let group = |tint: usize, texture: usize| {
                rig.get(material.layout, &[tints[tint], textures[texture], material.sampler])
            };
            let groups = [group(0, 0), group(1, 0), group(0, 1), group(1, 1)];
            assert_eq!(material.shows(&groups), [RED, BLUE, GREEN, GREEN]);
            assert_eq!(rig.end_frame().total_created, 4);
        }
    });
}

#[test]
fn colliding_hashes_give_different_groups() {
    set_hardships(Hardships { constant_hash: true, ..Default::default() });
    on_every_device(|rig| {
        let layout = rig.layout(&[entry::texture(0), entry::texture(1)]);
        let t: Vec<_> = (0..13).map(|_| rig.texture(RED)).collect();
        let keys = [[t[0], t[12]], [t[1], t[2]], [t[12], t[0]], [t[2], t[1]]];
        let groups = keys.map(|key| rig.get(layout, &key));
        assert_eq!(HashSet::from(groups).len(), 4);
        assert_eq!(keys.map(|key| rig.get(layout, &key)), groups);
    });
}

#[test]
fn the_layout_the_offset_and_the_size_are_all_in_the_key() {
    on_every_device(|rig| {
        let buffer = rig.buffer(1024, BC_BUFFER_USAGE_UNIFORM);
        let (layout, other_layout) =
            (rig.layout(&[entry::uniform(0)]), rig.layout(&[entry::uniform(1)]));
        let ranges = [(0, 16), (256, 16), (0, 32), (256, BC_WHOLE_SIZE)]
            .map(|(at, size)| rig.range(buffer, at, size));
        let mut groups = HashSet::from(ranges.map(|range| rig.get(layout, &[range])));
        groups.extend([rig.get(layout, &[buffer]), rig.get(other_layout, &[buffer])]);
        assert_eq!(groups.len(), 6);
        assert_eq!(rig.range(buffer, 256, 16), ranges[1]);
    });
}

#[test]
fn long_keys_are_compared_to_their_last_resource() {
    set_hardships(Hardships { constant_hash: true, ..Default::default() });
    let rig = Rig::stand_in(bc_config::default());
    let (usual, odd) = (rig.texture(RED), rig.texture(GREEN));
    for length in 1..=12 {
        let layout = rig.layout(&(0..length).map(entry::texture).collect::<Vec<_>>());
        for _ in 0..2 {
            for position in 0..length {
                let key: Vec<_> =
                    (0..length).map(|at| if at == position { odd } else { usual }).collect();
                let objects: Vec<_> = key.iter().map(|&resource| rig.object(resource)).collect();
                assert_eq!(rig.as_stand_in().group(rig.get(layout, &key)).objects(), objects);
            }
        }
        assert_eq!(rig.end_frame().frame_created, u64::from(length));
    }
}

#[test]
fn an_imported_layout_takes_resources_in_ascending_order_of_binding() {
    let rig = Rig::stand_in(bc_config::default());
    let object = rig.engine().layout(&[entry::sampler(7), entry::uniform(2), entry::texture(4)]);
    let layout = ok(unsafe { bc_import_layout(rig.cache, object, [7, 2, 4].as_ptr(), 3) });
    let twice = unsafe { bc_import_layout(rig.cache, object, [7, 2, 7].as_ptr(), 3) };
    assert_refused(twice, BC_ERROR_INVALID_ARGUMENT, "binding 7 is listed twice");
    rig.engine().release(Kind::BindGroupLayout, object);

    let buffer = rig.engine_buffer(512, BC_BUFFER_USAGE_UNIFORM);
    let (view, sampler) = (rig.engine_texture_view(), rig.engine_sampler());
    let group =
        rig.as_stand_in().group(rig.get(layout, &[rig.range(buffer, 256, 64), view, sampler]));
    let expected = [
        (2, Bound::Buffer { buffer: rig.object(buffer), offset: 256, size: 64 }),
        (4, Bound::TextureView(rig.object(view))),
        (7, Bound::Sampler(rig.object(sampler))),
    ];
    assert_eq!((group.layout, &group.entries[..]), (object, &expected[..]));
}

#[test]
fn equal_layouts_share_a_handle_until_each_is_released() {
    on_every_device(|rig| {
        let layout = rig.layout(&[entry::texture(0), entry::sampler(1)]);
        assert_eq!(rig.layout(&[entry::sampler(1), entry::texture(0)]), layout);
        let resources = [rig.texture(RED), rig.sampler()];
        rig.release(layout);
        rig.get(layout, &resources);
        rig.release(layout);
        assert_refused(rig.try_get(layout, &resources), BC_ERROR_RELEASED, "layout");
        assert_eq!(rig.stats().live_bind_groups, 0);
    });
}

#[test]
fn a_layout_without_bindings_has_one_group() {
    on_every_device(|rig| {
        let layout = rig.layout(&[]);
        let from_null = ok(unsafe { bc_get_bind_group(rig.cache, layout, std::ptr::null(), 0) });
        assert_eq!(rig.get(layout, &[]), from_null);
    });
}

#[test]
fn a_reused_address_is_a_miss() {
    let rig = Rig::on_stand_in(
        StandIn::with(|device| device.reuse_addresses = true),
        bc_config::default(),
    );
    let layout = rig.layout(&[entry::sampler(0)]);
    let old = rig.engine_sampler();
    let address = rig.object(old);
    rig.get(layout, &[old]);
    assert_ne!(rig.object(rig.engine_sampler()), address, "the cache holds the address");

    rig.release(old);
    rig.end_frames(2);
    let mut later = std::iter::repeat_with(|| rig.engine_sampler()).take(4);
    let new = later.find(|&new| rig.object(new) == address).expect("the address is reused");
    assert_ne!(new, old);
    rig.get(layout, &[new]);
    assert_eq!(rig.end_frame().frame_created, 1);
    assert_refused(rig.try_get(layout, &[old]), BC_ERROR_RELEASED, "sampler");
}

#[test]
fn a_released_handle_never_returns_even_when_generations_run_out() {
    set_hardships(Hardships { late_generations: true, ..Default::default() });
    let rig = Rig::stand_in(bc_config::default());
    let mut seen = HashSet::new();
    for _ in 0..20 {
        let sampler = rig.sampler();
        for &old in &seen {
            assert_refused(rig.try_release(old), BC_ERROR_RELEASED, "was released");
        }
        assert!(seen.insert(sampler));
        rig.release(sampler);
        rig.end_frame();
    }
}

#[test]
fn any_order_of_draws_gets_the_right_groups_and_exact_counts() {
    let rig = Rig::stand_in(bc_config::default());
    let crowd = Crowd::new(&rig, 3000);
    let groups: Vec<_> = (0..3000).map(|member| crowd.get(member)).collect();
    rig.end_frame();
    let steady = || (0..3000).map(|i| i * 7 % 3000);
    for frame in 0..30usize {
        let order: Vec<usize> = match frame / 5 {
            0 | 5 => steady().collect(),
            1 => steady().filter(|i| (i * 31 + frame * 17) % 10 != 0).collect(),
            2 => steady().skip(frame * 40).collect(),
            3 => steady().flat_map(|i| [0, i % 16, i]).collect(),
            _ => (0..3000).map(|i| i * (2 * frame + 1) * 13 % 3000).collect(),
        };
        assert!(order.iter().all(|&member| crowd.get(member) == groups[member]));
        let stats = rig.end_frame();
        assert_eq!(
            (stats.frame_hits, stats.frame_created),
            (order.len() as u64, 0),
            "frame {frame}"
        );
    }
}
