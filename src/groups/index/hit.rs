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
use crate::groups::machine::{
    AtomicU64, AtomicUsize, Ordering::*, light_fence, prefetch, thread_identity,
};

/// How many lookups ahead of its use a guessed entry is fetched into the processor's cache.
const PREFETCH_DISTANCE: usize = 16;
/// How much of a long key is fetched with it.
const PREFETCHED_WORDS: usize = 32;
/// How many of the last frame's lookups this frame may skip at once without losing its place.
const MAX_SKIP: usize = 8;
/// A skipped entry stays in the history until it has gone unused for this many frames.
const REMEMBERED_FRAMES: u32 = 4;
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
        self.take_if_right(lane, self.locate(key)?, key)
    }

    /// Tries the last frame's next few entries. Those that it passes are carried into this frame's
    /// history, so that a draw that is culled now and then is still expected when it is back.
    #[inline(always)]
    fn skip_to(&self, lane: &Lane, lag: NonZeroUsize, key: Key) -> Option<u64> {
        let ahead = lane.last_frame(lag);
        let mut skipped = 1;
        while !self.has_key(self.entry(ahead(skipped)), key, self.frame()) {
            skipped = Some(skipped + 1).filter(|&next| next <= MAX_SKIP)?;
        }
        let found = ahead(skipped);
        for steps in 0..skipped {
            prefetch(self.entry(ahead(steps + 1 + PREFETCH_DISTANCE)));
            let age = (self.frame() as u32).wrapping_sub(lane.stamp_of(ahead(steps)).load(Relaxed));
            lane.pass(ahead(steps), age <= REMEMBERED_FRAMES);
        }
        self.take_if_right(lane, found, key)
    }

    /// The group of a retained binding, unless the binding is dirty or the handle is not one.
    #[inline(always)]
    pub fn find_shortcut(&self, lane: &Lane, handle: u64) -> Option<u64> {
        let (frame, shortcut) = (self.frame(), self.shortcuts.wrapping(handle as usize));
        if shortcut.handle.load(Acquire) != handle {
            return None;
        }
        let value = self.borrow(lane, shortcut.entry.load(Acquire), &shortcut.value, frame)?;
        count(&lane.shortcut_hits);
        Some(value)
    }

    /// Counts a lookup that missed and was then answered. The caller still holds the writer's lock.
    pub fn take_missed(&self, id: EntryId, class: Class) -> u64 {
        let value = self.take(self.lane(), id, self.entry(id), class, self.frame());
        value.expect("only the writer takes a value back or ends a frame")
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
                if self.has_key(self.entry(id), key, self.frame()) {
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
        let (frame, entry) = (self.frame(), self.entry(id));
        if !self.has_key(entry, key, frame) {
            return None;
        }
        self.take(lane, id, entry, key.class, frame)
    }

    /// Borrows the entry's value, and adds the entry to the lane's history.
    #[inline(always)]
    fn take(
        &self,
        lane: &Lane,
        id: EntryId,
        entry: &Entry,
        class: Class,
        frame: u64,
    ) -> Option<u64> {
        let value = self.borrow(lane, id, &entry.value, frame)?;
        if class == Class::Prefix {
            count(&lane.uncounted);
        }
        lane.append(id);
        Some(value)
    }

    /// Stamps an entry that matched in `frame`, and only then reads its value. The writer takes a
    /// value back in the opposite order, so either it sees the stamp or this sees 0. If the frame
    /// has ended meanwhile the slot may have been reused, and the lookup must start again.
    #[inline(always)]
    fn borrow(&self, lane: &Lane, id: EntryId, value: &AtomicU64, frame: u64) -> Option<u64> {
        lane.stamp_of(id).store(frame as u32, Relaxed);
        light_fence();
        let value = value.load(Acquire);
        (value != 0 && self.frame() == frame).then_some(value)
    }

    /// Compares the whole key. Nothing else decides whether an entry is the right one.
    #[inline(always)]
    fn has_key(&self, entry: &Entry, key: Key, frame: u64) -> bool {
        if entry.shape.load(Acquire) != key.shape() || entry.layout.load(Acquire) != key.layout {
            return false;
        }
        if key.words.len() <= INLINE_WORDS {
            return key.words.iter().zip(&entry.words).all(|(&a, b)| a == b.load(Acquire));
        }
        let ours = entry.long_words(key.words.len());
        self.frame() == frame && {
            // SAFETY: within a frame the address belongs with the shape, which gives the length.
            let ours = unsafe { &*ours };
            ours.iter().zip(key.words).fold(0, |differences, (a, b)| differences | (a ^ b)) == 0
        }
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
        (lane.claim.owner.load(Relaxed) == thread).then_some(lane)
    }

    #[inline(always)]
    pub(super) fn hash(&self, key: Key) -> u64 {
        let mut hasher = FixedState::default().build_hasher();
        hasher.write_u64(key.layout);
        if key.words.len() <= INLINE_WORDS {
            key.words.iter().for_each(|&word| hasher.write_u64(word));
        } else {
            hasher.write(bytemuck::cast_slice(key.words));
        }
        if cfg!(test) && self.constant_hash { 0 } else { hasher.finish() }
    }

    #[inline(always)]
    pub(super) fn entry(&self, id: EntryId) -> &Entry {
        // SAFETY: every ID is 0 or came from the writer, which had made space for it.
        unsafe { self.entries.at(id as usize) }
    }

    #[inline(always)]
    pub(super) fn bucket(&self, count: usize, hash: u64) -> &Bucket {
        // SAFETY: `count` is a power of two, and was published after its table was made.
        unsafe { self.buckets.at(count + (hash as usize & (count - 1))) }
    }
}

impl Entry {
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
        self.position.store(position.wrapping_add(1), Release);
    }

    /// Moves past an entry of the last frame that this one has not asked for.
    #[inline(always)]
    fn pass(&self, id: EntryId, remember: bool) {
        if remember {
            count(&self.uncounted);
            self.append(id);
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

/// Adds 1 to a counter that no other thread writes.
#[inline(always)]
fn count(counter: &AtomicUsize) {
    counter.store(counter.load(Relaxed).wrapping_add(1), Relaxed);
}
