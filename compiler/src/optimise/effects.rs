//! Finds the functions that can do without the context or a `Result`, and those that must watch the stack.

use clp_front::table::Effect;

use super::Specialised;
use super::call_graph::Component;
use clp_front::ir::{ExprKind, FunctionId, Linkage, Table};

#[derive(Clone, Copy, Default)]
pub struct Effects {
    pub needs_context: bool,
    pub can_fail: bool,
    /// It may lead back to itself, and so checks for room on the stack.
    pub checks_stack: bool,
}

/// The callees outside the component must have had their turn.
pub(super) fn find(
    component: &Component,
    calls: &Table<FunctionId, Vec<FunctionId>>,
    functions: &mut Table<FunctionId, Specialised>,
) {
    for &id in &component.functions {
        let function = &functions[id].function;
        let is_fixed = matches!(function.linkage, Linkage::Fixed(_));
        let has_effect = |least| function.body.calls_builtin(|builtin| builtin.effect >= least);
        // A command or an initial value starts a chain of calls, and is not in the middle of one.
        let is_start = function.never_nests || (is_fixed && function.parameters.is_empty());
        let can_recurse = component.is_recursive || (has_effect(Effect::Runs) && !is_start);
        let callee_has =
            |test: fn(Effects) -> bool| calls[id].iter().any(|&callee| test(functions[callee].effects));
        let needs_context = has_effect(Effect::Engine)
            || function.body.any(&touches_context)
            || callee_has(|it| it.needs_context);
        let can_fail = function.body.any(&ExprKind::can_fail) || callee_has(|it| it.can_fail);
        let has_both = is_fixed || can_recurse;
        let checks_stack = can_recurse && (!function.is_preamble || has_effect(Effect::Runs));
        functions[id].effects = Effects {
            needs_context: needs_context || has_both,
            can_fail: can_fail || has_both,
            checks_stack,
        };
    }
}

fn touches_context(kind: &ExprKind) -> bool {
    matches!(
        kind,
        ExprKind::Global(_) | ExprKind::SetGlobal(..) | ExprKind::UnbindGlobal(_) | ExprKind::Catch(_)
    )
}
