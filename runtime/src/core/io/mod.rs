//! Input and output: logical names, and the streams behind them.

mod charset;
mod console;
mod encoding;
mod files;
mod pending;
mod replace;
mod stream;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::collections::VecDeque;
use std::io::{BufRead, Write};

pub use charset::Charset;
use console::Console;
pub use encoding::{Encoding, decode};
pub(crate) use files::native_path;
pub(crate) use pending::rescue;
pub use replace::replace_file;
pub(crate) use stream::Stream;

use crate::core::Core;
use crate::{Error, Result, Value};

#[derive(Default)]
pub(crate) struct Io {
    pub(crate) console: Console,
    /// Standard input, once it has been read or replaced.
    typed: Option<Box<Stream>>,
    /// The open files and the host's streams.
    named: Vec<(Box<str>, Stream)>,
    /// Holds text on its way to any place but standard output.
    scratch: Vec<u8>,
    /// Whether the program is all that this process runs, so that it may read ahead and may exit.
    pub(crate) owns_process: bool,
    pub(crate) charset: Charset,
    /// The paths and texts of the sources, which can be read even where the files are not.
    pub(crate) compiled_files: Vec<(&'static str, &'static str)>,
    denies_files: bool,
    denies_system: bool,
}

/// What a logical name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Port {
    /// `t`: standard output or standard input, whichever is wanted.
    Terminal,
    Output,
    Errors,
    Input,
    Named(usize),
}

/// The logical name that a value spells. Its type does not matter, so `7` is `"7"`.
pub(crate) fn logical_name(name: &Value) -> Cow<'_, str> {
    name.as_str().map_or_else(|| name.to_string().into(), Cow::Borrowed)
}

impl Port {
    /// The names that a program cannot take for a file.
    pub(crate) fn reserved(name: &str) -> Option<Self> {
        match name {
            "t" | "T" => Some(Self::Terminal),
            "stdout" | "stdwrn" => Some(Self::Output),
            "stderr" => Some(Self::Errors),
            "stdin" => Some(Self::Input),
            _ => None,
        }
    }

    fn from_630(name: &str) -> Option<Self> {
        match name {
            "wdisplay" | "wdialog" | "wtrace" | "wprompt" | "wclips" | "wwarning" => Some(Self::Output),
            "werror" => Some(Self::Errors),
            _ => None,
        }
    }
}

impl Io {
    /// For a program that is all that this process runs, and that stays on this thread.
    pub(crate) fn own_process(&mut self) {
        self.owns_process = true;
        self.console.make_rescuable();
    }

    pub(crate) fn port(&self, name: &str) -> Option<Port> {
        self.position(name).map(Port::Named).or_else(|| Port::reserved(name)).or_else(|| Port::from_630(name))
    }

    fn position(&self, name: &str) -> Option<usize> {
        self.named.iter().position(|(known, _)| **known == *name)
    }

    pub(crate) fn stream(&mut self, name: &str) -> Option<&mut Stream> {
        self.position(name).map(|at| &mut self.named[at].1)
    }

    /// The name must not be in use.
    pub(crate) fn add(&mut self, name: &str, mut stream: Stream) {
        if self.owns_process {
            stream.make_rescuable();
        }
        self.named.push((name.into(), stream));
    }

    /// The host's stream of that name, which is added if it is new.
    fn host_stream(&mut self, name: &str) -> &mut Stream {
        let at = self.position(name).unwrap_or_else(|| {
            self.add(name, Stream::host());
            self.named.len() - 1
        });
        &mut self.named[at].1
    }

    /// Takes out the file of that name, or the first of any name. The host's streams stay.
    pub(crate) fn remove_file(&mut self, name: Option<&str>) -> Option<(Box<str>, Stream)> {
        let wanted = |known: &str| name.is_none_or(|name| name == known);
        let at = self.named.iter().position(|(known, stream)| stream.is_file() && wanted(known))?;
        Some(self.named.remove(at))
    }

    /// Hands over all that has been written, and tells whether any stream is open.
    /// A failure is kept for when the stream is closed.
    pub(crate) fn flush_named(&mut self) -> bool {
        self.named.iter_mut().for_each(|(_, stream)| stream.hand_over());
        !self.named.is_empty()
    }
}

/// What a host may change, before the program runs.
impl Core {
    /// Sends what is written to a logical name to `sink`. The name may be a standard one, or new.
    pub(crate) fn set_output(&mut self, name: &str, sink: Box<dyn Write + Send>) {
        self.flush();
        match name {
            "t" | "stdout" => self.io.console.replace_output(sink),
            "stderr" => self.io.console.replace_errors(sink),
            _ => self.io.host_stream(name).set_sink(sink),
        }
    }

    /// Takes what is read from a logical name from `source`. The name may be a standard one, or new.
    pub(crate) fn set_input(&mut self, name: &str, source: Box<dyn BufRead + Send>) {
        match name {
            "t" | "stdin" => self.io.typed.insert(Box::new(Stream::host())).set_source(source),
            _ => self.io.host_stream(name).set_source(source),
        }
    }

    /// Makes every function that touches the file system an error.
    pub(crate) fn deny_files(&mut self) {
        self.io.denies_files = true;
    }

    /// Makes `system` an error.
    pub(crate) fn deny_system(&mut self) {
        self.io.denies_system = true;
    }

    /// Fails if the host keeps the program from the shell.
    pub(crate) fn check_shell_access(&self) -> Result<()> {
        if self.io.denies_system { Err(denied("system")) } else { Ok(()) }
    }
}

impl Core {
    /// Writes whatever `render` appends to its argument.
    #[inline]
    pub(crate) fn write_to(&mut self, port: Port, render: impl FnOnce(&mut Vec<u8>)) {
        if matches!(port, Port::Terminal | Port::Output) {
            self.print_with(render);
        } else {
            render(&mut self.io.scratch);
            self.send_scratch(port);
        }
    }

    fn send_scratch(&mut self, port: Port) {
        match port {
            Port::Named(at) => {
                let (name, stream) = &mut self.io.named[at];
                let had_failed = stream.sink_failure().is_some();
                stream.write(&self.io.scratch);
                if let Some(cause) = stream.sink_failure().filter(|_| !had_failed) {
                    let error = Error::new("WRITE1", format!("Cannot write to {name}: {cause}."));
                    self.report(&error);
                }
            }
            Port::Errors => {
                self.flush();
                self.io.console.write_error(&self.io.scratch);
            }
            Port::Terminal | Port::Output | Port::Input => {}
        }
        self.io.scratch.clear();
    }

    /// Writes to a logical name. An unknown name is reported, and gives `false`.
    pub(crate) fn print_to(&mut self, name: &Value, text: &str) -> bool {
        let Some(port) = self.port_or_report(name) else { return false };
        self.write_to(port, |out| out.extend_from_slice(text.as_bytes()));
        true
    }

    pub(crate) fn port(&self, name: &Value) -> Result<Port> {
        let name = logical_name(name);
        self.io.port(&name).ok_or_else(|| unknown_name(&name))
    }

    pub(crate) fn port_or_report(&mut self, name: &Value) -> Option<Port> {
        self.port(name).inspect_err(|error| self.report(error)).ok()
    }

    /// The stream to read from a port, unless the port is only for writing.
    pub(crate) fn input(&mut self, port: Port) -> Option<&mut Stream> {
        match port {
            Port::Named(at) => Some(&mut self.io.named[at].1),
            Port::Terminal | Port::Input => {
                // A prompt must show before the program waits, but a filter need not write each line apart.
                if !self.io.typed.as_ref().is_some_and(|typed| typed.holds_line()) {
                    self.flush();
                }
                let reads_ahead = self.io.owns_process;
                Some(self.io.typed.get_or_insert_with(|| Box::new(Stream::standard_input(reads_ahead))))
            }
            Port::Output | Port::Errors => None,
        }
    }

    /// Puts lines ahead of standard input. Gives their number, for `withdraw_input`.
    pub(crate) fn offer_input<'a>(&mut self, lines: impl Iterator<Item = &'a str>) -> usize {
        let lines: VecDeque<_> = lines.map(|line| [line.as_bytes(), b"\n"].concat()).collect();
        let count = lines.len();
        if let Some(stream) = (count > 0).then(|| self.input(Port::Input)).flatten() {
            stream.offer(lines);
        }
        count
    }

    /// Gives the number of lines of which nothing has been read.
    pub(crate) fn withdraw_input(&mut self, offered: usize) -> usize {
        self.io.typed.as_mut().filter(|_| offered > 0).map_or(0, |stream| stream.withdraw())
    }

    /// Shows an error that the program carries on after.
    #[cold]
    pub(crate) fn report(&mut self, error: &Error) {
        self.has_failed = true;
        self.library.note_error(error);
        self.warn(error);
    }

    /// Shows a fault that does not count as a failure of the program.
    #[cold]
    pub(crate) fn warn(&mut self, warning: &Error) {
        self.flush();
        self.io.console.write_error(format!("{warning}\n").as_bytes());
    }
}

impl Drop for Io {
    fn drop(&mut self) {
        // Nobody is left to hear of a failure.
        let _ = self.console.deliver();
    }
}

#[cold]
fn unknown_name(name: &str) -> Error {
    Error::new("ROUTER1", format!("Nothing is open under the logical name {name}."))
}

#[cold]
fn denied(function: &str) -> Error {
    Error::new("DENIED1", format!("The host does not allow this program to use {function}."))
}
