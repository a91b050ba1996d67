//! WGSL's scalars in constant expressions: literals, conversions, operators and functions.
//! `None` is a result that WGSL does not define or that we do not work out.

/// Mixing two gives the later one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scalar {
    Bool,
    AbstractInt,
    I32,
    U32,
    I64,
    U64,
    AbstractFloat,
    F16,
    F32,
    F64,
}

const SCALARS: [(&str, &str, Scalar); 8] = [
    ("i64", "li", Scalar::I64),
    ("u64", "lu", Scalar::U64),
    ("f64", "lf", Scalar::F64),
    ("i32", "i", Scalar::I32),
    ("u32", "u", Scalar::U32),
    ("f32", "f", Scalar::F32),
    ("f16", "h", Scalar::F16),
    ("bool", "?", Scalar::Bool),
];

impl Scalar {
    pub fn named(name: &str) -> Option<Self> {
        SCALARS.iter().find(|known| known.0 == name).map(|known| known.2)
    }

    /// The scalar of a literal, or of a type such as `vec3f`, that ends so.
    pub fn with_suffix(suffix: &str) -> Option<Self> {
        SCALARS.iter().find(|known| known.1 == suffix).map(|known| known.2)
    }

    /// The name of the type that a variable gets from such a value.
    pub fn name(self) -> &'static str {
        let default = if self.is_float() { "f32" } else { "i32" };
        SCALARS.iter().find(|known| known.2 == self).map_or(default, |known| known.0)
    }

    fn is_float(self) -> bool {
        self >= Self::AbstractFloat
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Number {
    /// A `bool` is 0 or 1.
    Int(Scalar, i64),
    Float(Scalar, f64),
}

impl From<bool> for Number {
    fn from(value: bool) -> Self {
        Self::Int(Scalar::Bool, value.into())
    }
}

impl Number {
    pub const ZERO: Self = Self::Int(Scalar::AbstractInt, 0);

    pub fn parse(literal: &str) -> Option<Self> {
        let literal = literal.to_ascii_lowercase();
        let hex = literal.strip_prefix("0x");
        // In a hexadecimal number `f` is a digit, unless an exponent has come.
        let takes_f = hex.is_none_or(|digits| digits.contains('p'));
        let digits = hex.unwrap_or(&literal);
        let suffixed = SCALARS.iter().filter(|known| takes_f || !known.2.is_float());
        let suffixed = suffixed.map(|known| Some((digits.strip_suffix(known.1)?, known.2)));
        let (digits, scalar) = suffixed.flatten().next().unwrap_or((digits, Scalar::AbstractInt));
        let number = match i64::from_str_radix(digits, if hex.is_some() { 16 } else { 10 }) {
            Ok(value) => Self::Int(Scalar::AbstractInt, value),
            Err(_) if hex.is_some() => Self::Float(Scalar::AbstractFloat, hex_float(digits)?),
            Err(_) => Self::Float(Scalar::AbstractFloat, digits.parse().ok()?),
        };
        Some(number.to(scalar.max(number.scalar())))
    }

    pub fn scalar(self) -> Scalar {
        let (Self::Int(scalar, _) | Self::Float(scalar, _)) = self;
        scalar
    }

    pub fn float(self) -> f64 {
        match self {
            Self::Int(_, value) => value as f64,
            Self::Float(_, value) => value,
        }
    }

    pub fn to(self, scalar: Scalar) -> Self {
        let whole = match (scalar, self) {
            (Scalar::Bool, _) => (self.float() != 0.0).into(),
            (Scalar::F16 | Scalar::F32, _) => {
                return Self::Float(scalar, (self.float() as f32).into());
            }
            _ if scalar.is_float() => return Self::Float(scalar, self.float()),
            (Scalar::I32, Self::Int(_, value)) => (value as i32).into(),
            (Scalar::U32, Self::Int(_, value)) => (value as u32).into(),
            (Scalar::I32, Self::Float(_, value)) => (value as i32).into(),
            (Scalar::U32, Self::Float(_, value)) => (value as u32).into(),
            (_, Self::Int(_, value)) => value,
            (_, Self::Float(_, value)) => value as i64,
        };
        Self::Int(scalar, whole)
    }

    pub fn bitcast(self, scalar: Scalar) -> Option<Self> {
        let bits = match self {
            Self::Int(_, value) => value as u32,
            Self::Float(_, value) => (value as f32).to_bits(),
        };
        match scalar {
            Scalar::F32 => Some(Self::Float(scalar, f32::from_bits(bits).into())),
            Scalar::I32 | Scalar::U32 => Some(Self::Int(scalar, bits.into()).to(scalar)),
            _ => None,
        }
    }
}

fn hex_float(digits: &str) -> Option<f64> {
    let (mantissa, exponent) = digits.split_once('p').unwrap_or((digits, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let add = |sum: f64, digit: char| Some(16.0 * sum + f64::from(digit.to_digit(16)?));
    let sum = whole.chars().chain(fraction.chars()).try_fold(0.0, add)?;
    Some(sum * (exponent.parse::<f64>().ok()? - 4.0 * fraction.len() as f64).exp2())
}

/// An operator, or a function that works on each component by itself.
pub(super) fn apply(operation: &str, operands: &[Number]) -> Option<Number> {
    let scalar = match (operation, operands) {
        ("select", &[no, yes, choice]) => {
            let chosen = if choice.float() == 0.0 { no } else { yes };
            return Some(chosen.to(no.scalar().max(yes.scalar())));
        }
        ("<<" | ">>" | "ldexp" | "extractBits" | "insertBits", [first, ..]) => first.scalar(),
        _ => operands.iter().map(|number| number.scalar()).max()?,
    };
    let floats: Vec<_> = operands.iter().map(|number| number.float()).collect();
    if let [a, b] = floats[..]
        && let Some(truth) = compare(operation, a, b)
    {
        return Some(truth.into());
    }
    let ints = operands.iter().map(|number| match number {
        Number::Int(_, value) => Some(*value),
        Number::Float(..) => None,
    });
    let ints = ints.collect::<Option<Vec<_>>>().filter(|_| !scalar.is_float());
    if let Some(value) = ints.and_then(|ints| of_ints(operation, &ints, scalar)) {
        return Some(Number::Int(scalar, value).to(scalar));
    }
    let scalar = if scalar == Scalar::AbstractInt { Scalar::AbstractFloat } else { scalar };
    let value =
        of_floats(operation, &floats).filter(|value| scalar.is_float() && value.is_finite());
    Some(Number::Float(scalar, value?).to(scalar))
}

fn compare(operator: &str, a: f64, b: f64) -> Option<bool> {
    Some(match operator {
        "==" => a == b,
        "!=" => a != b,
        "<" => a < b,
        "<=" => a <= b,
        ">" => a > b,
        ">=" => a >= b,
        _ => return None,
    })
}

fn of_ints(operation: &str, operands: &[i64], scalar: Scalar) -> Option<i64> {
    let bits = *operands.first()? as u32;
    let mask = |count: i64| (1 << count.clamp(0, 32)) - 1;
    Some(match (operation, operands) {
        ("-", &[a]) => a.wrapping_neg(),
        ("~", &[a]) => !a,
        ("!", &[a]) => a ^ 1,
        ("+", &[a, b]) => a.wrapping_add(b),
        ("-", &[a, b]) => a.wrapping_sub(b),
        ("*", &[a, b]) => a.wrapping_mul(b),
        ("/", &[a, b]) => a.checked_div(b)?,
        ("%", &[a, b]) => a.checked_rem(b)?,
        ("&" | "&&", &[a, b]) => a & b,
        ("|" | "||", &[a, b]) => a | b,
        ("^", &[a, b]) => a ^ b,
        ("<<", &[a, b]) => a.checked_shl(b.try_into().ok()?)?,
        (">>", &[a, b]) => a.checked_shr(b.try_into().ok()?)?,
        ("abs", &[a]) => a.wrapping_abs(),
        ("sign", &[a]) => a.signum(),
        ("min", &[a, b]) => a.min(b),
        ("max", &[a, b]) => a.max(b),
        ("clamp", &[a, low, high]) => a.max(low).min(high),
        ("countOneBits", [_]) => bits.count_ones().into(),
        ("countLeadingZeros", [_]) => bits.leading_zeros().into(),
        ("countTrailingZeros", [_]) => bits.trailing_zeros().into(),
        ("reverseBits", [_]) => bits.reverse_bits().into(),
        ("firstTrailingBit", [0]) => -1,
        ("firstTrailingBit", [_]) => bits.trailing_zeros().into(),
        ("firstLeadingBit", &[a]) => a.max(!a).checked_ilog2().map_or(-1, i64::from),
        ("extractBits", &[a, offset, count]) => {
            let field = a >> offset.clamp(0, 32) & mask(count);
            let is_negative = scalar != Scalar::U32 && field > mask(count) / 2;
            if is_negative { field | !mask(count) } else { field }
        }
        ("insertBits", &[a, new, offset, count]) => {
            let offset = offset.clamp(0, 32);
            a & !(mask(count) << offset) | (new & mask(count)) << offset
        }
        _ => return None,
    })
}

fn of_floats(operation: &str, operands: &[f64]) -> Option<f64> {
    Some(match (operation, operands) {
        ("-", &[a]) => -a,
        ("+", &[a, b]) => a + b,
        ("-", &[a, b]) => a - b,
        ("*", &[a, b]) => a * b,
        ("/", &[a, b]) => a / b,
        ("%", &[a, b]) => a % b,
        ("min", &[a, b]) => a.min(b),
        ("max", &[a, b]) => a.max(b),
        ("pow", &[a, b]) => a.powf(b),
        ("atan2", &[a, b]) => a.atan2(b),
        ("ldexp", &[a, b]) => a * b.exp2(),
        ("step", &[edge, a]) => f64::from(edge <= a),
        ("clamp", &[a, low, high]) => a.max(low).min(high),
        ("fma", &[a, b, c]) => a * b + c,
        ("mix", &[a, b, part]) => a * (1.0 - part) + b * part,
        ("smoothstep", &[low, high, a]) => {
            let part = ((a - low) / (high - low)).clamp(0.0, 1.0);
            part * part * (3.0 - 2.0 * part)
        }
        (_, &[a]) => match operation {
            "abs" => a.abs(),
            "sign" => f64::from(a > 0.0) - f64::from(a < 0.0),
            "saturate" => a.clamp(0.0, 1.0),
            "ceil" => a.ceil(),
            "floor" => a.floor(),
            "round" => a.round_ties_even(),
            "trunc" => a.trunc(),
            "fract" => a - a.floor(),
            "sqrt" => a.sqrt(),
            "inverseSqrt" => a.sqrt().recip(),
            "exp" => a.exp(),
            "exp2" => a.exp2(),
            "log" => a.ln(),
            "log2" => a.log2(),
            "degrees" => a.to_degrees(),
            "radians" => a.to_radians(),
            "sin" => a.sin(),
            "cos" => a.cos(),
            "tan" => a.tan(),
            "asin" => a.asin(),
            "acos" => a.acos(),
            "atan" => a.atan(),
            "sinh" => a.sinh(),
            "cosh" => a.cosh(),
            "tanh" => a.tanh(),
            "asinh" => a.asinh(),
            "acosh" => a.acosh(),
            "atanh" => a.atanh(),
            _ => return None,
        },
        _ => return None,
    })
}
