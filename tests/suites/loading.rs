//! Loads that the compiler foresees, loads that it cannot, and the prompt.

use std::fs;

use clp_tests::{Outcome, Scratch, scratch};

const LOADER: &str = r#"(defglobal ?*parts* = (create$ a b) ?*extra* = FALSE)
(foreach ?part ?*parts* (println "loading " ?part) (load (str-cat "parts/" ?part ".clp")))
(if ?*extra* then (load "parts/missing.clp"))
(println (b 20))"#;

fn with_parts() -> Scratch {
    let scratch = scratch!();
    scratch.write("parts/a.clp", "(deffunction a (?x) (+ ?x 1))");
    scratch.write("parts/b.clp", "(deffunction b (?x) (* 2 (a ?x)))");
    scratch
}

#[test]
fn a_foreseen_program_is_closed_and_needs_no_files() {
    let scratch = with_parts();
    let rust = scratch.write("main.clp", LOADER).run(&["emit", "main.clp"]).stdout;
    assert!(rust.contains("fn b") && !rust.contains("SOURCE"), "{rust}");
    assert_eq!(scratch.run(&["build", "--debug", "main.clp", "-o", "main"]).stderr, "");
    fs::remove_dir_all(scratch.path().join("parts")).unwrap();
    let mut binary = std::process::Command::new(scratch.path().join("main"));
    assert_eq!(Outcome::of(&mut binary, b"").stdout, "loading a\nloading b\n42\n");
}

#[test]
fn foreseeing_has_no_effect_and_ends() {
    let scratch = with_parts();
    scratch
        .write("writes.clp", r#"(open "made" out "w") (system "echo > ran") (load (str-cat parts/ a.clp))"#);
    scratch.write("spins.clp", "(while TRUE) (load (str-cat parts/ a.clp))");
    for file in ["writes.clp", "spins.clp"] {
        let outcome = scratch.run(&["check", file]);
        assert_eq!(outcome.status, Some(0));
        assert!(outcome.stderr.contains("`load` may read code at run time"), "{}", outcome.stderr);
    }
    assert!(!scratch.path().join("made").exists() && !scratch.path().join("ran").exists());
}

#[test]
fn a_loader_is_foreseen_past_a_missing_file_and_a_look_at_the_clock() {
    let scratch = with_parts();
    scratch.write("main.clp", "(defglobal ?*start* = 0) (batch* (str-cat loader .bat)) (println (a 3))");
    scratch.write(
        "loader.bat",
        "(bind ?*start* (time)) (foreach ?name (create$ optional a) (println (load (str-cat parts/ ?name .clp))))",
    );
    assert_eq!(scratch.run(&["build", "--debug", "main.clp", "-o", "main"]).status, Some(0));
    fs::remove_file(scratch.path().join("loader.bat")).unwrap();
    fs::remove_dir_all(scratch.path().join("parts")).unwrap();
    let mut program = std::process::Command::new(scratch.path().join("main"));
    let outcome = Outcome::of(program.current_dir(scratch.path()), b"");
    assert_eq!(outcome.stdout, "FALSE\nTRUE\n4\n", "{}", outcome.stderr);
    assert!(outcome.stderr.starts_with("[ARGACCES3]"), "{}", outcome.stderr);
}

#[test]
fn a_flaw_in_a_foreseen_file_is_reported_by_its_load_and_the_rest_is_compiled() {
    let scratch = scratch!();
    scratch.write("flawed.clp", "(deffunction early () (helper))\n(deffunction sound () 2)");
    scratch.write(
        "main.clp",
        "(eval (readline)) (print (load (str-cat flawed .clp))) (println (sound) (eval (readline)))",
    );
    assert!(scratch.run(&["emit", "main.clp"]).stdout.contains("fn sound"));
    let run =
        |input: &str| Outcome::of(&mut scratch.command(&["run", "--debug", "main.clp"]), input.as_bytes());
    let outcome = run("0\n(build \"(deffunction later () (sound))\")\n");
    assert_eq!(outcome.stdout, "FALSE2TRUE\n", "{}", outcome.stderr);
    assert!(outcome.stderr.contains("[EXPRNPSR3] flawed.clp:1:24: "), "{}", outcome.stderr);
    // The form is judged again if the program has changed.
    assert_eq!(run("(build \"(deffunction helper () 1)\")\n(early)\n").stdout, "TRUE21\n");
}

#[test]
fn a_load_that_input_chooses_replaces_compiled_code() {
    let scratch = with_parts();
    scratch.write("main.clp", "(deffunction a (?x) 0) (deffunction twice () (* 2 (a 3))) (println (twice)) (load (readline)) (println (twice))");
    let outcome = Outcome::of(&mut scratch.command(&["run", "--debug", "main.clp"]), b"parts/a.clp\n");
    assert_eq!(outcome.stdout, "0\n8\n", "{}", outcome.stderr);
}

#[test]
fn a_bad_construct_is_located_and_leaves_the_old_one() {
    let scratch = scratch!();
    scratch.write("bad.clp", "(deffunction f ()\n  (nope))\n(deffunction g () 2)");
    let outcome =
        Outcome::of(&mut scratch.command(&["repl"]), b"(deffunction f () 1)\n(load bad.clp)\n(f)\n(g)");
    assert_eq!((outcome.status, &*outcome.stdout), (Some(1), "FALSE\n1\n2\n"));
    assert!(outcome.stderr.starts_with("[EXPRNPSR3] bad.clp:2:4: "), "{}", outcome.stderr);
}

#[test]
fn keep_going_leaves_out_a_bad_form_and_what_needs_it() {
    let scratch = scratch!();
    scratch.write("main.clp", "(deffunction f () (nope)) (println (f)) (println fine)");
    assert_eq!(scratch.run(&["check", "main.clp"]).status, Some(1));
    let outcome = scratch.run(&["run", "--debug", "--keep-going", "main.clp"]);
    assert_eq!((outcome.status, &*outcome.stdout), (Some(0), "fine\n"));
    assert_eq!(outcome.stderr.matches("this form is left out").count(), 2);
}

#[test]
fn text_can_be_read_at_any_depth_of_recursion_and_nesting() {
    let nested = format!("{}0{}", "(+ 1 ".repeat(200), ")".repeat(200));
    let typed = format!(
        r#"(deffunction down (?n ?text) (if (= ?n 0) then (eval ?text) else (down (- ?n 1) ?text)))
(down 500 "(* 6 7)") (down 0 "{nested}")"#
    );
    let outcome = Outcome::of(&mut scratch!().command(&["repl"]), typed.as_bytes());
    assert_eq!((&*outcome.stdout, &*outcome.stderr), ("42\n200\n", ""));
}

#[test]
fn a_typed_rule_shares_facts_with_compiled_ones() {
    let scratch = scratch!();
    scratch.write("main.clp", "(deffacts start (n 1)) (defrule old (n ?x) => (println old ?x))");
    let typed = b"(facts)\n(reset)\n(defrule new (declare (salience 1))\n (n ?x) => (println new ?x))\n(run)";
    let outcome = Outcome::of(&mut scratch.command(&["run", "--debug", "--prompt", "main.clp"]), typed);
    assert_eq!((outcome.status, &*outcome.stdout), (Some(0), "new1\nold1\n"), "{}", outcome.stderr);
}

#[test]
fn the_prompt_knows_the_constructs_after_the_last_command() {
    let scratch = scratch!();
    scratch
        .write("main.clp", "(defglobal ?*a* = 1) (deffunction f () 2) (deftemplate t (slot s (default 3)))");
    let typed = b"(f) (fact-slot-value (assert (t)) s)";
    let outcome = Outcome::of(&mut scratch.command(&["run", "--debug", "--prompt", "main.clp"]), typed);
    assert_eq!((&*outcome.stdout, &*outcome.stderr), ("2\n3\n", ""));
}
