//! The canonical form of a shader module.

use std::collections::BTreeMap;

use super::descriptors::{
    bc_shader_module_descriptor, bc_shader_source_spirv, bc_shader_source_wgsl,
};
use super::enums::*;
use super::extensions::bc_shader_source_glsl;
use super::offers::{BC_CAPABILITY_GLSL, Offers};
use super::read::{Chains, Read, read_array, read_text};
use crate::base::{Result, ensure, error, fail};

pub(crate) const MAX_SHADER_BYTES: usize = 16 << 20;
const MAX_DEFINES: usize = 1 << 16;
/// cbindgen:ignore
pub(crate) const SHADER_SOURCES: [bc_stype; 3] =
    [BC_STYPE_SHADER_SOURCE_WGSL, BC_STYPE_SHADER_SOURCE_SPIRV, BC_STYPE_SHADER_SOURCE_GLSL];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ShaderForm {
    Wgsl(String),
    SpirV(Vec<u32>),
    Glsl { stage: bc_shader_stage, code: String, defines: BTreeMap<String, String> },
}

pub(crate) unsafe fn read_shader(
    descriptor: &bc_shader_module_descriptor,
    offers: &Offers,
) -> Result<Read<ShaderForm>> {
    let mut chains = Chains::default();
    // SAFETY: the room's contract, by which a link's tag tells the struct that it begins.
    let form = unsafe {
        let source = chains.walk(descriptor.next_in_chain, &SHADER_SOURCES)?;
        match source.as_ref().map(|link| link.stype) {
            Some(BC_STYPE_SHADER_SOURCE_WGSL) => {
                let code = (*source.cast::<bc_shader_source_wgsl>()).code;
                let Some(code) = read_text(code, MAX_SHADER_BYTES, "WGSL source")? else {
                    fail!(BC_ERROR_INVALID_ARGUMENT, "the WGSL source is NULL");
                };
                ShaderForm::Wgsl(code.into())
            }
            Some(BC_STYPE_SHADER_SOURCE_SPIRV) => {
                let bc_shader_source_spirv { code, code_size, .. } = *source.cast();
                let max = MAX_SHADER_BYTES / size_of::<u32>();
                ShaderForm::SpirV(read_array(code, code_size as usize, max, "SPIR-V words")?.into())
            }
            Some(_) => read_glsl(&*source.cast(), offers)?,
            None if chains.unknown.is_some() => ShaderForm::Wgsl(String::new()),
            None => fail!(
                BC_ERROR_INVALID_ARGUMENT,
                "expected GLSL, WGSL or SPIR-V source in the chain"
            ),
        }
    };
    chains.finish(form)
}

unsafe fn read_glsl(source: &bc_shader_source_glsl, offers: &Offers) -> Result<ShaderForm> {
    offers.require(BC_CAPABILITY_GLSL, "only wgpu-native takes GLSL")?;
    let stage = source.stage;
    ensure!(
        [BC_SHADER_STAGE_VERTEX, BC_SHADER_STAGE_FRAGMENT, BC_SHADER_STAGE_COMPUTE]
            .contains(&stage),
        BC_ERROR_UNSUPPORTED,
        "wgpu-native cannot take GLSL without one stage, got {stage:#x}"
    );
    // The code and its defines share the limit.
    let mut left = MAX_SHADER_BYTES;
    let mut text = |view| -> Result<String> {
        // SAFETY: the room's contract.
        let text = unsafe { read_text(view, left, "GLSL source") }?;
        let text = text.ok_or_else(|| {
            error!(BC_ERROR_UNSUPPORTED, "wgpu-native cannot take GLSL with NULL text")
        })?;
        left -= text.len();
        Ok(text.into())
    };
    let (code, mut defines) = (text(source.code)?, BTreeMap::new());
    let count = source.define_count as usize;
    // SAFETY: the room's contract.
    for define in unsafe { read_array(source.defines, count, MAX_DEFINES, "defines") }? {
        defines.insert(text(define.name)?, text(define.value)?);
    }
    Ok(ShaderForm::Glsl { stage, code, defines })
}
