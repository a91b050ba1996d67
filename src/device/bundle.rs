//! Render bundles of the cache's own.
//!
//! Their commands are first written down, and the device sees them only at the end. So no lock of
//! the caller's is held while it records, and a backend can go through the commands more than once.

use std::sync::Arc;

use smallvec::SmallVec;

use super::commands::{Attachments, Command};
use super::encoder::{Encoder, EncoderKind, check_bound_size, read_index_format};
use super::holder::Device;
use super::object::{Detail, Object, ObjectKind};
use crate::base::{Result, ensure};
use crate::webgpu::*;

struct Script {
    device: Arc<Device>,
    label: String,
    attachments: Attachments,
    commands: Vec<Command>,
}

impl Device {
    /// An encoder that ends with [`Encoder::finish`]. What it is given must live until then.
    pub fn begin_bundle(
        self: &Arc<Self>,
        label: &str,
        attachments: &Attachments,
    ) -> Result<Box<dyn Encoder>> {
        self.offers().check_creation()?;
        let (count, max) = (attachments.colors.len(), self.limits.max_color_attachments);
        ensure!(
            count <= max as usize,
            BC_ERROR_LIMIT,
            "the device allows {max} colour targets, got {count}"
        );
        let (device, attachments) = (self.clone(), attachments.clone());
        Ok(Box::new(Script { device, label: label.into(), attachments, commands: Vec::new() }))
    }
}

impl Script {
    fn add(&mut self, command: Command) -> Result {
        self.commands.push(command);
        Ok(())
    }
}

impl Encoder for Script {
    fn kind(&self) -> EncoderKind {
        EncoderKind::RenderBundle
    }

    fn set_pipeline(&mut self, pipeline: Raw) -> Result {
        self.add(Command::Pipeline(pipeline))
    }

    fn set_bind_group(&mut self, index: u32, group: Raw, offsets: &[u32]) -> Result {
        self.add(Command::Group { index, group, offsets: SmallVec::from_slice(offsets) })
    }

    fn unset_bind_group(&mut self, index: u32) -> Result {
        self.add(Command::NoGroup(index))
    }

    fn set_immediates(&mut self, data: &[u8]) -> Result {
        self.add(Command::Immediates(SmallVec::from_slice(data)))
    }

    fn set_vertex_buffer(&mut self, slot: u32, buffer: Raw, offset: u64, size: u64) -> Result {
        check_bound_size(size)?;
        self.add(Command::Vertices { slot, buffer, offset, size })
    }

    fn set_index_buffer(
        &mut self,
        buffer: Raw,
        format: bc_index_format,
        offset: u64,
        size: u64,
    ) -> Result {
        check_bound_size(size)?;
        self.add(Command::Indices { format: read_index_format(format)?, buffer, offset, size })
    }

    fn set_viewport(&mut self, _: [f32; 4], _: [f32; 2]) -> Result {
        Err(self.kind().cannot("set a viewport"))
    }

    fn set_scissor(&mut self, _: [u32; 4]) -> Result {
        Err(self.kind().cannot("set a scissor"))
    }

    fn draw(&mut self, count: u32, instances: u32, first: u32, first_instance: u32) -> Result {
        check_range(first, count).and(check_range(first_instance, instances))?;
        self.add(Command::Draw { count, instances, first, first_instance })
    }

    fn draw_indexed(
        &mut self,
        count: u32,
        instances: u32,
        first: u32,
        base_vertex: i32,
        first_instance: u32,
    ) -> Result {
        check_range(first, count).and(check_range(first_instance, instances))?;
        self.add(Command::DrawIndexed { count, instances, first, base_vertex, first_instance })
    }

    fn dispatch(&mut self, _: [u32; 3]) -> Result {
        Err(self.kind().cannot("dispatch"))
    }

    fn execute_bundles(&mut self, _: &[Raw]) -> Result {
        Err(self.kind().cannot("execute a bundle"))
    }

    fn submit(self: Box<Self>) -> Result {
        Err(self.kind().cannot("be submitted"))
    }

    fn finish(self: Box<Self>) -> Result<Object> {
        let Self { device, label, attachments, commands } = *self;
        let raw = device.backend.create_render_bundle(&label, &attachments, &commands)?;
        Ok(device.own(ObjectKind::RenderBundle, raw, Detail::None))
    }
}

fn check_range(first: u32, count: u32) -> Result {
    ensure!(
        first.checked_add(count).is_some(),
        BC_ERROR_LIMIT,
        "a draw of {count} from {first} on passes 32 bits"
    );
    Ok(())
}
