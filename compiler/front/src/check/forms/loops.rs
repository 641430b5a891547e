//! Loops.

use crate::language::Types;

use super::operand;
use crate::check::Body;
use crate::check::body::Jumps;
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Demand, Expr, ExprKind};
use crate::syntax::{Cursor, Node};

pub fn while_loop(body: &mut Body<'_, '_>, mut cursor: Cursor<'_>) -> Checked<Expr> {
    let condition = operand(body, &mut cursor, "a condition")?;
    let actions = loop_body(body, &mut cursor, []);
    Ok(Expr::new(ExprKind::While(Box::new([condition, actions])), cursor.span)
        .then(Expr::constant(false, cursor.span)))
}

pub fn loop_for_count(body: &mut Body<'_, '_>, mut cursor: Cursor<'_>) -> Checked<Expr> {
    let span = cursor.span;
    let (name, first, last) = match header(&mut cursor)? {
        None => (None, Expr::constant(1, span), operand(body, &mut cursor, "a count")?),
        Some((name, mut range)) => {
            let mut first = Expr::constant(1, span);
            let mut last = operand(body, &mut range, "a count")?;
            if range.peek().is_some() {
                first = std::mem::replace(&mut last, operand(body, &mut range, "the last value")?);
            }
            range.finish()?;
            (Some(name), first, last)
        }
    };
    let first = checked(body, first, Types::INTEGER, "loop-for-count", 1);
    let last = checked(body, last, Types::INTEGER, "loop-for-count", 2);
    let counter = body.function.add_local(name.unwrap_or("count"));
    let actions = loop_body(body, &mut cursor, name.map(|name| (name.into(), Expr::local(counter, span))));
    Ok(Expr::new(ExprKind::Count(counter, Box::new([first, last, actions])), span)
        .then(Expr::constant(false, span)))
}

pub fn foreach(body: &mut Body<'_, '_>, mut cursor: Cursor<'_>) -> Checked<Expr> {
    let (name, _) = cursor.expect("a variable", Node::as_variable)?;
    let list = body.operand(cursor.item("a multifield")?);
    Ok(each_field(body, cursor, "foreach", Some(name), list))
}

pub fn progn_fields(body: &mut Body<'_, '_>, mut cursor: Cursor<'_>) -> Checked<Expr> {
    let (name, list) = match header(&mut cursor)? {
        None => (None, cursor.item("a multifield")?),
        Some((name, mut header)) => {
            let list = header.item("a multifield")?;
            header.finish()?;
            (Some(name), list)
        }
    };
    let list = body.operand(list);
    Ok(each_field(body, cursor, "progn$", name, list))
}

pub fn break_loop(body: &mut Body<'_, '_>, cursor: Cursor<'_>) -> Checked<Expr> {
    cursor.finish()?;
    let Some(outer_cleanups) = body.jumps.loop_cleanups else {
        let error = Diagnostic::error(cursor.span, "`break` cannot be used here").code("PRCDRPSR2");
        return Err(error.hint("it must be an action of a loop").into());
    };
    let cleanups = body.cleanups[outer_cleanups..].iter().rev().cloned();
    Ok(Expr::sequence(cleanups.chain([Expr::new(ExprKind::Break, cursor.span)]), cursor.span))
}

/// Takes a list that begins with the loop's variable, if that comes next.
fn header<'n>(cursor: &mut Cursor<'n>) -> Checked<Option<(&'n str, Cursor<'n>)>> {
    if cursor.peek().and_then(Node::as_list).and_then(<[Node]>::first).and_then(Node::as_variable).is_none() {
        return Ok(None);
    }
    let mut header = cursor.list("a variable in parentheses")?;
    let (name, _) = header.expect("a variable", Node::as_variable)?;
    Ok(Some((name, header)))
}

/// Yields what the actions last did, which the optimiser stops keeping if nothing reads it.
fn each_field(
    body: &mut Body<'_, '_>,
    mut cursor: Cursor<'_>,
    form: &'static str,
    name: Option<&str>,
    list: Expr,
) -> Expr {
    let span = cursor.span;
    let list = checked(body, list, Types::MULTIFIELD, form, 1);
    let stem = name.unwrap_or("field");
    let index_name = format!("{stem}-index");
    let [field, index, last] = [stem, &index_name, "last"].map(|name| body.function.add_local(name));
    let aliases =
        name.map(|name| [(name.into(), Expr::local(field, span)), (index_name, Expr::local(index, span))]);
    let actions = loop_body(body, &mut cursor, aliases.into_iter().flatten());
    let forget = Expr::set(last, Expr::constant(false, span));
    let parts = Box::new([list, forget.clone().then(Expr::set(last, actions))]);
    Expr::sequence(
        [forget, Expr::new(ExprKind::ForEach { field, index, parts }, span), Expr::local(last, span)],
        span,
    )
}

fn checked(
    body: &mut Body<'_, '_>,
    operand: Expr,
    types: Types,
    form: &'static str,
    position: usize,
) -> Expr {
    body.refuse_mismatch(&operand, types, form, position);
    operand.expect(types, Demand::Argument(form, position))
}

/// Lowers the rest of a form as actions that `break` can leave.
pub fn loop_body(
    body: &mut Body<'_, '_>,
    cursor: &mut Cursor<'_>,
    variables: impl IntoIterator<Item = (String, Expr)>,
) -> Expr {
    cursor.keyword("do");
    let jumps = Jumps { loop_cleanups: Some(body.cleanups.len()), ..body.jumps };
    body.with_aliases(variables, |body| {
        body.with_jumps(jumps, |body| body.actions(cursor.rest(), cursor.span))
    })
}
