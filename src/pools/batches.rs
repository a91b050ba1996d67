//! Texture batches: one group of several textures and samplers, for devices without binding arrays.

use std::ops::Range;

use super::placeholders::Placeholders;
use crate::base::{Handle, Result, ensure};
use crate::device::{Limits, Raw};
use crate::groups::Groups;
use crate::webgpu::*;

/// More pairs than this would pass the bindings that a group can have.
const MAX_PAIRS: u32 = MAX_ENTRIES as u32 / 2;

/// The most pairs that a batch can have on this device.
pub(crate) fn max_batch(limits: &Limits) -> u32 {
    limits
        .max_sampled_textures_per_shader_stage
        .min(limits.max_samplers_per_shader_stage)
        .min(MAX_PAIRS)
}

fn check_capacity(capacity: u32) -> Result {
    ensure!(capacity > 0, BC_ERROR_INVALID_ARGUMENT, "a texture batch needs at least one pair");
    ensure!(
        capacity <= MAX_PAIRS,
        BC_ERROR_LIMIT,
        "a texture batch can have {MAX_PAIRS} pairs, not {capacity}"
    );
    Ok(())
}

/// The layout of a batch: texture `i` at binding `2i`, and its sampler at `2i + 1`.
pub(crate) fn batch_entries(limits: &Limits, capacity: u32) -> Result<Vec<LayoutEntry>> {
    check_capacity(capacity)?;
    ensure!(
        capacity <= max_batch(limits),
        BC_ERROR_LIMIT,
        "a texture batch of {capacity} is over the device's maxSampledTexturesPerShaderStage ({}) \
         or maxSamplersPerShaderStage ({})",
        limits.max_sampled_textures_per_shader_stage,
        limits.max_samplers_per_shader_stage
    );
    let texture = BindingType::Texture {
        sample_type: BC_TEXTURE_SAMPLE_TYPE_FLOAT,
        dimension: BC_TEXTURE_VIEW_DIMENSION_2D,
        multisampled: false,
    };
    let pair = [texture, BindingType::Sampler(BC_SAMPLER_BINDING_TYPE_FILTERING)];
    let entries = (0..2 * capacity).zip(pair.into_iter().cycle());
    let entry = |(binding, ty)| LayoutEntry {
        binding,
        visibility: BC_SHADER_STAGE_FRAGMENT,
        ty,
        array_size: 0,
    };
    Ok(entries.map(entry).collect())
}

/// The group of these textures and samplers, with placeholders in the pairs that are left.
pub(crate) fn batch_group(
    groups: &Groups,
    placeholders: &Placeholders,
    layout: Handle,
    pairs: &[Handle],
) -> Result<Raw> {
    groups.get_padded(layout, pairs, || placeholders.pair(groups))
}

/// The declarations of a batch at `group`, and `sample_batch(index, uv)`.
pub(crate) fn batch_wgsl(capacity: u32, group: u32) -> Result<String> {
    check_capacity(capacity)?;
    ensure!(i32::try_from(group).is_ok(), BC_ERROR_INVALID_ARGUMENT, "WGSL has no group {group}");
    let declarations = (0..capacity).map(|i| {
        format!(
            "@group({group}) @binding({}) var batch_texture_{i}: texture_2d<f32>;\n\
             @group({group}) @binding({}) var batch_sampler_{i}: sampler;\n",
            2 * i,
            2 * i + 1
        )
    });
    // The index differs from fragment to fragment, and derivatives must be taken before it branches.
    Ok(format!(
        "{}
fn sample_batch(index: u32, uv: vec2f) -> vec4f {{
  let dx = dpdx(uv);
  let dy = dpdy(uv);
  if index >= {capacity}u {{ return vec4f(); }}
{}}}
",
        declarations.collect::<String>(),
        sample_one_of(0..capacity, "  ")
    ))
}

/// A binary search. Drivers turn a `switch` into a chain of `if`, and a long one crashes lavapipe.
fn sample_one_of(Range { start, end }: Range<u32>, indent: &str) -> String {
    if end - start == 1 {
        let pair = format!("batch_texture_{start}, batch_sampler_{start}");
        return format!("{indent}return textureSampleGrad({pair}, uv, dx, dy);\n");
    }
    let middle = start.midpoint(end);
    let [low, high] =
        [start..middle, middle..end].map(|half| sample_one_of(half, &format!("{indent}  ")));
    format!("{indent}if index < {middle}u {{\n{low}{indent}}} else {{\n{high}{indent}}}\n")
}
