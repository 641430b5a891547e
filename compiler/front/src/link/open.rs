//! Lets compiled code go on being right when a running program redefines functions, classes or handlers.
//!
//! A change makes a function *stale*, and with it all that call it; the interpreter runs those from then on. Most
//! functions cannot lead to a change, so nothing goes stale while they run, and their calls stay plain. Only the
//! calls in an *editor*, which can, and in the code that the runtime starts, ask first whether the callee is stale.

use std::collections::HashMap;

use super::arguments::{CallArguments, Shape};
use super::message::MessageStub;
use super::{Linker, Stub};
use crate::ir::objects::MessageId;
use crate::ir::{
    Action, Callable, CallableId, Definition, Expr, ExprKind, Function, FunctionId, Id as _, Link, Linkage,
    Program, Reference, Table, objects,
};
use crate::language::ConstructKind;
use crate::table::{Builtin, Effect};

/// What some code does by itself, leaving aside what its callees do.
#[derive(Default)]
struct Summary {
    callees: Vec<CallableId>,
    sends: bool,
    /// Whether it has the runtime run other code, such as rules or handlers.
    runs: bool,
    edits: bool,
}

impl Summary {
    fn of<'e>(code: impl IntoIterator<Item = &'e Expr>) -> Self {
        let mut summary = Self::default();
        let mut note = |expr: &Expr| match (&expr.kind, expr.kind.builtin()) {
            (ExprKind::Unlinked(Link::Callable(callee) | Link::SpecificMethod(callee), _), _) => {
                summary.callees.push(*callee)
            }
            (ExprKind::Unlinked(Link::Objects(objects::Link::Send(_)), _), _) => {
                (summary.sends, summary.runs) = (true, true)
            }
            (_, Some(builtin)) => {
                summary.edits |= builtin.effect == Effect::Edits
                    || builtin.feature == Some("eval")
                    || builtin.reads_code();
                summary.runs |= builtin.effect >= Effect::Runs;
            }
            _ => {}
        };
        code.into_iter().for_each(|expr| expr.walk(&mut note));
        summary
    }

    fn of_callable(callable: &Callable, program: &Program) -> Self {
        let bodies = callable.versions.iter().filter_map(|version| match version.definition {
            Definition::Deffunction(function, _) => Some(&program.functions[function].body),
            _ => None,
        });
        let summary =
            Self::of(bodies.chain(callable.methods().flat_map(|method| program.methods[method].code())));
        // A host function can call back with anything.
        Self { edits: summary.edits || matches!(callable.definition(), Definition::Host(_)), ..summary }
    }
}

/// Which functions each change makes stale, in the program as it was compiled.
pub struct Dependencies {
    callers: Table<CallableId, Vec<CallableId>>,
    /// The functions that send messages.
    senders: Vec<CallableId>,
    /// The functions that handlers call.
    called_by_handlers: Vec<CallableId>,
}

impl Dependencies {
    pub fn of(program: &Program) -> Self {
        let (mut callers, mut senders) = (program.callables.map(|_| Vec::new()), Vec::new());
        for (id, callable) in program.callables.entries() {
            let summary = Summary::of_callable(callable, program);
            summary.callees.into_iter().for_each(|callee| callers[callee].push(id));
            senders.extend(summary.sends.then_some(id));
        }
        let called_by_handlers = Summary::of(program.objects.written_handlers().map(|it| &it.body)).callees;
        Self { callers, senders, called_by_handlers }
    }

    /// Marks the functions that have `changed`, and all that lead to them. Messages are stale as a whole, or not at all.
    pub fn spread(&self, mut changed: Vec<CallableId>, stale: &mut Vec<bool>, are_messages_stale: &mut bool) {
        let mut has_senders = false;
        loop {
            if *are_messages_stale && !std::mem::replace(&mut has_senders, true) {
                changed.extend(&self.senders);
            }
            let Some(callable) = changed.pop() else { return };
            stale.resize(stale.len().max(callable.index() + 1), false);
            if !std::mem::replace(&mut stale[callable.index()], true) {
                changed.extend(self.callers.get(callable.index()).into_iter().flatten());
                *are_messages_stale |= self.called_by_handlers.contains(&callable);
            }
        }
    }
}

/// The code that can lead to a change.
pub(super) struct Editors {
    callables: Table<CallableId, bool>,
    /// Whether the runtime may run an editor, as a rule, a handler or a default.
    by_runtime: bool,
    /// The number of each rule that is one, by its actions.
    rules: HashMap<FunctionId, usize>,
    /// The number of the first function that the linker has written.
    first_stub: usize,
}

impl Editors {
    pub fn of(program: &Program) -> Self {
        let summaries = program.callables.map(|callable| Summary::of_callable(callable, program));
        let mut is_command = program.functions.map(|_| false);
        for step in &program.steps {
            if let Action::Command(command) = step.action {
                is_command[command] = true;
            }
        }
        let roots = program
            .functions
            .entries()
            .filter(|&(id, it)| it.linkage != Linkage::Internal && !is_command[id]);
        let roots =
            Summary::of(roots.map(|it| it.1).chain(program.objects.written_handlers()).map(|it| &it.body));
        let callables = program.callables.map(|_| false);
        let mut editors =
            Self { callables, by_runtime: false, rules: HashMap::new(), first_stub: program.functions.len() };
        loop {
            let found: Vec<_> = summaries
                .ids()
                .filter(|&id| !editors.callables[id] && editors.includes(&summaries[id]))
                .collect();
            if found.is_empty() && (editors.by_runtime || !editors.includes(&roots)) {
                break;
            }
            found.into_iter().for_each(|id| editors.callables[id] = true);
            editors.by_runtime = editors.includes(&roots);
        }
        let rules = program.rulebase.rules.iter().zip(0..).map(|(rule, number)| (rule.actions, number));
        editors.rules =
            rules.filter(|it| editors.includes(&Summary::of([&program.functions[it.0].body]))).collect();
        editors
    }

    fn includes(&self, code: &Summary) -> bool {
        code.edits
            || (code.runs && self.by_runtime)
            || code.callees.iter().any(|&callee| self.callables[callee])
    }

    /// Whether a function can be running, or be started, after one that it calls has gone stale.
    pub fn outlasts_changes(&self, function: &Function, id: Option<FunctionId>) -> bool {
        let is_root =
            function.linkage != Linkage::Internal && id.is_some_and(|id| id.index() < self.first_stub);
        is_root || self.includes(&Summary::of([&function.body]))
    }

    pub fn editing_rule(&self, actions: FunctionId) -> Option<usize> {
        self.rules.get(&actions).copied()
    }
}

/// CLIPS does not let a construct be changed while it runs.
pub(super) fn while_running((kind, index): Reference, mut code: Expr, caller: &mut Function) -> Expr {
    let span = code.span;
    let leave = Expr::builtin(Builtin::LeaveConstruct, [], span);
    code.rewrite(&mut |expr| {
        if matches!(expr.kind, ExprKind::Return(_)) {
            *expr = leave.clone().then(expr.take());
        }
    });
    let arguments = [Expr::index(kind as usize, span), Expr::index(index, span)];
    Expr::builtin(Builtin::EnterConstruct, arguments, span)
        .then(code.finally(leave, caller.add_local("result")))
}

impl Linker<'_> {
    /// Whether some code may lead to a change. In a running program, only what it does by itself is known.
    pub(super) fn may_edit(&self, code: &Expr) -> bool {
        let summary = || Summary::of([code]);
        self.program.is_open
            && self.editors().map_or_else(|| summary().edits, |editors| editors.includes(&summary()))
    }

    pub(super) fn guarded(&mut self, callable: CallableId, shape: Shape) -> Function {
        let (mut function, given) = self.stub_function(callable, "current", shape);
        let (span, number) = (given.span, Expr::index(callable.index(), given.span));
        let mut compiled = match shape {
            Shape::Separate(_) => self.call(callable, given.arguments.clone(), span),
            Shape::List => Expr::call(self.way_in(callable, shape), given.arguments.clone(), span),
        };
        if self.editors().is_some_and(|editors| editors.callables[callable]) {
            compiled = while_running((ConstructKind::Deffunction, callable.index()), compiled, &mut function);
        }
        let interpreted = Expr::builtin(Builtin::CallFunction, [number.clone(), given.list()], span);
        let body = Expr::branch(Expr::builtin(Builtin::IsStale, [number], span), interpreted, compiled);
        Function { body, description: None, ..function }
    }

    pub(super) fn guarded_send(&mut self, message: MessageId, count: usize) -> Function {
        let (function, given) = self.message_function("current", message, Shape::Separate(count));
        let compiled = self.call_stub(Stub::Message(MessageStub::Send(message, count)), &given);
        let is_stale = Expr::builtin(Builtin::AreMessagesStale, [], given.span);
        Function { body: Expr::branch(is_stale, self.send_by_name(message, &given), compiled), ..function }
    }

    /// Leaves it to the runtime to find the handlers.
    pub(super) fn send_by_name(&self, message: MessageId, given: &CallArguments) -> Expr {
        let mut arguments = given.arguments.clone();
        arguments.insert(1, Expr::symbol(&self.program.objects.messages[message].name, given.span));
        Expr::builtin(Builtin::Send, arguments, given.span)
    }
}
