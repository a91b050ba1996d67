//! From a group back to what it was asked for by.

use crate::base::Handle;
use crate::device::Raw;
use crate::groups::index::{Class, EntryId};
use crate::groups::inventory::Inventory;
use crate::groups::keys::raw_of;

/// The handles that a group was asked for by. Asking again follows their replacement.
#[derive(PartialEq)]
pub(crate) struct Origin {
    /// A layout or a prefix.
    pub template: Handle,
    pub resources: Box<[Handle]>,
    pub is_padded: bool,
    /// The layout's handle, if all layouts with its entries share that.
    pub shared_layout: Option<Handle>,
}

impl Inventory {
    /// The layout and the resources in a group that the engine may have borrowed, and `None` for
    /// any other object. A retired group has forgotten them.
    pub fn contents_of(&mut self, group: Raw) -> Option<Box<[Raw]>> {
        let (mut entries, mut contents) = (vec![self.entry_with(group)?], Vec::new());
        while let Some(id) = entries.pop() {
            for record in self.links.uses(id) {
                contents.push(self.object_at(record).raw());
                entries.extend(self.entry_of(record));
            }
        }
        Some(contents.into())
    }

    /// `None` for a group of the engine's own, or one that was asked for by descriptor.
    pub fn origin(&mut self, group: Raw) -> Option<Origin> {
        let id = self.entry_with(group)?;
        let key = Some(self.writer.key(id)).filter(|key| key.class != Class::Described)?;
        let template = self.template_at(Handle(key.layout));
        let shared = template.filter(|template| template.layout.entries.is_some());
        Some(Origin {
            template: Handle(key.layout),
            resources: Handle::slice(&key.words).into(),
            is_padded: key.class == Class::Padded,
            shared_layout: shared.map(|template| template.layout_handle),
        })
    }

    pub(in crate::groups) fn note_origin(&mut self, id: EntryId) {
        if let Some(entries) = &mut self.by_group {
            entries.insert(raw_of(self.writer.value(id)), id);
        }
    }

    fn entry_with(&mut self, group: Raw) -> Option<EntryId> {
        if self.by_group.is_none() {
            let ids = self.live_groups().chain(self.retired_groups.iter().copied());
            self.by_group = Some(ids.map(|id| (raw_of(self.writer.value(id)), id)).collect());
        }
        self.by_group.as_ref()?.get(&group).copied()
    }
}
