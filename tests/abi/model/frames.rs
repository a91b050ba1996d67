//! The frame's end: borrowed groups have lasted, the right ones are evicted, and the counts agree.

use super::*;

impl Run {
    pub fn end_frame(&mut self) {
        self.end_frame_and_count();
    }

    /// Returns how many groups the cache has ever made.
    pub fn end_frame_and_count(&mut self) -> u64 {
        let device = self.rig.as_stand_in();
        for (group, held) in self.borrowed_earlier.iter().flatten().chain(&self.borrowed) {
            assert_eq!(device.group(*group), *held);
        }
        ok(self.with_callbacks(|cache| unsafe { bc_end_frame(cache) }));
        let (device, stats) = (self.rig.as_stand_in(), self.rig.stats());
        let in_flight = self.config.frames_in_flight as usize;
        self.borrowed_earlier.push_front(std::mem::take(&mut self.borrowed));
        self.borrowed_earlier.truncate(in_flight - 1);

        let is_idle = |last_used| self.frame - last_used >= self.config.max_idle_frames.into();
        // Groups of one age may go in any order, so the reference asks the device which went.
        let (stayed, evicted): (Vec<_>, Vec<_>) =
            self.reference.groups.drain(..).partition(|cached| match in_flight {
                1 => device.references(cached.group) > 0,
                _ => !is_idle(cached.last_used),
            });
        let oldest_stayed =
            stayed.iter().map(|cached| cached.last_used).min().unwrap_or(self.frame);
        assert!(!is_idle(oldest_stayed), "an idle group stayed");
        for cached in &evicted {
            assert!(
                cached.last_used < self.frame && cached.last_used <= oldest_stayed,
                "{cached:?} went"
            );
        }
        let (live, budget) = (stats.live_bind_groups, u64::from(self.config.max_bind_groups));
        assert!(live <= budget || oldest_stayed == self.frame, "{live} groups are over the budget");
        assert!(live >= budget || evicted.iter().all(|cached| is_idle(cached.last_used)));

        if !self.rooms.binds_by_name() {
            let counted = (live, stats.frame_evicted, stats.frame_lookups, stats.frame_created);
            assert_eq!(
                counted,
                (stayed.len() as u64, evicted.len() as u64, self.lookups, self.created)
            );
        }
        self.reference.groups = stayed;
        self.requests = [Vec::new(), std::mem::take(&mut self.requests[0])];
        (self.frame, self.lookups, self.created) = (self.frame + 1, 0, 0);
        stats.total_created
    }
}
