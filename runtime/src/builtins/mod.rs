//! The built-in functions that act on the engine or look at its constructs.

pub mod constraints;
pub mod constructs;
pub mod engine;
pub mod generic;
pub mod lowering;
pub mod trace;
pub mod types;
