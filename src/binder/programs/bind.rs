//! The path of each draw: from a program and three instance IDs to set calls.

use smallvec::SmallVec;

use super::build::{BuiltGroup, Slot};
use super::bytes::Bytes;
use super::names::{Name, instance_word};
use super::placeholder::placeholder;
use super::program::Program;
use super::table::{self, ProvidedTable};
use super::values::{Ready, ReadyGroup, Value};
use super::{Programs, Rooms, State};
use crate::base::*;
use crate::binder::{Draw, Tracker, encode_draws};
use crate::device::Raw;
use crate::groups::Origin;
use crate::pools::{TableGroup, batch_group};
use crate::webgpu::{BindingType, LayoutEntry};

#[derive(Clone, Copy)]
pub(crate) struct Instances {
    pub camera: u64,
    pub material: u64,
    pub object: u64,
}

impl Instances {
    #[inline]
    fn of(self, reuse: bc_reuse) -> u64 {
        match reuse {
            BC_REUSE_PER_FRAME => self.camera,
            BC_REUSE_PER_MATERIAL => self.material,
            BC_REUSE_PER_OBJECT => self.object,
            _ => 0,
        }
    }
}

/// The instances of many draws.
pub(crate) struct ObjectList<'a> {
    pub camera: u64,
    /// As many as `objects`, or none for material 0.
    pub materials: &'a [u64],
    pub objects: &'a [u64],
}

impl Programs {
    /// `target` is a program, or one of its pipelines.
    #[inline]
    pub fn bind(
        &self,
        rooms: Rooms,
        tracker: &mut Tracker,
        target: Handle,
        instances: Instances,
    ) -> Result {
        loop {
            let state = self.read();
            let mut binder = Binder::new(&state, rooms, target, tracker.is_bundle())?;
            let outcome = binder.bind(tracker, instances);
            if binder.is_ready() || outcome.is_err() && binder.outgrown.is_none() {
                return outcome;
            }
            let Binder { outgrown, unplaced, .. } = { binder };
            drop(state);
            for (name, instance) in unplaced {
                self.write().place(rooms, name, instance, tracker.is_bundle())?;
            }
            let Some(outgrown) = outgrown else { continue };
            self.follow_table(rooms, *outgrown)?;
            ensure!(
                target.is(Kind::Pipeline),
                BC_ERROR_LAYOUT_MISMATCH,
                "a texture table has a new capacity, and so the program a new layout; make and set \
                 your pipeline again, or bind with a bc_pipeline, which follows by itself"
            );
        }
    }

    /// Binds each object of the list before its draw.
    pub fn draw(
        &self,
        rooms: Rooms,
        tracker: &mut Tracker,
        target: Handle,
        ObjectList { camera, materials, objects }: ObjectList,
        draws: impl Iterator<Item = Result<Draw>>,
    ) -> Result {
        encode_draws(tracker, rooms.groups, draws, |tracker, row| {
            let material = materials.get(row).copied().unwrap_or(0);
            self.bind(rooms, tracker, target, Instances { camera, material, object: objects[row] })
        })
    }
}

/// A binding array whose texture table has another layout than the program was built with.
pub(super) struct Outgrown {
    pub program: Handle,
    pub variable: String,
    pub entry: LayoutEntry,
}

/// Finds the groups of one draw. Its arrays are larger than devices' limits ask for,
/// so it does not allocate.
struct Binder<'a> {
    state: &'a State,
    rooms: Rooms<'a>,
    handle: Handle,
    program: &'a Program,
    /// If this is set, nothing was set on the pass.
    outgrown: Option<Box<Outgrown>>,
    /// The names and instances whose bytes lack a block for this encoder. Likewise.
    unplaced: Vec<(Handle, u64)>,
    is_bundle: bool,
    pipeline: Option<Raw>,
    frame: u64,
    resources: SmallVec<[Handle; 64]>,
    offsets: SmallVec<[u32; 32]>,
    /// Each group, with the end of its part of `offsets`.
    groups: SmallVec<[(Raw, usize); 8]>,
}

impl<'a> Binder<'a> {
    #[inline]
    fn new(state: &'a State, rooms: Rooms<'a>, target: Handle, is_bundle: bool) -> Result<Self> {
        let (handle, pipeline) = match target.kind() {
            Some(Kind::Pipeline) => {
                let pipeline = state.pipelines.get(target, &[Kind::Pipeline])?;
                (pipeline.program, Some(pipeline.object.raw()))
            }
            _ => (target, None),
        };
        let program = state.programs.get(handle, &[Kind::Program, Kind::Pipeline])?;
        let (resources, offsets, groups) = Default::default();
        Ok(Self {
            state,
            rooms,
            handle,
            program,
            outgrown: None,
            unplaced: Vec::new(),
            is_bundle,
            pipeline,
            frame: state.clock.frame(),
            resources,
            offsets,
            groups,
        })
    }

    #[inline]
    fn is_ready(&self) -> bool {
        self.outgrown.is_none() && self.unplaced.is_empty()
    }

    /// Sets nothing unless every group is found.
    #[inline]
    fn bind(&mut self, tracker: &mut Tracker, instances: Instances) -> Result {
        for group in &self.program.built.groups {
            let found = self.find_group(group, instances);
            let found = found.map_err(|error| error.at(&self.program.recipe.file))?;
            self.groups.extend(found.map(|found| (found, self.offsets.len())));
        }
        if !self.is_ready() {
            return Ok(());
        }
        if let Some(pipeline) = self.pipeline {
            tracker.set_pipeline(pipeline)?;
        }
        let mut start = 0;
        for (index, &(group, end)) in (0..).zip(&self.groups) {
            tracker.set_bind_group(index, group, &self.offsets[start..end])?;
            start = end;
        }
        Ok(())
    }

    #[inline]
    fn find_group(&mut self, group: &BuiltGroup, instances: Instances) -> Result<Option<Raw>> {
        let first_offset = self.offsets.len();
        let mut missing = None;
        self.resources.clear();
        for slot in &group.slots {
            let name = slot.name.map(|index| &self.state.names[index]);
            let (resource, offset) =
                match name.and_then(|name| name.values.get(&instances.of(name.reuse))) {
                    // No stage sees it, and a value meant for another program could only do harm.
                    Some(Value::Bytes(_) | Value::Resource(_)) if slot.entry.visibility == 0 => {
                        (Handle(0), 0)
                    }
                    Some(Value::Bytes(bytes)) => self.place_bytes(slot, bytes, instances)?,
                    Some(&Value::Resource(resource)) => (resource, 0),
                    Some(Value::Table(table)) => return self.table_group(slot, table).map(Some),
                    Some(Value::Ready(ready)) => {
                        self.offsets.truncate(first_offset);
                        return self.ready_group(group, slot, ready).map(Some);
                    }
                    None => {
                        // A later variable may yet have a ready group.
                        missing = missing.or(self.is_used(slot).then_some((slot, name)));
                        (Handle(0), 0)
                    }
                };
            self.resources.push(resource);
            if slot.is_dynamic() {
                self.offsets.push(offset);
            }
        }
        if let Some((slot, name)) = missing {
            return Err(self.missing(slot, name, instances));
        }
        if !self.unplaced.is_empty() {
            return Ok(None);
        }
        for (resource, slot) in self.resources.iter_mut().zip(&group.slots) {
            if *resource == Handle(0) {
                *resource =
                    *slot.placeholder.get_or_try_init(|| placeholder(self.rooms, &slot.entry))?;
            }
        }
        self.rooms
            .groups
            .get(group.layout, &self.resources)
            .map(Some)
            .map_err(|error| self.in_group(group, error))
    }

    /// The resource and the dynamic offset at which a draw finds these bytes.
    #[inline]
    fn place_bytes(
        &mut self,
        slot: &Slot,
        bytes: &Bytes,
        instances: Instances,
    ) -> Result<(Handle, u32)> {
        if slot.uniform_size().is_none_or(|size| size > bytes.size.into()) {
            return Err(self.misfit(slot, bytes.size));
        }
        let State { arena, names, .. } = self.state;
        match bytes.bind(self.is_bundle, self.frame) {
            Some(block) if slot.is_dynamic() => Ok(arena.window(block)),
            Some(block) => Ok((arena.range(self.rooms.groups, block)?, 0)),
            None => {
                let name = slot.name.expect("a value has a name");
                self.unplaced.push((names.handle_at(name), instances.of(names[name].reuse)));
                Ok((Handle(0), 0))
            }
        }
    }

    fn table_group(&mut self, slot: &Slot, table: &ProvidedTable) -> Result<Raw> {
        let TableGroup { group, entry, .. } = table.group(self.rooms)?;
        table::check_fit(&self.program.recipe.reflection.groups[slot.place.0], &entry)?;
        if entry != slot.entry {
            let variable = self.variable_name(slot).into();
            self.outgrown = Some(Box::new(Outgrown { program: self.handle, variable, entry }));
        }
        Ok(group)
    }

    fn ready_group(&mut self, group: &BuiltGroup, slot: &Slot, ready: &Ready) -> Result<Raw> {
        ensure!(
            ready.layouts.contains(&group.layout),
            BC_ERROR_LAYOUT_MISMATCH,
            "the ready group for `{}` has another layout than this program has now; make it from \
             bc_program_group_layout. Programs that share one need the same visibility",
            self.variable_name(slot)
        );
        self.offsets.extend(group.slots.iter().filter(|slot| slot.is_dynamic()).map(|_| 0));
        let Rooms { groups, placeholders, .. } = self.rooms;
        let found = match &ready.group {
            ReadyGroup::Held(group) => Ok(group.raw()),
            ReadyGroup::Cached(Origin { template, resources, is_padded: true, .. }) => {
                batch_group(groups, placeholders, *template, resources)
            }
            ReadyGroup::Cached(Origin { template, resources, .. }) => {
                groups.get(*template, resources)
            }
        };
        found.map_err(|error| self.in_group(group, error))
    }

    fn is_used(&self, slot: &Slot) -> bool {
        self.program.built.reflection.variable(slot.place).used
    }

    fn variable_name(&self, slot: &Slot) -> &str {
        self.program.built.reflection.variable(slot.place).name()
    }

    #[cold]
    fn missing(&self, slot: &Slot, name: Option<&Name>, instances: Instances) -> Error {
        let variable = self.variable_name(slot);
        let Some(Name { reuse, spelling, .. }) = name else {
            return error!(
                BC_ERROR_NOT_FOUND,
                "no name feeds `{variable}`; call bc_get_name for it and provide a value"
            );
        };
        let (word, instance) = (instance_word(*reuse).unwrap_or_default(), instances.of(*reuse));
        error!(
            BC_ERROR_NOT_FOUND,
            "`{variable}` needs {spelling:?} for {word} {instance}, which was not provided"
        )
    }

    #[cold]
    fn misfit(&self, slot: &Slot, got: u32) -> Error {
        let takes = slot.uniform_size().map_or("a resource".into(), |size| format!("{size} bytes"));
        let variable = self.variable_name(slot);
        error!(
            BC_ERROR_LAYOUT_MISMATCH,
            "`{variable}` takes {takes}, but {got} bytes were provided"
        )
    }

    #[cold]
    fn in_group(&self, group: &BuiltGroup, error: Error) -> Error {
        let names: Vec<_> = group.slots.iter().map(|slot| self.variable_name(slot)).collect();
        error.at(format_args!("the group of `{}`", names.join("`, `")))
    }
}

impl Slot {
    #[inline]
    fn is_dynamic(&self) -> bool {
        matches!(self.entry.ty, BindingType::Buffer { dynamic_offset: true, .. })
    }

    #[inline]
    fn uniform_size(&self) -> Option<u64> {
        super::values::uniform_size(self.entry.ty)
    }
}
