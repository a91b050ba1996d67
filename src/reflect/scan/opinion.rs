//! naga's opinion of a source. It words errors, and decides nothing that a device could see otherwise.

use std::error::Error as _;
use std::panic;

use naga::valid::{Capabilities, ValidationFlags, Validator};
use naga::{Binding, Interpolation, Module, Span, TypeInner};

use super::tokens::{Source, tokens};
use crate::base::{BC_ERROR_LIMIT, BC_ERROR_REJECTED, Error, error};
use crate::reflect::shader::{ARRAY_DIRECTIVE, Shader};
use crate::reflect::stack::with_compiler_stack;

/// Parts of naga's messages for mistakes in every dialect of WGSL. It has no types for them.
const CERTAIN: [&str; 8] = [
    "invalid field accessor",
    "redefinition of",
    "is recursive",
    "is cyclic",
    "expected `;`",
    "expected expression, found \";\"",
    "unterminated block comment",
    "doesn't relate to a valid destination for a store",
];

pub(super) struct Objection {
    /// With its place.
    pub error: Error,
    /// Whether every device would refuse the source.
    pub is_certain: bool,
    /// Its first clause, which a device built on naga repeats.
    gist: String,
}

/// What naga has against a shader, with every capability allowed.
pub(super) fn objection(shader: &Shader) -> Option<Objection> {
    let source = Source { file: &shader.file, text: &shader.text };
    let ask = || Ok(panic::catch_unwind(|| compile(source.text).err()).unwrap_or(None));
    let (span, clauses) = with_compiler_stack(shader.stack_bytes, ask).ok()??;
    let offset = span.to_range().map(|range| range.start.saturating_sub(ARRAY_DIRECTIVE.len()));
    let message = clauses.join(": ");
    let is_undefined = message.starts_with("no definition in scope");
    let is_certain = CERTAIN.iter().any(|part| message.contains(part))
        || is_undefined && offset.is_some_and(|offset| is_plain_value(source.text, offset));
    let error = error!(BC_ERROR_SHADER, "{message}");
    let error = match offset {
        Some(offset) => source.locate(offset, error),
        None => error.at(source.file),
    };
    Some(Objection { error, is_certain, gist: clauses.into_iter().next()? })
}

/// Gives a device's refusal to compile a shader the place in the file that it is about.
pub(crate) fn explain_refusal(shader: &Shader, refusal: Error) -> Error {
    let (file, message) = (&shader.file, refusal.to_string());
    if ![BC_ERROR_REJECTED, BC_ERROR_LIMIT].contains(&refusal.status()) {
        return refusal.at(file);
    }
    match objection(shader) {
        // The source is WGSL, and the device lacks something.
        None => refusal.at(file),
        Some(objection) if objection.is_certain || message.contains(&objection.gist) => {
            objection.error
        }
        Some(_) => error!(BC_ERROR_SHADER, "{file}{}: {message}", place_in(&message).unwrap_or("")),
    }
}

/// The first `:line:column` of a message, as both Dawn and wgpu write it.
fn place_in(message: &str) -> Option<&str> {
    let after_number = |text: &'_ str| {
        let digits = text.strip_prefix(':')?.bytes().take_while(u8::is_ascii_digit).count();
        (digits > 0).then_some(1 + digits)
    };
    message.match_indices(':').find_map(|(start, _)| {
        let middle = start + after_number(&message[start..])?;
        Some(&message[start..middle + after_number(&message[middle..])?])
    })
}

/// Whether the name at this offset is no function, type or word of a template list, since WGSL
/// keeps gaining those.
fn is_plain_value(text: &str, offset: usize) -> bool {
    let before: Vec<_> = tokens(text).take_while(|token| token.offset < offset).collect();
    let before: Vec<_> = before.iter().rev().take(3).map(|token| token.text).collect();
    let after = text.get(offset..).and_then(|rest| tokens(rest).nth(1)).map_or("", |it| it.text);
    !matches!(before[..], [":" | "<" | ">", ..] | ["=", _, "alias"])
        && !matches!((before.first(), after), (_, "(" | "<") | (Some(&","), ">" | ","))
}

/// The error is where it lies, and its clauses.
fn compile(text: &str) -> Result<Module, (Span, Vec<String>)> {
    let mut module =
        naga::front::wgsl::parse_str(&[ARRAY_DIRECTIVE, text].concat()).map_err(|cause| {
            let labels = cause.labels().map(|(_, label)| label);
            let more = labels.chain(cause.notes()).filter(|note| !cause.message().contains(note));
            let clauses = [cause.message()].into_iter().chain(more).map(str::to_owned).collect();
            (cause.labels().next().map_or(Span::UNDEFINED, |(span, _)| span), clauses)
        })?;
    make_integers_flat(&mut module);
    Validator::new(ValidationFlags::all(), Capabilities::all()).validate(&module).map_err(
        |cause| {
            let causes = std::iter::successors(cause.as_inner().source(), |&cause| cause.source());
            let clauses =
                [cause.to_string()].into_iter().chain(causes.map(ToString::to_string)).collect();
            // The spans run from the whole function to the expression at fault.
            (cause.spans().last().map_or(Span::UNDEFINED, |(span, _)| *span), clauses)
        },
    )?;
    Ok(module)
}

/// wgpu-native 29 takes an integer varying without `@interpolate(flat)`, and real shaders rely on
/// that. naga has given every float its default by now, so what has none is an integer.
fn make_integers_flat(module: &mut Module) {
    fn make_flat(binding: &mut Option<Binding>) {
        if let Some(Binding::Location { interpolation, .. }) = binding {
            interpolation.get_or_insert(Interpolation::Flat);
        }
    }
    for function in module.entry_points.iter_mut().map(|entry_point| &mut entry_point.function) {
        function.arguments.iter_mut().for_each(|argument| make_flat(&mut argument.binding));
        function.result.iter_mut().for_each(|result| make_flat(&mut result.binding));
    }
    let types: Vec<_> = module.types.iter().map(|(handle, ty)| (handle, ty.clone())).collect();
    for (handle, mut ty) in types {
        if let TypeInner::Struct { members, .. } = &mut ty.inner {
            members.iter_mut().for_each(|member| make_flat(&mut member.binding));
        }
        if ty != module.types[handle] {
            module.types.replace(handle, ty);
        }
    }
}
