//! Changing the index. There is one writer at a time: whoever holds the [`Writer`].

use std::io;
use std::sync::Arc;

use smallvec::SmallVec;

use super::bucket::{self, Bucket, tag_of};
use super::entry::{Class, Entry, EntryId, Hint, Key, OwnedKey};
use super::lane::{Lane, Tally, is_only_reader};
use super::shared::Index;
use super::stamps::Stamps;
use crate::groups::machine::Ordering::*;
use crate::groups::machine::{heavy_fence, prefetch};

/// A lane is the solo one after its lookups by key were this many eighths of all in a frame.
const SOLO_EIGHTHS: u64 = 7;

pub(crate) struct Writer {
    index: Arc<Index>,
    /// No entry from here on has ever been used.
    end: EntryId,
    free: Vec<EntryId>,
    published: usize,
    /// While a table of twice the size is being filled, the first entry that is not in it yet.
    /// Each insertion moves a few entries, so none stalls, and readers see only complete tables.
    growth: Option<EntryId>,
    stamps: Stamps,
    /// No resource from here on has ever had a sole user.
    sole_users_end: usize,
    /// The size of table whose smaller ones have been given back to the system.
    cleaned_up_to: usize,
    /// No shortcut from here on has ever been used.
    shortcuts_end: usize,
}

impl Writer {
    /// Makes the index's one writer, and returns it with the readers' side.
    pub fn new(index: Arc<Index>) -> (Self, Arc<Index>) {
        let writer = Self {
            index: index.clone(),
            end: 1,
            free: Vec::new(),
            published: 0,
            growth: None,
            stamps: Stamps::new(),
            sole_users_end: 0,
            cleaned_up_to: 0,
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

    /// Gets all the memory that the next [`Writer::insert`] needs.
    pub fn make_space(&mut self) -> io::Result<()> {
        let (index, len) = (&*self.index, self.end as usize + 1);
        if self.free.is_empty() && len > index.entries.items().len() {
            self.stamps.grow_to(index, len)?;
            index.entries.grow_to(len)?;
        }
        index.buckets.grow_to(2 * bucket::count_for(self.published + 1))
    }

    /// Publishes a key that the index does not have, after [`Writer::make_space`]. No value is 0.
    pub fn insert(&mut self, key: Key, value: u64) -> EntryId {
        self.grow_a_little();
        let id = self.free.pop().unwrap_or(self.end);
        self.stamp(id);
        self.entry(id).publish(key, value, &mut self.index.long_keys.lock());
        self.end = self.end.max(id + 1);
        self.published += 1;
        let hash = self.index.bits_of(key.hash());
        self.tables_of(id).for_each(|count| self.add_to_table(count, hash, id));
        id
    }

    /// Tells readers which entries have the resource with this dense index. If that is one, they go
    /// straight to it. Most groups have such a resource: the object's own range, or its own texture.
    pub fn set_users(&mut self, resource: u32, users: &[EntryId]) {
        let (sole_users, len) = (&self.index.sole_users, resource as usize + 1);
        // Without the memory, readers get a wrong suggestion and go by the hash.
        if sole_users.grow_to(len).is_ok() {
            let hint = if let &[id] = users { Hint::of(id) } else { Hint::NONE };
            hint.store(&sole_users.items()[resource as usize]);
            self.sole_users_end = self.sole_users_end.max(len);
        }
    }

    /// Starts fetching an entry, ahead of a visit.
    pub fn prefetch(&self, id: EntryId) {
        prefetch(self.entry(id));
    }

    /// Starts fetching the bucket that a published entry is listed in.
    pub fn prefetch_bucket(&self, id: EntryId) {
        prefetch(self.index.bucket(self.bucket_count(), self.hash_of(id)));
    }

    /// Stops hits on a published entry. Its slot stays readable until [`Writer::free`].
    pub fn retire(&mut self, id: EntryId) {
        let hash = self.hash_of(id);
        self.entry(id).retire();
        self.published -= 1;
        for count in self.tables_of(id) {
            self.buckets_from(count, hash).find(|bucket| bucket.withdraw(id));
        }
    }

    /// The first frame whose values may still be borrowed, if each is for this many frames.
    pub fn borrowed_since(&self, frames_in_flight: u64) -> u64 {
        let earlier = frames_in_flight - 1;
        // A lookup that overlapped a frame end may have put its stamp over another thread's newer one.
        let doubt = if is_only_reader(&self.index.lanes) { 0 } else { earlier };
        self.index.frame().saturating_sub(earlier + doubt)
    }

    /// Takes the values of those retired entries that no one has used since the frame `since` began,
    /// while other threads look up. No shortcut may lead to them. Each is left with the value 0.
    pub fn take_back(&mut self, retired: &[EntryId], since: u64) -> Vec<(EntryId, u64)> {
        let unused = retired.iter().filter(|&&id| self.last_used(id) < since);
        let mut taken: Vec<_> =
            unused.map(|&id| (id, self.entry(id).value.swap(0, Relaxed))).collect();
        // From here on, each reader that got one of these values has a stamp that shows.
        let is_settled = taken.is_empty() || self.can_take_back();
        taken.retain(|&(id, value)| {
            let is_unused = is_settled && self.last_used(id) < since;
            if !is_unused {
                self.entry(id).value.store(value, Relaxed);
            }
            is_unused && value != 0
        });
        taken
    }

    /// Whether the system lets [`Writer::take_back`] work just now. Asking is a fence.
    pub fn can_take_back(&self) -> bool {
        is_only_reader(&self.index.lanes) || heavy_fence()
    }

    /// Lets a retired entry's slot be used again. Between its retirement and the next insertion
    /// after this, a frame must end: that is how a reader who is still in the slot finds out.
    pub fn free(&mut self, id: EntryId) {
        self.entry(id).clear(&mut self.index.long_keys.lock());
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

    /// The last frame in which the entry was found, by its key or through a shortcut.
    pub fn last_used(&self, id: EntryId) -> u64 {
        self.stamps.last_used(&self.index, id)
    }

    /// Every published entry that this frame may not have used. It leaves out what the histories
    /// list, which takes no longer after many threads than after one, as [`Writer::last_used`] does.
    pub fn unlisted_entries(&self) -> impl Iterator<Item = (EntryId, Class)> {
        let mut is_listed = vec![false; self.end as usize];
        for hint in self.index.lanes.iter().flat_map(Lane::this_frame) {
            // A lookup in progress may have left a wrong guess there.
            if let Some(is_listed) = is_listed.get_mut(hint.id() as usize) {
                *is_listed = true;
            }
        }
        let ids = (1..self.end).filter(move |&id| !is_listed[id as usize]);
        ids.filter_map(|id| Some((id, self.class(id)?)))
    }

    /// Makes `find_shortcut(handle)` give the entry's value.
    pub fn set_shortcut(&mut self, slot: u32, handle: u64, id: EntryId) -> io::Result<()> {
        self.index.shortcuts.grow_to(slot as usize + 1)?;
        self.shortcuts_end = self.shortcuts_end.max(slot as usize + 1);
        let shortcut = &self.index.shortcuts.items()[slot as usize];
        // A reader who stamped the shortcut's last entry may get this one's value.
        self.stamp(id);
        Hint::of(id).store(&shortcut.entry);
        shortcut.value.store(self.value(id), Release);
        shortcut.handle.store(handle, Release);
        Ok(())
    }

    pub fn clear_shortcut(&mut self, slot: u32) {
        self.index.shortcuts.items()[slot as usize].clear(slot);
    }

    /// Starts the next frame and returns what the lanes counted in this one. Lookups may go on
    /// meanwhile, and each is counted in one of the two frames.
    pub fn end_frame(&mut self) -> Tally {
        let (index, frame) = (&*self.index, self.index.frame());
        let mut busy = SmallVec::<[(usize, Tally); 16]>::new();
        for (number, lane) in index.lanes.iter().enumerate() {
            if lane.is_busy() {
                busy.push((number, lane.end_frame(frame, self.end as usize)));
            } else if lane.expire(frame) {
                self.stamps.rejoin(index, number);
            }
        }
        let tally = busy.iter().map(|&(_, tally)| tally).fold(Tally::default(), Tally::plus);
        let mut solo = None;
        for (number, own) in busy {
            if 8 * own.by_key >= SOLO_EIGHTHS * (tally.by_key + tally.by_shortcut) {
                self.stamps.rejoin(index, number);
                solo = Some(number);
            } else {
                self.stamps.separate(index, number);
            }
        }
        index.set_solo(solo);
        index.frame.store(frame + 1, Release);
        // A reader that is still in an old table finds it empty, and asks behind the lock.
        if self.cleaned_up_to < self.bucket_count() {
            self.cleaned_up_to = self.bucket_count();
            index.buckets.discard(self.cleaned_up_to);
        }
        tally
    }

    /// The bytes that the index has touched.
    pub fn memory(&self) -> usize {
        let (index, tables) = (&*self.index, if self.growth.is_some() { 4 } else { 2 });
        size_of::<Index>()
            + index.entries.memory(self.end as usize)
            + self.stamps.memory(self.end as usize)
            + index.sole_users.memory(self.sole_users_end)
            + index.long_keys.lock().memory()
            + self.free.capacity() * size_of::<EntryId>()
            + index.buckets.memory(tables * self.bucket_count() - self.cleaned_up_to)
            + index.shortcuts.memory(self.shortcuts_end)
            + index.lanes.iter().map(|lane| lane.memory()).sum::<usize>()
    }

    fn grow_a_little(&mut self) {
        let count = self.bucket_count();
        let too_full = bucket::count_for(self.published + 1) > count;
        let Some(first) = self.growth.or(too_full.then_some(1)) else { return };
        // At this pace the new table is ready before the old one gains an entry a bucket.
        let end = self.end.min(first + self.end / count as u32 + 4);
        for id in (first..end).filter(|&id| self.class(id).is_some()) {
            self.add_to_table(2 * count, self.hash_of(id), id);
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
        let table = &self.index.buckets.items()[count..2 * count];
        let (before, from) = table.split_at(hash as usize & (count - 1));
        from.iter().chain(before)
    }

    fn stamp(&self, id: EntryId) {
        self.entry(id).stamp.frame.store(self.index.frame() as u32, Relaxed);
    }

    fn hash_of(&self, id: EntryId) -> u64 {
        self.index.bits_of(self.key(id).borrow().hash())
    }

    fn bucket_count(&self) -> usize {
        self.index.bucket_count.load(Relaxed)
    }

    fn entry(&self, id: EntryId) -> &Entry {
        &self.index.entries.items()[id as usize]
    }
}
