//! Hot reload.

use std::fs;

use super::*;

#[test]
fn pipelines_and_groups_follow_a_reload_and_earlier_draws_do_not() {
    on_real_stages(|stage| {
        let (program, pipeline) = stage.program(&tinted());
        ok(stage.try_alias(program, "tint", "paint"));
        stage.color(stage.per_object(program, "paint"), 1, RED);
        let mut pass = stage.pass();
        pass.draw(pipeline, [0, 0, 1]);
        let before = ok(unsafe { bc_pipeline_object(stage.cache, pipeline) });
        ok(stage.try_reload(
            program,
            &shader("@group(2) @binding(7) var<uniform> tint: vec4f;", "tint.gbra"),
        ));
        pass.draw(pipeline, [0, 0, 1]);

        let after = ok(unsafe { bc_pipeline_object(stage.cache, pipeline) });
        ok(unsafe { bc_pass_invalidate(stage.cache, pass.handle) });
        ok(unsafe { bc_pass_set_pipeline(stage.cache, pass.handle, after) });
        pass.draw(program, [0, 0, 1]);
        assert_eq!(pass.pixels(), [RED, BLUE, BLUE]);
        assert_ne!(before, after);
        assert_eq!(stage.index(program, "paint"), 2);
    });
}

#[test]
fn provided_data_stays_where_it_still_fits() {
    let with = |members: &str, color| {
        shader(
            &format!("struct Tint {{ {members} }} @group(0) @binding(0) var<uniform> tint: Tint;"),
            color,
        )
    };
    on_real_stages(|stage| {
        let (program, pipeline) = stage.program(&tinted());
        let tint = stage.per_object(program, "tint");
        stage.colors(tint, &[1, 2], |_| RED);
        ok(stage.try_reload(program, &with("red: f32", "vec4(0, tint.red, 0, 1)")));
        assert_eq!(stage.draw(pipeline, &[1]), [GREEN]);

        ok(stage.try_reload(program, &with("a: vec4f, b: vec4f", "tint.b")));
        assert_refused(
            stage.try_bind(pipeline, 1),
            BC_ERROR_LAYOUT_MISMATCH,
            "takes 32 bytes, but 16",
        );
        ok(stage.try_bytes(tint, 1, [RED, BLUE].map(vec4).as_flattened()));
        assert_eq!(stage.draw(pipeline, &[1]), [BLUE]);

        ok(stage.try_reload(program, &shader("", "vec4(0, 1, 0, 1)")));
        ok(stage.try_bytes(tint, 1, [GREEN, BLUE].map(vec4).as_flattened()));
        ok(stage.try_reload(program, &tinted()));
        assert_eq!(stage.draw(pipeline, &[1, 2]), [GREEN, RED]);
    });
}

#[test]
fn source_that_fails_leaves_the_old_program_working() {
    on_real_stages(|stage| {
        let (program, pipeline) = stage.program(&tinted());
        stage.rig.label(pipeline, "opaque");
        stage.color(stage.per_object(program, "tint"), 1, RED);
        let handles = stage.rig.stats().live_handles;
        let mistyped = tinted().replace("tint.color", "tint.colour");
        assert_refused(stage.try_reload(program, &mistyped), BC_ERROR_SHADER, "test.wgsl:5:55: ");
        assert_refused(stage.try_reload(program, ""), BC_ERROR_SHADER, "no entry point");
        let integers = tinted()
            .replace("group(0)", "group(1)")
            .replace("(0) vec4f { return tint.color", "(0) vec4u { return vec4u()");
        assert_refused(
            stage.try_reload(program, &integers),
            BC_ERROR_REJECTED,
            "pipeline \"opaque\"",
        );
        assert_eq!(stage.draw(pipeline, &[1]), [RED]);
        assert_eq!(stage.rig.stats().live_handles, handles);
    });
}

#[test]
fn a_program_notices_that_its_file_changed() {
    let path = format!("{}/tint-é-{}.wgsl", env!("OUT_DIR"), std::process::id());
    let save = |swizzle: &str| {
        fs::write(&path, tinted().replace("tint.color", &format!("tint.color.{swizzle}"))).unwrap()
    };
    on_real_stages(|stage| {
        let open = || unsafe { bc_create_program_from_file(stage.cache, c(&path).as_ptr()) };
        assert_refused(open(), BC_ERROR_IO, &path);
        save("rgba");
        let program = ok(open());
        let pipeline = stage.pipeline(program);
        stage.color(stage.per_object(program, "tint"), 1, RED);
        let refresh = || {
            let mut reloaded = 9;
            (unsafe { bc_program_refresh(stage.cache, program, &mut reloaded) }, reloaded)
        };
        assert_eq!(refresh(), (BC_OK, 0));

        let saved_at = fs::metadata(&path).unwrap().modified().unwrap();
        save("grba");
        fs::File::options().write(true).open(&path).unwrap().set_modified(saved_at).unwrap();
        assert_eq!(refresh(), (BC_OK, 1), "neither the time nor the length has changed");
        save("oops");
        assert_refused(refresh().0, BC_ERROR_SHADER, &format!("{path}:5:"));
        assert_eq!(refresh(), (BC_OK, 0));
        fs::remove_file(&path).unwrap();
        assert_refused(refresh().0, BC_ERROR_IO, "cannot read");
        assert_eq!(stage.draw(pipeline, &[1]), [GREEN]);

        let from_text = stage.program(&tinted()).0;
        let status = unsafe { bc_program_refresh(stage.cache, from_text, ptr::null_mut()) };
        assert_refused(status, BC_ERROR_INVALID_STATE, "not made from a file");
    });
}
