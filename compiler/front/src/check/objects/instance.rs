//! `send`, and the forms that make and change instances.

use super::Link;
use super::receiver::contents;
use crate::check::objects::expect_class;
use crate::check::{Body, concat};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::objects::ClassId;
use crate::ir::{Expr, ExprKind, Id as _, Type};
use crate::language::ConstructKind;
use crate::language::objects::{Manner, Operation};
use crate::source::Span;
use crate::syntax::tree::{Expression, Instance, Name, Override};
use crate::table::Builtin;

/// A `send` of more arguments than this passes them in a list, as one with a computed message does.
const MAX_SENT: usize = 9;

/// Gives `None` if the message or the number of arguments is known only at run time.
pub fn send(body: &mut Body<'_>, items: &[Expression<'_>], span: Span) -> Option<Expr> {
    let [receiver, message, arguments @ ..] = items else { return None };
    if arguments.len() > MAX_SENT || items.iter().any(|item| body.expanded(item).is_some()) {
        return None;
    }
    let message = body.checker.program.objects.message(message.as_symbol()?);
    let all: Vec<_> = [receiver].into_iter().chain(arguments).map(|item| body.operand(item)).collect();
    Some(Link::Send(message).with(all, span))
}

pub fn delayed(body: &mut Body<'_>, actions: &[Expression<'_>], span: Span) -> Expr {
    let resume = Expr::builtin(Builtin::ResumeMatching, [], span);
    body.cleanups.push(resume.clone());
    let actions = body.actions(actions, span);
    body.cleanups.pop();
    let result = body.function.add_local("result");
    Expr::builtin(Builtin::DelayMatching, [], span).then(actions.finally(resume, result))
}

pub fn operation(form: Name<'_>) -> (Operation, Manner) {
    Operation::named(form.text).unwrap_or_else(|| unreachable!("the grammar has only these forms"))
}

fn manner_number(manner: Manner, span: Span) -> Expr {
    let words = [(Manner::ACTIVE, "active"), (Manner::NEW, "new"), (Manner::BY_MESSAGE, "by message")];
    let name = words
        .iter()
        .filter(|word| manner.is(word.0))
        .fold("manner".to_owned(), |name, word| name + " " + word.1);
    Expr::new(ExprKind::Named(name, manner.0), span).typed(Type::INTEGER)
}

/// Each slot, and the expressions for it.
fn lower_overrides(body: &mut Body<'_>, overrides: &[Override<'_>]) -> Vec<(Expr, Vec<Expr>)> {
    overrides.iter().map(|it| (body.single(&it.slot), body.arguments(&it.values))).collect()
}

/// The class that a symbol names, which must be able to have instances.
pub(super) fn concrete_class(body: &mut Body<'_>, instance: &Instance<'_>, text: &str) -> Checked<ClassId> {
    let (name, checker) = (Name { text, span: instance.class.span }, &mut *body.checker);
    let class = expect_class(checker, name, "PRNTUTIL1")?;
    if checker.program.objects.classes[class].is_abstract {
        let error = Diagnostic::error(name.span, format!("class `{text}` is abstract")).code("INSMNGR3");
        return Err(error.hint("only a class with `(role concrete)` can have instances").into());
    }
    checker.note_use(ConstructKind::Defclass, class.index());
    let own_name = instance.name.as_ref().and_then(Expression::as_constant);
    checker.objects.makes_initial_object |=
        own_name.is_some_and(|name| name.text() == super::initial::INSTANCE);
    Ok(class)
}

pub fn make(body: &mut Body<'_>, written: &Instance<'_>, manner: Manner) -> Checked<Expr> {
    let span = written.span;
    let name = written
        .name
        .as_ref()
        .map_or_else(|| Expr::builtin(Builtin::FreshName, [], span), |name| body.single(name));
    let class = match written.class.as_symbol() {
        Some(text) => {
            let class = concrete_class(body, written, text)?;
            body.checker.program.objects.class_number(class, span)
        }
        None => Expr::builtin(Builtin::ClassNamed, [body.single(&written.class)], span),
    };
    let instance = body.function.add_local("instance");
    let start = Expr::builtin(Builtin::StartMaking, [name, class, manner_number(manner, span)], span);
    let fill = fill(body, &written.overrides, Expr::local(instance, span), manner);
    Ok(Expr::set(instance, start).then(Expr::branch(
        Expr::local(instance, span),
        fill,
        Expr::constant(false, span),
    )))
}

/// Evaluates and applies each override in turn, and then ends the initialisation.
fn fill(body: &mut Body<'_>, overrides: &[Override<'_>], instance: Expr, manner: Manner) -> Expr {
    let span = instance.span;
    let end = |builtin| Expr::builtin(builtin, [instance.clone(), manner_number(manner, span)], span);
    let apply = |(slot, values): (Expr, _)| {
        let span = slot.span;
        let values = Expr::new(ExprKind::Arguments(values), span).typed(Type::ARGUMENTS);
        Expr::builtin(Builtin::OverrideSlot, [instance.clone(), slot, values], span)
    };
    let steps: Vec<_> = lower_overrides(body, overrides).into_iter().map(apply).collect();
    if steps.is_empty() {
        return end(Builtin::FinishInitialising);
    }
    let abandon = end(Builtin::AbandonInstance).then(Expr::builtin(Builtin::Rethrow, [], span));
    Expr::new(ExprKind::Catch(Box::new([Expr::sequence(steps, span), abandon])), span)
        .then(end(Builtin::FinishInitialising))
}

/// Initialises, modifies or duplicates an instance. For the last two, CLIPS evaluates the overrides before all else.
pub fn change(
    body: &mut Body<'_>,
    (operation, manner): (Operation, Manner),
    instance: &Expression<'_>,
    copy: Option<&Expression<'_>>,
    overrides: &[Override<'_>],
    span: Span,
) -> Expr {
    let mut arguments = vec![body.single(instance)];
    let builtin = match operation {
        Operation::Make | Operation::Initialize => {
            arguments.push(manner_number(manner, span));
            let instance = body.function.add_local("instance");
            let start = Expr::set(instance, Expr::builtin(Builtin::StartInitialising, arguments, span));
            return start.then(fill(body, overrides, Expr::local(instance, span), manner));
        }
        Operation::Modify => Builtin::ModifyInstance,
        Operation::Duplicate => {
            arguments.push(
                copy.map_or_else(|| Expr::builtin(Builtin::FreshName, [], span), |name| body.single(name)),
            );
            Builtin::DuplicateInstance
        }
    };
    let mut settings: Vec<_> = lower_overrides(body, overrides)
        .into_iter()
        .flat_map(|(slot, values)| [slot, contents(values, span)])
        .collect();
    let is_settled = |it: &Expr| {
        it.as_constant().is_some()
            || it.as_local().is_some_and(|local| !settings.iter().any(|it| it.assigns(local)))
    };
    let mut steps = Vec::new();
    if !arguments.iter().all(is_settled) {
        settings = settings.into_iter().map(|it| body.function.remember("value", it, &mut steps)).collect();
    }
    arguments.push(manner_number(manner, span));
    steps.push(Expr::builtin(builtin, arguments.into_iter().chain(settings), span));
    Expr::sequence(steps, span)
}

/// The numbers of the classes whose direct instances a query tries, for one item of a member's list.
pub fn query_classes(body: &mut Body<'_>, item: &Expression<'_>) -> Checked<Expr> {
    let span = item.span;
    let Some(text) = item.as_symbol() else {
        return Ok(Expr::builtin(Builtin::QueryClasses, [concat(vec![body.operand(item)], span)], span));
    };
    let class = expect_class(body.checker, Name { text, span }, "CLASSFUN1")?;
    body.checker.note_use(ConstructKind::Defclass, class.index());
    let module = Expr::index(body.checker.module.index(), span);
    Ok(Expr::builtin(
        Builtin::QueryFamily,
        [body.checker.program.objects.class_number(class, span), module],
        span,
    ))
}
