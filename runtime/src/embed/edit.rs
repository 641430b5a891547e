//! Changing a program from its host.

use super::dynamic::Dynamic;
use crate::{Error, Result, Value};

/// Updates an engine's rules and functions without a rebuild.
///
/// A program must have been compiled as editable: with `Config::editable`, or `--editable`. The options
/// `deny_files` and `deny_system` and the stopper hold for new code as they do for compiled code.
///
/// ```ignore
/// use clp_runtime::Edit;
///
/// engine.build("(defrule greet (name ?n) => (println \"Hello, \" ?n))")?;
/// engine.eval("(assert (name Ada))")?;
/// ```
pub trait Edit {
    /// Adds one construct, or replaces the one of its name.
    ///
    /// # Errors
    /// If the text is not one sound construct. The engine is then as it was.
    fn build(&mut self, construct: &str) -> Result<()>;

    /// Adds the constructs of a file.
    ///
    /// # Errors
    /// If the file cannot be read, or at its first bad construct. Those before it stay.
    fn load(&mut self, path: &str) -> Result<()>;

    /// Runs one expression.
    ///
    /// # Errors
    /// If the text is not a sound expression, or running it fails.
    fn eval(&mut self, expression: &str) -> Result<Value>;
}

impl<E: Dynamic> Edit for E {
    fn build(&mut self, construct: &str) -> Result<()> {
        let is_construct = self.context().call_from_host(|cx| cx.build_construct(construct))?;
        if is_construct { Ok(()) } else { Err(Error::new("CSTRCPSR1", "build was not given a construct.")) }
    }

    fn load(&mut self, path: &str) -> Result<()> {
        self.context().call_from_host(|cx| cx.load_until_error(path))
    }

    fn eval(&mut self, expression: &str) -> Result<Value> {
        self.context().call_from_host(|cx| crate::interpreter::dynamic::eval(expression, cx))
    }
}
