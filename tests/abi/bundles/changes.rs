//! A chunk is recorded again when something in it changes, and only then.

use super::*;

#[test]
fn an_unchanged_bundle_is_replayed_without_a_lookup() {
    on_real_scenes(|scene| {
        let (rig, (bundle, _)) = (scene.rig, scene.flag());
        let first = rig.expect_frame(bundle, &stripes([RED, GREEN, BLUE]), 3);
        assert_eq!(first.frame_chunks_replayed, 0);
        // Other things come and go.
        let (texture, binding) = scene.material(WHITE);
        rig.group_of(binding);
        rig.release(texture);
        ok(unsafe { bc_dirty_bindings(rig.cache) });
        rig.end_frame();
        let later = rig.expect_frame(bundle, &stripes([RED, GREEN, BLUE]), 0);
        assert_eq!((later.frame_chunks_replayed, later.frame_lookups), (3, 0));
    });
}

#[test]
fn a_replaced_texture_and_a_changed_binding_record_their_own_chunks() {
    on_real_scenes(|scene| {
        let (rig, (bundle, [red, green, blue])) = (scene.rig, scene.flag());
        rig.expect_frame(bundle, &stripes([RED, GREEN, BLUE]), 3);
        rig.swap_view(green.0, rig.texture(WHITE));
        rig.expect_frame(bundle, &stripes([RED, WHITE, BLUE]), 1);
        // A binding that has no shortcut at the moment must tell of its change too.
        ok(unsafe { bc_dirty_bindings(rig.cache) });
        rig.set_slot(blue.1, 0, red.0);
        rig.expect_frame(bundle, &stripes([RED, WHITE, RED]), 1);
        rig.swap_view(red.0, rig.texture(GREEN));
        rig.expect_frame(bundle, &stripes([GREEN, WHITE, GREEN]), 2);
    });
}

#[test]
fn an_execution_keeps_what_it_was_given_when_the_bundle_changes_or_ends_before_the_submit() {
    on_real_scenes(|scene| {
        let (rig, (bundle, [red, ..])) = (scene.rig, scene.flag());
        let (before, after) = (rig.strip(WIDTH), rig.strip(WIDTH));
        ok(rig.try_execute(before.pass, bundle));
        rig.swap_view(red.0, rig.texture(WHITE));
        ok(rig.try_execute(after.pass, bundle));
        rig.release(bundle);
        assert_eq!(after.finish(), stripes([WHITE, GREEN, BLUE]));
        assert_eq!(before.finish(), stripes([RED, GREEN, BLUE]));
    });
}

#[test]
fn rows_are_changed_hidden_shown_and_removed() {
    on_real_scenes(|scene| {
        let (rig, (bundle, [red, green, _])) = (scene.rig, scene.flag());
        let mut expected = stripes([RED, GREEN, BLUE]);
        rig.expect_frame(bundle, &expected, 3);

        // The first of the two is what is there.
        let rows = [scene.textured(255, red.1), scene.textured(256, red.1)];
        ok(rig.try_set_rows(bundle, 255, &rows));
        expected[256] = RED;
        rig.expect_frame(bundle, &expected, 1);

        ok(rig.try_show(bundle, &[0, 599], false));
        (expected[0], expected[599]) = (CLEAR, CLEAR);
        rig.expect_frame(bundle, &expected, 2);
        ok(rig.try_show(bundle, &[0], false));
        ok(rig.try_show(bundle, &[300], true));
        ok(rig.try_set_rows(bundle, 0, &[scene.textured(0, green.1)]));
        rig.expect_frame(bundle, &expected, 0);
        ok(rig.try_show(bundle, &[0], true));
        expected[0] = GREEN;
        rig.expect_frame(bundle, &expected, 1);

        ok(rig.try_truncate(bundle, 2 * CHUNK));
        rig.expect_frame(bundle, &picture(&expected[..2 * CHUNK]), 0);
        ok(rig.try_truncate(bundle, 2));
        ok(rig.try_truncate(bundle, 1000));
        // A later row draws over an earlier one.
        ok(rig.try_set_rows(bundle, 2, &[empty_row(), scene.textured(1, green.1)]));
        rig.expect_frame(bundle, &picture(&[GREEN, GREEN]), 1);
        ok(rig.try_show(bundle, &[0, 1, 3], false));
        assert_eq!(rig.expect_frame(bundle, &picture(&[]), 0).frame_chunks_replayed, 0);
    });
}

#[test]
fn rows_follow_a_pool_that_grows_and_a_buffer_that_is_replaced() {
    on_real_scenes(|scene| {
        let rig = scene.rig;
        let pool = rig.pool(BC_BUFFER_USAGE_VERTEX | BC_BUFFER_USAGE_INDEX, 0, 1024);
        let vertices = rig.allocate(pool, [RED, GREEN].as_flattened());
        let index_buffer = rig.allocate(pool, &1u32.to_le_bytes());
        let own = rig.buffer(4, BC_BUFFER_USAGE_VERTEX);
        rig.write(own, 0, &BLUE);
        let mut rows = vec![empty_row(); CHUNK + 1];
        rows[0] = scene.colored(0, vertices);
        let index_format = BC_INDEX_FORMAT_UINT32;
        rows[1] = bc_bundle_row { index_buffer, index_format, ..scene.colored(1, vertices) };
        rows[CHUNK] = scene.colored(2, own);
        let bundle = rig.bundle(&rows);
        rig.expect_frame(bundle, &picture(&[RED, GREEN, BLUE]), 2);

        let before = rig.object(rig.pool_buffer(pool));
        ok(rig.try_reserve(pool, 1 << 16));
        assert_ne!(rig.object(rig.pool_buffer(pool)), before);
        rig.end_frames(2);
        rig.upload(vertices, 4, &WHITE);
        rig.expect_frame(bundle, &picture(&[RED, WHITE, BLUE]), 1);

        let other = rig.buffer(4, BC_BUFFER_USAGE_VERTEX);
        rig.write(other, 0, &GREEN);
        ok(unsafe { bc_replace_buffer(rig.cache, own, rig.object(other)) });
        rig.expect_frame(bundle, &picture(&[RED, WHITE, GREEN]), 1);
    });
}

#[test]
fn rows_take_dynamic_offsets() {
    on_real_devices(|rig| {
        let mut tint = entry::uniform(0);
        (tint.visibility, tint.buffer.has_dynamic_offset) = (BC_SHADER_STAGE_VERTEX, 1);
        let layout = rig.layout(&[tint]);
        let wgsl = shader("@group(0) @binding(0) var<uniform> tint: vec4f;", "", "tint");
        let pipeline = rig.pipeline_with(&wgsl, &[layout], |it| draw_points(it, false));
        let binding = rig.binding(layout, &[rig.range(rig.tints(&[RED, GREEN]), 0, 16)]);
        let rows = [(0, 256), (1, 0)].map(|(pixel, offset)| {
            let mut row = bc_bundle_row { pipeline, ..point(pixel) };
            (row.bindings[0], row.offset_counts[0], row.offsets[0]) = (binding, 1, offset);
            row
        });
        rig.expect_frame(rig.bundle(&rows), &picture(&[GREEN, RED]), 1);
    });
}

#[test]
fn a_pass_sets_everything_again_after_a_bundle_even_an_empty_one() {
    on_real_scenes(|scene| {
        let (rig, (_, red), (_, green)) = (scene.rig, scene.material(RED), scene.material(GREEN));
        let bundles = [rig.bundle(&[scene.textured(3, green)]), rig.bundle(&[])];
        let strip = rig.strip(WIDTH);
        for pixel in 0..3 {
            strip.set_pipeline(scene.textured);
            strip.set_group(0, rig.group_of(red), &[]);
            ok(unsafe { bc_pass_draw(rig.cache, strip.pass, 1, 1, 0, pixel) });
            ok(rig.try_execute(strip.pass, bundles[pixel as usize % 2]));
        }
        assert_eq!(strip.finish(), picture(&[RED, RED, RED, GREEN]));
        assert_eq!(rig.end_frame().frame_set_calls_skipped, 0);
    });
}

#[test]
fn threads_execute_one_bundle_while_another_changes_it() {
    struct Shared<'a>(&'a Scene<'a>);
    // Any thread may call a cache.
    unsafe impl Sync for Shared<'_> {}

    on_real_scenes(|scene| {
        let (shared, (bundle, [red, green, _])) = (&Shared(scene), scene.flag());
        let rig = scene.rig;
        std::thread::scope(|threads| {
            for _ in 0..2 {
                threads.spawn(|| {
                    for _ in 0..6 {
                        let drawn = rig.draw_bundle(bundle);
                        assert!(!drawn.contains(&CLEAR) && drawn[2 * CHUNK..] == [BLUE; 88]);
                    }
                });
            }
            threads.spawn(move || {
                for turn in 0..20 {
                    rig.swap_view(red.0, rig.texture([turn, 0, 0, 255]));
                    let binding = [red.1, green.1][usize::from(turn % 2)];
                    ok(rig.try_set_rows(bundle, 300, &[{ shared }.0.textured(300, binding)]));
                    std::thread::yield_now();
                }
            });
        });
        assert_eq!(rig.draw_bundle(bundle), stripes([[19, 0, 0, 255], GREEN, BLUE]));
    });
}

#[test]
fn a_row_can_have_a_texture_table_as_a_group() {
    on_real_devices(|rig| {
        let (table, mut layout) = (rig.table(2), ptr::null_mut());
        rig.add_slot(table, rig.texture(RED));
        ok(unsafe { bc_texture_table_group(rig.cache, table, ptr::null_mut(), &mut layout) });
        let layout = ok(unsafe { bc_import_layout(rig.cache, layout, &0, 1) });
        let declarations = "enable wgpu_binding_array;
            @group(0) @binding(0) var textures: binding_array<texture_2d<f32>>;";
        let wgsl = shader(declarations, "", "textureLoad(textures[0], vec2u(), 0)");
        let wgsl =
            if rig.is_attached() { wgsl.replace("enable wgpu_binding_array;", "") } else { wgsl };
        let pipeline = rig.pipeline_with(&wgsl, &[layout], |it| draw_points(it, false));
        let bindings = [table, 0, 0, 0];
        let bundle = rig.bundle(&[bc_bundle_row { pipeline, bindings, ..point(0) }]);
        rig.expect_frame(bundle, &picture(&[RED]), 1);
        ok(unsafe { bc_texture_table_set(rig.cache, table, 0, rig.texture(BLUE)) });
        rig.expect_frame(bundle, &picture(&[BLUE]), 1);
        // The engine's pipeline is for the layout that the table had.
        (0..2).for_each(|_| _ = rig.add_slot(table, 0));
        rig.expect_refusal(bundle, BC_ERROR_REJECTED, &["row 0: "]);
    });
}

#[test]
fn a_frame_in_flight_keeps_its_recording_while_the_next_gets_another() {
    on_real_scenes_with(bc_config { frames_in_flight: 2, ..Default::default() }, |scene| {
        let (rig, (bundle, [red, ..])) = (scene.rig, scene.flag());
        let mut earlier = None;
        for shade in 0..5 {
            rig.swap_view(red.0, rig.texture([shade, 0, 0, 255]));
            let strip = rig.strip(WIDTH);
            ok(rig.try_execute(strip.pass, bundle));
            if let Some(strip) = earlier.replace(strip) {
                assert_eq!(strip.finish(), stripes([[shade - 1, 0, 0, 255], GREEN, BLUE]));
            }
            rig.end_frame();
        }
    });
}
