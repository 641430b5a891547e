//! Guards, which lead from values of unknown type into a clone with unboxed numbers.
//!
//! Only a function that loops or recurses is worth one, and only for the parameters that it computes with.

use clp_front::ir::{Expr, ExprKind, Function, FunctionId, Logic, Type};
use clp_front::language::Types;

use super::parameters::Summary;

/// The positions of the arguments that a guard would test.
pub(super) fn tested(summary: &Summary, arguments: &[Type]) -> Vec<usize> {
    let is_open = |&at: &usize| {
        let usage = summary.parameters[at];
        usage.as_number != Types::NONE && !usage.is_tested && Type::NUMBER.is_within(arguments[at])
    };
    (0..arguments.len()).filter(|_| summary.repeats).filter(is_open).collect()
}

/// The guards for a clone of `function` with these argument types. Each returns if its guess is right.
pub(super) fn guards(
    id: FunctionId,
    function: &Function,
    summary: &Summary,
    arguments: &[Type],
) -> Vec<Expr> {
    let span = function.span;
    let parameters = || function.parameters.iter().map(|&parameter| Expr::local(parameter, span));
    let open = tested(summary, arguments);
    let as_used = |&at: &usize| {
        if summary.parameters[at].as_number.overlaps(Types::FLOAT) { Types::FLOAT } else { Types::INTEGER }
    };
    let mut guesses = vec![vec![Types::INTEGER; open.len()], open.iter().map(as_used).collect()];
    guesses.dedup();
    let guard = |guess: Vec<Types>| {
        let tests = open
            .iter()
            .zip(guess)
            .map(|(&at, types)| Expr::local(function.parameters[at], span).is_type(types));
        let call = Expr::call(id, parameters().collect(), span).wrap(ExprKind::Return);
        Expr::branch(Expr::logic(Logic::And, tests, span), call, Expr::void(span))
    };
    guesses.into_iter().filter(|guess| !guess.is_empty()).map(guard).collect()
}
