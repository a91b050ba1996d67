//! Texture tables as the values of binding arrays.

use parking_lot::RwLock;

use super::rooms::Rooms;
use crate::base::{Handle, Result, ensure};
use crate::pools::TableGroup;
use crate::reflect::Group;
use crate::webgpu::*;

/// A table with its last answer, so that draws do not queue for the tables' lock.
pub(super) struct ProvidedTable {
    pub handle: Handle,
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

/// Fails unless a table with this layout entry can be the declared group, whose array is `name`.
pub(super) fn check_fit(declared: &Group, name: &str, table: &LayoutEntry) -> Result {
    let binding = &declared.bindings[0];
    ensure!(
        declared.bindings.len() == 1 && binding.entry.binding == table.binding,
        BC_ERROR_LAYOUT_MISMATCH,
        "a texture table is a group of its own, so group {} can have only its array, at binding 0",
        declared.declared_index
    );
    let mut ty = binding.entry.ty;
    if let BindingType::Texture {
        sample_type: kind @ BC_TEXTURE_SAMPLE_TYPE_UNFILTERABLE_FLOAT,
        ..
    } = &mut ty
    {
        *kind = BC_TEXTURE_SAMPLE_TYPE_FLOAT;
    }
    ensure!(
        binding.is_array && ty == table.ty,
        BC_ERROR_LAYOUT_MISMATCH,
        "`{name}` is not a binding array of f32 textures with the table's view dimension"
    );
    ensure!(
        binding.entry.array_size <= table.array_size,
        BC_ERROR_LAYOUT_MISMATCH,
        "`{name}` has {} elements, but the table has {} slots; declare the array without a length",
        binding.entry.array_size,
        table.array_size
    );
    Ok(())
}
