//! When each entry was last used.
//!
//! A hit stores the low half of the frame's number in the entry, which it has just read. After a
//! frame in which a lane was not the solo one, it stores that in an array of its own instead, at the
//! entry's position. So threads that go on sharing frames write to no cache line in common, and one
//! that mostly takes shortcuts touches no entry. An entry's last use is its latest stamp anywhere, so
//! an array can pass from thread to thread as it is.

use std::io;
use std::ptr::null_mut;
use std::sync::Arc;

use super::array::Array;
use super::entry::{EntryId, Stamp};
use super::shared::{Index, StampArray};
use crate::groups::machine::LANES;
use crate::groups::machine::Ordering::*;

/// The writer's side of the stamps.
pub(super) struct Stamps {
    /// None ever moves, as that could lose a stamp. The first `outgrown` are too small for new entries.
    arrays: Vec<StampArray>,
    outgrown: usize,
    own: [Option<usize>; LANES],
}

impl Stamps {
    pub fn new() -> Self {
        Self { arrays: Vec::new(), outgrown: 0, own: [None; LANES] }
    }

    /// Gives every array that a lane can reach a stamp for each of `len` entries.
    pub fn grow_to(&mut self, index: &Index, len: usize) -> io::Result<()> {
        if len > index.entries.capacity() {
            self.outgrown = self.arrays.len();
            (0..LANES).for_each(|lane| self.assign(index, lane, None));
        }
        self.arrays[self.outgrown..].iter().try_for_each(|array| array.grow_to(len))
    }

    /// Gives a lane an array of its own. Without the address space, it goes on stamping the entries.
    pub fn separate(&mut self, index: &Index, lane: usize) {
        if self.own[lane].is_none() {
            let spare = (self.outgrown..self.arrays.len()).find(|&at| !self.is_taken(at));
            let array = spare.or_else(|| self.add_array(index).ok());
            self.assign(index, lane, array);
        }
    }

    /// Lets another lane have this one's array.
    pub fn rejoin(&mut self, index: &Index, lane: usize) {
        self.assign(index, lane, None);
    }

    /// A stamp that an earlier entry left in this slot is older than the entry's first. One that is
    /// 2³² frames old looks new, which only delays an eviction.
    pub fn last_used(&self, index: &Index, id: EntryId) -> u64 {
        let (frame, id) = (index.frame(), id as usize);
        let age = |stamp: &Stamp| (frame as u32).wrapping_sub(stamp.frame.load(Relaxed));
        let in_entries = index.entries.versions_of(id).map(|entry| &entry.stamp);
        let in_arrays = self.arrays.iter().filter_map(|array| array.items().get(id));
        frame - u64::from(in_entries.chain(in_arrays).map(age).min().unwrap_or(0))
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
        let first = array.map_or(null_mut(), |array| self.arrays[array].first());
        index.lanes[lane].stamps.store(first, Release);
    }

    fn add_array(&mut self, index: &Index) -> io::Result<usize> {
        let array = Arc::new(Array::new(index.entries.capacity())?);
        array.grow_to(index.entries.items().len())?;
        index.stamp_arrays.lock().push(array.clone());
        self.arrays.push(array);
        Ok(self.arrays.len() - 1)
    }
}
