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
    /// By the index in a pass's handle.
    places: Box<[OnceCell<Box<Place>>]>,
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
        let handles = Table::new(settings, MAX_OPEN_PASSES);
        let register =
            Register { handles, this_frame: SetCalls::default(), last_frame: SetCalls::default() };
        let places = (0..MAX_OPEN_PASSES).map(|_| OnceCell::new()).collect();
        Self { device, places, register: Mutex::new(register) }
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
        let place = self.places.get(handle.index() as usize).and_then(OnceCell::get);
        let recorded = place.and_then(|place| match &mut *place.0.lock() {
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
        &self.places[handle.index() as usize].get_or_init(Box::default).0
    }
}
