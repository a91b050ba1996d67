//! All that the engine has said about a program.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::base::{Result, ensure};
use crate::reflect::{Shader, Variable, bc_override};
use crate::webgpu::LayoutEntry;

/// The most aliases, overrides or tables of one program.
const MAX_NOTES: usize = 1024;

/// Each map speaks of variables by their own names, so an entry outlasts a reload, and waits if its
/// variable is gone.
#[derive(Clone)]
pub(super) struct Recipe {
    pub shader: Arc<Shader>,
    pub overrides: BTreeMap<String, bc_override>,
    /// From the alias to the variable.
    pub aliases: BTreeMap<String, String>,
    /// The layout entry of the texture table that last filled each binding array.
    pub tables: BTreeMap<String, LayoutEntry>,
}

impl Recipe {
    pub fn new(shader: Shader) -> Self {
        let (overrides, aliases, tables) = Default::default();
        Self { shader: Arc::new(shader), overrides, aliases, tables }
    }

    /// What errors call the source.
    pub fn file(&self) -> &str {
        &self.shader.file
    }

    pub fn check(&self) -> Result {
        ensure!(
            self.aliases.len().max(self.overrides.len()).max(self.tables.len()) <= MAX_NOTES,
            BC_ERROR_LIMIT,
            "{}: a program can have {MAX_NOTES} aliases and as many overrides",
            self.file()
        );
        Ok(())
    }

    /// The variable that an alias, a variable's name or a struct's name stands for.
    pub fn find(&self, spelling: &str) -> Result<usize> {
        let aliased = self.aliases.get(spelling).and_then(|own| self.shader.find(own).ok());
        aliased.map_or_else(|| self.shader.find(spelling), Ok).map_err(|error| {
            let list =
                self.aliases.iter().map(|(alias, of)| format!(", {alias} (an alias of {of})"));
            error.reworded(format_args!("{}: {error}{}", self.file(), list.collect::<String>()))
        })
    }

    pub fn variable(&self, spelling: &str) -> Result<&Variable> {
        Ok(&self.shader.variables[self.find(spelling)?])
    }

    /// Every word that may stand for a variable.
    pub fn spellings(&self) -> impl Iterator<Item = &str> {
        let aliases = self.aliases.keys().map(String::as_str);
        aliases.chain(self.shader.variables.iter().flat_map(Variable::spellings))
    }

    /// The overrides of each variable.
    pub fn flags(&self) -> Vec<bc_override> {
        let flags = |variable: &Variable| self.overrides.get(&variable.name).copied().unwrap_or(0);
        self.shader.variables.iter().map(flags).collect()
    }
}
