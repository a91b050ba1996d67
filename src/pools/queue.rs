//! Writes that wait for a flush, with neighbours merged.

use hashbrown::HashMap;

use crate::device::{Object, Raw, TextureRegion};

/// A larger write is not merged: it is worth a call to the device, and too long a copy for a lock.
pub(super) const MAX_SMALL_WRITE: usize = 16 << 10;
/// A merged write ends here, so that growing it never copies much.
const MAX_MERGED_WRITE: usize = 256 << 10;

pub(super) enum Destination {
    /// The `padding` after the data belongs to no one, so a merged write may cover it.
    Buffer {
        buffer: Object,
        offset: u64,
        padding: u64,
    },
    Texture {
        texture: Object,
        region: TextureRegion,
        row_pitch: u32,
    },
}

pub(super) struct Write {
    pub to: Destination,
    pub data: Vec<u8>,
}

#[derive(Default)]
pub(super) struct Queue {
    writes: Vec<Write>,
    /// The last write to each buffer. Only that one can take in the next without changing the order.
    last: HashMap<Raw, usize>,
}

impl Queue {
    pub fn push(&mut self, write: Write) {
        if let Destination::Buffer { buffer, .. } = &write.to {
            self.last.insert(buffer.raw(), self.writes.len());
        }
        self.writes.push(write);
    }

    /// Appends the data to the last write to its buffer if it begins where that ends, or queues it.
    pub fn push_small(&mut self, to: Destination, data: &[u8]) {
        if let Destination::Buffer { buffer, offset: next, padding: next_padding } = &to
            && let Some(last) = self.last.get(&buffer.raw()).map(|&at| &mut self.writes[at])
            && let Destination::Buffer { offset, padding, .. } = &mut last.to
            && let Some(gap) = next.checked_sub(*offset + last.data.len() as u64)
            && gap <= *padding
            && last.data.len() + gap as usize + data.len() <= MAX_MERGED_WRITE
        {
            last.data.resize(last.data.len() + gap as usize, 0);
            last.data.extend_from_slice(data);
            *padding = *next_padding;
        } else {
            self.push(Write { to, data: data.into() });
        }
    }

    pub fn take(&mut self) -> Vec<Write> {
        std::mem::take(self).writes
    }
}
