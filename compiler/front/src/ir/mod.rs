//! The intermediate representation: functions as trees of expressions, and the program that holds them.
//!
//! The checker builds it, the linker resolves its calls, and the optimiser gives it types.

mod build;
mod callable;
mod constraint;
mod expr;
mod function;
pub mod gamma;
mod host;
mod id;
pub mod left_side;
mod namespace;
pub mod objects;
mod operators;
mod print;
mod program;
pub mod rules;
mod slot_access;
mod table;
mod types;

pub use crate::table::Arity;
pub use callable::*;
pub use constraint::{Constraint, SlotDefault};
pub use expr::*;
pub use function::*;
pub use host::Host;
pub use id::Id;
pub(crate) use id::define_id;
pub use namespace::*;
pub use print::{Printer, comparison_sign};
pub use program::*;
pub use table::{Table, Transaction};
pub use types::{Repr, Type};
