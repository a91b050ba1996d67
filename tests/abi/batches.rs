//! Texture batches.

use crate::abi::c::hooks::{Hardships, set_hardships};
use crate::abi::c::*;

use crate::abi::support::*;

fn try_batch(
    rig: &Rig,
    layout: bc_layout,
    sampler: bc_resource,
    textures: &[bc_resource],
) -> WGPUBindGroup {
    let pairs: Vec<_> = textures.iter().flat_map(|&texture| [texture, sampler]).collect();
    unsafe { bc_get_texture_batch(rig.cache, layout, pairs.as_ptr(), textures.len()) }
}

/// What `sample_batch` gives for the indices 0 to 4 of a batch of 4.
fn samples(rig: &Rig, layout: bc_layout, group: WGPUBindGroup) -> Vec<Rgba> {
    let fragment = "@fragment fn fs(@builtin(position) at: vec4f) -> @location(0) vec4f {
        return sample_batch(u32(at.x), vec2f(0.5));
    }";
    let wgsl = format!("{}{COVER}{fragment}", text(bc_get_texture_batch_wgsl(4, 0)));
    let strip = rig.strip(5);
    strip.set_pipeline(rig.pipeline(&wgsl, &[layout]));
    strip.set_group(0, group, &[]);
    (0..5).for_each(|pixel| strip.paint(pixel));
    strip.finish()
}

#[test]
fn a_batch_is_padded_exact_and_follows_replacement() {
    set_hardships(Hardships { constant_hash: true, ..Default::default() });
    on_real_devices(|rig| {
        let layout = ok(unsafe { bc_create_texture_batch_layout(rig.cache, 4) });
        let (sampler, [red, green]) = (rig.sampler(), [RED, GREEN].map(|color| rig.texture(color)));
        let shows = |textures| samples(rig, layout, ok(try_batch(rig, layout, sampler, textures)));
        let (forwards, backwards, full) = ([red, green], [green, red], [red, red, green, red]);
        assert_eq!(shows(&forwards), [RED, GREEN, WHITE, WHITE, [0; 4]]);
        assert_eq!(shows(&backwards), [GREEN, RED, WHITE, WHITE, [0; 4]]);
        assert_eq!(shows(&full), [RED, RED, GREEN, RED, [0; 4]]);
        assert_eq!(shows(&[]), [WHITE, WHITE, WHITE, WHITE, [0; 4]]);
        assert_eq!(shows(&forwards[..1]), [RED, WHITE, WHITE, WHITE, [0; 4]]);
        shows(&forwards);
        assert_eq!(rig.end_frame().frame_created, 5);

        rig.swap_view(red, rig.texture(BLUE));
        assert_eq!(shows(&forwards), [BLUE, GREEN, WHITE, WHITE, [0; 4]]);
        assert_refused(
            rig.try_get(layout, &[red, sampler, green, sampler]),
            BC_ERROR_LAYOUT_MISMATCH,
            "takes 8",
        );
    });
}

#[test]
fn a_batch_past_the_device_or_its_layout_is_refused() {
    on_every_device(|rig| {
        let mut info =
            bc_device_info { size: size_of::<bc_device_info>() as u32, ..Default::default() };
        ok(unsafe { bc_get_device_info(rig.cache, &mut info) });
        let layout = |capacity| unsafe { bc_create_texture_batch_layout(rig.cache, capacity) };
        ok(layout(info.max_texture_batch));
        assert_refused(layout(info.max_texture_batch + 1), BC_ERROR_LIMIT, "texture batch");
        assert_refused(layout(0), BC_ERROR_INVALID_ARGUMENT, "at least one");
        let (one, sampler, texture) = (ok(layout(1)), rig.sampler(), rig.texture(RED));
        assert_refused(
            try_batch(rig, one, sampler, &[texture; 2]),
            BC_ERROR_LAYOUT_MISMATCH,
            "but got 4",
        );
        assert_refused(
            try_batch(rig, one, texture, &[texture]),
            BC_ERROR_LAYOUT_MISMATCH,
            "expected a sampler",
        );
    });
}

#[test]
fn the_placeholder_is_made_once_on_first_use() {
    let rig = Rig::stand_in(bc_config::default());
    let (layout, sampler) =
        (ok(unsafe { bc_create_texture_batch_layout(rig.cache, 4) }), rig.sampler());
    let texture = rig.texture(RED);
    assert_eq!(rig.as_stand_in().created(Kind::Texture), 1);
    (0..4).for_each(|count| _ = ok(try_batch(&rig, layout, sampler, &[texture; 3][..count])));
    assert_eq!(rig.as_stand_in().created(Kind::Texture), 2);
}

#[test]
fn the_placeholders_are_never_listed_as_idle() {
    on_every_device(|rig| {
        let layout = ok(unsafe { bc_create_texture_batch_layout(rig.cache, 2) });
        let pair = [rig.texture(RED), rig.sampler()];
        ok(unsafe { bc_get_texture_batch(rig.cache, layout, pair.as_ptr(), 1) });
        rig.end_frames(3);
        let (mut idle, mut count) = ([0; 8], 0);
        ok(unsafe { bc_list_idle_resources(rig.cache, 1, idle.as_mut_ptr(), 8, &mut count) });
        assert_eq!(idle[..count], pair);
    });
}
