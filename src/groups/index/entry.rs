//! Keys, and the cache line that stores one with its value.

use smallvec::SmallVec;

use super::array::Item;
use super::long_keys::{LINE_WORDS, LongKeys};
use crate::groups::machine::{AtomicU32, AtomicU64, Ordering::*, prefetch};

/// An entry's position. Entry 0 is never published, so zeroed memory suggests nothing.
pub(crate) type EntryId = u32;

/// An entry that may or may not be the right one. It is eight times the ID, because a processor
/// scales an index by up to eight for nothing, and an entry has 64 bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(transparent)]
pub(crate) struct Hint(usize);

impl Hint {
    pub(super) const NONE: Self = Self(0);

    #[inline(always)]
    pub(super) fn of(id: EntryId) -> Self {
        Self(id as usize * 8)
    }

    pub(super) fn id(self) -> EntryId {
        (self.0 / 8) as EntryId
    }

    /// The entry's item in an array that has one for each.
    #[inline(always)]
    pub(super) fn item_of<T>(self, first: *mut T) -> *mut T {
        const { assert!(size_of::<T>().is_multiple_of(8)) };
        first.wrapping_byte_add(self.0 * (size_of::<T>() / 8))
    }

    /// Whoever loads a hint also sees the arrays that were lengthened for it.
    #[inline(always)]
    pub(super) fn load(place: &AtomicU32) -> Self {
        Self(place.load(Acquire) as usize)
    }

    #[inline(always)]
    pub(super) fn store(self, place: &AtomicU32) {
        place.store(self.0 as u32, Release);
    }
}

/// The most words that a key has inside its entry; a longer key is among the [`LongKeys`].
pub(super) const INLINE_WORDS: usize = 4;

/// How much of a long key is fetched ahead of its use.
const PREFETCHED_WORDS: usize = 32;

/// A shape has the class in its lowest bits, then [`RETIRED`], then the key's length.
const CLASS_MASK: u64 = 7;
const LENGTH_SHIFT: u32 = 4;

/// Which question a key asks. Equal words in different classes are different keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    /// The bind group of a layout (or prefix) and resource handles.
    Group = 1,
    /// The prefix of a layout (or prefix) and leading resource handles.
    Prefix = 2,
    /// The bind group of a layout's address and a descriptor's entries.
    Described = 3,
    /// The bind group of a layout and its first resources, with the rest filled in for the caller.
    Padded = 4,
}

impl Class {
    fn of(shape: u64) -> Option<Self> {
        match shape & CLASS_MASK {
            1 => Some(Self::Group),
            2 => Some(Self::Prefix),
            3 => Some(Self::Described),
            4 => Some(Self::Padded),
            _ => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Key<'a> {
    pub class: Class,
    pub layout: u64,
    pub words: &'a [u64],
}

impl<'a> Key<'a> {
    /// The class and the length as one word, which is never 0.
    #[inline(always)]
    pub(super) fn shape(self) -> u64 {
        (self.words.len() as u64) << LENGTH_SHIFT | self.class as u64
    }

    /// The handles of the resources that can lead to this key's entry.
    #[inline(always)]
    pub(super) fn resources(self) -> &'a [u64] {
        if self.class == Class::Group { self.words } else { &[] }
    }

    #[inline(always)]
    pub fn hash(self) -> KeyHash {
        let mut hash = KeyHash::new(self.layout);
        hash.add(self.words);
        hash
    }
}

/// The hash of a key, whose words may come in pieces of even length. Two words take one multiplication.
#[derive(Clone, Copy)]
pub(crate) struct KeyHash(pub u64);

impl KeyHash {
    /// Odd, and without a pattern: the fraction of the golden ratio.
    const SCRAMBLER: u64 = 0x9e37_79b9_7f4a_7c15;

    #[inline(always)]
    pub fn new(layout: u64) -> Self {
        Self(layout.wrapping_mul(Self::SCRAMBLER))
    }

    #[inline(always)]
    pub fn add(&mut self, words: &[u64]) {
        let (pairs, odd) = words.as_chunks();
        pairs.iter().for_each(|&pair| self.add_pair(pair));
        odd.iter().for_each(|&word| self.add_pair([word, 0]));
    }

    #[inline(always)]
    fn add_pair(&mut self, [first, second]: [u64; 2]) {
        let product = u128::from(first ^ self.0) * u128::from(second ^ Self::SCRAMBLER);
        self.0 = product as u64 ^ (product >> 64) as u64;
    }
}

/// A key copied out of its entry.
pub(crate) struct OwnedKey {
    pub class: Class,
    pub layout: u64,
    pub words: SmallVec<[u64; 16]>,
}

impl OwnedKey {
    pub fn borrow(&self) -> Key<'_> {
        Key { class: self.class, layout: self.layout, words: &self.words }
    }
}

/// Set in the shape of an entry that no longer matches but may still be read.
const RETIRED: u64 = 8;

/// A use of an entry. Each field has the low half of its number.
#[derive(Default, bytemuck::Zeroable)]
#[repr(align(8))]
pub(super) struct Stamp {
    pub frame: AtomicU32,
    /// Where the entry stands in the lane's history.
    pub position: AtomicU32,
}

impl Item for Stamp {
    fn copy_from(&self, old: &Self) {
        self.frame.copy_from(&old.frame);
    }
}

#[derive(Default, bytemuck::Zeroable)]
#[repr(C, align(64))]
pub(super) struct Entry {
    /// [`Key::shape`], or 0 in a free slot. Storing it publishes the other fields.
    pub shape: AtomicU64,
    pub layout: AtomicU64,
    /// The key's words, or first the address of a longer key's.
    pub words: [AtomicU64; INLINE_WORDS],
    /// For the lanes that have no stamps of their own.
    pub stamp: Stamp,
    /// It is 0 once the writer has taken it back, which a reader takes as a miss.
    pub value: AtomicU64,
}

impl Item for Entry {
    fn copy_from(&self, old: &Self) {
        self.fields()
            .zip(old.fields())
            .for_each(|(new, old)| new.store(old.load(Relaxed), Relaxed));
        self.stamp.copy_from(&old.stamp);
    }

    fn abandon(&self) {
        self.value.store(0, Relaxed);
    }
}

impl Entry {
    fn fields(&self) -> impl Iterator<Item = &AtomicU64> {
        [&self.shape, &self.layout, &self.value].into_iter().chain(&self.words)
    }

    /// Fills a free slot and lets readers match it. A reader that is still in the slot's last entry,
    /// and sees any of this, also sees that a frame has ended.
    pub fn publish(&self, key: Key, value: u64, long_keys: &mut LongKeys) {
        if key.words.len() <= INLINE_WORDS {
            for (slot, &word) in self.words.iter().zip(key.words) {
                slot.store(word, Release);
            }
        } else {
            let words = long_keys.add(key.words);
            self.words[0].store(words.as_ptr().expose_provenance() as u64, Release);
        }
        self.layout.store(key.layout, Release);
        self.value.store(value, Release);
        self.shape.store(key.shape(), Release);
    }

    /// Stops new matches. A reader that has already matched the shape can finish.
    pub fn retire(&self) {
        self.shape.store(self.shape.load(Relaxed) | RETIRED, Relaxed);
    }

    /// Makes the slot free.
    pub fn clear(&self, long_keys: &mut LongKeys) {
        if self.len() > INLINE_WORDS {
            // SAFETY: `publish` added these words, and the shape that leads to them goes next.
            unsafe { long_keys.remove(self.long_words(self.len())) };
        }
        self.shape.store(0, Relaxed);
    }

    /// Where the words of a key of `len` words are, if `len` is over [`INLINE_WORDS`].
    #[inline(always)]
    pub fn long_words(&self, len: usize) -> *mut [u64] {
        let first = std::ptr::with_exposed_provenance_mut(self.words[0].load(Acquire) as usize);
        std::ptr::slice_from_raw_parts_mut(first, len)
    }

    /// Where the key's words are, if the entry is published and has this class and layout.
    #[inline(always)]
    pub fn words_if(&self, class: Class, layout: u64) -> Option<*const [u64]> {
        let shape = self.shape.load(Acquire);
        if shape & (RETIRED | CLASS_MASK) != class as u64 || self.layout.load(Acquire) != layout {
            return None;
        }
        Some(match (shape >> LENGTH_SHIFT) as usize {
            len @ ..=INLINE_WORDS => {
                std::ptr::slice_from_raw_parts(self.words.as_ptr().cast(), len)
            }
            len => self.long_words(len).cast_const(),
        })
    }

    /// If this entry's key is short after all, the addresses mean nothing, which does no harm.
    #[inline(always)]
    pub fn prefetch_long_words(&self, len: usize) {
        let first = self.long_words(len).cast::<u64>();
        for word in (0..PREFETCHED_WORDS).step_by(LINE_WORDS).take_while(|&word| word < len) {
            prefetch(first.wrapping_add(word));
        }
    }

    /// The class of a published entry.
    pub fn class(&self) -> Option<Class> {
        let shape = self.shape.load(Relaxed);
        Class::of(shape).filter(|_| shape & RETIRED == 0)
    }

    fn len(&self) -> usize {
        (self.shape.load(Relaxed) >> LENGTH_SHIFT) as usize
    }

    /// The key in a slot that is not free. Only the writer may ask, as only it knows that it stays.
    pub fn key(&self) -> OwnedKey {
        let class = Class::of(self.shape.load(Relaxed)).expect("the slot is not free");
        let words = match self.len() {
            len @ ..=INLINE_WORDS => self.words[..len].iter().map(|w| w.load(Relaxed)).collect(),
            // SAFETY: an entry of this length owns that many words.
            len => SmallVec::from_slice(unsafe { &*self.long_words(len) }),
        };
        OwnedKey { class, layout: self.layout.load(Relaxed), words }
    }
}
