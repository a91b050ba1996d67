//! Writes that wait for a flush, with neighbours merged.

use std::collections::VecDeque;
use std::ops::{Deref, Range};
use std::sync::Arc;

use hashbrown::HashMap;

use crate::base::{Result, error};
use crate::device::{Object, PITCH_ALIGNMENT, Raw, TextureRegion};

/// A larger write is not merged: it is worth a call to the device, and too long a copy for a lock.
pub(super) const MAX_SMALL_WRITE: usize = 16 << 10;
/// A merged write ends here, so that growing it never copies much.
const MAX_MERGED_WRITE: usize = 256 << 10;

/// Where a write goes. Whoever makes one has checked that the data fits there.
pub(crate) enum Destination {
    /// The `padding` after the data belongs to no one, so a merged write may cover it.
    Buffer { buffer: Object, offset: u64, padding: u64 },
    /// A `row_pitch` of 0 means no gaps.
    Texture { texture: Object, region: TextureRegion, row_pitch: u32 },
}

impl Destination {
    /// The bytes that the device's copy of the data has beyond the data itself, because each row of
    /// a texture is padded there. For a narrow rectangle they are nearly all of it.
    pub(super) fn row_padding(&self) -> u64 {
        let Self::Texture { texture, region, .. } = self else { return 0 };
        texture.texture_form().and_then(|form| region.tight_rows(form)).map_or(0, |rows| {
            let padding = u64::from(rows.pitch.wrapping_neg() % PITCH_ALIGNMENT);
            padding * u64::from(rows.per_layer) * u64::from(region.size[2])
        })
    }
}

/// The bytes of a queued write.
pub(crate) enum Data {
    Own(Vec<u8>),
    /// Part of memory that a room keeps anyway, and copies if it must change it meanwhile.
    Lent(Arc<Vec<u8>>, Range<usize>),
}

impl Data {
    pub fn copy_of(bytes: &[u8]) -> Result<Self> {
        let mut copy = Vec::new();
        copy.try_reserve_exact(bytes.len()).map_err(|_| {
            error!(BC_ERROR_OUT_OF_MEMORY, "there is no memory for a copy of {} bytes", bytes.len())
        })?;
        copy.extend_from_slice(bytes);
        Ok(Self::Own(copy))
    }
}

impl Deref for Data {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            Self::Own(bytes) => bytes,
            Self::Lent(bytes, range) => &bytes[range.clone()],
        }
    }
}

pub(super) struct Write {
    pub to: Destination,
    pub data: Data,
    /// What it takes from the staging budget while it is queued.
    pub cost: u64,
}

/// Writes are numbered from 0 in the order of their arrival.
#[derive(Default)]
pub(super) struct Queue {
    writes: VecDeque<Write>,
    /// The number of the first of `writes`.
    first: u64,
    /// The last write to each buffer. Only that one can take in the next without changing the order.
    last: HashMap<Raw, u64>,
}

impl Queue {
    pub fn numbers(&self) -> Range<u64> {
        self.first..self.first + self.writes.len() as u64
    }

    pub fn push(&mut self, write: Write) {
        if let Destination::Buffer { buffer, .. } = &write.to {
            self.last.insert(buffer.raw(), self.numbers().end);
        }
        self.writes.push_back(write);
    }

    pub fn pop(&mut self) -> Option<Write> {
        let write = self.writes.pop_front()?;
        self.first += 1;
        if self.writes.is_empty() {
            self.stop_merging();
        }
        Some(write)
    }

    /// Lets no later write join one that is queued now.
    pub fn stop_merging(&mut self) {
        self.last.clear();
    }

    /// Appends the data to the last write to its buffer, if it begins where that one ends.
    pub fn try_merge(&mut self, to: &Destination, data: &[u8], cost: u64) -> bool {
        if let Destination::Buffer { buffer, offset: next, padding: next_padding } = to
            && let Some(at) = self.last.get(&buffer.raw()).and_then(|at| at.checked_sub(self.first))
            && let Write { to: last, data: Data::Own(merged), cost: sum } =
                &mut self.writes[at as usize]
            && let Destination::Buffer { offset, padding, .. } = last
            && let Some(gap) = next.checked_sub(*offset + merged.len() as u64)
            && gap <= *padding
            && merged.len() + gap as usize + data.len() <= MAX_MERGED_WRITE
            && merged.try_reserve(gap as usize + data.len()).is_ok()
        {
            merged.resize(merged.len() + gap as usize, 0);
            merged.extend_from_slice(data);
            (*padding, *sum) = (*next_padding, *sum + cost);
            return true;
        }
        false
    }
}
