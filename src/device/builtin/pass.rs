//! Records a pass on the built-in device.

use std::ops::Range;
use std::sync::Arc;

use super::enums;
use super::gpu::Gpu;
use crate::base::{Result, ensure, error};
use crate::device::encoder::{
    DepthAttachment, Encoder, EncoderKind, RenderTargets, check_bound_size, read_index_format,
};
use crate::webgpu::*;

#[allow(clippy::large_enum_variant, reason = "it is only ever inside a boxed pass")]
enum Recorder {
    Render(wgpu::RenderPass<'static>),
    Compute(wgpu::ComputePass<'static>),
}

// The fields are dropped in this order: a pass before its encoder, and both before the device.
struct Pass {
    recorder: Recorder,
    encoder: wgpu::CommandEncoder,
    gpu: Arc<Gpu>,
}

pub fn begin_render(
    gpu: &Arc<Gpu>,
    label: &str,
    targets: &RenderTargets,
) -> Result<Box<dyn Encoder>> {
    fn operations<T>(clear: Option<T>) -> wgpu::Operations<T> {
        let load = clear.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear);
        wgpu::Operations { load, store: wgpu::StoreOp::Store }
    }
    targets.check()?;
    let slots = gpu.handles.read();
    let mut colors = Vec::new();
    for color in &targets.colors {
        colors.push(Some(wgpu::RenderPassColorAttachment {
            view: slots.get(color.view)?,
            depth_slice: None,
            resolve_target: color.resolve.map(|view| slots.get(view)).transpose()?,
            ops: operations(color.clear.map(|[r, g, b, a]| wgpu::Color { r, g, b, a })),
        }));
    }
    let mut descriptor = wgpu::RenderPassDescriptor {
        label: Some(label),
        color_attachments: &colors,
        ..Default::default()
    };
    if let Some(DepthAttachment { view, format, clear }) = targets.depth {
        descriptor.depth_stencil_attachment = Some(wgpu::RenderPassDepthStencilAttachment {
            view: slots.get(view)?,
            depth_ops: has_depth(format).then(|| operations(clear)),
            stencil_ops: has_stencil(format).then(|| operations(clear.map(|_| 0))),
        });
    }
    begin(gpu, label, |encoder| {
        Recorder::Render(encoder.begin_render_pass(&descriptor).forget_lifetime())
    })
}

pub fn begin_compute(gpu: &Arc<Gpu>, label: &str) -> Result<Box<dyn Encoder>> {
    let descriptor = wgpu::ComputePassDescriptor { label: Some(label), timestamp_writes: None };
    begin(gpu, label, |encoder| {
        Recorder::Compute(encoder.begin_compute_pass(&descriptor).forget_lifetime())
    })
}

fn begin(
    gpu: &Arc<Gpu>,
    label: &str,
    begin: impl FnOnce(&mut wgpu::CommandEncoder) -> Recorder,
) -> Result<Box<dyn Encoder>> {
    gpu.checked(|| {
        let mut encoder = gpu.create_encoder(label);
        Box::new(Pass { recorder: begin(&mut encoder), encoder, gpu: gpu.clone() }) as _
    })
}

impl Recorder {
    fn render(&mut self, action: &str) -> Result<&mut wgpu::RenderPass<'static>> {
        match self {
            Self::Render(pass) => Ok(pass),
            Self::Compute(_) => Err(EncoderKind::ComputePass.cannot(action)),
        }
    }
}

/// `wgpu` panics on a slice that leaves its buffer.
pub fn slice(buffer: &wgpu::Buffer, offset: u64, size: u64) -> Result<wgpu::BufferSlice<'_>> {
    let (capacity, rest) = (buffer.size(), buffer.size().saturating_sub(offset));
    let size = if size == BC_WHOLE_SIZE { rest.max(1) } else { size };
    check_bound_size(size)?;
    ensure!(
        size <= rest,
        BC_ERROR_INVALID_ARGUMENT,
        "the range at offset {offset} goes past the buffer's end, at {capacity}"
    );
    Ok(buffer.slice(offset..offset + size))
}

pub fn range(first: u32, count: u32) -> Result<Range<u32>> {
    let overflow = || error!(BC_ERROR_LIMIT, "a draw of {count} from {first} on passes 32 bits");
    Ok(first..first.checked_add(count).ok_or_else(overflow)?)
}

impl Encoder for Pass {
    fn kind(&self) -> EncoderKind {
        match self.recorder {
            Recorder::Render(_) => EncoderKind::RenderPass,
            Recorder::Compute(_) => EncoderKind::ComputePass,
        }
    }

    fn set_pipeline(&mut self, pipeline: Raw) -> Result {
        let slots = self.gpu.handles.read();
        match &mut self.recorder {
            Recorder::Render(pass) => pass.set_pipeline(slots.get(pipeline)?),
            Recorder::Compute(pass) => pass.set_pipeline(slots.get(pipeline)?),
        }
        Ok(())
    }

    fn set_bind_group(&mut self, index: u32, group: Raw, offsets: &[u32]) -> Result {
        let slots = self.gpu.handles.read();
        let group: &wgpu::BindGroup = slots.get(group)?;
        match &mut self.recorder {
            Recorder::Render(pass) => pass.set_bind_group(index, group, offsets),
            Recorder::Compute(pass) => pass.set_bind_group(index, group, offsets),
        }
        Ok(())
    }

    fn unset_bind_group(&mut self, index: u32) -> Result {
        match &mut self.recorder {
            Recorder::Render(pass) => pass.set_bind_group(index, None, &[]),
            Recorder::Compute(pass) => pass.set_bind_group(index, None, &[]),
        }
        Ok(())
    }

    fn set_immediates(&mut self, data: &[u8]) -> Result {
        match &mut self.recorder {
            Recorder::Render(pass) => pass.set_immediates(0, data),
            Recorder::Compute(pass) => pass.set_immediates(0, data),
        }
        Ok(())
    }

    fn set_vertex_buffer(&mut self, slot: u32, buffer: Raw, offset: u64, size: u64) -> Result {
        let (pass, slots) = (self.recorder.render("set a vertex buffer")?, self.gpu.handles.read());
        pass.set_vertex_buffer(slot, slice(slots.get(buffer)?, offset, size)?);
        Ok(())
    }

    fn set_index_buffer(
        &mut self,
        buffer: Raw,
        format: bc_index_format,
        offset: u64,
        size: u64,
    ) -> Result {
        let (pass, slots) = (self.recorder.render("set an index buffer")?, self.gpu.handles.read());
        let format = enums::index_format(read_index_format(format)?);
        pass.set_index_buffer(slice(slots.get(buffer)?, offset, size)?, format);
        Ok(())
    }

    fn set_viewport(&mut self, [x, y, width, height]: [f32; 4], [near, far]: [f32; 2]) -> Result {
        self.recorder.render("set a viewport")?.set_viewport(x, y, width, height, near, far);
        Ok(())
    }

    fn set_scissor(&mut self, [x, y, width, height]: [u32; 4]) -> Result {
        self.recorder.render("set a scissor")?.set_scissor_rect(x, y, width, height);
        Ok(())
    }

    fn draw(
        &mut self,
        vertices: u32,
        instances: u32,
        first_vertex: u32,
        first_instance: u32,
    ) -> Result {
        let pass = self.recorder.render("draw")?;
        pass.draw(range(first_vertex, vertices)?, range(first_instance, instances)?);
        Ok(())
    }

    fn draw_indexed(
        &mut self,
        indices: u32,
        instances: u32,
        first_index: u32,
        base_vertex: i32,
        first_instance: u32,
    ) -> Result {
        let pass = self.recorder.render("draw")?;
        pass.draw_indexed(
            range(first_index, indices)?,
            base_vertex,
            range(first_instance, instances)?,
        );
        Ok(())
    }

    fn dispatch(&mut self, [x, y, z]: [u32; 3]) -> Result {
        let Recorder::Compute(pass) = &mut self.recorder else {
            return Err(EncoderKind::RenderPass.cannot("dispatch"));
        };
        pass.dispatch_workgroups(x, y, z);
        Ok(())
    }

    fn execute_bundles(&mut self, bundles: &[Raw]) -> Result {
        let (pass, slots) = (self.recorder.render("execute a bundle")?, self.gpu.handles.read());
        let bundles = bundles.iter().map(|&bundle| slots.get::<wgpu::RenderBundle>(bundle));
        pass.execute_bundles(bundles.collect::<Result<Vec<_>>>()?);
        Ok(())
    }

    fn submit(self: Box<Self>) -> Result {
        let Self { recorder, encoder, gpu } = *self;
        gpu.submit(|| {
            drop(recorder);
            encoder
        })
    }
}
