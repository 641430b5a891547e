//! Top-level commands, and what they change about how later forms are read.

use super::{Body, Checker, Place};
use crate::ir::{Action, Expr, Function, ModuleId};
use crate::language::ConstructKind;
use crate::syntax::Node;
use crate::table::Builtin;

/// The interpreter's switches that decide what source text means.
#[derive(Default)]
pub struct Settings {
    /// Whether `$?name` among a call's arguments stands for the fields of `?name`.
    pub expands_sequences: bool,
    /// The module at the bottom of the focus stack, which is current once the rules have run.
    lowest_focus: Option<ModuleId>,
}

impl Checker<'_> {
    pub(super) fn command(&mut self, form: &Node) {
        if let Some(("clear", [])) = form.as_call() {
            return self.clear();
        }
        let name = format!("command at line {}", self.sources.line(form.span));
        let mut body = Body::new(self, Place::Command, &name, "a top-level command".into(), form.span);
        let expr = body.operand(form);
        let function = body.finish(expr).for_runtime();
        let sees_definitions = function.body.sees_definitions();
        let function = self.program.functions.push(function);
        self.add_step(Action::Command(function), sees_definitions);
        self.follow_settings(form);
    }

    /// A program of constructs alone resets. A binary then runs its rules, while a library leaves that to its host.
    pub(super) fn default_main(&mut self, forms: &[Node]) {
        use ConstructKind::{Deffacts, Definstances, Defrule};
        let Some(last) = forms.last() else { return };
        let has =
            |kinds: &[ConstructKind]| self.all_constructs().any(|construct| kinds.contains(&construct.kind));
        let resets = !self.program.is_library || has(&[Defrule, Deffacts, Definstances]);
        let runs = !self.program.is_library && has(&[Defrule]);
        for name in [resets.then_some(Builtin::Reset), runs.then_some(Builtin::Run)].into_iter().flatten() {
            let body = Expr::builtin(name, [], last.span).then(Expr::void(last.span));
            let function = Function { body, ..Function::new(name.name, last.span) }.for_runtime();
            let function = self.program.functions.push(function);
            self.add_step(Action::Command(function), true);
        }
    }

    fn clear(&mut self) {
        if self.program.objects.has_user_classes() {
            // Instances are sent `delete`.
            self.observe();
        }
        self.begin_definition();
        self.clear_namespace();
        self.clear_objects();
        self.end_global_definitions(|_| true);
        self.settings.lowest_focus = Some(ModuleId::default());
        self.add_step(Action::Clear, false);
    }

    /// Does at compile time what a command with constant arguments will do to the parser at run time.
    pub(super) fn follow_settings(&mut self, command: &Node) {
        let module = |node: &Node| node.as_symbol().and_then(|name| self.find_module(name));
        let current = match command.as_call() {
            Some(("progn", commands)) => {
                return commands.iter().for_each(|command| self.follow_settings(command));
            }
            Some(("set-sequence-operator-recognition", [switch])) => {
                return self.settings.expands_sequences = !switch.is_symbol("FALSE");
            }
            Some(("set-class-defaults-mode", [mode]))
                if mode.is_symbol("conservation") || mode.is_symbol("convenience") =>
            {
                return self.objects.is_conserving = mode.is_symbol("conservation");
            }
            Some(("set-current-module", [name])) => module(name),
            Some(("reset", [])) => Some(*self.settings.lowest_focus.insert(ModuleId::default())),
            Some(("focus", names)) => {
                let (first, last) = (names.first().and_then(module), names.last().and_then(module));
                self.settings.lowest_focus = self.settings.lowest_focus.or(last);
                first
            }
            Some(("run", [])) => Some(self.settings.lowest_focus.take().unwrap_or_default()),
            _ => None,
        };
        self.namespace.current = current.unwrap_or(self.namespace.current);
    }
}
