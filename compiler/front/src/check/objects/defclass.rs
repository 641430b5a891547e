//! `defclass`.

use std::collections::HashSet;

use super::precedence::precedence;
use super::system::{class_named, is_reference_class};
use super::{Class, ClassId, Handler, HandlerBody, SlotId};
use crate::check::Checker;
use crate::check::defmodule::construct_name;
use crate::check::objects::expect_class;
use crate::check::objects::slot::class_slot;
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Expr, Id as _, SlotDefault, Written};
use crate::language::ConstructKind;
use crate::language::objects::Role;
use crate::source::Span;
use crate::syntax::tree::{ClassPart, Defclass, Heading, Name};
use crate::table::Builtin;

/// What follows `is-a`.
#[derive(Default)]
struct Parts {
    is_abstract: Option<(bool, Span)>,
    is_reactive: Option<(bool, Span)>,
    slots: Vec<SlotId>,
}

pub fn defclass(checker: &mut Checker, heading: &Heading<'_>, written: &Defclass<'_>) -> Checked<()> {
    let name = construct_name(checker, heading.name)?;
    let replaced = replaced_class(checker, name)?;
    let id = checker.program.objects.classes.next_id();
    let superclasses = superclasses(checker, name, &written.superclasses)?;
    let precedence = precedence(id, &superclasses, &checker.program.objects.classes)
        .map_err(|unordered| no_precedence(checker, &unordered, written.superclasses_span))?;
    superclasses.iter().for_each(|parent| checker.note_use(ConstructKind::Defclass, parent.index()));
    super::end_handlers(checker, |handler| {
        Some(handler.class) == replaced && handler.written.source.is_some()
    });

    // The class exists from here on, so that an error in one of its slots does not cause others.
    let construct = checker.define(ConstructKind::Defclass, name, id.index())?;
    checker.program.objects.add_class(Class {
        name: name.text.into(),
        construct: Some(construct),
        superclasses,
        precedence,
        ..Class::default()
    });

    let mut parts = Parts::default();
    for part in &written.parts {
        let added =
            part.as_ref().map_err(Clone::clone).and_then(|part| class_part(checker, id, part, &mut parts));
        checker.accept(added);
    }
    checker.finish_construct(construct, heading.span);
    inherit_slots(checker, id, &parts.slots);
    add_accessors(checker, &parts.slots);
    schedule_class(checker, id, &parts.slots, replaced, name.span);
    settle_role(checker, id, &parts, name)
}

/// The earlier definition, which must be one that nothing refers to.
fn replaced_class(checker: &Checker, name: Name<'_>) -> Checked<Option<ClassId>> {
    if class_named(name.text).is_some() {
        let error = Diagnostic::error(name.span, format!("`{}` is a system class", name.text));
        return Err(error.code("CLASSPSR2").hint("choose another name").into());
    }
    let old = checker.find_own(ConstructKind::Defclass, name.text);
    let Some(old) = old.map(|construct| ClassId::from_index(construct.index)) else { return Ok(None) };
    match checker.program.user_of(&[(ConstructKind::Defclass, old.index())]) {
        None => Ok(Some(old)),
        Some(span) => {
            let error = Diagnostic::error(
                name.span,
                format!("class `{}` is in use, and cannot be defined again", name.text),
            );
            Err(error.code("CLASSPSR3").related(span, "used here").hint("merge the two definitions").into())
        }
    }
}

fn superclasses(checker: &Checker, class: Name<'_>, names: &[Name<'_>]) -> Checked<Vec<ClassId>> {
    let mut found = Vec::new();
    for &Name { text, span } in names {
        let refusal =
            |code, message: String, hint| Err(Diagnostic::error(span, message).code(code).hint(hint).into());
        if text.contains("::") {
            return refusal(
                "INHERPSR4",
                "a superclass cannot be named with its module".into(),
                "import the class",
            );
        }
        if text == class.text {
            return refusal(
                "INHERPSR1",
                "a class cannot inherit from itself".into(),
                "use `USER`, or another class",
            );
        }
        if is_reference_class(text) {
            return refusal("INHERPSR6", format!("no class can inherit from `{text}`"), "use `USER`");
        }
        let id = expect_class(checker, Name { text, span }, "INHERPSR3")?;
        if found.contains(&id) {
            return refusal("INHERPSR2", format!("`{text}` is listed twice"), "remove one of the two");
        }
        found.push(id);
    }
    Ok(found)
}

fn no_precedence(checker: &Checker, unordered: &[ClassId], span: Span) -> Diagnostic {
    let names: Vec<_> =
        unordered.iter().map(|&class| &*checker.program.objects.classes[class].name).collect();
    Diagnostic::error(span, format!("there is no order in which to inherit from {}", names.join(", ")))
        .code("INHERPSR5")
        .hint("list a class before its superclasses, and two classes in the same order everywhere")
}

fn class_part(checker: &mut Checker, class: ClassId, part: &ClassPart<'_>, parts: &mut Parts) -> Checked<()> {
    let (setting, keyword, value) = match *part {
        ClassPart::Role { keyword, is_abstract } => (&mut parts.is_abstract, keyword, is_abstract),
        ClassPart::PatternMatch { keyword, is_reactive } => (&mut parts.is_reactive, keyword, is_reactive),
        ClassPart::MessageHandler => return Ok(()),
        ClassPart::Slot(ref slot) => {
            return class_slot(checker, class, slot, &parts.slots).map(|slot| parts.slots.push(slot));
        }
    };
    match setting.replace((value, keyword.span)) {
        Some((_, first)) => Err(keyword.given_twice(first).code("CLASSPSR4").into()),
        None => Ok(()),
    }
}

/// The slots of the most general class come first. One that is defined again moves to its new class's place.
fn inherit_slots(checker: &mut Checker, class: ClassId, own: &[SlotId]) {
    let objects = &checker.program.objects;
    let inherited = objects.classes[class].precedence[1..].iter().flat_map(|&owner| {
        let is_handed_down = move |&slot: &SlotId| {
            objects.slots[slot].class == owner && objects.slots[slot].facets.is_inherited
        };
        objects.classes[owner].slots.iter().rev().copied().filter(is_handed_down)
    });
    let mut names = HashSet::new();
    let mut slots: Vec<_> = own
        .iter()
        .rev()
        .copied()
        .chain(inherited)
        .filter(|&slot| names.insert(&objects.slots[slot].name))
        .collect();
    slots.reverse();
    checker.program.objects.classes[class].slots = slots;
}

fn add_accessors(checker: &mut Checker, slots: &[SlotId]) {
    let (stages, objects) = (checker.stages_from_now(), &mut checker.program.objects);
    for &id in slots {
        let slot = &objects.slots[id];
        let getter = slot.facets.has_getter.then(|| (format!("get-{}", slot.name), HandlerBody::Get(id)));
        let (class, putter) =
            (slot.class, slot.facets.has_putter.then(|| (slot.putter(), HandlerBody::Put(id))));
        for (name, body) in getter.into_iter().chain(putter) {
            let message = objects.message(&name);
            objects.add_handler(
                Handler { class, message, role: Role::Primary, stages, body, written: Written::default() },
                None,
            );
        }
    }
}

/// Adds a step, if defining the class does anything at run time.
fn schedule_class(
    checker: &mut Checker,
    class: ClassId,
    own: &[SlotId],
    replaced: Option<ClassId>,
    span: Span,
) {
    let objects = &checker.program.objects;
    let sees_definitions = own.iter().filter_map(|&slot| match objects.slots[slot].default {
        SlotDefault::Once(function) => Some(checker.program.functions[function].body.sees_definitions()),
        _ => None,
    });
    let sees_definitions = sees_definitions.max();
    if sees_definitions.is_some() || replaced.is_some() {
        let replaced = Expr::constant(replaced.map_or(-1, |old| old.index() as i64), span);
        let define = Expr::builtin(Builtin::DefineClass, [objects.class_number(class, span), replaced], span);
        let name = format!("define class {}", objects.classes[class].name);
        checker.add_definition_step(&name, define, sees_definitions == Some(true));
    }
}

/// What a class leaves unsaid, it takes from the next in its precedence list.
fn settle_role(checker: &mut Checker, id: ClassId, parts: &Parts, name: Name<'_>) -> Checked<()> {
    let classes = &mut checker.program.objects.classes;
    let parent = &classes[classes[id].precedence[1]];
    let is_fresh = parent.construct.is_none() && !checker.settings.is_conserving;
    let is_abstract = parts.is_abstract.map_or(parent.is_abstract && !is_fresh, |it| it.0);
    let is_reactive = parts.is_reactive.map_or(parent.is_reactive || (is_fresh && !is_abstract), |it| it.0);
    (classes[id].is_abstract, classes[id].is_reactive) = (is_abstract, is_reactive);
    if is_abstract && is_reactive {
        let span = parts.is_reactive.or(parts.is_abstract).map_or(name.span, |it| it.1);
        let error = Diagnostic::error(span, "an abstract class cannot be reactive").code("CLASSPSR1");
        return Err(error.hint("give it `(pattern-match non-reactive)`, or `(role concrete)`").into());
    }
    Ok(())
}
