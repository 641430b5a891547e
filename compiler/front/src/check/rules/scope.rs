//! The variables that the patterns of a rule have bound so far.

use super::{Location, TemplateId};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Constraint, Type};
use crate::language::Types;
use crate::language::patterns::Place;
use crate::syntax::tree::Name;

#[derive(Clone)]
pub(super) struct Binding<'n> {
    pub name: Name<'n>,
    pub is_multi: bool,
    /// What it means in a test element, and in the actions.
    pub first: Location,
    /// What it means in a pattern.
    pub latest: Location,
    /// What the slots that it has stood in allow.
    pub domain: Constraint,
    /// The template of the fact, if it was bound by `<-`.
    pub template: Option<TemplateId>,
}

impl Binding<'_> {
    /// What it is certain to hold. Constraints are not, as they may go unchecked.
    pub fn ty(&self) -> Type {
        match self.template {
            Some(_) => Type::of(Types::FACT_ADDRESS),
            None if self.is_multi => Type::MULTIFIELD,
            None => Type::FIELD,
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Scope<'n> {
    pub bindings: Vec<Binding<'n>>,
}

impl<'n> Scope<'n> {
    pub fn get(&self, name: &str) -> Option<&Binding<'n>> {
        self.bindings.iter().find(|binding| binding.name.text == name)
    }

    /// The binding of a variable that a field mentions, if it has one.
    pub fn in_field(&mut self, name: Name<'_>, is_multi: bool) -> Checked<Option<&mut Binding<'n>>> {
        match self.bindings.iter_mut().find(|binding| binding.name.text == name.text) {
            Some(binding) if binding.is_multi != is_multi => {
                let message = format!("`?{}` stands both for one field and for a multifield", name.text);
                let error = Diagnostic::error(name.span, message).code("ANALYSIS3");
                Err(error
                    .related(binding.name.span, "bound here")
                    .hint("write both with `$?`, or both with `?`")
                    .into())
            }
            binding => Ok(binding),
        }
    }

    /// The pattern that was being read gets its position.
    pub fn leave_pattern(&mut self, position: u8) {
        for binding in &mut self.bindings {
            for location in [&mut binding.first, &mut binding.latest] {
                if location.position == Place::FACT {
                    location.position = position;
                }
            }
        }
    }
}
