//! The bytes that a render bundle of the engine's is recorded with.
//!
//! Such a bundle shows the latest bytes of its instances. But a thread that binds an instance, gives
//! it other bytes and binds it again, all in one bundle and one frame, means two values. Its earlier
//! draws then get theirs back, and keep them for good.

use super::bytes::Bytes;
use super::plan::Need;
use super::registry::Registry;
use super::reuse::Instances;
use super::rooms::Rooms;
use super::value::Value;
use crate::base::{Handle, Kind, Result};
use crate::binder::tracker::Tracker;
use crate::groups::Source;
use crate::pools::{Block, BlockClass};

/// The block in which bundles find the bytes of a name and an instance.
pub(super) struct Pinned {
    name: Handle,
    instance: u64,
    block: Block,
}

impl Registry {
    /// Call it after a bind, under the same lock.
    pub(super) fn note_recorded(&self, tracker: &mut Tracker, target: Handle, ids: Instances) {
        for (Pinned { block, .. }, _) in self.pinned(target, ids) {
            self.arena.expose(block);
            let data = self.arena.read(block);
            if tracker.recorded_bytes.get(&block).is_none_or(|known| **known != *data) {
                tracker.recorded_bytes.insert(block, data.into());
            }
        }
    }

    /// Bytes of this bind that the thread has changed since the bundle's earlier draws had them.
    pub(super) fn find_overwritten(
        &self,
        tracker: &Tracker,
        target: Handle,
        ids: Instances,
    ) -> Option<Pinned> {
        self.pinned(target, ids).find_map(|(pinned, bytes)| {
            let is_changed =
                **tracker.recorded_bytes.get(&pinned.block)? != *bytes.read(&self.arena);
            (is_changed && bytes.was_rewritten_by_this_thread()).then_some(pinned)
        })
    }

    /// Gives the earlier draws their bytes back, and the instance another block.
    pub(super) fn restore(&mut self, rooms: Rooms, tracker: &mut Tracker, it: Pinned) -> Result {
        let earlier = &tracker.recorded_bytes[&it.block];
        let class = BlockClass { size: earlier.len() as u32, is_pinned: true };
        self.arena.reserve(rooms.groups, class, 1)?;
        // Another thread may have removed the value since it was found.
        if let Ok(name) = self.names.get_mut(it.name, &[Kind::Name])
            && let Some(Value::Bytes(bytes)) = name.values.get_mut(it.instance)
            && bytes.block(true) == Some(it.block)
        {
            bytes.leave_behind(earlier, &mut self.arena);
            self.watches.changed(Source::Value(it.name, it.instance));
        }
        tracker.recorded_bytes.remove(&it.block);
        Ok(())
    }

    fn pinned(&self, target: Handle, ids: Instances) -> impl Iterator<Item = (Pinned, &Bytes)> {
        let slots = self.plans(target).flat_map(|plan| &plan.groups).flat_map(|group| &group.slots);
        let names = slots.filter(|slot| slot.need != Need::Unwanted).flat_map(|slot| slot.names());
        names.filter_map(move |index| {
            let (name, instance) = (self.names.handle_at(index), ids.of(self.names[index].reuse));
            let Value::Bytes(bytes) = self.names[index].values.get(instance)? else { return None };
            Some((Pinned { name, instance, block: bytes.block(true)? }, bytes))
        })
    }
}
