//! Unused vertex slots and NULL groups, which wgpu-native has no word for.

use std::ptr;

use crate::abi::c::*;

use crate::abi::support::generations::RELEASES;
use crate::abi::support::*;

fn on_every_library(test: impl Fn(&Rig)) {
    test(&Rig::builtin(bc_config::default()));
    RELEASES.iter().for_each(|release| test(&Rig::on_release(release, &[])));
}

/// Paints with the colour that is the instance data in `slot`, of `count` slots.
fn color_from_slot(rig: &Rig, slot: usize, count: usize) -> Ptr {
    let wgsl = "
        struct Out { @builtin(position) at: vec4f, @location(0) color: vec4f }
        @vertex fn vs(@builtin(vertex_index) i: u32, @location(0) color: vec4f) -> Out {
            return Out(vec4f(f32(i % 2) * 4 - 1, f32(i / 2) * 4 - 1, 0.5, 1), color);
        }
        @fragment fn fs(in: Out) -> @location(0) vec4f { return in.color; }";
    let color = bc_vertex_attribute { format: BC_VERTEX_FORMAT_FLOAT32X4, ..Default::default() };
    let mut slots = vec![bc_vertex_buffer_layout::default(); count];
    slots[slot] = bc_vertex_buffer_layout {
        step_mode: BC_VERTEX_STEP_MODE_INSTANCE,
        array_stride: 16,
        attribute_count: 1,
        attributes: &color,
        ..Default::default()
    };
    rig.pipeline_with(wgsl, &[], |it| {
        (it.vertex.buffers, it.vertex.buffer_count) = (slots.as_ptr(), count)
    })
}

#[test]
fn an_unused_vertex_slot_needs_no_buffer_and_keeps_the_one_that_it_has() {
    on_every_library(|rig| {
        let strip = rig.strip(3);
        let set = |slot, color| {
            let buffer = rig.buffer(16, BC_BUFFER_USAGE_VERTEX);
            rig.write(buffer, 0, &floats(color));
            ok(unsafe { bc_pass_set_vertex_buffer(rig.cache, strip.pass, slot, buffer) });
        };
        set(1, RED);
        strip.set_pipeline(color_from_slot(rig, 1, 4));
        strip.paint(0);
        strip.set_pipeline(color_from_slot(rig, 3, 4));
        set(3, GREEN);
        strip.paint(1);
        strip.set_pipeline(color_from_slot(rig, 1, 2));
        strip.paint(2);
        assert_eq!(strip.finish(), [RED, GREEN, RED]);
    });
}

#[test]
fn a_null_group_unsets_the_one_before_and_fits_an_unused_group() {
    on_every_library(|rig| {
        let layout = rig.layout(&[entry::uniform(0)]);
        let tint = |color| rig.get(layout, &[rig.tints(&[color])]);
        let wgsl = |group| {
            format!(
                "{COVER} @group({group}) @binding(0) var<uniform> tint: vec4f;
            @fragment fn fs() -> @location(0) vec4f {{ return tint; }}"
            )
        };
        let first = rig.pipeline(&wgsl(0), &[layout]);
        let groups = [ptr::null_mut(), unsafe { bc_layout_object(rig.cache, layout) }];
        let groups = ok(crate::abi::descriptors::request_pipeline_layout(rig, &groups));
        let second = rig.pipeline_with(&wgsl(1), &[], |it| it.layout = groups);

        let (strip, red) = (rig.strip(3), tint(RED));
        strip.set_pipeline(first);
        strip.set_group(0, red, &[]);
        strip.set_group(0, ptr::null_mut(), &[]);
        strip.set_group(0, red, &[]);
        strip.paint(0);
        strip.set_pipeline(second);
        strip.set_group(0, ptr::null_mut(), &[]);
        strip.set_group(1, tint(GREEN), &[]);
        strip.paint(1);
        assert_eq!(strip.finish()[..2], [RED, GREEN]);

        let strip = rig.strip(1);
        strip.set_pipeline(second);
        strip.set_group(1, red, &[]);
        strip.paint(0);
        assert_eq!(strip.finish(), [RED]);

        let strip = rig.strip(1);
        strip.set_pipeline(first);
        strip.set_group(0, red, &[]);
        strip.set_group(0, ptr::null_mut(), &[]);
        strip.paint(0);
        assert_refused(unsafe { bc_pass_submit(rig.cache, strip.pass) }, BC_ERROR_REJECTED, "");
    });
}
