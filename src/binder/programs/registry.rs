//! All programs, pipelines and names of a cache.

use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use parking_lot::{Mutex, RwLock, RwLockReadGuard, RwLockWriteGuard};

use super::name::Name;
use super::pipeline::Pipeline;
use super::placeholder::Fillers;
use super::program::Program;
use crate::base::{Handle, Kind, Result, Settings};
use crate::frames::{Clock, Table, Writes};
use crate::groups::{Groups, Watches};
use crate::pools::{Arena, Spare};

const MAX_PROGRAMS: usize = 1 << 14;
const MAX_PIPELINES: usize = 1 << 16;
pub(super) const MAX_NAMES: usize = 4096;

pub(crate) struct Programs {
    /// Held while a program or its set of pipelines changes, compiling included.
    pub(super) editing: Mutex<()>,
    registry: RwLock<Registry>,
}

pub(crate) struct Registry {
    pub(super) programs: Table<Program>,
    pub(super) pipelines: Table<Pipeline>,
    pub(super) names: Table<Name>,
    /// The index in `names` of each spelling that the engine has asked for.
    pub(super) spellings: HashMap<Box<str>, u32>,
    /// The index of each program in which a spelling may stand for a variable, so that a new name
    /// visits no other.
    pub(super) spelled_in: HashMap<Box<str>, HashSet<u32>>,
    pub(super) value_count: usize,
    /// It changes whenever a plan does, or the names that feed one.
    pub(super) version: u64,
    /// How often a name that is not per object was given bytes, which may then be in another block.
    pub(super) shared_rewrites: u64,
    /// The clock's frame. It changes only under the exclusive lock, so draws agree on it.
    pub(super) frame: u64,
    pub(super) arena: Arena,
    pub(super) fillers: Fillers,
    pub(super) clock: Arc<Clock>,
    pub(super) watches: Arc<Watches>,
}

impl Programs {
    pub fn new(
        clock: &Arc<Clock>,
        writes: Arc<Writes>,
        watches: Arc<Watches>,
        settings: &Settings,
    ) -> Self {
        let registry = Registry {
            programs: Table::new(settings, clock, MAX_PROGRAMS),
            pipelines: Table::new(settings, clock, MAX_PIPELINES),
            names: Table::new(settings, clock, MAX_NAMES),
            spellings: HashMap::new(),
            spelled_in: HashMap::new(),
            value_count: 0,
            version: 0,
            shared_rewrites: 0,
            frame: clock.frame(),
            arena: Arena::new(clock.clone(), writes),
            fillers: Fillers::default(),
            clock: clock.clone(),
            watches,
        };
        Self { editing: Mutex::new(()), registry: RwLock::new(registry) }
    }

    #[inline]
    pub fn read(&self) -> RwLockReadGuard<'_, Registry> {
        self.registry.read()
    }

    pub fn write(&self) -> RwLockWriteGuard<'_, Registry> {
        self.registry.write()
    }
}

impl Registry {
    pub(super) fn program(&self, handle: Handle) -> Result<&Program> {
        self.programs.get(handle, &[Kind::Program])
    }

    pub fn set_label(&mut self, handle: Handle, label: &str) -> Result {
        fn set<T>(table: &mut Table<T>, kind: Kind, handle: Handle, label: &str) -> Result {
            table.get(handle, &[kind])?;
            table.set_label(handle, label);
            Ok(())
        }
        match handle.kind() {
            Some(Kind::Name) => set(&mut self.names, Kind::Name, handle, label),
            Some(Kind::Pipeline) => set(&mut self.pipelines, Kind::Pipeline, handle, label),
            _ => set(&mut self.programs, Kind::Program, handle, label),
        }
    }

    /// How messages name each live program.
    pub fn program_names(&self) -> Vec<String> {
        self.programs.names()
    }

    /// Queues the uniforms that have changed.
    pub fn queue_changes(&mut self) {
        self.arena.queue_changes();
    }

    /// Follows the clock, and frees the bytes that no frame in flight can read.
    pub fn reclaim(&mut self, groups: &Groups, spare: Spare) {
        self.frame = self.clock.frame();
        self.arena.reclaim(groups, spare);
    }

    /// About how many bytes of host memory programs and their data take.
    pub fn memory(&self) -> usize {
        let values = self.names.iter().map(|(_, name)| name.values.memory());
        let tables = self.programs.memory() + self.pipelines.memory() + self.names.memory();
        tables + values.sum::<usize>() + self.arena.capacity()
    }
}
