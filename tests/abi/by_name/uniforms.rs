//! The uniform arena.

use super::*;
use crate::abi::allocations::allocations_in;
use crate::abi::support::stand_in::Command;

fn numbered(n: u64) -> Rgba {
    [n as u8, (n >> 8) as u8, (n >> 16) as u8, 255]
}

fn tinted_objects(stage: &Stage) -> (bc_pipeline, bc_name) {
    let (program, pipeline) = stage.program(&tinted());
    (pipeline, stage.per_object(program, "tint"))
}

#[test]
fn data_rewritten_after_a_draw_does_not_change_that_draw() {
    on_real_stages(|stage| {
        let (pipeline, tint) = tinted_objects(stage);
        // With 255 others the first page is full, and with 5,000 the arena grows in between.
        for others in [0, 255, 5000] {
            let mut pass = stage.pass();
            stage.color(tint, 0, RED);
            pass.draw(pipeline, [0; 3]);
            stage.colors(tint, &Vec::from_iter(1..=others), numbered);
            stage.color(tint, 0, GREEN);
            pass.draw(pipeline, [0; 3]);
            stage.remove_objects(&[0]);
            stage.color(tint, 0, BLUE);
            pass.draw(pipeline, [0; 3]);
            assert_eq!(pass.pixels(), [RED, GREEN, BLUE]);
            stage.rig.end_frame();
        }
    });
}

#[test]
fn an_instance_listed_twice_keeps_its_last_row() {
    on_real_stages(|stage| {
        let (pipeline, tint) = tinted_objects(stage);
        stage.colors(tint, &Vec::from_iter(0..256), |_| RED);
        let mut pass = stage.pass();
        pass.draw(pipeline, [0; 3]);
        let rows = [RED, GREEN, BLUE].map(vec4);
        ok(unsafe {
            bc_provide_bytes_list(stage.cache, tint, [0; 3].as_ptr(), 3, rows.as_ptr().cast(), 16)
        });
        pass.draw(pipeline, [0; 3]);
        assert_eq!(pass.pixels(), [RED, BLUE]);
    });
}

#[test]
fn ten_thousand_objects_share_a_few_bind_groups() {
    on_real_stages(|stage| {
        let (pipeline, tint) = tinted_objects(stage);
        let objects = Vec::from_iter(0..10_000);
        stage.colors(tint, &objects, numbered);
        let pass = stage.pass();
        objects.iter().for_each(|&object| _ = ok(pass.try_bind(pipeline, [0, 0, object])));
        stage.rig.release(pass.handle);
        let sample = [0, 255, 256, 1279, 1280, 5375, 5376, 9999];
        assert_eq!(stage.draw(pipeline, &sample), sample.map(numbered));
        assert!(stage.rig.end_frame().total_created <= 4);
    });
}

#[test]
fn only_bytes_that_differ_are_uploaded() {
    let rig = Rig::stand_in(Default::default());
    let stage = Stage::new(&rig);
    let (pipeline, tint) = tinted_objects(&stage);
    let objects = Vec::from_iter(0..200);
    let writes_of = |color: &dyn Fn(u64) -> Rgba| {
        let before = rig.as_stand_in().calls("wgpuQueueWriteBuffer");
        ok(stage.try_bind(pipeline, 0));
        stage.colors(tint, &objects, color);
        ok(unsafe { bc_flush(rig.cache) });
        let writes = rig.as_stand_in().calls("wgpuQueueWriteBuffer") - before;
        rig.end_frame();
        writes
    };
    stage.color(tint, 0, numbered(0));
    assert_eq!(writes_of(&numbered), 1, "neighbours go in one write");
    assert_eq!(writes_of(&numbered), 0);
    assert_eq!(writes_of(&|n| if n % 100 == 50 { RED } else { numbered(n) }), 2);
}

#[test]
fn the_space_of_removed_instances_is_reused() {
    let rig = Rig::stand_in(Default::default());
    let stage = Stage::new(&rig);
    let (pipeline, tint) = tinted_objects(&stage);
    let mut buffers = Vec::new();
    for frame in 0..100 {
        let objects = Vec::from_iter(frame * 1000..(frame + 1) * 1000);
        stage.colors(tint, &objects, numbered);
        stage.remove_objects(&objects);
        assert_refused(stage.try_bind(pipeline, objects[0]), BC_ERROR_NOT_FOUND, "not provided");
        rig.end_frame();
        buffers.push(rig.as_stand_in().created(Kind::Buffer));
    }
    assert_eq!(buffers, [2; 100]);
    (0..130).for_each(|_| _ = rig.end_frame());
    assert_eq!(rig.as_stand_in().live(Kind::Buffer), 0);
}

#[test]
fn threads_provide_and_bind_at_once_while_the_program_reloads() {
    on_real_stages(|stage| {
        let (program, pipeline) = stage.program(&tinted());
        let tint = stage.per_object(program, "tint");
        std::thread::scope(|scope| {
            for thread in 0..4 {
                scope.spawn(move || {
                    let own = Stage::new(stage.rig);
                    for round in 0..10 {
                        let colors = Vec::from_iter(
                            (0..WIDTH as u64).map(|n| numbered(thread << 16 | round << 8 | n)),
                        );
                        let mut pass = own.pass();
                        for &color in &colors {
                            own.color(tint, thread, color);
                            pass.draw(pipeline, [0, 0, thread]);
                        }
                        assert_eq!(pass.pixels(), colors);
                    }
                });
            }
            for group in 1..4 {
                ok(stage.try_reload(
                    program,
                    &tinted().replace("group(0)", &format!("group({group})")),
                ));
            }
        });
    });
}

#[test]
fn the_engines_encoders_get_one_group_at_each_objects_offset() {
    let rig = Rig::stand_in(Default::default());
    let (stage, device) = (Stage::new(&rig), rig.as_stand_in());
    let program = ok(stage.try_program(&tinted()));
    stage.colors(stage.per_object(program, "tint"), &[1, 2], numbered);
    let wraps: [(_, unsafe extern "C" fn(_, _) -> _); 3] = [
        (Kind::RenderPassEncoder, bc_wrap_render_pass),
        (Kind::ComputePassEncoder, bc_wrap_compute_pass),
        (Kind::RenderBundleEncoder, bc_wrap_bundle_encoder),
    ];
    for (kind, wrap) in wraps {
        let encoder = device.pass(kind);
        let pass =
            Pass { stage: &stage, handle: ok(unsafe { wrap(rig.cache, encoder) }), drawn: 0 };
        [1, 2, 2].into_iter().for_each(|object| _ = ok(pass.try_bind(program, [0, 0, object])));
        rig.release(pass.handle);
        rig.engine().release(kind, encoder);
        let commands = device.take_commands();
        let Command::SetBindGroup { group, .. } = commands[0] else { panic!("got {commands:?}") };
        let set = |offset| Command::SetBindGroup { index: 0, group, offsets: vec![offset] };
        assert_eq!(commands, [set(0), set(256)]);
    }
}

#[test]
fn providing_and_binding_allocate_nothing() {
    let rig = Rig::stand_in(Default::default());
    let stage = Stage::new(&rig);
    let (pipeline, tint) = tinted_objects(&stage);
    stage.colors(tint, &[1, 2], numbered);
    let pass = stage.pass();
    // The stand-in allocates for each set call that it hears of, so these must all be redundant.
    ok(pass.try_bind(pipeline, [0, 0, 1]));
    let allocations = allocations_in(|| {
        stage.color(tint, 2, RED);
        ok(pass.try_bind(pipeline, [5, 6, 1]));
    });
    assert_eq!(allocations, 0);
}
