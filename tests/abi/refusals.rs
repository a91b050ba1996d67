//! A bad lookup gets a message that says what to mend, and changes nothing.

use crate::abi::c::*;

use crate::abi::support::*;

#[test]
fn a_bad_resource_is_named_with_its_binding_and_label() {
    on_every_device(|rig| {
        let material = Material::new(rig);
        let (layout, texture) = (material.layout, rig.texture(RED));
        rig.label(texture, "brick");
        rig.label(material.sampler, "nearest");
        let refused = |resources: &[bc_resource], status, text| {
            assert_refused(rig.try_get(layout, resources), status, text)
        };

        refused(
            &[material.white, texture],
            BC_ERROR_LAYOUT_MISMATCH,
            "\"material\" takes 3 resources, for bindings [0, 1, 2], but got 2",
        );
        refused(
            &material.of(material.sampler),
            BC_ERROR_LAYOUT_MISMATCH,
            "binding 1 (slot 1) of layout \"material\": expected a texture view, got sampler \"nearest\"",
        );
        refused(&material.of(0), BC_ERROR_INVALID_HANDLE, "binding 1");
        refused(&material.of(layout), BC_ERROR_WRONG_KIND, "got layout");
        assert_refused(
            rig.try_get(texture, &material.of(texture)),
            BC_ERROR_WRONG_KIND,
            "expected a layout",
        );
        rig.release(texture);
        refused(&material.of(texture), BC_ERROR_RELEASED, "texture view \"brick\" was released");

        let stats = rig.end_frame();
        assert_eq!((stats.total_created, stats.frame_lookups), (0, 0));
    });
}

#[test]
fn a_handle_of_another_cache_is_refused_though_its_index_is_live() {
    let (ours, theirs) = (Rig::stand_in(bc_config::default()), Rig::stand_in(bc_config::default()));
    let (our_crowd, their_crowd) = (Crowd::new(&ours, 1), Crowd::new(&theirs, 1));
    let bindings = [(&ours, &our_crowd), (&theirs, &their_crowd)]
        .map(|(rig, crowd)| rig.binding(crowd.layout, &crowd.ranges));
    ours.group_of(bindings[0]);
    assert_refused(
        ours.try_get(our_crowd.layout, &their_crowd.ranges),
        BC_ERROR_WRONG_CACHE,
        "another cache",
    );
    assert_refused(
        ours.try_get(their_crowd.layout, &our_crowd.ranges),
        BC_ERROR_WRONG_CACHE,
        "another cache",
    );
    assert_refused(ours.try_group_of(bindings[1]), BC_ERROR_WRONG_CACHE, "another cache");
    assert_refused(ours.try_release(their_crowd.buffer), BC_ERROR_WRONG_CACHE, "another cache");
}

#[test]
fn what_the_device_rejects_is_not_cached() {
    on_real_devices(|rig| {
        let layout = rig.layout(&[entry::uniform(0)]);
        let (vertices, uniforms) =
            (rig.buffer(64, BC_BUFFER_USAGE_VERTEX), rig.buffer(512, BC_BUFFER_USAGE_UNIFORM));
        rig.label(vertices, "mesh");
        for _ in 0..2 {
            assert_refused(
                rig.try_get(layout, &[vertices]),
                BC_ERROR_REJECTED,
                "binding 0: buffer \"mesh\"",
            );
            assert!(last_error().contains("UNIFORM"), "{}", last_error());
            assert_refused(
                rig.try_get(layout, &[rig.range(uniforms, 4, 16)]),
                BC_ERROR_REJECTED,
                "align",
            );
        }
        assert_eq!(rig.end_frame().total_created, 0);
        assert_eq!(rig.take_log(), []);
        rig.get(layout, &[uniforms]);
    });
}

#[test]
fn a_range_that_is_empty_or_outside_its_buffer_is_refused() {
    on_every_device(|rig| {
        let buffer = rig.buffer(256, BC_BUFFER_USAGE_UNIFORM);
        let range = |offset, size| unsafe { bc_buffer_range(rig.cache, buffer, offset, size) };
        assert_refused(range(0, 0), BC_ERROR_INVALID_ARGUMENT, "a size of 0");
        for (offset, size) in
            [(0, 257), (256, 1), (256, BC_WHOLE_SIZE), (u64::MAX, 2), (8, u64::MAX - 1)]
        {
            assert_refused(range(offset, size), BC_ERROR_INVALID_ARGUMENT, "which has 256 bytes");
        }
        ok(range(255, 1));
    });
}

#[test]
fn a_bad_row_of_a_batch_spoils_no_other() {
    on_every_device(|rig| {
        let crowd = Crowd::new(rig, 200);
        let mut rows = crowd.ranges.clone();
        (rows[70], rows[150]) = (0, crowd.layout);
        for _ in 0..4 {
            let mut groups = vec![std::ptr::dangling_mut(); 200];
            let status = unsafe {
                bc_get_bind_groups(
                    rig.cache,
                    crowd.layout,
                    rows.as_ptr(),
                    1,
                    200,
                    groups.as_mut_ptr(),
                )
            };
            assert_refused(status, BC_ERROR_INVALID_HANDLE, "row 70, the first of 2 bad rows");
            assert_eq!(rig.end_frame().frame_lookups, 198);
            for (row, group) in groups.into_iter().enumerate() {
                assert_eq!(
                    group,
                    if row == 70 || row == 150 { std::ptr::null_mut() } else { crowd.get(row) }
                );
            }
            rig.end_frame();
        }
    });
}

#[test]
fn structs_of_older_and_newer_programs_work() {
    // The first published fields, followed by bytes that are not ours.
    let old_config = [12u32, 2, 0, u32::MAX, u32::MAX, u32::MAX];
    let device = StandIn::new();
    let cache = ok(device.try_attach(old_config.as_ptr().cast()));

    let mut old_stats = [40u64, 7, 7, 7, 7, 7];
    ok(unsafe { bc_stats(cache, old_stats.as_mut_ptr().cast()) });
    assert_eq!(old_stats, [40, 0, 0, 0, 0, 7]);
    let mut new_stats = [7u64; 64];
    new_stats[0] = 512;
    ok(unsafe { bc_stats(cache, new_stats.as_mut_ptr().cast()) });
    assert_eq!((new_stats[0], new_stats[63]), (512, 0));
    unsafe { bc_destroy(cache) };

    let mut new_config = [0u64; 64];
    new_config[0] = 512;
    unsafe { bc_destroy(ok(device.try_attach(new_config.as_ptr().cast()))) };
    new_config[63] = 1;
    assert_refused(
        device.try_attach(new_config.as_ptr().cast()),
        BC_ERROR_UNSUPPORTED,
        "update the library",
    );
    assert_refused(
        device.try_attach(&bc_config::default()),
        BC_ERROR_INVALID_ARGUMENT,
        "sizeof(bc_config)",
    );
}

#[test]
fn each_thread_has_its_own_last_error() {
    let rig = Rig::stand_in(bc_config::default());
    assert_refused(rig.try_release(0), BC_ERROR_INVALID_HANDLE, "0x0");
    std::thread::spawn(|| assert_eq!((bc_last_status(), last_error()), (BC_OK, String::new())))
        .join()
        .unwrap();
}

#[test]
fn the_version_is_the_crates() {
    let parts = env!("CARGO_PKG_VERSION").split('.').map(|part| part.parse::<u32>().unwrap());
    assert_eq!(bc_version(), parts.fold(0, |version, part| version * 100 + part));
}
