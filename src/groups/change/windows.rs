//! Making the windows through which the ranges of one buffer share a bind group.

use std::sync::Arc;

use crate::base::{Handle, Kind};
use crate::groups::inventory::Inventory;
use crate::groups::parts::windows::{Window, WindowShape};

impl Inventory {
    /// `None` for what is no live range, is too small, or does not begin where an offset can.
    pub fn window(&mut self, range: Handle, shape: WindowShape) -> Option<Arc<Window>> {
        let limits = &self.device.limits;
        let alignment = match shape.is_uniform {
            true => limits.min_uniform_buffer_offset_alignment,
            false => limits.min_storage_buffer_offset_alignment,
        };
        let slice = self.slice(range).ok()?;
        let offset = u32::try_from(slice.offset).ok().filter(|it| it.is_multiple_of(alignment))?;
        // A storage binding cannot end after an odd number of `f16`s.
        let size =
            if shape.size == 0 { slice.size } else { u64::from(shape.size).next_multiple_of(4) };
        if size > slice.size {
            return None;
        }
        // One fails if it has ended with its buffer.
        self.windows.take_spare_views().into_iter().for_each(|view| _ = self.release(view));
        let buffer = self.root_of(range.index());
        let view = self.range(Kind::Buffer, buffer.index(), 0, size).ok()?;
        if self.windows.views.insert(view.0) {
            let label = self.records.label(buffer).to_owned();
            self.records.set_label(view, &label);
        }
        Some(self.windows.open(range.index(), shape, view, offset))
    }
}
