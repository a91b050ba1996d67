//! A bind by name: picks the plan, and tries again after doing what the shared lock does not allow.

use super::binder::{Attempt, Binder, Setback};
use super::edit::Outgrown;
use super::gather::Gathered;
use super::pipeline::Variant;
use super::plan::Slot;
use super::registry::{Programs, Registry};
use super::reuse::Instances;
use super::rooms::Rooms;
use super::value::Value;
use crate::base::*;
use crate::binder::tracker::{Surroundings, Tracker};

impl Programs {
    /// `target` is a program, or a pipeline of programs.
    #[inline]
    pub fn bind(
        &self,
        rooms: Rooms,
        tracker: &mut Tracker,
        target: Handle,
        instances: Instances,
    ) -> Result {
        if tracker.is_bundle() && tracker.is_wrapped {
            return self.bind_for_good(rooms, tracker, target, instances);
        }
        if tracker.may_have_lone_uniform()
            && let Some(bound) = self.read().bind_lone_uniform(&rooms, tracker, target, instances)
        {
            return bound;
        }
        self.bind_with(rooms, tracker, target, instances, None).map(drop)
    }

    /// A bind on a bundle encoder of the engine's.
    #[inline(never)]
    fn bind_for_good(
        &self,
        rooms: Rooms,
        tracker: &mut Tracker,
        target: Handle,
        instances: Instances,
    ) -> Result {
        loop {
            let registry = self.read();
            if let Some(overwritten) = registry.find_overwritten(tracker, target, instances) {
                drop(registry);
                self.write().restore(rooms, tracker, overwritten)?;
            } else if let Err(setback) = registry.bind(rooms, tracker, target, instances, None) {
                drop(registry);
                self.overcome(rooms, tracker, target, *setback)?;
            } else {
                registry.note_recorded(tracker, target, instances);
                return Ok(());
            }
        }
    }

    /// Binds object arrays to the buffers that they were gathered into. Returns `false`, and sets
    /// nothing, if the program has changed since then.
    #[inline(never)]
    pub(super) fn bind_with(
        &self,
        rooms: Rooms,
        tracker: &mut Tracker,
        target: Handle,
        instances: Instances,
        gathered: Option<&Gathered>,
    ) -> Result<bool> {
        loop {
            let registry = self.read();
            if gathered.is_some_and(|gathered| gathered.version != registry.version) {
                return Ok(false);
            }
            let attempt = registry.bind(rooms, tracker, target, instances, gathered);
            let Err(setback) = attempt else { return Ok(true) };
            drop(registry);
            self.overcome(rooms, tracker, target, *setback)?;
        }
    }

    /// Does what a draw cannot do under the shared lock.
    #[cold]
    fn overcome(
        &self,
        rooms: Rooms,
        tracker: &Tracker,
        target: Handle,
        setback: Setback,
    ) -> Result {
        match setback {
            Setback::Failed(error) => Err(error),
            Setback::Unplaced(name, instance) => {
                self.write().place(rooms, name, instance, tracker.is_bundle())
            }
            Setback::Outgrown(part, variable, entry) => {
                let program = match target.is(Kind::Pipeline) {
                    true => self.read().pipelines.get(target, &[Kind::Pipeline])?.programs[part],
                    false => target,
                };
                self.follow_table(rooms, Outgrown { program, variable, entry })?;
                ensure!(
                    target.is(Kind::Pipeline),
                    BC_ERROR_LAYOUT_MISMATCH,
                    "a texture table has a new capacity, and so the program a new layout; make and \
                     set your pipeline again, or bind with a bc_pipeline, which follows by itself"
                );
                Ok(())
            }
        }
    }
}

impl Registry {
    #[inline(always)]
    fn surroundings(&self, rooms: &Rooms, target: Handle, instances: Instances) -> Surroundings {
        let Instances { camera, material, .. } = instances;
        let changes =
            self.version + self.shared_rewrites + self.watches.changes() + rooms.tables.version();
        Surroundings { target, camera, material, changes }
    }

    /// The short way of most binds. It does nothing unless all is at hand.
    #[inline(always)]
    fn bind_lone_uniform(
        &self,
        rooms: &Rooms,
        tracker: &mut Tracker,
        target: Handle,
        instances: Instances,
    ) -> Option<Result> {
        let uniform = tracker.lone_uniform(self.surroundings(rooms, target, instances))?;
        let values = &self.names[uniform.name].values;
        let row = values.row_of(instances.object)?;
        values.fetch_successor(row);
        let bytes = match values.at(row) {
            Value::Bytes(bytes) if bytes.size >= uniform.least_bytes => bytes,
            _ => return None,
        };
        // Only an object's first draw in a frame has to wait for its row.
        if !bytes.is_drawn_in(self.frame) {
            values.note_successor(&mut tracker.recent_rows, row);
        }
        let block = bytes.bind(tracker.is_bundle(), self.frame)?;
        let (window, offset) = self.arena.window(block);
        let group = rooms.groups.find(uniform.layout, &[window])?;
        Some(tracker.set_lone_uniform(uniform, group, offset))
    }

    #[inline]
    fn bind(
        &self,
        rooms: Rooms,
        tracker: &mut Tracker,
        target: Handle,
        instances: Instances,
        gathered: Option<&Gathered>,
    ) -> Attempt {
        let (is_bundle, frame) = (tracker.is_bundle(), self.frame);
        let surroundings = self.surroundings(&rooms, target, instances);
        let mut follow = |plan, pipeline, surroundings| {
            let binder = Binder {
                registry: self,
                rooms: &rooms,
                plan,
                instances,
                gathered,
                is_bundle,
                frame,
            };
            binder.bind(tracker, pipeline, surroundings)
        };
        if !target.is(Kind::Pipeline) {
            return follow(self.plan(target)?, None, Some(surroundings));
        }
        let built = &self.pipelines.get(target, &[Kind::Pipeline])?.built;
        let (Variant { plan, object }, Some(whole)) = (&built.main, &built.whole) else {
            return follow(&built.main.plan, Some(built.main.object.raw()), Some(surroundings));
        };
        // A ready group counts under the name of any variable of its group, used or not.
        let is_own = |index: usize| plan.groups.get(index).is_none_or(|group| !group.is_whole);
        let groups = whole.plan.groups.iter().enumerate().filter(|&(index, _)| is_own(index));
        let names = groups.flat_map(|(_, group)| &group.slots).flat_map(Slot::names);
        let mut names =
            names.map(|name| &self.names[name]).filter(|it| it.values.has_groups()).peekable();
        let surroundings = names.peek().is_none().then_some(surroundings);
        if names.any(|name| name.values.get(instances.of(name.reuse)).is_some_and(Value::is_ready))
        {
            return follow(&whole.plan, Some(whole.object.raw()), None);
        }
        follow(plan, Some(object.raw()), surroundings)
    }
}
