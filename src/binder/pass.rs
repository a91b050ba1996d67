//! The open passes. Each has a lock of its own, so threads that record different ones never meet.
//!
//! A pass keeps the frame that it was begun in in flight, so that its draws keep their bytes across
//! a frame end. The clock waits only so long for it. If bytes are reused after that, the pass can only
//! be released.

use std::sync::Arc;

use once_cell::sync::OnceCell;
use parking_lot::Mutex;

use super::tracker::{Calls, Tracker};
use crate::base::{Error, Handle, Kind, Result, Settings, ensure, error};
use crate::device::{Attachments, Device, Encoder, EncoderKind, Raw};
use crate::frames::{Clock, Lease, Table, Writes};

const MAX_OPEN_PASSES: usize = 1024;
const PASS: &[Kind] = &[Kind::Pass];

pub(crate) struct Passes {
    device: Arc<Device>,
    clock: Arc<Clock>,
    writes: Arc<Writes>,
    /// By the index in a pass's handle, in blocks that double in size. Few indices are in use at
    /// once, but each serves only so many passes before a new one takes over.
    places: [OnceCell<Box<[Place]>>; Handle::MAX_INDEX.ilog2() as usize + 2],
    /// Locked before any place is.
    register: Mutex<Register>,
}

/// It is taken for every draw, and another thread wants it only by mistake or for a moment. So that
/// one yields, and with no sleeper to wake, unlocking is a plain store.
type PassLock<T> = spin::mutex::SpinMutex<T, spin::Yield>;

/// Aligned so that two threads' passes share no cache line.
#[derive(Default)]
#[repr(align(128))]
struct Place(PassLock<Option<Open>>);

struct Open {
    handle: Handle,
    tracker: Tracker,
    begun_in: u64,
    last_recorded_in: u64,
}

struct Register {
    /// With the frame that each keeps in flight. A bundle encoder keeps none.
    handles: Table<Option<u64>>,
    this_frame: Calls,
    last_frame: Calls,
}

impl Passes {
    pub fn new(
        device: Arc<Device>,
        clock: &Arc<Clock>,
        writes: Arc<Writes>,
        settings: &Settings,
    ) -> Self {
        let handles = Table::new(settings, clock, usize::MAX);
        let register =
            Register { handles, this_frame: Calls::default(), last_frame: Calls::default() };
        let (clock, register) = (clock.clone(), Mutex::new(register));
        Self { device, clock, writes, places: Default::default(), register }
    }

    /// Gives a pass of ours a handle.
    pub fn open(&self, encoder: Box<dyn Encoder>, label: &str) -> Result<Handle> {
        self.add(encoder, false, None, label)
    }

    /// [`Passes::open`] for a render pass. In `targets`, what only the engine knows is 0.
    pub fn open_render(
        &self,
        encoder: Box<dyn Encoder>,
        targets: Attachments,
        label: &str,
    ) -> Result<Handle> {
        self.add(encoder, false, Some(targets), label)
    }

    /// Gives a pass or a bundle encoder of the engine's a handle.
    pub fn wrap(&self, kind: EncoderKind, encoder: Raw) -> Result<Handle> {
        let encoder = self.device.backend.wrap_encoder(kind, encoder)?;
        self.add(encoder, true, None, "")
    }

    fn add(
        &self,
        encoder: Box<dyn Encoder>,
        is_wrapped: bool,
        targets: Option<Attachments>,
        label: &str,
    ) -> Result<Handle> {
        let mut tracker =
            Tracker::new(encoder, self.device.clone(), self.writes.moves.clone(), is_wrapped);
        tracker.targets = targets;
        let mut register = self.register.lock();
        ensure!(
            register.handles.len() < MAX_OPEN_PASSES,
            BC_ERROR_LIMIT,
            "{MAX_OPEN_PASSES} passes are open; submit or release each one"
        );
        let frame = self.clock.frame();
        let handle =
            register.handles.insert(Kind::Pass, (!tracker.is_bundle()).then_some(frame))?;
        register.handles.set_label(handle, label);
        *self.place(handle).lock() =
            Some(Open { handle, tracker, begun_in: frame, last_recorded_in: frame });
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
            Some(open) if open.handle == handle => Some(open.tracker(&self.clock).and_then(record)),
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
        found.unwrap_or_else(|| being_submitted(handle))
    }

    /// Ends a pass's handle, which discards a pass of ours.
    pub fn release(&self, handle: Handle) -> Result {
        let end = |Open { tracker, .. }| {
            if tracker.is_wrapped {
                tracker.into_encoder().1.leases.into_iter().for_each(Lease::end_unseen);
            }
            Ok(())
        };
        self.close(handle, |_| Ok(()), end)
    }

    /// Ends a pass of ours and submits it. The caller holds no lock.
    pub fn submit(&self, handle: Handle) -> Result {
        self.close(
            handle,
            |open| {
                ensure!(
                    !open.tracker.is_wrapped,
                    BC_ERROR_INVALID_STATE,
                    "it is the engine's to end; release the handle"
                );
                Ok(())
            },
            |mut open| {
                open.tracker(&self.clock)?;
                let (encoder, claims) = open.tracker.into_encoder();
                self.writes.copy_back(&claims)?;
                self.writes.submitting(|| encoder.submit())
            },
        )
    }

    /// Takes a pass out of its place. Its handle, and so its frame, lasts until `end` returns.
    fn close(
        &self,
        handle: Handle,
        check: impl FnOnce(&Open) -> Result,
        end: impl FnOnce(Open) -> Result,
    ) -> Result {
        let mut register = self.register.lock();
        register.handles.get(handle, PASS)?;
        let mut place = self.place(handle).lock();
        let open = place.as_ref().ok_or_else(|| being_submitted(handle))?;
        check(open).map_err(|error| error.at(register.handles.name(handle)))?;
        register.this_frame += open.tracker.calls;
        let open = place.take().expect("it was just there");
        drop((place, register));

        let ended = end(open).map_err(|error| error.at(self.name(handle)));
        self.register.lock().handles.remove_at_once(handle, PASS).and(ended)
    }

    /// Closes the frame's counters, and returns the frames that the open passes keep in flight.
    pub fn end_frame(&self) -> Vec<u64> {
        let register = &mut *self.register.lock();
        for (handle, _) in register.handles.iter() {
            // The calls of a pass that is being recorded just now count in the next frame.
            if let Some(Some(open)) = self.place(handle).try_lock().as_deref_mut() {
                register.this_frame += std::mem::take(&mut open.tracker.calls);
            }
        }
        register.last_frame = std::mem::take(&mut register.this_frame);
        register.handles.iter().filter_map(|(_, &begun_in)| begun_in).collect()
    }

    /// For when groups of this frame were released, whose addresses others may now get.
    pub fn forget_what_is_set(&self) {
        let open: Vec<_> = self.register.lock().handles.iter().map(|(handle, _)| handle).collect();
        for handle in open {
            self.place(handle).lock().iter_mut().for_each(|open| open.tracker.forget());
        }
    }

    /// The calls of the last finished frame.
    pub fn calls(&self) -> Calls {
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

    fn place(&self, handle: Handle) -> &PassLock<Option<Open>> {
        let (block, at) = block_of(handle);
        &self.places[block].get_or_init(|| (0..1 << block).map(|_| Place::default()).collect())[at]
            .0
    }
}

fn being_submitted(handle: Handle) -> Error {
    error!(BC_ERROR_RELEASED, "{handle} is being submitted or released")
}

impl Open {
    #[inline]
    fn tracker(&mut self, clock: &Clock) -> Result<&mut Tracker> {
        if self.last_recorded_in != clock.frame() || !clock.is_intact(self.begun_in) {
            self.enter_frame(clock)?;
        }
        Ok(&mut self.tracker)
    }

    #[cold]
    fn enter_frame(&mut self, clock: &Clock) -> Result {
        let frame = clock.frame();
        ensure!(
            self.tracker.is_bundle() || clock.is_intact(self.begun_in),
            BC_ERROR_INVALID_STATE,
            "it has been open for {} frame ends, and the bytes that its draws were bound with may \
             have been reused; release it, and submit a pass in the frame that began it",
            frame - self.begun_in
        );
        // What it remembers may now be released, and its address given to something else.
        if std::mem::replace(&mut self.last_recorded_in, frame) != frame {
            self.tracker.forget();
            self.tracker.recorded_bytes.clear();
        }
        Ok(())
    }
}

/// The block of a handle's place, and its position there.
#[inline]
fn block_of(handle: Handle) -> (usize, usize) {
    let number = handle.index() as usize + 1;
    let block = number.ilog2() as usize;
    (block, number - (1 << block))
}
