//! `clp-to-rust crate`: a library crate that needs neither the compiler nor the sources.
//!
//! Its author may edit the manifest and `lib.rs`, which then stay. So neither holds anything that depends on the
//! program or on the release.

mod folder;

use std::path::{Path, PathBuf};

use super::failure::Failure;
use crate::emit::Generated;
use crate::runtime_source;

/// What callers need of the runtime, so that they need not depend on it themselves.
const REEXPORTS: &str = "Capture, Error, Frame, Kind, Multifield, Number, Options, Result, Stopper, Value";
const RULE_REEXPORTS: &str = "Event, Fact, FactId, FactView";

/// Accepts what cargo does as the name of a library that Rust code can refer to.
pub fn parse_name(name: &str) -> Result<String, &'static str> {
    let is_word = name.starts_with(|first: char| first.is_ascii_alphabetic())
        && name.chars().all(|character| character.is_ascii_alphanumeric() || "-_".contains(character));
    let identifier = name.replace('-', "_");
    let is_taken = crate::emit::is_keyword(&identifier)
        || ["std", "core", "alloc", "test", "clp_runtime"].contains(&&*identifier);
    match (is_word, is_taken) {
        (true, false) => Ok(name.into()),
        (true, true) => Err("Rust already uses this name"),
        (false, _) => Err("a crate's name is a letter, and then letters, digits, `-` and `_`"),
    }
}

pub fn write(name: &str, generated: &Generated, out: &Path) -> Result<(), Failure> {
    let mut files: Vec<(PathBuf, String)> = vec![
        ("Cargo.toml".into(), manifest(name)),
        ("README.md".into(), readme(name, generated)),
        ("src/lib.rs".into(), library(name)),
        ("src/generated.rs".into(), module(generated)),
    ];
    files.extend(runtime_source::files(name, &generated.features));
    folder::update(out, &files)
}

fn manifest(name: &str) -> String {
    format!(
        r#"[package]
name = "{name}"
version = "0.1.0"
edition = "2024"
description = "A CLIPS library, compiled to Rust"

[features]
serde = ["clp-runtime/serde"]

[dependencies.clp-runtime]
package = "{name}-runtime"
path = "runtime"
"#
    )
}

fn module(generated: &Generated) -> String {
    let of_rules = generated.features.contains("rules").then_some(RULE_REEXPORTS);
    let reexports =
        [REEXPORTS].into_iter().chain(of_rules).map(|names| format!("pub use ::clp_runtime::{{{names}}};\n"));
    format!("{}\n{}", generated.rust, reexports.collect::<String>())
}

fn library(name: &str) -> String {
    format!(
        "//! `{name}`: a CLIPS library, compiled to Rust by clp-to-rust. Start with [`Engine`].

#![forbid(unsafe_code)]

#[rustfmt::skip]
mod generated;

pub use generated::*;
"
    )
}

fn readme(name: &str, generated: &Generated) -> String {
    let library = name.replace('-', "_");
    let host = if generated.has_host { "host" } else { "" };
    let host_note = if generated.has_host {
        "`host` is a value of your own that implements the `Host` trait.\n"
    } else {
        ""
    };
    let methods: String =
        generated.methods.iter().map(|signature| format!("    engine.{signature}\n")).collect();
    let methods = if methods.is_empty() { methods } else { format!("\n## Functions\n\n{methods}") };
    format!(
        "# {name}

A CLIPS library, compiled to Rust by clp-to-rust. It builds with cargo alone.

```toml
[dependencies]
{name} = {{ path = \"path/to/{name}\" }}
```

```rust
let mut engine = {library}::Engine::new({host});
```

{host_note}`cargo doc --open` shows the whole API. The feature `serde` makes values and facts serialisable.
`runtime/` is a copy of clp-runtime, under the MIT or Apache-2.0 licence.
{methods}"
    )
}
