//! Changing the index. There is one writer at a time: whoever holds the [`Writer`].

use std::sync::Arc;

use super::bucket::{self, Bucket, tag_of};
use super::entry::{Entry, INLINE_WORDS, OwnedKey};
use super::{Class, EntryId, Index, Key, Shortcut};
use crate::groups::machine::Ordering::*;

pub(crate) struct Writer {
    index: Arc<Index>,
    /// No entry from here on has ever been used.
    end: EntryId,
    free: Vec<EntryId>,
    published: usize,
    /// While a table of twice the size is being filled, the first entry that is not in it yet.
    /// Each insertion moves a few entries, so none stalls, and readers see only complete tables.
    growth: Option<EntryId>,
    long_words: usize,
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
            long_words: 0,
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
        self.entry(id).publish(key, value, self.index.frame());
        self.end = self.end.max(id + 1);
        self.published += 1;
        self.long_words += long_len(key.words.len());
        let hash = self.index.hash(key);
        self.tables_of(id).for_each(|count| self.add_to_table(count, hash, id));
        id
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
        self.long_words -= long_len(self.entry(id).len());
        // SAFETY: the caller rules out readers.
        unsafe { self.entry(id).clear() };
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
        self.entry(id).last_used.load(Relaxed)
    }

    /// Counts a use of the entry in `frame` that did not go through its key.
    pub fn note_use(&mut self, id: EntryId, frame: u64) {
        self.entry(id).last_used.fetch_max(frame, Relaxed);
    }

    /// Makes `find_shortcut(handle)` give `value`, which is not 0.
    pub fn set_shortcut(&mut self, slot: u32, handle: u64, value: u64) {
        self.shortcuts_end = self.shortcuts_end.max(slot as usize + 1);
        let shortcut = &self.index.shortcuts[slot as usize];
        shortcut.handle.store(handle, Relaxed);
        shortcut.last_used.store(self.index.frame(), Relaxed);
        shortcut.value.store(value, Release);
    }

    pub fn clear_shortcut(&mut self, slot: u32) {
        self.index.shortcuts[slot as usize].value.store(0, Relaxed);
    }

    pub fn shortcut_last_used(&self, slot: u32) -> u64 {
        self.index.shortcuts[slot as usize].last_used.load(Relaxed)
    }

    /// The bytes that the index has touched.
    pub fn memory(&self) -> usize {
        let tables = if self.growth.is_some() { 4 } else { 2 };
        size_of::<Index>()
            + self.end as usize * size_of::<Entry>()
            + self.long_words * size_of::<u64>()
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

impl Drop for Index {
    fn drop(&mut self) {
        // Entries are handed out from the start, and a freed one keeps its stamp.
        let used = self.entries[1..].iter().take_while(|entry| entry.last_used.load(Relaxed) != 0);
        // SAFETY: `&mut self` rules out readers.
        used.for_each(|entry| unsafe { entry.clear() });
    }
}

/// How many words a key of this length has on the heap.
fn long_len(len: usize) -> usize {
    if len > INLINE_WORDS { len } else { 0 }
}
