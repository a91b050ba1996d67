//! Reflection: WGSL text in, plain data out. It knows no device and no cache.
//!
//! `scan` reads a file into a [`Shader`]: its variables, their types, and what each entry point
//! uses. It reads no more than that needs, so whether the file is valid is for the device to say.
//! A [`Layout`] puts the variables of whole files, or of a pipeline's stages, into groups.
//! Without the `reflect` feature there is no `scan`, and so no shader.

#![cfg_attr(not(feature = "reflect"), allow(dead_code))]

mod infer;
mod json;
mod layout;
pub(crate) mod overrides;
mod renumber;
#[cfg(feature = "reflect")]
mod scan;
mod shader;
mod spellings;
mod stack;
mod types;

pub(crate) use infer::infer;
pub(crate) use json::to_json;
pub(crate) use layout::{Binding, Group, Layout, Part, VariableId};
pub(crate) use overrides::bc_override;
pub(crate) use renumber::Numbering;
#[cfg(feature = "reflect")]
pub(crate) use scan::{check_nesting, describe, explain_refusal, reflect};
pub(crate) use shader::{ARRAY_DIRECTIVE, MAX_FILE_BYTES, Shader, Variable};
pub(crate) use stack::{COMPILER_THREAD, LEAST_STACK_BYTES, with_compiler_stack};
pub(crate) use types::Packing;
#[cfg(not(feature = "reflect"))]
pub(crate) use without_scanner::{describe, explain_refusal, reflect};

use crate::base::{Error, error};

/// What every call says in a build without the `reflect` feature.
pub(crate) fn not_built() -> Error {
    error!(BC_ERROR_UNSUPPORTED, "this library was built without the `reflect` feature")
}

#[cfg(not(feature = "reflect"))]
mod without_scanner {
    use super::{Error, Packing, Shader, not_built};
    use crate::base::Result;

    pub(crate) fn reflect(
        _file: &str,
        _bytes: &[u8],
        _packing: impl FnOnce() -> Result<Packing>,
    ) -> Result<Shader> {
        Err(not_built())
    }

    pub(crate) fn describe(_file: &str, _bytes: &[u8]) -> Result<String> {
        Err(not_built())
    }

    pub(crate) fn explain_refusal(_shader: &Shader, refusal: Error) -> Error {
        refusal
    }
}
