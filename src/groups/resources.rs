//! Resources: registered objects and ranges of buffers.

use smallvec::{SmallVec, smallvec};

use super::State;
use super::records::{BUFFERS, Content, Owner, RESOURCES};
use crate::base::{Handle, Kind, Result, ensure, fail};
use crate::device::{BindingResource, Object, ObjectKind};
use crate::webgpu::BC_WHOLE_SIZE;

/// Files a range's record, by parent first so that a buffer's ranges are neighbours.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct RangeKey {
    parent: u32,
    /// Enough of the offset and size to tell most ranges apart. The record has the rest.
    digest: u32,
    record: u32,
}

impl RangeKey {
    pub fn new(parent: u32, offset: u64, size: u64, record: u32) -> Self {
        Self { parent, digest: offset as u32 ^ (size as u32).reverse_bits(), record }
    }
}

/// The bytes that a buffer, a range or an allocation stands for at this moment.
pub(crate) struct Slice<'a> {
    pub buffer: &'a Object,
    pub offset: u64,
    pub size: u64,
}

fn handle_kind(object: &Object) -> Result<Kind> {
    match object.kind() {
        ObjectKind::Buffer => Ok(Kind::Buffer),
        ObjectKind::TextureView => Ok(Kind::TextureView),
        ObjectKind::Sampler => Ok(Kind::Sampler),
        other => fail!(BC_ERROR_WRONG_KIND, "a {} is not a resource", other.name()),
    }
}

impl State {
    /// Gives a buffer, texture view or sampler a new handle.
    pub fn register(&mut self, object: Object, owner: Owner, label: &str) -> Result<Handle> {
        let handle = self.add_object(handle_kind(&object)?, object, owner)?;
        self.records.set_label(handle, label);
        Ok(handle)
    }

    /// Puts another object behind a handle. Every group that holds the old one is retired.
    pub fn replace(&mut self, handle: Handle, object: Object) -> Result {
        self.records.get(handle, &[handle_kind(&object)?])?;
        if *self.object_at(handle.index()) == object {
            if std::mem::take(&mut self.records[handle.index()].is_suspended) {
                self.retire_groups_of(handle.index());
            }
            return Ok(());
        }
        self.clock.check_can_hold()?;
        self.retire_groups_of(handle.index());
        self.count_handle(&object, 1);
        self.records[handle.index()].is_suspended = false;
        if let Content::Object(held, _) = &mut self.records[handle.index()].content {
            let old = std::mem::replace(held, object);
            self.count_handle(&old, -1);
            self.clock.hold(old);
        }
        Ok(())
    }

    /// Retires every group that holds a resource, and refuses its use until it is replaced.
    pub fn suspend(&mut self, handle: Handle) -> Result {
        let kinds = [Kind::Buffer, Kind::TextureView, Kind::Sampler];
        self.records.get_mut(handle, &kinds)?.is_suspended = true;
        self.retire_groups_of(handle.index());
        Ok(())
    }

    /// The handle of a range of a buffer or of an allocation. An equal range has the same handle.
    pub fn buffer_range(&mut self, buffer: Handle, offset: u64, size: u64) -> Result<Handle> {
        self.records.get(buffer, &[Kind::Buffer, Kind::Allocation])?;
        self.range(Kind::BufferRange, buffer.index(), offset, size)
    }

    /// A range that a pool hands out. Its handle has a kind of its own, so the pool sees its release.
    pub fn allocation(&mut self, buffer: Handle, offset: u64, size: u64) -> Result<Handle> {
        self.records.get(buffer, &[Kind::Buffer])?;
        self.range(Kind::Allocation, buffer.index(), offset, size)
    }

    pub(super) fn range(
        &mut self,
        kind: Kind,
        parent: u32,
        offset: u64,
        size: u64,
    ) -> Result<Handle> {
        self.slice_of(parent, offset, size)?;
        let key = |record| RangeKey::new(parent, offset, size, record);
        for &RangeKey { record, .. } in self.ranges.range(key(0)..=key(u32::MAX)) {
            let handle = self.records.handle_at(record);
            if let Content::Range { offset: at, size: length, .. } = self.records[record].content
                && (handle.kind(), at, length) == (Some(kind), offset, size)
            {
                return Ok(handle);
            }
        }
        let handle = self.add_record(kind, Content::Range { parent, offset, size })?;
        self.ranges.insert(key(handle.index()));
        Ok(handle)
    }

    /// The ranges cut directly from a record.
    pub(super) fn ranges_of(&self, parent: u32) -> impl Iterator<Item = u32> {
        let first = |parent| RangeKey::new(parent, 0, 0, 0);
        self.ranges.range(first(parent)..first(parent + 1)).map(|key| key.record)
    }

    /// A record and all records that stand on it: its ranges, and the prefixes that hold any of them.
    pub(super) fn with_dependents(&self, record: u32) -> SmallVec<[u32; 8]> {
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

    pub fn slice(&self, handle: Handle) -> Result<Slice<'_>> {
        self.records.get(handle, BUFFERS)?;
        self.slice_at(handle.index())
    }

    fn slice_at(&self, record: u32) -> Result<Slice<'_>> {
        if let Content::Range { parent, offset, size } = self.records[record].content {
            return self.slice_of(parent, offset, size);
        }
        let buffer = self.usable_object_at(record)?;
        Ok(Slice { buffer, offset: 0, size: buffer.size_and_usage().0 })
    }

    /// Checked at every use, since the buffer may have been replaced by a smaller one.
    fn slice_of(&self, parent: u32, offset: u64, size: u64) -> Result<Slice<'_>> {
        let whole = self.slice_at(parent)?;
        let rest = whole.size.saturating_sub(offset);
        let name = || self.name(self.records.handle_at(parent));
        ensure!(size != 0, BC_ERROR_INVALID_ARGUMENT, "a range of {} has a size of 0", name());
        let size = if size == BC_WHOLE_SIZE { rest.max(1) } else { size };
        ensure!(
            size <= rest,
            BC_ERROR_INVALID_ARGUMENT,
            "a range of {size} bytes at offset {offset} passes the end of {}, which has {} bytes",
            name(),
            whole.size
        );
        Ok(Slice { buffer: whole.buffer, offset: whole.offset + offset, size })
    }

    /// What the device is given to bind for a resource.
    pub(super) fn binding_resource(&self, handle: Handle) -> Result<BindingResource> {
        self.records.get(handle, RESOURCES)?;
        let object = self.usable_object_at(handle.index())?;
        Ok(match object.kind() {
            ObjectKind::Sampler => BindingResource::Sampler(object.raw()),
            ObjectKind::TextureView => BindingResource::TextureView(object.raw()),
            _ => {
                let Slice { offset, size, .. } = self.slice_at(handle.index())?;
                ensure!(size != 0, BC_ERROR_INVALID_ARGUMENT, "{} is empty", self.name(handle));
                BindingResource::Buffer { buffer: object.raw(), offset, size }
            }
        })
    }
}
