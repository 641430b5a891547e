//! Finds the last read of each value, which can move it, and removes assignments that nothing reads.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::simplify::discard;
use clp_front::ir::{Expr, ExprKind, Function, Local, LocalId, Read, Table};

/// For each local, whether its present value may still be read.
type Live = Table<LocalId, bool>;

pub(super) fn mark_last_reads(function: &mut Function) {
    Liveness::new(&function.locals, None).visit(&mut function.body, &mut function.locals.map(|_| false));
}

/// The locals that are live where a region of code starts and ends, and where a `break` in it leads.
pub(super) struct Borders {
    pub before: BTreeSet<LocalId>,
    pub after: BTreeSet<LocalId>,
    pub after_loop: BTreeSet<LocalId>,
}

/// The `regions` are the addresses of expressions in `body`, which stays as it is.
pub(super) fn live_at_borders(
    body: &mut Expr,
    locals: &Table<LocalId, Local>,
    regions: &HashSet<*const Expr>,
) -> HashMap<*const Expr, Borders> {
    let mut liveness = Liveness::new(locals, Some(regions));
    liveness.visit(body, &mut locals.map(|_| false));
    liveness.borders
}

struct Liveness<'a> {
    /// How many reasons each local has to count as live here: it is borrowed, or an error handler reads it.
    pins: Table<LocalId, usize>,
    after_loops: Vec<Live>,
    /// Whether this visit only finds what a loop reads, and changes nothing.
    is_trial: bool,
    /// If there are any, the analysis only notes their borders.
    regions: Option<&'a HashSet<*const Expr>>,
    borders: HashMap<*const Expr, Borders>,
}

impl<'a> Liveness<'a> {
    fn new(locals: &Table<LocalId, Local>, regions: Option<&'a HashSet<*const Expr>>) -> Self {
        Self {
            pins: locals.map(|_| 0),
            after_loops: Vec::new(),
            is_trial: false,
            regions,
            borders: HashMap::new(),
        }
    }

    /// Turns what is live after `expr` into what is live before it.
    fn visit(&mut self, expr: &mut Expr, live: &mut Live) {
        let address = std::ptr::from_ref(expr);
        if self.is_trial || !self.regions.is_some_and(|regions| regions.contains(&address)) {
            return self.node(expr, live);
        }
        let after = members(live);
        self.node(expr, live);
        let after_loop = self.after_loops.last().map(members).unwrap_or_default();
        self.borders.insert(address, Borders { before: members(live), after, after_loop });
    }

    fn node(&mut self, expr: &mut Expr, live: &mut Live) {
        let span = expr.span;
        let variables = match expr.kind {
            ExprKind::Count(counter, _) => vec![counter],
            ExprKind::ForEach { field, index, .. } => vec![field, index],
            _ => Vec::new(),
        };
        if expr.ty.is_never() {
            live.fill(false);
        }
        match &mut expr.kind {
            ExprKind::Local(local, read) => {
                if *read == Read::Shared && self.can_drop(*local, live) {
                    *read = Read::Last;
                }
                live[*local] = true;
            }
            ExprKind::SetLocal(local, value) if self.can_drop(*local, live) => {
                *expr = discard(value.take());
                self.visit(expr, live);
            }
            ExprKind::UnbindLocal(local) if self.can_drop(*local, live) => *expr = Expr::void(span),
            ExprKind::SetLocal(local, _) | ExprKind::UnbindLocal(local) => {
                live[*local] = false;
                self.operands(expr.operands_mut(), live);
            }
            ExprKind::Sequence(steps) => steps.iter_mut().rev().for_each(|step| self.visit(step, live)),
            ExprKind::If(parts) => {
                let [condition, then, otherwise] = &mut **parts;
                let mut in_then = live.clone();
                self.visit(then, &mut in_then);
                self.visit(otherwise, live);
                unite(live, &in_then);
                self.visit(condition, live);
            }
            ExprKind::Logic(_, operands) => {
                let [left, right] = &mut **operands;
                self.maybe(right, live);
                self.visit(left, live);
            }
            ExprKind::While(parts) => {
                let [condition, body] = &mut **parts;
                self.repeat(Some(condition), body, live);
            }
            ExprKind::Count(..) | ExprKind::ForEach { .. } => {
                let Some((body, range)) = expr.operands_mut().split_last_mut() else { return };
                self.pinning(range.iter().filter_map(Expr::as_local).collect(), |this| {
                    this.repeat(None, body, live)
                });
                variables.into_iter().for_each(|variable| live[variable] = false);
                self.operands(range, live);
            }
            ExprKind::Catch(parts) => {
                let [body, handler] = &mut **parts;
                let mut on_error = live.clone();
                self.visit(handler, &mut on_error);
                self.pinning(on_error.ids().filter(|&local| on_error[local]).collect(), |this| {
                    this.visit(body, live)
                });
                unite(live, &on_error);
            }
            ExprKind::Break => self.after_loops.last().into_iter().for_each(|after| live.clone_from(after)),
            ExprKind::Return(_) | ExprKind::Fail(..) => {
                live.fill(false);
                self.operands(expr.operands_mut(), live);
            }
            _ => self.operands(expr.operands_mut(), live),
        }
    }

    fn can_drop(&self, local: LocalId, live: &Live) -> bool {
        !self.is_trial && self.regions.is_none() && !live[local] && self.pins[local] == 0
    }

    /// An operand may be a borrow of a local, which later operands then must not move.
    fn operands(&mut self, operands: &mut [Expr], live: &mut Live) {
        let lent: Vec<_> = operands.iter().map(Expr::as_local).collect();
        lent.iter().flatten().for_each(|&local| self.pins[local] += 1);
        for (operand, local) in operands.iter_mut().zip(lent).rev() {
            local.into_iter().for_each(|local| self.pins[local] -= 1);
            self.visit(operand, live);
        }
    }

    fn pinning(&mut self, locals: Vec<LocalId>, visit: impl FnOnce(&mut Self)) {
        locals.iter().for_each(|&local| self.pins[local] += 1);
        visit(self);
        locals.iter().for_each(|&local| self.pins[local] -= 1);
    }

    /// Visits an expression that may or may not run.
    fn maybe(&mut self, expr: &mut Expr, live: &mut Live) {
        let skipped = live.clone();
        self.visit(expr, live);
        unite(live, &skipped);
    }

    /// One trial finds what is live at the head of a loop, since a second round can read nothing new.
    fn repeat(&mut self, mut condition: Option<&mut Expr>, body: &mut Expr, live: &mut Live) {
        let was_trial = self.is_trial;
        let after = live.clone();
        self.after_loops.push(after.clone());
        // Only a `break` leaves an endless loop.
        let is_endless = condition.as_ref().is_some_and(|condition| condition.as_constant().is_some());
        if is_endless {
            live.fill(false);
        }
        for is_trial in [true, false].into_iter().take(if was_trial { 1 } else { 2 }) {
            self.is_trial = is_trial;
            self.visit(body, live);
            if !is_endless {
                unite(live, &after);
            }
            condition.iter_mut().for_each(|condition| self.visit(condition, live));
        }
        self.after_loops.pop();
        self.is_trial = was_trial;
    }
}

fn members(live: &Live) -> BTreeSet<LocalId> {
    live.ids().filter(|&local| live[local]).collect()
}

fn unite(live: &mut Live, other: &Live) {
    live.iter_mut().zip(other.iter()).for_each(|(live, other)| *live |= other);
}
