//! A reflection as JSON, with the spellings of the WebGPU specification.

use serde_json::{Value, json};

use super::model::Member;
use super::{Group, Reflection, Variable};
use crate::webgpu::*;

type Spellings = &'static [(u32, &'static str)];

const STAGES: [(bc_shader_stage, &str); 3] = [
    (BC_SHADER_STAGE_VERTEX, "vertex"),
    (BC_SHADER_STAGE_FRAGMENT, "fragment"),
    (BC_SHADER_STAGE_COMPUTE, "compute"),
];
const BUFFER_TYPES: Spellings = &[
    (BC_BUFFER_BINDING_TYPE_UNIFORM, "uniform"),
    (BC_BUFFER_BINDING_TYPE_STORAGE, "storage"),
    (BC_BUFFER_BINDING_TYPE_READ_ONLY_STORAGE, "read-only-storage"),
];
const SAMPLER_TYPES: Spellings = &[
    (BC_SAMPLER_BINDING_TYPE_FILTERING, "filtering"),
    (BC_SAMPLER_BINDING_TYPE_NON_FILTERING, "non-filtering"),
    (BC_SAMPLER_BINDING_TYPE_COMPARISON, "comparison"),
];
const SAMPLE_TYPES: Spellings = &[
    (BC_TEXTURE_SAMPLE_TYPE_FLOAT, "float"),
    (BC_TEXTURE_SAMPLE_TYPE_UNFILTERABLE_FLOAT, "unfilterable-float"),
    (BC_TEXTURE_SAMPLE_TYPE_DEPTH, "depth"),
    (BC_TEXTURE_SAMPLE_TYPE_SINT, "sint"),
    (BC_TEXTURE_SAMPLE_TYPE_UINT, "uint"),
];
const DIMENSIONS: Spellings = &[
    (BC_TEXTURE_VIEW_DIMENSION_1D, "1d"),
    (BC_TEXTURE_VIEW_DIMENSION_2D, "2d"),
    (BC_TEXTURE_VIEW_DIMENSION_2D_ARRAY, "2d-array"),
    (BC_TEXTURE_VIEW_DIMENSION_CUBE, "cube"),
    (BC_TEXTURE_VIEW_DIMENSION_CUBE_ARRAY, "cube-array"),
    (BC_TEXTURE_VIEW_DIMENSION_3D, "3d"),
];
const ACCESSES: Spellings = &[
    (BC_STORAGE_TEXTURE_ACCESS_WRITE_ONLY, "write-only"),
    (BC_STORAGE_TEXTURE_ACCESS_READ_ONLY, "read-only"),
    (BC_STORAGE_TEXTURE_ACCESS_READ_WRITE, "read-write"),
];
/// WGSL and WebGPU spell these alike.
pub(super) const STORAGE_FORMATS: Spellings = &[
    (BC_TEXTURE_FORMAT_R8_UNORM, "r8unorm"),
    (BC_TEXTURE_FORMAT_R8_SNORM, "r8snorm"),
    (BC_TEXTURE_FORMAT_R8_UINT, "r8uint"),
    (BC_TEXTURE_FORMAT_R8_SINT, "r8sint"),
    (BC_TEXTURE_FORMAT_R16_UNORM, "r16unorm"),
    (BC_TEXTURE_FORMAT_R16_SNORM, "r16snorm"),
    (BC_TEXTURE_FORMAT_R16_UINT, "r16uint"),
    (BC_TEXTURE_FORMAT_R16_SINT, "r16sint"),
    (BC_TEXTURE_FORMAT_R16_FLOAT, "r16float"),
    (BC_TEXTURE_FORMAT_RG8_UNORM, "rg8unorm"),
    (BC_TEXTURE_FORMAT_RG8_SNORM, "rg8snorm"),
    (BC_TEXTURE_FORMAT_RG8_UINT, "rg8uint"),
    (BC_TEXTURE_FORMAT_RG8_SINT, "rg8sint"),
    (BC_TEXTURE_FORMAT_R32_FLOAT, "r32float"),
    (BC_TEXTURE_FORMAT_R32_UINT, "r32uint"),
    (BC_TEXTURE_FORMAT_R32_SINT, "r32sint"),
    (BC_TEXTURE_FORMAT_RG16_UNORM, "rg16unorm"),
    (BC_TEXTURE_FORMAT_RG16_SNORM, "rg16snorm"),
    (BC_TEXTURE_FORMAT_RG16_UINT, "rg16uint"),
    (BC_TEXTURE_FORMAT_RG16_SINT, "rg16sint"),
    (BC_TEXTURE_FORMAT_RG16_FLOAT, "rg16float"),
    (BC_TEXTURE_FORMAT_RGBA8_UNORM, "rgba8unorm"),
    (BC_TEXTURE_FORMAT_RGBA8_SNORM, "rgba8snorm"),
    (BC_TEXTURE_FORMAT_RGBA8_UINT, "rgba8uint"),
    (BC_TEXTURE_FORMAT_RGBA8_SINT, "rgba8sint"),
    (BC_TEXTURE_FORMAT_BGRA8_UNORM, "bgra8unorm"),
    (BC_TEXTURE_FORMAT_RGB10A2_UINT, "rgb10a2uint"),
    (BC_TEXTURE_FORMAT_RGB10A2_UNORM, "rgb10a2unorm"),
    (BC_TEXTURE_FORMAT_RG11B10_UFLOAT, "rg11b10ufloat"),
    (BC_TEXTURE_FORMAT_RG32_FLOAT, "rg32float"),
    (BC_TEXTURE_FORMAT_RG32_UINT, "rg32uint"),
    (BC_TEXTURE_FORMAT_RG32_SINT, "rg32sint"),
    (BC_TEXTURE_FORMAT_RGBA16_UNORM, "rgba16unorm"),
    (BC_TEXTURE_FORMAT_RGBA16_SNORM, "rgba16snorm"),
    (BC_TEXTURE_FORMAT_RGBA16_UINT, "rgba16uint"),
    (BC_TEXTURE_FORMAT_RGBA16_SINT, "rgba16sint"),
    (BC_TEXTURE_FORMAT_RGBA16_FLOAT, "rgba16float"),
    (BC_TEXTURE_FORMAT_RGBA32_FLOAT, "rgba32float"),
    (BC_TEXTURE_FORMAT_RGBA32_UINT, "rgba32uint"),
    (BC_TEXTURE_FORMAT_RGBA32_SINT, "rgba32sint"),
];

impl Reflection {
    pub fn to_json(&self) -> Value {
        let entry_point =
            |(name, stage): &(String, _)| json!({"name": name, "stage": stages(*stage).first()});
        json!({
            "groups": Value::from_iter(self.groups.iter().map(group)),
            "entry_points": Value::from_iter(self.entry_points.iter().map(entry_point)),
        })
    }
}

fn group(group: &Group) -> Value {
    let mut names = Vec::new();
    for name in group.variables.iter().flat_map(Variable::spellings) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    json!({
        "index": group.index,
        "declared_index": group.declared_index,
        "names": names,
        "bindings": Value::from_iter(group.variables.iter().map(binding)),
    })
}

fn binding(variable: &Variable) -> Value {
    let entry = &variable.entry;
    let mut binding = json!({
        "binding": entry.binding,
        "name": variable.name(),
        "used": variable.used,
        "visibility": stages(entry.visibility),
    });
    let details = match entry.ty {
        BindingType::Buffer { ty, dynamic_offset, min_size } => json!({
            "kind": "buffer",
            "type": spell(BUFFER_TYPES, ty),
            "has_dynamic_offset": dynamic_offset,
            "min_binding_size": min_size,
            "struct": variable.struct_name,
            "members": Value::from_iter(variable.members.iter().map(member)),
        }),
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
    for (key, value) in details.as_object().into_iter().flatten() {
        binding[key] = value.clone();
    }
    if variable.is_array {
        binding["binding_array_size"] = entry.array_size.into();
    }
    binding
}

fn member(member: &Member) -> Value {
    let Member { path, type_name, offset, size, stride } = member;
    let mut member = json!({"name": path, "type": type_name, "offset": offset, "size": size});
    if let Some(stride) = *stride {
        member["stride"] = stride.into();
    }
    member
}

fn stages(visibility: bc_shader_stage) -> Vec<&'static str> {
    STAGES.iter().filter(|(stage, _)| visibility & stage != 0).map(|(_, name)| *name).collect()
}

fn spell(spellings: Spellings, value: u32) -> Option<&'static str> {
    spellings.iter().find(|(known, _)| *known == value).map(|(_, name)| *name)
}
