//! What compiled Gamma code calls. `table/gamma` gives the names and types of these functions.
//!
//! Gamma's values are [`Value`]s. `t` and `nil` are `TRUE` and `FALSE`, so that both languages test conditions
//! alike; pairs, arrays, instances, classes and functions are external addresses. None is a multifield, and
//! void only stands for an argument that was left out.

mod array;
mod cell;
mod class;
mod compare;
mod crossing;
mod cycles;
mod eval;
mod failure;
mod function;
mod list;
mod number;
mod print;
mod read;
mod text;
mod variable;

pub use array::*;
pub use class::*;
pub use compare::*;
pub use crossing::*;
pub use eval::eval;
pub use failure::*;
pub use function::*;
pub use list::*;
pub use number::*;
pub use print::*;
pub use read::*;
pub use text::*;
pub use variable::*;

use crate::program::Callable;
use crate::{Kind, Value};
use clp_front::table::gamma::stored_name;

const NIL: Value = Value::FALSE;
const T: Value = Value::TRUE;
const UNDEFINED: Value = Value::literal(Kind::Symbol, "_undefined_");

/// The constant description of a program's Gamma code.
pub struct Tables {
    /// The names of the variables that are not Rust locals, indexed by their numbers.
    pub variables: &'static [&'static str],
    pub functions: &'static [Definition],
}

impl Tables {
    pub const EMPTY: Self = Self { variables: &[], functions: &[] };
}

/// A compiled function.
pub struct Definition {
    pub name: &'static str,
    /// In Lisp syntax. It is empty for a function of CLIPS or of the host, which needs no statement to define it.
    pub source: &'static str,
    pub min_arguments: usize,
    pub max_arguments: Option<usize>,
    /// For each parameter up to the last that has one, whether it has a `!`.
    pub unevaluated: &'static [bool],
    /// Whether the last of those is a catch-all.
    pub is_rest_unevaluated: bool,
    /// `None` if all calls of it are direct.
    pub call: Option<Callable>,
}

impl Definition {
    pub const PLAIN: Self = Self {
        name: "",
        source: "",
        min_arguments: 0,
        max_arguments: None,
        unevaluated: &[],
        is_rest_unevaluated: false,
        call: None,
    };
}

/// Gamma's share of the context.
pub(crate) struct State {
    pub(crate) variables: Variables,
    /// The quoted forms that have been read so far, by their numbers.
    quoted: Vec<Option<Value>>,
    /// Dropped last, when nothing else in the engine refers to a cycle.
    cycles: cycles::Collector,
}

impl State {
    pub(crate) fn new(tables: &Tables) -> Self {
        Self { variables: Variables::new(tables), quoted: Vec::new(), cycles: Default::default() }
    }
}

fn symbol_named(name: &str) -> Value {
    Value::symbol(stored_name(name))
}

/// The name of a symbol, `t` and `nil` included.
fn name_of(symbol: &Value) -> Option<&str> {
    (symbol.kind() == Kind::Symbol).then(|| stored_name(symbol.text()))
}
