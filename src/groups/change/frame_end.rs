//! The end of a frame.

use crate::groups::index::Tally;
use crate::groups::inventory::Inventory;
use crate::groups::parts::counters::FrameCounters;

impl Inventory {
    /// Evicts, starts the next frame, and releases the groups that no frame in flight can have.
    /// The clock advances under this lock, so no retirement falls between it and the index's copy.
    pub fn end_frame(&mut self, open_passes: &[u64]) {
        self.journal_frame_end();
        self.evict_at_frame_end();
        self.clock.advance(open_passes.iter().copied());
        self.release_landed();
        let tally = self.writer.end_frame();
        self.count_frame(tally);
    }

    fn count_frame(&mut self, tally: Tally) {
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
        self.recent_frames.push(counters.last);
    }
}
