//! `run` under the cargo that users have: new ones, and ones that are configured for other work.
//!
//! Each test starts from an empty cache, and so builds the least runtime once.

#![cfg(unix)]

use std::fs;
use std::os::unix::fs::PermissionsExt as _;
use std::process::Command;

use clp_tests::{Outcome, Scratch, scratch};

fn run_afresh(scratch: &Scratch, source: &str, variables: &[(&str, &str)]) -> Outcome {
    let mut command = scratch.write("a.clp", source).command(&["run", "--debug", "a.clp"]);
    command.env("CLP_TO_RUST_CACHE", scratch.path().join("cache")).envs(variables.iter().copied());
    Outcome::of(&mut command, b"")
}

/// A script that passes its arguments on to `tool`, and notes them in `NAME.log`.
fn spy(scratch: &Scratch, name: &str, tool: &str) -> String {
    let path = scratch.path().join(name);
    scratch.write(name, format!("#!/bin/sh\necho \"$@\" >> \"$0.log\"\nexec {tool} \"$@\"\n"));
    fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).expect("a file of our own");
    path.display().to_string()
}

/// The other suites use the layout that the toolchain has by default.
#[test]
fn cargo_may_lay_out_its_files_in_the_new_way() {
    let variables = [
        ("RUSTC_BOOTSTRAP", "1"),
        ("CARGO_UNSTABLE_BUILD_DIR_NEW_LAYOUT", "true"),
        ("CARGO_UNSTABLE_NO_EMBED_METADATA", "true"),
    ];
    let outcome = run_afresh(&scratch!(), "(print new)", &variables);
    assert_eq!(outcome.stdout, "new", "{}", outcome.stderr);
}

#[test]
fn the_configuration_of_a_folder_does_not_reach_the_cache() {
    let scratch = scratch!();
    scratch.write(
        ".cargo/config.toml",
        r#"build = { target = "wasm32-unknown-unknown", rustc = "false", rustc-wrapper = "false" }
        target.'cfg(all())'.linker = "false"
        source.crates-io.replace-with = "vendored"
        source.vendored.directory = "nothing-here""#,
    );
    let rustc = spy(&scratch, "rustc", "rustc");
    let variables = [
        ("RUSTC", &*rustc),
        ("CARGO_BUILD_TARGET", "wasm32-unknown-unknown"),
        ("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0"),
        ("CARGO_PROFILE_RELEASE_LTO", "true"),
    ];
    let outcome = run_afresh(&scratch, "(print clean)", &variables);
    assert_eq!(outcome.stdout, "clean", "{}", outcome.stderr);
    let calls = fs::read_to_string(rustc + ".log").unwrap();
    let of_runtime = calls.lines().find(|call| call.contains("--crate-name clp_runtime")).unwrap();
    assert!(of_runtime.rsplit("opt-level=").next().unwrap().starts_with('3'), "{of_runtime}");
}

#[test]
fn a_configured_linker_is_used_for_as_long_as_it_works() {
    let scratch = scratch!();
    let description = Outcome::of(Command::new("rustc").arg("-vV"), b"").stdout;
    let host = description.lines().find_map(|line| line.strip_prefix("host: ")).unwrap();
    let variable = format!("CARGO_TARGET_{}_LINKER", host.to_uppercase().replace('-', "_"));
    let linker = spy(&scratch, "linker", "cc");
    assert_eq!(run_afresh(&scratch, "(print one)", &[(&variable, &linker)]).stdout, "one");
    assert!(fs::read_to_string(format!("{linker}.log")).unwrap().contains("products/program"));

    fs::remove_file(linker).unwrap();
    assert_eq!(run_afresh(&scratch, "(print two)", &[]).stdout, "two");
}

#[test]
fn what_is_lacking_is_named() {
    let scratch = scratch!();
    let old_rustc = spy(&scratch, "old", "echo release: 1.70.0 #");
    assert!(
        run_afresh(&scratch, "(+ 1 1)", &[("RUSTC", &old_rustc)]).stderr.contains("this rustc is 1.70.0")
    );

    let empty = scratch.path().join("empty").display().to_string();
    let offline = run_afresh(&scratch, "(+ 1 1)", &[("CARGO_HOME", &empty), ("CARGO_NET_OFFLINE", "true")]);
    assert!(offline.status == Some(1) && offline.stderr.contains("or else from the network"), "{offline:?}");
}

#[cfg(target_os = "linux")]
#[test]
fn check_works_in_a_gigabyte_of_address_space() {
    let scratch = scratch!();
    let check = scratch.write("a.clp", format!("{}1{}", "(+ 1 ".repeat(490), ")".repeat(490))).command(&[]);
    let mut shell = Command::new("sh");
    shell.args(["-c", "ulimit -v 1000000 && exec \"$0\" check a.clp"]).arg(check.get_program());
    let outcome = Outcome::of(shell.current_dir(scratch.path()), b"");
    assert_eq!((outcome.status, &*outcome.stderr), (Some(0), ""));
}
