//! Refuses source that is nested too deeply for a compiler to walk.
//!
//! The device's compiler and its driver get the text next, partly on threads whose stacks are not
//! ours to size, so these limits hold even where naga could go on.

use naga::{Module, Span, TypeInner};

use super::parse::{Source, callees};
use super::tokens::tokens;
use crate::base::{Result, error};

/// How deep brackets, types and calls may nest.
const MAX_NESTING: u32 = 128;
/// How long a chain of operators may be.
const MAX_CHAIN: u32 = 512;
/// What an `else` counts for in a chain, so that 128 are the most, as in WGSL itself.
const ELSE_LINKS: u32 = 4;
/// How many declarations a module may have, which bounds any chain of aliases or constants.
const MAX_DECLARATIONS: u32 = 8192;

/// What has been seen inside one pair of brackets.
#[derive(Default)]
struct Level {
    /// The operators and `else`s of the current statement or argument.
    links: u32,
    /// The deepest bracket within that statement or argument.
    inner: u32,
    /// The deepest statement or argument so far.
    deepest: u32,
}

impl Level {
    fn depth(&self) -> u32 {
        self.deepest.max(self.links + self.inner)
    }

    fn end_statement(&mut self) {
        *self = Self { deepest: self.depth(), ..Self::default() };
    }
}

/// Checks what the text alone shows, before any parser sees it.
pub(super) fn check_text(source: &Source) -> Result {
    let mut outer = Vec::new();
    let mut level = Level::default();
    let mut declarations = 0;
    let mut previous = "";
    for (offset, token) in tokens(source.text) {
        if previous == "}" && token != "else" {
            level.end_statement();
        }
        match token {
            "(" | "[" | "{" => {
                level.links += u32::from(token == "[");
                outer.push(std::mem::take(&mut level));
            }
            ")" | "]" | "}" => {
                let depth = level.depth() + 1;
                level = outer.pop().unwrap_or_default();
                level.inner = level.inner.max(depth);
            }
            "alias" | "const" | "fn" | "override" | "struct" | "var" if outer.is_empty() => {
                declarations += 1;
            }
            ";" | "," => level.end_statement(),
            "." if previous.starts_with(|first: char| first.is_ascii_digit()) => {}
            "else" => level.links += ELSE_LINKS,
            "." | "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<" | ">" | "!" | "~" | "=" => {
                level.links += 1
            }
            _ => {}
        }
        for (count, limit, what) in [
            (outer.len() as u32, MAX_NESTING, "nested brackets"),
            (level.depth(), MAX_CHAIN, "operators in one chain, counting each `else` as four"),
            (declarations, MAX_DECLARATIONS, "declarations outside functions"),
        ] {
            if count > limit {
                let error = error!(BC_ERROR_LIMIT, "there are more than {limit} {what}");
                return Err(source.locate(offset, error));
            }
        }
        previous = token;
    }
    Ok(())
}

/// Checks the chains that run through declarations. naga lists each after those that it uses.
pub(super) fn check_module(source: &Source, module: &Module) -> Result {
    let types = module.types.iter().map(|(handle, ty)| {
        let parts = match &ty.inner {
            TypeInner::Struct { members, .. } => members.iter().map(|m| m.ty.index()).collect(),
            TypeInner::Array { base, .. } => vec![base.index()],
            _ => Vec::new(),
        };
        (module.types.get_span(handle), parts)
    });
    check_depth(source, "types", types)?;
    let functions = module.functions.iter().map(|(handle, function)| {
        let callees = callees(function).into_iter().map(|callee| callee.index());
        (module.functions.get_span(handle), callees.collect())
    });
    check_depth(source, "calls", functions)
}

/// `items` gives the span of each item and the positions of the earlier ones that it contains.
fn check_depth(
    source: &Source,
    what: &str,
    items: impl Iterator<Item = (Span, Vec<usize>)>,
) -> Result {
    let mut depths: Vec<u32> = Vec::new();
    for (span, parts) in items {
        let depth = parts.iter().map(|&part| depths[part] + 1).max().unwrap_or(0);
        if depth > MAX_NESTING {
            let error = error!(BC_ERROR_LIMIT, "there are more than {MAX_NESTING} nested {what}");
            return Err(source.locate_span(span, error));
        }
        depths.push(depth);
    }
    Ok(())
}
