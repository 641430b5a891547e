//! Facts as lists of slots, for the bindings to other languages.

use super::FactId;
use crate::context::Context;
use crate::embed::dynamic::Dynamic;
use crate::{Error, Kind, Multifield, Result, Value};

/// What a slot holds, where another language does not tell that from something close to it.
#[derive(Clone, Copy)]
pub enum Element {
    /// A string is taken for a symbol.
    Symbol,
    /// An integer is taken for a float.
    Float,
    Other,
}

impl Element {
    #[inline]
    pub fn adapt(self, value: Value) -> Value {
        match (self, value.kind()) {
            (Self::Symbol, Kind::String) => Value::symbol(value.text()),
            (Self::Float, Kind::Integer) => Value::float(value.to_i64() as f64),
            (Self::Symbol | Self::Float, Kind::Multifield) => {
                Value::multifield(value.fields().iter().map(|field| self.adapt(field.clone())).collect())
            }
            _ => value,
        }
    }
}

/// Facts are known by their addresses, and a void slot asks for its default.
impl dyn Dynamic {
    pub fn run(&mut self, limit: Option<u64>) -> Result<u64> {
        self.context().call_from_host(|cx| cx.run(limit))
    }

    pub fn assert(&mut self, template: usize, slots: &mut [Value]) -> Result<Value> {
        self.context().call_from_host(|cx| {
            slots.iter_mut().enumerate().try_for_each(|(at, value)| cx.fit_to_slot(template, at, value))?;
            FactId::<()>::of(&cx.assert_slots(template, slots)?).map(Value::from)
        })
    }

    pub fn modify(
        &mut self,
        template: usize,
        fact: &Value,
        changes: impl IntoIterator<Item = (usize, Value)>,
    ) -> Result<Value> {
        let before = self.slots(template, fact)?;
        let mut after = before.clone();
        self.context().call_from_host(|cx| {
            for (at, mut value) in changes {
                cx.fit_to_slot(template, at, &mut value)?;
                after[at] = value;
            }
            FactId::<()>::of(&cx.modify_slots(template, fact, &before, &mut after)?).map(Value::from)
        })
    }

    pub fn retract(&mut self, fact: &Value) -> Result<()> {
        let template = self.template_of(fact)?;
        self.context().call_from_host(|cx| cx.retract(cx.living(template, fact)?))
    }

    pub fn template_of(&mut self, fact: &Value) -> Result<usize> {
        let cx = self.context();
        let entity = cx.rules.entities().fact_at(fact).ok_or_else(|| super::retracted(fact))?;
        cx.templates()
            .map(|(template, _)| template)
            .find(|&it| cx.is_of(entity, it))
            .ok_or_else(|| super::retracted(fact))
    }

    pub fn slots(&mut self, template: usize, fact: &Value) -> Result<Vec<Value>> {
        let cx = self.context();
        Ok(cx.slots_of(cx.living(template, fact)?).values.to_vec())
    }

    pub fn facts(&mut self, template: usize) -> Vec<Value> {
        let rules = &self.context().rules;
        rules.facts_of(template).map(|fact| rules.entities().address(fact).clone()).collect()
    }

    /// The address and the fields of each.
    pub fn ordered_facts(&mut self, relation: &str) -> Result<Vec<(Value, Multifield)>> {
        let cx = self.context();
        let (template, fields) = (cx.ordered_template(relation)?, cx.ordered_facts(relation)?);
        Ok(self.facts(template).into_iter().zip(fields).collect())
    }
}

impl Context {
    /// Sees to what Rust's types would: a multislot gets a multifield, and no other slot does.
    #[inline]
    fn fit_to_slot(&self, template: usize, at: usize, value: &mut Value) -> Result<()> {
        let relation = &self.rules.facts.relations[template];
        let Some(slot) = relation.slots().and_then(|slots| slots.get(at)) else { return Ok(()) };
        match (slot.is_multi, value.kind()) {
            (false, Kind::Multifield) => {
                let message =
                    format!("The slot {} of {} takes one field, not {value}.", slot.name, relation.name);
                return Err(Error::new("CSTRNCHK1", message));
            }
            (false, _) | (true, Kind::Multifield | Kind::Void) => {}
            (true, _) => *value = [value.clone()].into(),
        }
        Ok(())
    }
}
