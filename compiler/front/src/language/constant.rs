//! The values that source text can spell.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::Arc;

use crate::language::{Field, Kind, Number, Types};

#[derive(Clone, Debug)]
pub enum Constant {
    Integer(i64),
    Float(f64),
    /// `TRUE` or `FALSE`, which are never a `Symbol`.
    Truth(bool),
    Symbol(Arc<str>),
    String(Arc<str>),
    InstanceName(Arc<str>),
    Multifield(Arc<[Constant]>),
    Void,
}

impl Constant {
    pub const TRUE: Self = Self::Truth(true);
    pub const FALSE: Self = Self::Truth(false);
    pub const VOID: Self = Self::Void;

    pub fn symbol(name: &str) -> Self {
        match name {
            "TRUE" => Self::TRUE,
            "FALSE" => Self::FALSE,
            _ => Self::Symbol(name.into()),
        }
    }

    pub fn string(text: &str) -> Self {
        Self::String(text.into())
    }

    pub fn instance_name(name: &str) -> Self {
        Self::InstanceName(name.into())
    }

    pub fn empty_multifield() -> Self {
        Self::Multifield([].into())
    }

    pub fn kind(&self) -> Kind {
        match self {
            Self::Integer(_) => Kind::Integer,
            Self::Float(_) => Kind::Float,
            Self::Truth(_) | Self::Symbol(_) => Kind::Symbol,
            Self::String(_) => Kind::String,
            Self::InstanceName(_) => Kind::InstanceName,
            Self::Multifield(_) => Kind::Multifield,
            Self::Void => Kind::Void,
        }
    }

    pub fn is(&self, types: Types) -> bool {
        types.has(self.kind())
    }

    pub fn is_true(&self) -> bool {
        !matches!(self, Self::Truth(false))
    }

    pub fn as_integer(&self) -> Option<i64> {
        if let Self::Integer(integer) = *self { Some(integer) } else { None }
    }

    pub fn as_float(&self) -> Option<f64> {
        if let Self::Float(float) = *self { Some(float) } else { None }
    }

    pub fn as_number(&self) -> Option<Number> {
        self.as_integer().map(Number::Integer).or_else(|| self.as_float().map(Number::Float))
    }

    /// Zero if it is no number.
    pub fn to_i64(&self) -> i64 {
        self.as_number().map_or(0, Number::to_i64)
    }

    pub fn to_f64(&self) -> f64 {
        self.as_number().map_or(0.0, Number::to_f64)
    }

    /// The text of a symbol, a string or an instance name.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::Truth(truth) => Some(if *truth { "TRUE" } else { "FALSE" }),
            Self::Symbol(text) | Self::String(text) | Self::InstanceName(text) => Some(text),
            _ => None,
        }
    }

    pub fn as_symbol(&self) -> Option<&str> {
        self.as_str().filter(|_| self.kind() == Kind::Symbol)
    }

    /// The text of a symbol or a string.
    pub fn as_lexeme(&self) -> Option<&str> {
        self.as_str().filter(|_| self.is(Types::LEXEME))
    }

    /// Empty if it has none.
    pub fn text(&self) -> &str {
        self.as_str().unwrap_or_default()
    }

    pub fn as_multifield(&self) -> Option<&[Self]> {
        if let Self::Multifield(fields) = self { Some(fields) } else { None }
    }

    /// The fields that it adds to a multifield.
    pub fn spread(&self) -> &[Self] {
        match self {
            Self::Multifield(fields) => fields,
            Self::Void => &[],
            field => std::slice::from_ref(field),
        }
    }

    /// What `eq` compares, besides the kind.
    fn identity(&self) -> (Option<u64>, Option<&str>, Option<&[Self]>) {
        let bits = self.as_float().map(f64::to_bits).or(self.as_integer().map(i64::cast_unsigned));
        (bits, self.as_str(), self.as_multifield())
    }
}

/// CLIPS's `eq`.
impl PartialEq for Constant {
    fn eq(&self, other: &Self) -> bool {
        self.kind() == other.kind() && self.identity() == other.identity()
    }
}

impl Eq for Constant {}

impl Hash for Constant {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.identity().hash(state);
    }
}

impl Field for Constant {
    fn from_number(number: Number) -> Self {
        number.into()
    }

    fn kind(&self) -> Kind {
        self.kind()
    }

    fn as_number(&self) -> Option<Number> {
        self.as_number()
    }
}

impl From<bool> for Constant {
    fn from(truth: bool) -> Self {
        Self::Truth(truth)
    }
}

impl From<i64> for Constant {
    fn from(integer: i64) -> Self {
        Self::Integer(integer)
    }
}

impl From<f64> for Constant {
    fn from(float: f64) -> Self {
        Self::Float(float)
    }
}

impl From<Number> for Constant {
    fn from(number: Number) -> Self {
        match number {
            Number::Integer(integer) => integer.into(),
            Number::Float(float) => float.into(),
        }
    }
}

/// CLIPS's `create$`.
impl FromIterator<Self> for Constant {
    fn from_iter<Parts: IntoIterator<Item = Self>>(parts: Parts) -> Self {
        Self::Multifield(parts.into_iter().flat_map(|part| part.spread().to_vec()).collect())
    }
}

/// As it is written in source text. A float keeps every digit.
impl fmt::Display for Constant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(integer) => write!(f, "{integer}"),
            Self::Float(float) => write!(f, "{float:?}"),
            Self::Truth(_) | Self::Symbol(_) | Self::Void => f.write_str(self.text()),
            Self::String(text) => write!(f, "\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"")),
            Self::InstanceName(name) => write!(f, "[{name}]"),
            Self::Multifield(fields) => {
                write!(f, "({})", fields.iter().map(Self::to_string).collect::<Vec<_>>().join(" "))
            }
        }
    }
}
