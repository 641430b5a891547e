//! Arithmetic and comparison. The compiler does most of these itself; `eval` and `funcall` come here.

use crate::{Error, Number, Result, Value};

#[inline(always)]
fn numbers<'a>(second: Number, rest: &'a [&Value]) -> impl Iterator<Item = Number> + 'a {
    std::iter::once(second).chain(rest.iter().map(|value| value.to_number()))
}

#[inline]
pub fn add(first: Number, second: Number, rest: &[&Value]) -> Number {
    numbers(second, rest).fold(Number::Integer(0) + first, |sum, term| sum + term)
}

#[inline]
pub fn subtract(first: Number, second: Number, rest: &[&Value]) -> Number {
    numbers(second, rest).fold(first, |difference, term| difference - term)
}

#[inline]
pub fn multiply(first: Number, second: Number, rest: &[&Value]) -> Number {
    numbers(second, rest).fold(first, |product, factor| product * factor)
}

#[inline]
pub fn divide(first: Number, second: Number, rest: &[&Value]) -> Result<f64> {
    numbers(second, rest).map(Number::to_f64).try_fold(first.to_f64(), |quotient, divisor| {
        if divisor == 0.0 { Err(division_by_zero("/")) } else { Ok(quotient / divisor) }
    })
}

#[inline]
pub fn div(first: Number, second: Number, rest: &[&Value]) -> Result<i64> {
    numbers(second, rest).map(integer).try_fold(integer(first), |quotient, divisor| {
        quotient.checked_div(divisor).ok_or_else(|| bad_divisor("div", divisor))
    })
}

#[inline]
pub fn modulo(dividend: Number, divisor: Number) -> Result<Number> {
    if let (Number::Integer(dividend), Number::Integer(divisor)) = (dividend, divisor) {
        return dividend.checked_rem(divisor).map(Number::Integer).ok_or_else(|| bad_divisor("mod", divisor));
    }
    let (dividend, divisor) = (dividend.to_f64(), divisor.to_f64());
    if divisor == 0.0 {
        return Err(division_by_zero("mod"));
    }
    // Not `%`, which is exact and so differs from CLIPS in the last digits.
    Ok(Number::Float(dividend - (dividend / divisor).trunc() * divisor))
}

#[cold]
fn division_by_zero(function: &str) -> Error {
    Error::new("PRNTUTIL7", format!("Division by zero in {function}."))
}

#[cold]
fn bad_divisor(function: &str, divisor: i64) -> Error {
    if divisor == 0 {
        division_by_zero(function)
    } else {
        Error::new("PRNTUTIL17", format!("The quotient in {function} does not fit in 64 bits."))
    }
}

#[inline]
pub fn abs(number: Number) -> Number {
    match number {
        Number::Integer(integer) => Number::Integer(integer.wrapping_abs()),
        Number::Float(float) => Number::Float(if float < 0.0 { -float } else { float }),
    }
}

#[inline]
pub fn min(first: Number, rest: &[&Value]) -> Number {
    rest.iter().map(|it| it.to_number()).fold(first, |least, next| if next < least { next } else { least })
}

#[inline]
pub fn max(first: Number, rest: &[&Value]) -> Number {
    rest.iter().map(|it| it.to_number()).fold(first, |most, next| if next > most { next } else { most })
}

/// A float that is out of range gives the least integer, as it does in CLIPS on x86-64.
#[inline]
pub fn integer(number: Number) -> i64 {
    match number {
        Number::Integer(integer) => integer,
        Number::Float(float) if float < -(i64::MIN as f64) => float as i64,
        Number::Float(_) => i64::MIN,
    }
}

#[inline]
pub fn float(number: f64) -> f64 {
    number
}

#[inline]
pub fn round(number: Number) -> i64 {
    match number {
        Number::Integer(whole) => whole,
        Number::Float(float) => integer(Number::Float(float.round())),
    }
}

#[inline]
pub fn equal(first: Number, second: Number, rest: &[&Value]) -> bool {
    numbers(second, rest).all(|other| first == other)
}

#[inline]
pub fn unequal(first: Number, second: Number, rest: &[&Value]) -> bool {
    numbers(second, rest).all(|other| first != other)
}

/// CLIPS looks for a pair that is out of order, so `nan` passes every comparison.
#[inline(always)]
fn no_pair(first: Number, others: impl Iterator<Item = Number>, test: fn(&Number, &Number) -> bool) -> bool {
    let mut left = first;
    !others.into_iter().any(|right| test(&std::mem::replace(&mut left, right), &right))
}

#[inline]
pub fn less(first: Number, second: Number, rest: &[&Value]) -> bool {
    no_pair(first, numbers(second, rest), Number::ge)
}

#[inline]
pub fn at_most(first: Number, second: Number, rest: &[&Value]) -> bool {
    no_pair(first, numbers(second, rest), Number::gt)
}

#[inline]
pub fn greater(first: Number, second: Number, rest: &[&Value]) -> bool {
    no_pair(first, numbers(second, rest), Number::le)
}

#[inline]
pub fn at_least(first: Number, second: Number, rest: &[&Value]) -> bool {
    no_pair(first, numbers(second, rest), Number::lt)
}
