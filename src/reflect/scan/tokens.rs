//! Just enough of a WGSL lexer. It never recurses, and takes any text.

use crate::base::Error;
use crate::reflect::shader::line_and_column;

/// A word, a number or a single punctuation mark.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Token<'a> {
    pub offset: usize,
    pub text: &'a str,
}

impl Token<'_> {
    pub fn is_name(self) -> bool {
        self.text.starts_with(|first: char| is_in_word(first) && !first.is_ascii_digit())
    }

    pub fn end(self) -> usize {
        self.offset + self.text.len()
    }
}

/// A text, with what errors call it.
#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub file: &'a str,
    pub text: &'a str,
}

impl Source<'_> {
    /// Puts `file:line:column` before an error.
    pub fn locate(self, offset: usize, error: Error) -> Error {
        let (line, column) = line_and_column(self.text, offset);
        error.at(format_args!("{}:{line}:{column}", self.file))
    }
}

pub(super) fn tokens(text: &str) -> impl Iterator<Item = Token<'_>> {
    let mut rest = text;
    std::iter::from_fn(move || {
        rest = skip_blanks_and_comments(rest);
        let length = match (rest.chars().next()?, rest.as_bytes()) {
            (_, [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..]) => number_length(rest.as_bytes()),
            (first, _) if is_in_word(first) => {
                rest.find(|next| !is_in_word(next)).unwrap_or(rest.len())
            }
            (first, _) => first.len_utf8(),
        };
        let token = Token { offset: text.len() - rest.len(), text: &rest[..length] };
        rest = &rest[length..];
        Some(token)
    })
}

/// A number takes its point, its suffix and the sign of its exponent with it.
fn number_length(text: &[u8]) -> usize {
    let exponent = if matches!(text, [b'0', b'x' | b'X', ..]) { b'p' } else { b'e' };
    let goes_on = |pair: &[u8]| match pair[1] {
        b'+' | b'-' => pair[0].to_ascii_lowercase() == exponent,
        next => next == b'.' || next.is_ascii_alphanumeric(),
    };
    1 + text.windows(2).take_while(|pair| goes_on(pair)).count()
}

fn skip_blanks_and_comments(mut rest: &str) -> &str {
    loop {
        rest = rest.trim_start_matches(is_blank);
        if rest.starts_with("//") {
            rest = rest.trim_start_matches(|next| !ends_line(next));
        } else if rest.starts_with("/*") {
            rest = skip_block_comment(rest);
        } else {
            return rest;
        }
    }
}

/// Block comments nest.
fn skip_block_comment(text: &str) -> &str {
    let (mut depth, mut at) = (0, 0);
    while let Some(pair) = text.as_bytes().get(at..at + 2) {
        match pair {
            b"/*" => (depth, at) = (depth + 1, at + 2),
            b"*/" if depth == 1 => return &text[at + 2..],
            b"*/" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
    ""
}

fn ends_line(character: char) -> bool {
    matches!(character, '\n'..='\r' | '\u{85}' | '\u{2028}' | '\u{2029}')
}

fn is_blank(character: char) -> bool {
    ends_line(character) || matches!(character, ' ' | '\t' | '\u{200e}' | '\u{200f}')
}

fn is_in_word(character: char) -> bool {
    match character.is_ascii() {
        true => character.is_ascii_alphanumeric() || character == '_',
        false => !is_blank(character),
    }
}
