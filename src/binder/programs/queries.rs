//! What can be asked of programs and their pipelines.

use super::build::Built;
use super::plan::Plan;
use super::registry::Registry;
use crate::base::{Error, Handle, Kind, Result, error, fail};
use crate::device::{Object, Raw};
use crate::reflect::{self, Numbering};

impl Registry {
    /// The real index of the group that has this variable, in a program or a pipeline, and its layout.
    pub fn group(&self, target: Handle, spelling: &str) -> Result<(u32, Result<Handle>)> {
        let (declared, program) = self.declared_group(target, spelling)?;
        if !target.is(Kind::Pipeline) {
            let Built { layout, group_layouts, .. } = &self.program(program)?.built;
            let position = layout.groups.iter().position(|group| group.declared_index == declared);
            let position = position.ok_or_else(|| in_no_group(spelling))?;
            let handle = group_layouts[position].clone().map_err(no_one_layout);
            return Ok((layout.groups[position].index, handle));
        }
        let plan = self.plan(target)?;
        let index = Numbering::of(plan.shaders.iter().map(|shader| &**shader)).index(declared);
        let group = plan.groups.get(index as usize).filter(|group| !group.slots.is_empty());
        Ok((index, group.map(|group| group.layout).ok_or_else(|| in_no_group(spelling))))
    }

    /// The number that a variable's group has in the source, and the program that has the variable.
    fn declared_group(&self, target: Handle, spelling: &str) -> Result<(u32, Handle)> {
        let program = self.program_with(target, spelling)?;
        let address = self.program(program)?.recipe.variable(spelling)?.address.as_ref();
        Ok((address.ok_or_else(|| in_no_group(spelling))?.group, program))
    }

    /// The program itself, or the first of a pipeline's in which the spelling means something.
    fn program_with(&self, target: Handle, spelling: &str) -> Result<Handle> {
        if !target.is(Kind::Pipeline) {
            return Ok(target);
        }
        let programs = &self.pipelines.get(target, &[Kind::Pipeline])?.programs;
        let has = |program: &&Handle| self.programs[program.index()].recipe.find(spelling).is_ok();
        Ok(*programs.iter().find(has).unwrap_or(&programs[0]))
    }

    /// The offset and the size of what a path such as `scene.lights[2].color` leads to.
    pub fn member(&self, program: Handle, path: &str) -> Result<(u64, u64)> {
        let recipe = &self.program(program)?.recipe;
        let (spelling, rest) = path.split_at(path.find(['.', '[']).unwrap_or(path.len()));
        // An alias may have any characters.
        let (spelling, rest) =
            if recipe.aliases.contains_key(path) { (path, "") } else { (spelling, rest) };
        let variable = recipe.variable(spelling)?;
        let Some(data) = &variable.data else {
            fail!(
                BC_ERROR_LAYOUT_MISMATCH,
                "`{}` is a {}, whose members are not known",
                variable.name,
                variable.type_name
            )
        };
        let (offset, part) = data
            .part(rest)
            .map_err(|error| error.at(format_args!("{}: {path:?}", recipe.file())))?;
        Ok((offset, part.size.into()))
    }

    pub fn module(&self, program: Handle) -> Result<Raw> {
        Ok(self.program(program)?.built.module.raw())
    }

    /// Of a program or a pipeline.
    pub fn pipeline_layout(&self, target: Handle) -> Result<Raw> {
        Ok(self.plan(target)?.layout.raw())
    }

    pub fn pipeline(&self, pipeline: Handle) -> Result<&Object> {
        Ok(&self.pipelines.get(pipeline, &[Kind::Pipeline])?.built.public().object)
    }

    /// The plan of a program or a pipeline whose layout the engine is shown.
    #[inline]
    pub(super) fn plan(&self, target: Handle) -> Result<&Plan> {
        if target.is(Kind::Pipeline) {
            return Ok(&self.pipelines.get(target, &[Kind::Pipeline])?.built.public().plan);
        }
        let program = self.programs.get(target, &[Kind::Program, Kind::Pipeline])?;
        program
            .built
            .plan
            .as_ref()
            .map_err(|why| no_one_layout(why.clone()).at(program.recipe.file()))
    }

    /// The reflection as the program is built, with aliases among the names of their groups.
    pub fn json(&self, program: Handle) -> Result<String> {
        let program = self.program(program)?;
        let (recipe, layout) = (&program.recipe, &program.built.layout);
        reflect::with_compiler_stack(recipe.shader.stack_bytes, || {
            let mut json = reflect::to_json(&recipe.shader, layout);
            for alias in recipe.aliases.keys() {
                let Ok(variable) = recipe.variable(alias) else { continue };
                let declared = variable.address.as_ref().map(|address| address.group);
                let group = layout.groups.iter().position(|it| Some(it.declared_index) == declared);
                if let Some(names) = group.and_then(|it| json["groups"][it]["names"].as_array_mut())
                {
                    names.push(alias.as_str().into());
                }
                json["aliases"][alias] = variable.name.as_str().into();
            }
            Ok(json.to_string())
        })
    }
}

fn in_no_group(spelling: &str) -> Error {
    error!(BC_ERROR_NOT_FOUND, "{spelling:?} is in no group of this layout")
}

#[cold]
fn no_one_layout(why: Error) -> Error {
    why.reworded(format_args!(
        "the file has no layout for all its pipelines, so give this call a bc_pipeline in place of \
         the program: {why}"
    ))
}
