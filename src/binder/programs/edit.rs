//! Making and changing programs. A change builds everything anew, and takes effect only if all of
//! it succeeds. Draws go on with the old version meanwhile.

use std::mem;
use std::path::Path;
use std::sync::Arc;

use super::bind::Outgrown;
use super::build::{Built, build_pipeline};
use super::program::{Pipeline, PipelineForm, Program, Recipe};
use super::source_file::SourceFile;
use super::{Programs, Rooms};
use crate::base::{Handle, Kind, Result, bc_override, ensure, error};
use crate::device::Raw;
use crate::reflect::reflect;

/// The most aliases, overrides or tables of one program.
const MAX_NOTES: usize = 1024;

impl Programs {
    pub fn create(&self, rooms: Rooms, label: &str, source: &[u8]) -> Result<Handle> {
        let _editing = self.editing.lock();
        self.add(rooms, label, source, None)
    }

    pub fn create_from_file(&self, rooms: Rooms, path: &str) -> Result<Handle> {
        let file = Arc::new(SourceFile::read(Path::new(path))?);
        let _editing = self.editing.lock();
        self.add(rooms, path, &file.bytes, Some(file.clone()))
    }

    fn add(
        &self,
        rooms: Rooms,
        label: &str,
        source: &[u8],
        file: Option<Arc<SourceFile>>,
    ) -> Result<Handle> {
        self.read().programs.check_room(Kind::Program, 1)?;
        let recipe = Recipe {
            file: label.into(),
            reflection: Arc::new(reflect(label, source)?),
            overrides: Default::default(),
            aliases: Default::default(),
            tables: Default::default(),
        };
        let built = Built::new(rooms, &recipe).map_err(|error| error.at(label))?;
        let mut state = self.write();
        let (fed_by, asked) = Default::default();
        let program = Program { recipe, built, file, fed_by, asked };
        let handle = state.programs.insert(Kind::Program, program)?;
        state.programs.set_label(handle, label);
        state.link();
        Ok(handle)
    }

    /// `read` gives the form, once it has the module that a descriptor needs to be complete.
    pub fn create_pipeline(
        &self,
        rooms: Rooms,
        program: Handle,
        label: &str,
        read: impl FnOnce(Raw) -> Result<PipelineForm>,
    ) -> Result<Handle> {
        let _editing = self.editing.lock();
        let state = self.read();
        let Program { built, recipe, .. } = state.program(program)?;
        let (module, layout, file) =
            (built.module.clone(), built.layout.clone(), recipe.file.clone());
        drop(state);
        let form = read(module.raw())?;
        let object = build_pipeline(rooms, label, &form, &module, &layout)
            .map_err(|error| error.at(file))?;
        let mut state = self.write();
        let handle = state.pipelines.insert(Kind::Pipeline, Pipeline { program, form, object })?;
        state.pipelines.set_label(handle, label);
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
        recipe.overrides.insert(variable, flags);
        recipe.overrides.retain(|_, flags| *flags != 0);
        self.rebuild(rooms, program, recipe)
    }

    pub fn add_alias(&self, program: Handle, spelling: &str, alias: &str) -> Result {
        let _editing = self.editing.lock();
        let (mut recipe, variable) = self.recipe_and_variable(program, spelling)?;
        if let Ok(taken) = self.read().program(program)?.variable_name(alias) {
            ensure!(
                taken == variable,
                BC_ERROR_INVALID_ARGUMENT,
                "{}: {alias:?} already means `{taken}`, so it cannot mean `{variable}`",
                recipe.file
            );
        }
        recipe.aliases.insert(alias.into(), variable.clone());
        check_notes(&recipe)?;
        let mut state = self.write();
        if state.spellings.contains_key(alias) {
            state.programs[program.index()].fed_by.insert(variable, alias.into());
        }
        state.programs[program.index()].recipe = recipe;
        state.link();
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
            let arrays = self.read().arrays_fed_by(name, &entry);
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
        let (mut recipe, variable) = self.recipe_and_variable(program, &variable)?;
        match recipe.tables.insert(variable, entry) {
            Some(followed) if followed == entry => Ok(()),
            _ => self.rebuild(rooms, program, recipe),
        }
    }

    fn recipe_and_variable(&self, program: Handle, spelling: &str) -> Result<(Recipe, String)> {
        let state = self.read();
        let program = state.program(program)?;
        Ok((program.recipe.clone(), program.variable_name(spelling)?))
    }

    fn take_source(&self, rooms: Rooms, program: Handle, source: &[u8]) -> Result {
        let mut recipe = self.read().program(program)?.recipe.clone();
        recipe.reflection = Arc::new(reflect(&recipe.file, source)?);
        self.rebuild(rooms, program, recipe)
    }

    fn rebuild(&self, rooms: Rooms, program: Handle, recipe: Recipe) -> Result {
        check_notes(&recipe)?;
        let state = self.read();
        state.check_room(0)?;
        let describe = |(handle, pipeline): (_, &Pipeline)| {
            (handle, state.pipelines.label(handle).to_owned(), pipeline.form.clone())
        };
        let pipelines: Vec<_> = state.pipelines_of(program).map(describe).collect();
        drop(state);

        let built = Built::new(rooms, &recipe).map_err(|error| error.at(&recipe.file))?;
        let objects = pipelines.iter().map(|(handle, label, form)| {
            let place = || format!("{}: {}", recipe.file, handle.named(label));
            built.pipeline(rooms, label, form).map_err(|error| error.at(place()))
        });
        let objects: Result<Vec<_>> = objects.collect();
        let objects = objects.inspect_err(|_| built.release_handles(rooms.groups))?;

        let mut state = self.write();
        for ((handle, ..), object) in pipelines.iter().zip(objects) {
            let old = mem::replace(&mut state.pipelines[handle.index()].object, object);
            state.clock.hold(old);
        }
        let program = &mut state.programs[program.index()];
        program.recipe = recipe;
        let old = mem::replace(&mut program.built, built);
        state.retire_built(rooms.groups, old);
        state.link();
        Ok(())
    }
}

fn check_notes(Recipe { file, aliases, overrides, tables, .. }: &Recipe) -> Result {
    ensure!(
        aliases.len().max(overrides.len()).max(tables.len()) <= MAX_NOTES,
        BC_ERROR_LIMIT,
        "{file}: a program can have {MAX_NOTES} aliases and as many overrides"
    );
    Ok(())
}
