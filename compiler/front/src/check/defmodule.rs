//! `defmodule`.

use crate::language::ConstructKind;

use super::namespace::{Port, Ports};
use super::{Checker, Name};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Module, ModuleId};
use crate::source::Span;
use crate::syntax::{Cursor, Node};

pub(super) const USAGE: &str = "`(defmodule NAME (export ITEMS) (import MODULE ITEMS))`, \
    where ITEMS is `?ALL`, `?NONE`, or a construct such as `deftemplate` and then names";

const PORTABLE: [ConstructKind; 5] = [
    ConstructKind::Deftemplate,
    ConstructKind::Defclass,
    ConstructKind::Defglobal,
    ConstructKind::Deffunction,
    ConstructKind::Defgeneric,
];

impl Checker<'_> {
    pub(super) fn defmodule(&mut self, mut cursor: Cursor<'_>) -> Checked<()> {
        let (name, span) =
            cursor.expect("a name without `::`", |node| node.as_symbol().filter(|it| !it.contains("::")))?;
        self.comment(&mut cursor);
        let module = self.declare_module(Name { text: name, span })?;
        // The module exists from here on, so that an error in its ports does not cause others.
        self.enter_module(module);
        let mut ports = Ports::default();
        let outcome = self.ports(cursor, &mut ports);
        self.namespace.modules.insert(module, ports);
        outcome?;
        let mut names: Vec<_> = self.all_constructs().map(|it| (it.kind, &it.name)).collect();
        names.sort();
        names.into_iter().try_for_each(|(kind, text)| self.refuse_conflict(kind, Name { text, span }))
    }

    fn declare_module(&mut self, name: Name<'_>) -> Checked<ModuleId> {
        let module = match self.find_module(name.text) {
            None => {
                self.program.modules.push(Module { name: name.text.into(), stages: self.stages_from_now() })
            }
            Some(main) if name.text == "MAIN" && !self.namespace.has_redefined_main => main,
            Some(_) => {
                let error =
                    Diagnostic::error(name.span, format!("module `{}` is already defined", name.text));
                return Err(error
                    .code("CSTRCPSR4")
                    .hint("a module is defined once; merge the two definitions")
                    .into());
            }
        };
        self.namespace.has_redefined_main |= name.text == "MAIN";
        self.namespace.modules.entry(module).or_default();
        Ok(module)
    }

    fn ports(&self, mut cursor: Cursor<'_>, ports: &mut Ports) -> Checked<()> {
        while cursor.peek().is_some() {
            let mut clause = cursor.list("`(export ...)` or `(import ...)`")?;
            if clause.keyword("export") {
                ports.exports.extend(items(clause)?.into_iter().map(|(port, _)| port));
                continue;
            }
            clause.expect_keyword("import")?;
            let (text, span) = clause.expect("the name of a module", Node::as_symbol)?;
            let exporter = self.expect_module(Name { text, span })?;
            self.refuse_missing_export(exporter, &Port { kind: None, name: None }, span)?;
            for (port, span) in items(clause)? {
                self.refuse_missing_export(exporter, &port, span)?;
                ports.imports.push((exporter, port));
            }
        }
        Ok(())
    }

    fn refuse_missing_export(&self, exporter: ModuleId, wanted: &Port, span: Span) -> Checked<()> {
        let exports = &self.namespace.modules[&exporter].exports;
        let (is_exported, what) = match (wanted.kind, &wanted.name) {
            (Some(kind), Some(name)) => (
                self.namespace.exports(exporter, kind, name)
                    && !self.visible_from(exporter, kind, name).is_empty(),
                format!("{} `{name}`", kind.keyword()),
            ),
            (Some(kind), None) => {
                (exports.iter().any(|port| port.kind.is_none_or(|it| it == kind)), kind.keyword().into())
            }
            (None, _) => (!exports.is_empty(), "construct".into()),
        };
        if is_exported {
            return Ok(());
        }
        let error = Diagnostic::error(
            span,
            format!("module {} exports no {what}", self.program.modules[exporter].name),
        );
        Err(error.code("MODULPSR1").hint("it must be defined and exported before it is imported").into())
    }
}

/// The rest of an `export` or `import` clause.
fn items(mut clause: Cursor<'_>) -> Checked<Vec<(Port, Span)>> {
    let portable = |node: &Node| PORTABLE.into_iter().find(|kind| node.is_symbol(kind.keyword()));
    let kind = clause.accept(portable).map(|(kind, _)| kind);
    let mut ports = Vec::new();
    if let Some((which, span)) =
        clause.accept(|node| node.as_variable().filter(|it| matches!(*it, "ALL" | "NONE")))
    {
        ports.extend((which == "ALL").then_some((Port { kind, name: None }, span)));
    } else if kind.is_none() {
        let keywords = PORTABLE.map(|kind| format!("`{}`", kind.keyword())).join(", ");
        return Err(clause.expected(&format!("`?ALL`, `?NONE` or one of {keywords}")).into());
    } else {
        while ports.is_empty() || clause.peek().is_some() {
            let (name, span) = clause.expect("a name", Node::as_symbol)?;
            ports.push((Port { kind, name: Some(name.into()) }, span));
        }
    }
    clause.finish().map(|()| ports)
}
