//! What only a handler's own actions can do: use the slots of `?self`, and call the next handler.

use crate::language::Constant;
use crate::language::Types;
use crate::language::objects::{Access, SystemMessage};
use crate::table::Builtin;

use super::{ClassId, Link, Objects, SlotId};
use crate::check::{Body, Checker, Name, Place, concat};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Arity, Expr, LocalId, Type};
use crate::source::Span;
use crate::syntax::{Cursor, Node, walk};

/// The `?self` of the handler that is being read.
#[derive(Clone, Copy)]
pub(super) struct Receiver {
    pub class: ClassId,
    pub local: LocalId,
    /// The handler's wildcard parameter.
    pub wildcard: Option<LocalId>,
}

/// Direct access to a slot, by a handler of `class`.
impl Objects {
    fn access(
        &self,
        function: Builtin,
        class: ClassId,
        slot: SlotId,
        receiver: Expr,
        value: Option<Expr>,
    ) -> Expr {
        let span = receiver.span;
        let target = [receiver.clone(), Link::Place(slot).with([], span).typed(Type::INTEGER)];
        let mut steps = vec![Link::CheckSlot(class, slot).with([receiver], span)];
        if self.slots[slot].facets.access == Access::InitializeOnly
            && !matches!(function, Builtin::ReadSlot | Builtin::ReadMultislot)
        {
            steps.push(Expr::builtin(Builtin::CheckWritable, target.clone(), span));
        }
        steps.push(Expr::builtin(function, target.into_iter().chain(value), span));
        Expr::sequence(steps, span)
    }

    pub fn read_slot(&self, class: ClassId, slot: SlotId, receiver: Expr) -> Expr {
        self.access(
            if self.slots[slot].facets.is_multi { Builtin::ReadMultislot } else { Builtin::ReadSlot },
            class,
            slot,
            receiver,
            None,
        )
    }

    /// With no value, the slot gets its default.
    pub fn write_slot(&self, class: ClassId, slot: SlotId, receiver: Expr, value: Option<Expr>) -> Expr {
        self.access(
            if value.is_some() { Builtin::PutSlot } else { Builtin::ResetSlot },
            class,
            slot,
            receiver,
            value,
        )
    }
}

impl Receiver {
    fn address(self, span: Span) -> Expr {
        Expr::local(self.local, span).typed(Type::VALUE)
    }

    /// What each `?self:slot` in `nodes` stands for. Those that are wrong are reported.
    pub fn slot_variables(self, checker: &mut Checker<'_>, nodes: &[Node]) -> Vec<(String, Expr)> {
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

    fn visible_slot(self, checker: &Checker<'_>, name: Name<'_>) -> Checked<SlotId> {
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

    fn bind_slot(self, body: &mut Body<'_, '_>, name: Name<'_>, nodes: &[Node], span: Span) -> Checked<Expr> {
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
    fn builtin(self, body: &mut Body<'_, '_>, name: &str, nodes: &[Node], span: Span) -> Option<Expr> {
        let (address, class) =
            (self.address(span), body.checker.program.objects.class_number(self.class, span));
        let system = |message: SystemMessage| {
            (Builtin::SystemHandler, vec![Expr::index(message as usize, span), address.clone()])
        };
        let (function, mut arguments) = match name {
            "init-slots" => system(SystemMessage::Init),
            "delete-instance" => system(SystemMessage::Delete),
            "ppinstance" => system(SystemMessage::Print),
            "dynamic-get" | "get" => (Builtin::ReceiverGet, vec![address, class]),
            "dynamic-put" | "put" => (Builtin::ReceiverPut, vec![address, class]),
            "slot-direct-replace$" | "direct-mv-replace" => (Builtin::ReceiverReplace, vec![address]),
            "slot-direct-insert$" | "direct-mv-insert" => (Builtin::ReceiverInsert, vec![address]),
            "slot-direct-delete$" | "direct-mv-delete" => (Builtin::ReceiverDelete, vec![address]),
            _ => return None,
        };
        let row = Builtin::find(name).or_else(|| Builtin::find(&function.name[1..]))?;
        let named = row.required.len() - usize::from(row.rest.is_some() && row.required.len() > 1);
        if !Arity::of(row).accepts(nodes.len())
            || nodes[..named].iter().any(|node| body.expanded(node).is_some())
        {
            return None;
        }
        // Warns of an old name.
        body.target(Name { text: name, span }).ok()?;
        let given = body.arguments(nodes);
        for (at, (argument, parameter)) in given.iter().zip(&row.required[..named]).enumerate() {
            body.refuse_mismatch(argument, parameter.types, name, at + 1);
        }
        arguments.extend(Expr::checked_arguments(row, given).into_iter().map(Expr::unspread));
        Some(Expr::builtin(function, arguments, span))
    }
}

pub(super) fn lower(
    body: &mut Body<'_, '_>,
    name: &str,
    items: &[Node],
    span: Span,
) -> Option<Checked<Expr>> {
    let receiver = body.checker.objects.receiver.filter(|_| body.place == Place::Handler);
    if let "call-next-handler" | "next-handlerp" | "override-next-handler" = name {
        return Some(next_handler(body, receiver, name, Cursor::new(items, span, "it without arguments")));
    }
    let receiver = receiver?;
    if name != "bind" {
        return receiver.builtin(body, name, items, span).map(Ok);
    }
    let (target, values) = items.split_first()?;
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

fn next_handler(
    body: &mut Body<'_, '_>,
    receiver: Option<Receiver>,
    name: &str,
    mut cursor: Cursor<'_>,
) -> Checked<Expr> {
    let span = cursor.span;
    let arguments = if name == "override-next-handler" { body.arguments(cursor.rest()) } else { Vec::new() };
    cursor.finish().map_err(|error| error.code("ARGACCES1"))?;
    Ok(match (name, receiver) {
        ("next-handlerp", None) => Expr::constant(false, span),
        ("next-handlerp", _) => Link::HasNextHandler.with([], span),
        (_, None) => Expr::fail("MSGPASS1", "There is no next handler outside a handler.", span),
        ("call-next-handler", _) => Link::NextHandler.with([], span),
        (_, Some(receiver)) => {
            Link::OverrideNextHandler.with([receiver.address(span)].into_iter().chain(arguments), span)
        }
    })
}

/// The contents that some expressions give a slot whose kind is not known, or void for its default.
pub(super) fn contents(mut values: Vec<Expr>, span: Span) -> Expr {
    match values.len() {
        0 => Expr::void(span),
        1 => values.remove(0).unspread(),
        _ => concat(values, span),
    }
}
