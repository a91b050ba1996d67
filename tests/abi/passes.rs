//! The tracker and draw lists: which calls reach the device.

use crate::abi::c::*;

use crate::abi::support::stand_in::Command;
use crate::abi::support::*;

/// A pass of the engine's on the stand-in, wrapped, with one group to set.
struct Wrapped<'a> {
    rig: &'a Rig,
    pass: bc_pass,
    group: WGPUBindGroup,
}

impl<'a> Wrapped<'a> {
    fn new(rig: &'a Rig, kind: Kind) -> Self {
        let wrap = match kind {
            Kind::RenderPassEncoder => bc_wrap_render_pass,
            Kind::ComputePassEncoder => bc_wrap_compute_pass,
            _ => bc_wrap_bundle_encoder,
        };
        let encoder = rig.as_stand_in().pass(kind);
        let pass = ok(unsafe { wrap(rig.cache, encoder) });
        rig.engine().release(kind, encoder);
        Self { rig, pass, group: rig.get(rig.layout(&[]), &[]) }
    }

    /// Sets the group, and says whether the device heard of it.
    fn sets(&self, index: u32, offsets: &[u32]) -> bool {
        let (Self { rig, pass, group }, count) = (self, offsets.len());
        ok(unsafe {
            bc_pass_set_bind_group(rig.cache, *pass, index, *group, offsets.as_ptr(), count)
        });
        let expected = Command::SetBindGroup { index, group: *group, offsets: offsets.to_vec() };
        rig.as_stand_in().take_commands().contains(&expected)
    }
}

#[test]
fn a_group_is_skipped_only_at_the_same_index_and_offsets() {
    for kind in [Kind::RenderPassEncoder, Kind::ComputePassEncoder, Kind::RenderBundleEncoder] {
        let rig = Rig::stand_in(bc_config::default());
        let pass = Wrapped::new(&rig, kind);
        assert_eq!(
            [pass.sets(0, &[0]), pass.sets(0, &[256]), pass.sets(0, &[256])],
            [true, true, false]
        );
        assert_eq!(
            [pass.sets(1, &[256]), pass.sets(0, &[256]), pass.sets(0, &[256, 0])],
            [true, false, true]
        );
        assert_refused(
            unsafe { bc_pass_submit(rig.cache, pass.pass) },
            BC_ERROR_INVALID_STATE,
            "the engine's to end",
        );
        rig.release(pass.pass);
        let stats = rig.end_frame();
        assert_eq!((stats.frame_set_calls, stats.frame_set_calls_skipped), (4, 2));
    }
}

#[test]
fn a_group_is_set_again_whenever_the_pass_may_have_lost_it() {
    let rig = Rig::stand_in(bc_config::default());
    let pass = Wrapped::new(&rig, Kind::RenderPassEncoder);
    let (layout, other_layout) = (rig.layout(&[]), rig.layout(&[entry::uniform(0)]));
    let sets_after_pipeline = |pipeline| {
        ok(unsafe { bc_pass_set_pipeline(rig.cache, pass.pass, pipeline) });
        pass.sets(0, &[])
    };
    assert!(sets_after_pipeline(rig.pipeline("first", &[layout])));
    assert!(!sets_after_pipeline(rig.pipeline("second", &[layout])));
    assert!(sets_after_pipeline(rig.pipeline("second", &[layout, other_layout])));
    for shader in ["first", "second"] {
        let derived =
            rig.pipeline_with(shader, &[], |pipeline| pipeline.layout = std::ptr::null_mut());
        assert_eq!([sets_after_pipeline(derived), sets_after_pipeline(derived)], [true, false]);
    }

    // As after executing bundles, or a direct call.
    ok(unsafe { bc_pass_invalidate(rig.cache, pass.pass) });
    assert!(pass.sets(0, &[]));
    assert!(Wrapped::new(&rig, Kind::RenderPassEncoder).sets(0, &[]));
    rig.end_frame();
    assert!(pass.sets(0, &[]));
}

fn try_list(rig: &Rig, pass: bc_pass, draws: &[bc_draw]) -> bc_status {
    unsafe { bc_pass_draw_list(rig.cache, pass, draws.as_ptr(), draws.len()) }
}

fn draw(count: u32) -> bc_draw {
    bc_draw { size: size_of::<bc_draw>() as u32, count, ..Default::default() }
}

#[test]
fn a_draw_list_paints_with_offsets_vertices_and_indices() {
    on_real_devices(|rig| {
        let mut dynamic = entry::uniform(0);
        dynamic.buffer.has_dynamic_offset = 1;
        let layout = rig.layout(&[dynamic]);
        let wgsl = "
            @group(0) @binding(0) var<uniform> tint: vec4f;
            @vertex fn vs(@location(0) pixel: f32) -> @builtin(position) vec4f {
                return vec4f((pixel + 0.5) / 2 - 1, 0, 0, 1);
            }
            @fragment fn fs() -> @location(0) vec4f { return tint; }";
        let attribute =
            bc_vertex_attribute { format: BC_VERTEX_FORMAT_FLOAT32, ..Default::default() };
        let vertex = bc_vertex_buffer_layout {
            array_stride: 4,
            attribute_count: 1,
            attributes: &attribute,
            ..Default::default()
        };
        let pipeline = rig.pipeline_with(wgsl, &[layout], |pipeline| {
            (pipeline.vertex.buffer_count, pipeline.vertex.buffers) = (1, &vertex);
            pipeline.primitive.topology = BC_PRIMITIVE_TOPOLOGY_POINT_LIST;
        });
        let (vertices, indices) =
            (rig.buffer(16, BC_BUFFER_USAGE_VERTEX), rig.buffer(4, BC_BUFFER_USAGE_INDEX));
        rig.write(vertices, 0, bytemuck::cast_slice(&[0f32, 1.0, 2.0, 3.0]));
        rig.write(indices, 0, bytemuck::cast_slice(&[0u16, 2]));
        let group = rig.get(layout, &[rig.range(rig.tints(&[RED, GREEN, BLUE]), 0, 16)]);

        let mut draws = [0, 256, 256, 512].map(|offset| {
            let mut draw = bc_draw { pipeline, offset_counts: [1, 0, 0, 0], ..draw(1) };
            (draw.groups[0], draw.offsets[0], draw.vertex_buffers[0]) = (group, offset, vertices);
            draw
        });
        draws[1].first = 1;
        draws[2].vertex_buffers[0] = rig.range(vertices, 8, 4);
        draws[3] = bc_draw {
            index_buffer: indices,
            index_format: BC_INDEX_FORMAT_UINT16,
            first: 1,
            base_vertex: 1,
            ..draws[3]
        };
        let strip = rig.strip(4);
        ok(try_list(rig, strip.pass, &draws));
        assert_eq!(strip.finish(), [RED, GREEN, GREEN, BLUE]);
        let stats = rig.end_frame();
        assert_eq!((stats.frame_set_calls, stats.frame_set_calls_skipped), (3, 1));
    });
}

#[test]
fn a_draw_list_repeats_no_state_and_stops_at_its_first_bad_row() {
    let rig = Rig::stand_in(bc_config::default());
    let Wrapped { pass, group, .. } = Wrapped::new(&rig, Kind::RenderPassEncoder);
    let (pipeline, vertices) = (rig.pipeline("any", &[]), rig.buffer(16, BC_BUFFER_USAGE_VERTEX));
    let mut good = bc_draw { pipeline, ..draw(3) };
    (good.groups[1], good.vertex_buffers[0]) = (group, vertices);
    let bad = bc_draw { index_buffer: vertices, ..good };
    assert_refused(
        try_list(&rig, pass, &[good, good, bad, good]),
        BC_ERROR_INVALID_ARGUMENT,
        "draw 2: ",
    );
    let expected = [
        Command::SetPipeline(pipeline),
        Command::SetBindGroup { index: 1, group, offsets: vec![] },
        Command::SetVertexBuffer { slot: 0, buffer: rig.object(vertices), offset: 0, size: 16 },
        Command::Draw([3, 1, 0, 0]),
        Command::Draw([3, 1, 0, 0]),
    ];
    assert_eq!(rig.as_stand_in().take_commands(), expected);
    assert_refused(
        try_list(&rig, pass, &[bc_draw { offset_counts: [0, 9, 0, 0], ..good }]),
        BC_ERROR_LIMIT,
        "more than 8",
    );
    assert_refused(
        try_list(&rig, pass, &[bc_draw { offset_counts: [1, 0, 0, 0], ..good }]),
        BC_ERROR_INVALID_ARGUMENT,
        "is NULL",
    );
}

#[test]
fn more_passes_than_can_be_open_run_one_after_another_in_a_frame() {
    let rig = Rig::stand_in(bc_config::default());
    let begin = || unsafe { bc_begin_compute_pass(rig.cache) };
    (0..1500).for_each(|_| _ = ok(unsafe { bc_pass_submit(rig.cache, begin()) }));
    assert_eq!(std::iter::repeat_with(begin).position(|pass| pass == 0), Some(1024));
    assert_fails(BC_ERROR_LIMIT, "1024 passes are open");
}

#[test]
fn passes_can_be_begun_after_many_slots_have_spent_their_generations() {
    hooks::set_hardships(hooks::Hardships { late_generations: true, ..Default::default() });
    let rig = Rig::stand_in(bc_config::default());
    for _ in 0..10_000 {
        let pass = ok(unsafe { bc_begin_compute_pass(rig.cache) });
        ok(unsafe { bc_pass_invalidate(rig.cache, pass) });
        rig.release(pass);
    }
}
