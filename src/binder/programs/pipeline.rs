//! Pipelines of programs, and the choice of their layouts.
//!
//! A pipeline keeps each group as its files have it, so that it shares bind groups with their other
//! pipelines, and gets placeholders for what it does not use. It has a group of its own where the
//! files' cannot exist or would refuse it something that `layout: "auto"` allows.

use std::sync::Arc;

use smallvec::SmallVec;

use super::build::{Needs, check_is_refusal, compile};
use super::name::Fits;
use super::placeholder::{Fillers, is_cheap};
use super::plan::{Plan, Wanted, can_gather, reads_instance_index};
use super::recipe::Recipe;
use super::rooms::Rooms;
use crate::base::{Handle, Result, ensure};
use crate::device::Object;
use crate::frames::Clock;
use crate::groups::Groups;
use crate::reflect::{Group, Layout, Numbering, Part, with_compiler_stack};
use crate::webgpu::*;

pub(super) struct Pipeline {
    /// One, or the vertex stage's and then the fragment stage's.
    pub programs: SmallVec<[Handle; 2]>,
    /// Its modules and its layout are replaced at each build.
    pub form: PipelineForm,
    pub built: BuiltPipeline,
    /// What it has told its names that it takes.
    pub fits: Fits,
}

#[derive(Clone)]
pub(crate) enum PipelineForm {
    Render(Box<RenderPipelineForm>),
    Compute(Box<ComputePipelineForm>),
}

pub(super) struct BuiltPipeline {
    pub main: Variant,
    /// On the files' layout, if that exists and `main` has another. Ready groups and the engine's
    /// own set calls are made for the files' layout.
    pub whole: Option<Variant>,
}

pub(super) struct Variant {
    pub plan: Plan,
    pub object: Object,
}

/// A program as a pipeline is built from it.
#[derive(Clone)]
pub(super) struct Source {
    pub recipe: Arc<Recipe>,
    pub module: Object,
}

impl PipelineForm {
    /// Each stage, with its kind. The first is of the first program, and the last of the last.
    fn stages(&mut self) -> Vec<(bc_shader_stage, &mut Stage)> {
        match self {
            Self::Compute(form) => vec![(BC_SHADER_STAGE_COMPUTE, &mut form.compute)],
            Self::Render(form) => {
                let fragment = form.fragment.as_mut().map(|it| (BC_SHADER_STAGE_FRAGMENT, it));
                [(BC_SHADER_STAGE_VERTEX, &mut form.vertex)].into_iter().chain(fragment).collect()
            }
        }
    }

    fn create(&self, rooms: Rooms, label: &str, layout: &Object) -> Result<Object> {
        let layout = Some(layout.raw());
        match self.clone() {
            Self::Render(form) => rooms.objects.get(label, &RenderPipelineForm { layout, ..*form }),
            Self::Compute(form) => {
                rooms.objects.get(label, &ComputePipelineForm { layout, ..*form })
            }
        }
    }
}

impl BuiltPipeline {
    /// Unless it becomes a pipeline's, the result needs [`BuiltPipeline::release`].
    pub fn new(rooms: Rooms, label: &str, form: &PipelineForm, sources: &[Source]) -> Result<Self> {
        let recipes: Vec<_> = sources.iter().map(|source| &*source.recipe).collect();
        let shaders: Vec<_> = recipes.iter().map(|recipe| recipe.shader.clone()).collect();
        let modules = modules(rooms, sources)?;
        let mut form = form.clone();
        let mut chosen = vec![Vec::new(); sources.len()];
        for (position, (kind, stage)) in form.stages().into_iter().enumerate() {
            let part = position.min(sources.len() - 1);
            stage.module = modules[part].raw();
            // If that is not exactly one, the device says so.
            let name = stage.entry_point.as_ref().map(Name::as_str);
            let all = shaders[part].entry_points.iter().enumerate();
            let fitting =
                all.filter(|(_, it)| it.stage == kind && name.is_none_or(|name| name == it.name));
            chosen[part].extend(fitting.map(|(index, _)| index).take(1));
        }

        let flags: Vec<_> = recipes.iter().map(|recipe| recipe.flags()).collect();
        let files: Vec<_> =
            shaders.iter().zip(&flags).map(|(it, flags)| Part::whole(it, flags)).collect();
        let stages =
            files.iter().zip(&chosen).map(|(file, it)| Part { entry_points: Some(it), ..*file });
        let stages: Vec<_> = stages.collect();
        check_bindable(&stages)?;
        let own = Needs::new(&recipes, &stages, None)?;
        own.layout.groups.iter().try_for_each(|group| group.check(&stages))?;
        // Overrides of two files can contradict each other in entry points that play no part here.
        let whole = Needs::new(&recipes, &files, Some(&own.layout)).ok();

        let stack_bytes = shaders.iter().map(|shader| shader.stack_bytes).max().unwrap_or(0);
        let variant = |wanted: &[Wanted]| {
            let mut plan = Plan::new(rooms, &shaders, wanted, (&own.layout, true))?;
            plan.reads_instance_index = reads_instance_index(&stages);
            plan.can_gather = can_gather(&stages, &plan.groups);
            match with_compiler_stack(stack_bytes, || form.create(rooms, label, &plan.layout)) {
                Ok(object) => Ok(Variant { plan, object }),
                Err(error) => {
                    plan.discard(rooms.groups);
                    Err(error)
                }
            }
        };
        let (main, whole) = choose(&own, whole.as_ref(), variant)?;
        Ok(Self { main, whole })
    }

    /// The variant that the engine is shown.
    pub fn public(&self) -> &Variant {
        self.whole.as_ref().unwrap_or(&self.main)
    }

    pub fn plans_mut(&mut self) -> impl Iterator<Item = &mut Plan> {
        [&mut self.main].into_iter().chain(&mut self.whole).map(|variant| &mut variant.plan)
    }

    pub fn release(self, groups: &Groups, fillers: &Fillers, clock: &Clock) {
        for Variant { plan, object } in [self.main].into_iter().chain(self.whole) {
            plan.release(groups, fillers, clock);
            clock.hold(object);
        }
    }
}

/// The module of each source, with the groups numbered for all of them together.
fn modules(rooms: Rooms, sources: &[Source]) -> Result<Vec<Object>> {
    let joint = Numbering::of(sources.iter().map(|source| &*source.recipe.shader));
    let module =
        |Source { recipe, module }: &Source| match joint == Numbering::of([&*recipe.shader]) {
            true => Ok(module.clone()),
            false => compile(rooms, &recipe.shader, &joint),
        };
    sources.iter().map(module).collect()
}

fn check_bindable(stages: &[Part]) -> Result {
    for part in stages {
        for &index in part.entry_points().flat_map(|entry_point| &entry_point.variables) {
            let variable = &part.shader.variables[index];
            ensure!(
                variable.ty.is_some() || variable.address.is_none(),
                BC_ERROR_UNSUPPORTED,
                "{} is a {}, which cannot be bound by name",
                part.shader.locate(index),
                variable.type_name
            );
        }
    }
    Ok(())
}

/// The variant that draws use, and the one on the files' layout if that is another.
fn choose(
    own: &Needs,
    whole: Option<&Needs>,
    variant: impl Fn(&[Wanted]) -> Result<Variant>,
) -> Result<(Variant, Option<Variant>)> {
    let all_own: Vec<_> = own.wanted(false).collect();
    let Some(whole) = whole else { return Ok((variant(&all_own)?, None)) };
    let all_whole: Vec<_> = whole.wanted(true).collect();
    let mixed = all_whole.iter().filter_map(|files| match serves(files.group, &own.layout) {
        true => Some(*files),
        false => all_own.iter().find(|own| own.group.index == files.group.index).copied(),
    });
    let mixed: Vec<_> = mixed.collect();
    let is_all_whole = mixed.len() == all_whole.len() && mixed.iter().all(|it| it.is_whole);
    let main = match variant(&mixed) {
        Ok(main) => main,
        // The limits of the device add up over all that a layout has.
        Err(error) => {
            return Ok((check_is_refusal(&error).and_then(|()| variant(&all_own))?, None));
        }
    };
    Ok((main, if is_all_whole { None } else { variant(&all_whole).ok() }))
}

/// Whether a group of the files takes all that the pipeline's own would, and costs as little.
fn serves(files: &Group, own: &Layout) -> bool {
    let own = own.group(files.index).map_or(&[][..], |group| &group.bindings);
    let is_alone =
        |number| files.bindings.iter().filter(|it| it.entry.binding == number).count() == 1;
    files.bindings.iter().all(|binding| {
        let LayoutEntry { binding: number, ty, .. } = binding.entry;
        is_alone(number)
            && match own.iter().find(|it| it.entry.binding == number) {
                Some(used) => {
                    used.entry.ty == ty && (!used.is_array || own.len() == files.bindings.len())
                }
                None => is_cheap(&binding.entry),
            }
    })
}
