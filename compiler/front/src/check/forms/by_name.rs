//! `eval`, `funcall` and `sort`, compiled when their text or name is a constant.
//!
//! Each gives `None` if it cannot be sure what the name will mean, or if the call is wrong.
//! The built-in of the same name then does the work, and raises any error, at run time.

use crate::check::builtins::find_current;
use crate::check::call::Target;
use crate::check::{Body, Checker, Place};
use crate::ir::{Expr, ExprKind, Type};
use crate::source::Span;
use crate::syntax::tree::{Expression, Form};
use crate::syntax::{parse_within, split};
use crate::table::Builtin;

pub fn eval(body: &mut Body<'_>, items: &[Expression<'_>]) -> Option<Expr> {
    let [text] = items else { return None };
    let (span, text, mut problems) = (text.span, text.as_lexeme()?, Vec::new());
    let [whole] = split(span.file, text, &mut problems)[..] else { return None };
    let Form::Command(form) = &parse_within(&text[whole.range()], span, &mut problems) else { return None };
    if !problems.is_empty() {
        return None;
    }
    let reported = body.checker.diagnostics.len();
    let outer = std::mem::replace(&mut body.is_evaluated, true);
    let lowered = body.operand(form);
    body.is_evaluated = outer;
    if body.checker.has_errors_since(reported) {
        body.checker.diagnostics.truncate(reported);
        return None;
    }
    Some(lowered.typed(Type::ANY))
}

pub fn funcall(body: &mut Body<'_>, items: &[Expression<'_>], span: Span) -> Option<Expr> {
    let (name, items) = items.split_first()?;
    let target = target(body, name.as_lexeme()?)?;
    if items.iter().all(|item| body.expanded(item).is_none()) && !body.arity(target).accepts(items.len()) {
        return None;
    }
    let mut arguments = body.arguments(items);
    let mut steps = Vec::new();
    // All the arguments are evaluated first, even for a function such as `and`.
    if !Expr::any_spread(&arguments) {
        arguments = arguments
            .into_iter()
            .map(|argument| body.function.remember("argument", argument, &mut steps))
            .collect();
    }
    steps.push(body.invoke(target, arguments, span));
    Some(Expr::sequence(steps, span).typed(Type::ANY))
}

pub fn sort(body: &mut Body<'_>, items: &[Expression<'_>], span: Span) -> Option<Expr> {
    let (name, items) = items.split_first()?;
    let target = target(body, name.as_symbol()?).filter(|&target| body.arity(target).accepts(2))?;
    let comparison = comparison(body.checker, target, name);
    let values = body.arguments(items).into_iter().map(Expr::unspread);
    Some(Expr::builtin(Builtin::SortBy, std::iter::once(comparison).chain(values), span))
}

/// The address of a function that calls `target` with the two arguments in a list.
fn comparison(checker: &mut Checker, target: Target, name: &Expression<'_>) -> Expr {
    let (text, span) = (name.text, name.span);
    let mut body = Body::new(checker, Place::Function, &format!("sort by {text}"), "sort".into(), span);
    let pair = body.parameter("pair", Type::ARGUMENTS);
    let arguments = [0, 1]
        .map(|at| Expr::builtin(Builtin::Argument, [Expr::local(pair, span), Expr::index(at, span)], span));
    let call = body.invoke(target, arguments.into(), span);
    let function = body.finish(call).for_runtime();
    Expr::new(ExprKind::Address(checker.program.functions.push(function)), span)
}

fn target(body: &Body<'_>, name: &str) -> Option<Target> {
    let builtin = || find_current(name).filter(|_| !body.may_be_overloaded_later(name));
    body.checker.find_callable(name).map(Target::Callable).or_else(|| builtin().map(Target::Builtin))
}
