//! `undefrule` and its kin.

use clp_front::ir::objects::{ClassId, Handler, HandlerBody, HandlerId};
use clp_front::ir::{CallableId, ConstructId, Id as _, MethodBody, ModuleId, Program};
use clp_front::language::objects::Role;

use super::Running;
use crate::catalogue::not_found;
use crate::context::Context;
use crate::program::ConstructKind;
use crate::{Error, Result, Value};

macro_rules! removers {
    ($($function:ident $kind:ident)*) => {$(
        pub fn $function(name: &str, cx: &mut Context) -> Result<()> {
            cx.undefine(ConstructKind::$kind, name)
        }
    )*};
}

removers! {
    undefglobal Defglobal  undeffunction Deffunction  undefgeneric Defgeneric  undeftemplate Deftemplate
    undeffacts Deffacts  undefrule Defrule  undefclass Defclass  undefinstances Definstances
}

impl Context {
    /// The construct that a command names: `MODULE::name`, or one that the current module defines or imports.
    pub(super) fn find_written(&mut self, kind: ConstructKind, name: &str) -> Option<ConstructId> {
        let module = ModuleId::from_index(self.module as usize);
        let program = self.session().program();
        match name.split_once("::") {
            Some((owner, name)) => program.find_in(program.find_module(owner)?, kind, name),
            None => program.named(kind, name).find(|(_, construct)| construct.is_visible_from(module)),
        }
        .map(|(id, _)| id)
    }

    /// The same, or for `*` all that the current module defines, unless one has that very name.
    fn find_all_written(&mut self, kind: ConstructKind, name: &str) -> Option<Vec<ConstructId>> {
        let (found, module) = (self.find_written(kind, name), self.module as usize);
        let all = self
            .session()
            .program()
            .live_constructs()
            .filter(|(_, it)| it.kind == kind && it.module.index() == module);
        let mut all =
            found.map(|id| vec![id]).or_else(|| (name == "*").then(|| all.map(|it| it.0).collect()))?;
        all.sort_unstable();
        Some(all)
    }

    fn undefine(&mut self, kind: ConstructKind, name: &str) -> Result<()> {
        self.open(&format!("un{}", kind.keyword()))?;
        self.adopt_implied_templates()?;
        let Some(named) = self.find_all_written(kind, name) else {
            self.report(&not_found(kind.keyword(), name));
            return Ok(());
        };
        // Constructs that use only each other can go together.
        let groups = if self.can_remove(&named) {
            vec![named]
        } else {
            named.into_iter().map(|id| vec![id]).collect()
        };
        for group in groups {
            let group = with_subclasses(self.session().program(), group);
            if self.can_remove(&group) {
                group.into_iter().try_for_each(|id| self.remove_if_standing(id))?;
            } else {
                let name = self.session().program().constructs[group[0]].name.clone();
                self.report(&in_use(&format!("{} {name}", kind.keyword())));
            }
        }
        Ok(())
    }

    fn remove_if_standing(&mut self, id: ConstructId) -> Result<()> {
        if self.session().program().constructs[id].stages.is_open() {
            self.remove_construct(id)
        } else {
            Ok(())
        }
    }

    /// Whether it is not running, and has no facts or instances.
    pub(super) fn can_replace(&mut self, id: ConstructId) -> bool {
        let (kind, index) = self.session().program().constructs[id].reference();
        !match kind {
            ConstructKind::Defrule => self.interpreter.running.contains(&Running::Rule(index)),
            ConstructKind::Deffunction | ConstructKind::Defgeneric => {
                self.interpreter.running.contains(&Running::Function(index))
            }
            ConstructKind::Deffacts | ConstructKind::Definstances => self.is_resetting,
            _ => self.has_contents((kind, index)),
        }
    }

    fn can_remove(&mut self, group: &[ConstructId]) -> bool {
        let program = self.session().lend();
        let references: Vec<_> = group.iter().map(|&id| program.constructs[id].reference()).collect();
        let can_be_named = |kind| {
            !matches!(kind, ConstructKind::Defrule | ConstructKind::Deffacts | ConstructKind::Definstances)
        };
        group.iter().all(|&id| self.can_replace(id))
            && (!references.iter().any(|it| can_be_named(it.0)) || program.user_of(&references).is_none())
    }
}

/// A class takes those below it along.
fn with_subclasses(program: &Program, mut group: Vec<ConstructId>) -> Vec<ConstructId> {
    let classes =
        group.iter().map(|&id| &program.constructs[id]).filter(|it| it.kind == ConstructKind::Defclass);
    let classes: Vec<_> = classes.map(|it| ClassId::from_index(it.index)).collect();
    let below = program
        .objects
        .classes
        .iter()
        .filter(|class| class.precedence[1..].iter().any(|it| classes.contains(it)));
    group.extend(
        below.filter_map(|class| class.construct).filter(|&id| program.constructs[id].stages.is_open()),
    );
    group
}

fn in_use(what: &str) -> Error {
    Error::new("PRNTUTIL4", format!("The {what} cannot be removed while it is in use."))
}

pub fn undefmethod(generic: &str, index: &Value, cx: &mut Context) -> Result<()> {
    cx.open("undefmethod")?;
    let is_all = index.as_str() == Some("*");
    let outcome = match cx.find_all_written(ConstructKind::Defgeneric, generic) {
        None => Err(Error::new("GENRCCOM1", format!("There is no generic function named {generic}."))),
        Some(_) if !is_all && index.as_integer().is_none() => {
            Err(Error::new("GENRCCOM2", "undefmethod needs an index, or *."))
        }
        Some(_) if !is_all && cx.find_written(ConstructKind::Defgeneric, generic).is_none() => {
            Err(Error::new("GENRCCOM3", "undefmethod needs one generic function to go with an index."))
        }
        Some(generics) => generics.into_iter().try_for_each(|id| remove_methods(id, index.as_integer(), cx)),
    };
    outcome.or_else(|error| crate::script::report(cx, error))
}

fn remove_methods(generic: ConstructId, index: Option<i64>, cx: &mut Context) -> Result<()> {
    let program = cx.session().program();
    let (name, generic) =
        (program.constructs[generic].name.clone(), CallableId::from_index(program.constructs[generic].index));
    let all = program.callables[generic].definition().methods().iter().copied();
    let (written, system): (Vec<_>, Vec<_>) = all
        .filter(|&method| index.is_none_or(|index| program.methods[method].index == index))
        .partition(|&method| matches!(program.methods[method].body, MethodBody::User(_)));
    match index.filter(|_| written.is_empty()) {
        Some(index) if system.is_empty() => {
            Err(Error::new("GENRCFUN2", format!("The generic function {name} has no method #{index}.")))
        }
        Some(_) => Err(Error::new("GENRCCOM4", format!("The built-in {name} cannot be removed."))),
        None if cx.interpreter.running.contains(&Running::Function(generic.index())) => Err(Error::new(
            "GENRCFUN1",
            format!("The generic function {name} cannot be changed while it is running."),
        )),
        None => written.into_iter().try_for_each(|method| {
            let changes = cx.checker().remove_method(generic, method);
            cx.install(changes, None)
        }),
    }
}

/// The handlers that stand and have this class, message and type. Any of the three can be `*`.
pub(super) fn find_handlers(
    function: &str,
    [class, message, role]: [&str; 3],
    cx: &mut Context,
) -> Result<Vec<HandlerId>> {
    cx.open(function)?;
    let own = cx.find_written(ConstructKind::Defclass, class);
    let objects = &cx.session().program().objects;
    let owner = objects
        .classes
        .entries()
        .find(|(_, it)| it.construct == own && (own.is_some() || it.name == class))
        .map(|it| it.0);
    if owner.is_none() && class != "*" {
        return Err(Error::new("CLASSFUN1", format!("{function} was given {class}, which is not a class.")));
    }
    if Role::named(role).is_none() && role != "*" {
        return Err(Error::new(
            "MSGFUN7",
            format!("{function} was given {role}, which is not a type of handler."),
        ));
    }
    let fits = |wanted: &str, name: &str| wanted == "*" || wanted == name;
    let all = objects
        .handlers
        .entries()
        .filter(|(_, it)| it.stages.is_open() && owner.is_none_or(|owner| owner == it.class));
    let name = |it: &Handler| objects.messages[it.message].name.as_str();
    let found: Vec<_> = all.filter(|(_, it)| fits(message, name(it)) && fits(role, it.role.name())).collect();
    // A handler that is named `*` is meant alone.
    let is_named = found.iter().any(|(_, it)| name(it) == message);
    Ok(found.into_iter().filter(|(_, it)| !is_named || name(it) == message).map(|it| it.0).collect())
}

pub fn undefmessage_handler(class: &str, message: &str, role: Option<&str>, cx: &mut Context) -> Result<()> {
    let names = [class, message, role.unwrap_or("primary")];
    let removed = find_handlers("undefmessage-handler", names, cx).and_then(|found| {
        let objects = &cx.session().program().objects;
        let (written, others): (Vec<_>, Vec<_>) =
            found.into_iter().partition(|&it| matches!(objects.handlers[it].body, HandlerBody::Written(..)));
        if written.is_empty() && !names.contains(&"*") {
            return Err(match others.is_empty() {
                true => Error::new(
                    "MSGFUN8",
                    format!("The class {class} has no {} handler for {message}.", names[2]),
                ),
                false => Error::new(
                    "MSGPSR3",
                    format!("The handler for {message} is an accessor or a system handler, and stays."),
                ),
            });
        }
        written.into_iter().try_for_each(|handler| {
            let changes = cx.checker().remove_handler(handler);
            cx.install(changes, None)
        })
    });
    removed.or_else(|error| crate::script::report(cx, error))
}
