//! Moves groups whose numbers a device may not have to the lowest indices.

use std::collections::BTreeSet;

use super::shader::Shader;

/// Every device has this many groups. Shaders that stay within them keep their numbers.
const GUARANTEED_GROUPS: u32 = 4;

/// The real index of each group of the files that make one pipeline. The groups keep their order.
#[derive(PartialEq)]
pub(crate) struct Numbering {
    /// The declared numbers in ascending order, or none if they stay.
    moved: Vec<u32>,
}

impl Numbering {
    pub fn of<'a>(shaders: impl IntoIterator<Item = &'a Shader>) -> Self {
        let variables = shaders.into_iter().flat_map(|shader| &shader.variables);
        let declared: BTreeSet<_> =
            variables.filter_map(|variable| Some(variable.address.as_ref()?.group)).collect();
        let stay = declared.last().is_none_or(|&last| last < GUARANTEED_GROUPS);
        Self { moved: if stay { Vec::new() } else { declared.into_iter().collect() } }
    }

    pub fn index(&self, declared: u32) -> u32 {
        self.moved.binary_search(&declared).map_or(declared, |index| index as u32)
    }

    /// The text for the device, with each group at its real index and every line where it was.
    pub fn apply(&self, shader: &Shader) -> String {
        let addresses = shader.variables.iter().filter_map(|variable| variable.address.as_ref());
        let mut moved: Vec<_> = addresses.filter(|it| self.index(it.group) != it.group).collect();
        moved.sort_by_key(|address| address.group_text.start);
        let (old, mut copied) = (&shader.text, 0);
        let mut new = String::with_capacity(old.len());
        for address in moved {
            let number = self.index(address.group).to_string();
            new += &old[copied..address.group_text.start];
            new += &number;
            for (position, character) in old[address.group_text.clone()].chars().enumerate() {
                match character {
                    '\n' => new.push('\n'),
                    _ if position >= number.len() => new.push(' '),
                    _ => {}
                }
            }
            copied = address.group_text.end;
        }
        new + &old[copied..]
    }
}
