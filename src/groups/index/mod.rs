//! The index from keys to values, which any number of threads read without a lock.
//!
//! An [`Entry`] does not change while it is published, and its slot is reused only after a frame end,
//! which a reader notices. The buckets and each thread's history only *suggest* entries: a reader
//! compares the whole key before it believes either, so a stale suggestion costs time and is never
//! wrong. Nothing that a reader can reach is freed before the index is. `hit.rs` is the readers'
//! side and `writer.rs` the side behind the lock.
//!
//! The index takes its memory and atomics from `super::machine`, which the model check replaces.

mod array;
mod bucket;
mod entry;
mod hit;
mod lane;
mod long_keys;
mod stamps;
mod writer;

pub(crate) use entry::{Class, EntryId, Hint, Key, KeyHash};
pub(crate) use hit::Reader;
pub(crate) use lane::{Lane, Tally, Way};
pub(crate) use writer::Writer;

use std::sync::Arc;

use parking_lot::Mutex;

use super::machine::{AtomicU32, AtomicU64, AtomicUsize, LANES, Ordering::*};
use array::{Array, Item};
use bucket::Bucket;
use entry::Entry;
use long_keys::LongKeys;
use stamps::StampArray;

// The lanes come first, which saves an addition in finding one.
#[repr(C)]
pub(crate) struct Index {
    lanes: [Lane; LANES],
    entries: Array<Entry>,
    /// Every size of hash table has its own place here: `n` buckets start at position `n`.
    buckets: Array<Bucket>,
    /// The size of the table in use, a power of two.
    bucket_count: AtomicUsize,
    /// By the index in a resource's handle: the one entry that has the resource, or 0.
    sole_users: Array<AtomicU32>,
    /// For tests that force every key to collide.
    constant_hash: bool,
    /// The frame in progress, counted from 1.
    frame: AtomicU64,
    /// By the index in a retained binding's handle.
    shortcuts: Array<Shortcut>,
    /// Only the writer locks these two. They are here so that they last as long as any reader.
    long_keys: Mutex<LongKeys>,
    stamp_arrays: Mutex<Vec<StampArray>>,
}

/// A retained binding's group, at hand without a key.
#[derive(Default, bytemuck::Zeroable)]
#[repr(align(32))]
struct Shortcut {
    /// Storing it publishes the rest. While the binding is dirty it is no handle of this slot.
    handle: AtomicU64,
    entry: AtomicU32,
    /// The entry's value, or 0.
    value: AtomicU64,
}

impl Shortcut {
    fn clear(&self, slot: u32) {
        self.handle.store(u64::from(!slot), Relaxed);
        self.value.store(0, Relaxed);
    }
}

impl Item for Shortcut {
    fn copy_from(&self, old: &Self) {
        self.handle.store(old.handle.load(Relaxed), Relaxed);
        self.entry.copy_from(&old.entry);
        self.value.store(old.value.load(Relaxed), Relaxed);
    }

    fn abandon(&self) {
        self.value.store(0, Relaxed);
    }
}

impl Index {
    /// Reserves address space for this many entries, and takes memory only as it fills. The index
    /// can hold more, at the price of a copy each time that it doubles.
    pub fn new(entries: usize, constant_hash: bool) -> std::io::Result<Self> {
        let (stamps, shortcuts) = (Array::new(entries + 1)?, Array::<Shortcut>::new(entries)?);
        shortcuts.items()[0].clear(0);
        let buckets = Array::new(2 * bucket::count_for(entries))?;
        buckets.grow_to(2 * bucket::count_for(0))?;
        Ok(Self {
            entries: Array::new(entries + 1)?,
            buckets,
            bucket_count: AtomicUsize::new(bucket::count_for(0)),
            sole_users: Array::new(entries)?,
            constant_hash,
            frame: AtomicU64::new(1),
            shortcuts,
            lanes: std::array::from_fn(|_| Lane::new(stamps.first())),
            long_keys: Mutex::default(),
            stamp_arrays: Mutex::new(vec![Arc::new(stamps)]),
        })
    }

    #[inline(always)]
    pub fn frame(&self) -> u64 {
        self.frame.load(Acquire)
    }

    /// What the lanes have counted so far in this frame.
    pub fn tally(&self) -> Tally {
        self.lanes.iter().map(Lane::tally).fold(Tally::default(), Tally::plus)
    }
}
