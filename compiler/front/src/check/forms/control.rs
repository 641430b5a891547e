//! Binding, branching and error handling.

use crate::language::Constant;
use crate::table::Builtin;

use super::operand;
use crate::check::body::Jumps;
use crate::check::call::concat;
use crate::check::{Body, Name};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Arithmetic, Expr, ExprKind, Global, Id as _, Type};
use crate::syntax::{Cursor, NodeKind};

pub fn bind(body: &mut Body<'_, '_>, mut cursor: Cursor<'_>) -> Checked<Expr> {
    let ((text, is_global), span) = cursor.expect("a variable", |node| match &node.kind {
        NodeKind::Variable(name) | NodeKind::MultiVariable(name) => Some((name, false)),
        NodeKind::Global(name) => Some((name, true)),
        _ => None,
    })?;
    let mut values = body.arguments(cursor.rest());
    let value =
        if values.len() > 1 { Some(concat(values, cursor.span)) } else { values.pop().map(Expr::unspread) };
    if !is_global {
        return body.assign(Name { text, span }, value);
    }
    let id = body.checker.expect_global(Name { text, span })?;
    let value =
        value.unwrap_or_else(|| Expr::builtin(Builtin::InitialValue, [Expr::index(id.index(), span)], span));
    let global = Global::Defglobal(id);
    Ok(Expr::new(ExprKind::SetGlobal(global, value.into()), span)
        .then(Expr::new(ExprKind::Global(global), span)))
}

pub fn if_then_else(body: &mut Body<'_, '_>, mut cursor: Cursor<'_>) -> Checked<Expr> {
    let condition = operand(body, &mut cursor, "a condition")?;
    cursor.expect_keyword("then")?;
    let then = body.actions(cursor.until("else"), cursor.span);
    cursor.keyword("else");
    let otherwise = body.actions(cursor.rest(), cursor.span);
    Ok(Expr::branch(condition, then, otherwise))
}

pub fn switch(body: &mut Body<'_, '_>, mut cursor: Cursor<'_>) -> Checked<Expr> {
    let mut steps = Vec::new();
    let subject = operand(body, &mut cursor, "a value")?;
    let subject = body.function.remember("subject", subject, &mut steps);
    let (mut arms, mut seen) = (Vec::new(), Vec::new());
    let mut otherwise = Expr::constant(false, cursor.span);
    while cursor.peek().is_some() {
        let mut arm = cursor.list("`(case ...)` or `(default ...)`")?;
        if arm.keyword("default") {
            otherwise = body.actions(arm.rest(), arm.span);
            break;
        }
        arm.expect_keyword("case")?;
        if let Some(case) = arm.peek().filter(|case| seen.contains(case)) {
            let error = Diagnostic::error(case.span, "this `switch` already has this case").code("PRCDRPSR3");
            return Err(error.hint("remove one of the two").into());
        }
        seen.extend(arm.peek());
        let case = operand(body, &mut arm, "a value")?;
        arm.expect_keyword("then")?;
        arms.push((subject.clone().identical(case), body.actions(arm.rest(), arm.span)));
    }
    cursor.finish()?;
    steps.push(Expr::first_of(arms, otherwise));
    Ok(Expr::sequence(steps, cursor.span).typed(Type::ANY))
}

pub fn progn(body: &mut Body<'_, '_>, mut cursor: Cursor<'_>) -> Checked<Expr> {
    Ok(body.actions(cursor.rest(), cursor.span))
}

pub fn return_value(body: &mut Body<'_, '_>, mut cursor: Cursor<'_>) -> Checked<Expr> {
    let span = cursor.span;
    if !body.jumps.can_return {
        let error = Diagnostic::error(span, "`return` cannot be used here").code("PRCDRPSR2");
        return Err(error
            .hint("it must be an action of a function or rule, not an argument or a top-level command")
            .into());
    }
    let mut value =
        if cursor.peek().is_some() { operand(body, &mut cursor, "a value")? } else { Expr::void(span) };
    cursor.finish()?;
    let mut steps = Vec::new();
    if !body.cleanups.is_empty() {
        value = body.function.remember("result", value, &mut steps);
        steps.extend(body.cleanups.iter().rev().cloned());
    }
    steps.push(value.wrap(ExprKind::Return));
    Ok(Expr::sequence(steps, span))
}

/// Yields whether there was an error.
pub fn try_catch(body: &mut Body<'_, '_>, mut cursor: Cursor<'_>) -> Checked<Expr> {
    let span = cursor.span;
    let attempt = yielding(body.actions(cursor.until("catch"), span), false);
    cursor.keyword("catch");
    let handler = Expr::builtin(Builtin::ReportCaught, [], span)
        .then(yielding(body.actions(cursor.rest(), span), true));
    Ok(Expr::new(ExprKind::Catch(Box::new([attempt, handler])), span))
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

pub fn timer(body: &mut Body<'_, '_>, mut cursor: Cursor<'_>) -> Checked<Expr> {
    let span = cursor.span;
    let now = || Expr::builtin(Builtin::Time, [], span);
    let mut steps = Vec::new();
    let started = body.function.remember("started", now(), &mut steps);
    steps.push(body.with_jumps(Jumps::default(), |body| body.actions(cursor.rest(), span)));
    steps.push(now().arithmetic(Arithmetic::Subtract, started, span));
    Ok(Expr::sequence(steps, span))
}

/// Yields whether the file could be opened.
pub fn with_open_file(body: &mut Body<'_, '_>, mut cursor: Cursor<'_>) -> Checked<Expr> {
    let span = cursor.span;
    let mut header = cursor.list("the arguments of `open`, in parentheses")?;
    let mut steps = Vec::new();
    let path = operand(body, &mut header, "a path")?;
    let path = body.function.remember("path", path, &mut steps);
    let name = operand(body, &mut header, "a logical name")?;
    let name = body.function.remember("name", name, &mut steps);
    let mode = header.peek().map(|_| operand(body, &mut header, "a mode")).transpose()?;
    header.finish()?;

    let close = Expr::builtin(Builtin::Close, [name.clone()], span);
    body.cleanups.push(close.clone());
    let actions = body.actions(cursor.rest(), span).then(Expr::constant(true, span));
    body.cleanups.pop();
    let open = Expr::builtin(Builtin::Open, [path, name].into_iter().chain(mode), span);
    let actions = actions.finally(close, body.function.add_local("result"));
    steps.push(Expr::branch(open, actions, Expr::constant(Constant::FALSE, span)));
    Ok(Expr::sequence(steps, span))
}

/// An expansion among a call's arguments never gets here.
pub fn misplaced_expansion(body: &mut Body<'_, '_>, mut cursor: Cursor<'_>) -> Checked<Expr> {
    operand(body, &mut cursor, "a multifield")?;
    cursor.finish()?;
    Ok(Expr::fail("MISCFUN1", "expand$ works only among the arguments of a call.", cursor.span))
}
