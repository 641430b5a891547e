//! Chooses the type that each local is kept as, and which parameters are handed over rather than lent.

use std::collections::HashSet;

use super::Specialised;
use super::call_graph::Component;
use super::in_place::consumed;
use clp_front::ir::{Expr, ExprKind, FunctionId, Linkage, LocalId, Read, Table, Type};

/// For each local, a type that covers all that it ever holds.
pub(super) fn local_types(Specialised { function, parameters, .. }: &Specialised) -> Table<LocalId, Type> {
    let mut types = function.locals.map(|_| Type::NEVER);
    function.parameters.iter().zip(parameters).for_each(|(&local, parameter)| types[local] = parameter.ty);
    function.body.walk(&mut |expr| match &expr.kind {
        ExprKind::Local(local, _) => types[*local] |= expr.ty,
        ExprKind::SetLocal(local, value) => types[*local] |= value.ty,
        ExprKind::ForEach { field, parts, .. } => types[*field] |= parts[0].ty.field(),
        _ => {}
    });
    types
}

/// The locals that may be read while unbound.
pub(super) fn optional_locals(body: &Expr) -> HashSet<LocalId> {
    let mut optional = HashSet::new();
    body.walk(&mut |expr| {
        if let ExprKind::Local(local, Read::Checked) = expr.kind {
            optional.insert(local);
        }
    });
    optional
}

pub(super) fn choose_types(specialised: &mut Specialised) {
    let (types, function) = (local_types(specialised), &mut specialised.function);
    let optional = optional_locals(&function.body);
    // A local that may be unbound anywhere is an `Option` everywhere.
    function.body.rewrite(&mut |expr| match &mut expr.kind {
        ExprKind::Local(local, read) if optional.contains(local) => *read = Read::Checked,
        _ => {}
    });
    function.locals.iter_mut().zip(types.iter()).for_each(|(local, &ty)| local.ty = ty);
}

/// The callees outside the component must have had their turn.
pub(super) fn choose_ownership(component: &Component, functions: &mut Table<FunctionId, Specialised>) {
    for id in component.twice() {
        let function = &functions[id].function;
        let wanted = wanted_locals(&function.body, functions);
        let is_fixed = matches!(function.linkage, Linkage::Fixed(_));
        let is_wanted: Vec<_> =
            function.parameters.iter().map(|local| !is_fixed && wanted.contains(local)).collect();
        for (parameter, is_wanted) in functions[id].parameters.iter_mut().zip(is_wanted) {
            parameter.is_owned = is_wanted || parameter.ty.repr().is_plain();
        }
    }
}

/// The locals that are assigned, changed in place, or handed to a function that owns its argument.
fn wanted_locals(body: &Expr, functions: &Table<FunctionId, Specialised>) -> Vec<LocalId> {
    let moved = |operand: &Expr| match operand.unchecked().kind {
        ExprKind::Local(local, Read::Last) => Some(local),
        _ => None,
    };
    let mut wanted = Vec::new();
    body.walk(&mut |expr| match &expr.kind {
        ExprKind::SetLocal(local, _) => wanted.push(*local),
        ExprKind::Call(callee, arguments) => {
            let passed = arguments.iter().zip(&functions[*callee].parameters);
            let kept = passed.filter(|(_, parameter)| parameter.is_owned && !parameter.ty.repr().is_plain());
            wanted.extend(kept.filter_map(|(argument, _)| moved(argument)));
        }
        _ => wanted.extend(consumed(expr).filter(|first| can_grow(expr, first)).and_then(moved)),
    });
    wanted
}

/// `create$` changes its first part in place only if that is a multifield.
fn can_grow(operation: &Expr, first: &Expr) -> bool {
    !matches!(operation.kind, ExprKind::Concat(_)) || first.ty.is_within(Type::MULTIFIELD)
}
