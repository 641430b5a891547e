//! Variables, and the other places that can be assigned.

use std::collections::HashMap;

use super::control::keep_in;
use super::{Body, Certainty, nil, symbol};
use crate::check::foreign::foreign_function;
use crate::check::gamma::survey::is_in_library;
use crate::check::unknown::has_many_diagnostics;
use crate::diagnostic::Diagnostic;
use crate::ir::{Expr, ExprKind, LocalId};
use crate::language::{Constant, Types};
use crate::source::Span;
use crate::syntax::gamma::Node;
use crate::table::Builtin;
use crate::table::gamma::{constant, library_rows, public_name};

/// The variables that the runtime gives a first value.
const PREDEFINED: &[&str] = &["argv", "_last_error_", "_require_path_", "_load_extensions_"];

/// The bindings of a function or of a `with`.
#[derive(Default)]
pub(super) struct Scope<'n> {
    locals: HashMap<&'n str, Local>,
    has_dynamic: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Local {
    id: LocalId,
    /// Whether it holds void if it is a catch-all that was given nothing.
    may_be_void: bool,
}

/// A place whose parts have been evaluated.
pub(super) enum Place<'n> {
    Variable(&'n Node),
    Element(Expr, Expr),
    Field(Expr, Expr),
}

impl<'n> Body<'_, 'n> {
    pub fn find_local(&self, name: &str) -> Option<Local> {
        self.scopes.iter().rev().find_map(|scope| scope.locals.get(name)).copied()
    }

    /// The number of a dynamic variable.
    pub fn variable(&mut self, name: &'n str, span: Span) -> Expr {
        let variables = &mut self.lowerer.tables.variables;
        let number = *self.lowerer.variable_numbers.entry(name).or_insert_with(|| {
            variables.push(name.into());
            variables.len() - 1
        });
        Expr::new(ExprKind::Named(format!("var {name}"), number as i64), span)
    }

    pub fn read(&mut self, node: &'n Node) -> Expr {
        let (name, span) = (node.text(), node.span);
        if let Some(Local { id, may_be_void }) = self.find_local(name) {
            let value = Expr::local(id, span);
            return if may_be_void {
                Expr::branch(value.clone().is_type(Types::VOID), nil(span), value)
            } else {
                value
            };
        }
        if let Some(value) = self.constant(name) {
            return Expr::constant(value, span);
        }
        if self.is_unknown(name) && foreign_function(self.checker, name, self.lowerer.has_clips).is_none() {
            let error = Diagnostic::error(span, format!("nothing gives `{name}` a value"));
            let error = self.with_suggestion(
                error.hint("assign it first, or write `#` before it to mean the symbol"),
                name,
            );
            self.at_most(Certainty::MayBeCaught, |body| body.fault(error, Certainty::Runs));
        }
        self.fetch(name, span)
    }

    pub fn fetch(&mut self, name: &'n str, span: Span) -> Expr {
        self.lowerer.fetched.insert(name);
        Expr::builtin(Builtin::GammaGet, [self.variable(name, span)], span)
    }

    fn constant(&self, name: &str) -> Option<Constant> {
        constant(name).filter(|_| !self.lowerer.survey.is_hidden(name))
    }

    /// Whether no Gamma code can give a free name a value, or expects it to lack one.
    pub fn is_unknown(&self, name: &str) -> bool {
        let survey = &self.lowerer.survey;
        let is_known =
            survey.is_variable(name) || !survey.definitions(name).is_empty() || is_in_library(name);
        !is_known && !PREDEFINED.contains(&name) && !survey.is_tested(name) && !self.lowerer.is_incomplete
    }

    pub fn with_suggestion(&self, error: Diagnostic, name: &str) -> Diagnostic {
        if has_many_diagnostics(self.checker) {
            return error;
        }
        let locals = self.scopes.iter().flat_map(|scope| scope.locals.keys().copied());
        let library = library_rows().map(|builtin| -> &str { public_name(builtin) });
        error.suggest(
            name,
            locals.chain(self.lowerer.survey.known_names()).chain(library).filter(|it| it.len() > 1),
        )
    }

    /// `undefined_p` of a name.
    pub fn has_no_value(&mut self, node: &'n Node) -> Expr {
        match self.find_local(node.text()) {
            Some(local) => {
                Expr::builtin(Builtin::GammaIsUndefined, [Expr::local(local.id, node.span)], node.span)
            }
            None => {
                Expr::builtin(Builtin::GammaHasNoValue, [self.variable(node.text(), node.span)], node.span)
            }
        }
    }

    /// Lowers code in a scope of its own, whose dynamic bindings end with it.
    pub fn scoped(&mut self, lower: impl FnOnce(&mut Self) -> Expr) -> Expr {
        self.scopes
            .push(Scope { has_dynamic: self.lowerer.survey.is_reflecting(self.unit), ..Scope::default() });
        let body = lower(self);
        if self.scopes.pop().is_none_or(|scope| !scope.has_dynamic) {
            return body;
        }
        let (span, result) = (body.span, self.function.add_local("result"));
        let [enter, leave] =
            [Builtin::GammaEnterScope, Builtin::GammaLeaveScope].map(|row| Expr::builtin(row, [], span));
        Expr::sequence([enter, keep_in(result, body), leave, Expr::local(result, span)], span)
    }

    /// Runs `handler` if `attempt` fails, once the scopes that the error has left are ended.
    pub fn catch(&mut self, attempt: Expr, handler: Expr, span: Span) -> Expr {
        let mut steps = Vec::new();
        let unwind = self.lowerer.survey.leads_to_scope(self.unit).then(|| {
            let depth = self.remember("depth", Expr::builtin(Builtin::GammaScopeDepth, [], span), &mut steps);
            Expr::builtin(Builtin::GammaUnwind, [depth], span)
        });
        let handler = Expr::sequence(unwind.into_iter().chain([handler]), span);
        steps.push(Expr::new(ExprKind::Catch([attempt, handler].into()), span));
        Expr::sequence(steps, span)
    }

    /// Binds a name in the innermost scope. At the top level, that is an assignment.
    pub fn bind(&mut self, name: &'n str, value: Expr, may_be_void: bool) -> Expr {
        let span = value.span;
        let is_dynamic = self.lowerer.survey.is_dynamic(self.unit, name);
        let row = match self.scopes.last_mut() {
            Some(scope) if !is_dynamic => {
                let add = || Local { id: self.function.add_local(name), may_be_void };
                return Expr::set(scope.locals.entry(name).or_insert_with(add).id, value);
            }
            Some(scope) => {
                scope.has_dynamic = true;
                Builtin::GammaBind
            }
            None => Builtin::GammaAssign,
        };
        Expr::builtin(row, [self.variable(name, span), value], span)
    }

    /// Binds a name to a parameter of the IR, which serves as the variable itself if it can.
    pub fn bind_parameter(&mut self, name: &'n str, id: LocalId, may_be_void: bool) -> Option<Expr> {
        if self.lowerer.survey.is_dynamic(self.unit, name) {
            return Some(self.bind(name, Expr::local(id, self.function.span), may_be_void));
        }
        self.scopes.last_mut()?.locals.insert(name, Local { id, may_be_void });
        None
    }

    pub fn local(&mut self, declarations: &'n [Node], span: Span) -> Expr {
        let (mut steps, mut last) = (Vec::new(), nil(span));
        for (name, value) in declarations.iter().map(Node::as_declaration) {
            let value = value.map_or(nil(name.span), |value| self.value(value));
            let is_local = !self.scopes.is_empty() && !self.lowerer.survey.is_dynamic(self.unit, name.text());
            last = if is_local { value } else { self.remember("value", value, &mut steps) };
            steps.push(self.bind(name.text(), last.clone(), false));
            if let Some(local) = self.find_local(name.text()) {
                last = Expr::local(local.id, name.span);
            }
        }
        Expr::sequence(steps, span).then(last)
    }

    /// Adds the evaluation of a place's parts to `steps`.
    pub fn place(&mut self, node: &'n Node, steps: &mut Vec<Expr>) -> Option<Place<'n>> {
        let mut part = |name, node| {
            let value = self.value(node);
            self.remember(name, value, steps)
        };
        match node.as_form() {
            Some(("aref", [array, index])) => {
                Some(Place::Element(part("array", array), part("index", index)))
            }
            Some(("@", [instance, name])) => {
                Some(Place::Field(part("instance", instance), symbol(name.text(), name.span)))
            }
            _ => node.as_name().map(|_| Place::Variable(node)),
        }
    }

    pub fn get(&mut self, place: &Place<'n>, span: Span) -> Expr {
        match place {
            Place::Variable(name) => self.read(name),
            Place::Element(array, index) => self.operator("aref", [array.clone(), index.clone()], span),
            Place::Field(instance, name) => {
                Expr::builtin(Builtin::GammaField, [instance.clone(), name.clone()], span)
            }
        }
    }

    /// Yields the value.
    pub fn set(&mut self, place: Place<'n>, value: Expr, span: Span) -> Expr {
        match place {
            Place::Variable(name) => self.set_variable(Builtin::GammaAssign, name, value),
            Place::Element(array, index) => self.operator("aset", [array, index, value], span),
            Place::Field(instance, name) => {
                Expr::builtin(Builtin::GammaSetField, [instance, name, value], span)
            }
        }
    }

    pub fn set_variable(&mut self, row: Builtin, node: &'n Node, value: Expr) -> Expr {
        let (name, span) = (node.text(), node.span);
        if let Some(local) = self.find_local(name) {
            return Expr::set(local.id, value).then(Expr::local(local.id, span));
        }
        if self.constant(name).is_some() {
            let error = Diagnostic::error(span, format!("`{name}` is a constant, and cannot be assigned"));
            self.fault(error.hint("choose another name"), Certainty::MayRun);
        }
        let mut steps = Vec::new();
        let value = self.remember("value", value, &mut steps);
        steps.extend([Expr::builtin(row, [self.variable(name, span), value.clone()], span), value]);
        Expr::sequence(steps, span)
    }
}
