//! The scanner: from a file's bytes to a [`Shader`].
//!
//! `decode` makes clean text, and `limits` refuses what would exhaust a compiler. `declarations`
//! splits the tokens, `mentions` and `module` find what names what, `resolve` works out types and
//! constants, and `variables` and `interface` put the result together. Directives, statements and
//! unknown attributes are passed over, so WGSL can grow without this room.

mod constants;
mod declarations;
mod decode;
mod dialect;
mod expression;
mod interface;
mod limits;
mod mentions;
mod module;
mod numbers;
mod opinion;
mod resolve;
mod tokens;
mod variables;

pub(crate) use opinion::explain_refusal;

use std::panic;

use super::infer::infer;
use super::json::to_json;
use super::layout::Part;
use super::shader::Shader;
use super::stack::with_compiler_stack;
use super::types::Packing;
use crate::base::{Result, error};
use tokens::Source;

const PACKING_WARNING: &str = "these are the offsets of wgpu, and Dawn has others, because a struct \
    with an `@align` is inside another; give the outer member that `@align` too";

/// Reflects a shader as it was saved. Errors begin `file:line:column`. The device's `packing` is
/// asked for only where it makes a difference.
pub(crate) fn reflect(
    file: &str,
    bytes: &[u8],
    packing: impl FnOnce() -> Result<Packing>,
) -> Result<Shader> {
    let text = dialect::check_not_spir_v(bytes).and_then(|()| decode::decode(bytes));
    let text = dialect::without_array_directive(&text.map_err(|error| error.at(file))?);
    let source = Source { file, text: &text };
    let stack_bytes = limits::check_text(source)?;
    let read = |packing| interface::read(source, packing, stack_bytes);
    let read_both = || {
        let shader = read(Packing::Naga)?;
        let standard = text.contains("align").then(|| read(Packing::Standard));
        let standard =
            standard.filter(|other| !other.as_ref().is_ok_and(|it| lie_alike(it, &shader)));
        Ok((shader, standard))
    };
    // Nothing of the cache is touched here, so a fault of the scanner need not break it.
    let broke_down =
        |_| Err(error!(BC_ERROR_SHADER, "{file}: reflection broke down on this source"));
    match with_compiler_stack(stack_bytes, || {
        panic::catch_unwind(read_both).unwrap_or_else(broke_down)
    }) {
        Ok((_, Some(standard))) if packing()? == Packing::Standard => standard,
        Ok((shader, _)) => Ok(shader),
        Err(error) => Err(dialect::with_likely_cause(&text, error)),
    }
}

fn lie_alike(a: &Shader, b: &Shader) -> bool {
    let types =
        a.variables.iter().zip(&b.variables).map(|(a, b)| a.data.as_ref().zip(b.data.as_ref()));
    types.flatten().all(|(a, b)| a.lies_like(b))
}

/// The JSON of a shader that no device will see, so naga is asked for mistakes in its stead.
pub(crate) fn describe(file: &str, bytes: &[u8]) -> Result<String> {
    let mut warning = None;
    let shader = reflect(file, bytes, || {
        warning = Some(format!("{file}: {PACKING_WARNING}"));
        Ok(Packing::Naga)
    })?;
    match opinion::objection(&shader) {
        Some(objection) if objection.is_certain => return Err(objection.error),
        objection => warning = warning.or(objection.map(|it| it.error.to_string())),
    }
    with_compiler_stack(shader.stack_bytes, || {
        let mut json = to_json(&shader, &infer(&[Part::whole(&shader, &[])])?);
        if let Some(warning) = warning {
            json["warning"] = warning.into();
        }
        Ok(json.to_string())
    })
}

/// Refuses text that is nested too deeply for a compiler, without parsing it.
pub(crate) fn check_nesting(file: &str, text: &str) -> Result {
    limits::check_text(Source { file, text }).map(drop)
}
