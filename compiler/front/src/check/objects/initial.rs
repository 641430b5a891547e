//! `[initial-object]`, which `reset` used to make and old programs still match.

use crate::language::ConstructKind;

use super::system::class_named;
use super::{Class, Definstances, Instances};
use crate::check::{Checker, Name};
use crate::diagnostic::Checked;
use crate::ir::Id as _;
use crate::source::Span;

pub(super) const CLASS: &str = "INITIAL-OBJECT";
pub(super) const INSTANCE: &str = "initial-object";

impl Checker<'_> {
    /// Defines its class, unless the program has.
    pub fn supply_initial_class(&mut self, span: Span) -> Checked<()> {
        if self.find_class(CLASS).is_some() {
            return Ok(());
        }
        let (id, user) = (self.program.objects.classes.next_id(), class_named("USER").unwrap_or_default());
        let construct = Some(self.define(ConstructKind::Defclass, Name { text: CLASS, span }, id.index())?);
        let objects = &mut self.program.objects;
        let precedence = [id].into_iter().chain(objects.classes[user].precedence.iter().copied()).collect();
        objects.add_class(Class {
            name: CLASS.into(),
            construct,
            is_reactive: true,
            superclasses: vec![user],
            precedence,
            ..Class::default()
        });
        self.objects.initial_class = Some(id);
        Ok(())
    }

    /// Has `reset` make it before all others, unless the program makes it itself. The class is then forgotten.
    pub(super) fn supply_initial_object(&mut self) {
        let is_made = std::mem::take(&mut self.objects.makes_initial_object);
        let Some(class) = self.objects.initial_class.take().filter(|_| !is_made) else { return };
        let objects = &mut self.program.objects;
        let parts = vec![Instances::Written(class, format!("({INSTANCE} of {CLASS})"))];
        let supplied = objects.classes[class].construct.map(|construct| Definstances {
            construct,
            is_active: false,
            parts,
        });
        objects.definstances.splice(0..0, supplied);
    }
}
