//! Reads the bound variables out of naga's module.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use hashbrown::{HashMap, HashSet};
use naga::common::wgsl::TypeContext;
use naga::valid::ModuleInfo;
use naga::{
    AddressSpace, ArraySize, Expression, Function, GlobalVariable, Handle, ImageClass,
    ImageDimension, Module, ScalarKind, ShaderStage, StorageAccess, Type, TypeInner,
};

use super::model::Member;
use super::parse::{Source, callees};
use super::{Group, Reflection, Variable};
use crate::base::{Result, ensure, error, fail};
use crate::webgpu::*;

/// Nested structs multiply, so a short source can have any number of members.
const MAX_MEMBERS: usize = 65_536;

/// What the declarations say. Filtering and dynamic offsets are left for `infer`.
pub(super) fn read(source: &Source, module: &Module, info: &ModuleInfo) -> Result<Reflection> {
    let mut visibility = HashMap::<_, bc_shader_stage>::new();
    let mut entry_points = Vec::new();
    for entry_point in &module.entry_points {
        let stage = stage(entry_point.stage).map_err(|error| error.at(source.file))?;
        for global in globals_named_by(module, &entry_point.function) {
            *visibility.entry(global).or_default() |= stage;
        }
        entry_points.push((entry_point.name.clone(), stage));
    }

    let mut declared = BTreeMap::<u32, BTreeMap<u32, Variable>>::new();
    let mut members_left = MAX_MEMBERS;
    for (handle, global) in module.global_variables.iter() {
        let locate = |error| source.locate_span(module.global_variables.get_span(handle), error);
        let Some(at) = &global.binding else { continue };
        let stages = visibility.get(&handle).copied().unwrap_or(BC_SHADER_STAGE_NONE);
        let variable = variable(module, global, at.binding, stages, &mut members_left);
        let variable = variable.map_err(locate)?;
        match declared.entry(at.group).or_default().entry(at.binding) {
            Entry::Vacant(free) => drop(free.insert(variable)),
            Entry::Occupied(taken) => merge(taken.into_mut(), variable).map_err(locate)?,
        }
    }

    let place = |global: Handle<GlobalVariable>| {
        let at = module.global_variables[global].binding.as_ref()?;
        Some((declared.range(..at.group).count(), declared[&at.group].range(..at.binding).count()))
    };
    let samplings = (0..entry_points.len())
        .flat_map(|index| &info.get_entry_point(index).sampling_set)
        .filter_map(|pair| Some((place(pair.image)?, place(pair.sampler)?)))
        .collect();
    let groups = declared.into_iter().map(|(index, variables)| Group {
        index,
        declared_index: index,
        variables: variables.into_values().collect(),
    });
    Ok(Reflection { source: source.text.into(), groups: groups.collect(), entry_points, samplings })
}

fn stage(stage: ShaderStage) -> Result<bc_shader_stage> {
    Ok(match stage {
        ShaderStage::Vertex => BC_SHADER_STAGE_VERTEX,
        ShaderStage::Fragment => BC_SHADER_STAGE_FRAGMENT,
        ShaderStage::Compute => BC_SHADER_STAGE_COMPUTE,
        _ => fail!(BC_ERROR_UNSUPPORTED, "webgpu.h has no {stage:?} stage"),
    })
}

/// WGSL counts a variable as used wherever it is named, even if nothing reads it.
fn globals_named_by(module: &Module, entry_point: &Function) -> Vec<Handle<GlobalVariable>> {
    let mut globals = Vec::new();
    let mut seen = HashSet::new();
    let mut functions = vec![entry_point];
    while let Some(function) = functions.pop() {
        for (_, expression) in function.expressions.iter() {
            if let Expression::GlobalVariable(global) = expression {
                globals.push(*global);
            }
        }
        let new = callees(function).into_iter().filter(|&callee| seen.insert(callee));
        functions.extend(new.map(|callee| &module.functions[callee]));
    }
    globals
}

fn variable(
    module: &Module,
    global: &GlobalVariable,
    binding: u32,
    visibility: bc_shader_stage,
    members_left: &mut usize,
) -> Result<Variable> {
    let (element, array_size) = match module.types[global.ty].inner {
        TypeInner::BindingArray { base, size: ArraySize::Constant(size) } => (base, size.get()),
        TypeInner::BindingArray { base, .. } => (base, 0),
        _ => (global.ty, 0),
    };
    let ty = binding_type(module, global.space, element)?;
    let is_struct = matches!(module.types[element].inner, TypeInner::Struct { .. });
    let mut members = Vec::new();
    list_members(module, element, "", 0, &mut members, members_left)?;
    Ok(Variable {
        names: vec![global.name.clone().unwrap_or_default()],
        struct_name: module.types[element].name.clone().filter(|_| is_struct),
        entry: LayoutEntry { binding, visibility, ty, array_size },
        used: visibility != BC_SHADER_STAGE_NONE,
        is_array: element != global.ty,
        members,
    })
}

/// Joins two declarations of one binding, which WGSL allows for different entry points.
fn merge(first: &mut Variable, mut second: Variable) -> Result {
    use BindingType::Buffer;
    if let (Buffer { min_size: a, .. }, Buffer { min_size: b, .. }) =
        (&mut first.entry.ty, &mut second.entry.ty)
    {
        (*a, *b) = (*a.max(b), *a.max(b));
    }
    let shape = |v: &Variable| (v.entry.ty, v.entry.array_size, v.is_array);
    ensure!(
        shape(first) == shape(&second),
        BC_ERROR_UNSUPPORTED,
        "`{}` has the group and binding of `{}` but another type, so no one layout serves both",
        second.name(),
        first.name()
    );
    first.entry.visibility |= second.entry.visibility;
    first.used |= second.used;
    first.names.append(&mut second.names);
    Ok(())
}

fn binding_type(module: &Module, space: AddressSpace, ty: Handle<Type>) -> Result<BindingType> {
    let inner = &module.types[ty].inner;
    let unsupported = || {
        let name = module.to_ctx().type_to_string(ty);
        error!(BC_ERROR_UNSUPPORTED, "webgpu.h has no layout entry for {name}")
    };
    // naga sizes an array of run-time length as one element, which is what WebGPU asks for.
    let buffer = |ty| {
        let min_size = inner.size(module.to_ctx()).into();
        Ok(BindingType::Buffer { ty, dynamic_offset: false, min_size })
    };
    match (space, inner) {
        (AddressSpace::Uniform, _) => buffer(BC_BUFFER_BINDING_TYPE_UNIFORM),
        (AddressSpace::Storage { access: StorageAccess::LOAD }, _) => {
            buffer(BC_BUFFER_BINDING_TYPE_READ_ONLY_STORAGE)
        }
        (AddressSpace::Storage { .. }, _) => buffer(BC_BUFFER_BINDING_TYPE_STORAGE),
        (_, TypeInner::Sampler { comparison }) => Ok(BindingType::Sampler(match comparison {
            true => BC_SAMPLER_BINDING_TYPE_COMPARISON,
            false => BC_SAMPLER_BINDING_TYPE_FILTERING,
        })),
        (_, &TypeInner::Image { dim, arrayed, class }) => {
            texture_type(view_dimension(dim, arrayed), class).ok_or_else(unsupported)
        }
        _ => Err(unsupported()),
    }
}

fn view_dimension(dimension: ImageDimension, arrayed: bool) -> bc_texture_view_dimension {
    match (dimension, arrayed) {
        (ImageDimension::D1, _) => BC_TEXTURE_VIEW_DIMENSION_1D,
        (ImageDimension::D2, false) => BC_TEXTURE_VIEW_DIMENSION_2D,
        (ImageDimension::D2, true) => BC_TEXTURE_VIEW_DIMENSION_2D_ARRAY,
        (ImageDimension::D3, _) => BC_TEXTURE_VIEW_DIMENSION_3D,
        (ImageDimension::Cube, false) => BC_TEXTURE_VIEW_DIMENSION_CUBE,
        (ImageDimension::Cube, true) => BC_TEXTURE_VIEW_DIMENSION_CUBE_ARRAY,
    }
}

fn texture_type(dimension: bc_texture_view_dimension, class: ImageClass) -> Option<BindingType> {
    let (sample_type, multisampled) = match class {
        ImageClass::Sampled { kind: ScalarKind::Sint, multi } => {
            (BC_TEXTURE_SAMPLE_TYPE_SINT, multi)
        }
        ImageClass::Sampled { kind: ScalarKind::Uint, multi } => {
            (BC_TEXTURE_SAMPLE_TYPE_UINT, multi)
        }
        ImageClass::Sampled { multi, .. } => (BC_TEXTURE_SAMPLE_TYPE_UNFILTERABLE_FLOAT, multi),
        ImageClass::Depth { multi } => (BC_TEXTURE_SAMPLE_TYPE_DEPTH, multi),
        ImageClass::Storage { format, access } => {
            let access = match access {
                StorageAccess::LOAD => BC_STORAGE_TEXTURE_ACCESS_READ_ONLY,
                StorageAccess::STORE => BC_STORAGE_TEXTURE_ACCESS_WRITE_ONLY,
                _ if access.contains(StorageAccess::ATOMIC) => return None,
                _ => BC_STORAGE_TEXTURE_ACCESS_READ_WRITE,
            };
            let name = naga::common::wgsl::ToWgsl::to_wgsl(format);
            let (format, _) = *super::json::STORAGE_FORMATS.iter().find(|(_, n)| *n == name)?;
            return Some(BindingType::StorageTexture { access, format, dimension });
        }
        ImageClass::External => return None,
    };
    Some(BindingType::Texture { sample_type, dimension, multisampled })
}

/// Lists the members of a type at every depth. The first element stands for an array.
fn list_members(
    module: &Module,
    ty: Handle<Type>,
    path: &str,
    offset: u32,
    list: &mut Vec<Member>,
    left: &mut usize,
) -> Result {
    let members = match &module.types[ty].inner {
        TypeInner::Struct { members, .. } => members,
        TypeInner::Array { base, .. } => {
            return list_members(module, *base, &format!("{path}[0]"), offset, list, left);
        }
        _ => return Ok(()),
    };
    for member in members {
        ensure!(*left > 0, BC_ERROR_LIMIT, "the buffers have more than {MAX_MEMBERS} members");
        *left -= 1;
        let name = member.name.as_deref().unwrap_or_default();
        let path = if path.is_empty() { name.into() } else { format!("{path}.{name}") };
        let (inner, offset) = (&module.types[member.ty].inner, offset + member.offset);
        list.push(Member {
            path: path.clone(),
            type_name: module.to_ctx().type_to_string(member.ty),
            offset,
            size: inner.size(module.to_ctx()),
            stride: match inner {
                TypeInner::Array { stride, .. } => Some(*stride),
                _ => None,
            },
        });
        list_members(module, member.ty, &path, offset, list, left)?;
    }
    Ok(())
}
