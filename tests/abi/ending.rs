//! Resources that end in mid-frame: `bc_forget_now` and `bc_resource_suspend`.

use crate::abi::c::*;
use crate::abi::support::*;

#[test]
fn forgetting_now_gives_up_the_references_of_that_object_s_groups_alone() {
    for frames_in_flight in [1, 3] {
        let rig = Rig::stand_in(bc_config { frames_in_flight, ..Default::default() });
        let (engine, device) = (rig.engine(), rig.as_stand_in());
        let layouts = [0; 2].map(|_| engine.layout(&[entry::uniform(0)]));
        let [gone, kept] = [0; 2].map(|_| engine.buffer(16, BC_BUFFER_USAGE_UNIFORM));
        let group = rig.described_group(layouts[0], kept);
        layouts.iter().for_each(|&layout| _ = rig.described_group(layout, gone));
        engine.release(Kind::Buffer, gone);
        engine.release(Kind::BindGroupLayout, layouts[1]);

        ok(unsafe { bc_forget_now(rig.cache, gone) });
        let kinds = [Kind::Buffer, Kind::BindGroupLayout, Kind::BindGroup];
        assert_eq!(kinds.map(|kind| device.live(kind)), [1; 3]);
        assert_eq!(rig.described_group(layouts[0], kept), group);
        ok(unsafe { bc_forget_now(rig.cache, gone) });
        assert_eq!(rig.end_frame().frame_invalidated, 2);
        rig.end_frames(4);
        engine.release(Kind::Buffer, kept);
        engine.release(Kind::BindGroupLayout, layouts[0]);
    }
}

#[test]
fn a_kept_group_outlives_forgetting_now() {
    let rig = Rig::native(bc_config::default());
    let material = Material::new(&rig);
    let [tint, view, sampler] = material.of(rig.texture(RED)).map(|handle| rig.object(handle));
    let entries = [
        bc_bind_group_entry { binding: 0, buffer: tint, size: 16, ..Default::default() },
        bc_bind_group_entry { binding: 1, texture_view: view, ..Default::default() },
        bc_bind_group_entry { binding: 2, sampler, ..Default::default() },
    ];
    let descriptor = bc_bind_group_descriptor {
        layout: unsafe { bc_layout_object(rig.cache, material.layout) },
        entry_count: 3,
        entries: entries.as_ptr(),
        ..Default::default()
    };
    let groups = [0; 2].map(|_| {
        let group = ok(unsafe { bc_request_bind_group(rig.cache, &descriptor) });
        ok(unsafe { bc_keep(rig.cache, group) });
        ok(unsafe { bc_forget_now(rig.cache, view) });
        group
    });
    assert_eq!((material.shows(&groups), rig.stats().total_created), (vec![RED; 2], 2));
}

#[test]
fn a_suspended_resource_is_refused_until_it_is_replaced() {
    on_real_devices(|rig| {
        let (material, texture) = (Material::new(rig), rig.texture(RED));
        let tints = rig.tints(&[WHITE]);
        let range = rig.range(tints, 0, 16);
        let prefix = rig.prefix(material.layout, &[range]);
        let binding = rig.binding(prefix, &[texture, material.sampler]);
        let before = rig.group_of(binding);
        let refused = || assert_refused(rig.try_group_of(binding), BC_ERROR_RELEASED, "replace");

        ok(unsafe { bc_resource_suspend(rig.cache, texture) });
        refused();
        assert_eq!(material.shows(&[before]), [RED]);
        rig.swap_view(texture, rig.texture(GREEN));
        assert_eq!(material.shows(&[rig.group_of(binding)]), [GREEN]);

        let buffer = rig.object(tints);
        ok(unsafe { bc_resource_suspend(rig.cache, tints) });
        refused();
        assert_refused(
            unsafe { bc_resource_object(rig.cache, range) },
            BC_ERROR_RELEASED,
            "replace",
        );
        ok(unsafe { bc_replace_buffer(rig.cache, tints, buffer) });
        assert_eq!(material.shows(&[rig.group_of(binding)]), [GREEN]);

        assert_refused(
            unsafe { bc_resource_suspend(rig.cache, range) },
            BC_ERROR_WRONG_KIND,
            "range",
        );
        ok(unsafe { bc_resource_suspend(rig.cache, texture) });
        rig.release(texture);
    });
}
