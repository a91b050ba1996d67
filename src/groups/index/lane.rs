//! What each thread keeps for itself during a frame: its counters and its history of lookups.
//!
//! A thread claims a lane with its first lookup of a frame and finds it again by its own identity,
//! which is cheaper than thread-local storage in a shared library. Only the owner writes to a lane,
//! so its fields are loaded and stored, not added to atomically.

use std::mem::offset_of;
use std::ops::Deref;

use super::entry::Entry;
use super::{EntryId, Index};
use crate::groups::machine::{
    AtomicPtr, AtomicU32, AtomicU64, AtomicUsize, LANES, Ordering::*, fence, thread_identity,
};

/// A history has room for a frame's lookups and this many more.
const HISTORY_SLACK: usize = 64;
const MAX_HISTORY: usize = 1 << 22;
/// Histories grow at once but shrink only this often, so uneven frames do not keep moving them.
const SHRINK_INTERVAL: u64 = 256;

#[repr(C)]
pub(crate) struct Lane {
    /// Where the history continues. Each lookup adds 1, so this also counts them.
    pub(super) position: AtomicUsize,
    /// How far back in the history the same point of the last frame is, or 0 not to follow it.
    pub(super) lag: AtomicUsize,
    /// A ring of the entries found, with `mask + 1` places.
    history: AtomicPtr<AtomicU32>,
    mask: AtomicUsize,
    /// The frame in which the lane was last claimed.
    pub(super) frame: AtomicU64,
    /// Where the lane notes its use of entry 0, and how many bytes further that of each next one.
    stamps: AtomicPtr<AtomicU64>,
    stamp_stride: AtomicUsize,
    pub(super) shortcut_hits: AtomicU64,
    /// The position at which this frame began.
    pub(super) start: AtomicUsize,
    /// How much of this frame's history is not lookups of groups: prefixes, and entries passed.
    pub(super) uncounted: AtomicU64,
    /// How badly following had gone at the last failure, and the position of that.
    pub(super) doubt: AtomicUsize,
    pub(super) doubted_at: AtomicUsize,
    pub(super) owner: Owner,
}

/// The thread that has claimed a lane in this frame, or 0. A thread whose first choice is taken
/// reads this at each lookup, so it is apart from what the owner writes at each: two cache lines,
/// which some processors fetch together.
#[repr(align(128))]
pub(super) struct Owner(AtomicUsize);

impl Deref for Owner {
    type Target = AtomicUsize;

    #[inline(always)]
    fn deref(&self) -> &AtomicUsize {
        &self.0
    }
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

fn new_history(len: usize) -> *mut AtomicU32 {
    Box::into_raw((0..len).map(|_| AtomicU32::new(0)).collect::<Box<[_]>>()).cast()
}

impl Lane {
    #[inline(never)]
    pub(super) fn new(entries: &[Entry]) -> Self {
        let stamps = entries.as_ptr().wrapping_byte_add(offset_of!(Entry, last_used));
        Self {
            frame: AtomicU64::new(0),
            stamps: AtomicPtr::new(stamps.cast_mut().cast()),
            stamp_stride: AtomicUsize::new(size_of::<Entry>()),
            owner: Owner(AtomicUsize::new(0)),
            position: AtomicUsize::new(0),
            lag: AtomicUsize::new(0),
            history: AtomicPtr::new(new_history(1)),
            mask: AtomicUsize::new(0),
            shortcut_hits: AtomicU64::new(0),

            start: AtomicUsize::new(0),
            uncounted: AtomicU64::new(0),
            doubt: AtomicUsize::new(0),
            doubted_at: AtomicUsize::new(0),
        }
    }

    #[inline(always)]
    pub(super) fn history(&self) -> History<'_> {
        let len = self.mask.load(Relaxed) + 1;
        // SAFETY: the pointer and the mask change together, and only while no lookup runs.
        History(unsafe { std::slice::from_raw_parts(self.history.load(Relaxed), len) })
    }

    /// Where this lane notes its use of an entry: in the entry, until it has stamps of its own.
    #[inline(always)]
    pub(super) fn stamp_of(&self, id: EntryId) -> &AtomicU64 {
        let offset = id as usize * self.stamp_stride.load(Relaxed);
        // SAFETY: either place has a stamp for each entry, and lasts as long as the index.
        unsafe { &*self.stamps.load(Relaxed).byte_add(offset) }
    }

    /// # Safety
    /// No lookup may be running. There is a stamp for each entry, and they outlast every lookup.
    pub(super) unsafe fn use_stamps(&self, stamps: &[AtomicU64]) {
        self.stamps.store(stamps.as_ptr().cast_mut(), Relaxed);
        self.stamp_stride.store(size_of::<AtomicU64>(), Relaxed);
    }

    fn lookups(&self) -> usize {
        self.position.load(Relaxed).wrapping_sub(self.start.load(Relaxed))
    }

    pub(super) fn tally(&self) -> Tally {
        Tally {
            by_key: (self.lookups() as u64).saturating_sub(self.uncounted.load(Relaxed)),
            by_shortcut: self.shortcut_hits.load(Relaxed),
        }
    }

    pub(super) fn memory(&self) -> usize {
        size_of_val(self.history().0)
    }

    /// Frees the lane for any thread, and expects its next frame to repeat this one.
    ///
    /// # Safety
    /// No lookup may be running.
    pub(super) unsafe fn end_frame(&self, frame: u64) {
        let may_shrink = frame.is_multiple_of(SHRINK_INTERVAL);
        if self.owner.load(Relaxed) == 0 && !may_shrink {
            return;
        }
        let (lookups, len) = (self.lookups(), self.history().0.len());
        let wanted = match lookups {
            0 => 1,
            _ => (lookups.min(MAX_HISTORY - HISTORY_SLACK) + HISTORY_SLACK).next_power_of_two(),
        };
        let resize = wanted > len || (may_shrink && wanted < len / 4);
        if resize {
            // SAFETY: the caller rules out lookups.
            unsafe { self.replace_history(new_history(wanted), wanted) };
        }
        self.lag.store(if resize { 0 } else { lookups }, Relaxed);
        self.start.store(self.position.load(Relaxed), Relaxed);
        self.doubt.store(0, Relaxed);
        self.uncounted.store(0, Relaxed);
        self.shortcut_hits.store(0, Relaxed);
        self.owner.store(0, Relaxed);
    }

    /// # Safety
    /// No lookup may be running.
    unsafe fn replace_history(&self, history: *mut AtomicU32, len: usize) {
        let old_len = self.mask.load(Relaxed) + 1;
        let old = std::ptr::slice_from_raw_parts_mut(self.history.load(Relaxed), old_len);
        self.history.store(history, Relaxed);
        self.mask.store(len - 1, Relaxed);
        // SAFETY: it came from `new_history` with this length, and nothing leads to it any more.
        drop(unsafe { Box::from_raw(old) });
    }
}

impl Drop for Lane {
    fn drop(&mut self) {
        // SAFETY: `&mut self` rules out lookups.
        unsafe { self.replace_history(std::ptr::null_mut(), 1) };
    }
}

/// A lane's ring of entries, addressed by position.
#[derive(Clone, Copy)]
pub(super) struct History<'a>(&'a [AtomicU32]);

impl History<'_> {
    #[inline(always)]
    fn place(&self, position: usize) -> &AtomicU32 {
        // SAFETY: the length is a power of two, so the mask keeps the index below it.
        unsafe { self.0.get_unchecked(position & (self.0.len() - 1)) }
    }

    #[inline(always)]
    pub fn get(self, position: usize) -> EntryId {
        self.place(position).load(Relaxed)
    }

    #[inline(always)]
    pub fn set(self, position: usize, id: EntryId) {
        self.place(position).store(id, Relaxed);
    }
}

/// The lane that a thread tries first.
#[inline(always)]
pub(super) fn home_of(thread: usize) -> usize {
    ((thread as u32).wrapping_mul(0x9e37_79b9) >> (32 - LANES.ilog2())) as usize
}

impl Index {
    /// Finds or claims the calling thread's lane when its first choice is not already its own.
    ///
    /// When every lane is taken the thread shares one. That is safe, as a history only suggests,
    /// but the two threads may lose counts.
    #[cold]
    #[inline(never)]
    pub(super) fn claim_lane(&self) -> &Lane {
        let thread = thread_identity();
        let home = home_of(thread);
        let mut lanes = (home..home + LANES).map(|lane| &self.lanes[lane % LANES]);
        let claim = |lane: &Lane| {
            let is_claimed = lane.owner.compare_exchange(0, thread, Relaxed, Relaxed).is_ok();
            // Pairs with the fence in `is_only_reader`.
            fence(SeqCst);
            is_claimed
        };
        let lane = lanes.find(|lane| match lane.owner.load(Relaxed) {
            0 => claim(lane),
            owner => owner == thread,
        });
        let lane = lane.unwrap_or_else(|| {
            fence(SeqCst);
            &self.lanes[home]
        });
        lane.frame.store(self.frame(), Relaxed);
        lane
    }

    /// Whether no other thread has looked anything up in this frame. If so, any that does from now
    /// on sees all that the caller retired before asking.
    pub fn is_only_reader(&self) -> bool {
        fence(SeqCst);
        let thread = thread_identity();
        self.lanes.iter().all(|lane| [0, thread].contains(&lane.owner.load(Relaxed)))
    }
}
