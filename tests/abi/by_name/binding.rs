//! Names, policies, and the groups that a draw gets.

use serde_json::json;

use super::*;

/// Red comes from the camera, green from the material and blue from the object.
fn three_groups([camera, material, object]: [&str; 3]) -> String {
    let declarations = format!(
        "struct View {{ color: vec4f }} const FIVE = 5; // @group(7)
        @group({camera}) @binding(0) var<uniform> camera: View;
        @binding(0) @ group ({material}) var<uniform> material: vec4f;
        @group({object}) @binding(0) var<uniform> object: vec4f;"
    );
    shader(&declarations, "vec4(camera.color.r, material.g, object.b, 1)")
}

/// Instance `n` of each policy has `10 * n` in every channel.
fn provide_three(stage: &Stage, program: bc_program) {
    let policies = [
        ("camera", BC_REUSE_PER_FRAME),
        ("material", BC_REUSE_PER_MATERIAL),
        ("object", BC_REUSE_PER_OBJECT),
    ];
    for (name, reuse) in policies {
        stage
            .colors(ok(stage.try_name(program, name, reuse)), &[0, 1, 2, 3], |n| [10 * n as u8; 4]);
    }
}

#[test]
fn one_name_feeds_shaders_that_number_their_groups_differently() {
    let numberings = [
        (["0", "1", "2"], [0, 1, 2]),
        (["3", "0", "1"], [3, 0, 1]),
        (["0", "5", "99"], [0, 1, 2]),
        (["FIVE * /* ) */ (2 +\n 1)", "0x9u,", "FIVE"], [2, 1, 0]),
    ];
    on_real_stages(|stage| {
        provide_three(stage, stage.program(&three_groups(numberings[0].0)).0);
        let mut pass = stage.pass();
        for (declared, real) in numberings {
            let (program, pipeline) = stage.program(&three_groups(declared));
            assert_eq!(["View", "material", "object"].map(|name| stage.index(program, name)), real);
            pass.draw(pipeline, [1, 2, 3]);
        }
        assert_eq!(pass.pixels(), [[10, 20, 30, 255]; 4]);
    });
}

#[test]
fn only_the_groups_that_changed_are_set() {
    on_real_stages(|stage| {
        let (program, pipeline) = stage.program(&three_groups(["0", "1", "2"]));
        provide_three(stage, program);
        for (second, set) in [([1, 1, 1], 0), ([1, 1, 2], 1), ([1, 2, 2], 2), ([2, 2, 2], 3)] {
            let mut pass = stage.pass();
            pass.draw(pipeline, [1, 1, 1]);
            pass.draw(pipeline, second);
            assert_eq!(pass.pixels()[1][..3], second.map(|n| 10 * n as u8));
            let stats = stage.rig.end_frame();
            assert_eq!((stats.frame_set_calls, stats.frame_set_calls_skipped), (3 + set, 3 - set));
        }
    });
}

#[test]
fn equal_groups_of_two_shaders_share_their_layout_and_their_bind_group() {
    on_real_stages(|stage| {
        let (first, second) =
            (stage.program(&tinted()), stage.program(&tinted().replace("group(0)", "group(2)")));
        assert_eq!(stage.layout(first.0, "tint"), stage.layout(second.0, "tint"));
        stage.color(stage.per_object(first.0, "tint"), 1, RED);
        assert_eq!([stage.draw(first.1, &[1]), stage.draw(second.1, &[1])], [[RED]; 2]);
        assert_eq!(stage.rig.stats().live_bind_groups, 2, "the shared one, and one for both gaps");
    });
}

#[test]
fn a_variable_is_found_by_its_name_its_struct_or_an_alias() {
    on_real_stages(|stage| {
        let (program, _) = stage.program(&tinted());
        ok(stage.try_alias(program, "Tint", "paint"));
        let name = stage.per_object(program, "Tint");
        assert_eq!(
            [stage.per_object(program, "tint"), stage.per_object(program, "paint")],
            [name; 2]
        );
        let found = json(unsafe { bc_program_json(stage.cache, program) });
        assert_eq!(found["groups"][0]["names"], json!(["tint", "Tint", "paint"]));

        let (other, pipeline) =
            stage.program(&shader("@group(0) @binding(4) var<uniform> c: vec4f;", "c"));
        stage.color(name, 7, GREEN);
        assert_refused(stage.try_bind(pipeline, 7), BC_ERROR_NOT_FOUND, "no name feeds `c`");
        ok(stage.try_alias(other, "c", "tint"));
        assert_eq!(stage.draw(pipeline, &[7]), [GREEN]);
    });
}

#[test]
fn an_alias_parts_two_variables_that_are_spelled_alike() {
    on_real_stages(|stage| {
        let (first, second) = (stage.program(&tinted()), stage.program(&tinted()));
        stage.color(stage.per_object(first.0, "tint"), 0, RED);
        ok(stage.try_alias(second.0, "tint", "fog"));
        stage.color(ok(stage.try_name(second.0, "fog", BC_REUSE_GLOBAL)), 0, BLUE);
        assert_eq!([stage.draw(first.1, &[0]), stage.draw(second.1, &[0])], [[RED], [BLUE]]);
    });
}

#[test]
fn an_unknown_or_ambiguous_name_lists_the_candidates() {
    let declarations = "struct Light { color: vec4f }
        @group(0) @binding(0) var<uniform> sun: Light;
        @group(1) @binding(0) var<uniform> moon: Light;";
    on_real_stages(|stage| {
        let (program, _) = stage.program(&shader(declarations, "sun.color + moon.color"));
        let candidates = "sun or Light (group 0), moon or Light (group 1)";
        for (name, why) in [("star", "nothing is named"), ("Light", "ambiguous")] {
            assert_refused(
                stage.try_name(program, name, BC_REUSE_GLOBAL),
                BC_ERROR_NOT_FOUND,
                candidates,
            );
            assert_fails(BC_ERROR_NOT_FOUND, why);
        }
        assert_refused(
            stage.try_alias(program, "sun", "moon"),
            BC_ERROR_INVALID_ARGUMENT,
            "already means",
        );
    });
}

#[test]
fn one_group_can_mix_policies_bytes_and_resources() {
    let declarations = "@group(0) @binding(0) var<uniform> tint: vec4f;
        @group(0) @binding(1) var albedo: texture_2d<f32>;
        @group(0) @binding(2) var nearest: sampler;
        @group(0) @binding(3) var<storage> glow: array<vec4f>;";
    on_real_stages(|stage| {
        let color = "tint * textureSample(albedo, nearest, vec2(0.)) + glow[0]";
        let (program, pipeline) = stage.program(&shader(declarations, color));
        let global = |name| ok(stage.try_name(program, name, BC_REUSE_GLOBAL));
        ok(stage.try_resource(global("nearest"), 0, stage.rig.sampler()));
        ok(stage.try_resource(
            global("glow"),
            0,
            stage.buffer(BC_BUFFER_USAGE_STORAGE, vec4([0, 0, 9, 0])),
        ));
        let albedo = ok(stage.try_name(program, "albedo", BC_REUSE_PER_MATERIAL));
        let yellow = stage.rig.texture([255, 255, 0, 255]);
        ok(stage.try_resource(albedo, 0, yellow));
        let tint = stage.per_object(program, "tint");
        stage.color(tint, 1, RED);
        ok(stage.try_resource(tint, u64::MAX, stage.buffer(BC_BUFFER_USAGE_UNIFORM, vec4(GREEN))));
        assert_eq!(stage.draw(pipeline, &[1, u64::MAX]), [[255, 0, 9, 255], [0, 255, 9, 255]]);

        let dim = stage.rig.object(stage.rig.texture([50, 60, 0, 255]));
        ok(unsafe { bc_replace_texture_view(stage.cache, yellow, dim) });
        assert_eq!(stage.draw(pipeline, &[1, u64::MAX]), [[50, 0, 9, 255], [0, 60, 9, 255]]);
        stage.rig.release(yellow);
        assert_refused(stage.try_bind(pipeline, 1), BC_ERROR_RELEASED, "`albedo`");
    });
}

#[test]
fn a_ready_group_stands_for_its_whole_group_until_the_layout_changes() {
    let declarations = "@group(0) @binding(0) var<uniform> sun: vec4f;
        @group(0) @binding(1) var shadow: texture_2d<f32>;";
    let lit = shader(declarations, "sun + textureLoad(shadow, vec2(0), 0)");
    on_real_stages(|stage| {
        let (program, pipeline) = stage.program(&lit);
        let resources = [stage.buffer(BC_BUFFER_USAGE_UNIFORM, vec4(RED)), stage.rig.texture(BLUE)];
        let group = stage.rig.get(stage.layout(program, "sun"), &resources);
        ok(unsafe { bc_provide_group(stage.cache, stage.per_object(program, "shadow"), 1, group) });
        for _ in 0..300 {
            stage.rig.end_frame();
        }
        assert_eq!(stage.rig.stats().live_bind_groups, 0, "the group has idled out");
        assert_eq!(stage.draw(pipeline, &[1]), [[255, 0, 255, 255]]);
        stage.rig.swap_view(resources[1], stage.rig.texture(GREEN));
        assert_eq!(stage.draw(pipeline, &[1]), [[255, 255, 0, 255]]);

        let (_, other) = stage.program(&lit.replace("return vec4((", "_ = sun; return vec4(("));
        assert_refused(stage.try_bind(other, 1), BC_ERROR_LAYOUT_MISMATCH, "same visibility");
        ok(stage.try_reload(program, &lit.replace("binding(1)", "binding(2)")));
        assert_refused(stage.try_bind(pipeline, 1), BC_ERROR_LAYOUT_MISMATCH, "ready group");
    });
}

#[test]
fn unused_variables_need_no_values() {
    let unused = [
        "var<uniform> a: mat4x4f",
        "var<storage, read_write> b: array<u32>",
        "var c: sampler",
        "var d: sampler_comparison",
        "var e: texture_1d<i32>",
        "var f: texture_cube_array<f32>",
        "var g: texture_depth_multisampled_2d",
        "var h: texture_3d<u32>",
        "var i: texture_storage_2d_array<r32float, write>",
        "var j: texture_multisampled_2d<f32>",
        "var k: texture_depth_cube",
    ];
    let declare = |(n, text)| format!("@group({}) @binding({}) {text};", n % 2, n + 1);
    let unused: String = unused.iter().enumerate().map(declare).collect();
    on_real_stages(|stage| {
        let (program, pipeline) = stage.program(&(tinted() + &unused));
        stage.color(stage.per_object(program, "tint"), 1, BLUE);
        assert_eq!(stage.draw(pipeline, &[1]), [BLUE]);
    });
}

#[test]
fn overrides_change_filtering_offsets_and_visibility() {
    let declarations = "@group(0) @binding(0) var height: texture_2d<f32>;
        @group(0) @binding(1) var nearest: sampler;
        @group(0) @binding(2) var<uniform> tint: vec4f;";
    on_real_stages(|stage| {
        let descriptor = bc_texture_descriptor {
            usage: BC_TEXTURE_USAGE_TEXTURE_BINDING | BC_TEXTURE_USAGE_COPY_DST,
            size: bc_extent_3d { width: 1, height: 1, depth_or_array_layers: 1 },
            format: BC_TEXTURE_FORMAT_R32_FLOAT,
            ..Default::default()
        };
        let height = ok(unsafe { bc_create_texture(stage.cache, &descriptor) });
        ok(unsafe { bc_write_texture(stage.cache, height, 0, ptr::from_ref(&1f32).cast(), 4) });
        let color = "tint * textureSample(height, nearest, vec2(0.)).r";
        let (program, pipeline) = stage.program(&shader(declarations, color));
        let global = |name| ok(stage.try_name(program, name, BC_REUSE_GLOBAL));
        ok(stage.try_resource(global("nearest"), 0, stage.rig.sampler()));
        ok(stage.try_resource(global("height"), 0, height));
        stage.colors(stage.per_object(program, "tint"), &[0, 1], |n| [RED, GREEN][n as usize]);

        ok(stage.try_override(program, "height", BC_OVERRIDE_NON_FILTERING));
        ok(stage.try_override(program, "tint", BC_OVERRIDE_STATIC_OFFSET | BC_OVERRIDE_VERTEX));
        for (name, flags, why) in [
            ("nearest", BC_OVERRIDE_FILTERING, "`nearest` cannot filter"),
            ("tint", BC_OVERRIDE_FILTERING, "choice of filtering"),
            ("height", BC_OVERRIDE_DYNAMIC_OFFSET, "choice of offsets"),
            ("tint", BC_OVERRIDE_DYNAMIC_OFFSET | BC_OVERRIDE_STATIC_OFFSET, "contradict"),
            ("tint", 0x8000, "0x8000"),
        ] {
            assert_refused(
                stage.try_override(program, name, flags),
                BC_ERROR_INVALID_ARGUMENT,
                why,
            );
        }
        let found =
            &json(unsafe { bc_program_json(stage.cache, program) })["groups"][0]["bindings"];
        assert_eq!(
            [&found[0]["sample_type"], &found[1]["type"]],
            ["unfilterable-float", "non-filtering"]
        );
        assert_eq!(found[2]["visibility"], json!(["vertex", "fragment"]));
        assert_eq!(found[2]["has_dynamic_offset"], false);
        assert_eq!(stage.draw(pipeline, &[0, 1]), [RED, GREEN]);
    });
}

#[test]
fn a_list_draws_each_object_with_its_material() {
    on_real_stages(|stage| {
        let (program, pipeline) = stage.program(&three_groups(["0", "1", "2"]));
        provide_three(stage, program);
        let size = size_of::<bc_draw>() as u32;
        let draws = [0, 1, 2].map(|first_instance| bc_draw {
            size,
            count: 1,
            first_instance,
            ..Default::default()
        });
        let draw = |pass: &Pass, materials: *const u64, objects: [u64; 3], draw_count| unsafe {
            bc_pass_draw_objects(
                stage.cache,
                pass.handle,
                pipeline,
                1,
                materials,
                objects.as_ptr(),
                3,
                draws.as_ptr(),
                draw_count,
            )
        };
        let pass = Pass { drawn: 3, ..stage.pass() };
        ok(draw(&pass, [3, 3, 2].as_ptr(), [1, 2, 3], 3));
        assert_eq!(pass.pixels(), [[10, 30, 10, 255], [10, 30, 20, 255], [10, 20, 30, 255]]);

        let pass = Pass { drawn: 2, ..stage.pass() };
        assert_refused(
            draw(&pass, ptr::null(), [1, 2, 3], 2),
            BC_ERROR_INVALID_ARGUMENT,
            "1 or 3 draws",
        );
        assert_refused(draw(&pass, ptr::null(), [1, 2, 44], 1), BC_ERROR_NOT_FOUND, "draw 2: ");
        assert_eq!(pass.pixels(), [[10, 0, 20, 255], [0; 4]]);
    });
}

#[test]
fn a_compute_pass_binds_by_name() {
    let source = "@group(0) @binding(0) var<uniform> step: vec4f;
        @group(9) @binding(0) var<storage, read_write> sum: vec4f;
        @compute @workgroup_size(1) fn main() { sum += step; }";
    on_real_stages(|stage| unsafe {
        let (cache, program) = (stage.cache, ok(stage.try_program(source)));
        let pipeline = ok(bc_create_program_compute_pipeline(cache, program, &Default::default()));
        let sum = stage.buffer(BC_BUFFER_USAGE_STORAGE | BC_BUFFER_USAGE_COPY_SRC, [0.0; 4]);
        ok(stage.try_resource(ok(stage.try_name(program, "sum", BC_REUSE_GLOBAL)), 0, sum));
        let pass = ok(bc_begin_compute_pass(cache));
        for step in [1.0, 20.0] {
            ok(stage.try_bytes(stage.per_object(program, "step"), 1, &[step; 4]));
            ok(bc_pass_bind(cache, pass, pipeline, 0, 0, 1));
            ok(bc_pass_dispatch(cache, pass, 1, 1, 1));
        }
        ok(bc_pass_submit(cache, pass));
        let mut result = [0f32; 4];
        ok(bc_read_buffer(cache, sum, 0, result.as_mut_ptr().cast(), 16));
        assert_eq!(result, [21.0; 4]);
    });
}

#[test]
fn bad_input_is_named_and_changes_nothing() {
    on_real_stages(|stage| {
        let (program, pipeline) =
            stage.program(&(tinted() + "@group(0) @binding(1) var map: texture_2d<f32>;"));
        let (tint, map) = (
            stage.per_object(program, "tint"),
            ok(stage.try_name(program, "map", BC_REUSE_GLOBAL)),
        );
        stage.color(tint, 1, RED);
        let (mismatch, invalid) = (BC_ERROR_LAYOUT_MISMATCH, BC_ERROR_INVALID_ARGUMENT);
        assert_refused(
            stage.try_bytes(tint, 1, &[0.0; 3]),
            mismatch,
            "\"tint\" takes 16 bytes, got 12",
        );
        assert_refused(stage.try_bytes(tint, 1, &[]), mismatch, "got 0");
        assert_refused(stage.try_bytes(map, 0, &[0.0; 4]), mismatch, "not a uniform");
        assert_refused(
            unsafe { bc_provide_bytes(stage.cache, tint, 1, ptr::null(), 16) },
            invalid,
            "NULL",
        );
        assert_refused(
            unsafe { bc_provide_group(stage.cache, tint, 1, ptr::null_mut()) },
            invalid,
            "NULL",
        );
        assert_refused(
            stage.try_resource(tint, 1, stage.rig.sampler()),
            mismatch,
            "takes a buffer",
        );
        assert_refused(
            stage.try_resource(map, 5, stage.rig.texture(RED)),
            invalid,
            "only instance is 0",
        );
        assert_refused(
            stage.try_name(program, "tint", BC_REUSE_PER_MATERIAL),
            invalid,
            "for each object",
        );
        assert_refused(stage.try_name(program, "tint", 0), invalid, "bc_reuse");
        assert_refused(stage.try_bind(pipeline, 2), BC_ERROR_NOT_FOUND, "\"tint\" for object 2");
        assert_refused(
            stage.try_bind(tint, 1),
            BC_ERROR_WRONG_KIND,
            "expected a program or pipeline",
        );
        assert_refused(stage.try_program("const a = 1;"), BC_ERROR_SHADER, "no entry point");
        let many: String =
            (1..40).map(|n| format!("@group({n}) @binding(0) var s{n}: sampler;")).collect();
        assert_refused(stage.try_program(&(tinted() + &many)), BC_ERROR_LIMIT, "40 groups");
        assert_eq!(stage.draw(pipeline, &[1]), [RED]);
    });
}

#[test]
fn a_release_leaves_the_frame_intact_and_then_frees_everything() {
    on_real_stages(|stage| {
        let handles = stage.rig.stats().live_handles;
        let (program, pipeline) =
            stage.program(&(tinted() + "@group(0) @binding(1) var unused: sampler;"));
        let tint = stage.per_object(program, "tint");
        stage.color(tint, 1, RED);
        let mut pass = stage.pass();
        pass.draw(pipeline, [0, 0, 1]);
        stage.rig.release(tint);
        assert_refused(pass.try_bind(pipeline, [0, 0, 1]), BC_ERROR_NOT_FOUND, "no name feeds");
        stage.rig.release(program);
        assert_refused(pass.try_bind(pipeline, [0, 0, 1]), BC_ERROR_RELEASED, "pipeline");
        assert_eq!(pass.pixels(), [RED]);
        let last = stage.rig.end_frames(130);
        assert_eq!((last.live_handles, last.live_bind_groups), (handles, 0));
    });
}
