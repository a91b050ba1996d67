//! What reflection finds in one file, and how a name is looked up in it.

use std::ops::Range;
use std::sync::Arc;

use super::types::{Shape, Type};
use crate::base::{Result, fail};
use crate::webgpu::{BC_BUFFER_BINDING_TYPE_READ_ONLY_STORAGE, BindingType, bc_shader_stage};

/// The longest source, in bytes of UTF-8.
pub(super) const MAX_SOURCE_BYTES: usize = 1 << 20;
/// The longest file that can decode to so much: UTF-32, with a byte-order mark and CRLF.
pub(crate) const MAX_FILE_BYTES: usize = 8 * MAX_SOURCE_BYTES + 4;

/// What wgpu 31 wants before a `binding_array`. It shares the first line, so no line moves.
pub(crate) const ARRAY_DIRECTIVE: &str = "enable wgpu_binding_array; ";

#[derive(Debug)]
pub(crate) struct Shader {
    /// What errors call it.
    pub file: String,
    /// With `\n` ending each line, and without [`ARRAY_DIRECTIVE`].
    pub text: String,
    /// Those that get their values from outside: each binding and each immediate.
    pub variables: Vec<Variable>,
    pub overrides: Vec<Override>,
    pub entry_points: Vec<EntryPoint>,
    /// The stack that compiling it needs.
    pub stack_bytes: usize,
}

#[derive(Debug)]
pub(crate) struct Variable {
    pub name: String,
    /// Where its name is in the text.
    pub offset: usize,
    /// As WGSL writes it without aliases. For a binding array it is that of an element.
    pub type_name: String,
    /// The type of a buffer or an immediate.
    pub data: Option<Arc<Type>>,
    /// `None` for an immediate.
    pub address: Option<Address>,
    /// `None` if `webgpu.h` has no layout entry for it. Filtering and offsets are not yet settled.
    pub ty: Option<BindingType>,
    /// The length of a binding array, which is 0 if it states none.
    pub array_size: Option<u32>,
    /// The first variable that has its address and could have its layout entry, which may be itself.
    pub first_sharer: usize,
}

#[derive(Debug)]
pub(crate) struct Address {
    pub group: u32,
    pub binding: u32,
    /// What stands between the brackets of `@group`.
    pub group_text: Range<usize>,
}

/// A pipeline constant.
#[derive(Debug)]
pub(crate) struct Override {
    pub name: String,
    pub id: Option<u32>,
    pub type_name: Option<String>,
    /// Whether it has no initializer.
    pub is_required: bool,
    /// What it is if no constant is given, where that can be worked out.
    pub default: Option<f64>,
}

#[derive(Debug)]
pub(crate) struct EntryPoint {
    pub name: String,
    /// Its attribute, such as `vertex`.
    pub stage_name: &'static str,
    /// None for a stage that `webgpu.h` lacks.
    pub stage: bc_shader_stage,
    /// The variables that it or a function that it calls names, in ascending order.
    pub variables: Vec<usize>,
    pub overrides: Vec<usize>,
    /// Each texture and sampler that it uses together.
    pub samplings: Vec<(usize, usize)>,
    pub workgroup_size: Option<[Extent; 3]>,
    /// What it takes at a `@location`.
    pub inputs: Vec<Input>,
    /// What it takes as a `@builtin`, such as `instance_index`.
    pub builtins: Vec<String>,
}

/// One side of a workgroup.
#[derive(Debug)]
pub(crate) enum Extent {
    Fixed(u32),
    /// An expression as it is written, because it depends on an override.
    Open(String),
}

#[derive(Debug)]
pub(crate) struct Input {
    pub name: String,
    pub location: u32,
    pub type_name: String,
}

/// The line and the column of a byte. Both count from 1, the column in characters.
pub(super) fn line_and_column(text: &str, offset: usize) -> (usize, usize) {
    let before = &text[..text.floor_char_boundary(offset)];
    let column = before.chars().rev().take_while(|&character| character != '\n').count();
    (before.matches('\n').count() + 1, column + 1)
}

impl Variable {
    pub fn struct_name(&self) -> Option<&str> {
        self.data.as_ref().filter(|ty| matches!(ty.shape, Shape::Struct(_))).map(|ty| &*ty.name)
    }

    /// Its own name, and then its struct's.
    pub fn spellings(&self) -> impl Iterator<Item = &str> {
        [&*self.name].into_iter().chain(self.struct_name())
    }

    /// The distance between the elements of a read-only storage buffer that is nothing but an array
    /// of run-time length, bare or in a struct.
    pub fn element_stride(&self) -> Option<u32> {
        let BindingType::Buffer { ty: BC_BUFFER_BINDING_TYPE_READ_ONLY_STORAGE, .. } = self.ty?
        else {
            return None;
        };
        let data = self.data.as_ref().filter(|_| self.array_size.is_none())?;
        let array = if let [only] = data.members() { &only.ty } else { data };
        array.row().filter(|row| row.count.is_none()).map(|row| row.stride)
    }

    /// What it needs of a layout entry, but for a size. Variables that agree in it can share one.
    pub(super) fn kind(&self) -> (Option<BindingType>, Option<u32>) {
        let mut ty = self.ty;
        if let Some(BindingType::Buffer { min_size, .. }) = &mut ty {
            *min_size = 0;
        }
        (ty, self.array_size)
    }
}

impl Shader {
    /// A variable with its place, as in "`sun` (lit.wgsl:3:36)".
    pub fn locate(&self, variable: usize) -> String {
        let Variable { name, offset, .. } = &self.variables[variable];
        let (line, column) = line_and_column(&self.text, *offset);
        format!("`{name}` ({}:{line}:{column})", self.file)
    }

    /// The variables that a spelling can mean. The struct of a later variable at a shared binding
    /// counts only if nothing else is spelled so.
    pub fn matches(&self, spelling: &str) -> Vec<usize> {
        let is_spelled = |&index: &usize| self.variables[index].spellings().any(|s| s == spelling);
        let mut found: Vec<_> = (0..self.variables.len()).filter(is_spelled).collect();
        let is_first = |&index: &usize| self.variables[index].first_sharer == index;
        if found.iter().any(is_first) {
            found.retain(is_first);
        }
        found
    }

    /// The one variable with this name, or of the struct with this name.
    pub fn find(&self, spelling: &str) -> Result<usize> {
        match self.matches(spelling)[..] {
            [variable] => Ok(variable),
            [] => {
                let candidates = self.list(0..self.variables.len());
                fail!(BC_ERROR_NOT_FOUND, "nothing is named {spelling:?}; there are: {candidates}")
            }
            ref several => {
                let candidates = self.list(several.iter().copied());
                fail!(BC_ERROR_NOT_FOUND, "{spelling:?} is ambiguous; name one of: {candidates}")
            }
        }
    }

    fn list(&self, variables: impl Iterator<Item = usize>) -> String {
        let describe = |index: usize| {
            let variable = &self.variables[index];
            let spellings = variable.spellings().collect::<Vec<_>>().join(" or ");
            match &variable.address {
                Some(address) => format!("{spellings} (group {})", address.group),
                None => format!("{spellings} (immediate)"),
            }
        };
        let described: Vec<_> = variables.map(describe).collect();
        if described.is_empty() { "no bindings at all".into() } else { described.join(", ") }
    }
}
