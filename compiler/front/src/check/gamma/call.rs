//! Calls. One is direct unless the function can change.

use crate::language::Types;
use crate::table::gamma::{UNEVALUATING, library, public_name};
use crate::table::{Builtin, Effect};

use super::{Body, Certainty, nil, symbol};
use crate::check::gamma::survey::is_in_library;
use crate::diagnostic::Diagnostic;
use crate::ir::{Arity, Demand, Expr, ExprKind};
use crate::source::Span;
use crate::syntax::gamma::{Kind, Lambda, Node};

impl<'n> Body<'_, 'n> {
    /// A call of one of the library's functions that the compiler itself names.
    pub fn operator(&mut self, name: &str, operands: impl Into<Vec<Expr>>, span: Span) -> Expr {
        match library(name) {
            Some(builtin) => self.apply(builtin, operands.into(), span),
            None => unreachable!("Gamma's library has no `{name}`"),
        }
    }

    /// Unlike CLIPS, Gamma evaluates all the arguments before it checks any.
    fn apply(&mut self, builtin: Builtin, mut arguments: Vec<Expr>, span: Span) -> Expr {
        let wanted = |at| builtin.parameter(at).map_or(Types::ANY, |parameter| parameter.types);
        let first_check =
            arguments.iter().enumerate().position(|(at, it)| !it.ty.types().is_within(wanted(at)));
        let mut steps = Vec::new();
        if first_check.is_some_and(|at| arguments[at + 1..].iter().any(has_effect)) {
            for at in 0..arguments.len() {
                let later = &arguments[at + 1..];
                if !matches!(arguments[at].kind, ExprKind::Local(local, _) if !later.iter().any(|it| it.assigns(local)))
                {
                    arguments[at] = self.remember("operand", arguments[at].take(), &mut steps);
                }
            }
        }
        let check =
            |(at, it): (usize, Expr)| it.expect(wanted(at), Demand::Argument(public_name(builtin), at + 1));
        let call = Expr::builtin(builtin, arguments.into_iter().enumerate().map(check), span);
        let ty = call.ty;
        Expr::sequence(steps.into_iter().chain([call]), span).typed(ty)
    }

    pub fn call(&mut self, callee: &'n Node, arguments: &'n [Node], span: Span) -> Expr {
        let is_settled =
            |name: &&str| self.find_local(name).is_none() && !self.lowerer.survey.is_variable(name);
        let Some(name) = callee.as_name().filter(is_settled) else {
            let function = self.value(callee);
            return self.dynamic_call(function, None, arguments, Vec::new(), span);
        };
        if let Some(&definition) = self.lowerer.survey.definitions(name).first()
            && let Some(lambda) = Lambda::of_function(definition.node)
        {
            if self.lowerer.survey.precedes(definition, self.unit) {
                return self.direct_call(&lambda, callee, arguments, span);
            }
            if self.is_top_level && !is_in_library(name) {
                let error =
                    Diagnostic::error(callee.span, format!("`{name}` is called before it is defined"));
                let error = error
                    .related(lambda.name.span, "defined here")
                    .hint("move the definition above this statement");
                self.fault(error, Certainty::Runs);
            }
            let function = self.fetch(name, span);
            return self.dynamic_call(function, None, arguments, Vec::new(), span);
        }
        self.library_call(callee, arguments, span)
            .or_else(|| self.foreign_call(callee, arguments, span))
            .unwrap_or_else(|| self.unknown_call(callee, arguments, span))
    }

    fn direct_call(&mut self, lambda: &Lambda<'n>, callee: &Node, nodes: &'n [Node], span: Span) -> Expr {
        let argument = |(at, node)| if lambda.takes_form(at) { self.quoted(node) } else { self.value(node) };
        let mut arguments: Vec<_> = nodes.iter().enumerate().map(argument).collect();
        if !lambda.arity().accepts(arguments.len()) {
            return self.wrong_count(callee, lambda.arity(), arguments, Some(lambda.name.span));
        }
        let count = lambda.parameters.len();
        if lambda.arity().max.is_none() && arguments.len() >= count {
            let rest = arguments.split_off(count - 1);
            arguments.push(self.operator("list", rest, span));
        }
        arguments.resize(count, Expr::void(span));
        Expr::call(self.lowerer.function_id(lambda, self.checker), arguments, span)
    }

    /// Reports a call with the wrong number of arguments, and gives what it does if it is let through.
    pub fn wrong_count(
        &mut self,
        callee: &Node,
        arity: Arity,
        arguments: Vec<Expr>,
        definition: Option<Span>,
    ) -> Expr {
        let (name, span, count) = (callee.text(), callee.span, arguments.len());
        let error = Diagnostic::error(span, arity.complaint(&format!("`{name}`"), count));
        let error = match definition {
            Some(definition) => {
                error.related(definition, "defined here").hint("change the call, or the function's arguments")
            }
            None => error.hint(if count < arity.min {
                "add the missing arguments"
            } else {
                "remove the extra arguments"
            }),
        };
        self.fault(error, Certainty::MayRun);
        Expr::sequence(arguments, span).then(Expr::fail(
            "ARGACCES1",
            arity.complaint(name, count) + ".",
            span,
        ))
    }

    fn library_call(&mut self, callee: &Node, nodes: &'n [Node], span: Span) -> Option<Expr> {
        let name = callee.text();
        if let Some(&(_, min, max)) = UNEVALUATING.iter().find(|(known, ..)| *known == name) {
            let arity = Arity { min, max };
            return Some(match arity.accepts(nodes.len()) {
                true => self.form(name, nodes, span),
                false => self.wrong_count(callee, arity, vec![nil(span); nodes.len()], None),
            });
        }
        let (builtin, arguments) = (library(name)?, self.values(nodes));
        Some(match (name, nodes) {
            _ if !Arity::of(builtin).accepts(nodes.len()) => {
                self.wrong_count(callee, Arity::of(builtin), arguments, None)
            }
            // One variable holds one object, even if that is a number or a string.
            ("eq", [left, right]) if left.as_name().is_some_and(|name| right.as_name() == Some(name)) => {
                Expr::sequence(arguments, span).then(Expr::constant(true, span))
            }
            _ => self.apply(builtin, arguments, span),
        })
    }

    fn unknown_call(&mut self, callee: &'n Node, arguments: &'n [Node], span: Span) -> Expr {
        let name = callee.text();
        if self.is_unknown(name) {
            let error = Diagnostic::error(callee.span, format!("there is no function `{name}`"));
            let hint = "define it; one from Cogent's DataHub, GUI or system libraries can be a host function";
            let error = self.with_suggestion(error.hint(hint), name);
            // A program that looks names up at run time can define them then too.
            let certainty =
                if self.lowerer.survey.reflects { Certainty::MayBeCaught } else { Certainty::Runs };
            self.at_most(certainty, |body| body.fault(error, Certainty::Runs));
        }
        let function = self.fetch(name, span);
        self.dynamic_call(function, None, arguments, Vec::new(), span)
    }

    pub fn method_call(
        &mut self,
        instance: &'n Node,
        name: &Node,
        arguments: &'n [Node],
        span: Span,
    ) -> Expr {
        let (instance, mut steps) = (self.value(instance), Vec::new());
        let instance = self.remember("instance", instance, &mut steps);
        let method = Expr::builtin(Builtin::GammaMethod, [instance.clone(), symbol(name.text(), span)], span);
        self.dynamic_call(method, Some(instance), arguments, steps, span)
    }

    /// Whether an argument is evaluated depends on the function, so it is compiled both ways.
    fn dynamic_call(
        &mut self,
        function: Expr,
        instance: Option<Expr>,
        nodes: &'n [Node],
        mut steps: Vec<Expr>,
        span: Span,
    ) -> Expr {
        let may_pass_forms = self.lowerer.survey.may_pass_forms();
        let function = if may_pass_forms { self.remember("callee", function, &mut steps) } else { function };
        let mut arguments = Vec::from_iter(instance);
        for node in nodes {
            arguments.push(if may_pass_forms && !matches!(node.kind, Kind::Literal(_)) {
                let is_kept = Expr::builtin(
                    Builtin::GammaTakesForm,
                    [function.clone(), Expr::index(arguments.len(), span)],
                    span,
                );
                Expr::branch(
                    is_kept,
                    self.quoted(node),
                    self.at_most(Certainty::Tentative, |body| body.value(node)),
                )
            } else {
                self.value(node)
            });
        }
        steps.push(Expr::builtin(
            Builtin::GammaCall,
            [function, Expr::new(ExprKind::Arguments(arguments), span)],
            span,
        ));
        Expr::sequence(steps, span)
    }
}

/// Whether it can show that an expression has been evaluated, other than by an error.
fn has_effect(expr: &Expr) -> bool {
    expr.any(&|kind| match kind {
        ExprKind::Builtin(builtin, _) => builtin.effect > Effect::Pure && *builtin != Builtin::GammaGet,
        _ => matches!(kind, ExprKind::Call(..) | ExprKind::Unlinked(..) | ExprKind::SetLocal(..)),
    })
}
