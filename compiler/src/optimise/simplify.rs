//! Puts typed expressions together without the parts that have no effect.

use clp_front::ir::{Expr, ExprKind, Logic, Type};
use clp_front::source::Span;
use clp_front::table::Builtin;

/// The most items that `printout`s are joined up to.
const MAX_PRINTED: usize = 24;

/// Runs typed steps in order for the value of the last. It ends early at one that never yields.
pub(super) fn sequence(steps: impl IntoIterator<Item = Expr>, span: Span) -> Expr {
    let mut steps = steps.into_iter().peekable();
    let mut kept = Vec::new();
    while let Some(step) = steps.next() {
        let is_last = steps.peek().is_none();
        append(&mut kept, if is_last { step } else { discard(step) });
        if kept.last().is_some_and(|step| step.ty.is_never()) {
            break;
        }
    }
    match &kept[..] {
        [] | [_] => kept.pop().unwrap_or_else(|| Expr::void(span)),
        [.., last] => Expr { ty: last.ty, kind: ExprKind::Sequence(kept), span },
    }
}

fn append(steps: &mut Vec<Expr>, step: Expr) {
    if let ExprKind::Sequence(inner) = step.kind {
        return inner.into_iter().for_each(|step| append(steps, step));
    }
    steps.pop_if(|last| last.as_constant().is_some());
    let follows_void =
        steps.last().is_some_and(|last| last.ty == Type::VOID && matches!(last.kind, ExprKind::Builtin(..)));
    if follows_void && step.as_constant().is_some() && step.ty == Type::VOID {
        return;
    }
    let unmerged = match steps.last_mut() {
        Some(last) => merge_prints(last, step),
        None => Some(step),
    };
    steps.extend(unmerged);
}

/// Adds the items of one `printout` to the one before, if evaluating them sooner cannot show. Otherwise gives it back.
fn merge_prints(first: &mut Expr, mut second: Expr) -> Option<Expr> {
    let (ExprKind::Builtin(earlier, printed), ExprKind::Builtin(later, items)) =
        (&mut first.kind, &mut second.kind)
    else {
        return Some(second);
    };
    let can_merge = [*earlier, *later] == [Builtin::Printout; 2]
        && printed.len() < MAX_PRINTED
        && printed[0].as_constant().is_some_and(|name| items[0].as_constant() == Some(name))
        && !items.iter().any(|item| item.any(&|kind| !kind.is_pure()));
    if !can_merge {
        return Some(second);
    }
    printed.extend(items.drain(1..));
    None
}

/// What must still run of a typed expression when its value is not needed.
pub(super) fn discard(mut expr: Expr) -> Expr {
    let span = expr.span;
    if expr.kind.is_pure() || matches!(expr.kind, ExprKind::Sequence(_)) {
        let operands: Vec<_> = expr.operands_mut().iter_mut().map(Expr::take).collect();
        return sequence(operands.into_iter().chain([Expr::void(span)]), span);
    }
    match &mut expr.kind {
        ExprKind::Logic(logic, operands) => {
            let [left, right] = operands.each_mut().map(Expr::take);
            let left = if *logic == Logic::And { left } else { left.negated().typed(Type::BOOLEAN) };
            discard(Expr::branch(left, right, Expr::void(span)))
        }
        ExprKind::If(parts) => {
            let [condition, then, otherwise] = parts.each_mut().map(Expr::take);
            let [then, otherwise] = [then, otherwise].map(discard);
            if then.as_constant().is_some() && otherwise.as_constant().is_some() {
                return discard(condition);
            }
            let ty = then.ty | otherwise.ty;
            Expr::branch(condition, then, otherwise).typed(ty)
        }
        ExprKind::Catch(parts) => {
            let parts = parts.each_mut().map(|part| discard(part.take()));
            Expr { ty: parts[0].ty | parts[1].ty, kind: ExprKind::Catch(Box::new(parts)), span }
        }
        _ => expr,
    }
}
