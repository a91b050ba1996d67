//! What a draw binds: a pipeline layout, and for each of its bindings the name that feeds it.

use std::sync::Arc;

use once_cell::sync::OnceCell;
use smallvec::SmallVec;

use super::placeholder::Fillers;
use super::rooms::Rooms;
use crate::base::{Handle, Result, ensure};
use crate::binder::tracker::LoneUniform;
use crate::device::Object;
use crate::frames::Clock;
use crate::groups::{Groups, Owner, WindowShape};
use crate::reflect::{Binding, Group, Layout, Part, Shader, Variable, VariableId};
use crate::webgpu::*;

pub(super) struct Plan {
    /// One, or the vertex stage's and then the fragment stage's.
    pub shaders: SmallVec<[Arc<Shader>; 2]>,
    pub layout: Object,
    /// By real index. A gap is a group without slots.
    pub groups: Vec<PlannedGroup>,
    /// Its `entry` means nothing.
    pub immediates: Option<Slot>,
    /// Whether any slot has an `element_stride`.
    pub has_arrays: bool,
    /// Whether a stage takes `@builtin(instance_index)`.
    pub reads_instance_index: bool,
    /// Whether every pipeline that this plan can serve finds a row of an array by that index.
    pub can_gather: bool,
    pub lone_uniform: Option<LoneUniform>,
}

pub(super) struct PlannedGroup {
    pub layout: Handle,
    pub slots: Vec<Slot>,
    /// Whether it is the group as the whole files have it, which ready groups are made for.
    pub is_whole: bool,
    /// Whether a name with a value for each object feeds it.
    pub is_per_object: bool,
    /// The group before a texture table gave it its entry, if it has a binding array.
    pub declared: Option<Box<Group>>,
}

/// A binding, as a draw needs it.
pub(super) struct Slot {
    /// The index of the name that feeds it.
    pub name: Option<u32>,
    pub need: Need,
    pub is_dynamic: bool,
    /// What the ranges that it is given are bound through, if it is dynamic.
    pub window: WindowShape,
    /// The fewest bytes that fill it, or `u32::MAX` if it takes none.
    pub least_bytes: u32,
    /// If it is an array that can take one element for each object.
    pub element_stride: Option<u32>,
    /// The other names that feed one of its variables. Their values must be the same.
    pub rivals: Vec<(VariableId, u32)>,
    pub entry: LayoutEntry,
    /// Those that the draw's shaders use, or all that are declared there if they use none.
    pub variables: Vec<VariableId>,
    pub placeholder: OnceCell<Handle>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    Required,
    /// Only an override makes it visible.
    Optional,
    /// It gets a placeholder: what was provided for another pipeline could only do harm.
    Unwanted,
}

/// One group of a plan that is to be made.
#[derive(Clone, Copy)]
pub(super) struct Wanted<'a> {
    pub group: &'a Group,
    /// The same group before a texture table gave it its entry.
    pub declared: &'a Group,
    pub is_whole: bool,
}

impl Plan {
    /// `used` has the variables of a pipeline's stages. Without it the plan is for any pipeline of
    /// the files. Unless the result is kept, it needs a [`Plan::release`].
    pub fn new(
        rooms: Rooms,
        shaders: &[Arc<Shader>],
        wanted: &[Wanted],
        (layout, is_for_pipeline): (&Layout, bool),
    ) -> Result<Self> {
        let parts: Vec<_> = shaders.iter().map(|shader| Part::whole(shader, &[])).collect();
        let count = wanted.last().map_or(0, |last| last.group.index + 1);
        check_group_count(rooms, count)?;
        let gap = Group { index: 0, declared_index: 0, bindings: Vec::new() };
        let gap = Wanted { group: &gap, declared: &gap, is_whole: true };
        let at = |index| *wanted.iter().find(|it| it.group.index == index).unwrap_or(&gap);

        let mut groups = Vec::new();
        let made = (0..count).map(|index| {
            let Wanted { group, declared, is_whole } = at(index);
            let (object, handle) = share_layout(rooms, &parts, group)?;
            let used = is_for_pipeline.then(|| layout.group(index).unwrap_or(gap.group));
            let has_array = group.bindings.iter().any(|binding| binding.is_array);
            groups.push(PlannedGroup {
                layout: handle,
                slots: group
                    .bindings
                    .iter()
                    .map(|binding| Slot::new(binding, used, &parts))
                    .collect(),
                is_whole,
                is_per_object: false,
                declared: has_array.then(|| Box::new(declared.clone())),
            });
            Ok(Some(object.raw()))
        });
        let made = made.collect::<Result<_>>().and_then(|groups| {
            let form = PipelineLayoutForm {
                groups,
                immediate_size: layout.immediate_size,
                ..Default::default()
            };
            rooms.objects.get(&shaders[0].file, &form)
        });
        let immediates =
            (!layout.immediates.is_empty()).then(|| Slot::of_immediates(layout, &parts));
        let made = made.inspect_err(|_| release_layouts(rooms.groups, &groups))?;
        Ok(Self {
            shaders: shaders.into(),
            layout: made,
            has_arrays: groups
                .iter()
                .flat_map(|it| &it.slots)
                .any(|it| it.element_stride.is_some()),
            can_gather: can_gather(&parts, &groups),
            groups,
            immediates,
            reads_instance_index: reads_instance_index(&parts),
            lone_uniform: None,
        })
    }

    pub fn release(self, groups: &Groups, fillers: &Fillers, clock: &Clock) {
        for (group, index) in self.groups.iter().zip(0..) {
            let filled = group.slots.iter().filter(|slot| slot.placeholder.get().is_some());
            filled.for_each(|slot| fillers.give_back(groups, index, slot.entry));
        }
        release_layouts(groups, &self.groups);
        clock.hold(self.layout);
    }

    /// Ends a plan that no draw has seen.
    pub fn discard(self, groups: &Groups) {
        release_layouts(groups, &self.groups);
    }

    pub fn variable(&self, id: VariableId) -> &Variable {
        &self.shaders[id.part].variables[id.index]
    }

    /// What messages call a slot.
    pub fn word_for(&self, slot: &Slot) -> &str {
        &self.variable(slot.variables[0]).name
    }

    /// What errors call the files.
    pub fn files(&self) -> String {
        self.shaders.iter().map(|shader| &*shader.file).collect::<Vec<_>>().join(" and ")
    }
}

impl Slot {
    /// The index of each name that feeds it. One may come twice.
    pub fn names(&self) -> impl Iterator<Item = u32> {
        self.name.into_iter().chain(self.rivals.iter().map(|&(_, name)| name))
    }

    /// `used` is what a pipeline's stages use of the binding's group.
    fn new(binding: &Binding, used: Option<&Group>, parts: &[Part]) -> Self {
        let entry = binding.entry;
        let own =
            used.map(|group| group.bindings.iter().find(|it| it.entry.binding == entry.binding));
        let (need, variables) = match own {
            Some(Some(own)) => (Need::Required, &own.variables),
            None if binding.is_used => (Need::Required, &binding.variables),
            None if entry.visibility != 0 => (Need::Optional, &binding.variables),
            _ => (Need::Unwanted, &binding.variables),
        };
        let is_open = |id: &VariableId| id.get(parts).data.as_ref().is_some_and(|ty| ty.is_open());
        let size = match entry.ty {
            BindingType::Buffer { min_size, .. } if !binding.variables.iter().any(is_open) => {
                min_size as u32
            }
            _ => 0,
        };
        let mut strides = variables.iter().map(|id| id.get(parts).element_stride());
        let element_stride =
            strides.next().flatten().filter(|&it| strides.all(|other| other == Some(it)));
        let is_uniform =
            matches!(entry.ty, BindingType::Buffer { ty: BC_BUFFER_BINDING_TYPE_UNIFORM, .. });
        Self {
            element_stride,
            window: WindowShape { size, is_uniform },
            name: None,
            need,
            is_dynamic: matches!(entry.ty, BindingType::Buffer { dynamic_offset: true, .. }),
            least_bytes: uniform_size(entry.ty).or(element_stride).unwrap_or(u32::MAX),
            rivals: Vec::new(),
            entry,
            variables: variables.clone(),
            placeholder: OnceCell::new(),
        }
    }

    /// The engine may set immediates itself, so they are optional.
    fn of_immediates(layout: &Layout, parts: &[Part]) -> Self {
        let sizes =
            layout.immediates.iter().filter_map(|id| Some(id.get(parts).data.as_ref()?.size));
        let min_size = sizes.max().unwrap_or(0).into();
        let ty = BindingType::Buffer {
            ty: BC_BUFFER_BINDING_TYPE_UNIFORM,
            dynamic_offset: false,
            min_size,
        };
        let entry = LayoutEntry { binding: 0, visibility: 0, ty, array_size: 0 };
        let variables = layout.immediates.clone();
        let binding = Binding { entry, variables, is_used: false, is_array: false };
        Self { need: Need::Optional, ..Self::new(&binding, None, parts) }
    }
}

pub(super) fn reads_instance_index(parts: &[Part]) -> bool {
    let mut builtins =
        parts.iter().flat_map(|part| part.entry_points()).flat_map(|it| &it.builtins);
    builtins.any(|name| name == "instance_index")
}

/// A vertex stage without `instance_index` can only mean an array's first element.
pub(super) fn can_gather(parts: &[Part], groups: &[PlannedGroup]) -> bool {
    let arrays = groups.iter().flat_map(|it| &it.slots).filter(|it| it.element_stride.is_some());
    let arrays: Vec<_> = arrays.flat_map(|slot| &slot.variables).collect();
    // Each entry point of a stage, and whether it reads an array.
    let of_stage = |stage| {
        let all = parts
            .iter()
            .enumerate()
            .flat_map(|(part, it)| it.entry_points().map(move |it| (part, it)));
        all.filter(move |(_, it)| it.stage == stage).map(|(part, it)| {
            (it, arrays.iter().any(|id| id.part == part && it.variables.contains(&id.index)))
        })
    };
    let fragments_read = of_stage(BC_SHADER_STAGE_FRAGMENT).any(|(_, reads)| reads);
    reads_instance_index(parts)
        && of_stage(BC_SHADER_STAGE_VERTEX).all(|(it, reads)| {
            !(reads || fragments_read) || it.builtins.iter().any(|name| name == "instance_index")
        })
}

/// The size of a uniform, unless reflection does not know its type.
pub(super) fn uniform_size(ty: BindingType) -> Option<u32> {
    match ty {
        BindingType::Buffer { ty: BC_BUFFER_BINDING_TYPE_UNIFORM, min_size, .. } => {
            min_size.try_into().ok().filter(|&size| size > 0)
        }
        _ => None,
    }
}

pub(super) fn check_group_count(rooms: Rooms, count: u32) -> Result {
    let max = rooms.device.limits.max_bind_groups;
    ensure!(
        count <= max,
        BC_ERROR_LIMIT,
        "it has {count} groups, but the device's maxBindGroups is {max}"
    );
    Ok(())
}

pub(super) fn check_arrays(rooms: Rooms, parts: &[Part], group: &Group) -> Result {
    let Some(array) = group.bindings.iter().find(|binding| binding.is_array) else { return Ok(()) };
    let name = &array.variables[0].get(parts).name;
    rooms.device.limits.check_binding_arrays().map_err(|error| error.at(name))
}

/// The layout of a group, with a handle that needs its own release.
pub(super) fn share_layout(
    rooms: Rooms,
    parts: &[Part],
    group: &Group,
) -> Result<(Object, Handle)> {
    group.check(parts)?;
    check_arrays(rooms, parts, group)?;
    let label = &parts[0].shader.file;
    let entries: LayoutEntries = group.bindings.iter().map(|binding| binding.entry).collect();
    let object = rooms.objects.get(label, &entries)?;
    let handle = rooms.groups.lock().share_layout(object.clone(), &entries, Owner::Cache, label)?;
    Ok((object, handle))
}

fn release_layouts(groups: &Groups, planned: &[PlannedGroup]) {
    let mut groups = groups.lock();
    planned.iter().for_each(|group| _ = groups.release_as(group.layout, Owner::Cache));
}
