//! The frame clock.
//!
//! A frame is *in flight* until `frames_in_flight` frames have ended, counting its own end. Until
//! then its commands may not be submitted yet, so nothing that it was given may be freed, reused or
//! rewritten. No room counts frames for itself: it gives what must last to [`Clock::hold`], or lets
//! a slot wait in a [`Resting`] list.
//!
//! Make a thing unreachable first and hand it over afterwards. In the other order a frame could end
//! in between, and the next one be given a thing that goes a frame too early.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use parking_lot::Mutex;

use crate::base::{Result, ensure};

/// An open pass keeps its frame in flight for this many more frame ends.
const PATIENCE_WITH_PASSES: u64 = 8;
/// With this many things held, calls that can refuse to add another do.
const MAX_HELD: usize = 1 << 21;

pub(crate) struct Clock {
    frame: AtomicU64,
    oldest_in_flight: AtomicU64,
    frames_in_flight: u64,
    /// The frames before this one may have read bytes that have changed since.
    oldest_intact: AtomicU64,
    held: Mutex<Resting<Box<dyn Send>>>,
}

impl Clock {
    pub fn new(frames_in_flight: u32) -> Self {
        Self {
            frame: 1.into(),
            oldest_in_flight: 1.into(),
            frames_in_flight: frames_in_flight.into(),
            oldest_intact: 1.into(),
            held: Mutex::default(),
        }
    }

    /// The frame in progress, counted from 1.
    #[inline]
    pub fn frame(&self) -> u64 {
        self.frame.load(Relaxed)
    }

    #[inline]
    pub fn oldest_in_flight(&self) -> u64 {
        self.oldest_in_flight.load(Relaxed)
    }

    #[inline]
    pub fn is_in_flight(&self, frame: u64) -> bool {
        frame >= self.oldest_in_flight()
    }

    /// Says that bytes which a landed frame may have been given are about to be something else.
    #[inline]
    pub fn note_reuse(&self) {
        if self.oldest_intact.load(Relaxed) < self.oldest_in_flight() {
            self.oldest_intact.fetch_max(self.oldest_in_flight(), Relaxed);
        }
    }

    /// Whether commands of this frame would still read what they were given.
    #[inline]
    pub fn is_intact(&self, frame: u64) -> bool {
        frame >= self.oldest_intact.load(Relaxed)
    }

    /// Keeps a thing alive for as long as this frame is in flight.
    pub fn hold(&self, thing: impl Send + 'static) {
        self.held.lock().push(self, Box::new(thing));
    }

    /// Keeps a thing alive that no frame after `last_used` was given.
    pub fn hold_since(&self, last_used: u64, thing: impl Send + 'static) {
        self.held.lock().push_since(self, last_used, Box::new(thing));
    }

    /// Stops a program that never ends a frame from piling up held things.
    pub fn check_can_hold(&self) -> Result {
        ensure!(
            self.held.lock().len() < MAX_HELD,
            BC_ERROR_LIMIT,
            "{MAX_HELD} objects wait to be released; call bc_end_frame once a frame"
        );
        Ok(())
    }

    /// Starts the next frame. `open_passes` are the frames in which the open passes were begun.
    /// One thread calls it at a time.
    pub fn advance(&self, open_passes: impl IntoIterator<Item = u64>) {
        let next = self.frame() + 1;
        let usual = (next + 1).saturating_sub(self.frames_in_flight);
        let awaited =
            open_passes.into_iter().filter(|&begun| begun + PATIENCE_WITH_PASSES >= usual);
        self.frame.store(next, Relaxed);
        self.oldest_in_flight.fetch_max(awaited.fold(usual, u64::min), Relaxed);
    }

    /// Lets go of what no frame in flight can have. The caller holds no lock, because an object's
    /// last release can run the engine's callbacks.
    pub fn release_landed(&self) {
        let landed: Vec<_> = self.held.lock().take_landed(self).collect();
        drop(landed);
    }
}

/// Things that wait, oldest first, until the frame in which they were put here has landed.
pub(crate) struct Resting<T>(VecDeque<(u64, T)>);

impl<T> Default for Resting<T> {
    fn default() -> Self {
        Self(VecDeque::new())
    }
}

impl<T> Resting<T> {
    #[inline]
    pub fn push(&mut self, clock: &Clock, item: T) {
        self.0.push_back((clock.frame(), item));
    }

    /// [`Resting::push`] for an item that no frame after `last_used` was given.
    pub fn push_since(&mut self, clock: &Clock, last_used: u64, item: T) {
        if clock.is_in_flight(last_used) {
            self.push(clock, item);
        } else {
            self.0.push_front((last_used, item));
        }
    }

    /// Takes the items whose wait is over, as far as the iterator is driven.
    pub fn take_landed(&mut self, clock: &Clock) -> impl Iterator<Item = T> + use<'_, T> {
        let oldest = clock.oldest_in_flight();
        std::iter::from_fn(move || Some(self.0.pop_front_if(|(frame, _)| *frame < oldest)?.1))
    }

    /// How many items [`Resting::take_landed`] would give.
    pub fn landed(&self, clock: &Clock) -> usize {
        self.0.partition_point(|&(frame, _)| !clock.is_in_flight(frame))
    }

    pub fn retain(&mut self, mut stays: impl FnMut(&T) -> bool) {
        self.0.retain(|(_, item)| stays(item));
    }

    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter().map(|(_, item)| item)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn memory(&self) -> usize {
        self.0.capacity() * size_of::<(u64, T)>()
    }
}
