//! Whether resources fit a layout or a prefix.

use crate::base::{Error, Handle, Kind, Result, ensure};
use crate::device::BindGroupEntry;
use crate::groups::inventory::Inventory;
use crate::groups::parts::records::{BUFFERS, Content, LAYOUTS, Layout, RESOURCES};
use crate::webgpu::{BindingType, LayoutEntry};

/// A layout or a prefix, seen as the bindings that it leaves open.
pub(in crate::groups) struct Template<'a> {
    inventory: &'a Inventory,
    handle: Handle,
    pub layout_handle: Handle,
    pub layout: &'a Layout,
    pub leading: &'a [Handle],
}

impl Inventory {
    /// The template of a handle that may be of any kind.
    pub(in crate::groups) fn template_at(&self, handle: Handle) -> Option<Template<'_>> {
        handle.kind().filter(|kind| LAYOUTS.contains(kind)).and_then(|_| self.template(handle).ok())
    }

    pub(in crate::groups) fn template(&self, handle: Handle) -> Result<Template<'_>> {
        match &self.records.get(handle, LAYOUTS)?.content {
            Content::Prefix(prefix) => {
                Ok(Template { handle, leading: &prefix.leading, ..self.template(prefix.layout)? })
            }
            Content::Layout(layout) => Ok(Template {
                inventory: self,
                handle,
                layout_handle: handle,
                layout,
                leading: &[],
            }),
            _ => unreachable!("a layout's handle leads to a layout"),
        }
    }
}

impl Template<'_> {
    /// The numbers of the bindings that are still to be filled.
    pub fn open(&self) -> &[u32] {
        &self.layout.bindings[self.leading.len()..]
    }

    /// Checks resources for all the open bindings.
    pub fn check_group(&self, resources: &[Handle]) -> Result {
        if resources.len() != self.open().len() {
            return Err(self.wrong_count(resources.len()));
        }
        self.check_resources(resources)
    }

    pub(in crate::groups) fn check_resources(&self, resources: &[Handle]) -> Result {
        let mut slots = resources.iter().enumerate();
        slots.try_for_each(|(slot, &resource)| self.check_slot(slot, resource))
    }

    /// Checks a resource for the open binding at `slot`.
    pub fn check_slot(&self, slot: usize, resource: Handle) -> Result {
        let position = self.leading.len() + slot;
        self.check_fit(position, resource).map_err(|error| self.locate(position, error))
    }

    /// What the device is given for the whole group, leading resources included.
    pub fn entries(&self, resources: &[Handle]) -> Result<Vec<BindGroupEntry>> {
        self.check_group(resources)?;
        let mut entries = Vec::with_capacity(self.layout.bindings.len());
        for (position, &resource) in self.leading.iter().chain(resources).enumerate() {
            let resource = self.inventory.binding_resource(resource);
            let resource = resource.map_err(|error| self.locate(position, error))?;
            entries.push(BindGroupEntry { binding: self.layout.bindings[position], resource });
        }
        Ok(entries)
    }

    /// The group in the engine's words, to go before the device's own message.
    pub fn describe(&self, resources: &[Handle]) -> String {
        let all = self.layout.bindings.iter().zip(self.leading.iter().chain(resources));
        let listed: Vec<_> = all
            .map(|(binding, &resource)| {
                format!("binding {binding}: {}", self.inventory.name(resource))
            })
            .collect();
        format!("a group of {} ({})", self.inventory.name(self.layout_handle), listed.join(", "))
    }

    pub(in crate::groups) fn wrong_count(&self, count: usize) -> Error {
        let (name, open) = (self.inventory.name(self.handle), self.open());
        crate::base::error!(
            BC_ERROR_LAYOUT_MISMATCH,
            "{name} takes {} resources, for bindings {open:?}, but got {count}",
            open.len()
        )
    }

    fn locate(&self, position: usize, error: Error) -> Error {
        let (binding, name) = (self.layout.bindings[position], self.inventory.name(self.handle));
        match position.checked_sub(self.leading.len()) {
            Some(slot) => error.at(format_args!("binding {binding} (slot {slot}) of {name}")),
            None => error.at(format_args!("binding {binding} of {name}")),
        }
    }

    fn check_fit(&self, position: usize, resource: Handle) -> Result {
        self.inventory.records.get(resource, RESOURCES)?;
        let Some(entries) = &self.layout.entries else { return Ok(()) };
        let LayoutEntry { ty, array_size, .. } = entries[position];
        ensure!(
            array_size == 0,
            BC_ERROR_LAYOUT_MISMATCH,
            "a binding array cannot be filled by one resource; use a texture table or a descriptor"
        );
        let kinds = match ty {
            BindingType::Buffer { .. } => BUFFERS,
            BindingType::Sampler(_) => &[Kind::Sampler],
            BindingType::Texture { .. } | BindingType::StorageTexture { .. } => {
                &[Kind::TextureView]
            }
        };
        ensure!(
            kinds.iter().any(|&kind| resource.is(kind)),
            BC_ERROR_LAYOUT_MISMATCH,
            "expected a {}, got {}",
            kinds[0].name(),
            self.inventory.name(resource)
        );
        Ok(())
    }
}
