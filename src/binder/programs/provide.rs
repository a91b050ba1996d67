//! Providing and removing values.

use std::collections::BTreeSet;

use super::bytes::Bytes;
use super::name::{Fit, Name};
use super::registry::Registry;
use super::reuse::{BC_REUSE_GLOBAL, bc_reuse, instance_word};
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

    fn check_size(&self, size: usize) -> Result {
        if size.try_into().is_ok_and(|size| self.takes.has(Fit::Bytes(size))) {
            return Ok(());
        }
        let sizes: Vec<_> =
            BTreeSet::from_iter(self.takes.sizes()).iter().map(u32::to_string).collect();
        let name = &self.spelling;
        ensure!(
            !sizes.is_empty(),
            BC_ERROR_LAYOUT_MISMATCH,
            "{name:?} is not a uniform, so it takes a resource, not bytes"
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
        let class = BlockClass { size: size as u32, is_pinned: false };
        let known = self.names.get(name, &[Kind::Name])?;
        known.check_instances(instances)?;
        known.check_size(size)?;
        let rows = || instances.iter().copied().zip(data.chunks_exact(size));

        // All that can fail comes first.
        let (mut new_values, mut new_blocks) = (0, 0);
        for (instance, data) in rows() {
            let value = known.values.get(&instance);
            new_values += usize::from(value.is_none());
            new_blocks += usize::from(match value {
                Some(Value::Bytes(bytes)) => bytes.needs_block(data, &self.arena, &self.clock),
                _ => true,
            });
        }
        if new_blocks > 0 {
            self.check_room(new_values)?;
            self.arena.reserve(rooms.device, rooms.groups, class, new_blocks)?;
        }

        self.report_new_bytes(name, rows());
        for (instance, data) in rows() {
            match self.names[name.index()].values.get_mut(&instance) {
                Some(Value::Bytes(bytes)) if bytes.size == class.size => {
                    bytes.rewrite(data, &mut self.arena, &self.clock);
                }
                _ => {
                    let bytes = Bytes::new(data, &mut self.arena);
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
        let name = self.names.get_mut(name, &[Kind::Name]).ok();
        match name.and_then(|name| name.values.get_mut(&instance)) {
            Some(Value::Bytes(bytes)) if bytes.block(is_pinned).is_none() => {
                let class = BlockClass { size: bytes.size, is_pinned };
                self.arena.reserve(rooms.device, rooms.groups, class, 1)?;
                bytes.place(is_pinned, &mut self.arena, &self.clock);
                Ok(())
            }
            _ => Ok(()),
        }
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
                if let Some(value) = self.names[index].values.swap_remove(instance) {
                    self.watches.changed(Source::Value(self.names.handle_at(index), *instance));
                    self.retire_value(value);
                }
            }
            let values = &mut self.names[index].values;
            if values.len() < values.capacity() / 8 {
                values.shrink_to(2 * values.len());
            }
        }
        Ok(())
    }

    fn provide(&mut self, name: Handle, instance: u64, value: Value) -> Result {
        let known = &self.names[name.index()];
        known.check_instances(&[instance])?;
        self.check_room(usize::from(!known.values.contains_key(&instance)))?;
        self.store(name, instance, value);
        Ok(())
    }

    pub(super) fn check_room(&self, new_values: usize) -> Result {
        ensure!(
            self.value_count + new_values <= MAX_VALUES,
            BC_ERROR_LIMIT,
            "at most {MAX_VALUES} values can be provided; remove the instances that are gone"
        );
        self.clock.check_can_hold()
    }

    fn store(&mut self, name: Handle, instance: u64, value: Value) {
        let old = self.names[name.index()].values.get(&instance);
        if !old.is_some_and(|old| old.binds_as(&value)) {
            self.watches.changed(Source::Value(name, instance));
        }
        self.value_count += 1;
        if let Some(old) = self.names[name.index()].values.insert(instance, value) {
            self.retire_value(old);
        }
    }

    /// A draw of this frame may have the value, so what it holds stays while that is in flight.
    pub(super) fn retire_value(&mut self, value: Value) {
        self.value_count -= 1;
        match value {
            Value::Bytes(bytes) => bytes.free(&mut self.arena),
            Value::Resource(..) | Value::Table(_) => {}
            Value::Ready(ready) => {
                if let ReadyGroup::Held(group) = ready.group {
                    self.clock.hold(group);
                }
            }
        }
    }
}
