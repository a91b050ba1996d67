//! Uniforms across frame ends: frames in flight, passes that stay open, and the engine's bundles.

use super::*;
use crate::abi::support::stand_in::{Bound, Command};

fn tinted_objects(stage: &Stage) -> (bc_pipeline, bc_name) {
    let (program, pipeline) = stage.program(&tinted());
    (pipeline, stage.per_object(program, "tint"))
}

/// Binds an object on an encoder of the engine's, and returns a way to see the bytes that it got.
fn bind_on<'a>(
    stage: &'a Stage,
    kind: Kind,
    pipeline: bc_pipeline,
    object: u64,
) -> impl Fn() -> Vec<u8> + 'a {
    let device = stage.rig.as_stand_in();
    let wrap = if kind == Kind::RenderBundleEncoder {
        bc_wrap_bundle_encoder
    } else {
        bc_wrap_render_pass
    };
    let encoder = device.pass(kind);
    let pass = Pass { stage, handle: ok(unsafe { wrap(stage.cache, encoder) }), drawn: 0 };
    ok(pass.try_bind(pipeline, [0, 0, object]));
    stage.rig.release(pass.handle);
    device.release(kind, encoder);
    let Some(Command::SetBindGroup { group, offsets, .. }) = device.take_commands().pop() else {
        panic!("no group was set")
    };
    let Bound::Buffer { buffer, .. } = device.group(group).entries[0].1 else { panic!() };
    move || {
        ok(stage.rig.try_flush());
        device.bytes(buffer)[offsets[0] as usize..][..16].to_vec()
    }
}

#[test]
fn a_draw_keeps_its_bytes_for_as_long_as_its_frame_is_in_flight() {
    let rig = Rig::stand_in(bc_config { frames_in_flight: 3, ..Default::default() });
    let stage = Stage::new(&rig);
    let (pipeline, tint) = tinted_objects(&stage);
    let mut draws = Vec::new();
    for frame in 0..20 {
        // One object changes, and others come and go.
        for object in [0, 1 + u64::from(frame)] {
            let color = [frame, object as u8, 0, 255];
            stage.color(tint, object, color);
            draws.push((color, bind_on(&stage, Kind::RenderPassEncoder, pipeline, object)));
        }
        stage.remove_objects(&[1 + u64::from(frame)]);
        draws.iter().rev().take(6).for_each(|(color, shows)| assert_eq!(shows(), floats(*color)));
        rig.end_frame();
    }
}

#[test]
fn a_pass_that_stays_open_across_frame_ends_keeps_its_bytes() {
    on_real_stages(|stage| {
        let (pipeline, tint) = tinted_objects(stage);
        let colors = Vec::from_iter((0..9).map(|frame| [frame, 0, 0, 255]));
        let mut pass = stage.pass();
        for (frame, &color) in colors.iter().enumerate() {
            (frame > 0).then(|| stage.rig.end_frame());
            stage.color(tint, 0, color);
            pass.draw(pipeline, [0; 3]);
        }
        assert_eq!(pass.pixels(), colors);
    });
}

#[test]
fn a_pass_that_stays_open_for_long_fails_and_holds_nothing_back() {
    let rig = Rig::stand_in(Default::default());
    let stage = Stage::new(&rig);
    let (pipeline, tint) = tinted_objects(&stage);
    stage.color(tint, 0, RED);
    let (mut pass, view) = (stage.pass(), rig.engine_texture_view());
    pass.draw(pipeline, [0; 3]);
    let object = rig.object(view);
    rig.release(view);
    rig.end_frames(9);
    assert!(!rig.as_stand_in().is_alive(object));
    ok(pass.try_bind(pipeline, [0; 3]));
    rig.end_frame();
    stage.color(tint, 0, GREEN);
    let advice = "it has been open for 10 frame ends";
    assert_refused(pass.try_bind(pipeline, [0; 3]), BC_ERROR_INVALID_STATE, advice);
    assert_refused(
        unsafe { bc_pass_submit(rig.cache, pass.handle) },
        BC_ERROR_INVALID_STATE,
        advice,
    );
    assert_eq!(rig.as_stand_in().calls("wgpuQueueSubmit"), 0);
}

#[test]
fn a_bundle_shows_the_latest_bytes_while_a_draw_keeps_its_own() {
    let rig = Rig::stand_in(Default::default());
    let stage = Stage::new(&rig);
    let (pipeline, tint) = tinted_objects(&stage);
    stage.color(tint, 1, WHITE);
    let bundle = bind_on(&stage, Kind::RenderBundleEncoder, pipeline, 1);
    for frame in 0..12 {
        let [first, second] = [0, 1].map(|part| [frame, part, 0, 255]);
        stage.color(tint, 1, first);
        let draw = (frame % 6 < 2).then(|| bind_on(&stage, Kind::RenderPassEncoder, pipeline, 1));
        stage.color(tint, 1, second);
        stage.color(tint, 2 + u64::from(frame), BLUE);
        assert_eq!(bundle(), floats(second));
        assert!(draw.is_none_or(|shows| shows() == floats(first)));
        rig.end_frame();
    }
}

#[test]
fn the_place_of_a_bundles_bytes_never_becomes_another_instances_and_yet_memory_levels_off() {
    let rig = Rig::stand_in(Default::default());
    let stage = Stage::new(&rig);
    let (pipeline, tint) = tinted_objects(&stage);
    stage.colors(tint, &[0, 1], |_| RED);
    let [_, removed] = [0, 1].map(|it| bind_on(&stage, Kind::RenderBundleEncoder, pipeline, it));
    for object in 2..3000 {
        stage.remove_objects(&[object - 1]);
        rig.end_frame();
        stage.color(tint, object, BLUE);
        assert_eq!(bind_on(&stage, Kind::RenderBundleEncoder, pipeline, object)(), floats(BLUE));
    }
    assert_eq!(removed(), floats(RED));
    // The page of the two first objects, that of the last, and the one for draws.
    assert_eq!(rig.as_stand_in().live(Kind::Buffer), 3);
}

#[test]
fn what_changes_between_two_binds_of_one_material_shows_in_the_second() {
    on_real_stages(|stage| {
        let wgsl = "@group(0) @binding(0) var<uniform> light: vec4f;
            @group(1) @binding(0) var albedo: texture_2d<f32>;
            @group(2) @binding(0) var<uniform> tint: vec4f;";
        let color = "light * textureLoad(albedo, vec2(0), 0) * tint";
        let (rig, (program, pipeline)) = (stage.rig, stage.program(&shader(wgsl, color)));
        let light = ok(stage.try_name(program, "light", BC_REUSE_PER_FRAME));
        let albedo = ok(stage.try_name(program, "albedo", BC_REUSE_PER_MATERIAL));
        let [first, second, other] = [WHITE, GREEN, RED].map(|color| rig.texture(color));
        stage.color(light, 0, WHITE);
        stage.color(stage.per_object(program, "tint"), 0, WHITE);
        ok(stage.try_resource(albedo, 0, first));
        let (mut pass, own) = (stage.pass(), rig.get(stage.layout(program, "albedo"), &[other]));
        let (handle, none) = (pass.handle, ptr::null());
        let changes: [(&dyn Fn(), Rgba); 7] = [
            (&|| {}, WHITE),
            (&|| stage.color(light, 0, RED), RED),
            (&|| stage.color(light, 0, WHITE), WHITE),
            (&|| rig.swap_view(first, rig.texture(BLUE)), BLUE),
            (&|| _ = ok(stage.try_resource(albedo, 0, second)), GREEN),
            (
                &|| _ = ok(unsafe { bc_pass_set_bind_group(rig.cache, handle, 1, own, none, 0) }),
                GREEN,
            ),
            (&|| _ = ok(stage.try_reload(program, &shader(wgsl, &format!("({color}).grba")))), RED),
        ];
        for (change, _) in changes {
            change();
            pass.draw(pipeline, [0; 3]);
        }
        rig.release(second);
        assert_refused(pass.try_bind(pipeline, [0; 3]), BC_ERROR_RELEASED, "albedo");
        assert_eq!(pass.pixels(), changes.map(|(_, color)| color));
    });
}
