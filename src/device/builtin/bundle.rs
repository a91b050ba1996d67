//! Makes a render bundle on the built-in device.

use super::enums;
use super::gpu::Gpu;
use super::pass::{range, slice};
use crate::base::Result;
use crate::device::commands::{Attachments, Command};
use crate::webgpu::Raw;

pub fn create(
    gpu: &Gpu,
    label: &str,
    attachments: &Attachments,
    commands: &[Command],
) -> Result<Raw> {
    let format = |format| enums::optional(format, enums::texture_format);
    let colors: Vec<_> = attachments.colors.iter().copied().map(format).collect();
    let Attachments { depth_read_only, stencil_read_only, sample_count, .. } = *attachments;
    let descriptor = wgpu::RenderBundleEncoderDescriptor {
        label: Some(label),
        color_formats: &colors,
        depth_stencil: format(attachments.depth_stencil).map(|format| {
            wgpu::RenderBundleDepthStencil { format, depth_read_only, stencil_read_only }
        }),
        sample_count,
        multiview: None,
    };
    let mut encoder = gpu.checked(|| gpu.device.create_render_bundle_encoder(&descriptor))?;
    let bundle = gpu.checked(|| -> Result<_> {
        commands.iter().try_for_each(|command| record(gpu, &mut encoder, command))?;
        Ok(encoder.finish(&wgpu::RenderBundleDescriptor { label: Some(label) }))
    })??;
    gpu.handles.insert(bundle)
}

fn record(gpu: &Gpu, encoder: &mut wgpu::RenderBundleEncoder, command: &Command) -> Result {
    let slots = gpu.handles.read();
    match *command {
        Command::Pipeline(pipeline) => encoder.set_pipeline(slots.get(pipeline)?),
        Command::Group { index, group, ref offsets } => {
            encoder.set_bind_group(index, slots.get::<wgpu::BindGroup>(group)?, offsets);
        }
        Command::NoGroup(index) => encoder.set_bind_group(index, None, &[]),
        Command::Immediates(ref data) => encoder.set_immediates(0, data),
        Command::Vertices { slot, buffer, offset, size } => {
            encoder.set_vertex_buffer(slot, slice(slots.get(buffer)?, offset, size)?);
        }
        Command::Indices { format, buffer, offset, size } => {
            let slice = slice(slots.get(buffer)?, offset, size)?;
            encoder.set_index_buffer(slice, enums::index_format(format));
        }
        Command::Draw { count, instances, first, first_instance } => {
            encoder.draw(range(first, count)?, range(first_instance, instances)?);
        }
        Command::DrawIndexed { count, instances, first, base_vertex, first_instance } => {
            let instances = range(first_instance, instances)?;
            encoder.draw_indexed(range(first, count)?, base_vertex, instances);
        }
    }
    Ok(())
}
