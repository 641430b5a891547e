//! The compiler as a build script calls it.

mod error;
mod inputs;

use std::collections::BTreeMap;
use std::io::Write as _;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};
use std::{env, fs, io};

use clp_front::ir::Host;
use clp_runtime::__private::replace_file;

pub use self::error::Error;
use self::inputs::Inputs;
use crate::disk::Disk;
use crate::emit::Target;
use crate::large_stack::with_large_stack;
use crate::load::encoding_named;
use crate::pipeline::{Settings, analyse};
use crate::render::render;

/// Compiles one file, and those that it loads, to a module named after it.
///
/// `rules/pricing.clp` becomes what `clp_runtime::include_clp!("pricing")` includes. For more, see [`Config`].
pub fn compile(path: impl AsRef<Path>) -> Result<(), Error> {
    let path = path.as_ref();
    Config::new().file(path).compile(&path.file_stem().unwrap_or_default().to_string_lossy())
}

/// Compiles several files, or a program with host functions.
///
/// ```no_run
/// clp_to_rust::Config::new()
///     .file("rules/geometry.clp")
///     .file("rules/robot.clp")
///     .host_function("read-sensor")
///     .compile("robot")?;
/// # Ok::<(), clp_to_rust::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Config {
    files: Vec<PathBuf>,
    host: Host,
    keeps_going: bool,
    is_editable: bool,
    encoding: Option<String>,
    out_dir: Option<PathBuf>,
}

impl Config {
    /// No files and no host functions.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a source file after those added so far.
    pub fn file(mut self, path: impl AsRef<Path>) -> Self {
        self.files.push(path.as_ref().into());
        self
    }

    /// Declares a function that the program calls and Rust defines, in the generated `Host` trait.
    pub fn host_function(mut self, name: impl Into<String>) -> Self {
        self.host.functions.push(name.into());
        self
    }

    /// Makes a host function of every function that the program calls but does not define.
    pub fn host_undefined(mut self) -> Self {
        self.host.takes_undefined = true;
        self
    }

    /// Leaves out each form that has an error, with a warning, as CLIPS does.
    pub fn keep_going(mut self) -> Self {
        self.keeps_going = true;
        self
    }

    /// Lets the host change the program while it runs, through the trait `Edit` of `clp-runtime`.
    ///
    /// The module then holds the program's source text.
    pub fn editable(mut self) -> Self {
        self.is_editable = true;
        self
    }

    /// Reads text that is not Unicode in this encoding, such as `windows-1251`, both in sources and at run time.
    ///
    /// One with several bytes to a character, such as `shift_jis`, needs the feature `encoding` of `clp-runtime`.
    pub fn encoding(mut self, label: impl Into<String>) -> Self {
        self.encoding = Some(label.into());
        self
    }

    /// Writes the module to this folder rather than to `OUT_DIR`.
    pub fn out_dir(mut self, folder: impl AsRef<Path>) -> Self {
        self.out_dir = Some(folder.as_ref().into());
        self
    }

    /// Writes `NAME.rs`, unless it is up to date. Tells cargo which files it depends on, and shows warnings through it.
    ///
    /// # Errors
    /// If the program has errors or no files, if the module cannot be written, or if this process has already
    /// compiled other files to the same module.
    pub fn compile(&self, name: &str) -> Result<(), Error> {
        let folder = self.out_dir.clone().or_else(|| env::var_os("OUT_DIR").map(PathBuf::from));
        let folder = folder.ok_or_else(|| {
            Error::new("OUT_DIR is not set; outside a build script, call `Config::out_dir`")
        })?;
        if self.files.is_empty() {
            return Err(Error::new("there is nothing to compile; call `Config::file`"));
        }
        let output = folder.join(format!("{name}.rs"));
        self.claim(&output)?;
        let rust = with_large_stack(|| self.generate(&folder))
            .map_err(|cause| Error::new(format!("cannot start a thread: {cause}")))??;
        write_if_changed(&output, &rust)
            .map_err(|cause| Error::new(format!("cannot write `{}`: {cause}", output.display())))
    }

    /// Two programs of one name, such as `a/rules.clp` and `b/rules.clp`, must not overwrite each other.
    fn claim(&self, output: &Path) -> Result<(), Error> {
        static CLAIMED: Mutex<BTreeMap<PathBuf, Vec<PathBuf>>> = Mutex::new(BTreeMap::new());
        let mut claimed = CLAIMED.lock().unwrap_or_else(PoisonError::into_inner);
        if *claimed.entry(output.into()).or_insert_with(|| self.files.clone()) == self.files {
            return Ok(());
        }
        Err(Error::new(format!(
            "another program is already compiled to `{}`; give `Config::compile` another name",
            output.display()
        )))
    }

    fn generate(&self, out_dir: &Path) -> Result<String, Error> {
        let encoding = self.encoding.as_deref().map(encoding_named).transpose().map_err(Error::new)?;
        let loader = Arc::new(Inputs::new(Disk { encoding }));
        let (host, keeps_going, is_editable) = (Some(self.host.clone()), self.keeps_going, self.is_editable);
        let settings = Settings { host, keeps_going, is_editable, ..Settings::default() };
        let analysis = analyse(&self.files, &settings, loader.clone());
        for path in loader.paths_to_watch(out_dir) {
            println!("cargo:rerun-if-changed={}", path.display());
        }
        let rendered =
            analysis.diagnostics.iter().map(|diagnostic| render(diagnostic, &analysis.sources, false));
        if analysis.has_errors() {
            return Err(Error::new(format!(
                "the program does not compile\n\n{}",
                rendered.collect::<Vec<_>>().join("\n\n")
            )));
        }
        for warning in rendered {
            warning.trim_start_matches("warning: ").lines().for_each(|line| println!("cargo:warning={line}"));
        }
        Ok(analysis.generate(Target::Module).rust)
    }
}

/// Leaving a file untouched spares its crate a rebuild.
fn write_if_changed(path: &Path, text: &str) -> io::Result<()> {
    if fs::read(path).is_ok_and(|old| old == text.as_bytes()) {
        return Ok(());
    }
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    replace_file(path, |file| file.write_all(text.as_bytes()))
}
