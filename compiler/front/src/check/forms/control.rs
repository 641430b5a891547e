//! Binding, branching and error handling.

use std::collections::HashSet;

use crate::check::body::Jumps;
use crate::check::defglobal::use_global;
use crate::check::{Body, concat, objects};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Arithmetic, Expr, ExprKind, Global, Id as _, Type};
use crate::source::Span;
use crate::syntax::lexemes;
use crate::syntax::tree::{Expression, ExpressionKind, Name, Variable};
use crate::table::Builtin;

pub fn bind(
    body: &mut Body<'_>,
    target: &Expression<'_>,
    values: &[Expression<'_>],
    span: Span,
) -> Checked<Expr> {
    if let Some(bound) = objects::bind_in_handler(body, target, values, span) {
        return bound;
    }
    let mut values = body.arguments(values);
    let value = if values.len() > 1 { Some(concat(values, span)) } else { values.pop().map(Expr::unspread) };
    let (ExpressionKind::Global(Variable { name, .. }), span) = (&target.kind, target.span) else {
        return body
            .assign(Name { text: target.variable_name().unwrap_or_default(), span: target.span }, value);
    };
    let id = use_global(body.checker, *name)?;
    let value =
        value.unwrap_or_else(|| Expr::builtin(Builtin::InitialValue, [Expr::index(id.index(), span)], span));
    let global = Global::Defglobal(id);
    Ok(Expr::new(ExprKind::SetGlobal(global, value.into()), span)
        .then(Expr::new(ExprKind::Global(global), span)))
}

pub fn switch(
    body: &mut Body<'_>,
    subject: &Expression<'_>,
    cases: &[(Expression<'_>, Vec<Expression<'_>>)],
    default: Option<&[Expression<'_>]>,
    span: Span,
) -> Checked<Expr> {
    let (mut steps, mut arms, mut seen) = (Vec::new(), Vec::new(), HashSet::new());
    let subject = body.single(subject);
    let subject = body.function.remember("subject", subject, &mut steps);
    for (case, actions) in cases {
        let words: Vec<_> = lexemes(case.text).map(|(_, word)| &case.text[word]).collect();
        if !seen.insert(case.as_constant().ok_or(words)) {
            let error = Diagnostic::error(case.span, "this `switch` already has this case").code("PRCDRPSR3");
            return Err(error.hint("remove one of the two").into());
        }
        arms.push((subject.clone().identical(body.single(case)), body.actions(actions, case.span)));
    }
    let otherwise = default.map_or(Expr::constant(false, span), |actions| body.actions(actions, span));
    steps.push(Expr::first_of(arms, otherwise));
    Ok(Expr::sequence(steps, span).typed(Type::ANY))
}

pub fn return_value(body: &mut Body<'_>, value: Option<&Expression<'_>>, span: Span) -> Checked<Expr> {
    if !body.jumps.can_return {
        let error = Diagnostic::error(span, "`return` cannot be used here").code("PRCDRPSR2");
        return Err(error
            .hint("it must be an action of a function or rule, not an argument or a top-level command")
            .into());
    }
    let (mut value, mut steps) = (value.map_or(Expr::void(span), |value| body.single(value)), Vec::new());
    if !body.cleanups.is_empty() {
        value = body.function.remember("result", value, &mut steps);
        steps.extend(body.cleanups.iter().rev().cloned());
    }
    steps.push(value.wrap(ExprKind::Return));
    Ok(Expr::sequence(steps, span))
}

/// Yields whether there was an error.
pub fn try_catch(
    body: &mut Body<'_>,
    actions: &[Expression<'_>],
    handler: &[Expression<'_>],
    span: Span,
) -> Expr {
    let attempt = yielding(body.actions(actions, span), false);
    let handler =
        Expr::builtin(Builtin::ReportCaught, [], span).then(yielding(body.actions(handler, span), true));
    Expr::new(ExprKind::Catch(Box::new([attempt, handler])), span)
}

/// In CLIPS, even a `return` inside a `try` gives the value of the `try`.
fn yielding(mut actions: Expr, has_caught: bool) -> Expr {
    let outcome = Expr::constant(has_caught, actions.span);
    actions.rewrite(&mut |expr| {
        if let ExprKind::Return(value) = &mut expr.kind {
            **value = value.take().then(outcome.clone());
        }
    });
    actions.then(outcome)
}

pub fn timer(body: &mut Body<'_>, actions: &[Expression<'_>], span: Span) -> Expr {
    let (now, mut steps) = (|| Expr::builtin(Builtin::Time, [], span), Vec::new());
    let started = body.function.remember("started", now(), &mut steps);
    steps.push(body.with_jumps(Jumps::default(), |body| body.actions(actions, span)));
    steps.push(now().arithmetic(Arithmetic::Subtract, started, span));
    Expr::sequence(steps, span)
}

/// Yields whether the file could be opened.
pub fn with_open_file(
    body: &mut Body<'_>,
    arguments: &[Expression<'_>],
    actions: &[Expression<'_>],
    span: Span,
) -> Expr {
    let (mut arguments, mut steps): (Vec<_>, _) =
        (arguments.iter().map(|it| body.single(it)).collect(), Vec::new());
    for (argument, name) in arguments.iter_mut().zip(["path", "name"]) {
        *argument = body.function.remember(name, argument.take(), &mut steps);
    }
    let close = Expr::builtin(Builtin::Close, [arguments[1].clone()], span);
    body.cleanups.push(close.clone());
    let actions = body.actions(actions, span).then(Expr::constant(true, span));
    body.cleanups.pop();
    let actions = actions.finally(close, body.function.add_local("result"));
    steps.push(Expr::branch(
        Expr::builtin(Builtin::Open, arguments, span),
        actions,
        Expr::constant(false, span),
    ));
    Expr::sequence(steps, span)
}
