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
