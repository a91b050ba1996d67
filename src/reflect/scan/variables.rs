//! Reads the variables that get their values from outside: bindings and immediates.

use hashbrown::HashMap;

use super::declarations::{Field, Kind, Tokens};
use super::expression::{Expression, Fault, Form, Outcome};
use super::module::Module;
use super::resolve::Resolver;
use crate::base::{BC_ERROR_UNSUPPORTED, Result, error};
use crate::reflect::shader::{Address, Variable};
use crate::reflect::spellings::{DIMENSIONS, STORAGE_FORMATS, value_of};
use crate::reflect::types::{Shape, Type};
use crate::webgpu::*;

/// Nested structs multiply, so a short source can have any number of members.
const MAX_MEMBERS: usize = 65_536;

/// The variables, and the position among them of each declaration that is one.
pub(super) fn variables(resolver: &Resolver) -> Result<(Vec<Variable>, HashMap<usize, usize>)> {
    let module = resolver.module;
    let (mut found, mut positions, mut sharers) = (Vec::new(), HashMap::new(), HashMap::new());
    let mut members = 0;
    for &index in &module.order {
        let declaration = &module.declarations[index];
        let Kind::Var { space, .. } = declaration.kind else { continue };
        let read = variable(resolver, &declaration.head, space, found.len());
        let Some(mut variable) = read.map_err(|fault| resolver.locate(fault))? else { continue };
        if let Some(data) = &variable.data {
            count_members(module, data, 0, &mut members)?;
        }
        if members > MAX_MEMBERS {
            let error = error!(BC_ERROR_LIMIT, "the buffers have more than {MAX_MEMBERS} members");
            return Err(module.locate(index, error));
        }
        if let Some(Address { group, binding, .. }) = variable.address {
            let key = (group, binding, variable.kind());
            variable.first_sharer = *sharers.entry(key).or_insert(found.len());
        }
        module.spend(variable.type_name.len())?;
        positions.insert(index, found.len());
        found.push(variable);
    }
    Ok((found, positions))
}

/// Counts the members at every depth, as the JSON lists them, and stops soon after the limit.
fn count_members(module: &Module, ty: &Type, path_length: usize, count: &mut usize) -> Result {
    if let Shape::Array(row) = &ty.shape {
        return count_members(module, &row.element, path_length + "[0]".len(), count);
    }
    for member in ty.members() {
        *count += 1;
        if *count > MAX_MEMBERS {
            break;
        }
        let path_length = path_length + 1 + member.name.len();
        module.spend(path_length + member.ty.name.len())?;
        count_members(module, &member.ty, path_length, count)?;
    }
    Ok(())
}

fn variable<'a>(
    resolver: &Resolver<'a>,
    head: &Field<'a>,
    space: Tokens,
    position: usize,
) -> Outcome<Option<Variable>> {
    let word = |position: usize| space.get(position).map_or("", |token| token.text);
    let is_immediate = matches!(word(0), "immediate" | "push_constant");
    let buffer = match (word(0), word(2)) {
        ("uniform", _) => Some(BC_BUFFER_BINDING_TYPE_UNIFORM),
        ("storage", "" | "read") => Some(BC_BUFFER_BINDING_TYPE_READ_ONLY_STORAGE),
        ("storage", _) => Some(BC_BUFFER_BINDING_TYPE_STORAGE),
        _ => None,
    };
    let address = address(resolver, head)?.filter(|_| !is_immediate);
    if address.is_none() && !is_immediate {
        let error = error!(BC_ERROR_SHADER, "`{}` needs `@group` and `@binding`", head.name.text);
        let is_bound = buffer.is_some() || space.is_empty();
        return if is_bound { Err(Fault(head.name.offset, error)) } else { Ok(None) };
    }

    let whole = resolver.parse(head, head.ty)?;
    let aliased = resolver.aliased(&whole);
    let (element, array_size) = match &aliased.as_deref().unwrap_or(&whole).form {
        Form::Name("binding_array", list) if !list.is_empty() => {
            (&list[0], Some(list.get(1).map_or(Ok(0), |count| resolver.count(count))?))
        }
        _ => (&whole, None),
    };
    let (type_name, data, ty) = if buffer.is_some() || is_immediate {
        // A buffer can be bound without its type. The device then checks its size at each draw.
        let data = match resolver.ty(element) {
            Err(Fault(_, why)) if buffer.is_some() && why.status() == BC_ERROR_UNSUPPORTED => None,
            data => Some(data?),
        };
        let min_size = data.as_ref().map_or(0, |data| data.size.into());
        let ty = buffer.map(|ty| BindingType::Buffer { ty, dynamic_offset: false, min_size });
        let written = || resolver.module.source.text[element.span.clone()].into();
        (data.as_ref().map_or_else(written, |data| data.name.clone()), data, ty)
    } else {
        let (name, ty) = handle(resolver, resolver.aliased(element).as_deref().unwrap_or(element));
        (name, None, ty)
    };
    let (name, offset) = (head.name.text.into(), head.name.offset);
    let first_sharer = position;
    Ok(Some(Variable { name, offset, type_name, data, address, ty, array_size, first_sharer }))
}

fn address<'a>(resolver: &Resolver<'a>, head: &Field<'a>) -> Outcome<Option<Address>> {
    let numbers = resolver.attribute(head, "group")?.zip(resolver.attribute(head, "binding")?);
    let text = head.attribute("group").and_then(|it| Some(it.first()?.offset..it.last()?.end()));
    Ok(numbers.zip(text).map(|((group, binding), group_text)| Address {
        group,
        binding,
        group_text,
    }))
}

/// The name of a texture's or a sampler's type, and its layout entry if `webgpu.h` has one.
fn handle(resolver: &Resolver, ty: &Expression) -> (String, Option<BindingType>) {
    let Form::Name(name, template) = &ty.form else { return (String::new(), None) };
    let word =
        |it: &Expression| resolver.ty(it).map_or_else(|_| it.word().into(), |ty| ty.name.clone());
    let words: Vec<String> = template.iter().map(word).collect();
    let words: Vec<_> = words.iter().map(String::as_str).collect();
    let written =
        if words.is_empty() { (*name).into() } else { format!("{name}<{}>", words.join(", ")) };
    (written, binding_type(name, &words))
}

fn binding_type(name: &str, template: &[&str]) -> Option<BindingType> {
    let shape = match name {
        "sampler" => return Some(BindingType::Sampler(BC_SAMPLER_BINDING_TYPE_FILTERING)),
        "sampler_comparison" => {
            return Some(BindingType::Sampler(BC_SAMPLER_BINDING_TYPE_COMPARISON));
        }
        _ => name.strip_prefix("texture_")?,
    };
    let dimension = |shape: &str| value_of(DIMENSIONS, &shape.replace('_', "-"));
    if let (Some(shape), &[format, access]) = (shape.strip_prefix("storage_"), template) {
        let access = match access {
            "read" => BC_STORAGE_TEXTURE_ACCESS_READ_ONLY,
            "write" => BC_STORAGE_TEXTURE_ACCESS_WRITE_ONLY,
            "read_write" => BC_STORAGE_TEXTURE_ACCESS_READ_WRITE,
            _ => return None,
        };
        let format = value_of(STORAGE_FORMATS, format)?;
        return Some(BindingType::StorageTexture { access, format, dimension: dimension(shape)? });
    }
    let (shape, sample_type) = match (shape.strip_prefix("depth_"), template) {
        (Some(shape), []) => (shape, BC_TEXTURE_SAMPLE_TYPE_DEPTH),
        (None, ["f32" | "f16", ..]) => (shape, BC_TEXTURE_SAMPLE_TYPE_UNFILTERABLE_FLOAT),
        (None, ["i32"]) => (shape, BC_TEXTURE_SAMPLE_TYPE_SINT),
        (None, ["u32"]) => (shape, BC_TEXTURE_SAMPLE_TYPE_UINT),
        _ => return None,
    };
    let multisampled = shape.strip_prefix("multisampled_");
    let dimension = dimension(multisampled.unwrap_or(shape))?;
    Some(BindingType::Texture { sample_type, dimension, multisampled: multisampled.is_some() })
}
