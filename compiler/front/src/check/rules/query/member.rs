//! One variable of a query's set, and the code that moves and reads it.

use super::Source;
use crate::check::Body;
use crate::check::rules::TemplateId;

use crate::ir::{Expr, ExprKind, Id as _, LocalId};
use crate::source::Span;
use crate::syntax::tree::Name;
use crate::table::Builtin;

pub(super) struct Member<'n> {
    pub name: Name<'n>,
    pub local: LocalId,
    pub groups: Groups,
    pub source: &'static Source,
    /// What its sieve is given.
    pub comparisons: Vec<Expr>,
}

impl Member<'_> {
    pub fn address(&self, span: Span) -> Expr {
        Expr::local(self.local, span)
    }

    pub fn shown(&self, span: Span) -> Expr {
        self.source
            .shown
            .map_or(self.address(span), |function| Expr::builtin(function, [self.address(span)], span))
    }

    pub fn rewind(&self, span: Span) -> Expr {
        Expr::set(self.local, Expr::constant(false, span))
    }

    /// Moves on within a group, and yields whether there was anything left in it.
    pub fn advance(&self, group: Expr) -> Expr {
        let span = group.span;
        let arguments = [group, self.address(span)].into_iter().chain(self.comparisons.iter().cloned());
        let next = Expr::builtin(self.source.next, arguments, span);
        Expr::set(self.local, next).then(self.address(span).is_type(self.source.address))
    }

    /// `?member:slot`. If the member has one template, the slot is found now.
    pub fn read(&self, body: &Body<'_>, slot: &str, span: Span) -> Expr {
        let slots = match self.groups {
            Groups::One(Expr { kind: ExprKind::Named(_, template), .. }) => {
                body.checker.program.rulebase.templates[TemplateId::from_index(template as usize)]
                    .slots
                    .as_deref()
            }
            _ => None,
        };
        let name = Expr::symbol(slot, span);
        match slots.and_then(|slots| slots.iter().position(|it| it.name == slot)) {
            Some(at) => {
                Expr::builtin(Builtin::NumberedSlot, [self.address(span), Expr::index(at, span), name], span)
            }
            None => Expr::builtin(self.source.slot, [self.address(span), name], span),
        }
    }

    pub fn exists(&self, span: Span) -> Expr {
        Expr::builtin(self.source.exists, [self.address(span)], span)
    }
}

pub(super) enum Groups {
    One(Expr),
    /// A local that holds their numbers.
    Several(Expr),
}
