//! The vocabulary that the compiler and every compiled program share. It is small, and needs no other crate.

mod constant;
mod constraint;
mod construct;
pub mod gamma;
mod kind;
pub mod network;
mod number;
pub mod objects;
pub mod patterns;
pub mod query;

use std::ops::RangeInclusive;

pub use constant::Constant;
pub use constraint::{Constraint, Field, Violation};
pub use construct::{ConstructKind, Stages};
pub use kind::{Kind, Types};
pub use number::Number;

/// How deeply parentheses can be nested, in sources and at run time.
pub const MAX_NESTING: usize = 500;

pub const SALIENCE_RANGE: RangeInclusive<i64> = -10_000..=10_000;

/// Such as "takes exactly 2 arguments". Of two different bounds, it names the upper if there are `too_many`.
pub fn argument_requirement(min: usize, max: Option<usize>, too_many: bool) -> String {
    let (bound, limit) = match max {
        Some(max) if max == min => ("exactly", max),
        Some(max) if too_many => ("at most", max),
        _ => ("at least", min),
    };
    format!("takes {bound} {limit} argument{}", if limit == 1 { "" } else { "s" })
}
