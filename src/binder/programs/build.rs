//! Makes a program's device objects, all through the caches, so that equal ones are shared.

use std::sync::Arc;

use super::placeholder::Fillers;
use super::plan::{Plan, Wanted, check_arrays, check_group_count, share_layout};
use super::recipe::Recipe;
use super::rooms::Rooms;
use super::table::check_fit;
use crate::base::*;
use crate::device::Object;
use crate::frames::Clock;
use crate::groups::{Groups, Owner};
use crate::reflect::{
    self, ARRAY_DIRECTIVE, LEAST_STACK_BYTES, Layout, Numbering, Packing, Part, Shader, VariableId,
};
use crate::webgpu::ShaderForm;

/// One version of a program.
pub(super) struct Built {
    pub module: Object,
    /// Of the whole file.
    pub layout: Layout,
    /// The layout of each of those groups, or why it cannot exist.
    pub group_layouts: Vec<Result<Handle>>,
    /// For pipelines that the engine makes itself, or why the file has no one layout.
    pub plan: Result<Plan>,
}

/// The groups that some entry points need.
pub(super) struct Needs {
    /// As the files declare them.
    declared: Layout,
    /// With the entries of the texture tables that fill them.
    pub layout: Layout,
}

impl Needs {
    /// `used` has the variables whose tables go first, where several share a binding.
    pub fn new(recipes: &[&Recipe], parts: &[Part], used: Option<&Layout>) -> Result<Self> {
        let declared = reflect::infer(parts)?;
        let mut layout = declared.clone();
        for group in &mut layout.groups {
            let first = used.and_then(|used| used.group(group.index)).unwrap_or(group);
            let variables = first.bindings[0].variables.iter().chain(&group.bindings[0].variables);
            let table_of = |id: &VariableId| recipes[id.part].tables.get(&id.get(parts).name);
            let table = variables.filter_map(table_of).next();
            if let Some(table) = table.filter(|table| check_fit(group, "", table).is_ok()) {
                group.bindings[0].entry = *table;
            }
            for array in group.bindings.iter_mut().filter(|binding| binding.is_array) {
                array.entry.array_size = array.entry.array_size.max(1);
            }
        }
        Ok(Self { declared, layout })
    }

    pub fn wanted(&self, is_whole: bool) -> impl Iterator<Item = Wanted<'_>> {
        let pairs = self.layout.groups.iter().zip(&self.declared.groups);
        pairs.map(move |(group, declared)| Wanted { group, declared, is_whole })
    }
}

impl Built {
    /// Unless it becomes a program's, the result needs [`Built::release`].
    pub fn new(rooms: Rooms, recipe: &Recipe) -> Result<Self> {
        let (shader, file, flags) = (&recipe.shader, recipe.file(), recipe.flags());
        let parts = [Part::whole(shader, &flags)];
        let needs = Needs::new(&[recipe], &parts, None).map_err(|error| error.at(file))?;
        let module = compile(rooms, shader, &Numbering::of([&**shader])).map_err(|refusal| {
            // Our words for these two are plainer than a compiler's.
            let mut groups = needs.layout.groups.iter();
            let known = check_group_count(rooms, needs.layout.group_count())
                .and_then(|()| groups.try_for_each(|group| check_arrays(rooms, &parts, group)));
            known.err().map_or(refusal, |error| error.at(file))
        })?;
        ensure!(!shader.entry_points.is_empty(), BC_ERROR_SHADER, "{file}: it has no entry point");

        let wanted: Vec<_> = needs.wanted(true).collect();
        let plan = Plan::new(rooms, std::slice::from_ref(shader), &wanted, (&needs.layout, false));
        if let Err(error) = &plan {
            check_is_refusal(error).map_err(|error| error.at(file))?;
        }
        let share = |group| Ok(share_layout(rooms, &parts, group)?.1);
        let group_layouts = needs.layout.groups.iter().map(share).collect();
        Ok(Self { module, layout: needs.layout, group_layouts, plan })
    }

    pub fn release(self, groups: &Groups, fillers: &Fillers, clock: &Clock) {
        self.plan.into_iter().for_each(|plan| plan.release(groups, fillers, clock));
        self.group_layouts
            .iter()
            .flatten()
            .for_each(|&layout| _ = groups.lock().release_as(layout, Owner::Cache));
        clock.hold(self.module);
    }
}

/// Reflects a source for this device.
pub(super) fn scan(rooms: Rooms, file: &str, source: &[u8]) -> Result<Shader> {
    let probe = ShaderForm::Wgsl(Packing::PROBE.into());
    reflect::reflect(file, source, || {
        match reflect::with_compiler_stack(LEAST_STACK_BYTES, || {
            rooms.objects.get("bindcache probe", &probe)
        }) {
            Ok(_) => Ok(Packing::Naga),
            Err(error) => check_is_refusal(&error).map(|()| Packing::Standard),
        }
    })
}

/// Passes on an error, unless it only says that this layout cannot exist.
pub(super) fn check_is_refusal(error: &Error) -> Result {
    let refusals =
        [BC_ERROR_REJECTED, BC_ERROR_LIMIT, BC_ERROR_UNSUPPORTED, BC_ERROR_LAYOUT_MISMATCH];
    if refusals.contains(&error.status()) { Ok(()) } else { Err(error.clone()) }
}

/// Errors begin with their place in the file.
pub(super) fn compile(rooms: Rooms, shader: &Arc<Shader>, numbering: &Numbering) -> Result<Object> {
    let text = numbering.apply(shader);
    let compile =
        |prefix: &str| rooms.objects.get(&shader.file, &ShaderForm::Wgsl([prefix, &text].concat()));
    let compiled = reflect::with_compiler_stack(shader.stack_bytes, || match compile("") {
        // A device cannot be asked whether it wants the directive or rejects it.
        Err(plain) if plain.to_string().contains("wgpu_binding_array") => compile(ARRAY_DIRECTIVE),
        compiled => compiled,
    });
    compiled.map_err(|refusal| reflect::explain_refusal(shader, refusal))
}
