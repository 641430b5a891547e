//! The statements that choose, repeat and handle errors. Each has a value, which the optimiser drops if it is unused.

use super::{Body, Certainty, nil};
use crate::ir::{Expr, ExprKind, LocalId};
use crate::source::Span;
use crate::syntax::gamma::Node;
use crate::table::Builtin;

impl<'n> Body<'_, 'n> {
    /// `None` if the form is not one of these.
    pub fn control(&mut self, head: &str, operands: &'n [Node], span: Span) -> Option<Expr> {
        self.at_most(Certainty::MayRun, |body| {
            Some(match (head, operands) {
                ("if", [test, then, otherwise @ ..]) => {
                    Expr::branch(body.condition(test), body.value(then), body.progn(otherwise, span))
                }
                ("and", []) => Expr::constant(true, span),
                ("and", [tests @ .., last]) => {
                    let arms = tests.iter().map(|test| (body.condition(test).negated(), nil(span))).collect();
                    Expr::first_of(arms, body.value(last))
                }
                ("or", _) => body.first_true(operands, span),
                ("while", [test, action]) => body.repeat(test, &[action], span),
                ("for", [start, test, step, action]) => {
                    body.value(start).then(body.repeat(test, &[action, step], span))
                }
                ("with", [variable, walk, source, action, statement, target @ ..]) => {
                    let result = body.with(variable, [walk.text(), action.text()], source, statement, span);
                    target.iter().fold(result, |result, target| {
                        body.set_variable(Builtin::GammaAssign, target, result)
                    })
                }
                ("condition", cases) => body.choose(cases, span, Self::condition),
                ("switch", [subject, cases @ ..]) => {
                    let (subject, mut steps) = (body.value(subject), Vec::new());
                    let subject = body.remember("subject", subject, &mut steps);
                    steps.push(body.choose(cases, span, |body, key| {
                        let key = body.value(key);
                        body.operator("==", [subject.clone(), key], span)
                    }));
                    Expr::sequence(steps, span)
                }
                ("try", [attempt, handler]) => {
                    let attempt = body.at_most(Certainty::MayBeCaught, |body| body.value(attempt));
                    let handler = Expr::builtin(Builtin::GammaCaught, [], span).then(body.value(handler));
                    body.catch(attempt, handler, span)
                }
                ("protect", [attempt, cleanup]) => body.protect(attempt, cleanup, span),
                _ => return None,
            })
        })
    }

    fn first_true(&mut self, operands: &'n [Node], span: Span) -> Expr {
        let mut values = self.values(operands);
        let last = values.pop().unwrap_or_else(|| nil(span));
        values.into_iter().rfold(last, |otherwise, value| {
            let mut steps = Vec::new();
            let value = self.remember("either", value, &mut steps);
            steps.push(Expr::branch(value.clone(), value, otherwise));
            Expr::sequence(steps, span)
        })
    }

    /// Yields what the last of `actions` did in the last pass.
    fn repeat(&mut self, test: &'n Node, actions: &[&'n Node], span: Span) -> Expr {
        let (last, test) = (self.function.add_local("last"), self.condition(test));
        let mut actions: Vec<_> = actions.iter().map(|action| self.value(action)).collect();
        let kept = actions.pop().map(|action| keep_in(last, action));
        let pass = Expr::sequence(actions.into_iter().chain(kept), span);
        let repeat = Expr::new(ExprKind::While([test, pass].into()), span);
        Expr::sequence([Expr::set(last, nil(span)), repeat, Expr::local(last, span)], span)
    }

    fn with(
        &mut self,
        variable: &'n Node,
        [walk, action]: [&str; 2],
        source: &'n Node,
        statement: &'n Node,
        span: Span,
    ) -> Expr {
        let (source, mut steps) = (self.value(source), Vec::new());
        let source = if action == "do" { source } else { self.remember("source", source, &mut steps) };
        let items = Expr::builtin(
            if walk == "on" { Builtin::GammaTails } else { Builtin::GammaElements },
            [source.clone()],
            span,
        );
        let items = self.remember("items", items, &mut steps);
        let [field, index, gathered] =
            ["item", "index", "gathered"].map(|name| self.function.add_local(name));
        let gather = |parts| Expr::set(gathered, Expr::new(ExprKind::Concat(parts), span));
        steps.push(gather(Vec::new()));
        steps.push(self.scoped(|body| {
            let mut pass = vec![body.bind(variable.text(), Expr::local(field, span), false)];
            let mut value = body.value(statement);
            if action != "do" {
                value = body.remember("value", value, &mut pass);
                let add = gather(vec![Expr::local(gathered, span), value.clone()]);
                value = if action == "collect" { add } else { Expr::branch(value, add, Expr::void(span)) };
            }
            pass.push(value);
            Expr::new(
                ExprKind::ForEach { field, index, parts: [items, Expr::sequence(pass, span)].into() },
                span,
            )
            .then(nil(span))
        }));
        if action != "do" {
            steps.push(Expr::builtin(Builtin::GammaCollected, [source, Expr::local(gathered, span)], span));
        }
        Expr::sequence(steps, span)
    }

    fn choose(
        &mut self,
        cases: &'n [Node],
        span: Span,
        mut test: impl FnMut(&mut Self, &'n Node) -> Expr,
    ) -> Expr {
        let (mut arms, mut otherwise) = (Vec::new(), nil(span));
        for case in cases {
            match case.children() {
                [key, statement] => arms.push((test(self, key), self.value(statement))),
                statements => otherwise = self.progn(statements, span),
            }
        }
        Expr::first_of(arms, otherwise)
    }

    /// The error waits in a local, so that the cleanup is written once, and can fail or catch errors of its own.
    fn protect(&mut self, attempt: &'n Node, cleanup: &'n Node, span: Span) -> Expr {
        let [result, failure] = ["result", "failure"].map(|name| self.function.add_local(name));
        let attempt = keep_in(result, self.value(attempt));
        let handler = Expr::set(failure, Expr::builtin(Builtin::GammaSuspendError, [], span));
        let steps = [
            Expr::set(result, nil(span)),
            Expr::set(failure, nil(span)),
            self.catch(attempt, handler, span),
            self.value(cleanup),
            Expr::builtin(Builtin::GammaResumeError, [Expr::local(failure, span)], span),
            Expr::local(result, span),
        ];
        Expr::sequence(steps, span)
    }
}

/// Assigns the value of a run of statements, and leaves them statements.
pub(super) fn keep_in(local: LocalId, mut value: Expr) -> Expr {
    match &mut value.kind {
        ExprKind::Sequence(steps) => {
            let last = steps.pop().map(|last| keep_in(local, last));
            steps.extend(last);
            value
        }
        _ => Expr::set(local, value),
    }
}
