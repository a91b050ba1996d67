//! Object arrays: copies the elements of a list's objects into a sheet, in the order of the list, so
//! that a row's `instance_index` is its place there.

use super::plan::{Need, Plan, Slot};
use super::registry::Registry;
use super::reuse::BC_REUSE_PER_OBJECT;
use super::rooms::Rooms;
use crate::base::{Handle, Kind, Result, error};
use crate::pools::PerArray;

/// An array of run-time length, and the per-object name that feeds it.
#[derive(Clone, Copy, PartialEq)]
struct Array {
    name: u32,
    stride: u32,
}

/// Rows whose elements are in a sheet.
pub(super) struct Gathered {
    arrays: PerArray<Array>,
    buffers: PerArray<Handle>,
    /// The instance index of the first row.
    pub first: u32,
    /// Whether something else has a value for each object too, so that no two rows can merge.
    pub binds_each_row: bool,
    /// The [`Registry::version`] that all this is true for.
    pub version: u64,
}

impl Gathered {
    /// The buffer for a slot, if that is one of the arrays.
    #[inline]
    pub fn buffer_for(&self, slot: &Slot) -> Option<Handle> {
        let array = Array::at(slot)?;
        self.arrays.iter().position(|&other| other == array).map(|at| self.buffers[at])
    }
}

impl Array {
    #[inline]
    fn at(slot: &Slot) -> Option<Self> {
        let is_plain = slot.need == Need::Required && slot.rivals.is_empty();
        Some(Self { stride: slot.element_stride.filter(|_| is_plain)?, name: slot.name? })
    }
}

impl Registry {
    /// Looks at the first of the objects, of which there is at least one. Returns how many are like
    /// it, and their place if they have bytes for every array. The others are bound one by one.
    pub(super) fn gather(
        &self,
        rooms: Rooms,
        target: Handle,
        objects: &[u64],
    ) -> Result<(usize, Option<Gathered>)> {
        let plan = match target.is(Kind::Pipeline) {
            true => &self.pipelines.get(target, &[Kind::Pipeline])?.built.main.plan,
            false => self.plan(target)?,
        };
        let (arrays, has_others) = self.arrays_of(plan);
        if arrays.is_empty() || !plan.can_gather {
            return Ok((objects.len(), None));
        }
        let is_fed = |&object: &u64| {
            arrays.iter().all(|&Array { name, stride }| {
                self.names[name].values.element(object, stride as usize, &self.arena).is_some()
            })
        };
        if !is_fed(&objects[0]) {
            return Ok((objects.iter().position(is_fed).unwrap_or(objects.len()), None));
        }

        let strides: PerArray<_> = arrays.iter().map(|array| array.stride).collect();
        let mut objects = &objects[..objects.len().min(rooms.sheets.max_rows(&strides) as usize)];
        if arrays.len() > 1 {
            objects = &objects[..objects.iter().take_while(|object| is_fed(object)).count()];
        }
        let elements = arrays.iter().map(|&array| self.copy_elements(array, objects));
        let elements: PerArray<_> = elements.collect::<Result<_>>()?;
        let binds_each_row = has_others || self.has_groups_of_objects(target);
        let count = elements[0].len() / strides[0] as usize;
        let (buffers, first) = rooms.sheets.write(rooms.groups, &strides, elements)?;
        Ok((
            count,
            Some(Gathered { arrays, buffers, first, binds_each_row, version: self.version }),
        ))
    }

    /// The plan's object arrays, and whether any other slot has a value for each object.
    fn arrays_of(&self, plan: &Plan) -> (PerArray<Array>, bool) {
        let (mut arrays, mut has_others) = (PerArray::new(), false);
        let slots = plan.groups.iter().flat_map(|group| &group.slots).chain(&plan.immediates);
        for slot in slots {
            if slot.need != Need::Unwanted
                && slot.names().any(|name| self.names[name].reuse == BC_REUSE_PER_OBJECT)
            {
                match Array::at(slot) {
                    Some(array) if arrays.contains(&array) => {}
                    Some(array) => arrays.push(array),
                    None => has_others = true,
                }
            }
        }
        (arrays, has_others)
    }

    /// A whole group counts even under the name of a variable that the pipeline does not use.
    fn has_groups_of_objects(&self, target: Handle) -> bool {
        let slots = self.plans(target).flat_map(|plan| &plan.groups).flat_map(|it| &it.slots);
        let mut names = slots.flat_map(Slot::names).map(|name| &self.names[name]);
        names.any(|name| name.reuse == BC_REUSE_PER_OBJECT && name.values.has_groups())
    }

    /// The elements of the objects, up to the first that has none.
    fn copy_elements(&self, array: Array, objects: &[u64]) -> Result<Vec<u8>> {
        let (mut copy, size) = (Vec::new(), objects.len() * array.stride as usize);
        copy.try_reserve_exact(size).map_err(|_| {
            error!(BC_ERROR_OUT_OF_MEMORY, "there is no memory for {size} bytes of an object array")
        })?;
        self.names[array.name].values.gather(
            objects,
            array.stride as usize,
            &self.arena,
            &mut copy,
        );
        copy.shrink_to_fit();
        Ok(copy)
    }
}
