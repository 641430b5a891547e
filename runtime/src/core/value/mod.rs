//! Values: what CLIPS code computes with.

mod argument;
mod constant;
mod convert;
mod decimal;
mod digits;
mod display;
mod external;
mod limit;
mod multifield;
mod name_map;
mod number;
mod raw;
#[cfg(feature = "serde")]
pub(crate) mod serde;
#[cfg(test)]
mod tests;

use std::any::Any;
use std::fmt;
use std::hash::{Hash, Hasher};

pub use clp_front::language::{Kind, Types};
pub(crate) use decimal::Decimal;
pub(crate) use digits::Digits;
pub(crate) use limit::{Outgrown, check_text_length};
pub(crate) use name_map::{NameHasher, NameMap};
pub use number::Number;
pub(crate) use raw::TextBuilder;
pub use raw::{Borrowed, Multifield, Value};

/// What an address owns. It displays as the address prints.
pub(crate) trait Object: Any + Send + Sync + fmt::Display {
    /// The name that a saved file has in place of the address.
    fn name(&self) -> Option<&Value> {
        None
    }

    /// What it holds, if it is a collection. `address` is the value that owns it.
    fn elements(&self, _address: &Value) -> Option<Multifield> {
        None
    }
}

impl Value {
    /// The symbol `TRUE`.
    pub const TRUE: Self = Self::literal(Kind::Symbol, "TRUE");
    /// The symbol `FALSE`, the only value that a condition rejects.
    pub const FALSE: Self = Self::literal(Kind::Symbol, "FALSE");
    /// The symbol `nil`.
    pub const NIL: Self = Self::literal(Kind::Symbol, "nil");
    /// What a function without a result returns.
    pub const VOID: Self = Self::from_bits(Kind::Void, 0, 0);

    /// An integer.
    #[inline(always)]
    pub const fn integer(integer: i64) -> Self {
        Self::from_bits(Kind::Integer, 0, integer as u64)
    }

    /// A float.
    #[inline(always)]
    pub const fn float(float: f64) -> Self {
        Self::from_bits(Kind::Float, 0, float.to_bits())
    }

    /// The symbol `TRUE` or `FALSE`.
    #[inline(always)]
    pub const fn boolean(truth: bool) -> Self {
        if truth { Self::TRUE } else { Self::FALSE }
    }

    /// A symbol, such as `gold`.
    #[inline]
    pub fn symbol(name: &str) -> Self {
        Self::from_text(Kind::Symbol, name)
    }

    /// A string, such as `"gold"`.
    #[inline]
    pub fn string(text: &str) -> Self {
        Self::from_text(Kind::String, text)
    }

    /// An instance name, such as `[gold]`, given without its brackets.
    #[inline]
    pub fn instance_name(name: &str) -> Self {
        Self::from_text(Kind::InstanceName, name)
    }

    /// A multifield.
    #[inline(always)]
    pub const fn multifield(fields: Multifield) -> Self {
        fields.into_inner()
    }

    /// Whether a condition accepts this value: anything but `FALSE`.
    #[inline(always)]
    pub fn is_true(&self) -> bool {
        *self != Self::FALSE
    }

    /// The integer, if this is one.
    #[inline(always)]
    pub fn as_integer(&self) -> Option<i64> {
        self.is_number_of(Kind::Integer).then(|| self.to_i64())
    }

    /// The float, if this is one.
    #[inline(always)]
    pub fn as_float(&self) -> Option<f64> {
        self.is_number_of(Kind::Float).then(|| self.to_f64())
    }

    /// The integer or float, if this is either.
    #[inline(always)]
    pub fn as_number(&self) -> Option<Number> {
        self.as_integer().map(Number::Integer).or_else(|| self.as_float().map(Number::Float))
    }
}

/// Access to a value whose type the compiler has proved. On another type the result is meaningless but harmless.
#[doc(hidden)]
impl Value {
    #[inline(always)]
    pub fn is(&self, types: Types) -> bool {
        types.has(self.kind())
    }

    #[inline(always)]
    pub fn to_i64(&self) -> i64 {
        self.bits() as i64
    }

    #[inline(always)]
    pub fn to_f64(&self) -> f64 {
        f64::from_bits(self.bits())
    }

    #[inline(always)]
    pub fn to_number(&self) -> Number {
        self.as_integer().map_or_else(|| Number::Float(self.to_f64()), Number::Integer)
    }

    #[inline(always)]
    pub fn text(&self) -> &str {
        self.as_str().unwrap_or_default()
    }

    #[inline(always)]
    pub fn fields(&self) -> &Multifield {
        static EMPTY: Multifield = Multifield::new();
        self.as_multifield().unwrap_or(&EMPTY)
    }
}

impl Eq for Value {}

impl Hash for Value {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        if let Some((head, payload)) = self.identity() {
            state.write_u64(head.rotate_left(29) ^ payload);
        } else if let Some(fields) = self.as_multifield() {
            fields[..].hash(state);
        } else {
            self.text().hash(state);
        }
    }
}
