//! Types conditions, which tell each branch more about the locals that they test.

use super::infer::Inference;
use super::simplify::sequence;
use super::state::State;
use clp_front::ir::{Expr, ExprKind, Logic, Type};

/// A typed condition, with the states in which it is true and false.
type Outcome = (Expr, State, State);

impl Inference<'_, '_> {
    pub fn branch(&mut self, [condition, then, otherwise]: &[Expr; 3]) -> Expr {
        let span = condition.span;
        let (condition, if_true, if_false) = self.condition(condition);
        let mut after = State::default();
        let [then, otherwise] = [(then, if_true), (otherwise, if_false)].map(|(branch, state)| {
            self.state = state;
            let typed = self.state.is_reached().then(|| self.expr(branch));
            after.join(&self.state);
            typed
        });
        self.state = after;
        let (then, otherwise) = match (then, otherwise) {
            (Some(then), Some(otherwise)) => (then, otherwise),
            (then, otherwise) => {
                return sequence([Some(condition), then, otherwise].into_iter().flatten(), span);
            }
        };
        let (mut steps, test) = split_last(condition);
        let ty = then.ty | otherwise.ty;
        steps.push(Expr::branch(test, then, otherwise).typed(ty));
        sequence(steps, span)
    }

    /// A condition whose value is wanted for itself.
    pub fn truth(&mut self, condition: &Expr) -> Expr {
        let (typed, if_true, if_false) = self.condition(condition);
        self.state = if_true;
        self.state.join(&if_false);
        typed
    }

    /// The typed condition yields `TRUE` or `FALSE`, and is a constant at heart if only one is possible.
    pub fn condition(&mut self, condition: &Expr) -> Outcome {
        let span = condition.span;
        let (test, if_true, if_false) = match &condition.kind {
            ExprKind::Truth(operand) => return self.condition(operand),
            ExprKind::Logic(logic, operands) => return self.logic(*logic, operands),
            ExprKind::Not(operand) => {
                let (test, if_true, if_false) = self.condition(operand);
                (test.negated(), if_false, if_true)
            }
            ExprKind::IsType(types, operand) => {
                let operand = self.expr(operand);
                let (if_true, if_false) =
                    self.fork(&operand, operand.ty.only(*types), operand.ty.without(*types));
                (operand.is_type(*types), if_true, if_false)
            }
            _ => {
                let value = self.expr(condition);
                let (if_true, if_false) = self.fork(&value, value.ty.when(true), value.ty.when(false));
                (
                    if value.ty.is_within(Type::BOOLEAN) { value } else { value.wrap(ExprKind::Truth) },
                    if_true,
                    if_false,
                )
            }
        };
        let typed = match (if_true.is_reached(), if_false.is_reached()) {
            (true, true) => test.typed(Type::BOOLEAN),
            (truth, _) => sequence([test, Expr::constant(truth, span)], span),
        };
        (typed, if_true, if_false)
    }

    fn fork(&mut self, tested: &Expr, if_true: Type, if_false: Type) -> (State, State) {
        let local = match &tested.kind {
            ExprKind::Sequence(steps) => steps.last().and_then(Expr::as_local),
            _ => tested.as_local(),
        };
        let state = std::mem::take(&mut self.state);
        (state.clone().assuming(local, if_true), state.assuming(local, if_false))
    }

    fn logic(&mut self, logic: Logic, [left, right]: &[Expr; 2]) -> Outcome {
        let span = left.span;
        // Orders a pair of states as "goes on" and "is decided", and back again.
        let arrange =
            |if_true, if_false| if logic == Logic::And { (if_true, if_false) } else { (if_false, if_true) };
        let (left, if_true, if_false) = self.condition(left);
        let (goes_on, mut decided): (State, State) = arrange(if_true, if_false);
        if !goes_on.is_reached() {
            let (if_true, if_false) = arrange(goes_on, decided);
            return (left, if_true, if_false);
        }
        self.state = goes_on;
        let (right, if_true, if_false) = self.condition(right);
        let (mut goes_on, decided_by_right) = arrange(if_true, if_false);
        let left_can_decide = decided.is_reached();
        decided.join(&decided_by_right);
        // rustc, too, must see that a local is bound, and cannot always follow a short circuit.
        goes_on.share_unbound(&mut decided);
        let (if_true, if_false) = arrange(goes_on, decided);
        let ty = Type::truth(if_true.is_reached(), if_false.is_reached());
        let typed = if !left_can_decide {
            sequence([left, right], span)
        } else if right.as_constant().is_some_and(|right| right.is_true() == (logic == Logic::And)) {
            left
        } else {
            Expr::new(ExprKind::Logic(logic, Box::new([left, right])), span).typed(ty)
        };
        (typed, if_true, if_false)
    }
}

/// The steps that prepare an expression, and the one that yields its value.
fn split_last(expr: Expr) -> (Vec<Expr>, Expr) {
    match expr.kind {
        ExprKind::Sequence(mut steps) => {
            let last = steps.remove(steps.len() - 1);
            (steps, last)
        }
        _ => (Vec::new(), expr),
    }
}
