//! Read-only views of all that the room holds, for `inspect`. They scan, so they are slow.

use super::State;
use super::described::{entries_of, objects_of};
use super::index::{Class, EntryId};
use super::records::{Content, Owner};
use crate::base::{Handle, Kind, Result};
use crate::device::Raw;

/// A resource, as a dump shows it.
pub(crate) struct ResourceFacts {
    pub handle: Handle,
    /// The bytes of a buffer.
    pub size: Option<u64>,
    pub ranges: usize,
    pub groups: usize,
    pub last_used: u64,
}

/// A layout or a prefix, as a dump shows it.
pub(crate) struct LayoutFacts {
    pub handle: Handle,
    /// For a prefix, what it extends.
    pub parent: Option<Handle>,
    /// For a prefix, the resources that it adds.
    pub resources: Vec<Handle>,
    /// The bindings that it leaves open.
    pub bindings: Vec<u32>,
    /// The groups directly under it.
    pub groups: usize,
}

impl State {
    /// Every buffer, texture view and sampler. Ranges are counted with their buffers.
    pub fn resource_facts(&self) -> impl Iterator<Item = ResourceFacts> {
        let whole = [Kind::Buffer, Kind::TextureView, Kind::Sampler].map(Some);
        let handles = self.records.iter().map(|(handle, _)| handle);
        handles.filter(move |handle| whole.contains(&handle.kind())).map(|handle| ResourceFacts {
            handle,
            size: self.slice(handle).ok().map(|slice| slice.size),
            ranges: self.ranges_of(handle.index()).count(),
            groups: self.groups_of(handle.index()).len(),
            last_used: self.uses_of(handle.index()).max().unwrap_or(0),
        })
    }

    /// Every layout and prefix that has a handle.
    pub fn layout_facts(&self) -> impl Iterator<Item = LayoutFacts> {
        self.records.iter().filter_map(|(handle, _)| {
            let bindings = self.template_at(handle)?.open().to_vec();
            let key = self.entry_of(handle.index()).map(|id| self.writer.key(id));
            let users = self.links.users(handle.index()).iter();
            Some(LayoutFacts {
                handle,
                parent: key.as_ref().map(|key| Handle(key.layout)),
                resources: key.map_or(Vec::new(), |key| Handle::slice(&key.words).to_vec()),
                bindings,
                groups: users.filter(|&&id| self.prefix_at(id).is_none()).count(),
            })
        })
    }

    /// How many live groups were asked for by descriptor.
    pub fn described_group_count(&self) -> usize {
        self.writer.entries().filter(|&(_, class)| class == Class::Described).count()
    }

    /// The handles that the engine has yet to release. Those that end with another are left out.
    pub fn unreleased(&self) -> impl Iterator<Item = Handle> {
        let records = self.records.iter().filter(|(_, record)| {
            matches!(record.content, Content::Object(_, Owner::Engine) | Content::Layout(_))
        });
        records.map(|(handle, _)| handle).chain(self.bindings.iter().map(|(handle, _)| handle))
    }

    /// The records that hold this object, those made for descriptors too.
    pub fn records_holding(&self, object: Raw) -> impl Iterator<Item = Handle> {
        self.records.iter().filter_map(move |(handle, record)| match &record.content {
            Content::Object(held, _) if held.raw() == object => Some(handle),
            Content::Layout(layout) if layout.object.raw() == object => Some(handle),
            _ => None,
        })
    }

    pub fn check_holdable(&self, handle: Handle) -> Result {
        self.check_record(handle).map(|_| ())
    }

    /// The ranges, prefixes and retained bindings that stand on a record.
    pub fn dependents(&self, handle: Handle) -> Vec<Handle> {
        let records = self.with_dependents(handle.index());
        let mut handles: Vec<_> =
            records.iter().map(|&record| self.records.handle_at(record)).collect();
        let family: hashbrown::HashSet<_> = handles.iter().copied().collect();
        let bindings = self.bindings.iter().filter(|(_, binding)| {
            binding.resources.iter().chain([&binding.layout]).any(|held| family.contains(held))
        });
        handles.extend(bindings.map(|(handle, _)| handle));
        handles.split_off(1)
    }

    /// Each live group that holds a record, in words, with the frame of its last use.
    pub fn describe_groups_of(
        &self,
        handle: Handle,
    ) -> impl ExactSizeIterator<Item = (String, u64)> {
        let groups = self.groups_of(handle.index()).into_iter();
        groups.map(|id| (self.describe_group(id), self.group_last_used(id)))
    }

    fn groups_of(&self, record: u32) -> Vec<EntryId> {
        let mut groups: Vec<_> = self.groups_holding(record).collect();
        groups.sort_unstable();
        groups.dedup();
        groups
    }

    fn describe_group(&self, id: EntryId) -> String {
        let key = self.writer.key(id);
        if let Some(template) =
            self.template_at(Handle(key.layout)).filter(|_| key.class != Class::Described)
        {
            return template.describe(Handle::slice(&key.words));
        }
        let entries = entries_of(&key.words);
        let listed = entries.iter().map(|entry| match objects_of(&entry.resource) {
            (kind, [object]) => {
                format!("binding {}: {} {:p}", entry.binding, kind.name(), object.as_ptr())
            }
            (kind, objects) => {
                format!("binding {}: {} {}s", entry.binding, objects.len(), kind.name())
            }
        });
        format!(
            "a described group of layout {:#x} ({})",
            key.layout,
            listed.collect::<Vec<_>>().join(", ")
        )
    }
}
