//! The values of one name, by instance.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use hashbrown::HashMap;

use super::value::Value;
use crate::base::prefetch;
use crate::pools::Arena;

/// An ID is *near* if it is below this, plus a few for each value.
const LEAST_NEAR: u64 = 1024;
const NEAR_PER_VALUE: u64 = 4;
const NO_ROW: u32 = u32::MAX;
/// How many elements ahead of its copy one is fetched into the processor's cache.
const GATHER_AHEAD: usize = 16;

/// Each value has a row, in the order of arrival. Most engines number their objects from 0, so the
/// rows of near IDs are in a plain array, and only those of others are hashed.
#[derive(Default)]
pub(super) struct Values {
    instances: Vec<u64>,
    rows: Vec<Value>,
    /// By row, one that was bound a little later when they were last drawn. It only steers fetching.
    successors: Vec<AtomicU32>,
    near: Vec<u32>,
    far: HashMap<u64, u32>,
    /// By row, the bytes of the values that are a [`Value::Element`]. It may end early.
    elements: Vec<u8>,
    element_size: usize,
    element_count: usize,
    group_count: usize,
}

impl Values {
    #[inline(always)]
    pub fn row_of(&self, instance: u64) -> Option<usize> {
        match usize::try_from(instance).ok().and_then(|at| self.near.get(at)) {
            Some(&row) => (row != NO_ROW).then_some(row as usize),
            None => self.far.get(&instance).map(|&row| row as usize),
        }
    }

    #[inline(always)]
    pub fn get(&self, instance: u64) -> Option<&Value> {
        self.rows.get(self.row_of(instance)?)
    }

    #[inline(always)]
    pub fn get_mut(&mut self, instance: u64) -> Option<&mut Value> {
        let row = self.row_of(instance)?;
        self.rows.get_mut(row)
    }

    /// If all are elements, this does not have to fetch the row.
    #[inline(always)]
    pub fn at(&self, row: usize) -> &Value {
        static ELEMENT: Value = Value::Element;
        if self.element_count == self.rows.len() { &ELEMENT } else { &self.rows[row] }
    }

    /// Notes that `row` is bound after the recent ones, which may be gone, and adds it to them.
    #[inline(always)]
    pub fn note_successor(&self, recent_rows: &mut [u32; 4], row: usize) {
        let [earlier, second, third, last] = *recent_rows;
        *recent_rows = [second, third, last, row as u32];
        self.successors.get(earlier as usize).inspect(|it| it.store(row as u32, Relaxed));
    }

    /// Starts fetching the value that will probably be bound a little after this one. Objects are
    /// drawn in another order than their rows have, and to wait for a row takes half of a bind.
    #[inline(always)]
    pub fn fetch_successor(&self, row: usize) {
        let successor = self.successors[row].load(Relaxed) as usize;
        prefetch(self.rows.as_ptr().wrapping_add(successor));
        prefetch(self.successors.as_ptr().wrapping_add(successor));
    }

    /// The bytes in a row, wherever they are kept.
    #[inline(always)]
    pub fn bytes<'a>(&'a self, row: usize, arena: &'a Arena) -> Option<&'a [u8]> {
        match self.at(row) {
            Value::Element => Some(&self.elements[row * self.element_size..][..self.element_size]),
            Value::Bytes(bytes) => Some(bytes.read(arena)),
            _ => None,
        }
    }

    /// Whether any [`Value::is_group`].
    pub fn has_groups(&self) -> bool {
        self.group_count > 0
    }

    /// Whether an element of this size can be kept. All of a name's are of one size.
    pub fn takes_element(&self, size: usize) -> bool {
        self.element_count == 0 || self.element_size == size
    }

    /// Gives new bytes of this size to the first instances, for as long as they are elements.
    /// Returns how many those are.
    #[inline]
    pub fn rewrite_elements(&mut self, instances: &[u64], data: &[u8], size: usize) -> usize {
        let mut done = 0;
        while let Some(first) = instances.get(done).and_then(|&it| self.row_of_element(it)) {
            // A list tends to come in the order of the first, and then it is one copy.
            let count = self.elements_in_order(&instances[done..], first);
            self.elements[first * size..][..count * size]
                .copy_from_slice(&data[done * size..][..count * size]);
            done += count;
        }
        done
    }

    /// How many of the instances, from the first on, are elements in the rows from `first` on.
    #[inline]
    pub fn elements_in_order(&self, instances: &[u64], first: usize) -> usize {
        let known = &self.instances[first..];
        if self.element_count == self.rows.len() && known.starts_with(instances) {
            return instances.len();
        }
        let rows = instances.iter().zip(known).zip(first..);
        let is_next =
            |&((given, known), row): &_| given == known && matches!(self.at(row), Value::Element);
        rows.take_while(is_next).count()
    }

    /// An instance's element in an array. Bytes stay while a reload makes the element no larger.
    #[inline(always)]
    pub fn element<'a>(
        &'a self,
        instance: u64,
        stride: usize,
        arena: &'a Arena,
    ) -> Option<&'a [u8]> {
        self.bytes(self.row_of(instance)?, arena)?.get(..stride)
    }

    /// Appends the element of each instance, up to the first that has none.
    pub fn gather(&self, instances: &[u64], stride: usize, arena: &Arena, to: &mut Vec<u8>) {
        for (at, &instance) in instances.iter().enumerate() {
            if let Some(&coming) = instances.get(at + GATHER_AHEAD) {
                self.fetch_element(coming);
                prefetch(to.as_ptr().wrapping_add(stride.wrapping_mul(at + GATHER_AHEAD)));
            }
            let Some(element) = self.element(instance, stride, arena) else { return };
            to.extend_from_slice(element);
        }
    }

    /// Starts fetching both ends of a near instance's element. Without one, that does no harm.
    #[inline(always)]
    fn fetch_element(&self, instance: u64) {
        if let Some(&row) = self.near.get(instance as usize) {
            let size = self.element_size;
            let start = self.elements.as_ptr().wrapping_add(size.wrapping_mul(row as usize));
            prefetch(start);
            prefetch(start.wrapping_add(size.saturating_sub(1)));
        }
    }

    #[inline(always)]
    fn row_of_element(&self, instance: u64) -> Option<usize> {
        self.row_of(instance).filter(|&row| matches!(self.at(row), Value::Element))
    }

    /// Gets the memory for elements in this many more rows.
    pub fn try_reserve_elements(&mut self, size: usize, more_rows: usize) -> bool {
        let needed = (self.rows.len() + more_rows).saturating_mul(size);
        self.elements.try_reserve(needed.saturating_sub(self.elements.len())).is_ok()
    }

    /// [`Values::insert`] for bytes that [`Values::takes_element`] has accepted.
    pub fn insert_element(&mut self, instance: u64, data: &[u8]) -> Option<Value> {
        let old = self.insert(instance, Value::Element);
        let start = self.row_of(instance).expect("it was just inserted") * data.len();
        self.elements.resize(self.elements.len().max(start + data.len()), 0);
        self.elements[start..][..data.len()].copy_from_slice(data);
        (self.element_size, self.element_count) = (data.len(), self.element_count + 1);
        old
    }

    /// Returns the value that the instance had.
    pub fn insert(&mut self, instance: u64, value: Value) -> Option<Value> {
        self.group_count += usize::from(value.is_group());
        if let Some(row) = self.row_of(instance) {
            let old = std::mem::replace(&mut self.rows[row], value);
            return Some(self.uncount(old));
        }
        self.instances.push(instance);
        self.rows.push(value);
        self.successors.push(0.into());
        if (self.near.len() as u64..self.near_limit()).contains(&instance) {
            self.file_all((instance as usize + 1).next_power_of_two());
        } else {
            self.file(instance, self.rows.len() as u32 - 1);
        }
        None
    }

    pub fn remove(&mut self, instance: u64) -> Option<Value> {
        let (row, last) = (self.row_of(instance)?, self.rows.len() - 1);
        if matches!(self.rows[last], Value::Element) {
            let size = self.element_size;
            self.elements.copy_within(last * size..(last + 1) * size, row * size);
        }
        self.file(self.instances[last], row as u32);
        self.file(instance, NO_ROW);
        self.instances.swap_remove(row);
        self.successors.swap_remove(row);
        let old = self.rows.swap_remove(row);
        Some(self.uncount(old))
    }

    /// Gives back the memory that removals have left unused, if that is most of it.
    pub fn shrink(&mut self) {
        let len = self.rows.len();
        if len < self.rows.capacity() / 8 {
            self.rows.shrink_to(2 * len);
            self.instances.shrink_to(2 * len);
            self.successors.shrink_to(2 * len);
            self.elements.truncate(len * self.element_size);
            self.elements.shrink_to(2 * len * self.element_size);
            self.file_all(self.near.len().min(self.near_limit() as usize));
        }
    }

    pub fn into_values(self) -> impl Iterator<Item = Value> {
        self.rows.into_iter()
    }

    pub fn memory(&self) -> usize {
        self.rows.capacity() * (size_of::<Value>() + size_of::<u64>() + size_of::<u32>())
            + size_of_val(&self.near[..])
            + self.far.allocation_size()
            + self.elements.capacity()
    }

    fn uncount(&mut self, old: Value) -> Value {
        self.element_count -= usize::from(matches!(old, Value::Element));
        self.group_count -= usize::from(old.is_group());
        old
    }

    fn near_limit(&self) -> u64 {
        LEAST_NEAR + NEAR_PER_VALUE * self.rows.len() as u64
    }

    fn file(&mut self, instance: u64, row: u32) {
        match usize::try_from(instance).ok().and_then(|at| self.near.get_mut(at)) {
            Some(place) => *place = row,
            None if row == NO_ROW => _ = self.far.remove(&instance),
            None => _ = self.far.insert(instance, row),
        }
    }

    fn file_all(&mut self, near: usize) {
        (self.near, self.far) = (vec![NO_ROW; near], HashMap::new());
        (0..self.instances.len()).for_each(|row| self.file(self.instances[row], row as u32));
    }
}
