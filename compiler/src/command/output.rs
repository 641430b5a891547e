//! Writes the command's results.

use std::fs::File;
use std::io::{self, Write as _};
use std::path::{Path, PathBuf};

use clp_front::source::Sources;
use clp_runtime::__private::replace_file;

use super::failure::{Context as _, Failure};

/// A slip on the command line must not cost a source file.
pub fn refuse_source(output: &Path, sources: &Sources) -> Result<(), Failure> {
    let Ok(target) = output.canonicalize() else { return Ok(()) };
    if sources.names().any(|name| Path::new(name).canonicalize().is_ok_and(|source| source == target)) {
        return Err(Failure::Message(format!(
            "`{}` is one of the sources; choose another output",
            output.display()
        )));
    }
    Ok(())
}

/// Windows starts a program only if its name has the `extension` of one, which is empty elsewhere.
pub fn executable(path: PathBuf, extension: &str) -> PathBuf {
    if path.extension().is_some() || extension.is_empty() { path } else { path.with_extension(extension) }
}

pub fn write_file(path: &Path, contents: &[u8]) -> Result<(), Failure> {
    replace(path, |file| file.write_all(contents))
}

/// Copies a file with its permissions.
pub fn copy_file(from: &Path, to: &Path) -> Result<(), Failure> {
    replace(to, |file| {
        let mut original = File::open(from)?;
        io::copy(&mut original, file)?;
        if file.metadata()?.is_file() {
            file.set_permissions(original.metadata()?.permissions())
        } else {
            Ok(())
        }
    })
}

fn replace(path: &Path, fill: impl FnOnce(&mut File) -> io::Result<()>) -> Result<(), Failure> {
    replace_file(path, fill).context(|| format!("cannot write `{}`", path.display()))
}

/// Writes to standard output. A reader that stops early, as `head` does, is no fault.
pub fn print(text: &str) -> Result<(), Failure> {
    match io::stdout().write_all(text.as_bytes()).and_then(|()| io::stdout().flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.context(|| "cannot write to standard output".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_binary_gets_the_extension_that_its_system_needs() {
        let named = |path: &str, extension| executable(path.into(), extension).display().to_string();
        assert_eq!([named("a", "exe"), named("a.exe", "exe"), named("a", "")], ["a.exe", "a.exe", "a"]);
    }
}
