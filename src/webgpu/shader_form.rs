//! The canonical form of a shader module.

use super::*;
use crate::base::{Result, fail};

pub(crate) const MAX_SHADER_BYTES: usize = 16 << 20;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum ShaderForm {
    Wgsl(String),
    SpirV(Vec<u32>),
}

pub(crate) unsafe fn read_shader(
    descriptor: &bc_shader_module_descriptor,
) -> Result<Read<ShaderForm>> {
    let mut chains = Chains::default();
    let known = [BC_STYPE_SHADER_SOURCE_WGSL, BC_STYPE_SHADER_SOURCE_SPIRV];
    // SAFETY: the room's contract, by which a link's tag tells the struct that it begins.
    let form = unsafe {
        let source = chains.walk(descriptor.next_in_chain, &known)?;
        match source.as_ref().map(|link| link.stype) {
            Some(BC_STYPE_SHADER_SOURCE_WGSL) => {
                let code = (*source.cast::<bc_shader_source_wgsl>()).code;
                let Some(code) = read_text(code, MAX_SHADER_BYTES, "WGSL source")? else {
                    fail!(BC_ERROR_INVALID_ARGUMENT, "the WGSL source is NULL");
                };
                ShaderForm::Wgsl(code.into())
            }
            Some(_) => {
                let bc_shader_source_spirv { code, code_size, .. } = *source.cast();
                let max = MAX_SHADER_BYTES / size_of::<u32>();
                ShaderForm::SpirV(read_array(code, code_size as usize, max, "SPIR-V words")?.into())
            }
            None if chains.unknown.is_some() => ShaderForm::Wgsl(String::new()),
            None => fail!(BC_ERROR_INVALID_ARGUMENT, "expected WGSL or SPIR-V source in the chain"),
        }
    };
    chains.finish(form)
}
