//! What a bundle uses counts as used, what it no longer uses goes, and the cache can explain both.

use super::*;

fn last_used(rig: &Rig, resource: bc_resource) -> u64 {
    let mut frame = 0;
    ok(unsafe { bc_resource_last_used(rig.cache, resource, &mut frame) });
    frame
}

fn advice(rig: &Rig) -> String {
    text(unsafe { bc_get_advice(rig.cache) })
}

#[test]
fn what_a_replay_uses_is_neither_evicted_nor_idle() {
    let config = bc_config { max_idle_frames: 2, max_bind_groups: 1, ..Default::default() };
    on_real_scenes_with(config, |scene| {
        let (rig, (bundle, [red, ..])) = (scene.rig, scene.flag());
        let pool = rig.pool(BC_BUFFER_USAGE_VERTEX, 0, 256);
        let vertices = rig.allocate(pool, &RED);
        ok(rig.try_set_rows(bundle, 0, &[scene.colored(0, vertices)]));
        let used = [red.0, vertices, rig.pool_buffer(pool)];
        for frame in 1..=8 {
            let recorded = if frame == 1 { 3 } else { 0 };
            let stats = rig.expect_frame(bundle, &stripes([RED, GREEN, BLUE]), recorded);
            assert_eq!((stats.live_bind_groups, stats.frame_evicted), (3, 0));
            assert_eq!(used.map(|resource| last_used(rig, resource)), [frame; 3]);
        }
        let mut idle = 1;
        ok(unsafe { bc_list_idle_resources(rig.cache, 1, ptr::null_mut(), 0, &mut idle) });
        assert_eq!(idle, 0);

        // The uses are remembered after the bundle, and after the groups.
        rig.release(bundle);
        assert_eq!(used.map(|resource| last_used(rig, resource)), [8; 3]);
        assert_eq!(rig.end_frames(3).live_bind_groups, 0);
        assert_eq!(used.map(|resource| last_used(rig, resource)), [8; 3]);
    });
}

#[test]
fn a_bundle_that_rests_loses_its_groups_and_gets_them_back() {
    on_real_scenes_with(bc_config { max_idle_frames: 2, ..Default::default() }, |scene| {
        let (rig, (bundle, [red, ..])) = (scene.rig, scene.flag());
        rig.expect_frame(bundle, &stripes([RED, GREEN, BLUE]), 3);
        assert_eq!(rig.end_frames(4).live_bind_groups, 0);
        rig.swap_view(red.0, rig.texture(WHITE));
        rig.expect_frame(bundle, &stripes([WHITE, GREEN, BLUE]), 3);
    });
}

#[test]
fn a_bundle_that_is_never_executed_again_holds_no_released_texture() {
    let rig = Rig::stand_in(bc_config::default());
    let (scene, device) = (Scene::new(&rig), rig.as_stand_in());
    let view = rig.engine_texture_view();
    let bundle = rig.bundle(&[scene.textured(0, rig.binding(scene.layout, &[view]))]);
    let encoder = device.pass(Kind::RenderPassEncoder);
    let pass = ok(unsafe { bc_wrap_render_pass(rig.cache, encoder) });
    ok(rig.try_execute(pass, bundle));
    rig.release(pass);
    device.release(Kind::RenderPassEncoder, encoder);
    assert_eq!(device.live(Kind::RenderBundle), 1);
    rig.release(view);
    rig.end_frame();
    assert_eq!((device.live(Kind::RenderBundle), device.live(Kind::TextureView)), (0, 0));
}

#[test]
fn memory_levels_off_under_constant_change() {
    let rig = Rig::noop(bc_config { max_idle_frames: 2, ..Default::default() });
    let scene = Scene::new(&rig);
    let (bundle, [red, ..]) = scene.flag();
    let churn = |frames| {
        for _ in 0..frames {
            let (texture, binding) = scene.material(WHITE);
            let passing = rig.bundle(&[scene.textured(0, binding), scene.textured(1, red.1)]);
            rig.swap_view(red.0, rig.texture(RED));
            let strip = rig.strip(1);
            [bundle, passing].into_iter().for_each(|it| _ = ok(rig.try_execute(strip.pass, it)));
            strip.finish();
            [passing, binding, texture].into_iter().for_each(|handle| rig.release(handle));
            rig.end_frame();
        }
        rig.stats().memory_bytes
    };
    // The cache keeps the counters of its last 256 frames.
    assert!(churn(270) + 1000 >= churn(100));
    let before = rig.stats().memory_bytes;
    rig.release(bundle);
    assert!(rig.stats().memory_bytes + 100 * WIDTH as u64 <= before, "its rows are not counted");
}

#[test]
fn advice_names_a_bundle_that_is_recorded_in_every_frame() {
    let rig = Rig::noop(bc_config::default());
    let scene = Scene::new(&rig);
    let (bundle, [_, green, _]) = scene.flag();
    let frames = |change: &dyn Fn(u32)| {
        for frame in 0..6 {
            change(frame);
            rig.draw_bundle(bundle);
            rig.end_frame();
        }
        advice(&rig)
    };
    assert_eq!(frames(&|_| ()), "");
    let hiding = frames(&|frame| _ = ok(rig.try_show(bundle, &[599], frame % 2 == 1)));
    for part in ["bundle \"level\"", "1 of its 3 chunks", "rows 512 to 599", "hidden"] {
        assert!(hiding.contains(part), "{hiding}");
    }
    let dump: serde_json::Value =
        serde_json::from_str(&text(unsafe { bc_dump_json(rig.cache) })).unwrap();
    assert_eq!(dump["advice"][0]["code"], "bundle-recorded-each-frame");
    assert_eq!(
        (&dump["bundles"][0]["label"], &dump["bundles"][0]["rows"]),
        (&"level".into(), &600.into())
    );

    let replacing = frames(&|_| rig.swap_view(green.0, rig.texture(GREEN)));
    assert!(replacing.contains("rows 256 to 511") && replacing.contains("replaced"), "{replacing}");
    assert_eq!(frames(&|_| ()), "");
}

#[test]
fn rows_are_listed_among_holders_and_a_bundle_among_what_was_never_released() {
    let mut rig = Rig::noop(bc_config::default());
    let scene = Scene::new(&rig);
    let vertices = rig.buffer(4, BC_BUFFER_USAGE_VERTEX);
    rig.bundle(&[empty_row(), scene.colored(0, vertices)]);
    let holders = unsafe {
        [bc_get_holders(rig.cache, vertices)].map(text)[0].clone()
            + &text(bc_get_object_holders(rig.cache, scene.colored))
    };
    assert_eq!(holders.matches("row 1 of bundle \"level\"").count(), 2, "{holders}");
    rig.destroy();
    assert!(rig.take_log().iter().any(|(_, line)| line.contains("bundle \"level\"")));
}

#[test]
fn a_pool_that_a_replay_writes_to_does_not_grow_under_the_pass() {
    on_real_devices(|rig| {
        let mut storage = entry::uniform(0);
        storage.buffer.r#type = BC_BUFFER_BINDING_TYPE_STORAGE;
        let layout = rig.layout(&[storage]);
        let wgsl =
            shader("@group(0) @binding(0) var<storage, read_write> count: u32;", "", "vec4f(1)");
        let wgsl = wgsl.replace("return point.color", "count++; return point.color");
        let pipeline = rig.pipeline_with(&wgsl, &[layout], |it| draw_points(it, false));
        let pool = rig.pool(BC_BUFFER_USAGE_STORAGE, 0, 256);
        let count = rig.allocate(pool, &[0; 4]);
        let bindings = [rig.binding(layout, &[count]), 0, 0, 0];
        let bundle = rig.bundle(&[bc_bundle_row { pipeline, bindings, ..point(0) }]);
        rig.expect_frame(bundle, &picture(&[WHITE]), 1);

        let strip = rig.strip(WIDTH);
        ok(rig.try_execute(strip.pass, bundle));
        assert_refused(rig.try_reserve(pool, 4096), BC_ERROR_INVALID_STATE, "an open pass writes");
        strip.finish();
        ok(rig.try_reserve(pool, 4096));
        rig.expect_frame(bundle, &picture(&[WHITE]), 1);
        assert_eq!(rig.read(count, 0, 4), 3u32.to_le_bytes());
    });
}

#[test]
fn advice_names_a_bundle_that_is_filled_or_made_anew_in_every_frame() {
    let rig = Rig::noop(bc_config::default());
    let scene = Scene::new(&rig);
    let rows = [scene.textured(0, scene.material(RED).1)];
    let mut bundle = rig.bundle(&[]);
    for _ in 0..5 {
        ok(rig.try_truncate(bundle, 0));
        ok(rig.try_set_rows(bundle, 0, &rows));
        rig.draw_bundle(bundle);
        rig.end_frame();
    }
    assert!(advice(&rig).contains("bundle \"level\" records 1 of its 1 chunks"));
    for _ in 0..6 {
        rig.release(std::mem::replace(&mut bundle, rig.bundle(&rows)));
        rig.draw_bundle(bundle);
        rig.end_frame();
    }
    assert!(advice(&rig).contains("made, recorded and released, lately bundle \"level\""));
    rig.end_frame();
    assert_eq!(advice(&rig), "");
}
