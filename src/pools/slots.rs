//! The slots of a texture table: dense indices, and the view in each.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;

use crate::base::{Handle, Result, ensure, fail};
use crate::frames::{Clock, Resting};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Slot {
    Free,
    /// Given out, with the view that it shows if it has one.
    Taken(Option<Handle>),
}

pub(super) struct Slots {
    /// Every slot that was ever taken.
    slots: Vec<Slot>,
    free: BinaryHeap<Reverse<u32>>,
    /// A draw that is not yet submitted may still use these indices.
    resting: Resting<u32>,
    /// How many slots each view is in.
    views: HashMap<Handle, u32>,
    capacity: u32,
    max_capacity: u32,
}

impl Slots {
    pub fn new(capacity: u32, max_capacity: u32) -> Self {
        Self {
            slots: Vec::new(),
            free: BinaryHeap::new(),
            resting: Resting::default(),
            views: HashMap::new(),
            capacity,
            max_capacity,
        }
    }

    pub fn capacity(&self) -> u32 {
        self.capacity
    }

    pub fn used(&self) -> u32 {
        (self.slots.len() - self.free.len() - self.resting.len()) as u32
    }

    /// Takes the lowest free index, and doubles the capacity if there is none.
    pub fn take(&mut self, clock: &Clock) -> Result<u32> {
        self.free.extend(self.resting.take_landed(clock).map(Reverse));
        let index = self.free.pop().map_or(self.slots.len() as u32, |Reverse(index)| index);
        ensure!(
            index < self.max_capacity,
            BC_ERROR_LIMIT,
            "it cannot grow past {index} slots; {} are in use and {} are free from the next frame on, or with frames in flight later",
            self.used(),
            self.resting.len()
        );
        if index == self.capacity {
            self.capacity = self.max_capacity.min(2 * index);
        }
        match self.slots.get_mut(index as usize) {
            Some(slot) => *slot = Slot::Taken(None),
            None => self.slots.push(Slot::Taken(None)),
        }
        Ok(index)
    }

    /// Puts a view or none in a taken slot, and says whether that is a change.
    pub fn set(&mut self, index: u32, view: Option<Handle>) -> Result<bool> {
        let old = match self.slots.get_mut(index as usize) {
            Some(Slot::Taken(held)) => std::mem::replace(held, view),
            Some(Slot::Free) => fail!(BC_ERROR_RELEASED, "slot {index} was removed"),
            None => fail!(BC_ERROR_INVALID_ARGUMENT, "slot {index} was never added"),
        };
        if let Some(view) = view {
            *self.views.entry(view).or_default() += 1;
        }
        if let Some(old) = old {
            self.views.entry(old).and_replace_entry_with(|_, count| (count > 1).then(|| count - 1));
        }
        Ok(old != view)
    }

    /// Frees a taken slot, and says whether it had a view.
    pub fn remove(&mut self, clock: &Clock, index: u32) -> Result<bool> {
        let had_view = self.set(index, None)?;
        self.slots[index as usize] = Slot::Free;
        self.resting.push(clock, index);
        Ok(had_view)
    }

    pub fn holds(&self, view: Handle) -> bool {
        self.views.contains_key(&view)
    }

    /// Each taken slot with its view, in ascending order.
    pub fn taken(&self) -> impl Iterator<Item = (u32, Option<Handle>)> {
        (0..).zip(&self.slots).filter_map(|(index, slot)| match *slot {
            Slot::Taken(view) => Some((index, view)),
            Slot::Free => None,
        })
    }
}
