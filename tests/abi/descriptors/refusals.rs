//! Input that would abort wgpu-native, or that a device rejects, is an error and is not cached.

use super::*;

const INVALID: bc_status = BC_ERROR_INVALID_ARGUMENT;

#[test]
fn a_bad_render_pipeline_is_refused_with_its_label() {
    on_real_devices(|rig| {
        let base = Render::new(ok(request_module(rig, SHADER)), ptr::null_mut());
        let base = base.changed(|it| it.top.label = string_view("water"));
        let invalid = changes! { it: Render =>
            it.top.vertex.module = ptr::null_mut();
            it.fragment().module = ptr::null_mut();
            it.top.vertex.entry_point = bc_string_view { data: ptr::null(), length: 2 };
            it.top.vertex.entry_point = bc_string_view { data: c"\xff".as_ptr(), length: 1 };
            it.vertex_constants.push(constant("lift", 1.0));
            it.vertex_constants[0].value = f64::NAN;
            it.buffers[0].0.step_mode = 3;
            it.attribute().format = 0;
            it.attribute().format = 42;
            it.top.primitive.topology = 6;
            it.top.primitive.strip_index_format = 3;
            it.top.primitive.front_face = 3;
            it.top.primitive.cull_mode = u32::MAX;
            it.depth().format = BC_TEXTURE_FORMAT_UNDEFINED;
            it.depth().format = BC_TEXTURE_FORMAT_RGBA8_UNORM;
            it.depth().format = BC_TEXTURE_FORMAT_STENCIL8;
            it.depth().depth_write_enabled = BC_OPTIONAL_BOOL_UNDEFINED;
            it.depth().depth_write_enabled = 3;
            it.depth().depth_compare = 9;
            it.depth().stencil_back.compare = 9;
            it.depth().stencil_front.pass_op = 9;
            it.depth().depth_bias_clamp = f32::NAN;
            it.targets[0].0.format = 102;
            it.targets[0].0.write_mask = 16;
            it.blend().color.operation = 6;
            it.blend().alpha.dst_factor = 18;
        };
        let rejected = changes! { it: Render =>
            it.top.vertex.entry_point = string_view("absent");
            it.vertex_constants[0].key = string_view("absent");
            it.buffers.clear();
            it.buffers[0].0.array_stride = u64::MAX;
            it.attribute().offset = u32::MAX.into();
            it.attribute().shader_location = u32::MAX;
            it.top.multisample.count = 3;
            it.top.multisample.count = u32::MAX;
        };
        let over_limit = changes! { it: Render =>
            it.targets = vec![it.targets[0]; 16];
            it.buffers = vec![it.buffers[0].clone(); 64];
            it.attribute().offset = u64::MAX;
        };
        for (status, changes) in [
            (INVALID, &invalid[..]),
            (BC_ERROR_REJECTED, &rejected[..]),
            (BC_ERROR_LIMIT, &over_limit[..]),
        ] {
            for (name, change) in changes {
                println!("{name}");
                assert_refused(
                    base.changed(change).request(rig),
                    status,
                    "render pipeline \"water\"",
                );
            }
        }
        assert_eq!(counters(rig, BC_OBJECT_KIND_RENDER_PIPELINE).live, 0);
        ok(base.request(rig));
    });
}

#[test]
fn a_bad_layout_is_refused_with_its_binding() {
    on_real_devices(|rig| {
        let changes = changes! { it: bc_bind_group_layout_entry =>
            it.visibility = 8;
            it.buffer.r#type = 5;
            it.buffer.min_binding_size = u64::MAX;
            it.buffer.r#type = 0;
            it.sampler.r#type = BC_SAMPLER_BINDING_TYPE_FILTERING;
            (it.buffer.r#type, it.sampler.r#type) = (0, 5);
            (it.buffer.r#type, it.texture.sample_type) = (0, 7);
            (it.buffer.r#type, it.texture.sample_type, it.texture.view_dimension) = (0, 2, 7);
            (it.buffer.r#type, it.storage_texture.access) = (0, BC_STORAGE_TEXTURE_ACCESS_WRITE_ONLY);
        };
        for (name, change) in changes {
            println!("{name}");
            let mut entry = entry::uniform(7);
            change(&mut entry);
            assert_refused(request_layout(rig, &[entry]), INVALID, "binding 7");
        }
        assert_refused(
            request_layout(rig, &[entry::uniform(7); 2]),
            INVALID,
            "binding 7 is declared twice",
        );
        let huge = bc_bind_group_layout_entry { binding_array_size: u32::MAX, ..entry::texture(7) };
        assert_refused(request_layout(rig, &[huge]), BC_ERROR_LIMIT, "array elements");
        let layout = ok(request_layout(rig, &[]));
        assert_refused(request_pipeline_layout(rig, &[layout; 32]), BC_ERROR_LIMIT, "got 32");
    });
}

#[test]
fn bad_pointers_counts_and_chains_are_refused_before_they_are_read() {
    on_every_device(|rig| {
        let layout_of = |entries, entry_count| {
            let descriptor =
                bc_bind_group_layout_descriptor { entries, entry_count, ..Default::default() };
            unsafe { bc_request_bind_group_layout(rig.cache, &descriptor) }
        };
        assert_refused(layout_of(ptr::null(), 1), INVALID, "NULL");
        assert_refused(layout_of(ptr::without_provenance(1), 1), INVALID, "misaligned");
        assert_refused(layout_of(ptr::dangling(), usize::MAX), BC_ERROR_LIMIT, "at most 1000");
        assert_refused(unsafe { bc_request_sampler(rig.cache, ptr::null()) }, INVALID, "NULL");

        let mut cycle = unknown_link();
        let link = &raw mut cycle;
        unsafe { (*link).next = link };
        assert_refused(request_sampler(rig, |it| it.next_in_chain = link), INVALID, "cyclic");

        let chain = bc_chained_struct { next: ptr::null(), stype: BC_STYPE_SHADER_SOURCE_WGSL };
        let wgsl = |data, length| {
            request_source(
                rig,
                &bc_shader_source_wgsl { chain, code: bc_string_view { data, length } },
            )
        };
        assert_refused(wgsl(ptr::null(), usize::MAX), INVALID, "NULL");
        assert_refused(wgsl(c"// \xe9".as_ptr(), usize::MAX), INVALID, "UTF-8");
        assert_refused(wgsl(ptr::dangling(), 1 << 30), BC_ERROR_LIMIT, "longer than");
        let sourceless = bc_shader_module_descriptor::default();
        assert_refused(
            unsafe { bc_request_shader_module(rig.cache, &sourceless) },
            INVALID,
            "WGSL or SPIR-V",
        );
    });
}

#[test]
fn a_bad_sampler_is_refused() {
    on_real_devices(|rig| {
        assert_refused(request_sampler(rig, |it| it.address_mode_w = 4), INVALID, "address mode");
        assert_refused(request_sampler(rig, |it| it.mipmap_filter = 3), INVALID, "filter");
        assert_refused(request_sampler(rig, |it| it.compare = 9), INVALID, "compare");
        assert_refused(request_sampler(rig, |it| it.lod_max_clamp = f32::NAN), INVALID, "finite");
        assert_refused(
            request_sampler(rig, |it| it.max_anisotropy = 4),
            BC_ERROR_REJECTED,
            "linear",
        );
    });
}

#[test]
fn a_rejected_shader_gives_the_devices_message_each_time() {
    on_real_devices(|rig| {
        for _ in 0..2 {
            assert_refused(request_module(rig, "fn f() { oops(); }"), BC_ERROR_REJECTED, "oops");
        }
        assert_refused(request_spirv(rig, &[1, 2, 3, 4, 5]), BC_ERROR_REJECTED, "");
        assert!(last_error().to_lowercase().contains("header"));
        assert_refused(request_spirv(rig, &[]), BC_ERROR_REJECTED, "shader");
        let quoted =
            request_module(rig, "const a = b; // In wgpuQueueSubmit: Parent device is lost");
        assert_refused(quoted, BC_ERROR_REJECTED, "`b`");
        assert_eq!(counters(rig, BC_OBJECT_KIND_SHADER_MODULE).total_created, 0);
        ok(request_module(rig, SHADER));
    });
}

#[test]
fn an_object_of_the_wrong_kind_is_refused() {
    on_every_device(|rig| {
        let sampler = ok(numbered_sampler(rig, 0));
        let wrong = |outcome, text| assert_refused(outcome, BC_ERROR_WRONG_KIND, text);
        wrong(request_compute(rig, sampler, |_| {}), "expected a shader module, got a sampler");
        wrong(request_pipeline_layout(rig, &[sampler]), "expected a bind group layout");
        wrong(
            unsafe { bc_get_pipeline_group_layout(rig.cache, sampler, 0) },
            "expected a pipeline",
        );
        let pipeline = ok(request_compute(rig, ok(request_module(rig, SHADER)), |_| {}));
        assert_refused(
            unsafe { bc_get_pipeline_group_layout(rig.cache, pipeline, 99) },
            BC_ERROR_LIMIT,
            "99",
        );
    });
}

/// A value that the readers pass on and wgpu-native does not know would end this process.
#[test]
fn every_known_format_is_made_or_rejected() {
    on_real_devices(|rig| {
        let base = Render::new(ok(request_module(rig, SHADER)), ptr::null_mut());
        let mut made = 0;
        let mut note = |is_made: bool| match is_made {
            true => made += 1,
            false if bc_last_status() == BC_ERROR_UNSUPPORTED => {
                assert!(last_error().contains("wgpu-native lacks"))
            }
            false => assert_fails(BC_ERROR_REJECTED, ""),
        };
        for format in 1..=BC_TEXTURE_FORMAT_ASTC_12X12_UNORM_SRGB {
            note(base.changed(|it| it.targets[0].0.format = format).request(rig).succeeded());
            let mut image = bc_bind_group_layout_entry {
                visibility: BC_SHADER_STAGE_COMPUTE,
                ..Default::default()
            };
            (image.storage_texture.access, image.storage_texture.format) = (1 + format % 4, format);
            note(request_layout(rig, &[image]).succeeded());
            let descriptor = bc_texture_descriptor {
                usage: BC_TEXTURE_USAGE_TEXTURE_BINDING,
                size: bc_extent_3d { width: 120, height: 120, depth_or_array_layers: 1 },
                format,
                ..Default::default()
            };
            note(unsafe { bc_create_texture(rig.cache, &descriptor) }.succeeded());
        }
        for format in 1..=BC_VERTEX_FORMAT_UNORM8X4_BGRA {
            note(base.changed(|it| it.attribute().format = format).request(rig).succeeded());
        }
        for factor in 1..=BC_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA {
            note(base.changed(|it| it.blend().color.src_factor = factor).request(rig).succeeded());
        }
        assert!(made > 50, "only {made} were made");
    });
}

#[test]
fn wgsl_that_would_overflow_a_compilers_stack_is_refused() {
    on_real_devices(|rig| {
        let nested = format!("const a = {}1{};", "(".repeat(5000), ")".repeat(5000));
        let chained = format!("const a = 1{};", " + 1".repeat(100_000));
        assert_refused(request_module(rig, &nested), BC_ERROR_LIMIT, "nested brackets");
        assert_refused(request_module(rig, &chained), BC_ERROR_LIMIT, "operators");
    });
}

#[test]
fn what_aborts_wgpu_native_is_refused_beside_an_unknown_chain_too() {
    let (rig, link) = (&Rig::native(bc_config::default()), &unknown_link());
    let unsupported = |outcome| assert_refused(outcome, BC_ERROR_UNSUPPORTED, "wgpu-native");
    let base = Render::new(ok(request_module(rig, SHADER)), ptr::null_mut());
    let base = base.changed(|it| it.top.next_in_chain = link);
    unsupported(base.changed(|it| it.buffers.push(Default::default())).request(rig));
    unsupported(
        base.changed(|it| it.attribute().format = BC_VERTEX_FORMAT_UNORM8X4_BGRA).request(rig),
    );
    unsupported(request_layout(
        rig,
        &[bc_bind_group_layout_entry { next_in_chain: link, ..Default::default() }],
    ));
    let mut entries = [entry::uniform(0), entry::sampler(1), entry::texture(2), entry::uniform(3)];
    // In these enums 1 is `Undefined`, which wgpu-native takes; an undefined dimension it does not.
    (entries[0].buffer.r#type, entries[1].sampler.r#type, entries[2].texture.sample_type) =
        (1, 1, 1);
    entries[3].buffer.r#type = 0;
    entries[3].storage_texture = bc_storage_texture_binding_layout {
        next_in_chain: link,
        access: 1,
        format: BC_TEXTURE_FORMAT_R32_FLOAT,
        view_dimension: BC_TEXTURE_VIEW_DIMENSION_2D,
    };
    ok(request_layout(rig, &entries));
    entries[2].texture.view_dimension = BC_TEXTURE_VIEW_DIMENSION_UNDEFINED;
    unsupported(request_layout(rig, &entries));
    let layout = ok(request_layout(rig, &[entry::uniform(0)]));
    unsupported(request_group(
        rig,
        layout,
        &[bc_bind_group_entry { next_in_chain: link, ..Default::default() }],
    ));
    let descriptor = bc_pipeline_layout_descriptor {
        next_in_chain: link,
        bind_group_layout_count: 1,
        bind_group_layouts: &ptr::null_mut(),
        ..Default::default()
    };
    unsupported(unsafe { bc_request_pipeline_layout(rig.cache, &descriptor) });

    unsupported(request_source(rig, link));
    let border = request_sampler(rig, |it| {
        (it.next_in_chain, it.address_mode_u, it.max_anisotropy) = (link, 4, 1)
    });
    assert_refused(border, BC_ERROR_REJECTED, "CLAMP_TO_BORDER");
    let mut cycle = unknown_link();
    let next_in_chain = &raw mut cycle;
    unsafe { (*next_in_chain).next = next_in_chain };
    let entry = bc_bind_group_entry { next_in_chain, ..bind_buffer(0, uniform_buffer(rig)) };
    assert_refused(request_group(rig, layout, &[entry]), INVALID, "cyclic");
}

#[test]
fn glsl_is_passed_on_unless_it_would_abort_wgpu_native() {
    #[repr(C)]
    struct Glsl(bc_chained_struct, bc_shader_stage, bc_string_view, u32, Ptr);
    let rig = &Rig::native(bc_config::default());
    let request = |stage, code| {
        let chain = bc_chained_struct { next: ptr::null(), stype: 0x30003 };
        request_source(rig, &Glsl(chain, stage, code, 0, ptr::null_mut()))
    };
    let code = string_view("#version 450\nvoid main() {}");
    ok(request(BC_SHADER_STAGE_FRAGMENT, code));
    assert_refused(request(0, code), BC_ERROR_UNSUPPORTED, "without one stage");
    let null = bc_string_view { data: ptr::null(), length: usize::MAX };
    assert_refused(request(BC_SHADER_STAGE_FRAGMENT, null), BC_ERROR_UNSUPPORTED, "NULL text");
}
