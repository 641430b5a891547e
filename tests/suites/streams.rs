//! How a compiled program treats the pipes on either side of it.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};

use clp_tests::{Scratch, scratch};

fn start(scratch: &Scratch, source: &str) -> Child {
    let mut command = scratch.write("program.bat", source).command(&["run", "--debug", "program.bat"]);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().expect("the command starts")
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let scratch = scratch!();
    let mut child = start(&scratch, "(while TRUE (println again))");
    let first = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    let ending = child.wait_with_output().unwrap();
    assert_eq!((&*first, ending.status.code(), &*ending.stderr), ("again", Some(0), &[][..]));
}

#[test]
fn a_prompt_shows_before_the_program_waits() {
    let scratch = scratch!();
    let mut child = start(&scratch, r#"(loop-for-count 2 (println "Number?") (println (* 2 (read))))"#);
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
    let mut input = child.stdin.take().unwrap();
    for (number, double) in [("4", "8"), ("1.5", "3.0")] {
        assert_eq!(lines.next().unwrap(), "Number?");
        writeln!(input, "{number}").unwrap();
        assert_eq!(lines.next().unwrap(), double);
    }
    assert!(child.wait().unwrap().success());
}

#[cfg(unix)]
#[test]
fn the_shell_writes_after_the_program() {
    let outcome = scratch!().script(r#"(progn (print "one ") (println (system "echo two;" "exit 3")))"#);
    assert_eq!(outcome.stdout, "one two\n768\n");
}

#[cfg(unix)]
#[test]
fn writing_to_the_device_of_standard_output_keeps_the_log_that_it_leads_to() {
    let scratch = scratch!();
    scratch.write("a.bat", r#"(println one) (assert (two)) (save-facts "/dev/stdout") (println three)"#);
    let mut log = std::fs::File::create(scratch.path().join("log")).unwrap();
    writeln!(log, "start").unwrap();
    for arguments in [&["run", "--debug", "a.bat"][..], &["emit", "a.bat", "-o", "/dev/stdout"]] {
        assert!(scratch.command(arguments).stdout(log.try_clone().unwrap()).status().unwrap().success());
    }
    writeln!(log, "end").unwrap();
    let text = std::fs::read_to_string(scratch.path().join("log")).unwrap();
    assert!(
        text.starts_with("start\none\n(two)\nthree\n// @generated") && text.ends_with("}\nend\n"),
        "{text}"
    );
}
