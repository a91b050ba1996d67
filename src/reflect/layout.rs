//! Puts variables into groups: all those of some files, or those that a pipeline's stages use.

use std::collections::BTreeMap;

use super::overrides::bc_override;
use super::renumber::Numbering;
use super::shader::{Address, EntryPoint, Shader, Variable};
use crate::base::{Error, Result, error};
use crate::webgpu::*;

/// One of the files that a layout is for.
#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    pub shader: &'a Shader,
    /// The entry points that count, or `None` for the whole file with its unused variables.
    pub entry_points: Option<&'a [usize]>,
    /// For each variable, or none at all.
    pub overrides: &'a [bc_override],
}

/// A variable, by its file's position among the parts and its own in that file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct VariableId {
    pub part: usize,
    pub index: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Layout {
    /// The groups that have variables, in ascending order.
    pub groups: Vec<Group>,
    /// The immediates that are used.
    pub immediates: Vec<VariableId>,
    pub immediate_size: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Group {
    /// The index in the pipeline layout.
    pub index: u32,
    /// The number in the source as it was given.
    pub declared_index: u32,
    /// In ascending order. A number stands twice if its variables cannot share an entry.
    pub bindings: Vec<Binding>,
}

#[derive(Clone, Debug)]
pub(crate) struct Binding {
    pub entry: LayoutEntry,
    /// More than one if different entry points declare the binding under different names.
    pub variables: Vec<VariableId>,
    /// Whether one of the entry points uses it.
    pub is_used: bool,
    /// Whether it is a binding array, of a stated length or not.
    pub is_array: bool,
}

impl<'a> Part<'a> {
    pub fn whole(shader: &'a Shader, overrides: &'a [bc_override]) -> Self {
        Self { shader, entry_points: None, overrides }
    }

    pub fn entry_points(self) -> impl Iterator<Item = &'a EntryPoint> {
        let counts = move |index| self.entry_points.is_none_or(|chosen| chosen.contains(&index));
        let all = self.shader.entry_points.iter().enumerate();
        all.filter(move |(index, _)| counts(*index)).map(|(_, entry_point)| entry_point)
    }

    /// For each variable the stages that use it, if any entry point does.
    fn uses(self) -> Vec<Option<bc_shader_stage>> {
        let mut uses = vec![None; self.shader.variables.len()];
        for entry_point in self.entry_points() {
            for &variable in &entry_point.variables {
                *uses[variable].get_or_insert(BC_SHADER_STAGE_NONE) |= entry_point.stage;
            }
        }
        uses
    }
}

impl VariableId {
    pub fn get<'a>(self, parts: &[Part<'a>]) -> &'a Variable {
        &parts[self.part].shader.variables[self.index]
    }

    pub fn locate(self, parts: &[Part]) -> String {
        parts[self.part].shader.locate(self.index)
    }
}

impl Layout {
    /// What the declarations say. Filtering, dynamic offsets and overrides are left for `infer`.
    /// A variable for which `webgpu.h` has no entry is left out.
    pub(super) fn declared(parts: &[Part]) -> Self {
        let mut groups = BTreeMap::<u32, BTreeMap<u32, Vec<Binding>>>::new();
        let (mut immediates, mut immediate_size) = (Vec::new(), 0);
        for (position, part) in parts.iter().enumerate() {
            for (index, stages) in part.uses().into_iter().enumerate() {
                let id = VariableId { part: position, index };
                let variable = id.get(parts);
                match (&variable.address, variable.ty, &variable.data) {
                    (None, _, Some(data)) if stages.is_some() => {
                        immediates.push(id);
                        immediate_size = immediate_size.max(data.size.saturating_add(3) & !3);
                    }
                    (Some(Address { group, binding, .. }), Some(ty), _)
                        if stages.is_some() || part.entry_points.is_none() =>
                    {
                        let (visibility, array_size) =
                            (stages.unwrap_or(0), variable.array_size.unwrap_or(0));
                        let new = Binding {
                            entry: LayoutEntry { binding: *binding, visibility, ty, array_size },
                            variables: vec![id],
                            is_used: stages.is_some(),
                            is_array: variable.array_size.is_some(),
                        };
                        let known = groups.entry(*group).or_default().entry(*binding).or_default();
                        let kind = variable.kind();
                        match known.iter_mut().find(|it| it.variables[0].get(parts).kind() == kind)
                        {
                            Some(shared) => shared.merge(new),
                            None => known.push(new),
                        }
                    }
                    _ => {}
                }
            }
        }
        let numbering = Numbering::of(parts.iter().map(|part| part.shader));
        let groups = groups.into_iter().map(|(declared_index, bindings)| Group {
            index: numbering.index(declared_index),
            declared_index,
            bindings: bindings.into_values().flatten().collect(),
        });
        Self { groups: groups.collect(), immediates, immediate_size }
    }

    pub fn group(&self, index: u32) -> Option<&Group> {
        self.groups.iter().find(|group| group.index == index)
    }

    /// How many groups its pipeline layout has, with the gaps.
    pub fn group_count(&self) -> u32 {
        self.groups.last().map_or(0, |group| group.index + 1)
    }
}

impl Group {
    /// Fails if two variables have one binding and cannot have one layout entry.
    pub fn check(&self, parts: &[Part]) -> Result {
        let mut pairs = self.bindings.windows(2);
        match pairs.find(|pair| pair[0].entry.binding == pair[1].entry.binding) {
            Some(pair) => Err(self.clash(parts, &pair[0], &pair[1])),
            None => Ok(()),
        }
    }

    fn clash(&self, parts: &[Part], first: &Binding, second: &Binding) -> Error {
        let describe = |binding: &Binding| {
            let id = binding.variables[0];
            let role = match binding.entry.ty {
                BindingType::Buffer { ty: BC_BUFFER_BINDING_TYPE_UNIFORM, .. } => "uniform ",
                BindingType::Buffer { ty: BC_BUFFER_BINDING_TYPE_STORAGE, .. } => {
                    "writable storage "
                }
                BindingType::Buffer { .. } => "read-only storage ",
                _ => "",
            };
            let array = if binding.is_array { "binding array of " } else { "" };
            format!("{} is a {array}{role}{}", id.locate(parts), id.get(parts).type_name)
        };
        error!(
            BC_ERROR_LAYOUT_MISMATCH,
            "no one layout serves group {}, binding {}: {}, but {}",
            self.declared_index,
            first.entry.binding,
            describe(first),
            describe(second)
        )
    }
}

impl Binding {
    fn merge(&mut self, mut other: Self) {
        use BindingType::Buffer;
        if let (Buffer { min_size, .. }, Buffer { min_size: others, .. }) =
            (&mut self.entry.ty, other.entry.ty)
        {
            *min_size = others.max(*min_size);
        }
        self.entry.visibility |= other.entry.visibility;
        self.is_used |= other.is_used;
        self.variables.append(&mut other.variables);
    }
}
