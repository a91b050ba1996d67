//! A file's declarations as a graph: what each names, and what an entry point reaches.

use std::cell::Cell;

use indexmap::IndexSet;

use super::declarations::{Declaration, Kind, Tokens, declarations};
use super::limits::MAX_NESTING;
use super::mentions::{Call, Mentions, Names, Origin, mentions};
use super::tokens::Source;
use crate::base::{Error, Result, ensure, error};

/// Entry points times calls times members can be any number, even for a short source. This bounds
/// the time and the memory that following them takes. A step is a link followed or a byte of a name.
const MAX_STEPS: usize = 1 << 24;
const MAX_NAME_BYTES: usize = 1024;

pub(super) struct Module<'a> {
    pub source: Source<'a>,
    pub declarations: Vec<Declaration<'a>>,
    pub names: Names<'a>,
    /// Each declaration after those that it names, and otherwise in the order of the text.
    pub order: Vec<usize>,
    mentions: Vec<Mentions>,
    /// For each function, the textures and samplers that it or its callees use together. A pair of
    /// two declarations is listed only by the function in which the two meet.
    samplings: Vec<IndexSet<(Origin, Origin)>>,
    steps: Cell<usize>,
}

impl<'a> Module<'a> {
    pub fn new(source: Source<'a>, tokens: Tokens<'a>) -> Result<Self> {
        if let Some(long) = tokens.iter().find(|token| token.text.len() > MAX_NAME_BYTES) {
            let error = error!(BC_ERROR_LIMIT, "a word is longer than {MAX_NAME_BYTES} bytes");
            return Err(source.locate(long.offset, error));
        }
        let declarations = declarations(source, tokens)?;
        let mut names = Names::new();
        for (index, Declaration { head, .. }) in declarations.iter().enumerate() {
            if names.insert(head.name.text, index).is_some() {
                let error = error!(BC_ERROR_SHADER, "`{}` is declared twice", head.name.text);
                return Err(source.locate(head.name.offset, error));
            }
        }
        let all = 0..declarations.len();
        let mentions: Vec<_> = all.map(|index| mentions(&declarations, &names, index)).collect();
        let (order, samplings) = (order(&mentions), vec![IndexSet::new(); mentions.len()]);
        let steps = Cell::new(0);
        let mut module = Self { source, declarations, names, order, mentions, samplings, steps };
        module.check_calls()?;
        for position in 0..module.order.len() {
            let function = module.order[position];
            module.samplings[function] = module.samplings_in(function)?;
        }
        Ok(module)
    }

    /// Puts the place of a declaration's name before an error.
    pub fn locate(&self, declaration: usize, error: Error) -> Error {
        self.source.locate(self.declarations[declaration].head.name.offset, error)
    }

    /// Counts work against the limit.
    pub fn spend(&self, steps: usize) -> Result {
        self.steps.set(self.steps.get() + steps);
        ensure!(
            self.steps.get() <= MAX_STEPS,
            BC_ERROR_LIMIT,
            "{}: following its entry points, calls and members takes more than {MAX_STEPS} steps",
            self.source.file
        );
        Ok(())
    }

    /// A declaration with all that it names, directly or through others.
    pub fn reach(&self, from: usize) -> Result<IndexSet<usize>> {
        let (mut reached, mut next) = (IndexSet::from([from]), 0);
        while let Some(&declaration) = reached.get_index(next) {
            let named = &self.mentions[declaration].declarations;
            self.spend(named.len() + self.samplings[declaration].len())?;
            reached.extend(named);
            next += 1;
        }
        Ok(reached)
    }

    /// The declarations that meet in a function as two neighbouring arguments of a texture function.
    pub fn samplings(&self, function: usize) -> impl Iterator<Item = (usize, usize)> {
        self.samplings[function].iter().filter_map(|pair| match *pair {
            (Origin::Declaration(texture), Origin::Declaration(sampler)) => {
                Some((texture, sampler))
            }
            _ => None,
        })
    }

    fn samplings_in(&self, function: usize) -> Result<IndexSet<(Origin, Origin)>> {
        let mut found = IndexSet::new();
        for Call { callee, arguments } in &self.mentions[function].calls {
            let Some(callee) = *callee else {
                // Only the component of a `textureGather` comes before the texture.
                let first = &arguments[usize::from(arguments[0].is_none())..];
                if let [Some(texture), Some(sampler), ..] = *first {
                    found.insert((texture, sampler));
                }
                continue;
            };
            self.spend(self.samplings[callee].len())?;
            let passed = |origin| match origin {
                Origin::Parameter(position) => *arguments.get(position)?,
                declaration => Some(declaration),
            };
            let open = self.samplings[callee].iter().filter(|pair| {
                matches!(pair, (Origin::Parameter(_), _) | (_, Origin::Parameter(_)))
            });
            found.extend(
                open.filter_map(|&(texture, sampler)| passed(texture).zip(passed(sampler))),
            );
        }
        Ok(found)
    }

    fn check_calls(&self) -> Result {
        let is_function =
            |&index: &usize| matches!(self.declarations[index].kind, Kind::Function { .. });
        let mut depths = vec![0; self.order.len()];
        for function in self.order.iter().copied().filter(is_function) {
            let callees = self.mentions[function].declarations.iter().copied().filter(is_function);
            depths[function] = callees.map(|callee| depths[callee] + 1).max().unwrap_or(0);
            if depths[function] > MAX_NESTING {
                let error =
                    error!(BC_ERROR_LIMIT, "there are more than {MAX_NESTING} nested calls");
                return Err(self.locate(function, error));
            }
        }
        Ok(())
    }
}

/// A depth-first walk, without recursion. What closes a circle is passed over.
fn order(mentions: &[Mentions]) -> Vec<usize> {
    let mut is_seen = vec![false; mentions.len()];
    let (mut order, mut path) = (Vec::new(), Vec::new());
    let mut roots = 0..mentions.len();
    loop {
        let next = match path.last_mut() {
            None => roots.next(),
            Some((_, named)) => Iterator::next(named),
        };
        match next {
            Some(index) if std::mem::replace(&mut is_seen[index], true) => {}
            Some(index) => path.push((index, mentions[index].declarations.iter().copied())),
            None => match path.pop() {
                Some((done, _)) => order.push(done),
                None => return order,
            },
        }
    }
}
