//! Borrowing, releasing, keeping and replacing.

use crate::abi::c::*;

use crate::abi::support::*;

#[test]
fn a_borrowed_group_outlives_its_eviction_and_its_texture_until_the_frame_ends() {
    on_real_devices_with(bc_config { max_bind_groups: 1, ..Default::default() }, |rig| {
        let (material, strip) = (Material::new(rig), rig.strip(3));
        let (red, green) = (rig.texture(RED), rig.texture(GREEN));
        let first = material.group(red);
        strip.set_pipeline(material.pipeline());
        strip.set_group(0, first, &[]);
        strip.paint(0);
        strip.set_group(0, material.group(green), &[]);
        rig.release(red);
        strip.paint(1);
        strip.set_group(0, first, &[]);
        strip.paint(2);
        assert_eq!(strip.finish(), [RED, GREEN, RED]);
    });
}

#[test]
fn a_release_ends_the_groups_and_ranges_on_it_and_nothing_else() {
    on_every_device(|rig| {
        let (gone, kept) = (Crowd::new(rig, 5), Crowd::new(rig, 3));
        (0..5).for_each(|member| _ = gone.get(member));
        kept.frame(0..3);
        rig.release(gone.buffer);
        assert_eq!(rig.stats().live_bind_groups, 3);
        assert_refused(gone.try_get(0), BC_ERROR_RELEASED, "buffer range");
        let stats = kept.frame(0..3);
        assert_eq!((stats.frame_invalidated, stats.frame_created, stats.frame_evicted), (5, 0, 0));
    });
}

#[test]
fn the_frame_end_after_a_release_returns_the_reference_and_destroys_nothing() {
    let rig = Rig::stand_in(bc_config::default());
    let (device, layout) = (rig.as_stand_in(), rig.layout(&[entry::uniform(0)]));
    let object = device.buffer(64, BC_BUFFER_USAGE_UNIFORM);
    let handles = [(); 2].map(|()| ok(unsafe { bc_register_buffer(rig.cache, object) }));
    assert_ne!(handles[0], handles[1]);
    for handle in handles {
        assert!(device.references(object) > 1);
        rig.get(layout, &[handle]);
        rig.release(handle);
        rig.end_frame();
    }
    assert_eq!((device.references(object), device.live(Kind::BindGroup)), (1, 0));
    assert_eq!(device.bytes(object).len(), 64);
    device.release(Kind::Buffer, object);
}

#[test]
fn a_kept_object_lasts_until_its_handle_is_released() {
    on_real_devices_with(bc_config { max_idle_frames: 1, ..Default::default() }, |rig| {
        let material = Material::new(rig);
        let (group, pipeline) = (material.group(rig.texture(BLUE)), material.pipeline());
        let kept = [group, pipeline].map(|object| ok(unsafe { bc_keep(rig.cache, object) }));
        ok(unsafe { bc_forget(rig.cache, pipeline) });
        assert_eq!(rig.end_frames(4).live_bind_groups, 0);

        let strip = rig.strip(1);
        strip.set_pipeline(pipeline);
        strip.set_group(0, group, &[]);
        strip.paint(0);
        assert_eq!(strip.finish(), [BLUE]);
        kept.into_iter().for_each(|kept| rig.release(kept));
        rig.end_frame();
        assert_refused(unsafe { bc_keep(rig.cache, group) }, BC_ERROR_NOT_FOUND, "holds no object");
    });
}

#[test]
fn a_replaced_texture_shows_through_every_route_in_the_same_frame() {
    on_real_devices(|rig| {
        let (material, texture) = (Material::new(rig), rig.texture(RED));
        let [tint, _, sampler] = material.of(texture);
        let above = rig.prefix(material.layout, &[tint]);
        let within = rig.prefix(above, &[texture]);
        let bindings =
            [rig.binding(material.layout, &material.of(texture)), rig.binding(within, &[sampler])];
        let every_route = || {
            let by_key = [
                material.group(texture),
                rig.get(above, &[texture, sampler]),
                rig.get(within, &[sampler]),
            ];
            [&by_key[..], &bindings.map(|binding| rig.group_of(binding))].concat()
        };
        for _ in 0..3 {
            every_route();
            rig.end_frame();
        }
        let before = every_route();
        rig.swap_view(texture, rig.texture(GREEN));
        assert_eq!(material.shows(&every_route()), [GREEN; 5]);
        assert_eq!(material.shows(&before), [RED; 5]);
        assert_eq!(rig.end_frame().frame_invalidated, 3);
    });
}

#[test]
fn ranges_follow_a_replaced_buffer_as_far_as_they_fit() {
    on_real_devices(|rig| {
        let (material, texture) = (Material::new(rig), rig.texture(WHITE));
        let buffer = rig.tints(&[RED, RED]);
        let ranges = [rig.range(buffer, 0, 16), rig.range(buffer, 256, 16)];
        let groups = || {
            ranges.map(|range| rig.try_get(material.layout, &[range, texture, material.sampler]))
        };
        let replace = |colors| {
            ok(unsafe { bc_replace_buffer(rig.cache, buffer, rig.object(rig.tints(colors))) })
        };
        assert_eq!(material.shows(&groups()), [RED, RED]);

        replace(&[GREEN]);
        let [first, second] = groups();
        assert_refused(second, BC_ERROR_INVALID_ARGUMENT, "16 bytes at offset 256 passes the end");
        assert_eq!(material.shows(&[first]), [GREEN]);
        replace(&[GREEN, BLUE]);
        assert_eq!(material.shows(&groups()), [GREEN, BLUE]);
    });
}

#[test]
fn only_another_object_of_the_same_kind_replaces() {
    on_every_device(|rig| {
        let (material, texture) = (Material::new(rig), rig.texture(RED));
        let (group, sampler) = (material.group(texture), rig.object(material.sampler));
        ok(unsafe { bc_replace_sampler(rig.cache, material.sampler, sampler) });
        assert_refused(
            unsafe { bc_replace_sampler(rig.cache, texture, sampler) },
            BC_ERROR_WRONG_KIND,
            "got texture view",
        );
        assert_refused(
            unsafe { bc_replace_texture_view(rig.cache, texture, sampler) },
            BC_ERROR_WRONG_KIND,
            "got a sampler",
        );
        assert_eq!(material.group(texture), group);

        let linear =
            bc_sampler_descriptor { mag_filter: BC_FILTER_MODE_LINEAR, ..Default::default() };
        ok(unsafe {
            bc_replace_sampler(rig.cache, material.sampler, bc_get_sampler(rig.cache, &linear))
        });
        assert_ne!(material.group(texture), group);
    });
}

#[test]
fn last_use_counts_bindings_prefixes_ranges_and_groups_that_are_gone() {
    on_every_device_with(bc_config { max_idle_frames: 3, ..Default::default() }, |rig| {
        let material = Material::new(rig);
        let [direct, retained, leading, never] = [(); 4].map(|()| rig.texture(RED));
        let tints = rig.tints(&[WHITE]);
        let binding = rig.binding(material.layout, &material.of(retained));
        let prefix = rig.prefix(material.layout, &[rig.range(tints, 0, 16), leading]);
        for frame in 1..=6 {
            match frame {
                1 | 2 => _ = material.group(direct),
                3 | 4 => _ = rig.get(prefix, &[material.sampler]),
                _ => _ = rig.group_of(binding),
            }
            rig.end_frame();
        }
        let last_used = |resource| {
            let mut frame = u64::MAX;
            ok(unsafe { bc_resource_last_used(rig.cache, resource, &mut frame) });
            frame
        };
        let idle = |frames| {
            let (mut found, mut count) = ([0; 16], 0);
            ok(unsafe {
                bc_list_idle_resources(rig.cache, frames, found.as_mut_ptr(), 16, &mut count)
            });
            found[..count].to_vec()
        };
        let expected = [(direct, 2), (leading, 4), (tints, 4), (retained, 6), (never, 0)];
        assert_eq!(expected.map(|(resource, _)| (resource, last_used(resource))), expected);
        assert_eq!((idle(6), idle(5), idle(4)), (vec![], vec![never], vec![direct, never]));

        assert_eq!(rig.end_frames(4).live_bind_groups, 0);
        rig.release(prefix);
        assert_eq!(expected.map(|(resource, _)| (resource, last_used(resource))), expected);
    });
}
