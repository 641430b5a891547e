//! Gives the command a copy of the lock file, so that it builds the runtime with the versions that were tested.

use std::path::Path;
use std::{env, fs, io};

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let (Some(out_dir), Some(_)) = (env::var_os("OUT_DIR"), env::var_os("CARGO_FEATURE_COMMAND")) else {
        return Ok(());
    };
    // A package has its own, and a checkout has the workspace's.
    let lock = ["Cargo.lock", "../Cargo.lock"].into_iter().find(|path| Path::new(path).is_file());
    lock.inspect(|path| println!("cargo::rerun-if-changed={path}"));
    fs::write(Path::new(&out_dir).join("Cargo.lock"), lock.map_or(Ok(Vec::new()), fs::read)?)
}
