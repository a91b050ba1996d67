//! Rows of a program and instance IDs.

use std::ffi::CStr;

use super::*;

const TINTED: &str = "@group(0) @binding(0) var<uniform> light: vec4f;
    @group(1) @binding(0) var picture: texture_2d<f32>;
    @group(2) @binding(0) var<uniform> tint: vec4f;";
const PRODUCT: &str = "light * textureLoad(picture, vec2u(), 0) * tint";

struct Program<'a> {
    rig: &'a Rig,
    handle: bc_program,
    pipeline: bc_pipeline,
}

impl<'a> Program<'a> {
    fn new(rig: &'a Rig, wgsl: &str) -> Self {
        let (source, label) = (wgsl.as_ptr().cast(), c"test.wgsl".as_ptr());
        let handle = ok(unsafe { bc_create_program(rig.cache, source, wgsl.len(), label) });
        let (format, write_mask) = (BC_TEXTURE_FORMAT_RGBA8_UNORM, BC_COLOR_WRITE_MASK_ALL);
        let targets = &bc_color_target_state { format, write_mask, ..Default::default() };
        let fragment = &bc_fragment_state { target_count: 1, targets, ..Default::default() };
        let mut descriptor = bc_render_pipeline_descriptor { fragment, ..Default::default() };
        draw_points(&mut descriptor, false);
        let pipeline =
            ok(unsafe { bc_create_program_render_pipeline(rig.cache, handle, &descriptor) });
        Self { rig, handle, pipeline }
    }

    #[track_caller]
    fn name(&self, name: &CStr, reuse: bc_reuse) -> bc_name {
        ok(unsafe { bc_get_name(self.rig.cache, self.handle, name.as_ptr(), reuse) })
    }

    #[track_caller]
    fn color(&self, name: bc_name, instance: u64, color: Rgba) {
        ok(unsafe {
            bc_provide_bytes(self.rig.cache, name, instance, floats(color).as_ptr().cast(), 16)
        });
    }

    #[track_caller]
    fn resource(&self, name: bc_name, instance: u64, resource: bc_resource) {
        ok(unsafe { bc_provide_resource(self.rig.cache, name, instance, resource) });
    }

    fn try_reload(&self, wgsl: &str) -> bc_status {
        unsafe { bc_program_reload(self.rig.cache, self.handle, wgsl.as_ptr().cast(), wgsl.len()) }
    }

    /// A row for each pixel, with the object of its number and the material of its chunk's.
    fn rows(&self, count: usize) -> Vec<bc_bundle_row> {
        let row = |pixel: usize| {
            let (material, object) = ((pixel / CHUNK) as u64, pixel as u64);
            bc_bundle_row { program: self.pipeline, material, object, ..point(pixel) }
        };
        (0..count).map(row).collect()
    }
}

/// A white light, a red, a green and a blue material, and white objects.
struct Lit<'a> {
    program: Program<'a>,
    light: bc_name,
    picture: bc_name,
    tint: bc_name,
    textures: [bc_resource; 3],
    bundle: bc_bundle,
}

fn on_lit_flags(mut test: impl FnMut(&Rig, &Lit)) {
    on_real_devices(|rig| {
        let program = Program::new(rig, &shader(TINTED, "", PRODUCT));
        let light = program.name(c"light", BC_REUSE_PER_FRAME);
        let picture = program.name(c"picture", BC_REUSE_PER_MATERIAL);
        let tint = program.name(c"tint", BC_REUSE_PER_OBJECT);
        let textures = [RED, GREEN, BLUE].map(|color| rig.texture(color));
        program.color(light, 0, WHITE);
        (0..).zip(textures).for_each(|(id, texture)| program.resource(picture, id, texture));
        (0..WIDTH as u64).for_each(|object| program.color(tint, object, WHITE));
        let bundle = rig.bundle(&program.rows(WIDTH));
        rig.expect_frame(bundle, &stripes([RED, GREEN, BLUE]), 3);
        test(rig, &Lit { program, light, picture, tint, textures, bundle });
    });
}

const BLACK: Rgba = [0, 0, 0, 255];

#[test]
fn new_uniform_values_need_no_recording() {
    on_lit_flags(|rig, Lit { program, light, tint, bundle, .. }| {
        let mut expected = stripes([RED, GREEN, BLUE]);
        for frame in 0..4 {
            program.color(*tint, frame, [frame as u8, 0, 0, 255]);
            expected[frame as usize] = [frame as u8, 0, 0, 255];
            // Neither do other instances, nor draws that share these and keep their own bytes.
            program.color(*tint, 1000 + frame, BLACK);
            let strip = rig.strip(WIDTH);
            program.color(*light, 0, BLACK);
            ok(unsafe { bc_pass_bind(rig.cache, strip.pass, program.pipeline, 0, 0, frame) });
            ok(unsafe { bc_pass_draw(rig.cache, strip.pass, 1, 1, 0, 0) });
            program.color(*light, 0, WHITE);
            assert_eq!(strip.finish(), picture(&[BLACK]));
            rig.expect_frame(*bundle, &expected, 0);
        }
        program.color(*light, 0, GREEN);
        rig.expect_frame(*bundle, &stripes([BLACK, GREEN, BLACK]), 0);
    });
}

#[test]
fn another_value_of_a_name_records_the_chunks_that_read_it() {
    on_lit_flags(|rig, Lit { program, picture, tint, textures, bundle, .. }| {
        program.resource(*picture, 1, textures[1]);
        rig.expect_frame(*bundle, &stripes([RED, GREEN, BLUE]), 0);
        program.resource(*picture, 1, textures[2]);
        rig.expect_frame(*bundle, &stripes([RED, BLUE, BLUE]), 1);
        rig.swap_view(textures[2], rig.texture(WHITE));
        let mut expected = stripes([RED, WHITE, WHITE]);
        rig.expect_frame(*bundle, &expected, 2);

        let range = rig.range(rig.tints(&[RED, GREEN]), 256, 16);
        program.resource(*tint, 599, range);
        expected[599] = GREEN;
        rig.expect_frame(*bundle, &expected, 1);
        rig.release(range);
        rig.expect_refusal(*bundle, BC_ERROR_RELEASED, &["row 599: "]);
        program.color(*tint, 599, BLUE);
        expected[599] = BLUE;
        rig.expect_frame(*bundle, &expected, 1);

        let layout =
            unsafe { bc_program_group_layout(rig.cache, program.handle, c"picture".as_ptr()) };
        let ready = rig.get(ok(layout), &[rig.texture(GREEN)]);
        ok(unsafe { bc_provide_group(rig.cache, *picture, 0, ready) });
        expected[..CHUNK].fill(GREEN);
        rig.expect_frame(*bundle, &expected, 1);
    });
}

#[test]
fn a_removed_instance_is_an_error_and_never_shows_its_successor() {
    on_lit_flags(|rig, Lit { program, tint, bundle, .. }| {
        ok(unsafe { bc_remove_instances(rig.cache, BC_REUSE_PER_OBJECT, &300, 1) });
        rig.end_frames(2);
        program.color(*tint, 1000, BLACK);
        let successor = rig.bundle(&[bc_bundle_row { object: 1000, ..program.rows(1)[0] }]);
        rig.expect_frame(successor, &picture(&[BLACK]), 1);
        rig.expect_refusal(*bundle, BC_ERROR_NOT_FOUND, &["row 300: ", "object 300"]);
        program.color(*tint, 300, WHITE);
        rig.expect_frame(*bundle, &stripes([RED, GREEN, BLUE]), 1);
    });
}

#[test]
fn a_bundle_follows_its_program_and_no_other() {
    on_lit_flags(|rig, Lit { program, light, bundle, .. }| {
        let other = Program::new(rig, &shader(TINTED, "", "tint"));
        ok(other.try_reload(&shader(TINTED, "", "light")));
        rig.release(other.handle);
        assert_refused(program.try_reload("not WGSL"), BC_ERROR_SHADER, "");
        rig.expect_frame(*bundle, &stripes([RED, GREEN, BLUE]), 0);

        let moved = TINTED.replace("@group(2) @binding(0)", "@group(0) @binding(1)");
        ok(program.try_reload(&shader(&moved, "", &format!("({PRODUCT}).gbra"))));
        rig.expect_frame(*bundle, &stripes([BLUE, RED, GREEN]), 3);

        // The variable is now fed by a name that had been another program's.
        let dusk = Program::new(
            rig,
            &shader("@group(0) @binding(0) var<uniform> dusk: vec4f;", "", "dusk"),
        );
        dusk.color(dusk.name(c"dusk", BC_REUSE_GLOBAL), 0, RED);
        rig.release(*light);
        rig.expect_refusal(*bundle, BC_ERROR_NOT_FOUND, &["row 0: ", "`light`"]);
        ok(unsafe {
            bc_program_alias(rig.cache, program.handle, c"light".as_ptr(), c"dusk".as_ptr())
        });
        rig.expect_frame(*bundle, &stripes([BLUE, BLACK, BLACK]), 3);

        rig.release(program.pipeline);
        rig.expect_refusal(*bundle, BC_ERROR_RELEASED, &["row 0: ", "pipeline"]);
    });
}

#[test]
fn an_alias_that_gives_a_variable_another_name_records_again() {
    on_lit_flags(|rig, Lit { program, bundle, .. }| {
        let dusk = Program::new(
            rig,
            &shader("@group(0) @binding(0) var<uniform> dusk: vec4f;", "", "dusk"),
        );
        dusk.color(dusk.name(c"dusk", BC_REUSE_GLOBAL), 0, RED);
        ok(unsafe {
            bc_program_alias(rig.cache, program.handle, c"light".as_ptr(), c"dusk".as_ptr())
        });
        rig.expect_frame(*bundle, &stripes([RED, BLACK, BLACK]), 3);
    });
}

#[test]
fn a_row_can_have_a_program_and_a_pipeline_of_the_engine() {
    on_lit_flags(|rig, Lit { program, .. }| {
        let pipeline = ok(unsafe { bc_pipeline_object(rig.cache, program.pipeline) });
        let mut rows = program.rows(2);
        rows.iter_mut().for_each(|row| (row.program, row.pipeline) = (program.handle, pipeline));
        let bundle = rig.bundle(&rows);
        rig.expect_frame(bundle, &picture(&[RED, RED]), 1);
        rig.release(program.handle);
        rig.expect_refusal(bundle, BC_ERROR_RELEASED, &["row 0: ", "test.wgsl"]);
    });
}

#[test]
fn a_bundle_follows_a_table_as_it_changes_and_grows() {
    on_real_devices(|rig| {
        let declarations = "@group(0) @binding(0) var<uniform> slot: vec4f;
            @group(1) @binding(0) var textures: binding_array<texture_2d<f32>>;";
        let color = "textureLoad(textures[u32(round(slot.x * 255))], vec2u(), 0)";
        let program = Program::new(rig, &shader(declarations, "", color));
        let (table, [red, green]) = (rig.table(2), [RED, GREEN].map(|color| rig.texture(color)));
        program.resource(program.name(c"textures", BC_REUSE_GLOBAL), 0, table);
        let slot = program.name(c"slot", BC_REUSE_PER_OBJECT);
        let add = |object, view| program.color(slot, object, [rig.add_slot(table, view) as u8; 4]);
        add(0, red);
        add(1, green);
        let bundle = rig.bundle(&program.rows(2));
        rig.expect_frame(bundle, &picture(&[RED, GREEN]), 1);
        rig.expect_frame(bundle, &picture(&[RED, GREEN]), 0);
        let mut last_used = 0;
        ok(unsafe { bc_resource_last_used(rig.cache, red, &mut last_used) });
        assert_eq!(last_used, 2);

        rig.swap_view(green, rig.texture(WHITE));
        rig.expect_frame(bundle, &picture(&[RED, WHITE]), 1);
        ok(unsafe { bc_texture_table_set(rig.cache, table, 1, red) });
        rig.expect_frame(bundle, &picture(&[RED, RED]), 1);
        add(1, rig.texture(BLUE));
        assert_eq!(rig.draw_bundle(bundle), picture(&[RED, BLUE]));
        rig.release(table);
        rig.expect_refusal(bundle, BC_ERROR_RELEASED, &["row 0: ", "texture table"]);
    });
}

#[test]
fn new_immediates_record_their_chunk_again() {
    let rig = Rig::builtin(bc_config::default());
    let program = Program::new(&rig, &shader("var<immediate> tint: vec4f;", "", "tint"));
    let tint = program.name(c"tint", BC_REUSE_PER_OBJECT);
    let mut expected = stripes([RED, GREEN, BLUE]);
    (0..).zip(&expected).for_each(|(object, &color)| program.color(tint, object, color));
    let bundle = rig.bundle(&program.rows(WIDTH));
    rig.expect_frame(bundle, &expected, 3);
    program.color(tint, 0, RED);
    program.color(tint, 300, WHITE);
    expected[300] = WHITE;
    rig.expect_frame(bundle, &expected, 1);
}

#[test]
fn rows_follow_allocations_that_share_a_group() {
    on_lit_flags(|rig, Lit { program, tint, bundle, .. }| {
        let pool = rig.pool(BC_BUFFER_USAGE_UNIFORM, 0, 1024);
        let tints = [BLACK, WHITE].map(|color| rig.allocate(pool, &floats(color)));
        (0..)
            .zip(tints)
            .for_each(|(object, allocation)| program.resource(*tint, object, allocation));
        let mut expected = stripes([RED, GREEN, BLUE]);
        expected[0] = BLACK;
        rig.expect_frame(*bundle, &expected, 1);
        rig.expect_frame(*bundle, &expected, 0);
        let mut last_used = 0;
        ok(unsafe { bc_resource_last_used(rig.cache, tints[1], &mut last_used) });
        assert_eq!(last_used, rig.stats().frames_ended);

        ok(rig.try_reserve(pool, 4096));
        rig.end_frames(2);
        rig.upload(tints[1], 0, &floats(BLACK));
        expected[1] = BLACK;
        rig.expect_frame(*bundle, &expected, 1);
        rig.release(tints[1]);
        rig.expect_refusal(*bundle, BC_ERROR_RELEASED, &["row 1: "]);
    });
}

#[test]
fn rows_over_object_arrays_show_their_latest_elements() {
    on_real_devices(|rig| {
        let declarations = "@group(0) @binding(0) var<storage> pixels: array<f32>;
            @group(1) @binding(0) var<storage> tints: array<vec4f>;";
        let wgsl = shader(declarations, "", "tints[i]").replace("f32(i)", "pixels[i]");
        let program = Program::new(rig, &wgsl);
        let [pixels, tints] = [c"pixels", c"tints"].map(|it| program.name(it, BC_REUSE_PER_OBJECT));
        let place = |object: u64, pixel: f32| {
            ok(unsafe {
                bc_provide_bytes(rig.cache, pixels, object, (&raw const pixel).cast(), 4)
            });
        };
        let mut expected = stripes([RED, GREEN, BLUE]);
        for (object, &color) in (0..).zip(&expected) {
            place(object, object as f32);
            program.color(tints, object, color);
        }
        let mut rows = program.rows(WIDTH);
        rows.iter_mut().for_each(|row| row.first_instance = 0);
        let bundle = rig.bundle(&rows);
        rig.expect_frame(bundle, &expected, 3);

        for shade in 0..4 {
            program.color(tints, 300, [shade; 4]);
            expected[300] = [shade; 4];
            // A list of the same objects, which merges them, takes nothing from the bundle.
            let draw =
                bc_draw { size: size_of::<bc_draw>() as u32, count: 1, ..Default::default() };
            let (strip, objects) = (rig.strip(WIDTH), Vec::from_iter(0..WIDTH as u64));
            let (cache, ids, none) = (rig.cache, objects.as_ptr(), ptr::null());
            let target = program.pipeline;
            ok(unsafe {
                bc_pass_draw_objects(cache, strip.pass, target, 0, none, ids, WIDTH, &draw, 1)
            });
            assert_eq!(strip.finish(), expected);
            rig.expect_frame(bundle, &expected, 0);
        }
        place(0, 599.0);
        place(599, 0.0);
        expected.swap(0, 599);
        rig.expect_frame(bundle, &expected, 0);
        ok(program.try_reload(&wgsl.replace("tints[i]", "tints[i].bgra")));
        expected.iter_mut().for_each(|color| color.swap(0, 2));
        rig.expect_frame(bundle, &expected, 3);

        ok(rig.try_set_rows(bundle, 7, &[bc_bundle_row { instance_count: 2, ..rows[7] }]));
        rig.expect_refusal(bundle, BC_ERROR_INVALID_ARGUMENT, &["row 7: "]);
        ok(rig.try_set_rows(bundle, 7, &rows[7..8]));
        ok(unsafe { bc_remove_instances(rig.cache, BC_REUSE_PER_OBJECT, &400, 1) });
        rig.expect_refusal(bundle, BC_ERROR_NOT_FOUND, &["row 400: "]);
    });
}
