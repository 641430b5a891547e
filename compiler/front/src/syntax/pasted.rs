//! Explains the trouble that comes of text that only looks like CLIPS: pasted from a document or a terminal, or
//! written for a relative of the language.

use std::collections::BTreeMap;

use super::{Lexeme, lexemes};
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Sources, Span};

/// Each with the words that give it away.
const DIALECTS: [(&str, &[&str]); 2] = [
    (
        "Jess, which differs from CLIPS and calls Java",
        &[
            "defquery",
            "run-query*",
            "defadvice",
            "definstance",
            "do-backward-chaining",
            "no-loop",
            "slot-specific",
            "from-class",
            "provide",
            "require*",
            "accumulate",
        ],
    ),
    (
        "FuzzyCLIPS, whose fuzzy templates and certainty factors CLIPS does not have",
        &[
            "moment-defuzzify",
            "maximum-defuzzify",
            "plot-fuzzy-value",
            "get-cf",
            "FUZZY-VALUE",
            "set-threshold",
            "CF",
        ],
    ),
];

/// Adds to the diagnostics of a file of CLIPS, once it has been checked.
pub fn explain_pasted(file: FileId, sources: &Sources, diagnostics: &mut Vec<Diagnostic>) {
    let text = &sources.file(file).text;
    let words = || lexemes(text).filter(|it| it.0 == Lexeme::Word).map(|(_, range)| Span::new(file, range));
    let is_ours = |it: &Diagnostic| it.is_error() && it.span.is_some_and(|span| span.file == file);
    if !text.is_ascii() {
        explain_characters(words(), sources, diagnostics);
    }
    if text.starts_with("CLIPS>") || text.contains("\nCLIPS>") {
        let starts_line =
            |word: &Span| word.range().start == sources.file(file).line_range(sources.line(*word)).start;
        if let Some(prompt) = words().find(|word| sources.text(*word) == "CLIPS>" && starts_line(word)) {
            // A transcript with no errors runs as it always has.
            let warning =
                Diagnostic::warning(prompt, "this is a transcript of the CLIPS prompt, and not a program");
            diagnostics.push(warning.hint("remove each `CLIPS>`, and the lines that CLIPS printed"));
        }
    }
    if let Some(first) = diagnostics.iter().position(is_ours)
        && let Some((sign, dialect)) = words().find_map(|word| Some((word, dialect(word, sources)?)))
    {
        let error = diagnostics[first].clone().related(sign, "this is not CLIPS");
        diagnostics[first] = error.hint(format!("the file seems to be written for {dialect}"));
    }
}

fn dialect(word: Span, sources: &Sources) -> Option<&'static str> {
    let (text, rest) = (sources.text(word), &sources.file(word.file).text[word.range().end..]);
    let is_java = ["java.", "javax.", "jess."].iter().any(|package| text.starts_with(package));
    // A fuzzy template gives its universe where a slot should be: `(deftemplate age 0 100 years ...`.
    let is_number = |(_, range): (_, std::ops::Range<usize>)| rest[range].parse::<f64>().is_ok();
    let is_fuzzy = text == "deftemplate" && lexemes(rest).skip(1).take(2).any(is_number);
    let mut known = DIALECTS.iter().zip([is_java, is_fuzzy]);
    known.find(|((_, signs), is_shown)| *is_shown || signs.contains(&text)).map(|((name, _), _)| *name)
}

/// Gives each error on a line with a character from a word processor a hint. Where there is no error, it warns.
fn explain_characters(
    words: impl Iterator<Item = Span>,
    sources: &Sources,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let line_of = |span: Span| (span.file, sources.line(span));
    let mut by_line = BTreeMap::new();
    for (word, hint) in words.filter_map(|word| Some((word, sources.text(word).chars().find_map(advice)?))) {
        by_line.entry(line_of(word)).or_insert((word, hint, false));
    }
    for error in diagnostics.iter_mut().filter(|it| it.is_error()) {
        if let Some((_, hint, is_explained)) = error.span.and_then(|span| by_line.get_mut(&line_of(span))) {
            (error.hint, *is_explained) = (Some((*hint).into()), true);
        }
    }
    let unexplained = by_line.into_values().filter(|(.., is_explained)| !is_explained);
    diagnostics.extend(
        unexplained
            .map(|(span, hint, _)| Diagnostic::warning(span, "this is read as part of a name").hint(hint)),
    );
}

fn advice(character: char) -> Option<&'static str> {
    match character {
        '“' | '”' | '„' => Some(
            "this line has curly quotes, as word processors write them; a string needs straight ones, `\"`",
        ),
        '\u{a0}' | '\u{202f}' | '\u{2007}' => {
            Some("this line has a no-break space, which is not a space to CLIPS; type it again")
        }
        '\u{200b}' | '\u{feff}' => {
            Some("this line has an invisible character, which is not a space to CLIPS; type it again")
        }
        _ => None,
    }
}
