//! The calls for a tool with no WebGPU of its own, on both real devices.

use crate::abi::c::*;

use crate::abi::support::*;

fn texture(rig: &Rig, descriptor: bc_texture_descriptor) -> bc_resource {
    ok(unsafe { bc_create_texture(rig.cache, &descriptor) })
}

fn extent(width: u32, height: u32, depth_or_array_layers: u32) -> bc_extent_3d {
    bc_extent_3d { width, height, depth_or_array_layers }
}

#[test]
fn a_compute_pass_writes_a_storage_buffer_and_a_storage_texture() {
    on_real_devices(|rig| {
        let (mut numbers, mut image) = (entry::uniform(0), entry::uniform(1));
        numbers.buffer.r#type = BC_BUFFER_BINDING_TYPE_STORAGE;
        image.buffer = Default::default();
        image.storage_texture.access = BC_STORAGE_TEXTURE_ACCESS_WRITE_ONLY;
        image.storage_texture.format = BC_TEXTURE_FORMAT_RGBA8_UNORM;
        let layout = rig.layout(&[numbers, image]);
        let module = rig.module(
            "@group(0) @binding(0) var<storage, read_write> numbers: array<u32>;
             @group(0) @binding(1) var image: texture_storage_2d<rgba8unorm, write>;
             @compute @workgroup_size(1) fn main(@builtin(global_invocation_id) at: vec3u) {
                 numbers[at.x] *= 3;
                 textureStore(image, at.xy, vec4f(f32(at.x), f32(1 - at.x), 0, 1));
             }",
        );
        let compute = bc_compute_state { module, ..Default::default() };
        let descriptor = bc_compute_pipeline_descriptor {
            layout: rig.pipeline_layout(&[layout]),
            compute,
            ..Default::default()
        };
        let (buffer, image) = (
            rig.buffer(512, BC_BUFFER_USAGE_STORAGE),
            rig.blank_texture(2, BC_TEXTURE_USAGE_STORAGE_BINDING),
        );
        let range = rig.range(buffer, 256, 8);
        rig.write(range, 0, &[5, 0, 0, 0, 7, 0, 0, 0]);
        unsafe {
            let pass = bc_begin_compute_pass(rig.cache);
            ok(bc_pass_set_pipeline(
                rig.cache,
                pass,
                bc_get_compute_pipeline(rig.cache, &descriptor),
            ));
            ok(bc_pass_set_bind_group(
                rig.cache,
                pass,
                0,
                rig.get(layout, &[range, image]),
                std::ptr::null(),
                0,
            ));
            assert_refused(
                bc_pass_draw(rig.cache, pass, 3, 1, 0, 0),
                BC_ERROR_INVALID_STATE,
                "compute pass cannot",
            );
            ok(bc_pass_dispatch(rig.cache, pass, 2, 1, 1));
            ok(bc_pass_submit(rig.cache, pass));
        }
        assert_eq!(rig.read(buffer, 256, 8), [15, 0, 0, 0, 21, 0, 0, 0]);
        assert_eq!(rig.pixels(image, 2), [GREEN, RED]);
    });
}

#[test]
fn targets_are_cleared_or_kept_and_depth_hides() {
    on_real_devices(|rig| {
        let (format, usage) = (BC_TEXTURE_FORMAT_DEPTH32_FLOAT, BC_TEXTURE_USAGE_RENDER_ATTACHMENT);
        let depth = texture(
            rig,
            bc_texture_descriptor { usage, format, size: extent(4, 1, 1), ..Default::default() },
        );
        let less = bc_depth_stencil_state {
            format,
            depth_write_enabled: 1,
            depth_compare: BC_COMPARE_FUNCTION_LESS,
            ..Default::default()
        };
        let mut clearing = bc_render_targets {
            size: size_of::<bc_render_targets>() as u32,
            depth,
            clear_color: [0.0, 0.0, 1.0, 1.0],
            ..Default::default()
        };
        clearing.colors[0] = rig.blank_texture(4, usage);
        let paint = |targets: bc_render_targets, color: &str, width: f32| unsafe {
            let wgsl = format!(
                "{COVER} @fragment fn fs() -> @location(0) vec4f {{ return vec4f({color}, 1); }}"
            );
            let pipeline = rig.pipeline_with(&wgsl, &[], |pipeline| pipeline.depth_stencil = &less);
            let pass = bc_begin_render_pass(rig.cache, &targets);
            ok(bc_pass_set_pipeline(rig.cache, pass, pipeline));
            ok(bc_pass_set_viewport(rig.cache, pass, 0.0, 0.0, width, 1.0));
            ok(bc_pass_draw(rig.cache, pass, 3, 1, 0, 0));
            ok(bc_pass_submit(rig.cache, pass));
            rig.pixels(targets.colors[0], 4)
        };
        assert_eq!(paint(clearing, "1, 0, 0", 1.0), [RED, BLUE, BLUE, BLUE]);
        let keeping = bc_render_targets { keep_colors: 1, keep_depth: 1, ..clearing };
        assert_eq!(paint(keeping, "0, 1, 0", 3.0), [RED, GREEN, GREEN, BLUE]);
        assert_eq!(
            paint(bc_render_targets { reversed_depth: 1, ..clearing }, "0, 1, 0", 4.0),
            [BLUE; 4]
        );
    });
}

#[test]
fn a_view_writes_and_reads_its_own_level_and_layers() {
    on_real_devices(|rig| {
        let usage = BC_TEXTURE_USAGE_COPY_DST
            | BC_TEXTURE_USAGE_COPY_SRC
            | BC_TEXTURE_USAGE_TEXTURE_BINDING;
        let format = BC_TEXTURE_FORMAT_RGBA8_UNORM;
        let whole = texture(
            rig,
            bc_texture_descriptor {
                usage,
                format,
                size: extent(2, 2, 3),
                mip_level_count: 2,
                ..Default::default()
            },
        );
        let view = |base_array_layer| {
            let descriptor = bc_texture_view_descriptor {
                base_mip_level: 1,
                base_array_layer,
                ..Default::default()
            };
            ok(unsafe { bc_create_texture_view(rig.cache, whole, &descriptor) })
        };
        let padded = [RED, WHITE, GREEN];
        ok(unsafe { bc_write_texture(rig.cache, view(1), 8, padded.as_ptr().cast(), 12) });
        assert_eq!(rig.pixels(view(0), 3), [[0; 4], RED, GREEN]);
        assert_eq!(rig.pixels(whole, 12), [[0; 4]; 12]);
        let mut small = [0u8; 47];
        assert_refused(
            unsafe { bc_read_texture(rig.cache, whole, small.as_mut_ptr().cast(), 47) },
            BC_ERROR_INVALID_ARGUMENT,
            "room for 48",
        );
    });
}

#[test]
fn a_bad_write_is_refused_and_changes_no_byte() {
    on_real_devices(|rig| {
        let buffer = rig.buffer(16, BC_BUFFER_USAGE_UNIFORM);
        let (range, ones) = (rig.range(buffer, 0, 8), [1u8; 16]);
        rig.label(range, "half");
        let write = |offset, size| unsafe {
            bc_write_buffer(rig.cache, range, offset, ones.as_ptr().cast(), size)
        };
        assert_refused(write(2, 4), BC_ERROR_INVALID_ARGUMENT, "multiples of 4");
        assert_refused(write(0, 3), BC_ERROR_INVALID_ARGUMENT, "multiples of 4");
        assert_refused(write(0, 0), BC_ERROR_INVALID_ARGUMENT, "cannot be 0");
        assert_refused(
            write(4, 8),
            BC_ERROR_INVALID_ARGUMENT,
            "\"half\": 8 bytes at offset 4 go past the end",
        );
        assert_eq!(rig.read(buffer, 0, 16), [0; 16]);
    });
}

#[test]
fn a_rejected_or_discarded_pass_harms_nothing() {
    on_real_devices(|rig| {
        let (material, strip) = (Material::new(rig), rig.strip(1));
        rig.label(strip.pass, "forgot its group");
        strip.set_pipeline(material.pipeline());
        strip.paint(0);
        assert_refused(
            unsafe { bc_pass_submit(rig.cache, strip.pass) },
            BC_ERROR_REJECTED,
            "forgot its group",
        );
        assert_refused(rig.try_release(strip.pass), BC_ERROR_RELEASED, "pass");

        let discarded = rig.strip(1);
        discarded.paint(0);
        rig.release(discarded.pass);
        assert_eq!(material.shows(&[material.group(rig.texture(RED))]), [RED]);
    });
}

#[test]
fn the_built_in_device_says_what_it_is_and_is_noop_only_on_request() {
    let describe = |rig: Rig| {
        let mut info =
            bc_device_info { size: size_of::<bc_device_info>() as u32, ..Default::default() };
        ok(unsafe { bc_get_device_info(rig.cache, &mut info) });
        assert!(
            info.max_bind_groups >= 4
                && !text(unsafe { bc_get_adapter_name(rig.cache) }).is_empty()
        );
        info.backend
    };
    assert_eq!(describe(Rig::noop(bc_config::default())), BC_BACKEND_TYPE_NULL);
    let low_power =
        bc_config { power_preference: BC_POWER_PREFERENCE_LOW_POWER, ..Default::default() };
    assert!(describe(Rig::builtin(low_power)) > BC_BACKEND_TYPE_NULL);

    let backend =
        if cfg!(target_os = "macos") { BC_BACKEND_TYPE_D3D12 } else { BC_BACKEND_TYPE_METAL };
    let absent = bc_config { size: size_of::<bc_config>() as u32, backend, ..Default::default() };
    assert_refused(unsafe { bc_create(&absent) }, BC_ERROR_NO_ADAPTER, "install");
}
