//! Calls from one method of a generic function to another.

use crate::language::{ConstructKind, Types};

use super::operand;
use crate::check::{Body, Place};
use crate::diagnostic::Checked;
use crate::ir::{CallableId, Demand, Expr, ExprKind, Id as _, Link};
use crate::source::Span;
use crate::syntax::Cursor;

pub fn call_next(body: &mut Body<'_, '_>, cursor: Cursor<'_>) -> Checked<Expr> {
    cursor.finish()?;
    Ok(in_method(body, Link::NextMethod, Vec::new(), cursor.span)
        .unwrap_or_else(|| no_next_method(cursor.span)))
}

pub fn has_next(body: &mut Body<'_, '_>, cursor: Cursor<'_>) -> Checked<Expr> {
    cursor.finish()?;
    Ok(in_method(body, Link::HasNextMethod, Vec::new(), cursor.span)
        .unwrap_or_else(|| Expr::constant(false, cursor.span)))
}

pub fn override_next(body: &mut Body<'_, '_>, mut cursor: Cursor<'_>) -> Checked<Expr> {
    let arguments = body.arguments(cursor.rest());
    Ok(in_method(body, Link::OverrideNextMethod, arguments, cursor.span)
        .unwrap_or_else(|| no_next_method(cursor.span)))
}

pub fn call_specific(body: &mut Body<'_, '_>, mut cursor: Cursor<'_>) -> Checked<Expr> {
    const FORM: &str = "call-specific-method";
    let span = cursor.span;
    let name = operand(body, &mut cursor, "the name of a generic function")?;
    let index = operand(body, &mut cursor, "the index of a method")?;
    body.refuse_mismatch(&name, Types::SYMBOL, FORM, 1);
    body.refuse_mismatch(&index, Types::INTEGER, FORM, 2);
    let mut arguments = vec![index.expect(Types::INTEGER, Demand::Argument(FORM, 2))];
    arguments.extend(body.arguments(cursor.rest()));

    // A computed name is compared with that of each generic function in sight.
    let mut names: Vec<String> = match name.as_constant() {
        Some(name) => vec![name.text().into()],
        None => body
            .checker
            .all_constructs()
            .filter(|it| it.kind == ConstructKind::Defgeneric)
            .map(|it| it.name.clone())
            .collect(),
    };
    names.sort();
    let mut steps = Vec::new();
    let name =
        body.function.remember("generic", name.expect(Types::SYMBOL, Demand::Argument(FORM, 1)), &mut steps);
    let arm = |candidate: &String| {
        let generic = CallableId::from_index(body.checker.find(ConstructKind::Defgeneric, candidate)?.index);
        let call = Expr::new(ExprKind::Unlinked(Link::SpecificMethod(generic), arguments.clone()), span);
        Some((name.clone().identical(Expr::symbol(candidate, span)), call))
    };
    let unknown =
        Expr::fail("GENRCFUN3", "call-specific-method was not given the name of a generic function.", span);
    steps.push(Expr::first_of(names.iter().filter_map(arm).collect(), unknown));
    Ok(Expr::sequence(steps, span))
}

fn in_method(body: &Body<'_, '_>, link: Link, arguments: Vec<Expr>, span: Span) -> Option<Expr> {
    (body.place == Place::Method).then(|| Expr::new(ExprKind::Unlinked(link, arguments), span))
}

fn no_next_method(span: Span) -> Expr {
    Expr::fail("GENRCEXE2", "There is no next method outside a method.", span)
}
