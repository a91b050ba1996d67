//! Hands writes to the device, and mirrors them into outgrown buffers.

use std::sync::Arc;

use hashbrown::HashMap;

use super::queue::{Destination, Write};
use crate::base::{Error, Result};
use crate::device::{Device, Object};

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

    /// A write that fails does not stop the rest.
    pub(super) fn write_all(&mut self, writes: Vec<Write>) {
        for Write { to, data } in writes {
            self.note(self.write(&to, &data));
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
