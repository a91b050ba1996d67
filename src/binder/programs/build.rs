//! Makes a program's device objects, all through the caches, so that equal ones are shared.

use std::sync::Arc;

use once_cell::sync::OnceCell;

use super::program::{PipelineForm, Recipe};
use super::{Rooms, table};
use crate::base::{Handle, Result, ensure};
use crate::device::Object;
use crate::groups::Groups;
use crate::reflect::{ARRAY_DIRECTIVE, Place, Reflection, with_compiler_stack};
use crate::webgpu::*;

/// One version of a program.
pub(super) struct Built {
    /// With the overrides applied.
    pub reflection: Arc<Reflection>,
    pub module: Object,
    pub layout: Object,
    /// By real index. A gap is a group without slots.
    pub groups: Vec<BuiltGroup>,
}

pub(super) struct BuiltGroup {
    pub layout: Handle,
    pub slots: Vec<Slot>,
}

/// A variable, as a draw needs it.
pub(super) struct Slot {
    /// The index of the name that feeds it.
    pub name: Option<u32>,
    pub entry: LayoutEntry,
    pub place: Place,
    pub placeholder: OnceCell<Handle>,
}

impl Built {
    /// Unless it becomes a program's, the result needs [`Built::release_handles`].
    pub fn new(rooms: Rooms, recipe: &Recipe) -> Result<Self> {
        let label = &recipe.file;
        let reflection = complete(recipe)?;
        let count = reflection.groups.last().map_or(0, |group| group.index + 1);
        let max = rooms.device.limits.max_bind_groups;
        ensure!(
            count <= max,
            BC_ERROR_LIMIT,
            "it has {count} groups, but the device's maxBindGroups is {max}"
        );

        let mut slots: Vec<Vec<Slot>> = (0..count).map(|_| Vec::new()).collect();
        for (place, variable) in reflection.variables() {
            if variable.is_array {
                rooms
                    .device
                    .limits
                    .check_binding_arrays()
                    .map_err(|error| error.at(variable.name()))?;
            }
            let slot =
                Slot { name: None, entry: variable.entry, place, placeholder: OnceCell::new() };
            slots[reflection.groups[place.0].index as usize].push(slot);
        }
        let objects = slots.iter().map(|slots| rooms.objects.get(label, &entries(slots)));
        let objects = objects.collect::<Result<Vec<_>>>()?;
        let groups =
            slots.into_iter().map(|slots| BuiltGroup { layout: Handle(0), slots }).collect();
        let layouts = objects.iter().map(|object| Some(object.raw())).collect();
        let form = PipelineLayoutForm { groups: layouts, immediate_size: 0 };
        let layout = rooms.objects.get(label, &form)?;
        let module = with_compiler_stack(|| compile(rooms, label, &reflection))?;

        let mut built = Self { reflection: Arc::new(reflection), module, layout, groups };
        let shared: Result =
            built.groups.iter_mut().zip(objects).try_for_each(|(group, object)| {
                group.layout =
                    rooms.groups.lock().share_layout(object, &entries(&group.slots), label)?;
                Ok(())
            });
        shared.inspect_err(|_| built.release_handles(rooms.groups))?;
        Ok(built)
    }

    pub fn pipeline(&self, rooms: Rooms, label: &str, form: &PipelineForm) -> Result<Object> {
        build_pipeline(rooms, label, form, &self.module, &self.layout)
    }

    pub fn release_handles(&self, groups: &Groups) {
        let mut groups = groups.lock();
        for group in &self.groups {
            let placeholders = group.slots.iter().filter_map(|slot| slot.placeholder.get());
            // One fails only if it was never made, or the engine released what it had borrowed.
            placeholders.chain([&group.layout]).for_each(|&handle| _ = groups.release(handle));
        }
    }

    pub fn group(&self, place: Place) -> &BuiltGroup {
        &self.groups[self.reflection.groups[place.0].index as usize]
    }

    pub fn slot(&self, place: Place) -> &Slot {
        &self.group(place).slots[place.1]
    }

    pub fn slot_mut(&mut self, place: Place) -> &mut Slot {
        &mut self.groups[self.reflection.groups[place.0].index as usize].slots[place.1]
    }
}

pub(super) fn build_pipeline(
    rooms: Rooms,
    label: &str,
    form: &PipelineForm,
    module: &Object,
    layout: &Object,
) -> Result<Object> {
    let (module, layout) = (module.raw(), Some(layout.raw()));
    with_compiler_stack(|| match form.clone() {
        PipelineForm::Render(mut form) => {
            (form.vertex.module, form.layout) = (module, layout);
            form.fragment.iter_mut().for_each(|stage| stage.module = module);
            rooms.objects.get(label, &*form)
        }
        PipelineForm::Compute(mut form) => {
            (form.compute.module, form.layout) = (module, layout);
            rooms.objects.get(label, &*form)
        }
    })
}

/// The reflection with all that the engine has added to it.
fn complete(recipe: &Recipe) -> Result<Reflection> {
    let mut reflection = Reflection::clone(&recipe.reflection);
    ensure!(!reflection.entry_points.is_empty(), BC_ERROR_SHADER, "it has no entry point");
    let found = |(name, &flags): (&String, _)| Some((reflection.find(name).ok()?, flags));
    let overrides: Vec<_> = recipe.overrides.iter().filter_map(found).collect();
    reflection.infer(&overrides)?;
    for group in &mut reflection.groups {
        let table = recipe.tables.get(group.variables[0].name());
        if let Some(table) = table.filter(|entry| table::check_fit(group, entry).is_ok()) {
            group.variables[0].entry = *table;
        }
        for variable in group.variables.iter_mut().filter(|variable| variable.is_array) {
            variable.entry.array_size = variable.entry.array_size.max(1);
        }
    }
    Ok(reflection)
}

fn entries(slots: &[Slot]) -> LayoutEntries {
    slots.iter().map(|slot| slot.entry).collect()
}

fn compile(rooms: Rooms, label: &str, reflection: &Reflection) -> Result<Object> {
    let compile = |prefix: &str| {
        rooms.objects.get(label, &ShaderForm::Wgsl([prefix, &reflection.source].concat()))
    };
    if !reflection.variables().any(|(_, variable)| variable.is_array) {
        return compile("");
    }
    // A device cannot be asked whether it wants the directive or rejects it.
    compile("").or_else(|plain| {
        compile(ARRAY_DIRECTIVE)
            .map_err(|error| error.at(format_args!("{plain}\nwith `{ARRAY_DIRECTIVE}`")))
    })
}
