//! Which groups go when the cache is too large, or they have been idle too long.
//!
//! A hit only stamps its entry, so nothing keeps the groups in order of age. Now and then a *survey*
//! lists the groups that are not in use, oldest first, and eviction works through that list. A group
//! that is not on it was in use at the survey, which says how long the next one can wait.
//!
//! A descriptor's key holds views and buffers whose release the cache never hears of. So such a
//! group is on *probation*: it may be idle only briefly at first, and longer the longer it is used.

use std::cmp::Reverse;

use crate::groups::index::{Class, EntryId};
use crate::groups::inventory::Inventory;
use crate::groups::parts::counters::Cause;

/// A frame end evicts this many idle groups, and one more for each group that the frame made.
const IDLE_EVICTIONS_PER_FRAME: usize = 256;
/// A scene that is over budget but wholly in use is surveyed at about this many groups a frame.
const SURVEYED_PER_FRAME: usize = 2048;
/// How many groups go at a time when a limit is reached in mid-frame.
const EVICTED_AT_ONCE: usize = 64;
/// Long enough for a ring of 12 resources to come round, and short enough that a new resource in
/// each frame leaves fewer than 16 dead groups.
const FIRST_GRACE: u64 = 14;
const GRACE_PER_FRAME_OF_USE: u64 = 4;
/// How many entries of groups that are gone are not worth a pruning.
const STALE_ON_PROBATION: usize = 256;

impl Inventory {
    pub(super) fn evict_at_frame_end(&mut self) {
        let frame = self.frame();
        let idle_before = (frame + 1).saturating_sub(self.settings.max_idle_frames.into());
        let quota = IDLE_EVICTIONS_PER_FRAME + self.counters.current.created as usize;
        let quota = self.judge_probation(quota);
        self.evict(quota, idle_before, Cause::Idle);

        let excess = self.counters.live.saturating_sub(self.settings.max_bind_groups as usize);
        let excess = excess.max(std::mem::take(&mut self.candidates.shortfall));
        if excess > 0 && !self.is_probably_all_in_use() {
            self.evict(excess, self.clock.oldest_in_flight(), Cause::OverBudget);
        }
    }

    /// A group that was last used before this frame is one that no one can have any more.
    fn borrowed_since(&self) -> u64 {
        let by_stamps = self.writer.borrowed_since(self.settings.frames_in_flight.into());
        by_stamps.min(self.clock.oldest_in_flight())
    }

    /// Releases every group that no frame in flight has used.
    pub fn trim(&mut self) {
        let since = self.borrowed_since();
        self.evict(usize::MAX, since, Cause::Released);
        self.release_groups_unused_since(since);
    }

    /// Starts the probation of a group that was asked for by descriptor.
    pub(super) fn put_on_probation(&mut self, id: EntryId) {
        if self.settings.has_short_grace {
            let frame = self.frame();
            self.candidates.probation.push(Reverse((frame + FIRST_GRACE, id, frame)));
            // Only a frame end takes entries out, and a program may forget its groups and end none.
            if self.candidates.probation.len() > 2 * self.counters.live + STALE_ON_PROBATION {
                self.candidates
                    .prune_probation(|id| self.writer.class(id) == Some(Class::Described));
            }
        }
    }

    /// Retires up to `count` groups on probation whose grace is over, and returns what is left of it.
    fn judge_probation(&mut self, mut count: usize) -> usize {
        let frame = self.frame();
        while count > 0
            && let Some(&Reverse((due, id, made_in))) = self.candidates.probation.peek()
            && due <= frame
        {
            self.candidates.probation.pop();
            // A later group in the same slot only seems older than it is, and has its own date too.
            if self.writer.class(id) != Some(Class::Described) {
                continue;
            }
            let last_used = self.group_last_used(id);
            let grace = FIRST_GRACE.max(GRACE_PER_FRAME_OF_USE * last_used.saturating_sub(made_in));
            if grace >= self.settings.max_idle_frames.into() {
                continue;
            } else if last_used + grace > frame {
                self.candidates.probation.push(Reverse((last_used + grace, id, made_in)));
            } else {
                self.retire_group(id, Cause::Idle);
                count -= 1;
            }
        }
        count
    }

    /// Releases some groups that no frame in flight has used, and says whether it could.
    pub(super) fn evict_in_mid_frame(&mut self) -> bool {
        let since = self.borrowed_since();
        loop {
            let live = self.counters.live;
            self.evict(EVICTED_AT_ONCE, since, Cause::OverBudget);
            if self.release_groups_unused_since(since) > 0 {
                return true;
            }
            // Other threads may have found all of a batch just as it was retired.
            if self.counters.live == live || !self.writer.can_take_back() {
                self.candidates.shortfall += 1;
                return false;
            }
        }
    }

    /// Retires up to `count` groups that were last used before the frame `before`, oldest first.
    fn evict(&mut self, mut count: usize, before: u64, cause: Cause) {
        while count > 0 {
            match self.candidates.unused.last() {
                Some(&(last_used, id)) if last_used < before => {
                    self.candidates.unused.pop();
                    let is_group =
                        self.writer.class(id).is_some_and(|class| class != Class::Prefix);
                    if is_group && self.group_last_used(id) == last_used {
                        self.retire_group(id, cause);
                        count -= 1;
                    }
                }
                None if self.candidates.surveyed_in < before => self.survey(),
                _ => break,
            }
        }
    }

    fn survey(&mut self) {
        let frame = self.frame();
        let groups = self.writer.unlisted_entries().filter(|&(_, class)| class != Class::Prefix);
        let groups = groups.map(|(id, _)| (self.group_last_used(id), id));
        let mut unused: Vec<_> = groups.filter(|&(last_used, _)| last_used < frame).collect();
        unused.sort_unstable_by(|a, b| b.cmp(a));
        self.candidates.all_in_use_at = unused.is_empty().then_some(self.counters.total_created);
        self.candidates.unused = unused;
        self.candidates.surveyed_in = frame;
    }

    /// Spares a large, steady scene a survey in every frame. If the scene has in fact shrunk, its
    /// groups go a few frames late, during which the cache has not grown.
    fn is_probably_all_in_use(&self) -> bool {
        let (live, tally) = (self.counters.live, self.writer.index().tally());
        self.candidates.all_in_use_at == Some(self.counters.total_created)
            && tally.by_key + tally.by_shortcut + self.watches.len() as u64 >= live as u64
            && self.frame() < self.candidates.surveyed_in + (live / SURVEYED_PER_FRAME) as u64
    }
}
