//! Chooses by the class of the receiver, and by the stage, which chain a message runs.

use crate::table::Builtin;
use std::collections::{BTreeSet, HashMap};

use crate::language::objects::Role;
use crate::language::{Stages, Types};

use super::MessageStub;
use crate::ir::objects::{ClassId, HandlerId, MessageId, SlotId};
use crate::ir::{Comparison, Expr, Function, Id as _, Logic};
use crate::link::arguments::Shape;
use crate::link::{Linker, Mode, Stub, is_before};

/// The chains that a class runs for one message, each until the stage given with it. One without a primary is empty.
type History = Vec<(u32, Vec<HandlerId>)>;

impl Linker<'_> {
    pub(super) fn send(&mut self, message: MessageId, count: usize) -> Function {
        let (mut function, mut given) = self.message_function("send", message, Shape::Separate(count));
        if matches!(self.mode, Mode::Live(compiled) if compiled.has_messages()) {
            return Function { body: self.send_by_name(message, &given), ..function };
        }
        let dispatch = Stub::Message(MessageStub::Dispatch(message, given.shape()));
        let (receiver, direct) = (given.nth(0), self.call_stub(dispatch, &given));
        given.arguments[0] = Expr::builtin(Builtin::Receiver, [receiver.clone()], given.span);
        function.body =
            Expr::branch(receiver.is_type(Types::INSTANCE_NAME), self.call_stub(dispatch, &given), direct);
        function
    }

    pub(super) fn dispatch_message(&mut self, message: MessageId, shape: Shape) -> Function {
        let (mut function, given) = self.message_function("dispatch", message, shape);
        let span = given.span;
        let name = [Expr::symbol(&self.program.objects.messages[message].name, span)];
        let unhandled = || Expr::builtin(Builtin::NoHandler, name.clone(), span);
        let class = function.add_local("class");
        let mut arms = Vec::new();
        for (history, classes) in self.histories(message) {
            let mut versions = Vec::new();
            for (end, chain) in history {
                let run = if chain.is_empty() {
                    unhandled()
                } else {
                    let run = self.run_chain(&chain, &given, &mut function);
                    self.traced_by(Builtin::TraceMessage, &name, run, &given, &mut function)
                };
                versions.push((is_before(end, span), run));
            }
            let latest = versions.pop().map_or_else(unhandled, |(_, run)| run);
            arms.push((self.is_among(&Expr::local(class, span), &classes), Expr::first_of(versions, latest)));
        }
        let find_class = Expr::builtin(Builtin::ClassOf, [given.nth(0)], span);
        function.body = Expr::set(class, find_class).then(Expr::first_of(arms, unhandled()));
        function
    }

    /// The classes that can receive a message, grouped by what they run for it.
    fn histories(&self, message: MessageId) -> Vec<(History, Vec<ClassId>)> {
        let (mut groups, mut places) = (Vec::new(), HashMap::new());
        let classes = self.program.objects.classes.entries();
        for (class, _) in classes.filter(|(_, it)| !it.is_abstract || it.construct.is_none()) {
            let history = self.history(class, message);
            if history.iter().any(|(_, chain)| !chain.is_empty()) {
                let place = *places.entry(history.clone()).or_insert_with(|| {
                    groups.push((history, Vec::new()));
                    groups.len() - 1
                });
                groups[place].1.push(class);
            }
        }
        groups
    }

    fn history(&self, class: ClassId, message: MessageId) -> History {
        let (objects, handlers) = (&self.program.objects, &self.program.objects.handlers);
        let Stages(born, gone) =
            objects.classes[class].construct.map_or(Stages::ALL, |it| self.program.constructs[it].stages);
        let applicable = objects.applicable(class, message);
        let chain_at = |stage| {
            let chain: Vec<_> =
                applicable.iter().copied().filter(|&it| handlers[it].stages.contains(stage)).collect();
            if chain.iter().any(|&it| handlers[it].role == Role::Primary) { chain } else { Vec::new() }
        };
        let changes = applicable.iter().flat_map(|&it| [handlers[it].stages.0, handlers[it].stages.1]);
        let ends: BTreeSet<_> =
            changes.filter(|&stage| born < stage && stage < gone).chain([u32::MAX]).collect();
        let starts = [born].into_iter().chain(ends.iter().copied());
        starts.zip(&ends).map(|(start, &end)| (end, chain_at(start))).collect()
    }

    /// Fails if the receiver is of a subclass of `owner` that has done away with the slot.
    pub(super) fn check_slot(&self, owner: ClassId, slot: SlotId, receiver: Expr) -> Expr {
        let (objects, span) = (&self.program.objects, receiver.span);
        let (mut family, mut pending) = (BTreeSet::new(), vec![owner]);
        while let Some(class) = pending.pop() {
            pending.extend(
                objects.classes[class].subclasses.iter().filter(|&&subclass| family.insert(subclass)),
            );
        }
        let lacking: Vec<_> =
            family.into_iter().filter(|&class| !objects.classes[class].slots.contains(&slot)).collect();
        if lacking.is_empty() {
            return Expr::void(span);
        }
        let slot = &objects.slots[slot];
        let message = format!(
            "?self has its own slot {}, or none, in place of the one of {}.",
            slot.name, objects.classes[slot.class].name
        );
        let is_lacking = self.is_among(&Expr::builtin(Builtin::ClassOf, [receiver], span), &lacking);
        Expr::branch(is_lacking, Expr::fail("MSGPASS3", message, span), Expr::void(span))
    }

    /// Whether a class's number is one of some, which are in order.
    fn is_among(&self, number: &Expr, classes: &[ClassId]) -> Expr {
        let compare = |comparison, class| {
            number.clone().compare(comparison, self.program.objects.class_number(class, number.span))
        };
        let tests = classes.chunk_by(|low, high| low.index() + 1 == high.index()).map(|run| match *run {
            [first, .., last] => {
                let bounds =
                    [compare(Comparison::GreaterOrEqual, first), compare(Comparison::LessOrEqual, last)];
                Expr::logic(Logic::And, bounds, number.span)
            }
            _ => compare(Comparison::Equal, run[0]),
        });
        Expr::logic(Logic::Or, tests, number.span)
    }
}
