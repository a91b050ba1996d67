//! Hands writes to the device: merges neighbours, and mirrors writes into outgrown buffers.

use std::sync::Arc;

use hashbrown::HashMap;

use crate::base::{Error, Result};
use crate::device::{Device, Object, TextureRegion};

/// Merging copies the bytes once more, which past this size costs more than the call that it saves.
const MAX_MERGED_BYTES: usize = 256 << 10;

pub(super) enum Destination {
    Buffer { buffer: Object, offset: u64, padding: u64 },
    Texture { texture: Object, region: TextureRegion, row_pitch: u32 },
}

pub(super) struct Write {
    pub to: Destination,
    pub data: Vec<u8>,
}

/// Writes to one buffer, each of which began where the one before had ended.
struct Run {
    offset: u64,
    data: Vec<u8>,
    padding: u64,
}

impl Run {
    /// Takes in the next write, if it is a neighbour.
    fn absorb(&mut self, next: &Self) -> bool {
        let end = self.offset + self.data.len() as u64;
        let start = next.offset.wrapping_sub(self.offset) as usize;
        let is_neighbour = (end..=end + self.padding).contains(&next.offset)
            && start + next.data.len() <= MAX_MERGED_BYTES;
        if is_neighbour {
            self.data.resize(start, 0);
            self.data.extend_from_slice(&next.data);
            self.padding = next.padding;
        }
        is_neighbour
    }
}

pub(crate) struct Delivery {
    device: Arc<Device>,
    /// Each buffer that took another's place in this frame, with that other. Draws that are encoded
    /// but not yet submitted may still read the old one.
    outgrown: HashMap<Object, Object>,
    /// The first queued write that failed and that no one has been told of.
    failure: Option<Error>,
}

impl Delivery {
    pub(super) fn new(device: Arc<Device>) -> Self {
        Self { device, outgrown: HashMap::new(), failure: None }
    }

    /// Writes to a buffer, and to as much of that range as the buffers that it has outgrown have.
    pub fn write_buffer(&self, buffer: &Object, offset: u64, data: &[u8]) -> Result {
        self.device.write_buffer(buffer, offset, data)?;
        let Some(old) = self.outgrown.get(buffer) else { return Ok(()) };
        match old.size_and_usage().0.saturating_sub(offset).min(data.len() as u64) {
            0 => Ok(()),
            shared => self.write_buffer(old, offset, &data[..shared as usize]),
        }
    }

    pub(super) fn write(&self, to: &Destination, data: &[u8]) -> Result {
        match to {
            Destination::Buffer { buffer, offset, .. } => self.write_buffer(buffer, *offset, data),
            Destination::Texture { texture, region, row_pitch } => {
                self.device.write_texture(texture, region, *row_pitch, data)
            }
        }
    }

    /// Each buffer and texture gets its writes in order. One that fails does not stop the rest.
    pub(super) fn write_all(&mut self, writes: Vec<Write>) {
        let mut runs: HashMap<Object, Run> = HashMap::new();
        for Write { to, data } in writes {
            let Destination::Buffer { buffer, offset, padding } = to else {
                self.note(self.write(&to, &data));
                continue;
            };
            let next = Run { offset, data, padding };
            if !runs.get_mut(&buffer).is_some_and(|run| run.absorb(&next))
                && let Some(run) = runs.insert(buffer.clone(), next)
            {
                self.note(self.write_buffer(&buffer, run.offset, &run.data));
            }
        }
        for (buffer, run) in runs {
            self.note(self.write_buffer(&buffer, run.offset, &run.data));
        }
    }

    /// Submits nothing. The device holds its own copy of each write until the next submission, so
    /// without this a long load would only move the pile from our memory to the device's.
    pub(super) fn submit(&mut self) {
        let pass = self.device.backend.begin_compute_pass("bindcache uploads");
        self.note(pass.and_then(|pass| pass.submit()));
    }

    pub(super) fn move_buffer(
        &mut self,
        old: &Object,
        new: &Object,
        switch: impl FnOnce() -> Result,
    ) -> Result {
        self.device.copy_buffer_to_buffer((old, 0), (new, 0), old.size_and_usage().0)?;
        switch()?;
        self.outgrown.insert(new.clone(), old.clone());
        Ok(())
    }

    pub(super) fn forget_moves(&mut self) {
        self.outgrown.clear();
    }

    fn note(&mut self, result: Result) {
        self.failure = self.failure.take().or(result.err());
    }

    pub(super) fn take_failure(&mut self) -> Result {
        self.failure.take().map_or(Ok(()), |error| Err(error.at("a queued upload")))
    }
}
