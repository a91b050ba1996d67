//! Every field of a descriptor is in its key, and nothing else is.

use std::collections::HashMap;

use crate::abi::c::hooks::{Hardships, set_hardships};

use super::*;

/// Runs on the stand-in, which takes any combination of fields; also with every hash the same.
fn with_each_hash(test: impl Fn(&Rig)) {
    for constant_hash in [false, true] {
        set_hardships(Hardships { constant_hash, ..Default::default() });
        test(&Rig::stand_in(bc_config::default()));
    }
}

type Change<'a, T> = (&'a str, &'a dyn Fn(&mut T));

/// Each of `misses` gives an object of its own, again and again; each of `hits` gives the base's.
#[track_caller]
fn check<T: Clone>(
    base: &T,
    request: impl Fn(&T) -> Ptr,
    misses: &[Change<T>],
    hits: &[Change<T>],
) {
    let changed = |change: &dyn Fn(&mut T)| {
        let mut copy = base.clone();
        change(&mut copy);
        ok(request(&copy))
    };
    let first = ok(request(base));
    let mut seen = HashMap::from([(first, "no change")]);
    for (name, change) in misses {
        assert_eq!(seen.insert(changed(change), name), None, "`{name}` hit another's object");
    }
    for (name, change) in misses {
        assert_eq!(seen.get(&changed(change)), Some(name), "`{name}` missed its own object");
    }
    for (name, change) in hits {
        assert_eq!(changed(change), first, "`{name}` was a miss");
    }
}

#[test]
fn each_field_of_a_render_pipeline_alone_is_a_miss() {
    with_each_hash(|rig| {
        let (module, other) = (ok(request_module(rig, SHADER)), ok(request_module(rig, "")));
        let layout = ok(request_pipeline_layout(rig, &[]));
        let base = Render::new(module, ptr::null_mut()).changed(|it| {
            it.fragment_constants.push(constant("gain", 2.0));
            let second = bc_vertex_attribute { shader_location: 1, ..*it.attribute() };
            it.buffers[0].1.push(second);
        });
        let misses = changes! { it: Render =>
            it.top.layout = layout;
            it.top.vertex.module = other;
            it.top.vertex.entry_point = string_view("vs2");
            it.top.vertex.entry_point = bc_string_view::default();
            it.vertex_constants.clear();
            it.vertex_constants[0].key = string_view("drop");
            it.vertex_constants[0].value = f64::MIN_POSITIVE;
            std::mem::swap(&mut it.vertex_constants, &mut it.fragment_constants);
            it.buffers.clear();
            it.buffers.push(Default::default());
            it.buffers.insert(0, Default::default());
            it.buffers[0].0.step_mode = BC_VERTEX_STEP_MODE_INSTANCE;
            it.buffers[0].0.array_stride = 32;
            it.buffers[0].1.truncate(1);
            { let moved = it.buffers[0].1.split_off(1); it.buffers.push((it.buffers[0].0, moved)) };
            it.attribute().format = BC_VERTEX_FORMAT_FLOAT32X3;
            it.attribute().offset = 4;
            it.attribute().shader_location = 2;
            it.top.primitive.topology = BC_PRIMITIVE_TOPOLOGY_LINE_LIST;
            it.top.primitive.strip_index_format = BC_INDEX_FORMAT_UINT16;
            it.top.primitive.front_face = BC_FRONT_FACE_CW;
            it.top.primitive.cull_mode = BC_CULL_MODE_BACK;
            it.top.primitive.unclipped_depth = 1;
            it.depth = None;
            it.depth().format = BC_TEXTURE_FORMAT_DEPTH32_FLOAT;
            it.depth().depth_write_enabled = BC_OPTIONAL_BOOL_FALSE;
            it.depth().depth_compare = BC_COMPARE_FUNCTION_LESS;
            it.depth().stencil_front.compare = BC_COMPARE_FUNCTION_LESS;
            it.depth().stencil_front.fail_op = BC_STENCIL_OPERATION_ZERO;
            it.depth().stencil_front.depth_fail_op = BC_STENCIL_OPERATION_ZERO;
            it.depth().stencil_front.pass_op = BC_STENCIL_OPERATION_ZERO;
            it.depth().stencil_back.compare = BC_COMPARE_FUNCTION_LESS;
            it.depth().stencil_back.fail_op = BC_STENCIL_OPERATION_ZERO;
            it.depth().stencil_back.depth_fail_op = BC_STENCIL_OPERATION_ZERO;
            it.depth().stencil_back.pass_op = BC_STENCIL_OPERATION_ZERO;
            it.depth().stencil_read_mask = 1;
            it.depth().stencil_write_mask = 1;
            it.depth().depth_bias = 1;
            it.depth().depth_bias_slope_scale = 1.0;
            it.depth().depth_bias_clamp = 1.0;
            it.top.multisample.count = 4;
            it.top.multisample.mask = 0;
            it.top.multisample.alpha_to_coverage_enabled = 1;
            it.fragment = None;
            it.fragment().module = other;
            it.fragment().entry_point = string_view("fs2");
            it.fragment_constants[0].key = string_view("shadow");
            it.fragment_constants[0].value = 0.25;
            it.targets.clear();
            it.targets.push(Default::default());
            it.targets.insert(0, Default::default());
            it.targets[0].0.format = BC_TEXTURE_FORMAT_BGRA8_UNORM;
            it.targets[0].0.write_mask = BC_COLOR_WRITE_MASK_RED;
            it.targets[0].1 = None;
            it.blend().color.operation = BC_BLEND_OPERATION_SUBTRACT;
            it.blend().color.src_factor = BC_BLEND_FACTOR_DST;
            it.blend().color.dst_factor = BC_BLEND_FACTOR_DST;
            it.blend().alpha.operation = BC_BLEND_OPERATION_SUBTRACT;
            it.blend().alpha.src_factor = BC_BLEND_FACTOR_DST;
            it.blend().alpha.dst_factor = BC_BLEND_FACTOR_DST;
        };
        let hits = changes! { it: Render =>
            it.top.label = string_view("another label");
            it.top.vertex.entry_point = bc_string_view { data: c"vs".as_ptr(), length: usize::MAX };
            it.top.vertex.entry_point = bc_string_view { data: c"vs_main".as_ptr(), length: 2 };
            it.fragment_constants.reverse();
            it.buffers[0].1.reverse();
            it.buffers[0].0.step_mode = BC_VERTEX_STEP_MODE_VERTEX;
            it.top.primitive.topology = BC_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
            it.top.primitive.front_face = BC_FRONT_FACE_CCW;
            it.top.primitive.cull_mode = BC_CULL_MODE_NONE;
            it.top.multisample = Default::default();
            it.depth().stencil_back.compare = BC_COMPARE_FUNCTION_ALWAYS;
            it.depth().stencil_front.pass_op = BC_STENCIL_OPERATION_KEEP;
            it.blend().color.operation = BC_BLEND_OPERATION_ADD;
            it.blend().color.src_factor = BC_BLEND_FACTOR_ONE;
            it.blend().alpha.dst_factor = BC_BLEND_FACTOR_ZERO;
        };
        check(&base, |it| it.request(rig), &misses, &hits);
        assert_eq!(rig.as_stand_in().created(Kind::RenderPipeline), 1 + misses.len());
    });
}

#[test]
fn each_field_of_a_compute_pipeline_alone_is_a_miss() {
    with_each_hash(|rig| {
        let (module, other) = (ok(request_module(rig, SHADER)), ok(request_module(rig, "")));
        let layout = ok(request_pipeline_layout(rig, &[]));
        let constants =
            [constant("a", 1.0), constant("a", 1.0), constant("b", 1.0), constant("a", 2.0)];
        let mut base = bc_compute_pipeline_descriptor::default();
        base.compute = bc_compute_state {
            module,
            constant_count: 1,
            constants: &constants[0],
            ..base.compute
        };
        let misses = changes! { it: bc_compute_pipeline_descriptor =>
            it.layout = layout;
            it.compute.module = other;
            it.compute.entry_point = string_view("cs");
            it.compute.constant_count = 0;
            it.compute.constants = &constants[2];
            it.compute.constants = &constants[3];
        };
        let hits = changes! { it: bc_compute_pipeline_descriptor =>
            it.label = string_view("another label");
            it.compute.constants = &constants[1];
            it.compute.entry_point = bc_string_view { data: ptr::null(), length: usize::MAX };
        };
        check(&base, |it| unsafe { bc_request_compute_pipeline(rig.cache, it) }, &misses, &hits);
    });
}

#[test]
fn each_field_of_a_sampler_alone_is_a_miss() {
    with_each_hash(|rig| {
        let misses = changes! { it: bc_sampler_descriptor =>
            it.address_mode_u = BC_ADDRESS_MODE_REPEAT;
            it.address_mode_v = BC_ADDRESS_MODE_REPEAT;
            it.address_mode_w = BC_ADDRESS_MODE_REPEAT;
            it.mag_filter = BC_FILTER_MODE_LINEAR;
            it.min_filter = BC_FILTER_MODE_LINEAR;
            it.mipmap_filter = BC_MIPMAP_FILTER_MODE_LINEAR;
            it.lod_min_clamp = 1.0;
            it.lod_max_clamp = 1.0;
            it.lod_max_clamp = f32::INFINITY;
            it.compare = BC_COMPARE_FUNCTION_NEVER;
            it.max_anisotropy = 2;
        };
        let hits = changes! { it: bc_sampler_descriptor =>
            it.label = string_view("another label");
            it.address_mode_v = BC_ADDRESS_MODE_CLAMP_TO_EDGE;
            it.min_filter = BC_FILTER_MODE_NEAREST;
            it.max_anisotropy = 1;
        };
        check(
            &Default::default(),
            |it| unsafe { bc_request_sampler(rig.cache, it) },
            &misses,
            &hits,
        );
    });
}

#[test]
fn each_field_of_a_bind_group_layout_alone_is_a_miss() {
    with_each_hash(|rig| {
        let chain =
            bc_chained_struct { next: ptr::null(), stype: BC_STYPE_BIND_GROUP_LAYOUT_ENTRY_EXTRAS };
        let [one, three] = [1, 3].map(|count| bc_bind_group_layout_entry_extras { chain, count });
        let mut image = bc_bind_group_layout_entry { binding: 3, ..Default::default() };
        image.storage_texture.access = BC_STORAGE_TEXTURE_ACCESS_WRITE_ONLY;
        image.storage_texture.format = BC_TEXTURE_FORMAT_R32_FLOAT;
        let base = vec![entry::uniform(0), entry::sampler(1), entry::texture(2), image];
        let misses = changes! { it: Vec<bc_bind_group_layout_entry> =>
            it.truncate(3);
            it[3].binding = 4;
            (it[0].binding, it[1].binding) = (1, 0);
            it[0].visibility = BC_SHADER_STAGE_VERTEX;
            it[0].buffer.r#type = BC_BUFFER_BINDING_TYPE_STORAGE;
            it[0].buffer.has_dynamic_offset = 1;
            it[0].buffer.min_binding_size = 16;
            it[1].sampler.r#type = BC_SAMPLER_BINDING_TYPE_COMPARISON;
            it[2].texture.sample_type = BC_TEXTURE_SAMPLE_TYPE_DEPTH;
            it[2].texture.view_dimension = BC_TEXTURE_VIEW_DIMENSION_CUBE;
            it[2].texture.multisampled = 1;
            it[2].binding_array_size = 2;
            it[2].next_in_chain = ptr::from_ref(&one).cast();
            it[2].next_in_chain = ptr::from_ref(&three).cast();
            it[3].storage_texture.access = BC_STORAGE_TEXTURE_ACCESS_READ_WRITE;
            it[3].storage_texture.format = BC_TEXTURE_FORMAT_R32_UINT;
            it[3].storage_texture.view_dimension = BC_TEXTURE_VIEW_DIMENSION_3D;
        };
        let hits = changes! { it: Vec<bc_bind_group_layout_entry> =>
            it.reverse();
            it[0].buffer.r#type = BC_BUFFER_BINDING_TYPE_UNDEFINED;
            it[0].texture.view_dimension = BC_TEXTURE_VIEW_DIMENSION_CUBE;
            it[2].texture.view_dimension = BC_TEXTURE_VIEW_DIMENSION_UNDEFINED;
            it[2].binding_array_size = 1;
        };
        check(&base, |it| request_layout(rig, it), &misses, &hits);

        let sized = bc_bind_group_layout_entry { binding_array_size: 3, ..entry::texture(0) };
        let chained = bc_bind_group_layout_entry {
            next_in_chain: ptr::from_ref(&three).cast(),
            ..entry::texture(0)
        };
        assert_eq!(ok(request_layout(rig, &[sized])), request_layout(rig, &[chained]));
    });
}

#[test]
fn each_field_of_a_pipeline_layout_alone_is_a_miss() {
    with_each_hash(|rig| {
        let [a, b] = [0, 1].map(|binding| ok(request_layout(rig, &[entry::uniform(binding)])));
        let request = |(groups, immediate_size): &(Vec<Ptr>, u32)| {
            let descriptor = bc_pipeline_layout_descriptor {
                bind_group_layout_count: groups.len(),
                bind_group_layouts: groups.as_ptr(),
                immediate_size: *immediate_size,
                ..Default::default()
            };
            unsafe { bc_request_pipeline_layout(rig.cache, &descriptor) }
        };
        let misses = changes! { it: (Vec<Ptr>, u32) =>
            it.0.reverse();
            it.0.truncate(1);
            it.0[1] = a;
            it.0[0] = ptr::null_mut();
            it.1 = 4;
        };
        check(&(vec![a, b], 0), request, &misses, &[]);
    });
}

#[test]
fn a_module_is_keyed_by_all_its_source_and_its_language() {
    with_each_hash(|rig| {
        let misses = changes! { it: String =>
            it.push(' ');
            it.insert(0, ' ');
            *it = it.replace("0.5", "0.6");
        };
        check(&SHADER.to_owned(), |it| request_module(rig, it), &misses, &[]);
        let misses = changes! { it: Vec<u32> => it.push(0); it[1] = 3; };
        check(&vec![1, 2], |it| request_spirv(rig, it), &misses, &[]);
        let same_bytes = u32::from_ne_bytes(*b"    ");
        assert_ne!(ok(request_module(rig, "    ")), ok(request_spirv(rig, &[same_bytes])));
    });
}

#[test]
fn the_first_label_reaches_the_object_even_if_it_is_not_utf8() {
    let rig = &Rig::stand_in(bc_config::default());
    let label_of = |number: f32, label: &[u8]| {
        let label = bc_string_view { data: label.as_ptr().cast(), length: label.len() };
        let sampler = request_sampler(rig, |it| (it.lod_max_clamp, it.label) = (number, label));
        rig.as_stand_in().label(ok(sampler))
    };
    assert_eq!(label_of(0.0, b"first"), "first");
    assert_eq!(label_of(0.0, b"second"), "first");
    assert_eq!(label_of(1.0, b"caf\xe9"), "caf\u{fffd}");
    assert_eq!(label_of(2.0, &[b'x'; 5000]), "x".repeat(1024));
    assert_eq!(label_of(3.0, &[0xff; 5000]), "\u{fffd}".repeat(341));
}

#[test]
fn a_layout_handle_shares_its_object_with_the_descriptor_cache() {
    on_every_device(|rig| {
        let entries = [entry::uniform(0), entry::texture(1)];
        let of_handle = ok(unsafe { bc_layout_object(rig.cache, rig.layout(&entries)) });
        assert_eq!(request_layout(rig, &entries), of_handle);
        assert_eq!(counters(rig, BC_OBJECT_KIND_BIND_GROUP_LAYOUT).total_created, 1);
    });
}

#[test]
fn an_unknown_chain_anywhere_is_never_a_hit_and_lasts_one_frame() {
    let rig = &Rig::stand_in(bc_config::default());
    let base = Render::new(ok(request_module(rig, SHADER)), ptr::null_mut());
    let (plain, link) = (ok(base.request(rig)), &unknown_link());
    let places = changes! { it: Render =>
        it.top.next_in_chain = link;
        it.top.vertex.next_in_chain = link;
        it.top.primitive.next_in_chain = link;
        it.top.multisample.next_in_chain = link;
        it.vertex_constants[0].next_in_chain = link;
        it.buffers[0].0.next_in_chain = link;
        it.attribute().next_in_chain = link;
        it.depth().next_in_chain = link;
        it.fragment().next_in_chain = link;
        it.targets[0].0.next_in_chain = link;
    };
    for (name, place) in places {
        let [first, second] = [0; 2].map(|_| ok(base.changed(place).request(rig)));
        assert!(first != plain && second != plain && first != second, "{name}");
    }
    let uncached = 2 * places.len();
    let counted = counters(rig, BC_OBJECT_KIND_RENDER_PIPELINE);
    assert_eq!((counted.live, counted.total_uncached, counted.total_hits), (1, uncached as u64, 0));
    assert_eq!(rig.as_stand_in().live(Kind::RenderPipeline), 1 + uncached);
    rig.end_frame();
    assert_eq!(rig.as_stand_in().live(Kind::RenderPipeline), 1);
}

#[test]
fn an_unknown_chain_reaches_wgpu_native_and_is_refused_by_the_built_in_device() {
    on_real_devices(|rig| {
        let (link, module) = (&unknown_link(), ok(request_module(rig, SHADER)));
        let chain = bc_chained_struct { next: link, stype: BC_STYPE_SHADER_SOURCE_WGSL };
        let mut entry = entry::uniform(0);
        entry.buffer.next_in_chain = link;
        let empty = bc_pipeline_layout_descriptor { next_in_chain: link, ..Default::default() };
        let requests: [(_, &dyn Fn() -> Ptr); 5] = [
            (BC_OBJECT_KIND_SAMPLER, &|| {
                request_sampler(rig, |it| (it.next_in_chain, it.max_anisotropy) = (link, 1))
            }),
            (BC_OBJECT_KIND_BIND_GROUP_LAYOUT, &|| request_layout(rig, &[entry])),
            (BC_OBJECT_KIND_PIPELINE_LAYOUT, &|| unsafe {
                bc_request_pipeline_layout(rig.cache, &empty)
            }),
            (BC_OBJECT_KIND_SHADER_MODULE, &|| {
                request_source(rig, &bc_shader_source_wgsl { chain, code: string_view(SHADER) })
            }),
            (BC_OBJECT_KIND_COMPUTE_PIPELINE, &|| {
                request_compute(rig, module, |it| {
                    (it.next_in_chain, it.compute.entry_point) = (link, string_view("cs"))
                })
            }),
        ];
        for (kind, request) in requests {
            if rig.is_attached() {
                assert_ne!(ok(request()), ok(request()));
                assert_eq!(counters(rig, kind).total_uncached, 2);
            } else {
                assert_refused(request(), BC_ERROR_UNSUPPORTED, "0x70000001");
            }
        }
    });
}
