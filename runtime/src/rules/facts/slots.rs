//! Turning what `assert` and `modify` are given into what slots hold.

use super::Relation;
use crate::rules::blocks::Block;
use crate::rules::entity::EntityId;
use crate::rules::shape::{Layout, MAX_FLAT, Slot};
use crate::rules::{State, hash};
use crate::value::Types;
use crate::{Error, Kind, Multifield, Result, Value};

impl State {
    /// A block with room for the address and then a new fact's values, and that fact's hash.
    #[inline(always)]
    pub(super) fn fill(&mut self, template: usize, parts: &[&Value]) -> Result<(Block, u32)> {
        let relation = &self.facts.relations[template];
        if !relation.takes_single_fields(parts.len()) || !parts.iter().all(|part| part.is(Types::FIELD)) {
            let block = self.fill_by_converting(template, parts)?;
            return Ok((block, hash::of_fact(template as u32, &self.entities.values[block][1..])));
        }
        let block = self.entities.values.allocate(1 + parts.len());
        let mut hash = hash::of_template(template as u32);
        for (at, (place, &part)) in self.entities.values[block][1..].iter_mut().zip(parts).enumerate() {
            // The place holds void, which needs no dropping.
            std::mem::forget(std::mem::replace(place, part.clone()));
            hash = hash.wrapping_add(hash::of_slot(at, part));
        }
        Ok((block, hash))
    }

    #[inline(never)]
    fn fill_by_converting(&mut self, template: usize, parts: &[&Value]) -> Result<Block> {
        let (relation, values) = (&self.facts.relations[template], &mut self.entities.values);
        let fields = || parts.iter().flat_map(|part| part.spread());
        let block;
        match relation.layout {
            Layout::Slots { slots } => {
                block = values.allocate(1 + slots.len());
                let mut places = values[block][1..].iter_mut().zip(slots).zip(parts);
                let filled = places.try_for_each(|((place, slot), part)| {
                    relation.fit(slot, part).map(|value| *place = value)
                });
                filled.inspect_err(|_| values.release(block))?;
            }
            Layout::Flat if fields().count() <= MAX_FLAT => {
                block = values.allocate(1 + fields().count());
                values[block][1..].iter_mut().zip(fields()).for_each(|(place, field)| *place = field.clone());
            }
            Layout::Flat | Layout::Ordered => {
                block = values.allocate(2);
                values[block][1] = Multifield::concat(parts).into();
            }
        }
        Ok(block)
    }

    /// Gathers the settings that differ from what the fact holds, each with the number of its slot.
    #[inline(always)]
    pub(super) fn collect_changes(
        &self,
        function: &str,
        fact: EntityId,
        settings: &[&Value],
        changes: &mut Vec<(usize, Value)>,
    ) -> Result<()> {
        let (relation, held) = (self.relation_of(fact), self.entities.slots(fact));
        let Some(slots) = relation.slots() else { return Err(not_for_ordered_facts(function)) };
        for &[name, given] in settings.as_chunks().0 {
            let at = match name.identity() {
                Some(words) => slots.iter().position(|slot| slot.name.words() == words),
                None => slots.iter().position(|slot| slot.name == *name),
            };
            let at = at.ok_or_else(|| relation.unknown_slot(name))?;
            let value = relation.fit(&slots[at], given)?;
            if value != held[at] && given.kind() != Kind::Void {
                changes.push((at, value));
            }
        }
        Ok(())
    }
}

impl Relation {
    /// Whether so many single fields are kept just as they are given.
    #[inline(always)]
    fn takes_single_fields(&self, count: usize) -> bool {
        match self.layout {
            Layout::Slots { .. } => !self.has_multislots,
            Layout::Flat => count <= MAX_FLAT,
            Layout::Ordered => false,
        }
    }

    /// What a slot holds when it is given `value`.
    #[inline(always)]
    fn fit(&self, slot: &Slot, value: &Value) -> Result<Value> {
        let kind = value.kind();
        if (kind == Kind::Multifield) == slot.is_multi && kind != Kind::Void {
            Ok(value.clone())
        } else {
            self.convert(slot, value)
        }
    }

    #[inline(never)]
    fn convert(&self, slot: &Slot, value: &Value) -> Result<Value> {
        match value.kind() {
            _ if slot.is_multi => Ok(Multifield::concat(&[value]).into()),
            Kind::Void => Ok(Value::NIL),
            _ => {
                let message =
                    format!("The slot {} of {} holds one field, not a multifield.", slot.name, self.name);
                Err(Error::new("TMPLTFUN1", message))
            }
        }
    }

    /// Checks the contents of one slot against its constraint.
    pub(crate) fn check(&self, slot: &Slot, value: &Value) -> Result<()> {
        slot.constraint.check(value).map_err(|violation| {
            Error::new(
                "CSTRNCHK1",
                format!("In the slot {} of {}, {value} {violation}.", slot.name, self.name),
            )
        })
    }
}

#[cold]
fn not_for_ordered_facts(function: &str) -> Error {
    Error::new("TMPLTFUN2", format!("An ordered fact has no slots for {function} to set."))
}
