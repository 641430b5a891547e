//! Sending messages. For each class, the handlers that a message runs are joined into a chain of plain calls.

mod chain;
mod dispatch;

use crate::table::Builtin;
use std::collections::BTreeSet;

use crate::language::objects::SystemMessage;

use self::chain::ChainId;
pub(super) use self::chain::Chains;
use super::given::{Given, Shape};
use super::{Glue, Linker, refuse_void};
use crate::ir::objects::{HandlerBody, HandlerId, Link, MessageId};
use crate::ir::{Expr, ExprKind, Function};
use crate::source::Span;

/// The receiver is the first of the arguments that a shape counts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum MessageGlue {
    /// Finds the instance if the receiver is its name, and then dispatches.
    Send(MessageId, usize),
    /// Runs the chain for the receiver's class.
    Dispatch(MessageId, Shape),
    /// The same for the runtime.
    NamedDispatch(MessageId),
    /// Runs what is left of a chain.
    Rest(ChainId, Shape),
    /// A handler that does not refer to the next.
    Handler(HandlerId),
    /// A handler that does, with the chain that follows it.
    ChainedHandler(HandlerId, ChainId, Shape),
}

impl Linker<'_> {
    /// The runtime itself can run a message for which no handler is written.
    pub(super) fn add_message_entries(&mut self) {
        let (program, objects) = (&*self.program, &self.program.objects);
        let sends_any =
            program.is_library || program.has_eval() || program.calls_builtin(|it| it == Builtin::Send);
        let overrides: BTreeSet<_> = objects.slots.iter().map(|slot| slot.override_message()).collect();
        let is_sent = |name: &str| {
            sends_any || overrides.contains(name) || SystemMessage::ALL.iter().any(|it| it.1 == name)
        };
        let needed = objects
            .messages
            .entries()
            .filter(|(_, it)| is_sent(&it.name) && it.handlers.iter().any(|&id| objects.is_written(id)));
        for message in needed.map(|(id, _)| id).collect::<Vec<_>>() {
            self.program.objects.messages[message].entry =
                Some(self.glue(Glue::Message(MessageGlue::NamedDispatch(message))));
        }
    }

    pub(super) fn resolve_for_objects(&mut self, link: Link, mut arguments: Vec<Expr>, span: Span) -> Expr {
        match link {
            Link::Send(message) => {
                let glue = self.glue(Glue::Message(MessageGlue::Send(message, arguments.len())));
                Expr::call(glue, refuse_void(arguments), span)
            }
            Link::Place(slot) => {
                let slot = &self.program.objects.slots[slot];
                Expr::new(ExprKind::Named(format!("slot {}", slot.name), slot.place.into()), span)
            }
            Link::CheckSlot(class, slot) => self.check_slot(class, slot, arguments.remove(0)),
            Link::NextHandler | Link::HasNextHandler | Link::OverrideNextHandler => {
                unreachable!("a handler's links to the next are resolved when it is copied")
            }
        }
    }

    pub(super) fn write_message_glue(&mut self, glue: MessageGlue) -> Function {
        match glue {
            MessageGlue::Send(message, count) => self.send(message, count),
            MessageGlue::Dispatch(message, shape) => self.dispatch_message(message, shape),
            MessageGlue::NamedDispatch(message) => self.dispatch_message(message, Shape::List).for_runtime(),
            MessageGlue::Rest(chain, shape) => self.rest_of_chain(chain, shape),
            MessageGlue::Handler(handler) => self.written(handler).0,
            MessageGlue::ChainedHandler(handler, rest, shape) => self.chained_handler(handler, rest, shape),
        }
    }

    /// An empty function that belongs to a message, and its arguments.
    fn message_function(&self, prefix: &str, message: MessageId, shape: Shape) -> (Function, Given) {
        let objects = &self.program.objects;
        let span =
            objects.messages[message].handlers.iter().find_map(|&id| match objects.handlers[id].body {
                HandlerBody::Written(ref function, _) => Some(function.span),
                HandlerBody::Get(slot) | HandlerBody::Put(slot) => Some(objects.slots[slot].span),
                HandlerBody::System(_) => None,
            });
        let mut function =
            Function::new(format!("{prefix} {}", objects.messages[message].name), span.unwrap_or_default());
        let given = Given::declare(&mut function, shape);
        if shape != Shape::List {
            function.locals[function.parameters[0]].name = "receiver".into();
        }
        (function, given)
    }
}
