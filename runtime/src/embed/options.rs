//! How a host sets an engine up.

use std::fmt;
use std::io::{BufRead, Write};

use super::Stopper;
use crate::context::Context;

/// Where an engine reads and writes, and what it may do. They hold from before its first form runs.
///
/// ```
/// use clp_runtime::{Capture, Options};
///
/// let log = Capture::new();
/// let options = Options::new().output("t", log.clone()).input("t", "42\n".as_bytes()).deny_files().deny_system();
/// ```
#[derive(Default)]
#[must_use]
pub struct Options {
    outputs: Vec<(String, Box<dyn Write + Send>)>,
    inputs: Vec<(String, Box<dyn BufRead + Send>)>,
    denies_files: bool,
    denies_system: bool,
    memory_limit: Option<usize>,
    stopper: Option<Stopper>,
    when_nudged: Option<Question>,
}

pub(super) type Question = Box<dyn Fn() -> bool + Send>;

impl Options {
    /// The process's own standard streams, with nothing denied.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sends what is written to a logical name to `sink`: `t`, `stderr`, or a name of the host's own.
    ///
    /// The first failure to write to it is reported on `stderr`, with the code `WRITE1`.
    pub fn output(mut self, name: &str, sink: impl Write + Send + 'static) -> Self {
        self.outputs.push((name.into(), Box::new(sink)));
        self
    }

    /// Takes what is read from a logical name from `source`: `t`, or a name of the host's own.
    pub fn input(mut self, name: &str, source: impl BufRead + Send + 'static) -> Self {
        self.inputs.push((name.into(), Box::new(source)));
        self
    }

    /// Makes each function that touches the file system an error, with the code `DENIED1`.
    pub fn deny_files(self) -> Self {
        Self { denies_files: true, ..self }
    }

    /// Makes `system` an error, with the code `DENIED1`.
    pub fn deny_system(self) -> Self {
        Self { denies_system: true, ..self }
    }

    /// Keeps the facts, instances and matches to about this many bytes. Going past that is an error, with the code
    /// `LIMIT1`. The contents of long strings and of multislots are not counted.
    pub fn memory_limit(self, bytes: usize) -> Self {
        Self { memory_limit: Some(bytes), ..self }
    }

    /// Lets `stopper` end the engine's calls.
    pub fn stopper(self, stopper: Stopper) -> Self {
        Self { stopper: Some(stopper), ..self }
    }

    /// After [`Stopper::nudge`], the running call ends if `must_stop` says so.
    #[doc(hidden)]
    pub fn when_nudged(self, must_stop: impl Fn() -> bool + Send + 'static) -> Self {
        Self { when_nudged: Some(Box::new(must_stop)), ..self }
    }

    pub(crate) fn apply(self, cx: &mut Context) {
        self.outputs.into_iter().for_each(|(name, sink)| cx.set_output(&name, sink));
        self.inputs.into_iter().for_each(|(name, source)| cx.set_input(&name, source));
        if self.denies_files {
            cx.deny_files();
        }
        if self.denies_system {
            cx.deny_system();
        }
        cx.budget.limit = self.memory_limit.unwrap_or(usize::MAX);
        (cx.embedding.stopper, cx.embedding.when_nudged) = (self.stopper, self.when_nudged);
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("denies_files", &self.denies_files)
            .field("denies_system", &self.denies_system)
            .field("memory_limit", &self.memory_limit)
            .finish_non_exhaustive()
    }
}
