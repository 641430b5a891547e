//! Arithmetic. An integer has 32 bits, and a result that needs more is a real.

use super::failure::wrong_type;
use crate::Number::{Float, Integer};
use crate::{Error, Kind, Number, Result, Value};

/// Marks the branch that calls it as rare.
#[cold]
#[inline(always)]
fn rarely() {}

/// Gamma's number for any integer.
#[inline(always)]
pub fn narrowed(integer: i64) -> Number {
    if i32::try_from(integer).is_ok() {
        Integer(integer)
    } else {
        rarely();
        Float(integer as f64)
    }
}

/// Gamma's number for a real without a fraction.
#[inline]
fn whole(real: f64) -> Number {
    if f64::from(real as i32) == real { Integer(real as i64) } else { Float(real) }
}

/// What a value counts as where any will do.
#[inline(always)]
fn or_zero(value: &Value) -> Number {
    value.as_number().unwrap_or(Integer(0))
}

macro_rules! operators {
    ($($name:ident $operator:tt,)*) => {$(
        #[inline(always)]
        pub fn $name(left: Number, right: Number) -> Number {
            if let (Integer(left), Integer(right)) = (left, right) {
                return narrowed(left $operator right);
            }
            rarely();
            Float(left.to_f64() $operator right.to_f64())
        }
    )*};
}

operators! { add +, subtract -, multiply *, }

macro_rules! comparisons {
    ($($name:ident $operator:tt,)*) => {$(
        #[inline(always)]
        pub fn $name(left: &Value, right: &Value) -> bool {
            or_zero(left) $operator or_zero(right)
        }
    )*};
}

comparisons! { less <, at_most <=, greater >, at_least >=, }

#[inline(always)]
pub fn neg(number: Number) -> Number {
    multiply(Integer(-1), number)
}

#[inline]
pub fn abs(number: Number) -> Number {
    match number {
        Integer(integer) => narrowed(integer.abs()),
        Float(real) => Float(real.abs()),
    }
}

#[cold]
fn division_by_zero() -> Error {
    Error::new("PRNTUTIL7", "Division by zero.")
}

#[inline(always)]
pub fn divide(dividend: Number, divisor: Number) -> Result<Number> {
    if divisor.to_f64() == 0.0 {
        return Err(division_by_zero());
    }
    let quotient = dividend.to_f64() / divisor.to_f64();
    Ok(if matches!((dividend, divisor), (Integer(_), Integer(_))) {
        whole(quotient)
    } else {
        Float(quotient)
    })
}

#[inline(always)]
pub fn div(dividend: Number, divisor: Number) -> Result<Number> {
    match (dividend, divisor) {
        (Integer(dividend), Integer(divisor)) if divisor > 0 => Ok(Integer(dividend / divisor)),
        _ if divisor.to_f64() == 0.0 => Err(division_by_zero()),
        _ => Ok(whole_quotient(dividend.to_f64(), divisor.to_f64()).into_number()),
    }
}

#[inline(always)]
pub fn remainder(dividend: Number, divisor: Number) -> Result<Number> {
    match (dividend, divisor) {
        _ if divisor.to_i64() == 0 => Err(division_by_zero()),
        (Integer(dividend), Integer(divisor)) => {
            Ok(Integer((dividend as i32).wrapping_rem(divisor as i32).into()))
        }
        _ => Ok(whole_remainder(dividend.to_f64(), divisor.to_f64()).into_number()),
    }
}

/// A real without a fraction. Slow paths return this, so that a `Number` can stay in registers.
struct Whole(f64);

impl Whole {
    #[inline(always)]
    fn into_number(self) -> Number {
        whole(self.0)
    }
}

#[cold]
fn whole_quotient(dividend: f64, divisor: f64) -> Whole {
    Whole((dividend / divisor).trunc())
}

/// An infinite dividend leaves none, so that the remainder by an integer is always an integer.
#[cold]
fn whole_remainder(dividend: f64, divisor: f64) -> Whole {
    Whole(if dividend.is_finite() { dividend.trunc() % divisor.trunc() } else { 0.0 })
}

/// The low 32 bits, so that `0xffffffff`, which is a real, works as a mask.
#[inline(always)]
fn bits(number: Number) -> i32 {
    number.to_i64() as i32
}

macro_rules! bitwise {
    ($($name:ident($left:ident, $right:ident) = $result:expr;)*) => {$(
        #[inline(always)]
        pub fn $name(left: Number, right: Number) -> i64 {
            let ($left, $right) = (bits(left), bits(right));
            i64::from($result)
        }
    )*};
}

bitwise! {
    band(left, right) = left & right;
    bor(left, right) = left | right;
    bxor(left, right) = left ^ right;
    shift_left(value, places) = value.unbounded_shl(places as u32);
    shift_right(value, places) = value.unbounded_shr(places as u32);
}

#[inline(always)]
pub fn bnot(number: Number) -> i64 {
    (!bits(number)).into()
}

macro_rules! roundings {
    ($($name:ident = $round:expr;)*) => {$(
        #[inline]
        pub fn $name(value: &Value) -> Number {
            match or_zero(value) {
                Float(real) => whole($round(real)),
                integer => integer,
            }
        }
    )*};
}

roundings! {
    ceil = f64::ceil;
    floor = f64::floor;
    round = |real: f64| if real - real.floor() >= 0.5 { real.ceil() } else { real.floor() };
}

macro_rules! real_functions {
    ($($name:ident = $method:ident,)*) => {$(
        #[inline]
        pub fn $name(real: f64) -> f64 {
            real.$method()
        }
    )*};
}

real_functions! {
    sqrt = sqrt, exp = exp, log = ln, log10 = log10,
    sin = sin, cos = cos, tan = tan, asin = asin, acos = acos, atan = atan,
}

#[inline]
pub fn atan2(y: f64, x: f64) -> f64 {
    y.atan2(x)
}

#[inline]
pub fn pow(base: f64, exponent: f64) -> f64 {
    base.powf(exponent)
}

/// A string counts as the number that it spells, or else as 0.
pub fn number(value: &Value) -> Result<Number> {
    match value.kind() {
        Kind::Integer | Kind::Float => Ok(value.to_number()),
        Kind::String | Kind::Symbol => Ok(spelled(value.text().trim()).unwrap_or(Integer(0))),
        _ => Err(wrong_type("number", "a number or a string", value)),
    }
}

pub fn int(value: &Value) -> Result<Number> {
    Ok(whole(number(value)?.to_f64().trunc()))
}

/// The number that the whole of `text` spells.
pub(super) fn spelled(text: &str) -> Option<Number> {
    let is_negative = text.starts_with('-');
    let number = clp_front::table::gamma::unsigned_number(text.strip_prefix(['-', '+']).unwrap_or(text))?;
    Some(match (Number::from_written(number), is_negative) {
        (Integer(integer), true) => narrowed(-integer),
        (Integer(integer), false) => narrowed(integer),
        (Float(real), _) => Float(if is_negative { -real } else { real }),
    })
}
