//! Resolves calls: all at once for the compiler, or function by function for the interpreter.
//!
//! A generic function becomes ordinary functions, one for each number of arguments that it is called
//! with, made of type tests and calls. Neither the optimiser nor the interpreter knows of methods.

mod arguments;
mod entry;
mod export;
mod gamma;
mod generic;
mod live;
mod message;
mod module;
mod open;
#[cfg(test)]
mod tests;
mod trace;

use std::collections::HashMap;

use self::arguments::{CallArguments, Shape};
use self::generic::Position;
pub use self::live::{Compiled, LiveLinker};
use self::message::{Chains, MessageStub};
pub use self::open::Dependencies;
use self::open::Editors;
use crate::ir::objects::MessageId;
use crate::ir::{
    CallableId, Comparison, Demand, Export, Expr, ExprKind, Function, FunctionId, Id as _, Link, Linkage,
    MethodBody, MethodId, Program, Table,
};
use crate::language::{ConstructKind, Types};
use crate::source::Span;
use crate::table::Builtin;

/// Leaves no unlinked call in the program, and gives the runtime and the host their ways in.
pub fn link(program: &mut Program) {
    let needs_module = program.callables.map(|callable| module::needs_module(callable, program));
    let whole = Whole { needs_module, editors: program.is_open.then(|| Editors::of(program)) };
    let mut stubs = Stubs { first: program.functions.len(), ..Stubs::default() };
    let entries = Linker { program, stubs: &mut stubs, mode: Mode::Whole(&whole) }.entry_points();
    let exported: Vec<_> = entries.exports.iter().map(|export| export.function).collect();
    entries.add_to(program);
    let mut next = 0;
    while next < stubs.first + stubs.all.len() {
        let id = FunctionId::from_index(next);
        let written = program
            .functions
            .get_mut(next)
            .map(|function| Function { body: function.body.take(), ..function.clone() });
        let mut linker = Linker { program, stubs: &mut stubs, mode: Mode::Whole(&whole) };
        let function = written.unwrap_or_else(|| linker.write(linker.stubs.all[next - linker.stubs.first]));
        let function = linker.link_function(function, Some(id));
        match program.functions.get_mut(next) {
            Some(unlinked) => *unlinked = function,
            None => drop(program.functions.push(function)),
        }
        next += 1;
    }
    exported.into_iter().for_each(|function| program.functions[function].linkage = Linkage::Exported);
}

/// A function that the linker writes, when something first calls it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Stub {
    /// Calls whichever definition holds, with any tracing and change of module.
    Entry(CallableId, Shape),
    /// The same for the runtime, which looks functions up by name.
    NamedEntry(CallableId),
    /// In an open program: calls the interpreter instead, once the function has changed.
    Guarded(CallableId, Shape),
    /// A built-in, called with a list of arguments.
    Builtin(Builtin),
    /// Calls the first applicable method at or after a position.
    Dispatch(Position, Shape),
    /// The same with new arguments, which fails as a fresh call does.
    Override(Position, Shape),
    /// Tells whether there is one.
    CanDispatch(Position, Shape),
    SpecificMethod(CallableId, Shape),
    /// A method that does not refer to the next.
    Method(MethodId),
    /// A method that does, and so keeps the arguments as they were given.
    ChainedMethod(Position, Shape),
    /// Tells whether a method applies to a list of arguments.
    Applies(MethodId, CallableId),
    Message(MessageStub),
}

/// The stubs that have been asked for, which are numbered as functions from `first` on.
#[derive(Default)]
struct Stubs {
    first: usize,
    all: Vec<Stub>,
    ids: HashMap<Stub, FunctionId>,
    chains: Chains,
}

impl Stubs {
    fn id(&mut self, stub: Stub) -> FunctionId {
        *self.ids.entry(stub).or_insert_with(|| {
            self.all.push(stub);
            FunctionId::from_index(self.first + self.all.len() - 1)
        })
    }
}

/// What is known of a program that is linked as a whole. Linking hides the evidence, so it is found first.
struct Whole {
    /// Whether each function must be called in its own module.
    needs_module: Table<CallableId, bool>,
    /// Only an open program has any.
    editors: Option<Editors>,
}

#[derive(Clone, Copy)]
enum Mode<'p> {
    Whole(&'p Whole),
    Live(&'p dyn Compiled),
}

struct Linker<'p> {
    program: &'p Program,
    stubs: &'p mut Stubs,
    mode: Mode<'p>,
}

/// The functions that are called from outside the program's code.
#[derive(Default)]
struct EntryPoints {
    messages: Vec<(MessageId, FunctionId)>,
    exports: Vec<Export>,
    by_name: Vec<(CallableId, FunctionId)>,
    previews: Vec<(MethodId, FunctionId)>,
}

impl EntryPoints {
    fn add_to(self, program: &mut Program) {
        self.messages.into_iter().for_each(|(id, entry)| program.objects.messages[id].entry = Some(entry));
        self.by_name.into_iter().for_each(|(id, entry)| program.callables[id].entry = Some(entry));
        self.previews.into_iter().for_each(|(id, entry)| program.methods[id].applies = Some(entry));
        program.exports.extend(self.exports);
    }
}

impl Linker<'_> {
    fn entry_points(&mut self) -> EntryPoints {
        let (program, mut entries) =
            (self.program, EntryPoints { messages: self.message_entries(), ..EntryPoints::default() });
        if program.is_library {
            entries.exports = self.exports();
        }
        if program.calls_by_name() {
            entries.by_name =
                program.callables.ids().map(|id| (id, self.stub(Stub::NamedEntry(id)))).collect();
        }
        if program.is_open || program.calls_builtin(|builtin| builtin == Builtin::PreviewGeneric) {
            for (generic, callable) in program.callables.entries() {
                entries
                    .previews
                    .extend(callable.methods().map(|id| (id, self.stub(Stub::Applies(id, generic)))));
            }
        }
        entries
    }

    fn stub(&mut self, stub: Stub) -> FunctionId {
        self.stubs.id(stub)
    }

    fn write(&mut self, stub: Stub) -> Function {
        match stub {
            Stub::Entry(callable, shape) => self.entry(callable, shape),
            Stub::NamedEntry(callable) => self.entry(callable, Shape::List).for_runtime(),
            Stub::Guarded(callable, shape) => self.guarded(callable, shape),
            Stub::Builtin(builtin) => entry::builtin_from_list(builtin),
            Stub::Dispatch(position, shape) => self.dispatch(position, shape, position.index == 0),
            Stub::Override(position, shape) => self.dispatch(position, shape, true),
            Stub::CanDispatch(position, shape) => self.can_dispatch(position, shape),
            Stub::SpecificMethod(generic, shape) => self.specific_method(generic, shape),
            Stub::Method(method) => match &self.program.methods[method].body {
                MethodBody::User(function) => Function::clone(function),
                &MethodBody::System(builtin) => entry::builtin_from_list(builtin),
            },
            Stub::ChainedMethod(position, shape) => self.chained_method(position, shape),
            Stub::Message(stub) => self.write_message_stub(stub),
            Stub::Applies(method, generic) => self.applies(method, generic).for_runtime(),
        }
    }

    fn link_function(&mut self, mut function: Function, id: Option<FunctionId>) -> Function {
        let is_guarded = self.editors().is_some_and(|editors| editors.outlasts_changes(&function, id));
        let mut body = function.body.take();
        if let Some(rule) = self.editors().and_then(|editors| editors.editing_rule(id?)) {
            body = open::while_running((ConstructKind::Defrule, rule), body, &mut function);
        }
        if self.traces_calls() {
            trace::deepen_arguments(&mut body, &mut function);
        }
        if self.program.watched.includes("globals") {
            trace::show_assignments(&mut body, &mut function);
        }
        body.rewrite(&mut |expr| {
            if let ExprKind::Unlinked(link, arguments) = &mut expr.kind {
                *expr = self.resolve(*link, std::mem::take(arguments), is_guarded, expr.span);
            }
        });
        function.body = body;
        if (self.program.is_library || self.program.has_prompt) && matches!(self.mode, Mode::Whole(_)) {
            export::make_stoppable(&mut function);
        }
        function
    }

    fn editors(&self) -> Option<&Editors> {
        if let Mode::Whole(whole) = self.mode { whole.editors.as_ref() } else { None }
    }

    fn needs_module(&self, callable: CallableId) -> bool {
        match self.mode {
            Mode::Whole(whole) => whole.needs_module[callable],
            Mode::Live(_) => module::needs_module(&self.program.callables[callable], self.program),
        }
    }

    fn resolve(&mut self, link: Link, mut arguments: Vec<Expr>, is_guarded: bool, span: Span) -> Expr {
        match link {
            Link::Callable(callable) if is_guarded => {
                let given = CallArguments::from_call(refuse_void(arguments), span);
                self.call_stub(Stub::Guarded(callable, given.shape()), &given)
            }
            Link::Callable(callable) => self.call(callable, refuse_void(arguments), span),
            Link::Builtin(builtin) => {
                let list = Expr::new(ExprKind::Arguments(arguments), span);
                Expr::call(self.stub(Stub::Builtin(builtin)), vec![list], span)
            }
            Link::SpecificMethod(generic) => {
                let index = arguments.remove(0);
                let given = CallArguments::from_call(refuse_void(arguments), span);
                let function = self.stub(Stub::SpecificMethod(generic, given.shape()));
                Expr::call(function, std::iter::once(index).chain(given.arguments).collect(), span)
            }
            Link::Objects(link) => self.resolve_for_objects(link, arguments, is_guarded, span),
            Link::NextMethod | Link::HasNextMethod | Link::OverrideNextMethod => {
                unreachable!("a method's links to the next are resolved when it is copied")
            }
        }
    }

    fn call_stub(&mut self, stub: Stub, given: &CallArguments) -> Expr {
        Expr::call(self.stub(stub), given.arguments.clone(), given.span)
    }
}

/// Tests whether the program has yet to reach a stage.
fn is_before(stage: u32, span: Span) -> Expr {
    Expr::builtin(Builtin::Stage, [], span).compare(Comparison::Less, Expr::index(stage as usize, span))
}

fn refuse_void(arguments: Vec<Expr>) -> Vec<Expr> {
    let check = |argument: Expr| match argument.kind {
        ExprKind::Spread(..) => argument,
        _ => argument.expect(Types::VALUE, Demand::NotVoid),
    };
    arguments.into_iter().map(check).collect()
}
