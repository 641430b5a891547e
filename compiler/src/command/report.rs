//! Shows diagnostics, to people or to programs.

use std::io::{self, Write as _};

use serde_json::{Value, json};

use super::arguments::MessageFormat;
use crate::render::render;
use clp_front::diagnostic::{Diagnostic, Severity};
use clp_front::source::{Sources, Span};

/// A file of noise has an error in every word, and nobody is helped by the rest.
const MAX_SHOWN: usize = 500;

/// Whether standard output is needed for the command's own result. JSON goes there if it is not.
#[derive(Clone, Copy)]
pub enum Stdout {
    Free,
    Taken,
}

pub fn show(diagnostics: &[Diagnostic], sources: &Sources, format: MessageFormat, stdout: Stdout) {
    // Warnings get only the room that errors leave.
    let errors = diagnostics.iter().filter(|it| it.is_error()).count();
    let mut warnings = 0;
    let has_room = |diagnostic: &&Diagnostic| {
        warnings += usize::from(!diagnostic.is_error());
        diagnostic.is_error() || errors + warnings <= MAX_SHOWN
    };
    let mut text = String::new();
    for diagnostic in diagnostics.iter().filter(has_room).take(MAX_SHOWN) {
        text += &match format {
            MessageFormat::Human => format!("{}\n\n", render(diagnostic, sources, true)),
            MessageFormat::Json => format!("{}\n", to_json(diagnostic, sources)),
        };
    }
    if diagnostics.len() > MAX_SHOWN && format == MessageFormat::Human {
        text += &format!("note: {} more are not shown\n", diagnostics.len() - MAX_SHOWN);
    }
    // There is nowhere left to report that the stream is closed.
    let _ = match (format, stdout) {
        (MessageFormat::Json, Stdout::Free) => io::stdout().write_all(text.as_bytes()),
        _ => anstream::stderr().write_all(text.as_bytes()),
    };
}

fn to_json(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let related = diagnostic
        .related
        .iter()
        .map(|(span, message)| json!({ "message": message, "location": location(*span, sources) }));
    json!({
        "severity": match diagnostic.severity { Severity::Error => "error", Severity::Warning => "warning", Severity::Note => "note" },
        "code": diagnostic.code,
        "message": diagnostic.message,
        "hint": diagnostic.hint,
        "location": diagnostic.span.map(|span| location(span, sources)),
        "related": related.collect::<Vec<_>>(),
        "rendered": render(diagnostic, sources, false),
    })
}

fn location(span: Span, sources: &Sources) -> Value {
    let file = sources.file(span.file);
    let [(line, column), (end_line, end_column)] = [span.range().start, span.range().end].map(|offset| {
        let line = file.line_of(offset);
        (line, file.text[file.line_range(line).start..offset].chars().count() + 1)
    });
    json!({ "file": file.name, "line": line, "column": column, "end_line": end_line, "end_column": end_column })
}
