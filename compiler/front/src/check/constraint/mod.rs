//! Slots, for deftemplates and defclasses alike: their constraints, their defaults, and what is put in them.

mod attributes;

pub use self::attributes::Attributes;
use super::{Body, Checker, Place, concat};
use crate::diagnostic::{Checked, Diagnostic};
use crate::ir::{Constraint, Expr, SlotDefault};
use crate::language::{Constant, Types, Violation};
use crate::source::Span;
use crate::syntax::tree;
use crate::syntax::tree::Name;

/// What the checks need to know of a slot.
#[derive(Clone, Copy)]
pub struct SlotRules<'s> {
    /// Its name, where it is declared.
    pub name: Name<'s>,
    pub is_multi: bool,
    pub constraint: &'s Constraint,
}

impl SlotRules<'_> {
    /// Refuses expressions that can be seen not to fit, and makes them the contents of the slot.
    /// `span` is the list that holds them.
    pub fn contents(self, mut parts: Vec<Expr>, span: Span) -> Checked<Expr> {
        if !self.is_multi
            && !matches!(&parts[..], [only] if only.ty.types().overlaps(Types::FIELD) || only.ty.is_never())
        {
            return Err(self.needs_one_field(span).into());
        }
        let (mut fewest, mut is_exact) = (0, true);
        for part in &parts {
            self.check_part(part)?;
            match part.as_literal().and_then(|value| value.as_multifield()) {
                Some(fields) => fewest += fields.len(),
                None if part.ty.types().is_within(Types::FIELD) => fewest += 1,
                None => is_exact = false,
            }
        }
        if !self.is_multi {
            return Ok(parts.remove(0));
        }
        let count = self.constraint.view().check_count(fewest, is_exact.then_some(fewest));
        count.map_err(|violation| self.violation(span, "this", violation))?;
        Ok(concat(parts, span))
    }

    /// Checks a constant, or what is known of the type of any other expression.
    pub fn check_part(self, part: &Expr) -> Checked<()> {
        let constraint = self.constraint.view();
        let checked = match part.as_literal() {
            Some(value) => match value.as_multifield() {
                Some(fields) => fields.iter().try_for_each(|field| constraint.check_field(field)),
                None => constraint.check_field(value),
            },
            None if part.ty.types().overlaps(constraint.types | Types::MULTIFIELD) => Ok(()),
            None if !part.ty.types().overlaps(Types::FIELD) => Ok(()),
            None => Err(Violation::Type(constraint.types)),
        };
        checked.map_err(|violation| self.violation(part.span, "this", violation).into())
    }

    pub fn needs_one_field(self, span: Span) -> Diagnostic {
        let error = Diagnostic::error(span, format!("slot `{}` holds exactly one field", self.name.text));
        error
            .code("TMPLTDEF2")
            .related(self.name.span, "declared here")
            .hint("a `multislot` holds any number")
    }

    pub fn violation(self, span: Span, subject: &str, violation: Violation<'_, Constant>) -> Diagnostic {
        let error =
            Diagnostic::error(span, format!("{subject} {violation}, as slot `{}` requires", self.name.text));
        error
            .code("CSTRNCHK1")
            .related(self.name.span, "declared here")
            .hint("change it, or the slot's constraint")
    }
}

/// `owner` is such as `deftemplate order`.
pub fn slot_default(
    checker: &mut Checker,
    slot: SlotRules<'_>,
    owner: &str,
    default: &tree::Default<'_>,
    span: Span,
) -> Checked<SlotDefault> {
    let (values, is_dynamic) = match default {
        tree::Default::Required => return Ok(SlotDefault::Required),
        tree::Default::Derived => return Ok(SlotDefault::Derived),
        tree::Default::Static(values) => (values, false),
        tree::Default::Dynamic(values) => (values, true),
    };
    let name = format!("default {}", slot.name.text);
    let mut body = Body::new(checker, Place::Data, &name, format!("a default of {owner}"), span);
    body.finds_globals_late = is_dynamic;
    let parts = values.iter().map(|value| body.operand(value)).collect();
    let contents = slot.contents(parts, span)?;
    let function = body.finish(contents);
    if let Some(constant) = function.body.as_constant().filter(|_| !is_dynamic) {
        return Ok(SlotDefault::Constant(constant.clone()));
    }
    let function = checker.program.functions.push(function.for_runtime());
    Ok(if is_dynamic { SlotDefault::Dynamic(function) } else { SlotDefault::Once(function) })
}

impl crate::ir::rules::Slot {
    pub fn rules(&self) -> SlotRules<'_> {
        SlotRules {
            name: Name { text: &self.name, span: self.span },
            is_multi: self.is_multi,
            constraint: &self.constraint,
        }
    }
}

impl crate::ir::objects::Slot {
    pub fn rules(&self) -> SlotRules<'_> {
        SlotRules {
            name: Name { text: &self.name, span: self.span },
            is_multi: self.facets.is_multi,
            constraint: &self.constraint,
        }
    }
}
