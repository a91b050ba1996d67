//! Where the WGSL of our naga differs from that of devices in use. Reflection takes either kind.

use naga::{Binding, Interpolation, Module, TypeInner};

use super::tokens::tokens;

const EXTENSION: &str = "wgpu_binding_array";

/// The text with spaces in place of the extension's directive, or of its part of a list.
///
/// wgpu 31 demands it before a `binding_array` and wgpu-native 29 rejects it, so it is taken out
/// here and put back for a device that wants it.
pub(super) fn without_array_directive(text: &str) -> String {
    let mut result = text.to_owned();
    let mut window = [(0, ""); 3];
    for token in tokens(text) {
        window = [window[1], window[2], token];
        let blanked = match window.map(|(_, token)| token) {
            ["enable", EXTENSION, ";"] => &window[..],
            ["enable", EXTENSION, ","] => &window[1..],
            [",", EXTENSION, _] => &window[..2],
            ["fn" | "var" | "struct", ..] => break,
            _ => continue,
        };
        for (offset, token) in blanked {
            result.replace_range(*offset..offset + token.len(), &" ".repeat(token.len()));
        }
    }
    result
}

/// wgpu-native 29 takes an integer varying without `@interpolate(flat)`, and real shaders rely on
/// that. naga has given every float its default by now, so what has none is an integer.
pub(super) fn make_integers_flat(module: &mut Module) {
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
