//! Asking for a group or a prefix: the index answers a hit, and a miss makes the entry.

use smallvec::SmallVec;

use super::bounds::non_sampler_bindings;
use super::index::{Class, EntryId, Key, Lane, Reader};
use super::{Groups, State, no_memory};
use crate::base::{BC_ERROR_OUT_OF_MEMORY, Error, Handle, Result};
use crate::device::{BindGroupEntry, BindingResource, Raw};
use crate::frames::Access;
use crate::webgpu::{BC_BUFFER_BINDING_TYPE_STORAGE, BindingType, LayoutEntry};

#[inline(always)]
pub(super) fn key(class: Class, layout: Handle, resources: &[Handle]) -> Key<'_> {
    Key { class, layout: layout.0, words: Handle::words(resources) }
}

#[inline(always)]
pub(crate) fn group_key(layout: Handle, resources: &[Handle]) -> Key<'_> {
    key(Class::Group, layout, resources)
}

/// Evaluates `$body` with `$count` known to the compiler where it is small, which unrolls the
/// hashing and the comparison of short keys.
macro_rules! unrolled {
    ($count:expr, $body:expr) => {
        match $count {
            3 => $body,
            1 => $body,
            2 => $body,
            4 => $body,
            _ => $body,
        }
    };
}

impl Groups {
    /// The calling thread's lane, if it is at hand without a call.
    #[inline(always)]
    pub fn home_lane(&self) -> Option<&Lane> {
        self.index.home_lane()
    }

    /// Begins a lookup that the caller takes step by step.
    #[inline(always)]
    pub fn reader<'a>(&'a self, lane: &'a Lane) -> Reader<'a> {
        self.index.reader(lane)
    }

    /// The group of these resources after a wrong guess, if the cache has it.
    #[inline(always)]
    pub fn search(&self, layout: Handle, resources: &[Handle]) -> Option<Raw> {
        self.reader(self.index.lane()).search(group_key(layout, resources)).and_then(Raw::from_word)
    }

    /// The group of these resources, if the cache has it.
    #[inline(always)]
    pub fn find(&self, layout: Handle, resources: &[Handle]) -> Option<Raw> {
        let found =
            unrolled!(resources.len(), self.index.find(key(Class::Group, layout, resources)));
        found.and_then(Raw::from_word)
    }

    /// The group of these resources, made if need be.
    pub fn get(&self, layout: Handle, resources: &[Handle]) -> Result<Raw> {
        self.find(layout, resources).map_or_else(|| self.get_missed(layout, resources), Ok)
    }

    /// The group that [`Groups::find`] did not find.
    pub fn get_missed(&self, layout: Handle, resources: &[Handle]) -> Result<Raw> {
        self.miss(key(Class::Group, layout, resources)).map(raw_of)
    }

    /// The group of each row of `per_group` resources. A bad row gets `None` and the rest go on.
    pub fn get_all(
        &self,
        layout: Handle,
        resources: &[Handle],
        per_group: usize,
        groups: &mut [Option<Raw>],
    ) -> Result {
        self.find_all(layout, resources, per_group, groups);
        let mut failures = Failures::default();
        for (row, group) in groups.iter_mut().enumerate().filter(|(_, group)| group.is_none()) {
            let resources = &resources[row * per_group..][..per_group];
            *group = failures.note(row, self.get_missed(layout, resources));
        }
        failures.into_result()
    }

    /// A function of its own, so that its loops have the registers to themselves.
    #[inline(never)]
    fn find_all(
        &self,
        layout: Handle,
        mut resources: &[Handle],
        per_group: usize,
        groups: &mut [Option<Raw>],
    ) {
        let next = move || Some(key(Class::Group, layout, resources.split_off(..per_group)?));
        unrolled!(per_group, self.index.find_all(std::iter::from_fn(next), groups, Raw::from_word));
    }

    /// The group of the layout's first resources, with the rest filled by repeating a pair that
    /// is never released. The padding is no part of the key, and is asked for only on a miss.
    pub fn get_padded(
        &self,
        layout: Handle,
        first: &[Handle],
        padding: impl FnOnce() -> Result<[Handle; 2]>,
    ) -> Result<Raw> {
        let key = key(Class::Padded, layout, first);
        if let Some(group) = self.index.find(key) {
            return Ok(raw_of(group));
        }
        let (padding, mut state) = (padding()?, self.lock());
        let missing = state.template(layout)?.open().len().saturating_sub(first.len());
        let id = match state.writer.locate(key) {
            Some(id) => id,
            None => state.add_group(key, &[first, &padding.repeat(missing / 2)].concat())?,
        };
        Ok(raw_of(self.index.take_missed(id, key.class)))
    }

    /// The prefix of these leading resources, if the cache has it.
    #[inline(always)]
    pub fn find_prefix(&self, layout: Handle, leading: &[Handle]) -> Option<Handle> {
        unrolled!(leading.len(), self.index.find(key(Class::Prefix, layout, leading))).map(Handle)
    }

    /// The prefix that [`Groups::find_prefix`] did not find. With no resources it is the layout itself.
    pub fn get_missed_prefix(&self, layout: Handle, leading: &[Handle]) -> Result<Handle> {
        if leading.is_empty() {
            return self.lock().template(layout).map(|_| layout);
        }
        self.miss(key(Class::Prefix, layout, leading)).map(Handle)
    }

    #[cold]
    fn miss(&self, key: Key) -> Result<u64> {
        let mut state = self.lock();
        let id = state.find_or_add(key)?;
        Ok(self.index.take_missed(id, key.class))
    }
}

/// The WebGPU handle that a word of the index stands for.
pub(super) fn raw_of(value: u64) -> Raw {
    Raw::from_word(value).expect("no null handle gets into the index")
}

/// The rows of a batch that failed.
#[derive(Default)]
pub(super) struct Failures {
    first: Option<(usize, Error)>,
    count: usize,
}

impl Failures {
    pub fn note<T>(&mut self, row: usize, result: Result<T>) -> Option<T> {
        self.count += usize::from(result.is_err());
        result.map_err(|error| _ = self.first.get_or_insert((row, error))).ok()
    }

    pub fn into_result(self) -> Result {
        match (self.first, self.count) {
            (None, _) => Ok(()),
            (Some((row, error)), 1) => Err(error.at(format_args!("row {row}"))),
            (Some((row, error)), count) => {
                Err(error.at(format_args!("row {row}, the first of {count} bad rows")))
            }
        }
    }
}

impl State {
    /// Searches again, since another thread may have had the same miss.
    pub(super) fn find_or_add(&mut self, key: Key) -> Result<EntryId> {
        match self.writer.locate(key) {
            Some(id) => Ok(id),
            None if key.class == Class::Prefix => self.add_prefix(key),
            None => self.add_group(key, Handle::slice(key.words)),
        }
    }

    /// `resources` are those of the key, and any padding.
    fn add_group(&mut self, key: Key, resources: &[Handle]) -> Result<EntryId> {
        let handle = Handle(key.layout);
        let template = self.template(handle)?;
        let entries = template.entries(resources)?;
        let (layout, declared) = (template.layout.object.raw(), template.layout.entries.clone());
        let label = self.records.label(template.layout_handle).to_owned();
        let group = self.create_group(&label, layout, &entries);
        let template = self.template(handle)?;
        let group = group.map_err(|error| error.at(template.describe(resources)))?;
        self.journal_miss(key, resources, &entries);
        let id = self.add_entry(key, group.word());
        self.enrol_group(id, &entries, declared.as_deref());
        Ok(id)
    }

    /// Publishes a key that is made of handles, and links it to them.
    pub(super) fn add_entry(&mut self, key: Key, value: u64) -> EntryId {
        let id = self.writer.insert(key, value);
        let mut records =
            SmallVec::<[u32; 16]>::from_elem(Handle(key.layout).index(), key.words.len() + 1);
        for (record, &word) in records.iter_mut().zip(key.words) {
            *record = Handle(word).index();
        }
        self.links.link(id, &mut records);
        records.iter().for_each(|&record| self.writer.set_users(record, self.links.users(record)));
        id
    }

    /// Tells all that keeps track of groups of a new one. `declared` are its layout's entries, if
    /// they are known, in the order of `entries`.
    pub(super) fn enrol_group(
        &mut self,
        id: EntryId,
        entries: &[BindGroupEntry],
        declared: Option<&[LayoutEntry]>,
    ) {
        self.note_origin(id);
        self.load.add(id, entries);
        let written = entries.iter().enumerate().filter_map(|(at, entry)| {
            let BindingResource::Buffer { buffer, .. } = entry.resource else { return None };
            match declared.map(|declared| declared[at].ty) {
                None => Some((buffer, Access::Unknown)),
                Some(BindingType::Buffer { ty: BC_BUFFER_BINDING_TYPE_STORAGE, .. }) => {
                    Some((buffer, Access::Writes))
                }
                Some(_) => None,
            }
        });
        self.moves.add_group(raw_of(self.writer.value(id)), written);
    }

    /// Has the device make a group, giving up idle ones first if there is no room.
    pub(super) fn create_group(
        &mut self,
        label: &str,
        layout: Raw,
        entries: &[BindGroupEntry],
    ) -> Result<Raw> {
        self.check_limits(1, non_sampler_bindings(entries))?;
        self.writer.make_space().map_err(no_memory)?;
        loop {
            match self.device.create_bind_group(label, layout, entries) {
                Err(error) if error.status() == BC_ERROR_OUT_OF_MEMORY && self.make_room() => {}
                result => return result.inspect(|_| self.counters.count_creation()),
            }
        }
    }
}
