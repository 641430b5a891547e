//! Loops.

use crate::check::Body;
use crate::check::body::Jumps;
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Demand, Expr, ExprKind};
use crate::language::Types;
use crate::source::Span;
use crate::syntax::tree::{Expression, Name};

pub fn while_loop(
    body: &mut Body<'_>,
    condition: &Expression<'_>,
    actions: &[Expression<'_>],
    span: Span,
) -> Expr {
    let parts = Box::new([body.single(condition), loop_body(body, actions, [], span)]);
    Expr::new(ExprKind::While(parts), span).then(Expr::constant(false, span))
}

pub fn count(
    body: &mut Body<'_>,
    variable: Option<Name<'_>>,
    (first, last): (Option<&Expression<'_>>, &Expression<'_>),
    actions: &[Expression<'_>],
    span: Span,
) -> Expr {
    let (first, last) =
        (first.map_or(Expr::constant(1, span), |first| body.single(first)), body.single(last));
    let reported = body.checker.diagnostics.len();
    let first = checked(body, first, Types::INTEGER, "loop-for-count", 1);
    let last = checked(body, last, Types::INTEGER, "loop-for-count", 2);
    // CLIPS takes a bound of the wrong type for bad syntax.
    body.checker.diagnostics[reported..].iter_mut().for_each(|error| error.code = Some("PRNTUTIL2"));
    let counter = body.function.add_local(variable.map_or("count", |it| it.text));
    let actions =
        loop_body(body, actions, variable.map(|it| (it.text.into(), Expr::local(counter, span))), span);
    Expr::new(ExprKind::Count(counter, Box::new([first, last, actions])), span)
        .then(Expr::constant(false, span))
}

/// Yields what the actions last did, which the optimiser stops keeping if nothing reads it.
pub fn each_field(
    body: &mut Body<'_>,
    form: &'static str,
    variable: Option<Name<'_>>,
    list: &Expression<'_>,
    actions: &[Expression<'_>],
    span: Span,
) -> Expr {
    let list = body.operand(list);
    let list = checked(body, list, Types::MULTIFIELD, form, 1);
    let stem = variable.map_or("field", |it| it.text);
    let index_name = format!("{stem}-index");
    let [field, index, last] = [stem, &index_name, "last"].map(|name| body.function.add_local(name));
    let aliases =
        variable.map(|_| [(stem.into(), Expr::local(field, span)), (index_name, Expr::local(index, span))]);
    let actions = loop_body(body, actions, aliases.into_iter().flatten(), span);
    let forget = Expr::set(last, Expr::constant(false, span));
    let parts = Box::new([list, forget.clone().then(Expr::set(last, actions))]);
    Expr::sequence(
        [forget, Expr::new(ExprKind::ForEach { field, index, parts }, span), Expr::local(last, span)],
        span,
    )
}

pub fn break_loop(body: &mut Body<'_>, span: Span) -> Checked<Expr> {
    let Some(outer_cleanups) = body.jumps.loop_cleanups else {
        let error = Diagnostic::error(span, "`break` cannot be used here").code("PRCDRPSR2");
        return Err(error.hint("it must be an action of a loop").into());
    };
    let cleanups = body.cleanups[outer_cleanups..].iter().rev().cloned();
    Ok(Expr::sequence(cleanups.chain([Expr::new(ExprKind::Break, span)]), span))
}

fn checked(body: &mut Body<'_>, operand: Expr, types: Types, form: &'static str, position: usize) -> Expr {
    body.refuse_mismatch(&operand, types, form, position);
    operand.expect(types, Demand::Argument(form, position))
}

/// Lowers actions that `break` can leave.
pub fn loop_body(
    body: &mut Body<'_>,
    actions: &[Expression<'_>],
    variables: impl IntoIterator<Item = (String, Expr)>,
    span: Span,
) -> Expr {
    let jumps = Jumps { loop_cleanups: Some(body.cleanups.len()), ..body.jumps };
    body.with_aliases(variables, |body| body.with_jumps(jumps, |body| body.actions(actions, span)))
}
