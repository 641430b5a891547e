//! Guards, which lead from values of unknown type into a clone with unboxed numbers.
//!
//! Only a function that loops or recurses is worth one, and only for the parameters that it computes with.

use clp_front::language::Types;

use super::call_graph::{callees, components};
use clp_front::ir::{Arithmetic, Expr, ExprKind, Function, FunctionId, Logic, Table, Type};

/// For each parameter, the kinds of number that the code suggests; none if it is not used as a number.
type Hints = Vec<Types>;

/// The hints of each function that deserves a guard.
pub(super) fn plan(functions: &Table<FunctionId, Function>) -> Table<FunctionId, Option<Hints>> {
    let calls = functions.map(|function| callees(&function.body));
    let mut hints = functions.map(|function| vec![Types::NONE; function.parameters.len()]);
    let mut is_hot = functions.map(|_| false);
    for component in components(&calls) {
        for id in component.twice() {
            hints[id] = gather(&functions[id], &hints);
            is_hot[id] = component.is_recursive
                || functions[id].body.any(&ExprKind::is_loop)
                || calls[id].iter().any(|&callee| is_hot[callee]);
        }
    }
    functions.ids().map(|id| is_hot[id].then(|| std::mem::take(&mut hints[id]))).collect()
}

fn gather(function: &Function, known: &Table<FunctionId, Hints>) -> Hints {
    let mut hints = function.locals.map(|_| Types::NONE);
    let mut note = |operand: &Expr, types| {
        if let Some(local) = operand.as_local() {
            hints[local] = hints[local] | types;
        }
    };
    function.body.walk(&mut |expr| match &expr.kind {
        ExprKind::Expect(types, _, operand) if types.is_within(Types::NUMBER) => {
            note(operand, Types::INTEGER)
        }
        ExprKind::Arithmetic(_, pair) | ExprKind::Compare(_, pair) if pair.iter().any(looks_like_float) => {
            pair.iter().for_each(|operand| note(operand, Types::FLOAT));
        }
        ExprKind::Call(callee, arguments) => {
            arguments.iter().zip(&known[*callee]).for_each(|(it, types)| note(it, *types))
        }
        _ => {}
    });
    function.parameters.iter().map(|&parameter| hints[parameter]).collect()
}

fn looks_like_float(expr: &Expr) -> bool {
    expr.ty == Type::FLOAT || matches!(expr.kind, ExprKind::Arithmetic(Arithmetic::Divide, _))
}

/// The guards for a clone of `function` with these argument types. Each returns if its guess is right.
pub(super) fn guards(id: FunctionId, function: &Function, hints: &[Types], arguments: &[Type]) -> Vec<Expr> {
    let span = function.span;
    let parameters = || function.parameters.iter().map(|&parameter| Expr::local(parameter, span));
    let is_open = |at: &usize| hints[*at] != Types::NONE && Type::NUMBER.is_within(arguments[*at]);
    let open: Vec<usize> = (0..hints.len()).filter(is_open).collect();
    let as_hinted =
        open.iter().map(|&at| if hints[at].overlaps(Types::FLOAT) { Types::FLOAT } else { Types::INTEGER });
    let mut guesses = vec![vec![Types::INTEGER; open.len()], as_hinted.collect()];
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
