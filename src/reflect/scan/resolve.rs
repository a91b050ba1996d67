//! Works out what a file's aliases, structs and constants stand for.
//!
//! Declarations are taken in the order of their use, so that none waits for another. One that makes
//! no sense to us keeps its fault, which matters only if a binding needs it.

use std::rc::Rc;
use std::sync::Arc;

use super::constants::Value;
use super::declarations::{Declaration, Field, Kind, Tokens};
use super::expression::{Expression, Fault, Form, Outcome, parse};
use super::limits::MAX_NESTING;
use super::module::Module;
use super::numbers::{Number, Scalar};
use crate::base::{BC_ERROR_LIMIT, BC_ERROR_SHADER, BC_ERROR_UNSUPPORTED, Error, Result, error};
use crate::reflect::types::{Member, Packing, Row, Shape, Type};

/// Returns a [`Fault`] at an offset.
macro_rules! fault {
    ($offset:expr, $($error:tt)+) => { return Err(Fault($offset, error!($($error)+))) };
}

enum Meaning<'a> {
    /// A function, a variable, or what has not been reached yet.
    Other,
    /// With the type at the end of its chain of aliases.
    Alias(Outcome<Arc<Type>>, Rc<Expression<'a>>),
    Struct(Outcome<Arc<Type>>),
    Const(Outcome<Value>),
    /// With its default.
    Override(Option<Value>),
}

pub(super) struct Resolver<'a> {
    pub module: &'a Module<'a>,
    meanings: Vec<Meaning<'a>>,
    packing: Packing,
}

/// Whether an expression may use the defaults of overrides.
#[derive(Clone, Copy, PartialEq)]
enum Defaults {
    Refused,
    Taken,
}

impl<'a> Resolver<'a> {
    pub fn new(module: &'a Module<'a>, packing: Packing) -> Result<Self> {
        let meanings = module.order.iter().map(|_| Meaning::Other).collect();
        let mut resolver = Self { module, meanings, packing };
        for &index in &module.order {
            let meaning = resolver.resolve(&module.declarations[index]);
            let meaning = meaning.map_err(|fault| resolver.locate(fault))?;
            if let Meaning::Alias(Err(fault), _)
            | Meaning::Struct(Err(fault))
            | Meaning::Const(Err(fault)) = &meaning
                && fault.1.status() == BC_ERROR_LIMIT
            {
                return Err(resolver.locate(fault.clone()));
            }
            resolver.meanings[index] = meaning;
        }
        Ok(resolver)
    }

    pub fn locate(&self, Fault(offset, error): Fault) -> Error {
        let is_unknown = error.status() == BC_ERROR_UNSUPPORTED;
        let error = if is_unknown { error!(BC_ERROR_SHADER, "{error}") } else { error };
        self.module.source.locate(offset, error)
    }

    pub fn parse(&self, owner: &Field, tokens: Tokens<'a>) -> Outcome<Expression<'a>> {
        parse(&self.module.names, owner.name, tokens)
    }

    fn resolve(&self, Declaration { head, kind }: &Declaration<'a>) -> Outcome<Meaning<'a>> {
        let value = |tokens, defaults| {
            let expression = self.parse(head, tokens)?;
            let value = self.evaluate(&expression, defaults)?;
            match head.ty {
                [] => Ok(value),
                ty => {
                    value.to(&self.ty(&self.parse(head, ty)?)?).ok_or_else(|| unknown(&expression))
                }
            }
        };
        Ok(match kind {
            Kind::Alias => {
                let target = self.parse(head, head.ty)?;
                Meaning::Alias(self.ty(&target), self.aliased(&target).unwrap_or(Rc::new(target)))
            }
            Kind::Struct { members } => Meaning::Struct(self.structure(head, members)),
            Kind::Const { value: tokens } => Meaning::Const(value(tokens, Defaults::Refused)),
            Kind::Override { value: tokens } => {
                Meaning::Override(value(tokens, Defaults::Taken).ok())
            }
            Kind::Var { .. } | Kind::Function { .. } => Meaning::Other,
        })
    }

    fn meaning(&self, name: &str) -> Option<&Meaning<'a>> {
        self.module.names.get(name).map(|&index| &self.meanings[index])
    }

    /// What an alias stands for in the end, if the type is one.
    pub fn aliased(&self, ty: &Expression) -> Option<Rc<Expression<'a>>> {
        match self.meaning(ty.word())? {
            Meaning::Alias(_, target) => Some(target.clone()),
            _ => None,
        }
    }

    pub fn default_of(&self, declaration: usize) -> Option<Number> {
        match &self.meanings[declaration] {
            Meaning::Override(default) => default.as_ref()?.number(),
            _ => None,
        }
    }

    /// The value of an attribute, if the field has it.
    pub fn attribute(&self, field: &Field<'a>, name: &str) -> Outcome<Option<u32>> {
        field.attribute(name).map(|tokens| self.count(&self.parse(field, tokens)?)).transpose()
    }

    pub fn count(&self, expression: &Expression) -> Outcome<u32> {
        self.index(expression, Defaults::Refused)
    }

    fn index(&self, expression: &Expression, defaults: Defaults) -> Outcome<u32> {
        if let Some(Number::Int(scalar, value)) = self.evaluate(expression, defaults)?.number()
            && let (true, Ok(value)) = (scalar != Scalar::Bool, value.try_into())
        {
            return Ok(value);
        }
        fault!(
            expression.span.start,
            BC_ERROR_SHADER,
            "expected a whole number that is not negative"
        )
    }

    fn evaluate(&self, expression: &Expression, defaults: Defaults) -> Outcome<Value> {
        let value = |expression| self.evaluate(expression, defaults);
        let values = |list: &[Expression]| -> Outcome<Vec<_>> {
            list.iter().map(|expression| self.evaluate(expression, defaults)).collect()
        };
        let found = match &expression.form {
            Form::Number(literal) => Number::parse(literal).map(Value::Number),
            Form::Name(name @ ("true" | "false"), _) => {
                Some(Value::Number((*name == "true").into()))
            }
            Form::Name(name, _) => match self.meaning(name) {
                Some(Meaning::Const(value)) => return value.clone(),
                Some(Meaning::Override(default)) if defaults == Defaults::Taken => default.clone(),
                _ => fault!(expression.span.start, BC_ERROR_SHADER, "`{name}` is not a constant"),
            },
            Form::Member(whole, name) => {
                let whole = value(whole)?;
                self.spend(expression.span.start, whole.member_count())?;
                whole.member(name)
            }
            Form::Index(parts) => {
                value(&parts[0])?.element(self.index(&parts[1], defaults)? as usize)
            }
            Form::Unary(operator, operand) => Value::call(operator, &[value(operand)?]),
            Form::Binary(operator, operands) => Value::call(operator, &values(&operands[..])?),
            Form::Call(callee, arguments) => match (&callee.form, &values(arguments)?[..]) {
                (Form::Name("bitcast", template), [argument]) if template.len() == 1 => {
                    argument.bitcast(&*self.ty(&template[0])?)
                }
                (_, arguments) => match self.ty(callee) {
                    Ok(ty) => Value::construct(&ty, arguments),
                    Err(fault) if self.meaning(callee.word()).is_some() => return Err(fault),
                    Err(_) => Value::call(callee.word(), arguments),
                },
            },
        };
        let found = found.ok_or_else(|| unknown(expression))?;
        check_depth(expression.span.start, found.depth()).map(|()| found)
    }

    /// A type that can lie in memory.
    pub fn ty(&self, expression: &Expression) -> Outcome<Arc<Type>> {
        let at = expression.span.start;
        let Form::Name(name, template) = &expression.form else {
            fault!(at, BC_ERROR_SHADER, "expected a type")
        };
        match self.meaning(name) {
            Some(Meaning::Alias(ty, _) | Meaning::Struct(ty)) => return ty.clone(),
            Some(_) => fault!(at, BC_ERROR_SHADER, "`{name}` is not a type, or contains itself"),
            None => {}
        }
        // The scalar of `vec3<f32>`, or of `vec3f`.
        let component = |suffix: usize| {
            let suffixed = name.get(suffix..).and_then(Scalar::with_suffix);
            match (&template[..], suffixed.and_then(|it| scalar(it.name()))) {
                ([inner], None) if name.len() == suffix => self.ty(inner),
                ([], Some(scalar)) => Ok(scalar),
                _ => Err(not_a_type(at, name)),
            }
            .and_then(|ty| match ty.shape {
                Shape::Scalar => Ok(ty),
                _ => fault!(at, BC_ERROR_SHADER, "`{name}` needs a scalar, not {}", ty.name),
            })
        };
        let ty = match (name.as_bytes(), &template[..]) {
            (b"atomic", _) => {
                let inner = component(name.len())?;
                let (name, size) = (format!("atomic<{}>", inner.name), inner.size);
                Type { name, size, align: size, depth: 0, shape: Shape::Atomic(inner) }
            }
            ([b'v', b'e', b'c', length @ b'2'..=b'4', ..], _) => {
                vector(length - b'0', component(4)?)
            }
            ([b'm', b'a', b't', columns @ b'2'..=b'4', b'x', rows @ b'2'..=b'4', ..], _) => {
                matrix(columns - b'0', rows - b'0', component(6)?)
            }
            (b"array", [element]) => array(at, self.ty(element)?, None)?,
            (b"array", [element, count]) => array(at, self.ty(element)?, Some(self.count(count)?))?,
            _ => return scalar(name).ok_or_else(|| not_a_type(at, name)),
        };
        self.finish(at, ty)
    }

    fn structure(&self, head: &Field, fields: &[Field<'a>]) -> Outcome<Arc<Type>> {
        let (mut members, mut end, mut align, mut depth) = (Vec::new(), 0u64, 1, 0);
        for field in fields {
            let (at, ty) = (field.name.offset, self.ty(&self.parse(field, field.ty)?)?);
            let own_align = self.attribute(field, "align")?.unwrap_or(ty.align);
            let own_size = self.attribute(field, "size")?.unwrap_or(ty.size);
            if !own_align.is_power_of_two() || own_size < ty.size {
                fault!(
                    at,
                    BC_ERROR_SHADER,
                    "`@align` must be a power of two, and `@size` at least {}",
                    ty.size
                );
            }
            let offset = size(at, end.next_multiple_of(own_align.into()))?;
            end = u64::from(offset) + u64::from(own_size);
            (align, depth) = (align.max(own_align), depth.max(ty.depth));
            members.push(Member { name: field.name.text.into(), ty, offset });
        }
        let (at, name) = (head.name.offset, head.name.text.into());
        let size = size(at, end.next_multiple_of(align.into()))?;
        if self.packing == Packing::Naga {
            align = members.iter().map(|member| member.ty.align).max().unwrap_or(1);
        }
        self.finish(at, Type { name, size, align, depth: depth + 1, shape: Shape::Struct(members) })
    }

    fn finish(&self, at: usize, ty: Type) -> Outcome<Arc<Type>> {
        check_depth(at, ty.depth)?;
        if ty.size == 0 {
            fault!(at, BC_ERROR_SHADER, "{} is empty", ty.name);
        }
        self.spend(at, ty.name.len()).map(|()| Arc::new(ty))
    }

    /// Counts work against the module's limit.
    pub fn spend(&self, at: usize, steps: usize) -> Outcome<()> {
        self.module.spend(steps).map_err(|error| Fault(at, error))
    }
}

fn check_depth(at: usize, depth: u32) -> Outcome<()> {
    if depth > MAX_NESTING {
        fault!(at, BC_ERROR_LIMIT, "there are more than {MAX_NESTING} nested types");
    }
    Ok(())
}

fn unknown(expression: &Expression) -> Fault {
    expression.fault(error!(
        BC_ERROR_UNSUPPORTED,
        "a layout depends on this value, and reflection cannot work it out; write the number"
    ))
}

fn not_a_type(at: usize, name: &str) -> Fault {
    // The types that WGSL gains are in lower case.
    let may_be_new = name.starts_with(|first: char| first.is_ascii_lowercase());
    let status = if may_be_new { BC_ERROR_UNSUPPORTED } else { BC_ERROR_SHADER };
    Fault(at, Error::new(status, format_args!("`{name}` is not a type that a buffer can hold")))
}

fn size(at: usize, bytes: u64) -> Outcome<u32> {
    bytes
        .try_into()
        .map_err(|_| Fault(at, error!(BC_ERROR_SHADER, "a type of {bytes} bytes is too large")))
}

fn scalar(name: &str) -> Option<Arc<Type>> {
    let size = match name {
        "f16" | "i16" | "u16" => 2,
        "f32" | "i32" | "u32" | "bool" => 4,
        "f64" | "i64" | "u64" => 8,
        _ => return None,
    };
    Some(Arc::new(Type { name: name.into(), size, align: size, depth: 0, shape: Shape::Scalar }))
}

fn vector(length: u8, element: Arc<Type>) -> Type {
    let (count, stride) = (u32::from(length), element.size);
    Type {
        name: format!("vec{length}<{}>", element.name),
        size: count * stride,
        align: count.next_power_of_two() * stride,
        depth: 0,
        shape: Shape::Vector(Row { element, count: Some(count), stride }),
    }
}

fn matrix(columns: u8, rows: u8, scalar: Arc<Type>) -> Type {
    let name = format!("mat{columns}x{rows}<{}>", scalar.name);
    let element = Arc::new(vector(rows, scalar));
    let (count, stride) = (u32::from(columns), element.align);
    let shape = Shape::Matrix(Row { element, count: Some(count), stride });
    Type { name, size: count * stride, align: stride, depth: 0, shape }
}

fn array(at: usize, element: Arc<Type>, count: Option<u32>) -> Outcome<Type> {
    let stride = size(at, u64::from(element.size).next_multiple_of(element.align.into()))?;
    let length = count.map_or(String::new(), |count| format!(", {count}"));
    Ok(Type {
        name: format!("array<{}{length}>", element.name),
        size: size(at, u64::from(stride) * u64::from(count.unwrap_or(1)))?,
        align: element.align,
        depth: element.depth + 1,
        shape: Shape::Array(Row { element, count, stride }),
    })
}
