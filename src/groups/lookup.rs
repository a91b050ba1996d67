//! The ways to ask for a group or a prefix: by handles, by descriptor and by retained binding.
//!
//! The index answers a hit. Only a miss takes the lock, and has the inventory make the entry.

use std::sync::Arc;

use parking_lot::{Mutex, MutexGuard};

use super::change::misses::no_memory;
use super::explain::Explanation;
use super::index::{Class, Index, Key, KeyHash, Lane, Reader, Start, Writer};
use super::inventory::Inventory;
use super::keys::{described_key, key, raw_of};
use super::watches::Watches;
use crate::base::{Error, Handle, Result, Settings};
use crate::device::{Device, Raw};
use crate::frames::{Clock, Moves};
use crate::webgpu::PlainEntries;

/// The index starts with space for this many prefixes beside the groups.
const EXPECTED_PREFIXES: usize = 1000;

/// The room: an index that is read without a lock, and the inventory behind one.
pub(crate) struct Groups {
    index: Arc<Index>,
    pub watches: Arc<Watches>,
    inventory: Mutex<Inventory>,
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
    pub fn new(
        device: Arc<Device>,
        clock: &Arc<Clock>,
        moves: Arc<Moves>,
        settings: &Settings,
    ) -> Result<Self> {
        let entries = settings.bind_group_limit as usize + EXPECTED_PREFIXES;
        let index = Index::new(entries, settings.constant_hash).map_err(no_memory)?;
        let (writer, index) = Writer::new(index);
        let inventory = Inventory::new(device, clock, moves, settings, writer);
        Ok(Self { index, watches: inventory.watches.clone(), inventory: Mutex::new(inventory) })
    }

    /// Takes the lock. Do not look anything up while holding it: a miss takes it too.
    pub fn lock(&self) -> MutexGuard<'_, Inventory> {
        self.inventory.lock()
    }

    /// Takes the lock, for `inspect` to read.
    pub fn explain(&self) -> Explanation<'_> {
        Explanation::new(self.lock())
    }

    /// The frame in progress, counted from 1.
    pub fn frame(&self) -> u64 {
        self.index.frame()
    }

    /// The calling thread's lane, if it is at hand without a call.
    #[inline(always)]
    pub fn home_lane(&self) -> Option<&Lane> {
        self.index.home_lane()
    }

    /// See [`Index::solo_lane`].
    #[inline(always)]
    pub fn solo_lane(&self) -> Option<&Lane> {
        self.index.solo_lane()
    }

    /// Begins a lookup that the caller takes step by step.
    #[inline(always)]
    pub fn reader<'a>(&'a self, lane: &'a Lane) -> Reader<'a> {
        self.index.reader(lane)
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
        let (padding, mut inventory) = (padding()?, self.lock());
        let missing = inventory.template(layout)?.open().len().saturating_sub(first.len());
        let id = match inventory.writer.locate(key) {
            Some(id) => id,
            None => inventory.add_group(key, &[first, &padding.repeat(missing / 2)].concat())?,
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
        let mut inventory = self.lock();
        let id = inventory.find_or_add(key)?;
        Ok(self.index.take_missed(id, key.class))
    }

    /// The group of a layout and entries, if it is the first guess. They are compared as they lie
    /// in the descriptor, so no key is built.
    #[inline(always)]
    pub fn guess_described(&self, layout: Raw, entries: PlainEntries) -> Option<u64> {
        let reader = self.reader(self.home_lane()?);
        let guess = match reader.start(entries.likely_words()) {
            Start::Follow(guess) => guess,
            Start::Pause(end) => {
                let mut hash = KeyHash::new(layout.word());
                entries.for_each(|words| hash.add(words))?;
                end.guess(reader.by_hash(hash))
            }
            Start::Search => return None,
        };
        reader.take_if_words(guess, Class::Described, layout.word(), |key| entries.are(key))
    }

    /// The group of a layout and the words of a `BindGroupKey`, if the cache has it.
    pub fn find_described(&self, layout: Raw, words: &[u64]) -> Option<Raw> {
        self.index.find(described_key(layout, words)).and_then(Raw::from_word)
    }

    /// The same group, made if need be.
    pub fn get_described(&self, layout: Raw, words: &[u64], label: &str) -> Result<Raw> {
        let (key, mut inventory) = (described_key(layout, words), self.lock());
        let id = match inventory.writer.locate(key) {
            Some(id) => id,
            None => inventory.add_described(key, label)?,
        };
        Ok(raw_of(self.index.take_missed(id, Class::Described)))
    }

    /// The first step of [`Groups::get_retained`] alone, which calls nothing.
    #[inline(always)]
    pub fn guess_retained(&self, binding: Handle) -> Option<u64> {
        self.index.find_shortcut(self.index.home_lane()?, binding.0)
    }

    /// The binding's group, unless something has changed.
    #[inline(always)]
    fn find_retained(&self, lane: &Lane, binding: Handle) -> Option<Raw> {
        self.index.find_shortcut(lane, binding.0).and_then(Raw::from_word)
    }

    /// The binding's group, looked up or made if need be.
    #[inline]
    pub fn get_retained(&self, binding: Handle) -> Result<Raw> {
        self.find_retained(self.index.lane(), binding).map_or_else(|| self.refresh(binding), Ok)
    }

    /// The group of each binding. A bad one gets `None` and the rest go on.
    pub fn get_all_retained(&self, bindings: &[Handle], groups: &mut [Option<Raw>]) -> Result {
        let (lane, mut failures) = (self.index.lane(), Failures::default());
        for (row, (&binding, group)) in bindings.iter().zip(groups).enumerate() {
            *group = self
                .find_retained(lane, binding)
                .or_else(|| failures.note(row, self.refresh(binding)));
        }
        failures.into_result()
    }

    #[cold]
    fn refresh(&self, handle: Handle) -> Result<Raw> {
        let mut inventory = self.lock();
        let id = inventory.refresh_binding(handle)?;
        Ok(raw_of(self.index.take_missed(id, Class::Group)))
    }
}

/// The rows of a batch that failed.
#[derive(Default)]
struct Failures {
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
