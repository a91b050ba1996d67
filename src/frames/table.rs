//! Values behind generational handles.

use std::ops::{Index, IndexMut};
use std::sync::Arc;

use hashbrown::HashMap;

use super::clock::{Clock, Resting};
use crate::base::{Error, Handle, Kind, Result, Settings, ensure, error};

/// A bounded table that gives each value a handle, and each handle a label.
///
/// A removed value's slot rests while its frame is in flight, so to a lookup an index means one
/// thing, though it holds no lock. A slot whose generations are spent is never used
/// again, so a released handle never becomes valid.
pub(crate) struct Table<T> {
    slots: Vec<Slot<T>>,
    /// The slots without a value. Those that have rested are free.
    resting: Resting<u32>,
    clock: Arc<Clock>,
    /// A released handle keeps its label until the slot is reused, so that errors can name it.
    labels: HashMap<u32, Box<str>>,
    len: usize,
    limit: usize,
    cache: u16,
    first_generation: u32,
}

struct Slot<T> {
    /// The handle last given out for this slot.
    handle: Handle,
    value: Option<T>,
}

impl<T> Table<T> {
    /// A table for up to `limit` values, counting those whose slots rest.
    pub fn new(settings: &Settings, clock: &Arc<Clock>, limit: usize) -> Self {
        Self {
            slots: Vec::new(),
            resting: Resting::default(),
            clock: clock.clone(),
            labels: HashMap::new(),
            len: 0,
            limit: limit.min(Handle::MAX_INDEX as usize),
            cache: settings.cache_id,
            first_generation: settings.first_generation,
        }
    }

    /// Fails unless `count` more values fit.
    pub fn check_space(&self, kind: Kind, count: usize) -> Result {
        let unused = self.limit - self.slots.len();
        ensure!(
            unused >= count || unused + self.resting.landed(&self.clock) >= count,
            BC_ERROR_LIMIT,
            "no space for another {}: {} handles are live and {} were released in a frame in flight, \
             of at most {}; release what is no longer used and call bc_end_frame",
            kind.name(),
            self.len,
            self.resting.len(),
            self.limit
        );
        Ok(())
    }

    pub fn insert(&mut self, kind: Kind, value: T) -> Result<Handle> {
        self.check_space(kind, 1)?;
        let (index, generation) = match self.resting.take_landed(&self.clock).next() {
            Some(index) => (index, self.slots[index as usize].handle.generation() + 1),
            None => {
                self.slots.push(Slot { handle: Handle(0), value: None });
                (self.slots.len() as u32 - 1, self.first_generation)
            }
        };
        let handle = Handle::new(kind, self.cache, generation, index);
        self.slots[index as usize] = Slot { handle, value: Some(value) };
        self.labels.remove(&index);
        self.len += 1;
        Ok(handle)
    }

    /// The value of a live handle of one of these kinds.
    pub fn get(&self, handle: Handle, kinds: &[Kind]) -> Result<&T> {
        let value = self.slot_of(handle).and_then(|slot| slot.value.as_ref());
        let value = value.filter(|_| kinds.iter().any(|&kind| handle.is(kind)));
        value.ok_or_else(|| self.why_not_live(handle, kinds))
    }

    #[cold]
    #[inline(never)]
    fn why_not_live(&self, handle: Handle, kinds: &[Kind]) -> Error {
        if let Err(error) = handle.check(self.cache, kinds) {
            return error;
        }
        match self.slots.get(handle.index() as usize) {
            Some(slot) if slot.handle.generation() >= handle.generation() => {
                error!(BC_ERROR_RELEASED, "{} was released", self.name(handle))
            }
            _ => error!(BC_ERROR_INVALID_HANDLE, "{handle} was never made"),
        }
    }

    pub fn get_mut(&mut self, handle: Handle, kinds: &[Kind]) -> Result<&mut T> {
        self.get(handle, kinds)?;
        Ok(&mut self[handle.index()])
    }

    pub fn remove(&mut self, handle: Handle, kinds: &[Kind]) -> Result<T> {
        self.get(handle, kinds)?;
        Ok(self.remove_at(handle.index()))
    }

    /// Removes a value that was only ever read under a lock, so that its slot need not rest.
    pub fn remove_at_once(&mut self, handle: Handle, kinds: &[Kind]) -> Result<T> {
        self.get(handle, kinds)?;
        Ok(self.vacate(handle.index(), 0))
    }

    /// Removes the value at an index that is known to be live.
    pub fn remove_at(&mut self, index: u32) -> T {
        self.vacate(index, self.clock.frame())
    }

    fn vacate(&mut self, index: u32, last_used: u64) -> T {
        let slot = &mut self.slots[index as usize];
        let value = slot.value.take().expect("the slot is live");
        if slot.handle.generation() < Handle::MAX_GENERATION {
            self.resting.push_since(&self.clock, last_used, index);
        }
        self.len -= 1;
        value
    }

    /// The handle of the value at a live index.
    pub fn handle_at(&self, index: u32) -> Handle {
        self.slots[index as usize].handle
    }

    pub fn contains(&self, handle: Handle) -> bool {
        self.slot_of(handle).is_some_and(|slot| slot.value.is_some())
    }

    /// Labels a handle that is known to be live.
    pub fn set_label(&mut self, handle: Handle, label: &str) {
        match label {
            "" => self.labels.remove(&handle.index()),
            _ => self.labels.insert(handle.index(), label.into()),
        };
    }

    /// The handle's label, or `""`.
    pub fn label(&self, handle: Handle) -> &str {
        let label = self.slot_of(handle).and_then(|_| self.labels.get(&handle.index()));
        label.map_or("", |label| label)
    }

    /// How messages name the handle.
    pub fn name(&self, handle: Handle) -> String {
        handle.named(self.label(handle))
    }

    /// The name of each live handle.
    pub fn names(&self) -> Vec<String> {
        self.iter().map(|(handle, _)| self.name(handle)).collect()
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn iter(&self) -> impl Iterator<Item = (Handle, &T)> {
        self.slots.iter().filter_map(|slot| Some((slot.handle, slot.value.as_ref()?)))
    }

    pub fn values_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.slots.iter_mut().filter_map(|slot| slot.value.as_mut())
    }

    /// The bytes that the table itself takes, without what its values point to.
    pub fn memory(&self) -> usize {
        self.slots.len() * size_of::<Slot<T>>()
            + self.resting.memory()
            + self.labels.allocation_size()
    }

    fn slot_of(&self, handle: Handle) -> Option<&Slot<T>> {
        self.slots.get(handle.index() as usize).filter(|slot| slot.handle == handle)
    }
}

impl<T> Index<u32> for Table<T> {
    type Output = T;

    fn index(&self, index: u32) -> &T {
        self.slots[index as usize].value.as_ref().expect("the slot is live")
    }
}

impl<T> IndexMut<u32> for Table<T> {
    fn index_mut(&mut self, index: u32) -> &mut T {
        self.slots[index as usize].value.as_mut().expect("the slot is live")
    }
}
