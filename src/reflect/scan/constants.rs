//! The values of constant expressions, for binding numbers, array lengths and the like.
//! A value that cannot be worked out is an error only where a layout depends on it.

use std::rc::Rc;
use std::sync::Arc;

use super::numbers::{Number, Scalar, apply};
use crate::reflect::types::{Shape, Type};

#[derive(Clone)]
pub(super) enum Value {
    Number(Number),
    Vector(Rc<[Number]>),
    /// The elements of an array, the columns of a matrix, or the members of the struct.
    Parts(Option<Arc<Type>>, Rc<[Value]>),
    /// `T()`, which may be too large to spell out.
    Zero(Arc<Type>),
}

/// The scalar that a type is, or is a vector, a matrix or an array of.
fn scalar_of(ty: &Type) -> Option<Scalar> {
    ty.row().map_or_else(|| Scalar::named(&ty.name), |row| scalar_of(&row.element))
}

impl Value {
    pub fn number(&self) -> Option<Number> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    fn components(&self) -> Option<&[Number]> {
        match self {
            Self::Number(number) => Some(std::slice::from_ref(number)),
            Self::Vector(components) => Some(components),
            _ => None,
        }
    }

    fn of_components(components: impl IntoIterator<Item = Option<Number>>) -> Option<Self> {
        match components.into_iter().collect::<Option<Vec<_>>>()?[..] {
            [number] => Some(Self::Number(number)),
            ref several @ ([_, _] | [_, _, _] | [_, _, _, _]) => Some(Self::Vector(several.into())),
            _ => None,
        }
    }

    fn map(&self, change: impl Fn(Number) -> Option<Number>) -> Option<Self> {
        Self::of_components(self.components()?.iter().copied().map(change))
    }

    /// The value as one of this type. Parts are converted when they are taken out.
    pub fn to(self, ty: &Arc<Type>) -> Option<Self> {
        match self {
            Self::Parts(_, parts) => Some(Self::Parts(Some(ty.clone()), parts)),
            Self::Zero(_) => Some(self),
            _ => self.map(|number| Some(number.to(scalar_of(ty)?))),
        }
    }

    pub fn bitcast(&self, ty: &Type) -> Option<Self> {
        self.map(|number| number.bitcast(scalar_of(ty)?))
    }

    /// What `T(arguments)` makes.
    pub fn construct(ty: &Arc<Type>, arguments: &[Self]) -> Option<Self> {
        let made = match (&ty.shape, arguments) {
            (Shape::Scalar, []) => Self::Number(Number::ZERO),
            (Shape::Scalar, [number]) => number.clone(),
            (Shape::Vector(row), _) => Self::vector(row.count? as usize, arguments)?,
            (_, []) => Self::Zero(ty.clone()),
            (Shape::Matrix(row), _) => Self::matrix(row.count? as usize, arguments)?,
            _ => Self::Parts(None, arguments.into()),
        };
        made.to(ty)
    }

    fn vector(length: usize, arguments: &[Self]) -> Option<Self> {
        let all = arguments.iter().map(Self::components).collect::<Option<Vec<_>>>()?.concat();
        let scalar = all.iter().map(|number| number.scalar()).max();
        let component = |index: usize| match all[..] {
            [] => Some(Number::ZERO),
            [only] => Some(only),
            _ => Some(all.get(index)?.to(scalar?)),
        };
        Self::of_components((0..length).map(component))
    }

    fn matrix(columns: usize, arguments: &[Self]) -> Option<Self> {
        if let [matrix] = arguments {
            return Some(matrix.clone());
        }
        let column = |parts: &[Self]| {
            let length =
                if let [vector] = parts { vector.components()?.len() } else { parts.len() };
            Self::vector(length, parts)?
                .map(|it| Some(it.to(it.scalar().max(Scalar::AbstractFloat))))
        };
        let columns = arguments.chunks((arguments.len() / columns).max(1)).map(column);
        Some(Self::Parts(None, columns.collect::<Option<_>>()?))
    }

    pub fn element(&self, index: usize) -> Option<Self> {
        let part_of = |ty: &Type| match ty.row() {
            Some(row) => Some(row.element.clone()),
            None => Some(ty.members().get(index)?.ty.clone()),
        };
        match self {
            Self::Number(_) => None,
            Self::Vector(components) => components.get(index).copied().map(Self::Number),
            Self::Parts(Some(ty), parts) => parts.get(index)?.clone().to(&part_of(ty)?),
            Self::Parts(None, parts) => parts.get(index).cloned(),
            Self::Zero(ty) => Self::construct(&part_of(ty)?, &[]),
        }
    }

    /// How many arrays and structs lie around its first number.
    pub fn depth(&self) -> u32 {
        match self {
            Self::Parts(_, parts) => 1 + parts.first().map_or(0, Self::depth),
            _ => 0,
        }
    }

    pub fn member_count(&self) -> usize {
        if let Self::Parts(Some(ty), _) | Self::Zero(ty) = self { ty.members().len() } else { 0 }
    }

    pub fn member(&self, name: &str) -> Option<Self> {
        if let Self::Parts(Some(ty), _) | Self::Zero(ty) = self {
            return self.element(ty.members().iter().position(|member| member.name == name)?);
        }
        let component = |letter| self.element("xyzwrgba".find(letter)? % 4)?.number();
        Self::of_components(name.chars().map(component))
    }

    /// An operator, one of WGSL's functions, or a constructor that infers its type.
    pub fn call(name: &str, arguments: &[Self]) -> Option<Self> {
        let call = Self::call;
        let fold = |operator, value: &Self| {
            let (first, rest) = value.components()?.split_first()?;
            rest.iter()
                .try_fold(*first, |sum, &next| apply(operator, &[sum, next]))
                .map(Self::Number)
        };
        match (name.as_bytes(), arguments) {
            (b"array", _) => {
                let scalar = arguments.iter().flat_map(Self::components).flatten();
                let scalar = scalar.map(|number| number.scalar()).max();
                let unify =
                    |part: &Self| part.map(|it| Some(it.to(scalar?))).unwrap_or(part.clone());
                Some(Self::Parts(None, arguments.iter().map(unify).collect()))
            }
            ([b'v', b'e', b'c', length @ b'2'..=b'4'], _) => {
                Self::vector((length - b'0').into(), arguments)
            }
            ([b'm', b'a', b't', columns @ b'2'..=b'4', b'x', _], _) => {
                Self::matrix((columns - b'0').into(), arguments)
            }
            (b"all", [truths]) => fold("&", truths),
            (b"any", [truths]) => fold("|", truths),
            (b"dot", [_, _]) => fold("+", &call("*", arguments)?),
            (b"length", [a]) => call("sqrt", &[call("dot", &[a.clone(), a.clone()])?]),
            (b"distance", [_, _]) => call("length", &[call("-", arguments)?]),
            (b"normalize", [a]) => call("/", &[a.clone(), call("length", arguments)?]),
            (b"cross", [a, b]) => {
                let product = |of_a, of_b| call("*", &[a.member(of_a)?, b.member(of_b)?]);
                call("-", &[product("yzx", "zxy")?, product("zxy", "yzx")?])
            }
            _ => {
                let all = arguments.iter().map(Self::components).collect::<Option<Vec<_>>>()?;
                let component = |index: usize| {
                    let operands: Vec<_> = all.iter().map(|it| it[index % it.len()]).collect();
                    apply(name, &operands)
                };
                Self::of_components((0..all.iter().map(|it| it.len()).max()?).map(component))
            }
        }
    }
}
