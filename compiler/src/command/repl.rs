//! The prompt, with no compiled program.

use std::path::PathBuf;
use std::process::ExitCode;

use clp_runtime::__private::{Charset, decode, prompt};
use encoding_rs::Encoding;

use super::failure::{Context as _, Failure};
use crate::disk::Disk;
use crate::load::Loader as _;

pub fn run(
    paths: &[PathBuf],
    encoding: Option<&'static Encoding>,
    takes_shortcuts: bool,
) -> Result<ExitCode, Failure> {
    let charset = encoding.map(Charset::Standard).unwrap_or_default();
    let read = |path: &PathBuf| {
        let bytes = Disk { encoding }.read(path).context(|| format!("cannot read `{}`", path.display()))?;
        Ok((path.display().to_string(), decode(&bytes, charset).0))
    };
    Ok(prompt::repl(&paths.iter().map(read).collect::<Result<Vec<_>, Failure>>()?, charset, takes_shortcuts))
}
