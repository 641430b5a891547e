//! Has rustc compile one program against the runtime's libraries.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::process::{program, run};
use crate::command::failure::Failure;

const OLDEST_RUST: &str = env!("CARGO_PKG_RUST_VERSION");
/// A file beside the libraries, which names the linker if cargo is configured to use a special one.
const LINKER: &str = "linker";

/// A library works only with the very compiler that built it, which the hash of this tells apart.
#[derive(Hash)]
pub struct Rustc {
    /// What `rustc -vV` prints.
    description: String,
}

impl Rustc {
    pub fn find() -> Result<Self, Failure> {
        let rustc = Self { description: run(Command::new(program("rustc")).arg("-vV"))? };
        let release = rustc.property("release");
        if minor_version(release).is_some_and(|minor| Some(minor) < minor_version(OLDEST_RUST)) {
            return Err(Failure::Message(format!(
                "building needs Rust {OLDEST_RUST} or later, and this rustc is {release}; try `rustup update`"
            )));
        }
        Ok(rustc)
    }

    /// The target that it runs on.
    pub fn host(&self) -> &str {
        self.property("host")
    }

    /// The folder of its toolchain, if that has a cargo too.
    pub fn toolchain(&self) -> Option<PathBuf> {
        let sysroot = run(Command::new(program("rustc")).args(["--print", "sysroot"])).ok()?;
        let folder = PathBuf::from(sysroot.trim_end());
        folder.join("bin/cargo").with_extension(std::env::consts::EXE_EXTENSION).exists().then_some(folder)
    }

    /// The command that writes the [`binary_in`] the folder `out`.
    pub fn command(&self, source: &Path, runtime: &Path, is_debug: bool, out: &Path) -> Command {
        let mut rustc = Command::new(program("rustc"));
        rustc.arg(source).args([
            "--edition=2024",
            "-Cpanic=abort",
            "-Cstrip=debuginfo",
            "--extern=clp_runtime",
        ]);
        rustc.arg("-L").arg(runtime).arg("-o").arg(binary_in(out));
        rustc.arg(if is_debug { "-Cdebug-assertions=off" } else { "-Copt-level=3" });
        rustc.args(fs::read_to_string(runtime.join(LINKER)).map(|linker| format!("-Clinker={linker}")));
        rustc
    }

    fn property(&self, name: &str) -> &str {
        self.description
            .lines()
            .find_map(|line| line.strip_prefix(name)?.strip_prefix(": "))
            .unwrap_or_default()
    }
}

pub fn binary_in(folder: &Path) -> PathBuf {
    folder.join("program").with_extension(std::env::consts::EXE_EXTENSION)
}

pub fn record_linker(linker: &str, runtime: &Path) -> Result<(), Failure> {
    super::write(&runtime.join(LINKER), linker)
}

fn minor_version(release: &str) -> Option<u32> {
    release.strip_prefix("1.")?.split('.').next()?.parse().ok()
}
