//! Giving handles to objects and to ranges of buffers, and changing what is behind them.

use crate::base::{Handle, Kind, Result, fail};
use crate::device::{Object, ObjectKind};
use crate::groups::inventory::Inventory;
use crate::groups::parts::records::{BINDING, Content, Owner, RangeKey, Record};

fn handle_kind(object: &Object) -> Result<Kind> {
    match object.kind() {
        ObjectKind::Buffer => Ok(Kind::Buffer),
        ObjectKind::TextureView => Ok(Kind::TextureView),
        ObjectKind::Sampler => Ok(Kind::Sampler),
        other => fail!(BC_ERROR_WRONG_KIND, "a {} is not a resource", other.name()),
    }
}

impl Inventory {
    /// Gives a buffer, texture view or sampler a new handle.
    pub fn register(&mut self, object: Object, owner: Owner, label: &str) -> Result<Handle> {
        let handle = self.add_object(handle_kind(&object)?, object, owner)?;
        self.records.set_label(handle, label);
        Ok(handle)
    }

    /// Holds an object for as long as the handle lives.
    pub fn keep(&mut self, object: Object) -> Result<Handle> {
        self.add_object(Kind::KeptObject, object, Owner::Engine)
    }

    /// Puts another object behind a handle. Every group that holds the old one is retired.
    pub fn replace(&mut self, handle: Handle, object: Object) -> Result {
        self.records.get(handle, &[handle_kind(&object)?])?;
        if *self.object_at(handle.index()) == object {
            if self.set_suspended(handle.index(), false) {
                self.retire_groups_of(handle.index());
            }
            return Ok(());
        }
        self.clock.check_can_hold()?;
        self.retire_groups_of(handle.index());
        self.count_handle(&object, 1);
        self.set_suspended(handle.index(), false);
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
        self.records.get(handle, &kinds)?;
        self.set_suspended(handle.index(), true);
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

    pub fn set_label(&mut self, handle: Handle, label: &str) -> Result {
        if handle.is(Kind::Binding) {
            self.bindings.get(handle, BINDING)?;
            self.bindings.set_label(handle, label);
        } else {
            self.check_record(handle)?;
            self.records.set_label(handle, label);
        }
        Ok(())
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

    /// Gives an object a new handle.
    fn add_object(&mut self, kind: Kind, object: Object, owner: Owner) -> Result<Handle> {
        let handle = self.add_record(kind, Content::Object(object.clone(), owner))?;
        self.count_handle(&object, 1);
        Ok(handle)
    }

    pub(super) fn add_record(&mut self, kind: Kind, content: Content) -> Result<Handle> {
        let record = Record { content, made_in: self.frame(), last_used: 0, is_suspended: false };
        self.records.insert(kind, record)
    }
}
