//! Turning what `assert` and `modify` are given into what slots hold.

use super::Relation;
use crate::matcher::store::blocks::Block;
use crate::matcher::store::entity::EntityId;
use crate::matcher::store::hash;
use crate::rules::State;
use crate::rules::shape::Slot;
use crate::value::Types;
use crate::{Error, Kind, Multifield, Result, Value};

/// The name or the number of a slot, and its new contents.
pub(super) type Setting<'a> = [&'a Value; 2];

impl State {
    /// A block with room for the address and then a new fact's values, given parts of any kind.
    #[inline(always)]
    pub(super) fn fill(&mut self, template: u32, parts: &[&Value]) -> Result<Block> {
        let (relation, values) = (&self.facts.relations[template], &mut self.matcher.store.entities.values);
        let Some(slots) = relation.slots() else {
            let (block, places) =
                values.allocate(1 + parts.iter().map(|part| part.spread().len()).sum::<usize>());
            let mut places = places[1..].iter_mut();
            for part in parts {
                part.spread().iter().zip(&mut places).for_each(|(field, place)| put(place, field.clone()));
            }
            return Ok(block);
        };
        let (block, places) = values.allocate(1 + slots.len());
        let mut places = places[1..].iter_mut().zip(slots).zip(parts);
        let filled =
            places.try_for_each(|((place, slot), part)| relation.fit(slot, part).map(|it| put(place, it)));
        filled.inspect_err(|_| values.release(block)).map(|()| block)
    }

    /// The hash that a fact would have with some settings, and whether they change it at all.
    /// None unless they name different slots, and each can be stored as it is.
    #[inline(always)]
    pub(super) fn hash_with(&self, fact: EntityId, settings: &[Setting<'_>]) -> Option<(u32, bool)> {
        let (fact, entities) = (&self.entities().all[fact], self.entities());
        let (slots, mut hash, mut differs) = (self.facts.relations[fact.template].slots()?, fact.hash, false);
        for (before, &[name, new]) in settings.iter().enumerate() {
            let at = slot_number(slots, name)?;
            if !slots.get(at)?.takes_as_given(new) || settings[..before].iter().any(|it| it[0] == name) {
                return None;
            }
            let old = &entities.values[fact.block.start as usize + 1 + at];
            if old != new {
                (hash, differs) =
                    (hash.wrapping_sub(hash::of_slot(at, old)).wrapping_add(hash::of_slot(at, new)), true);
            }
        }
        Some((hash, differs))
    }

    /// Stores settings that have been [hashed](Self::hash_with).
    #[inline(always)]
    pub(super) fn apply(&mut self, template: u32, block: Block, settings: &[Setting<'_>]) {
        for &[name, new] in settings {
            let by_name = || slot_number(self.facts.relations[template].slots()?, name);
            let at = name.as_integer().map(|number| number as usize).or_else(by_name).unwrap_or_default();
            self.matcher.store.entities.values[block.start as usize + 1 + at] = new.clone();
        }
    }

    /// The numbers of the slots that such settings change.
    #[cold]
    pub(super) fn changed_slots(&self, fact: EntityId, settings: &[Setting<'_>]) -> Vec<usize> {
        let (slots, held) = (self.relation_of(fact).slots().unwrap_or_default(), self.entities().slots(fact));
        settings
            .iter()
            .filter_map(|&[name, new]| slot_number(slots, name).filter(|&at| held[at] != *new))
            .collect()
    }

    /// Turns any settings into ones that can be hashed. Of those that would change one slot, the first holds.
    pub(super) fn convert(
        &self,
        function: &str,
        fact: EntityId,
        settings: &[Setting<'_>],
    ) -> Result<Vec<Value>> {
        let (relation, held) = (self.relation_of(fact), self.entities().slots(fact));
        let Some(slots) = relation.slots() else { return Err(not_for_ordered_facts(function)) };
        let mut converted = Vec::new();
        for &[name, given] in settings {
            let at = slot_number(slots, name).filter(|&at| at < slots.len());
            let at = at.ok_or_else(|| relation.unknown_slot(name))?;
            let (number, value) = (Value::integer(at as i64), relation.fit(&slots[at], given)?);
            if value != held[at]
                && given.kind() != Kind::Void
                && converted.iter().step_by(2).all(|it| *it != number)
            {
                converted.extend([number, value]);
            }
        }
        Ok(converted)
    }
}

#[inline(always)]
fn slot_number(slots: &[Slot], name: &Value) -> Option<usize> {
    name.as_integer()
        .map(|number| number as usize)
        .or_else(|| slots.iter().position(|slot| slot.name == *name))
}

impl Slot {
    #[inline(always)]
    fn takes_as_given(&self, value: &Value) -> bool {
        value.is(if self.is_multi { Types::MULTIFIELD } else { Types::FIELD })
    }
}

impl Relation {
    /// Whether these are the contents of a fact's slots, or its fields, as they are.
    #[inline(always)]
    pub(super) fn takes_as_given<const WIDTH: usize>(&self, parts: &[&Value; WIDTH]) -> bool {
        match self.slots().filter(|_| self.has_multislots) {
            None => parts.iter().all(|part| part.is(Types::FIELD)),
            Some(slots) => {
                slots.len() == WIDTH && slots.iter().zip(parts).all(|(slot, part)| slot.takes_as_given(part))
            }
        }
    }

    /// What a slot holds when it is given `value`.
    #[inline(always)]
    fn fit(&self, slot: &Slot, value: &Value) -> Result<Value> {
        if slot.takes_as_given(value) { Ok(value.clone()) } else { self.convert(slot, value) }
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
