//! WGSL types, and where their parts lie in memory.

use std::sync::Arc;

use crate::base::{Result, ensure, error, fail};

/// Whose rule places a struct that has a member with `@align` inside another struct.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Packing {
    /// The struct is aligned as that member is. So says WGSL, and so does Dawn.
    Standard,
    /// The struct is aligned as if the attribute were not there, on every device built on naga.
    Naga,
}

impl Packing {
    /// WGSL that compiles only under [`Packing::Naga`].
    pub const PROBE: &str = "struct A { @align(16) a: f32 } struct B { a: f32, b: A } \
                             struct C { @size(20) b: B }";
}

#[derive(Debug)]
pub(crate) struct Type {
    /// As WGSL writes it without aliases, such as `array<vec3<f32>, 4>`.
    pub name: String,
    /// An array of run-time length counts with one element, as in WebGPU's minimum binding size.
    pub size: u32,
    pub align: u32,
    /// How many structs and arrays are nested in it, with itself.
    pub depth: u32,
    pub shape: Shape,
}

#[derive(Debug)]
pub(crate) enum Shape {
    Scalar,
    Atomic(Arc<Type>),
    Vector(Row),
    /// Its elements are its columns.
    Matrix(Row),
    Array(Row),
    Struct(Vec<Member>),
}

/// Elements of one type.
#[derive(Debug)]
pub(crate) struct Row {
    pub element: Arc<Type>,
    /// `None` if only the size of the binding tells.
    pub count: Option<u32>,
    pub stride: u32,
}

#[derive(Debug)]
pub(crate) struct Member {
    pub name: String,
    pub ty: Arc<Type>,
    /// From the start of the struct.
    pub offset: u32,
}

impl Type {
    pub fn row(&self) -> Option<&Row> {
        match &self.shape {
            Shape::Vector(row) | Shape::Matrix(row) | Shape::Array(row) => Some(row),
            _ => None,
        }
    }

    pub fn members(&self) -> &[Member] {
        if let Shape::Struct(members) = &self.shape { members } else { &[] }
    }

    /// Whether it is, or ends with, an array of run-time length.
    pub fn is_open(&self) -> bool {
        let last = self.members().last();
        self.row().is_some_and(|row| row.count.is_none()) || last.is_some_and(|it| it.ty.is_open())
    }

    /// Whether the same type under another [`Packing`] has every part in the same place.
    pub(super) fn lies_like(&self, other: &Self) -> bool {
        let mut members = self.members().iter().zip(other.members());
        self.size == other.size
            && self.row().zip(other.row()).is_none_or(|(a, b)| a.element.lies_like(&b.element))
            && members.all(|(a, b)| a.offset == b.offset && a.ty.lies_like(&b.ty))
    }

    /// The offset and the type of the part that a path such as `.lights[2].color.x` leads to.
    pub fn part(&self, mut path: &str) -> Result<(u64, &Type)> {
        let (mut offset, mut ty) = (0, self);
        while !path.is_empty() {
            let (step, part);
            if let Some(rest) = path.strip_prefix('.') {
                let name;
                (name, path) = rest.split_at(rest.find(['.', '[']).unwrap_or(rest.len()));
                (step, part) = ty.member(name)?;
            } else if let Some((index, rest)) =
                path.strip_prefix('[').and_then(|p| p.split_once(']'))
                && let Ok(index) = index.trim().parse()
            {
                path = rest;
                (step, part) = ty.element(index)?;
            } else {
                fail!(BC_ERROR_INVALID_ARGUMENT, "expected `.member` or `[number]`, got {path:?}");
            }
            (offset, ty) = (offset + step, part);
        }
        Ok((offset, ty))
    }

    fn member(&self, name: &str) -> Result<(u64, &Type)> {
        let components = [["x", "r"], ["y", "g"], ["z", "b"], ["w", "a"]];
        if let Shape::Vector(_) = self.shape
            && let Some(index) = components.iter().position(|letters| letters.contains(&name))
        {
            return self.element(index as u32);
        }
        let found = self.members().iter().find(|member| member.name == name);
        found.map(|member| (member.offset.into(), &*member.ty)).ok_or_else(|| {
            let names: Vec<_> = self.members().iter().map(|member| &*member.name).collect();
            let others = if names.is_empty() { "none".into() } else { names.join(", ") };
            error!(BC_ERROR_NOT_FOUND, "{} has no member {name:?}; it has {others}", self.name)
        })
    }

    fn element(&self, index: u32) -> Result<(u64, &Type)> {
        let Some(Row { element, count, stride }) = self.row() else {
            fail!(BC_ERROR_NOT_FOUND, "{} has no elements", self.name)
        };
        ensure!(
            count.is_none_or(|count| index < count),
            BC_ERROR_NOT_FOUND,
            "{} has no element {index}",
            self.name
        );
        Ok((u64::from(index) * u64::from(*stride), element))
    }
}
