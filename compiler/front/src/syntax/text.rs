//! The text of comments and literals. Gamma has its own marks for comments and strings, and shares the rest.

use std::fmt::Write as _;

use crate::language::Constant;

use crate::source::{Sources, Span};

/// The `;` comment on the lines just above `span`.
pub fn comment_above(span: Span, sources: &Sources) -> Option<String> {
    let lines = sources.lines_above(span).take_while(|line| line.starts_with(';'));
    comment_text(lines.map(|line| line.trim_start_matches(';')))
}

/// Joins the lines of a comment, which come last first, without rows of decoration.
pub fn comment_text<'s>(lines: impl Iterator<Item = &'s str>) -> Option<String> {
    let mut lines: Vec<_> =
        lines.map(str::trim).filter(|line| line.chars().any(char::is_alphanumeric)).collect();
    lines.reverse();
    (!lines.is_empty()).then(|| lines.join("\n"))
}

/// Replaces each backslash and the character after it with the `meaning` of that character.
pub fn unescape(text: &str, meaning: fn(char) -> char) -> String {
    let mut characters = text.chars();
    let next = || match characters.next()? {
        '\\' => characters.next().map(meaning),
        plain => Some(plain),
    };
    std::iter::from_fn(next).collect()
}

/// Appends a field for the runtime's reader, if it has a literal. Unlike `save-facts`, it keeps every digit of a float.
pub fn write_field(text: &mut String, field: &Constant) -> Option<()> {
    field.as_float().is_none_or(f64::is_finite).then(|| write!(text, " {field}").ok())?
}
