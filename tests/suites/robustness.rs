//! Files as people really save them, input past the limits, and faults around a build.

use std::fs;
use std::process::{Command, Stdio};

use clp_tests::{Outcome, scratch};

const PROGRAM: &str =
    "; Größe\n(deffunction f ()\n\t\"comment\"\n\t\"größe\nzwei\")\n(println (f) (str-length (f)))\n";

#[test]
fn every_way_of_saving_a_source_gives_the_same_program() {
    let utf16 = |to_bytes: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{PROGRAM}").encode_utf16().flat_map(to_bytes).collect()
    };
    let variants: [Vec<u8>; 8] = [
        format!("\u{feff}{PROGRAM}").into(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
        PROGRAM.replace('\n', "\r\n").into(),
        PROGRAM.replace('\n', "\r").into(),
        format!("{PROGRAM}\u{1a}").into(),
        PROGRAM.trim_end().into(),
        PROGRAM.chars().map(|character| character as u8).collect(),
    ];
    let scratch = scratch!();
    let emit = |bytes: &[u8]| scratch.write("é a/RULES.CLP", bytes).run(&["emit", "é a/RULES.CLP"]);
    let clean = emit(PROGRAM.as_bytes());
    assert_eq!(clean.status, Some(0));
    for (at, variant) in variants.iter().enumerate() {
        let outcome = emit(variant);
        assert_eq!(
            (&outcome.stdout, outcome.stderr.contains("Windows-1252")),
            (&clean.stdout, at == 7),
            "variant {at}"
        );
    }
}

#[test]
fn a_loaded_path_may_have_backslashes() {
    let scratch = scratch!();
    scratch.write("my rules/new.clp", "(deffunction f ())");
    for path in [r"my rules\\new.clp", r"my rules\new.clp"] {
        assert_eq!(
            scratch.write("a.bat", format!("(load \"{path}\") (f)")).run(&["check", "a.bat"]).status,
            Some(0)
        );
    }
}

#[test]
fn pasted_quotes_and_spaces_get_a_hint() {
    let check = |source: &str| scratch!().write("a.clp", source).run(&["check", "a.clp"]);
    let (quotes, space) = (check("(deffunction f “A comment” ())"), check("(printout\u{a0}t hello)"));
    assert!(quotes.status == Some(1) && quotes.stderr.contains("curly quotes"));
    assert!(space.status == Some(1) && space.stderr.contains("no-break space"));
    assert_eq!(check("(println \"“quoted”\u{a0}\")").stderr, "");
}

#[test]
fn input_past_a_limit_gets_a_short_refusal() {
    let scratch = scratch!();
    for n in 0..200 {
        scratch.write(&format!("{n}.bat"), format!("(batch {}.bat)", n + 1));
    }
    scratch
        .write("deep.clp", "(+ 1 ".repeat(20_000))
        .write("loop.bat", "(batch back.bat)")
        .write("back.bat", "(batch loop.bat)");
    scratch.write("wide.clp", format!("(defrule r {} =>)", "(or (a) (b)) ".repeat(40)));
    scratch.write("long.clp", "(deftemplate t (multislot m (cardinality 9000000000 ?VARIABLE)))");
    fs::File::create(scratch.path().join("huge.clp")).unwrap().set_len(1 << 30).unwrap();
    let refusals = [
        ("deep.clp", "nested more than"),
        ("0.bat", "nested more than"),
        ("loop.bat", "loop.bat -> back.bat -> loop.bat"),
        ("wide.clp", "multiplies"),
        ("long.clp", "cannot need more than"),
        ("huge.clp", "larger than"),
    ];
    for (file, reason) in refusals {
        let Outcome { status, stderr, .. } = scratch.run(&["check", file]);
        assert!(
            status == Some(1) && stderr.contains(reason) && stderr.len() < 2000,
            "{file}: {stderr:.2000}"
        );
    }
}

#[test]
fn a_pattern_can_have_255_multifields() {
    let fields = |count| (0..count).map(|n| format!("{n} $?v{n} ")).collect::<String>();
    let fact: String = (0..255).map(|n| format!("{n} ")).collect();
    let outcome = scratch!().script(&format!(
        "(defrule r (a {}) => (println ?v0 ?v254)) (assert (a {fact} last)) (run)",
        fields(255)
    ));
    assert_eq!(outcome.stdout, "<Fact-1>\n()(last)\n", "{:.2000}", outcome.stderr);

    let (half, class) = ("$? ".repeat(128), "(defclass C (is-a USER) (multislot m) (multislot n))");
    for pattern in [format!("(a {})", fields(256)), format!("(object (m {half}) (n {half}))")] {
        let Outcome { status, stderr, .. } =
            scratch!().write("a.clp", format!("{class}\n(defrule r {pattern} =>)")).run(&["check", "a.clp"]);
        assert!(
            status == Some(1) && stderr.contains("255 multifields") && stderr.contains("a.clp:2:12"),
            "{stderr}"
        );
    }
}

#[test]
fn code_as_deep_and_as_wide_as_is_allowed_builds() {
    let deep = format!("{}?x{}", "(+ 1 ".repeat(490), ")".repeat(490));
    let cases: String = (0..1000).map(|n| format!("(case {n} then {n})")).collect();
    let (terms, tests) = ("?x ".repeat(1000), "(> ?x 0) ".repeat(1000));
    let outcome = scratch!().script(&format!(
        "(deffunction f (?x) (create$ {deep} (switch ?x {cases}) (+ {terms}) (and {tests}) (length$ (create$ (create$ ?x) {terms}))))
         (f 7)"
    ));
    assert_eq!(outcome.stdout, "(497 7 7000 TRUE 1001)\n", "{:.2000}", outcome.stderr);
}

#[test]
fn any_name_or_text_is_safe_in_rust() {
    let names = [
        "fn", "self", "Self", "crate", "_", "a-b", "a_b", "A-B", "cx", "rt", "Ok", "PROGRAM", "main", "1a",
        "é", "{}", "*/", "r#", "'",
    ];
    let text = "{0} */ \\\\ \\\" \u{202e}evil\u{2066} ```";
    let mut script = String::new();
    for name in names {
        let variable = if name.starts_with(char::is_alphabetic) { name.into() } else { format!("v{name}") };
        script += &format!("(defglobal ?*{name}* = {name})\n; {text}\n");
        script += &format!(
            "(deffunction {name} \"{text}\" (?{variable}) (bind ?result ?{variable}) (str-cat ?result ?*{name}* \"{text}\"))\n"
        );
    }
    names.iter().for_each(|name| script += &format!("(print ({name} {name}))\n"));
    let expected: String =
        names.iter().map(|name| format!("{name}{name}{{0}} */ \\ \" \u{202e}evil\u{2066} ```")).collect();
    let outcome = scratch!().script(&script);
    assert_eq!(outcome.stdout, expected, "{}", outcome.stderr);
}

#[test]
fn an_output_that_cannot_be_written_is_reported_and_no_source_is_overwritten() {
    let scratch = scratch!();
    scratch.write("a.clp", "(deffunction f ())");
    for output in ["a.clp", "no/such/folder.rs", "."]
        .into_iter()
        .chain(cfg!(target_os = "linux").then_some("/dev/full"))
    {
        let outcome = scratch.run(&["emit", "a.clp", "-o", output]);
        assert!(outcome.status == Some(1) && outcome.stderr.contains(output), "{outcome:?}");
    }
    assert_eq!(fs::read_to_string(scratch.path().join("a.clp")).unwrap(), "(deffunction f ())");
    assert_eq!(fs::read_dir(scratch.path()).unwrap().count(), 1);
}

#[test]
fn a_reader_that_stops_early_is_no_fault() {
    let scratch = scratch!();
    scratch.write("a.clp", (0..300).map(|n| format!("(deffunction f{n} ())")).collect::<String>());
    let mut child =
        scratch.command(&["emit", "a.clp"]).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

/// One test, since each fresh cache costs a build of the runtime.
#[test]
fn the_cache_survives_interruption_crowding_and_damage() {
    let scratch = scratch!();
    let cache = scratch.path().join("the cache");
    let command = |arguments: &[&str]| -> Command {
        let mut command = scratch.command(arguments);
        command.env("CLP_TO_RUST_CACHE", &cache);
        command
    };
    let run = |file: &str| Outcome::of(&mut command(&["run", "--debug", file]), b"");
    scratch.write("a.clp", "(print a)").write("b.clp", "(print b)");

    // A cargo that fails leaves the same as one that is killed: an entry that was begun and not sealed.
    let interrupted = Outcome::of(command(&["run", "--debug", "a.clp"]).env("CARGO", "false"), b"");
    assert_eq!(interrupted.status, Some(1));
    let outputs = std::thread::scope(|scope| {
        ["a.clp", "b.clp", "a.clp"]
            .map(|file| scope.spawn(move || run(file).stdout))
            .map(|it| it.join().unwrap())
    });
    assert_eq!(outputs, ["a", "b", "a"]);

    for entry in fs::read_dir(cache.join("programs")).unwrap() {
        let binary = fs::read_dir(entry.unwrap().path().join("products")).unwrap().next().unwrap().unwrap();
        fs::write(binary.path(), vec![0; binary.metadata().unwrap().len() as usize]).unwrap();
    }
    assert_eq!(run("a.clp").stdout, "a");
    #[cfg(unix)]
    assert_eq!(
        std::os::unix::fs::PermissionsExt::mode(&fs::metadata(cache.join("programs")).unwrap().permissions())
            & 0o77,
        0
    );

    assert_eq!(Outcome::of(&mut command(&["clean"]), b"").status, Some(0));
    assert_eq!(
        ["programs", "runtimes"].map(|shelf| fs::read_dir(cache.join(shelf)).unwrap().count()),
        [0, 0]
    );
    let blocked = Outcome::of(
        scratch.command(&["run", "a.clp"]).env("CLP_TO_RUST_CACHE", scratch.path().join("a.clp")),
        b"",
    );
    assert!(blocked.stderr.contains("cannot use the cache"));
}

/// The limit on memory makes this quick. Without it, the same happens at 4 GiB.
#[cfg(target_os = "linux")]
#[test]
fn a_value_that_grows_without_end_ends_the_program_with_its_output_written() {
    let scratch = scratch!();
    scratch.write(
        "a.clp",
        r#"(deffunction grow (?x) (while TRUE (bind ?x (if (stringp ?x) then (str-cat ?x ?x) else (create$ ?x ?x)))))
        (open log log "w") (printout log kept) (print before) (grow (read))"#,
    );
    assert_eq!(scratch.run(&["build", "--debug", "a.clp", "-o", "grow"]).status, Some(0));
    for seed in ["\"text\"", "field"] {
        let mut shell = Command::new("sh");
        shell.args(["-c", "ulimit -v 200000 && exec ./grow"]).current_dir(scratch.path());
        let outcome = Outcome::of(&mut shell, seed.as_bytes());
        assert_eq!(
            (outcome.error_codes(), &*outcome.stdout, outcome.status),
            (vec!["LIMIT1"], "before", Some(1))
        );
        assert_eq!(fs::read_to_string(scratch.path().join("log")).unwrap(), "kept");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_working_memory_that_grows_without_end_is_an_error_and_a_reset_recovers() {
    let scratch = scratch!();
    scratch.write(
        "a.bat",
        "(defrule facts (n ?x) => (assert (n (+ ?x 1))))
        (defrule matches (declare (auto-focus TRUE)) (go) (a ?) (a ?) (a ?) (a ?) (a ?) (never) =>)
        (defclass THING (is-a USER))
        (print 1) (progn (assert (n 0)) (run)) (reset)
        (print 2) (progn (loop-for-count (?i 200) (assert (a ?i))) (assert (go)) (print never)) (reset)
        (print 3) (progn (while TRUE (make-instance of THING)) (print never)) (reset)
        (print (assert (a 1)))",
    );
    assert_eq!(scratch.run(&["build", "--debug", "a.bat", "-o", "grow"]).status, Some(0));
    let compiler = scratch.command(&[]).get_program().to_owned();
    for (command, kibibytes) in [("./grow", 200_000), ("\"$0\" repl a.bat", 500_000)] {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("ulimit -v {kibibytes} && exec {command}")]).arg(&compiler);
        let outcome = Outcome::of(shell.current_dir(scratch.path()), b"");
        assert_eq!(
            (outcome.error_codes(), &*outcome.stdout),
            (vec!["LIMIT1"; 3], "123<Fact-1>"),
            "{command}"
        );
    }
}

#[test]
fn an_error_in_a_condition_names_the_rule_the_fact_and_the_value() {
    let scratch = scratch!();
    scratch.write("a.bat", "(defrule large (order ? ?count&:(> ?count 10)) =>) (assert (order 7 many))");
    for command in [&["run", "--debug", "a.bat"][..], &["repl", "a.bat"]] {
        let stderr = scratch.run(command).stderr;
        assert!(stderr.contains("the rule large was given many from f-1 (order 7 many)."), "{stderr}");
    }
}

#[test]
fn a_named_encoding_holds_for_sources_and_for_input() {
    let scratch = scratch!();
    let cyrillic = b"\xcf\xf0\xe8\xe2\xe5\xf2, \xea\xe0\xea \xe4\xe5\xeb\xe0";
    // The second bytes of the last two characters are those of `\` and `|`.
    let japanese = b"\x93\xfa\x96\x7b\x8c\xea\x82\xcc\x95\x5c\x83\x7c";
    for (label, bytes, text) in
        [("windows-1251", &cyrillic[..], "Привет, как дела"), ("shift_jis", japanese, "日本語の表ポ")]
    {
        let quoted = [b"\"", bytes, b"\""].concat();
        scratch
            .write("a.clp", [b"(println ", &quoted[..], b") (println (readline)) (println (read))"].concat());
        assert!(scratch.run(&["check", "a.clp"]).stderr.contains(&format!("--encoding {label}")));
        let mut run = scratch.command(&["run", "--debug", "--encoding", label, "a.clp"]);
        let outcome = Outcome::of(&mut run, &[bytes, b"\n", &quoted].concat());
        assert_eq!((outcome.stdout, &*outcome.stderr), (format!("{text}\n").repeat(3), ""));
    }
    assert_eq!(scratch.run(&["check", "--encoding", "klingon", "a.clp"]).status, Some(2));
}
