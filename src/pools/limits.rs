//! The limit that the kinds of pool share.

/// The most buffer pools, and the most texture tables, that can be live at once.
pub(super) const MAX_POOLS: usize = 1024;
