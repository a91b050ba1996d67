//! Bind groups: what they are made of, where they are found, and when they go.
//!
//! A hit reads only the lock-free [`Index`] (see `index/hit.rs`). Everything else is [`State`],
//! behind one lock. What leaves the cache is *retired*: hits on it stop at once, and it is released
//! once its frame has landed, because the engine may have borrowed it until then.

mod bindings;
mod bounds;
mod counters;
mod described;
mod eviction;
pub(crate) mod explain;
mod index;
mod last_use;
mod layouts;
mod links;
mod lookup;
mod machine;
mod records;
mod resources;
mod retirement;
mod watches;
mod windows;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use hashbrown::HashMap;
use parking_lot::{Mutex, MutexGuard};

use counters::{Counters, History};
pub(crate) use explain::Origin;
pub(crate) use index::{Hint, Lane, Reader, Way};
pub(crate) use lookup::group_key;
pub(crate) use records::{BUFFERS, LAYOUTS, Owner, RESOURCES};
pub(crate) use watches::{Source, Watch, Watches};
pub(crate) use windows::{Window, WindowShape};

use crate::base::{Error, Handle, Result, Settings, error};
use crate::device::{Device, Raw};
use crate::frames::{Clock, Moves, Resting, Table};
use crate::webgpu::LayoutEntry;
use bindings::Binding;
use bounds::Load;
use eviction::Eviction;
use explain::Journal;
use index::{EntryId, Index, Writer};
use links::Links;
use records::Record;
use resources::RangeKey;
use windows::Windows;

/// The most bindings that a group can have.
pub(crate) const MAX_BINDINGS: usize = crate::webgpu::MAX_ENTRIES;
/// The most resources, layouts and prefixes that can be live at once.
pub(crate) const MAX_RECORDS: usize = 1 << 21;
/// The most prefixes that can be live at once.
const MAX_PREFIXES: usize = 1 << 20;
/// The most retained bindings that can be live at once.
const MAX_RETAINED: usize = 1 << 20;
/// The index starts with space for this many prefixes beside the groups.
const EXPECTED_PREFIXES: usize = 1000;

pub(crate) struct Groups {
    index: Arc<Index>,
    pub watches: Arc<Watches>,
    state: Mutex<State>,
}

/// The side of [`Groups`] behind the lock. Everything but a lookup is a method of this.
pub(crate) struct State {
    device: Arc<Device>,
    clock: Arc<Clock>,
    moves: Arc<Moves>,
    watches: Arc<Watches>,
    settings: Settings,
    writer: Writer,
    /// Everything that an entry of the index can be built on.
    records: Table<Record>,
    links: Links,
    ranges: BTreeSet<RangeKey>,
    windows: Windows,
    shared_layouts: HashMap<Arc<[LayoutEntry]>, Handle>,
    /// The records of the objects that descriptors have named.
    described: BTreeMap<Raw, u32>,
    bindings: Table<Binding>,
    /// Each entry with the retained bindings that have a shortcut to it.
    shortcuts: BTreeSet<(EntryId, u32)>,
    prefix_count: usize,
    retired_groups: Resting<EntryId>,
    /// Retired entries without a group: prefixes, and those whose groups went in mid-frame.
    retired_slots: Resting<EntryId>,
    load: Load,
    /// By the record of a pool's buffer: the last frame in which it was used as a whole.
    whole_uses: HashMap<u32, u64>,
    /// The entry of each group. It is kept only once someone has asked which entry a group has.
    by_group: Option<HashMap<Raw, EntryId>>,
    eviction: Eviction,
    counters: Counters,
    history: History,
    journal: Option<Box<Journal>>,
}

fn no_memory(cause: std::io::Error) -> Error {
    error!(BC_ERROR_OUT_OF_MEMORY, "could not get memory for the index: {cause}")
}

impl Groups {
    pub fn new(
        device: Arc<Device>,
        clock: &Arc<Clock>,
        moves: Arc<Moves>,
        settings: &Settings,
    ) -> Result<Self> {
        let entries = settings.bind_group_limit as usize + EXPECTED_PREFIXES;
        let index = Index::new(entries, settings.constant_hash).map_err(no_memory)?;
        let (writer, index) = Writer::new(index);
        let state = State {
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
            eviction: Eviction::default(),
            counters: Counters::default(),
            history: History::default(),
            journal: None,
        };
        Ok(Self { index, watches: state.watches.clone(), state: Mutex::new(state) })
    }

    /// Takes the lock. Do not look anything up while holding it: a miss takes it too.
    pub fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock()
    }

    /// The frame in progress, counted from 1.
    pub fn frame(&self) -> u64 {
        self.index.frame()
    }
}

impl State {
    fn frame(&self) -> u64 {
        self.writer.index().frame()
    }

    /// Evicts, starts the next frame, and releases the groups that no frame in flight can have.
    /// The clock advances under this lock, so no retirement falls between it and the index's copy.
    pub fn end_frame(&mut self, open_passes: &[u64]) {
        self.journal_frame_end();
        self.evict_at_frame_end();
        self.clock.advance(open_passes.iter().copied());
        self.release_landed();
        let tally = self.writer.end_frame();
        self.count_frame(tally);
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
            + self.eviction.memory()
            + self.shared_layouts.allocation_size()
            + self.by_group.as_ref().map_or(0, HashMap::allocation_size)
            + self.retired_groups.memory()
            + self.retired_slots.memory()
            + self.load.memory()
            + self.watches.memory()
            + self.history.memory()
            + self.journal.as_deref().map_or(0, Journal::memory)
            + trees
    }
}
