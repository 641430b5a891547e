//! Resolves calls, now that every definition is known.
//!
//! A generic function becomes ordinary functions, one for each number of arguments that it is called
//! with, made of type tests and calls. The optimiser knows nothing of methods: it settles dispatch by
//! folding those tests like any others.

mod entry;
mod export;
mod gamma;
mod generic;
mod given;
mod message;
mod module;
mod trace;

use crate::table::Builtin;
use std::collections::HashMap;

use crate::language::Types;

use self::generic::Position;
use self::given::{Given, Shape};
use self::message::{Chains, MessageGlue};
use crate::ir::{
    CallableId, Comparison, Demand, Expr, ExprKind, Function, FunctionId, Id as _, Link, Linkage, MethodBody,
    MethodId, Program, Table,
};
use crate::source::Span;

pub fn link(program: &mut Program) {
    let needs_module = program.callables.map(|callable| module::needs_module(callable, program));
    let mut linker = Linker {
        program,
        needs_module,
        glue: HashMap::new(),
        pending: HashMap::new(),
        chains: Chains::default(),
    };
    linker.add_entry_points();
    let mut next = 0;
    while next < linker.program.functions.len() {
        linker.link_function(FunctionId::from_index(next));
        next += 1;
    }
}

/// A function that the linker writes, when something first calls it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Glue {
    /// Calls whichever definition holds, with any tracing and change of module.
    Entry(CallableId, Shape),
    /// The same for the runtime, which looks functions up by name.
    NamedEntry(CallableId),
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
    Message(MessageGlue),
}

struct Linker<'p> {
    program: &'p mut Program,
    /// Whether each function must be called in its own module. Linking hides the evidence, so this is found first.
    needs_module: Table<CallableId, bool>,
    glue: HashMap<Glue, FunctionId>,
    /// Glue that has an id but no body yet.
    pending: HashMap<FunctionId, Glue>,
    chains: Chains,
}

impl Linker<'_> {
    fn add_entry_points(&mut self) {
        self.add_message_entries();
        if self.program.is_library {
            self.add_exports();
        }
        if self.program.has_eval() {
            for callable in self.program.callables.ids() {
                self.program.callables[callable].entry = Some(self.glue(Glue::NamedEntry(callable)));
            }
        }
        if self.program.calls_builtin(|builtin| builtin == Builtin::PreviewGeneric) {
            for generic in self.program.callables.ids() {
                for method in self.program.callables[generic].methods().collect::<Vec<_>>() {
                    self.program.methods[method].applies = Some(self.glue(Glue::Applies(method, generic)));
                }
            }
        }
    }

    fn glue(&mut self, glue: Glue) -> FunctionId {
        *self.glue.entry(glue).or_insert_with(|| {
            let id = self.program.functions.push(Function::new("", Span::default()));
            self.pending.insert(id, glue);
            id
        })
    }

    fn write(&mut self, glue: Glue) -> Function {
        match glue {
            Glue::Entry(callable, shape) => self.entry(callable, shape),
            Glue::NamedEntry(callable) => self.entry(callable, Shape::List).for_runtime(),
            Glue::Builtin(builtin) => entry::builtin_from_list(builtin),
            Glue::Dispatch(position, shape) => self.dispatch(position, shape, position.index == 0),
            Glue::Override(position, shape) => self.dispatch(position, shape, true),
            Glue::CanDispatch(position, shape) => self.can_dispatch(position, shape),
            Glue::SpecificMethod(generic, shape) => self.specific_method(generic, shape),
            Glue::Method(method) => match &self.program.methods[method].body {
                MethodBody::User(function) => Function::clone(function),
                &MethodBody::System(builtin) => entry::builtin_from_list(builtin),
            },
            Glue::ChainedMethod(position, shape) => self.chained_method(position, shape),
            Glue::Message(glue) => self.write_message_glue(glue),
            Glue::Applies(method, generic) => self.applies(method, generic).for_runtime(),
        }
    }

    fn link_function(&mut self, id: FunctionId) {
        if let Some(glue) = self.pending.remove(&id) {
            let written = self.write(glue);
            let placeholder = &mut self.program.functions[id];
            let linkage =
                if placeholder.linkage == Linkage::Exported { Linkage::Exported } else { written.linkage };
            *placeholder = Function { linkage, ..written };
        }
        let mut body = self.program.functions[id].body.take();
        if self.traces_calls() {
            trace::deepen_arguments(&mut body, &mut self.program.functions[id]);
        }
        if self.program.watched.includes("globals") {
            trace::show_assignments(&mut body, &mut self.program.functions[id]);
        }
        body.rewrite(&mut |expr| {
            if let ExprKind::Unlinked(link, arguments) = &mut expr.kind {
                *expr = self.resolve(*link, std::mem::take(arguments), expr.span);
            }
        });
        self.program.functions[id].body = body;
        if self.program.is_library {
            export::make_stoppable(&mut self.program.functions[id]);
        }
    }

    fn resolve(&mut self, link: Link, mut arguments: Vec<Expr>, span: Span) -> Expr {
        match link {
            Link::Callable(callable) => self.call(callable, refuse_void(arguments), span),
            Link::Builtin(builtin) => {
                let list = Expr::new(ExprKind::Arguments(arguments), span);
                Expr::call(self.glue(Glue::Builtin(builtin)), vec![list], span)
            }
            Link::SpecificMethod(generic) => {
                let index = arguments.remove(0);
                let given = Given::from_call(refuse_void(arguments), span);
                let function = self.glue(Glue::SpecificMethod(generic, given.shape()));
                Expr::call(function, std::iter::once(index).chain(given.arguments).collect(), span)
            }
            Link::Objects(link) => self.resolve_for_objects(link, arguments, span),
            Link::NextMethod | Link::HasNextMethod | Link::OverrideNextMethod => {
                unreachable!("a method's links to the next are resolved when it is copied")
            }
        }
    }

    fn call_glue(&mut self, glue: Glue, given: &Given) -> Expr {
        Expr::call(self.glue(glue), given.arguments.clone(), given.span)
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
