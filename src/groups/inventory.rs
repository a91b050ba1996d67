//! All that the room keeps behind its lock.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use hashbrown::HashMap;

use super::explain::journal::Journal;
use super::index::{Class, EntryId, Writer};
use super::keys::raw_of;
use super::parts::candidates::Candidates;
use super::parts::counters::{Counters, FrameCounters, RecentFrames};
use super::parts::links::Links;
use super::parts::load::Load;
use super::parts::records::{Binding, RangeKey, Record};
use super::parts::windows::Windows;
use super::watches::Watches;
use crate::base::{Handle, Settings};
use crate::device::{Device, ObjectKind, Raw};
use crate::frames::{Clock, Moves, Resting, Table};
use crate::webgpu::LayoutEntry;

/// The most resources, layouts and prefixes that can be live at once.
pub(crate) const MAX_RECORDS: usize = 1 << 21;
/// The most retained bindings that can be live at once.
const MAX_RETAINED: usize = 1 << 20;

/// Its other methods are in `query/`, which reads it, and in `change/`.
pub(crate) struct Inventory {
    pub(super) device: Arc<Device>,
    pub(super) clock: Arc<Clock>,
    pub(super) moves: Arc<Moves>,
    pub(super) watches: Arc<Watches>,
    pub(super) settings: Settings,
    pub(super) writer: Writer,
    /// Everything that an entry of the index can be built on.
    pub(super) records: Table<Record>,
    pub(super) links: Links,
    pub(super) ranges: BTreeSet<RangeKey>,
    pub(super) windows: Windows,
    pub(super) shared_layouts: HashMap<Arc<[LayoutEntry]>, Handle>,
    /// The records of the objects that descriptors have named.
    pub(super) described: BTreeMap<Raw, u32>,
    pub(super) bindings: Table<Binding>,
    /// Each entry with the retained bindings that have a shortcut to it.
    pub(super) shortcuts: BTreeSet<(EntryId, u32)>,
    pub(super) prefix_count: usize,
    pub(super) retired_groups: Resting<EntryId>,
    /// Retired entries without a group: prefixes, and those whose groups went in mid-frame.
    pub(super) retired_slots: Resting<EntryId>,
    pub(super) load: Load,
    /// By the record of a pool's buffer: the last frame in which it was used as a whole.
    pub(super) whole_uses: HashMap<u32, u64>,
    /// The entry of each group. It is kept only once someone has asked which entry a group has.
    pub(super) by_group: Option<HashMap<Raw, EntryId>>,
    pub(super) candidates: Candidates,
    pub(super) counters: Counters,
    pub(super) recent_frames: RecentFrames,
    pub(super) journal: Option<Box<Journal>>,
}

impl Inventory {
    pub(super) fn new(
        device: Arc<Device>,
        clock: &Arc<Clock>,
        moves: Arc<Moves>,
        settings: &Settings,
        writer: Writer,
    ) -> Self {
        Self {
            device,
            clock: clock.clone(),
            moves,
            watches: Arc::default(),
            settings: settings.clone(),
            writer,
            records: Table::new(settings, clock, MAX_RECORDS),
            links: Links::default(),
            ranges: BTreeSet::new(),
            windows: Windows::default(),
            shared_layouts: HashMap::new(),
            described: BTreeMap::new(),
            bindings: Table::new(settings, clock, MAX_RETAINED),
            shortcuts: BTreeSet::new(),
            prefix_count: 0,
            retired_groups: Resting::default(),
            retired_slots: Resting::default(),
            load: Load::default(),
            whole_uses: HashMap::new(),
            by_group: None,
            candidates: Candidates::default(),
            counters: Counters::default(),
            recent_frames: RecentFrames::default(),
            journal: None,
        }
    }

    pub(super) fn frame(&self) -> u64 {
        self.writer.index().frame()
    }

    /// Every group that lookups can find.
    pub(super) fn live_groups(&self) -> impl Iterator<Item = EntryId> {
        self.writer.entries().filter(|&(_, class)| class != Class::Prefix).map(|(id, _)| id)
    }

    pub fn counters(&self) -> Counters {
        self.counters
    }

    /// The lookups and the changes of the frame in progress.
    pub(super) fn frame_so_far(&self) -> FrameCounters {
        let tally = self.writer.index().tally();
        FrameCounters { lookups: tally.by_key + tally.by_shortcut, ..self.counters.current }
    }

    /// The lookups since the cache was made.
    pub fn total_lookups(&self) -> u64 {
        self.counters.lookups + self.frame_so_far().lookups
    }

    /// How many resources, layouts, prefixes and retained bindings are live.
    pub fn handle_count(&self) -> usize {
        self.records.len() - self.described.len() + self.bindings.len()
    }

    /// About how many bytes of host memory this room takes.
    pub fn memory(&self) -> usize {
        // The nodes of a B-tree that is filled in order are a little over half full.
        let trees = 2 * self.ranges.len() * size_of::<RangeKey>()
            + 2 * self.described.len() * size_of::<(Raw, u32)>()
            + 2 * self.shortcuts.len() * size_of::<(EntryId, u32)>();
        size_of::<Self>()
            + self.writer.memory()
            + self.records.memory()
            + self.links.memory()
            + self.windows.memory()
            + self.bindings.memory()
            + self.candidates.memory()
            + self.shared_layouts.allocation_size()
            + self.by_group.as_ref().map_or(0, HashMap::allocation_size)
            + self.retired_groups.memory()
            + self.retired_slots.memory()
            + self.load.memory()
            + self.watches.memory()
            + self.recent_frames.memory()
            + self.journal.as_deref().map_or(0, Journal::memory)
            + trees
    }
}

impl Drop for Inventory {
    fn drop(&mut self) {
        for id in self.live_groups().chain(self.retired_groups.iter().copied()) {
            self.device.backend.release(ObjectKind::BindGroup, raw_of(self.writer.value(id)));
        }
    }
}
