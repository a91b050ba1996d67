//! Names: what joins the engine's data to the variables of every program.

use hashbrown::HashMap;

use super::State;
use super::program::Program;
use super::values::Value;
use crate::base::*;
use crate::device::Object;
use crate::objects::reflect::{Place, Variable};
use crate::webgpu::BindingType;

pub(super) const MAX_NAMES: usize = 4096;

pub(super) struct Name {
    pub spelling: String,
    pub reuse: bc_reuse,
    /// The program that it was first asked of.
    origin: Handle,
    pub values: HashMap<u64, Value>,
    /// The distinct bindings that it feeds. If the last one goes they stay, so that an engine can
    /// go on providing while a variable is commented out.
    pub fits: Vec<Fit>,
}

#[derive(Clone, PartialEq)]
pub(super) struct Fit {
    pub ty: BindingType,
    pub is_array: bool,
    /// The layout of the binding's group.
    pub layout: Object,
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
        // A new alias is the way out of a name that another program has brought in.
        let is_new_alias = spelled.is_none() && program.recipe.aliases.contains_key(spelling);
        let feeding = feeding.filter(|&name| !is_new_alias || self.names[name].origin == origin);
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
                    values: HashMap::new(),
                    fits: Vec::new(),
                };
                let handle = self.names.insert(Kind::Name, name)?;
                self.names.set_label(handle, spelling);
                handle
            }
        };
        if spelled.is_none() {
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
            for (place, variable) in reflection.variables() {
                let name = feeding_name(&self.spellings, program, place, variable);
                program.built.slot_mut(place).name = name;
                let layout = program.built.group(place).object.clone();
                let fit = Fit { ty: variable.entry.ty, is_array: variable.is_array, layout };
                if let Some(known) = name.map(|name| fits.entry(name).or_default())
                    && !known.contains(&fit)
                {
                    known.push(fit);
                }
            }
        }
        for (name, fits) in fits {
            self.names[name].fits = fits;
        }
    }
}

/// An alias goes before the variable's own name, and that before its struct's.
fn feeding_name(
    spellings: &HashMap<Box<str>, u32>,
    program: &Program,
    place: Place,
    variable: &Variable,
) -> Option<u32> {
    let aliases = program.recipe.aliases.keys().map(String::as_str);
    let mut known = aliases.chain(variable.spellings()).filter_map(|s| spellings.get_key_value(s));
    known.find(|(spelling, _)| program.find(spelling) == Ok(place)).map(|(_, &name)| name)
}
