//! A list of draws, read where the engine has it.

use std::mem::offset_of;
use std::ops::Range;

use super::pointers::{GrowingRows, MAX_ROWS, growing};
use super::resources::bc_resource;
use crate::base::{Handle, Result};
use crate::binder::{Draw, DrawRange, DrawRows};
use crate::device::Raw;
use crate::webgpu::*;

/// One draw of a list. A pipeline, group or buffer that is NULL or 0 stays as it is on the pass.
#[repr(C)]
#[derive(Clone, Copy, Debug, Default)]
pub struct bc_draw {
    /// `sizeof(bc_draw)`. In a list, the first draw's `size` is the stride of the whole array.
    pub size: u32,
    /// The number of vertices, or of indices.
    pub count: u32,
    /// The number of instances, where 0 means 1. To leave a draw out, make `count` 0.
    pub instance_count: u32,
    /// The first vertex, or the first index.
    pub first: u32,
    /// Added to each index.
    pub base_vertex: i32,
    /// The number of the first instance.
    pub first_instance: u32,
    /// The format of the indices. By default the draw is not indexed.
    pub index_format: bc_index_format,
    /// How many of `offsets` each group takes.
    pub offset_counts: [u8; 4],
    /// The dynamic offsets of group 0, then those of group 1, and so on.
    pub offsets: [u32; 8],
    /// A buffer, a range or a pool allocation.
    pub index_buffer: bc_resource,
    /// For each slot, a buffer, a range or a pool allocation.
    pub vertex_buffers: [bc_resource; 4],
    /// The pipeline.
    pub pipeline: WGPURenderPipeline,
    /// The bind group at each index.
    pub groups: [WGPUBindGroup; 4],
}

growing!(bc_draw, index_buffer);

/// All of a row from here on is state that it sets.
const STATE: usize = offset_of!(bc_draw, offset_counts);

pub(super) struct Rows {
    rows: GrowingRows<bc_draw>,
    /// 1, or 0 if one draw stands for all rows.
    step: usize,
}

impl Rows {
    pub unsafe fn new(draws: *const bc_draw, count: usize) -> Result<Self> {
        Ok(Self { rows: GrowingRows::new(draws, count, MAX_ROWS)?, step: usize::from(count > 1) })
    }

    /// A field of 32 bits. What an older or shorter struct lacks is 0.
    #[inline(always)]
    fn field(&self, row: usize, offset: usize) -> u32 {
        let bytes = self.rows.bytes(row * self.step).get(offset..).and_then(<[u8]>::first_chunk);
        bytes.map_or(0, |&bytes| u32::from_ne_bytes(bytes))
    }
}

impl DrawRows for Rows {
    #[inline]
    fn get(&self, row: usize) -> Result<Draw> {
        let draw = self.rows.get(row * self.step)?;
        Ok(Draw {
            pipeline: Raw::new(draw.pipeline),
            groups: draw.groups.map(Raw::new),
            offset_counts: draw.offset_counts,
            offsets: draw.offsets,
            vertex_buffers: draw.vertex_buffers.map(Handle),
            index_buffer: Handle(draw.index_buffer),
            index_format: draw.index_format,
            count: draw.count,
            instance_count: draw.instance_count.max(1),
            first: draw.first,
            base_vertex: draw.base_vertex,
            first_instance: draw.first_instance,
        })
    }

    #[inline(always)]
    fn range(&self, row: usize) -> DrawRange {
        DrawRange {
            count: self.field(row, offset_of!(bc_draw, count)),
            instance_count: self.field(row, offset_of!(bc_draw, instance_count)).max(1),
            first: self.field(row, offset_of!(bc_draw, first)),
            base_vertex: self.field(row, offset_of!(bc_draw, base_vertex)) as i32,
            first_instance: self.field(row, offset_of!(bc_draw, first_instance)),
        }
    }

    #[inline(always)]
    fn copies(&self, rows: Range<usize>) -> usize {
        if self.step == 0 { rows.len() - 1 } else { self.rows.copies(rows) }
    }

    #[inline(always)]
    fn keeps_state(&self, earlier: usize, row: usize) -> bool {
        let format = |row| self.field(row, offset_of!(bc_draw, index_format));
        let state = |row: usize| self.rows.bytes(row * self.step).get(STATE..).unwrap_or_default();
        format(row) == format(earlier)
            && (state(row).is_empty()
                || state(row) == state(earlier)
                || state(row).iter().all(|&byte| byte == 0))
    }
}
