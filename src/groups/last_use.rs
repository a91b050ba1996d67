//! When a resource was last used. It is worked out from the groups' stamps, so hits pay nothing.

use std::iter;
use std::sync::atomic::Ordering::Relaxed;

use super::State;
use super::index::EntryId;
use super::records::{Content, Owner, RESOURCES};
use crate::base::{Handle, Kind, Result};

impl State {
    /// The last frame in which a group with this resource was asked for, or 0 if none was.
    pub fn last_used(&self, resource: Handle) -> Result<u64> {
        self.records.get(resource, RESOURCES)?;
        Ok(self.uses_of(resource.index()).max().unwrap_or(0))
    }

    /// The resources that were neither made nor used in this frame or the `frames` before it.
    pub fn idle_resources(&self, frames: u64) -> impl Iterator<Item = Handle> {
        let since = self.frame().saturating_sub(frames);
        let idle = self.records.iter().filter(move |(handle, record)| {
            handle.kind().is_some_and(|kind| RESOURCES.contains(&kind))
                && record.made_in < since
                && !self.is_internal(*handle)
                && self.uses_of(handle.index()).all(|frame| frame < since)
        });
        idle.map(|(handle, _)| handle)
    }

    /// The frames in which the groups that hold this record were last used.
    pub(super) fn uses_of(&self, record: u32) -> impl Iterator<Item = u64> {
        let live = self.groups_holding(record).map(|id| self.writer.last_used(id));
        let records = iter::once(record).chain(self.described_twin(record));
        let by_descriptor = match &self.records[record].content {
            Content::Object(object, _) => object.last_described_use().load(Relaxed),
            _ => 0,
        };
        live.chain(records.map(|record| self.records[record].last_used)).chain([by_descriptor])
    }

    /// The record through which descriptors hold the same object as this one.
    fn described_twin(&self, record: u32) -> Option<u32> {
        let Content::Object(object, _) = &self.records[record].content else { return None };
        self.described.get(&object.raw()).copied()
    }

    /// Whether a record is one of the cache's own resources, or a range of one.
    fn is_internal(&self, handle: Handle) -> bool {
        match self.records[handle.index()].content {
            Content::Range { parent, .. } if handle.is(Kind::BufferRange) => {
                self.is_internal(self.records.handle_at(parent))
            }
            ref content => matches!(content, Content::Object(_, Owner::Cache)),
        }
    }

    /// The live groups that hold this record, directly or not. One may come more than once.
    pub(super) fn groups_holding(&self, record: u32) -> impl Iterator<Item = EntryId> {
        let records = self.with_dependents(record).into_iter().chain(self.described_twin(record));
        let users = records.flat_map(|record| self.links.users(record)).copied();
        users.filter(|&id| self.prefix_at(id).is_none())
    }

    /// Remembers a departing group's last use in a record that it held, and in those beneath that.
    pub(super) fn note_use(&mut self, record: u32, frame: u64) {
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
}
