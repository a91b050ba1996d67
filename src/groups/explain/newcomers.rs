//! Tells the objects that an engine makes anew from those that last.
//!
//! An object goes by its *identity*: its handle, or its address if a descriptor named it. Once the
//! cache lets go of an object, another can get its address, and only `bc_forget` tells of that.

use std::collections::VecDeque;

use super::forgetful::Forgetful;
use super::symptoms::{Sighting, Subject, Symptom};
use crate::base::Handle;

/// How many of a frame's new objects are watched to see whether they are ever used again.
const WATCHED_PER_FRAME: usize = 64;
/// How many frames they are watched for.
const WATCHED_FRAMES: u64 = 2;

/// What is known of an object that has just got a record.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Age {
    Old,
    /// It has the address of one that was evicted just now, as a new object often does.
    Doubtful,
    New,
}

/// A new object, and what it is a symptom of unless it lasts.
pub(super) struct Suspect {
    pub identity: u64,
    pub record: Handle,
    pub frame: u64,
    pub subject: Subject,
    pub symptom: Symptom,
    pub seen: Sighting,
    /// Whether its groups went for another object's sake, so that it had no chance to last.
    pub is_excused: bool,
}

#[derive(Default)]
pub(super) struct Newcomers {
    /// The objects that were seen and have not ended, each with the frame of its eviction, if any.
    known: Forgetful<Option<u64>>,
    suspects: VecDeque<Suspect>,
    /// How many suspects found the frame's places taken.
    latecomers: usize,
}

impl Newcomers {
    /// Its address counts as doubtful if it was evicted in the frame `lately` or after.
    pub fn meet(&mut self, identity: u64, lately: u64) -> Age {
        match self.known.replace(identity, None) {
            None => Age::New,
            Some(Some(evicted_in)) if evicted_in >= lately => Age::Doubtful,
            Some(_) => Age::Old,
        }
    }

    /// The cache has let go of the object, which may live on.
    pub fn let_go(&mut self, identity: u64, evicted_in: Option<u64>) {
        self.known.replace(identity, evicted_in);
        if evicted_in.is_none() {
            let same = self.suspects.iter_mut().filter(|suspect| suspect.identity == identity);
            same.for_each(|suspect| suspect.is_excused = true);
        }
    }

    pub fn watch(&mut self, suspect: Suspect) {
        let first = self.suspects.partition_point(|other| other.frame < suspect.frame);
        if self.suspects.len() - first < WATCHED_PER_FRAME {
            self.suspects.push_back(suspect);
        } else {
            // So that in a long frame lasting objects do not keep every place.
            self.suspects[first + self.latecomers % WATCHED_PER_FRAME] = suspect;
            self.latecomers += 1;
        }
    }

    /// The engine has released or forgotten the object. Returns it, if it was a suspect.
    pub fn end(&mut self, identity: u64) -> Option<Suspect> {
        self.known.take(identity);
        let at = self.suspects.iter().rposition(|suspect| suspect.identity == identity)?;
        self.suspects.remove(at)
    }

    /// The next suspect that has been watched for long enough.
    pub fn take_due(&mut self, frame: u64) -> Option<Suspect> {
        self.suspects.pop_front_if(|suspect| suspect.frame + WATCHED_FRAMES <= frame)
    }

    pub fn memory(&self) -> usize {
        self.known.memory() + self.suspects.capacity() * size_of::<Suspect>()
    }
}
