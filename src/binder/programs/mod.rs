//! Binding by name.
//!
//! A *program* is a shader with the layouts that reflection finds in it. A *name* holds a *value*
//! for each *instance*, and feeds every variable that is spelled like it, in any program. A draw
//! turns the values of each group's variables into a key of the bind group index (`bind.rs`).
//!
//! Draws share the lock on [`State`]. Compiling happens outside it.

mod bind;
mod build;
mod bytes;
mod edit;
mod names;
mod placeholder;
mod program;
mod source_file;
mod table;
mod values;

use std::sync::Arc;

use hashbrown::HashMap;
use parking_lot::{Mutex, RwLock, RwLockReadGuard, RwLockWriteGuard};

pub(crate) use bind::{Instances, ObjectList};
pub(crate) use program::PipelineForm;

use crate::base::{Handle, Kind, Result, Settings};
use crate::device::Device;
use crate::frames::{Clock, Table, Writes};
use crate::groups::Groups;
use crate::objects::Objects;
use crate::pools::{Arena, Placeholders, TextureTables};
use names::{MAX_NAMES, Name};
use program::{Pipeline, Program};

const MAX_PROGRAMS: usize = 1 << 14;
const MAX_PIPELINES: usize = 1 << 16;

/// The rooms that programs are built on.
#[derive(Clone, Copy)]
pub(crate) struct Rooms<'a> {
    pub tables: &'a TextureTables,
    pub placeholders: &'a Placeholders,
    pub objects: &'a Objects,
    pub groups: &'a Groups,
    pub device: &'a Arc<Device>,
}

pub(crate) struct Programs {
    /// Held while a program or its set of pipelines changes, compiling included.
    editing: Mutex<()>,
    state: RwLock<State>,
}

pub(crate) struct State {
    programs: Table<Program>,
    pipelines: Table<Pipeline>,
    names: Table<Name>,
    /// The index in `names` of each spelling that the engine has asked for.
    spellings: HashMap<Box<str>, u32>,
    value_count: usize,
    arena: Arena,
    clock: Arc<Clock>,
}

impl Programs {
    pub fn new(clock: &Arc<Clock>, settings: &Settings) -> Self {
        let state = State {
            programs: Table::new(settings, clock, MAX_PROGRAMS),
            pipelines: Table::new(settings, clock, MAX_PIPELINES),
            names: Table::new(settings, clock, MAX_NAMES),
            spellings: HashMap::new(),
            value_count: 0,
            arena: Arena::new(clock.clone()),
            clock: clock.clone(),
        };
        Self { editing: Mutex::new(()), state: RwLock::new(state) }
    }

    pub fn read(&self) -> RwLockReadGuard<'_, State> {
        self.state.read()
    }

    pub fn write(&self) -> RwLockWriteGuard<'_, State> {
        self.state.write()
    }

    /// Ends a program with its pipelines, one pipeline, or a name with its values.
    pub fn release(&self, groups: &Groups, handle: Handle) -> Result {
        let _editing = self.editing.lock();
        match handle.kind() {
            Some(Kind::Name) => self.write().release_name(handle),
            Some(Kind::Pipeline) => self.write().release_pipeline(handle),
            _ => self.write().release_program(groups, handle),
        }
    }
}

impl State {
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
    pub fn queue_changes(&mut self, writes: &Writes) {
        self.arena.queue_changes(writes);
    }

    /// Frees the bytes that no frame in flight can read.
    pub fn reclaim(&mut self, groups: &Groups) {
        self.arena.reclaim(groups);
    }

    /// About how many bytes of host memory programs and their data take.
    pub fn memory(&self) -> usize {
        // With each value goes its instance, its hash and its place in the table.
        let per_value = size_of::<(values::Value, [u64; 3])>();
        let values = self.names.iter().map(|(_, name)| name.values.capacity() * per_value);
        let tables = self.programs.memory() + self.pipelines.memory() + self.names.memory();
        tables + values.sum::<usize>() + self.arena.capacity()
    }
}
