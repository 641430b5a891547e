//! Turning what `assert` and `modify` are given into what slots hold.

use super::Relation;
use crate::matcher::store::blocks::Block;
use crate::matcher::store::entity::EntityId;
use crate::rules::State;
use crate::rules::shape::Slot;
use crate::{Error, Kind, Multifield, Result, Value};

impl State {
    /// A block with room for the address and then a new fact's values, given parts of any kind.
    #[inline(never)]
    pub(super) fn fill(&mut self, template: usize, parts: &[&Value]) -> Result<Block> {
        let (relation, values) = (&self.facts.relations[template], &mut self.matcher.store.entities.values);
        let Some(slots) = relation.slots() else {
            let block = values.allocate(1 + parts.iter().map(|part| part.spread().len()).sum::<usize>());
            let mut places = values[block][1..].iter_mut();
            for part in parts {
                part.spread().iter().zip(&mut places).for_each(|(field, place)| put(place, field.clone()));
            }
            return Ok(block);
        };
        let block = values.allocate(1 + slots.len());
        let mut places = values[block][1..].iter_mut().zip(slots).zip(parts);
        let filled =
            places.try_for_each(|((place, slot), part)| relation.fit(slot, part).map(|it| put(place, it)));
        filled.inspect_err(|_| values.release(block)).map(|()| block)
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
        let (relation, held) = (self.relation_of(fact), self.matcher.store.entities.slots(fact));
        let Some(slots) = relation.slots() else { return Err(not_for_ordered_facts(function)) };
        for &[name, given] in settings.as_chunks().0 {
            let at = match name.as_integer() {
                Some(number) => Some(number as usize).filter(|&number| number < slots.len()),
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
        slot.with_constraint(|it| {
            it.check(value).map_err(|violation| {
                Error::new(
                    "CSTRNCHK1",
                    format!("In the slot {} of {}, {value} {violation}.", slot.name, self.name),
                )
            })
        })
    }
}

/// Fills a place of a new block, which needs no dropping.
#[inline(always)]
pub(super) fn put(place: &mut Value, value: Value) {
    std::mem::forget(std::mem::replace(place, value));
}

#[cold]
fn not_for_ordered_facts(function: &str) -> Error {
    Error::new("TMPLTFUN2", format!("An ordered fact has no slots for {function} to set."))
}
