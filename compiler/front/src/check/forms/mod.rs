//! The functions that have a syntax of their own.

pub mod by_name;
mod control;
mod loops;
mod methods;

pub use loops::loop_body;

use super::{Body, objects, rules};
use crate::diagnostic::Checked;
use crate::ir::Expr;
use crate::source::Span;
use crate::syntax::tree::{Name, Special};
use crate::table::Builtin;

pub(super) fn lower(body: &mut Body<'_>, name: Name<'_>, form: &Special<'_>, span: Span) -> Checked<Expr> {
    Ok(match form {
        Special::Bind { target, values } => return control::bind(body, target, values, span),
        Special::If { condition, then, otherwise } => {
            Expr::branch(body.single(condition), body.actions(then, span), body.actions(otherwise, span))
        }
        Special::Switch { subject, cases, default } => {
            control::switch(body, subject, cases, default.as_deref(), span)?
        }
        Special::Progn(actions) => body.actions(actions, span),
        Special::Return(value) => control::return_value(body, value.as_ref(), span)?,
        Special::Try { actions, handler } => control::try_catch(body, actions, handler, span),
        Special::Timer(actions) => control::timer(body, actions, span),
        Special::WithOpenFile { arguments, actions } => {
            control::with_open_file(body, arguments, actions, span)
        }
        // One among a call's arguments never gets here.
        Special::Expand(multifield) => {
            body.single(multifield);
            Expr::fail("MISCFUN1", "expand$ works only among the arguments of a call.", span)
        }
        Special::While { condition, actions } => loops::while_loop(body, condition, actions, span),
        Special::Count { variable, first, last, actions } => {
            loops::count(body, *variable, (first.as_ref(), last), actions, span)
        }
        Special::Foreach { variable, list, actions } => {
            let form = if name.text == "foreach" { "foreach" } else { "progn$" };
            loops::each_field(body, form, *variable, list, actions, span)
        }
        Special::Break => loops::break_loop(body, span)?,
        Special::NextMethod(next) => methods::next(body, next, span),
        Special::SpecificMethod { generic, index, arguments } => {
            methods::call_specific(body, generic, index, arguments, span)
        }
        Special::Assert(facts) => rules::assert(body, facts, span)?,
        Special::Modify { is_copy, fact, slots } => rules::change(
            body,
            if *is_copy { Builtin::Duplicate } else { Builtin::Modify },
            fact,
            slots,
            span,
        )?,
        Special::Query(query) => rules::query(body, query, span)?,
        Special::NextHandler(next) => objects::next_handler(body, next, span),
        Special::MakeInstance(instance) => objects::make(body, instance, objects::operation(name).1)?,
        Special::ChangeInstance { instance, copy, overrides } => {
            objects::change(body, objects::operation(name), instance, copy.as_ref(), overrides, span)
        }
        Special::MatchDelay(actions) => objects::delayed(body, actions, span),
    })
}
