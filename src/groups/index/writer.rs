//! Changing the index. There is one writer at a time: whoever holds the [`Writer`].

use std::sync::Arc;

use super::bucket::{self, Bucket, tag_of};
use super::entry::{Entry, OwnedKey};
use super::{Class, EntryId, Index, Key, Shortcut, Tally};
use crate::groups::machine::{Ordering::*, Reserved, prefetch};

pub(crate) struct Writer {
    index: Arc<Index>,
    /// No entry from here on has ever been used.
    end: EntryId,
    free: Vec<EntryId>,
    published: usize,
    /// While a table of twice the size is being filled, the first entry that is not in it yet.
    /// Each insertion moves a few entries, so none stalls, and readers see only complete tables.
    growth: Option<EntryId>,
    /// The lanes that have stamps of their own.
    stamping_lanes: Vec<usize>,
    /// No shortcut from here on has ever been used.
    shortcuts_end: usize,
}

impl Writer {
    /// Makes the index's one writer, and returns it with the readers' side.
    pub fn new(index: Index) -> (Self, Arc<Index>) {
        let index = Arc::new(index);
        let writer = Self {
            index: index.clone(),
            end: 1,
            free: Vec::new(),
            published: 0,
            growth: None,
            stamping_lanes: Vec::new(),
            shortcuts_end: 0,
        };
        (writer, index)
    }

    pub fn index(&self) -> &Index {
        &self.index
    }

    /// Finds a key's entry without counting a use.
    pub fn locate(&self, key: Key) -> Option<EntryId> {
        self.index.locate(key)
    }

    /// Publishes a key that the index does not have. The caller keeps within the index's capacity.
    pub fn insert(&mut self, key: Key, value: u64) -> EntryId {
        self.grow_a_little();
        let id = self.free.pop().unwrap_or(self.end);
        self.entry(id).publish(key, value, self.index.frame(), &mut self.index.long_keys.lock());
        self.end = self.end.max(id + 1);
        self.published += 1;
        let hash = self.index.hash(key);
        self.tables_of(id).for_each(|count| self.add_to_table(count, hash, id));
        id
    }

    /// Starts fetching an entry, ahead of a visit.
    pub fn prefetch(&self, id: EntryId) {
        prefetch(self.entry(id));
    }

    /// Starts fetching the bucket that a published entry is listed in.
    pub fn prefetch_bucket(&self, id: EntryId) {
        prefetch(self.index.bucket(self.bucket_count(), self.index.hash(self.key(id).borrow())));
    }

    /// Stops hits on a published entry. Its slot stays readable until [`Writer::free`].
    pub fn retire(&mut self, id: EntryId) {
        let hash = self.index.hash(self.key(id).borrow());
        self.entry(id).retire();
        self.published -= 1;
        for count in self.tables_of(id) {
            self.buckets_from(count, hash).find(|bucket| bucket.withdraw(id));
        }
    }

    /// Lets a retired entry's slot be used again.
    ///
    /// # Safety
    /// No lookup that began before the entry was retired may still be running.
    pub unsafe fn free(&mut self, id: EntryId) {
        // SAFETY: the caller rules out readers.
        unsafe { self.entry(id).clear(&mut self.index.long_keys.lock()) };
        self.free.push(id);
    }

    /// Every published entry, with its class.
    pub fn entries(&self) -> impl Iterator<Item = (EntryId, Class)> {
        (1..self.end).filter_map(|id| Some((id, self.class(id)?)))
    }

    /// The entry's class, if it is published.
    pub fn class(&self, id: EntryId) -> Option<Class> {
        self.entry(id).class()
    }

    pub fn key(&self, id: EntryId) -> OwnedKey {
        self.entry(id).key()
    }

    pub fn value(&self, id: EntryId) -> u64 {
        self.entry(id).value.load(Relaxed)
    }

    /// The last frame in which the entry was found by its key.
    pub fn last_used(&self, id: EntryId) -> u64 {
        let own = self.stamping_lanes.iter().filter_map(|&lane| self.index.own_stamps[lane].get());
        // A stamp left by an earlier entry in this slot is older than the entry's own.
        let stamps = own.map(|stamps| stamps[id as usize].load(Relaxed));
        stamps.fold(self.entry(id).last_used.load(Relaxed), u64::max)
    }

    /// Counts a use of the entry in `frame` that did not go through its key.
    pub fn note_use(&mut self, id: EntryId, frame: u64) {
        self.entry(id).last_used.fetch_max(frame, Relaxed);
    }

    /// Makes `find_shortcut(handle)` give `value`, which is not 0.
    pub fn set_shortcut(&mut self, slot: u32, handle: u64, value: u64) {
        self.shortcuts_end = self.shortcuts_end.max(slot as usize + 1);
        let shortcut = &self.index.shortcuts[slot as usize];
        shortcut.value.store(value, Release);
        shortcut.last_used.store(self.index.frame(), Relaxed);
        shortcut.handle.store(handle, Release);
    }

    pub fn clear_shortcut(&mut self, slot: u32) {
        self.index.shortcuts[slot as usize].clear(slot);
    }

    pub fn shortcut_last_used(&self, slot: u32) -> u64 {
        self.index.shortcuts[slot as usize].last_used.load(Relaxed)
    }

    /// Starts the next frame and returns what the lanes counted in this one.
    ///
    /// # Safety
    /// No other thread may be inside a lookup, since this moves the lanes' histories.
    pub unsafe fn end_frame(&mut self) -> Tally {
        let (index, frame) = (&*self.index, self.index.frame());
        let used =
            || index.lanes.iter().enumerate().filter(|(_, lane)| lane.owner.load(Relaxed) != 0);
        if used().nth(1).is_some() {
            for (number, lane) in used().filter(|&(at, _)| index.own_stamps[at].get().is_none()) {
                // Without the address space, the lane goes on stamping the entries.
                if let Ok(stamps) = Reserved::new(index.entries.len()) {
                    // SAFETY: the caller rules out lookups, and the index keeps the stamps.
                    unsafe { lane.use_stamps(index.own_stamps[number].get_or_init(|| stamps)) };
                    self.stamping_lanes.push(number);
                }
            }
        }
        let tally = index.tally();
        // SAFETY: the caller rules out lookups.
        index.lanes.iter().for_each(|lane| unsafe { lane.end_frame(frame) });
        index.frame.store(frame + 1, Relaxed);
        tally
    }

    /// The bytes that the index has touched.
    pub fn memory(&self) -> usize {
        let tables = if self.growth.is_some() { 4 } else { 2 };
        size_of::<Index>()
            + self.end as usize * size_of::<Entry>()
            + self.end as usize * self.stamping_lanes.len() * size_of::<u64>()
            + self.index.long_keys.lock().memory()
            + self.free.capacity() * size_of::<EntryId>()
            + tables * self.bucket_count() * size_of::<Bucket>()
            + self.shortcuts_end * size_of::<Shortcut>()
            + self.index.lanes.iter().map(|lane| lane.memory()).sum::<usize>()
    }

    fn grow_a_little(&mut self) {
        let count = self.bucket_count();
        let too_full = bucket::count_for(self.published + 1) > count;
        let Some(first) = self.growth.or(too_full.then_some(1)) else { return };
        // At this pace the new table is ready before the old one gains an entry a bucket.
        let end = self.end.min(first + self.end / count as u32 + 4);
        for id in (first..end).filter(|&id| self.class(id).is_some()) {
            self.add_to_table(2 * count, self.index.hash(self.key(id).borrow()), id);
        }
        self.growth = (end < self.end).then_some(end);
        if self.growth.is_none() {
            self.index.bucket_count.store(2 * count, Release);
        }
    }

    /// The sizes of the tables that list this entry while it is published.
    fn tables_of(&self, id: EntryId) -> impl Iterator<Item = usize> + use<> {
        let count = self.bucket_count();
        let moved = self.growth.is_some_and(|first_unmoved| id < first_unmoved);
        std::iter::once(count).chain(moved.then_some(2 * count))
    }

    fn add_to_table(&self, count: usize, hash: u64, id: EntryId) {
        let taker = self.buckets_from(count, hash).find(|bucket| bucket.offer(tag_of(hash), id));
        taker.expect("a table is never full");
    }

    fn buckets_from(&self, count: usize, hash: u64) -> impl Iterator<Item = &Bucket> {
        let table = &self.index.buckets[count..2 * count];
        let (before, from) = table.split_at(hash as usize & (count - 1));
        from.iter().chain(before)
    }

    fn bucket_count(&self) -> usize {
        self.index.bucket_count.load(Relaxed)
    }

    fn entry(&self, id: EntryId) -> &Entry {
        &self.index.entries[id as usize]
    }
}
