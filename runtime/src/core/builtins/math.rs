//! Powers, logarithms and trigonometry.

use std::f64::consts::{FRAC_PI_2, PI};

use crate::{Error, Result};

/// A divisor nearer to zero than this is taken for an asymptote.
const ASYMPTOTE: f64 = 1e-15;
/// An argument nearer to zero than this is too small to divide by.
const TINY: f64 = 1e-25;

#[cold]
fn outside_domain(function: &str) -> Error {
    Error::new("EMATHFUN1", format!("{function} is not defined for this argument."))
}

#[cold]
fn overflow(function: &str) -> Error {
    Error::new("EMATHFUN2", format!("The result of {function} is too large for this argument."))
}

#[cold]
fn singularity(function: &str) -> Error {
    Error::new("EMATHFUN3", format!("{function} has an asymptote at this argument."))
}

/// Functions that are defined everywhere.
macro_rules! total {
    ($($name:ident($x:ident) = $value:expr;)*) => {$(
        #[inline]
        pub fn $name($x: f64) -> f64 {
            $value
        }
    )*};
}

/// Functions with the conditions under which they fail.
macro_rules! partial {
    ($($name:ident($x:ident) = $value:expr, $($error:ident if $condition:expr),+;)*) => {$(
        #[inline]
        pub fn $name($x: f64) -> Result<f64> {
            $(if $condition {
                return Err($error(stringify!($name)));
            })+
            Ok($value)
        }
    )*};
}

total! {
    exp(x) = x.exp();
    sin(x) = x.sin();
    cos(x) = x.cos();
    atan(x) = x.atan();
    acot(x) = if x.abs() < TINY { FRAC_PI_2 } else { x.recip().atan() };
    sinh(x) = x.sinh();
    cosh(x) = x.cosh();
    tanh(x) = x.tanh();
    sech(x) = x.cosh().recip();
    asinh(x) = (x + (x * x + 1.0).sqrt()).ln();
    deg_rad(x) = x * PI / 180.0;
    rad_deg(x) = x * 180.0 / PI;
    deg_grad(x) = x / 0.9;
    grad_deg(x) = x * 0.9;
}

partial! {
    sqrt(x) = x.sqrt(), outside_domain if x < 0.0;
    log(x) = x.ln(), outside_domain if x < 0.0, overflow if x == 0.0;
    log10(x) = x.log10(), outside_domain if x < 0.0, overflow if x == 0.0;
    tan(x) = x.sin() / x.cos(), singularity if x.cos().abs() < ASYMPTOTE;
    sec(x) = x.cos().recip(), singularity if x.cos().abs() < ASYMPTOTE;
    csc(x) = x.sin().recip(), singularity if x.sin().abs() < ASYMPTOTE;
    cot(x) = x.cos() / x.sin(), singularity if x.sin().abs() < ASYMPTOTE;
    asin(x) = x.asin(), outside_domain if x.abs() > 1.0;
    acos(x) = x.acos(), outside_domain if x.abs() > 1.0;
    asec(x) = x.recip().acos(), outside_domain if x.abs() < 1.0;
    acsc(x) = x.recip().asin(), outside_domain if x.abs() < 1.0;
    csch(x) = x.sinh().recip(), singularity if x == 0.0, overflow if x.abs() < TINY;
    coth(x) = x.tanh().recip(), singularity if x == 0.0, overflow if x.abs() < TINY;
    acosh(x) = (x + (x * x - 1.0).sqrt()).ln(), outside_domain if x < 1.0;
    atanh(x) = 0.5 * ((1.0 + x) / (1.0 - x)).ln(), outside_domain if x.abs() >= 1.0;
    asech(x) = (x.recip() + ((x * x).recip() - 1.0).sqrt()).ln(), outside_domain if x <= 0.0, outside_domain if x > 1.0;
    acsch(x) = (x.recip() + ((x * x).recip() + 1.0).sqrt()).ln(), outside_domain if x == 0.0;
    acoth(x) = 0.5 * ((x + 1.0) / (x - 1.0)).ln(), outside_domain if x.abs() <= 1.0;
}

#[inline]
pub fn pi() -> f64 {
    PI
}

#[inline]
pub fn power(base: f64, exponent: f64) -> Result<f64> {
    if (base == 0.0 && exponent <= 0.0) || (base < 0.0 && exponent.trunc() != exponent) {
        return Err(outside_domain("**"));
    }
    Ok(base.powf(exponent))
}

#[inline]
pub fn atan2(y: f64, x: f64) -> Result<f64> {
    if y == 0.0 && x == 0.0 { Err(outside_domain("atan2")) } else { Ok(y.atan2(x)) }
}
