//! Windows: how the ranges of one buffer share a bind group.
//!
//! A binding with a dynamic offset is given the start of the buffer, and the range's place as the
//! offset. No group then holds the range, so its [`Window`] records its use and learns of its end.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::State;
use super::records::Content;
use crate::base::{Handle, Kind};

/// Views that no range needs any more are ended when there are this many, or as many as the others.
const SPARE_VIEWS: usize = 64;

/// What a binding needs of a window.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct WindowShape {
    /// 0 is the range's own size, which a shader can ask an array of run-time length for.
    pub size: u32,
    pub is_uniform: bool,
}

/// One range, seen from the start of its buffer.
pub(crate) struct Window {
    shape: WindowShape,
    offset: u32,
    /// The handle of the buffer's first bytes. It is 0 after a replacement, and after a release.
    view: AtomicU64,
    last_used: AtomicU64,
}

#[derive(Default)]
pub(super) struct Windows {
    /// By the record of the range.
    of_ranges: BTreeMap<(u32, WindowShape), Arc<Window>>,
    /// Every view that was made. They are ranges of the kind `Buffer`, which no engine is given.
    views: BTreeSet<u64>,
}

impl Window {
    /// The resource and the dynamic offset for a draw, unless [`State::window`] must be asked.
    #[inline]
    pub fn bind(&self, shape: WindowShape, frame: u64) -> Option<(Handle, u32)> {
        let view = self.view.load(Relaxed);
        if view == 0 || shape != self.shape {
            return None;
        }
        if self.last_used.load(Relaxed) < frame {
            self.last_used.fetch_max(frame, Relaxed);
        }
        Some((Handle(view), self.offset))
    }
}

impl Windows {
    fn of(&self, record: u32) -> impl Iterator<Item = &Arc<Window>> {
        let first = |record| (record, WindowShape { size: 0, is_uniform: false });
        self.of_ranges.range(first(record)..first(record + 1)).map(|(_, window)| window)
    }

    /// The frames in which draws were given the windows of a range.
    pub(super) fn uses_of(&self, record: u32) -> impl Iterator<Item = u64> {
        self.of(record).map(|window| window.last_used.load(Relaxed))
    }

    pub(super) fn memory(&self) -> usize {
        self.of_ranges.len() * size_of::<(Window, [u64; 8])>()
    }
}

impl State {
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
        self.end_spare_views();
        let buffer = self.root_of(range.index());
        let view = self.range(Kind::Buffer, buffer.index(), 0, size).ok()?;
        if self.windows.views.insert(view.0) {
            let label = self.records.label(buffer).to_owned();
            self.records.set_label(view, &label);
        }
        let new = || Arc::new(Window { shape, offset, view: 0.into(), last_used: 0.into() });
        let window = self.windows.of_ranges.entry((range.index(), shape)).or_insert_with(new);
        window.view.store(view.0, Relaxed);
        Some(window.clone())
    }

    /// Whether a handle is the view of some windows.
    pub(super) fn is_view(&self, handle: Handle) -> bool {
        handle.is(Kind::Buffer)
            && matches!(self.records[handle.index()].content, Content::Range { .. })
    }

    /// Makes draws ask again for the windows of a range that is released or whose buffer is replaced.
    pub(super) fn close_windows(&mut self, record: u32) {
        self.windows.of(record).for_each(|window| window.view.store(0, Relaxed));
        if let Some(last_used) = self.windows.uses_of(record).max() {
            self.note_own_use(record, last_used);
        }
    }

    pub(super) fn forget_windows(&mut self, record: u32) {
        let shapes: Vec<_> = self.windows.of(record).map(|window| window.shape).collect();
        shapes.into_iter().for_each(|shape| _ = self.windows.of_ranges.remove(&(record, shape)));
    }

    fn end_spare_views(&mut self) {
        let Windows { of_ranges, views } = &mut self.windows;
        if views.len() < 2 * of_ranges.len() + SPARE_VIEWS {
            return;
        }
        let needed = of_ranges.values().map(|window| window.view.load(Relaxed)).collect();
        let spare: Vec<_> = views.difference(&needed).copied().collect();
        views.retain(|view| needed.contains(view));
        // One fails if it has ended with its buffer.
        spare.into_iter().for_each(|view| _ = self.release(Handle(view)));
    }
}
