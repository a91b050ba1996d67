//! A program, and how its variables find their names.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use hashbrown::HashMap;

use super::build::Built;
use super::name::Fits;
use super::pipeline::Source;
use super::recipe::Recipe;
use super::source_file::SourceFile;
use crate::base::Handle;
use crate::reflect::{Shader, Variable};

pub(super) struct Program {
    pub recipe: Arc<Recipe>,
    pub built: Built,
    pub file: Option<Arc<SourceFile>>,
    /// The last source, if that compiled but failed in a pipeline. The other file may follow.
    pub waiting: Option<Arc<Shader>>,
    /// Those that have a stage of it.
    pub pipelines: indexmap::IndexSet<Handle>,
    /// For each variable, the index of the name that is spelled like it.
    pub names: Vec<Option<u32>>,
    /// The spelling through which each variable, by its own name, is fed.
    pub fed_by: BTreeMap<String, Box<str>>,
    /// The variables that the engine has asked a name for.
    pub asked: BTreeSet<String>,
    /// What it has told its names that it takes.
    pub fits: Fits,
}

impl Program {
    pub fn new(recipe: Recipe, built: Built, file: Option<Arc<SourceFile>>) -> Self {
        let (pipelines, names, fed_by, asked, fits) = Default::default();
        Self {
            recipe: Arc::new(recipe),
            built,
            file,
            waiting: None,
            pipelines,
            names,
            fed_by,
            asked,
            fits,
        }
    }

    pub fn source(&self) -> Source {
        Source { recipe: self.recipe.clone(), module: self.built.module.clone() }
    }

    /// The name that feeds a variable: its own, or else that of the first at its binding.
    pub fn name_for(&self, variable: usize) -> Option<u32> {
        self.names[variable].or(self.names[self.recipe.shader.variables[variable].first_sharer])
    }

    /// Finds each variable's name among all that are spelled.
    ///
    /// What the engine chose goes first, and then an alias. Next is what has fed the variable so far,
    /// so that a new name for another program takes nothing over; then its own name, and its struct's.
    pub fn find_names(&mut self, spellings: &HashMap<Box<str>, u32>) {
        let recipe = &self.recipe;
        let mut candidates = vec![Vec::new(); recipe.shader.variables.len()];
        for (word, &name) in recipe.spellings().filter_map(|word| spellings.get_key_value(word)) {
            // A struct's name goes on meaning its variable when a reload adds another of that type.
            let has_had = |it: &Variable| {
                self.fed_by.get(&it.name) == Some(word) && it.spellings().any(|own| own == &**word)
            };
            let variable =
                recipe.find(word).ok().or_else(|| recipe.shader.variables.iter().position(has_had));
            variable.into_iter().for_each(|variable| candidates[variable].push((word, name)));
        }
        let so_far = std::mem::take(&mut self.fed_by);
        self.names.clear();
        for (variable, candidates) in recipe.shader.variables.iter().zip(candidates) {
            let best = candidates.into_iter().min_by_key(|&(word, _)| {
                let is_so_far = so_far.get(&variable.name) == Some(word);
                let is_chosen = is_so_far && self.asked.contains(&variable.name);
                let is_alias = recipe.aliases.contains_key(&**word);
                (!is_chosen, !is_alias, !is_so_far || is_alias)
            });
            self.fed_by.extend(best.map(|(word, _)| (variable.name.clone(), word.clone())));
            self.names.push(best.map(|(_, name)| name));
        }
    }
}
