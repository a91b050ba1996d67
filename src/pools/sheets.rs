//! Sheets: the storage buffers that hold the elements of object arrays, in the order of a draw list.
//!
//! A list's elements are copied to the next free rows of a sheet, and that copy is what its draws
//! read. A sheet starts again at its first row once the last frame that wrote to it has landed, so a
//! steady scene uses the same few buffers, and with them the same bind groups, in every frame.

use std::sync::Arc;

use parking_lot::Mutex;
use smallvec::SmallVec;

use super::spare::Spare;
use crate::base::{Handle, Result, ensure};
use crate::device::{COPY_ALIGNMENT, Device, Object};
use crate::frames::{Clock, Data, Destination, Writes};
use crate::groups::{Groups, Owner};
use crate::webgpu::{BC_BUFFER_USAGE_COPY_DST, BC_BUFFER_USAGE_STORAGE, BufferForm};

const LABEL: &str = "bindcache object array";
const LEAST_BUFFER_BYTES: u64 = 64 << 10;
const MOST_BUFFER_BYTES: u64 = 32 << 20;
const MAX_BYTES: u64 = 1 << 30;

/// One item for each array of a program.
pub(crate) type PerArray<T> = SmallVec<[T; 2]>;

pub(crate) struct Sheets {
    device: Arc<Device>,
    clock: Arc<Clock>,
    writes: Arc<Writes>,
    sheets: Mutex<Vec<Sheet>>,
}

/// A buffer for each array, all with as many rows, since the arrays share one index.
struct Sheet {
    strides: PerArray<u32>,
    buffers: PerArray<(Object, Handle)>,
    rows: u64,
    next_row: u64,
    written_in: u64,
}

impl Sheets {
    pub fn new(device: Arc<Device>, clock: &Arc<Clock>, writes: Arc<Writes>) -> Self {
        Self { device, clock: clock.clone(), writes, sheets: Mutex::default() }
    }

    /// The most rows that one [`Sheets::write`] takes.
    pub fn max_rows(&self, strides: &[u32]) -> u64 {
        let limits = &self.device.limits;
        let bytes = limits.max_storage_buffer_binding_size.min(limits.max_buffer_size);
        (bytes.min(MOST_BUFFER_BYTES) / COPY_ALIGNMENT * COPY_ALIGNMENT / widest(strides)).max(1)
    }

    /// Queues as many elements for each array. Returns the buffers, and the row of the first.
    pub fn write(
        &self,
        groups: &Groups,
        strides: &[u32],
        elements: PerArray<Vec<u8>>,
    ) -> Result<(PerArray<Handle>, u32)> {
        let (count, mut sheets) =
            (elements[0].len() as u64 / u64::from(strides[0]), self.sheets.lock());
        let fitting = sheets.iter_mut().position(|sheet| {
            if !self.clock.is_in_flight(sheet.written_in) {
                self.clock.note_reuse();
                sheet.next_row = 0;
            }
            *sheet.strides == *strides && sheet.next_row + count <= sheet.rows
        });
        let at = fitting.map_or_else(|| self.add_sheet(&mut sheets, groups, strides, count), Ok)?;
        let sheet = &mut sheets[at];
        sheet.written_in = self.clock.frame();
        let first = sheet.next_row;
        // A stride can be 2 bytes over a multiple of 4, and a write cannot start there.
        let is_aligned = strides.iter().all(|&stride| u64::from(stride) % COPY_ALIGNMENT == 0);
        sheet.next_row += if is_aligned { count } else { count.next_multiple_of(2) };
        for (((buffer, _), &stride), mut data) in sheet.buffers.iter().zip(strides).zip(elements) {
            data.resize(data.len().next_multiple_of(COPY_ALIGNMENT as usize), 0);
            let (buffer, offset) = (buffer.clone(), first * u64::from(stride));
            self.writes.queue(Destination::Buffer { buffer, offset, padding: 0 }, Data::Own(data));
        }
        Ok((sheet.buffers.iter().map(|&(_, handle)| handle).collect(), first as u32))
    }

    /// Each new sheet has as many rows as the earlier ones together, so that there are few.
    fn add_sheet(
        &self,
        sheets: &mut Vec<Sheet>,
        groups: &Groups,
        strides: &[u32],
        count: u64,
    ) -> Result<usize> {
        let earlier = sheets.iter().filter(|it| *it.strides == *strides).map(|it| it.rows).sum();
        let rows = count.max(earlier).max(LEAST_BUFFER_BYTES / widest(strides));
        let rows = rows.next_power_of_two().min(self.max_rows(strides));
        let (strides, buffers) = (strides.into(), PerArray::new());
        let mut sheet = Sheet { strides, buffers, rows, next_row: 0, written_in: 0 };
        ensure!(
            sheets.iter().map(Sheet::bytes).sum::<u64>() + sheet.bytes() <= MAX_BYTES,
            BC_ERROR_LIMIT,
            "the object arrays of the frames in flight take {MAX_BYTES} bytes; call bc_end_frame \
             once a frame"
        );
        let usage = BC_BUFFER_USAGE_STORAGE | BC_BUFFER_USAGE_COPY_DST;
        let made: Result = sheet.strides.iter().try_for_each(|&stride| {
            let size = (rows * u64::from(stride)).next_multiple_of(COPY_ALIGNMENT);
            let buffer =
                self.writes.create_buffer_under_lock(LABEL, &BufferForm { size, usage })?;
            let handle = groups.lock().register(buffer.clone(), Owner::Cache, LABEL)?;
            sheet.buffers.push((buffer, handle));
            Ok(())
        });
        made.inspect_err(|_| sheet.release(groups))?;
        sheets.push(sheet);
        Ok(sheets.len() - 1)
    }

    /// Lets go of the sheets that no list needs any more.
    pub fn reclaim(&self, groups: &Groups, spare: Spare) {
        let (mut sheets, frame) = (self.sheets.lock(), self.clock.frame());
        let idle = sheets.extract_if(.., |sheet| {
            !self.clock.is_in_flight(sheet.written_in) && spare.goes(sheet.written_in, frame)
        });
        idle.for_each(|sheet| sheet.release(groups));
    }
}

fn widest(strides: &[u32]) -> u64 {
    strides.iter().copied().fold(1, u32::max).into()
}

impl Sheet {
    fn bytes(&self) -> u64 {
        self.strides.iter().map(|&stride| self.rows * u64::from(stride)).sum()
    }

    fn release(&self, groups: &Groups) {
        let mut groups = groups.lock();
        self.buffers.iter().for_each(|&(_, handle)| _ = groups.release(handle));
    }
}
