//! Descriptors with random fields spoiled, on the real devices. Each gives an object or a clear
//! error, and the process lives. `SEEDS=2000 make test-fuzz` runs more; `SEED=n` repeats one.

use std::ptr;

use crate::abi::c::*;
use fastrand::Rng;

use crate::abi::support::*;

const SHADER: &str = "
    override scale: f32 = 1;
    @group(0) @binding(0) var<uniform> tint: vec4f;
    @vertex fn vs(@location(0) at: vec4f) -> @builtin(position) vec4f { return at * scale; }
    @fragment fn fs() -> @location(0) vec4f { return tint; }";

/// Spoils about one value in `odds`.
struct Spoiler {
    random: Rng,
    odds: u32,
}

impl Spoiler {
    fn strikes(&mut self) -> bool {
        self.random.u32(..self.odds) == 0
    }

    fn wide(&mut self, usual: u64) -> u64 {
        let edge = [
            0,
            1,
            255,
            256,
            1 << 16,
            0x7fff_ffff,
            u32::MAX.into(),
            1 << 40,
            u64::MAX - 3,
            u64::MAX,
        ];
        match (self.strikes(), self.random.u8(..4)) {
            (false, _) => usual,
            (true, 0) => self.random.choice(edge).unwrap(),
            (true, 1) => self.random.u64(..110),
            (true, _) => self.random.u64(..8),
        }
    }

    fn word(&mut self, usual: u32) -> u32 {
        self.wide(usual.into()) as u32
    }

    fn float(&mut self, usual: f32) -> f32 {
        let edge = [f32::NAN, f32::INFINITY, f32::NEG_INFINITY, -1.0, -0.0, 1e30, 0.5];
        if self.strikes() { self.random.choice(edge).unwrap() } else { usual }
    }

    fn object(&mut self, usual: Ptr) -> Ptr {
        if self.strikes() { ptr::null_mut() } else { usual }
    }

    /// Never more than there are, or else far more than any limit.
    fn count(&mut self, usual: usize) -> usize {
        if self.strikes() {
            self.random.choice([0, usual / 2, usize::MAX / 2]).unwrap()
        } else {
            usual
        }
    }

    fn text(&mut self, usual: &'static str) -> bc_string_view {
        let odd: [&[u8]; 5] = [b"", b"\xff\xfe", b"v\0s", b"0", b"absent"];
        let bytes =
            if self.strikes() { self.random.choice(odd).unwrap() } else { usual.as_bytes() };
        bc_string_view {
            data: self.object(bytes.as_ptr().cast_mut().cast()).cast(),
            length: bytes.len(),
        }
    }
}

unsafe fn layout(rig: &Rig, s: &mut Spoiler) -> bool {
    let entries = [entry::uniform(0), entry::texture(1), entry::sampler(2)].map(|mut entry| {
        (entry.binding, entry.visibility) = (s.word(entry.binding), s.wide(entry.visibility));
        (entry.binding_array_size, entry.buffer.has_dynamic_offset) = (s.word(0), s.word(0));
        (entry.buffer.r#type, entry.buffer.min_binding_size) =
            (s.word(entry.buffer.r#type), s.wide(0));
        (entry.sampler.r#type, entry.texture.multisampled) =
            (s.word(entry.sampler.r#type), s.word(0));
        entry.texture.sample_type = s.word(entry.texture.sample_type);
        entry.texture.view_dimension = s.word(entry.texture.view_dimension);
        (entry.storage_texture.access, entry.storage_texture.format) = (s.word(0), s.word(0));
        entry
    });
    let descriptor = bc_bind_group_layout_descriptor {
        label: s.text("layout"),
        entry_count: s.count(3),
        entries: entries.as_ptr(),
        ..Default::default()
    };
    let layouts = [unsafe { bc_get_bind_group_layout(rig.cache, &descriptor) }; 12];
    let descriptor = bc_pipeline_layout_descriptor {
        bind_group_layout_count: s.word(2).min(12) as usize,
        bind_group_layouts: layouts.as_ptr(),
        immediate_size: s.word(0),
        ..Default::default()
    };
    !layouts[0].is_null() && unsafe { bc_get_pipeline_layout(rig.cache, &descriptor) }.succeeded()
}

unsafe fn sampler(rig: &Rig, s: &mut Spoiler) -> bool {
    let descriptor = bc_sampler_descriptor {
        label: s.text("sampler"),
        address_mode_u: s.word(1),
        address_mode_w: s.word(2),
        mag_filter: s.word(2),
        min_filter: s.word(2),
        mipmap_filter: s.word(2),
        lod_min_clamp: s.float(0.0),
        lod_max_clamp: s.float(32.0),
        compare: s.word(0),
        max_anisotropy: s.word(1) as u16,
        ..Default::default()
    };
    unsafe { bc_get_sampler(rig.cache, &descriptor) }.succeeded()
}

unsafe fn texture(rig: &Rig, s: &mut Spoiler) -> bool {
    let view_format = s.word(BC_TEXTURE_FORMAT_RGBA8_UNORM_SRGB);
    let descriptor = bc_texture_descriptor {
        usage: s.wide(0x17),
        dimension: s.word(BC_TEXTURE_DIMENSION_2D),
        size: bc_extent_3d {
            width: s.word(4),
            height: s.word(4),
            depth_or_array_layers: s.word(1),
        },
        format: s.word(BC_TEXTURE_FORMAT_RGBA8_UNORM),
        mip_level_count: s.word(1),
        sample_count: s.word(1),
        view_format_count: s.count(1),
        view_formats: &view_format,
        ..Default::default()
    };
    let part = bc_texture_view_descriptor {
        format: s.word(0),
        dimension: s.word(0),
        base_mip_level: s.word(0),
        mip_level_count: s.word(1),
        base_array_layer: s.word(0),
        array_layer_count: s.word(1),
        aspect: s.word(0),
        usage: s.wide(0),
        ..Default::default()
    };
    let mut bytes = [0u8; 4096];
    let mut targets =
        bc_render_targets { size: size_of::<bc_render_targets>() as u32, ..Default::default() };
    unsafe {
        let whole = bc_create_texture(rig.cache, &descriptor);
        let view = bc_create_texture_view(rig.cache, whole, &part);
        *(if s.strikes() { &mut targets.depth } else { &mut targets.colors[0] }) = view;
        targets.resolves[0] = if s.strikes() { whole } else { 0 };
        targets.clear_color[0] = s.float(0.0).into();
        let pass = bc_begin_render_pass(rig.cache, &targets);
        let statuses = [
            bc_write_texture(
                rig.cache,
                view,
                s.word(0),
                bytes.as_ptr().cast(),
                s.word(4096).min(4096) as usize,
            ),
            bc_pass_set_viewport(
                rig.cache,
                pass,
                s.float(0.0),
                s.float(0.0),
                s.float(1.0),
                s.float(1.0),
            ),
            bc_pass_set_scissor(rig.cache, pass, s.word(0), s.word(0), s.word(1), s.word(1)),
            bc_pass_submit(rig.cache, pass),
            bc_read_texture(rig.cache, view, bytes.as_mut_ptr().cast(), bytes.len()),
        ];
        [view, whole]
            .into_iter()
            .filter(|&handle| handle != 0)
            .for_each(|handle| rig.release(handle));
        statuses == [BC_OK; 5]
    }
}

unsafe fn group(rig: &Rig, s: &mut Spoiler) -> bool {
    let (layout, sampler) = (rig.layout(&[entry::uniform(0), entry::sampler(1)]), rig.sampler());
    let descriptor = bc_buffer_descriptor {
        usage: s.wide(0x48),
        size: s.wide(512).min(1 << 16),
        ..Default::default()
    };
    unsafe {
        let buffer = bc_create_buffer(rig.cache, &descriptor);
        let entries = [
            bc_bind_group_entry {
                binding: s.word(0),
                buffer: s.object(bc_resource_object(rig.cache, buffer)),
                offset: s.wide(256),
                size: s.wide(16),
                ..Default::default()
            },
            bc_bind_group_entry {
                binding: s.word(1),
                sampler: s.object(rig.object(sampler)),
                ..Default::default()
            },
        ];
        let layout = s.object(bc_layout_object(rig.cache, layout));
        let descriptor = bc_bind_group_descriptor {
            label: s.text("group"),
            layout,
            entry_count: s.count(2),
            entries: entries.as_ptr(),
            ..Default::default()
        };
        bc_request_bind_group(rig.cache, &descriptor).succeeded()
    }
}

unsafe fn pipeline(rig: &Rig, s: &mut Spoiler) -> bool {
    let module = rig.module(SHADER);
    let attribute = bc_vertex_attribute {
        format: s.word(BC_VERTEX_FORMAT_FLOAT32X4),
        offset: s.wide(0),
        shader_location: s.word(0),
        ..Default::default()
    };
    let buffer = bc_vertex_buffer_layout {
        step_mode: s.word(1),
        array_stride: s.wide(16),
        attribute_count: s.count(1),
        attributes: &attribute,
        ..Default::default()
    };
    let constant = bc_constant_entry {
        key: s.text("scale"),
        value: s.float(2.0).into(),
        ..Default::default()
    };
    let blend =
        bc_blend_component { operation: s.word(1), src_factor: s.word(2), dst_factor: s.word(1) };
    let blend = bc_blend_state { color: blend, alpha: blend };
    let target = bc_color_target_state {
        format: s.word(BC_TEXTURE_FORMAT_RGBA8_UNORM),
        blend: &blend,
        write_mask: s.wide(15),
        ..Default::default()
    };
    let face = bc_stencil_face_state {
        compare: s.word(0),
        fail_op: s.word(0),
        depth_fail_op: s.word(0),
        pass_op: s.word(0),
    };
    let depth = bc_depth_stencil_state {
        format: s.word(BC_TEXTURE_FORMAT_DEPTH24_PLUS_STENCIL8),
        depth_write_enabled: s.word(1),
        depth_compare: s.word(2),
        stencil_front: face,
        depth_bias: s.word(0) as i32,
        depth_bias_slope_scale: s.float(0.0),
        depth_bias_clamp: s.float(0.0),
        ..Default::default()
    };
    let fragment = bc_fragment_state {
        module: s.object(module),
        entry_point: s.text("fs"),
        target_count: s.count(1),
        targets: &target,
        ..Default::default()
    };
    let descriptor = bc_render_pipeline_descriptor {
        layout: s.object(rig.pipeline_layout(&[rig.layout(&[entry::uniform(0)])])),
        vertex: bc_vertex_state {
            module: s.object(module),
            entry_point: s.text("vs"),
            constant_count: s.count(1),
            constants: &constant,
            buffer_count: s.count(1),
            buffers: &buffer,
            ..Default::default()
        },
        primitive: bc_primitive_state {
            topology: s.word(0),
            strip_index_format: s.word(0),
            front_face: s.word(0),
            cull_mode: s.word(0),
            unclipped_depth: s.word(0),
            ..Default::default()
        },
        depth_stencil: &depth,
        multisample: bc_multisample_state {
            count: s.word(1),
            mask: s.word(!0),
            alpha_to_coverage_enabled: s.word(0),
            ..Default::default()
        },
        fragment: if s.strikes() { ptr::null() } else { &fragment },
        ..Default::default()
    };
    unsafe {
        let pipeline = bc_get_render_pipeline(rig.cache, &descriptor);
        pipeline.succeeded()
            && bc_get_pipeline_group_layout(rig.cache, pipeline, s.word(0)).succeeded()
    }
}

#[test]
fn spoiled_descriptors_give_an_object_or_an_error() {
    on_real_devices(|rig| {
        for (kind, make) in [layout, sampler, texture, group, pipeline].into_iter().enumerate() {
            let mut intact = Spoiler { random: Rng::with_seed(0), odds: u32::MAX };
            assert!(unsafe { make(rig, &mut intact) }, "kind {kind}, unspoiled: {}", last_error());
            for seed in seeds(0, 300) {
                println!("kind {kind}, SEED={seed}");
                if !unsafe {
                    make(
                        rig,
                        &mut Spoiler { random: Rng::with_seed(seed), odds: 5 + seed as u32 % 20 },
                    )
                } {
                    assert!(
                        ![BC_OK, BC_ERROR_INTERNAL, BC_ERROR_DEVICE_LOST]
                            .contains(&bc_last_status()),
                        "{}",
                        last_error()
                    );
                }
                rig.end_frame();
            }
        }
    });
}
