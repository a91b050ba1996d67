//! The hit path, whole. It takes no lock, allocates nothing and cannot panic.
//!
//! A lookup *guesses* one entry and compares its key. Frames repeat themselves, so a thread
//! *follows* its history: it guesses the entry that came next the last time. When the order has
//! changed, it guesses from the key: the entry that alone uses one of the key's resources, or else
//! the first that the key's hash suggests. After a wrong guess it *searches* the hash table, and
//! looks for its place in the history again. The entry that it finds is stamped with the frame,
//! for eviction, and appended to the history.

use super::bucket::{Bucket, tag_of};
use super::entry::{Entry, Hint, INLINE_WORDS, Ring};
use super::lane::{Lane, PREFETCH_DISTANCE, SHORTEST_RUN, home_of};
use super::{Class, EntryId, Index, Key};
use crate::groups::machine::{
    AtomicU64, AtomicUsize, Ordering::*, light_fence, prefetch, thread_identity,
};

/// A thread that does not follow its history tries to again once in this many lookups.
const RETRY_INTERVAL: usize = 256;
/// How many rows ahead of its use a batch fetches an entry.
const ROWS_AHEAD: usize = 64;

impl Index {
    /// The value of a key, if the index has it.
    #[inline(always)]
    pub fn find(&self, key: Key) -> Option<u64> {
        let lane = self.lane();
        let hint = self.guess(lane, key).unwrap_or_else(|| self.guess_by_hash(key));
        self.take_if_right(lane, hint, key).or_else(|| self.search(lane, key))
    }

    /// The likeliest entry, unless only the hash can tell.
    #[inline(always)]
    pub fn guess(&self, lane: &Lane, key: Key) -> Option<Hint> {
        let (history, position) = (lane.history(), lane.position.load(Relaxed));
        let coming = position.wrapping_sub(lane.preview.load(Relaxed));
        prefetch(self.entry(history.get(coming)));
        if key.words.len() > INLINE_WORDS {
            // That entry has arrived by now, and its key is probably as long as this one.
            let sooner = history.get(coming.wrapping_sub(PREFETCH_DISTANCE / 2));
            self.entry(sooner).prefetch_long_words(key.words.len());
        }
        match lane.lag.load(Relaxed) {
            // A wrong guess leads to a search, which looks for the place in the history.
            0 if position.is_multiple_of(RETRY_INTERVAL) => Some(Hint::NONE),
            0 => self.guess_by_resource(key),
            lag => Some(history.get(position.wrapping_sub(lag))),
        }
    }

    /// The entry that alone uses one of the key's resources, if there is one.
    #[inline(always)]
    fn guess_by_resource(&self, key: Key) -> Option<Hint> {
        let sole_users = Ring(self.sole_users.items());
        let users = key.resources().iter().map(|&handle| sole_users.get(handle as usize));
        // Each is none or the right one, unless the key is new.
        Some(users.fold(Hint::NONE, Hint::or)).filter(|&hint| hint != Hint::NONE)
    }

    /// The first entry in the hash's bucket that has the hash's tag.
    #[inline(always)]
    pub fn guess_by_hash(&self, key: Key) -> Hint {
        let hash = self.hash(key);
        let bucket = self.bucket(self.bucket_count.load(Acquire), hash);
        bucket.candidates(tag_of(hash)).next().map(Hint::of).unwrap_or_else(|| {
            std::hint::cold_path();
            Hint::NONE
        })
    }

    /// The entry's value, if it has this key.
    #[inline(always)]
    pub fn take_if_right(&self, lane: &Lane, hint: Hint, key: Key) -> Option<u64> {
        let (frame, entry) = (self.frame(), self.entry(hint));
        self.has_key(entry, key, frame).then(|| self.take(lane, hint, entry, key.class, frame))?
    }

    /// Stamps an entry that matched in `frame`, adds it to the history, and returns its value.
    #[inline(always)]
    fn take(
        &self,
        lane: &Lane,
        hint: Hint,
        entry: &Entry,
        class: Class,
        frame: u64,
    ) -> Option<u64> {
        let stamp = lane.stamp_of(hint);
        stamp.frame.store(frame as u32, Relaxed);
        let value = self.borrow(&entry.value, frame)?;
        if class == Class::Prefix {
            count(&lane.prefix_hits);
        }
        let position = lane.position.load(Relaxed);
        stamp.position.store(position as u32, Relaxed);
        lane.history().set(position, hint);
        lane.position.store(position.wrapping_add(1), Release);
        Some(value)
    }

    /// [`Index::find`] for `rows` keys. Without a history to follow, it fetches a row's entry while
    /// it answers earlier rows, so that the waits for memory overlap.
    #[inline(always)]
    pub fn find_all<'a>(
        &self,
        rows: usize,
        key: impl Fn(usize) -> Key<'a>,
        mut answer: impl FnMut(usize, Option<u64>),
    ) {
        let (lane, mut first) = (self.lane(), 0);
        while first < rows && lane.lag.load(Relaxed) != 0 {
            let hint = self.guess(lane, key(first)).unwrap_or(Hint::NONE);
            let taken = self.take_if_right(lane, hint, key(first));
            answer(first, taken.or_else(|| self.search(lane, key(first))));
            first += 1;
        }
        let mut hints = [Hint::NONE; ROWS_AHEAD];
        while first < rows {
            let end = rows.min(first + ROWS_AHEAD);
            for (row, hint) in (first..end).zip(&mut hints) {
                let key = key(row);
                *hint = self.guess_by_resource(key).unwrap_or_else(|| self.guess_by_hash(key));
                prefetch(self.entry(*hint));
            }
            for (row, &hint) in (first..end).zip(&hints) {
                let taken = self.take_if_right(lane, hint, key(row));
                answer(row, taken.or_else(|| self.search(lane, key(row))));
            }
            first = end;
        }
    }

    /// What follows a wrong guess.
    #[cold]
    #[inline(never)]
    fn search(&self, lane: &Lane, key: Key) -> Option<u64> {
        let hint = Hint::of(self.locate(key)?);
        self.find_place(lane, hint);
        self.take_if_right(lane, hint, key)
    }

    /// Goes on following from where this entry last stood in the history, if that seems to pay.
    fn find_place(&self, lane: &Lane, hint: Hint) {
        let (history, position) = (lane.history(), lane.position.load(Relaxed));
        let is_worth_it = match lane.lag.load(Relaxed) {
            0 => position.is_multiple_of(RETRY_INTERVAL),
            _ => position.wrapping_sub(lane.run_start.load(Relaxed)) >= SHORTEST_RUN,
        };
        let place = lane.stamp_of(hint).position.load(Relaxed);
        let ahead = |steps| history.get((place as usize).wrapping_add(steps));
        if is_worth_it && ahead(0) == hint {
            lane.follow((position as u32).wrapping_sub(place) as usize, position);
            (1..=PREFETCH_DISTANCE).for_each(|steps| prefetch(self.entry(ahead(steps))));
        } else {
            lane.stop_following();
        }
    }

    /// Walks from the hash's bucket for as long as buckets have overflowed.
    #[inline(always)]
    pub(super) fn locate(&self, key: Key) -> Option<EntryId> {
        let (hash, count) = (self.hash(key), self.bucket_count.load(Acquire));
        for step in 0..count as u64 {
            let bucket = self.bucket(count, hash.wrapping_add(step));
            for id in bucket.candidates(tag_of(hash)) {
                if self.has_key(self.entry(Hint::of(id)), key, self.frame()) {
                    return Some(id);
                }
            }
            if !bucket.overflowed() {
                break;
            }
        }
        None
    }

    /// The group of a retained binding, unless the binding is dirty or the handle is not one.
    #[inline(always)]
    pub fn find_shortcut(&self, lane: &Lane, handle: u64) -> Option<u64> {
        let (frame, shortcut) = (self.frame(), self.shortcuts.wrapping(handle as usize));
        if shortcut.handle.load(Acquire) != handle {
            return None;
        }
        lane.stamp_of(Hint::load(&shortcut.entry)).frame.store(frame as u32, Relaxed);
        let value = self.borrow(&shortcut.value, frame)?;
        count(&lane.shortcut_hits);
        Some(value)
    }

    /// Counts a lookup that missed and was then answered. The caller still holds the writer's lock.
    pub fn take_missed(&self, id: EntryId, class: Class) -> u64 {
        let hint = Hint::of(id);
        let value = self.take(self.lane(), hint, self.entry(hint), class, self.frame());
        value.expect("only the writer takes a value back or ends a frame")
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

    /// Reads the value of an entry that matched in `frame` and has just been stamped. The writer
    /// takes a value back in the opposite order, so either it sees the stamp or this sees 0. If the
    /// frame has ended meanwhile the slot may have been reused, and the lookup must start again.
    #[inline(always)]
    fn borrow(&self, value: &AtomicU64, frame: u64) -> Option<u64> {
        light_fence();
        let value = value.load(Acquire);
        (value != 0 && self.frame() == frame).then_some(value)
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
        if cfg!(test) && self.constant_hash { 0 } else { key.hash() }
    }

    #[inline(always)]
    fn entry(&self, hint: Hint) -> &Entry {
        // SAFETY: the writer lengthens the array, to a power of two, before it gives out an ID.
        unsafe { &*hint.item_of(self.entries.first()) }
    }

    #[inline(always)]
    pub(super) fn bucket(&self, count: usize, hash: u64) -> &Bucket {
        // SAFETY: `count` is a power of two, and was published after its table was made.
        unsafe { self.buckets.at(count + (hash as usize & (count - 1))) }
    }
}

/// Adds 1 to a counter that no other thread writes.
#[inline(always)]
fn count(counter: &AtomicUsize) {
    counter.store(counter.load(Relaxed).wrapping_add(1), Relaxed);
}
