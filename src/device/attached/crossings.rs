//! The writes that are under way on a device, and which of them go to the same bytes.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use parking_lot::Mutex;

use crate::webgpu::Raw;

#[derive(Default)]
pub struct Crossings(Mutex<Vec<Arc<Write>>>);

struct Write {
    target: Raw,
    bytes: Range<u64>,
    is_crossed: AtomicBool,
}

/// Lasts as long as its write.
pub struct UnderWay<'a>(&'a Crossings, Arc<Write>);

impl Crossings {
    pub fn begin(&self, target: Raw, bytes: Range<u64>) -> UnderWay<'_> {
        let write = Arc::new(Write { target, bytes, is_crossed: false.into() });
        let mut all = self.0.lock();
        for other in all.iter().filter(|other| other.target == target) {
            if other.bytes.start < write.bytes.end && write.bytes.start < other.bytes.end {
                other.is_crossed.store(true, Relaxed);
                write.is_crossed.store(true, Relaxed);
            }
        }
        all.push(write.clone());
        UnderWay(self, write)
    }
}

impl UnderWay<'_> {
    /// Gives `false` if another write has gone to its bytes. Otherwise none begins during `test`.
    pub fn is_alone_and(&self, test: impl FnOnce() -> bool) -> bool {
        let _all = self.0.0.lock();
        !self.1.is_crossed.load(Relaxed) && test()
    }
}

impl Drop for UnderWay<'_> {
    fn drop(&mut self) {
        self.0.0.lock().retain(|other| !Arc::ptr_eq(other, &self.1));
    }
}
