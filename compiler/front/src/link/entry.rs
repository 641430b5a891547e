//! The way into a function: straight in if possible, and otherwise through stub.

use super::arguments::{CallArguments, Shape};
use super::generic::Position;
use super::module::in_module;
use super::{Linker, Mode, Stub, is_before};
use crate::ir::{Arity, CallableId, Definition, Expr, ExprKind, Function, FunctionId, Id as _};
use crate::source::Span;
use crate::table::Builtin;

impl Linker<'_> {
    pub(super) fn call(&mut self, callable: CallableId, arguments: Vec<Expr>, span: Span) -> Expr {
        let is_generic = self.program.callables[callable].definition().is_generic();
        if self.is_direct(callable) && !is_generic && !Expr::any_spread(&arguments) {
            return self.call_version(callable, 0, &CallArguments::separate(arguments, span));
        }
        let given = CallArguments::from_call(arguments, span);
        Expr::call(self.way_in(callable, given.shape()), given.arguments, span)
    }

    /// Whether a call needs nothing done before or after it.
    pub(super) fn is_direct(&self, callable: CallableId) -> bool {
        matches!(self.mode, Mode::Whole(_))
            && self.program.callables[callable].versions.len() == 1
            && !self.traces_calls()
            && !self.needs_module(callable)
    }

    /// The function that takes a call's arguments as they are given.
    pub(super) fn way_in(&mut self, callable: CallableId, shape: Shape) -> FunctionId {
        if self.is_direct(callable) && self.program.callables[callable].definition().is_generic() {
            self.stub(Stub::Dispatch(Position { generic: callable, version: 0, index: 0 }, shape))
        } else {
            self.stub(Stub::Entry(callable, shape))
        }
    }

    pub(super) fn entry(&mut self, callable: CallableId, shape: Shape) -> Function {
        let (mut function, given) = self.stub_function(callable, "call", shape);
        function.description = None;
        let span = function.span;
        if matches!(self.mode, Mode::Live(compiled) if compiled.has_function(callable)) {
            function.body = Expr::builtin(
                Builtin::CallFunction,
                [Expr::index(callable.index(), span), given.list()],
                span,
            );
            return function;
        }
        let mut body = self.in_current_version(callable, span, |linker, version| {
            linker.call_version(callable, version, &given)
        });
        if self.needs_module(callable) {
            body = in_module(self.program.callables[callable].module, body, &mut function);
        }
        let item = match self.program.callables[callable].definition() {
            Definition::Deffunction(..) | Definition::Host(_) | Definition::Gamma(..) => "deffunctions",
            Definition::Generic(_) => "generic-functions",
        };
        function.body = self.traced_function(body, (item, callable, 0), &given, &mut function);
        function
    }

    /// An empty function that belongs to `callable`, and its arguments.
    pub(super) fn stub_function(
        &self,
        callable: CallableId,
        prefix: &str,
        shape: Shape,
    ) -> (Function, CallArguments) {
        let owner = &self.program.callables[callable];
        let mut function = Function::new(format!("{prefix} {}", owner.name), owner.span);
        function.description = Some(format!("generic function {}", owner.name));
        let given = CallArguments::declare(&mut function, shape);
        (function, given)
    }

    /// Chooses by the stage among what `lower` makes of each version.
    pub(super) fn in_current_version(
        &mut self,
        callable: CallableId,
        span: Span,
        mut lower: impl FnMut(&mut Self, usize) -> Expr,
    ) -> Expr {
        let last = self.program.callables[callable].versions.len() - 1;
        let arm = |version: usize| {
            let end = self.program.callables[callable].versions[version].stages.1;
            (is_before(end, span), lower(self, version))
        };
        let earlier = (0..last).map(arm).collect();
        Expr::first_of(earlier, lower(self, last))
    }

    fn call_version(&mut self, callable: CallableId, version: usize, given: &CallArguments) -> Expr {
        let owner = &self.program.callables[callable];
        match owner.versions[version].definition {
            Definition::Deffunction(function, arity) => given.checked(&owner.name, arity, || {
                Expr::call(function, given.for_parameters(arity), given.span)
            }),
            Definition::Gamma(gateway, arity) => {
                given.checked(&owner.name, arity, || self.call_gamma(gateway, arity, given))
            }
            Definition::Host(index) => {
                let function =
                    Expr::new(ExprKind::Named(format!("host {}", owner.name), index as i64), given.span);
                Expr::builtin(Builtin::CallHost, [function, given.list()], given.span)
            }
            Definition::Generic(_) => self.call_stub(
                Stub::Dispatch(Position { generic: callable, version, index: 0 }, given.shape()),
                given,
            ),
        }
    }
}

/// Calls a built-in with the arguments in a list.
pub(super) fn builtin_from_list(builtin: Builtin) -> Function {
    let name = builtin.name;
    let mut function = Function::new(format!("call {name}"), Span::default());
    let given = CallArguments::declare(&mut function, Shape::List);
    let (arity, span) = (Arity::of(builtin), function.span);
    let named = arity.min + builtin.optional.len();
    let with = |count: usize| {
        let rest = builtin
            .rest
            .filter(|_| count == named)
            .map(|_| given.list().wrap(|list| ExprKind::Spread(named, list)));
        Expr::builtin(builtin, (0..count).map(|at| given.nth(at)).chain(rest), span)
    };
    let fewer =
        (arity.min..named).filter_map(|count| Some((given.fits(Arity::new(count, false))?, with(count))));
    function.body = given.checked(name, arity, || Expr::first_of(fewer.collect(), with(named)));
    function
}
