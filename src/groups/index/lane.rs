//! What each thread keeps for itself: its counters and its history of lookups.
//!
//! A thread claims a lane with its first lookup and finds it again by its own identity, which is
//! cheaper than thread-local storage in a shared library. Only the owner writes the counters, and
//! they only rise, so a frame can end at any moment: the writer notes how far they have come. What
//! both of them write only steers guesses.

use parking_lot::Mutex;

use super::entry::{Hint, Stamp};
use crate::groups::machine::{
    AtomicPtr, AtomicU32, AtomicU64, AtomicUsize, LANES, Ordering::*, fence, thread_identity,
};

/// How many lookups ahead of its use an entry is fetched into the processor's cache.
pub(super) const PREFETCH_DISTANCE: usize = 16;
/// A thread that loses its place in the history sooner than this after finding it stops following.
const SHORTEST_RUN: usize = 32;
/// It then pauses for this many lookups before it tries again, and twice as many each time it fails.
const SHORTEST_PAUSE: usize = 16;
const LONGEST_PAUSE: usize = 4096;
/// The most lookups by which a thread that does not follow its history reads ahead in it.
const LONGEST_PREVIEW: usize = 4096;
/// A frame with more lookups than this for each entry is not followed.
const HISTORY_PER_ENTRY: usize = 8;
/// A thread loses its lane after this many frames without a lookup, in case it has exited. It is
/// twice the most frames that can be in flight.
const IDLE_FRAMES: u64 = 16;
/// How many layouts a lane tells apart, by the lowest bits of their handles.
const LAYOUTS: usize = 8;

#[derive(Default)]
#[repr(C)]
pub(crate) struct Lane {
    /// Where the history continues. Each lookup adds 1, so this also counts them.
    pub(super) position: AtomicUsize,
    /// A [`Step`].
    step: AtomicUsize,
    /// The places of the [`History`], for at least this `mask`. Storing `mask` publishes it.
    history: AtomicPtr<AtomicU32>,
    mask: AtomicUsize,
    /// The array in which the lane notes its use of each entry, or null to note it in the entry.
    pub(super) stamps: AtomicPtr<Stamp>,
    pub(super) shortcut_hits: AtomicUsize,
    /// How far back in the history to look for entries to fetch, while not following it.
    preview: AtomicUsize,
    /// How much of the history is prefixes, which are not counted as lookups.
    pub(super) prefix_hits: AtomicUsize,
    /// The position from which the lane follows its history, or will try to.
    run_start: AtomicUsize,
    /// How long it last waited to try.
    pause: AtomicUsize,
    own_resources: [AtomicU32; LAYOUTS],
    pub(super) claim: Claim,
}

/// A ring of hints, in which positions wrap around.
#[derive(Clone, Copy)]
pub(super) struct History<'a> {
    places: &'a [AtomicU32],
    mask: usize,
}

/// A place in the history and those after it. It does not wrap, and past the end it suggests nothing.
pub(super) type Stretch = [AtomicU32; PREFETCH_DISTANCE + 1];

impl<'a> History<'a> {
    #[inline(always)]
    pub fn stretch(self, position: usize) -> &'a Stretch {
        // SAFETY: a whole stretch begins at each place up to the mask.
        unsafe { &*self.places.as_ptr().add(position & self.mask).cast() }
    }

    #[inline(always)]
    pub fn get(self, position: usize) -> Hint {
        Hint::load(&self.stretch(position)[0])
    }
}

/// What to add to a position to go back to where the lane reads its history. A ring ignores the top
/// bit, so that tells whether the lane follows the history or only fetches entries from it.
#[derive(Clone, Copy)]
pub(super) struct Step(usize);

impl Step {
    const FOLLOWING: usize = 1 << (usize::BITS - 1);

    /// With no lookups to go back by, it does not follow.
    fn back(lookups: usize, is_following: bool) -> Self {
        let step = lookups.wrapping_neg();
        Self(if is_following { step } else { step & !Self::FOLLOWING })
    }

    #[inline(always)]
    pub fn is_following(self) -> bool {
        self.0 & Self::FOLLOWING != 0
    }

    #[inline(always)]
    pub fn from(self, position: usize) -> usize {
        position.wrapping_add(self.0)
    }
}

/// Who has a lane, and since when. A thread whose first choice is taken reads this at each lookup,
/// so it is apart from what the owner writes at each: two cache lines, which some processors fetch
/// together.
#[derive(Default)]
#[repr(align(128))]
pub(super) struct Claim {
    /// The thread, or 0.
    pub owner: AtomicUsize,
    /// The last frame in which the lane was claimed, or that ended with lookups in it.
    used_in: AtomicU64,
    /// The position at which this frame began.
    start: AtomicUsize,
    /// The lookups by key and by shortcut that ended frames have counted.
    counted: [AtomicUsize; 2],
    /// Every ring that the history has had, since a reader may still be in any of them.
    rings: Mutex<Vec<Vec<AtomicU32>>>,
}

/// The requests for a group that were answered in one frame.
#[derive(Clone, Copy, Default)]
pub(crate) struct Tally {
    pub by_key: u64,
    pub by_shortcut: u64,
}

impl Tally {
    pub(super) fn plus(self, other: Self) -> Self {
        Self {
            by_key: self.by_key + other.by_key,
            by_shortcut: self.by_shortcut + other.by_shortcut,
        }
    }
}

/// How far a counter has come. It seems to go back while a lookup is half counted.
fn advance(from: &AtomicUsize, to: usize) -> usize {
    to.wrapping_sub(from.load(Relaxed)).cast_signed().max(0).cast_unsigned()
}

impl Lane {
    pub(super) fn new() -> Self {
        let lane = Self::default();
        lane.lengthen_history(1);
        lane
    }

    /// This lane, if it is the calling thread's.
    #[inline(always)]
    pub(super) fn if_callers(&self) -> Option<&Self> {
        if self.claim.owner.load(Relaxed) != thread_identity() {
            std::hint::cold_path();
            return None;
        }
        Some(self)
    }

    #[inline(always)]
    pub(super) fn history(&self) -> History<'_> {
        let mask = self.mask.load(Acquire);
        let (first, len) = (self.history.load(Acquire), mask + 1 + PREFETCH_DISTANCE);
        // SAFETY: the ring that was published with this mask, and each later one, is as long.
        History { places: unsafe { std::slice::from_raw_parts(first, len) }, mask }
    }

    #[inline(always)]
    pub(super) fn step(&self) -> Step {
        Step(self.step.load(Relaxed))
    }

    /// Which resource of a key is likely to be in no other key: the one that was so when the lane
    /// last searched for a group of this layout in a pause. It is past the end if that had none.
    #[inline(always)]
    pub(super) fn own_resource(&self, layout: u64) -> &AtomicU32 {
        &self.own_resources[layout as usize % LAYOUTS]
    }

    #[inline(always)]
    pub(super) fn is_pause_over(&self, position: usize) -> bool {
        position.wrapping_sub(self.run_start.load(Relaxed)).cast_signed() >= 0
    }

    /// After a wrong guess, follows on from where the right entry last stood in the history, or
    /// pauses if that has not paid lately. `fetch` gets the entries that will be guessed first.
    /// In the middle of a pause it does nothing.
    pub(super) fn find_place(&self, right: Hint, stamp: &Stamp, fetch: impl Fn(Hint)) {
        let (history, position) = (self.history(), self.position.load(Relaxed));
        let was_following = self.step().is_following();
        let was_long = was_following && advance(&self.run_start, position) >= SHORTEST_RUN;
        if was_long {
            self.pause.store(0, Relaxed);
        } else if !was_following && !self.is_pause_over(position) {
            return;
        }
        let place = stamp.position.load(Relaxed);
        let ahead = |steps| history.get((place as usize).wrapping_add(steps));
        if (was_long || !was_following) && ahead(0) == right {
            self.follow((position as u32).wrapping_sub(place) as usize, position);
            (1..=PREFETCH_DISTANCE).map(ahead).for_each(fetch);
        } else {
            self.start_pause(position);
        }
    }

    fn follow(&self, lag: usize, position: usize) {
        self.step.store(Step::back(lag, true).0, Relaxed);
        self.run_start.store(position, Relaxed);
    }

    fn start_pause(&self, position: usize) {
        let pause = (2 * self.pause.load(Relaxed)).clamp(SHORTEST_PAUSE, LONGEST_PAUSE);
        self.pause.store(pause, Relaxed);
        self.run_start.store(position.wrapping_add(pause), Relaxed);
        self.step.store(Step::back(self.preview.load(Relaxed), false).0, Relaxed);
    }

    /// The lookups that no ended frame has counted.
    pub(super) fn tally(&self) -> Tally {
        let by_key = self.position.load(Acquire).wrapping_sub(self.prefix_hits.load(Relaxed));
        Tally {
            by_key: advance(&self.claim.counted[0], by_key) as u64,
            by_shortcut: advance(&self.claim.counted[1], self.shortcut_hits.load(Relaxed)) as u64,
        }
    }

    /// The entries that the lane has found in this frame, as far as the history reaches back.
    pub(super) fn this_frame(&self) -> impl Iterator<Item = Hint> {
        let (history, position) = (self.history(), self.position.load(Acquire));
        let lookups = advance(&self.claim.start, position).min(history.mask);
        (0..lookups).map(move |back| history.get(position.wrapping_sub(back + 1)))
    }

    /// Whether the lane has had a lookup in this frame.
    pub(super) fn is_busy(&self) -> bool {
        self.position.load(Relaxed) != self.claim.start.load(Relaxed)
            || self.shortcut_hits.load(Relaxed) != self.claim.counted[1].load(Relaxed)
    }

    pub(super) fn memory(&self) -> usize {
        self.claim.rings.lock().iter().map(|ring| size_of_val(&ring[..])).sum()
    }

    /// Counts a busy lane's frame, and expects its next one to repeat this.
    pub(super) fn end_frame(&self, frame: u64, entries: usize) -> Tally {
        let (claim, position, tally) = (&self.claim, self.position.load(Relaxed), self.tally());
        for (counted, more) in claim.counted.iter().zip([tally.by_key, tally.by_shortcut]) {
            counted.store(counted.load(Relaxed).wrapping_add(more as usize), Relaxed);
        }
        let lookups = advance(&claim.start, position);
        // With over two frames in the history, a run of draws that was culled is known when it is back.
        let wanted = (lookups * 9 / 4).next_power_of_two();
        if wanted > self.history().mask + 1 && lookups <= HISTORY_PER_ENTRY * entries {
            self.lengthen_history(wanted);
        }
        // A sort moves a draw only so far, so what came a good deal later is still worth fetching.
        self.preview.store(lookups - LONGEST_PREVIEW.min(lookups / 32), Relaxed);
        if self.step().is_following() {
            self.pause.store(0, Relaxed);
        }
        self.follow(lookups, position);
        claim.start.store(position, Relaxed);
        claim.used_in.store(frame, Relaxed);
        tally
    }

    /// Frees the lane if it has long been idle, and says whether it did.
    pub(super) fn expire(&self, frame: u64) -> bool {
        let Claim { owner, used_in, .. } = &self.claim;
        let thread = owner.load(Acquire);
        thread != 0
            && used_in.load(Relaxed) + IDLE_FRAMES <= frame
            && owner.compare_exchange(thread, 0, Relaxed, Relaxed).is_ok()
    }

    fn lengthen_history(&self, len: usize) {
        let ring: Vec<_> = (0..len + PREFETCH_DISTANCE).map(|_| AtomicU32::default()).collect();
        self.history.store(ring.as_ptr().cast_mut(), Release);
        self.mask.store(len - 1, Release);
        self.claim.rings.lock().push(ring);
    }
}

/// The lane that a thread tries first.
#[inline(always)]
pub(super) fn home_of(thread: usize) -> usize {
    ((thread as u32).wrapping_mul(0x9e37_79b9) >> (32 - LANES.ilog2())) as usize
}

/// Finds or claims the calling thread's lane when its first choice is not already its own.
///
/// With no lane free it takes one that this frame has not used, and failing that it shares one.
/// That is safe, as a history only suggests, but the two threads may lose counts.
pub(super) fn claim(all: &[Lane; LANES], frame: u64) -> &Lane {
    let thread = thread_identity();
    let home = home_of(thread);
    let lanes = || (home..home + LANES).map(|lane| &all[lane % LANES]);
    let claim = |lane: &Lane, owner| {
        lane.claim.used_in.store(frame, Relaxed);
        let claimed = lane.claim.owner.compare_exchange(owner, thread, Release, Relaxed);
        // Pairs with the fence in `is_only_reader`.
        fence(SeqCst);
        claimed.is_ok()
    };
    let own_or_free = lanes().find(|lane| match lane.claim.owner.load(Relaxed) {
        0 => claim(lane, 0),
        owner => owner == thread,
    });
    let take_over = |lane: &&Lane| {
        let owner = lane.claim.owner.load(Acquire);
        lane.claim.used_in.load(Relaxed) < frame && !lane.is_busy() && claim(lane, owner)
    };
    own_or_free.or_else(|| lanes().find(take_over)).unwrap_or_else(|| {
        fence(SeqCst);
        &all[home]
    })
}

/// Whether no other thread has lately looked anything up. If so, any that does from now on sees
/// all that the caller did before asking.
pub(super) fn is_only_reader(all: &[Lane; LANES]) -> bool {
    fence(SeqCst);
    let thread = thread_identity();
    all.iter().all(|lane| [0, thread].contains(&lane.claim.owner.load(Relaxed)))
}
