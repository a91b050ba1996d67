//! The open passes. Each has a lock of its own, so threads that record different ones never meet.

use std::sync::Arc;

use once_cell::sync::OnceCell;
use parking_lot::Mutex;

use super::tracker::{SetCalls, Tracker};
use crate::base::{Error, Handle, Kind, Result, Settings, Table, ensure, error};
use crate::device::{Device, Encoder, EncoderKind, Raw};

const MAX_OPEN_PASSES: usize = 1024;
const PASS: &[Kind] = &[Kind::Pass];

pub(crate) struct Passes {
    device: Arc<Device>,
    /// By the index in a pass's handle, in blocks that double in size. Few indices are in use at
    /// once, but each serves only so many passes before a new one takes over.
    places: [OnceCell<Box<[Place]>>; Handle::MAX_INDEX.ilog2() as usize + 2],
    /// Locked before any place is.
    register: Mutex<Register>,
}

/// Aligned so that two threads' passes share no cache line.
#[derive(Default)]
#[repr(align(128))]
struct Place(Mutex<Option<(Handle, Tracker)>>);

struct Register {
    handles: Table<()>,
    this_frame: SetCalls,
    last_frame: SetCalls,
}

impl Passes {
    pub fn new(device: Arc<Device>, settings: &Settings) -> Self {
        let handles = Table::new(settings, usize::MAX);
        let register =
            Register { handles, this_frame: SetCalls::default(), last_frame: SetCalls::default() };
        Self { device, places: Default::default(), register: Mutex::new(register) }
    }

    /// Gives a pass of ours a handle.
    pub fn open(&self, encoder: Box<dyn Encoder>, label: &str) -> Result<Handle> {
        self.add(Tracker::new(encoder, self.device.clone(), false), label)
    }

    /// Gives a pass or a bundle encoder of the engine's a handle.
    pub fn wrap(&self, kind: EncoderKind, encoder: Raw) -> Result<Handle> {
        let encoder = self.device.backend.wrap_encoder(kind, encoder)?;
        self.add(Tracker::new(encoder, self.device.clone(), true), "")
    }

    fn add(&self, tracker: Tracker, label: &str) -> Result<Handle> {
        let mut register = self.register.lock();
        ensure!(
            register.handles.len() < MAX_OPEN_PASSES,
            BC_ERROR_LIMIT,
            "{MAX_OPEN_PASSES} passes are open; submit or release each one"
        );
        let handle = register.handles.insert(Kind::Pass, ())?;
        register.handles.set_label(handle, label);
        *self.place(handle).lock() = Some((handle, tracker));
        Ok(handle)
    }

    /// Records into a pass. An error is said to be in that pass.
    #[inline]
    pub fn with<T>(
        &self,
        handle: Handle,
        record: impl FnOnce(&mut Tracker) -> Result<T>,
    ) -> Result<T> {
        let (block, at) = block_of(handle);
        let recorded = self.places[block].get().and_then(|block| match &mut *block[at].0.lock() {
            Some((open, tracker)) if *open == handle => Some(record(tracker)),
            _ => None,
        });
        match recorded {
            Some(result) => result.map_err(|error| error.at(self.name(handle))),
            None => Err(self.why_not_open(handle)),
        }
    }

    #[cold]
    fn why_not_open(&self, handle: Handle) -> Error {
        let found = self.register.lock().handles.get(handle, PASS).err();
        found.unwrap_or_else(|| error!(BC_ERROR_INVALID_HANDLE, "{handle} was not open yet"))
    }

    /// Ends a pass's handle. Dropping the encoder discards a pass of ours.
    pub fn close(&self, handle: Handle) -> Result<Box<dyn Encoder>> {
        let mut register = self.register.lock();
        register.handles.remove(handle, PASS)?;
        let (_, tracker) = self.place(handle).lock().take().expect("a live handle has a pass");
        // A place is read only under its lock, so its slot need not rest until the frame's end.
        register.handles.end_frame();
        register.this_frame += tracker.set_calls;
        Ok(tracker.into_encoder())
    }

    /// Ends a pass of ours and submits it.
    pub fn submit(&self, handle: Handle) -> Result {
        self.with(handle, |tracker| {
            ensure!(
                !tracker.is_wrapped,
                BC_ERROR_INVALID_STATE,
                "it is the engine's to end; release the handle"
            );
            Ok(())
        })?;
        let name = self.name(handle);
        self.close(handle)?.submit().map_err(|error| error.at(name))
    }

    pub fn end_frame(&self) {
        let register = &mut *self.register.lock();
        for (handle, ()) in register.handles.iter() {
            if let Some((_, tracker)) = &mut *self.place(handle).lock() {
                register.this_frame += std::mem::take(&mut tracker.set_calls);
                // What it remembers may now be released, and its address given to something else.
                tracker.invalidate();
            }
        }
        register.last_frame = std::mem::take(&mut register.this_frame);
    }

    /// The set calls of the last finished frame.
    pub fn set_calls(&self) -> SetCalls {
        self.register.lock().last_frame
    }

    pub fn set_label(&self, handle: Handle, label: &str) -> Result {
        let handles = &mut self.register.lock().handles;
        handles.get(handle, PASS)?;
        handles.set_label(handle, label);
        Ok(())
    }

    /// The name of each open pass.
    pub fn names(&self) -> Vec<String> {
        self.register.lock().handles.names()
    }

    #[cold]
    fn name(&self, handle: Handle) -> String {
        self.register.lock().handles.name(handle)
    }

    fn place(&self, handle: Handle) -> &Mutex<Option<(Handle, Tracker)>> {
        let (block, at) = block_of(handle);
        &self.places[block].get_or_init(|| (0..1 << block).map(|_| Place::default()).collect())[at]
            .0
    }
}

/// The block of a handle's place, and its position there.
#[inline]
fn block_of(handle: Handle) -> (usize, usize) {
    let number = handle.index() as usize + 1;
    let block = number.ilog2() as usize;
    (block, number - (1 << block))
}
