//! What the cache counts. Hits are counted by each thread's lane and added here at the frame's end.

use std::collections::VecDeque;

/// How many finished frames' counters are kept for the dump.
const RECENT_FRAMES: usize = 256;
/// How many frames with lookups the advice judges the hit rate by.
const BUSY_FRAMES: usize = 64;

/// Why a group leaves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    Idle,
    OverBudget,
    Released,
    Replaced,
}

#[derive(Clone, Copy, Default)]
pub struct FrameCounters {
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
pub struct RecentFrames {
    pub all: VecDeque<FrameCounters>,
    pub busy: VecDeque<FrameCounters>,
}

impl RecentFrames {
    pub fn push(&mut self, frame: FrameCounters) {
        let push = |frames: &mut VecDeque<_>, most| {
            if frames.len() == most {
                frames.pop_front();
            }
            frames.push_back(frame);
        };
        push(&mut self.all, RECENT_FRAMES);
        if frame.lookups > 0 {
            push(&mut self.busy, BUSY_FRAMES);
        }
    }

    pub fn memory(&self) -> usize {
        (self.all.capacity() + self.busy.capacity()) * size_of::<FrameCounters>()
    }
}

/// The resources that have no handle, and that the keys of descriptors hold.
#[derive(Clone, Copy, Default)]
pub struct HeldByKeys {
    pub objects: u64,
    pub buffer_bytes: u64,
}

#[derive(Clone, Copy, Default)]
pub struct Counters {
    pub held_by_keys: HeldByKeys,
    /// Those of the finished frames.
    pub lookups: u64,
    pub live: usize,
    pub total_created: u64,
    pub frames_ended: u64,
    /// The last finished frame.
    pub last: FrameCounters,
    pub current: FrameCounters,
}

impl Counters {
    pub fn count_creation(&mut self) {
        self.live += 1;
        self.total_created += 1;
        self.current.created += 1;
    }

    pub fn count_retirement(&mut self, cause: Cause) {
        self.live -= 1;
        match cause {
            Cause::Idle | Cause::OverBudget => self.current.evicted += 1,
            Cause::Released | Cause::Replaced => self.current.invalidated += 1,
        }
    }
}
