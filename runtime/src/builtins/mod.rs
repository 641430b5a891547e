//! The built-in functions. The table in `clp_front::table` gives their names and types.

pub mod arithmetic;
pub mod clock;
pub mod constraints;
pub mod constructs;
#[cfg(feature = "eval")]
pub mod dynamic;
pub mod engine;
#[cfg(feature = "rules")]
pub mod fact_files;
#[cfg(feature = "rules")]
pub mod facts;
pub mod file;
pub mod format;
pub mod generic;
pub mod input;
mod library;
pub mod lowering;
pub mod math;
pub mod multifield;
pub mod output;
pub mod predicate;
#[cfg(feature = "rules")]
pub mod rules;
pub mod sort;
pub mod string;
#[cfg(feature = "rules")]
pub mod templates;
pub mod topics;
pub mod trace;

pub(crate) use library::Library;
