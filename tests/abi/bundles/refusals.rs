//! Every fault is an error that names its row, and wgpu-native, which aborts on a bad bundle, lives.

use super::*;

#[test]
fn a_released_resource_names_its_row_until_that_is_hidden_or_mended() {
    on_real_scenes(|scene| {
        let (rig, (bundle, [red, ..])) = (scene.rig, scene.flag());
        let (texture, binding) = scene.material(WHITE);
        let vertices = rig.allocate(rig.pool(BC_BUFFER_USAGE_VERTEX, 0, 256), &WHITE);
        let rows = [scene.textured(300, binding), scene.colored(301, vertices)];
        ok(rig.try_set_rows(bundle, 300, &rows));
        let mut expected = stripes([RED, GREEN, BLUE]);
        expected[300..302].fill(WHITE);
        rig.expect_frame(bundle, &expected, 3);

        rig.label(texture, "moss");
        rig.release(texture);
        rig.expect_refusal(bundle, BC_ERROR_RELEASED, &["bundle \"level\": row 300: ", "moss"]);
        ok(rig.try_show(bundle, &[300], false));
        expected[300] = CLEAR;
        rig.expect_frame(bundle, &expected, 1);

        rig.release(vertices);
        rig.expect_refusal(bundle, BC_ERROR_RELEASED, &["row 301: ", "pool allocation"]);
        ok(rig.try_set_rows(bundle, 301, &[scene.textured(301, red.1)]));
        expected[301] = RED;
        rig.expect_frame(bundle, &expected, 1);

        rig.release(red.1);
        rig.expect_refusal(bundle, BC_ERROR_RELEASED, &["row 0: ", "retained binding"]);
    });
}

#[test]
fn what_the_device_rejects_names_its_row() {
    on_real_scenes(|scene| {
        let (rig, (bundle, [red, ..])) = (scene.rig, scene.flag());
        let vertices = rig.buffer(4, BC_BUFFER_USAGE_VERTEX | BC_BUFFER_USAGE_INDEX);
        let other_layout = rig.binding(rig.layout(&[entry::sampler(0)]), &[rig.sampler()]);
        let (index_buffer, index_format) = (vertices, BC_INDEX_FORMAT_UINT32);
        for bad in [
            scene.textured(0, other_layout),
            bc_bundle_row { count: 2, ..scene.colored(0, vertices) },
            bc_bundle_row { count: 2, index_buffer, index_format, ..scene.colored(0, vertices) },
            bc_bundle_row { offset_counts: [1, 0, 0, 0], ..scene.textured(0, red.1) },
        ] {
            ok(rig.try_set_rows(bundle, 260, &[bad]));
            rig.expect_refusal(bundle, BC_ERROR_REJECTED, &["row 260: "]);
        }
    });
}

#[test]
fn a_row_takes_nothing_over_from_the_one_before_it() {
    on_real_scenes(|scene| {
        let (rig, (_, red)) = (scene.rig, scene.material(RED));
        let vertices = rig.buffer(4, BC_BUFFER_USAGE_VERTEX);
        rig.write(vertices, 0, &BLUE);
        let good = [scene.textured(0, red), scene.colored(1, vertices), scene.textured(2, red)];
        let bundle = rig.bundle(&good);
        rig.expect_frame(bundle, &picture(&[RED, BLUE, RED]), 1);
        for lacking in [scene.textured(3, 0), scene.colored(3, 0)] {
            ok(rig.try_set_rows(bundle, 3, &[lacking]));
            rig.expect_refusal(bundle, BC_ERROR_REJECTED, &["row 3: "]);
        }
    });
}

#[test]
fn attachments_that_do_not_fit_are_refused() {
    on_real_scenes(|scene| {
        let (rig, (_, red)) = (scene.rig, scene.material(RED));
        let with = |change: fn(&mut bc_bundle_config)| {
            let mut config = bundle_config();
            change(&mut config);
            config
        };
        for (config, why) in [
            (with(|it| it.color_formats[0] = BC_TEXTURE_FORMAT_BGRA8_UNORM), "colour target 0"),
            (with(|it| it.color_formats[1] = BC_TEXTURE_FORMAT_R8_UNORM), "2 colour targets"),
            (with(|it| it.depth_stencil_format = BC_TEXTURE_FORMAT_DEPTH32_FLOAT), "depth target"),
            (with(|it| it.sample_count = 4), "4 samples"),
        ] {
            let bundle = rig.bundle_with(config, &[scene.textured(0, red)]);
            rig.expect_refusal(bundle, BC_ERROR_LAYOUT_MISMATCH, &["bundle \"level\"", why]);
        }

        let wgsl = shader("", "", "vec4f(1)");
        let pipeline = rig.pipeline_with(&wgsl, &[], |it| it.multisample.count = 4);
        let bundle = rig.bundle(&[scene.textured(0, red), bc_bundle_row { pipeline, ..point(1) }]);
        rig.expect_refusal(bundle, BC_ERROR_REJECTED, &["row 1: ", "sample count"]);

        for (config, status) in [
            (with(|it| it.color_formats[0] = 0), BC_ERROR_INVALID_ARGUMENT),
            (with(|it| it.color_formats[0] = 9999), BC_ERROR_INVALID_ARGUMENT),
            (
                with(|it| it.depth_stencil_format = BC_TEXTURE_FORMAT_R8_UNORM),
                BC_ERROR_INVALID_ARGUMENT,
            ),
            (
                with(|it| it.color_formats[0] = BC_TEXTURE_FORMAT_DEPTH32_FLOAT),
                BC_ERROR_INVALID_ARGUMENT,
            ),
            (with(|it| it.sample_count = 3), BC_ERROR_INVALID_ARGUMENT),
            (with(|it| it.color_formats[0] = BC_TEXTURE_FORMAT_RGB9E5_UFLOAT), BC_ERROR_REJECTED),
        ] {
            assert_refused(unsafe { bc_create_bundle(rig.cache, &config) }, status, "");
        }
    });
}

#[test]
fn only_a_render_pass_executes_a_bundle() {
    on_real_scenes(|scene| {
        let (rig, (bundle, _)) = (scene.rig, scene.flag());
        let pass = ok(unsafe { bc_begin_compute_pass(rig.cache) });
        assert_refused(rig.try_execute(pass, bundle), BC_ERROR_INVALID_STATE, "compute pass");
        rig.release(bundle);
        rig.expect_refusal(bundle, BC_ERROR_RELEASED, &["bundle \"level\" was released"]);
    });
}

#[test]
fn a_bad_change_changes_nothing() {
    on_real_scenes(|scene| {
        let (rig, (bundle, [red, green, _])) = (scene.rig, scene.flag());
        rig.expect_frame(bundle, &stripes([RED, GREEN, BLUE]), 3);
        let good = scene.textured(0, green.1);
        let invalid = BC_ERROR_INVALID_ARGUMENT;
        for (bad, status, why) in [
            (point(0), invalid, "no pipeline"),
            (scene.textured(0, red.0), BC_ERROR_WRONG_KIND, "retained binding"),
            (scene.colored(0, red.0), BC_ERROR_WRONG_KIND, "expected a buffer"),
            (bc_bundle_row { program: red.0, ..good }, invalid, "both bindings and a program"),
            (
                bc_bundle_row { index_format: BC_INDEX_FORMAT_UINT16, ..good },
                invalid,
                "index buffer",
            ),
            (bc_bundle_row { offset_counts: [0, 1, 0, 0], ..good }, invalid, "group 1 has offsets"),
            (bc_bundle_row { offset_counts: [9, 0, 0, 0], ..good }, BC_ERROR_LIMIT, "more than 8"),
        ] {
            assert_refused(rig.try_set_rows(bundle, 7, &[good, bad]), status, why);
            assert_fails(status, "bundle \"level\": row 8: ");
        }
        assert_refused(rig.try_set_rows(bundle, 601, &[good]), invalid, "it has 600 rows");
        assert_refused(rig.try_show(bundle, &[0, 600], false), invalid, "no row 600");
        rig.expect_frame(bundle, &stripes([RED, GREEN, BLUE]), 0);
    });
}

/// The passes are not submitted, since a row may ask for billions of vertices.
#[test]
fn no_row_or_format_aborts_the_process() {
    on_real_scenes(|scene| {
        let rig = scene.rig;
        let usages = [BC_BUFFER_USAGE_VERTEX, BC_BUFFER_USAGE_INDEX];
        let whole = rig.buffer(64, usages[0] | usages[1]);
        let mut buffers = vec![whole, rig.range(whole, 2, 6), rig.range(whole, 60, 4)];
        buffers.extend(usages.map(|usage| rig.buffer(16, usage)));
        let mut tint = entry::uniform(0);
        tint.buffer.has_dynamic_offset = 1;
        let tint = rig.binding(rig.layout(&[tint]), &[rig.range(rig.tints(&[RED; 2]), 0, 16)]);
        let bindings = [scene.material(RED).1, tint];
        let mut accepted = 0;
        for seed in seeds(0, 300) {
            let random = &mut fastrand::Rng::with_seed(seed);
            let mut config = bundle_config();
            if random.u8(..4) == 0 {
                config.color_formats[random.usize(..3)] = random.u32(..102);
                config.depth_stencil_format = random.u32(44..50) * u32::from(random.bool());
                config.sample_count = 1 << random.u8(..5) >> 1;
                (config.depth_read_only, config.stencil_read_only) =
                    (random.u32(..2), random.u32(..2));
            }
            let bundle = unsafe { bc_create_bundle(rig.cache, &config) };
            let rows = [(); 2].map(|()| {
                let mut row = match random.bool() {
                    true => scene.textured(0, bindings[0]),
                    false => scene.colored(0, whole),
                };
                let number = random.choice([0, 2, 17, 256, 1 << 31, u32::MAX - 1]).unwrap();
                let (buffer, slot) = (buffers[random.usize(..5)], random.usize(..4));
                match random.u8(..9) {
                    0 => row.count = number,
                    1 => row.first = number,
                    2 => (row.instance_count, row.first_instance) = (number, random.u32(..)),
                    3 => row.vertex_buffers[slot] = buffer,
                    4 => row.bindings[slot] = bindings[random.usize(..2)],
                    5 => {
                        (row.bindings[slot], row.offset_counts[slot], row.offsets[0]) =
                            (tint, 1, number)
                    }
                    6 | 7 => {
                        (row.index_buffer, row.index_format) = (buffer, random.u32(1..3));
                        (row.first, row.base_vertex) = (number, random.i32(..));
                    }
                    _ => {}
                }
                row
            });
            let strip = rig.strip(1);
            let is_set = bundle != 0 && rig.try_set_rows(bundle, 0, &rows) == BC_OK;
            accepted += usize::from(is_set && rig.try_execute(strip.pass, bundle) == BC_OK);
            assert_ne!(bc_last_status(), BC_ERROR_INTERNAL, "SEED={seed}: {}", last_error());
            rig.release(strip.pass);
            rig.try_release(bundle);
        }
        assert!(accepted > 20, "only {accepted} bundles were valid");
    });
}

#[test]
fn the_rows_of_all_bundles_have_a_limit() {
    let rig = Rig::noop(bc_config::default());
    let (bundle, size) = (rig.bundle(&[]), 4u32);
    let status =
        unsafe { bc_bundle_set_rows(rig.cache, bundle, 0, (&raw const size).cast(), 1 << 22) };
    assert_refused(status, BC_ERROR_LIMIT, "2097152");
}
