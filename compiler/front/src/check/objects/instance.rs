//! `send`, and the forms that make and change instances.

use crate::language::objects::{Manner, Operation};
use crate::table::Builtin;

use super::receiver::contents;
use super::{ClassId, Link};
use crate::check::{Body, Checker, Name, concat};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Expr, ExprKind, Id as _, Type};
use crate::source::Span;
use crate::syntax::{Cursor, Node};

/// A `send` of more arguments than this passes them in a list, as one with a computed message does.
const MAX_SENT: usize = 9;

pub(super) fn lower(
    body: &mut Body<'_, '_>,
    name: &str,
    items: &[Node],
    span: Span,
) -> Option<Checked<Expr>> {
    match name {
        "send" => return send(body, items, span).map(Ok),
        "object-pattern-match-delay" => return Some(Ok(delayed(body, items, span))),
        _ => {}
    }
    let (operation, manner) = Operation::named(name)?;
    let cursor = |usage| Cursor::new(items, span, usage);
    Some(match operation {
        Operation::Make => make(body, cursor(MAKE_USAGE), manner),
        Operation::Initialize => {
            initialize(body, cursor("`(FUNCTION INSTANCE (SLOT VALUE ...) ...)`"), manner)
        }
        Operation::Modify => {
            change(body, cursor("`(FUNCTION INSTANCE (SLOT VALUE ...) ...)`"), manner, false)
        }
        Operation::Duplicate => {
            change(body, cursor("`(FUNCTION INSTANCE to NAME (SLOT VALUE ...) ...)`"), manner, true)
        }
    })
}

const MAKE_USAGE: &str = "`(make-instance NAME of CLASS (SLOT VALUE ...) ...)`, where NAME is optional";

/// Gives `None` if the message or the number of arguments is known only at run time.
fn send(body: &mut Body<'_, '_>, items: &[Node], span: Span) -> Option<Expr> {
    let [receiver, message, arguments @ ..] = items else { return None };
    if arguments.len() > MAX_SENT || items.iter().any(|item| body.expanded(item).is_some()) {
        return None;
    }
    let message = body.checker.program.objects.message(message.as_symbol()?);
    let all: Vec<_> = [receiver].into_iter().chain(arguments).map(|node| body.operand(node)).collect();
    Some(Link::Send(message).with(all, span))
}

fn delayed(body: &mut Body<'_, '_>, actions: &[Node], span: Span) -> Expr {
    let resume = Expr::builtin(Builtin::ResumeMatching, [], span);
    body.cleanups.push(resume.clone());
    let actions = body.actions(actions, span);
    body.cleanups.pop();
    let result = body.function.add_local("result");
    Expr::builtin(Builtin::DelayMatching, [], span).then(actions.finally(resume, result))
}

fn operand(body: &mut Body<'_, '_>, cursor: &mut Cursor<'_>, what: &str) -> Checked<Expr> {
    Ok(body.whole(cursor.item(what)?, Body::operand))
}

fn manner_number(manner: Manner, span: Span) -> Expr {
    let words = [(Manner::ACTIVE, "active"), (Manner::NEW, "new"), (Manner::BY_MESSAGE, "by message")];
    let name = words
        .iter()
        .filter(|word| manner.is(word.0))
        .fold("manner".to_owned(), |name, word| name + " " + word.1);
    Expr::new(ExprKind::Named(name, manner.0), span).typed(Type::INTEGER)
}

/// The rest of a form: each slot, and the expressions for it.
fn overrides(body: &mut Body<'_, '_>, cursor: &mut Cursor<'_>) -> Checked<Vec<(Expr, Vec<Expr>)>> {
    let mut overrides = Vec::new();
    while cursor.peek().is_some() {
        let mut items = cursor.list("a slot and its value, in parentheses")?;
        overrides.push((operand(body, &mut items, "the name of a slot")?, body.arguments(items.rest())));
    }
    Ok(overrides)
}

/// Takes what comes before the overrides: the name, if there is one, and the class.
pub(super) fn name_and_class<'n>(
    checker: &mut Checker<'_>,
    cursor: &mut Cursor<'n>,
) -> Checked<(Option<&'n Node>, &'n Node)> {
    let is_unnamed = match cursor.clone().rest() {
        [_, second, third, ..] if second.is_symbol("of") && third.as_list().is_none() => false,
        [first, ..] => first.is_symbol("of"),
        [] => false,
    };
    let name = if is_unnamed { None } else { Some(cursor.item("a name, or `of`")?) };
    checker.objects.makes_initial_object |=
        name.and_then(Node::as_constant).is_some_and(|name| name.text() == super::initial::INSTANCE);
    cursor.expect_keyword("of")?;
    Ok((name, cursor.item("a class")?))
}

/// The class that a symbol names, which must be able to have instances.
pub(super) fn concrete_class(body: &mut Body<'_, '_>, name: Name<'_>) -> Checked<ClassId> {
    let class = body.checker.expect_class(name, "PRNTUTIL1")?;
    if body.checker.program.objects.classes[class].is_abstract {
        let error =
            Diagnostic::error(name.span, format!("class `{}` is abstract", name.text)).code("INSMNGR3");
        return Err(error.hint("only a class with `(role concrete)` can have instances").into());
    }
    body.checker.note_class_use(class, body.place, name.span);
    Ok(class)
}

pub(super) fn make(body: &mut Body<'_, '_>, mut cursor: Cursor<'_>, manner: Manner) -> Checked<Expr> {
    let span = cursor.span;
    let (name, class) = name_and_class(body.checker, &mut cursor)?;
    let name = name
        .map_or_else(|| Expr::builtin(Builtin::FreshName, [], span), |name| body.whole(name, Body::operand));
    let class = match class.as_symbol() {
        Some(text) => {
            let class = concrete_class(body, Name { text, span: class.span })?;
            body.checker.program.objects.class_number(class, span)
        }
        None => Expr::builtin(Builtin::ClassNamed, [body.whole(class, Body::operand)], span),
    };
    let instance = body.function.add_local("instance");
    let start = Expr::builtin(Builtin::StartMaking, [name, class, manner_number(manner, span)], span);
    let fill = fill(body, &mut cursor, Expr::local(instance, span), manner)?;
    let made = Expr::branch(Expr::local(instance, span), fill, Expr::constant(false, span));
    Ok(Expr::set(instance, start).then(made))
}

fn initialize(body: &mut Body<'_, '_>, mut cursor: Cursor<'_>, manner: Manner) -> Checked<Expr> {
    let (span, target) = (cursor.span, operand(body, &mut cursor, "an instance")?);
    let instance = body.function.add_local("instance");
    let start = Expr::builtin(Builtin::StartInitialising, [target, manner_number(manner, span)], span);
    Ok(Expr::set(instance, start).then(fill(body, &mut cursor, Expr::local(instance, span), manner)?))
}

/// Evaluates and applies each override in turn, and then ends the initialisation.
fn fill(body: &mut Body<'_, '_>, cursor: &mut Cursor<'_>, instance: Expr, manner: Manner) -> Checked<Expr> {
    let span = cursor.span;
    let end = |function| Expr::builtin(function, [instance.clone(), manner_number(manner, span)], span);
    let apply = |(slot, values): (Expr, _)| {
        let span = slot.span;
        Expr::builtin(
            Builtin::OverrideSlot,
            [instance.clone(), slot, Expr::new(ExprKind::Arguments(values), span).typed(Type::ARGUMENTS)],
            span,
        )
    };
    let steps: Vec<_> = overrides(body, cursor)?.into_iter().map(apply).collect();
    if steps.is_empty() {
        return Ok(end(Builtin::FinishInitialising));
    }
    let abandon = end(Builtin::AbandonInstance).then(Expr::builtin(Builtin::Rethrow, [], span));
    Ok(Expr::new(ExprKind::Catch(Box::new([Expr::sequence(steps, span), abandon])), span)
        .then(end(Builtin::FinishInitialising)))
}

/// `modify-instance`, or if it `is_copy`, `duplicate-instance`. CLIPS evaluates the overrides before all else.
fn change(body: &mut Body<'_, '_>, mut cursor: Cursor<'_>, manner: Manner, is_copy: bool) -> Checked<Expr> {
    let span = cursor.span;
    let mut arguments = vec![operand(body, &mut cursor, "an instance")?];
    if is_copy {
        let is_named = cursor.keyword("to");
        arguments.push(if is_named {
            operand(body, &mut cursor, "a name")?
        } else {
            Expr::builtin(Builtin::FreshName, [], span)
        });
    }
    let mut settings: Vec<_> = overrides(body, &mut cursor)?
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
    steps.push(Expr::builtin(
        if is_copy { Builtin::DuplicateInstance } else { Builtin::ModifyInstance },
        arguments.into_iter().chain(settings),
        span,
    ));
    Ok(Expr::sequence(steps, span))
}

/// The numbers of the classes whose direct instances a query tries, for one item of a member's list.
pub fn query_classes(body: &mut Body<'_, '_>, node: &Node) -> Checked<Expr> {
    let span = node.span;
    let Some(text) = node.as_symbol() else {
        return Ok(Expr::builtin(Builtin::QueryClasses, [concat(vec![body.operand(node)], span)], span));
    };
    let class = body.checker.expect_class(Name { text, span }, "CLASSFUN1")?;
    body.checker.note_class_use(class, body.place, span);

    let module = Expr::index(body.checker.current_module().index(), span);
    Ok(Expr::builtin(
        Builtin::QueryFamily,
        [body.checker.program.objects.class_number(class, span), module],
        span,
    ))
}
