//! A shader as JSON, with the spellings of the WebGPU specification.

use serde_json::{Map, Value, json};

use super::layout::{Binding, Group, Layout};
use super::renumber::Numbering;
use super::shader::{EntryPoint, Extent, Input, Override, Shader, Variable};
use super::spellings::*;
use super::types::{Member, Shape, Type};
use crate::webgpu::*;

/// `layout` is that of the whole file.
pub(crate) fn to_json(shader: &Shader, layout: &Layout) -> Value {
    let Shader { variables, entry_points, overrides, .. } = shader;
    let numbering = Numbering::of([shader]);
    let mut types = Map::new();
    variables.iter().flat_map(|variable| &variable.data).for_each(|ty| add_type(&mut types, ty));
    let entry_point = |it: &EntryPoint| json!({"name": it.name, "stage": it.stage_name});
    json!({
        "groups": Value::from_iter(layout.groups.iter().map(|it| group(shader, it))),
        "entry_points": Value::from_iter(entry_points.iter().map(entry_point)),
        "interfaces":
            Value::from_iter(entry_points.iter().map(|it| (&it.name, interface(shader, it)))),
        "variables": Value::from_iter(variables.iter().map(|it| (&it.name, variable(it, &numbering)))),
        "overrides": Value::from_iter(overrides.iter().map(|it| (&it.name, constant(it)))),
        "types": types,
    })
}

fn group(shader: &Shader, group: &Group) -> Value {
    let mut names = indexmap::IndexSet::new();
    for binding in &group.bindings {
        let variables = || binding.variables.iter().map(|id| &shader.variables[id.index]);
        names.extend(variables().map(|variable| &*variable.name));
        names.extend(variables().filter_map(Variable::struct_name));
    }
    json!({
        "index": group.index,
        "declared_index": group.declared_index,
        "names": Value::from_iter(names),
        "bindings": Value::from_iter(group.bindings.iter().map(|it| binding(shader, it))),
    })
}

fn binding(shader: &Shader, binding: &Binding) -> Value {
    let (entry, first) = (&binding.entry, &shader.variables[binding.variables[0].index]);
    let visible = STAGES.iter().filter(|(stage, _)| entry.visibility & stage != 0);
    let mut json = json!({
        "binding": entry.binding,
        "name": first.name,
        "used": binding.is_used,
        "visibility": Value::from_iter(visible.map(|(_, name)| *name)),
    });
    let details = match entry.ty {
        BindingType::Buffer { ty, dynamic_offset, min_size } => {
            let mut members = Vec::new();
            first.data.iter().for_each(|ty| list_members(ty, "", 0, &mut members));
            json!({
                "kind": "buffer",
                "type": spell(BUFFER_TYPES, ty),
                "has_dynamic_offset": dynamic_offset,
                "min_binding_size": min_size,
                "struct": first.struct_name(),
                "members": members,
            })
        }
        BindingType::Sampler(ty) => json!({"kind": "sampler", "type": spell(SAMPLER_TYPES, ty)}),
        BindingType::Texture { sample_type, dimension, multisampled } => json!({
            "kind": "texture",
            "sample_type": spell(SAMPLE_TYPES, sample_type),
            "view_dimension": spell(DIMENSIONS, dimension),
            "multisampled": multisampled,
        }),
        BindingType::StorageTexture { access, format, dimension } => json!({
            "kind": "storage-texture",
            "access": spell(ACCESSES, access),
            "format": spell(STORAGE_FORMATS, format),
            "view_dimension": spell(DIMENSIONS, dimension),
        }),
    };
    if let (Value::Object(json), Value::Object(details)) = (&mut json, details) {
        json.extend(details);
    }
    if binding.is_array {
        json["binding_array_size"] = entry.array_size.into();
    }
    json
}

/// Lists the members of a type at every depth. The first element stands for an array.
fn list_members(ty: &Type, path: &str, start: u32, list: &mut Vec<Value>) {
    if let Shape::Array(row) = &ty.shape {
        return list_members(&row.element, &format!("{path}[0]"), start, list);
    }
    for Member { name, ty, offset } in ty.members() {
        let path = if path.is_empty() { name.clone() } else { format!("{path}.{name}") };
        let offset = start + offset;
        let mut member = json!({"name": path, "type": ty.name, "offset": offset, "size": ty.size});
        if let Shape::Array(row) = &ty.shape {
            member["stride"] = row.stride.into();
        }
        list.push(member);
        list_members(ty, &path, offset, list);
    }
}

fn interface(shader: &Shader, entry_point: &EntryPoint) -> Value {
    let EntryPoint { variables, overrides, inputs, workgroup_size, .. } = entry_point;
    let input = |Input { name, location, type_name }: &Input| json!({"name": name, "location": location, "type": type_name});
    let extent = |extent: &Extent| match extent {
        Extent::Fixed(number) => json!(number),
        Extent::Open(expression) => json!(expression),
    };
    json!({
        "stage": entry_point.stage_name,
        "variables": Value::from_iter(variables.iter().map(|&it| &*shader.variables[it].name)),
        "overrides": Value::from_iter(overrides.iter().map(|&it| &*shader.overrides[it].name)),
        "inputs": Value::from_iter(inputs.iter().map(input)),
        "builtins": entry_point.builtins,
        "workgroup_size": workgroup_size.as_ref().map(|size| size.each_ref().map(extent)),
    })
}

fn variable(variable: &Variable, numbering: &Numbering) -> Value {
    let kind = match variable.ty {
        Some(BindingType::Buffer { ty, .. }) => spell(BUFFER_TYPES, ty),
        Some(BindingType::Sampler(_)) => Some("sampler"),
        Some(BindingType::Texture { .. }) => Some("texture"),
        Some(BindingType::StorageTexture { .. }) => Some("storage-texture"),
        None => Some(if variable.address.is_some() { "unsupported" } else { "immediate" }),
    };
    let address = variable.address.as_ref();
    json!({
        "group": address.map(|address| numbering.index(address.group)),
        "binding": address.map(|address| address.binding),
        "kind": kind,
        "type": variable.type_name,
    })
}

fn constant(Override { id, type_name, is_required, default, .. }: &Override) -> Value {
    json!({"id": id, "type": type_name, "required": is_required, "default": default})
}

/// Adds a type after those that it is made of.
fn add_type(types: &mut Map<String, Value>, ty: &Type) {
    if types.contains_key(&ty.name) {
        return;
    }
    let mut json = json!({"size": ty.size, "align": ty.align});
    match &ty.shape {
        Shape::Scalar => json["scalar"] = ty.name.as_str().into(),
        Shape::Atomic(scalar) => json["scalar"] = scalar.name.as_str().into(),
        Shape::Vector(row) | Shape::Matrix(row) | Shape::Array(row) => {
            add_type(types, &row.element);
            json["element"] = row.element.name.as_str().into();
            json["count"] = row.count.into();
            json["stride"] = row.stride.into();
        }
        Shape::Struct(members) => {
            members.iter().for_each(|member| add_type(types, &member.ty));
            let member =
                |it: &Member| json!({"name": it.name, "type": it.ty.name, "offset": it.offset});
            json["members"] = Value::from_iter(members.iter().map(member));
        }
    }
    types.insert(ty.name.clone(), json);
}
