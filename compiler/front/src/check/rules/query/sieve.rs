//! Finds the comparisons that a query's condition starts with, so that the runtime can pass over the facts or
//! instances that they reject, and index them.

use std::collections::HashMap;

use crate::ir::{Comparison, Expr, ExprKind, LocalId, Logic};
use crate::language::query::{MOST_COMPARISONS, Relation};
use crate::table::{Builtin, Effect};

/// A slot, a relation and a value for each comparison of the variable `member`. The variables of its query that
/// are `unchosen` are that one and those after it.
pub(super) fn comparisons(condition: &Expr, member: LocalId, unchosen: &[LocalId]) -> Vec<Expr> {
    let mut finder = Finder { member, unchosen, remembered: HashMap::new(), found: Vec::new() };
    finder.add(condition, true);
    finder.found.truncate(MOST_COMPARISONS);
    while finder.found.pop_if(|(_, relation, _)| *relation == Relation::Given).is_some() {}
    let arguments = |(slot, relation, value): (Expr, Relation, Expr)| {
        let name = ExprKind::Named(format!("slot {relation:?}"), relation as i64);
        [slot, Expr { kind: name, ..Expr::index(0, value.span) }, void_on_error(value)]
    };
    finder.found.into_iter().flat_map(arguments).collect()
}

/// The value is computed more often than the program says, so that must not show.
fn void_on_error(value: Expr) -> Expr {
    let span = value.span;
    if value.as_constant().is_some() {
        return value;
    }
    let handler = Expr::builtin(Builtin::ForgetCaught, [], span).then(Expr::void(span));
    Expr::new(ExprKind::Catch(Box::new([value, handler])), span)
}

struct Finder<'a> {
    member: LocalId,
    unchosen: &'a [LocalId],
    /// The operands that a comparison of more than two keeps in variables.
    remembered: HashMap<LocalId, Expr>,
    found: Vec<(Expr, Relation, Expr)>,
}

impl Finder<'_> {
    /// Adds what must hold for the truth of a condition to be `sense`. None where it meets anything else.
    fn add(&mut self, condition: &Expr, sense: bool) -> Option<()> {
        let (relation, operands) = match &condition.kind {
            ExprKind::Truth(operand) => return self.add(operand, sense),
            ExprKind::Not(operand) => return self.add(operand, !sense),
            ExprKind::Logic(logic, both) if (*logic == Logic::And) == sense => {
                return both.iter().try_for_each(|operand| self.add(operand, sense));
            }
            ExprKind::Sequence(steps) => {
                let (last, earlier) = steps.split_last()?;
                for step in earlier {
                    let ExprKind::SetLocal(local, value) = &step.kind else { return None };
                    self.remembered.insert(*local, Expr::clone(value));
                }
                return self.add(last, sense);
            }
            _ if self.is_fixed(condition) => {
                let truth = condition.clone().wrap(if sense { ExprKind::Truth } else { ExprKind::Not });
                self.found.push((Expr::constant(false, condition.span), Relation::Given, truth));
                return Some(());
            }
            ExprKind::Identical(both) => (if sense { Relation::Same } else { Relation::Differs }, &both[..]),
            ExprKind::Compare(how, both) => (relation(if sense { *how } else { how.negated() }), &both[..]),
            ExprKind::Builtin(Builtin::Member, both) if sense => (Relation::IsIn, &both[..]),
            _ => return None,
        };
        let recalled = |operand: &Expr| match operand.kind {
            ExprKind::Local(local, _) => self.remembered.get(&local).unwrap_or(operand).clone(),
            _ => operand.clone(),
        };
        let (left, right) = (recalled(&operands[0]), recalled(&operands[1]));
        let compared = |read: &Expr, relation, value: &Expr| {
            Some((self.slot_of(read)?, relation, self.is_fixed(value).then(|| value.clone())?))
        };
        let found =
            compared(&left, relation, &right).or_else(|| compared(&right, relation.converse(), &left))?;
        self.found.push(found);
        Some(())
    }

    /// The number or the name of the slot, in `?member:slot`.
    fn slot_of(&self, read: &Expr) -> Option<Expr> {
        let ExprKind::Builtin(builtin, arguments) = &read.unchecked().kind else { return None };
        let is_read = reads_slot(*builtin) && arguments[0].as_local() == Some(self.member);
        (is_read && arguments[1].as_constant().is_some()).then(|| arguments[1].clone())
    }

    /// Whether an expression has no effect, and the same value for every member that is passed over.
    fn is_fixed(&self, expr: &Expr) -> bool {
        !expr.any(&|kind| match kind {
            ExprKind::Local(local, _) => self.unchosen.contains(local) || self.remembered.contains_key(local),
            ExprKind::Builtin(builtin, _) => {
                let is_quiet_read = reads_slot(*builtin) && *builtin != Builtin::FactSlotValue;
                builtin.effect != Effect::Pure && !is_quiet_read && *builtin != Builtin::QueryName
            }
            ExprKind::Global(_) | ExprKind::Expect(..) | ExprKind::Arithmetic(..) => false,
            ExprKind::Logic(..) | ExprKind::If(_) => false,
            other => !other.is_pure(),
        })
    }
}

fn reads_slot(builtin: Builtin) -> bool {
    [Builtin::NumberedSlot, Builtin::QuerySlot, Builtin::QueryInstanceSlot, Builtin::FactSlotValue]
        .contains(&builtin)
}

fn relation(comparison: Comparison) -> Relation {
    match comparison {
        Comparison::Equal => Relation::Equal,
        Comparison::NotEqual => Relation::Unequal,
        Comparison::Less => Relation::Less,
        Comparison::LessOrEqual => Relation::AtMost,
        Comparison::Greater => Relation::Greater,
        Comparison::GreaterOrEqual => Relation::AtLeast,
    }
}
