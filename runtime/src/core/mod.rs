//! What every program needs: values, errors, input and output, and the built-ins that use nothing else.
//!
//! Nothing here knows of the engine's `Context`, of a program's constructs, or of an optional part.

pub(crate) mod budget;
pub mod builtins;
pub mod error;
pub mod io;
pub mod reader;
pub mod value;

use self::budget::Budget;
use self::builtins::Library;
use self::io::{Charset, Io};

/// The core's share of an engine's state. A `Context` derefs to it.
pub struct Core {
    pub(crate) io: Io,
    pub(crate) library: Library,
    pub(crate) budget: Budget,
    /// Whether any error has been reported, which makes a binary exit with 1.
    pub(crate) has_failed: bool,
}

impl Core {
    pub(crate) fn new(charset: Charset, compiled_files: Vec<(&'static str, &'static str)>) -> Self {
        let mut io = Io::default();
        (io.charset, io.compiled_files) = (charset, compiled_files);
        Self { io, library: Library::default(), budget: Budget::default(), has_failed: false }
    }
}
