//! `defmessage-handler`.

use crate::language::objects::Role;

use super::receiver::Receiver;
use super::system::is_reference_class;
use super::{ClassId, Handler, HandlerBody, HandlerId, MessageId};
use crate::check::{Body, Checker, Name, Parameter, Place};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Function, Type};
use crate::source::Span;
use crate::syntax::{Cursor, Node};

pub(super) const USAGE: &str = "`(defmessage-handler CLASS MESSAGE TYPE (?PARAMETER ... $?WILDCARD) ACTION ...)`, \
    where TYPE is `primary`, `before`, `after`, `around` or left out";

impl Checker<'_> {
    pub(super) fn defmessage_handler(&mut self, mut cursor: Cursor<'_>) -> Checked<()> {
        let owner = self.construct_name(&mut cursor)?;
        let class = self.expect_class(owner, "MSGPSR1")?;
        if is_reference_class(owner.text) {
            let error = Diagnostic::error(owner.span, format!("`{}` cannot have handlers", owner.text));
            return Err(error
                .code("MSGPSR8")
                .hint("a message goes to the instance itself; use `USER`")
                .into());
        }
        let (text, span) = cursor.expect("the name of a message", Node::as_symbol)?;
        let role = role(&mut cursor)?;
        let comment = self.comment(&mut cursor);
        let message = self.program.objects.message(text);
        let replaced = self.replaced_handler(class, message, role, span)?;
        let parameters = parameters(&mut cursor, span)?;

        let name = format!("{} {text} {}", owner.text, if role == Role::Primary { "" } else { role.name() });
        let description = format!("message-handler {} {text} {}", owner.text, role.name());
        let mut body = Body::new(self, Place::Handler, &name, description, span);
        let locals: Vec<_> = parameters.iter().map(|it| body.parameter(it.name.text, it.ty())).collect();
        let wildcard =
            locals.last().copied().filter(|_| parameters.iter().any(|it| it.ty() == Type::MULTIFIELD));
        let receiver = Receiver { class, local: locals[0], wildcard };
        let nodes = cursor.rest();
        let aliases = receiver.slot_variables(body.checker, nodes);
        body.checker.objects.receiver = Some(receiver);
        let actions = body.with_aliases(aliases, |body| body.actions(nodes, cursor.span));
        let function = Function { comment, ..body.finish(actions) };
        self.objects.receiver = None;

        let (stages, objects) = (self.stages_from_now(), &mut self.program.objects);
        replaced.into_iter().for_each(|old| objects.handlers[old].stages.1 = stages.0);
        let body = HandlerBody::Written(Box::new(function), Parameter::arity(&parameters));
        objects.add_handler(Handler { class, message, role, stages, body }, replaced);
        Ok(())
    }

    fn replaced_handler(
        &self,
        class: ClassId,
        message: MessageId,
        role: Role,
        span: Span,
    ) -> Checked<Option<HandlerId>> {
        let objects = &self.program.objects;
        let is_twin = |it: &Handler| (it.class, it.role, it.stages.1) == (class, role, u32::MAX);
        let old =
            objects.messages[message].handlers.iter().copied().find(|&id| is_twin(&objects.handlers[id]));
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
}

fn role(cursor: &mut Cursor<'_>) -> Checked<Role> {
    let Some((text, span)) = cursor.accept(Node::as_symbol) else { return Ok(Role::Primary) };
    Role::named(text).ok_or_else(|| {
        let error = Diagnostic::error(span, format!("`{text}` is not a type of handler")).code("MSGFUN7");
        error
            .hint("use `primary`, `before`, `after` or `around`")
            .suggest(text, Role::ALL.map(Role::name))
            .into()
    })
}

/// `?self`, and then those that are written.
fn parameters<'n>(cursor: &mut Cursor<'n>, span: Span) -> Checked<Vec<Parameter<'n>>> {
    let mut all = vec![Parameter { name: Name { text: "self", span }, is_wildcard: false }];
    for parameter in Parameter::read_list(cursor)? {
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
