//! The index from keys to values, which any number of threads read without a lock.
//!
//! An [`Entry`] does not change while it is published, and its slot is not reused while a reader
//! could still be looking at it. The buckets and each thread's history only *suggest* entries: a
//! reader compares the whole key before it believes either, so a stale suggestion costs time and
//! is never wrong. `hit.rs` is the readers' side and `writer.rs` the side behind the lock.
//!
//! The index takes its memory and atomics from `super::machine`, which the model check replaces.

mod bucket;
mod entry;
mod hit;
mod lane;
mod writer;

pub(crate) use entry::{Class, EntryId, Key};
pub(crate) use lane::{Lane, Tally};
pub(crate) use writer::Writer;

use super::machine::{AtomicU64, AtomicUsize, LANES, MAX_SHORTCUTS, Ordering::Relaxed, Reserved};
use bucket::Bucket;
use entry::Entry;

pub(crate) struct Index {
    entries: Reserved<Entry>,
    /// Every size of hash table has its own place here: `n` buckets start at position `n`.
    buckets: Reserved<Bucket>,
    /// The size of the table in use, a power of two.
    bucket_count: AtomicUsize,
    /// All ones, except in tests that force every key to collide.
    hash_mask: u64,
    /// The frame in progress, counted from 1.
    frame: AtomicU64,
    /// By the index in a retained binding's handle.
    shortcuts: Reserved<Shortcut>,
    lanes: [Lane; LANES],
}

/// A retained binding's group, at hand without a key.
#[derive(Default, bytemuck::Zeroable)]
struct Shortcut {
    handle: AtomicU64,
    /// 0 while the binding is dirty.
    value: AtomicU64,
    last_used: AtomicU64,
}

impl Index {
    /// Reserves address space for the largest index allowed; memory is taken only as it fills.
    pub fn new(entries: usize, constant_hash: bool) -> std::io::Result<Self> {
        Ok(Self {
            entries: Reserved::new(entries + 1)?,
            buckets: Reserved::new(2 * bucket::count_for(entries))?,
            bucket_count: AtomicUsize::new(bucket::count_for(0)),
            hash_mask: if constant_hash { 0 } else { u64::MAX },
            frame: AtomicU64::new(1),
            shortcuts: Reserved::new(MAX_SHORTCUTS)?,
            lanes: std::array::from_fn(|_| Lane::new()),
        })
    }

    #[inline(always)]
    pub fn frame(&self) -> u64 {
        self.frame.load(Relaxed)
    }

    /// Starts the next frame and returns what the lanes counted in this one.
    ///
    /// # Safety
    /// No other thread may be inside a lookup, since this moves the lanes' histories.
    pub unsafe fn end_frame(&self) -> Tally {
        let frame = self.frame();
        self.frame.store(frame + 1, Relaxed);
        let tally = self.tally();
        for lane in &self.lanes {
            // SAFETY: the caller rules out lookups.
            unsafe { lane.end_frame(frame) };
        }
        tally
    }

    /// What the lanes have counted so far in this frame.
    pub fn tally(&self) -> Tally {
        self.lanes.iter().map(Lane::tally).fold(Tally::default(), Tally::plus)
    }
}
