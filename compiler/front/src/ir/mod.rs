//! The intermediate representation: functions as trees of expressions, and the program that holds them.
//!
//! The checker builds it, the linker resolves its calls, and the optimiser gives it types.

mod arity;
mod build;
mod callable;
mod constraint;
mod expr;
mod function;
pub mod gamma;
mod id;
pub mod left_side;
pub mod objects;
mod operators;
mod print;
mod program;
pub mod rules;
mod types;

pub use arity::Arity;
pub use callable::*;
pub use constraint::{Constraint, SlotDefault};
pub use expr::*;
pub use function::*;
pub(crate) use id::define_id;
pub use id::{Id, Table};
pub use print::{Printer, comparison_sign};
pub use program::*;
pub use types::{Repr, Type};
