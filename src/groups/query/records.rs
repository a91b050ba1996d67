//! What a handle stands for, and what stands on it.

use smallvec::{SmallVec, smallvec};

use crate::base::{Handle, Kind, Result, ensure};
use crate::device::Object;
use crate::groups::index::{Class, EntryId};
use crate::groups::inventory::Inventory;
use crate::groups::parts::records::{Content, Owner, RESOURCES, RangeKey, Record};

impl Inventory {
    /// Checks that the handle is a live resource, layout, prefix or kept object.
    pub(in crate::groups) fn check_record(&self, handle: Handle) -> Result<&Record> {
        match handle.kind() {
            Some(kind @ (Kind::Layout | Kind::Prefix | Kind::KeptObject)) => {
                self.records.get(handle, &[kind])
            }
            _ => self.records.get(handle, RESOURCES),
        }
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

    /// The WebGPU object behind a resource, layout or prefix, as it is now.
    pub fn object(&self, handle: Handle, kinds: &[Kind]) -> Result<&Object> {
        self.records.get(handle, kinds)?;
        self.usable_object_at(handle.index())
    }

    pub(in crate::groups) fn usable_object_at(&self, record: u32) -> Result<&Object> {
        let root = self.root_of(record);
        ensure!(
            !self.records[root.index()].is_suspended,
            BC_ERROR_RELEASED,
            "the object behind {} was destroyed; replace it first",
            self.name(root)
        );
        Ok(self.object_at(root.index()))
    }

    pub(in crate::groups) fn object_at(&self, record: u32) -> &Object {
        match &self.records[record].content {
            Content::Object(object, _) => object,
            Content::Range { parent, .. } => self.object_at(*parent),
            Content::Layout(layout) => &layout.object,
            Content::Prefix(prefix) => self.object_at(prefix.layout.index()),
        }
    }

    /// The record that holds the object behind a resource: for a range, its buffer.
    pub(in crate::groups) fn root_of(&self, record: u32) -> Handle {
        match self.records[record].content {
            Content::Range { parent, .. } => self.root_of(parent),
            _ => self.records.handle_at(record),
        }
    }

    /// The index's entry for a prefix.
    pub(in crate::groups) fn entry_of(&self, record: u32) -> Option<EntryId> {
        match &self.records[record].content {
            Content::Prefix(prefix) => Some(prefix.entry),
            _ => None,
        }
    }

    /// The record of the prefix that an entry stands for, if it stands for one.
    pub(in crate::groups) fn prefix_at(&self, id: EntryId) -> Option<u32> {
        let is_prefix = self.writer.class(id) == Some(Class::Prefix);
        is_prefix.then(|| Handle(self.writer.value(id)).index())
    }

    /// Whether a handle is the view of some windows.
    pub(super) fn is_view(&self, handle: Handle) -> bool {
        handle.is(Kind::Buffer)
            && matches!(self.records[handle.index()].content, Content::Range { .. })
    }

    /// The ranges cut directly from a record.
    pub(in crate::groups) fn ranges_of(&self, parent: u32) -> impl Iterator<Item = u32> {
        let first = |parent| RangeKey::new(parent, 0, 0, 0);
        self.ranges.range(first(parent)..first(parent + 1)).map(|key| key.record)
    }

    /// A record and all records that stand on it: its ranges, and the prefixes that hold any of them.
    pub(in crate::groups) fn with_dependents(&self, record: u32) -> SmallVec<[u32; 8]> {
        let mut found: SmallVec<[u32; 8]> = smallvec![record];
        let mut seen_prefixes = hashbrown::HashSet::new();
        let mut next = 0;
        while let Some(&record) = found.get(next) {
            found.extend(self.ranges_of(record));
            if self.prefix_count > 0 {
                let prefixes = self.links.users(record).iter().filter_map(|&id| self.prefix_at(id));
                found.extend(prefixes.filter(|&prefix| seen_prefixes.insert(prefix)));
            }
            next += 1;
        }
        found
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
