//! The description of a program's Gamma code, whose functions are ordinary functions of the IR.

use crate::ir::{Arity, FunctionId};

/// What the runtime must know of a program's Gamma code.
#[derive(Clone, Debug, Default)]
pub struct Tables {
    /// The variables that are not locals of the IR, by their numbers.
    pub variables: Vec<String>,
    pub functions: Vec<FunctionValue>,
}

/// A function as a value.
#[derive(Clone, Debug)]
pub struct FunctionValue {
    pub name: String,
    /// In Lisp syntax. It is empty for a function of CLIPS or of the host.
    pub source: String,
    pub arity: Arity,
    /// For each parameter, whether it has a `!`.
    pub unevaluated: Vec<bool>,
    /// Has fixed linkage and takes a list of arguments. `None` if all calls are direct.
    pub entry: Option<FunctionId>,
}
