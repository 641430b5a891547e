//! `defclass`.

use crate::table::Builtin;
use std::collections::HashSet;

use crate::language::ConstructKind;
use crate::language::objects::Role;

use super::precedence::precedence;
use super::slot::choice;
use super::system::{class_named, is_reference_class};
use super::{Class, ClassId, Handler, HandlerBody, SlotId};
use crate::check::{Checker, Name};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Expr, Id as _, SlotDefault};
use crate::source::Span;
use crate::syntax::{Cursor, Node};

pub(super) const USAGE: &str = "`(defclass NAME (is-a CLASS ...) (role concrete) (pattern-match reactive) \
    (slot NAME FACET ...) (multislot NAME FACET ...) ...)`, where all after `is-a` is optional";

/// What follows `is-a`.
#[derive(Default)]
struct Parts {
    is_abstract: Option<(bool, Span)>,
    is_reactive: Option<(bool, Span)>,
    slots: Vec<SlotId>,
}

impl Checker<'_> {
    pub(super) fn defclass(&mut self, mut cursor: Cursor<'_>) -> Checked<()> {
        let name = self.construct_name(&mut cursor)?;
        self.comment(&mut cursor);
        let replaced = self.replaced_class(name)?;
        let id = self.program.objects.classes.next_id();
        let list = cursor.list("`(is-a CLASS ...)`")?;
        let superclasses = self.superclasses(name, list.clone())?;
        let precedence = precedence(id, &superclasses, &self.program.objects.classes)
            .map_err(|unordered| self.no_precedence(&unordered, list.span))?;

        // The class exists from here on, so that an error in one of its slots does not cause others.
        let construct = Some(self.define(ConstructKind::Defclass, name, id.index())?);
        self.program.objects.add_class(Class {
            name: name.text.into(),
            construct,
            superclasses,
            precedence,
            ..Class::default()
        });

        let mut parts = Parts::default();
        while cursor.peek().is_some() {
            if let Err(error) = self.class_part(id, cursor.list("a slot in parentheses")?, &mut parts) {
                self.report(*error);
            }
        }
        self.inherit_slots(id, &parts.slots);
        self.add_accessors(&parts.slots);
        self.schedule_class(id, &parts.slots, replaced, name.span);
        self.settle_role(id, &parts, name)
    }

    /// The earlier definition, which must be one that nothing refers to.
    fn replaced_class(&self, name: Name<'_>) -> Checked<Option<ClassId>> {
        if class_named(name.text).is_some() {
            let error = Diagnostic::error(name.span, format!("`{}` is a system class", name.text));
            return Err(error.code("CLASSPSR2").hint("choose another name").into());
        }
        let old = self.find_in(self.current_module(), ConstructKind::Defclass, name.text);
        let Some(old) = old.map(|construct| ClassId::from_index(construct.index)) else { return Ok(None) };
        let (classes, constructs) = (&self.program.objects.classes, &self.program.constructs);
        let subclasses = classes[old].subclasses.iter().filter_map(|&subclass| classes[subclass].construct);
        let mut users = (subclasses.map(|construct| (Some(construct), constructs[construct].span)))
            .chain(self.objects.users.get(&old).into_iter().flatten().copied());
        match users.find(|(user, _)| user.is_none_or(|user| constructs[user].stages.1 == u32::MAX)) {
            None => Ok(Some(old)),
            Some((_, span)) => {
                let error = Diagnostic::error(
                    name.span,
                    format!("class `{}` is in use, and cannot be defined again", name.text),
                );
                Err(error
                    .code("CLASSPSR3")
                    .related(span, "used here")
                    .hint("merge the two definitions")
                    .into())
            }
        }
    }

    fn superclasses(&self, class: Name<'_>, mut list: Cursor<'_>) -> Checked<Vec<ClassId>> {
        list.expect_keyword("is-a")?;
        let mut found = Vec::new();
        while found.is_empty() || list.peek().is_some() {
            let plain = |node| Node::as_symbol(node).filter(|name| !name.contains("::"));
            let (text, span) = list
                .expect("the name of a class, without a module", plain)
                .map_err(|error| error.code("INHERPSR4"))?;
            let refusal = |code, message: String, hint| {
                Err(Diagnostic::error(span, message).code(code).hint(hint).into())
            };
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
            let id = self.expect_class(Name { text, span }, "INHERPSR3")?;
            if found.contains(&id) {
                return refusal("INHERPSR2", format!("`{text}` is listed twice"), "remove one of the two");
            }
            found.push(id);
        }
        Ok(found)
    }

    fn no_precedence(&self, unordered: &[ClassId], span: Span) -> Diagnostic {
        let names: Vec<_> =
            unordered.iter().map(|&class| &*self.program.objects.classes[class].name).collect();
        Diagnostic::error(span, format!("there is no order in which to inherit from {}", names.join(", ")))
            .code("INHERPSR5")
            .hint("list a class before its superclasses, and two classes in the same order everywhere")
    }

    fn class_part(&mut self, class: ClassId, mut items: Cursor<'_>, parts: &mut Parts) -> Checked<()> {
        const KEYWORDS: [&str; 5] = ["slot", "multislot", "role", "pattern-match", "message-handler"];
        let known = |node| Node::as_symbol(node).filter(|keyword| KEYWORDS.contains(keyword));
        let (text, span) =
            items.expect("`slot`, `multislot`, `role`, `pattern-match` or `message-handler`", known)?;
        let (setting, [no, yes]) = match text {
            "role" => (&mut parts.is_abstract, ["concrete", "abstract"]),
            "pattern-match" => (&mut parts.is_reactive, ["non-reactive", "reactive"]),
            // It only documents a handler.
            "message-handler" => return Ok(()),
            _ => {
                let slot = self.class_slot(class, text == "multislot", items, &parts.slots)?;
                parts.slots.push(slot);
                return Ok(());
            }
        };
        if let Some((_, first)) = *setting {
            return Err(Name { text, span }.given_twice(first).code("CLASSPSR4").into());
        }
        *setting = Some((choice(&mut items, &[no, yes])? == yes, span));
        items.finish()
    }

    /// The slots of the most general class come first. One that is defined again moves to its new class's place.
    fn inherit_slots(&mut self, class: ClassId, own: &[SlotId]) {
        let objects = &self.program.objects;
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
        self.program.objects.classes[class].slots = slots;
    }

    fn add_accessors(&mut self, slots: &[SlotId]) {
        let (stages, objects) = (self.stages_from_now(), &mut self.program.objects);
        for &id in slots {
            let slot = &objects.slots[id];
            let getter = slot.facets.has_getter.then(|| (format!("get-{}", slot.name), HandlerBody::Get(id)));
            let (class, putter) =
                (slot.class, slot.facets.has_putter.then(|| (slot.putter(), HandlerBody::Put(id))));
            for (name, body) in getter.into_iter().chain(putter) {
                let message = objects.message(&name);
                objects.add_handler(Handler { class, message, role: Role::Primary, stages, body }, None);
            }
        }
    }

    /// Adds a step, if defining the class does anything at run time.
    fn schedule_class(&mut self, class: ClassId, own: &[SlotId], replaced: Option<ClassId>, span: Span) {
        let objects = &self.program.objects;
        let sees_definitions = own.iter().filter_map(|&slot| match objects.slots[slot].default {
            SlotDefault::Once(function) => Some(self.program.functions[function].body.sees_definitions()),
            _ => None,
        });
        let sees_definitions = sees_definitions.max();
        if sees_definitions.is_some() || replaced.is_some() {
            let replaced = Expr::constant(replaced.map_or(-1, |old| old.index() as i64), span);
            let define =
                Expr::builtin(Builtin::DefineClass, [objects.class_number(class, span), replaced], span);
            let name = format!("define class {}", objects.classes[class].name);
            self.add_definition_step(&name, define, sees_definitions == Some(true));
        }
    }

    /// What a class leaves unsaid, it takes from the next in its precedence list.
    fn settle_role(&mut self, id: ClassId, parts: &Parts, name: Name<'_>) -> Checked<()> {
        let classes = &mut self.program.objects.classes;
        let parent = &classes[classes[id].precedence[1]];
        let is_fresh = parent.construct.is_none() && !self.objects.is_conserving;
        let is_abstract = parts.is_abstract.map_or(parent.is_abstract && !is_fresh, |it| it.0);
        let is_reactive =
            parts.is_reactive.map_or(parent.is_reactive || (is_fresh && !is_abstract), |it| it.0);
        (classes[id].is_abstract, classes[id].is_reactive) = (is_abstract, is_reactive);
        if is_abstract && is_reactive {
            let span = parts.is_reactive.or(parts.is_abstract).map_or(name.span, |it| it.1);
            let error = Diagnostic::error(span, "an abstract class cannot be reactive").code("CLASSPSR1");
            return Err(error.hint("give it `(pattern-match non-reactive)`, or `(role concrete)`").into());
        }
        Ok(())
    }
}
