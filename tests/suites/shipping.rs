//! `clp-to-rust crate`, and the crates that it writes.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use clp_tests::{Outcome, Scratch, scratch};

const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

fn read(path: &str) -> String {
    fs::read_to_string(Path::new(ROOT).join(path)).expect("a file of the repository")
}

fn ship(scratch: &Scratch, source: &str, name: &str) -> Outcome {
    scratch.run(&["crate", source, "--name", name, "--out", name])
}

fn cargo(folder: &Path, arguments: &[&str]) -> String {
    let mut cargo = Command::new(env!("CARGO"));
    cargo
        .args(arguments)
        .current_dir(folder)
        .env("RUSTDOCFLAGS", "-D warnings")
        .env("CARGO_PROFILE_DEV_DEBUG", "false");
    let outcome = Outcome::of(
        cargo.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("shipped")),
        b"",
    );
    assert_eq!(outcome.status, Some(0), "cargo {arguments:?}: {}", outcome.stderr);
    outcome.stdout
}

#[test]
fn shipped_crates_work_elsewhere_without_their_sources() {
    let (here, there) = (scratch!(), scratch!());
    here.write("lending.clp", read("examples/lending/lending.clp"))
        .write("other.clp", read("tests/embedding/rules/library.clp"));
    for (source, name) in [("lending.clp", "credit-policy"), ("other.clp", "other")] {
        assert_eq!(ship(&here, source, name).status, Some(0));
        fs::rename(here.path().join(name), there.path().join(name)).unwrap();
    }
    drop(here);

    let manual = read("docs/shipping.md");
    let from_manual = manual.split("```rust\n").nth(1).and_then(|rest| rest.split("```").next()).unwrap();
    there.write(
        "branch/Cargo.toml",
        read("examples/lending/branch/Cargo.toml") + "other = { path = \"../other\" }\n",
    );
    there
        .write("branch/src/main.rs", read("examples/lending/branch/src/main.rs"))
        .write("branch/src/bin/manual.rs", from_manual);
    let branch = there.path().join("branch");
    assert_eq!(cargo(&branch, &["run", "--bin", "branch"]), read("examples/lending/branch.out"));
    cargo(&branch, &["run", "--bin", "manual"]);
    cargo(&branch, &["clippy", "--", "-D", "warnings"]);
    cargo(&branch, &["doc", "--no-deps", "-p", "credit-policy", "-p", "other"]);
    cargo(&branch, &["test", "--doc", "-p", "other"]);
    cargo(&there.path().join("credit-policy"), &["clippy", "--features", "serde", "--", "-D", "warnings"]);

    there.write("Cargo.toml", "[workspace]\nresolver = \"3\"\nmembers = [\"credit-policy\", \"other\"]\n");
    cargo(there.path(), &["doc", "--no-deps", "--workspace"]);
}

#[test]
fn an_update_replaces_only_what_the_command_wrote() {
    let scratch = scratch!();
    let contents = |path: &str| fs::read_to_string(scratch.path().join(path)).unwrap();
    assert_eq!(ship(scratch.write("a.clp", "(deffunction one () 1)"), "a.clp", "lib").status, Some(0));

    scratch.write("lib/README.md", "mine").write("a.clp", "(deffunction two () 2)");
    assert_eq!(ship(&scratch, "a.clp", "lib").status, Some(0));
    assert!(contents("lib/README.md") == "mine" && contents("lib/src/generated.rs").contains("fn two"));

    scratch.write("lib/src/generated.rs", "mine");
    assert_eq!(
        (ship(&scratch, "a.clp", "lib").status, &*contents("lib/src/generated.rs")),
        (Some(1), "mine")
    );

    scratch.write("taken/Cargo.toml", "mine");
    assert!(ship(&scratch, "a.clp", "taken").stderr.contains("nothing was written"));
    assert_eq!(fs::read_dir(scratch.path().join("taken")).unwrap().count(), 1);
    assert_eq!(ship(&scratch, "a.clp", "not a name").status, Some(2));
}

#[test]
fn an_edited_crate_follows_a_program_that_gains_rules() {
    let scratch = scratch!();
    assert_eq!(ship(scratch.write("a.clp", "(deffunction one () 1)"), "a.clp", "growing").status, Some(0));
    for (path, addition) in [("growing/Cargo.toml", "# Mine.\n"), ("growing/src/lib.rs", "// Mine.\n")] {
        scratch.write(path, fs::read_to_string(scratch.path().join(path)).unwrap() + addition);
    }
    scratch.write("a.clp", "(deftemplate grid (multislot cells (type INTEGER) (cardinality 900 900)))");
    assert_eq!(ship(&scratch, "a.clp", "growing").stderr.matches("keeping your changes").count(), 2);
    scratch.write(
        "growing/src/main.rs",
        "fn main() {
            let mut engine = growing::Engine::new();
            let id: growing::FactId<_> = engine.assert(growing::Grid::new()).unwrap();
            print!(\"{}\", engine.fact(id).unwrap().cells.len());
        }",
    );
    assert_eq!(cargo(&scratch.path().join("growing"), &["run"]), "900");
}

/// `.ci/try-bindings` builds and runs the bindings, which takes more than Rust.
#[test]
fn a_binding_asks_for_the_lines_that_an_edited_manifest_lacks() {
    let scratch = scratch!();
    assert_eq!(ship(scratch.write("a.clp", "(deffunction one () 1)"), "a.clp", "mine").status, Some(0));
    scratch.write(
        "mine/Cargo.toml",
        fs::read_to_string(scratch.path().join("mine/Cargo.toml")).unwrap() + "# Mine.\n",
    );
    let bind = |flags: &[&str]| {
        scratch.run(&[&["crate", "a.clp", "--name", "mine", "--out", "mine"], flags].concat())
    };
    assert!(bind(&["--c"]).stderr.contains(r#"crate-type = ["lib", "staticlib", "cdylib"]"#));
    assert!(
        fs::read_to_string(scratch.path().join("mine/include/mine.h")).unwrap().contains("mine_call_one(")
    );
    assert_eq!(bind(&["--c", "--python"]).status, Some(2));
}

/// Every word of a crate's own code, and of the runtime's macros, is a name that a program could choose as well.
#[test]
fn no_name_in_a_program_collides_with_the_api() {
    let scratch = scratch!();
    let base = "(defclass thing (is-a USER)) (deftemplate thing (slot a (default ?NONE)) (multislot b (type SYMBOL)))
        (deffunction guarded (?x) (try (/ 1 (outside ?x))))";
    let ship = || scratch.run(&["crate", "a.clp", "--host-undefined", "--name", "names", "--out", "names"]);
    scratch.write("a.clp", base);
    assert_eq!(ship().status, Some(0));

    let crate_root = scratch.path().join("names");
    let mut code = fs::read_to_string(crate_root.join("src/generated.rs")).unwrap();
    let mut pending = vec![crate_root.join("runtime/src")];
    while let Some(path) = pending.pop() {
        pending.extend(fs::read_dir(&path).into_iter().flatten().map(|entry| entry.unwrap().path()));
        code.extend(fs::read_to_string(path).ok().filter(|text| text.contains("#[macro_export]")));
    }
    let lines = code.lines().filter(|line| !line.trim_start().starts_with("//"));
    let words = lines.flat_map(|line| line.split(|it: char| !it.is_ascii_alphanumeric() && it != '_'));
    // A constant such as `NUMBER` would contest the name of `Number`, and then neither would get it.
    let is_name = |word: &&str| word.starts_with(char::is_alphabetic) && word.contains(char::is_lowercase);
    let words: BTreeSet<_> = words.filter(is_name).collect();
    assert!(words.contains("run_at_most") && words.contains("FactId"));

    // A closing `_` keeps a name apart from CLIPS's own, and leaves no trace in Rust.
    let construct = |word: &&str| match word.starts_with(char::is_uppercase) {
        true => format!("(deftemplate {word}_ (slot {word}_))\n"),
        false => format!("(deffunction {word}_ (?{word}_) (try (/ 1 ?{word}_) catch ({word}_ 1)))\n"),
    };
    scratch.write("a.clp", base.to_owned() + &words.iter().map(construct).collect::<String>());
    assert_eq!(ship().stderr, "");
    cargo(&crate_root, &["clippy", "--features", "serde", "--", "-D", "warnings"]);
}
