//! The hard limits: how many groups are alive, and how many bindings the device can hold.
//!
//! A device that runs out of memory while it makes a group is lost, so the cache stops before that.

use super::State;
use super::index::EntryId;
use crate::base::{Result, fail};
use crate::device::{BindGroupEntry, BindingResource, ObjectKind};
use crate::frames::{Charge, Quota};

/// What is alive beside the number of the index's groups.
#[derive(Default)]
pub(super) struct Load {
    /// By entry: its group's bindings, samplers apart.
    bindings_of: Vec<u32>,
    bindings: usize,
    /// The groups that are not in the index, and their bindings.
    loose_groups: Quota,
    loose_bindings: Quota,
}

impl Load {
    pub fn add(&mut self, id: EntryId, entries: &[BindGroupEntry]) {
        let (at, count) = (id as usize, non_sampler_bindings(entries));
        self.bindings_of.resize(self.bindings_of.len().max(at + 1), 0);
        self.bindings_of[at] = count as u32;
        self.bindings += count;
    }

    pub fn remove(&mut self, id: EntryId) {
        self.bindings -= self.bindings_of[id as usize] as usize;
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.bindings_of[..])
    }
}

pub(super) fn non_sampler_bindings(entries: &[BindGroupEntry]) -> usize {
    let count = |entry: &BindGroupEntry| match &entry.resource {
        BindingResource::Sampler(_) | BindingResource::Array(ObjectKind::Sampler, _) => 0,
        BindingResource::Array(_, elements) => elements.len(),
        _ => 1,
    };
    entries.iter().map(count).sum()
}

impl State {
    /// Counts groups that are not in the index, and bindings, for as long as the two results live.
    pub fn charge(&mut self, groups: usize, bindings: usize) -> Result<(Charge, Charge)> {
        self.check_limits(groups, bindings)?;
        Ok((self.load.loose_groups.charge(groups), self.load.loose_bindings.charge(bindings)))
    }

    /// Fails unless this many more groups and bindings fit, or do once idle groups have gone.
    pub(super) fn check_limits(&mut self, groups: usize, bindings: usize) -> Result {
        loop {
            let fits = self.check_fit(groups, bindings);
            if fits.is_ok() || !self.make_room() {
                return fits;
            }
        }
    }

    fn check_fit(&self, groups: usize, bindings: usize) -> Result {
        let limit = self.settings.bind_group_limit as usize;
        let alive = self.counters.live + self.retired_groups.len() + self.load.loose_groups.used();
        if alive + groups > limit {
            fail!(
                BC_ERROR_LIMIT,
                "the cache holds its limit of {limit} bind groups, and none can go before the \
                 frame ends; call bc_end_frame once a frame, or raise bc_config.bind_group_limit"
            );
        }
        let limit = self.device.limits.max_non_sampler_bindings as usize;
        let alive = self.load.bindings + self.load.loose_bindings.used();
        if limit != 0 && alive + bindings > limit {
            fail!(
                BC_ERROR_LIMIT,
                "the groups of the frames in flight have {alive} bindings, and {bindings} more \
                 would pass the device's maxNonSamplerBindings of {limit}; call bc_end_frame once \
                 a frame, or request a device with a higher limit"
            );
        }
        Ok(())
    }
}
