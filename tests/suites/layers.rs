//! Imports run one way. A module may name only the modules of its own row, and of the rows before it.

use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};

#[test]
fn the_front_end() {
    check(
        "compiler/front/src",
        &["language", "source table", "diagnostic", "syntax", "ir", "check", "link", "plan"],
        &[],
    );
}

#[test]
fn the_compiler() {
    #[rustfmt::skip]
    let rows = [
        "checksum large_stack render runtime_source",
        "load",
        "disk",
        "optimise",
        "emit",
        "explain",
        "pipeline",
        "build_script command fuzzing main",
    ];
    check("compiler/src", &rows, &[]);
}

#[test]
fn the_runtime() {
    #[rustfmt::skip]
    let rows = [
        // The crate's root imports the others of this row from `core`.
        "core error io reader value Error Kind Multifield Number Result Value",
        "index",
"matcher",
        "builtins catalogue constraint context globals lifecycle packed parts program script stack watch",
        "rules",
        "objects",
        // A host can call the interpreter, whose prompt and sandbox are hosts themselves.
        "embed interpreter terminal Options Stopper",
        "gamma",
    ];
    // The context holds the state of each optional part, so the first three look the other way.
    // The last two list every built-in.
    let exempt = ["context.rs", "parts.rs", "program.rs", "private.rs", "interpreter/calls.rs"];
    check("runtime/src", &rows, &exempt);
}

#[test]
fn the_runtimes_core_is_small_and_knows_no_optional_part() {
    let mut lines = 0;
    for path in files_under(&root().join("runtime/src/core")) {
        let text = fs::read_to_string(&path).unwrap();
        let part = ["rules", "objects", "gamma", "eval"]
            .into_iter()
            .find(|it| text.contains(&format!("feature = \"{it}\"")));
        assert_eq!(part, None, "{}", path.display());
        lines += text.lines().count();
    }
    assert!((1..=8000).contains(&lines), "the core has {lines} lines");
}

#[test]
fn the_matcher_names_no_context_and_nothing_unsafe() {
    for path in files_under(&root().join("runtime/src/matcher")) {
        let text = fs::read_to_string(&path).unwrap();
        assert!(!text.contains("Context") && !text.contains("unsafe"), "{}", path.display());
    }
}

fn check(folder: &str, rows: &[&str], exempt: &[&str]) {
    let (folder, mut faults) = (root().join(folder), Vec::new());
    let row_of = |module: &str| rows.iter().position(|row| row.split(' ').any(|it| it == module));
    for path in files_under(&folder) {
        let relative = path.strip_prefix(&folder).expect("a path in the folder");
        let is_for_tests = ["tests.rs", "testing.rs"].iter().any(|name| relative.ends_with(name));
        if is_for_tests || exempt.iter().chain(&["lib.rs"]).any(|name| relative == Path::new(name)) {
            continue;
        }
        let modules = Vec::from_iter(relative.with_extension("").iter().map(|it| it.display().to_string()));
        let Some(own_row) = row_of(&modules[0]) else {
            faults.push(format!("{} is in no row", modules[0]));
            continue;
        };
        let text = fs::read_to_string(&path).expect("a source file");
        let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap_or_default();
        let depth = modules.len() - usize::from(relative.ends_with("mod.rs"));
        let named = names_from_root(code.parse().expect("Rust"), depth);
        let wrong = named.iter().filter(|name| row_of(name).is_none_or(|row| row > own_row));
        faults.extend(wrong.map(|name| format!("{} names {name}", relative.display())));
    }
    faults.dedup();
    assert!(faults.is_empty(), "{faults:#?}");
}

/// What follows `crate::`, or enough of `super::` to reach the root from `depth`. A macro's `$crate` does not count.
fn names_from_root(code: TokenStream, depth: usize) -> Vec<String> {
    let tokens = Vec::from_iter(code);
    let words = Vec::from_iter(
        tokens.iter().map(|it| if let TokenTree::Group(_) = it { String::new() } else { it.to_string() }),
    );
    let ways_up = [vec!["crate", ":", ":"], ["super", ":", ":"].repeat(depth)];
    let mut names = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let is_after = |way: &Vec<&str>| {
            at.checked_sub(way.len())
                .is_some_and(|start| words[start..at] == way[..] && (start == 0 || words[start - 1] != "$"))
        };
        match (token, ways_up.iter().any(is_after)) {
            (TokenTree::Group(list), true) => {
                let items = Vec::from_iter(list.stream().into_iter().map(|it| it.to_string()));
                names.extend(items.split(|it| it == ",").filter_map(|item| item.first().cloned()));
            }
            (TokenTree::Group(group), false) => names.extend(names_from_root(group.stream(), depth)),
            (_, true) => names.push(token.to_string()),
            (_, false) => {}
        }
    }
    names
}

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn files_under(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flatten().flat_map(|entry| files_under(&entry.path())).collect(),
        Err(_) => Vec::from_iter(path.extension().is_some_and(|it| it == "rs").then(|| path.into())),
    }
}

#[test]
fn every_way_of_naming_a_module_is_seen() {
    let code =
        "use crate::{a::X, b}; fn f() { crate::c::g(); super::super::d::h(); super::near(); $crate::e; }";
    assert_eq!(names_from_root(code.parse().unwrap(), 2), ["a", "b", "c", "d"]);
}
