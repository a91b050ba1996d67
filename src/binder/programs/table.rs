//! Texture tables as the values of binding arrays.

use parking_lot::RwLock;

use super::program::Recipe;
use super::{Rooms, State};
use crate::base::{Handle, Result, ensure};
use crate::pools::TableGroup;
use crate::reflect::Group;
use crate::webgpu::*;

/// A table with its last answer, so that draws do not queue for the tables' lock.
pub(super) struct ProvidedTable {
    handle: Handle,
    last: RwLock<Option<(u64, TableGroup)>>,
}

impl ProvidedTable {
    pub fn new(handle: Handle) -> Self {
        Self { handle, last: RwLock::new(None) }
    }

    pub fn group(&self, rooms: Rooms) -> Result<TableGroup> {
        let version = rooms.tables.version();
        if let Some((_, group)) = self.last.read().filter(|(seen, _)| *seen == version) {
            return Ok(group);
        }
        let group = rooms.tables.group(rooms.groups, rooms.placeholders, self.handle)?;
        *self.last.write() = Some((version, group));
        Ok(group)
    }
}

impl State {
    /// The binding arrays that a name feeds and that have had no table yet, by program and variable.
    pub(super) fn arrays_fed_by(&self, name: Handle, table: &LayoutEntry) -> Vec<(Handle, String)> {
        let arrays = self.programs.iter().flat_map(|(handle, program)| {
            let Recipe { reflection, tables, .. } = &program.recipe;
            let fed = reflection.variables().filter(|&(place, variable)| {
                program.built.slot(place).name == Some(name.index())
                    && !tables.contains_key(variable.name())
                    && check_fit(&reflection.groups[place.0], table).is_ok()
            });
            fed.map(move |(_, variable)| (handle, variable.name().into()))
        });
        arrays.collect()
    }
}

/// Fails unless a table with this layout entry can be the declared group.
pub(super) fn check_fit(declared: &Group, table: &LayoutEntry) -> Result {
    let variable = &declared.variables[0];
    ensure!(
        declared.variables.len() == 1 && variable.entry.binding == table.binding,
        BC_ERROR_LAYOUT_MISMATCH,
        "a texture table is a group of its own, so group {} can have only its array, at binding 0",
        declared.declared_index
    );
    let mut ty = variable.entry.ty;
    if let BindingType::Texture {
        sample_type: kind @ BC_TEXTURE_SAMPLE_TYPE_UNFILTERABLE_FLOAT,
        ..
    } = &mut ty
    {
        *kind = BC_TEXTURE_SAMPLE_TYPE_FLOAT;
    }
    ensure!(
        variable.is_array && ty == table.ty,
        BC_ERROR_LAYOUT_MISMATCH,
        "`{}` is not a binding array of f32 textures with the table's view dimension",
        variable.name()
    );
    ensure!(
        variable.entry.array_size <= table.array_size,
        BC_ERROR_LAYOUT_MISMATCH,
        "`{}` has {} elements, but the table has {} slots; declare the array without a length",
        variable.name(),
        variable.entry.array_size,
        table.array_size
    );
    Ok(())
}
