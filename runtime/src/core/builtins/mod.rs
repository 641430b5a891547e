//! The built-in functions that need no more than the core.

pub mod arithmetic;
pub mod clock;
pub mod file;
pub mod format;
pub mod input;
mod library;
pub mod math;
pub mod multifield;
pub mod output;
pub mod predicate;
pub mod random;
pub mod sort;
pub mod string;
pub mod topics;

pub(crate) use library::Library;
