//! The bytes that a resource stands for, and what the device is given to bind it.

use crate::base::{Handle, Result, ensure};
use crate::device::{BindingResource, Object, ObjectKind};
use crate::groups::inventory::Inventory;
use crate::groups::parts::records::{BUFFERS, Content, RESOURCES};
use crate::webgpu::BC_WHOLE_SIZE;

/// The bytes that a buffer, a range or an allocation stands for at this moment.
pub(crate) struct Slice<'a> {
    pub buffer: &'a Object,
    pub offset: u64,
    pub size: u64,
}

impl Inventory {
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
    pub(in crate::groups) fn slice_of(
        &self,
        parent: u32,
        offset: u64,
        size: u64,
    ) -> Result<Slice<'_>> {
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
