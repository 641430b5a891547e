//! Adds the lines that `watch` prints, to the programs that can ask for them.

use super::Linker;
use super::arguments::CallArguments;
use crate::ir::objects;
use crate::ir::{CallableId, Expr, ExprKind, Function, Global, Id as _, Link};
use crate::table::Builtin;

impl Linker<'_> {
    pub(super) fn traces_calls(&self) -> bool {
        self.program.watched.traces_calls()
    }

    /// Brackets a call with the lines that `watch` prints for an item, a function and a method's index.
    pub(super) fn traced_function(
        &self,
        call: Expr,
        subject: (&str, CallableId, i64),
        given: &CallArguments,
        caller: &mut Function,
    ) -> Expr {
        if !self.traces_calls() {
            return call;
        }
        let ((item, callable, method), span) = (subject, given.span);
        let owner = &self.program.callables[callable];
        let qualified = format!("{}::{}", self.program.modules[owner.module].name, owner.name);
        let [item, name] = [item, &qualified].map(|text| Expr::symbol(text, span));
        let enter = Expr::builtin(
            Builtin::TraceEnter,
            [item, name, Expr::constant(method, span), given.list()],
            span,
        );
        enter.then(call.finally(Expr::builtin(Builtin::TraceExit, [], span), caller.add_local("result")))
    }

    /// The same with a built-in that is told whether this is the start, a subject, and the arguments.
    pub(super) fn traced_by(
        &self,
        trace: Builtin,
        subject: &[Expr],
        call: Expr,
        given: &CallArguments,
        caller: &mut Function,
    ) -> Expr {
        if !self.traces_calls() {
            return call;
        }
        let line = |is_start: bool| {
            let arguments = [&[Expr::constant(is_start, given.span)], subject, &[given.list()]].concat();
            Expr::builtin(trace, arguments, given.span)
        };
        line(true).then(call.finally(line(false), caller.add_local("result")))
    }
}

/// A trace shows the calls among the arguments of a function or message as if they were inside it.
pub(super) fn deepen_arguments(body: &mut Expr, function: &mut Function) {
    let is_call = |kind: &ExprKind| match kind {
        ExprKind::Unlinked(link, _) => {
            matches!(link, Link::Callable(_) | Link::Objects(objects::Link::Send(_)))
        }
        _ => kind.builtin().is_some_and(|builtin| matches!(builtin, Builtin::Send | Builtin::OverrideSlot)),
    };
    body.rewrite(&mut |expr| {
        if !is_call(&expr.kind) {
            return;
        }
        for argument in expr.operands_mut().iter_mut().filter(|argument| argument.any(&is_call)) {
            let argument =
                if let ExprKind::Spread(_, list) = &mut argument.kind { &mut **list } else { argument };
            let (ty, span) = (argument.ty, argument.span);
            let change = |by: i64| Expr::builtin(Builtin::TraceDepth, [Expr::constant(by, span)], span);
            *argument =
                change(1).then(argument.take().finally(change(-1), function.add_local("argument"))).typed(ty);
        }
    });
}

/// Shows each assignment to a defglobal, before it is made.
pub(super) fn show_assignments(body: &mut Expr, function: &mut Function) {
    body.rewrite(&mut |expr| {
        let ExprKind::SetGlobal(Global::Defglobal(global), value) = &mut expr.kind else { return };
        let (span, mut steps) = (expr.span, Vec::new());
        **value = function.remember("new", value.take(), &mut steps);
        steps.push(Expr::builtin(
            Builtin::TraceGlobal,
            [Expr::index(global.index(), span), (**value).clone()],
            span,
        ));
        steps.push(expr.take());
        *expr = Expr::sequence(steps, span);
    });
}
