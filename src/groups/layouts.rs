//! Layouts and prefixes, and whether resources fit them.

use std::sync::Arc;

use super::index::{Class, EntryId, Key};
use super::records::{BUFFERS, Content, LAYOUTS, RESOURCES};
use super::{MAX_BINDINGS, MAX_PREFIXES, State, no_memory};
use crate::base::{Error, Handle, Kind, Result, ensure, fail};
use crate::device::{BindGroupEntry, Object};
use crate::webgpu::*;

pub(super) struct Layout {
    pub object: Object,
    /// The binding numbers, ascending.
    pub bindings: Box<[u32]>,
    /// Known only for a layout that the cache made; WebGPU cannot be asked.
    pub entries: Option<Arc<[LayoutEntry]>>,
    /// A layout shared by content ends when each who asked for it has released it.
    pub owners: u64,
}

/// A layout with its leading bindings filled.
pub(super) struct Prefix {
    pub layout: Handle,
    /// All the leading resources, those of the prefixes above this one too.
    pub leading: Box<[Handle]>,
    pub entry: EntryId,
}

/// A layout or a prefix, seen as the bindings that it leaves open.
pub(super) struct Template<'a> {
    state: &'a State,
    handle: Handle,
    pub layout_handle: Handle,
    pub layout: &'a Layout,
    pub leading: &'a [Handle],
}

fn check_binding_count(count: usize) -> Result {
    ensure!(
        count <= MAX_BINDINGS,
        BC_ERROR_LIMIT,
        "a layout can have {MAX_BINDINGS} bindings, not {count}"
    );
    Ok(())
}

impl State {
    /// Gives a layout that the engine made a new handle.
    pub fn import_layout(&mut self, object: Object, bindings: &[u32]) -> Result<Handle> {
        check_binding_count(bindings.len())?;
        let mut bindings: Box<[u32]> = bindings.into();
        bindings.sort_unstable();
        if let Some(pair) = bindings.windows(2).find(|pair| pair[0] == pair[1]) {
            fail!(BC_ERROR_INVALID_ARGUMENT, "binding {} is listed twice", pair[0]);
        }
        let layout = Layout { object, bindings, entries: None, owners: 1 };
        self.add_record(Kind::Layout, Content::Layout(Box::new(layout)))
    }

    /// The one handle for these entries, which are sorted by binding and describe `object`.
    /// Each call needs its own release.
    pub fn share_layout(
        &mut self,
        object: Object,
        entries: &[LayoutEntry],
        label: &str,
    ) -> Result<Handle> {
        check_binding_count(entries.len())?;
        if let Some(&handle) = self.shared_layouts.get(entries) {
            if let Content::Layout(layout) = &mut self.records[handle.index()].content {
                layout.owners += 1;
            }
            return Ok(handle);
        }
        let entries: Arc<[LayoutEntry]> = entries.into();
        let bindings = entries.iter().map(|entry| entry.binding).collect();
        let layout = Layout { object, bindings, entries: Some(entries.clone()), owners: 1 };
        let handle = self.add_record(Kind::Layout, Content::Layout(Box::new(layout)))?;
        self.records.set_label(handle, label);
        self.shared_layouts.insert(entries, handle);
        Ok(handle)
    }

    pub(super) fn add_prefix(&mut self, key: Key) -> Result<EntryId> {
        let (parent, resources) = (Handle(key.layout), Handle::slice(key.words));
        let template = self.template(parent)?;
        if resources.len() > template.open().len() {
            return Err(template.wrong_count(resources.len()));
        }
        template.check_resources(resources)?;
        ensure!(
            self.prefix_count < MAX_PREFIXES,
            BC_ERROR_LIMIT,
            "{MAX_PREFIXES} prefixes are live; release those that are no longer used"
        );
        let leading = [template.leading, resources].concat().into();
        let prefix = Prefix { layout: template.layout_handle, leading, entry: 0 };
        self.writer.make_space().map_err(no_memory)?;
        let handle = self.add_record(Kind::Prefix, Content::Prefix(Box::new(prefix)))?;
        let entry = self.add_entry(key, handle.0);
        if let Content::Prefix(prefix) = &mut self.records[handle.index()].content {
            prefix.entry = entry;
        }
        self.prefix_count += 1;
        Ok(entry)
    }

    /// The record of the prefix that an entry stands for, if it stands for one.
    pub(super) fn prefix_at(&self, id: EntryId) -> Option<u32> {
        let is_prefix = self.writer.class(id) == Some(Class::Prefix);
        is_prefix.then(|| Handle(self.writer.value(id)).index())
    }

    /// The template of a handle that may be of any kind.
    pub(super) fn template_at(&self, handle: Handle) -> Option<Template<'_>> {
        handle.kind().filter(|kind| LAYOUTS.contains(kind)).and_then(|_| self.template(handle).ok())
    }

    pub(super) fn template(&self, handle: Handle) -> Result<Template<'_>> {
        match &self.records.get(handle, LAYOUTS)?.content {
            Content::Prefix(prefix) => {
                Ok(Template { handle, leading: &prefix.leading, ..self.template(prefix.layout)? })
            }
            Content::Layout(layout) => {
                Ok(Template { state: self, handle, layout_handle: handle, layout, leading: &[] })
            }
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

    fn check_resources(&self, resources: &[Handle]) -> Result {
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
            let resource = self.state.binding_resource(resource);
            let resource = resource.map_err(|error| self.locate(position, error))?;
            entries.push(BindGroupEntry { binding: self.layout.bindings[position], resource });
        }
        Ok(entries)
    }

    /// The group in the engine's words, to go before the device's own message.
    pub fn describe(&self, resources: &[Handle]) -> String {
        let all = self.layout.bindings.iter().zip(self.leading.iter().chain(resources));
        let listed: Vec<_> = all
            .map(|(binding, &resource)| format!("binding {binding}: {}", self.state.name(resource)))
            .collect();
        format!("a group of {} ({})", self.state.name(self.layout_handle), listed.join(", "))
    }

    fn wrong_count(&self, count: usize) -> Error {
        let (name, open) = (self.state.name(self.handle), self.open());
        crate::base::error!(
            BC_ERROR_LAYOUT_MISMATCH,
            "{name} takes {} resources, for bindings {open:?}, but got {count}",
            open.len()
        )
    }

    fn locate(&self, position: usize, error: Error) -> Error {
        let (binding, name) = (self.layout.bindings[position], self.state.name(self.handle));
        match position.checked_sub(self.leading.len()) {
            Some(slot) => error.at(format_args!("binding {binding} (slot {slot}) of {name}")),
            None => error.at(format_args!("binding {binding} of {name}")),
        }
    }

    fn check_fit(&self, position: usize, resource: Handle) -> Result {
        self.state.records.get(resource, RESOURCES)?;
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
            self.state.name(resource)
        );
        Ok(())
    }
}
