//! Draw lists: many draws in one call, for languages in which each call is dear.

use std::ops::Range;

use super::tracker::{BufferSpan, DrawRange, Tracker};
use crate::base::{Error, Handle, Result, ensure};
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

/// A list of draws where the engine has it. Most rows differ from their neighbours only in their
/// range, and are never read in full.
pub(crate) trait DrawRows {
    fn get(&self, row: usize) -> Result<Draw>;
    fn range(&self, row: usize) -> DrawRange;
    /// How many rows after the first of these are copies of it. It may overlook the last few.
    fn copies(&self, rows: Range<usize>) -> usize;
    /// Whether `row` leaves the pass as the row `earlier` has set it.
    fn keeps_state(&self, earlier: usize, row: usize) -> bool;
}

/// Encodes the draws in order, up to the first bad one.
pub(crate) fn encode_draws(
    tracker: &mut Tracker,
    groups: &Groups,
    rows: &impl DrawRows,
    count: usize,
) -> Result {
    let mut encoder = ListEncoder::new(groups, rows);
    (0..count).try_for_each(|row| encoder.draw(tracker, row).map_err(|error| at_row(error, row)))
}

pub(super) fn at_row(error: Error, row: usize) -> Error {
    error.at(format_args!("draw {row}"))
}

/// Encodes the rows of one list.
pub(super) struct ListEncoder<'a, R> {
    rows: &'a R,
    draws: DrawEncoder<'a>,
    last_set: Option<SetRow>,
}

/// The row whose state the pass has.
#[derive(Clone, Copy)]
struct SetRow {
    row: usize,
    is_indexed: bool,
    has_pipeline: bool,
    groups: u64,
}

impl<'a, R: DrawRows> ListEncoder<'a, R> {
    pub fn new(groups: &'a Groups, rows: &'a R) -> Self {
        Self { rows, draws: DrawEncoder::new(groups), last_set: None }
    }

    /// Call it after binding by name between two rows.
    #[inline]
    pub fn note_bind(&mut self) {
        self.last_set.take_if(|set| set.has_pipeline || set.groups > 0);
    }

    /// Whether the last row may have replaced something that a bind by name sets.
    #[inline]
    pub fn overrides_bind(&self, binds_pipeline: bool) -> bool {
        self.last_set.is_some_and(|set| binds_pipeline && set.has_pipeline || set.groups > 0)
    }

    #[inline]
    pub fn has_state_of(&self, row: usize) -> bool {
        self.last_set.is_some_and(|set| self.rows.keeps_state(set.row, row))
    }

    /// Sets all of a row but its range, and says whether it is drawn with indices.
    #[inline]
    pub fn set_state(&mut self, tracker: &mut Tracker, row: usize) -> Result<bool> {
        match self.last_set {
            Some(set) if self.has_state_of(row) => {
                // They count if the row names them again, and not if it leaves them alone.
                if set.groups > 0 && self.rows.get(row)?.groups.iter().any(Option::is_some) {
                    tracker.calls.sets_skipped += set.groups;
                }
                Ok(set.is_indexed)
            }
            _ => self.change_state(tracker, row),
        }
    }

    fn change_state(&mut self, tracker: &mut Tracker, row: usize) -> Result<bool> {
        let draw = self.rows.get(row)?;
        draw.check()?;
        self.draws.set_state(tracker, &draw)?;
        let is_indexed = draw.index_format != BC_INDEX_FORMAT_UNDEFINED;
        let groups = draw.groups.iter().flatten().count() as u64;
        let has_pipeline = draw.pipeline.is_some();
        self.last_set = Some(SetRow { row, is_indexed, has_pipeline, groups });
        Ok(is_indexed)
    }

    #[inline]
    pub fn draw(&mut self, tracker: &mut Tracker, row: usize) -> Result {
        let is_indexed = self.set_state(tracker, row)?;
        tracker.draw(self.rows.range(row), is_indexed)
    }
}

/// Encodes one draw after another.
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
    pub fn encode(&mut self, tracker: &mut Tracker, draw: Draw) -> Result {
        self.set_state(tracker, &draw)?;
        let Draw { count, instance_count, first, base_vertex, first_instance, .. } = draw;
        let range = DrawRange { count, instance_count, first, base_vertex, first_instance };
        tracker.draw(range, draw.index_format != BC_INDEX_FORMAT_UNDEFINED)
    }

    #[inline]
    fn set_state(&mut self, tracker: &mut Tracker, draw: &Draw) -> Result {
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
        Ok(())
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
