//! Retained bindings and prefixes.

use crate::abi::c::*;

use crate::abi::support::*;

#[test]
fn an_unchanged_binding_is_a_fast_hit_on_the_group_of_its_key() {
    on_every_device(|rig| {
        let (material, texture) = (Material::new(rig), rig.texture(RED));
        let binding = rig.binding(material.layout, &material.of(texture));
        let group = rig.group_of(binding);
        assert_eq!(material.group(texture), group);
        rig.end_frame();
        rig.set_slot(binding, 1, texture);
        assert_eq!([rig.group_of(binding), rig.group_of(binding)], [group; 2]);
        let stats = rig.end_frame();
        assert_eq!((stats.frame_lookups, stats.frame_hits, stats.frame_fast_hits), (2, 2, 2));
    });
}

#[test]
fn several_changes_cost_one_search_and_show_the_last() {
    on_real_devices(|rig| {
        let material = Material::new(rig);
        let binding = rig.binding(material.layout, &material.of(rig.texture(RED)));
        rig.group_of(binding);
        rig.end_frame();
        rig.set_slot(binding, 1, rig.texture(GREEN));
        rig.set_slot(binding, 1, rig.texture(WHITE));
        rig.set_slot(binding, 0, rig.tints(&[BLUE]));
        assert_eq!(material.shows(&[rig.group_of(binding), rig.group_of(binding)]), [BLUE; 2]);
        let stats = rig.end_frame();
        assert_eq!((stats.frame_created, stats.frame_fast_hits), (1, 1));
    });
}

#[test]
fn a_change_dirties_only_its_own_bindings_and_one_call_dirties_all() {
    on_every_device(|rig| {
        let material = Material::new(rig);
        let textures = [rig.texture(RED), rig.texture(GREEN)];
        let bindings = [0, 0, 1, 1, 1]
            .map(|texture| rig.binding(material.layout, &material.of(textures[texture])));
        let frame = || {
            let mut groups = [std::ptr::null_mut(); 5];
            ok(unsafe { bc_binding_groups(rig.cache, bindings.as_ptr(), 5, groups.as_mut_ptr()) });
            assert!(groups[0] == groups[1] && groups[1] != groups[2]);
            let stats = rig.end_frame();
            (stats.frame_fast_hits, stats.frame_created)
        };
        assert_eq!([frame(), frame()], [(0, 2), (5, 0)]);
        rig.swap_view(textures[0], rig.texture(BLUE));
        assert_eq!(frame(), (3, 1));
        ok(unsafe { bc_dirty_bindings(rig.cache) });
        assert_eq!([frame(), frame()], [(0, 0), (5, 0)]);
    });
}

#[test]
fn a_released_resource_fails_its_binding_until_the_slot_is_set() {
    on_real_devices(|rig| {
        let (material, texture) = (Material::new(rig), rig.texture(RED));
        let bindings = [texture, rig.texture(BLUE)]
            .map(|texture| rig.binding(material.layout, &material.of(texture)));
        rig.label(bindings[0], "wall");
        rig.group_of(bindings[0]);
        rig.release(texture);
        for _ in 0..2 {
            assert_refused(
                rig.try_group_of(bindings[0]),
                BC_ERROR_RELEASED,
                "\"wall\": binding 1 (slot 1)",
            );
            rig.end_frame();
            rig.texture(WHITE);
        }
        let mut groups = [std::ptr::dangling_mut(); 2];
        assert_refused(
            unsafe { bc_binding_groups(rig.cache, bindings.as_ptr(), 2, groups.as_mut_ptr()) },
            BC_ERROR_RELEASED,
            "row 0",
        );
        assert!(groups[0].is_null());
        rig.set_slot(bindings[0], 1, rig.texture(GREEN));
        assert_eq!(material.shows(&[rig.group_of(bindings[0]), groups[1]]), [GREEN, BLUE]);
    });
}

#[test]
fn a_bad_change_leaves_the_binding_as_it_was() {
    on_every_device(|rig| {
        let (material, texture) = (Material::new(rig), rig.texture(RED));
        let binding = rig.binding(material.layout, &material.of(texture));
        let group = rig.group_of(binding);
        assert_refused(
            unsafe { bc_binding_set(rig.cache, binding, 3, texture) },
            BC_ERROR_INVALID_ARGUMENT,
            "no slot 3",
        );
        assert_refused(
            unsafe { bc_binding_set(rig.cache, binding, 2, texture) },
            BC_ERROR_LAYOUT_MISMATCH,
            "expected a sampler",
        );
        assert_eq!((rig.group_of(binding), rig.end_frame().frame_fast_hits), (group, 1));

        rig.release(binding);
        rig.end_frame();
        rig.group_of(rig.binding(material.layout, &material.of(texture)));
        assert_refused(rig.try_group_of(binding), BC_ERROR_RELEASED, "retained binding");
    });
}

#[test]
fn use_keeps_a_bindings_group_and_an_idle_binding_gets_it_back() {
    on_real_devices_with(
        bc_config { max_idle_frames: 2, max_bind_groups: 1, ..Default::default() },
        |rig| {
            let material = Material::new(rig);
            let bindings = [RED, GREEN]
                .map(|color| rig.binding(material.layout, &material.of(rig.texture(color))));
            for _ in 0..8 {
                bindings.iter().for_each(|&binding| _ = rig.group_of(binding));
                assert_eq!(rig.end_frame().total_created, 2);
            }
            assert_eq!(rig.end_frames(2).live_bind_groups, 0);
            assert_eq!(
                material.shows(&bindings.map(|binding| rig.group_of(binding))),
                [RED, GREEN]
            );
        },
    );
}

#[test]
fn prefixes_nest_are_shared_and_draw_the_same() {
    on_real_devices(|rig| {
        let material = Material::new(rig);
        let resources =
            [rig.tints(&[[0, 255, 255, 255]]), rig.texture([255, 255, 0, 255]), material.sampler];
        let tree = || {
            resources
                .iter()
                .fold(material.layout, |above, &resource| rig.prefix(above, &[resource]))
        };
        let hybrid = rig.prefix(material.layout, &resources[..2]);
        assert_eq!((tree(), rig.prefix(material.layout, &resources[..2])), (tree(), hybrid));
        assert_eq!(rig.prefix(material.layout, &[]), material.layout);
        assert_eq!(
            material.shows(&[rig.get(tree(), &[]), rig.get(hybrid, &resources[2..])]),
            [GREEN; 2]
        );
        assert_eq!(rig.end_frame().frame_lookups, 2, "a prefix is not a request for a group");

        assert_refused(
            rig.try_get(hybrid, &resources),
            BC_ERROR_LAYOUT_MISMATCH,
            "for bindings [2], but got 3",
        );
        assert_refused(
            unsafe { bc_get_prefix(rig.cache, hybrid, resources.as_ptr(), 2) },
            BC_ERROR_LAYOUT_MISMATCH,
            "but got 2",
        );
    });
}

#[test]
fn releasing_a_prefix_or_its_resource_prunes_that_subtree_alone() {
    on_every_device(|rig| {
        let material = Material::new(rig);
        let (tints, textures) =
            ([(); 3].map(|()| rig.tints(&[WHITE])), [RED, GREEN].map(|color| rig.texture(color)));
        let branches = tints.map(|tint| rig.prefix(material.layout, &[tint]));
        let leaves = branches.map(|branch| textures.map(|texture| rig.prefix(branch, &[texture])));
        let alive = || {
            leaves.map(|pair| pair.map(|leaf| !rig.try_get(leaf, &[material.sampler]).is_null()))
        };
        assert_eq!(alive(), [[true; 2]; 3]);

        rig.release(branches[0]);
        rig.release(tints[1]);
        rig.release(textures[0]);
        assert_eq!(alive(), [[false; 2], [false; 2], [false, true]]);
        assert_fails(BC_ERROR_RELEASED, "prefix");
        let stats = rig.end_frame();
        assert_eq!(
            (stats.live_bind_groups, stats.total_created, stats.frame_invalidated),
            (1, 6, 5)
        );
        assert_ne!(rig.prefix(material.layout, &[tints[0]]), branches[0]);
    });
}

#[test]
fn a_resource_may_repeat_down_a_long_chain_of_prefixes() {
    let rig = Rig::on_stand_in(StandIn::new(), bc_config::default());
    let layout = rig.layout(&(0..1000).map(entry::sampler).collect::<Vec<_>>());
    let sampler = rig.sampler();
    let leaf = (0..999).fold(layout, |above, _| rig.prefix(above, &[sampler]));
    assert_eq!(rig.as_stand_in().group(rig.get(leaf, &[sampler])).entries.len(), 1000);
    rig.release(sampler);
    let stats = rig.end_frame();
    assert_eq!((stats.live_bind_groups, stats.live_handles), (0, 1));
}
