//! What the bindings to other languages have in common.
//!
//! A binding is code that is the same for every program, which lies in `compiler/bindings`, and a little that is
//! written from the API's description.

use std::collections::HashSet;
use std::path::PathBuf;

use crate::emit::description::Description;

/// What a binding adds to a crate.
#[derive(Default)]
pub struct Binding {
    pub files: Vec<(PathBuf, String)>,
    /// Lines for the files that the crate's author may edit, by the place that they go to.
    pub library_table: &'static [&'static str],
    pub features: &'static [&'static str],
    pub dependencies: &'static [&'static str],
    pub modules: &'static [&'static str],
    /// A section for the README.
    pub usage: String,
}

/// Pairs of a file's name and its text, from a folder of `compiler/bindings`.
macro_rules! fixed_files {
    ($folder:literal: $($name:literal),*) => {
        [$(($name, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/bindings/", $folder, "/", $name)))),*]
    };
}
pub(super) use fixed_files;

/// Those of `files` that the program needs, placed in `folder`.
pub fn needed(files: &[(&str, &str)], folder: &str, api: &Description) -> Vec<(PathBuf, String)> {
    let is_needed = |name: &str| {
        (api.has_rules || !name.contains("facts")) && (api.has_objects || !name.contains("instances"))
    };
    files
        .iter()
        .filter(|(name, _)| is_needed(name))
        .map(|(name, text)| (format!("{folder}/{name}").into(), (*text).into()))
        .collect()
}

/// The Rust that starts an engine, and has its host functions call a binding's `Link`.
pub fn start_function(api: &Description) -> String {
    const HEADING: &str = "fn start(link: std::sync::Arc<engine::Link>, options: crate::Options) -> crate::Result<shared::Engine>";
    let Some(functions) = &api.host_functions else {
        return format!(
            "{HEADING} {{\n    drop(link);\n    Ok(Box::new(crate::Engine::with_options(options)?))\n}}\n"
        );
    };
    let methods = functions.iter().enumerate().map(|(number, function)| {
        format!(
            "    fn {}(engine: &mut crate::Caller<'_, Self>, arguments: &[crate::Value]) -> crate::Result<crate::Value> {{
        engine.host().clone().call_host({number}, engine, arguments)
    }}\n",
            function.name
        )
    });
    format!(
        "{HEADING} {{
    Ok(Box::new(crate::Engine::with_options(link, options)?))
}}

impl crate::Host for std::sync::Arc<engine::Link> {{
{}}}
",
        Vec::from_iter(methods).join("\n")
    )
}

/// The Rust API's names in another language. One that is `reserved` there gets `suffix` until it is free.
pub fn renamed<'n>(
    names: impl IntoIterator<Item = &'n String, IntoIter: Clone>,
    is_reserved: impl Fn(&str) -> bool,
    suffix: &str,
) -> Vec<String> {
    let names = names.into_iter();
    let mut taken: HashSet<_> = names.clone().cloned().collect();
    let rename = |name: &String| {
        let mut free = name.clone();
        if is_reserved(name) {
            while !taken.insert(free.clone()) {
                free += suffix;
            }
        }
        free
    };
    names.map(rename).collect()
}

/// Whether `word` is among the words of `list`.
pub fn is_among(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|it| it == word)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reserved_name_gives_way_to_one_that_is_not() {
        let names = ["class", "class_", "price"].map(String::from);
        assert_eq!(renamed(&names, |name| name == "class", "_"), ["class__", "class_", "price"]);
    }
}
