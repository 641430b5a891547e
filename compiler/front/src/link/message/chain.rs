//! Runs the handlers of a message in their order: around, before, primary and after.

use crate::ir::Id as _;
use crate::language::ConstructKind;
use crate::link::open::while_running;
use crate::table::Builtin;
use std::collections::HashMap;

use crate::language::objects::Role;

use super::MessageStub;
use crate::ir::objects::{ClassId, HandlerBody, HandlerId, Link, Objects, SlotId};
use crate::ir::{self, Arity, Expr, ExprKind, Function, Table, define_id};
use crate::link::arguments::{CallArguments, Shape};
use crate::link::module::{depends_on_module, in_module};
use crate::link::{Linker, Stub, refuse_void};

define_id!(ChainId);

/// Lists of handlers that are still to run, in the order in which they start.
#[derive(Default)]
pub struct Chains {
    all: Table<ChainId, Vec<HandlerId>>,
    ids: HashMap<Vec<HandlerId>, ChainId>,
}

impl Chains {
    fn id(&mut self, chain: &[HandlerId]) -> ChainId {
        *self.ids.entry(chain.to_vec()).or_insert_with(|| self.all.push(chain.to_vec()))
    }
}

impl Linker<'_> {
    /// What `call-next-handler` calls.
    pub(super) fn rest_of_chain(&mut self, chain: ChainId, shape: Shape) -> Function {
        let chain = self.stubs.chains.all[chain].clone();
        let message = self.program.objects.handlers[chain[0]].message;
        let (mut function, given) = self.message_function("next", message, shape);
        function.body = self.run_chain(&chain, &given, &mut function);
        function
    }

    /// The chain has a primary handler.
    pub(super) fn run_chain(
        &mut self,
        chain: &[HandlerId],
        given: &CallArguments,
        caller: &mut Function,
    ) -> Expr {
        let role = |id: &HandlerId| self.program.objects.handlers[*id].role;
        if role(&chain[0]) == Role::Around {
            return self.call_handler(chain[0], &chain[1..], given, caller);
        }
        let (befores, others) = chain.split_at(chain.partition_point(|id| role(id) < Role::Primary));
        let (primaries, afters) = others.split_at(others.partition_point(|id| role(id) == Role::Primary));
        let mut steps: Vec<_> = befores.iter().map(|&id| self.call_handler(id, &[], given, caller)).collect();
        let mut result = self.call_handler(primaries[0], &primaries[1..], given, caller);
        if !afters.is_empty() {
            result = caller.remember("result", result, &mut steps);
            steps.extend(afters.iter().map(|&id| self.call_handler(id, &[], given, caller)));
        }
        steps.push(result);
        Expr::sequence(steps, given.span)
    }

    fn call_handler(
        &mut self,
        id: HandlerId,
        rest: &[HandlerId],
        given: &CallArguments,
        caller: &mut Function,
    ) -> Expr {
        let (objects, span) = (&self.program.objects, given.span);
        let handler = &objects.handlers[id];
        let (name, owner) = (objects.messages[handler.message].name.clone(), &objects.classes[handler.class]);
        let subject = [
            objects.class_number(handler.class, span),
            Expr::symbol(&name, span),
            Expr::symbol(handler.role.name(), span),
        ];
        let arity = match handler.body {
            HandlerBody::Written(_, arity) => arity,
            HandlerBody::Get(_) => Arity::new(1, false),
            HandlerBody::Put(_) => Arity::new(1, true),
            HandlerBody::System(message) => Arity::new(1 + message.argument_count(), false),
        };
        let requirement = Arity::new(arity.min - 1, arity.max.is_none()).requirement(false);
        let complaint =
            format!("The {} handler for {name} of {} {requirement}.", handler.role.name(), owner.name);
        let mut call = Expr::fail("MSGFUN2", complaint, span);
        if let Some(fits) = given.fits(arity) {
            let run = self.run_handler(id, rest, given, caller);
            call = if fits.as_constant().is_some() { run } else { Expr::branch(fits, run, call) };
        }
        self.traced_by(Builtin::TraceHandler, &subject, call, given, caller)
    }

    /// The arguments are as many as the handler takes.
    fn run_handler(
        &mut self,
        id: HandlerId,
        rest: &[HandlerId],
        given: &CallArguments,
        caller: &mut Function,
    ) -> Expr {
        let (objects, span) = (&self.program.objects, given.span);
        let class = objects.handlers[id].class;
        let (function, arity) = match objects.handlers[id].body {
            HandlerBody::Written(ref function, arity) => (function, arity),
            HandlerBody::Get(slot) => return objects.read_slot(class, slot, given.nth(0)),
            HandlerBody::Put(slot) => return put(objects, class, slot, given),
            HandlerBody::System(message) => {
                let arguments = (0..=message.argument_count()).map(|at| given.nth(at));
                return Expr::builtin(
                    Builtin::SystemHandler,
                    [Expr::index(message as usize, span)].into_iter().chain(arguments),
                    span,
                );
            }
        };
        let needs_module = depends_on_module(&function.body, self.program);
        let module =
            objects.classes[class].construct.map(|it| self.program.constructs[it].module).unwrap_or_default();
        let call = if function.body.any(&is_link_to_next) {
            let stub = MessageStub::ChainedHandler(id, self.stubs.chains.id(rest), given.shape());
            self.call_stub(Stub::Message(stub), given)
        } else {
            Expr::call(self.stub(Stub::Message(MessageStub::Handler(id))), given.for_parameters(arity), span)
        };
        let call = match self.may_edit(&function.body) {
            true => while_running((ConstructKind::Defclass, class.index()), call, caller),
            false => call,
        };
        if needs_module { in_module(module, call, caller) } else { call }
    }

    pub(super) fn written(&self, handler: HandlerId) -> (Function, Arity) {
        match &self.program.objects.handlers[handler].body {
            HandlerBody::Written(function, arity) => ((**function).clone(), *arity),
            _ => unreachable!("other handlers are written out where they are called"),
        }
    }

    /// A copy of a handler that takes the message's own arguments, to hand them on unchanged.
    pub(super) fn chained_handler(&mut self, handler: HandlerId, rest: ChainId, shape: Shape) -> Function {
        let (mut function, arity) = self.written(handler);
        let (mut given, mut steps) = CallArguments::replace_parameters(&mut function, arity, shape);
        let has_next = !self.stubs.chains.all[rest].is_empty();
        function.body.rewrite(&mut |expr| {
            let (ExprKind::Unlinked(ir::Link::Objects(link), arguments), span) = (&mut expr.kind, expr.span)
            else {
                return;
            };
            given.span = span;
            *expr = match link {
                Link::HasNextHandler => Expr::constant(has_next, span),
                Link::NextHandler | Link::OverrideNextHandler if !has_next => {
                    Expr::fail("MSGPASS1", "There is no next handler to call.", span)
                }
                Link::NextHandler => self.call_stub(Stub::Message(MessageStub::Rest(rest, shape)), &given),
                Link::OverrideNextHandler => {
                    let given = CallArguments::from_call(refuse_void(std::mem::take(arguments)), span);
                    self.call_stub(Stub::Message(MessageStub::Rest(rest, given.shape())), &given)
                }
                Link::Send(_) | Link::Place(_) | Link::CheckSlot(..) => return,
            };
        });
        steps.push(function.body.take());
        function.body = Expr::sequence(steps, function.span);
        function
    }
}

/// The accessor that writes a slot. A single-field slot that is given no value gets its default.
fn put(objects: &Objects, class: ClassId, slot: SlotId, given: &CallArguments) -> Expr {
    let write = |value| objects.write_slot(class, slot, given.nth(0), value);
    let write_all = || write(Some(given.wildcard(1)));
    if objects.slots[slot].facets.is_multi {
        return write_all();
    }
    match (given.shape(), given.fits(Arity::new(1, false))) {
        (Shape::Separate(2), _) => write(Some(given.nth(1))),
        (_, Some(has_no_value)) => Expr::branch(has_no_value, write(None), write_all()),
        (_, None) => write_all(),
    }
}

fn is_link_to_next(kind: &ExprKind) -> bool {
    matches!(
        kind,
        ExprKind::Unlinked(
            ir::Link::Objects(Link::NextHandler | Link::HasNextHandler | Link::OverrideNextHandler),
            _
        )
    )
}
