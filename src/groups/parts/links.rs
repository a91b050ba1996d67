//! Which entries are built on which records, in both directions, so that a release never scans.

use smallvec::SmallVec;

use crate::groups::index::EntryId;
use crate::groups::machine::prefetch;

#[derive(Default)]
pub struct Links {
    /// By entry: the records that it is built on, in ascending order.
    uses: Vec<SmallVec<[Use; 4]>>,
    /// By record: the entries built on it.
    users: Vec<SmallVec<[EntryId; 4]>>,
    /// The bytes of the lists that have outgrown their place.
    spilled: usize,
}

#[derive(Clone, Copy)]
struct Use {
    record: u32,
    /// Where the entry stands among the record's users.
    position: u32,
}

fn spilled_bytes<A: smallvec::Array>(list: &SmallVec<A>) -> usize {
    if list.spilled() { list.capacity() * size_of::<A::Item>() } else { 0 }
}

/// The item at `index`, which is made if it is past the end.
fn reach<T: Default>(items: &mut Vec<T>, index: u32) -> &mut T {
    while items.len() <= index as usize {
        items.push(T::default());
    }
    &mut items[index as usize]
}

impl Links {
    /// A record may be listed more than once.
    pub fn link(&mut self, entry: EntryId, records: &mut [u32]) {
        records.sort_unstable();
        let mut uses = SmallVec::<[Use; 4]>::with_capacity(records.len());
        for &record in &*records {
            if uses.last().is_some_and(|last| last.record == record) {
                continue;
            }
            let users = reach(&mut self.users, record);
            uses.push(Use { record, position: users.len() as u32 });
            self.spilled -= spilled_bytes(users);
            users.push(entry);
            self.spilled += spilled_bytes(users);
        }
        self.spilled += spilled_bytes(&uses);
        *reach(&mut self.uses, entry) = uses;
    }

    /// Removes the entry's links, and returns the records that it was built on.
    pub fn unlink(&mut self, entry: EntryId) -> impl Iterator<Item = u32> + use<> {
        let uses = std::mem::take(&mut self.uses[entry as usize]);
        self.spilled -= spilled_bytes(&uses);
        for &Use { record, position } in &uses {
            let users = &mut self.users[record as usize];
            users.swap_remove(position as usize);
            if let Some(&moved) = users.get(position as usize) {
                let theirs = &mut self.uses[moved as usize];
                let at = theirs.partition_point(|used| used.record < record);
                theirs[at].position = position;
            } else if users.is_empty() {
                self.spilled -= spilled_bytes(&std::mem::take(users));
            }
        }
        uses.into_iter().map(|used| used.record)
    }

    /// Starts fetching an entry's links, ahead of [`Links::unlink`].
    pub fn prefetch(&self, entry: EntryId) {
        prefetch(&self.uses[entry as usize]);
    }

    /// Starts fetching the places that [`Links::unlink`] will change in the records' lists.
    pub fn prefetch_places(&self, entry: EntryId) {
        for &Use { record, position } in &self.uses[entry as usize] {
            let users = &self.users[record as usize];
            prefetch(&users[position as usize]);
            users.last().inspect(|&&moved| self.prefetch(moved));
        }
    }

    /// The records that an entry is built on.
    pub fn uses(&self, entry: EntryId) -> impl Iterator<Item = u32> {
        self.uses[entry as usize].iter().map(|used| used.record)
    }

    pub fn users(&self, record: u32) -> &[EntryId] {
        self.users.get(record as usize).map_or(&[], |users| users)
    }

    pub fn memory(&self) -> usize {
        size_of_val(&self.uses[..]) + size_of_val(&self.users[..]) + self.spilled
    }
}
