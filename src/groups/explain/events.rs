//! What the rest of the room tells the journal. Each call costs one check while there is none.

use super::forgetful::hash;
use super::journal::{Departure, Exit, Filled, Journal, Made, Member};
use super::newcomers::Suspect;
use crate::base::{Handle, Kind};
use crate::device::{BindGroupEntry, BindingResource};
use crate::groups::index::{Class, EntryId, Key};
use crate::groups::inventory::Inventory;
use crate::groups::keys::{objects_of, raw_of};
use crate::groups::parts::counters::Cause;

fn hash_of_key(key: Key) -> u64 {
    hash((key.class as u8, key.layout, key.words))
}

impl Inventory {
    /// Starts the record, or discards it.
    pub fn explain_misses(&mut self, enabled: bool) {
        self.journal = enabled.then(|| self.journal.take().unwrap_or_default());
    }

    /// A group was made, and its objects have records. `resources` are as for `add_group`.
    pub(in crate::groups) fn journal_miss(
        &mut self,
        key: Key,
        resources: &[Handle],
        entries: &[BindGroupEntry],
    ) {
        self.write_journal(|inventory, journal| {
            inventory.describe_miss(journal, key, resources, entries)
        });
    }

    fn describe_miss(
        &self,
        journal: &mut Journal,
        key: Key,
        resources: &[Handle],
        entries: &[BindGroupEntry],
    ) {
        let described = |word| self.member(self.records.handle_at(self.described[&raw_of(word)]));
        let template =
            self.template_at(Handle(key.layout)).filter(|_| key.class != Class::Described);
        let (layout, layout_name, members): (_, _, Vec<_>) = match template {
            Some(template) => {
                let held = template.leading.iter().chain(resources);
                let members = held.map(|held| self.member(self.root_of(held.index())));
                let layout = template.layout_handle;
                (self.member(layout), self.name(layout), members.collect())
            }
            // Such a layout has no label of its own, and the groups' labels often differ.
            None => {
                let first = |entry: &BindGroupEntry| objects_of(&entry.resource).1[0].word();
                let members = entries.iter().map(first).map(described).collect();
                (described(key.layout), format!("layout {:#x}", key.layout), members)
            }
        };
        let filled = entries.iter().zip(members).map(|(entry, member)| {
            let content = match entry.resource {
                BindingResource::Buffer { buffer, offset, size } => (buffer.word(), offset, size),
                ref other => (hash(objects_of(other).1), 0, 0),
            };
            Filled { binding: entry.binding, member, content }
        });
        let (filled, name) = (&filled.collect::<Vec<_>>(), &|record| self.name(record));
        let (frame, key) = (self.frame(), hash_of_key(key));
        journal.note_miss(Made { frame, key, layout, layout_name, filled, name }, &self.settings);
    }

    fn member(&self, record: Handle) -> Member {
        let identity = match record.is(Kind::Described) {
            true => self.object_at(record.index()).raw().word(),
            false => record.0,
        };
        Member { record, identity, is_fresh: self.records[record.index()].made_in == self.frame() }
    }

    /// A group is about to be retired.
    pub(in crate::groups) fn journal_departure(&mut self, id: EntryId, cause: Cause) {
        let exit = match cause {
            Cause::Idle => Exit::Idle,
            Cause::OverBudget => Exit::OverBudget,
            Cause::Replaced => Exit::Replaced,
            Cause::Released => return,
        };
        self.write_journal(|inventory, journal| {
            let key = hash_of_key(inventory.writer.key(id).borrow());
            let (frame, last_used) = (inventory.frame(), inventory.group_last_used(id));
            journal.departed.replace(key, Departure { exit, frame, last_used });
        });
    }

    /// The last group whose descriptor named this record's object has been retired.
    pub(in crate::groups) fn journal_let_go(&mut self, record: u32, cause: Cause) {
        self.write_journal(|inventory, journal| {
            let identity = inventory.member(inventory.records.handle_at(record)).identity;
            journal
                .newcomers
                .let_go(identity, (cause != Cause::Released).then(|| inventory.frame()));
        });
    }

    /// The engine has released this handle, or forgotten the object at this address.
    pub(in crate::groups) fn journal_end(&mut self, identity: u64) {
        self.write_journal(|inventory, journal| journal.note_end(identity, inventory.frame()));
    }

    pub(in crate::groups) fn journal_frame_end(&mut self) {
        self.write_journal(|inventory, journal| {
            let has_lasted = |suspect: &Suspect| {
                inventory.records.contains(suspect.record)
                    && inventory.uses_of(suspect.record.index()).any(|used| used > suspect.frame)
            };
            let had_lookups = inventory.frame_so_far().lookups > 0;
            journal.end_frame(inventory.frame(), had_lookups, &inventory.settings, has_lasted);
        });
    }

    fn write_journal(&mut self, write: impl FnOnce(&Self, &mut Journal)) {
        if let Some(mut journal) = self.journal.take() {
            write(self, &mut journal);
            self.journal = Some(journal);
        }
    }
}
