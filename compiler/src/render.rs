//! Shows a diagnostic with the source that it is about.

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};

use clp_front::diagnostic::{Diagnostic, Severity};
use clp_front::source::{Sources, Span};

/// The text for a terminal, with escape codes if `styled`.
pub fn render(diagnostic: &Diagnostic, sources: &Sources, styled: bool) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let mut title = level.primary_title(&diagnostic.message);
    if let Some(code) = diagnostic.code {
        title = title.id(code);
    }
    let primary = diagnostic.span.map(|span| excerpt(sources, span, AnnotationKind::Primary, None));
    let related = diagnostic
        .related
        .iter()
        .map(|(span, label)| excerpt(sources, *span, AnnotationKind::Context, Some(label)));
    let hint = diagnostic.hint.iter().map(|hint| Level::HELP.with_name("hint").message(hint));
    let group = Group::with_title(title).elements(primary).elements(related).elements(hint);
    if styled { Renderer::styled() } else { Renderer::plain() }.render(&[group])
}

/// The first line of `span`, marked. One line keeps the cost of a diagnostic apart from the size of its file.
fn excerpt<'a>(
    sources: &'a Sources,
    span: Span,
    kind: AnnotationKind,
    label: Option<&'a str>,
) -> Snippet<'a, annotate_snippets::Annotation<'a>> {
    let file = sources.file(span.file);
    let line = sources.line(span);
    let bounds = file.line_range(line);
    let marked = span.range().start - bounds.start..span.range().end.min(bounds.end) - bounds.start;
    Snippet::source(&file.text[bounds])
        .path(&file.name)
        .line_start(line)
        .annotation(kind.span(marked).label(label))
}
