//! Has cargo build the runtime, the same way whatever the user's own crates are configured for.
//!
//! Only what cargo documents is used: its JSON messages say where the libraries are, and a build script is told the linker.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use super::process::{program, run_showing};
use super::progress::Progress;
use super::rustc::Rustc;
use super::write;
use crate::command::failure::Failure;
use crate::runtime_source;

/// The versions that the command was tested with. Cargo drops the entries that the runtime does not need.
const LOCK: &str = include_str!(concat!(env!("OUT_DIR"), "/Cargo.lock"));

/// These come last on rustc's command line, and so win over any profile. `--debug` concerns only the program.
const RUSTFLAGS: &[&str] = &[
    "-Copt-level=3",
    "-Cdebug-assertions=off",
    "-Coverflow-checks=off",
    "-Cdebuginfo=0",
    "-Ccodegen-units=16",
];
/// What flags cannot undo.
const PROFILE: &[&str] = &["panic='abort'", "lto=false"];

const BUILD_SCRIPT: &str = r#"fn main() {
    if let Ok(linker) = std::env::var("RUSTC_LINKER") {
        println!("cargo::rustc-env=CLP_LINKER={linker}");
    }
}
"#;

const NEEDS: &str = "the first build needs a linker, and the runtime's dependencies: from cargo's own cache, \
    where `cargo install --locked` leaves them, or else from the network";

/// An empty package that depends on the runtime, so that cargo looks up only what the chosen features need.
#[derive(Hash)]
pub struct Workspace {
    files: Vec<(PathBuf, String)>,
}

#[derive(Default)]
pub struct Built {
    pub libraries: Vec<PathBuf>,
    pub linker: Option<String>,
}

/// Where cargo may get the dependencies.
#[derive(Clone, Copy, PartialEq)]
enum Supply {
    Downloaded,
    Network,
    /// For a machine without the network, on which the command was installed without `--locked`.
    AnyDownloadedVersion,
}

impl Workspace {
    pub fn new(features: &BTreeSet<&str>) -> Self {
        let manifest = r#"[package]
name = "clp-libraries"
edition = "2024"

[dependencies]
clp-runtime = { path = "runtime" }

[workspace]
exclude = ["runtime"]
"#;
        let own =
            [("Cargo.toml", manifest), ("Cargo.lock", LOCK), ("build.rs", BUILD_SCRIPT), ("src/lib.rs", "")];
        let own = own.map(|(path, text)| (path.into(), text.into()));
        Self { files: own.into_iter().chain(runtime_source::files("clp", features)).collect() }
    }

    pub fn build(&self, rustc: &Rustc, folder: &Path) -> Result<Built, Failure> {
        self.files.iter().try_for_each(|(path, text)| write(&folder.join(path), text))?;
        let (mut progress, mut reported) =
            (Progress::new("Compiling the runtime, which later builds will reuse"), None);
        for supply in [Supply::Downloaded, Supply::Network, Supply::AnyDownloadedVersion] {
            for place in places(folder) {
                write(&folder.join("Cargo.lock"), LOCK)?;
                if supply == Supply::AnyDownloadedVersion {
                    let _ = fs::remove_file(folder.join("Cargo.lock"));
                }
                match run_showing(
                    cargo_build(rustc, folder, supply).current_dir(place),
                    Some(&mut progress),
                    &|| None,
                ) {
                    Ok(messages) => return Ok(Built::from_messages(&messages)),
                    Err(Failure::Message(cause)) if supply == Supply::Network => {
                        reported = reported.or(Some(cause))
                    }
                    Err(_) => {}
                }
            }
        }
        Err(Failure::Message(format!(
            "cannot build the runtime: {}\n\nnote: {NEEDS}",
            reported.unwrap_or_default()
        )))
    }
}

/// The folders to start cargo in, since it reads the configuration of that folder and of those above it.
///
/// The cache serves every folder, so the root comes first. The user's own may have the only sources or linker there are.
fn places(folder: &Path) -> impl Iterator<Item = PathBuf> {
    let is_configured =
        |folder: &Path| ["config.toml", "config"].iter().any(|it| folder.join(".cargo").join(it).exists());
    let current = std::env::current_dir().ok().filter(|current| current.ancestors().any(is_configured));
    folder.ancestors().last().map(PathBuf::from).into_iter().chain(current)
}

fn cargo_build(rustc: &Rustc, folder: &Path, supply: Supply) -> Command {
    let mut cargo = Command::new(program("cargo"));
    cargo.args(["build", "--release", "--message-format=json-render-diagnostics", "--target", rustc.host()]);
    cargo.arg("--manifest-path").arg(folder.join("Cargo.toml"));
    cargo.args((supply != Supply::Network).then_some("--offline"));
    cargo.args(PROFILE.iter().map(|setting| format!("--config=profile.release.{setting}")));
    cargo.env("CARGO_ENCODED_RUSTFLAGS", RUSTFLAGS.join("\x1f")).env("CARGO_INCREMENTAL", "0");
    cargo.envs(["CARGO_TARGET_DIR", "CARGO_BUILD_BUILD_DIR"].map(|name| (name, folder.join("target"))));
    cargo.env("RUSTC", program("rustc")).env("RUSTC_WRAPPER", "").env("RUSTC_WORKSPACE_WRAPPER", "");
    // Rustup would choose a toolchain by the folder.
    cargo.envs(rustc.toolchain().map(|toolchain| ("RUSTUP_TOOLCHAIN", toolchain)));
    cargo
}

impl Built {
    fn from_messages(messages: &str) -> Self {
        fn items(list: &Value) -> impl Iterator<Item = &Value> {
            list.as_array().into_iter().flatten()
        }
        let mut built = Self::default();
        for message in messages.lines().filter_map(|line| serde_json::from_str::<Value>(line).ok()) {
            match message["reason"].as_str() {
                Some("compiler-artifact") if message["target"]["kind"][0] != "custom-build" => {
                    let files = items(&message["filenames"]).filter_map(Value::as_str).map(PathBuf::from);
                    // On some systems a library's debugging symbols are a folder.
                    built.libraries.extend(files.filter(|path| path.is_file()));
                }
                Some("build-script-executed") => {
                    if let Some(pair) = items(&message["env"]).find(|pair| pair[0] == "CLP_LINKER") {
                        built.linker = pair[1].as_str().map(String::from);
                    }
                }
                _ => {}
            }
        }
        built
    }
}
