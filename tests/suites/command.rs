//! The command line, and the ways in which we differ from CLIPS on purpose.

use std::process::Command;

use clp_tests::{Outcome, scratch};

#[test]
fn exit_status_tells_success_from_bad_sources_and_bad_usage() {
    let scratch = scratch!();
    scratch.write("good.clp", "(deffunction f ())").write("bad.clp", "(f)");
    let status = |arguments: &[&str]| scratch.run(arguments).status;
    assert_eq!(status(&["check", "good.clp"]), Some(0));
    assert_eq!(status(&["check", "bad.clp"]), Some(1));
    assert_eq!(status(&["check", "missing.clp"]), Some(1));
    assert_eq!(status(&["check"]), Some(2));
}

#[test]
fn check_and_emit_need_no_toolchain() {
    let scratch = scratch!();
    scratch.write("a.clp", "(println a-program-that-is-never-built)");
    let without_tools = |subcommand| {
        let mut command = scratch.command(&[subcommand, "a.clp"]);
        Outcome::of(command.env("PATH", "").env_remove("CARGO").env_remove("RUSTC"), b"")
    };
    assert_eq!([without_tools("check").status, without_tools("emit").status], [Some(0); 2]);
    assert!(without_tools("run").stderr.contains("needs Rust's cargo and rustc"));
}

#[test]
fn build_writes_a_binary_and_a_failed_build_leaves_it_alone() {
    let scratch = scratch!();
    scratch.write("a.clp", "(println hello)").write("bad.clp", "(nope)");
    assert_eq!(scratch.run(&["build", "--debug", "a.clp", "-o", "hello"]).status, Some(0));
    assert_eq!(scratch.run(&["build", "--debug", "bad.clp", "-o", "hello"]).status, Some(1));
    assert_eq!(Outcome::of(&mut Command::new(scratch.path().join("hello")), b"").stdout, "hello\n");
}

#[test]
fn loads_are_relative_to_the_naming_file_and_then_to_the_current_folder() {
    let scratch = scratch!();
    scratch.write("lib/main.bat", "(load \"near.clp\") (batch* \"far.bat\")");
    scratch.write("lib/near.clp", "(deffunction f () near)").write("near.clp", "(deffunction f () wrong)");
    scratch.write("far.bat", "(f)");
    assert_eq!(scratch.run(&["run", "--debug", "--print-results", "lib/main.bat"]).stdout, "near\n");
}

#[test]
fn a_run_time_error_shows_its_calls_and_later_commands_run() {
    let outcome =
        scratch!().script("(deffunction f (?x)\n  (div 1 ?x))\n(deffunction g () (f 0))\n(g)\n(+ 1 1)");
    let chain: Vec<_> = outcome.stderr.lines().skip(1).map(str::trim).collect();
    assert_eq!(
        chain,
        [
            "at script.bat:2, in deffunction f",
            "at script.bat:3, in deffunction g",
            "at script.bat:4, in a top-level command"
        ]
    );
    assert_eq!(
        (outcome.error_codes(), &*outcome.stdout, outcome.status),
        (vec!["PRNTUTIL7"], "FALSE\n2\n", Some(1))
    );
}

#[test]
fn an_error_leaves_the_variable_that_was_being_bound_as_it_was() {
    let outcome =
        scratch!().script("(defglobal ?*l* = (create$ a)) (bind ?*l* (create$ ?*l* (div 1 0))) ?*l*");
    assert_eq!(outcome.stdout, "FALSE\n(a)\n");
}

#[test]
fn a_global_without_a_first_value_ends_the_program() {
    let outcome = scratch!().script("(defglobal ?*zero* = 0 ?*bad* = (div 1 ?*zero*)) (+ 1 ?*bad*)");
    assert_eq!((outcome.error_codes(), &*outcome.stdout, outcome.status), (vec!["PRNTUTIL7"], "", Some(1)));
}

#[test]
fn exit_passes_every_handler() {
    let outcome = scratch!().script("(try (exit 7) catch (println caught))\n(println later)");
    assert_eq!((&*outcome.stdout, outcome.status), ("", Some(7)));
}

#[test]
fn deep_recursion_works_and_endless_recursion_is_a_short_error() {
    let outcome = scratch!().script(
        "(deffunction depth (?n) (if (= ?n 0) then 0 else (+ 1 (depth (- ?n 1)))))
         (deffunction endless (?n) (endless (+ ?n 1)))
         (endless 0)
         (depth 100000)",
    );
    assert_eq!((outcome.error_codes(), &*outcome.stdout), (vec!["RECURSION1"], "FALSE\n100000\n"));
    assert!(outcome.stderr.lines().count() < 10);
}

#[test]
fn names_from_clips_6_30_work_and_new_names_give_way() {
    let outcome =
        scratch!().script("(nth 2 (create$ a b)) (length \"four\") (deffunction atan2 (?a) mine) (atan2 1)");
    assert_eq!((&*outcome.stdout, outcome.status), ("b\n4\nmine\n", Some(0)));
}

#[test]
fn emit_is_the_same_every_time() {
    let scratch = scratch!();
    let program = concat!(env!("CARGO_MANIFEST_DIR"), "/programs/functions/generics.bat");
    let [first, second] = [(); 2].map(|()| scratch.run(&["emit", program]));
    assert!(first.stdout.contains("fn ") && first.stdout == second.stdout);
}

#[test]
fn diagnostics_come_as_json_on_request() {
    let outcome =
        scratch!().write("a.clp", "\n(größe (nope))").run(&["check", "--message-format", "json", "a.clp"]);
    let diagnostics: Vec<serde_json::Value> =
        outcome.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((outcome.status, diagnostics.len(), &*outcome.stderr), (Some(1), 2, ""));
    assert_eq!(diagnostics[1]["code"], "EXPRNPSR3");
    assert_eq!(
        diagnostics[1]["location"],
        serde_json::json!({ "file": "a.clp", "line": 2, "column": 9, "end_line": 2, "end_column": 13 })
    );
}

#[test]
fn shells_get_completions() {
    assert!(scratch!().run(&["completions", "bash"]).stdout.contains("--print-results"));
}

#[test]
fn warnings_cannot_crowd_out_errors() {
    let source = "(length a)\n".repeat(600) + "(nope)";
    let outcome = scratch!().write("a.clp", source).run(&["check", "--message-format", "json", "a.clp"]);
    let lines: Vec<_> = outcome.stdout.lines().collect();
    assert!(lines.len() == 500 && lines[499].contains("there is no function `nope`"));
}
