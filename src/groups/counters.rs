//! What the cache counts. Hits are counted by each thread's lane and added here at the frame's end.

use std::collections::VecDeque;
use std::sync::atomic::Ordering::Relaxed;

use super::State;
use super::index::Tally;
use super::retirement::Cause;
use crate::device::{Object, ObjectKind};

/// How many finished frames' counters are kept for the dump.
const RECENT_FRAMES: usize = 256;
/// How many frames with lookups the advice judges the hit rate by.
const BUSY_FRAMES: usize = 64;

#[derive(Clone, Copy, Default)]
pub(crate) struct FrameCounters {
    pub number: u64,
    /// The live groups at the frame's end.
    pub live: usize,
    pub lookups: u64,
    pub fast_hits: u64,
    pub created: u64,
    pub evicted: u64,
    pub invalidated: u64,
}

impl FrameCounters {
    pub fn hits(&self) -> u64 {
        self.lookups.saturating_sub(self.created)
    }

    pub fn hit_rate(&self) -> f64 {
        self.hits() as f64 / self.lookups.max(1) as f64
    }
}

/// The last finished frames, oldest first: all of them, and those that had lookups.
#[derive(Default)]
pub(super) struct History {
    pub recent: VecDeque<FrameCounters>,
    pub busy: VecDeque<FrameCounters>,
}

impl History {
    fn push(&mut self, frame: FrameCounters) {
        let push = |frames: &mut VecDeque<_>, most| {
            if frames.len() == most {
                frames.pop_front();
            }
            frames.push_back(frame);
        };
        push(&mut self.recent, RECENT_FRAMES);
        if frame.lookups > 0 {
            push(&mut self.busy, BUSY_FRAMES);
        }
    }

    pub fn memory(&self) -> usize {
        (self.recent.capacity() + self.busy.capacity()) * size_of::<FrameCounters>()
    }
}

/// The resources that have no handle, and that the keys of descriptors hold.
#[derive(Clone, Copy, Default)]
pub(crate) struct HeldByKeys {
    pub objects: u64,
    pub buffer_bytes: u64,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Counters {
    pub held_by_keys: HeldByKeys,
    /// Those of the finished frames.
    lookups: u64,
    pub live: usize,
    pub total_created: u64,
    pub frames_ended: u64,
    /// The last finished frame.
    pub last: FrameCounters,
    pub(super) current: FrameCounters,
}

impl Counters {
    pub(super) fn count_creation(&mut self) {
        self.live += 1;
        self.total_created += 1;
        self.current.created += 1;
    }

    pub(super) fn count_retirement(&mut self, cause: Cause) {
        self.live -= 1;
        match cause {
            Cause::Idle | Cause::OverBudget => self.current.evicted += 1,
            Cause::Released | Cause::Replaced => self.current.invalidated += 1,
        }
    }
}

impl State {
    pub(super) fn count_frame(&mut self, tally: Tally) {
        let counters = &mut self.counters;
        counters.frames_ended += 1;
        counters.last = FrameCounters {
            number: counters.frames_ended,
            live: counters.live,
            lookups: tally.by_key + tally.by_shortcut,
            fast_hits: tally.by_shortcut,
            ..std::mem::take(&mut counters.current)
        };
        counters.lookups += counters.last.lookups;
        self.history.push(counters.last);
    }

    /// The lookups and the changes of the frame in progress.
    pub(super) fn frame_so_far(&self) -> FrameCounters {
        let tally = self.writer.index().tally();
        FrameCounters { lookups: tally.by_key + tally.by_shortcut, ..self.counters.current }
    }

    /// The lookups since the cache was made.
    pub fn total_lookups(&self) -> u64 {
        self.counters.lookups + self.frame_so_far().lookups
    }

    pub(super) fn count_handle(&mut self, object: &Object, change: i32) {
        self.change_holders(object, |_| {
            _ = object.handle_count().fetch_add(change as u32, Relaxed)
        });
    }

    /// Makes a change to the handles or keys that hold an object, and keeps [`HeldByKeys`] true.
    pub(super) fn change_holders(&mut self, object: &Object, change: impl FnOnce(&mut Self)) {
        let counts = |state: &Self| {
            let is_resource = object.kind() != ObjectKind::BindGroupLayout;
            u64::from(
                is_resource && !object.has_handle() && state.described.contains_key(&object.raw()),
            )
        };
        let before = counts(self);
        change(self);
        let (after, size) = (counts(self), object.size_and_usage().0);
        let held = &mut self.counters.held_by_keys;
        held.objects = held.objects + after - before;
        held.buffer_bytes = held.buffer_bytes + after * size - before * size;
    }

    pub fn counters(&self) -> Counters {
        self.counters
    }

    /// How many resources, layouts, prefixes and retained bindings are live.
    pub fn handle_count(&self) -> usize {
        self.records.len() - self.described.len() + self.bindings.len()
    }
}
