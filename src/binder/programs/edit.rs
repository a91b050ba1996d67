//! Making, changing and ending programs. A change builds everything anew, and takes effect only if
//! all of it succeeds. Draws go on with the old version meanwhile.

use std::mem;
use std::path::Path;
use std::sync::Arc;

use indexmap::IndexSet;
use smallvec::SmallVec;

use super::build::{Built, scan};
use super::linking::replace_fits;
use super::pipeline::{BuiltPipeline, Pipeline, PipelineForm, Source};
use super::program::Program;
use super::recipe::Recipe;
use super::registry::{Programs, Registry};
use super::rooms::Rooms;
use super::source_file::SourceFile;
use super::table::check_fit;
use crate::base::{Error, Handle, Kind, Result, ensure, error};
use crate::device::Raw;
use crate::groups::{self, Groups};
use crate::reflect::bc_override;
use crate::webgpu::LayoutEntry;

/// A binding array whose texture table has another layout than the program was built with.
pub(super) struct Outgrown {
    pub program: Handle,
    pub variable: String,
    pub entry: LayoutEntry,
}

/// A new version of a program. It needs a [`Change::release`], whether or not it was made.
struct Change {
    program: Handle,
    recipe: Arc<Recipe>,
    built: Built,
}

impl Change {
    fn new(rooms: Rooms, program: Handle, recipe: Recipe) -> Result<Self> {
        recipe.check()?;
        Ok(Self { program, built: Built::new(rooms, &recipe)?, recipe: Arc::new(recipe) })
    }

    fn release(self, groups: &Groups, registry: &Registry) {
        self.built.release(groups, &registry.fillers, &registry.clock);
    }
}

impl Programs {
    pub fn create(&self, rooms: Rooms, label: &str, source: &[u8]) -> Result<Handle> {
        self.add(rooms, label, source, None)
    }

    pub fn create_from_file(&self, rooms: Rooms, path: &str) -> Result<Handle> {
        let file = Arc::new(SourceFile::read(Path::new(path))?);
        self.add(rooms, path, &file.bytes, Some(file.clone()))
    }

    fn add(
        &self,
        rooms: Rooms,
        label: &str,
        source: &[u8],
        file: Option<Arc<SourceFile>>,
    ) -> Result<Handle> {
        let _editing = self.editing.lock();
        self.read().programs.check_space(Kind::Program, 1)?;
        let recipe = Recipe::new(scan(rooms, label, source)?);
        let built = Built::new(rooms, &recipe)?;
        let program = Program::new(recipe, built, file);
        let (recipe, mut registry) = (program.recipe.clone(), self.write());
        let handle = registry.programs.insert(Kind::Program, program)?;
        registry.programs.set_label(handle, label);
        registry.respell(handle.index(), None, Some(&recipe));
        registry.link(handle.index());
        Ok(handle)
    }

    /// `programs` has the first stage and the last. `read` gives the form, once it has a module,
    /// which a descriptor needs to be complete.
    pub fn create_pipeline(
        &self,
        rooms: Rooms,
        programs: [Handle; 2],
        label: &str,
        read: impl FnOnce(Raw) -> Result<PipelineForm>,
    ) -> Result<Handle> {
        let _editing = self.editing.lock();
        let mut programs = SmallVec::from(programs);
        programs.dedup();
        let sources = self.read().sources(&programs)?;
        self.read().pipelines.check_space(Kind::Pipeline, 1)?;
        let form = read(sources[0].module.raw())?;
        let built = BuiltPipeline::new(rooms, label, &form, &sources);
        let built = built.map_err(|error| in_files(&sources, error))?;
        let mut registry = self.write();
        let pipeline = Pipeline { programs: programs.clone(), form, built, fits: Vec::new() };
        let handle = registry.pipelines.insert(Kind::Pipeline, pipeline)?;
        registry.pipelines.set_label(handle, label);
        for program in programs {
            registry.programs[program.index()].pipelines.insert(handle);
        }
        registry.link_pipeline(handle.index());
        Ok(handle)
    }

    pub fn reload(&self, rooms: Rooms, program: Handle, source: &[u8]) -> Result {
        let _editing = self.editing.lock();
        self.take_source(rooms, program, source)
    }

    /// Reloads if the file has changed, and says whether it has. A bad save fails only once.
    pub fn refresh(&self, rooms: Rooms, program: Handle) -> Result<bool> {
        let _editing = self.editing.lock();
        let file = self.read().program(program)?.file.clone();
        let file = file.ok_or_else(|| {
            let name = self.read().programs.name(program);
            error!(BC_ERROR_INVALID_STATE, "{name} was not made from a file")
        })?;
        let Some(file) = file.changed()?.map(Arc::new) else { return Ok(false) };
        self.write().programs[program.index()].file = Some(file.clone());
        self.take_source(rooms, program, &file.bytes).map(|()| true)
    }

    pub fn set_override(
        &self,
        rooms: Rooms,
        program: Handle,
        spelling: &str,
        flags: bc_override,
    ) -> Result {
        let _editing = self.editing.lock();
        let (mut recipe, variable) = self.recipe_and_variable(program, spelling)?;
        ensure!(
            flags == 0 || recipe.variable(&variable)?.ty.is_some(),
            BC_ERROR_INVALID_ARGUMENT,
            "{}: `{variable}` has no layout entry to override",
            recipe.file()
        );
        recipe.overrides.insert(variable, flags);
        recipe.overrides.retain(|_, flags| *flags != 0);
        self.rebuild(rooms, program, recipe)
    }

    pub fn add_alias(&self, program: Handle, spelling: &str, alias: &str) -> Result {
        let _editing = self.editing.lock();
        let (mut recipe, variable) = self.recipe_and_variable(program, spelling)?;
        if let Ok(taken) = recipe.variable(alias) {
            ensure!(
                taken.name == variable,
                BC_ERROR_INVALID_ARGUMENT,
                "{}: {alias:?} already means `{}`, so it cannot mean `{variable}`",
                recipe.file(),
                taken.name
            );
        }
        recipe.aliases.insert(alias.into(), variable.clone());
        recipe.check()?;
        let mut registry = self.write();
        if registry.spellings.contains_key(alias) {
            registry.programs[program.index()].fed_by.insert(variable, alias.into());
        }
        registry.set_recipe(program, Arc::new(recipe));
        registry.link(program.index());
        Ok(())
    }

    /// Gives a name a resource or a table. The programs that a table feeds take its layout at once,
    /// so that a pipeline which the engine then makes from one fits.
    pub fn provide_resource(
        &self,
        rooms: Rooms,
        name: Handle,
        instance: u64,
        resource: Handle,
    ) -> Result {
        self.write().provide_resource(rooms, name, instance, resource)?;
        if resource.is(Kind::TextureTable) {
            let entry = rooms.tables.entry(resource)?;
            let arrays = self.read().arrays_for(name, &entry);
            // One that cannot follow says so when it is bound.
            for (program, variable) in arrays {
                _ = self.follow_table(rooms, Outgrown { program, variable, entry });
            }
        }
        Ok(())
    }

    /// Gives a binding array the layout entry that its texture table has now.
    pub(super) fn follow_table(
        &self,
        rooms: Rooms,
        Outgrown { program, variable, entry }: Outgrown,
    ) -> Result {
        let _editing = self.editing.lock();
        let mut recipe = Recipe::clone(&self.read().program(program)?.recipe);
        match recipe.tables.insert(variable, entry) {
            Some(followed) if followed == entry => Ok(()),
            _ => self.rebuild(rooms, program, recipe),
        }
    }

    /// Ends a program with its pipelines, one pipeline, or a name with its values.
    pub fn release(&self, groups: &Groups, handle: Handle) -> Result {
        let _editing = self.editing.lock();
        match handle.kind() {
            Some(Kind::Name) => self.write().release_name(handle),
            Some(Kind::Pipeline) => self.write().release_pipeline(groups, handle),
            _ => self.write().release_program(groups, handle),
        }
    }

    fn recipe_and_variable(&self, program: Handle, spelling: &str) -> Result<(Recipe, String)> {
        let recipe = Recipe::clone(&self.read().program(program)?.recipe);
        let variable = recipe.variable(spelling)?.name.clone();
        Ok((recipe, variable))
    }

    /// The sources that wait for this one are tried with it first.
    fn take_source(&self, rooms: Rooms, program: Handle, source: &[u8]) -> Result {
        let mut recipe = Recipe::clone(&self.read().program(program)?.recipe);
        self.write().programs[program.index()].waiting = None;
        recipe.shader = Arc::new(scan(rooms, recipe.file(), source)?);
        let mut changes = vec![Change::new(rooms, program, recipe)?];
        let waiting = self.read().waiting_for(program);
        let others = waiting.into_iter().map(|(other, recipe)| Change::new(rooms, other, recipe));
        changes.extend(others.flatten());

        let mut outcome = self.apply(rooms, &mut changes);
        if outcome.is_err() && changes.len() > 1 {
            outcome = self.apply(rooms, &mut changes[..1]);
        }
        let mut registry = self.write();
        for (at, Change { program, recipe, .. }) in changes.iter().enumerate() {
            let program = &mut registry.programs[program.index()];
            if Arc::ptr_eq(&program.recipe, recipe) {
                program.waiting = None;
            } else if at == 0 {
                program.waiting = Some(recipe.shader.clone());
            }
        }
        changes.into_iter().for_each(|change| change.release(rooms.groups, &registry));
        outcome
    }

    fn rebuild(&self, rooms: Rooms, program: Handle, recipe: Recipe) -> Result {
        let mut change = Change::new(rooms, program, recipe)?;
        let outcome = self.apply(rooms, std::slice::from_mut(&mut change));
        change.release(rooms.groups, &self.read());
        outcome
    }

    /// Makes all of the changes or none. If all, each is left with its program's old version.
    fn apply(&self, rooms: Rooms, changes: &mut [Change]) -> Result {
        let registry = self.read();
        registry.check_space(0)?;
        let of_programs = changes.iter().map(|it| &registry.programs[it.program.index()].pipelines);
        let handles: IndexSet<_> = of_programs.flatten().copied().collect();
        drop(registry);
        let mut pipelines = Vec::new();
        let outcome = handles.iter().try_for_each(|&pipeline| {
            pipelines.push(self.rebuild_pipeline(rooms, pipeline, changes)?);
            Ok(())
        });

        let registry = &mut *self.write();
        if outcome.is_ok() {
            for (handle, new) in handles.iter().zip(&mut pipelines) {
                mem::swap(&mut registry.pipelines[handle.index()].built, new);
                registry.report_change(*handle);
            }
            // A pipeline is linked with both of its programs, so all change before any is linked.
            for Change { program, recipe, built } in changes.iter_mut() {
                mem::swap(&mut registry.programs[program.index()].built, built);
                registry.set_recipe(*program, recipe.clone());
                registry.report_change(*program);
            }
            changes.iter().for_each(|change| registry.link(change.program.index()));
        }
        // These are the old versions, or the new ones if one has failed.
        let Registry { fillers, clock, .. } = registry;
        pipelines.into_iter().for_each(|pipeline| pipeline.release(rooms.groups, fillers, clock));
        outcome
    }

    /// Builds a pipeline with the new versions of its programs.
    fn rebuild_pipeline(
        &self,
        rooms: Rooms,
        handle: Handle,
        changes: &[Change],
    ) -> Result<BuiltPipeline> {
        let registry = self.read();
        let Pipeline { programs, form, .. } = &registry.pipelines[handle.index()];
        let mut sources = registry.sources(programs)?;
        for (source, program) in sources.iter_mut().zip(programs) {
            if let Some(change) = changes.iter().find(|change| change.program == *program) {
                *source =
                    Source { recipe: change.recipe.clone(), module: change.built.module.clone() };
            }
        }
        let (form, label) = (form.clone(), registry.pipelines.label(handle).to_owned());
        drop(registry);
        BuiltPipeline::new(rooms, &label, &form, &sources)
            .map_err(|error| in_files(&sources, error.at(handle.named(&label))))
    }
}

fn in_files(sources: &[Source], error: Error) -> Error {
    error.at(sources.iter().map(|source| source.recipe.file()).collect::<Vec<_>>().join(" and "))
}

impl Registry {
    fn sources(&self, programs: &[Handle]) -> Result<Vec<Source>> {
        programs.iter().map(|&program| Ok(self.program(program)?.source())).collect()
    }

    /// Tells the bundles that have a program or a pipeline.
    fn report_change(&self, handle: Handle) {
        self.watches.changed(groups::Source::Handle(handle));
    }

    /// The programs with a waiting source that share a pipeline with this one, or with another of them.
    fn waiting_for(&self, program: Handle) -> Vec<(Handle, Recipe)> {
        let (mut found, mut next) = (IndexSet::from([program]), 0);
        while let Some(&program) = found.get_index(next) {
            let pipelines = self.programs[program.index()].pipelines.iter();
            let partners = pipelines.flat_map(|it| &self.pipelines[it.index()].programs);
            found.extend(partners.filter(|it| self.programs[it.index()].waiting.is_some()));
            next += 1;
        }
        let with_recipe = |handle: Handle| {
            let Program { recipe, waiting, .. } = &self.programs[handle.index()];
            Some((handle, Recipe { shader: waiting.clone()?, ..Recipe::clone(recipe) }))
        };
        found.into_iter().filter_map(with_recipe).collect()
    }

    /// The program needs a [`Registry::link`] afterwards.
    fn set_recipe(&mut self, program: Handle, recipe: Arc<Recipe>) {
        let old = mem::replace(&mut self.programs[program.index()].recipe, recipe.clone());
        self.respell(program.index(), Some(&old), Some(&recipe));
        self.programs[program.index()].find_names(&self.spellings);
    }

    /// The binding arrays that a name feeds and that this would be the first table of, by program and
    /// variable.
    fn arrays_for(&self, name: Handle, table: &LayoutEntry) -> Vec<(Handle, String)> {
        let mut found = Vec::new();
        for index in self.programs_fed_by(name) {
            let program = &self.programs[index];
            let fitting =
                program.built.layout.groups.iter().filter(|it| check_fit(it, "", table).is_ok());
            for id in fitting.flat_map(|group| &group.bindings[0].variables) {
                let variable = &program.recipe.shader.variables[id.index].name;
                if program.name_for(id.index) == Some(name.index())
                    && !program.recipe.tables.contains_key(variable)
                {
                    found.push((self.programs.handle_at(index), variable.clone()));
                }
            }
        }
        found
    }

    fn release_pipeline(&mut self, groups: &Groups, handle: Handle) -> Result {
        let mut pipeline = self.pipelines.remove(handle, &[Kind::Pipeline])?;
        self.report_change(handle);
        for program in &pipeline.programs {
            self.programs[program.index()].pipelines.swap_remove(&handle);
        }
        replace_fits(&mut self.names, &mut pipeline.fits, Vec::new());
        pipeline.built.release(groups, &self.fillers, &self.clock);
        Ok(())
    }

    fn release_program(&mut self, groups: &Groups, handle: Handle) -> Result {
        for pipeline in self.program(handle)?.pipelines.clone() {
            self.release_pipeline(groups, pipeline)?;
        }
        let mut program = self.programs.remove_at(handle.index());
        self.report_change(handle);
        self.respell(handle.index(), Some(&program.recipe), None);
        replace_fits(&mut self.names, &mut program.fits, Vec::new());
        program.built.release(groups, &self.fillers, &self.clock);
        Ok(())
    }
}
