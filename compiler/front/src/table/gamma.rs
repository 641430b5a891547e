//! Finds the rows and constants of Gamma's library, which `docs/gamma.md` describes.

use super::Builtin;
use crate::language::Constant;
pub use crate::language::gamma::*;

/// What the name of each row of the library starts with, which keeps it from CLIPS code.
pub const LIBRARY_PREFIX: &str = "%gamma ";

/// The library's functions that take their arguments unevaluated, with the least and most that they take.
pub const UNEVALUATING: &[(&str, usize, Option<usize>)] = &[
    ("and", 0, None),
    ("or", 0, None),
    ("listq", 0, None),
    ("setq", 2, Some(2)),
    ("setqq", 2, Some(2)),
    ("undefined_p", 1, Some(1)),
];

pub fn library(name: &str) -> Option<Builtin> {
    Builtin::find(&[LIBRARY_PREFIX, name].concat())
}

pub fn public_name(builtin: Builtin) -> &'static str {
    builtin.name.strip_prefix(LIBRARY_PREFIX).unwrap_or(builtin.name)
}

/// The value of a predefined constant.
pub fn constant(name: &str) -> Option<Constant> {
    Some(match name {
        "t" | "nil" | "_undefined_" => Constant::symbol(stored_name(name)),
        "PI" => std::f64::consts::PI.into(),
        "E" => std::f64::consts::E.into(),
        "INF" => f64::INFINITY.into(),
        "NAN" => f64::NAN.into(),
        _ => return None,
    })
}

pub fn library_rows() -> impl Iterator<Item = Builtin> {
    Builtin::all().filter(|builtin| builtin.name.starts_with(LIBRARY_PREFIX))
}
