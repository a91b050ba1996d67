//! The cache of one kind of object.
//!
//! An object that was returned stays alive until the frame ends, whatever happens to its entry.
//! Entries leave when they are forgotten, or at a frame's end when the store is over its budget.
//! They never idle out: a pipeline is too costly to lose to a change of scene.

use std::any::Any;
use std::hash::{BuildHasher, Hash};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use hashbrown::{DefaultHashBuilder, HashSet, HashTable};
use parking_lot::{Condvar, Mutex, RwLock};

use super::Objects;
use crate::base::{Result, Settings, ensure};
use crate::device::{Device, Object, ObjectKind, Raw};

/// The hard limit is this many times the budget, and at least [`MIN_LIMIT`].
const LIMIT_FACTOR: usize = 4;
const MIN_LIMIT: usize = 16_384;

/// All that an object is made from, and so its key.
pub(crate) trait Form: Clone + Eq + Hash + Send + Sync + 'static {
    fn store(objects: &Objects) -> &Store;
    fn create(&self, device: &Arc<Device>, label: &str) -> Result<Object>;

    /// The objects that the form names by address.
    fn uses(&self) -> impl Iterator<Item = (ObjectKind, Raw)> {
        std::iter::empty()
    }

    /// About how many bytes the form has on the heap.
    fn heap_size(&self) -> usize {
        0
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct ObjectCounters {
    pub live: u64,
    pub hits: u64,
    pub created: u64,
    pub uncached: u64,
    pub evicted: u64,
    pub forgotten: u64,
    pub memory: u64,
}

/// Only [`Store::get`] knows the type of the forms, so all kinds share the rest of the code.
pub(crate) struct Store {
    pub kind: ObjectKind,
    /// Never held across a call to the device, so a hit never waits for one.
    state: RwLock<State>,
    /// The hashes of the forms that some thread is making an object of.
    claims: Mutex<HashSet<u64>>,
    claim_ended: Condvar,
    hits: AtomicU64,
    /// `None` hashes everything alike.
    hasher: Option<DefaultHashBuilder>,
    budget: usize,
}

struct State {
    entries: HashTable<Entry>,
    /// Forgotten and uncached objects, which the engine may have borrowed for this frame.
    retired: Vec<Object>,
    frame: u64,
    counters: ObjectCounters,
}

struct Entry {
    hash: u64,
    form: Box<dyn Any + Send + Sync>,
    form_size: usize,
    object: Object,
    /// Held so that no address in `form` can come to mean another object.
    uses: Vec<Object>,
    last_used: AtomicU64,
    /// Among entries last used in the same frame, the one made first is evicted first.
    serial: u64,
}

/// One thread's right to make the object with this hash. Others wait for it to end.
struct Claim<'a>(&'a Store, u64);

impl Drop for Claim<'_> {
    fn drop(&mut self) {
        self.0.claims.lock().remove(&self.1);
        self.0.claim_ended.notify_all();
    }
}

impl Store {
    pub(super) fn new(kind: ObjectKind, budget: u32, settings: &Settings) -> Self {
        let (entries, counters) = (HashTable::new(), ObjectCounters::default());
        Self {
            kind,
            state: RwLock::new(State { entries, retired: Vec::new(), frame: 0, counters }),
            claims: Mutex::default(),
            claim_ended: Condvar::new(),
            hits: AtomicU64::new(0),
            hasher: (!settings.constant_hash).then(DefaultHashBuilder::default),
            budget: budget as usize,
        }
    }

    pub(super) fn get<F: Form>(
        &self,
        device: &Arc<Device>,
        label: &str,
        form: &F,
    ) -> Result<Object> {
        let hash = self.hasher.as_ref().map_or(0, |hasher| hasher.hash_one(form));
        let is_form = |other: &dyn Any| other.downcast_ref() == Some(form);
        let create = || {
            let uses = self.prepare(device, &mut form.uses())?;
            let (object, form_size) =
                (form.create(device, label)?, size_of::<F>() + form.heap_size());
            let form = Box::new(form.clone());
            Ok(Entry { hash, form, form_size, object, uses, last_used: 0.into(), serial: 0 })
        };
        self.find(hash, &is_form).map_or_else(|| self.add(hash, &is_form, &create), Ok)
    }

    fn find(&self, hash: u64, is_form: &dyn Fn(&dyn Any) -> bool) -> Option<Object> {
        let state = self.state.read();
        let entry = state.entries.find(hash, |entry| is_form(&*entry.form))?;
        entry.last_used.store(state.frame, Relaxed);
        self.hits.fetch_add(1, Relaxed);
        Some(entry.object.clone())
    }

    #[cold]
    fn add(
        &self,
        hash: u64,
        is_form: &dyn Fn(&dyn Any) -> bool,
        create: &dyn Fn() -> Result<Entry>,
    ) -> Result<Object> {
        self.claim_ended.wait_while(&mut self.claims.lock(), |claims| !claims.insert(hash));
        let _claim = Claim(self, hash);
        if let Some(object) = self.find(hash, is_form) {
            return Ok(object);
        }
        let mut entry = create()?;
        let (object, mut state) = (entry.object.clone(), self.state.write());
        (entry.last_used, entry.serial) = (state.frame.into(), state.counters.created);
        state.counters.created += 1;
        state.counters.memory += entry.memory();
        state.entries.insert_unique(hash, entry, |entry| entry.hash);
        Ok(object)
    }

    /// Keeps what `create` makes until the frame ends. `form` is the part of it that we understand.
    pub(super) fn add_uncached(
        &self,
        device: &Arc<Device>,
        form: &impl Form,
        create: impl FnOnce() -> Result<Object>,
    ) -> Result<Object> {
        self.prepare(device, &mut form.uses())?;
        let object = create()?;
        let mut state = self.state.write();
        state.counters.uncached += 1;
        state.retired.push(object.clone());
        Ok(object)
    }

    /// Checks that there is room for another object, and holds what it will be made from.
    fn prepare(
        &self,
        device: &Arc<Device>,
        uses: &mut dyn Iterator<Item = (ObjectKind, Raw)>,
    ) -> Result<Vec<Object>> {
        let held = {
            let state = self.state.read();
            state.entries.len() + state.retired.len()
        };
        ensure!(
            held < self.budget.saturating_mul(LIMIT_FACTOR).max(MIN_LIMIT),
            BC_ERROR_LIMIT,
            "the cache holds {held} {}s, against a budget of {}; call bc_end_frame once a frame, \
             or raise the budget",
            self.kind.name(),
            self.budget
        );
        uses.map(|(kind, raw)| device.hold(kind, raw)).collect()
    }
}

impl Entry {
    fn memory(&self) -> u64 {
        (self.form_size + size_of_val(&*self.uses)) as u64
    }

    fn age(&self) -> (u64, u64) {
        (self.last_used.load(Relaxed), self.serial)
    }
}

impl State {
    /// Takes entries out, and leaves their objects to the frame's end. The caller drops the result
    /// after the lock, since that may release objects.
    fn retire(&mut self, leaves: impl Fn(&Entry) -> bool) -> Vec<Entry> {
        let left: Vec<_> = self.entries.extract_if(|entry| leaves(entry)).collect();
        self.counters.memory -= left.iter().map(Entry::memory).sum::<u64>();
        self.retired.extend(left.iter().map(|entry| entry.object.clone()));
        left
    }
}

impl Store {
    pub(super) fn counters(&self) -> ObjectCounters {
        let state = self.state.read();
        ObjectCounters {
            live: state.entries.len() as u64,
            hits: self.hits.load(Relaxed),
            memory: state.counters.memory + state.entries.allocation_size() as u64,
            ..state.counters
        }
    }

    /// The entries that are or use this object, in words.
    pub(super) fn holders(&self, object: Raw) -> Vec<String> {
        let holds = |entry: &Entry| {
            entry.uses.iter().chain([&entry.object]).any(|held| held.raw() == object)
        };
        let state = self.state.read();
        let holding = state.entries.iter().filter(|entry| holds(entry));
        holding.map(|entry| format!("the cached {:?}", entry.object)).collect()
    }

    /// Removes the entries that are or use one of `gone`, and returns their objects.
    pub(super) fn forget(&self, gone: &HashSet<Raw>) -> Vec<Object> {
        let is_gone = |object: &Object| gone.contains(&object.raw());
        let mut state = self.state.write();
        let left = state.retire(|entry| is_gone(&entry.object) || entry.uses.iter().any(is_gone));
        state.counters.forgotten += left.len() as u64;
        drop(state);
        left.into_iter().map(|entry| entry.object).collect()
    }

    /// Evicts down to the budget, sparing what this frame used, and releases what has left.
    /// Returns the addresses that those objects had.
    pub(super) fn end_frame(&self) -> Vec<Raw> {
        let mut state = self.state.write();
        let mut left = Vec::new();
        if let Some(last) = state.entries.len().checked_sub(self.budget + 1) {
            let mut ages: Vec<_> = state.entries.iter().map(|entry| entry.age()).collect();
            let (youngest, this_frame) = (*ages.select_nth_unstable(last).1, (state.frame, 0));
            left = state.retire(|entry| entry.age() <= youngest && entry.age() < this_frame);
            state.counters.evicted += left.len() as u64;
        }
        state.frame += 1;
        let retired = std::mem::take(&mut state.retired);
        drop(state);
        drop(left);
        retired.iter().map(Object::raw).collect()
    }
}
