//! The groups that eviction looks at next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;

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
    /// Keeps one entry on probation for each group that is live: that of the last in its slot.
    pub fn prune_probation(&mut self, is_live: impl Fn(EntryId) -> bool) {
        let mut latest = HashMap::new();
        for Reverse((due, id, made_in)) in self.probation.drain().filter(|it| is_live(it.0.1)) {
            let known = latest.entry(id).or_insert((made_in, due));
            *known = (made_in, due).max(*known);
        }
        let kept = latest.into_iter().map(|(id, (made_in, due))| Reverse((due, id, made_in)));
        self.probation.extend(kept);
    }

    pub fn memory(&self) -> usize {
        self.unused.capacity() * size_of::<(u64, EntryId)>()
            + self.probation.capacity() * size_of::<(u64, EntryId, u64)>()
    }
}
