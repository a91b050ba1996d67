//! Refuses source that is nested too deeply for a compiler to walk.
//!
//! The device's compiler and its driver get the text next, partly on threads whose stacks are not
//! ours to size, so these limits hold even where we could go on.

use super::tokens::{Source, Token, tokens};
use crate::base::{Result, error};
use crate::reflect::stack::stack_bytes;

/// How deep brackets, types and calls may nest.
pub(super) const MAX_NESTING: u32 = 128;
/// How long a chain of operators may be.
pub(super) const MAX_CHAIN: u32 = 512;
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

/// Checks what the text alone shows, before any parser sees it, and gives the stack that one needs.
pub(super) fn check_text(source: Source) -> Result<usize> {
    let mut outer = Vec::new();
    let mut level = Level::default();
    let (mut declarations, mut deepest) = (0, 0);
    let mut previous = "";
    for Token { offset, text: token } in tokens(source.text) {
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
        deepest = deepest.max(level.depth() + outer.len() as u32);
        previous = token;
    }
    Ok(stack_bytes(source.text.len(), deepest, declarations))
}
