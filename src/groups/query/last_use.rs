//! When a resource was last used. It is worked out from the groups' stamps, so hits pay nothing.

use std::iter;
use std::sync::atomic::Ordering::Relaxed;

use hashbrown::HashMap;

use crate::base::{Handle, Kind, Result};
use crate::groups::index::EntryId;
use crate::groups::inventory::Inventory;
use crate::groups::keys::raw_of;
use crate::groups::parts::records::{Content, Owner, RESOURCES};
use crate::groups::watches::Source;

impl Inventory {
    /// The last frame in which the resource was used, or 0 if it never was.
    pub fn last_used(&self, resource: Handle) -> Result<u64> {
        self.records.get(resource, RESOURCES)?;
        let with_pool = self.pool_of(resource).map_or(0, |pool| self.last_used_whole(pool));
        Ok(self.uses_of(resource.index()).fold(with_pool, u64::max))
    }

    /// The resources that were neither made nor used in this frame or the `frames` before it.
    pub fn idle_resources(&self, frames: u64) -> impl Iterator<Item = Handle> {
        let since = self.frame().saturating_sub(frames);
        let mut pools = HashMap::new();
        let idle = self.records.iter().filter(move |(handle, record)| {
            handle.kind().is_some_and(|kind| RESOURCES.contains(&kind))
                && record.made_in < since
                && !self.is_internal(*handle)
                && self.uses_of(handle.index()).all(|frame| frame < since)
                && self.pool_of(*handle).is_none_or(|pool| {
                    *pools.entry(pool).or_insert_with(|| self.last_used_whole(pool)) < since
                })
        });
        idle.map(|(handle, _)| handle)
    }

    /// The last frame in which a live group was looked up, or replayed in a bundle.
    pub(in crate::groups) fn group_last_used(&self, id: EntryId) -> u64 {
        let replayed = self.watches.last_used(Source::Group(raw_of(self.writer.value(id))));
        replayed.max(self.writer.last_used(id))
    }

    /// The last frame in which a bundle that has this record outside a group was replayed.
    fn last_replayed(&self, record: u32) -> u64 {
        self.watches.last_used(Source::Handle(self.records.handle_at(record)))
    }

    /// The record of the buffer that an allocation is in.
    fn pool_of(&self, resource: Handle) -> Option<u32> {
        match self.records[resource.index()].content {
            Content::Range { parent, .. } if resource.is(Kind::Allocation) => Some(parent),
            _ => None,
        }
    }

    /// A draw that has a pool's whole buffer may read any allocation in it.
    fn last_used_whole(&self, pool: u32) -> u64 {
        let in_groups = self.links.users(pool).iter().map(|&id| self.group_last_used(id));
        in_groups
            .chain([self.last_replayed(pool)])
            .fold(self.whole_uses.get(&pool).copied().unwrap_or(0), u64::max)
    }

    /// The frames in which the groups that hold this record were last used.
    pub(in crate::groups) fn uses_of(&self, record: u32) -> impl Iterator<Item = u64> {
        let live = self.groups_holding(record).map(|id| self.group_last_used(id));
        let live = live.chain(self.windows.uses_of(record));
        let live = live.chain(self.ranges_of(record).flat_map(|range| self.windows.uses_of(range)));
        let records = iter::once(record).chain(self.described_twin(record));
        let by_descriptor = match &self.records[record].content {
            Content::Object(object, _) => object.last_described_use().load(Relaxed),
            _ => 0,
        };
        let replayed = self.with_dependents(record).into_iter().map(|it| self.last_replayed(it));
        live.chain(replayed)
            .chain(records.map(|record| self.records[record].last_used))
            .chain([by_descriptor])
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
            _ if self.is_view(handle) => true,
            ref content => matches!(content, Content::Object(_, Owner::Cache)),
        }
    }

    /// The live groups that hold this record, directly or not. One may come more than once.
    pub(in crate::groups) fn groups_holding(&self, record: u32) -> impl Iterator<Item = EntryId> {
        let records = self.with_dependents(record).into_iter().chain(self.described_twin(record));
        let users = records.flat_map(|record| self.links.users(record)).copied();
        users.filter(|&id| self.prefix_at(id).is_none())
    }
}
