//! Texture tables.

use std::ptr;

use crate::abi::c::*;

use crate::abi::support::*;

const FLAT: &str = "
    @group(0) @binding(0) var textures: binding_array<texture_2d<f32>>;
    fn texel(slot: u32) -> vec4f { return textureLoad(textures[slot], vec2(0), 0); }";
const CUBES: &str = "
    @group(0) @binding(0) var textures: binding_array<texture_cube<f32>>;
    @group(1) @binding(0) var nearest: sampler;
    fn texel(slot: u32) -> vec4f {
        return textureSampleLevel(textures[slot], nearest, vec3f(0, 0, -1), 0);
    }";

/// Draws each of these slots to the next pixel, from `first` on, with the table as it is now.
fn paint(rig: &Rig, strip: &Strip, wgsl: &str, table: u64, first: usize, slots: &[u32]) {
    let stages = "
        struct Point { @builtin(position) at: vec4f, @location(0) @interpolate(flat) slot: u32 }
        @vertex fn vs(@builtin(vertex_index) i: u32, @builtin(instance_index) slot: u32) -> Point {
            return Point(vec4f(f32(i % 2) * 4 - 1, f32(i / 2) * 4 - 1, 0.5, 1), slot);
        }
        @fragment fn fs(point: Point) -> @location(0) vec4f { return texel(point.slot); }";
    // wgpu-native 29 neither needs nor knows the directive.
    let enable = if rig.is_attached() { "" } else { "enable wgpu_binding_array;" };
    let mut layout = ptr::null_mut();
    let group =
        ok(unsafe { bc_texture_table_group(rig.cache, table, ptr::null_mut(), &mut layout) });
    let layout = ok(unsafe { bc_import_layout(rig.cache, layout, &0, 1) });
    let samplers = rig.layout(&[entry::sampler(0)]);
    strip.set_pipeline(rig.pipeline(&format!("{enable}{wgsl}{stages}"), &[layout, samplers]));
    strip.set_group(0, group, &[]);
    strip.set_group(1, rig.get(samplers, &[rig.sampler()]), &[]);
    for (pixel, &slot) in (first as u32..).zip(slots) {
        ok(unsafe { bc_pass_set_scissor(rig.cache, strip.pass, pixel, 0, 1, 1) });
        ok(unsafe { bc_pass_draw(rig.cache, strip.pass, 3, 1, 0, slot) });
    }
}

fn shows(rig: &Rig, table: bc_texture_table, slots: &[u32]) -> Vec<Rgba> {
    let strip = rig.strip(slots.len());
    paint(rig, &strip, FLAT, table, 0, slots);
    strip.finish()
}

fn set(rig: &Rig, table: bc_texture_table, index: u32, view: bc_resource) -> bc_status {
    unsafe { bc_texture_table_set(rig.cache, table, index, view) }
}

fn remove(rig: &Rig, table: bc_texture_table, index: u32) -> bc_status {
    unsafe { bc_texture_table_remove(rig.cache, table, index) }
}

fn try_add(rig: &Rig, table: bc_texture_table, view: bc_resource) -> bc_status {
    unsafe { bc_texture_table_add(rig.cache, table, view, &mut 0) }
}

fn max_slots(rig: &Rig) -> u32 {
    let mut info =
        bc_device_info { size: size_of::<bc_device_info>() as u32, ..Default::default() };
    ok(unsafe { bc_get_device_info(rig.cache, &mut info) });
    info.max_texture_table
}

fn stand_in_with(elements: Option<u32>) -> Rig {
    let device = StandIn::with(|device| device.binding_array_elements = elements);
    Rig::on_stand_in(device, bc_config::default())
}

#[test]
fn empty_freed_and_loading_slots_show_the_placeholder() {
    on_real_devices(|rig| {
        let table = rig.table(0);
        let views = [rig.texture(RED), 0, rig.texture(GREEN), rig.texture(BLUE)];
        assert_eq!(views.map(|view| rig.add_slot(table, view)), [0, 1, 2, 3]);
        assert_eq!(shows(rig, table, &[0, 1, 2, 3, 255]), [RED, WHITE, GREEN, BLUE, WHITE]);
        ok(set(rig, table, 1, views[3]));
        ok(remove(rig, table, 0));
        assert_eq!(shows(rig, table, &[0, 1, 2, 3]), [WHITE, BLUE, GREEN, BLUE]);
        ok(set(rig, table, 3, 0));
        assert_eq!(shows(rig, table, &[1, 3]), [BLUE, WHITE]);
    });
}

#[test]
fn a_suspended_view_shows_the_placeholder_until_it_is_replaced() {
    on_real_devices(|rig| {
        let (table, view) = (rig.table(0), rig.texture(RED));
        rig.add_slot(table, view);
        assert_eq!(shows(rig, table, &[0]), [RED]);
        ok(unsafe { bc_resource_suspend(rig.cache, view) });
        assert_eq!(shows(rig, table, &[0]), [WHITE]);
        rig.swap_view(view, rig.texture(GREEN));
        assert_eq!(shows(rig, table, &[0]), [GREEN]);
    });
}

#[test]
fn every_table_follows_the_replacement_and_the_release_of_a_view() {
    on_real_devices(|rig| {
        let (tables, view) = ([rig.table(4), rig.table(4)], rig.texture(RED));
        for table in [tables, tables].concat() {
            rig.add_slot(table, view);
        }
        tables.iter().for_each(|&table| _ = ok(remove(rig, table, 0)));
        let all_show = |color| assert_eq!(tables.map(|it| shows(rig, it, &[1])), [[color]; 2]);
        all_show(RED);
        ok(unsafe { bc_replace_texture_view(rig.cache, view, rig.object(rig.texture(GREEN))) });
        all_show(GREEN);
        rig.release(view);
        all_show(WHITE);
    });
}

#[test]
fn draws_encoded_before_a_change_a_growth_or_a_release_keep_their_textures() {
    on_real_devices(|rig| {
        let (table, red, strip) = (rig.table(1), rig.texture(RED), rig.strip(3));
        rig.add_slot(table, red);
        paint(rig, &strip, FLAT, table, 0, &[0]);
        ok(remove(rig, table, 0));
        rig.release(red);
        assert_eq!(rig.add_slot(table, rig.texture(GREEN)), 1);
        paint(rig, &strip, FLAT, table, 1, &[0, 1]);
        rig.release(table);
        assert_eq!(strip.finish(), [RED, WHITE, GREEN]);
    });
}

#[test]
fn a_table_grows_from_256_slots_to_131072_and_no_further() {
    on_real_devices(|rig| {
        let (table, [red, green]) = (rig.table(0), [RED, GREEN].map(|it| rig.texture(it)));
        assert_eq!((rig.table_stats(table).capacity, max_slots(rig)), (256, 131_072));
        rig.add_slot(table, red);
        assert_eq!(shows(rig, table, &[0]), [RED]);
        (1..131_071).for_each(|_| _ = rig.add_slot(table, 0));
        let last = rig.add_slot(table, green);
        assert_refused(try_add(rig, table, red), BC_ERROR_LIMIT, "cannot grow past 131072 slots");
        assert_eq!(shows(rig, table, &[0, 256, last]), [RED, WHITE, GREEN]);
    });
}

#[test]
fn growth_stops_at_the_devices_limit() {
    let rig = stand_in_with(Some(300));
    let (table, mut capacity) = (rig.table(0), 0);
    (0..300).for_each(|index| assert_eq!(rig.add_slot(table, 0), index));
    assert_refused(try_add(&rig, table, 0), BC_ERROR_LIMIT, "cannot grow past 300 slots");
    let group = unsafe { bc_texture_table_group(rig.cache, table, &mut capacity, ptr::null_mut()) };
    let elements = rig.as_stand_in().group(ok(group)).objects().len();
    assert_eq!((capacity, elements, max_slots(&rig)), (300, 300, 300));
    let too_large = bc_table_config { capacity: 301, ..Default::default() };
    assert_refused(rig.try_table(too_large), BC_ERROR_LIMIT, "300 slots, not 301");
}

#[test]
fn a_cube_table_shows_cubes_and_refuses_flat_views() {
    on_real_devices(|rig| {
        let dimension = BC_TEXTURE_VIEW_DIMENSION_CUBE;
        let table = ok(rig.try_table(bc_table_config { dimension, ..Default::default() }));
        let layers = bc_texture_descriptor {
            usage: BC_TEXTURE_USAGE_TEXTURE_BINDING | BC_TEXTURE_USAGE_COPY_DST,
            size: bc_extent_3d { width: 1, height: 1, depth_or_array_layers: 6 },
            format: BC_TEXTURE_FORMAT_RGBA8_UNORM,
            ..Default::default()
        };
        let (view, faces) =
            (bc_texture_view_descriptor::default(), [RED, RED, RED, RED, RED, BLUE]);
        let cube = unsafe {
            let layers = ok(bc_create_texture(rig.cache, &layers));
            ok(bc_upload_texture(rig.cache, layers, 0, faces.as_ptr().cast(), 24));
            bc_create_texture_view(
                rig.cache,
                layers,
                &bc_texture_view_descriptor { dimension, ..view },
            )
        };
        let flat = try_add(rig, table, rig.texture(RED));
        assert_refused(flat, BC_ERROR_LAYOUT_MISMATCH, "expected a cube view");
        assert_eq!(rig.add_slot(table, ok(cube)), 0);
        let strip = rig.strip(2);
        paint(rig, &strip, CUBES, table, 0, &[0, 1]);
        assert_eq!(strip.finish(), [BLUE, WHITE]);
    });
}

#[test]
fn a_hundred_additions_and_a_thousand_idle_frames_are_one_rebuild() {
    let rig = stand_in_with(Some(1000));
    let table = rig.table(0);
    let views: Vec<_> = (0..100).map(|_| rig.engine_texture_view()).collect();
    views.iter().for_each(|&view| _ = rig.add_slot(table, view));
    for _frame in 0..1000 {
        ok(rig.try_table_group(table));
        // None of these changes what the table shows.
        ok(set(&rig, table, 0, views[0]));
        ok(unsafe { bc_replace_texture_view(rig.cache, views[1], rig.object(views[1])) });
        ok(remove(&rig, table, rig.add_slot(table, 0)));
        rig.release(rig.engine_texture_view());
        rig.end_frame();
    }
    assert_eq!(
        (rig.table_stats(table).rebuilds, rig.as_stand_in().created(Kind::BindGroup)),
        (1, 1)
    );
}

#[test]
fn an_index_is_reused_only_after_the_frame_ends_and_the_lowest_first() {
    on_real_devices(|rig| {
        let table = rig.table(0);
        let add = || rig.add_slot(table, 0);
        assert_eq!([add(), add(), add()], [0, 1, 2]);
        [0, 2].into_iter().for_each(|index| _ = ok(remove(rig, table, index)));
        assert_eq!((add(), rig.table_stats(table).used), (3, 2));
        rig.end_frame();
        assert_eq!([add(), add(), add()], [0, 2, 4]);
    });
}

#[test]
fn a_table_that_no_one_asks_for_still_lets_a_released_view_go() {
    let rig = stand_in_with(Some(1000));
    let (device, table, view) = (rig.as_stand_in(), rig.table(0), rig.engine_texture_view());
    rig.add_slot(table, view);
    let (group, object) = (ok(rig.try_table_group(table)), rig.object(view));
    rig.release(view);
    assert_eq!(device.group(group).objects()[0], object);
    rig.end_frame();
    assert!(!device.is_alive(object));
}

#[test]
fn a_device_without_the_feature_or_its_limit_says_so() {
    let none = bc_config::default();
    let feature = "lacks the feature TextureBindingArray";
    let limit = "maxBindingArrayElementsPerShaderStage is 0";
    let no_limit = Native::with(|_, _, native| native.max_binding_array_elements = 0);
    for (rig, missing) in [
        (stand_in_with(None), feature),
        (stand_in_with(Some(0)), limit),
        (Rig::on_native(Native::with(|features, _, _| features.clear()), none), feature),
        (Rig::on_native(no_limit, none), limit),
    ] {
        assert_eq!(max_slots(&rig), 0);
        assert_refused(rig.try_table(bc_table_config::default()), BC_ERROR_UNSUPPORTED, missing);
        assert_fails(BC_ERROR_UNSUPPORTED, "texture batches");
    }
}

#[test]
fn bad_slots_and_views_are_refused_and_change_nothing() {
    on_real_devices(|rig| {
        let (table, released) = (rig.table(0), rig.texture(BLUE));
        rig.label(table, "albedo");
        rig.release(released);
        let [kept, gone] = [RED, GREEN].map(|color| rig.add_slot(table, rig.texture(color)));
        ok(remove(rig, table, gone));
        assert_refused(
            remove(rig, table, gone),
            BC_ERROR_RELEASED,
            "\"albedo\": slot 1 was removed",
        );
        assert_refused(set(rig, table, gone, 0), BC_ERROR_RELEASED, "slot 1 was removed");
        assert_refused(remove(rig, table, 2), BC_ERROR_INVALID_ARGUMENT, "slot 2 was never added");
        assert_refused(set(rig, table, kept, released), BC_ERROR_RELEASED, "texture view");
        assert_refused(try_add(rig, table, rig.sampler()), BC_ERROR_WRONG_KIND, "got sampler");
        let unbindable = try_add(rig, table, rig.blank_texture(1, 0));
        assert_refused(unbindable, BC_ERROR_LAYOUT_MISMATCH, "TEXTURE_BINDING");
        let solid =
            bc_table_config { dimension: BC_TEXTURE_VIEW_DIMENSION_3D, ..Default::default() };
        assert_refused(rig.try_table(solid), BC_ERROR_INVALID_ARGUMENT, "2D or of cube");
        assert_eq!((rig.table_stats(table).used, shows(rig, table, &[kept])), (1, vec![RED]));
    });
}

#[test]
fn a_view_that_only_the_device_can_refuse_is_named_with_its_slot() {
    on_real_devices(|rig| {
        let integers = bc_texture_descriptor {
            usage: BC_TEXTURE_USAGE_TEXTURE_BINDING,
            size: bc_extent_3d { width: 1, height: 1, depth_or_array_layers: 1 },
            format: BC_TEXTURE_FORMAT_R32_UINT,
            ..Default::default()
        };
        let (table, misfit) =
            (rig.table(0), ok(unsafe { bc_create_texture(rig.cache, &integers) }));
        rig.label(misfit, "ids");
        [rig.texture(RED), misfit].into_iter().for_each(|view| _ = rig.add_slot(table, view));
        assert_refused(
            rig.try_table_group(table),
            BC_ERROR_REJECTED,
            "slot 1, texture view \"ids\"",
        );
        ok(remove(rig, table, 1));
        assert_eq!(shows(rig, table, &[0, 1]), [RED, WHITE]);
    });
}

#[test]
fn a_view_in_a_table_that_is_in_use_is_not_idle() {
    let rig = stand_in_with(Some(1000));
    let (table, [shown, unused]) = (rig.table(0), [(); 2].map(|()| rig.engine_texture_view()));
    rig.add_slot(table, shown);
    for _frame in 0..5 {
        ok(rig.try_table_group(table));
        rig.end_frame();
    }
    let (mut idle, mut count, mut frame) = ([0; 2], 0, 0);
    ok(unsafe { bc_list_idle_resources(rig.cache, 2, idle.as_mut_ptr(), 2, &mut count) });
    ok(unsafe { bc_resource_last_used(rig.cache, shown, &mut frame) });
    assert_eq!((&idle[..count], frame), (&[unused][..], 5));
}

#[test]
fn a_table_rebuilt_without_a_frame_end_stops_at_the_hard_limit() {
    on_real_devices_with(
        bc_config { max_bind_groups: 8, bind_group_limit: 8, ..Default::default() },
        |rig| {
            let (table, view) = (rig.table(128), rig.texture(RED));
            let rebuild = || {
                rig.add_slot(table, view);
                rig.try_table_group(table)
            };
            (0..5).for_each(|_| _ = ok(rebuild()));
            assert_refused(rebuild(), BC_ERROR_LIMIT, "leaves an old group");
            rig.end_frame();
            ok(rebuild());
        },
    );
}
