//! Gamma through the command: mixing with CLIPS, loading, errors and limits. See also `programs/gamma`.

use clp_tests::{Outcome, scratch};

/// Runs the first `listed` files as one program.
fn run(files: &[(&str, &str)], listed: usize, options: &[&str]) -> Outcome {
    let scratch = scratch!();
    for (name, source) in files {
        scratch.write(name, source);
    }
    let names: Vec<_> = files[..listed].iter().map(|(name, _)| *name).collect();
    scratch.run(&[&["run", "--debug"], &names[..], options].concat())
}

#[test]
fn the_example_mixes_both_languages() {
    let file = |name| format!("{}/../examples/freight/{name}", env!("CARGO_MANIFEST_DIR"));
    let outcome = scratch!().run(&["run", "--debug", &file("dispatch.clp"), &file("tariff.g")]);
    assert_eq!((outcome.status, &*outcome.stderr), (Some(0), ""));
    assert_eq!(
        outcome.stdout,
        "lathe goes by haulier for 85.0\nvase goes by courier for 10\nbooks goes by post for 10\n\
         Nobody takes the piano\nTotal: 105.00\n"
    );
}

#[test]
fn values_cross_both_ways() {
    let gamma = r#"
        function show (a, b? = "none", others...) { print(list(a, b, others)); terpri(); }
        function give (!what) eval(what);
        flat = list(1, "two", #three, t, nil);
        grid = array(1.5);
        nested = list(1, list(2));
        class Box { content; }
        function box (content) { local made = new(Box); made.content = content; made; }
        function unbox (it) it.content;
        function secret () hidden;
        function main () {
            local hidden = 7;
            print(list(count_fields(flat), size("abc"), size(flat), funcall(count_fields, list(grid)), via_clips()));
            print(list(eval(#count_fields(flat)), str_cat("a", 1), nothing()));
            try count_fields(nested); catch princ(" ", _last_error_);
        }"#;
    let clips = r#"
        (deffunction count-fields (?list) (length$ ?list))
        (defmethod size ((?text STRING)) text)
        (defmethod size ((?list MULTIFIELD)) list)
        (deffunction via-clips () (secret))
        (deffunction nothing () (printout t))
        (show (create$ a 1) nil TRUE FALSE t 5000000000 (create$))
        (show 1)
        (show (expand$ (create$ 1 2 3)))
        (funcall (sym-cat sh ow) [name])
        (println (give flat) (give grid) (give nil) (unbox (box (create$ x y))) (box 1))
        (give nested)"#;
    let outcome = run(&[("a.G", gamma), ("b.bat", clips)], 2, &[]);
    assert_eq!(
        outcome.stdout,
        "((a 1) nil (t nil t 5000000000 nil))\n(1 \"none\" nil)\n(1 2 (3))\n([name] \"none\" nil)\n\
         (1 \"two\" three TRUE FALSE)(1.5)FALSE(x y){Box (content . 1)}\n(5 text list 1 7)(5 \"a1\" nil) \
         CLIPS has only flat lists, and cannot take the nested list (1 (2)).",
        "{}",
        outcome.stderr
    );
    assert_eq!((outcome.status, outcome.error_codes()), (Some(1), vec!["GAMMA5"]));
}

#[test]
fn rules_run_by_themselves_unless_gamma_runs_them() {
    let rules = "(deffacts start (n 2) (n 5)) (defrule big (n ?n&:(is_big ?n)) => (println ?n))";
    let outcome = run(&[("a.clp", rules), ("b.g", "bar = 3; function is_big (n) n > bar;")], 2, &[]);
    assert_eq!((&*outcome.stdout, &*outcome.stderr), ("5\n", ""));
}

#[test]
fn load_runs_a_file_each_time_and_require_once() {
    let main = r#"
        _require_path_ = cons("lib", _require_path_);
        require("once");
        princ(require("once"), load("each.g"), load("each"), require("absent"), "\n");
        function later () require("lazy");
        princ(undefined_p(lazy), later(), later(), lazy(), twice(2), "\n");
        load("more.clp");
        princ(thrice(2));"#;
    let files = [
        ("main.g", main),
        ("lib/once.g", "require(\"../main\"); princ(\"once \"); function twice (n) 2 * n;"),
        ("each.g", "princ(\"each \");"),
        ("lazy.g", "function lazy () #loaded;"),
        ("more.clp", "(deffunction thrice (?n) (* 3 ?n))"),
    ];
    let outcome = run(&files, 1, &[]);
    assert_eq!(outcome.stdout, "once each each teach.geachnil\ntlazytloaded4\n6", "{}", outcome.stderr);
    assert!(outcome.stderr.contains("there is no such file"));
    let cycle = run(&[("a.g", "load(\"b\");"), ("b.g", "load(\"a\");")], 1, &[]);
    assert!(cycle.stderr.contains("this file loads itself"), "{}", cycle.stderr);
}

#[test]
fn an_uncaught_error_ends_the_program() {
    let source = "function f (n)\n  error(n);\ncdr(argv);\nf(\"no\");\nprinc(1);\nfunction main () princ(2);";
    let outcome = run(&[("a.g", source)], 1, &["--print-results", "--", "x", "y z"]);
    assert_eq!((outcome.status, &*outcome.stdout), (Some(1), "(defun f (n) (error n))\n(\"x\" \"y z\")\n"));
    assert_eq!(
        outcome.stderr,
        "[GAMMA1] no\n  at a.g:2, in function f\n  at a.g:4, in a top-level statement\n"
    );
}

#[test]
fn sources_are_decoded_as_those_of_clips_are() {
    let utf16: Vec<_> =
        "\u{feff}// é\r\nx = 1;\rx +;\x1a".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let outcome = scratch!().write("a.g", utf16).run(&["check", "a.g"]);
    assert!(
        outcome.stderr.contains("a.g:3:4") && outcome.stderr.matches("error").count() == 1,
        "{outcome:?}"
    );
}

#[test]
fn nesting_is_limited() {
    let repeated = |part: &str| part.repeat(50_000);
    let too_deep = [
        format!("{}1{};", repeated("("), repeated(")")),
        format!("{}{}", repeated("{"), repeated("}")),
        format!("{}1;", repeated("1 + ")),
        format!("{}1;", repeated("!")),
        format!("x{};", repeated("[0]")),
        format!("{}1;", repeated("if (t) 1; else ")),
    ];
    for source in too_deep {
        let outcome = scratch!().write("a.g", source).run(&["check", "a.g"]);
        assert_eq!(
            (outcome.status, outcome.stderr.matches("nested more than 500 deep").count()),
            (Some(1), 1)
        );
    }
}
