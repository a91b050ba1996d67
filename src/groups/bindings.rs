//! Retained bindings: a layout and its resources, with a shortcut to their group.
//!
//! A binding holds handles, not references, and does not own its group. Whatever retires the group
//! clears the shortcut, and the next use looks the key up again.

use smallvec::SmallVec;

use super::index::{Class, EntryId, Lane};
use super::lookup::{Failures, key, raw_of};
use super::watches::Source;
use super::{Groups, State, no_memory};
use crate::base::{Handle, Kind, Result, ensure};
use crate::device::Raw;

const BINDING: &[Kind] = &[Kind::Binding];

pub(super) struct Binding {
    pub layout: Handle,
    pub resources: SmallVec<[Handle; 3]>,
    /// The entry that the shortcut leads to, or `None` while the binding is dirty.
    entry: Option<EntryId>,
}

impl Groups {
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
        let mut state = self.lock();
        let binding = state.bindings.get(handle, BINDING)?;
        let (layout, resources) = (binding.layout, binding.resources.clone());
        let id = state.find_or_add(key(Class::Group, layout, &resources));
        let id = id.map_err(|error| error.at(state.name(handle)))?;
        state.writer.set_shortcut(handle.index(), handle.0, id).map_err(no_memory)?;
        state.bindings[handle.index()].entry = Some(id);
        state.shortcuts.insert((id, handle.index()));
        Ok(raw_of(self.index.take_missed(id, Class::Group)))
    }
}

impl State {
    /// Checks the resources now, and makes the group at its first use.
    pub fn create_binding(&mut self, layout: Handle, resources: &[Handle]) -> Result<Handle> {
        self.template(layout)?.check_group(resources)?;
        let binding = Binding { layout, resources: resources.into(), entry: None };
        self.bindings.insert(Kind::Binding, binding)
    }

    pub fn set_binding_slot(&mut self, handle: Handle, slot: usize, resource: Handle) -> Result {
        let binding = self.bindings.get(handle, BINDING)?;
        let slots = binding.resources.len();
        ensure!(
            slot < slots,
            BC_ERROR_INVALID_ARGUMENT,
            "{} has {slots} slots, so there is no slot {slot}",
            self.name(handle)
        );
        self.template(binding.layout)?.check_slot(slot, resource)?;
        if binding.resources[slot] != resource {
            self.bindings[handle.index()].resources[slot] = resource;
            self.dirty_binding(handle.index());
            self.watches.changed(Source::Handle(handle));
        }
        Ok(())
    }

    pub fn dirty_all_bindings(&mut self) {
        while let Some(&(_, binding)) = self.shortcuts.first() {
            self.dirty_binding(binding);
        }
    }

    pub(super) fn release_binding(&mut self, handle: Handle) -> Result {
        self.bindings.get(handle, BINDING)?;
        self.dirty_binding(handle.index());
        self.bindings.remove_at(handle.index());
        self.watches.changed(Source::Handle(handle));
        Ok(())
    }

    pub(super) fn dirty_bindings_of(&mut self, id: EntryId) {
        while let Some(binding) = { self.bindings_of(id).next() } {
            self.dirty_binding(binding);
        }
    }

    fn dirty_binding(&mut self, binding: u32) {
        if let Some(id) = self.bindings[binding].entry.take() {
            self.writer.clear_shortcut(binding);
            self.shortcuts.remove(&(id, binding));
        }
    }

    /// The bindings that have a shortcut to this entry.
    fn bindings_of(&self, id: EntryId) -> impl Iterator<Item = u32> {
        self.shortcuts.range((id, 0)..=(id, u32::MAX)).map(|&(_, binding)| binding)
    }
}
