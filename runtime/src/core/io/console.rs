//! Standard output, which is buffered, and standard error, which is not.

use std::fmt;
use std::fs::File;
use std::io::{self, IsTerminal, Write};

use super::pending::Pending;
use crate::Error;
use crate::core::Core;

const BUFFER_BYTES: usize = 32 << 10;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Buffering {
    #[default]
    Undecided,
    Blocks,
    Lines,
    None,
}

#[derive(Default)]
pub(crate) struct Console {
    pending: Pending,
    /// How much may be pending without a look at `buffering`.
    limit: usize,
    buffering: Buffering,
    has_failed: bool,
    output: Option<Box<dyn Write + Send>>,
    errors: Option<Box<dyn Write + Send>>,
    /// The file that gets a copy of everything.
    pub(crate) dribble: Option<File>,
    pub(crate) has_lost_dribble: bool,
}

impl Console {
    pub(super) fn make_rescuable(&mut self) {
        self.pending = Pending::rescuable(io::stdout());
    }

    pub(super) fn replace_output(&mut self, sink: Box<dyn Write + Send>) {
        (self.output, self.buffering, self.limit) = (Some(sink), Buffering::None, 0);
    }

    pub(super) fn replace_errors(&mut self, sink: Box<dyn Write + Send>) {
        self.errors = Some(sink);
    }

    fn is_due(&mut self) -> bool {
        if self.buffering == Buffering::Undecided {
            (self.buffering, self.limit) = if io::stdout().is_terminal() {
                (Buffering::Lines, 0)
            } else {
                (Buffering::Blocks, BUFFER_BYTES)
            };
        }
        self.pending.with(|bytes| match self.buffering {
            Buffering::Lines => bytes.contains(&b'\n') || bytes.len() > BUFFER_BYTES,
            _ => bytes.len() > self.limit,
        })
    }

    pub(super) fn deliver(&mut self) -> io::Result<()> {
        // A sink that panics must not be given the same bytes again.
        let mut bytes = self.pending.with(std::mem::take);
        self.copy_to_dribble(&bytes);
        let result = match &mut self.output {
            _ if bytes.is_empty() => Ok(()),
            Some(sink) => write_through(sink, &bytes),
            None => write_through(&mut io::stdout().lock(), &bytes),
        };
        bytes.clear();
        self.pending.with(|pending| *pending = bytes);
        result
    }

    fn copy_to_dribble(&mut self, bytes: &[u8]) {
        self.has_lost_dribble |= self.dribble.as_mut().is_some_and(|file| file.write_all(bytes).is_err());
    }

    pub(super) fn write_error(&mut self, bytes: &[u8]) {
        self.copy_to_dribble(bytes);
        // There is nowhere to say that this failed.
        let _ = match &mut self.errors {
            Some(sink) => write_through(sink, bytes),
            None => write_through(&mut io::stderr(), bytes),
        };
    }
}

fn write_through(sink: &mut dyn Write, bytes: &[u8]) -> io::Result<()> {
    sink.write_all(bytes)?;
    sink.flush()
}

impl Core {
    /// Prints whatever `render` appends to its argument.
    #[inline(always)]
    pub(crate) fn print_with(&mut self, render: impl FnOnce(&mut Vec<u8>)) {
        let console = &mut self.io.console;
        let len = console.pending.with(|bytes| {
            render(bytes);
            bytes.len()
        });
        if len > console.limit {
            self.flush_if_due();
        }
    }

    /// Writes to standard output.
    pub(crate) fn print(&mut self, text: &str) {
        self.print_with(|out| out.extend_from_slice(text.as_bytes()));
    }

    /// Writes `format_args!` to standard output.
    pub(crate) fn print_fmt(&mut self, text: fmt::Arguments<'_>) {
        self.print_with(|out| drop(out.write_fmt(text)));
    }

    /// Notes a line that was typed, if there is a dribble file.
    pub(crate) fn dribble_typed(&mut self, line: &[u8]) {
        if self.io.console.dribble.is_some() {
            self.flush();
            self.io.console.copy_to_dribble(&[line, b"\n"].concat());
        }
    }

    #[inline(never)]
    fn flush_if_due(&mut self) {
        if self.io.console.is_due() {
            self.flush();
        }
    }

    /// Hands all that has been printed to standard output. It is nearly free when there is nothing.
    #[inline]
    pub(crate) fn flush(&mut self) {
        if !self.io.console.pending.is_empty() {
            self.deliver_output();
        }
    }

    #[inline(never)]
    fn deliver_output(&mut self) {
        let Err(cause) = self.io.console.deliver() else { return };
        if cause.kind() == io::ErrorKind::BrokenPipe && self.io.owns_process {
            // The reader has all that it wants, as in `program | head`.
            self.io.flush_named();
            std::process::exit(i32::from(self.has_failed));
        }
        if !std::mem::replace(&mut self.io.console.has_failed, true) {
            self.report(&Error::new("WRITE1", format!("Cannot write to standard output: {cause}.")));
        }
    }
}
