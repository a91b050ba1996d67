//! What happens to one program's data when another uses the same words.

use super::*;

fn of_struct(name: &str) -> String {
    let declarations =
        format!("struct {name} {{ c: vec4f }} @group(0) @binding(0) var<uniform> u: {name};");
    shader(&declarations, "u.c")
}

#[test]
fn a_new_name_takes_over_no_variable_of_another_program() {
    for (first, second) in [("Fog", "u"), ("u", "Tint")] {
        on_real_stages(|stage| {
            let [(fog, foggy), (_, also_foggy), (tint, tinted)] =
                ["Fog", "Fog", "Tint"].map(|name| stage.program(&of_struct(name)));
            let name = stage.per_object(fog, first);
            stage.color(name, 1, RED);
            stage.color(stage.per_object(tint, second), 1, GREEN);
            let drawn = [foggy, also_foggy, tinted].map(|pipeline| stage.draw(pipeline, &[1])[0]);
            assert_eq!(drawn, [RED, RED, GREEN], "{first}, then {second}");
            assert_eq!(stage.per_object(fog, first), name);
        });
    }
}

#[test]
fn an_unused_variable_ignores_what_is_provided_for_another_program() {
    on_real_stages(|stage| {
        let (program, _) = stage.program(&of_struct("Fog"));
        stage.color(stage.per_object(program, "u"), 1, RED);
        let unused = "@group(0) @binding(0) var<uniform> u: mat4x4f;";
        let (_, pipeline) = stage.program(&shader(unused, "vec4f(0, 0, 1, 1)"));
        assert_eq!(stage.draw(pipeline, &[1]), [BLUE]);
    });
}

#[test]
fn two_variables_at_one_binding_can_have_a_name_each() {
    let declarations = "@group(0) @binding(0) var<uniform> sky: vec4f;
        @group(0) @binding(0) var<uniform> sea: vec4f;
        @compute @workgroup_size(1) fn cs() { _ = sea; }";
    on_real_stages(|stage| {
        let program = ok(stage.try_program(&shader(declarations, "sky")));
        stage.color(stage.per_object(program, "sky"), 1, BLUE);
        stage.color(stage.per_object(program, "sea"), 1, GREEN);
        assert_eq!(stage.draw(stage.pipeline(program), &[1]), [BLUE]);
    });
}

#[test]
fn a_ready_group_follows_the_growth_of_a_pool() {
    on_real_stages(|stage| {
        let (rig, (program, pipeline)) = (stage.rig, stage.program(&tinted()));
        let pool = rig.pool(BC_BUFFER_USAGE_UNIFORM, 256, 256);
        let tint = rig.allocate(pool, &floats(RED));
        let group = rig.get(stage.layout(program, "tint"), &[tint]);
        ok(unsafe { bc_provide_group(stage.cache, stage.per_object(program, "tint"), 1, group) });
        assert_eq!(stage.draw(pipeline, &[1]), [RED]);
        rig.allocate(pool, &[0; 4096]);
        rig.end_frame();
        rig.upload(tint, 0, &floats(GREEN));
        assert_eq!(stage.draw(pipeline, &[1]), [GREEN]);
    });
}

#[test]
fn releasing_a_borrowed_layout_does_not_take_it_from_its_program() {
    on_real_stages(|stage| {
        let (program, pipeline) = stage.program(&tinted());
        stage.color(stage.per_object(program, "tint"), 1, GREEN);
        let layout = stage.layout(program, "tint");
        (0..20).for_each(|_| stage.rig.release(layout));
        assert_eq!(stage.draw(pipeline, &[1]), [GREEN]);

        stage.rig.release(pipeline);
        stage.rig.release(program);
        assert_eq!(stage.rig.try_release(layout), BC_ERROR_RELEASED);
    });
}
