//! Explains a name that means nothing here.

use super::Checker;
use super::builtins::{advice_for_unsupported, find_current};
use crate::diagnostic::Diagnostic;
use crate::language::ConstructKind;
use crate::source::Span;
use crate::syntax::parse;
use crate::syntax::tree::{Construct, Form, Name};
use crate::table::{Builtin, CONSTRUCTS, FORMS};

/// Searching every name is slow, and nobody reads the thousandth hint.
pub fn has_many_diagnostics(checker: &Checker) -> bool {
    const MAX_HINTS: usize = 200;
    checker.diagnostics.len() > MAX_HINTS
}

/// Gives an error about an unknown name its hint: the import that is missing, or the nearest name.
pub fn explain_unknown<'s>(
    checker: &'s Checker,
    error: Diagnostic,
    kinds: &[ConstructKind],
    name: &str,
    other_names: impl IntoIterator<Item = &'s str>,
) -> Diagnostic {
    if let Some((_, hidden)) = kinds.iter().find_map(|&kind| checker.program.named(kind, name).next()) {
        let [from, to] = [hidden.module, checker.module].map(|module| &checker.program.modules[module].name);
        let port = format!("{} {name}", hidden.kind.keyword());
        let hint = format!(
            "it needs `(export {port})` in module {from}, and `(import {from} {port})` in module {to}"
        );
        return error.related(hidden.span, format!("defined in module {from}")).hint(hint);
    }
    if has_many_diagnostics(checker) {
        return error;
    }
    let own_names = checker
        .program
        .live_constructs()
        .map(|it| it.1)
        .filter(|it| kinds.contains(&it.kind))
        .map(|it| &*it.name);
    error.suggest(name, own_names.chain(other_names))
}

pub(super) fn unknown_function(checker: &Checker, Name { text, span }: Name<'_>) -> Diagnostic {
    if let Some(advice) = advice_for_unsupported(text) {
        let message = format!("`{text}` is not supported");
        return Diagnostic::error(span, message).hint(advice);
    }
    let error = Diagnostic::error(span, format!("there is no function `{text}`")).code("EXPRNPSR3");
    if CONSTRUCTS.contains(&text) {
        return error.hint("a construct stands at the top level; is a `)` missing before it?");
    }
    let later = checker.functions_ahead.get(text).filter(|&&form| form > span);
    if let Some(&form) = later {
        let error = Diagnostic { message: format!("`{text}` is called before it is defined"), ..error };
        let hint = format!("declare it above this call, with `{}`", forward_declaration(checker, text, form));
        return error.related(form, "defined here").hint(hint);
    }
    let builtins = Builtin::all()
        .map(|it| it.name)
        .filter(|name| find_current(name).is_some())
        .chain(FORMS.iter().copied());
    let kinds = [ConstructKind::Deffunction, ConstructKind::Defgeneric];
    explain_unknown(checker, error.hint("define it above this call"), &kinds, text, builtins)
}

fn forward_declaration(checker: &Checker, name: &str, definition: Span) -> String {
    match parse(checker.sources.text(definition), definition, &mut Vec::new()) {
        Form::Construct(Construct::Deffunction(_, function)) => {
            let parameters: Vec<_> =
                function.parameters.iter().flatten().map(|it| checker.sources.text(it.name.span)).collect();
            format!("(deffunction {name} ({}))", parameters.join(" "))
        }
        _ => format!("(defgeneric {name})"),
    }
}
