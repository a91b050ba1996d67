//! Programs and their pipelines, and what can be asked of them.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::State;
use super::build::Built;
use super::source_file::SourceFile;
use crate::base::{Handle, Kind, Result, bc_override};
use crate::device::{Object, Raw};
use crate::groups::Groups;
use crate::reflect::{Place, Reflection};
use crate::webgpu::{ComputePipelineForm, LayoutEntry, RenderPipelineForm};

pub(super) struct Program {
    pub recipe: Recipe,
    pub built: Built,
    pub file: Option<Arc<SourceFile>>,
    /// The spelling through which each variable, by its own name, is fed.
    pub fed_by: BTreeMap<String, Box<str>>,
    /// The variables that the engine has asked a name for.
    pub asked: BTreeSet<String>,
}

/// All that the engine has said about a program. Each map speaks of variables by their own names,
/// so an entry outlasts a reload, and waits if its variable is gone.
#[derive(Clone)]
pub(super) struct Recipe {
    /// What errors call the source.
    pub file: String,
    /// Without overrides.
    pub reflection: Arc<Reflection>,
    pub overrides: BTreeMap<String, bc_override>,
    /// From the alias to the variable.
    pub aliases: BTreeMap<String, String>,
    /// The layout entry of the texture table that last filled each binding array.
    pub tables: BTreeMap<String, LayoutEntry>,
}

pub(super) struct Pipeline {
    pub program: Handle,
    /// Its modules and its layout are replaced at each build.
    pub form: PipelineForm,
    pub object: Object,
}

#[derive(Clone)]
pub(crate) enum PipelineForm {
    Render(Box<RenderPipelineForm>),
    Compute(Box<ComputePipelineForm>),
}

impl Program {
    /// The variable that an alias, a variable's name or a struct's name stands for.
    pub fn find(&self, spelling: &str) -> Result<Place> {
        let Recipe { file, reflection, aliases, .. } = &self.recipe;
        let aliased = aliases.get(spelling).and_then(|variable| reflection.find(variable).ok());
        aliased.map_or_else(|| reflection.find(spelling), Ok).map_err(|error| {
            let list = aliases.iter().map(|(alias, of)| format!(", {alias} (an alias of {of})"));
            error.reworded(format_args!("{file}: {error}{}", list.collect::<String>()))
        })
    }

    /// The own name of the variable that a spelling stands for.
    pub fn variable_name(&self, spelling: &str) -> Result<String> {
        Ok(self.recipe.reflection.variable(self.find(spelling)?).name().into())
    }
}

impl State {
    pub(super) fn program(&self, handle: Handle) -> Result<&Program> {
        self.programs.get(handle, &[Kind::Program])
    }

    /// The real index and the layout of the group that has this variable.
    pub fn group(&self, program: Handle, spelling: &str) -> Result<(u32, Handle)> {
        let program = self.program(program)?;
        let place = program.find(spelling)?;
        Ok((program.built.reflection.groups[place.0].index, program.built.group(place).layout))
    }

    pub fn module(&self, program: Handle) -> Result<Raw> {
        Ok(self.program(program)?.built.module.raw())
    }

    pub fn pipeline_layout(&self, program: Handle) -> Result<Raw> {
        Ok(self.program(program)?.built.layout.raw())
    }

    pub fn pipeline(&self, pipeline: Handle) -> Result<&Object> {
        Ok(&self.pipelines.get(pipeline, &[Kind::Pipeline])?.object)
    }

    /// The reflection as the program is built, with aliases among the names of their groups.
    pub fn json(&self, program: Handle) -> Result<String> {
        let program = self.program(program)?;
        let mut json = program.built.reflection.to_json();
        for alias in program.recipe.aliases.keys() {
            if let Ok((group, _)) = program.find(alias)
                && let Some(names) = json["groups"][group]["names"].as_array_mut()
            {
                names.push(alias.as_str().into());
            }
        }
        Ok(json.to_string())
    }

    pub(super) fn pipelines_of(
        &self,
        program: Handle,
    ) -> impl Iterator<Item = (Handle, &Pipeline)> {
        self.pipelines.iter().filter(move |(_, pipeline)| pipeline.program == program)
    }

    pub(super) fn release_pipeline(&mut self, handle: Handle) -> Result {
        let pipeline = self.pipelines.remove(handle, &[Kind::Pipeline])?;
        self.clock.hold(pipeline.object);
        Ok(())
    }

    pub(super) fn release_program(&mut self, groups: &Groups, handle: Handle) -> Result {
        let program = self.programs.remove(handle, &[Kind::Program])?;
        self.retire_built(groups, program.built);
        let pipelines: Vec<_> = self.pipelines_of(handle).map(|(pipeline, _)| pipeline).collect();
        self.link();
        pipelines.into_iter().try_for_each(|pipeline| self.release_pipeline(pipeline))
    }

    pub(super) fn retire_built(&mut self, groups: &Groups, built: Built) {
        built.release_handles(groups);
        self.clock.hold([built.module, built.layout]);
    }
}
