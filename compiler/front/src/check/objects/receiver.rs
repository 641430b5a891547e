//! What only a handler's own actions can do: use the slots of `?self`, and call the next handler.

use super::{ClassId, Link, SlotId};
use crate::check::{Body, Checker, concat};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Arity, Expr, LocalId, Type};
use crate::language::objects::{Access, SystemMessage};
use crate::language::{Constant, Types};
use crate::source::Span;
use crate::syntax::tree::{Expression, Name, Next, walk};
use crate::table::Builtin;

/// The `?self` of the handler that is being read.
#[derive(Clone, Copy)]
pub struct Receiver {
    pub class: ClassId,
    pub local: LocalId,
    /// The handler's wildcard parameter.
    pub wildcard: Option<LocalId>,
}

impl Receiver {
    fn address(self, span: Span) -> Expr {
        Expr::local(self.local, span).typed(Type::VALUE)
    }

    /// What each `?self:slot` in `nodes` stands for. Those that are wrong are reported.
    pub fn slot_variables(self, checker: &mut Checker, nodes: &[Expression<'_>]) -> Vec<(String, Expr)> {
        let mut aliases = Vec::new();
        walk(nodes, &mut |node| {
            let Some((variable, text)) =
                node.variable_name().and_then(|it| Some((it, it.strip_prefix("self:")?)))
            else {
                return;
            };
            let read = match self.visible_slot(checker, Name { text, span: node.span }) {
                Ok(slot) => checker.program.objects.read_slot(self.class, slot, self.address(node.span)),
                Err(error) => {
                    checker.report(*error);
                    Expr::erroneous(node.span)
                }
            };
            aliases.push((variable.to_owned(), read));
        });
        aliases
    }

    fn visible_slot(self, checker: &Checker, name: Name<'_>) -> Checked<SlotId> {
        let objects = &checker.program.objects;
        let class = &objects.classes[self.class];
        let Some(id) = objects.find_slot(self.class, name.text) else {
            let error =
                Diagnostic::error(name.span, format!("class `{}` has no slot `{}`", class.name, name.text));
            let error = error.code("MSGPSR6").hint("a slot of a subclass is read with `dynamic-get`");
            return Err(error
                .suggest(name.text, class.slots.iter().map(|&slot| &*objects.slots[slot].name))
                .into());
        };
        let slot = &objects.slots[id];
        if slot.class != self.class && !slot.facets.is_public {
            let message =
                format!("slot `{}` is private to class `{}`", slot.name, objects.classes[slot.class].name);
            let error =
                Diagnostic::error(name.span, message).code("MSGFUN6").related(slot.span, "declared here");
            return Err(error.hint("give it `(visibility public)`, or send `?self` a message").into());
        }
        Ok(id)
    }

    fn bind_slot(
        self,
        body: &mut Body<'_>,
        name: Name<'_>,
        nodes: &[Expression<'_>],
        span: Span,
    ) -> Checked<Expr> {
        let mut values: Vec<_> = body.arguments(nodes).into_iter().map(Expr::unspread).collect();
        // `slot_variables` has reported it.
        let Ok(id) = self.visible_slot(body.checker, name) else {
            return Ok(Expr::erroneous(span));
        };
        let objects = &body.checker.program.objects;
        let slot = &objects.slots[id];
        if slot.facets.access == Access::ReadOnly {
            let error =
                Diagnostic::error(name.span, format!("slot `{}` is read-only", slot.name)).code("MSGFUN3");
            return Err(error.related(slot.span, "declared here").hint("change its `access`").into());
        }
        let write = |value| objects.write_slot(self.class, id, self.address(span), value);
        Ok(match (&values[..], slot.facets.is_multi) {
            ([], true) => write(None),
            // A wildcard that took no arguments stands for no value.
            ([only], false) if only.as_local().is_some() && only.as_local() == self.wildcard => {
                let is_empty = only.clone().identical(Expr::constant(Constant::empty_multifield(), span));
                Expr::branch(is_empty, write(None), write(values.pop()))
            }
            ([only], false) if only.ty.types() == Types::MULTIFIELD => write(values.pop()),
            _ => write(Some(slot.rules().contents(values, span)?)),
        })
    }

    /// A built-in that acts on `?self`, if it is given arguments that it takes.
    pub fn builtin(
        self,
        body: &mut Body<'_>,
        name: Name<'_>,
        row: Builtin,
        nodes: &[Expression<'_>],
        span: Span,
    ) -> Option<Expr> {
        let (address, class) =
            (self.address(span), body.checker.program.objects.class_number(self.class, span));
        let system = |message: SystemMessage| {
            (Builtin::SystemHandler, vec![Expr::index(message as usize, span), address.clone()])
        };
        let (function, mut arguments) = match row {
            Builtin::InitSlots => system(SystemMessage::Init),
            Builtin::DeleteInstance => system(SystemMessage::Delete),
            Builtin::Ppinstance => system(SystemMessage::Print),
            Builtin::DynamicGet | Builtin::Get => (Builtin::ReceiverGet, vec![address, class]),
            Builtin::DynamicPut | Builtin::Put => (Builtin::ReceiverPut, vec![address, class]),
            Builtin::SlotDirectReplace => (Builtin::ReceiverReplace, vec![address]),
            Builtin::SlotDirectInsert => (Builtin::ReceiverInsert, vec![address]),
            Builtin::SlotDirectDelete => (Builtin::ReceiverDelete, vec![address]),
            _ => return None,
        };
        let named = row.required.len() - usize::from(row.rest.is_some() && row.required.len() > 1);
        if !Arity::of(row).accepts(nodes.len())
            || nodes[..named].iter().any(|node| body.expanded(node).is_some())
        {
            return None;
        }
        // Warns of an old name.
        body.target(name).ok()?;
        let given = body.arguments(nodes);
        for (at, (argument, parameter)) in given.iter().zip(&row.required[..named]).enumerate() {
            body.refuse_mismatch(argument, parameter.types, name.text, at + 1);
        }
        arguments.extend(Expr::checked_arguments(row, given).into_iter().map(Expr::unspread));
        Some(Expr::builtin(function, arguments, span))
    }
}

/// `None` unless it binds `?self` or one of its slots.
pub fn bind_in_handler(
    body: &mut Body<'_>,
    target: &Expression<'_>,
    values: &[Expression<'_>],
    span: Span,
) -> Option<Checked<Expr>> {
    let receiver = body.receiver?;
    match target.variable_name()? {
        "self" => {
            let error = Diagnostic::error(target.span, "`?self` cannot be bound").code("MSGPSR5");
            Some(Err(error.hint("bind a variable of another name").into()))
        }
        variable => {
            let slot = Name { text: variable.strip_prefix("self:")?, span: target.span };
            Some(receiver.bind_slot(body, slot, values, span))
        }
    }
}

pub fn next_handler(body: &mut Body<'_>, next: &Next<'_>, span: Span) -> Expr {
    let arguments = if let Next::Override(arguments) = next { body.arguments(arguments) } else { Vec::new() };
    match (next, body.receiver) {
        (Next::Exists, None) => Expr::constant(false, span),
        (Next::Exists, _) => Link::HasNextHandler.with([], span),
        (_, None) => Expr::fail("MSGPASS1", "There is no next handler outside a handler.", span),
        (Next::Call, _) => Link::NextHandler.with([], span),
        (Next::Override(_), Some(receiver)) => {
            Link::OverrideNextHandler.with([receiver.address(span)].into_iter().chain(arguments), span)
        }
    }
}

/// The contents that some expressions give a slot whose kind is not known, or void for its default.
pub(super) fn contents(mut values: Vec<Expr>, span: Span) -> Expr {
    match values.len() {
        0 => Expr::void(span),
        1 => values.remove(0).unspread(),
        _ => concat(values, span),
    }
}
