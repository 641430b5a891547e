//! Lets `(bind ?x (create$ ?x ...))` and its kin change their variable in place.
//!
//! That needs the first operand to be the only owner of its value, and so to be the last to be read.

use clp_front::table::Builtin;
use clp_front::table::Passing;

use clp_front::ir::{Expr, ExprKind, Function, Global};

pub(super) fn prepare(function: &mut Function) {
    let mut body = function.body.take();
    body.rewrite(&mut |expr| match &mut expr.kind {
        ExprKind::SetLocal(local, update) if consumed(update).and_then(Expr::as_local) == Some(*local) => {
            let others = &update.operands()[1..];
            if others.iter().any(|other| other.mentions(*local))
                && !others.iter().any(|other| other.assigns(*local))
            {
                // The first operand is still checked first.
                let mut steps = vec![update.operands()[0].clone()];
                evaluate_ahead(&mut update.operands_mut()[1..], function, &mut steps);
                steps.push(expr.take());
                *expr = Expr::sequence(steps, expr.span);
            }
        }
        // A global lets go of its value just before the update, which must then be sure to set it again.
        ExprKind::SetGlobal(global, update)
            if updates(*global, update) && (!update.kind.can_fail() || has_range(update)) =>
        {
            let mut steps = Vec::new();
            evaluate_ahead(update.operands_mut(), function, &mut steps);
            if let Some(builtin) = update.kind.builtin().filter(|_| has_range(update)) {
                let arguments =
                    update.operands()[..3].iter().cloned().chain([Expr::symbol(builtin.name, update.span)]);
                steps.push(Expr::builtin(Builtin::CheckRange, arguments, update.span));
            }
            steps.push(Expr::new(ExprKind::UnbindGlobal(*global), expr.span));
            steps.push(expr.take());
            *expr = Expr::sequence(steps, expr.span);
        }
        _ => {}
    });
    function.body = body;
}

/// The operand that an operation would change in place if it owned it.
pub(super) fn consumed(operation: &Expr) -> Option<&Expr> {
    let takes_first = match &operation.kind {
        ExprKind::Concat(_) => true,
        ExprKind::Builtin(builtin, arguments) => {
            !Expr::any_spread(arguments)
                && builtin
                    .parameter(0)
                    .is_some_and(|first| matches!(first.passing, Passing::OwnedValue | Passing::OwnedFields))
        }
        _ => false,
    };
    operation.operands().first().filter(|_| takes_first)
}

/// Whether `update` changes the global's own value, at its front or at its end.
fn updates(global: Global, update: &Expr) -> bool {
    let tail = update.operands().last().filter(|_| matches!(update.kind, ExprKind::Concat(_)));
    consumed(update)
        .into_iter()
        .chain(tail)
        .any(|part| matches!(part.unchecked().kind, ExprKind::Global(read) if read == global))
}

/// Whether it fails only if its second and third operands are not a range of its first.
fn has_range(update: &Expr) -> bool {
    update.kind.builtin().is_some_and(|builtin| matches!(builtin, Builtin::Replace | Builtin::Delete))
}

fn evaluate_ahead(operands: &mut [Expr], function: &mut Function, steps: &mut Vec<Expr>) {
    for operand in operands {
        *operand = function.remember("part", operand.take(), steps);
    }
}
