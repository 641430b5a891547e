//! Run-time errors, which gather their chain of calls as they return.

use std::fmt;

use clp_front::language::argument_requirement;

use crate::core::value::{Kind, Types, Value};

/// The result of running CLIPS code.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// How many distinct frames an error keeps. The innermost say the most.
const MAX_FRAMES: usize = 16;
const STOPPED: &str = "STOPPED1";
const INTERRUPTED: &str = "INTERRUPTED1";

/// A run-time error: CLIPS's code for it, a message, and the calls that it ended.
pub struct Error(Box<Details>);

struct Details {
    code: &'static str,
    message: String,
    frames: Vec<Frame>,
    omitted_frames: usize,
    exit_status: Option<i32>,
    /// The value of the call that failed, if it had one all the same, and how many frames there were then.
    leftover: Option<(Value, usize)>,
    source: Option<Box<dyn std::error::Error + Send + Sync>>,
}

/// A piece of source that can fail, such as a function or a rule.
#[derive(Debug)]
pub struct Origin {
    description: &'static str,
    file: &'static str,
    /// What the lines of its code count from.
    base_line: u32,
}

impl Origin {
    pub const fn new(description: &'static str, file: &'static str) -> Self {
        Self { description, file, base_line: 0 }
    }

    pub const fn counting_from(self, base_line: u32) -> Self {
        Self { base_line, ..self }
    }
}

/// One call that an error ended.
#[derive(Clone, Copy, Debug)]
pub struct Frame {
    origin: &'static Origin,
    line: u32,
    repeats: usize,
}

impl Frame {
    /// What was running, such as `deffunction factorial`.
    pub fn description(&self) -> &str {
        self.origin.description
    }

    /// The source file, as it was named to the compiler.
    pub fn file(&self) -> &str {
        self.origin.file
    }

    /// The line in that file, counted from one.
    pub fn line(&self) -> u32 {
        self.line
    }
}

impl Error {
    #[cold]
    pub(crate) fn new(code: &'static str, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            code,
            message: message.into(),
            frames: Vec::new(),
            omitted_frames: 0,
            exit_status: None,
            leftover: None,
            source: None,
        }))
    }

    /// An error for a host function to return, from a message or from an error of its own. Its code is `HOST1`.
    pub fn host(cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        let cause = cause.into();
        let mut error = Self::new("HOST1", cause.to_string());
        error.0.source = Some(cause);
        error
    }

    #[cold]
    pub(crate) fn stopped() -> Self {
        Self::new(STOPPED, "The host has stopped the program.")
    }

    #[cold]
    pub(crate) fn interrupted() -> Self {
        Self::new(INTERRUPTED, "An earlier call was interrupted with its work half done; reset the engine.")
    }

    /// Whether it ends the program's work, so that no handler may carry on after it.
    pub(crate) fn is_final(&self) -> bool {
        self.0.exit_status.is_some() || matches!(self.0.code, STOPPED | INTERRUPTED)
    }

    /// `(exit)` leaves every call as an error does, but nothing in the program can catch it.
    pub(crate) fn exit(status: i32) -> Self {
        let mut error = Self::new("EXIT", format!("The program exited with status {status}."));
        error.0.exit_status = Some(status);
        error
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn argument_type(function: &str, position: u32, expected: Types, found: Kind) -> Self {
        let found = Types::of(found);
        Self::new(
            "ARGACCES2",
            format!("Argument {position} of {function} must be of type {expected}, not {found}."),
        )
    }

    /// `expected` ends the sentence "Argument 1 of f must be".
    #[cold]
    pub(crate) fn argument_value(function: &str, position: u32, expected: &str) -> Self {
        Self::new("ARGACCES2", format!("Argument {position} of {function} must be {expected}."))
    }

    /// `max` is `None` if there is no upper bound.
    #[cold]
    pub(crate) fn argument_count(function: &str, min: usize, max: Option<usize>, found: usize) -> Self {
        let requirement = argument_requirement(min, max, max.is_some_and(|max| found > max));
        Self::new("ARGACCES1", format!("{function} {requirement}, but was given {found}."))
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn void_argument() -> Self {
        Self::new("PRCCODE2", "An argument has no value, because its function returns nothing.")
    }

    #[cold]
    #[inline(never)]
    pub(crate) fn unbound(code: &'static str, variable: &str) -> Self {
        Self::new(code, format!("Variable ?{variable} is unbound."))
    }

    /// For a call that did its work although something failed on the way, such as a test during an assert.
    pub(crate) fn showing(mut self, value: Value) -> Self {
        self.0.leftover = Some((value, self.0.frames.len()));
        self
    }

    /// What the prompt shows for a command that ended in this error.
    pub(crate) fn shown_value(&self) -> Value {
        match &self.0.leftover {
            Some((value, frames)) if self.0.frames.len() <= frames + 1 => value.clone(),
            _ => Value::FALSE,
        }
    }

    /// Adds a sentence to the message.
    pub(crate) fn explained(mut self, sentence: &str) -> Self {
        self.0.message.extend([" ", sentence]);
        self
    }

    /// Puts the place in a data file before the message.
    pub(crate) fn in_file(mut self, path: &str, line: usize) -> Self {
        self.0.message.insert_str(0, &format!("{path}:{line}: "));
        self
    }

    /// CLIPS's code for this error, such as `GENRCEXE1`, or one of our own where CLIPS has none, such as `STOPPED1`.
    pub fn code(&self) -> &str {
        self.0.code
    }

    /// What went wrong, for people to read. The wording may change; a program should test the [code](Self::code).
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// The calls that the error ended, innermost first.
    ///
    /// Recursion through one line is one frame, and a long chain keeps only its innermost calls.
    pub fn frames(&self) -> &[Frame] {
        &self.0.frames
    }

    /// The status, if this is no fault but a call of `exit`.
    pub fn exit_status(&self) -> Option<i32> {
        self.0.exit_status
    }
}

/// `max` is `None` if there is no upper bound.
#[inline]
pub(crate) fn check_argument_count(
    function: &str,
    min: usize,
    max: Option<usize>,
    found: usize,
) -> Result<()> {
    if found < min || max.is_some_and(|max| found > max) {
        return Err(Error::argument_count(function, min, max, found));
    }
    Ok(())
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{}] {}", self.code(), self.message())?;
        for frame in self.frames() {
            write!(f, "\n  at {}:{}, in {}", frame.file(), frame.line, frame.description())?;
            if frame.repeats > 1 {
                write!(f, " ({} times)", frame.repeats)?;
            }
        }
        match self.0.omitted_frames {
            0 => Ok(()),
            omitted => write!(f, "\n  and {omitted} more calls"),
        }
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {
    /// What a host function gave to [`Error::host`].
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        Some(self.0.source.as_deref()?)
    }
}

/// Lets `?` pass over a conversion that cannot fail, such as that of a `Value` to itself.
impl From<std::convert::Infallible> for Error {
    fn from(never: std::convert::Infallible) -> Self {
        match never {}
    }
}

/// Notes where an error passed, at no cost when there is none.
pub trait At {
    fn at(self, origin: &'static Origin, line: u32) -> Self;
}

impl At for Error {
    #[cold]
    #[inline(never)]
    fn at(mut self, origin: &'static Origin, line: u32) -> Self {
        let Details { frames, omitted_frames, .. } = &mut *self.0;
        let (line, is_full) = (origin.base_line + line, frames.len() == MAX_FRAMES);
        match frames.last_mut() {
            _ if is_full => *omitted_frames += 1,
            Some(last) if std::ptr::eq(last.origin, origin) && last.line == line => last.repeats += 1,
            _ => frames.push(Frame { origin, line, repeats: 1 }),
        }
        self
    }
}

impl<T> At for Result<T> {
    #[inline(always)]
    fn at(self, origin: &'static Origin, line: u32) -> Self {
        match self {
            Ok(value) => Ok(value),
            Err(error) => Err(error.at(origin, line)),
        }
    }
}
