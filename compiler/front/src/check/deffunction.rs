//! `deffunction`, and what it shares with generic functions.

use super::builtins::{is_system_function, modern_name};
use super::{Body, Checker, Place};
use crate::check::defmodule::construct_name;
use crate::check::parameter::{check_parameters, declare_parameters};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{
    Arity, Callable, CallableId, ConstructId, Definition, Function, FunctionId, Id as _, Version,
};
use crate::language::ConstructKind;
use crate::syntax::tree::{Deffunction, Heading, Name};
use crate::table::{CONSTRUCTS, NEW_SINCE_630};

pub(super) fn deffunction(
    checker: &mut Checker,
    heading: &Heading<'_>,
    written: &Deffunction<'_>,
) -> Checked<()> {
    let (name, comment) = (construct_name(checker, heading.name)?, checker.comment(heading));
    check_deffunction_name(checker, name)?;
    let parameters = written
        .parameters
        .as_ref()
        .map_err(Clone::clone)
        .and_then(|list| Ok((list, check_parameters(list)?)));

    // It is declared before its body is read, so that it can call itself; and even if
    // its parameters are wrong, so that its callers add no errors of their own.
    let arity = parameters.as_ref().map_or(Arity::ANY, |it| it.1);
    let (construct, callable, id) = declare(checker, name, arity)?;
    checker.program.callables[callable].comment.clone_from(&comment);

    let mut body =
        Body::new(checker, Place::Function, name.text, format!("deffunction {}", name.text), name.span);
    declare_parameters(&mut body, parameters?.0);
    let actions = body.actions(&written.actions, heading.span);
    let function = body.finish(actions);
    checker.program.functions[id] = Function { comment, ..function };
    checker.finish_construct(construct, heading.span);
    Ok(())
}

fn declare(
    checker: &mut Checker,
    name: Name<'_>,
    arity: Arity,
) -> Checked<(ConstructId, CallableId, FunctionId)> {
    let id = checker.program.functions.push(Function::new(name.text, name.span));
    let (construct, callable) = declare_callable(checker, ConstructKind::Deffunction, name)?;
    redefine(checker, callable, Definition::Deffunction(id, arity));
    Ok((construct, callable, id))
}

/// Declares a function whose definition cannot be read, unless the name has a meaning.
pub(super) fn declare_unreadable(checker: &mut Checker, keyword: &str, name: Name<'_>) {
    if checker.find_callable(name.text).is_none() && !is_system_function(name.text) {
        match keyword {
            "deffunction" => drop(declare(checker, name, Arity::ANY)),
            _ => drop(super::generic::declare_generic(checker, name)),
        }
    }
}

/// Gives a function a new meaning from now on. One that no step has seen is forgotten.
pub(super) fn redefine(checker: &mut Checker, callable: CallableId, definition: Definition) {
    let (stages, versions) = (checker.stages_from_now(), &mut checker.program.callables[callable].versions);
    versions.pop_if(|last| last.stages.0 == stages.0 || checker.is_live);
    if let Some(last) = versions.last_mut() {
        last.stages.1 = stages.0;
    }
    versions.push(Version { stages, definition });
}

fn check_deffunction_name(checker: &mut Checker, name: Name<'_>) -> Checked<()> {
    refuse_keyword(name, "DFFNXPSR1")?;
    if let Some(generic) = checker.find(ConstructKind::Defgeneric, name.text) {
        let error = Diagnostic::error(name.span, format!("`{}` is already a generic function", name.text));
        let error = error.code("DFFNXPSR3").related(generic.span, "defined here");
        return Err(error.hint("add a `defmethod` to it, or choose another name").into());
    }
    if is_system_function(name.text) && !yields_to_program(checker, name) {
        let error = Diagnostic::error(name.span, format!("`{}` is a built-in function", name.text));
        return Err(error
            .code("DFFNXPSR2")
            .hint("choose another name, or overload it with `defmethod`")
            .into());
    }
    Ok(())
}

/// Whether a built-in gives way to the program's own function of that name, as it would in some version of CLIPS.
pub(super) fn yields_to_program(checker: &mut Checker, name: Name<'_>) -> bool {
    let is_new = NEW_SINCE_630.contains(&name.text);
    if is_new && checker.find_callable(name.text).is_none() {
        let warning =
            Diagnostic::warning(name.span, format!("this hides `{}`, a built-in since CLIPS 6.4", name.text));
        checker.report(warning.hint("rename it, and CLIPS 6.4 will load the program too"));
    }
    is_new || modern_name(name.text).is_some()
}

/// Defines the function of this name in the current module, which keeps its number if it is not new.
pub(super) fn declare_callable(
    checker: &mut Checker,
    kind: ConstructKind,
    name: Name<'_>,
) -> Checked<(ConstructId, CallableId)> {
    let earlier = checker.find_own(kind, name.text).map(|construct| construct.index);
    let index = earlier.unwrap_or(checker.program.callables.len());
    let construct = checker.define(kind, name, index)?;
    if earlier.is_none() {
        checker.program.callables.push(Callable::new(name.text, checker.module, name.span));
    }
    Ok((construct, CallableId::from_index(index)))
}

pub(super) fn refuse_keyword(name: Name<'_>, code: &'static str) -> Checked<()> {
    if !CONSTRUCTS.contains(&name.text) {
        return Ok(());
    }
    let error = Diagnostic::error(name.span, format!("`{}` is the keyword of a construct", name.text));
    Err(error.code(code).hint("choose another name").into())
}
