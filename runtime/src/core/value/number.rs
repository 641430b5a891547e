//! A number that may be an integer or a float, with CLIPS's arithmetic.

use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

use clp_front::language;

/// An integer or a float. Integers wrap on overflow, and become floats when they meet one.
#[derive(Clone, Copy, Debug)]
pub enum Number {
    /// A 64-bit integer.
    Integer(i64),
    /// A 64-bit float.
    Float(f64),
}

impl Number {
    /// The nearest float.
    #[inline(always)]
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Integer(integer) => integer as f64,
            Self::Float(float) => float,
        }
    }

    /// The integer, or the float converted as `as` does: rounded towards zero, and clamped.
    #[inline(always)]
    pub fn to_i64(self) -> i64 {
        match self {
            Self::Integer(integer) => integer,
            Self::Float(float) => float as i64,
        }
    }

    #[inline(always)]
    fn combine(self, other: Self, integers: fn(i64, i64) -> i64, floats: fn(f64, f64) -> f64) -> Self {
        match (self, other) {
            (Self::Integer(left), Self::Integer(right)) => Self::Integer(integers(left, right)),
            _ => Self::Float(floats(self.to_f64(), other.to_f64())),
        }
    }
}

impl Number {
    pub(crate) fn from_written(written: language::Number) -> Self {
        match written {
            language::Number::Integer(integer) => Self::Integer(integer),
            language::Number::Float(float) => Self::Float(float),
        }
    }

    pub(crate) fn as_written(self) -> language::Number {
        match self {
            Self::Integer(integer) => language::Number::Integer(integer),
            Self::Float(float) => language::Number::Float(float),
        }
    }
}

impl Add for Number {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.combine(other, i64::wrapping_add, f64::add)
    }
}

impl Sub for Number {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.combine(other, i64::wrapping_sub, f64::sub)
    }
}

impl Mul for Number {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.combine(other, i64::wrapping_mul, f64::mul)
    }
}

/// CLIPS's `=`, by which `1` equals `1.0`.
impl PartialEq for Number {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

/// Spells out each operator, which compiles to less than going through an `Ordering`.
macro_rules! comparisons {
    ($($method:ident -> $result:ty),*) => {$(
        #[inline(always)]
        fn $method(&self, other: &Self) -> $result {
            match (self, other) {
                (Self::Integer(left), Self::Integer(right)) => left.$method(right),
                _ => self.to_f64().$method(&other.to_f64()),
            }
        }
    )*};
}

impl PartialOrd for Number {
    comparisons!(partial_cmp -> Option<Ordering>, lt -> bool, le -> bool, gt -> bool, ge -> bool);
}
