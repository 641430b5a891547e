//! `clp-to-rust crate`: a library crate that needs neither the compiler nor the sources.
//!
//! Its author may edit the manifest and `lib.rs`, which then stay. So neither holds anything that depends on the
//! program or on the release, but for the few lines of a binding, which are asked for if they are missing.

mod binding;
mod c;
mod folder;
mod python;

use std::path::Path;

use self::binding::Binding;
use super::failure::Failure;
use crate::emit::Generated;
use crate::emit::description::{Description, Function};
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

/// A language that a crate can be called from, besides Rust.
#[derive(Clone, Copy)]
pub enum Language {
    Python,
    C,
}

pub fn write(
    name: &str,
    generated: &Generated,
    language: Option<Language>,
    out: &Path,
) -> Result<(), Failure> {
    let (library, api) = (name.replace('-', "_"), &generated.api);
    let mut binding = match language {
        None => Binding::default(),
        Some(Language::Python) => python::binding(name, &library, api)?,
        Some(Language::C) => c::binding(&library, api),
    };
    let mut files = vec![
        ("Cargo.toml".into(), manifest(name, &binding)),
        ("README.md".into(), readme(name, &library, api) + &binding.usage),
        ("src/lib.rs".into(), crate_root(name, &binding)),
        ("src/generated.rs".into(), module(generated)),
    ];
    files.append(&mut binding.files);
    files.extend(runtime_source::files(name, &generated.features));
    folder::update(out, &files)?;
    let Binding { library_table, features, dependencies, modules, .. } = binding;
    let tables = [
        ("under [lib]", library_table),
        ("under [features]", features),
        ("under [dependencies]", dependencies),
    ];
    folder::ask_for_lines(&out.join("Cargo.toml"), &tables)?;
    folder::ask_for_lines(&out.join("src/lib.rs"), &[("with `deny(unsafe_code)` for `forbid`", modules)])
}

fn manifest(name: &str, binding: &Binding) -> String {
    let table = |heading, items: &[&str]| {
        if items.is_empty() { String::new() } else { format!("[{heading}]\n{}\n", lines(items)) }
    };
    format!(
        r#"[package]
name = "{name}"
version = "0.1.0"
edition = "2024"
description = "A CLIPS library, compiled to Rust"

{library}[features]
eval = ["clp-runtime/eval"]
serde = ["clp-runtime/serde"]
{features}
{dependencies}[dependencies.clp-runtime]
package = "{name}-runtime"
path = "runtime"
"#,
        library = table("lib", binding.library_table),
        features = lines(binding.features),
        dependencies = table("dependencies", binding.dependencies),
    )
}

fn lines(lines: &[&str]) -> String {
    lines.iter().flat_map(|line| [line, "\n"]).collect()
}

fn module(generated: &Generated) -> String {
    let of_rules = generated.features.contains("rules").then_some(RULE_REEXPORTS);
    let reexports =
        [REEXPORTS].into_iter().chain(of_rules).map(|names| format!("pub use ::clp_runtime::{{{names}}};\n"));
    format!("{}\n{}", generated.rust, reexports.collect::<String>())
}

fn crate_root(name: &str, binding: &Binding) -> String {
    // A foreign interface cannot do without `unsafe`.
    let (level, modules) =
        (if binding.modules.is_empty() { "forbid" } else { "deny" }, lines(binding.modules));
    format!(
        "//! `{name}`: a CLIPS library, compiled to Rust by clp-to-rust. Start with [`Engine`].

#![{level}(unsafe_code)]

#[rustfmt::skip]
mod generated;
{modules}
pub use generated::*;
"
    )
}

fn readme(name: &str, library: &str, api: &Description) -> String {
    let host = if api.host_functions.is_some() { "host" } else { "" };
    let host_note = if api.host_functions.is_some() {
        "`host` is a value of your own that implements the `Host` trait.\n"
    } else {
        ""
    };
    let call = |Function { name, required, optional, rest, .. }: &Function| {
        let parameters =
            required.iter().chain(optional).cloned().chain(rest.iter().map(|rest| format!("&{rest}")));
        format!("    engine.{name}({})\n", Vec::from_iter(parameters).join(", "))
    };
    let methods: String = api.functions.iter().map(call).collect();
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

{host_note}`cargo doc --open` shows the whole API. The feature `serde` makes values and facts serialisable,
and `eval` lets `Engine::call` reach the built-in functions.
`runtime/` is a copy of clp-runtime, under the MIT or Apache-2.0 licence.
{methods}"
    )
}
