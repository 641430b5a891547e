//! Decides where each local is declared: by its first assignment if that is in scope for all its uses, else at the top.

use clp_front::ir::{Expr, ExprKind, Function, LocalId, Read, Table};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Home {
    #[default]
    Unused,
    Parameter,
    /// A loop's pattern declares it.
    Loop,
    /// Its first assignment declares it. That is a statement of the block with this address.
    Block(*const Expr),
    Top,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Declaration {
    pub home: Home,
    pub assignments: usize,
    /// Whether it is an `Option`, because it may be read while unbound.
    pub is_optional: bool,
}

pub(super) fn declarations(function: &Function) -> Table<LocalId, Declaration> {
    let mut found = function.locals.map(|_| Declaration::default());
    function.parameters.iter().for_each(|&parameter| found[parameter].home = Home::Parameter);
    visit(&function.body, None, &mut Vec::new(), &mut found);
    found
}

/// `block` is the sequence that `expr` is a statement of, and `open` holds all the sequences around it.
fn visit(
    expr: &Expr,
    block: Option<&Expr>,
    open: &mut Vec<*const Expr>,
    found: &mut Table<LocalId, Declaration>,
) {
    match expr.kind {
        ExprKind::Count(counter, _) => found[counter].home = Home::Loop,
        ExprKind::ForEach { field, index, .. } => {
            [field, index].into_iter().for_each(|local| found[local].home = Home::Loop)
        }
        _ => {}
    }
    let own_block = matches!(expr.kind, ExprKind::Sequence(_)).then_some(expr);
    open.extend(own_block.map(std::ptr::from_ref));
    expr.operands().iter().for_each(|operand| visit(operand, own_block, open, found));
    open.pop_if(|_| own_block.is_some());

    let Some(declaration) = expr.kind.local().map(|local| &mut found[local]) else { return };
    let is_assignment = matches!(expr.kind, ExprKind::SetLocal(..));
    declaration.assignments += usize::from(is_assignment);
    declaration.is_optional |= matches!(expr.kind, ExprKind::Local(_, Read::Checked));
    declaration.home = match (declaration.home, block) {
        (home @ (Home::Parameter | Home::Loop), _) => home,
        _ if declaration.is_optional => Home::Top,
        (Home::Unused, Some(block)) if is_assignment => Home::Block(block),
        (Home::Block(home), _) if open.contains(&home) => Home::Block(home),
        _ => Home::Top,
    };
}
