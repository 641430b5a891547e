//! Lets a query skip, inside the runtime, the facts that its condition is sure to reject at once.

use crate::ir::{Comparison, Expr, ExprKind, LocalId, Logic};
use crate::table::Builtin;

/// The first thing that a condition asks: that a slot equal some value.
#[derive(Clone)]
pub(super) struct Sieve {
    /// The number of the slot.
    pub slot: Expr,
    pub value: Expr,
    /// Whether it is `=` rather than `eq`.
    pub is_numeric: bool,
}

/// The sieve for the variable `fact`, given the variables of its query that are chosen before it, and not.
pub(super) fn find(condition: &Expr, fact: LocalId, outer: &[LocalId], inner: &[LocalId]) -> Option<Sieve> {
    let (operands, is_numeric) = match &condition.kind {
        ExprKind::Truth(first) => return find(first, fact, outer, inner),
        ExprKind::Logic(Logic::And, both) => return find(&both[0], fact, outer, inner),
        ExprKind::Identical(operands) => (operands, false),
        ExprKind::Compare(Comparison::Equal, operands) => (operands, true),
        _ => return None,
    };
    let [left, right] = [operands[0].unchecked(), operands[1].unchecked()];
    [(left, right), (right, left)].into_iter().find_map(|(read, value)| {
        let (_, slot) = slot_read(read).filter(|read| read.0 == fact)?;
        // The value is computed once more than the program says, so that must not show.
        let is_plain = match value.kind {
            ExprKind::Constant(_) | ExprKind::Global(_) => true,
            ExprKind::Local(local, _) => !inner.contains(&local),
            _ => slot_read(value).is_some_and(|read| outer.contains(&read.0)),
        };
        is_plain.then(|| Sieve { slot: slot.clone(), value: value.clone(), is_numeric })
    })
}

/// The variable and the slot's number in `?fact:slot`, if its template is known.
fn slot_read(expr: &Expr) -> Option<(LocalId, &Expr)> {
    match &expr.kind {
        ExprKind::Builtin(builtin, arguments) if *builtin == Builtin::NumberedSlot => {
            Some((arguments[0].as_local()?, &arguments[1]))
        }
        _ => None,
    }
}
