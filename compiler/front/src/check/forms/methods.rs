//! Calls from one method of a generic function to another.

use crate::check::{Body, Place};
use crate::ir::{CallableId, Demand, Expr, ExprKind, Id as _, Link};
use crate::language::{ConstructKind, Types};
use crate::source::Span;
use crate::syntax::tree::{Expression, Next};

pub fn next(body: &mut Body<'_>, next: &Next<'_>, span: Span) -> Expr {
    let (link, arguments) = match next {
        Next::Call => (Link::NextMethod, Vec::new()),
        Next::Exists => (Link::HasNextMethod, Vec::new()),
        Next::Override(arguments) => (Link::OverrideNextMethod, body.arguments(arguments)),
    };
    match next {
        _ if body.place == Place::Method => Expr::new(ExprKind::Unlinked(link, arguments), span),
        Next::Exists => Expr::constant(false, span),
        _ => Expr::fail("GENRCEXE2", "There is no next method outside a method.", span),
    }
}

pub fn call_specific(
    body: &mut Body<'_>,
    generic: &Expression<'_>,
    index: &Expression<'_>,
    given: &[Expression<'_>],
    span: Span,
) -> Expr {
    const FORM: &str = "call-specific-method";
    let (name, index) = (body.single(generic), body.single(index));
    body.refuse_mismatch(&name, Types::SYMBOL, FORM, 1);
    body.refuse_mismatch(&index, Types::INTEGER, FORM, 2);
    let mut arguments = vec![index.expect(Types::INTEGER, Demand::Argument(FORM, 2))];
    arguments.extend(body.arguments(given));

    // A computed name is compared with that of each generic function in sight.
    let mut names: Vec<String> = match name.as_constant() {
        Some(name) => vec![name.text().into()],
        None => body
            .checker
            .program
            .live_constructs()
            .map(|it| it.1)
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
    Expr::sequence(steps, span)
}
