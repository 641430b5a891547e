//! `deffacts`. Constant facts stay text, which costs rustc nothing however much there is.

use crate::language::ConstructKind;

use super::fact::Fact;
use super::{Deffacts, Facts};
use crate::check::{Body, Checker, Name, Place};
use crate::diagnostic::Checked;
use crate::syntax::{Cursor, write_field};

pub(super) const USAGE: &str = "`(deffacts NAME (NAME FIELD ...) (TEMPLATE (SLOT VALUE ...) ...) ...)`";

impl Checker<'_> {
    pub(super) fn deffacts(&mut self, mut cursor: Cursor<'_>) -> Checked<()> {
        let name = self.construct_name(&mut cursor)?;
        self.comment(&mut cursor);
        let construct = self.define(ConstructKind::Deffacts, name, self.program.rulebase.deffacts.len())?;
        self.rules.reading = self.user(ConstructKind::Deffacts, name.text);
        let mut parts = Vec::new();
        while cursor.peek().is_some() {
            if let Err(error) = self.initial_fact(name, cursor.list("a fact")?, &mut parts) {
                self.report(*error);
            }
        }
        self.program.rulebase.deffacts.push(Deffacts { construct, parts });
        Ok(())
    }

    fn initial_fact(&mut self, deffacts: Name<'_>, items: Cursor<'_>, parts: &mut Vec<Facts>) -> Checked<()> {
        let description = format!("deffacts {}", deffacts.text);
        let mut body =
            Body::new(self, Place::Data, &format!("fact of {}", deffacts.text), description, items.span);
        body.finds_globals_late = true;
        let fact = Fact::read(&mut body, items)?;
        if let Some(line) = body.checker.write_fact(&fact) {
            match parts.last_mut() {
                Some(Facts::Written(template, text)) if *template == fact.template => {
                    text.extend(["\n", &line])
                }
                _ => parts.push(Facts::Written(fact.template, line)),
            }
            return Ok(());
        }
        let assert = fact.assert(&body);
        let function = body.finish(assert).for_runtime();
        parts.push(Facts::Computed(self.program.functions.push(function)));
        Ok(())
    }

    /// The text of a fact, if it is constant.
    fn write_fact(&self, fact: &Fact) -> Option<String> {
        let slots = self.program.rulebase.templates[fact.template].slots.as_deref();
        let mut text = format!("({}", self.template_name(fact.template));
        for (at, part) in fact.parts.iter().enumerate() {
            let Some(part) = part else { continue };
            let (value, slot) = (part.as_constant()?, slots.map(|slots| &slots[at]));
            text.extend(slot.into_iter().flat_map(|slot| [" (", &slot.name]));
            for field in value.as_multifield().map_or(std::slice::from_ref(value), |fields| fields) {
                write_field(&mut text, field)?;
            }
            text.extend(slot.map(|_| ")"));
        }
        Some(text + ")")
    }

    /// Old programs match `(initial-fact)`, which `reset` used to assert before all others.
    pub(super) fn supply_initial_facts(&mut self) {
        let templates = self.program.rulebase.templates.entries();
        let wanted = templates.filter(|&(id, template)| {
            self.template_name(id) == "initial-fact"
                && template.slots.is_none()
                && self.rules.matched.contains(&id)
                && !self.rules.asserted.contains(&id)
        });
        let supplied = wanted.map(|(id, template)| Deffacts {
            construct: template.construct,
            parts: vec![Facts::Written(id, "(initial-fact)".into())],
        });
        let supplied: Vec<_> = supplied.collect();
        let constructs = &self.program.constructs;
        self.program.rulebase.deffacts.sort_by_key(|deffacts| constructs[deffacts.construct].module);
        self.program.rulebase.deffacts.splice(0..0, supplied);
    }
}
