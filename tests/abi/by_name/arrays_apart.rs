//! Rows of an object array that would be drawn wrongly if they were merged.

use super::*;

const COLORS: [Rgba; 3] = [RED, GREEN, BLUE];

/// Object `n` is pixel `n`. The vertex stages return `at(object, color)`.
fn program(stage: &Stage, rest: &str) -> bc_program {
    let program = ok(stage.try_program(&format!(
        "@group(0) @binding(0) var<storage> objects: array<f32>;
        struct Point {{ @builtin(position) at: vec4f, @location(0) color: vec4f }}
        fn at(pixel: f32, color: vec4f) -> Point {{
            return Point(vec4((pixel + 0.5) / {WIDTH} * 2 - 1, 0, 0, 1), color);
        }}
        @fragment fn fs(point: Point) -> @location(0) vec4f {{ return point.color; }}
        {rest}"
    )));
    let objects = stage.per_object(program, "objects");
    (0..3).for_each(|object| _ = ok(stage.try_bytes(objects, object, &[object as f32])));
    program
}

fn pipeline_of(stage: &Stage, program: bc_program, entry_point: &str) -> bc_pipeline {
    let entry_point = string_view(entry_point);
    stage.pipeline_with(program, bc_vertex_state { entry_point, ..Default::default() })
}

fn pass_with<'a>(stage: &'a Stage, pipeline: bc_pipeline) -> Pass<'a> {
    let pass = Pass { drawn: 3, ..stage.pass() };
    let pipeline = ok(unsafe { bc_pipeline_object(stage.cache, pipeline) });
    ok(unsafe { bc_pass_set_pipeline(stage.cache, pass.handle, pipeline) });
    pass
}

fn draw_all(pass: Pass, target: u64, vertices: bc_resource) -> Vec<Rgba> {
    let mut draw = bc_draw { size: size_of::<bc_draw>() as u32, count: 1, ..Default::default() };
    draw.vertex_buffers[0] = vertices;
    let (cache, objects) = (pass.stage.cache, [0, 1, 2]);
    ok(unsafe {
        bc_pass_draw_objects(
            cache,
            pass.handle,
            target,
            0,
            ptr::null(),
            objects.as_ptr(),
            3,
            &draw,
            1,
        )
    });
    pass.pixels()
}

#[test]
fn a_pass_remembers_its_hazards_when_it_forgets_what_is_set() {
    on_real_stages(|stage| {
        let program = program(
            stage,
            "@vertex fn vs(@builtin(instance_index) i: u32, @location(0) color: vec4f) -> Point {
                return at(objects[i], color);
            }",
        );
        let color = bc_vertex_attribute { format: BC_VERTEX_FORMAT_UNORM8X4, ..Default::default() };
        let layout = bc_vertex_buffer_layout {
            step_mode: BC_VERTEX_STEP_MODE_INSTANCE,
            array_stride: 4,
            attribute_count: 1,
            attributes: &color,
            ..Default::default()
        };
        let vertex = bc_vertex_state { buffer_count: 1, buffers: &layout, ..Default::default() };
        let pipeline = stage.pipeline_with(program, vertex);
        let vertices = stage.rig.buffer(256, BC_BUFFER_USAGE_VERTEX);
        stage.rig.write(vertices, 0, COLORS.as_flattened());

        let pass = pass_with(stage, pipeline);
        stage.rig.end_frame();
        assert_eq!(draw_all(pass, program, vertices), [RED; 3]);
        let pass = pass_with(stage, pipeline);
        ok(unsafe { bc_pass_invalidate(stage.cache, pass.handle) });
        assert_eq!(draw_all(pass, program, vertices), [RED; 3]);

        let pass = stage.pass();
        ok(pass.try_bind(pipeline, [0, 0, 1]));
        stage.rig.end_frame();
        let refused = unsafe { bc_pass_draw(stage.cache, pass.handle, 1, 3, 0, 0) };
        assert_refused(refused, BC_ERROR_INVALID_ARGUMENT, "asks for 3 instances");
    });
}

#[test]
fn a_stage_without_the_index_gets_each_object_though_another_of_its_file_has_it() {
    on_real_stages(|stage| {
        let program = program(
            stage,
            "@vertex fn many(@builtin(instance_index) i: u32) -> Point { return at(objects[i], vec4f(1)); }
            @vertex fn one() -> Point { return at(objects[0], vec4f(1)); }",
        );
        let [many, one] = ["many", "one"].map(|name| pipeline_of(stage, program, name));
        for (pipeline, target, draws) in [(one, program, 3), (one, one, 3), (many, many, 1)] {
            assert_eq!(draw_all(pass_with(stage, pipeline), target, 0), [WHITE; 3]);
            assert_eq!(stage.rig.end_frame().frame_draws_issued, draws);
        }
    });
}

#[test]
fn each_object_gets_its_ready_group_though_the_name_is_of_an_unused_variable() {
    // A large variable is in no group of a pipeline that does not use it.
    for bones in [1, 2048] {
        on_real_stages(|stage| {
            let rest = format!(
                "@group(1) @binding(0) var<storage> skin: array<vec4f, {bones}>;
                @group(1) @binding(1) var<storage> tint: vec4f;
                @vertex fn rigid(@builtin(instance_index) i: u32) -> Point {{ return at(objects[i], tint); }}
                @vertex fn skinned(@builtin(instance_index) i: u32) -> Point {{ return at(objects[i], tint + skin[0]); }}"
            );
            let program = program(stage, &rest);
            let (pipeline, skin) =
                (pipeline_of(stage, program, "rigid"), stage.per_object(program, "skin"));
            let bones = stage.rig.buffer(16 * bones, BC_BUFFER_USAGE_STORAGE);
            for (object, color) in (0..).zip(COLORS) {
                let tint = stage.buffer(BC_BUFFER_USAGE_STORAGE, vec4(color));
                let group = stage.rig.get(stage.layout(pipeline, "skin"), &[bones, tint]);
                ok(unsafe { bc_provide_group(stage.cache, skin, object, group) });
            }
            assert_eq!(draw_all(pass_with(stage, pipeline), pipeline, 0), COLORS);
        });
    }
}
