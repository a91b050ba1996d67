//! Puts cbindgen's declarations where the outline beside this file wants them. It is part of
//! `build.rs`, not of the library.

use cbindgen::Bindings;

/// One declaration, with its comment.
struct Item {
    name: String,
    text: String,
}

impl Item {
    fn new(text: &str) -> Self {
        let words = words_of_code(text);
        let code = code_lines(text).collect::<String>();
        let name = match words[..] {
            ["define", name, ..] | ["typedef", "struct", name, ..] => name,
            // The name of a callback follows its first parenthesis, and that of a function precedes it.
            ["typedef", ..] => code
                .split_once('(')
                .map_or(words[words.len() - 1], |(_, rest)| words_of_code(rest)[0]),
            _ => words[words_of_code(code.split('(').next().unwrap()).len() - 1],
        };
        Self { name: name.into(), text: text.into() }
    }

    fn is_mirror(&self) -> bool {
        ["// `WGPU", "// Laid out as `WGPU", "// The values of `WGPU", "// The bits of `WGPU"]
            .iter()
            .any(|opening| self.text.starts_with(opening))
    }

    fn is_struct(&self) -> bool {
        code_lines(&self.text).any(|line| line.ends_with('{'))
    }
}

fn code_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter(|line| !line.trim_start().starts_with("//"))
}

fn words_of_code(text: &str) -> Vec<&str> {
    let words =
        code_lines(text).flat_map(|it| it.split(|c: char| !c.is_alphanumeric() && c != '_'));
    words.filter(|word| !word.is_empty()).collect()
}

struct Header {
    text: String,
    /// In cbindgen's order, which is that of the source for constants.
    unplaced: Vec<Item>,
    /// The mirror structs whose names have been declared ahead of their fields.
    announced: Vec<String>,
}

impl Header {
    fn write(&mut self, block: &str) {
        self.text += &format!("\n{block}\n");
    }

    /// Places the item of this name, or all that fit a pattern such as `BC_REUSE_*`.
    fn place(&mut self, pattern: &str) {
        let names = self.unplaced_names(|item| match pattern.strip_suffix('*') {
            Some(start) => item.name.starts_with(start),
            None => item.name == pattern,
        });
        assert!(
            !names.is_empty(),
            "the outline names {pattern}, which is unknown or placed already"
        );
        names.iter().for_each(|name| self.declare(name));
    }

    fn unplaced_names(&self, wanted: impl Fn(&Item) -> bool) -> Vec<String> {
        self.unplaced.iter().filter(|item| wanted(item)).map(|item| item.name.clone()).collect()
    }

    /// Writes an item after the types that it uses, unless it has been written.
    fn declare(&mut self, name: &str) {
        let Some(at) = self.unplaced.iter().position(|item| item.name == name) else { return };
        let item = self.unplaced.remove(at);
        for word in words_of_code(&item.text) {
            let Some(used) = self.unplaced.iter().find(|used| used.name == word) else { continue };
            // Our own items only point to the mirror structs, so those can wait for their section.
            if item.is_mirror() || !(used.is_mirror() && used.is_struct()) {
                self.declare(word);
            } else if !self.announced.iter().any(|name| name == word) {
                self.announced.push(word.into());
                self.write(&format!("// The last section has its fields.\nstruct {word};"));
            }
        }
        self.write(&item.text);
    }

    /// The structs with the types that they use, and then the constants.
    fn place_mirrors(&mut self) {
        let structs = self.unplaced_names(|item| item.is_mirror() && item.is_struct());
        let all = self.unplaced_names(Item::is_mirror);
        structs.iter().chain(&all).for_each(|name| self.declare(name));
    }
}

/// The list of contents, from each heading and the line that it has in a header without that list.
fn contents(headings: &[(String, Option<usize>)]) -> String {
    let rows = headings.iter().map(|(title, line)| match line {
        Some(line) => {
            format!(" *   {:.<56} line {}", format!("{title} "), line + headings.len() - 1)
        }
        None => format!(" * {title}"),
    });
    rows.collect::<Vec<_>>().join("\n")
}

/// The whole header. It panics if the outline leaves out a declaration.
pub fn fill(outline: &str, bindings: &Bindings) -> String {
    let mut declarations = Vec::new();
    bindings.write(&mut declarations);
    let declarations = String::from_utf8(declarations).expect("Rust source is UTF-8");
    let unplaced = declarations.trim().split("\n\n").map(Item::new).collect();

    let mut header = Header { text: String::new(), unplaced, announced: Vec::new() };
    let rule = "=".repeat(97);
    let (mut headings, mut number) = (Vec::new(), 0);
    for line in outline.lines().filter(|line| !line.starts_with("@@")) {
        match line.split_once(' ').unwrap_or((line, "")) {
            ("@part", title) => headings.push((title.into(), None)),
            ("@section", title) => {
                number += 1;
                header.text += &format!("// {rule}\n// {number}. {title}\n");
                headings.push((format!("{number:2}. {title}"), Some(header.text.lines().count())));
                header.text += &format!("// {rule}\n");
            }
            ("@items", names) => names.split(' ').for_each(|name| header.place(name)),
            ("@mirrors", _) => header.place_mirrors(),
            _ => header.text += &format!("{line}\n"),
        }
    }
    let left = header.unplaced_names(|_| true);
    assert!(left.is_empty(), "add these to a section of src/ffi/outline/bindcache.h.in: {left:?}");
    header.text.replace("@contents", &contents(&headings))
}
