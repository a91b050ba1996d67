//! Where the WGSL of devices differs, and what is not WGSL at all.

use super::tokens::{Token, tokens};
use crate::base::{Error, Result, ensure, error};

const EXTENSION: &str = "wgpu_binding_array";
const SPIR_V_MAGIC: u32 = 0x0723_0203;
const REMEDY: &str = "a program needs WGSL, which naga or Tint can translate it to";

/// The text with spaces in place of the extension's directive, or of its part of a list.
///
/// wgpu 31 demands it before a `binding_array` and wgpu-native 29 rejects it, so it is taken out
/// here and put back for a device that wants it.
pub(super) fn without_array_directive(text: &str) -> String {
    let mut result = text.to_owned();
    let mut window = [Token::default(); 3];
    for token in tokens(text) {
        window = [window[1], window[2], token];
        let blanked = match window.map(|token| token.text) {
            ["enable", EXTENSION, ";"] => &window[..],
            ["enable", EXTENSION, ","] => &window[1..],
            [",", EXTENSION, _] => &window[..2],
            ["fn" | "var" | "struct", ..] => break,
            _ => continue,
        };
        for token in blanked {
            result.replace_range(token.offset..token.end(), &" ".repeat(token.text.len()));
        }
    }
    result
}

pub(super) fn check_not_spir_v(bytes: &[u8]) -> Result {
    let magic = [SPIR_V_MAGIC.to_le_bytes(), SPIR_V_MAGIC.to_be_bytes()];
    let is_spir_v = bytes.first_chunk().is_some_and(|first| magic.contains(first));
    ensure!(!is_spir_v, BC_ERROR_SHADER, "this is SPIR-V; {REMEDY}");
    Ok(())
}

/// Adds to the error for a text that could not be read what the text seems to be instead.
pub(super) fn with_likely_cause(text: &str, cause: Error) -> Error {
    let (mut window, mut has_directive) = ([""; 3], false);
    let has_function = tokens(text).any(|token| token.text == "fn");
    for token in tokens(text) {
        window = [window[1], window[2], token.text];
        let language = match window {
            [.., "OpCapability" | "OpEntryPoint"] => "SPIR-V assembly",
            [_, "#", "version"]
            | ["void", "main", "("]
            | ["layout", "(", "location" | "binding" | "set" | "std140" | "std430"]
            | [_, "precision", "lowp" | "mediump" | "highp"]
            | [.., "gl_Position" | "gl_FragColor" | "gl_FragCoord" | "fragColor"]
                if !has_function =>
            {
                "GLSL"
            }
            _ => {
                has_directive |= token.text == "#";
                continue;
            }
        };
        return error!(BC_ERROR_SHADER, "{cause}; this looks like {language}, and {REMEDY}");
    }
    match has_directive {
        true => cause.reworded(format_args!(
            "{cause}; WGSL has no `#` directives, so run the preprocessor that they are for first"
        )),
        false => cause,
    }
}
