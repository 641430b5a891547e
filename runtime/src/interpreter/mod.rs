//! Runs CLIPS that is known only at run time: for `eval`, `build`, `load` and the prompt.
//!
//! The front end checks and links it, exactly as it does for the compiler, and this runs the IR that comes out.
//!
//! | Module | Its job |
//! | --- | --- |
//! | `session` | The checker's state, and the code made from it |
//! | `declared`, `opening` | That state, from a closed program's tables or from an open one's source |
//! | `code`, `run`, `calls` | The IR in a form that is quick to run, and running it |
//! | `reading`, `prompt` | Forms from text, from files and from the user |
//! | `install`, `classes` | Making the engine follow what the checker has added or removed |
//! | `dynamic`, `editing`, `removing`, `showing` | The built-ins |
//! | `foresee` | A sandbox in which the compiler finds out what a program loads |

pub(crate) mod calls;
#[cfg(all(feature = "rules", feature = "objects"))]
mod classes;
mod code;
mod declared;
pub mod dynamic;
pub mod editing;
#[cfg(feature = "compiler")]
pub mod foresee;
mod install;
mod opening;
pub mod prompt;
mod reading;
mod removing;
mod run;
mod session;
mod showing;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::mem::ManuallyDrop;

pub use self::opening::Source;
use self::session::Session;
use crate::context::Context;
use crate::{Error, Result, Value};

/// The interpreter's share of an engine.
///
/// The rest of the runtime reaches the session only through `hooks`, which are set when it starts. So the linker
/// drops the whole front end from a program that never starts one.
#[derive(Default)]
pub(crate) struct Interpreter {
    session: ManuallyDrop<Option<Box<Session>>>,
    hooks: Option<&'static Hooks>,
    pub(crate) staleness: Staleness,
    /// The top-level variables that the compiled program never mentions.
    pub(crate) variables: BTreeMap<Box<str>, Value>,
    /// The rules and functions that are running and may lead to a change, innermost last.
    pub(crate) running: Vec<Running>,
    callees: dynamic::Callees,
}

/// What can no longer run as it was compiled.
#[derive(Default)]
pub(crate) struct Staleness {
    /// By the number of a deffunction or generic function. Those beyond the end are not stale.
    functions: Vec<bool>,
    pub(crate) messages: bool,
}

impl Staleness {
    #[inline(always)]
    pub(crate) fn of_function(&self, number: usize) -> bool {
        self.functions.get(number) == Some(&true)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Running {
    Rule(usize),
    Function(usize),
    /// By the number of its class.
    HandlerOf(usize),
}

/// Code that the interpreter can be asked to run.
#[derive(Clone, Copy)]
pub(crate) enum Callee<'a> {
    /// A function of the IR, which takes the values one by one.
    Code(u32),
    /// A deffunction or generic function.
    Function(usize),
    /// The handlers of a message. The first value is the receiver.
    Message(&'a str),
    /// The test of whether the method at some position in a generic function applies.
    Applies(usize, usize),
}

struct Hooks {
    /// Gives `None` for a message that has no written handler.
    run: fn(Callee<'_>, &[Value], &mut Context) -> Option<Result<Value>>,
    end: fn(&mut Option<Box<Session>>),
}

impl Drop for Interpreter {
    fn drop(&mut self) {
        if let Some(hooks) = self.hooks {
            (hooks.end)(&mut self.session);
        }
    }
}

impl Context {
    pub(crate) fn try_interpret(&mut self, callee: Callee<'_>, arguments: &[Value]) -> Option<Result<Value>> {
        (self.interpreter.hooks?.run)(callee, arguments, self)
    }

    /// Runs the function of the IR with this number.
    pub(crate) fn interpret(&mut self, function: u32, arguments: &[Value]) -> Result<Value> {
        self.try_interpret(Callee::Code(function), arguments).unwrap_or_else(|| Err(not_carried("run this")))
    }
}

/// `what` ends the sentence "This program cannot".
#[cold]
pub(crate) fn not_carried(what: &str) -> Error {
    let reason =
        "its source names no command that changes a program, and it is neither editable nor has a prompt";
    Error::new("EXPRNPSR3", format!("This program cannot {what}: {reason}."))
}
