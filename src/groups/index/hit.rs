//! The hit path, whole. It takes no lock, allocates nothing and cannot panic.
//!
//! A lookup *guesses* one entry and compares its key. Frames repeat themselves, so the guess is the
//! entry that the thread found at this point of the last frame; a thread whose order has changed
//! stops *following* its history and guesses from the hash. After a wrong guess it *searches*: a few
//! draws further in the history, in case some were culled, and then the hash table. The entry that
//! it finds is stamped with the frame, for eviction, and appended to the history.

use std::hash::{BuildHasher, Hasher};
use std::num::NonZeroUsize;

use foldhash::fast::FixedState;

use super::bucket::{Bucket, tag_of};
use super::entry::{Entry, INLINE_WORDS};
use super::lane::{Lane, home_of};
use super::{Class, EntryId, Index, Key};
use crate::groups::machine::{AtomicU64, MAX_SHORTCUTS, Ordering::*, prefetch, thread_identity};

/// How many lookups ahead of its use a guessed entry is fetched into the processor's cache.
const PREFETCH_DISTANCE: usize = 16;
/// How much of a long key is fetched with it.
const PREFETCHED_WORDS: usize = 32;
/// How many of the last frame's lookups this frame may skip at once without losing its place.
const MAX_SKIP: usize = 8;
/// A skipped entry stays in the history until it has gone unused for this many frames.
const REMEMBERED_FRAMES: u64 = 4;
/// A failed guess adds this to a thread's doubt, and every lookup takes 1 away.
const DOUBT_PER_FAILURE: usize = 4;
/// With more doubt than this, a thread stops following for the rest of the frame.
const MAX_DOUBT: usize = 128;

impl Index {
    /// Tries the one likeliest entry, which answers nearly every hit. A guess calls nothing and has
    /// no loop, so an export can start with one at little more than the cost of the call.
    #[inline(always)]
    fn guess(&self, lane: &Lane, key: Key) -> Option<u64> {
        match lane.lag() {
            Some(lag) => self.guess_from_history(lane, lag, key),
            None => self.guess_from_hash(lane, key),
        }
    }

    #[inline(always)]
    pub fn guess_from_history(&self, lane: &Lane, lag: NonZeroUsize, key: Key) -> Option<u64> {
        let ahead = lane.last_frame(lag);
        prefetch(self.entry(ahead(PREFETCH_DISTANCE)));
        if key.words.len() > INLINE_WORDS {
            // That entry has arrived by now, and its key is probably as long as this one.
            self.entry(ahead(PREFETCH_DISTANCE / 2)).prefetch_long_words(key.words.len());
        }
        self.take_if_right(lane, ahead(0), key)
    }

    #[inline(always)]
    pub fn guess_from_hash(&self, lane: &Lane, key: Key) -> Option<u64> {
        self.take_if_right(lane, self.first_candidate(self.hash(key)), key)
    }

    /// The value of a key, if the index has it.
    #[inline(always)]
    pub fn find(&self, key: Key) -> Option<u64> {
        let lane = self.lane();
        let guessed = self.guess(lane, key);
        if guessed.is_some() { guessed } else { self.search(lane, key) }
    }

    /// [`Index::find`] for `rows` keys. Without a history to follow, it fetches a row's bucket and
    /// then its entry while it answers earlier rows, so that the waits for memory overlap.
    #[inline(always)]
    pub fn find_all<'a>(
        &self,
        rows: usize,
        key: impl Fn(usize) -> Key<'a>,
        mut answer: impl FnMut(usize, Option<u64>),
    ) {
        const STAGE: usize = PREFETCH_DISTANCE;
        let (lane, mut first) = (self.lane(), 0);
        while let Some(lag) = lane.lag().filter(|_| first < rows) {
            let guessed = self.guess_from_history(lane, lag, key(first));
            answer(first, guessed.or_else(|| self.search_any(lane, key(first))));
            first += 1;
        }
        if first == rows {
            return;
        }
        let (mut hashes, mut ids) = ([0; STAGE], [0; STAGE]);
        for newest in first..rows + 2 * STAGE {
            let at = newest % STAGE;
            if let Some(row) = newest.checked_sub(2 * STAGE).filter(|&row| row >= first) {
                let guessed = self.take_if_right(lane, ids[at], key(row));
                answer(row, guessed.or_else(|| self.search_any(lane, key(row))));
            }
            ids[at] = self.first_candidate(hashes[at]);
            prefetch(self.entry(ids[at]));
            if newest < rows {
                hashes[at] = self.hash(key(newest));
                prefetch(self.bucket(self.bucket_count.load(Acquire), hashes[at]));
            }
        }
    }

    /// One copy of [`Index::search`] for keys of every length.
    #[inline(never)]
    fn search_any(&self, lane: &Lane, key: Key) -> Option<u64> {
        self.search(lane, key)
    }

    /// What follows a wrong guess.
    #[inline(always)]
    fn search(&self, lane: &Lane, key: Key) -> Option<u64> {
        if let Some(lag) = lane.lag() {
            if let Some(value) = self.skip_to(lane, lag, key) {
                return Some(value);
            }
            lane.fall_behind();
        }
        self.locate(key).map(|id| self.take(lane, id, self.entry(id), key.class))
    }

    /// Tries the last frame's next few entries. Those that it passes are carried into this frame's
    /// history, so that a draw that is culled now and then is still expected when it is back.
    #[inline(always)]
    fn skip_to(&self, lane: &Lane, lag: NonZeroUsize, key: Key) -> Option<u64> {
        let ahead = lane.last_frame(lag);
        let mut skipped = 1;
        while !self.entry(ahead(skipped)).has_key(key) {
            skipped = Some(skipped + 1).filter(|&next| next <= MAX_SKIP)?;
        }
        let found = ahead(skipped);
        for steps in 0..skipped {
            prefetch(self.entry(ahead(steps + 1 + PREFETCH_DISTANCE)));
            let last_used = lane.stamp_of(ahead(steps)).load(Relaxed);
            lane.pass(ahead(steps), last_used + REMEMBERED_FRAMES >= self.frame());
        }
        Some(self.take(lane, found, self.entry(found), key.class))
    }

    /// The group of a retained binding, unless the binding is dirty or the handle is not one.
    #[inline(always)]
    pub fn find_shortcut(&self, lane: &Lane, handle: u64) -> Option<u64> {
        // SAFETY: the array has `MAX_SHORTCUTS` items.
        let shortcut = unsafe { self.shortcuts.get_unchecked(handle as usize % MAX_SHORTCUTS) };
        if shortcut.handle.load(Acquire) != handle {
            return None;
        }
        lane.stamp(&shortcut.last_used);
        count(&lane.shortcut_hits);
        Some(shortcut.value.load(Acquire))
    }

    /// Counts a lookup that missed and was then answered behind the lock.
    pub fn take_missed(&self, id: EntryId, class: Class) -> u64 {
        self.take(self.lane(), id, self.entry(id), class)
    }

    /// The first entry in the hash's bucket with the hash's tag, or else entry 0.
    #[inline(always)]
    fn first_candidate(&self, hash: u64) -> EntryId {
        let bucket = self.bucket(self.bucket_count.load(Acquire), hash);
        bucket.candidates(tag_of(hash)).next().unwrap_or_else(|| {
            std::hint::cold_path();
            0
        })
    }

    /// Walks from the hash's bucket for as long as buckets have overflowed.
    #[inline(always)]
    pub(super) fn locate(&self, key: Key) -> Option<EntryId> {
        let (hash, count) = (self.hash(key), self.bucket_count.load(Acquire));
        for step in 0..count as u64 {
            let bucket = self.bucket(count, hash.wrapping_add(step));
            for id in bucket.candidates(tag_of(hash)) {
                if self.entry(id).has_key(key) {
                    return Some(id);
                }
            }
            if !bucket.overflowed() {
                break;
            }
        }
        None
    }

    #[inline(always)]
    fn take_if_right(&self, lane: &Lane, id: EntryId, key: Key) -> Option<u64> {
        let entry = self.entry(id);
        entry.has_key(key).then(|| self.take(lane, id, entry, key.class))
    }

    /// Marks the entry as used, adds it to the lane's history, and returns its value.
    #[inline(always)]
    fn take(&self, lane: &Lane, id: EntryId, entry: &Entry, class: Class) -> u64 {
        lane.stamp(lane.stamp_of(id));
        lane.append(id);
        if class == Class::Prefix {
            count(&lane.uncounted);
        }
        entry.value.load(Relaxed)
    }

    /// The calling thread's lane.
    #[inline(always)]
    pub fn lane(&self) -> &Lane {
        self.home_lane().unwrap_or_else(|| self.claim_lane())
    }

    /// The calling thread's lane, if it has its first choice.
    #[inline(always)]
    pub fn home_lane(&self) -> Option<&Lane> {
        let thread = thread_identity();
        let lane = &self.lanes[home_of(thread)];
        (lane.owner.load(Relaxed) == thread).then_some(lane)
    }

    #[inline(always)]
    pub(super) fn hash(&self, key: Key) -> u64 {
        let mut hasher = FixedState::default().build_hasher();
        hasher.write_u64(key.layout);
        if key.words.len() <= INLINE_WORDS {
            each_inline_word(
                key,
                #[inline(always)]
                |_, word| {
                    hasher.write_u64(word);
                    true
                },
            );
        } else {
            hasher.write(bytemuck::cast_slice(key.words));
        }
        if cfg!(test) && self.constant_hash { 0 } else { hasher.finish() }
    }

    #[inline(always)]
    pub(super) fn entry(&self, id: EntryId) -> &Entry {
        // SAFETY: every ID is 0 or came from the writer, which checks it against the length.
        unsafe { self.entries.get_unchecked(id as usize) }
    }

    #[inline(always)]
    pub(super) fn bucket(&self, count: usize, hash: u64) -> &Bucket {
        // SAFETY: `count` is a power of two and at most half the length.
        unsafe { self.buckets.get_unchecked(count + (hash as usize & (count - 1))) }
    }
}

impl Entry {
    /// Compares the whole key. Nothing else decides whether an entry is the right one.
    #[inline(always)]
    fn has_key(&self, key: Key) -> bool {
        if self.shape.load(Acquire) != key.shape() || self.layout.load(Relaxed) != key.layout {
            return false;
        }
        if key.words.len() <= INLINE_WORDS {
            each_inline_word(
                key,
                #[inline(always)]
                |at, word| self.words[at].load(Relaxed) == word,
            )
        } else {
            // SAFETY: the shape says that the entry has this many words, and they outlive readers.
            let ours = unsafe { &*self.long_words(key.words.len()) };
            ours.iter().zip(key.words).fold(0, |differences, (a, b)| differences | (a ^ b)) == 0
        }
    }

    /// If this entry's key is short after all, the addresses mean nothing, which does no harm.
    #[inline(always)]
    fn prefetch_long_words(&self, len: usize) {
        let (first, len) = (self.long_words(len).cast::<u64>(), len.min(PREFETCHED_WORDS));
        (0..len).step_by(8).chain([len - 1]).for_each(|word| prefetch(first.wrapping_add(word)));
    }
}

impl Lane {
    /// How far back in the history this point of the last frame is, if the lane follows it.
    #[inline(always)]
    pub fn lag(&self) -> Option<NonZeroUsize> {
        NonZeroUsize::new(self.lag.load(Relaxed))
    }

    /// The entry that the last frame found a number of lookups after this point.
    #[inline(always)]
    fn last_frame(&self, lag: NonZeroUsize) -> impl Fn(usize) -> EntryId {
        let (history, then) = (self.history(), self.position.load(Relaxed).wrapping_sub(lag.get()));
        move |steps| history.get(then.wrapping_add(steps))
    }

    #[inline(always)]
    fn append(&self, id: EntryId) {
        let position = self.position.load(Relaxed);
        self.history().set(position, id);
        self.position.store(position.wrapping_add(1), Relaxed);
    }

    /// Writes once a frame, not once a hit, so threads that share a stamp share its cache line.
    #[inline(always)]
    fn stamp(&self, last_used: &AtomicU64) {
        let frame = self.frame.load(Relaxed);
        if last_used.load(Relaxed) != frame {
            last_used.store(frame, Relaxed);
        }
    }

    /// Moves past an entry of the last frame that this one has not asked for.
    #[inline(always)]
    fn pass(&self, id: EntryId, remember: bool) {
        if remember {
            self.append(id);
            count(&self.uncounted);
        } else {
            self.lag.store(self.lag.load(Relaxed).saturating_sub(1), Relaxed);
        }
    }

    /// This lookup was not in the last frame, so the same guess stands for the next one. If that
    /// keeps happening the order has changed, and following is a waste.
    #[inline(always)]
    fn fall_behind(&self) {
        let position = self.position.load(Relaxed);
        let since = position.wrapping_sub(self.doubted_at.load(Relaxed));
        let doubt = self.doubt.load(Relaxed).saturating_sub(since) + DOUBT_PER_FAILURE;
        self.doubt.store(doubt, Relaxed);
        self.doubted_at.store(position, Relaxed);
        let lag = self.lag.load(Relaxed).wrapping_add(1);
        self.lag.store(if doubt > MAX_DOUBT { 0 } else { lag }, Relaxed);
    }
}

/// `all` over the words of a short key, written out so that it is unrolled at any optimisation level.
#[inline(always)]
fn each_inline_word(key: Key, mut visit: impl FnMut(usize, u64) -> bool) -> bool {
    const { assert!(INLINE_WORDS == 4) };
    match *key.words {
        [a, b, c, d] => visit(0, a) && visit(1, b) && visit(2, c) && visit(3, d),
        [a, b, c] => visit(0, a) && visit(1, b) && visit(2, c),
        [a, b] => visit(0, a) && visit(1, b),
        [a] => visit(0, a),
        _ => key.words.is_empty(),
    }
}

/// Adds 1 to a counter that no other thread writes.
#[inline(always)]
fn count(counter: &AtomicU64) {
    counter.store(counter.load(Relaxed).wrapping_add(1), Relaxed);
}
