//! Names: what joins the engine's data to the variables of every program.

use std::collections::BTreeMap;

use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::IndexMap;

use super::State;
use super::program::Program;
use super::values::Value;
use crate::base::*;
use crate::reflect::{Place, Variable};
use crate::webgpu::BindingType;

pub(super) const MAX_NAMES: usize = 4096;

pub(super) struct Name {
    pub spelling: String,
    pub reuse: bc_reuse,
    /// The program that it was first asked of.
    origin: Handle,
    /// All that the source of that program calls the variable.
    synonyms: Vec<String>,
    /// In the order of their arrival, which is mostly that of the draws, so memory is read in a row.
    pub values: IndexMap<u64, Value, DefaultHashBuilder>,
    /// The distinct bindings that it feeds. If the last one goes they stay, so that an engine can
    /// go on providing while a variable is commented out.
    pub fits: Vec<Fit>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Fit {
    pub ty: BindingType,
    pub is_array: bool,
    /// The layout of the binding's group.
    pub layout: Handle,
}

/// What a policy calls its instances.
pub(super) fn instance_word(reuse: bc_reuse) -> Result<&'static str> {
    Ok(match reuse {
        BC_REUSE_GLOBAL => "global instance",
        BC_REUSE_PER_FRAME => "camera",
        BC_REUSE_PER_MATERIAL => "material",
        BC_REUSE_PER_OBJECT => "object",
        _ => fail!(BC_ERROR_INVALID_ARGUMENT, "expected a bc_reuse from 1 to 4, got {reuse}"),
    })
}

impl State {
    /// The name that feeds a variable of the program, made if there is none.
    pub fn name(&mut self, program: Handle, spelling: &str, reuse: bc_reuse) -> Result<Handle> {
        let word = instance_word(reuse)?;
        let (origin, program) = (program, self.program(program)?);
        let place = program.find(spelling)?;
        let variable = program.recipe.reflection.variable(place);
        ensure!(
            !variable.names[1..].iter().any(|other| other == spelling),
            BC_ERROR_UNSUPPORTED,
            "{}: `{spelling}` has the group and binding of `{}`, so one value feeds both; ask for \
             that name, or give each a binding of its own",
            program.recipe.file,
            variable.name()
        );
        let (feeding, spelled) =
            (program.built.slot(place).name, self.spellings.get(spelling).copied());
        if let (Some(feeding), Some(spelled)) = (feeding, spelled) {
            ensure!(
                feeding == spelled,
                BC_ERROR_NOT_FOUND,
                "{spelling:?} is ambiguous: in {} it means a variable that the name {:?} feeds, \
                 and it is a name of its own",
                program.recipe.file,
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
            let is_same = program.asked.contains(variable.name())
                || name.synonyms.iter().any(|word| word == spelling);
            name.origin == origin || is_same && !program.recipe.aliases.contains_key(spelling)
        };
        let feeding = feeding.filter(|&name| spelled.is_some() || is_meant(&self.names[name]));
        let (own_name, synonyms) = (variable.name().to_owned(), variable.spellings());
        let synonyms = synonyms.map(str::to_owned).collect();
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
                let name = Name {
                    spelling: spelling.into(),
                    reuse,
                    origin,
                    synonyms,
                    values: IndexMap::default(),
                    fits: Vec::new(),
                };
                let handle = self.names.insert(Kind::Name, name)?;
                self.names.set_label(handle, spelling);
                handle
            }
        };
        let program = &mut self.programs[origin.index()];
        program.asked.insert(own_name.clone());
        if spelled.is_none() {
            program.fed_by.insert(own_name, spelling.into());
            self.spellings.insert(spelling.into(), handle.index());
            self.link();
        }
        Ok(handle)
    }

    pub(super) fn release_name(&mut self, handle: Handle) -> Result {
        let name = self.names.remove(handle, &[Kind::Name])?;
        name.values.into_values().for_each(|value| self.retire_value(value));
        self.spellings.retain(|_, index| *index != handle.index());
        self.link();
        Ok(())
    }

    /// Joins every variable to its name. All string work happens here, and none in a draw.
    pub(super) fn link(&mut self) {
        let mut fits = HashMap::<u32, Vec<Fit>>::new();
        let programs: Vec<_> = self.programs.iter().map(|(handle, _)| handle.index()).collect();
        for index in programs {
            let program = &mut self.programs[index];
            let reflection = program.built.reflection.clone();
            let mut fed_by = BTreeMap::new();
            for (place, variable) in reflection.variables() {
                let feeding = feeding_name(&self.spellings, program, place, variable);
                fed_by.extend(feeding.map(|(word, _)| (variable.name().into(), word.into())));
                let name = feeding.map(|(_, name)| name);
                program.built.slot_mut(place).name = name;
                let layout = program.built.group(place).layout;
                let fit = Fit { ty: variable.entry.ty, is_array: variable.is_array, layout };
                if let Some(known) = name.map(|name| fits.entry(name).or_default())
                    && !known.contains(&fit)
                {
                    known.push(fit);
                }
            }
            program.fed_by = fed_by;
        }
        for (name, fits) in fits {
            self.names[name].fits = fits;
        }
    }
}

/// What the engine chose goes first, and then an alias. Next is what has fed the variable so far, so
/// that a new name for another program takes nothing over; then its own name, and its struct's.
fn feeding_name<'a>(
    spellings: &'a HashMap<Box<str>, u32>,
    program: &Program,
    place: Place,
    variable: &Variable,
) -> Option<(&'a str, u32)> {
    let aliases = program.recipe.aliases.keys().map(String::as_str);
    let so_far = program.fed_by.get(variable.name()).map(|word| &**word);
    let chosen = so_far.filter(|_| program.asked.contains(variable.name()));
    let words = chosen.into_iter().chain(aliases).chain(so_far).chain(variable.spellings());
    let mut known = words.filter_map(|word| spellings.get_key_value(word));
    known.find(|(word, _)| program.find(word) == Ok(place)).map(|(word, &name)| (&**word, name))
}
