//! Settles what a declaration leaves open: filtering, dynamic offsets and extra visibility.
//!
//! Each choice accepts as many resources as the shader's use allows. An `unfilterable-float` entry
//! takes any float texture and a `filtering` entry any plain sampler, but the two cannot be used
//! together, so a texture gives way unless its sampler cannot filter anyway.

use hashbrown::HashMap;

use super::Place;
use super::{Reflection, Variable};
use crate::base::*;
use crate::webgpu::*;

/// The dynamic uniform buffers that every device allows in a pipeline layout.
const MAX_DYNAMIC_UNIFORMS: usize = 8;

const STAGES: bc_override = BC_OVERRIDE_VERTEX | BC_OVERRIDE_FRAGMENT | BC_OVERRIDE_COMPUTE;
const FILTERS: bc_override = BC_OVERRIDE_FILTERING | BC_OVERRIDE_NON_FILTERING;
const OFFSETS: bc_override = BC_OVERRIDE_DYNAMIC_OFFSET | BC_OVERRIDE_STATIC_OFFSET;

impl Reflection {
    /// Completes the entries of a reflection that no override has been applied to.
    pub fn infer(&mut self, overrides: &[(Place, bc_override)]) -> Result {
        for &(place, flags) in overrides {
            let variable = self.variable(place);
            check(variable, flags).map_err(|error| error.at(format!("`{}`", variable.name())))?;
            self.entry(place).visibility |= bc_shader_stage::from(flags & STAGES);
        }
        let overrides: HashMap<_, _> = overrides.iter().copied().collect();
        let has = |place, flag| overrides.get(&place).is_some_and(|flags| flags & flag != 0);
        self.infer_offsets(has);
        self.infer_filtering(has)
    }

    /// Uniforms are dynamic, so that many instances share a bind group. If there are too many, the
    /// later groups get the offsets, since those change most often.
    fn infer_offsets(&mut self, has: impl Fn(Place, bc_override) -> bool) {
        let mut places = self.places();
        places.reverse();
        places.sort_by_key(|&place| !has(place, BC_OVERRIDE_DYNAMIC_OFFSET));
        let mut uniforms = 0;
        for place in places {
            let beside_array = self.groups[place.0].variables.iter().any(|v| v.is_array);
            if let BindingType::Buffer { ty, dynamic_offset, .. } = &mut self.entry(place).ty {
                let uniform = *ty == BC_BUFFER_BINDING_TYPE_UNIFORM;
                let by_default = uniform && uniforms < MAX_DYNAMIC_UNIFORMS && !beside_array;
                *dynamic_offset = has(place, BC_OVERRIDE_DYNAMIC_OFFSET)
                    || by_default && !has(place, BC_OVERRIDE_STATIC_OFFSET);
                uniforms += usize::from(uniform && *dynamic_offset);
            }
        }
    }

    fn infer_filtering(&mut self, has: impl Fn(Place, bc_override) -> bool + Copy) -> Result {
        for place in self.places() {
            let by_default = matches!(self.entry(place).ty, BindingType::Sampler(_));
            let filters = by_default && !has(place, BC_OVERRIDE_NON_FILTERING);
            set_filtering(self.entry(place), filters || has(place, BC_OVERRIDE_FILTERING));
        }
        let samplings = self.samplings.clone();
        for &(texture, sampler) in &samplings {
            if !can_filter(self.entry(texture)) || has(texture, BC_OVERRIDE_NON_FILTERING) {
                ensure!(
                    !has(sampler, BC_OVERRIDE_FILTERING),
                    BC_ERROR_INVALID_ARGUMENT,
                    "`{}` cannot filter, because it samples `{}`, which is not filterable",
                    self.variable(sampler).name(),
                    self.variable(texture).name()
                );
                set_filtering(self.entry(sampler), false);
            }
        }
        for &(texture, sampler) in &samplings {
            if self.entry(sampler).ty == BindingType::Sampler(BC_SAMPLER_BINDING_TYPE_FILTERING) {
                set_filtering(self.entry(texture), true);
            }
        }
        Ok(())
    }

    fn places(&self) -> Vec<Place> {
        self.variables().map(|(place, _)| place).collect()
    }

    fn entry(&mut self, (group, variable): Place) -> &mut LayoutEntry {
        &mut self.groups[group].variables[variable].entry
    }
}

fn check(variable: &Variable, flags: bc_override) -> Result {
    let unknown = flags & !(STAGES | FILTERS | OFFSETS);
    ensure!(unknown == 0, BC_ERROR_INVALID_ARGUMENT, "{unknown:#x} is not a bc_override");
    ensure!(
        flags & FILTERS != FILTERS && flags & OFFSETS != OFFSETS,
        BC_ERROR_INVALID_ARGUMENT,
        "the overrides {flags:#x} contradict each other"
    );
    ensure!(
        flags & FILTERS == 0 || can_filter(&variable.entry),
        BC_ERROR_INVALID_ARGUMENT,
        "only a plain sampler or a single-sampled f32 texture has a choice of filtering"
    );
    ensure!(
        flags & OFFSETS == 0 || matches!(variable.entry.ty, BindingType::Buffer { .. }),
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
