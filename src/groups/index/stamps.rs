//! When each entry was last used.
//!
//! A hit stores the low half of the frame's number in an array, at the entry's position. Threads
//! that share a frame get an array each, so that they write to no cache line in common. An entry's
//! last use is its latest stamp in any array, so an array can pass from thread to thread as it is.

use std::io;
use std::sync::Arc;

use super::array::Array;
use super::entry::EntryId;
use super::shared::{Index, StampArray};
use crate::groups::machine::LANES;
use crate::groups::machine::Ordering::*;

/// The writer's side of the stamps.
pub(super) struct Stamps {
    /// None ever moves, as that could lose a stamp. Those before `common` were outgrown.
    arrays: Vec<StampArray>,
    /// The array of the writer, and of each lane that has none of its own.
    common: usize,
    own: [Option<usize>; LANES],
}

impl Stamps {
    /// The stamps of an index that has just been made.
    pub fn new(index: &Index) -> Self {
        Self { arrays: index.stamp_arrays.lock().clone(), common: 0, own: [None; LANES] }
    }

    /// Gives every array that a lane can reach a stamp for each of `len` entries.
    pub fn grow_to(&mut self, index: &Index, len: usize) -> io::Result<()> {
        if len > self.arrays[self.common].capacity() {
            self.common = self.add_array(index, len, len)?;
            (0..LANES).for_each(|lane| self.assign(index, lane, None));
        }
        self.arrays[self.common..].iter().try_for_each(|array| array.grow_to(len))
    }

    /// Gives a lane an array of its own. Without the address space, it stays with the common one.
    pub fn separate(&mut self, index: &Index, lane: usize) {
        if self.own[lane].is_none() {
            let common = &self.arrays[self.common];
            let (capacity, len) = (common.capacity(), common.items().len());
            let spare = (self.common + 1..self.arrays.len()).find(|&at| !self.is_taken(at));
            let array = spare.or_else(|| self.add_array(index, capacity, len).ok());
            self.assign(index, lane, array);
        }
    }

    /// Lets another lane have this one's array.
    pub fn rejoin(&mut self, index: &Index, lane: usize) {
        self.assign(index, lane, None);
    }

    pub fn stamp(&self, id: EntryId, frame: u64) {
        self.arrays[self.common].items()[id as usize].frame.store(frame as u32, Relaxed);
    }

    /// A stamp that an earlier entry left in this slot is older than the entry's first. One that is
    /// 2³² frames old looks new, which only delays an eviction.
    pub fn last_used(&self, id: EntryId, frame: u64) -> u64 {
        let stamps = self.arrays.iter().filter_map(|array| array.items().get(id as usize));
        let ages = stamps.map(|stamp| (frame as u32).wrapping_sub(stamp.frame.load(Relaxed)));
        frame - u64::from(ages.min().unwrap_or(0))
    }

    /// The bytes of the stamps of this many entries.
    pub fn memory(&self, entries: usize) -> usize {
        self.arrays.iter().map(|array| array.memory(entries.min(array.items().len()))).sum()
    }

    fn is_taken(&self, array: usize) -> bool {
        self.own.contains(&Some(array))
    }

    fn assign(&mut self, index: &Index, lane: usize, array: Option<usize>) {
        self.own[lane] = array;
        index.lanes[lane].stamps.store(self.arrays[array.unwrap_or(self.common)].first(), Release);
    }

    fn add_array(&mut self, index: &Index, capacity: usize, len: usize) -> io::Result<usize> {
        let array = Arc::new(Array::new(capacity)?);
        array.grow_to(len)?;
        index.stamp_arrays.lock().push(array.clone());
        self.arrays.push(array);
        Ok(self.arrays.len() - 1)
    }
}
