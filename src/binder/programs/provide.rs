//! Providing and removing values.

use std::collections::BTreeSet;
use std::sync::atomic::Ordering::Relaxed;

use super::bytes::Bytes;
use super::name::{Fit, Name};
use super::registry::Registry;
use super::reuse::{BC_REUSE_GLOBAL, BC_REUSE_PER_OBJECT, bc_reuse, instance_word};
use super::rooms::Rooms;
use super::table::ProvidedTable;
use super::value::{Ready, ReadyGroup, Value};
use crate::base::*;
use crate::device::Object;
use crate::groups::{BUFFERS, Groups, RESOURCES, Source};
use crate::pools::BlockClass;

/// The most values of all names together.
const MAX_VALUES: usize = 1 << 22;

impl Name {
    fn check_instances(&self, instances: &[u64]) -> Result {
        ensure!(
            self.reuse != BC_REUSE_GLOBAL || instances.iter().all(|&instance| instance == 0),
            BC_ERROR_INVALID_ARGUMENT,
            "{:?} is global, so its only instance is 0",
            self.spelling
        );
        Ok(())
    }

    /// Says whether bytes of this size are an element of an object array.
    fn check_size(&self, size: usize) -> Result<bool> {
        let is_per_object = self.reuse == BC_REUSE_PER_OBJECT;
        let takes =
            |fit: fn(u32) -> Fit| size.try_into().is_ok_and(|size| self.takes.has(fit(size)));
        if is_per_object && takes(Fit::Element) {
            return Ok(true);
        } else if takes(Fit::Bytes) {
            return Ok(false);
        }
        let sizes: Vec<_> = BTreeSet::from_iter(self.takes.sizes(is_per_object))
            .iter()
            .map(u32::to_string)
            .collect();
        let name = &self.spelling;
        ensure!(
            !sizes.is_empty(),
            BC_ERROR_LAYOUT_MISMATCH,
            "{name:?} is not a uniform of a known type, so it takes a resource, not bytes. So does \
             an array, unless it is read-only, of run-time length and per object"
        );
        fail!(BC_ERROR_LAYOUT_MISMATCH, "{name:?} takes {} bytes, got {size}", sizes.join(" or "))
    }
}

impl Registry {
    /// Gives each instance its `size` bytes of `data`, in turn.
    pub fn provide_bytes(
        &mut self,
        rooms: Rooms,
        name: Handle,
        instances: &[u64],
        data: &[u8],
        size: usize,
    ) -> Result {
        let known = self.names.get(name, &[Kind::Name])?;
        known.check_instances(instances)?;
        let is_element = known.check_size(size)?
            && known.values.takes_element(size)
            && !known.is_baked.load(Relaxed);
        let rows = || instances.iter().copied().zip(data.chunks_exact(size));
        let class = BlockClass { size: size as u32, is_pinned: false };

        // All that can fail comes first.
        let (mut new_values, mut new_blocks) = (0, 0);
        let in_place = if is_element { known.values.elements_in_order(instances, 0) } else { 0 };
        for (instance, data) in rows().skip(in_place) {
            let Some(row) = known.values.row_of(instance) else {
                (new_values, new_blocks) = (new_values + 1, new_blocks + usize::from(!is_element));
                continue;
            };
            new_blocks += usize::from(match known.values.at(row) {
                Value::Bytes(bytes) => bytes.needs_block(data, &self.arena, &self.clock),
                _ => !is_element,
            });
        }
        if new_values + new_blocks > 0 {
            self.check_space(new_values)?;
            self.arena.reserve(rooms.groups, class, new_blocks)?;
        }
        ensure!(
            !is_element || self.names[name.index()].values.try_reserve_elements(size, new_values),
            BC_ERROR_OUT_OF_MEMORY,
            "there is no memory for {new_values} more elements of {size} bytes"
        );

        self.shared_rewrites += u64::from(self.names[name.index()].reuse != BC_REUSE_PER_OBJECT);
        self.report_new_bytes(name, rows());
        let mut row = 0;
        while row < instances.len() {
            let (values, arena, clock) =
                (&mut self.names[name.index()].values, &mut self.arena, &*self.clock);
            if is_element {
                row += values.rewrite_elements(&instances[row..], &data[row * size..], size);
            }
            let Some(&instance) = instances.get(row) else { break };
            let data = &data[row * size..][..size];
            row += 1;
            match values.get_mut(instance) {
                Some(Value::Bytes(bytes))
                    if bytes.size == class.size && !(is_element && bytes.is_unused(clock)) =>
                {
                    bytes.rewrite(data, arena, clock)
                }
                _ if is_element => {
                    let old = values.insert_element(instance, data);
                    self.count_new_value(name, instance, old);
                }
                _ => {
                    let bytes = Bytes::new(data, false, arena);
                    self.store(name, instance, Value::Bytes(bytes));
                }
            }
        }
        Ok(())
    }

    /// Gives bytes the block that a draw found missing, if they are still there.
    pub(super) fn place(
        &mut self,
        rooms: Rooms,
        name: Handle,
        instance: u64,
        is_pinned: bool,
    ) -> Result {
        let Ok(Name { values, .. }) = self.names.get_mut(name, &[Kind::Name]) else {
            return Ok(());
        };
        let Some(row) = values.row_of(instance) else { return Ok(()) };
        let Some(data) = values.bytes(row, &self.arena).map(<[u8]>::to_vec) else { return Ok(()) };
        let class = BlockClass { size: data.len() as u32, is_pinned };
        self.arena.reserve(rooms.groups, class, 1)?;
        match values.get_mut(instance) {
            Some(Value::Bytes(bytes)) => {
                bytes.place(is_pinned, &data, &mut self.arena, &self.clock)
            }
            _ => {
                let bytes = Bytes::new(&data, is_pinned, &mut self.arena);
                // So that it is not taken for unused before the draw has it.
                bytes.bind(is_pinned, self.clock.frame());
                values.insert(instance, Value::Bytes(bytes));
            }
        }
        Ok(())
    }

    pub(super) fn provide_resource(
        &mut self,
        rooms: Rooms,
        name: Handle,
        instance: u64,
        resource: Handle,
    ) -> Result {
        let known = self.names.get(name, &[Kind::Name])?;
        let value = match resource.kind() {
            Some(Kind::TextureTable) => {
                rooms.tables.entry(resource)?;
                Value::Table(Box::new(ProvidedTable::new(resource)))
            }
            _ => rooms
                .groups
                .lock()
                .object(resource, RESOURCES)
                .map(|_| Value::Resource(resource, Default::default()))?,
        };
        let kind = resource.kind().map(|it| if BUFFERS.contains(&it) { Kind::Buffer } else { it });
        ensure!(
            kind.is_some_and(|kind| known.takes.has(Fit::Resource(kind))),
            BC_ERROR_LAYOUT_MISMATCH,
            "{:?} takes {}, got {}",
            known.spelling,
            known.takes.kind().map_or("bytes".into(), |kind| format!("a {}", kind.name())),
            rooms.groups.lock().name(resource)
        );
        self.provide(name, instance, value)
    }

    pub fn provide_group(
        &mut self,
        groups: &Groups,
        name: Handle,
        instance: u64,
        group: Object,
    ) -> Result {
        let takes = &self.names.get(name, &[Kind::Name])?.takes;
        let origin = groups.lock().origin(group.raw());
        let layouts = match origin.as_ref().and_then(|origin| origin.shared_layout) {
            Some(known) => vec![known],
            None => takes.layouts().collect(),
        };
        let group = origin.map_or(ReadyGroup::Held(group), ReadyGroup::Cached);
        self.provide(name, instance, Value::Ready(Box::new(Ready { group, layouts })))
    }

    /// Forgets what every name of this policy has for these instances.
    pub fn remove_instances(&mut self, reuse: bc_reuse, instances: &[u64]) -> Result {
        instance_word(reuse)?;
        let names = self.names.iter().filter(|(_, name)| name.reuse == reuse);
        for index in names.map(|(handle, _)| handle.index()).collect::<Vec<_>>() {
            for instance in instances {
                if let Some(value) = self.names[index].values.remove(*instance) {
                    self.watches.changed(Source::Value(self.names.handle_at(index), *instance));
                    self.retire_value(value);
                }
            }
            self.names[index].values.shrink();
        }
        Ok(())
    }

    fn provide(&mut self, name: Handle, instance: u64, value: Value) -> Result {
        let known = &self.names[name.index()];
        known.check_instances(&[instance])?;
        self.check_space(usize::from(known.values.row_of(instance).is_none()))?;
        self.store(name, instance, value);
        Ok(())
    }

    pub(super) fn check_space(&self, new_values: usize) -> Result {
        ensure!(
            self.value_count + new_values <= MAX_VALUES,
            BC_ERROR_LIMIT,
            "at most {MAX_VALUES} values can be provided; remove the instances that are gone"
        );
        self.clock.check_can_hold()
    }

    fn store(&mut self, name: Handle, instance: u64, value: Value) {
        let values = &mut self.names[name.index()].values;
        let is_same = values.get(instance).is_some_and(|old| old.binds_as(&value));
        match values.insert(instance, value) {
            Some(old) if is_same => {
                self.value_count += 1;
                self.retire_value(old);
            }
            old => self.count_new_value(name, instance, old),
        }
    }

    fn count_new_value(&mut self, name: Handle, instance: u64, old: Option<Value>) {
        self.watches.changed(Source::Value(name, instance));
        self.value_count += 1;
        old.into_iter().for_each(|old| self.retire_value(old));
    }

    /// A draw of this frame may have the value, so what it holds stays while that is in flight.
    pub(super) fn retire_value(&mut self, value: Value) {
        self.value_count -= 1;
        match value {
            Value::Bytes(bytes) => bytes.free(&mut self.arena),
            Value::Element | Value::Resource(..) | Value::Table(_) => {}
            Value::Ready(ready) => {
                if let ReadyGroup::Held(group) = ready.group {
                    self.clock.hold(group);
                }
            }
        }
    }
}
