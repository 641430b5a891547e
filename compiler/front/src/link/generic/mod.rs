//! Choosing and calling methods.

mod applicability;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;

use self::applicability::{applicability, arity};
use super::arguments::{CallArguments, MAX_SEPARATE, Shape};
use super::module::{depends_on_module, in_module};
use super::{Linker, Stub, refuse_void};
use crate::ir::{
    Arity, CallableId, Comparison, Expr, ExprKind, Function, Link, Logic, MethodBody, MethodId, Type,
};

/// A place in the order of precedence of one version of a generic function.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Position {
    pub generic: CallableId,
    pub version: usize,
    pub index: usize,
}

impl Linker<'_> {
    /// The methods at and after a position.
    fn methods_from(&self, start: Position) -> Vec<(Position, MethodId)> {
        let methods = self.program.callables[start.generic].versions[start.version].definition.methods();
        methods
            .iter()
            .enumerate()
            .skip(start.index)
            .map(|(index, &method)| (Position { index, ..start }, method))
            .collect()
    }

    fn test(
        &self,
        method: MethodId,
        generic: CallableId,
        given: &CallArguments,
        caller: &mut Function,
    ) -> Option<Expr> {
        let (name, has_classes) = (
            &self.program.callables[generic].name,
            self.program.is_open || self.program.objects.has_user_classes(),
        );
        applicability(&self.program.methods[method], name, has_classes, given, caller)
    }

    /// Calls the first applicable method. If there is none, the error depends on whether the call `is_fresh`.
    pub(super) fn dispatch(&mut self, start: Position, shape: Shape, is_fresh: bool) -> Function {
        let (mut function, given) =
            self.stub_function(start.generic, if start.index == 0 { "" } else { "next" }, shape);
        let (mut arms, mut methods) = (Vec::new(), self.methods_from(start));
        if shape == Shape::List {
            // A list as long as some method's parameters is taken apart, so that no such method is tested twice.
            let count = |&(_, method): &(Position, MethodId)| {
                let arity = arity(&self.program.methods[method]);
                arity.max.filter(|&max| max == arity.min && max <= MAX_SEPARATE)
            };
            let counts: BTreeSet<_> = methods.iter().filter_map(count).collect();
            methods.retain(|method| count(method).is_none());
            for count in counts {
                let apart = CallArguments::separate((0..count).map(|at| given.nth(at)).collect(), given.span);
                let dispatcher = if is_fresh && start.index > 0 { Stub::Override } else { Stub::Dispatch };
                let call = self.call_stub(dispatcher(start, apart.shape()), &apart);
                arms.extend(given.fits(Arity::new(count, false)).map(|fits| (fits, call)));
            }
        }
        for (position, method) in methods {
            if let Some(applies) = self.test(method, start.generic, &given, &mut function) {
                arms.push((applies, self.call_method(position, method, &given, &mut function)));
            }
        }
        let owner = &self.program.callables[start.generic];
        let failure = if is_fresh {
            function.comment.clone_from(&owner.comment);
            Expr::fail("GENRCEXE1", format!("No applicable methods for {}.", owner.name), given.span)
        } else {
            Expr::fail("GENRCEXE2", format!("No further method of {} is applicable.", owner.name), given.span)
        };
        function.body = Expr::first_of(arms, failure);
        function
    }

    pub(super) fn can_dispatch(&mut self, start: Position, shape: Shape) -> Function {
        let (mut function, given) = self.stub_function(start.generic, "has next", shape);
        let methods = self.methods_from(start).into_iter();
        let tests: Vec<_> = methods
            .filter_map(|(_, method)| self.test(method, start.generic, &given, &mut function))
            .collect();
        function.body = Expr::logic(Logic::Or, tests, given.span);
        function
    }

    pub(super) fn applies(&mut self, method: MethodId, generic: CallableId) -> Function {
        let (mut function, given) = self.stub_function(generic, "preview", Shape::List);
        function.body = self
            .test(method, generic, &given, &mut function)
            .unwrap_or_else(|| Expr::constant(false, given.span));
        function
    }

    pub(super) fn specific_method(&mut self, generic: CallableId, shape: Shape) -> Function {
        let (mut function, _) = self.stub_function(generic, "specific", Shape::Separate(0));
        let (name, span) = (self.program.callables[generic].name.clone(), function.span);
        let wanted = Expr::local(function.add_parameter("index", Type::INTEGER), span);
        let given = CallArguments::declare(&mut function, shape);
        function.body = self.in_current_version(generic, span, |linker, version| {
            let mut arms = Vec::new();
            for (position, method) in linker.methods_from(Position { generic, version, index: 0 }) {
                let index = linker.program.methods[method].index;
                let mut call = Expr::fail(
                    "GENRCEXE4",
                    format!("Method #{index} of {name} does not apply to these arguments."),
                    span,
                );
                if let Some(applies) = linker.test(method, generic, &given, &mut function) {
                    call = Expr::branch(
                        applies,
                        linker.call_method(position, method, &given, &mut function),
                        call,
                    );
                }
                arms.push((wanted.clone().compare(Comparison::Equal, Expr::constant(index, span)), call));
            }
            Expr::first_of(
                arms,
                Expr::fail("GENRCFUN2", format!("{name} has no method with that index."), span),
            )
        });
        function
    }

    fn call_method(
        &mut self,
        position: Position,
        id: MethodId,
        given: &CallArguments,
        caller: &mut Function,
    ) -> Expr {
        let method = &self.program.methods[id];
        // A trace knows the built-in by its negative index.
        let (index, arity) =
            (if method.function().is_some() { method.index } else { -method.index }, method.arity);
        let needs_module = method.function().is_some_and(|it| depends_on_module(&it.body, self.program));
        let mut call = match &method.body {
            &MethodBody::System(builtin) => match given.shape() {
                Shape::Separate(_) => caller.apply(builtin, given.arguments.clone(), given.span),
                Shape::List => self.call_stub(Stub::Builtin(builtin), given),
            },
            MethodBody::User(function) if function.body.any(&is_link_to_next) => {
                self.call_stub(Stub::ChainedMethod(position, given.shape()), given)
            }
            MethodBody::User(_) => {
                Expr::call(self.stub(Stub::Method(id)), given.for_parameters(arity), given.span)
            }
        };
        if needs_module {
            call = in_module(self.program.callables[position.generic].module, call, caller);
        }
        self.traced_function(call, ("methods", position.generic, index), given, caller)
    }

    /// A copy of a method that takes the generic function's own arguments, to hand them on unchanged.
    pub(super) fn chained_method(&mut self, position: Position, shape: Shape) -> Function {
        let id = self.program.callables[position.generic].versions[position.version].definition.methods()
            [position.index];
        let arity = self.program.methods[id].arity;
        let mut function = self.write(Stub::Method(id));
        let (mut given, mut steps) = CallArguments::replace_parameters(&mut function, arity, shape);
        let next = Position { index: position.index + 1, ..position };
        function.body.rewrite(&mut |expr| {
            given.span = expr.span;
            *expr = match &mut expr.kind {
                ExprKind::Unlinked(Link::NextMethod, _) => {
                    self.call_stub(Stub::Dispatch(next, shape), &given)
                }
                ExprKind::Unlinked(Link::HasNextMethod, _) => {
                    self.call_stub(Stub::CanDispatch(next, shape), &given)
                }
                ExprKind::Unlinked(Link::OverrideNextMethod, arguments) => {
                    let given = CallArguments::from_call(refuse_void(std::mem::take(arguments)), given.span);
                    self.call_stub(Stub::Override(next, given.shape()), &given)
                }
                _ => return,
            };
        });
        steps.push(function.body.take());
        function.body = Expr::sequence(steps, function.span);
        function
    }
}

fn is_link_to_next(kind: &ExprKind) -> bool {
    matches!(kind, ExprKind::Unlinked(Link::NextMethod | Link::HasNextMethod | Link::OverrideNextMethod, _))
}
