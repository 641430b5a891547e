//! Builds binaries: cargo builds the runtime once, and rustc each program against it.
//!
//! Cargo locks its whole target folder, so builds that went through it could not run side by side.

mod cargo;
mod process;
mod progress;
mod rustc;

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;

use self::cargo::Workspace;
use self::process::{run, run_showing};
use self::progress::{Progress, rustc_stage};
use self::rustc::Rustc;
pub use self::rustc::binary_in;
use super::cache::{Cache, Entry, Shelf, Site, digest};
use super::failure::{Context as _, Failure};
use crate::emit::Generated;

/// The least program that needs the runtime.
const TRIAL: &str = "fn main() { assert_eq!(clp_runtime::Value::from(1).to_string(), \"1\"); }";

/// One program to build.
pub struct Job<'a> {
    pub generated: &'a Generated,
    pub is_debug: bool,
    /// The files that it was asked for by, which tell it from other programs whatever their text now is.
    pub files: &'a [PathBuf],
}

/// If rustc fails, the source stays where its messages point.
pub fn compile(job: &Job<'_>, cache: &Cache, site: &Site) -> Result<(), Failure> {
    let (rustc, features) = (Rustc::find()?, &job.generated.features);
    let compile_against = |runtime: &Entry| {
        let mut progress = Progress::new("Compiling the program");
        if !job.generated.modules.is_empty() {
            return compile_incrementally(job, &rustc, runtime, cache, site, &mut progress);
        }
        let source = site.work.join("program.rs");
        write(&source, &job.generated.rust)?;
        let mut command = rustc.command(&source, &runtime.products, job.is_debug, &site.products);
        run_showing(&mut command, Some(&mut progress), &|| None).map(drop)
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

/// Builds a large program in the folder of its last build, where rustc has kept what it can use again.
fn compile_incrementally(
    job: &Job<'_>,
    rustc: &Rustc,
    runtime: &Entry,
    cache: &Cache,
    site: &Site,
    progress: &mut Progress,
) -> Result<(), Failure> {
    let files: Vec<_> = job.files.iter().map(|file| fs::canonicalize(file).ok()).collect();
    let entry = cache.build_folder(&digest(&(files, job.is_debug, &runtime.products)))?;
    let (folder, state) = (entry.products.join("source"), entry.products.join("incremental"));
    let source = folder.join("program.rs");
    let _ = fs::remove_dir_all(&folder);
    write(&source, &job.generated.rust)?;
    job.generated
        .modules
        .iter()
        .try_for_each(|(name, text)| write(&folder.join(format!("program/{name}.rs")), text))?;
    let mut attempt = || {
        let (mut flag, start) = (OsString::from("-Cincremental="), SystemTime::now());
        flag.push(&state);
        let mut command = rustc.command(&source, &runtime.products, job.is_debug, &entry.products);
        let stage = || Some(rustc_stage(&entry.products, start, job.generated.modules.len()));
        run_showing(command.arg(flag).arg("--cap-lints=allow"), Some(progress), &stage)
    };
    let is_rebuild = state.exists();
    // What was kept may have been damaged since.
    attempt().or_else(|failure| {
        if is_rebuild && fs::remove_dir_all(&state).is_ok() { attempt() } else { Err(failure) }
    })?;
    let binary = binary_in(&entry.products);
    fs::rename(&binary, binary_in(&site.products)).context(|| format!("cannot keep `{}`", binary.display()))
}

/// The runtime with these features and its dependencies, as libraries that have been shown to work.
fn runtime(rustc: &Rustc, features: &BTreeSet<&str>, cache: &Cache) -> Result<Entry, Failure> {
    // The front end takes longer to build than all the rest, so programs with `eval` share one runtime.
    let shared = ["rules", "objects"].into_iter().filter(|_| features.contains("eval"));
    let workspace = Workspace::new(&features.iter().copied().chain(shared).collect());
    cache.get(Shelf::Runtimes, &digest(&(&workspace, rustc)), |site| {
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
    run(&mut rustc.command(&source, runtime, true, work))?;
    run(&mut Command::new(binary_in(work))).map(drop)
}

fn write(path: &Path, text: &str) -> Result<(), Failure> {
    let write = || {
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        fs::write(path, text)
    };
    write().context(|| format!("cannot write `{}`", path.display()))
}
