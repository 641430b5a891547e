//! `defmessage-handler`.

use super::receiver::Receiver;
use super::system::is_reference_class;
use super::{ClassId, Handler, HandlerBody, HandlerId, MessageId};
use crate::check::defmodule::construct_name;
use crate::check::objects::expect_class;
use crate::check::parameter::{check_parameters, declare_parameters};
use crate::check::{Body, Checker, Place};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::Function;
use crate::language::objects::Role;
use crate::source::Span;
use crate::syntax::tree::{DefmessageHandler, Heading, Name, Variable};

pub fn defmessage_handler(
    checker: &mut Checker,
    heading: &Heading<'_>,
    written: &DefmessageHandler<'_>,
) -> Checked<()> {
    let owner = construct_name(checker, heading.name)?;
    let class = expect_class(checker, owner, "MSGPSR1")?;
    if is_reference_class(owner.text) {
        let error = Diagnostic::error(owner.span, format!("`{}` cannot have handlers", owner.text));
        return Err(error.code("MSGPSR8").hint("a message goes to the instance itself; use `USER`").into());
    }
    let (Name { text, span }, role, comment) = (written.message, written.role, checker.comment(heading));
    let message = checker.program.objects.message(text);
    let replaced = replaced_handler(checker, class, message, role, span)?;
    let parameters = parameters(&written.parameters, span)?;
    let arity = check_parameters(&parameters)?;

    let name = format!("{} {text} {}", owner.text, if role == Role::Primary { "" } else { role.name() });
    let description = format!("message-handler {} {text} {}", owner.text, role.name());
    let mut body = Body::new(checker, Place::Handler, &name, description, span);
    let locals = declare_parameters(&mut body, &parameters);
    let receiver = Receiver {
        class,
        local: locals[0],
        wildcard: locals.last().copied().filter(|_| arity.max.is_none()),
    };
    let aliases = receiver.slot_variables(body.checker, &written.actions);
    body.receiver = Some(receiver);
    let actions = body.with_aliases(aliases, |body| body.actions(&written.actions, heading.span));
    let function = Function { comment, ..body.finish(actions) };

    let written = checker.written(heading.span);
    let (stages, objects) = (checker.stages_from_now(), &mut checker.program.objects);
    replaced.into_iter().for_each(|old| objects.handlers[old].stages.1 = stages.0);
    let body = HandlerBody::Written(Box::new(function), arity);
    objects.add_handler(Handler { class, message, role, stages, body, written }, replaced);
    Ok(())
}

fn replaced_handler(
    checker: &Checker,
    class: ClassId,
    message: MessageId,
    role: Role,
    span: Span,
) -> Checked<Option<HandlerId>> {
    let objects = &checker.program.objects;
    let is_twin = |it: &Handler| (it.class, it.role, it.stages.1) == (class, role, u32::MAX);
    let old = objects.messages[message].handlers.iter().copied().find(|&id| is_twin(&objects.handlers[id]));
    let (what, hint) = match old.map(|old| &objects.handlers[old].body) {
        None | Some(HandlerBody::Written(..)) => return Ok(old),
        Some(HandlerBody::System(_)) => {
            ("a system handler", "write it for a subclass, or as an `around` handler")
        }
        Some(_) => (
            "the accessor of a slot",
            "give the slot `(create-accessor ?NONE)`, or write an `around` handler",
        ),
    };
    let message = format!("`{}` is {what}, and cannot be replaced", objects.messages[message].name);
    Err(Diagnostic::error(span, message).code("MSGPSR3").hint(hint).into())
}

/// `?self`, and then those that are written.
fn parameters<'n>(written: &[Variable<'n>], span: Span) -> Checked<Vec<Variable<'n>>> {
    let mut all = vec![Variable { name: Name { text: "self", span }, is_multi: false }];
    for &parameter in written {
        let Name { text, span } = parameter.name;
        if text == "self" || text.starts_with("self:") {
            let error = Diagnostic::error(span, format!("`?{text}` cannot be a parameter"));
            let code = if text == "self" { "PRCCODE7" } else { "MSGPSR4" };
            return Err(error.code(code).hint("every handler has `?self` without listing it").into());
        }
        all.push(parameter);
    }
    Ok(all)
}
