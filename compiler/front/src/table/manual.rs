//! Keeps `docs/functions.md` in step with the table.

use std::fmt::{self, Write};

use super::{Builtin, FORMS, NEW_SINCE_630, RENAMED, Returns, UNSUPPORTED};
use crate::language::Types;

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/functions.md");

const INTRODUCTION: &str = "\
# Functions

<!-- Generated from compiler/front/src/table by `UPDATE_DOCS=1 cargo test -p clp-front --all-features manual`. -->

These are the built-in functions, with the arguments that they take in CLIPS 6.4.2. An argument in brackets is
optional, and `...` stands for any number. A *lexeme* is a symbol or a string, *text* is a lexeme or an instance
name, an *atom* is text or a number, and a *field* is an atom or an address.
";

fn describe(types: Types) -> String {
    const NAMES: [(Types, &str); 7] = [
        (Types::ANY, "any"),
        (Types::VALUE, "any"),
        (Types::FIELD, "field"),
        (Types::ATOM, "atom"),
        (Types::TEXT, "text"),
        (Types::LEXEME, "lexeme"),
        (Types::NUMBER, "number"),
    ];
    NAMES
        .iter()
        .find(|(known, _)| *known == types)
        .map_or_else(|| types.to_string(), |(_, name)| (*name).into())
}

fn write_row(out: &mut String, builtin: Builtin) -> fmt::Result {
    let describe_part = |types| describe(types).replace(", ", " or ");
    let required = builtin.required.iter().map(|parameter| describe_part(parameter.types));
    let optional = builtin.optional.iter().map(|parameter| format!("[{}]", describe_part(parameter.types)));
    let rest = builtin.rest.map(|types| format!("{}...", describe_part(types)));
    let arguments = required.chain(optional).chain(rest).collect::<Vec<_>>().join(", ");
    let result = match builtin.returns {
        Returns::Truth => "boolean".to_owned(),
        Returns::Void | Returns::Never => String::new(),
        other => describe(other.types()),
    };
    writeln!(out, "| `{}` | {arguments} | {result} |{} |", builtin.name, builtin.summary)
}

fn quoted<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    names.into_iter().map(|name| format!("`{name}`")).collect::<Vec<_>>().join(", ")
}

fn write_manual(out: &mut String) -> fmt::Result {
    out.push_str(INTRODUCTION);
    let public: Vec<_> = Builtin::all().filter(|builtin| builtin.is_public()).collect();
    for area in public.chunk_by(|left, right| left.area == right.area) {
        writeln!(out, "\n## {}\n", area[0].area)?;
        out.push_str("| Function | Arguments | Result | Meaning |\n| --- | --- | --- | --- |\n");
        area.iter().try_for_each(|&builtin| write_row(out, builtin))?;
    }
    writeln!(out, "\n## Forms with a syntax of their own\n\n{}.", quoted(FORMS.iter().copied()))?;

    out.push_str(
        "\n## Names from CLIPS 6.30\n\nEach works as it did, with a warning that names its successor.\n\n",
    );
    out.push_str("| Old name | Successor |\n| --- | --- |\n");
    RENAMED.iter().try_for_each(|(old, new)| writeln!(out, "| `{old}` | `{new}` |"))?;
    out.push_str(
        "\nA program may define its own function with a name that is new since 6.30, and gets a warning:\n",
    );
    writeln!(out, "{}.", quoted(NEW_SINCE_630.iter().copied()))?;

    out.push_str("\n## Commands that are not supported\n\nEach is a compile error.\n\n");
    out.push_str("| Commands | What to do instead |\n| --- | --- |\n");
    UNSUPPORTED.chunk_by(|left, right| left.1 == right.1).try_for_each(|commands| {
        writeln!(out, "| {} | {} |", quoted(commands.iter().map(|(name, _)| *name)), commands[0].1)
    })
}

#[test]
fn the_manual_lists_what_the_table_holds() {
    let mut manual = String::new();
    write_manual(&mut manual).unwrap();
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(PATH, &manual).unwrap();
    }
    let saved = std::fs::read_to_string(PATH).unwrap().replace("\r\n", "\n");
    assert!(saved == manual, "docs/functions.md is stale; run this test again with UPDATE_DOCS=1");
}

#[test]
fn no_name_has_two_meanings() {
    let mut seen = std::collections::HashSet::new();
    for name in Builtin::all().map(|builtin| builtin.name).chain(UNSUPPORTED.iter().map(|(name, _)| *name)) {
        assert!(seen.insert(name), "{name}");
    }
}
