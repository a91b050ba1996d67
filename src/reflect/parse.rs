//! Runs naga on a source, and says where each error is.

use std::error::Error as _;

use naga::valid::{Capabilities, ModuleInfo, ValidationFlags, Validator};
use naga::{Function, Handle, Module, Span, Statement};

use super::{ARRAY_DIRECTIVE, Reflection, dialect, limits, renumber, variables};
use crate::base::{Error, Result, error};

pub(super) struct Source<'a> {
    pub file: &'a str,
    pub text: &'a str,
}

impl Source<'_> {
    pub fn reflect(&self) -> Result<Reflection> {
        limits::check_text(self)?;
        let mut module = self.parse()?;
        dialect::make_integers_flat(&mut module);
        limits::check_module(self, &module)?;
        let mut reflection = variables::read(self, &module, &self.validate(&module)?)?;
        renumber::renumber(&mut reflection);
        reflection.infer(&[])?;
        Ok(reflection)
    }

    fn parse(&self) -> Result<Module> {
        naga::front::wgsl::parse_str(&[ARRAY_DIRECTIVE, self.text].concat()).map_err(|cause| {
            let labels = cause.labels().map(|(_, label)| label);
            let mut parts = vec![cause.message()];
            parts.extend(labels.chain(cause.notes()).filter(|n| !cause.message().contains(n)));
            let span = cause.labels().next().map_or(Span::UNDEFINED, |(span, _)| span);
            self.locate_span(span, error!(BC_ERROR_SHADER, "{}", parts.join("; ")))
        })
    }

    /// Allows every capability: whether the device has one is for the device to say.
    fn validate(&self, module: &Module) -> Result<ModuleInfo> {
        Validator::new(ValidationFlags::all(), Capabilities::all()).validate(module).map_err(
            |cause| {
                let causes =
                    std::iter::successors(cause.as_inner().source(), |&cause| cause.source());
                let message = causes.fold(cause.to_string(), |all, next| format!("{all}: {next}"));
                // The spans run from the whole function to the expression at fault.
                let span = cause.spans().last().map_or(Span::UNDEFINED, |(span, _)| *span);
                self.locate_span(span, error!(BC_ERROR_SHADER, "{message}"))
            },
        )
    }

    /// Puts `file:line:column` before an error. Both count from 1, the column in characters.
    pub fn locate(&self, offset: usize, error: Error) -> Error {
        let before = &self.text[..self.text.floor_char_boundary(offset)];
        let line = before.matches('\n').count() + 1;
        let column = before.chars().rev().take_while(|&character| character != '\n').count() + 1;
        error.at(format_args!("{}:{line}:{column}", self.file))
    }

    pub fn locate_span(&self, span: Span, error: Error) -> Error {
        match span.to_range() {
            Some(range) => self.locate(range.start.saturating_sub(ARRAY_DIRECTIVE.len()), error),
            None => error.at(self.file),
        }
    }
}

/// The functions that a function calls directly.
pub(super) fn callees(function: &Function) -> Vec<Handle<Function>> {
    let mut callees = Vec::new();
    let mut blocks = vec![&function.body];
    while let Some(block) = blocks.pop() {
        for statement in block {
            match statement {
                Statement::Call { function, .. } => callees.push(*function),
                Statement::Block(inner) => blocks.push(inner),
                Statement::If { accept, reject, .. } => blocks.extend([accept, reject]),
                Statement::Loop { body, continuing, .. } => blocks.extend([body, continuing]),
                Statement::Switch { cases, .. } => blocks.extend(cases.iter().map(|c| &c.body)),
                _ => {}
            }
        }
    }
    callees
}
