//! What happens to a string or multifield that grows without end, or when there is no memory left.
//!
//! Appending is the commonest step of all, and would be slower and harder to read if it could fail. So the rare
//! failure takes another way out: it unwinds to the host's call, or ends a process that is built without unwinding.

use std::any::Any;
use std::io::{self, Write as _};
use std::{panic, process};

use crate::Error;

/// The most that one string or multifield may hold. Up to twice this is in use while one grows.
pub(super) const MAX_BYTES: usize = 4 << 30;

/// What unwinds. The host's call turns it into its error.
#[derive(Clone, Copy)]
pub(crate) enum Outgrown {
    Limit,
    Memory,
}

impl Outgrown {
    #[cold]
    #[inline(never)]
    pub(crate) fn raise(self) -> ! {
        if cfg!(panic = "unwind") {
            panic::resume_unwind(Box::new(self));
        }
        crate::core::io::rescue();
        let _ = writeln!(io::stderr(), "{}", Error::from(self));
        process::exit(1)
    }

    /// The error that has unwound. Any other panic goes on.
    #[cold]
    pub(crate) fn caught(panic: Box<dyn Any + Send>) -> Error {
        panic
            .downcast::<Self>()
            .map_or_else(|panic| panic::resume_unwind(panic), |outgrown| (*outgrown).into())
    }
}

impl From<Outgrown> for Error {
    fn from(outgrown: Outgrown) -> Self {
        let message = match outgrown {
            Outgrown::Limit => "A string or multifield has outgrown 4 GiB; it may be growing without end.",
            Outgrown::Memory => "There is no memory left.",
        };
        Self::new("LIMIT1", message)
    }
}

/// For code that is about to build a text of this many bytes outside a value.
#[inline]
pub(crate) fn check_text_length(bytes: usize) {
    if bytes >= MAX_BYTES {
        Outgrown::Limit.raise();
    }
}
