//! `function`, `method` and `class`.

use std::collections::HashMap;

use super::{Kind, Node};
use super::{Parsed, Parser};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

const FUNCTION: &str =
    "write `function NAME (ARGUMENT, !UNEVALUATED, OPTIONAL? = DEFAULT, OTHERS...) STATEMENT`";
const METHOD: &str = "write `method CLASS.NAME (ARGUMENT, ...) STATEMENT`";
const CLASS: &str = "write `class NAME PARENT { FIELD; FIELD = DEFAULT; }`";

impl Parser<'_, '_> {
    pub(super) fn function(&mut self, start: Span) -> Parsed {
        let name = self.variable(FUNCTION)?;
        self.parameters_and_body("defun", vec![name], start)
    }

    pub(super) fn method(&mut self, start: Span) -> Parsed {
        let class = self.name("a class", METHOD)?;
        self.expect(".", METHOD)?;
        let name = self.name("a name", METHOD)?;
        self.parameters_and_body("defmethod", vec![class, name], start)
    }

    fn parameters_and_body(&mut self, head: &'static str, mut parts: Vec<Node>, start: Span) -> Parsed {
        parts.push(self.parameters()?);
        if self.peek().text == "{" {
            parts.extend(self.block()?);
        } else {
            parts.push(self.statement()?);
        }
        self.form(head, parts, start)
    }

    fn parameters(&mut self) -> Parsed {
        let start = self.peek().span;
        self.expect("(", FUNCTION)?;
        let (mut items, mut names) = (Vec::new(), HashMap::new());
        let (mut was_optional, mut catch_all) = (false, None);
        let mut has_more = self.peek().text != ")";
        while has_more {
            let is_unevaluated = self.accept("!");
            let name = self.variable(FUNCTION)?;
            let span = name.span;
            if let Some(first) = names.insert(name.text().to_owned(), span) {
                let error = Diagnostic::error(span, format!("two arguments are named `{}`", name.text()));
                self.report(error.related(first, "the first").hint("rename one"));
            }
            let mut is_optional = self.accept("?");
            let dots = self.accept("...").then(|| self.previous().span);
            is_optional = is_optional || self.accept("?");
            if self.peek().text == "=" && !is_optional && !was_optional {
                let error =
                    Diagnostic::error(self.peek().span, "only an optional argument can have a default");
                self.report(error.hint(format!("write `{}? = ...`", name.text())));
                is_optional = true;
            }
            let declaration = self.initialised(name)?;
            has_more = self.accept(",");
            if let Some(dots) = dots.filter(|_| has_more) {
                let error = Diagnostic::error(dots, "only the last argument can have `...`");
                self.report(error.hint("move this argument to the end, where it takes all that are left"));
            }
            // After that error the last argument counts as the catch-all, so that calls add no errors of their own.
            catch_all = catch_all.or(dots);
            let markers = [
                (is_optional && !was_optional, "&optional"),
                (catch_all.is_some() && !has_more, "&rest"),
                (is_unevaluated, "&noeval"),
            ];
            items.extend(
                markers.iter().filter(|(applies, _)| *applies).map(|(_, marker)| Node::name(marker, span)),
            );
            items.push(declaration);
            was_optional |= is_optional;
        }
        self.close(")", start)?;
        self.node(Kind::List(items), start)
    }

    pub(super) fn class(&mut self, start: Span) -> Parsed {
        let name = self.variable(CLASS)?;
        let parent =
            if self.peek().text == "{" { Node::name("nil", name.span) } else { self.name("`{`", CLASS)? };
        let (opener, mut fields) = (self.peek().span, Vec::new());
        self.expect("{", CLASS)?;
        while !matches!(self.peek().text, "}" | "") {
            let field = self.name("the name of a field", CLASS)?;
            fields.push(self.initialised(field)?);
            self.semicolon()?;
        }
        self.close_brace(opener);
        let fields = self.node(Kind::List(fields), opener)?;
        self.form("defclass", [name, parent, fields], start)
    }
}
