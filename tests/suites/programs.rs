//! Runs each program in `programs/` and compares what it prints with a recording. See `tests/README.md`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use clp_tests::{Outcome, scratch};
use libtest_mimic::{Arguments, Failed, Trial};

/// With these, CLIPS says only where the error before them happened. Our chain of calls does that.
const PLACE_CODES: [&str; 6] = ["DRIVE1", "FACTMCH1", "INSMNGR8", "OBJRTMCH1", "PRCCODE4", "PRCCODE6"];

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("programs");
    let programs = children(&root).into_iter().flat_map(|group| children(&group));
    let trials =
        programs.filter(|path| path.extension().is_some_and(|it| it == "bat" || it == "g")).map(|path| {
            let name = path.strip_prefix(&root).unwrap_or(&path).with_extension("").display().to_string();
            Trial::test(name, move || check(&path))
        });
    libtest_mimic::run(&Arguments::from_args(), trials.collect()).exit_code()
}

fn children(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

fn check(program: &Path) -> Result<(), Failed> {
    let beside = |extension| fs::read_to_string(program.with_extension(extension)).unwrap_or_default();
    let is_clips = program.extension().is_some_and(|it| it == "bat");
    if is_clips && std::env::var_os("RECORD").is_some() {
        record(program, beside("in").as_bytes())?;
    }
    let scratch = scratch!();
    let mut command = scratch.command(&["run"]);
    command
        .args(std::env::var_os("OPTIMISED").is_none().then_some("--debug"))
        .args(is_clips.then_some("--print-results"));
    let outcome = Outcome::of(command.arg(program), beside("in").as_bytes());
    compare(&outcome, program)?;
    if is_clips && !program.with_extension("in").exists() {
        let typed = Outcome::of(&mut scratch!().command(&["repl"]), &fs::read(program)?);
        compare(&typed, program)
            .map_err(|fault| format!("at the prompt, {}", fault.message().unwrap_or_default()))?;
    }
    Ok(())
}

fn compare(outcome: &Outcome, program: &Path) -> Result<(), Failed> {
    let beside = |extension| fs::read_to_string(program.with_extension(extension)).unwrap_or_default();
    if outcome.stdout != beside("out") {
        let diff = similar::TextDiff::from_lines(&beside("out"), &outcome.stdout).unified_diff().to_string();
        return Err(format!("the output differs:\n{diff}\n{}", outcome.stderr).into());
    }
    let expected = beside("errors");
    if outcome.error_codes() != Vec::from_iter(expected.lines().filter(|code| !code.starts_with('(')))
        || !matches!(outcome.status, Some(0 | 1))
    {
        return Err(format!(
            "expected the errors [{expected}], but got status {:?} and:\n{}",
            outcome.status, outcome.stderr
        )
        .into());
    }
    Ok(())
}

fn record(program: &Path, input: &[u8]) -> Result<(), Failed> {
    let scratch = scratch!();
    let mut clips = Command::new("python3");
    clips
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tools/clips642.py"))
        .arg("--print-results")
        .arg(program);
    let outcome = Outcome::of(clips.current_dir(scratch.path()), input);
    fs::write(program.with_extension("out"), &outcome.stdout)?;
    let codes = outcome.error_codes().into_iter().filter(|code| !PLACE_CODES.contains(code));
    let (codes, path) =
        (String::from_iter(codes.map(|code| format!("{code}\n"))), program.with_extension("errors"));
    if codes.is_empty() {
        drop(fs::remove_file(path));
    } else if !fs::read_to_string(&path).is_ok_and(|old| old.replace(['(', ')'], "") == codes) {
        fs::write(path, codes)?;
    }
    Ok(())
}
