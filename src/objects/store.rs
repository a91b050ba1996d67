//! The cache of one kind of object.
//!
//! An object that was returned stays alive while its frame is in flight, whatever happens to its entry.
//! Entries leave when they are forgotten, or at a frame's end when the store is over its budget.
//! They never idle out: a pipeline is too costly to lose to a change of scene.

use std::any::Any;
use std::hash::{BuildHasher, Hash};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use hashbrown::{DefaultHashBuilder, HashSet, HashTable};
use parking_lot::{Condvar, Mutex, RwLock};

use crate::base::{Result, Settings, ensure};
use crate::device::{Device, Object, ObjectKind, Raw};
use crate::frames::{Clock, Quota};

/// The hard limit is this many times the budget, and at least [`MIN_LIMIT`].
const LIMIT_FACTOR: usize = 4;
const MIN_LIMIT: usize = 16_384;

/// All that an object is made from, and so its key.
pub(crate) trait Form: Clone + Eq + Hash + Send + Sync + 'static {
    /// The kind of object that it makes.
    const KIND: ObjectKind;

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
    contents: RwLock<Contents>,
    /// The hashes of the forms that some thread is making an object of.
    claims: Mutex<HashSet<u64>>,
    claim_ended: Condvar,
    hits: AtomicU64,
    /// `None` hashes everything alike.
    hasher: Option<DefaultHashBuilder>,
    budget: usize,
    clock: Arc<Clock>,
    /// The objects that have left, or were never cached, and that the clock still holds.
    departed: Quota,
}

struct Contents {
    entries: HashTable<Entry>,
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
    pub(super) fn new(
        kind: ObjectKind,
        budget: u32,
        clock: &Arc<Clock>,
        settings: &Settings,
    ) -> Self {
        let (entries, counters) = (HashTable::new(), ObjectCounters::default());
        Self {
            kind,
            contents: RwLock::new(Contents { entries, counters }),
            claims: Mutex::default(),
            claim_ended: Condvar::new(),
            hits: AtomicU64::new(0),
            hasher: (!settings.constant_hash).then(DefaultHashBuilder::default),
            budget: budget as usize,
            clock: clock.clone(),
            departed: Quota::default(),
        }
    }

    pub(super) fn get<F: Form>(
        &self,
        device: &Arc<Device>,
        label: &str,
        form: &F,
    ) -> Result<Object> {
        let hash = self.hasher.as_ref().map_or(0, |hasher| hasher.hash_one(form));
        let create = || {
            let uses = self.prepare(device, form.uses())?;
            let (object, form_size) =
                (form.create(device, label)?, size_of::<F>() + form.heap_size());
            let form = Box::new(form.clone());
            Ok(Entry { hash, form, form_size, object, uses, last_used: 0.into(), serial: 0 })
        };
        self.find(hash, form).map_or_else(|| self.add(hash, form, create), Ok)
    }

    fn find(&self, hash: u64, form: &impl Form) -> Option<Object> {
        let contents = self.contents.read();
        let entry = contents.entries.find(hash, |entry| entry.form.downcast_ref() == Some(form))?;
        entry.last_used.fetch_max(self.clock.frame(), Relaxed);
        self.hits.fetch_add(1, Relaxed);
        Some(entry.object.clone())
    }

    #[cold]
    fn add(
        &self,
        hash: u64,
        form: &impl Form,
        create: impl FnOnce() -> Result<Entry>,
    ) -> Result<Object> {
        self.claim_ended.wait_while(&mut self.claims.lock(), |claims| !claims.insert(hash));
        let _claim = Claim(self, hash);
        if let Some(object) = self.find(hash, form) {
            return Ok(object);
        }
        let mut entry = create()?;
        let (object, mut contents) = (entry.object.clone(), self.contents.write());
        (entry.last_used, entry.serial) = (self.clock.frame().into(), contents.counters.created);
        contents.counters.created += 1;
        contents.counters.memory += entry.memory();
        contents.entries.insert_unique(hash, entry, |entry| entry.hash);
        Ok(object)
    }

    /// Keeps what `create` makes for this frame. `form` is the part of it that we understand.
    pub(super) fn add_uncached(
        &self,
        device: &Arc<Device>,
        form: &impl Form,
        create: impl FnOnce() -> Result<Object>,
    ) -> Result<Object> {
        self.prepare(device, form.uses())?;
        let object = create()?;
        let mut contents = self.contents.write();
        contents.counters.uncached += 1;
        self.clock.hold((object.clone(), self.departed.charge(1)));
        Ok(object)
    }

    /// Checks that there is space for another object, and holds what it will be made from.
    fn prepare(
        &self,
        device: &Arc<Device>,
        uses: impl Iterator<Item = (ObjectKind, Raw)>,
    ) -> Result<Vec<Object>> {
        let held = self.contents.read().entries.len() + self.departed.used();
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

impl Store {
    /// Gives entries to the clock, and returns their objects.
    fn retire(&self, contents: &mut Contents, leaves: impl Fn(&Entry) -> bool) -> Vec<Object> {
        let left = contents.entries.extract_if(|entry| leaves(entry)).map(|entry| {
            let object = entry.object.clone();
            contents.counters.memory -= entry.memory();
            self.clock.hold((entry, self.departed.charge(1)));
            object
        });
        left.collect()
    }

    pub(super) fn counters(&self) -> ObjectCounters {
        let contents = self.contents.read();
        ObjectCounters {
            live: contents.entries.len() as u64,
            hits: self.hits.load(Relaxed),
            memory: contents.counters.memory + contents.entries.allocation_size() as u64,
            ..contents.counters
        }
    }

    /// The entries that are or use this object, in words.
    pub(super) fn holders(&self, object: Raw) -> Vec<String> {
        let holds = |entry: &Entry| {
            entry.uses.iter().chain([&entry.object]).any(|held| held.raw() == object)
        };
        let contents = self.contents.read();
        let holding = contents.entries.iter().filter(|entry| holds(entry));
        holding.map(|entry| format!("the cached {:?}", entry.object)).collect()
    }

    /// Takes the objects that are cached here out of `objects`.
    pub(super) fn exclude_cached(&self, objects: &mut HashSet<Raw>) {
        self.contents
            .read()
            .entries
            .iter()
            .for_each(|entry| _ = objects.remove(&entry.object.raw()));
    }

    /// Removes the entries that are or use one of `gone`, and returns their objects.
    pub(super) fn forget(&self, gone: &HashSet<Raw>) -> Vec<Object> {
        let is_gone = |object: &Object| gone.contains(&object.raw());
        let mut contents = self.contents.write();
        let leaves = |entry: &Entry| is_gone(&entry.object) || entry.uses.iter().any(is_gone);
        let left = self.retire(&mut contents, leaves);
        contents.counters.forgotten += left.len() as u64;
        left
    }

    /// Evicts down to the budget, sparing what the frames in flight have used. Returns the addresses
    /// of the objects that are about to go.
    pub(super) fn evict(&self) -> Vec<Raw> {
        let mut contents = self.contents.write();
        let mut going = Vec::new();
        if let Some(last) = contents.entries.len().checked_sub(self.budget + 1) {
            let mut ages: Vec<_> = contents.entries.iter().map(|entry| entry.age()).collect();
            let youngest = *ages.select_nth_unstable(last).1;
            let leaves =
                |entry: &Entry| entry.age() <= youngest && !self.clock.is_in_flight(entry.age().0);
            let left = self.retire(&mut contents, leaves);
            contents.counters.evicted += left.len() as u64;
            going.extend(left.iter().map(Object::raw));
        }
        going
    }
}
