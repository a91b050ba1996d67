//! Finds what a declaration names, and which textures and samplers a function passes on.
//!
//! WGSL counts a variable as used wherever its name stands for it. So this follows the scopes of a
//! body, and needs no other part of the grammar.

use hashbrown::HashMap;
use indexmap::IndexSet;

use super::declarations::{Declaration, Field, Kind, Tokens, find_outside_brackets};

/// The position of each declaration, by its name.
pub(super) type Names<'a> = HashMap<&'a str, usize>;

/// The attributes whose arguments are expressions. Others have words of their own.
const WITH_EXPRESSIONS: [&str; 7] =
    ["align", "binding", "group", "id", "location", "size", "workgroup_size"];

/// Where a value comes from, if it might be a texture or a sampler.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Origin {
    Declaration(usize),
    Parameter(usize),
}

pub(super) struct Call {
    /// `None` is one of WGSL's texture functions.
    pub callee: Option<usize>,
    pub arguments: Vec<Option<Origin>>,
}

#[derive(Default)]
pub(super) struct Mentions {
    /// In the order in which they are first named.
    pub declarations: IndexSet<usize>,
    pub calls: Vec<Call>,
}

pub(super) fn mentions<'a>(all: &[Declaration<'a>], names: &Names<'a>, of: usize) -> Mentions {
    let Declaration { head, kind } = &all[of];
    let (found, locals, declared, scopes) = Default::default();
    let mut walker = Walker { all, names, found, locals, declared, scopes };
    walker.field(head);
    match kind {
        Kind::Alias => {}
        Kind::Const { value } | Kind::Override { value } | Kind::Var { value, .. } => {
            walker.walk(value);
        }
        Kind::Struct { members } => members.iter().for_each(|member| walker.field(member)),
        Kind::Function { parameters, body } => {
            parameters.iter().for_each(|parameter| walker.field(parameter));
            for (position, parameter) in parameters.iter().enumerate() {
                walker.declare(parameter.name.text, Some(Origin::Parameter(position)));
            }
            walker.walk(body);
        }
    }
    walker.found
}

struct Walker<'a, 'b> {
    all: &'b [Declaration<'a>],
    names: &'b Names<'a>,
    found: Mentions,
    /// Each local name with all that it stands for, the innermost last.
    locals: HashMap<&'a str, Vec<Option<Origin>>>,
    /// The local names in the order of their declarations.
    declared: Vec<&'a str>,
    scopes: Vec<Scope>,
}

struct Scope {
    /// The length of `declared` at its start.
    start: usize,
    /// The header of a `for`, which ends with the block after it.
    is_header: bool,
}

impl<'a> Walker<'a, '_> {
    fn field(&mut self, field: &Field<'a>) {
        for attribute in field.attributes.iter().filter(|it| WITH_EXPRESSIONS.contains(&it.name)) {
            self.walk(attribute.arguments);
        }
        self.walk(field.ty);
    }

    fn walk(&mut self, mut rest: Tokens<'a>) {
        // A local comes into scope at the end of its statement: `let a = a;` reads an outer one.
        let mut declaring = None;
        let mut previous = "";
        while let Some(token) = rest.split_off_first() {
            let next = rest.first().map_or("", |token| token.text);
            match token.text {
                _ if previous == "@" && next == "(" => skip_list(&mut rest, ")"),
                _ if previous == "@" || previous == "." => {}
                "{" | "for" => {
                    let is_header = token.text == "for";
                    self.scopes.push(Scope { start: self.declared.len(), is_header });
                }
                "}" => self.close_block(),
                "let" | "var" | "const" => {
                    if next == "<" {
                        skip_list(&mut rest, ">");
                    }
                    declaring = rest.split_off_first().map(|name| {
                        let value = find_outside_brackets(rest, &["=", ";", "let", "var", "const"]);
                        let value = rest.get(value + 1..).filter(|_| token.text == "let");
                        (name.text, value.and_then(|value| self.origin(value)))
                    });
                }
                ";" => {
                    if let Some((name, origin)) = declaring.take() {
                        self.declare(name, origin);
                    }
                }
                name if !token.is_name() || self.local(name).is_some() => {}
                name => self.name(name, &mut rest),
            }
            previous = token.text;
        }
    }

    /// Notes a name that is not local.
    fn name(&mut self, name: &str, rest: &mut Tokens<'a>) {
        let declaration = self.names.get(name).copied();
        self.found.declarations.extend(declaration);
        let is_function = |index: usize| matches!(self.all[index].kind, Kind::Function { .. });
        match (rest.first().map(|token| token.text), declaration) {
            (Some("("), Some(callee)) if is_function(callee) => self.call(declaration, &rest[1..]),
            (Some("("), None) if name.starts_with("texture") => self.call(None, &rest[1..]),
            // These lists hold words such as `read`, which some devices let a file declare too.
            (Some("<"), None) if name == "ptr" || name.starts_with("texture_storage") => {
                skip_list(rest, ">");
            }
            _ => {}
        }
    }

    fn call(&mut self, callee: Option<usize>, mut rest: Tokens<'a>) {
        let mut arguments = Vec::new();
        while rest.first().is_some_and(|token| token.text != ")") {
            arguments.push(self.origin(rest));
            rest = &rest[self.argument_length(rest)..];
            if rest.first().is_some_and(|token| token.text == ",") {
                rest = &rest[1..];
            }
        }
        if arguments.iter().any(Option::is_some) {
            self.found.calls.push(Call { callee, arguments });
        }
    }

    /// The comma in `array<f32, 2>(a, b)` ends no argument, and the one in `a < b, c > d` does.
    fn argument_length(&self, tokens: Tokens) -> usize {
        let (mut length, mut templates) = (0, 0);
        loop {
            length += find_outside_brackets(&tokens[length..], &[",", ")", "<", ">"]);
            match tokens.get(length).map(|token| token.text) {
                Some("<") => {
                    let is_type =
                        |name| self.local(name).is_none() && !self.names.contains_key(name);
                    let before = tokens[..length].last().filter(|token| token.is_name());
                    let is_member = length > 1 && tokens[length - 2].text == ".";
                    templates +=
                        usize::from(!is_member && before.is_some_and(|it| is_type(it.text)));
                }
                Some(">") => templates = templates.saturating_sub(1),
                Some(",") if templates > 0 => {}
                _ => return length,
            }
            length += 1;
        }
    }

    /// What the expression at the start of these tokens is, or is an element of.
    fn origin(&self, tokens: Tokens) -> Option<Origin> {
        let name = tokens.iter().find(|token| !matches!(token.text, "(" | "&" | "*"))?.text;
        self.local(name).unwrap_or_else(|| {
            let index = *self.names.get(name)?;
            matches!(self.all[index].kind, Kind::Var { space: [], .. })
                .then_some(Origin::Declaration(index))
        })
    }

    fn local(&self, name: &str) -> Option<Option<Origin>> {
        self.locals.get(name)?.last().copied()
    }

    fn declare(&mut self, name: &'a str, origin: Option<Origin>) {
        self.locals.entry(name).or_default().push(origin);
        self.declared.push(name);
    }

    fn close_block(&mut self) {
        let block = self.scopes.pop();
        let Some(Scope { start, .. }) = self.scopes.pop_if(|scope| scope.is_header).or(block)
        else {
            return;
        };
        for name in self.declared.drain(start..) {
            self.locals.get_mut(name).and_then(Vec::pop);
        }
    }
}

/// Passes over a list from its opening bracket to the first `close`, or to a statement's end.
fn skip_list(rest: &mut Tokens, close: &str) {
    let length = find_outside_brackets(&rest[1..], &[close, ";", ")", "]", "}"]);
    let is_closed = rest.get(length + 1).is_some_and(|token| token.text == close);
    *rest = &rest[length + 1 + usize::from(is_closed)..];
}
