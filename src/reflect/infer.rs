//! Settles what a declaration leaves open: filtering, dynamic offsets and extra visibility.
//!
//! Each choice accepts as many resources as the shader's use allows. An `unfilterable-float` entry
//! takes any float texture and a `filtering` entry any plain sampler, but the two cannot be used
//! together, so a texture gives way unless its sampler cannot filter anyway.

use hashbrown::HashMap;

use super::layout::{Binding, Layout, Part, VariableId};
use super::overrides::*;
use crate::base::{Result, ensure};
use crate::webgpu::*;

/// The dynamic uniform buffers that every device allows in a pipeline layout.
const MAX_DYNAMIC_UNIFORMS: usize = 8;

const STAGES: bc_override = BC_OVERRIDE_VERTEX | BC_OVERRIDE_FRAGMENT | BC_OVERRIDE_COMPUTE;
const FILTERS: bc_override = BC_OVERRIDE_FILTERING | BC_OVERRIDE_NON_FILTERING;
const OFFSETS: bc_override = BC_OVERRIDE_DYNAMIC_OFFSET | BC_OVERRIDE_STATIC_OFFSET;

/// A binding that is being settled.
struct Open<'a> {
    binding: &'a mut Binding,
    flags: bc_override,
    is_beside_array: bool,
}

/// The layout that these files, or these entry points of them, need.
pub(crate) fn infer(parts: &[Part]) -> Result<Layout> {
    let mut layout = Layout::declared(parts);
    let mut open = Vec::new();
    for group in &mut layout.groups {
        let is_beside_array = group.bindings.iter().any(|binding| binding.is_array);
        for binding in &mut group.bindings {
            let flags = flags_of(parts, binding)?;
            binding.entry.visibility |= bc_shader_stage::from(flags & STAGES);
            open.push(Open { binding, flags, is_beside_array });
        }
    }
    infer_filtering(parts, &mut open)?;
    infer_offsets(&mut open);
    Ok(layout)
}

/// Where the variables of a binding have different choices, the first's holds.
fn flags_of(parts: &[Part], binding: &Binding) -> Result<bc_override> {
    let mut all = 0;
    for id in &binding.variables {
        let (variable, overrides) = (id.get(parts), parts[id.part].overrides);
        let stated = |index| overrides.get(index).copied().filter(|&flags| flags != 0);
        let flags = stated(id.index).or(stated(variable.first_sharer)).unwrap_or(0);
        check(&binding.entry, flags).map_err(|error| error.at(format!("`{}`", variable.name)))?;
        let settled = [FILTERS, OFFSETS].into_iter().filter(|choice| all & choice != 0);
        all |= flags & !settled.sum::<bc_override>();
    }
    Ok(all)
}

/// Uniforms are dynamic, so that many instances share a bind group. If there are too many, those
/// that are used get the offsets, and of these the later groups', since they change most often.
fn infer_offsets(open: &mut [Open]) {
    open.reverse();
    open.sort_by_key(|it| (it.flags & BC_OVERRIDE_DYNAMIC_OFFSET == 0, !it.binding.is_used));
    let mut uniforms = 0;
    for Open { binding, flags, is_beside_array } in open {
        if let BindingType::Buffer { ty, dynamic_offset, .. } = &mut binding.entry.ty {
            let uniform = *ty == BC_BUFFER_BINDING_TYPE_UNIFORM;
            let by_default = uniform && uniforms < MAX_DYNAMIC_UNIFORMS && !*is_beside_array;
            *dynamic_offset = *flags & BC_OVERRIDE_DYNAMIC_OFFSET != 0
                || by_default && *flags & BC_OVERRIDE_STATIC_OFFSET == 0;
            uniforms += usize::from(uniform && *dynamic_offset);
        }
    }
}

fn infer_filtering(parts: &[Part], open: &mut [Open]) -> Result {
    for Open { binding, flags, .. } in open.iter_mut() {
        let by_default = matches!(binding.entry.ty, BindingType::Sampler(_));
        let filters = by_default && *flags & BC_OVERRIDE_NON_FILTERING == 0;
        set_filtering(&mut binding.entry, filters || *flags & BC_OVERRIDE_FILTERING != 0);
    }
    let samplings = samplings(parts, open);
    for &(texture, sampler) in &samplings {
        let Open { binding, flags, .. } = &open[texture];
        // wgpu lets a filtering sampler sample depth, and Dawn says that it does not.
        let is_depth = matches!(
            binding.entry.ty,
            BindingType::Texture { sample_type: BC_TEXTURE_SAMPLE_TYPE_DEPTH, .. }
        );
        if is_depth && open[sampler].flags & BC_OVERRIDE_FILTERING != 0 {
            continue;
        }
        if !can_filter(&binding.entry) || flags & BC_OVERRIDE_NON_FILTERING != 0 {
            ensure!(
                open[sampler].flags & BC_OVERRIDE_FILTERING == 0,
                BC_ERROR_INVALID_ARGUMENT,
                "`{}` cannot filter, because it samples `{}`, which is not filterable",
                open[sampler].binding.variables[0].get(parts).name,
                binding.variables[0].get(parts).name
            );
            set_filtering(&mut open[sampler].binding.entry, false);
        }
    }
    for &(texture, sampler) in &samplings {
        if open[sampler].binding.entry.ty == BindingType::Sampler(BC_SAMPLER_BINDING_TYPE_FILTERING)
        {
            set_filtering(&mut open[texture].binding.entry, true);
        }
    }
    Ok(())
}

/// The positions of each texture and sampler that an entry point uses together.
fn samplings(parts: &[Part], open: &[Open]) -> Vec<(usize, usize)> {
    let mut positions = HashMap::new();
    for (position, Open { binding, .. }) in open.iter().enumerate() {
        positions.extend(binding.variables.iter().map(|&id| (id, position)));
    }
    let mut found = Vec::new();
    for (part, file) in parts.iter().enumerate() {
        let position = |index| positions.get(&VariableId { part, index }).copied();
        let pairs = file.entry_points().flat_map(|entry_point| &entry_point.samplings);
        found.extend(
            pairs.filter_map(|&(texture, sampler)| position(texture).zip(position(sampler))),
        );
    }
    found
}

fn check(entry: &LayoutEntry, flags: bc_override) -> Result {
    let unknown = flags & !(STAGES | FILTERS | OFFSETS);
    ensure!(unknown == 0, BC_ERROR_INVALID_ARGUMENT, "{unknown:#x} is not a bc_override");
    ensure!(
        flags & FILTERS != FILTERS && flags & OFFSETS != OFFSETS,
        BC_ERROR_INVALID_ARGUMENT,
        "the overrides {flags:#x} contradict each other"
    );
    ensure!(
        flags & FILTERS == 0 || can_filter(entry),
        BC_ERROR_INVALID_ARGUMENT,
        "only a plain sampler or a single-sampled f32 texture has a choice of filtering"
    );
    ensure!(
        flags & OFFSETS == 0 || matches!(entry.ty, BindingType::Buffer { .. }),
        BC_ERROR_INVALID_ARGUMENT,
        "only a buffer has a choice of offsets"
    );
    Ok(())
}

fn can_filter(entry: &LayoutEntry) -> bool {
    match entry.ty {
        BindingType::Sampler(ty) => ty != BC_SAMPLER_BINDING_TYPE_COMPARISON,
        BindingType::Texture { sample_type, multisampled: false, .. } => matches!(
            sample_type,
            BC_TEXTURE_SAMPLE_TYPE_FLOAT | BC_TEXTURE_SAMPLE_TYPE_UNFILTERABLE_FLOAT
        ),
        _ => false,
    }
}

/// Changes only an entry that has the choice.
fn set_filtering(entry: &mut LayoutEntry, filters: bool) {
    if !can_filter(entry) {
        return;
    }
    match (&mut entry.ty, filters) {
        (BindingType::Sampler(ty), true) => *ty = BC_SAMPLER_BINDING_TYPE_FILTERING,
        (BindingType::Sampler(ty), false) => *ty = BC_SAMPLER_BINDING_TYPE_NON_FILTERING,
        (BindingType::Texture { sample_type, .. }, true) => {
            *sample_type = BC_TEXTURE_SAMPLE_TYPE_FLOAT;
        }
        (BindingType::Texture { sample_type, .. }, false) => {
            *sample_type = BC_TEXTURE_SAMPLE_TYPE_UNFILTERABLE_FLOAT;
        }
        _ => {}
    }
}
