//! The hit path, whole. It takes no lock, allocates nothing and cannot panic.
//!
//! A lookup *guesses* one entry and compares its key. Frames repeat themselves, so a thread
//! *follows* its history: it guesses the entry that came next the last time. When the order has
//! changed, it *pauses* that and guesses from the key: the entry that alone has one of the key's
//! resources, or else the first that the key's hash suggests. After a wrong guess it *searches* the
//! hash table, and looks for its place in the history again. The entry that it finds is stamped with
//! the frame, for eviction, and appended to the history.

use std::hint::cold_path;

use super::bucket::{Bucket, tag_of};
use super::entry::{Class, Entry, EntryId, Hint, INLINE_WORDS, Key, KeyHash, Stamp};
use super::lane::{Lane, PREFETCH_DISTANCE, Stretch, home_of};
use super::shared::Index;
use crate::groups::machine::Ordering::*;
use crate::groups::machine::{
    AtomicU32, AtomicU64, AtomicUsize, light_fence, prefetch, thread_identity,
};

/// How many rows' entries a batch fetches together.
const ROWS_AT_ONCE: usize = 64;

/// A thread's access to the index.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    index: &'a Index,
    pub lane: &'a Lane,
    /// Whether the lane is known to be the solo one, which stamps the entries themselves.
    is_solo: bool,
}

/// An entry that is already written at the end of the history. It counts once the position moves.
#[derive(Clone, Copy)]
pub(crate) struct Guess(Hint);

/// The place at the end of the history.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub(crate) struct End<'a>(&'a AtomicU32);

impl End<'_> {
    /// Writing the history first leaves all the rest more registers.
    #[inline(always)]
    pub fn guess(self, hint: Hint) -> Guess {
        hint.store(self.0);
        Guess(hint)
    }
}

/// How a lookup goes on.
pub(crate) enum Start<'a> {
    /// With the entry that came next the last time.
    Follow(Guess),
    /// With a guess from the key.
    Pause(End<'a>),
    /// With a search, which looks for the place in the history, because the pause is over.
    Search,
}

impl<'a> Reader<'a> {
    /// Spares a lane that [`Index::solo_lane`] gave the question of where its stamps go.
    #[inline(always)]
    pub fn solo_if(self, is_solo: bool) -> Self {
        Self { is_solo, ..self }
    }

    #[inline(always)]
    fn find(self, key: Key) -> Option<u64> {
        let guess = match self.start(key.words.len()) {
            Start::Follow(guess) => guess,
            Start::Pause(end) => end.guess(self.suggest(key)),
            Start::Search => return self.search(key),
        };
        self.take_if_right(guess, key).or_else(|| self.search(key))
    }

    /// Begins the lookup of a key of about `words` words, and starts fetching an entry for a later one.
    #[inline(always)]
    pub fn start(self, words: usize) -> Start<'a> {
        let (step, position) = (self.lane.step(), self.lane.position.load(Relaxed));
        let places = || {
            let history = self.lane.history();
            (history.stretch(step.from(position)), End(&history.stretch(position)[0]))
        };
        if step.is_following() {
            let (then, end) = places();
            let guess = end.guess(Hint::load(&then[0]));
            self.fetch_from(then, words);
            return Start::Follow(guess);
        }
        cold_path();
        if self.lane.is_pause_over(position) {
            cold_path();
            return Start::Search;
        }
        let (then, end) = places();
        self.fetch_from(then, words);
        Start::Pause(end)
    }

    /// Starts fetching the last entry of a stretch, and the long key of one that has arrived by now.
    #[inline(always)]
    fn fetch_from(self, stretch: &Stretch, words: usize) {
        let entry = |steps| self.index.entry(Hint::load(&stretch[steps]));
        prefetch(entry(PREFETCH_DISTANCE));
        if words > INLINE_WORDS {
            entry(PREFETCH_DISTANCE / 2).prefetch_long_words(words);
        }
    }

    #[inline(always)]
    fn suggest(self, key: Key) -> Hint {
        self.by_resource(key).unwrap_or_else(|| self.by_hash(key.hash()))
    }

    /// The one entry that has the resource which the lane takes for the key's own.
    #[inline(always)]
    pub fn by_resource(self, key: Key) -> Option<Hint> {
        let own = key.resources().get(self.lane.own_resource(key.layout).load(Relaxed) as usize)?;
        Some(self.index.sole_user(*own)).filter(|&hint| hint != Hint::NONE)
    }

    /// The first entry in the hash's bucket that has the hash's tag.
    #[inline(always)]
    pub fn by_hash(self, hash: KeyHash) -> Hint {
        let hash = self.index.bits_of(hash);
        let bucket = self.index.bucket(self.index.bucket_count.load(Acquire), hash);
        bucket.candidates(tag_of(hash)).next().unwrap_or_else(|| {
            cold_path();
            Hint::NONE
        })
    }

    /// A guess for a lookup that has not been started.
    #[inline(always)]
    fn guess(self, hint: Hint) -> Guess {
        End(&self.lane.history().stretch(self.lane.position.load(Relaxed))[0]).guess(hint)
    }

    /// The entry's value, if it has this key.
    #[inline(always)]
    pub fn take_if_right(self, guess: Guess, key: Key) -> Option<u64> {
        self.take_if(
            guess,
            key.class,
            #[inline(always)]
            |entry, frame| self.index.has_key(entry, key, frame),
        )
    }

    /// The same for a key that is not at hand as words: `is_key` compares them.
    #[inline(always)]
    pub fn take_if_words(
        self,
        guess: Guess,
        class: Class,
        layout: u64,
        is_key: impl FnOnce(&[u64]) -> bool,
    ) -> Option<u64> {
        self.take_if(guess, class, |entry, frame| {
            // SAFETY: within a frame the address belongs with the length.
            let is_right =
                |words: *const _| self.index.frame() == frame && is_key(unsafe { &*words });
            entry.words_if(class, layout).is_some_and(is_right)
        })
    }

    /// If the entry is the right one, stamps it, adds it to the history and returns its value.
    #[inline(always)]
    fn take_if(
        self,
        Guess(hint): Guess,
        class: Class,
        is_right: impl FnOnce(&Entry, u64) -> bool,
    ) -> Option<u64> {
        let (frame, entry) = (self.index.frame(), self.index.entry(hint));
        if !is_right(entry, frame) {
            cold_path();
            return None;
        }
        let stamp = if self.is_solo { &entry.stamp } else { self.index.stamp(self.lane, hint) };
        // Loading the position again is cheaper than saving a register for it.
        let position = self.lane.position.load(Relaxed);
        stamp.frame.store(frame as u32, Relaxed);
        stamp.position.store(position as u32, Relaxed);
        let value = self.index.borrow(&entry.value, frame)?;
        if class == Class::Prefix {
            count(&self.lane.prefix_hits);
        }
        self.lane.position.store(position.wrapping_add(1), Release);
        Some(value)
    }

    /// What follows a wrong guess. The key goes in registers, so that a hit need not store it.
    #[inline(always)]
    pub fn search(self, key: Key) -> Option<u64> {
        self.index.search(self.lane, key.class, key.layout, key.words)
    }
}

impl Index {
    /// The value of a key, if the index has it.
    #[inline(always)]
    pub fn find(&self, key: Key) -> Option<u64> {
        self.reader(self.lane()).find(key)
    }

    /// Begins a lookup in the calling thread's lane.
    #[inline(always)]
    pub fn reader<'a>(&'a self, lane: &'a Lane) -> Reader<'a> {
        Reader { index: self, lane, is_solo: false }
    }

    /// [`Index::find`] for a key for each answer. Without a history to follow, it fetches several
    /// rows' entries before it looks at the first, so that the waits for memory overlap.
    #[inline(always)]
    pub fn find_all<'a, T>(
        &self,
        mut keys: impl Iterator<Item = Key<'a>> + Clone,
        answers: &mut [T],
        to_answer: impl Fn(u64) -> T,
    ) {
        let (lane, mut hints) = (self.lane(), [Hint::NONE; ROWS_AT_ONCE]);
        for answers in answers.chunks_mut(ROWS_AT_ONCE) {
            if lane.step().is_following() {
                for (answer, key) in answers.iter_mut().zip(&mut keys) {
                    *answer = to_answer(self.reader(lane).find(key).unwrap_or(0));
                }
                continue;
            }
            for (hint, key) in hints.iter_mut().zip(keys.clone()) {
                *hint = self.reader(lane).suggest(key);
                prefetch(self.entry(*hint));
            }
            for ((answer, &hint), key) in answers.iter_mut().zip(&hints).zip(&mut keys) {
                let reader = self.reader(lane);
                let value =
                    reader.take_if_right(reader.guess(hint), key).or_else(|| reader.search(key));
                *answer = to_answer(value.unwrap_or(0));
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn search(&self, lane: &Lane, class: Class, layout: u64, words: &[u64]) -> Option<u64> {
        let key = Key { class, layout, words };
        let hint = Hint::of(self.locate(key)?);
        lane.find_place(hint, self.stamp(lane, hint), |coming| prefetch(self.entry(coming)));
        if class == Class::Group && !lane.step().is_following() {
            let own = words.iter().position(|&resource| self.sole_user(resource) == hint);
            lane.own_resource(layout).store(own.map_or(u32::MAX, |own| own as u32), Relaxed);
        }
        let reader = self.reader(lane);
        reader.take_if_right(reader.guess(hint), key)
    }

    #[inline(always)]
    fn sole_user(&self, resource: u64) -> Hint {
        Hint::load(self.sole_users.wrapping(resource as usize))
    }

    /// Walks from the hash's bucket for as long as buckets have overflowed.
    #[inline(always)]
    pub(super) fn locate(&self, key: Key) -> Option<EntryId> {
        let (hash, count) = (self.bits_of(key.hash()), self.bucket_count.load(Acquire));
        for step in 0..count as u64 {
            let bucket = self.bucket(count, hash.wrapping_add(step));
            for hint in bucket.candidates(tag_of(hash)) {
                if self.has_key(self.entry(hint), key, self.frame()) {
                    return Some(hint.id());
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
        self.stamp(lane, Hint::load(&shortcut.entry)).frame.store(frame as u32, Relaxed);
        let value = self.borrow(&shortcut.value, frame)?;
        count(&lane.shortcut_hits);
        Some(value)
    }

    /// Counts a lookup that missed and was then answered. The caller still holds the writer's lock.
    pub fn take_missed(&self, id: EntryId, class: Class) -> u64 {
        let reader = self.reader(self.lane());
        let value = reader.take_if(reader.guess(Hint::of(id)), class, |_, _| true);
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
        self.lanes[home_of(thread_identity())].if_callers()
    }

    /// The calling thread's lane, if it is the solo one.
    #[inline(always)]
    pub fn solo_lane(&self) -> Option<&Lane> {
        // SAFETY: it points into this index, which never moves.
        unsafe { self.solo.load(Relaxed).as_ref().unwrap_unchecked() }.if_callers()
    }

    #[inline(always)]
    pub(super) fn bits_of(&self, hash: KeyHash) -> u64 {
        if cfg!(test) && self.constant_hash { 0 } else { hash.0 }
    }

    #[inline(always)]
    fn entry(&self, hint: Hint) -> &Entry {
        // SAFETY: the writer lengthens the array, to a power of two, before it gives out an ID.
        unsafe { &*hint.item_of(self.entries.first()) }
    }

    /// Where a lane notes its use of an entry.
    #[inline(always)]
    fn stamp(&self, lane: &Lane, hint: Hint) -> &Stamp {
        let own = lane.stamps.load(Acquire);
        if own.is_null() {
            return &self.entry(hint).stamp;
        }
        // SAFETY: the writer lengthens the stamps before it gives out an ID, and the index keeps them.
        unsafe { &*hint.item_of(own) }
    }

    #[inline(always)]
    pub(super) fn bucket(&self, count: usize, hash: u64) -> &Bucket {
        // SAFETY: `count` is a power of two, and was published after its table was made.
        unsafe { self.buckets.at(count | (hash as usize & (count - 1))) }
    }
}

/// Adds 1 to a counter that no other thread writes.
#[inline(always)]
fn count(counter: &AtomicUsize) {
    counter.store(counter.load(Relaxed).wrapping_add(1), Relaxed);
}
