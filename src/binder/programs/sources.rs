//! What a bundle's row of a program is made from, beside its groups.

use std::sync::atomic::Ordering::Relaxed;

use super::plan::{Plan, Slot};
use super::registry::Registry;
use super::reuse::Instances;
use super::value::{ReadyGroup, Value};
use crate::base::{Handle, Kind, Result, ensure};
use crate::binder::tracker::Tracker;
use crate::groups::Source;

impl Registry {
    /// Tells the tracker all that binding these instances reads. Call it before binding them.
    pub fn note_sources(
        &self,
        tracker: &mut Tracker,
        target: Handle,
        instances: Instances,
    ) -> Result {
        tracker.depends_on(Source::Handle(target));
        for plan in self.plans(target) {
            for slot in plan.groups.iter().flat_map(|group| &group.slots) {
                // Rivals' bytes are compared, and so are read when the row is recorded.
                self.note_slot(tracker, slot, instances, !slot.rivals.is_empty());
            }
        }
        // The other variant of a pipeline has the same immediates.
        let Some(plan) = self.plans(target).next() else { return Ok(()) };
        if let Some(slot) = &plan.immediates {
            ensure!(
                slot.name.is_some(),
                BC_ERROR_NOT_FOUND,
                "no name feeds `{}`, and a bundle takes no immediates from the pass; call \
                 bc_get_name for it and provide a value",
                plan.word_for(slot)
            );
            self.note_slot(tracker, slot, instances, true);
        }
        Ok(())
    }

    /// Those that a bind of the target may follow. If there is no such target, the bind says so.
    pub(super) fn plans(&self, target: Handle) -> impl Iterator<Item = &Plan> {
        let plans = match target.is(Kind::Pipeline) {
            true => self.pipelines.get(target, &[Kind::Pipeline]).map_or([None; 2], |it| {
                [Some(&it.built.main.plan), it.built.whole.as_ref().map(|whole| &whole.plan)]
            }),
            false => [self.plan(target).ok(), None],
        };
        plans.into_iter().flatten()
    }

    fn note_slot(&self, tracker: &mut Tracker, slot: &Slot, instances: Instances, is_baked: bool) {
        for index in slot.names() {
            let name = &self.names[index];
            let instance = instances.of(name.reuse);
            tracker.depends_on(Source::Value(self.names.handle_at(index), instance));
            if is_baked {
                name.is_baked.store(true, Relaxed);
            }
            // Its group may have a window of its buffer in its place.
            if slot.is_dynamic
                && let Some(&Value::Resource(range, _)) = name.values.get(instance)
            {
                tracker.depends_on(Source::Handle(range));
            }
        }
    }

    /// Tells the bundles that have a copy of a name's bytes of those that are about to change.
    pub(super) fn report_new_bytes<'a>(
        &self,
        name: Handle,
        rows: impl Iterator<Item = (u64, &'a [u8])>,
    ) {
        let known = &self.names[name.index()];
        if !known.is_baked.load(Relaxed) {
            return;
        }
        for (instance, data) in rows {
            if let Some(Value::Bytes(bytes)) = known.values.get(instance)
                && bytes.read(&self.arena) != data
            {
                self.watches.changed(Source::Value(name, instance));
            }
        }
    }
}

impl Value {
    /// Whether a recording that was made with one is right for the other.
    pub(super) fn binds_as(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Resource(a, _), Self::Resource(b, _)) => a == b,
            (Self::Table(a), Self::Table(b)) => a.handle == b.handle,
            (Self::Ready(a), Self::Ready(b)) => match (&a.group, &b.group) {
                (ReadyGroup::Held(a), ReadyGroup::Held(b)) => a == b,
                (ReadyGroup::Cached(a), ReadyGroup::Cached(b)) => a == b,
                _ => false,
            },
            _ => false,
        }
    }
}
