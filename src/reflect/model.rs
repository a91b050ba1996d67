//! What reflection finds, and how a name is looked up in it.

use crate::base::{Result, fail};
use crate::webgpu::{LayoutEntry, bc_shader_stage};

#[derive(Clone, Debug)]
pub(crate) struct Reflection {
    /// The text for the device: UTF-8, with each group at its real index.
    pub source: String,
    /// The groups that have variables, in ascending order.
    pub groups: Vec<Group>,
    pub entry_points: Vec<(String, bc_shader_stage)>,
    /// Each texture and sampler that an entry point uses together.
    pub samplings: Vec<(Place, Place)>,
}

/// A variable's position in `groups` and in that group's `variables`.
pub(crate) type Place = (usize, usize);

#[derive(Clone, Debug)]
pub(crate) struct Group {
    /// The index in the pipeline layout.
    pub index: u32,
    /// The number in the source as it was given.
    pub declared_index: u32,
    /// In ascending binding order.
    pub variables: Vec<Variable>,
}

/// One binding of a group.
#[derive(Clone, Debug)]
pub(crate) struct Variable {
    /// More than one if different entry points declare the binding under different names.
    pub names: Vec<String>,
    pub struct_name: Option<String>,
    pub entry: LayoutEntry,
    /// Whether any entry point uses it.
    pub used: bool,
    /// Whether it is a binding array, of a stated length or not.
    pub is_array: bool,
    pub members: Vec<Member>,
}

/// A member of a buffer's type, at any depth.
#[derive(Clone, Debug)]
pub(crate) struct Member {
    /// Such as `lights[0].color`.
    pub path: String,
    pub type_name: String,
    /// From the start of the binding.
    pub offset: u32,
    pub size: u32,
    /// The distance between the elements of an array.
    pub stride: Option<u32>,
}

impl Variable {
    pub fn name(&self) -> &str {
        &self.names[0]
    }

    /// Every name that the source gives it, its own first.
    pub fn spellings(&self) -> impl Iterator<Item = &str> {
        self.names.iter().chain(&self.struct_name).map(String::as_str)
    }
}

impl Reflection {
    pub fn variable(&self, (group, variable): Place) -> &Variable {
        &self.groups[group].variables[variable]
    }

    pub fn variables(&self) -> impl Iterator<Item = (Place, &Variable)> {
        self.groups.iter().enumerate().flat_map(|(g, group)| {
            group.variables.iter().enumerate().map(move |(v, variable)| ((g, v), variable))
        })
    }

    /// The one variable with this name, or of the struct with this name.
    pub fn find(&self, name: &str) -> Result<Place> {
        let matches = |variable: &Variable| variable.spellings().any(|spelling| spelling == name);
        let found: Vec<_> = self.variables().filter(|(_, variable)| matches(variable)).collect();
        match found[..] {
            [(place, _)] => Ok(place),
            [] => {
                let candidates = self.list(self.variables());
                fail!(BC_ERROR_NOT_FOUND, "nothing is named {name:?}; there are: {candidates}")
            }
            _ => {
                let candidates = self.list(found.into_iter());
                fail!(BC_ERROR_NOT_FOUND, "{name:?} is ambiguous; name one of: {candidates}")
            }
        }
    }

    fn list<'a>(&self, variables: impl Iterator<Item = (Place, &'a Variable)>) -> String {
        let describe = |((group, _), variable): (Place, &Variable)| {
            let spellings: Vec<_> = variable.spellings().collect();
            format!("{} (group {})", spellings.join(" or "), self.groups[group].declared_index)
        };
        let described: Vec<_> = variables.map(describe).collect();
        if described.is_empty() { "no bindings at all".into() } else { described.join(", ") }
    }
}
