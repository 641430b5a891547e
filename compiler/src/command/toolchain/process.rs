//! Starts Rust's tools.

use std::io::{self, IsTerminal as _};
use std::path::{self, PathBuf};
use std::process::{Command, Stdio};

use crate::command::failure::{Context as _, Failure};

/// What to start for `cargo` or `rustc`, from any folder. Cargo names its own tools through the same variables.
pub fn program(name: &str) -> PathBuf {
    let named = std::env::var_os(name.to_uppercase()).filter(|path| !path.is_empty());
    let path = named.map_or_else(|| name.into(), PathBuf::from);
    if path.components().count() > 1 { path::absolute(&path).unwrap_or(path) } else { path }
}

/// Gives a tool's standard output, or fails with its standard error.
pub fn run(command: &mut Command) -> Result<String, Failure> {
    let name = command.get_program().display().to_string();
    // The program's input is not theirs to read.
    match command.stdin(Stdio::null()).output() {
        Ok(output) if output.status.success() => Ok(String::from_utf8_lossy(&output.stdout).into()),
        Ok(output) => Err(Failure::Message(format!(
            "{name} failed ({})\n{}",
            output.status,
            String::from_utf8_lossy(&output.stderr).trim_end()
        ))),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Err(Failure::Message(format!(
            "cannot find `{name}`; building needs Rust's cargo and rustc on the PATH"
        ))),
        Err(error) => Err(error).context(|| format!("cannot start `{name}`")),
    }
}

/// A line on the terminal, if there is one, that is wiped when this is dropped.
pub struct Progress(usize);

impl Progress {
    pub fn show(message: &str) -> Option<Self> {
        io::stderr().is_terminal().then(|| {
            eprint!("{message}...");
            Self(message.len() + 3)
        })
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        eprint!("\r{:1$}\r", "", self.0);
    }
}
