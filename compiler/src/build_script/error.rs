//! What a build script gets when compiling fails.

use std::fmt;

/// The program's diagnostics, or why its module could not be written.
///
/// `Debug` shows the same text as `Display`, so a build script's `main` can simply return it.
/// The text is for people, and its wording may change.
pub struct Error(String);

impl Error {
    pub(super) fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
