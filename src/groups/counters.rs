//! What the cache counts. Hits are counted by each thread's lane and added here at the frame's end.

use super::State;
use super::index::Tally;
use super::retirement::Cause;

/// How many finished frames' counters are kept for the dump.
const RECENT_FRAMES: usize = 256;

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

#[derive(Clone, Copy, Default)]
pub(crate) struct Counters {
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
        if self.recent_frames.len() == RECENT_FRAMES {
            self.recent_frames.pop_front();
        }
        self.recent_frames.push_back(counters.last);
    }

    /// The last finished frames, oldest first.
    pub fn recent_frames(&self) -> impl Iterator<Item = &FrameCounters> {
        self.recent_frames.iter()
    }

    pub fn counters(&self) -> Counters {
        self.counters
    }

    /// How many resources, layouts, prefixes and retained bindings are live.
    pub fn handle_count(&self) -> usize {
        self.records.len() - self.described.len() + self.bindings.len()
    }
}
