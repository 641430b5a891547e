//! `[initial-object]`, which `reset` used to make and old programs still match.

use super::system::class_named;
use super::{Class, Definstances, Instances};
use crate::check::Checker;
use crate::check::objects::find_class;
use crate::diagnostic::Checked;
use crate::ir::Id as _;
use crate::language::ConstructKind;
use crate::source::Span;
use crate::syntax::tree::Name;

pub(super) const CLASS: &str = "INITIAL-OBJECT";
pub(super) const INSTANCE: &str = "initial-object";

/// Defines its class, unless the program has.
pub fn supply_initial_class(checker: &mut Checker, span: Span) -> Checked<()> {
    if find_class(checker, CLASS).is_some() {
        return Ok(());
    }
    let (id, user) = (checker.program.objects.classes.next_id(), class_named("USER").unwrap_or_default());
    let construct = Some(checker.define(ConstructKind::Defclass, Name { text: CLASS, span }, id.index())?);
    let objects = &mut checker.program.objects;
    let precedence = [id].into_iter().chain(objects.classes[user].precedence.iter().copied()).collect();
    objects.add_class(Class {
        name: CLASS.into(),
        construct,
        is_reactive: true,
        superclasses: vec![user],
        precedence,
        ..Class::default()
    });
    checker.objects.initial_class = Some(id);
    Ok(())
}

/// Has `reset` make it, unless the program makes it itself. The class is then forgotten.
pub fn supply_initial_object(checker: &mut Checker) {
    supply_live_initial_object(checker);
    checker.objects = super::State::default();
}

pub fn supply_live_initial_object(checker: &mut Checker) {
    let state = &mut checker.objects;
    let Some(class) =
        state.initial_class.filter(|_| !state.makes_initial_object && !state.is_initial_object_supplied)
    else {
        return;
    };
    state.is_initial_object_supplied = true;
    let (objects, parts) =
        (&mut checker.program.objects, vec![Instances::Written(class, format!("({INSTANCE} of {CLASS})"))]);
    let supplied =
        objects.classes[class].construct.map(|construct| Definstances { construct, is_active: false, parts });
    objects.definstances.extend(supplied);
}
