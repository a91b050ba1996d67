//! A hash table's bucket: six entries, told apart by one byte of their hashes.
//!
//! All six tags are compared at once, so a lookup nearly always tries the right entry first and
//! takes no branch that depends on how full the table is.

use super::array::Item;
use super::entry::{EntryId, Hint};
use crate::groups::machine::Ordering::*;
use crate::groups::machine::{AtomicU32, AtomicU64, MIN_BUCKETS};

const SLOTS: usize = 6;
const LOW_BITS: u64 = 0x0101_0101_0101;
const HIGH_BITS: u64 = LOW_BITS << 7;
const OVERFLOW_SHIFT: u32 = 48;

/// The number of buckets that holds this many entries at 3.5 a bucket or fewer.
pub(super) fn count_for(entries: usize) -> usize {
    (2 * entries).div_ceil(7).next_power_of_two().max(MIN_BUCKETS)
}

/// The byte of a hash that a bucket keeps. An empty slot has 0, and leads to no entry.
#[inline(always)]
pub(super) fn tag_of(hash: u64) -> u64 {
    hash >> 56
}

#[derive(Default, bytemuck::Zeroable)]
#[repr(C, align(32))]
pub(super) struct Bucket {
    /// A tag for each slot, and on top the number of entries that found this bucket full and went
    /// on to a later one. With that count, removal needs no tombstones.
    tags: AtomicU64,
    slots: [AtomicU32; SLOTS],
}

impl Item for Bucket {
    fn copy_from(&self, old: &Self) {
        self.tags.store(old.tags.load(Relaxed), Relaxed);
        self.slots.iter().zip(&old.slots).for_each(|(slot, old)| slot.copy_from(old));
    }
}

impl Bucket {
    /// The slots that have this tag, lowest first. Rarely it adds a later slot that does not.
    #[inline(always)]
    fn slots_tagged(&self, tag: u64) -> impl Iterator<Item = usize> + use<> {
        let differences = self.tags.load(Relaxed) ^ (tag * LOW_BITS);
        let mut matches = differences.wrapping_sub(LOW_BITS) & !differences & HIGH_BITS;
        std::iter::from_fn(move || {
            let slot = (matches != 0).then(|| matches.trailing_zeros() as usize / 8);
            matches &= matches.wrapping_sub(1);
            slot
        })
    }

    /// The entries that may have a hash with this tag.
    #[inline(always)]
    pub fn candidates(&self, tag: u64) -> impl Iterator<Item = Hint> {
        // SAFETY: `HIGH_BITS` has one bit for each slot and no more.
        self.slots_tagged(tag).map(|slot| Hint::load(unsafe { self.slots.get_unchecked(slot) }))
    }

    /// Whether an entry that belongs here is in a later bucket.
    #[inline(always)]
    pub fn overflowed(&self) -> bool {
        self.tags.load(Relaxed) >> OVERFLOW_SHIFT != 0
    }

    /// Takes the entry, or counts it as gone past.
    pub fn offer(&self, tag: u64, id: EntryId) -> bool {
        let Some(slot) = self.slot_of(0) else {
            self.count_overflow(1);
            return false;
        };
        Hint::of(id).store(&self.slots[slot]);
        self.tags.store(self.tags.load(Relaxed) | tag << (8 * slot), Relaxed);
        true
    }

    /// Gives up the entry, or undoes the count of its going past.
    pub fn withdraw(&self, id: EntryId) -> bool {
        let Some(slot) = self.slot_of(id) else {
            self.count_overflow(-1);
            return false;
        };
        self.tags.store(self.tags.load(Relaxed) & !(0xff << (8 * slot)), Relaxed);
        self.slots[slot].store(0, Relaxed);
        true
    }

    fn slot_of(&self, id: EntryId) -> Option<usize> {
        self.slots.iter().position(|slot| Hint::load(slot) == Hint::of(id))
    }

    /// A count that reaches its maximum stays there: too high is slow, too low would hide entries.
    fn count_overflow(&self, change: i64) {
        let tags = self.tags.load(Relaxed);
        if tags >> OVERFLOW_SHIFT != u64::from(u16::MAX) {
            self.tags.store(tags.wrapping_add_signed(change << OVERFLOW_SHIFT), Relaxed);
        }
    }
}
