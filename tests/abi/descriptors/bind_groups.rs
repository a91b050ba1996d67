//! Bind groups that are requested by descriptor.

use std::collections::HashSet;

use super::*;
use crate::abi::support::stand_in::Bound;

fn bind_view(binding: u32, texture_view: Ptr) -> bc_bind_group_entry {
    bc_bind_group_entry { binding, texture_view, ..Default::default() }
}

fn new_view(rig: &Rig, rgba: [u8; 4]) -> Ptr {
    let descriptor = bc_texture_descriptor {
        usage: BC_TEXTURE_USAGE_TEXTURE_BINDING | BC_TEXTURE_USAGE_COPY_DST,
        size: bc_extent_3d { width: 1, height: 1, depth_or_array_layers: 1 },
        format: BC_TEXTURE_FORMAT_RGBA8_UNORM,
        ..Default::default()
    };
    let view = ok(unsafe { bc_create_texture(rig.cache, &descriptor) });
    ok(unsafe { bc_write_texture(rig.cache, view, 0, rgba.as_ptr().cast(), 4) });
    rig.object(view)
}

#[test]
fn each_field_of_a_bind_group_alone_is_a_miss_and_the_order_is_not() {
    on_every_device(|rig| {
        let layout_entries =
            [entry::uniform(0), entry::texture(1), entry::texture(2), entry::sampler(3)];
        let layout = ok(request_layout(rig, &layout_entries));
        let visibility = BC_SHADER_STAGE_FRAGMENT;
        let other_layout = ok(request_layout(
            rig,
            &layout_entries.map(|it| bc_bind_group_layout_entry { visibility, ..it }),
        ));
        let buffers =
            [0; 2].map(|_| rig.object(filled_buffer(rig, BC_BUFFER_USAGE_UNIFORM, &[0.0; 256])));
        let views = [0; 3].map(|_| new_view(rig, [0; 4]));
        let samplers = [0, 1].map(|number| ok(numbered_sampler(rig, number)));
        let base = [
            bc_bind_group_entry { size: 16, ..bind_buffer(0, buffers[0]) },
            bind_view(1, views[0]),
            bind_view(2, views[1]),
            bc_bind_group_entry { binding: 3, sampler: samplers[0], ..Default::default() },
        ];
        let first = ok(request_group(rig, layout, &base));
        let mut seen = HashSet::from([first, ok(request_group(rig, other_layout, &base))]);
        let misses = changes! { it: [bc_bind_group_entry; 4] =>
            it[0].buffer = buffers[1];
            it[0].offset = 256;
            it[0].size = 32;
            it[1].texture_view = views[2];
            (it[1].binding, it[2].binding) = (2, 1);
            it[3].sampler = samplers[1];
        };
        for (name, change) in misses {
            let mut entries = base;
            change(&mut entries);
            assert!(seen.insert(ok(request_group(rig, layout, &entries))), "`{name}` was a hit");
        }
        assert_eq!(request_group(rig, layout, &[base[2], base[0], base[3], base[1]]), first);
        let stats = rig.end_frame();
        assert_eq!((seen.len(), stats.frame_created, stats.frame_hits), (8, 8, 1));
    });
}

#[test]
fn a_view_at_a_reused_address_does_not_hit_the_old_group() {
    let config = bc_config { max_idle_frames: 1, ..Default::default() };
    let rig = &Rig::on_stand_in(StandIn::with(|it| it.reuse_addresses = true), config);
    let (device, mut addresses) = (rig.as_stand_in(), HashSet::new());
    for frame in 1..=50 {
        let (layout, view) = (ok(request_layout(rig, &[entry::texture(0)])), device.texture_view());
        addresses.insert(view);
        let group = ok(request_group(rig, layout, &[bind_view(0, view)]));
        assert_eq!(
            (device.group(group).objects(), device.created(Kind::BindGroup)),
            (vec![view], frame)
        );
        device.release(Kind::TextureView, view);
        rig.end_frame();
    }
    assert!(addresses.len() < 25, "addresses were reused");
    assert!(device.live(Kind::TextureView) <= 3, "views go with their groups, unforgotten");
}

#[test]
fn forgetting_a_view_drops_its_groups_and_our_reference() {
    let rig = &Rig::stand_in(bc_config::default());
    let (device, layout) = (rig.as_stand_in(), ok(request_layout(rig, &[entry::texture(0)])));
    let views = [device.texture_view(), device.texture_view()];
    let groups = views.map(|view| ok(request_group(rig, layout, &[bind_view(0, view)])));
    views.into_iter().for_each(|view| device.release(Kind::TextureView, view));
    forget(rig, views[0]);
    assert_eq!(device.group(groups[0]).objects(), [views[0]], "it is borrowed for the frame");
    assert_eq!(rig.end_frame().frame_invalidated, 1);
    assert_eq!(views.map(|view| device.is_alive(view)), [false, true]);
    assert_eq!(request_group(rig, layout, &[bind_view(0, views[1])]), groups[1]);
}

#[test]
fn a_group_with_an_unknown_chain_is_made_each_time_and_counted() {
    let rig = &Rig::stand_in(bc_config::default());
    let (layout, link) = (ok(request_layout(rig, &[entry::uniform(0)])), &unknown_link());
    let plain = bind_buffer(0, uniform_buffer(rig));
    let chained = bc_bind_group_entry { next_in_chain: link, ..plain };
    let groups = [plain, chained, chained].map(|entry| ok(request_group(rig, layout, &[entry])));
    assert_eq!(HashSet::from(groups).len(), 3);
    assert_eq!(rig.end_frame().total_uncached, 2);
    assert_eq!(groups.map(|group| rig.as_stand_in().is_alive(group)), [true, false, false]);
}

fn array_of(views: &[Ptr]) -> bc_bind_group_entry_extras {
    bc_bind_group_entry_extras {
        chain: bc_chained_struct { next: ptr::null(), stype: BC_STYPE_BIND_GROUP_ENTRY_EXTRAS },
        texture_views: views.as_ptr(),
        texture_view_count: views.len(),
        ..Default::default()
    }
}

fn bind_array(extras: &bc_bind_group_entry_extras) -> bc_bind_group_entry {
    bc_bind_group_entry { next_in_chain: ptr::from_ref(extras).cast(), ..Default::default() }
}

#[test]
fn a_binding_array_is_keyed_by_its_elements_in_order() {
    let device = StandIn::with(|it| it.binding_array_elements = Some(8));
    let rig = &Rig::on_stand_in(device, bc_config::default());
    let layout = ok(request_layout(
        rig,
        &[bc_bind_group_layout_entry { binding_array_size: 2, ..entry::texture(0) }],
    ));
    let [a, b] = [0; 2].map(|_| new_view(rig, [0; 4]));
    let request =
        |views: Vec<Ptr>| ok(request_group(rig, layout, &[bind_array(&array_of(&views))]));
    let (forwards, backwards) = (request(vec![a, b]), request(vec![b, a]));
    assert_eq!(request(vec![a, b]), forwards);
    assert_eq!(
        rig.as_stand_in().group(backwards).entries,
        [(0, Bound::Array(Kind::TextureView, vec![b, a]))]
    );
    forget(rig, b);
    assert_eq!(rig.end_frame().live_bind_groups, 0);
}

#[test]
fn a_shader_reads_a_binding_array_in_the_order_requested() {
    const READER: &str = "
        @group(0) @binding(0) var images: binding_array<texture_2d<f32>, 2>;
        @group(0) @binding(1) var<storage, read_write> reds: vec2f;
        @compute @workgroup_size(1) fn cs() {
            reds = vec2f(textureLoad(images[0], vec2(0), 0).r, textureLoad(images[1], vec2(0), 0).r);
        }";
    on_real_devices(|rig| {
        let directive = if rig.is_attached() { "" } else { "enable wgpu_binding_array;" };
        let module = ok(request_module(rig, &format!("{directive}{READER}")));
        let mut output = entry::uniform(1);
        output.buffer.r#type = BC_BUFFER_BINDING_TYPE_STORAGE;
        let images = bc_bind_group_layout_entry { binding_array_size: 2, ..entry::texture(0) };
        let layout = ok(request_layout(rig, &[images, output]));
        let pipeline_layout = ok(request_pipeline_layout(rig, &[layout]));
        let pipeline = ok(request_compute(rig, module, |it| it.layout = pipeline_layout));
        let result =
            filled_buffer(rig, BC_BUFFER_USAGE_STORAGE | BC_BUFFER_USAGE_COPY_SRC, &[0.5; 2]);
        let (black, red) = (new_view(rig, [0; 4]), new_view(rig, [255, 0, 0, 0]));

        for (views, expected) in [([black, red], [0.0, 1.0]), ([red, black], [1.0, 0.0])] {
            let extras = array_of(&views);
            let group = ok(request_group(
                rig,
                layout,
                &[bind_array(&extras), bind_buffer(1, rig.object(result))],
            ));
            let mut reds = [0.5_f32; 2];
            unsafe {
                let pass = ok(bc_begin_compute_pass(rig.cache));
                ok(bc_pass_set_pipeline(rig.cache, pass, pipeline));
                ok(bc_pass_set_bind_group(rig.cache, pass, 0, group, ptr::null(), 0));
                ok(bc_pass_dispatch(rig.cache, pass, 1, 1, 1));
                ok(bc_pass_submit(rig.cache, pass));
                ok(bc_read_buffer(rig.cache, result, 0, reds.as_mut_ptr().cast(), 8));
            }
            assert_eq!(reds, expected);
        }
    });
}

#[test]
fn groups_with_an_unknown_chain_stop_at_the_hard_limit() {
    let rig =
        &Rig::stand_in(bc_config { max_bind_groups: 3, bind_group_limit: 3, ..Default::default() });
    let (layout, link) = (ok(request_layout(rig, &[entry::uniform(0)])), &unknown_link());
    let entry = bc_bind_group_entry { next_in_chain: link, ..bind_buffer(0, uniform_buffer(rig)) };
    (0..3).for_each(|_| _ = ok(request_group(rig, layout, &[entry])));
    assert_refused(request_group(rig, layout, &[entry]), BC_ERROR_LIMIT, "bc_end_frame");
    assert_eq!(rig.as_stand_in().live(Kind::BindGroup), 3);
    rig.end_frame();
    ok(request_group(rig, layout, &[entry]));
}

#[test]
fn an_array_of_buffers_is_accepted() {
    on_real_devices(|rig| {
        let mut array = bc_bind_group_layout_entry { binding_array_size: 2, ..entry::uniform(0) };
        array.buffer.r#type = BC_BUFFER_BINDING_TYPE_STORAGE;
        let layout = ok(request_layout(rig, &[array]));
        let buffers = [0; 2].map(|_| rig.object(rig.buffer(16, BC_BUFFER_USAGE_STORAGE)));
        let extras = bc_bind_group_entry_extras {
            buffers: buffers.as_ptr(),
            buffer_count: 2,
            ..array_of(&[])
        };
        let [first, second] =
            [0; 2].map(|_| ok(request_group(rig, layout, &[bind_array(&extras)])));
        assert_eq!(first, second);
    });
}

#[test]
fn an_array_is_checked_behind_an_unknown_link_too() {
    let rig = &Rig::native(bc_config::default());
    let layout = ok(request_layout(rig, &[entry::texture(0)]));
    let views = [new_view(rig, RED), ptr::null_mut()];
    let extras = array_of(&views);
    let link = bc_chained_struct { next: &extras.chain, ..unknown_link() };
    let entry = bc_bind_group_entry { next_in_chain: &link, ..Default::default() };
    assert_refused(request_group(rig, layout, &[entry]), BC_ERROR_INVALID_ARGUMENT, "NULL in its");
}

#[test]
fn a_view_that_only_descriptors_name_counts_as_used() {
    on_every_device_with(bc_config { max_idle_frames: 2, ..Default::default() }, |rig| {
        let (layout, view) = (ok(request_layout(rig, &[entry::texture(0)])), rig.texture(RED));
        rig.end_frames(4);
        ok(request_group(rig, layout, &[bind_view(0, rig.object(view))]));
        assert!(text(unsafe { bc_get_holders(rig.cache, view) }).contains("a described group"));
        for live_groups in [1, 0] {
            let mut frame = 0;
            ok(unsafe { bc_resource_last_used(rig.cache, view, &mut frame) });
            assert_eq!((frame, rig.stats().live_bind_groups), (5, live_groups));
            rig.end_frames(4);
        }
    });
}

#[test]
fn a_descriptor_that_differs_from_last_frame_s_does_not_get_its_group() {
    let rig = &Rig::stand_in(bc_config::default());
    let layouts = [0, 1].map(|binding| ok(request_layout(rig, &[entry::uniform(binding)])));
    let buffers = [0; 2].map(|_| rig.object(rig.buffer(1024, BC_BUFFER_USAGE_UNIFORM)));
    let (views, sampler) = ([0; 2].map(|_| new_view(rig, [0; 4])), ok(numbered_sampler(rig, 0)));
    let link = unknown_link();
    let base = vec![
        bc_bind_group_entry { size: 16, ..bind_buffer(0, buffers[0]) },
        bind_view(1, views[0]),
        bc_bind_group_entry { binding: 2, sampler, ..Default::default() },
    ];
    let changes = changes! { it: (Ptr, Vec<bc_bind_group_entry>) =>
        it.0 = layouts[1];
        it.1[0].buffer = buffers[1];
        it.1[0].offset = 256;
        it.1[0].size = 32;
        it.1[0].size = 0;
        it.1[0].sampler = sampler;
        it.1[0].next_in_chain = &link;
        it.1[0].binding = 1 << 31;
        it.1[0].texture_view = views[1];
        it.1.truncate(it.1.len() - 1);
        it.1.push(bind_view(3, views[1]));
        it.1.push(it.1[0]);
    };
    // A key of one entry lies in the index's entry, and a longer one apart.
    for base in [&base[..1], &base] {
        let first = ok(request_group(rig, layouts[0], base));
        for (name, change) in &changes {
            for _ in 0..3 {
                rig.end_frame();
                assert_eq!(request_group(rig, layouts[0], base), first);
            }
            rig.end_frame();
            let mut changed = (layouts[0], base.to_vec());
            change(&mut changed);
            assert_ne!(request_group(rig, changed.0, &changed.1), first, "`{name}` was a hit");
        }
    }
}
