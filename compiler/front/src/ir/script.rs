//! What a program's top level consists of, in the order in which it is checked.

use crate::source::Span;

#[derive(Clone, Debug, PartialEq)]
pub enum Entry {
    /// A construct or a command.
    Form(Span),
    /// A line after a command, which that command may read as its input.
    Answer(Span),
    /// The command before will make this request. The entries up to the matching `End` are what it then reads.
    Begin(Request),
    End,
    /// A program of constructs alone resets, and runs its rules.
    Start,
}

/// A call of `load`, `batch` or `build` that the compiler has foreseen.
#[derive(Clone, Debug, PartialEq)]
pub struct Request {
    /// The path, or the text to build.
    pub argument: String,
}

/// What the Rust program around a library provides.
#[derive(Clone, Debug, Default)]
pub struct Host {
    pub functions: Vec<String>,
    /// Whether any function that is called but nowhere defined is the host's too.
    pub takes_undefined: bool,
}
