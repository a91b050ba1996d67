//! Passes: the engine's or our own, with redundant calls skipped.

use std::ffi::{c_char, c_void};

use super::draw_rows::{Rows, bc_draw};
use super::guard::{make, status};
use super::opaque::bc_cache;
use super::pointers::{self, array, growing, read_growing};
use super::resources::bc_resource;
use crate::base::{Handle, Result, bc_status, fail};
use crate::binder::{DrawRange, MAX_DYNAMIC_OFFSETS, Tracker, buffer_span, encode_draws};
use crate::cache::Cache;
use crate::device::{EncoderKind, Raw};
use crate::offscreen::Targets;
use crate::webgpu::*;

/// A render pass, compute pass or bundle encoder that remembers what is set on it, and skips the
/// calls that would change nothing. Each thread can record its own; 1,024 can be open at once.
pub type bc_pass = u64;

/// What a render pass of the cache's own draws to. What is drawn is stored in every target.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_render_targets {
    /// `sizeof(bc_render_targets)`.
    pub size: u32,
    /// Not 0: the colour targets keep what they hold, and are not cleared.
    pub keep_colors: u32,
    /// Not 0: the depth target keeps what it holds, and is not cleared.
    pub keep_depth: u32,
    /// Not 0: depth is cleared to 0, and not to 1.
    pub reversed_depth: u32,
    /// Texture views. The first 0 ends the list.
    pub colors: [bc_resource; 8],
    /// For each multisampled colour target, the view that it is resolved to, or 0.
    pub resolves: [bc_resource; 8],
    /// A view of a depth texture that the cache made, or 0.
    pub depth: bc_resource,
    /// Red, green, blue and alpha.
    pub clear_color: [f64; 4],
    /// May be NULL.
    pub label: *const c_char,
}

growing!(bc_render_targets, colors);

/// Begins a render pass of the cache's own, on either device. End it with `bc_pass_submit`, or
/// discard it with `bc_release`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_begin_render_pass(
    cache: *mut bc_cache,
    targets: *const bc_render_targets,
) -> bc_pass {
    make(cache, |cache| {
        let targets = read_growing(targets)?;
        let clear_depth = if targets.reversed_depth == 0 { 1.0 } else { 0.0 };
        cache.begin_render_pass(
            &pointers::label(targets.label)?,
            Targets {
                colors: Handle::slice(&targets.colors),
                resolves: Handle::slice(&targets.resolves),
                depth: Handle(targets.depth),
                clear_color: (targets.keep_colors == 0).then_some(targets.clear_color),
                clear_depth: (targets.keep_depth == 0).then_some(clear_depth),
            },
        )
    })
    .0
}

/// Begins a compute pass of the cache's own, as `bc_begin_render_pass` does a render pass.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_begin_compute_pass(cache: *mut bc_cache) -> bc_pass {
    make(cache, |cache| cache.passes.open(cache.device.backend.begin_compute_pass("")?, "")).0
}

unsafe fn wrap(cache: *mut bc_cache, kind: EncoderKind, encoder: *mut c_void) -> bc_pass {
    make(cache, |cache| cache.passes.wrap(kind, Raw::required(encoder, kind.name())?)).0
}

/// Records into the engine's render pass, and holds a reference to it. The engine still ends the
/// pass; release this handle before it does. Only for an attached device.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_wrap_render_pass(
    cache: *mut bc_cache,
    encoder: WGPURenderPassEncoder,
) -> bc_pass {
    wrap(cache, EncoderKind::RenderPass, encoder)
}

/// Records into the engine's compute pass, as `bc_wrap_render_pass` does a render pass.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_wrap_compute_pass(
    cache: *mut bc_cache,
    encoder: WGPUComputePassEncoder,
) -> bc_pass {
    wrap(cache, EncoderKind::ComputePass, encoder)
}

/// Records into the engine's bundle encoder, as `bc_wrap_render_pass` does a render pass.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_wrap_bundle_encoder(
    cache: *mut bc_cache,
    encoder: WGPURenderBundleEncoder,
) -> bc_pass {
    wrap(cache, EncoderKind::RenderBundle, encoder)
}

#[inline]
pub(super) unsafe fn record(
    cache: *mut bc_cache,
    pass: bc_pass,
    body: impl FnOnce(&Cache, &mut Tracker) -> Result,
) -> bc_status {
    status(cache, |cache| cache.passes.with(Handle(pass), |tracker| body(cache, tracker)))
}

/// Makes the pass forget what is set, because it cannot see what you do to a wrapped encoder. Call
/// it after you set anything on the encoder directly, after you execute render bundles on it (even
/// an empty list), and after you release an object of your own that is set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_pass_invalidate(cache: *mut bc_cache, pass: bc_pass) -> bc_status {
    record(cache, pass, |_, tracker| {
        tracker.invalidate();
        Ok(())
    })
}

/// Sets a `WGPURenderPipeline`, or on a compute pass a `WGPUComputePipeline`, unless it is already
/// set. After a change of pipeline the pass forgets its groups, and so skips no call that sets one
/// again, unless the cache made both pipelines from one layout.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_pass_set_pipeline(
    cache: *mut bc_cache,
    pass: bc_pass,
    pipeline: *mut c_void,
) -> bc_status {
    record(cache, pass, |_, tracker| tracker.set_pipeline(Raw::required(pipeline, "pipeline")?))
}

/// Sets a bind group, unless it is set at this index with these dynamic offsets. A NULL group unsets
/// the index.
///
/// Array: `offsets[offset_count]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_pass_set_bind_group(
    cache: *mut bc_cache,
    pass: bc_pass,
    index: u32,
    group: WGPUBindGroup,
    offsets: *const u32,
    offset_count: usize,
) -> bc_status {
    record(cache, pass, |_, tracker| {
        let offsets = array(offsets, offset_count, MAX_DYNAMIC_OFFSETS, "the array of offsets")?;
        match Raw::new(group) {
            Some(group) => tracker.set_bind_group(index, group, offsets),
            None if offsets.is_empty() => tracker.unset_bind_group(index),
            None => fail!(BC_ERROR_INVALID_ARGUMENT, "a NULL bind group takes no dynamic offsets"),
        }
    })
}

/// Sets a buffer, a range or a pool allocation as vertices, unless it is set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_pass_set_vertex_buffer(
    cache: *mut bc_cache,
    pass: bc_pass,
    slot: u32,
    buffer: bc_resource,
) -> bc_status {
    record(cache, pass, |cache, tracker| {
        tracker.set_vertex_buffer(
            slot,
            buffer_span(&cache.groups, Handle(buffer), BC_BUFFER_USAGE_VERTEX)?,
        )
    })
}

/// Sets a buffer, a range or a pool allocation as indices, unless it is set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_pass_set_index_buffer(
    cache: *mut bc_cache,
    pass: bc_pass,
    buffer: bc_resource,
    format: bc_index_format,
) -> bc_status {
    record(cache, pass, |cache, tracker| {
        tracker.set_index_buffer(
            buffer_span(&cache.groups, Handle(buffer), BC_BUFFER_USAGE_INDEX)?,
            format,
        )
    })
}

/// Sets the viewport of a render pass, in pixels, with depths from 0 to 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_pass_set_viewport(
    cache: *mut bc_cache,
    pass: bc_pass,
    x: f32,
    y: f32,
    width: f32,
    height: f32,
) -> bc_status {
    record(cache, pass, |_, tracker| {
        tracker.encoder().set_viewport([x, y, width, height], [0.0, 1.0])
    })
}

/// Sets the scissor rectangle of a render pass, in pixels.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_pass_set_scissor(
    cache: *mut bc_cache,
    pass: bc_pass,
    x: u32,
    y: u32,
    width: u32,
    height: u32,
) -> bc_status {
    record(cache, pass, |_, tracker| tracker.encoder().set_scissor([x, y, width, height]))
}

/// Draws, as `wgpuRenderPassEncoderDraw` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_pass_draw(
    cache: *mut bc_cache,
    pass: bc_pass,
    vertex_count: u32,
    instance_count: u32,
    first_vertex: u32,
    first_instance: u32,
) -> bc_status {
    record(cache, pass, |_, tracker| {
        let (count, first) = (vertex_count, first_vertex);
        tracker
            .draw(DrawRange { count, instance_count, first, base_vertex: 0, first_instance }, false)
    })
}

/// Draws with indices, as `wgpuRenderPassEncoderDrawIndexed` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_pass_draw_indexed(
    cache: *mut bc_cache,
    pass: bc_pass,
    index_count: u32,
    instance_count: u32,
    first_index: u32,
    base_vertex: i32,
    first_instance: u32,
) -> bc_status {
    record(cache, pass, |_, tracker| {
        let (count, first) = (index_count, first_index);
        tracker.draw(DrawRange { count, instance_count, first, base_vertex, first_instance }, true)
    })
}

/// Dispatches workgroups on a compute pass.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_pass_dispatch(
    cache: *mut bc_cache,
    pass: bc_pass,
    x: u32,
    y: u32,
    z: u32,
) -> bc_status {
    record(cache, pass, |_, tracker| tracker.encoder().dispatch([x, y, z]))
}

/// Encodes up to 16,777,216 draws in one call, skipping what is redundant. It stops at the first
/// bad draw, which the error names; those before it are encoded.
///
/// Array: `draws[count]`
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_pass_draw_list(
    cache: *mut bc_cache,
    pass: bc_pass,
    draws: *const bc_draw,
    count: usize,
) -> bc_status {
    record(cache, pass, |cache, tracker| {
        encode_draws(tracker, &cache.groups, &Rows::new(draws, count)?, count)
    })
}

/// Ends a pass of the cache's own and submits it. The handle ends too, even if the device rejects
/// the pass, in which case nothing of it is drawn and the error has the device's message.
///
/// wgpu-native aborts if the engine has destroyed, or left mapped, anything that the pass uses.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn bc_pass_submit(cache: *mut bc_cache, pass: bc_pass) -> bc_status {
    status(cache, |cache| cache.submit(Handle(pass)))
}
