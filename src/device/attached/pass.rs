//! Records into a pass or a bundle of an attached device.

use std::ptr;
use std::sync::Arc;

use super::blanks::FILLER_SIZE;
use super::dialect::of_2025::Translated;
use super::link::Link;
use super::procs::{Create, Owned, Unary};
use super::scopes::{ANY_ENCODER, Work};
use super::structs::*;
use crate::base::{Result, ensure, fail};
use crate::device::encoder::EncoderKind::{ComputePass, RenderBundle, RenderPass};
use crate::device::encoder::{
    DepthAttachment, Encoder, EncoderKind, RenderTargets, check_bound_size, read_index_format,
};
use crate::webgpu::*;

// The fields are dropped in this order: a pass before its encoder, and both before the device.
pub struct Pass {
    pass: Owned,
    /// The command encoder of a pass of ours.
    encoder: Option<Owned>,
    kind: EncoderKind,
    /// A bit for each vertex slot that was given a buffer.
    set_slots: u64,
    link: Arc<Link>,
}

pub fn begin_render(
    link: &Arc<Link>,
    label: &str,
    targets: &RenderTargets,
) -> Result<Box<dyn Encoder>> {
    targets.check()?;
    let load_op = |clears: bool| if clears { LOAD_OP_CLEAR } else { LOAD_OP_LOAD };
    let colors = targets.colors.iter().map(|color| PassColorAttachment {
        next_in_chain: ptr::null(),
        view: Some(color.view),
        depth_slice: DEPTH_SLICE_UNDEFINED,
        resolve_target: color.resolve,
        load_op: load_op(color.clear.is_some()),
        store_op: STORE_OP_STORE,
        clear_value: color.clear.unwrap_or_default(),
    });
    let colors: Vec<_> = colors.collect();
    let depth = targets.depth.map(|DepthAttachment { view, format, clear }| {
        let mut out = PassDepthStencilAttachment { view: Some(view), ..Default::default() };
        let ops = (load_op(clear.is_some()), STORE_OP_STORE);
        if has_depth(format) {
            (out.depth_load_op, out.depth_store_op) = ops;
            out.depth_clear_value = clear.unwrap_or_default();
        }
        if has_stencil(format) {
            (out.stencil_load_op, out.stencil_store_op) = ops;
        }
        out
    });
    let descriptor = RenderPassDescriptor {
        label: bc_string_view::of(label),
        color_attachment_count: colors.len(),
        color_attachments: array(&colors),
        depth_stencil_attachment: optional(&depth),
        ..Default::default()
    };
    begin(link, label, RenderPass, &link.procs.wgpuCommandEncoderBeginRenderPass, &descriptor)
}

pub fn begin_compute(link: &Arc<Link>, label: &str) -> Result<Box<dyn Encoder>> {
    let descriptor = LabelDescriptor { label: bc_string_view::of(label), ..Default::default() };
    begin(link, label, ComputePass, &link.procs.wgpuCommandEncoderBeginComputePass, &descriptor)
}

fn begin<D: Translated>(
    link: &Arc<Link>,
    label: &str,
    kind: EncoderKind,
    with: &Create<D>,
    descriptor: &D,
) -> Result<Box<dyn Encoder>> {
    let (begin, (_, release)) = (with.get()?, references(link, kind));
    let (pass, encoder) = link.lowered(descriptor, |descriptor| {
        link.checked(Work::Short, ANY_ENCODER, || {
            let encoder = link.create_encoder(label)?;
            // SAFETY: see the parent module.
            Ok((unsafe { Owned::new(release, || begin(encoder.raw, descriptor)) }?, encoder))
        })
    })?;
    Ok(Box::new(Pass { pass, encoder: Some(encoder), kind, set_slots: 0, link: link.clone() }))
}

pub fn wrap(link: &Arc<Link>, kind: EncoderKind, encoder: Raw) -> Result<Box<dyn Encoder>> {
    let (add_ref, release) = references(link, kind);
    let add_ref = add_ref.get()?;
    // SAFETY: see the parent module.
    let pass = unsafe {
        Owned::new(release, || {
            add_ref(encoder);
            Some(encoder)
        })
    }?;
    Ok(Box::new(Pass::borrowed(link, kind, pass)))
}

impl Pass {
    /// Records into a pass or a bundle that someone else ends.
    pub fn borrowed(link: &Arc<Link>, kind: EncoderKind, pass: Owned) -> Self {
        Self { pass, encoder: None, kind, set_slots: 0, link: link.clone() }
    }
}

pub fn references(link: &Link, kind: EncoderKind) -> (&Unary, &Unary) {
    let procs = &link.procs;
    match kind {
        RenderPass => (&procs.wgpuRenderPassEncoderAddRef, &procs.wgpuRenderPassEncoderRelease),
        ComputePass => (&procs.wgpuComputePassEncoderAddRef, &procs.wgpuComputePassEncoderRelease),
        RenderBundle => {
            (&procs.wgpuRenderBundleEncoderAddRef, &procs.wgpuRenderBundleEncoderRelease)
        }
    }
}

/// Calls the function that this kind of encoder has for an action, or says that it has none.
macro_rules! record {
    ($pass:ident, $action:literal($($argument:expr),*), $($kind:ident => $function:ident),+) => {{
        #[allow(unreachable_patterns)]
        let function = match $pass.kind {
            $($kind => $pass.link.procs.$function.get()?,)+
            other => return Err(other.cannot($action)),
        };
        // SAFETY: see the parent module; the function is the one for this kind of encoder.
        unsafe { function($pass.pass.raw, $($argument),*) };
        Ok(())
    }};
}

impl Pass {
    fn record_pipeline(&mut self, pipeline: Raw) -> Result {
        record!(self, "set a pipeline"(pipeline),
            RenderPass => wgpuRenderPassEncoderSetPipeline,
            ComputePass => wgpuComputePassEncoderSetPipeline,
            RenderBundle => wgpuRenderBundleEncoderSetPipeline)
    }

    #[inline]
    fn record_group(&mut self, index: u32, group: Option<Raw>, offsets: &[u32]) -> Result {
        record!(self, "set a bind group"(index, group, offsets.len(), array(offsets)),
            RenderPass => wgpuRenderPassEncoderSetBindGroup,
            ComputePass => wgpuComputePassEncoderSetBindGroup,
            RenderBundle => wgpuRenderBundleEncoderSetBindGroup)
    }

    #[inline]
    fn record_vertices(&mut self, slot: u32, buffer: Raw, offset: u64, size: u64) -> Result {
        record!(self, "set a vertex buffer"(slot, buffer, offset, size),
            RenderPass => wgpuRenderPassEncoderSetVertexBuffer,
            RenderBundle => wgpuRenderBundleEncoderSetVertexBuffer)
    }
}

impl Encoder for Pass {
    fn kind(&self) -> EncoderKind {
        self.kind
    }

    fn set_pipeline(&mut self, pipeline: Raw) -> Result {
        self.record_pipeline(pipeline)?;
        if let Some(gaps) = self.link.blanks.gaps(pipeline) {
            let each = |bits: u64| (0..u64::BITS).filter(move |place| bits >> place & 1 != 0);
            for slot in each(gaps.vertex_slots & !self.set_slots) {
                self.record_vertices(slot, self.link.filler()?, 0, FILLER_SIZE)?;
            }
            each(gaps.groups).try_for_each(|index| self.unset_bind_group(index))?;
        }
        Ok(())
    }

    fn set_bind_group(&mut self, index: u32, group: Raw, offsets: &[u32]) -> Result {
        self.record_group(index, Some(group), offsets)
    }

    fn unset_bind_group(&mut self, index: u32) -> Result {
        match self.link.dialect.has_only_handles() {
            // Such a library has no NULL group, and no valid draw reads the one that stays.
            true => Ok(()),
            false if self.link.is_dawn() => self.record_group(index, None, &[]),
            false => self.record_group(index, Some(self.link.empty_group()?), &[]),
        }
    }

    fn set_immediates(&mut self, data: &[u8]) -> Result {
        ensure!(
            self.link.has_standard_immediates(),
            BC_ERROR_UNSUPPORTED,
            "immediates need the function wgpuRenderPassEncoderSetImmediates of wgpu-native \
             29.0.1.1 or later, or of a current Dawn"
        );
        record!(self, "set immediates"(0, data.as_ptr(), data.len()),
            RenderPass => wgpuRenderPassEncoderSetImmediates,
            ComputePass => wgpuComputePassEncoderSetImmediates,
            RenderBundle => wgpuRenderBundleEncoderSetImmediates)
    }

    fn set_vertex_buffer(&mut self, slot: u32, buffer: Raw, offset: u64, size: u64) -> Result {
        check_bound_size(size)?;
        self.set_slots |= 1_u64.unbounded_shl(slot);
        self.record_vertices(slot, buffer, offset, size)
    }

    fn set_index_buffer(
        &mut self,
        buffer: Raw,
        format: bc_index_format,
        offset: u64,
        size: u64,
    ) -> Result {
        check_bound_size(size)?;
        read_index_format(format)?;
        record!(self, "set an index buffer"(buffer, format, offset, size),
            RenderPass => wgpuRenderPassEncoderSetIndexBuffer,
            RenderBundle => wgpuRenderBundleEncoderSetIndexBuffer)
    }

    fn set_viewport(&mut self, [x, y, width, height]: [f32; 4], [near, far]: [f32; 2]) -> Result {
        record!(self, "set a viewport"(x, y, width, height, near, far),
            RenderPass => wgpuRenderPassEncoderSetViewport)
    }

    fn set_scissor(&mut self, [x, y, width, height]: [u32; 4]) -> Result {
        record!(self, "set a scissor"(x, y, width, height),
            RenderPass => wgpuRenderPassEncoderSetScissorRect)
    }

    fn draw(
        &mut self,
        vertices: u32,
        instances: u32,
        first_vertex: u32,
        first_instance: u32,
    ) -> Result {
        record!(self, "draw"(vertices, instances, first_vertex, first_instance),
            RenderPass => wgpuRenderPassEncoderDraw,
            RenderBundle => wgpuRenderBundleEncoderDraw)
    }

    fn draw_indexed(
        &mut self,
        indices: u32,
        instances: u32,
        first_index: u32,
        base_vertex: i32,
        first_instance: u32,
    ) -> Result {
        record!(self, "draw"(indices, instances, first_index, base_vertex, first_instance),
            RenderPass => wgpuRenderPassEncoderDrawIndexed,
            RenderBundle => wgpuRenderBundleEncoderDrawIndexed)
    }

    fn dispatch(&mut self, [x, y, z]: [u32; 3]) -> Result {
        record!(self, "dispatch"(x, y, z), ComputePass => wgpuComputePassEncoderDispatchWorkgroups)
    }

    fn execute_bundles(&mut self, bundles: &[Raw]) -> Result {
        self.set_slots = 0;
        record!(self, "execute a bundle"(bundles.len(), array(bundles)),
            RenderPass => wgpuRenderPassEncoderExecuteBundles)
    }

    fn submit(self: Box<Self>) -> Result {
        let (link, Some(encoder)) = (&self.link, &self.encoder) else {
            fail!(BC_ERROR_INVALID_STATE, "the {} is the engine's to end", self.kind.name());
        };
        let end = match self.kind {
            ComputePass => link.procs.wgpuComputePassEncoderEnd.get()?,
            _ => link.procs.wgpuRenderPassEncoderEnd.get()?,
        };
        let commands = link.checked(Work::Once, ANY_ENCODER, || {
            // SAFETY: see the parent module.
            unsafe { end(self.pass.raw) };
            link.finish(encoder)
        })?;
        link.submit(commands)
    }
}
