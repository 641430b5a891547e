//! Shows on a terminal what a build is doing.

use std::io::{self, IsTerminal as _};
use std::path::Path;
use std::time::{Instant, SystemTime};

use crate::command::cache::children;

/// Besides a unit for each module of the program, rustc makes about this many for the generic code that it uses.
const LIBRARY_UNITS: usize = 20;

/// A line on the terminal, if there is one, that is wiped when this is dropped.
pub struct Progress {
    task: &'static str,
    start: Instant,
    shown: String,
}

impl Progress {
    pub fn new(task: &'static str) -> Self {
        let mut progress = Self { task, start: Instant::now(), shown: String::new() };
        progress.update(|| None);
        progress
    }

    /// `stage` may tell how far the task is.
    pub fn update(&mut self, stage: impl FnOnce() -> Option<String>) {
        if io::stderr().is_terminal() {
            let (task, seconds) = (self.task, self.start.elapsed().as_secs());
            self.replace(match stage() {
                _ if seconds == 0 => format!("{task}..."),
                Some(stage) => format!("{task}: {stage} ({seconds} s)"),
                None => format!("{task} ({seconds} s)"),
            });
        }
    }

    pub fn wipe(&mut self) {
        self.replace(String::new());
    }

    fn replace(&mut self, line: String) {
        if line != self.shown {
            eprint!("\r{:1$}\r{line}", "", self.shown.len());
            self.shown = line;
        }
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.wipe();
    }
}

/// How far an incremental build of so many modules is, going by the files that rustc has made in `folder`.
///
/// rustc reports no progress, and promises nothing about these files. Without them, the first stage shows throughout.
pub fn rustc_stage(folder: &Path, since: SystemTime, modules: usize) -> String {
    let mut files = children(folder);
    let is_new = |file: &Path| file.metadata().and_then(|it| it.modified()).is_ok_and(|time| time >= since);
    let (mut optimised, mut generated) = (0, 0);
    while let Some(file) = files.pop() {
        let name = file.file_name().unwrap_or_default().to_string_lossy();
        optimised += usize::from(name.ends_with(".pre-lto.bc") && is_new(&file));
        generated += usize::from(name.ends_with(".rcgu.o") && is_new(&file));
        files.extend(children(&file));
    }
    let units = (modules + LIBRARY_UNITS).max(optimised).max(generated);
    match (optimised, generated) {
        (0, 0) => "checking the generated Rust".into(),
        (_, 0) => format!("optimising, {optimised} of about {units} units"),
        _ => format!("making machine code, {generated} of about {units} units"),
    }
}
