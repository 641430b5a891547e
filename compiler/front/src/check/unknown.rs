//! Explains a name that means nothing here.

use crate::language::ConstructKind;
use crate::table::Builtin;
use crate::table::{CONSTRUCTS, FORMS};

use super::builtins::{COMPILE_TIME_COMMANDS, advice_for_unsupported, find_current};
use super::{Checker, Name};
use crate::diagnostic::Diagnostic;
use crate::syntax::Node;

impl Checker<'_> {
    /// Searching every name is slow, and nobody reads the thousandth hint.
    pub fn has_many_diagnostics(&self) -> bool {
        const MAX_HINTS: usize = 200;
        self.diagnostics.len() > MAX_HINTS
    }

    /// Gives an error about an unknown name its hint: the import that is missing, or the nearest name.
    pub fn explain_unknown<'s>(
        &'s self,
        error: Diagnostic,
        kinds: &[ConstructKind],
        name: &str,
        other_names: impl IntoIterator<Item = &'s str>,
    ) -> Diagnostic {
        if let Some((_, hidden)) = kinds.iter().find_map(|&kind| self.named(kind, name).next()) {
            let [from, to] =
                [hidden.module, self.current_module()].map(|module| &self.program.modules[module].name);
            let port = format!("{} {name}", hidden.kind.keyword());
            let hint = format!(
                "it needs `(export {port})` in module {from}, and `(import {from} {port})` in module {to}"
            );
            return error.related(hidden.span, format!("defined in module {from}")).hint(hint);
        }
        if self.has_many_diagnostics() {
            return error;
        }
        let own_names = self.all_constructs().filter(|it| kinds.contains(&it.kind)).map(|it| &*it.name);
        error.suggest(name, own_names.chain(other_names))
    }

    pub(super) fn unknown_function(&self, Name { text, span }: Name<'_>) -> Diagnostic {
        if let Some(advice) = advice_for_unsupported(text) {
            let message =
                format!("`{text}` works on the interpreter, which a compiled program does not have");
            return Diagnostic::error(span, message).hint(advice);
        }
        if text == "clear" {
            let error =
                Diagnostic::error(span, "`clear` works only as a top-level command without arguments");
            return error
                .hint("write `(clear)` on its own, or use `(reset)` to start the same program again");
        }
        if COMPILE_TIME_COMMANDS.contains(&text) {
            let error = Diagnostic::error(
                span,
                format!("the file for this `{text}` cannot be known at compile time"),
            );
            return error
                .hint("list the file on the command line, or load it at the top level by a constant path");
        }
        let error = Diagnostic::error(span, format!("there is no function `{text}`")).code("EXPRNPSR3");
        if CONSTRUCTS.contains(&text) {
            return error.hint("a construct stands at the top level; is a `)` missing before it?");
        }
        let later =
            self.functions_ahead.get(text).filter(|form| (form.span.file, form.span) > (span.file, span));
        if let Some(form) = later {
            let error = Diagnostic { message: format!("`{text}` is called before it is defined"), ..error };
            let hint = format!("declare it above this call, with `{}`", self.forward_declaration(text, form));
            return error.related(form.span, "defined here").hint(hint);
        }
        let builtins = Builtin::all()
            .map(|it| it.name)
            .filter(|name| find_current(name).is_some())
            .chain(FORMS.iter().copied());
        let kinds = [ConstructKind::Deffunction, ConstructKind::Defgeneric];
        self.explain_unknown(error.hint("define it above this call"), &kinds, text, builtins)
    }

    fn forward_declaration(&self, name: &str, definition: &Node) -> String {
        match definition.as_call() {
            Some(("deffunction", items)) => {
                let parameters = items.iter().find_map(Node::as_list).unwrap_or_default();
                let parameters: Vec<_> = parameters.iter().map(|it| self.sources.text(it.span)).collect();
                format!("(deffunction {name} ({}))", parameters.join(" "))
            }
            _ => format!("(defgeneric {name})"),
        }
    }
}
