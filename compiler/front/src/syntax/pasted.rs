//! Explains the trouble that comes of pasting code from a document, whose quotes and spaces are not ASCII.

use std::collections::BTreeMap;

use super::{Node, NodeKind};
use crate::diagnostic::Diagnostic;
use crate::source::{Sources, Span};

/// Gives each error on a line with such a character a hint. Where there is no error, it warns.
pub fn explain_pasted(forms: &[Node], sources: &Sources, diagnostics: &mut Vec<Diagnostic>) {
    let mut suspects = Vec::new();
    forms.iter().for_each(|form| find(form, sources, &mut suspects));
    let line_of = |span: Span| (span.file, sources.line(span));
    let mut by_line: BTreeMap<_, _> =
        suspects.into_iter().rev().map(|(span, hint)| (line_of(span), (span, hint, false))).collect();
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

fn find(node: &Node, sources: &Sources, suspects: &mut Vec<(Span, &'static str)>) {
    match &node.kind {
        NodeKind::List(items) => items.iter().for_each(|item| find(item, sources, suspects)),
        NodeKind::String(_) => {}
        _ => suspects.extend(sources.text(node.span).chars().find_map(advice).map(|hint| (node.span, hint))),
    }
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
