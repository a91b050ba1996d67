//! Taking things out of the cache: hits stop at once, and the device hears of it later.

use std::sync::atomic::Ordering::Relaxed;

use crate::base::{Handle, Kind, Result};
use crate::device::{ObjectKind, Raw};
use crate::groups::index::{Class, EntryId};
use crate::groups::inventory::Inventory;
use crate::groups::keys::raw_of;
use crate::groups::parts::counters::Cause;
use crate::groups::parts::records::{Content, Owner, RangeKey, Record};
use crate::groups::watches::Source;

/// How many of a record's groups are fetched together before they are retired.
const PREFETCHED_USERS: usize = 32;

impl Inventory {
    /// Ends a resource, layout, prefix or retained binding, and all that is built on it.
    pub fn release(&mut self, handle: Handle) -> Result {
        self.release_as(handle, Owner::Engine)
    }

    /// [`Inventory::release`], where a shared layout loses one of this owner's counts.
    pub fn release_as(&mut self, handle: Handle, owner: Owner) -> Result {
        if handle.is(Kind::Binding) {
            return self.release_binding(handle);
        }
        self.check_record(handle)?;
        if let Content::Layout(layout) = &mut self.records[handle.index()].content {
            *layout.count_of(owner) = layout.count_of(owner).saturating_sub(1);
            if layout.owners != [0; 2] {
                return Ok(());
            }
        }
        self.retire_record(handle.index());
        Ok(())
    }

    /// Retires every group whose descriptor named this object.
    pub fn forget(&mut self, object: Raw) {
        if let Some(&record) = self.described.get(&object) {
            self.retire_users(record, Cause::Released);
        }
        self.journal_end(object.word());
    }

    /// [`Inventory::forget`], but the groups go at once, and what only they held has landed.
    ///
    /// No lookup may be running, since their slots are free for the next miss.
    pub fn forget_now(&mut self, object: Raw) {
        while let Some(&record) = self.described.get(&object) {
            let id = *self.links.users(record).last().expect("only a group keeps such a record");
            self.unlist_group(id, Cause::Released, false);
            self.release_group(id, self.writer.value(id));
            self.writer.free(id);
        }
        self.journal_end(object.word());
    }

    /// Ends a record and everything built on it.
    fn retire_record(&mut self, record: u32) {
        let records = self.with_dependents(record);
        // Uses are passed on to the records that stay, so no record may go before the groups have.
        for &record in &records {
            self.retire_users(record, Cause::Released);
        }
        for &record in &records {
            if let Some(entry) = self.entry_of(record) {
                self.writer.retire(entry);
                self.retired_slots.push(&self.clock, entry);
                self.prefix_count -= 1;
                for record in self.links.unlink(entry) {
                    self.writer.set_users(record, self.links.users(record));
                }
            }
        }
        for &record in &records {
            self.remove_record(record);
        }
    }

    /// Retires the groups that hold a record's object. Ranges and prefixes stay, and follow it.
    pub(super) fn retire_groups_of(&mut self, record: u32) {
        for record in self.with_dependents(record) {
            self.retire_users(record, Cause::Replaced);
        }
    }

    fn retire_users(&mut self, record: u32, cause: Cause) {
        if let Some(last_used) = self.windows.close(record) {
            self.note_own_use(record, last_used);
        }
        let replayed = self.watches.changed(Source::Handle(self.records.handle_at(record)));
        if replayed > 0 {
            self.note_own_use(record, replayed);
        }
        self.prefetch_users(record);
        // From the back, so that removing a user moves only ones that have been passed.
        for position in (0..self.links.users(record).len()).rev() {
            let id = self.links.users(record)[position];
            if self.prefix_at(id).is_none() {
                self.retire_group(id, cause);
            }
        }
    }

    /// In a large cache every step of a retirement waits for memory. This overlaps the waits.
    fn prefetch_users(&self, record: u32) {
        let users = || self.links.users(record).iter().rev().take(PREFETCHED_USERS).copied();
        for id in users() {
            self.writer.prefetch(id);
            self.links.prefetch(id);
        }
        for id in users() {
            self.writer.prefetch_bucket(id);
            self.links.prefetch_places(id);
        }
    }

    pub(super) fn retire_group(&mut self, id: EntryId, cause: Cause) {
        self.unlist_group(id, cause, true);
        self.retired_groups.push(&self.clock, id);
    }

    /// Stops the hits on a group. Unless it `may_be_borrowed`, what only its key held need not wait.
    fn unlist_group(&mut self, id: EntryId, cause: Cause, may_be_borrowed: bool) {
        let is_described = self.writer.class(id) == Some(Class::Described);
        self.dirty_bindings_of(id);
        self.journal_departure(id, cause);
        let group = raw_of(self.writer.value(id));
        self.writer.retire(id);
        self.counters.count_retirement(cause);
        let last_used = self.watches.changed(Source::Group(group)).max(self.writer.last_used(id));
        for record in self.links.unlink(id) {
            self.writer.set_users(record, self.links.users(record));
            self.note_own_use(record, last_used);
            if is_described && self.links.users(record).is_empty() {
                self.journal_let_go(record, cause);
                self.remove_described(record, may_be_borrowed);
            }
        }
    }

    /// Only keys had the object, so the engine never borrowed it from us, and no lookup knows its slot.
    fn remove_described(&mut self, record: u32, must_wait: bool) {
        let removed =
            self.records.remove_at_once(self.records.handle_at(record), &[Kind::Described]);
        let Ok(Record { content: Content::Object(object, _), last_used, .. }) = removed else {
            unreachable!("a descriptor's key is linked to objects");
        };
        object.last_described_use().fetch_max(last_used, Relaxed);
        self.change_holders(&object, |inventory| _ = inventory.described.remove(&object.raw()));
        self.clock.hold_since(if must_wait { last_used } else { 0 }, object);
    }

    /// Says whether that was a change. A suspended handle does not count for its object, so the
    /// writes that are queued for the object fare as after a release.
    pub(super) fn set_suspended(&mut self, record: u32, is_suspended: bool) -> bool {
        let was = std::mem::replace(&mut self.records[record].is_suspended, is_suspended);
        if was != is_suspended {
            self.count_handle(&self.object_at(record).clone(), if was { 1 } else { -1 });
        }
        was != is_suspended
    }

    /// Removes a record that no entry is built on.
    fn remove_record(&mut self, record: u32) {
        self.journal_end(self.records.handle_at(record).0);
        self.set_suspended(record, false);
        match self.records.remove_at(record).content {
            Content::Object(object, _) => {
                self.whole_uses.remove(&record);
                self.count_handle(&object, -1);
                self.clock.hold(object);
            }
            Content::Range { parent, offset, size } => {
                self.windows.forget(record);
                self.ranges.remove(&RangeKey::new(parent, offset, size, record));
            }
            Content::Layout(layout) => {
                if let Some(entries) = &layout.entries {
                    self.shared_layouts.remove(entries);
                }
                self.clock.hold(layout.object);
            }
            Content::Prefix(_) => {}
        }
    }

    /// Releases the retired groups, and frees the slots, that no frame in flight can have.
    pub(super) fn release_landed(&mut self) {
        while let Some(id) = { self.retired_groups.take_landed(&self.clock).next() } {
            self.release_group(id, self.writer.value(id));
            self.writer.free(id);
        }
        self.retired_slots.take_landed(&self.clock).for_each(|id| self.writer.free(id));
    }

    /// Releases the retired groups last used before `frame`, and returns their number. Other threads
    /// may be looking up, so the entries' slots go on resting.
    pub(super) fn release_groups_unused_since(&mut self, frame: u64) -> usize {
        let retired: Vec<_> = self.retired_groups.iter().copied().collect();
        let taken = self.writer.take_back(&retired, frame);
        for &(id, group) in &taken {
            self.release_group(id, group);
            self.retired_slots.push(&self.clock, id);
        }
        self.retired_groups.retain(|&id| self.writer.value(id) != 0);
        taken.len()
    }

    fn release_group(&mut self, id: EntryId, group: u64) {
        let group = raw_of(group);
        self.by_group.as_mut().map(|entries| entries.remove(&group));
        self.load.remove(id);
        self.moves.remove_group(group, || self.device.find(group));
        self.device.backend.release(ObjectKind::BindGroup, group);
    }
}
