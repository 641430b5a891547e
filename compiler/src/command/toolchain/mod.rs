//! Builds binaries: cargo builds the runtime once, and rustc each program against it.
//!
//! Cargo locks its whole target folder, so builds that went through it could not run side by side.

mod cargo;
mod process;
mod rustc;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use self::cargo::Workspace;
use self::process::{Progress, run};
use self::rustc::Rustc;
pub use self::rustc::binary_in;
use super::cache::{Cache, Entry, Shelf, Site, digest};
use super::failure::{Context as _, Failure};

/// The least program that needs the runtime.
const TRIAL: &str = "fn main() { assert_eq!(clp_runtime::Value::from(1).to_string(), \"1\"); }";

/// Builds a program against a runtime with these features. If rustc fails, the source stays where its messages point.
pub fn compile(
    rust: &str,
    features: &BTreeSet<&str>,
    is_debug: bool,
    cache: &Cache,
    site: &Site,
) -> Result<(), Failure> {
    let rustc = Rustc::find()?;
    let source = site.work.join("program.rs");
    write(&source, rust)?;
    let compile_against = |runtime: &Entry| {
        let _progress = Progress::show("Compiling the program");
        rustc.compile(&source, &runtime.products, is_debug, &site.products)
    };
    let cached = runtime(&rustc, features, cache)?;
    match compile_against(&cached) {
        // A runtime that once worked stops doing so if its linker is taken away.
        Err(_) if try_out(&rustc, &cached.products, &site.work).is_err() => {
            cached.discard();
            compile_against(&runtime(&rustc, features, cache)?)
        }
        outcome => outcome,
    }
}

/// The runtime with these features and its dependencies, as libraries that have been shown to work.
fn runtime(rustc: &Rustc, features: &BTreeSet<&str>, cache: &Cache) -> Result<Entry, Failure> {
    let workspace = Workspace::new(features);
    cache.get(Shelf::Runtimes, &digest(&(&workspace, rustc)), |site| {
        let _progress = Progress::show("Compiling the runtime, which later builds will reuse");
        let built = workspace.build(rustc, &site.work)?;
        for library in &built.libraries {
            let kept = site.products.join(library.file_name().unwrap_or_default());
            fs::copy(library, kept).context(|| format!("cannot keep `{}`", library.display()))?;
        }
        built.linker.map_or(Ok(()), |linker| rustc::record_linker(&linker, &site.products))?;
        try_out(rustc, &site.products, &site.work)
    })
}

/// Builds a program against the libraries in `runtime`, and runs it.
fn try_out(rustc: &Rustc, runtime: &Path, work: &Path) -> Result<(), Failure> {
    let source = work.join("trial.rs");
    write(&source, TRIAL)?;
    rustc.compile(&source, runtime, true, work)?;
    run(&mut Command::new(binary_in(work))).map(drop)
}

fn write(path: &Path, text: &str) -> Result<(), Failure> {
    let write = || {
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        fs::write(path, text)
    };
    write().context(|| format!("cannot write `{}`", path.display()))
}
