//! `defglobal`.

use crate::language::ConstructKind;

use super::{Body, Checker, Name, Place};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Action, DefglobalId, GlobalDefinition, Id as _, Initial};
use crate::syntax::{Cursor, Node, NodeKind};

pub(super) const USAGE: &str = "`(defglobal ?*NAME* = VALUE ...)`";

impl Checker<'_> {
    pub(super) fn defglobal(&mut self, mut cursor: Cursor<'_>) -> Checked<()> {
        if let Some((text, span)) = cursor.accept(Node::as_symbol) {
            let module = self.expect_module(Name { text, span })?;
            self.enter_module(module);
        }
        while cursor.peek().is_some() {
            let (text, span) = cursor.expect("a global variable", |node| match &node.kind {
                NodeKind::Global(name) => Some(name),
                _ => None,
            })?;
            cursor.expect_keyword("=")?;
            let value = cursor.item("a value").map_err(|error| error.code("EXPRNPSR2"))?;
            self.begin_definition();
            self.define_global(Name { text, span }, value)?;
        }
        Ok(())
    }

    fn define_global(&mut self, name: Name<'_>, value: &Node) -> Checked<()> {
        let initial = self.initial_value(name, value);
        let earlier = self.find_in(self.current_module(), ConstructKind::Defglobal, name.text);
        let global = match earlier.map(|construct| DefglobalId::from_index(construct.index)) {
            Some(global) => {
                self.end_global_definitions(|it| it == global);
                global
            }
            None => self.program.defglobals.push(name.text.into()),
        };
        self.define(ConstructKind::Defglobal, name, global.index())?;
        let sees_definitions =
            matches!(initial, Initial::Computed(id) if self.program.functions[id].body.sees_definitions());
        self.add_step(Action::DefineGlobal(self.program.global_definitions.len()), sees_definitions);
        self.program.global_definitions.push(GlobalDefinition {
            global,
            stages: self.stages_from_now(),
            initial,
        });
        self.follow_settings(value);
        Ok(())
    }

    fn initial_value(&mut self, name: Name<'_>, value: &Node) -> Initial {
        if let Some(constant) = value.as_constant() {
            return Initial::Constant(constant);
        }
        let description = format!("defglobal ?*{}*", name.text);
        let mut body =
            Body::new(self, Place::Function, &format!("initial {}", name.text), description, value.span);
        let expr = body.operand(value);
        let function = body.finish(expr);
        if let Some(constant) = function.body.as_constant() {
            return Initial::Constant(constant.clone());
        }
        Initial::Computed(self.program.functions.push(function.for_runtime()))
    }

    pub(super) fn end_global_definitions(&mut self, is_ended: impl Fn(DefglobalId) -> bool) {
        let stage = self.stage();
        for definition in self.program.global_definitions.iter_mut().filter(|it| is_ended(it.global)) {
            definition.stages.1 = definition.stages.1.min(stage);
        }
    }

    pub fn expect_global(&self, name: Name<'_>) -> Checked<DefglobalId> {
        let found = self.find(ConstructKind::Defglobal, name.text);
        found.map(|construct| DefglobalId::from_index(construct.index)).ok_or_else(|| {
            let error = Diagnostic::error(name.span, format!("there is no global `?*{}*`", name.text))
                .code("GLOBLPSR1")
                .hint(format!("define it above this, with `(defglobal ?*{}* = VALUE)`", name.text));
            self.explain_unknown(error, &[ConstructKind::Defglobal], name.text, []).into()
        })
    }
}
