//! Counts of what is alive, for things that the clock lets go on their owner's behalf.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

/// The sum of the charges that are alive.
#[derive(Default)]
pub(crate) struct Quota(Arc<AtomicUsize>);

/// A part of a quota, which is given back when it is dropped.
pub(crate) struct Charge(Arc<AtomicUsize>, usize);

impl Quota {
    pub fn used(&self) -> usize {
        self.0.load(Relaxed)
    }

    pub fn charge(&self, amount: usize) -> Charge {
        self.0.fetch_add(amount, Relaxed);
        Charge(self.0.clone(), amount)
    }
}

impl Drop for Charge {
    fn drop(&mut self) {
        self.0.fetch_sub(self.1, Relaxed);
    }
}
