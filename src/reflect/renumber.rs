//! Moves groups whose numbers a device may not have to the lowest indices.

use std::ops::Range;

use hashbrown::HashMap;

use super::Reflection;
use super::tokens::tokens;

/// Every device has this many groups. A shader that stays within them keeps its numbers.
const GUARANTEED_GROUPS: u32 = 4;

/// Keeps the groups' order, and every line of the source where it was.
pub(super) fn renumber(reflection: &mut Reflection) {
    if reflection.groups.iter().all(|group| group.declared_index < GUARANTEED_GROUPS) {
        return;
    }
    let mut indices = HashMap::new();
    for (group, index) in reflection.groups.iter_mut().zip(0..) {
        group.index = index;
        let names = group.variables.iter().flat_map(|variable| &variable.names);
        indices.extend(names.map(|name| (name.as_str(), index)));
    }
    let old = &reflection.source;
    let mut new = String::with_capacity(old.len());
    let mut copied = 0;
    for (argument, variable) in group_attributes(old) {
        let Some(index) = indices.get(variable) else { continue };
        new += &old[copied..argument.start];
        let number = index.to_string();
        new += &number;
        for (position, character) in old[argument.clone()].chars().enumerate() {
            match character {
                '\n' => new.push('\n'),
                _ if position >= number.len() => new.push(' '),
                _ => {}
            }
        }
        copied = argument.end;
    }
    reflection.source = new + &old[copied..];
}

/// What stands between the brackets of each `@group`, and the variable that it is on. The value
/// comes from naga by that name, so the argument can be any constant expression.
fn group_attributes(text: &str) -> Vec<(Range<usize>, &str)> {
    let mut found = Vec::new();
    let mut tokens = tokens(text);
    let mut previous = "";
    while let Some((_, token)) = tokens.next() {
        if (previous, token) == ("@", "group") {
            found.extend(read_attribute(&mut tokens));
        }
        previous = token;
    }
    found
}

fn read_attribute<'a>(
    tokens: &mut impl Iterator<Item = (usize, &'a str)>,
) -> Option<(Range<usize>, &'a str)> {
    let (open, _) = tokens.next()?;
    let mut depth = 1;
    let (close, _) = tokens.find(|&(_, token)| {
        depth += i32::from(token == "(") - i32::from(token == ")");
        depth == 0
    })?;
    tokens.find(|&(_, token)| token == "var")?;
    let (_, mut name) = tokens.next()?;
    if name == "<" {
        tokens.find(|&(_, token)| token == ">")?;
        (_, name) = tokens.next()?;
    }
    Some((open + 1..close, name))
}
