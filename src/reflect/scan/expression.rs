//! Parses the expressions that a layout can depend on. A type is an expression too.

use super::declarations::Tokens;
use super::limits::{MAX_CHAIN, MAX_NESTING};
use super::mentions::Names;
use super::tokens::Token;
use crate::base::{Error, error};

/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 9] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!=", "<=", ">=", "<", ">"],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
];

/// An error with its offset in the text. Most are never shown, so the line is counted later.
/// `BC_ERROR_UNSUPPORTED` says that the text may be valid, and that we do not understand it.
#[derive(Clone)]
pub(super) struct Fault(pub usize, pub Error);

pub(super) type Outcome<T> = Result<T, Fault>;

pub(super) struct Expression<'a> {
    /// From its first byte to its last.
    pub span: std::ops::Range<usize>,
    pub form: Form<'a>,
}

pub(super) enum Form<'a> {
    Number(&'a str),
    /// With its template list.
    Name(&'a str, Vec<Expression<'a>>),
    Call(Box<Expression<'a>>, Vec<Expression<'a>>),
    Member(Box<Expression<'a>>, &'a str),
    Index(Box<[Expression<'a>; 2]>),
    Unary(&'a str, Box<Expression<'a>>),
    Binary(&'static str, Box<[Expression<'a>; 2]>),
}

impl Expression<'_> {
    pub fn fault(&self, error: Error) -> Fault {
        Fault(self.span.start, error)
    }

    /// The name that it consists of, or `""`.
    pub fn word(&self) -> &str {
        if let Form::Name(name, _) = self.form { name } else { "" }
    }
}

/// Expressions with commas between them. `owner` is what an error points to if there are no tokens.
pub(super) fn parse_list<'a>(
    names: &Names,
    owner: Token,
    rest: Tokens<'a>,
) -> Outcome<Vec<Expression<'a>>> {
    Parser { names, rest, end: owner.end(), depth: 0 }.list("")
}

pub(super) fn parse<'a>(
    names: &Names,
    owner: Token,
    tokens: Tokens<'a>,
) -> Outcome<Expression<'a>> {
    let mut list = parse_list(names, owner, tokens)?;
    list.pop().filter(|_| list.is_empty()).ok_or_else(|| {
        Fault(owner.offset, error!(BC_ERROR_SHADER, "`{}` needs one type or value", owner.text))
    })
}

struct Parser<'a, 'b> {
    names: &'b Names<'b>,
    rest: Tokens<'a>,
    /// The end of the last token that was taken.
    end: usize,
    depth: u32,
}

impl<'a> Parser<'a, '_> {
    fn peek(&self) -> &'a str {
        self.rest.first().map_or("", |token| token.text)
    }

    fn take(&mut self) -> Token<'a> {
        let token = self.rest.split_off_first().copied();
        let token = token.unwrap_or(Token { offset: self.end, text: "" });
        self.end = token.end();
        token
    }

    fn unexpected(&mut self, expected: &str) -> Fault {
        let Token { offset, text } = self.take();
        Fault(offset, error!(BC_ERROR_SHADER, "expected {expected}, found {text:?}"))
    }

    /// Counts a level of the tree. The commas of a template list hide levels from `limits`.
    fn descend(&mut self) -> Outcome<()> {
        const MAX_DEPTH: u32 = MAX_CHAIN + MAX_NESTING;
        self.depth += 1;
        let error = || error!(BC_ERROR_LIMIT, "there are more than {MAX_DEPTH} nested expressions");
        if self.depth > MAX_DEPTH { Err(Fault(self.end, error())) } else { Ok(()) }
    }

    /// Takes the closing bracket too.
    fn list(&mut self, close: &str) -> Outcome<Vec<Expression<'a>>> {
        let mut items = Vec::new();
        while self.peek() != close {
            items.push(self.binary(0, close == ">")?);
            match self.peek() {
                "," => _ = self.take(),
                next if next == close => {}
                _ => return Err(self.unexpected("an operator, a comma or the end")),
            }
        }
        self.take();
        Ok(items)
    }

    fn bracketed(&mut self, close: &str) -> Outcome<Expression<'a>> {
        let inner = self.binary(0, false)?;
        if self.peek() != close {
            return Err(self.unexpected(&format!("`{close}`")));
        }
        self.take();
        Ok(inner)
    }

    /// The operator that comes next, with its level.
    fn operator(&self) -> Option<(usize, &'static str)> {
        let find = |first: &str, second: &str| {
            OPERATORS.iter().enumerate().find_map(|(level, operators)| {
                Some((level, *operators.iter().find(|it| it.strip_prefix(first) == Some(second))?))
            })
        };
        let first = self.rest.first()?;
        let second = self.rest.get(1).filter(|second| second.offset == first.end());
        second.and_then(|second| find(first.text, second.text)).or_else(|| find(first.text, ""))
    }

    fn binary(&mut self, loosest: usize, is_in_template: bool) -> Outcome<Expression<'a>> {
        let depth = self.depth;
        let mut left = self.unary()?;
        while let Some((level, operator)) = self.operator()
            && level >= loosest
            && !(is_in_template && operator.starts_with('>'))
        {
            self.descend()?;
            operator.chars().for_each(|_| _ = self.take());
            let right = self.binary(level + 1, is_in_template)?;
            let span = left.span.start..self.end;
            left = Expression { span, form: Form::Binary(operator, Box::new([left, right])) };
        }
        self.depth = depth;
        Ok(left)
    }

    fn unary(&mut self) -> Outcome<Expression<'a>> {
        self.descend()?;
        let first = self.rest.first().copied().unwrap_or_default();
        let is_number =
            first.text.trim_start_matches('.').starts_with(|it: char| it.is_ascii_digit());
        if !(is_number || first.is_name() || matches!(first.text, "(" | "-" | "!" | "~")) {
            return Err(self.unexpected("an expression"));
        }
        self.take();
        let mut form = match first.text {
            "(" => self.bracketed(")")?.form,
            "-" | "!" | "~" => Form::Unary(first.text, Box::new(self.unary()?)),
            text if is_number => Form::Number(text),
            // Nothing that a file declares takes a template list, so `<` after it compares.
            name if self.operator().is_some_and(|(_, operator)| operator == "<")
                && !self.names.contains_key(name) =>
            {
                self.take();
                Form::Name(name, self.list(">")?)
            }
            name => Form::Name(name, Vec::new()),
        };
        loop {
            let so_far = Expression { span: first.offset..self.end, form };
            if !matches!(self.peek(), "(" | "[" | ".") {
                return Ok(so_far);
            }
            self.descend()?;
            form = match self.take().text {
                "(" => Form::Call(Box::new(so_far), self.list(")")?),
                "[" => Form::Index(Box::new([so_far, self.bracketed("]")?])),
                _ => Form::Member(Box::new(so_far), self.take().text),
            };
        }
    }
}
