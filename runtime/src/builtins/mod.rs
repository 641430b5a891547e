//! The built-in functions that act on the engine or look at its constructs.

pub mod constraints;
pub mod constructs;
#[cfg(feature = "eval")]
pub mod dynamic;
pub mod engine;
pub mod generic;
pub mod lowering;
pub mod trace;
pub mod types;
