//! Notes on who holds an object, and on uses that no live group tells of.

use std::sync::atomic::Ordering::Relaxed;

use crate::base::{Handle, Kind, Result};
use crate::device::{Object, ObjectKind};
use crate::groups::inventory::Inventory;
use crate::groups::parts::records::{Content, Owner};

impl Inventory {
    /// The object behind a resource that is used outside a group: as vertices, indices or a target.
    pub fn use_directly(&mut self, resource: Handle, kinds: &[Kind]) -> Result<&Object> {
        self.records.get(resource, kinds)?;
        self.note_own_use(resource.index(), self.frame());
        self.usable_object_at(resource.index())
    }

    /// Remembers a use that no live group tells of, in a record and in those beneath it.
    pub(super) fn note_own_use(&mut self, record: u32, frame: u64) {
        if matches!(self.records[record].content, Content::Object(_, Owner::Cache))
            && self.records.handle_at(record).is(Kind::Buffer)
        {
            let last = self.whole_uses.entry(record).or_default();
            *last = frame.max(*last);
        }
        self.note_use(record, frame);
    }

    fn note_use(&mut self, record: u32, frame: u64) {
        let held = &mut self.records[record];
        if held.last_used >= frame {
            return;
        }
        held.last_used = frame;
        match &held.content {
            &Content::Range { parent, .. } => self.note_use(parent, frame),
            Content::Prefix(prefix) => {
                for resource in prefix.leading.clone() {
                    self.note_use(resource.index(), frame);
                }
            }
            Content::Object(..) | Content::Layout(_) => {}
        }
    }

    pub(super) fn count_handle(&mut self, object: &Object, change: i32) {
        self.change_holders(object, |_| {
            _ = object.handle_count().fetch_add(change as u32, Relaxed)
        });
    }

    /// Makes a change to the handles or keys that hold an object, and keeps `HeldByKeys` true.
    pub(super) fn change_holders(&mut self, object: &Object, change: impl FnOnce(&mut Self)) {
        let counts = |inventory: &Self| {
            let is_resource = object.kind() != ObjectKind::BindGroupLayout;
            u64::from(
                is_resource
                    && !object.has_handle()
                    && inventory.described.contains_key(&object.raw()),
            )
        };
        let before = counts(self);
        change(self);
        let (after, size) = (counts(self), object.size_and_usage().0);
        let held = &mut self.counters.held_by_keys;
        held.objects = held.objects + after - before;
        held.buffer_bytes = held.buffer_bytes + after * size - before * size;
    }
}
