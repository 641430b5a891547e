//! Conversions between values and ordinary Rust types.

use super::{Kind, Multifield, Number, Value};
use crate::{Error, Result};

macro_rules! from {
    ($($(#[$doc:meta])* $source:ty => $convert:expr;)*) => {$(
        $(#[$doc])*
        impl From<$source> for Value {
            #[inline(always)]
            fn from(source: $source) -> Self {
                ($convert)(source)
            }
        }
    )*};
}

from! {
    i64 => Value::integer;
    i32 => |integer| Value::integer(i64::from(integer));
    i16 => |integer| Value::integer(i64::from(integer));
    i8 => |integer| Value::integer(i64::from(integer));
    u32 => |integer| Value::integer(i64::from(integer));
    u16 => |integer| Value::integer(i64::from(integer));
    u8 => |integer| Value::integer(i64::from(integer));
    f64 => Value::float;
    f32 => |float| Value::float(f64::from(float));
    /// The symbol `TRUE` or `FALSE`.
    bool => Value::boolean;
    /// Void.
    () => |()| Value::VOID;
    /// A string. For a symbol, use [`Value::symbol`].
    &str => Value::string;
    /// A string.
    String => |text: String| Value::string(&text);
    /// A string.
    &String => |text: &String| Value::string(text);
    &Value => Value::clone;
    Multifield => Value::multifield;
    Number => |number| match number {
        Number::Integer(integer) => Value::integer(integer),
        Number::Float(float) => Value::float(float),
    };
}

impl From<i64> for Number {
    fn from(integer: i64) -> Self {
        Self::Integer(integer)
    }
}

impl From<f64> for Number {
    fn from(float: f64) -> Self {
        Self::Float(float)
    }
}

/// `None` is the symbol `nil`.
impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(option: Option<T>) -> Self {
        option.map_or(Self::NIL, T::into)
    }
}

/// A multifield. Nested sequences are merged into it.
impl<T: Into<Self>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::multifield(items.into_iter().collect())
    }
}

/// A multifield.
impl<T: Into<Self>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Self {
        Self::multifield(items.into_iter().collect())
    }
}

/// A multifield.
impl<T: Into<Self> + Clone> From<&[T]> for Value {
    fn from(items: &[T]) -> Self {
        Self::multifield(items.iter().cloned().collect())
    }
}

/// The symbol `nil`, as in a slot that was given no value.
impl Default for Value {
    fn default() -> Self {
        Self::NIL
    }
}

#[cold]
fn refusal(value: &Value, wanted: &str) -> Error {
    Error::new("CONVERT1", format!("Expected {wanted}, but found {value:?}."))
}

macro_rules! try_from {
    ($($(#[$doc:meta])* $target:ty, $wanted:expr => $convert:expr;)*) => {$(
        $(#[$doc])*
        impl TryFrom<&Value> for $target {
            type Error = Error;

            #[inline]
            fn try_from(value: &Value) -> Result<Self> {
                let convert: fn(&Value) -> Option<Self> = $convert;
                convert(value).ok_or_else(|| refusal(value, $wanted))
            }
        }

        $(#[$doc])*
        impl TryFrom<Value> for $target {
            type Error = Error;

            #[inline]
            fn try_from(value: Value) -> Result<Self> {
                Self::try_from(&value)
            }
        }
    )*};
}

macro_rules! try_from_integer {
    ($($target:ty),*) => {
        try_from! {$(
            $target, concat!("an integer that fits ", stringify!($target)) => |value| value.as_integer()?.try_into().ok();
        )*}
    };
}

try_from_integer!(i32, i16, i8, isize, u64, u32, u16, u8, usize);

try_from! {
    i64, "an integer" => Value::as_integer;
    /// From a float or an integer.
    f64, "a number" => |value| value.as_number().map(Number::to_f64);
    /// From a float or an integer.
    f32, "a number" => |value| value.as_number().map(|number| number.to_f64() as f32);
    Number, "a number" => Value::as_number;
    /// From `TRUE` or `FALSE` alone. [`Value::is_true`] takes any value, as a condition does.
    bool, "TRUE or FALSE" => |value| (*value == Value::boolean(value.is_true())).then(|| value.is_true());
    /// From a string, a symbol or an instance name.
    String, "a string or a symbol" => |value| value.as_str().map(str::to_owned);
    Multifield, "a multifield" => |value| value.as_multifield().cloned();
}

/// From a multifield, or a list or array of Gamma, whose fields all convert.
impl<T: TryFrom<Value, Error: Into<Error>>> TryFrom<&Value> for Vec<T> {
    type Error = Error;

    fn try_from(value: &Value) -> Result<Self> {
        if let Some(elements) = value.as_object().and_then(|object| object.elements(value)) {
            return Value::multifield(elements).try_into();
        }
        if value.kind() != Kind::Multifield {
            return Err(refusal(value, "a multifield"));
        }
        value.fields().iter().map(|field| T::try_from(field.clone()).map_err(Into::into)).collect()
    }
}

/// From a multifield, or a list or array of Gamma, whose fields all convert.
impl<T: TryFrom<Value, Error: Into<Error>>> TryFrom<Value> for Vec<T> {
    type Error = Error;

    fn try_from(value: Value) -> Result<Self> {
        Self::try_from(&value)
    }
}
