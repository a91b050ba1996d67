//! What a backend is given to make a render bundle.

use smallvec::SmallVec;

use super::encoder::Encoder;
use crate::base::Result;
use crate::webgpu::*;

/// What a bundle and the passes that execute it must agree on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Attachments {
    /// `UNDEFINED` is a slot without a target. The last one is never that.
    pub colors: SmallVec<[bc_texture_format; 4]>,
    /// May be `UNDEFINED`.
    pub depth_stencil: bc_texture_format,
    pub sample_count: u32,
    /// Only for an aspect that the format has.
    pub depth_read_only: bool,
    pub stencil_read_only: bool,
}

pub(crate) enum Command {
    Pipeline(Raw),
    Group { index: u32, group: Raw, offsets: SmallVec<[u32; 4]> },
    NoGroup(u32),
    Immediates(SmallVec<[u8; 16]>),
    Vertices { slot: u32, buffer: Raw, offset: u64, size: u64 },
    Indices { format: bc_index_format, buffer: Raw, offset: u64, size: u64 },
    Draw { count: u32, instances: u32, first: u32, first_instance: u32 },
    DrawIndexed { count: u32, instances: u32, first: u32, base_vertex: i32, first_instance: u32 },
}

impl Command {
    pub(super) fn give_to(&self, encoder: &mut impl Encoder) -> Result {
        match *self {
            Self::Pipeline(pipeline) => encoder.set_pipeline(pipeline),
            Self::Group { index, group, ref offsets } => {
                encoder.set_bind_group(index, group, offsets)
            }
            Self::NoGroup(index) => encoder.unset_bind_group(index),
            Self::Immediates(ref data) => encoder.set_immediates(data),
            Self::Vertices { slot, buffer, offset, size } => {
                encoder.set_vertex_buffer(slot, buffer, offset, size)
            }
            Self::Indices { format, buffer, offset, size } => {
                encoder.set_index_buffer(buffer, format, offset, size)
            }
            Self::Draw { count, instances, first, first_instance } => {
                encoder.draw(count, instances, first, first_instance)
            }
            Self::DrawIndexed { count, instances, first, base_vertex, first_instance } => {
                encoder.draw_indexed(count, instances, first, base_vertex, first_instance)
            }
        }
    }
}
