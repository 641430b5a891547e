//! Errors and warnings about the sources.

mod suggest;

pub use suggest::nearest;

use crate::source::{Sources, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    /// Nothing is wrong, but the user may want to know.
    Note,
}

#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    /// CLIPS's code for the same fault, if it has one.
    pub code: Option<&'static str>,
    pub message: String,
    /// `None` only for a file that could not be read.
    pub span: Option<Span>,
    /// Other places that explain it.
    pub related: Vec<(Span, String)>,
    pub hint: Option<String>,
}

impl Diagnostic {
    pub fn error(span: impl Into<Option<Span>>, message: impl Into<String>) -> Self {
        let (span, message) = (span.into(), message.into());
        Self { severity: Severity::Error, code: None, message, span, related: Vec::new(), hint: None }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Self { severity: Severity::Warning, ..Self::error(span, message) }
    }

    pub fn code(self, code: &'static str) -> Self {
        Self { code: Some(code), ..self }
    }

    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    /// Replaces the hint with the candidate nearest to a misspelt name, if one is near enough.
    pub fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(name, candidates) {
            Some(nearest) => self.hint(format!("did you mean `{nearest}`?")),
            None => self,
        }
    }

    pub fn related(mut self, span: Span, label: impl Into<String>) -> Self {
        self.related.push((span, label.into()));
        self
    }

    /// The code and the message with which a running program reports it.
    pub fn at_run_time(&self, sources: &Sources) -> (&'static str, String) {
        let place = self.span.map(|span| {
            let (file, line) = (sources.file(span.file), sources.line(span));
            let column = file.text[file.line_range(line).start..span.range().start].chars().count() + 1;
            format!("{}:{line}:{column}: ", file.name)
        });
        let hint = self.hint.as_ref().map(|hint| format!("\n  hint: {hint}"));
        let message = format!("{}{}{}", place.unwrap_or_default(), self.message, hint.unwrap_or_default());
        (self.code.unwrap_or("PRNTUTIL2"), message)
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

/// The result of checking something that cannot be used if it is wrong.
pub type Checked<T> = Result<T, Box<Diagnostic>>;
