//! The chains that engines use every day are part of the key, and reach the device. Those that only
//! Dawn has are in `tests/dawn`.

use std::ptr;

use crate::abi::c::*;

use crate::abi::descriptors::*;
use crate::abi::support::generations::{RELEASES, device_info};
use crate::abi::support::*;

/// Borders, polygon modes and conservative rasterisation.
const FEATURES: [u32; 5] = [0x30011, 0x30012, 0x30013, 0x30014, 0x30015];
const NOTHING: Rgba = [0; 4];

fn chain(stype: bc_stype) -> bc_chained_struct {
    bc_chained_struct { next: ptr::null(), stype }
}

fn with_border<T>(
    color: bc_sampler_border_color,
    call: impl FnOnce(&bc_sampler_descriptor) -> T,
) -> T {
    let chain = chain(BC_STYPE_SAMPLER_DESCRIPTOR_EXTRAS);
    let extras = bc_sampler_descriptor_extras { chain, sampler_border_color: color };
    call(&bc_sampler_descriptor {
        next_in_chain: (&raw const extras).cast(),
        address_mode_u: BC_ADDRESS_MODE_CLAMP_TO_BORDER,
        ..Default::default()
    })
}

/// What a texture shows at `u`.
fn sample(rig: &Rig, texture: bc_resource, sampler: bc_resource, u: f32) -> Rgba {
    let layout = rig.layout(&[entry::texture(0), entry::sampler(1)]);
    let wgsl = format!(
        "{COVER} @group(0) @binding(0) var t: texture_2d<f32>; @group(0) @binding(1) var s: sampler;
        @fragment fn fs() -> @location(0) vec4f {{ return textureSample(t, s, vec2f({u}, 0.5)); }}"
    );
    let strip = rig.strip(1);
    strip.set_pipeline(rig.pipeline(&wgsl, &[layout]));
    strip.set_group(0, rig.get(layout, &[texture, sampler]), &[]);
    strip.paint(0);
    strip.finish()[0]
}

#[test]
fn a_border_colour_is_keyed_and_drawn() {
    for rig in &[Rig::builtin(bc_config::default()), Rig::on_release("29", &FEATURES)] {
        let colors = [
            (BC_SAMPLER_BORDER_COLOR_OPAQUE_WHITE, WHITE),
            (BC_SAMPLER_BORDER_COLOR_OPAQUE_BLACK, [0, 0, 0, 255]),
        ];
        for (color, expected) in colors {
            let sampler = ok(with_border(color, |it| unsafe { bc_create_sampler(rig.cache, it) }));
            assert_eq!(sample(rig, rig.texture(RED), sampler, 2.0), expected);
            let request =
                || ok(with_border(color, |it| unsafe { bc_request_sampler(rig.cache, it) }));
            let cached = request();
            rig.end_frame();
            assert_eq!(request(), cached);
            let cached = ok(unsafe { bc_register_sampler(rig.cache, cached) });
            assert_eq!(sample(rig, rig.texture(RED), cached, 2.0), expected);
        }
        let unknown = with_border(5, |it| unsafe { bc_request_sampler(rig.cache, it) });
        assert_refused(unknown, BC_ERROR_INVALID_ARGUMENT, "border colour");
    }
}

#[test]
fn a_chain_that_the_library_would_ignore_or_abort_on_is_refused() {
    for release in RELEASES {
        let rig = &Rig::on_release(release, if release == "29" { &[] } else { &FEATURES[..2] });
        let unsupported = |outcome, text| assert_refused(outcome, BC_ERROR_UNSUPPORTED, text);
        let white = BC_SAMPLER_BORDER_COLOR_OPAQUE_WHITE;
        unsupported(
            with_border(white, |it| unsafe { bc_request_sampler(rig.cache, it) }),
            "ClampToBorder",
        );
        let base = Render::new(ok(request_module(rig, SHADER)), ptr::null_mut());
        let lines = bc_primitive_state_extras {
            chain: chain(BC_STYPE_PRIMITIVE_STATE_EXTRAS),
            polygon_mode: BC_POLYGON_MODE_LINE,
            conservative: 0,
        };
        let lines = base.changed(|it| it.top.primitive.next_in_chain = (&raw const lines).cast());
        unsupported(lines.request(rig), "PolygonModeLine");
        let external = &chain(BC_STYPE_EXTERNAL_TEXTURE_BINDING_LAYOUT);
        let entry = bc_bind_group_layout_entry { next_in_chain: external, ..Default::default() };
        unsupported(request_layout(rig, &[entry]), "external textures");
        assert_refused(swizzled(rig, rig.texture(RED)), BC_ERROR_UNSUPPORTED, "Swizzle");
    }
}

/// A view that shows red as green, and nothing as red.
fn swizzled(rig: &Rig, texture: bc_resource) -> bc_resource {
    let swizzle = bc_texture_component_swizzle {
        r: BC_COMPONENT_SWIZZLE_ZERO,
        g: BC_COMPONENT_SWIZZLE_R,
        ..Default::default()
    };
    let chain = chain(BC_STYPE_TEXTURE_COMPONENT_SWIZZLE_DESCRIPTOR);
    let chained = bc_texture_component_swizzle_descriptor { chain, swizzle };
    let descriptor = bc_texture_view_descriptor {
        next_in_chain: (&raw const chained).cast(),
        ..Default::default()
    };
    unsafe { bc_create_texture_view(rig.cache, texture, &descriptor) }
}

#[test]
fn a_swizzle_is_drawn_on_the_built_in_device() {
    let rig = &Rig::builtin(bc_config::default());
    assert_eq!(sample(rig, ok(swizzled(rig, rig.texture(RED))), rig.sampler(), 0.5), GREEN);
}

#[test]
fn a_texture_s_binding_dimension_is_that_of_its_view() {
    on_real_devices(|rig| {
        let cube = bc_texture_binding_view_dimension {
            chain: chain(BC_STYPE_TEXTURE_BINDING_VIEW_DIMENSION),
            texture_binding_view_dimension: BC_TEXTURE_VIEW_DIMENSION_CUBE,
        };
        let descriptor = bc_texture_descriptor {
            next_in_chain: (&raw const cube).cast(),
            usage: BC_TEXTURE_USAGE_TEXTURE_BINDING,
            size: bc_extent_3d { width: 1, height: 1, depth_or_array_layers: 6 },
            format: BC_TEXTURE_FORMAT_RGBA8_UNORM,
            ..Default::default()
        };
        let mut entry = entry::texture(0);
        entry.texture.view_dimension = BC_TEXTURE_VIEW_DIMENSION_CUBE;
        rig.get(rig.layout(&[entry]), &[ok(unsafe { bc_create_texture(rig.cache, &descriptor) })]);
    });
}

#[test]
fn polygon_mode_and_conservative_raster_are_keyed_under_either_number_and_drawn() {
    let rigs = [
        Rig::builtin(bc_config::default()),
        Rig::on_release("27", &FEATURES),
        Rig::on_release("29", &FEATURES),
    ];
    let wgsl = format!("{COVER} @fragment fn fs() -> @location(0) vec4f {{ return vec4f(1); }}");
    for rig in &rigs {
        let pipeline = |stype, polygon_mode| {
            let extras =
                bc_primitive_state_extras { chain: chain(stype), polygon_mode, conservative: 0 };
            rig.pipeline_with(&wgsl, &[], |it| {
                it.primitive.next_in_chain = (&raw const extras).cast()
            })
        };
        let [filled, points] = [BC_POLYGON_MODE_FILL, BC_POLYGON_MODE_POINT]
            .map(|mode| pipeline(BC_STYPE_PRIMITIVE_STATE_EXTRAS, mode));
        let strip = rig.strip(8);
        for (pixel, pipeline) in [(3, filled), (4, points)] {
            strip.set_pipeline(pipeline);
            strip.paint(pixel);
        }
        assert_eq!(strip.finish()[3..5], [WHITE, NOTHING]);
        rig.end_frame();
        assert_eq!(pipeline(0x3000c, BC_POLYGON_MODE_POINT), points);
        assert_eq!(rig.pipeline(&wgsl, &[]), filled);
        assert_ne!(pipeline(0x3000c, BC_POLYGON_MODE_LINE), points);

        // Not every driver has it, and then the refusal names it.
        let extras =
            bc_primitive_state_extras { chain: chain(0x3000c), polygon_mode: 0, conservative: 1 };
        let base = Render::new(ok(request_module(rig, SHADER)), ptr::null_mut());
        let made = base
            .changed(|it| it.top.primitive.next_in_chain = (&raw const extras).cast())
            .request(rig);
        match device_info(rig.cache).capabilities & BC_CAPABILITY_CONSERVATIVE_RASTER {
            0 => assert_refused(made, BC_ERROR_UNSUPPORTED, "ConservativeRasterization"),
            _ => assert_ne!(ok(made), base.request(rig)),
        }
    }
}

fn request_glsl(rig: &Rig, defines: &[(&str, &str)]) -> Ptr {
    let define =
        |&(name, value)| bc_shader_define { name: string_view(name), value: string_view(value) };
    let defines: Vec<_> = defines.iter().map(define).collect();
    let code =
        "#version 450\nlayout(location = 0) out vec4 c; void main() { c = vec4(R, G, 0, 1); }";
    request_source(
        rig,
        &bc_shader_source_glsl {
            chain: chain(BC_STYPE_SHADER_SOURCE_GLSL),
            stage: BC_SHADER_STAGE_FRAGMENT,
            code: string_view(code),
            define_count: defines.len() as u32,
            defines: defines.as_ptr(),
        },
    )
}

#[test]
fn glsl_is_keyed_by_its_defines_in_any_order_and_drawn() {
    for release in RELEASES {
        let rig = &Rig::on_release(release, &[]);
        let modules = [[("R", "1"), ("G", "0")], [("R", "0"), ("G", "1")]]
            .map(|it| ok(request_glsl(rig, &it)));
        let strip = rig.strip(2);
        for (pixel, module) in modules.into_iter().enumerate() {
            let (format, write_mask) = (BC_TEXTURE_FORMAT_RGBA8_UNORM, BC_COLOR_WRITE_MASK_ALL);
            let target = bc_color_target_state { format, write_mask, ..Default::default() };
            let fragment = bc_fragment_state {
                module,
                target_count: 1,
                targets: &target,
                ..Default::default()
            };
            strip.set_pipeline(rig.pipeline_with(COVER, &[], |it| it.fragment = &fragment));
            strip.paint(pixel);
        }
        assert_eq!(strip.finish(), [RED, GREEN]);
        rig.end_frame();
        assert_eq!(request_glsl(rig, &[("G", "0"), ("R", "1")]), modules[0]);
    }
    let built_in = &Rig::noop(bc_config::default());
    assert_refused(request_glsl(built_in, &[]), BC_ERROR_UNSUPPORTED, "only wgpu-native");
}

#[test]
fn beside_an_unknown_chain_one_of_the_wrong_numbering_is_refused() {
    let (rig, unknown) = (&Rig::on_release("27", &FEATURES), &unknown_link());
    let base = Render::new(ok(request_module(rig, SHADER)), ptr::null_mut());
    let request = |stype| {
        let chain = bc_chained_struct { next: unknown, stype };
        let extras = bc_primitive_state_extras {
            chain,
            polygon_mode: BC_POLYGON_MODE_LINE,
            conservative: 0,
        };
        base.changed(|it| it.top.primitive.next_in_chain = (&raw const extras).cast()).request(rig)
    };
    ok(request(0x3000c));
    assert_refused(request(BC_STYPE_PRIMITIVE_STATE_EXTRAS), BC_ERROR_INCOMPATIBLE, "numbered");
}

/// A frame that requests a sampler and a module with an unknown chain, and builds on each.
fn build_on_unknown_chains(rig: &Rig) -> [Ptr; 2] {
    let unknown = &unknown_link();
    let sampler =
        ok(request_sampler(rig, |it| (it.next_in_chain, it.max_anisotropy) = (unknown, 1)));
    let chain = bc_chained_struct { next: unknown, stype: BC_STYPE_SHADER_SOURCE_WGSL };
    let module =
        ok(request_source(rig, &bc_shader_source_wgsl { chain, code: string_view(SHADER) }));
    build_on(rig, [sampler, module]);
    [sampler, module]
}

fn build_on(rig: &Rig, [sampler, module]: [Ptr; 2]) {
    let layout = ok(request_layout(rig, &[entry::sampler(0)]));
    ok(request_group(rig, layout, &[bc_bind_group_entry { sampler, ..Default::default() }]));
    let pipeline = ok(request_compute(rig, module, |_| {}));
    let derived = ok(unsafe { bc_get_pipeline_group_layout(rig.cache, pipeline, 0) });
    let buffer = rig.engine().buffer(16, BC_BUFFER_USAGE_UNIFORM);
    ok(request_group(rig, derived, &[bind_buffer(0, buffer)]));
    rig.engine().release(Kind::Buffer, buffer);
}

#[test]
fn what_is_built_on_an_unknown_chain_goes_with_it_at_the_frame_s_end() {
    for rig in &[Rig::stand_in(bc_config::default()), Rig::native(bc_config::default())] {
        for _ in 0..3 {
            build_on_unknown_chains(rig);
            assert_eq!(rig.end_frame().live_bind_groups, 0);
            assert_eq!(counters(rig, BC_OBJECT_KIND_COMPUTE_PIPELINE).live, 0);
        }
    }
    let rig = &Rig::stand_in(bc_config::default());
    build_on_unknown_chains(rig);
    rig.end_frame();
    for kind in [Kind::Sampler, Kind::ShaderModule, Kind::ComputePipeline, Kind::BindGroup] {
        assert_eq!(rig.as_stand_in().live(kind), 0, "{kind:?}");
    }
}

#[test]
fn what_is_built_on_a_kept_object_with_an_unknown_chain_stays() {
    let rig = &Rig::native(bc_config::default());
    let objects = build_on_unknown_chains(rig);
    objects.iter().for_each(|&object| _ = ok(unsafe { bc_keep(rig.cache, object) }));
    rig.end_frame();
    build_on(rig, objects);
    // The one new group is that of the new buffer.
    assert_eq!(rig.end_frame().frame_created, 1);
    assert_eq!(counters(rig, BC_OBJECT_KIND_COMPUTE_PIPELINE).total_created, 1);
}

#[test]
fn an_unknown_chain_in_every_frame_draws_advice_until_its_object_is_kept() {
    let rig = &Rig::stand_in(bc_config::default());
    let advice = || {
        unsafe { std::ffi::CStr::from_ptr(bc_get_advice(rig.cache)) }.to_str().unwrap().to_owned()
    };
    for _ in 0..4 {
        assert_eq!(advice(), "");
        build_on_unknown_chains(rig);
        rig.end_frame();
    }
    for text in ["A sampler is made anew", "A shader module is made anew", "0x70000001", "bc_keep"]
    {
        assert!(advice().contains(text), "{}", advice());
    }
    for _ in 0..6 {
        build_on_unknown_chains(rig)
            .iter()
            .for_each(|&it| _ = ok(unsafe { bc_keep(rig.cache, it) }));
        rig.end_frame();
    }
    assert!(!advice().contains("chain"), "{}", advice());
}

#[test]
fn on_dawn_what_is_built_on_an_unknown_chain_waits_a_frame_for_the_same_object() {
    let rig = &Rig::on_stand_in(StandIn::with(|it| it.like_dawn = true), bc_config::default());
    build_on_unknown_chains(rig);
    assert_eq!([rig.end_frame().live_bind_groups, rig.end_frame().live_bind_groups], [2, 0]);
}
