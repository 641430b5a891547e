//! Does what `docs/tutorial.md` says.

use std::process::Command;

use clp_tests::{Outcome, scratch};

fn blocks(language: &str) -> Vec<&'static str> {
    let fenced = include_str!("../../docs/tutorial.md").split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

#[test]
fn the_prompt_answers_as_shown() {
    let (typed, shown): (Vec<_>, Vec<_>) =
        blocks("text")[0].lines().partition(|line| line.starts_with("CLIPS> "));
    let input = typed.join("\n").replace("CLIPS> ", "");
    let outcome = Outcome::of(&mut scratch!().command(&["repl"]), input.as_bytes());
    assert_eq!((Vec::from_iter(outcome.stdout.lines()), &*outcome.stderr), (shown, ""));
}

#[test]
fn the_files_run_and_ship() {
    let scratch = scratch!();
    scratch.write("frost.clp", blocks("clips")[0]).write("tonight.clp", blocks("clips")[1]);
    for step in blocks("console").concat().split("$ clp-to-rust ").skip(1) {
        let (command, shown) = step.split_once('\n').unwrap();
        let outcome = scratch.run(&Vec::from_iter(command.split(' ')));
        assert_eq!((outcome.status, &*outcome.stdout), (Some(0), shown), "{command}: {}", outcome.stderr);
    }
    scratch.write("farm/Cargo.toml", blocks("toml")[0]).write("farm/src/main.rs", blocks("rust")[0]);
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["run", "--offline", "--target-dir", concat!(env!("CARGO_TARGET_TMPDIR"), "/shipped")]);
    cargo.env("CARGO_PROFILE_DEV_DEBUG", "false");
    let outcome = Outcome::of(cargo.current_dir(scratch.path().join("farm")), b"");
    assert_eq!(outcome.status, Some(0), "{}", outcome.stderr);
}
