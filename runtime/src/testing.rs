//! An engine for unit tests, with its output captured.

use crate::Capture;
use crate::context::Context;
use crate::program::Program;

/// Runs an empty program. Standard output and standard error go to one place.
pub(crate) struct Engine {
    pub(crate) cx: Context,
    output: Capture,
}

impl Engine {
    pub(crate) fn new() -> Self {
        let (mut cx, output) = (Context::new(&Program::EMPTY), Capture::default());
        cx.set_output("t", Box::new(output.clone()));
        cx.set_output("stderr", Box::new(output.clone()));
        Self { cx, output }
    }

    pub(crate) fn output(&self) -> String {
        self.output.take()
    }

    /// The value of an expression as it prints, or the code of its error.
    #[cfg(feature = "eval")]
    pub(crate) fn eval(&mut self, text: &str) -> String {
        let result = self.cx.enter(|cx| crate::interpreter::dynamic::eval(text, cx));
        result.map_or_else(|error| error.code().to_owned(), |value| value.to_string())
    }
}
