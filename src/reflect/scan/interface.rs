//! Puts a [`Shader`] together: its variables, its overrides, and what each entry point takes.

use std::collections::BTreeSet;

use hashbrown::HashMap;

use super::declarations::{Declaration, Field, Kind};
use super::expression::{Outcome, parse_list};
use super::module::Module;
use super::resolve::Resolver;
use super::tokens::{Source, tokens};
use super::variables::variables;
use crate::base::Result;
use crate::reflect::shader::{EntryPoint, Extent, Input, Override, Shader, Variable};
use crate::reflect::spellings::STAGES;
use crate::reflect::types::Packing;
use crate::webgpu::*;

/// The stages of wgpu that `webgpu.h` lacks.
const OTHER_STAGES: [&str; 6] =
    ["task", "mesh", "ray_generation", "any_hit", "closest_hit", "miss"];

/// The position in the shader's list of each declaration that is in it.
type Positions = HashMap<usize, usize>;

pub(super) fn read(source: Source, packing: Packing, stack_bytes: usize) -> Result<Shader> {
    let tokens: Vec<_> = tokens(source.text).collect();
    let module = Module::new(source, &tokens)?;
    let resolver = Resolver::new(&module, packing)?;
    let (variables, variable_at) = variables(&resolver)?;
    let (overrides, override_at) = overrides(&resolver)?;
    let mut entry_points = Vec::new();
    for &index in &module.order {
        let declared = entry_point(&resolver, &module.declarations[index]);
        let Some(mut entry_point) = declared.map_err(|fault| resolver.locate(fault))? else {
            continue;
        };
        let reached = module.reach(index)?;
        let among = |positions: &Positions| -> Vec<_> {
            let found =
                reached.iter().filter_map(|declaration| positions.get(declaration).copied());
            BTreeSet::from_iter(found).into_iter().collect()
        };
        (entry_point.variables, entry_point.overrides) = (among(&variable_at), among(&override_at));
        let pairs = reached.iter().flat_map(|&function| module.samplings(function));
        entry_point.samplings = samplings(pairs, &variables, &variable_at);
        let names = entry_point.variables.iter().map(|&it| variables[it].name.len());
        module.spend(
            names.chain(entry_point.overrides.iter().map(|&it| overrides[it].name.len())).sum(),
        )?;
        entry_points.push(entry_point);
    }
    let (file, text) = (source.file.into(), source.text.into());
    Ok(Shader { file, text, variables, overrides, entry_points, stack_bytes })
}

/// Those of these pairs of declarations that are a texture and a sampler.
fn samplings(
    pairs: impl Iterator<Item = (usize, usize)>,
    variables: &[Variable],
    positions: &Positions,
) -> Vec<(usize, usize)> {
    let pairs = pairs.filter_map(|(a, b)| Some((*positions.get(&a)?, *positions.get(&b)?)));
    let pairs = pairs.filter(|&(a, b)| {
        let types = (variables[a].ty, variables[b].ty);
        matches!(types, (Some(BindingType::Texture { .. }), Some(BindingType::Sampler(_))))
    });
    BTreeSet::from_iter(pairs).into_iter().collect()
}

fn overrides(resolver: &Resolver) -> Result<(Vec<Override>, Positions)> {
    let (mut found, mut positions) = (Vec::new(), Positions::new());
    for (index, Declaration { head, kind }) in resolver.module.declarations.iter().enumerate() {
        let Kind::Override { value } = kind else { continue };
        let default = resolver.default_of(index);
        let stated = resolver.parse(head, head.ty).and_then(|ty| resolver.ty(&ty));
        let inferred = default.map(|number| number.scalar().name().into());
        positions.insert(index, found.len());
        found.push(Override {
            name: head.name.text.into(),
            id: resolver.attribute(head, "id").unwrap_or_default(),
            type_name: stated
                .ok()
                .filter(|ty| ty.depth == 0)
                .map(|ty| ty.name.clone())
                .or(inferred),
            is_required: value.is_empty(),
            default: default.map(|number| number.float()),
        });
    }
    Ok((found, positions))
}

/// What the head of a function says, if it is an entry point.
fn entry_point<'a>(
    resolver: &Resolver<'a>,
    function: &Declaration<'a>,
) -> Outcome<Option<EntryPoint>> {
    let Declaration { head, kind: Kind::Function { parameters, .. } } = function else {
        return Ok(None);
    };
    let mut stages =
        STAGES.into_iter().chain(OTHER_STAGES.map(|name| (BC_SHADER_STAGE_NONE, name)));
    let Some((stage, stage_name)) = stages.find(|(_, name)| head.attribute(name).is_some()) else {
        return Ok(None);
    };
    let (variables, overrides, samplings, inputs, builtins) = Default::default();
    let mut entry_point = EntryPoint {
        name: head.name.text.into(),
        stage_name,
        stage,
        variables,
        overrides,
        samplings,
        workgroup_size: workgroup_size(resolver, head)?,
        inputs,
        builtins,
    };
    for parameter in parameters {
        for field in members_of(resolver, parameter).unwrap_or(std::slice::from_ref(parameter)) {
            add_input(resolver, field, &mut entry_point)?;
        }
    }
    Ok(Some(entry_point))
}

fn workgroup_size<'a>(resolver: &Resolver<'a>, head: &Field<'a>) -> Outcome<Option<[Extent; 3]>> {
    let Some(tokens) = head.attribute("workgroup_size") else { return Ok(None) };
    let Module { names, source, .. } = resolver.module;
    let sides = parse_list(names, head.name, tokens)?;
    Ok(Some(std::array::from_fn(|axis| {
        match sides.get(axis).map(|side| (side, resolver.count(side))) {
            None => Extent::Fixed(1),
            Some((_, Ok(count))) => Extent::Fixed(count),
            Some((side, Err(_))) => Extent::Open(source.text[side.span.clone()].into()),
        }
    })))
}

/// The members of a parameter that is a struct.
fn members_of<'a>(resolver: &Resolver<'a>, parameter: &Field<'a>) -> Option<&'a [Field<'a>]> {
    let Module { names, declarations, .. } = resolver.module;
    let ty = resolver.parse(parameter, parameter.ty).ok()?;
    match &declarations[*names.get(resolver.aliased(&ty).as_deref().unwrap_or(&ty).word())?].kind {
        Kind::Struct { members } => Some(members),
        _ => None,
    }
}

fn add_input<'a>(resolver: &Resolver<'a>, field: &Field<'a>, to: &mut EntryPoint) -> Outcome<()> {
    let mut length = 1;
    if let Some([builtin, ..]) = field.attribute("builtin") {
        length += builtin.text.len();
        to.builtins.push(builtin.text.into());
    } else if let Some(location) = resolver.attribute(field, "location")? {
        let ty = resolver.parse(field, field.ty)?;
        let written = || resolver.module.source.text[ty.span.clone()].into();
        let type_name = resolver.ty(&ty).map_or_else(|_| written(), |ty| ty.name.clone());
        length += field.name.text.len() + type_name.len();
        to.inputs.push(Input { name: field.name.text.into(), location, type_name });
    }
    // Many entry points can take one struct, whose members are then read again for each.
    let tokens =
        field.attributes.iter().map(|it| 1 + it.arguments.len()).sum::<usize>() + field.ty.len();
    resolver.spend(field.name.offset, length + tokens)
}
