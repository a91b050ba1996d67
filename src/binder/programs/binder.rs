//! Follows a plan for one draw: from three instance IDs to set calls.

use std::sync::Arc;

use once_cell::sync::OnceCell;
use smallvec::SmallVec;

use super::bytes::Bytes;
use super::gather::Gathered;
use super::name::Name;
use super::placeholder::is_cheap;
use super::plan::{Need, Plan, PlannedGroup, Slot};
use super::registry::Registry;
use super::reuse::{Instances, instance_word};
use super::rooms::Rooms;
use super::table::{ProvidedTable, check_fit};
use super::value::{Ready, ReadyGroup, Value};
use crate::base::*;
use crate::binder::tracker::{Surroundings, Tracker};
use crate::device::Raw;
use crate::groups::{Origin, Window};
use crate::pools::{TableGroup, batch_group};
use crate::webgpu::{BindingType, LayoutEntry};

/// Why a draw has no groups yet. Nothing was set on the pass.
pub(super) enum Setback {
    Failed(Error),
    /// The bytes of this name and instance lack a block for this kind of encoder.
    Unplaced(Handle, u64),
    /// The program is that of the plan's shader at this position.
    Outgrown(usize, String, LayoutEntry),
}

/// Boxed, so that a result fits in registers.
pub(super) type Attempt<T = ()> = std::result::Result<T, Box<Setback>>;

impl From<Error> for Box<Setback> {
    #[cold]
    fn from(error: Error) -> Self {
        Box::new(Setback::Failed(error))
    }
}

/// Finds the groups of one draw.
pub(super) struct Binder<'a> {
    pub registry: &'a Registry,
    pub rooms: &'a Rooms<'a>,
    pub plan: &'a Plan,
    pub instances: Instances,
    pub gathered: Option<&'a Gathered>,
    pub is_bundle: bool,
    pub frame: u64,
}

/// These are larger than devices' limits ask for, so a draw does not allocate.
type Offsets = SmallVec<[u32; 32]>;
type Resources = SmallVec<[Handle; 64]>;

impl<'a> Binder<'a> {
    /// Sets nothing unless every group is found. If the last bind had the same `surroundings`, it
    /// finds only the groups of the object.
    #[inline(never)]
    pub fn bind(
        &self,
        tracker: &mut Tracker,
        pipeline: Option<Raw>,
        surroundings: Option<Surroundings>,
    ) -> Attempt {
        let is_surrounded = surroundings.is_some_and(|it| tracker.has_surroundings(it));
        let (mut offsets, mut resources) = (Offsets::new(), Resources::new());
        // Each group, with its index and the end of its part of `offsets`.
        let mut groups = SmallVec::<[(Raw, u32, u32); 8]>::new();
        for (group, index) in self.plan.groups.iter().zip(0..) {
            if group.is_per_object || !is_surrounded {
                let found = self.find_group(index, group, &mut resources, &mut offsets);
                let found = found.map_err(|setback| self.in_files(setback))?;
                groups.push((found, index, offsets.len() as u32));
            }
        }
        let immediates = match &self.plan.immediates {
            Some(slot) => self.immediates(slot).map_err(|setback| self.in_files(setback))?,
            None => None,
        };
        if let Some(pipeline) = pipeline {
            tracker.set_pipeline(pipeline)?;
        }
        let mut start = 0;
        for &(group, index, end) in &groups {
            tracker.set_bind_group(index, group, &offsets[start..end as usize])?;
            start = end as usize;
        }
        tracker.calls.sets_skipped += (self.plan.groups.len() - groups.len()) as u64;
        tracker.note_surroundings(surroundings, self.plan.lone_uniform);
        if self.plan.has_arrays && self.plan.reads_instance_index && self.gathered.is_none() {
            self.note_single_elements(tracker);
        }
        let Some(data) = immediates else { return Ok(()) };
        // A device takes whole words, and a type of `f16` may end in the middle of one.
        let mut words = SmallVec::<[u8; 256]>::from_slice(data);
        words.resize(data.len().next_multiple_of(4), 0);
        Ok(tracker.encoder().set_immediates(&words)?)
    }

    /// Such an array has only index 0, so the pass must refuse a draw of other instances.
    fn note_single_elements(&self, tracker: &mut Tracker) {
        let is_single = |slot: &Slot| {
            slot.element_stride.is_some()
                && slot.need == Need::Required
                && matches!(self.value(slot), Ok(Some((_, Value::Bytes(_)))))
        };
        for (index, group) in (0..).zip(&self.plan.groups) {
            if group.slots.iter().any(is_single) {
                tracker.note_single_element(index, self.plan.layout.raw());
            }
        }
    }

    #[inline]
    fn find_group(
        &self,
        index: u32,
        group: &PlannedGroup,
        resources: &mut Resources,
        offsets: &mut Offsets,
    ) -> Attempt<Raw> {
        let first_offset = offsets.len();
        let mut is_complete = true;
        resources.clear();
        for slot in &group.slots {
            let sheet = self.gathered.and_then(|gathered| gathered.buffer_for(slot));
            let (resource, offset) = match self.value(slot)? {
                _ if let Some(sheet) = sheet => (sheet, 0),
                Some((name, Value::Element)) if slot.need != Need::Unwanted => {
                    return Err(self.unplaced(name));
                }
                Some((name, Value::Bytes(bytes))) if slot.need != Need::Unwanted => {
                    self.place_bytes(slot, name, bytes)?
                }
                Some((_, Value::Resource(resource, window))) if slot.need != Need::Unwanted => {
                    self.place_resource(slot, *resource, window)
                }
                Some((_, Value::Table(table)))
                    if slot.need != Need::Unwanted || slot.entry.array_size > 0 =>
                {
                    return self.table_group(group, slot, table);
                }
                Some((_, Value::Ready(ready))) => {
                    offsets.truncate(first_offset);
                    offsets.extend(group.slots.iter().filter(|slot| slot.is_dynamic).map(|_| 0));
                    return self.ready_group(index, group, slot, ready);
                }
                // A later variable may yet have a ready group.
                _ => {
                    let placeholder = slot.placeholder.get().copied();
                    is_complete &= placeholder.is_some();
                    (placeholder.unwrap_or(Handle(0)), 0)
                }
            };
            resources.push(resource);
            if slot.is_dynamic {
                offsets.push(offset);
            }
        }
        if !is_complete {
            self.complete(index, group, resources)?;
        }
        Ok(self.rooms.groups.get(group.layout, resources).map_err(|it| self.in_group(group, it))?)
    }

    /// The value for a slot, with the index of its name.
    #[inline(always)]
    fn value(&self, slot: &Slot) -> Attempt<Option<(u32, &'a Value)>> {
        if !slot.rivals.is_empty() {
            return self.agreed_value(slot);
        }
        Ok(slot.name.and_then(|name| self.value_of(name)))
    }

    #[inline(always)]
    fn value_of(&self, index: u32) -> Option<(u32, &'a Value)> {
        let name = &self.registry.names[index];
        Some((index, name.values.get(self.instances.of(name.reuse))?))
    }

    /// The value of a binding whose variables have different names. The largest bytes stand for all.
    #[cold]
    fn agreed_value(&self, slot: &Slot) -> Attempt<Option<(u32, &'a Value)>> {
        let arena = &self.registry.arena;
        let mut values =
            slot.rivals.iter().filter_map(|&(id, name)| Some((id, self.value_of(name)?)));
        if let Some((_, (name, _))) = values.clone().find(|it| matches!(it.1.1, Value::Element)) {
            return Err(self.unplaced(name));
        }
        let Some(mut best) = values.next() else { return Ok(None) };
        for other in values {
            let agrees = match (best.1.1, other.1.1) {
                (Value::Bytes(a), Value::Bytes(b)) if b.read(arena).starts_with(a.read(arena)) => {
                    best = other;
                    true
                }
                (Value::Bytes(a), Value::Bytes(b)) => a.read(arena).starts_with(b.read(arena)),
                (a, b) => a.binds_as(b),
            };
            if !agrees {
                let [first, second] =
                    [best.0, other.0].map(|id| self.plan.shaders[id.part].locate(id.index));
                return Err(error!(
                    BC_ERROR_LAYOUT_MISMATCH,
                    "{first} and {second} are one binding of this draw, but their names have \
                     different values; give each a binding of its own, or bind with a bc_pipeline \
                     that uses only one"
                )
                .into());
            }
        }
        Ok(Some(best.1))
    }

    /// The resource and the dynamic offset at which a draw finds these bytes.
    #[inline(always)]
    fn place_bytes(&self, slot: &Slot, name: u32, bytes: &Bytes) -> Attempt<(Handle, u32)> {
        if slot.least_bytes > bytes.size {
            return Err(self.misfit(slot, bytes.size).into());
        }
        let arena = &self.registry.arena;
        match bytes.bind(self.is_bundle, self.frame) {
            Some(block) if slot.is_dynamic => Ok(arena.window(block)),
            Some(block) => Ok((arena.range(self.rooms.groups, block)?, 0)),
            None => Err(self.unplaced(name)),
        }
    }

    #[cold]
    fn unplaced(&self, name: u32) -> Box<Setback> {
        let names = &self.registry.names;
        Box::new(Setback::Unplaced(names.handle_at(name), self.instances.of(names[name].reuse)))
    }

    /// The ranges of a buffer share a window where they can. If one cannot, its own group says why.
    #[inline(always)]
    fn place_resource(
        &self,
        slot: &Slot,
        resource: Handle,
        known: &OnceCell<Arc<Window>>,
    ) -> (Handle, u32) {
        let would_be_lost =
            || slot.entry.is_written_buffer() && self.rooms.device.limits.overlooks_dynamic_offsets;
        if !slot.is_dynamic || resource.is(Kind::Buffer) || would_be_lost() {
            return (resource, 0);
        }
        let found = known.get().and_then(|window| window.bind(slot.window, self.frame));
        let found = found.or_else(|| {
            let window = self.rooms.groups.lock().window(resource, slot.window)?;
            known.get_or_init(|| window.clone());
            window.bind(slot.window, self.frame)
        });
        found.unwrap_or((resource, 0))
    }

    /// Fails for a value that is missing, and otherwise makes the placeholders.
    #[cold]
    fn complete(&self, index: u32, group: &PlannedGroup, resources: &mut [Handle]) -> Result {
        let empty = || group.slots.iter().zip(&*resources).filter(|(_, it)| **it == Handle(0));
        if let Some((slot, _)) = empty().find(|(slot, _)| slot.need == Need::Required) {
            return Err(self.missing(slot));
        }
        for (slot, resource) in
            group.slots.iter().zip(resources).filter(|(_, it)| **it == Handle(0))
        {
            *resource = self.placeholder(index, slot)?;
        }
        Ok(())
    }

    fn placeholder(&self, index: u32, slot: &Slot) -> Result<Handle> {
        let take = || self.registry.fillers.take(*self.rooms, index, slot.entry);
        slot.placeholder.get_or_try_init(take).copied()
    }

    fn table_group(
        &self,
        group: &PlannedGroup,
        slot: &Slot,
        table: &ProvidedTable,
    ) -> Attempt<Raw> {
        let TableGroup { group: found, entry, .. } = table.group(*self.rooms)?;
        let name = self.plan.word_for(slot);
        let Some(declared) = &group.declared else {
            return Err(error!(BC_ERROR_LAYOUT_MISMATCH, "`{name}` is not a binding array").into());
        };
        check_fit(declared, name, &entry)?;
        match entry == slot.entry {
            true => Ok(found),
            false => Err(Box::new(Setback::Outgrown(slot.variables[0].part, name.into(), entry))),
        }
    }

    fn ready_group(
        &self,
        index: u32,
        group: &PlannedGroup,
        slot: &Slot,
        ready: &Ready,
    ) -> Attempt<Raw> {
        if let Some(gathered) = self.gathered
            && let Some(array) = group.slots.iter().find(|slot| gathered.buffer_for(slot).is_some())
        {
            return Err(error!(
                BC_ERROR_LAYOUT_MISMATCH,
                "`{}` has bytes for each object, so its group cannot be the ready one of `{}`",
                self.plan.word_for(array),
                self.plan.word_for(slot)
            )
            .into());
        }
        if !ready.layouts.contains(&group.layout) {
            return Err(error!(
                BC_ERROR_LAYOUT_MISMATCH,
                "the ready group for `{}` has another layout than this draw has now; make it from \
                 bc_program_group_layout, given the bc_pipeline. Programs that share one need the \
                 same visibility",
                self.plan.word_for(slot)
            )
            .into());
        }
        let Rooms { groups, placeholders, .. } = *self.rooms;
        let found = match &ready.group {
            ReadyGroup::Held(group) => Ok(group.raw()),
            ReadyGroup::Cached(Origin { template, resources, is_padded: true, .. }) => {
                batch_group(groups, placeholders, *template, resources)
            }
            ReadyGroup::Cached(Origin { template, resources, .. }) => self
                .without_unwanted(index, group, resources)
                .and_then(|resources| groups.get(*template, &resources)),
        };
        Ok(found.map_err(|error| self.in_group(group, error))?)
    }

    /// The last resources of a group, with placeholders for what only other entry points use. One of
    /// those may be the target of this pass.
    fn without_unwanted(
        &self,
        index: u32,
        group: &PlannedGroup,
        last: &[Handle],
    ) -> Result<Resources> {
        let mut resources = Resources::from_slice(last);
        for (resource, slot) in resources.iter_mut().rev().zip(group.slots.iter().rev()) {
            // The device has taken this layout, so it can make a storage texture of any format there.
            let is_storage = matches!(slot.entry.ty, BindingType::StorageTexture { .. });
            let can_fill = is_cheap(&slot.entry) || is_storage && slot.entry.array_size == 0;
            if slot.need == Need::Unwanted && slot.entry.visibility != 0 && can_fill {
                *resource = self.placeholder(index, slot)?;
            }
        }
        Ok(resources)
    }

    /// The bytes for the immediates, or none if no name feeds them and the engine sets them itself.
    fn immediates(&self, slot: &Slot) -> Attempt<Option<&'a [u8]>> {
        match self.value(slot)? {
            _ if slot.name.is_none() => Ok(None),
            Some((name, Value::Element)) => Err(self.unplaced(name)),
            Some((_, Value::Bytes(bytes))) if bytes.size >= slot.least_bytes => {
                Ok(Some(&bytes.read(&self.registry.arena)[..slot.least_bytes as usize]))
            }
            Some((_, Value::Bytes(bytes))) => Err(self.misfit(slot, bytes.size).into()),
            _ => Err(self.missing(slot).into()),
        }
    }

    #[cold]
    fn missing(&self, slot: &Slot) -> Error {
        let variable = self.plan.word_for(slot);
        let Some(Name { reuse, spelling, .. }) = slot.name.map(|name| &self.registry.names[name])
        else {
            return error!(
                BC_ERROR_NOT_FOUND,
                "no name feeds `{variable}`; call bc_get_name for it and provide a value"
            );
        };
        let (word, instance) =
            (instance_word(*reuse).unwrap_or_default(), self.instances.of(*reuse));
        error!(
            BC_ERROR_NOT_FOUND,
            "`{variable}` needs {spelling:?} for {word} {instance}, which was not provided"
        )
    }

    #[cold]
    fn misfit(&self, slot: &Slot, got: u32) -> Error {
        let takes = match slot.least_bytes {
            u32::MAX => "a resource".into(),
            size => format!("{size} bytes"),
        };
        let variable = self.plan.word_for(slot);
        error!(
            BC_ERROR_LAYOUT_MISMATCH,
            "`{variable}` takes {takes}, but {got} bytes were provided"
        )
    }

    #[cold]
    fn in_group(&self, group: &PlannedGroup, error: Error) -> Error {
        let names: Vec<_> = group.slots.iter().map(|slot| self.plan.word_for(slot)).collect();
        error.at(format_args!("the group of `{}`", names.join("`, `")))
    }

    #[cold]
    fn in_files(&self, setback: Box<Setback>) -> Box<Setback> {
        match *setback {
            Setback::Failed(error) => error.at(self.plan.files()).into(),
            _ => setback,
        }
    }
}
