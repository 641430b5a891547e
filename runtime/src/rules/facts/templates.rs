//! Templates at run time: finding them by name, implying them, and their defaults.

use super::Relation;
use crate::context::Context;
use crate::rules::shape::{Default, Shared};
use crate::{Error, Multifield, Result, Value};

impl Context {
    /// The templates that exist now.
    pub(crate) fn templates(&self) -> impl Iterator<Item = (usize, &Relation)> {
        self.rules
            .facts
            .relations
            .iter()
            .enumerate()
            .filter(|(_, relation)| relation.stages.contains(self.stage))
    }

    /// What `name` means in the current module, or `MODULE::name` in that one.
    pub(crate) fn find_template(&self, name: &str) -> Option<usize> {
        let (module, name) = match name.split_once("::") {
            Some((module, name)) => (self.find_module(module)?, name),
            None => (self.module, name),
        };
        let mut templates = self.templates();
        templates
            .find(|(_, it)| it.name.text() == name && it.is_visible_from(module))
            .map(|(number, _)| number)
    }

    /// Makes the template of an ordered fact that is first met at run time.
    pub(crate) fn imply_template(&mut self, name: &Value) -> usize {
        let (module, stage, relations) = (self.module, self.stage, &mut self.rules.facts.relations);
        // A later part of the program may imply it too, and must then see these facts.
        let is_ahead = |it: &Relation| {
            it.name == *name && it.module == module && it.slots().is_none() && stage < it.stages.0
        };
        if let Some(number) = relations.iter().position(is_ahead) {
            (relations[number].stages.0, relations[number].is_implied_late) = (stage, true);
            return number;
        }
        let importers = self.program.rulebase.importers.get(module as usize).copied().unwrap_or_default();
        relations.push(Relation {
            is_implied_late: true,
            ..Relation::new(name.clone(), module, Shared::Compiled(importers), None)
        });
        relations.len() - 1
    }

    /// Computes the defaults of a template that are computed only once.
    pub(crate) fn define_template(&mut self, template: usize) -> Result<()> {
        let slots = self.rules.facts.relations[template].slots.clone();
        for slot in slots.as_deref().unwrap_or_default() {
            let default = match slot.default() {
                Default::Once(code) => code.call(self)?,
                _ => Value::VOID,
            };
            self.rules.facts.relations[template].defaults.push(default);
        }
        Ok(())
    }

    /// What a slot holds when an assert does not mention it.
    pub(crate) fn slot_default(&mut self, template: usize, at: usize) -> Result<Value> {
        let relation = &self.rules.facts.relations[template];
        let Some(slot) = relation.slots().and_then(|slots| slots.get(at)) else {
            return Ok(Multifield::new().into());
        };
        match slot.default() {
            Default::Required => {
                let message =
                    format!("The slot {} of {} has no default, and needs a value.", slot.name, relation.name);
                Err(Error::new("TMPLTRHS1", message))
            }
            Default::Derived => Ok(slot.with_constraint(|it| it.derived_default(slot.is_multi))),
            Default::Constant(value) => Ok(value),
            Default::Once(_) => Ok(relation.defaults.get(at).cloned().unwrap_or(Value::VOID)),
            Default::Dynamic(code) => code.call(self),
        }
    }
}
