//! Windows: how the ranges of one buffer share a bind group.
//!
//! A binding with a dynamic offset is given the start of the buffer, and the range's place as the
//! offset. No group then holds the range, so its [`Window`] records its use and learns of its end.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use crate::base::Handle;

/// Views that no range needs any more are ended when there are this many, or as many as the others.
const SPARE_VIEWS: usize = 64;

/// What a binding needs of a window.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct WindowShape {
    /// 0 is the range's own size, which a shader can ask an array of run-time length for.
    pub size: u32,
    pub is_uniform: bool,
}

/// One range, seen from the start of its buffer.
pub struct Window {
    shape: WindowShape,
    offset: u32,
    /// The handle of the buffer's first bytes. It is 0 after a replacement, and after a release.
    view: AtomicU64,
    last_used: AtomicU64,
}

#[derive(Default)]
pub struct Windows {
    /// By the record of the range.
    of_ranges: BTreeMap<(u32, WindowShape), Arc<Window>>,
    /// Every view that was made. They are ranges of the kind `Buffer`, which no engine is given.
    pub views: BTreeSet<u64>,
}

impl Window {
    /// The resource and the dynamic offset for a draw, unless `Inventory::window` must be asked.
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

    /// The window of a range, which begins at `offset` in the buffer that `view` is the start of.
    pub fn open(
        &mut self,
        record: u32,
        shape: WindowShape,
        view: Handle,
        offset: u32,
    ) -> Arc<Window> {
        let new = || Arc::new(Window { shape, offset, view: 0.into(), last_used: 0.into() });
        let window = self.of_ranges.entry((record, shape)).or_insert_with(new);
        window.view.store(view.0, Relaxed);
        window.clone()
    }

    /// Makes draws ask again for the windows of a range that is released or whose buffer is replaced.
    /// Returns the frame of their last use.
    pub fn close(&self, record: u32) -> Option<u64> {
        self.of(record).for_each(|window| window.view.store(0, Relaxed));
        self.uses_of(record).max()
    }

    pub fn forget(&mut self, record: u32) {
        let shapes: Vec<_> = self.of(record).map(|window| window.shape).collect();
        shapes.into_iter().for_each(|shape| _ = self.of_ranges.remove(&(record, shape)));
    }

    /// The views that no range needs any more, once there are enough of them to be worth ending.
    pub fn take_spare_views(&mut self) -> Vec<Handle> {
        if self.views.len() < 2 * self.of_ranges.len() + SPARE_VIEWS {
            return Vec::new();
        }
        let needed = self.of_ranges.values().map(|window| window.view.load(Relaxed)).collect();
        let spare = self.views.difference(&needed).copied().map(Handle).collect();
        self.views.retain(|view| needed.contains(view));
        spare
    }

    /// The frames in which draws were given the windows of a range.
    pub fn uses_of(&self, record: u32) -> impl Iterator<Item = u64> {
        self.of(record).map(|window| window.last_used.load(Relaxed))
    }

    pub fn memory(&self) -> usize {
        self.of_ranges.len() * size_of::<(Window, [u64; 8])>()
    }
}
