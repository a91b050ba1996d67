//! Retained bindings: a layout and its resources, with a shortcut to their group.
//!
//! A binding holds handles, not references, and does not own its group. Whatever retires the group
//! clears the shortcut, and the next use looks the key up again.

use crate::base::{Handle, Kind, Result, ensure};
use crate::groups::index::EntryId;
use crate::groups::inventory::Inventory;
use crate::groups::parts::records::{BINDING, Binding};
use crate::groups::watches::Source;

impl Inventory {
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
