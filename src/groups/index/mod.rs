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
mod long_keys;
mod writer;

pub(crate) use entry::{Class, EntryId, Key};
pub(crate) use lane::{Lane, Tally};
pub(crate) use writer::Writer;

use std::sync::OnceLock;

use parking_lot::Mutex;

use super::machine::{AtomicU64, AtomicUsize, LANES, MAX_SHORTCUTS, Ordering::Relaxed, Reserved};
use bucket::Bucket;
use entry::Entry;
use long_keys::LongKeys;

pub(crate) struct Index {
    entries: Reserved<Entry>,
    /// Every size of hash table has its own place here: `n` buckets start at position `n`.
    buckets: Reserved<Bucket>,
    /// The size of the table in use, a power of two.
    bucket_count: AtomicUsize,
    /// For tests that force every key to collide.
    constant_hash: bool,
    /// The frame in progress, counted from 1.
    frame: AtomicU64,
    /// By the index in a retained binding's handle.
    shortcuts: Reserved<Shortcut>,
    /// Only the writer locks it. It is here so that it lasts as long as any reader.
    long_keys: Mutex<LongKeys>,
    lanes: [Lane; LANES],
    /// By lane and entry, the last frame in which the one found the other. A lane has these once it
    /// has shared a frame, so that threads which use the same groups do not write to their entries.
    own_stamps: [OnceLock<Reserved<AtomicU64>>; LANES],
}

/// A retained binding's group, at hand without a key.
#[derive(Default, bytemuck::Zeroable)]
#[repr(align(32))]
struct Shortcut {
    /// Storing it publishes the value. While the binding is dirty it is no handle of this slot.
    handle: AtomicU64,
    value: AtomicU64,
    last_used: AtomicU64,
}

impl Shortcut {
    fn clear(&self, slot: u32) {
        self.handle.store(u64::from(!slot), Relaxed);
    }
}

impl Index {
    /// Reserves address space for the largest index allowed; memory is taken only as it fills.
    pub fn new(entries: usize, constant_hash: bool) -> std::io::Result<Self> {
        let shortcuts = Reserved::<Shortcut>::new(MAX_SHORTCUTS)?;
        shortcuts[0].clear(0);
        let buckets = Reserved::new(2 * bucket::count_for(entries))?;
        let entries = Reserved::new(entries + 1)?;
        Ok(Self {
            lanes: std::array::from_fn(|_| Lane::new(&entries)),
            own_stamps: std::array::from_fn(|_| OnceLock::new()),
            entries,
            buckets,
            bucket_count: AtomicUsize::new(bucket::count_for(0)),
            constant_hash,
            frame: AtomicU64::new(1),
            shortcuts,
            long_keys: Mutex::default(),
        })
    }

    #[inline(always)]
    pub fn frame(&self) -> u64 {
        self.frame.load(Relaxed)
    }

    /// What the lanes have counted so far in this frame.
    pub fn tally(&self) -> Tally {
        self.lanes.iter().map(Lane::tally).fold(Tally::default(), Tally::plus)
    }
}
