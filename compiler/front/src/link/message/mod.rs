//! Sending messages. For each class, the handlers that a message runs are joined into a chain of plain calls.

mod chain;
mod dispatch;

use std::collections::BTreeSet;

use self::chain::ChainId;
use super::arguments::{CallArguments, Shape};
use super::{Linker, Stub, refuse_void};
use crate::ir::objects::{HandlerBody, HandlerId, Link, MessageId};
use crate::ir::{Expr, ExprKind, Function, FunctionId};
use crate::language::objects::SystemMessage;
use crate::source::Span;
use crate::table::Builtin;

pub(super) use self::chain::Chains;

/// The receiver is the first of the arguments that a shape counts.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum MessageStub {
    /// Finds the instance if the receiver is its name, and then dispatches.
    Send(MessageId, usize),
    /// The same in an open program, which leaves it to the runtime once any handler has changed.
    GuardedSend(MessageId, usize),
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
    pub(super) fn message_entries(&mut self) -> Vec<(MessageId, FunctionId)> {
        let (program, objects) = (self.program, &self.program.objects);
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
        needed.map(|(id, _)| (id, self.stub(Stub::Message(MessageStub::NamedDispatch(id))))).collect()
    }

    pub(super) fn resolve_for_objects(
        &mut self,
        link: Link,
        mut arguments: Vec<Expr>,
        is_guarded: bool,
        span: Span,
    ) -> Expr {
        match link {
            Link::Send(message) => {
                let send = if is_guarded { MessageStub::GuardedSend } else { MessageStub::Send };
                let stub = self.stub(Stub::Message(send(message, arguments.len())));
                Expr::call(stub, refuse_void(arguments), span)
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

    pub(super) fn write_message_stub(&mut self, stub: MessageStub) -> Function {
        match stub {
            MessageStub::Send(message, count) => self.send(message, count),
            MessageStub::GuardedSend(message, count) => self.guarded_send(message, count),
            MessageStub::Dispatch(message, shape) => self.dispatch_message(message, shape),
            MessageStub::NamedDispatch(message) => self.dispatch_message(message, Shape::List).for_runtime(),
            MessageStub::Rest(chain, shape) => self.rest_of_chain(chain, shape),
            MessageStub::Handler(handler) => self.written(handler).0,
            MessageStub::ChainedHandler(handler, rest, shape) => self.chained_handler(handler, rest, shape),
        }
    }

    /// An empty function that belongs to a message, and its arguments.
    pub(super) fn message_function(
        &self,
        prefix: &str,
        message: MessageId,
        shape: Shape,
    ) -> (Function, CallArguments) {
        let objects = &self.program.objects;
        let span =
            objects.messages[message].handlers.iter().find_map(|&id| match objects.handlers[id].body {
                HandlerBody::Written(ref function, _) => Some(function.span),
                HandlerBody::Get(slot) | HandlerBody::Put(slot) => Some(objects.slots[slot].span),
                HandlerBody::System(_) => None,
            });
        let mut function =
            Function::new(format!("{prefix} {}", objects.messages[message].name), span.unwrap_or_default());
        let given = CallArguments::declare(&mut function, shape);
        if shape != Shape::List {
            function.locals[function.parameters[0]].name = "receiver".into();
        }
        (function, given)
    }
}
