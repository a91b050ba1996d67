//! The hard limits: how many groups are alive, and how many bindings the device can hold.
//!
//! A device that runs out of memory while it makes a group is lost, so the cache stops before that.

use crate::base::{Result, fail};
use crate::frames::Charge;
use crate::groups::inventory::Inventory;

impl Inventory {
    /// Counts groups that are not in the index, and bindings, for as long as the two results live.
    pub fn charge(&mut self, groups: usize, bindings: usize) -> Result<(Charge, Charge)> {
        self.check_limits(groups, bindings)?;
        Ok((self.load.loose_groups.charge(groups), self.load.loose_bindings.charge(bindings)))
    }

    /// Fails unless this many more groups and bindings fit, or do once idle groups have gone.
    pub(super) fn check_limits(&mut self, groups: usize, bindings: usize) -> Result {
        loop {
            let fits = self.check_fit(groups, bindings);
            if fits.is_ok() || !self.evict_in_mid_frame() {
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
