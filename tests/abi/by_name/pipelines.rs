//! Pipelines that use part of a file, or two files. The Python tests have more, and run on Dawn too.

use super::*;

const ARRAY: &str = "@group(1) @binding(0) var textures: binding_array<texture_2d<f32>>;";
const LOAD: &str = "textureLoad(textures[1], vec2(0), 0)";

fn split(stage: &Stage, vertex: bc_program, fragment: bc_program) -> bc_pipeline {
    let target = bc_color_target_state {
        format: BC_TEXTURE_FORMAT_RGBA8_UNORM,
        write_mask: BC_COLOR_WRITE_MASK_ALL,
        ..Default::default()
    };
    let state = bc_fragment_state { target_count: 1, targets: &target, ..Default::default() };
    let mut descriptor = bc_render_pipeline_descriptor { fragment: &state, ..Default::default() };
    descriptor.primitive.topology = BC_PRIMITIVE_TOPOLOGY_POINT_LIST;
    ok(unsafe { bc_create_split_render_pipeline(stage.cache, vertex, fragment, &descriptor) })
}

/// A table for `textures` with space for two views, of which it has one.
fn provide_table(stage: &Stage, program: bc_program) -> bc_texture_table {
    let size = size_of::<bc_table_config>() as u32;
    let config = bc_table_config { size, capacity: 2, ..Default::default() };
    let table = ok(unsafe { bc_create_texture_table(stage.cache, &config) });
    ok(stage.try_resource(stage.per_object(program, "textures"), 1, table));
    stage.rig.add_slot(table, stage.rig.texture(RED));
    table
}

#[test]
fn a_binding_array_of_another_entry_point_needs_no_table() {
    let other = format!("{ARRAY} @compute @workgroup_size(1) fn other() {{ _ = {LOAD}; }}");
    on_real_stages(|stage| {
        let (program, pipeline) = stage.program(&(tinted() + &other));
        stage.color(stage.per_object(program, "tint"), 1, GREEN);
        assert_eq!(stage.draw(pipeline, &[1]), [GREEN]);
    });
}

#[test]
fn a_table_fills_its_group_for_a_pipeline_that_uses_nothing_else_of_it() {
    let beside = "@group(1) @binding(1) var unused: sampler;";
    on_real_stages(|stage| {
        let (program, pipeline) = stage.program(&(shader(ARRAY, LOAD) + beside));
        stage.rig.add_slot(provide_table(stage, program), stage.rig.texture(BLUE));
        assert_eq!(stage.draw(pipeline, &[1]), [BLUE]);
    });
}

#[test]
fn a_pipeline_of_two_files_follows_the_growth_of_a_table() {
    on_real_stages(|stage| {
        let [vertex, fragment] =
            [tinted(), shader(ARRAY, LOAD)].map(|it| ok(stage.try_program(&it)));
        let (pipeline, table) = (split(stage, vertex, fragment), provide_table(stage, fragment));
        for _ in 0..4 {
            stage.rig.add_slot(table, stage.rig.texture(GREEN));
            assert_eq!(stage.draw(pipeline, &[1]), [GREEN]);
        }
    });
}

#[test]
fn programs_share_their_placeholders_and_leave_nothing_behind() {
    let other = "@group(0) @binding(1) var<storage, read_write> sum: f32;
        @compute @workgroup_size(1) fn other() { sum = 1; }";
    on_real_stages(|stage| {
        let handles = stage.rig.stats().live_handles;
        let programs = [(); 3].map(|()| ok(stage.try_program(&(tinted() + other))));
        let tint = stage.per_object(programs[0], "tint");
        stage.color(tint, 1, RED);
        let pipelines =
            [(0, 0), (1, 1), (1, 2)].map(|(a, b)| split(stage, programs[a], programs[b]));
        assert_eq!(pipelines.map(|pipeline| stage.draw(pipeline, &[1])[0]), [RED; 3]);
        assert_eq!(stage.rig.stats().total_created, 1);

        stage.rig.release(programs[0]);
        assert_eq!(stage.draw(pipelines[2], &[1]), [RED]);
        [programs[2], programs[1], tint].into_iter().for_each(|handle| stage.rig.release(handle));
        let last = stage.rig.end_frames(130);
        assert_eq!((last.live_handles, last.live_bind_groups), (handles, 0));
    });
}

#[test]
fn a_name_takes_the_sizes_of_the_programs_that_are_left() {
    let of_type =
        |ty| shader(&format!("@group(0) @binding(0) var<uniform> u: {ty};"), "vec4f(u[0])");
    on_real_stages(|stage| {
        let [(short, _), (long, _)] = ["vec2f", "vec4f"].map(|ty| stage.program(&of_type(ty)));
        let name = stage.per_object(short, "u");
        assert_refused(stage.try_bytes(name, 1, &[0.0]), BC_ERROR_LAYOUT_MISMATCH, "8 or 16 bytes");
        stage.rig.release(short);
        assert_refused(stage.try_bytes(name, 1, &[0.0; 2]), BC_ERROR_LAYOUT_MISMATCH, "takes 16");
        stage.rig.release(long);
        stage.color(name, 1, RED);
        let (_, pipeline) = stage.program(&of_type("vec3f"));
        assert_refused(stage.try_bytes(name, 1, &[0.0; 4]), BC_ERROR_LAYOUT_MISMATCH, "takes 12");
        assert_eq!(stage.draw(pipeline, &[1]), [[255; 4]]);
    });
}

#[test]
fn a_member_has_its_offset_and_size() {
    on_real_stages(|stage| {
        let declarations = "struct Tint { gain: f32, colors: array<vec3f, 2> }
            @group(0) @binding(0) var<uniform> tint: Tint;";
        let (program, pipeline) = stage.program(&shader(declarations, "vec4(tint.colors[1], 1)"));
        let member = |path| {
            let size = size_of::<bc_member_info>() as u32;
            let mut member = bc_member_info { size, ..Default::default() };
            ok(unsafe { bc_program_member(stage.cache, program, c(path).as_ptr(), &mut member) });
            (member.offset as usize / 4, member.bytes as usize / 4)
        };
        let (mut data, (first, count)) = (vec![0.0; member("Tint").1], member("tint.colors[1]"));
        data[first..first + count].copy_from_slice(&[0.0, 0.0, 1.0]);
        ok(stage.try_bytes(stage.per_object(program, "tint"), 1, &data));
        assert_eq!(stage.draw(pipeline, &[1]), [BLUE]);
    });
}
