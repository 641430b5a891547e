//! Idioms: small expressions that recur in the cold code of a large program. Each becomes a function, so that
//! its checks and arithmetic are compiled once rather than inlined at every use.
//!
//! ```text
//! (+ (nth$ 2 ?row) 1)        idiom_plus_nth(2, &row, 1).at(&IN_TOTAL, 7)?
//! ```

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash as _, Hasher as _};

use clp_front::ir::{Expr, ExprKind, LocalId, Printer, Read, Repr};
use clp_front::table::{Effect, Passing};
use proc_macro2::Ident;
use quote::quote;

use super::ModuleWriter;
use super::code::{Code, Holding, rust_type};
use super::function::FunctionWriter;
use super::layout::formatted;
use super::names::tagged;
use super::skeleton::LeafKind;
use super::statement::Destination;
use super::text::documentation;
use crate::optimise::hash_shape;

const MAX_NODES: usize = 14;
/// A function of its own costs rustc about as much as this many inlined uses.
const MIN_USES: usize = 4;

#[derive(Default)]
pub(super) struct Idioms {
    /// How often each shape of expression occurs in cold code.
    uses: HashMap<u64, usize>,
    by_skeleton: HashMap<String, Ident>,
    pub definitions: Vec<String>,
}

impl Idioms {
    pub fn count(module: &ModuleWriter<'_>) -> Self {
        let mut idioms = Self::default();
        for cold in module.optimised.functions.iter().filter(|it| module.is_thrifty(it)) {
            cold.function.body.walk(&mut |expr| {
                shape(expr).into_iter().for_each(|it| *idioms.uses.entry(it).or_default() += 1)
            });
        }
        idioms
    }
}

/// `None` unless the expression could be a function, and would be cheaper as one.
fn shape(expr: &Expr) -> Option<u64> {
    let is_borrowed = matches!(expr.kind, ExprKind::Expect(..)) && !expr.ty.repr().is_plain();
    let (mut nodes_left, mut costly, mut hasher) = (MAX_NODES, 0, DefaultHasher::new());
    if is_borrowed || matches!(expr.kind, ExprKind::Sequence(_)) || !is_self_contained(expr, &mut nodes_left)
    {
        return None;
    }
    expr.walk(&mut |expr| {
        costly += usize::from(is_costly(expr));
        hash_shape(expr, &mut hasher);
        expr.ty.repr().hash(&mut hasher);
    });
    (costly >= 2).then(|| hasher.finish())
}

/// Whether it is small, never jumps, and only looks at locals.
fn is_self_contained(expr: &Expr, nodes_left: &mut usize) -> bool {
    let is_movable = match &expr.kind {
        ExprKind::Local(_, read) => *read != Read::Checked && expr.ty.repr() != Repr::Void,
        // A built-in that could change its argument in place would have to copy it instead.
        ExprKind::Builtin(builtin, arguments) => !arguments.iter().enumerate().any(|(at, argument)| {
            let passing = builtin.parameter(at).map(|parameter| parameter.passing);
            matches!(passing, Some(Passing::OwnedValue | Passing::OwnedFields))
                && matches!(argument.unchecked().kind, ExprKind::Local(_, Read::Last))
        }),
        ExprKind::Constant(_)
        | ExprKind::Named(..)
        | ExprKind::Global(_)
        | ExprKind::SetGlobal(..)
        | ExprKind::Sequence(_)
        | ExprKind::If(_)
        | ExprKind::Expect(..)
        | ExprKind::IsType(..)
        | ExprKind::Truth(_)
        | ExprKind::Not(_)
        | ExprKind::Logic(..)
        | ExprKind::Arithmetic(..)
        | ExprKind::Compare(..)
        | ExprKind::Identical(_) => true,
        _ => false,
    };
    let Some(rest) = nodes_left.checked_sub(1).filter(|_| is_movable && !expr.ty.is_never()) else {
        return false;
    };
    *nodes_left = rest;
    expr.operands().iter().all(|operand| is_self_contained(operand, nodes_left))
}

/// Whether the node's own code has branches once it is inlined.
fn is_costly(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Arithmetic(_, pair) | ExprKind::Compare(_, pair) => {
            expr.kind.can_fail() || pair.iter().any(|number| number.ty.repr() == Repr::Number)
        }
        ExprKind::Builtin(builtin, _) => builtin.can_fail || !expr.ty.repr().is_plain(),
        kind => matches!(
            kind,
            ExprKind::Expect(..) | ExprKind::Global(_) | ExprKind::SetGlobal(..) | ExprKind::Identical(_)
        ),
    }
}

impl FunctionWriter<'_, '_> {
    /// A call that evaluates `expr`, if that is an idiom.
    pub fn idiom(&mut self, expr: &Expr) -> Option<Code> {
        if !self.module.is_thrifty(self.this)
            || self.is_in_idiom
            || self.module.idioms.uses.get(&shape(expr)?)? < &MIN_USES
        {
            return None;
        }
        // An error is placed where the idiom is called.
        let (sources, mut is_on_one_line) = (self.module.sources, true);
        let fails_elsewhere = |it: &Expr| {
            let span = if let ExprKind::Expect(_, _, operand) = &it.kind { operand.span } else { it.span };
            it.kind.can_fail() && (span.file, sources.line(span)) != (expr.span.file, sources.line(expr.span))
        };
        expr.walk(&mut |it| is_on_one_line &= !fails_elsewhere(it));
        is_on_one_line.then(|| self.call_idiom(expr))
    }

    fn call_idiom(&mut self, expr: &Expr) -> Code {
        let (repr, can_fail) = (expr.ty.repr(), expr.any(&ExprKind::can_fail));
        let attempts = std::mem::take(&mut self.attempts);
        self.is_in_idiom = true;
        let body = match repr {
            Repr::Void => {
                let (statements, success) =
                    (self.statements(expr, Destination::Discard), can_fail.then(|| quote!(Ok(()))));
                quote!(#statements #success)
            }
            _ if can_fail => self.owned(expr, repr).into_ok(),
            _ => self.statements(expr, Destination::Yield(repr)),
        };
        (self.attempts, self.is_in_idiom) = (attempts, false);

        let changes = |kind: &ExprKind| {
            matches!(kind, ExprKind::SetGlobal(..))
                || kind.builtin().is_some_and(|it| it.effect > Effect::Pure)
        };
        let context = match expr.any(&changes) {
            true => Some(quote!(cx: &mut Context)),
            false => expr.any(&|kind| matches!(kind, ExprKind::Global(_))).then(|| quote!(cx: &Context)),
        };
        let (skeleton, groups) = self.leaves.grouped_skeleton(&body);
        let key = format!("{repr:?} {skeleton}");
        let name = self.module.idioms.by_skeleton.get(&key).cloned().unwrap_or_else(|| {
            let (parameters, body) = self.leaves.abstracted(&groups, body, &self.module.scope);
            let printer = Printer { program: self.module.program, function: &self.this.function, name_of: &|_| String::new() };
            let example = printer.expr(expr, 0);
            let name = self.module.scope.snake(&tagged(&format!("idiom {}", operators(&example)), &key));
            let (docs, returned) = (documentation(&format!("As in {example}")), rust_type(repr));
            let returned = if can_fail { quote!(Result<#returned>) } else { returned };
            let definition = quote!(#docs #[inline(never)] pub(super) fn #name(#(#parameters,)* #context) -> #returned { #body });
            self.module.idioms.definitions.push(formatted(definition));
            self.module.idioms.by_skeleton.insert(key, name.clone());
            name
        });
        let arguments = groups.iter().map(|group| self.leaves.argument(group[0]));
        let context = context.map(|_| quote!(cx));
        let call = quote!(#name(#(#arguments,)* #context));
        if can_fail { self.attempt(call, repr, expr.span) } else { Code::new(call, repr) }
    }

    /// Inside an idiom, a local is one more thing to be passed.
    pub fn local_in_idiom(&mut self, local: LocalId) -> Code {
        let variable = &self.variables[local];
        let (name, repr) = (&variable.name, variable.repr);
        let borrow = (!variable.is_borrowed && !repr.is_plain()).then(|| quote!(&));
        Code::new(self.leaves.add(LeafKind::Local(repr), quote!(#borrow #name)), repr)
            .held(Holding::Reference)
    }
}

/// The first few functions that some printed code calls.
fn operators(code: &str) -> String {
    let heads = code.split('(').filter_map(|list| list.split_whitespace().next());
    Vec::from_iter(heads.filter(|head| !matches!(*head, "expect" | "move" | "progn" | "truth")).take(3))
        .join(" ")
}
