//! Splits the base case off a function that recurses like a tree, so that its callers can inline it.
//!
//! Most calls of such a function are leaves, and those then cost no call at all.

use clp_front::ir::{Expr, ExprKind, Function, FunctionId, Linkage, Table};

/// The most nodes that the test and the base case may each have.
const MAX_NODES: usize = 12;

pub(super) fn split_all(functions: &mut Table<FunctionId, Function>) {
    for id in functions.ids() {
        if !matches!(functions[id].linkage, Linkage::Fixed(_)) && branching(&functions[id].body, id) > 1 {
            split(id, functions);
        }
    }
}

/// How many times one run can call `function`. In a loop, that counts as twice.
fn branching(expr: &Expr, function: FunctionId) -> usize {
    let inside = expr.operands().iter().map(|operand| branching(operand, function));
    match &expr.kind {
        ExprKind::If(parts) => branching(&parts[0], function) + inside.skip(1).max().unwrap_or(0),
        ExprKind::Call(callee, _) if *callee == function => 1 + inside.sum::<usize>(),
        kind if kind.is_loop() => 2 * inside.sum::<usize>().min(1),
        _ => inside.sum(),
    }
}

fn split(id: FunctionId, functions: &mut Table<FunctionId, Function>) {
    let rest_id = functions.next_id();
    let function = &mut functions[id];
    let span = function.span;
    let arguments = function.parameters.iter().map(|&parameter| Expr::local(parameter, span)).collect();
    let Some(rest) = recursive_part(&mut function.body) else { return };
    let body = std::mem::replace(rest, Expr::call(rest_id, arguments, span));
    let name = format!("{} further", function.name);
    let rest = Function { name, comment: None, linkage: Linkage::Internal, body, ..function.clone() };
    function.is_preamble = true;
    functions.push(rest);
}

/// What runs when the test at the start of a body finds no base case.
fn recursive_part(body: &mut Expr) -> Option<&mut Expr> {
    let is_cheap = |expr: &Expr| {
        let acts = |kind: &ExprKind| {
            matches!(kind, ExprKind::Call(..) | ExprKind::SetLocal(..) | ExprKind::UnbindLocal(_))
        };
        expr.size() <= MAX_NODES && !expr.any(&acts)
    };
    let span = body.span;
    match &mut body.kind {
        ExprKind::If(parts) if is_cheap(&parts[0]) => {
            let base = parts[1..].iter().position(is_cheap)?;
            Some(&mut parts[2 - base])
        }
        ExprKind::Sequence(steps)
            if is_cheap(&steps[0]) && steps[0].any(&|kind| matches!(kind, ExprKind::Return(_))) =>
        {
            let rest = Expr::sequence(steps.split_off(1), span);
            steps.push(rest);
            steps.last_mut()
        }
        _ => None,
    }
}
