//! Programs that use a texture table.

use super::*;

fn indexing(array: &str) -> String {
    let declarations = format!(
        "@group(0) @binding(0) var<uniform> slot: f32; @group(0) @binding(1) var nearest: sampler;
        @group(1) @binding(0) var textures: binding_array<{array}>;"
    );
    shader(&declarations, "textureSampleLevel(textures[u32(slot)], nearest, vec2(0.), 0.)")
}

/// A table of two slots for the program, whose object `n` shows slot `n`.
fn provide_table(stage: &Stage, program: bc_program, dimension: u32) -> bc_texture_table {
    let size = size_of::<bc_table_config>() as u32;
    let config = bc_table_config { size, capacity: 2, dimension, ..Default::default() };
    let table = ok(unsafe { bc_create_texture_table(stage.cache, &config) });
    let global = |name| ok(stage.try_name(program, name, BC_REUSE_GLOBAL));
    ok(stage.try_resource(global("textures"), 0, table));
    ok(stage.try_resource(global("nearest"), 0, stage.rig.sampler()));
    (0..3).for_each(|n| _ = ok(stage.try_bytes(stage.per_object(program, "slot"), n, &[n as f32])));
    table
}

#[test]
fn a_program_follows_its_table_as_it_changes_and_grows() {
    // Each device wants the directive in its own way, and either source works on both.
    for directive in ["", "enable wgpu_binding_array;"] {
        on_real_stages(|stage| {
            let source = directive.to_owned() + &indexing("texture_2d<f32>");
            let (program, pipeline) = stage.program(&source);
            let table = provide_table(stage, program, 0);
            let mut pass = stage.pass();
            for color in [RED, GREEN, BLUE] {
                let mut slot = 0;
                ok(unsafe {
                    bc_texture_table_add(stage.cache, table, stage.rig.texture(color), &mut slot)
                });
                pass.draw(pipeline, [0, 0, slot.into()]);
            }
            ok(unsafe { bc_texture_table_set(stage.cache, table, 0, stage.rig.texture(GREEN)) });
            pass.draw(pipeline, [0; 3]);
            assert_eq!(pass.pixels(), [RED, GREEN, BLUE, GREEN]);

            ok(stage.try_reload(program, &source.replace("group(1)", "group(2)")));
            assert_eq!(stage.draw(pipeline, &[2]), [BLUE]);
            stage.rig.release(table);
            assert_refused(stage.try_bind(pipeline, 2), BC_ERROR_RELEASED, "texture table");
        });
    }
}

#[test]
fn a_table_that_cannot_be_the_group_is_refused() {
    let flat = indexing("texture_2d<f32>");
    for (source, dimension, why) in [
        (flat.clone(), BC_TEXTURE_VIEW_DIMENSION_CUBE, "view dimension"),
        (flat.replace("group(0) @binding(1)", "group(1) @binding(1)"), 0, "group of its own"),
        (indexing("texture_2d<f32>, 8"), 0, "8 elements, but the table has 2"),
    ] {
        on_real_stages(|stage| {
            let (program, pipeline) = stage.program(&source);
            provide_table(stage, program, dimension);
            assert_refused(stage.try_bind(pipeline, 0), BC_ERROR_LAYOUT_MISMATCH, why);
        });
    }
}

#[test]
fn a_pipeline_that_the_engine_sets_fits_until_the_table_grows() {
    on_real_stages(|stage| {
        let (program, pipeline) = stage.program(&indexing("texture_2d<f32>"));
        let table = provide_table(stage, program, 0);
        stage.rig.add_slot(table, stage.rig.texture(RED));
        let mut pass = stage.pass();
        let object = ok(unsafe { bc_pipeline_object(stage.cache, pipeline) });
        ok(unsafe { bc_pass_set_pipeline(stage.cache, pass.handle, object) });
        pass.draw(program, [0; 3]);
        (0..2).for_each(|_| _ = stage.rig.add_slot(table, 0));
        assert_refused(pass.try_bind(program, [0; 3]), BC_ERROR_LAYOUT_MISMATCH, "pipeline again");
        assert_eq!(pass.pixels(), [RED]);
    });
}
