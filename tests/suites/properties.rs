//! Seeded property tests: the compiler never panics, and whatever it accepts, rustc does.
//!
//! `SEED=n` tries other programs.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use clp_front::table::Builtin;
use clp_tests::scratch;
use fastrand::Rng;

fn seeded() -> Rng {
    Rng::with_seed(std::env::var("SEED").map_or(1, |seed| seed.parse().expect("a number in SEED")))
}

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

/// Cuts, repeats, swaps and replaces a few of a text's tokens.
fn mutated(rng: &mut Rng, text: &str) -> String {
    const NOISE: [&str; 16] = [
        "(",
        ")",
        "()",
        "\"",
        "?",
        "$?",
        "&",
        "|",
        "~",
        "::",
        "=>",
        "<-",
        "\u{a0}",
        "{",
        "-9223372036854775808",
        "?*",
    ];
    let mut tokens: Vec<&str> = text.split_inclusive([' ', '(', ')', '\n', ';', ',']).take(600).collect();
    for _ in 0..rng.usize(1..6) {
        let [here, there] = [(); 2].map(|()| rng.usize(..tokens.len()));
        match rng.u8(..4) {
            0 => tokens[here] = "",
            1 => tokens.insert(here, tokens[there]),
            2 => tokens.swap(here, there),
            _ => tokens[here] = pick(rng, &NOISE),
        }
    }
    tokens.concat()
}

#[test]
fn damaged_programs_never_make_the_compiler_panic() {
    let children = |folder: &Path| {
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect::<BTreeSet<_>>()
    };
    let programs = children(&Path::new(env!("CARGO_MANIFEST_DIR")).join("programs"))
        .into_iter()
        .flat_map(|group| children(&group));
    let (mut rng, scratch) = (seeded(), scratch!());
    for program in programs.filter(|path| path.extension().is_some_and(|it| it == "bat" || it == "g")) {
        let (text, name) =
            (fs::read_to_string(&program).unwrap(), program.file_name().unwrap().to_str().unwrap());
        for _ in 0..10 {
            let damaged = mutated(&mut rng, &text);
            let outcome = scratch.write(name, &damaged).run(&["emit", name]);
            assert!(matches!(outcome.status, Some(0 | 1)), "{}\n{damaged}", outcome.stderr);
        }
    }
}

/// Writes code that follows the grammar but means nothing.
struct Babbler {
    rng: Rng,
    builtins: Vec<Builtin>,
    /// How many functions there are to call.
    defined: usize,
}

impl Babbler {
    const LEAVES: [&str; 20] = [
        "?a",
        "?a",
        "?b",
        "?b",
        "?rest",
        "?v",
        "?v",
        "?w",
        "?*g*",
        "0",
        "-1",
        "3000000000",
        "2.5",
        "1e999",
        "a",
        "FALSE",
        "\"text\"",
        "[i]",
        "(create$)",
        "(void)",
    ];
    /// `E` is an expression and `A` an action, which may jump.
    const EXPRESSIONS: [&str; 20] = [
        "(bind ?v E)",
        "(bind ?w E E)",
        "(bind ?a E)",
        "(bind ?v)",
        "(bind ?rest (create$ ?rest E))",
        "(bind ?*g* E)",
        "(if E then E else E)",
        "(progn E E)",
        "(and E E)",
        "(or E E)",
        "(not E)",
        "(eq E E)",
        "(+ E E)",
        "(< E E E)",
        "(mod E E)",
        "(integerp E)",
        "(try E catch E)",
        "(foreach ?e E (create$ ?e ?e-index E))",
        "(generic E E)",
        "(exit)",
    ];
    const ACTIONS: [&str; 10] = [
        "(if E then A A else A)",
        "(if E then (return E))",
        "(while E A (if E then (break)) A)",
        "(while TRUE A A)",
        "(loop-for-count (?i E E) (bind ?w ?i) A)",
        "(foreach ?e E (bind ?v ?e) A (try (break)))",
        "(try A A catch A)",
        "(switch E (case E then A) (default A))",
        "(with-open-file (E E) A)",
        "(return)",
    ];

    fn fill(&mut self, template: &str, depth: u32) -> String {
        let words = template.split_inclusive([' ', ')']).map(|word| match word.split_at(word.len().min(1)) {
            ("E", end @ (" " | ")" | "")) => self.expression(depth) + end,
            ("A", end @ (" " | ")" | "")) => self.action(depth) + end,
            _ => word.replace("(E ", "(?a "),
        });
        words.collect()
    }

    fn expression(&mut self, depth: u32) -> String {
        let template = match self.rng.u8(..10) {
            _ if depth == 0 => return pick(&mut self.rng, &Self::LEAVES).to_string(),
            0..2 => "E".to_owned(),
            2..6 => pick(&mut self.rng, &Self::EXPRESSIONS).to_string(),
            6 if self.defined > 0 => format!("(f{} E E E)", self.rng.usize(..self.defined)),
            _ => self.builtin_call(),
        };
        self.fill(&template, depth - 1)
    }

    /// `progn` hides an argument's type from the checker, but not from the optimiser.
    fn builtin_call(&mut self) -> String {
        let builtin = pick(&mut self.rng, &self.builtins);
        let count = self
            .rng
            .usize(builtin.required.len()..=builtin.max_arguments().unwrap_or(builtin.required.len() + 2));
        let arguments =
            (0..count).map(|_| pick(&mut self.rng, &[" ?a", " ?b", " ?*g*", " ?*g*", " (progn E)"]));
        let arguments: String = arguments.collect();
        format!(
            "({}{arguments}{})",
            builtin.name,
            if self.rng.u8(..10) == 0 { " (expand$ ?rest)" } else { "" }
        )
    }

    fn action(&mut self, depth: u32) -> String {
        let template = if depth > 1 && self.rng.bool() { pick(&mut self.rng, &Self::ACTIONS) } else { "E" };
        self.fill(template, depth.saturating_sub(1))
    }

    /// A declaration, a definition and some calls, each on a line, so that a bad one can be dropped.
    fn function(&mut self) -> [String; 4] {
        let name = format!("f{}", self.defined);
        self.defined += 1;
        let body = self.fill("(bind ?v E) (if ?b then (bind ?w E)) A A", 3);
        [
            format!("(deffunction {name} (?a ?b $?rest))"),
            format!("(deffunction {name} (?a ?b $?rest) {body})"),
            format!("(defrule {name} (fact ?a ?b $?rest) => ({name} ?a ?b ?rest))"),
            format!("(defrule typed-{name} => ({name} 1 {} 2))", pick(&mut self.rng, &Self::LEAVES[9..19])),
        ]
    }
}

#[test]
fn whatever_check_accepts_compiles() {
    let is_public = |builtin: &Builtin| !builtin.name.starts_with('%');
    let mut babbler =
        Babbler { rng: seeded(), builtins: Builtin::all().filter(is_public).collect(), defined: 0 };
    let prelude = [
        "(defglobal ?*g* = 1) (defmethod generic ((?x NUMBER) ?y) (call-next-method)) (defmethod generic ($?all) ?all)",
    ];
    let mut lines: Vec<_> =
        prelude.map(String::from).into_iter().chain((0..300).flat_map(|_| babbler.function())).collect();

    let scratch = scratch!();
    let checked =
        scratch.write("a.clp", lines.join("\n")).run(&["check", "--message-format", "json", "a.clp"]);
    let diagnostics =
        checked.stdout.lines().map(|line| serde_json::from_str::<serde_json::Value>(line).unwrap());
    let refused: BTreeSet<_> = diagnostics
        .filter(|it| it["severity"] == "error")
        .map(|it| it["location"]["line"].as_u64())
        .collect();
    assert!(refused.len() < 200, "too little is left to test");
    refused.into_iter().flatten().for_each(|line| lines[line as usize - 1].clear());

    let built = scratch.write("a.clp", lines.join("\n")).run(&["build", "--debug", "a.clp", "-o", "a"]);
    assert_eq!(
        built.status,
        Some(0),
        "{}",
        built.stderr.split("\nerror").skip(1).take(8).collect::<String>()
    );
}
