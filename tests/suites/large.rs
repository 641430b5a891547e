//! Programs large enough to be outlined, rerolled, merged, packed and built incrementally.

use clp_tests::scratch;

fn repeated(count: i64, line: impl Fn(i64) -> String) -> String {
    (1..=count).map(|n| line(n) + "\n").collect()
}

/// Each function is far past the bound, and has locals, jumps or both that cross from part to part.
#[test]
fn a_long_function_means_the_same_in_parts() {
    let steps = repeated(300, |n| {
        format!(
            "(bind ?sum (+ ?sum {n})) (if (= ?stop {n}) then (break)) (if (= ?stop -{n}) then (return ?sum))"
        )
    });
    let appends = repeated(400, |n| format!("(bind ?all (create$ ?all s{n})) (bind ?last (length$ ?all))"));
    let cases = repeated(400, |n| format!("(case {n} then (bind ?seen (* ?x {n})) name-{n})"));
    let fields = repeated(600, |n| format!("(+ ?x {n})"));
    let outcome = scratch!().script(&format!(
        "(deffunction jumps (?stop) (bind ?sum 0) (loop-for-count (?round 2) {steps}) (- 0 ?sum))
         (deffunction appends () (bind ?all (create$)) {appends} (create$ ?last (nth$ 400 ?all)))
         (deffunction cases (?x) (bind ?seen 0) (bind ?name (switch ?x {cases})) (create$ ?name ?seen))
         (deffunction fields (?x) (nth$ 600 (create$ {fields})))
         (jumps 0) (jumps 200) (jumps -250) (appends) (cases 399) (cases 0) (fields 1) (fields a)"
    ));
    assert_eq!(
        outcome.stdout,
        "-90300\n-20100\n31375\n(400 s400)\n(name-399 159201)\n(FALSE 0)\n601\nFALSE\n"
    );
    assert_eq!(outcome.stderr.matches("in deffunction fields").count(), 1, "{}", outcome.stderr);
}

/// 600 globals, a function that sets them all, and 600 functions that differ only in their constants.
fn table(factor: i64) -> String {
    let globals = repeated(600, |n| format!("(defglobal ?*g{n}* = {n} ?*name{n}* = \"a \\\\ {n}\")"));
    let binds = repeated(600, |n| format!("(bind ?*g{n}* (div ?*g{n}* (- ?d {n})))"));
    let functions = repeated(600, |n| {
        format!(
            "(deffunction f{n} (?x)\n  (if (eq ?x s{n}) then (str-cat \"t{n}\" ?*g{n}*)\n   else (* ?x {n}.5)))"
        )
    });
    format!(
        "{globals}(deffunction set-up (?d)\n{binds})\n{functions}(deffunction edited (?x) (* ?x {factor}))\n"
    )
}

const COMMANDS: &str =
    "(funcall (sym-cat f 7) s7) (f599 2) (eval (str-cat \"?*name\" 9 *)) (edited 5) (f300 a) (set-up 450)";

#[test]
fn shared_code_keeps_each_constant_and_line_and_is_rebuilt_after_an_edit() {
    let scratch = scratch!();
    for (heading, factor) in [("", 2), ("; One more line.\n", 3)] {
        let outcome = scratch.script(&format!("{heading}{}{COMMANDS}", table(factor)));
        assert_eq!(outcome.stdout, format!("\"t77\"\n1199.0\n\"a \\ 9\"\n{}\nFALSE\nFALSE\n", 5 * factor));
        let shift = heading.lines().count();
        for (line, function) in [(2102, "f300"), (1051, "set-up")] {
            let frame = format!("script.bat:{}, in deffunction {function}\n", line + shift);
            assert!(outcome.stderr.contains(&frame), "{frame} is not in {}", outcome.stderr);
        }
    }
}

#[test]
fn like_code_is_written_once() {
    let rust = scratch!().write("table.clp", table(2)).run(&["emit", "table.clp"]).stdout;
    assert_eq!(rust.matches("str_cat(").count(), 1);
    assert!(rust.matches("quotient(").count() < 30);
    assert!(rust.contains("global_g600, set_global_g600;"));
}

/// The stand-in for rustc tells its process id, and waits.
#[cfg(unix)]
#[test]
fn a_signal_ends_rustc_too_and_the_next_build_succeeds() {
    use std::os::unix::fs::PermissionsExt as _;
    use std::os::unix::process::ExitStatusExt as _;
    use std::process::{Command, Stdio};
    use std::{fs, thread, time::Duration};

    let scratch = scratch!();
    let (rustc, pid_file) = (scratch.path().join("slow-rustc"), scratch.path().join("pid"));
    let script = "#!/bin/sh\ncase \"$1\" in *program.rs) echo $$ > new; mv new pid; exec sleep 600;; esac\nexec rustc \"$@\"\n";
    let source = format!("(println {:?})", scratch.path().file_name().unwrap_or_default());
    scratch.write("slow-rustc", script).write("a.bat", source);
    fs::set_permissions(&rustc, fs::Permissions::from_mode(0o755)).expect("a file of our own");
    let arguments = ["run", "--debug", "a.bat"];
    let mut build = scratch.command(&arguments).env("RUSTC", &rustc).spawn().expect("a command that starts");
    while !pid_file.exists() {
        assert!(build.try_wait().is_ok_and(|status| status.is_none()), "the build ended by itself");
        thread::sleep(Duration::from_millis(20));
    }
    let kill = |signal: &str, pid: &str| {
        let status =
            Command::new("sh").args(["-c", "kill $0 $1", signal, pid]).stderr(Stdio::null()).status();
        status.is_ok_and(|status| status.success())
    };
    assert!(kill("-INT", &build.id().to_string()));
    assert_eq!(build.wait().expect("a command that ends").signal(), Some(2));
    assert!(!kill("-0", fs::read_to_string(pid_file).expect("a process id").trim()), "rustc lives on");
    assert_eq!(scratch.run(&arguments).status, Some(0));
}
