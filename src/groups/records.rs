//! Records: the resources, layouts and prefixes that groups are built on.

use super::State;
use super::index::EntryId;
use super::layouts::{Layout, Prefix};
use crate::base::{Handle, Kind, Result, ensure};
use crate::device::Object;

/// The kinds of handle that stand for bytes of a buffer.
pub(crate) const BUFFERS: &[Kind] = &[Kind::Buffer, Kind::BufferRange, Kind::Allocation];
/// The kinds of handle that are a `bc_resource`.
pub(crate) const RESOURCES: &[Kind] =
    &[Kind::Buffer, Kind::BufferRange, Kind::Allocation, Kind::TextureView, Kind::Sampler];
/// The kinds of handle that are a `bc_layout`.
pub(crate) const LAYOUTS: &[Kind] = &[Kind::Layout, Kind::Prefix];

/// Who may release or replace a resource.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Owner {
    Engine,
    /// Another room, such as a pool that shows the engine its buffer.
    Cache,
}

pub(super) struct Record {
    pub content: Content,
    pub made_in: u64,
    /// The last frame in which something now gone, and built on this, was used.
    pub last_used: u64,
    /// Whether the object must not be used, because the engine has destroyed it.
    pub is_suspended: bool,
}

pub(super) enum Content {
    Object(Object, Owner),
    /// Part of the record at `parent`. The size may be `BC_WHOLE_SIZE`.
    Range {
        parent: u32,
        offset: u64,
        size: u64,
    },
    Layout(Box<Layout>),
    Prefix(Box<Prefix>),
}

impl State {
    pub(super) fn add_record(&mut self, kind: Kind, content: Content) -> Result<Handle> {
        let record = Record { content, made_in: self.frame(), last_used: 0, is_suspended: false };
        self.records.insert(kind, record)
    }

    /// Checks that the handle is a live resource, layout, prefix or kept object.
    pub(super) fn check_record(&self, handle: Handle) -> Result<&Record> {
        match handle.kind() {
            Some(kind @ (Kind::Layout | Kind::Prefix | Kind::KeptObject)) => {
                self.records.get(handle, &[kind])
            }
            _ => self.records.get(handle, RESOURCES),
        }
    }

    /// Holds an object for as long as the handle lives.
    pub fn keep(&mut self, object: Object) -> Result<Handle> {
        self.add_object(Kind::KeptObject, object, Owner::Engine)
    }

    /// Gives an object a new handle.
    pub(super) fn add_object(
        &mut self,
        kind: Kind,
        object: Object,
        owner: Owner,
    ) -> Result<Handle> {
        let handle = self.add_record(kind, Content::Object(object.clone(), owner))?;
        self.count_handle(&object, 1);
        Ok(handle)
    }

    /// Fails if the handle is not the engine's to release or replace.
    pub fn check_engine_owns(&self, handle: Handle) -> Result {
        ensure!(
            handle.is(Kind::Binding)
                || !matches!(self.check_record(handle)?.content, Content::Object(_, Owner::Cache)),
            BC_ERROR_INVALID_STATE,
            "{} is managed by the cache, and ends with what it came from",
            self.name(handle)
        );
        Ok(())
    }

    /// Ends a resource, layout, prefix or retained binding, and all that is built on it.
    pub fn release(&mut self, handle: Handle) -> Result {
        if handle.is(Kind::Binding) {
            return self.release_binding(handle);
        }
        self.check_record(handle)?;
        match &mut self.records[handle.index()].content {
            Content::Layout(layout) if layout.owners > 1 => layout.owners -= 1,
            _ => self.retire_record(handle.index()),
        }
        Ok(())
    }

    /// The WebGPU object behind a resource, layout or prefix, as it is now.
    pub fn object(&self, handle: Handle, kinds: &[Kind]) -> Result<&Object> {
        self.records.get(handle, kinds)?;
        self.usable_object_at(handle.index())
    }

    pub(super) fn usable_object_at(&self, record: u32) -> Result<&Object> {
        let root = self.root_of(record);
        ensure!(
            !self.records[root.index()].is_suspended,
            BC_ERROR_RELEASED,
            "the object behind {} was destroyed; replace it first",
            self.name(root)
        );
        Ok(self.object_at(root.index()))
    }

    pub(super) fn object_at(&self, record: u32) -> &Object {
        match &self.records[record].content {
            Content::Object(object, _) => object,
            Content::Range { parent, .. } => self.object_at(*parent),
            Content::Layout(layout) => &layout.object,
            Content::Prefix(prefix) => self.object_at(prefix.layout.index()),
        }
    }

    /// The record that holds the object behind a resource: for a range, its buffer.
    pub(super) fn root_of(&self, record: u32) -> Handle {
        match self.records[record].content {
            Content::Range { parent, .. } => self.root_of(parent),
            _ => self.records.handle_at(record),
        }
    }

    /// The index's entry for a prefix.
    pub(super) fn entry_of(&self, record: u32) -> Option<EntryId> {
        match &self.records[record].content {
            Content::Prefix(prefix) => Some(prefix.entry),
            _ => None,
        }
    }

    pub fn set_label(&mut self, handle: Handle, label: &str) -> Result {
        if handle.is(Kind::Binding) {
            self.bindings.get(handle, &[Kind::Binding])?;
            self.bindings.set_label(handle, label);
        } else {
            self.check_record(handle)?;
            self.records.set_label(handle, label);
        }
        Ok(())
    }

    /// The label of a resource, layout, prefix or retained binding, or `""`.
    pub fn label(&self, handle: Handle) -> &str {
        match handle.kind() {
            Some(Kind::Binding) => self.bindings.label(handle),
            _ => self.records.label(handle),
        }
    }

    /// How messages name the handle.
    pub fn name(&self, handle: Handle) -> String {
        if handle.is(Kind::Described) && self.records.contains(handle) {
            return format!("{:?}", self.object_at(handle.index()));
        }
        handle.named(self.label(handle))
    }
}
