//! Draw lists: many draws in one call, for languages in which each call is dear.

use super::tracker::{BufferSpan, Tracker};
use crate::base::{Handle, Result, ensure};
use crate::device::{Raw, read_index_format};
use crate::groups::{BUFFERS, Groups};
use crate::webgpu::*;

/// One draw. What is `None` or 0 stays as it is on the pass.
#[derive(Clone, PartialEq)]
pub(crate) struct Draw {
    pub pipeline: Option<Raw>,
    pub groups: [Option<Raw>; 4],
    pub offset_counts: [u8; 4],
    pub offsets: [u32; 8],
    pub vertex_buffers: [Handle; 4],
    pub index_buffer: Handle,
    /// `UNDEFINED` draws without indices.
    pub index_format: bc_index_format,
    pub count: u32,
    pub instance_count: u32,
    pub first: u32,
    pub base_vertex: i32,
    pub first_instance: u32,
}

impl Draw {
    /// Checks what needs neither the cache nor the device.
    #[inline]
    pub(super) fn check(&self) -> Result {
        if self.index_format != BC_INDEX_FORMAT_UNDEFINED {
            read_index_format(self.index_format)?;
        }
        ensure!(
            self.offset_counts.iter().map(|&count| usize::from(count)).sum::<usize>() <= 8,
            BC_ERROR_LIMIT,
            "the offset counts {:?} add up to more than 8",
            self.offset_counts
        );
        Ok(())
    }
}

/// Encodes the draws in order, up to the first bad one. `prepare` is told of each row before it.
pub(crate) fn encode_draws(
    tracker: &mut Tracker,
    groups: &Groups,
    draws: impl Iterator<Item = Result<Draw>>,
    mut prepare: impl FnMut(&mut Tracker, usize) -> Result,
) -> Result {
    let mut encoder = DrawEncoder::new(groups);
    let mut encode = |row: usize, draw: Draw| {
        draw.check()?;
        prepare(tracker, row)?;
        encoder.encode(tracker, draw)
    };
    draws.enumerate().try_for_each(|(row, draw)| {
        draw.and_then(|draw| encode(row, draw))
            .map_err(|error| error.at(format_args!("draw {row}")))
    })
}

/// Encodes the draws of one list.
pub(super) struct DrawEncoder<'a> {
    groups: &'a Groups,
    vertex_buffers: [Resolved; 4],
    index_buffer: Resolved,
}

impl<'a> DrawEncoder<'a> {
    pub fn new(groups: &'a Groups) -> Self {
        Self { groups, vertex_buffers: Default::default(), index_buffer: Resolved::default() }
    }

    /// The draw has passed [`Draw::check`].
    #[inline]
    pub fn encode(&mut self, tracker: &mut Tracker, draw: Draw) -> Result {
        if let Some(pipeline) = draw.pipeline {
            tracker.set_pipeline(pipeline)?;
        }
        let mut offsets = &draw.offsets[..];
        for (index, (group, count)) in (0..).zip(draw.groups.into_iter().zip(draw.offset_counts)) {
            let own;
            (own, offsets) = offsets.split_at(count.into());
            match group {
                Some(group) => tracker.set_bind_group(index, group, own)?,
                None => {
                    ensure!(
                        count == 0,
                        BC_ERROR_INVALID_ARGUMENT,
                        "group {index} has offsets but is NULL"
                    );
                }
            }
        }
        let buffers = draw.vertex_buffers.into_iter().zip(&mut self.vertex_buffers);
        for (slot, (buffer, resolved)) in (0..).zip(buffers) {
            if buffer != Handle(0) {
                let span = resolved.span(self.groups, buffer, BC_BUFFER_USAGE_VERTEX)?;
                tracker.set_vertex_buffer(slot, span)?;
            }
        }
        if draw.index_buffer != Handle(0) {
            let span =
                self.index_buffer.span(self.groups, draw.index_buffer, BC_BUFFER_USAGE_INDEX)?;
            tracker.set_index_buffer(span, draw.index_format)?;
        }
        let Draw { count, instance_count, first, base_vertex, first_instance, .. } = draw;
        let encoder = tracker.encoder();
        match draw.index_format {
            BC_INDEX_FORMAT_UNDEFINED => encoder.draw(count, instance_count, first, first_instance),
            _ => encoder.draw_indexed(count, instance_count, first, base_vertex, first_instance),
        }
    }
}

/// The bytes that a resource stands for, to be used as vertices or as indices.
pub(crate) fn buffer_span(
    groups: &Groups,
    buffer: Handle,
    usage: bc_buffer_usage,
) -> Result<BufferSpan> {
    let mut groups = groups.lock();
    groups.use_directly(buffer, BUFFERS)?;
    let slice = groups.slice(buffer)?;
    ensure!(
        slice.buffer.size_and_usage().1 & usage != 0,
        BC_ERROR_INVALID_ARGUMENT,
        "{} lacks the usage {}",
        groups.name(buffer),
        if usage == BC_BUFFER_USAGE_INDEX { "INDEX" } else { "VERTEX" }
    );
    Ok((slice.buffer.raw(), slice.offset, slice.size))
}

/// The buffer last used in a slot, so that a run of draws on it takes the cache's lock once.
#[derive(Default)]
struct Resolved(Option<(Handle, BufferSpan)>);

impl Resolved {
    fn span(
        &mut self,
        groups: &Groups,
        buffer: Handle,
        usage: bc_buffer_usage,
    ) -> Result<BufferSpan> {
        match self.0 {
            Some((last, span)) if last == buffer => Ok(span),
            _ => buffer_span(groups, buffer, usage).inspect(|&span| self.0 = Some((buffer, span))),
        }
    }
}
