//! Joins variables to their names. All string work happens here, and none in a draw. A change visits
//! only the programs that it concerns.

use std::collections::BTreeSet;
use std::mem;

use super::name::{Fit, Fits, Name};
use super::plan::{Need, Plan, Slot, uniform_size};
use super::program::Program;
use super::recipe::Recipe;
use super::registry::{MAX_NAMES, Registry};
use super::reuse::{BC_REUSE_PER_OBJECT, bc_reuse, instance_word};
use crate::base::{Handle, Kind, Result, ensure};
use crate::binder::tracker::LoneUniform;
use crate::frames::Table;
use crate::groups::Source;
use crate::reflect::{Variable, VariableId};

impl Registry {
    /// The name that feeds a variable of the program, made if there is none.
    pub fn name(&mut self, program: Handle, spelling: &str, reuse: bc_reuse) -> Result<Handle> {
        let word = instance_word(reuse)?;
        let (origin, program) = (program, self.program(program)?);
        let index = program.recipe.find(spelling)?;
        let variable = &program.recipe.shader.variables[index];
        let (feeding, spelled) = (program.names[index], self.spellings.get(spelling).copied());
        if let (Some(feeding), Some(spelled)) = (feeding, spelled) {
            ensure!(
                feeding == spelled,
                BC_ERROR_NOT_FOUND,
                "{spelling:?} is ambiguous: in {} it means a variable that the name {:?} feeds, \
                 and it is a name of its own",
                program.recipe.file(),
                self.names[feeding].spelling
            );
        }
        ensure!(
            spelled.is_some() || self.spellings.len() < MAX_NAMES,
            BC_ERROR_LIMIT,
            "there are {MAX_NAMES} names already; release those that are no longer used"
        );
        // A name from another program is not meant by an alias, or by a word that it never had.
        let is_meant = |name: &Name| {
            let is_same = program.asked.contains(&variable.name)
                || name.synonyms.iter().any(|word| word == spelling);
            match program.recipe.aliases.contains_key(spelling) {
                true => name.origin == origin && name.reuse == reuse,
                false => name.origin == origin || is_same,
            }
        };
        let feeding = feeding.filter(|&name| spelled.is_some() || is_meant(&self.names[name]));
        let own_name = variable.name.clone();
        let handle = match feeding {
            Some(index) => {
                ensure!(
                    self.names[index].reuse == reuse,
                    BC_ERROR_INVALID_ARGUMENT,
                    "{spelling:?} has a value for each {}, so it cannot have one for each \
                     {word}; give the variable an alias and ask for that",
                    instance_word(self.names[index].reuse)?
                );
                self.names.handle_at(index)
            }
            None => {
                let synonyms = variable.spellings().map(str::to_owned).collect();
                let (values, takes, is_baked) = Default::default();
                let name = Name {
                    spelling: spelling.into(),
                    reuse,
                    origin,
                    synonyms,
                    values,
                    takes,
                    is_baked,
                };
                let handle = self.names.insert(Kind::Name, name)?;
                self.names.set_label(handle, spelling);
                handle
            }
        };
        let program = &mut self.programs[origin.index()];
        let is_first_asked = program.asked.insert(own_name.clone());
        if spelled.is_none() {
            program.fed_by.insert(own_name, spelling.into());
            self.spellings.insert(spelling.into(), handle.index());
            self.programs_with([spelling]).into_iter().for_each(|program| self.link(program));
        } else if is_first_asked {
            self.link(origin.index());
        }
        Ok(handle)
    }

    pub(super) fn release_name(&mut self, handle: Handle) -> Result {
        self.names.get(handle, &[Kind::Name])?;
        let programs = self.programs_fed_by(handle);
        self.spellings.retain(|_, index| *index != handle.index());
        programs.into_iter().for_each(|program| self.link(program));
        let name = self.names.remove_at(handle.index());
        name.values.into_values().for_each(|value| self.retire_value(value));
        Ok(())
    }

    /// The indices of the programs that have one of a name's spellings.
    pub(super) fn programs_fed_by(&self, name: Handle) -> BTreeSet<u32> {
        let spellings = self.spellings.iter().filter(|(_, index)| **index == name.index());
        self.programs_with(spellings.map(|(spelling, _)| &**spelling))
    }

    fn programs_with<'a>(&self, spellings: impl IntoIterator<Item = &'a str>) -> BTreeSet<u32> {
        spellings.into_iter().filter_map(|it| self.spelled_in.get(it)).flatten().copied().collect()
    }

    /// Files a program under the spellings of its new recipe, in place of its old one's.
    pub(super) fn respell(&mut self, program: u32, old: Option<&Recipe>, new: Option<&Recipe>) {
        for spelling in old.into_iter().flat_map(Recipe::spellings) {
            let Some(programs) = self.spelled_in.get_mut(spelling) else { continue };
            programs.remove(&program);
            if programs.is_empty() {
                self.spelled_in.remove(spelling);
            }
        }
        for spelling in new.into_iter().flat_map(Recipe::spellings) {
            self.spelled_in.entry(spelling.into()).or_default().insert(program);
        }
    }

    /// Joins the variables of a program, and the slots of all its plans, to their names.
    pub(super) fn link(&mut self, index: u32) {
        self.version += 1;
        self.programs[index].find_names(&self.spellings);
        for pipeline in self.programs[index].pipelines.clone() {
            self.link_pipeline(pipeline.index());
        }
        let handle = self.programs.handle_at(index);
        let program = &mut self.programs[index];
        let feeds = [Feeds::of(program)];
        if program.built.plan.as_mut().is_ok_and(|plan| feed(plan, &self.names, &feeds, false)) {
            self.watches.changed(Source::Handle(handle));
        }
        let fits = fits_of_program(program);
        replace_fits(&mut self.names, &mut program.fits, fits);
    }

    pub(super) fn link_pipeline(&mut self, index: u32) {
        self.version += 1;
        let handle = self.pipelines.handle_at(index);
        let pipeline = &mut self.pipelines[index];
        let programs = pipeline.programs.iter().map(|program| &self.programs[program.index()]);
        let feeds: Vec<_> = programs.map(Feeds::of).collect();
        for plan in pipeline.built.plans_mut() {
            if feed(plan, &self.names, &feeds, true) {
                self.watches.changed(Source::Handle(handle));
            }
        }
        let fits = fits_of_plan(&pipeline.built.public().plan);
        replace_fits(&mut self.names, &mut pipeline.fits, fits);
    }
}

/// For each variable of a program its name, and whether the engine asked that program for it.
struct Feeds(Vec<Option<(u32, bool)>>);

impl Feeds {
    fn of(program: &Program) -> Self {
        let variables = program.recipe.shader.variables.iter().enumerate();
        let feed = |(index, variable): (_, &Variable)| {
            Some((program.name_for(index)?, program.asked.contains(&variable.name)))
        };
        Self(variables.map(feed).collect())
    }
}

/// Returns whether any slot has other names now.
fn feed(plan: &mut Plan, names: &Table<Name>, feeds: &[Feeds], is_for_pipeline: bool) -> bool {
    let mut is_changed = false;
    for group in &mut plan.groups {
        // A ready group is not wanted either, unless nothing else can fill a binding array.
        let is_idle =
            group.declared.is_none() && group.slots.iter().all(|it| it.need == Need::Unwanted);
        let feeds = if is_for_pipeline && is_idle { &[] } else { feeds };
        group.slots.iter_mut().for_each(|slot| is_changed |= feed_slot(slot, feeds));
        let is_per_object = |name| names[name].reuse == BC_REUSE_PER_OBJECT;
        group.is_per_object = group.slots.iter().flat_map(Slot::names).any(is_per_object);
    }
    plan.immediates.iter_mut().for_each(|slot| is_changed |= feed_slot(slot, feeds));
    plan.lone_uniform = lone_uniform(plan);
    is_changed
}

fn lone_uniform(plan: &Plan) -> Option<LoneUniform> {
    let mut per_object = (0..).zip(&plan.groups).filter(|(_, group)| group.is_per_object);
    let ((index, group), None) = (per_object.next()?, per_object.next()) else { return None };
    let [slot @ Slot { is_dynamic: true, need: Need::Required, .. }] = &group.slots[..] else {
        return None;
    };
    let is_plain =
        slot.rivals.is_empty() && plan.immediates.is_none() && slot.element_stride.is_none();
    is_plain.then_some(LoneUniform {
        index,
        other_groups: plan.groups.len() as u32 - 1,
        layout: group.layout,
        name: slot.name?,
        least_bytes: slot.least_bytes,
    })
}

fn feed_slot(slot: &mut Slot, feeds: &[Feeds]) -> bool {
    let before = (slot.name, mem::take(&mut slot.rivals));
    let feed = |id: &VariableId| Some((*id, feeds.get(id.part)?.0[id.index]?));
    let fed: Vec<_> = slot.variables.iter().filter_map(feed).collect();
    // A name that was asked for a file's binding goes before one that merely has a variable's spelling.
    let is_asked = |part| fed.iter().any(|&(id, (_, is_asked))| is_asked && id.part == part);
    let mut fed = fed.iter().filter(|(id, (_, was_asked))| *was_asked || !is_asked(id.part));
    let first = fed.next().map(|&(id, (name, _))| (id, name));
    slot.name = first.map(|(_, name)| name);
    let others =
        fed.map(|&(id, (name, _))| (id, name)).filter(|&(_, name)| Some(name) != slot.name);
    slot.rivals = others.collect();
    if slot.need == Need::Unwanted {
        slot.rivals.clear();
    } else if !slot.rivals.is_empty() {
        slot.rivals.splice(..0, first);
    }
    slot.name != before.0 || slot.rivals != before.1
}

fn fits_of_program(program: &Program) -> Fits {
    let mut fits = Fits::new();
    for (index, variable) in program.recipe.shader.variables.iter().enumerate() {
        let Some(name) = program.name_for(index) else { continue };
        fits.extend(Fit::of(variable).map(|fit| (name, fit)));
    }
    for (group, layout) in program.built.layout.groups.iter().zip(&program.built.group_layouts) {
        for binding in &group.bindings {
            let names = binding.variables.iter().filter_map(|id| program.name_for(id.index));
            let shared = [
                uniform_size(binding.entry.ty).map(Fit::Bytes),
                layout.clone().ok().map(Fit::Group),
            ];
            fits.extend(
                names.flat_map(|name| shared.into_iter().flatten().map(move |fit| (name, fit))),
            );
        }
    }
    fits
}

/// A binding of two files can be larger than either says, and a pipeline can have groups of its own.
fn fits_of_plan(plan: &Plan) -> Fits {
    let grouped =
        plan.groups.iter().flat_map(|it| it.slots.iter().map(|slot| (slot, Some(it.layout))));
    let mut fits = Fits::new();
    for (slot, layout) in grouped.chain(plan.immediates.iter().map(|slot| (slot, None))) {
        let shared = [uniform_size(slot.entry.ty).map(Fit::Bytes), layout.map(Fit::Group)];
        for name in slot.names() {
            fits.extend(shared.into_iter().flatten().map(|fit| (name, fit)));
        }
    }
    fits
}

/// Tells names what a program or a pipeline takes now, in place of what it took.
pub(super) fn replace_fits(names: &mut Table<Name>, held: &mut Fits, mut new: Fits) {
    new.sort_by_key(|&(name, _)| name);
    new.iter().for_each(|&(name, fit)| names[name].takes.add(fit));
    for of_one_name in mem::replace(held, new).chunk_by(|a, b| a.0 == b.0) {
        names[of_one_name[0].0].takes.remove(of_one_name.iter().map(|&(_, fit)| fit));
    }
}
