//! Splits a file into its declarations. Types, values and bodies stay runs of tokens.

use super::tokens::{Source, Token};
use crate::base::{Error, Result, error};

pub(super) type Tokens<'a> = &'a [Token<'a>];

pub(super) struct Declaration<'a> {
    /// Its attributes, its name, and the type of a value or the one that an alias stands for.
    pub head: Field<'a>,
    pub kind: Kind<'a>,
}

pub(super) enum Kind<'a> {
    Alias,
    Const {
        value: Tokens<'a>,
    },
    Override {
        value: Tokens<'a>,
    },
    /// `space` is what stands in `var<...>`.
    Var {
        space: Tokens<'a>,
        value: Tokens<'a>,
    },
    Struct {
        members: Vec<Field<'a>>,
    },
    Function {
        parameters: Vec<Field<'a>>,
        body: Tokens<'a>,
    },
}

/// `@attributes name: type`.
pub(super) struct Field<'a> {
    pub attributes: Vec<Attribute<'a>>,
    pub name: Token<'a>,
    pub ty: Tokens<'a>,
}

pub(super) struct Attribute<'a> {
    pub name: &'a str,
    /// What stands between its brackets.
    pub arguments: Tokens<'a>,
}

impl<'a> Field<'a> {
    /// The arguments of the attribute of this name.
    pub fn attribute(&self, name: &str) -> Option<Tokens<'a>> {
        self.attributes.iter().find(|it| it.name == name).map(|it| it.arguments)
    }
}

/// The declarations in the order of the text. Directives are passed over, whatever they say.
pub(super) fn declarations<'a>(
    source: Source<'a>,
    all: Tokens<'a>,
) -> Result<Vec<Declaration<'a>>> {
    check_brackets(source, all)?;
    let mut reader = Reader { source, rest: all, end: source.text.len() };
    let mut found = Vec::new();
    let has_function = all.iter().any(|token| token.text == "fn");
    while !reader.rest.is_empty() {
        let attributes = reader.attributes()?;
        match reader.peek() {
            "" | ";" => _ = reader.skip(";"),
            "alias" | "const" | "fn" | "override" | "struct" | "var" => {
                found.push(reader.declaration(attributes)?);
            }
            "const_assert" => _ = reader.statement()?,
            _ if found.is_empty() && reader.is_at_directive(has_function) => {
                _ = reader.statement()?
            }
            _ => return Err(reader.expected("a declaration")),
        }
    }
    Ok(found)
}

/// All that follows can rely on brackets to pair up.
fn check_brackets(source: Source, all: Tokens) -> Result {
    let mut open = Vec::new();
    for token in all {
        let opener = match token.text {
            "(" | "[" | "{" => {
                open.push(token);
                continue;
            }
            ")" => "(",
            "]" => "[",
            "}" => "{",
            _ => continue,
        };
        match open.pop() {
            Some(last) if last.text == opener => {}
            Some(last) => {
                open.push(last);
                break;
            }
            None => {
                let error = error!(BC_ERROR_SHADER, "this `{}` closes nothing", token.text);
                return Err(source.locate(token.offset, error));
            }
        }
    }
    open.pop().map_or(Ok(()), |Token { offset, text }| {
        Err(source.locate(*offset, error!(BC_ERROR_SHADER, "this `{text}` is never closed")))
    })
}

/// The position of the first token outside brackets that is one of `stops`, or else the length.
pub(super) fn find_outside_brackets(tokens: Tokens, stops: &[&str]) -> usize {
    let mut depth = 0;
    let found = tokens.iter().position(|token| {
        let is_stop = depth == 0 && stops.contains(&token.text);
        match token.text {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth -= 1,
            _ => {}
        }
        is_stop
    });
    found.unwrap_or(tokens.len())
}

struct Reader<'a> {
    source: Source<'a>,
    rest: Tokens<'a>,
    /// The offset of what follows the last token.
    end: usize,
}

impl<'a> Reader<'a> {
    fn peek(&self) -> &'a str {
        self.rest.first().map_or("", |token| token.text)
    }

    fn take(&mut self, count: usize) -> Tokens<'a> {
        let taken;
        (taken, self.rest) = self.rest.split_at(count);
        taken
    }

    fn skip(&mut self, text: &str) -> bool {
        self.take(usize::from(self.peek() == text)).len() == 1
    }

    fn until(&mut self, stops: &[&str]) -> Tokens<'a> {
        self.take(find_outside_brackets(self.rest, stops))
    }

    fn expected(&self, what: &str) -> Error {
        let (offset, found) = match self.rest.first() {
            Some(token) => (token.offset, format!("{:?}", token.text)),
            None => (self.end, "nothing more".into()),
        };
        self.source.locate(offset, error!(BC_ERROR_SHADER, "expected {what}, found {found}"))
    }

    fn expect(&mut self, text: &str) -> Result {
        if self.skip(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn name(&mut self) -> Result<Token<'a>> {
        match self.rest.first() {
            Some(token) if token.is_name() => Ok(self.take(1)[0]),
            _ => Err(self.expected("a name")),
        }
    }

    /// A reader of what stands between the brackets that come next.
    fn between(&mut self, open: &str, close: &str) -> Result<Self> {
        self.expect(open)?;
        let rest = self.until(&[close]);
        let end = self.rest.first().map_or(self.end, |token| token.offset);
        self.expect(close)?;
        Ok(Self { source: self.source, rest, end })
    }

    /// Up to a semicolon, which a declaration cannot come before.
    fn statement(&mut self) -> Result<Tokens<'a>> {
        let tokens = self.until(&[";", "@", "{", "alias", "const", "fn", "override", "var"]);
        self.expect(";").map(|()| tokens)
    }

    /// A directive of the future is taken for one if it has that form and the file has a function.
    fn is_at_directive(&self, has_function: bool) -> bool {
        let statement = &self.rest[..find_outside_brackets(self.rest, &[";"])];
        let fits = |token: &Token| !matches!(token.text, "#" | ":" | "=" | "@" | "{");
        matches!(self.peek(), "enable" | "requires" | "diagnostic")
            || has_function && statement.iter().all(fits)
    }

    fn attributes(&mut self) -> Result<Vec<Attribute<'a>>> {
        let mut found = Vec::new();
        while self.skip("@") {
            let name = self.name()?.text;
            let arguments = if self.peek() == "(" { self.between("(", ")")?.rest } else { &[] };
            found.push(Attribute { name, arguments });
        }
        Ok(found)
    }

    /// A name with its template list.
    fn ty(&mut self) -> Result<Tokens<'a>> {
        let start = self.rest;
        self.name()?;
        let mut depth = usize::from(self.skip("<"));
        while depth > 0 {
            let before = self.until(&["<", ">", ";", "="]);
            let follows_name = before.last().is_some_and(|token| token.is_name());
            match (self.peek(), self.rest.get(1).map(|token| token.text)) {
                ("<", Some("<")) => _ = self.take(1),
                ("<", _) if follows_name => depth += 1,
                (">", _) => depth -= 1,
                _ => return Err(self.expected("`>`")),
            }
            self.take(1);
        }
        Ok(&start[..start.len() - self.rest.len()])
    }

    /// The members of a struct, or the parameters of a function.
    fn fields(mut self) -> Result<Vec<Field<'a>>> {
        let mut found = Vec::new();
        while !self.rest.is_empty() {
            let (attributes, name) = (self.attributes()?, self.name()?);
            self.expect(":")?;
            found.push(Field { attributes, name, ty: self.ty()? });
            if !self.rest.is_empty() {
                self.expect(",")?;
            }
        }
        Ok(found)
    }

    fn declaration(&mut self, attributes: Vec<Attribute<'a>>) -> Result<Declaration<'a>> {
        let keyword = self.take(1)[0].text;
        let has_space = keyword == "var" && self.peek() == "<";
        let space = if has_space { self.between("<", ">")?.rest } else { &[] };
        let mut head = Field { attributes, name: self.name()?, ty: &[] };
        let kind = match keyword {
            "struct" => Kind::Struct { members: self.between("{", "}")?.fields()? },
            "fn" => {
                let parameters = self.between("(", ")")?.fields()?;
                self.until(&["{", ";", "fn"]);
                Kind::Function { parameters, body: self.between("{", "}")?.rest }
            }
            "alias" => {
                self.expect("=")?;
                head.ty = self.ty()?;
                self.expect(";").map(|()| Kind::Alias)?
            }
            _ => {
                if self.skip(":") {
                    head.ty = self.ty()?;
                }
                let value = match self.skip("=") {
                    true => self.statement()?,
                    false => self.expect(";").map(|()| &[][..])?,
                };
                match keyword {
                    "const" => Kind::Const { value },
                    "override" => Kind::Override { value },
                    _ => Kind::Var { space, value },
                }
            }
        };
        Ok(Declaration { head, kind })
    }
}
