//! Read-only views of all that the room holds, for `inspect`. They scan, so they are slow.

use parking_lot::MutexGuard;

use super::journal::Journal;
use crate::base::{Handle, Kind, Result};
use crate::device::{Detail, Raw};
use crate::groups::index::{Class, EntryId};
use crate::groups::inventory::Inventory;
use crate::groups::keys::{entries_of, objects_of};
use crate::groups::parts::counters::{Counters, FrameCounters};
use crate::groups::parts::records::{Content, Owner, Record};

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

/// The room, locked and to be read only.
pub(crate) struct Explanation<'a>(MutexGuard<'a, Inventory>);

impl<'a> Explanation<'a> {
    pub(in crate::groups) fn new(inventory: MutexGuard<'a, Inventory>) -> Self {
        Self(inventory)
    }

    /// The record of misses, while `bc_explain_misses` has it on.
    pub fn journal(&self) -> Option<&Journal> {
        self.0.journal.as_deref()
    }

    pub fn counters(&self) -> Counters {
        self.0.counters()
    }

    pub fn frame_so_far(&self) -> FrameCounters {
        self.0.frame_so_far()
    }

    /// The last finished frames, oldest first.
    pub fn recent_frames(&self) -> impl Iterator<Item = &FrameCounters> {
        self.0.recent_frames.all.iter()
    }

    /// The last finished frames that had lookups, oldest first.
    pub fn busy_frames(&self) -> impl Iterator<Item = FrameCounters> {
        self.0.recent_frames.busy.iter().copied()
    }

    pub fn handle_count(&self) -> usize {
        self.0.handle_count()
    }

    pub fn memory(&self) -> usize {
        self.0.memory()
    }

    pub fn name(&self, handle: Handle) -> String {
        self.0.name(handle)
    }

    pub fn label(&self, handle: Handle) -> &str {
        self.0.label(handle)
    }

    /// Every buffer, texture view and sampler. Ranges are counted with their buffers.
    pub fn resource_facts(&self) -> impl Iterator<Item = ResourceFacts> {
        let whole = [Kind::Buffer, Kind::TextureView, Kind::Sampler].map(Some);
        let handles = self.0.records.iter().map(|(handle, _)| handle);
        handles.filter(move |handle| whole.contains(&handle.kind())).map(|handle| ResourceFacts {
            handle,
            size: self.0.slice(handle).ok().map(|slice| slice.size),
            ranges: self.0.ranges_of(handle.index()).count(),
            groups: self.groups_of(handle.index()).len(),
            last_used: self.0.uses_of(handle.index()).max().unwrap_or(0),
        })
    }

    /// Every layout and prefix that has a handle.
    pub fn layout_facts(&self) -> impl Iterator<Item = LayoutFacts> {
        self.0.records.iter().filter_map(|(handle, _)| {
            let bindings = self.0.template_at(handle)?.open().to_vec();
            let key = self.0.entry_of(handle.index()).map(|id| self.0.writer.key(id));
            let users = self.0.links.users(handle.index()).iter();
            Some(LayoutFacts {
                handle,
                parent: key.as_ref().map(|key| Handle(key.layout)),
                resources: key.map_or(Vec::new(), |key| Handle::slice(&key.words).to_vec()),
                bindings,
                groups: users.filter(|&&id| self.0.prefix_at(id).is_none()).count(),
            })
        })
    }

    /// How many live groups were asked for by descriptor.
    pub fn described_group_count(&self) -> usize {
        self.0.writer.entries().filter(|&(_, class)| class == Class::Described).count()
    }

    /// The handles that the engine has yet to release. Those that end with another are left out.
    pub fn unreleased(&self) -> impl Iterator<Item = Handle> {
        let records = self.0.records.iter().filter(|(_, record)| {
            matches!(record.content, Content::Object(_, Owner::Engine) | Content::Layout(_))
        });
        records.map(|(handle, _)| handle).chain(self.0.bindings.iter().map(|(handle, _)| handle))
    }

    /// The records that hold this object, those made for descriptors too.
    pub fn records_holding(&self, object: Raw) -> impl Iterator<Item = Handle> {
        self.0.records.iter().filter_map(move |(handle, record)| match &record.content {
            Content::Object(held, _) if held.raw() == object => Some(handle),
            Content::Layout(layout) if layout.object.raw() == object => Some(handle),
            _ => None,
        })
    }

    /// The handles of kept groups that have this object in them.
    pub fn kept_groups_holding(&self, object: Raw) -> impl Iterator<Item = Handle> {
        let holds = move |record: &Record| match &record.content {
            Content::Object(held, _) => {
                matches!(held.detail(), Detail::BindGroup(contents) if contents.contains(&object))
            }
            _ => false,
        };
        self.0.records.iter().filter(move |(_, record)| holds(record)).map(|(handle, _)| handle)
    }

    pub fn check_holdable(&self, handle: Handle) -> Result {
        self.0.check_record(handle).map(|_| ())
    }

    /// The ranges, prefixes and retained bindings that stand on a record.
    pub fn dependents(&self, handle: Handle) -> Vec<Handle> {
        let records = self.0.with_dependents(handle.index());
        let mut handles: Vec<_> =
            records.iter().map(|&record| self.0.records.handle_at(record)).collect();
        let family: hashbrown::HashSet<_> = handles.iter().copied().collect();
        let bindings = self.0.bindings.iter().filter(|(_, binding)| {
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
        groups.map(|id| (self.describe_group(id), self.0.group_last_used(id)))
    }

    fn groups_of(&self, record: u32) -> Vec<EntryId> {
        let mut groups: Vec<_> = self.0.groups_holding(record).collect();
        groups.sort_unstable();
        groups.dedup();
        groups
    }

    fn describe_group(&self, id: EntryId) -> String {
        let key = self.0.writer.key(id);
        if let Some(template) =
            self.0.template_at(Handle(key.layout)).filter(|_| key.class != Class::Described)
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
