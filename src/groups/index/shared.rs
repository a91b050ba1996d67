//! The memory that the readers and the writer share.

use std::sync::Arc;

use parking_lot::Mutex;

use super::array::{Array, Item};
use super::bucket::{self, Bucket};
use super::entry::{Entry, Stamp};
use super::lane::{self, Lane, Tally};
use super::long_keys::LongKeys;
use crate::groups::machine::Ordering::*;
use crate::groups::machine::{AtomicPtr, AtomicU32, AtomicU64, AtomicUsize, LANES};

pub(super) type StampArray = Arc<Array<Stamp>>;

// The lanes come first, which saves an addition in finding one.
#[repr(C)]
pub(crate) struct Index {
    pub(super) lanes: [Lane; LANES],
    /// The lane whose lookups by key were nearly all requests of the last frame, or else `nobody`.
    pub(super) solo: AtomicPtr<Lane>,
    nobody: Lane,
    pub(super) entries: Array<Entry>,
    /// Every size of hash table has its own place here: `n` buckets start at position `n`.
    pub(super) buckets: Array<Bucket>,
    /// The size of the table in use, a power of two.
    pub(super) bucket_count: AtomicUsize,
    /// By the index in a resource's handle: the one entry that has the resource, or 0.
    pub(super) sole_users: Array<AtomicU32>,
    /// For tests that force every key to collide.
    pub(super) constant_hash: bool,
    /// The frame in progress, counted from 1.
    pub(super) frame: AtomicU64,
    /// By the index in a retained binding's handle.
    pub(super) shortcuts: Array<Shortcut>,
    /// Only the writer locks these two. They are here so that they last as long as any reader.
    pub(super) long_keys: Mutex<LongKeys>,
    pub(super) stamp_arrays: Mutex<Vec<StampArray>>,
}

/// A retained binding's group, at hand without a key.
#[derive(Default, bytemuck::Zeroable)]
#[repr(align(32))]
pub(super) struct Shortcut {
    /// Storing it publishes the rest. While the binding is dirty it is no handle of this slot.
    pub(super) handle: AtomicU64,
    pub(super) entry: AtomicU32,
    /// The entry's value, or 0.
    pub(super) value: AtomicU64,
}

impl Shortcut {
    pub(super) fn clear(&self, slot: u32) {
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
    pub fn new(entries: usize, constant_hash: bool) -> std::io::Result<Arc<Self>> {
        let shortcuts = Array::<Shortcut>::new(entries)?;
        shortcuts.items()[0].clear(0);
        let buckets = Array::new(2 * bucket::count_for(entries))?;
        buckets.grow_to(2 * bucket::count_for(0))?;
        let index = Arc::new(Self {
            solo: AtomicPtr::default(),
            nobody: Lane::new(),
            entries: Array::new(entries + 1)?,
            buckets,
            bucket_count: AtomicUsize::new(bucket::count_for(0)),
            sole_users: Array::new(entries)?,
            constant_hash,
            frame: AtomicU64::new(1),
            shortcuts,
            lanes: std::array::from_fn(|_| Lane::new()),
            long_keys: Mutex::default(),
            stamp_arrays: Mutex::default(),
        });
        index.set_solo(None);
        Ok(index)
    }

    pub(super) fn set_solo(&self, lane: Option<usize>) {
        let lane = lane.map_or(&self.nobody, |lane| &self.lanes[lane]);
        self.solo.store(std::ptr::from_ref(lane).cast_mut(), Relaxed);
    }

    #[inline(always)]
    pub fn frame(&self) -> u64 {
        self.frame.load(Acquire)
    }

    /// See [`lane::claim`].
    #[cold]
    #[inline(never)]
    pub(super) fn claim_lane(&self) -> &Lane {
        lane::claim(&self.lanes, self.frame())
    }

    /// What the lanes have counted so far in this frame.
    pub fn tally(&self) -> Tally {
        self.lanes.iter().map(Lane::tally).fold(Tally::default(), Tally::plus)
    }
}
