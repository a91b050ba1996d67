//! The groups that eviction looks at next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::groups::index::EntryId;

#[derive(Default)]
pub struct Candidates {
    /// When to look at a group again, the group, and the frame in which it was made.
    pub probation: BinaryHeap<Reverse<(u64, EntryId, u64)>>,
    /// The groups that were unused at the survey, each with its last use then. The oldest is last.
    pub unused: Vec<(u64, EntryId)>,
    pub surveyed_in: u64,
    /// `total_created` at the survey, if that found every group in use.
    pub all_in_use_at: Option<u64>,
    /// How many creations in this frame failed at a limit, and must wait for the frame end.
    pub shortfall: usize,
}

impl Candidates {
    pub fn memory(&self) -> usize {
        self.unused.capacity() * size_of::<(u64, EntryId)>()
            + self.probation.capacity() * size_of::<(u64, EntryId, u64)>()
    }
}
