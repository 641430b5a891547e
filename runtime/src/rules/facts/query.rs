//! The steps of a query through the facts of a template.

use super::Relation;
use crate::index::query::{Comparisons, Row, Rows};
use crate::matcher::store::entity::{Entities, EntityId};
use crate::rules::State;
use crate::{Kind, Value};

/// A fact's order is one more than its index, and its values start with its address.
struct Facts<'a> {
    members: &'a [(i64, EntityId)],
    leading_gaps: usize,
    entities: &'a Entities,
}

pub(super) fn row(index: i64, fact: EntityId) -> Row {
    (index as u64 + 1, fact.index())
}

impl Rows for Facts<'_> {
    fn count(&self) -> usize {
        self.members.len()
    }

    #[inline(always)]
    fn starting_at(&self, place: usize) -> impl Iterator<Item = (Row, &[Value])> {
        let members =
            self.members[place.max(self.leading_gaps)..].iter().filter(|member| member.1.get().is_some());
        members.map(|&(index, fact)| (row(index, fact), &self.entities.values[self.entities.all[fact].block]))
    }

    fn place_after(&self, order: u64) -> usize {
        let is_earlier = |member: &(i64, _)| (member.0 as u64) < order;
        if self.members.last().is_none_or(is_earlier) {
            self.members.len()
        } else {
            self.members.partition_point(is_earlier)
        }
    }

    fn values(&self, (order, id): Row) -> Option<&[Value]> {
        let values = &self.entities.values[self.entities.all[EntityId::at(id)].block];
        values
            .first()
            .is_some_and(|it| it.kind() == Kind::FactAddress && it.to_i64() as u64 + 1 == order)
            .then_some(values)
    }
}

impl State {
    /// The first fact of a template after `previous`, which may have been retracted since. If that is not an address,
    /// it is the first of all.
    #[inline(always)]
    pub(crate) fn next_fact(&self, template: usize, previous: &Value) -> Option<EntityId> {
        let relation = &self.facts.relations[template];
        let place = relation.place_after(previous, self.entities()).max(relation.leading_gaps);
        relation.members[place..].iter().find_map(|member| member.1.get())
    }

    /// The same, passing over those that some comparisons reject.
    #[inline(never)]
    pub(crate) fn sift(
        &mut self,
        template: usize,
        previous: &Value,
        comparisons: &[&Value],
    ) -> Option<EntityId> {
        let (relation, entities) = (&mut self.facts.relations[template], &self.matcher.store.entities);
        let place = relation.place_after(previous, entities);
        let Relation { members, leading_gaps, sieves, slots, .. } = relation;
        let facts = Facts { members, leading_gaps: *leading_gaps, entities };
        let place_of = |slot: &Value| match slot.as_integer() {
            Some(number) => {
                Some(1 + number as usize).filter(|&place| slots.as_ref().is_some_and(|it| place <= it.len()))
            }
            None => Some(1 + slots.as_ref()?.iter().position(|it| it.name == *slot)?),
        };
        let found = sieves.next(&facts, place, &Comparisons::read(comparisons, place_of)?);
        self.facts.is_sifted |= !sieves.is_empty();
        found.map(|(_, id)| EntityId::at(id))
    }
}

impl Relation {
    #[inline(always)]
    fn place_after(&self, previous: &Value, entities: &Entities) -> usize {
        match previous.kind() {
            Kind::FactAddress => match entities.fact_at(previous) {
                Some(fact) => entities.all[fact].place as usize + 1,
                None => self.place_after_retracted(previous, entities),
            },
            _ => 0,
        }
    }

    /// As in CLIPS, a fact that was the last when it went does not lead on to those that came later.
    fn place_after_retracted(&self, address: &Value, entities: &Entities) -> usize {
        let place =
            self.members.partition_point(|member| member.0 <= address.to_i64()).max(self.leading_gaps);
        let next = self.members[place..].iter().find(|member| member.1.get().is_some());
        let is_cut = next.is_some_and(|next| (address.to_i64()..next.0).contains(&self.cut_at));
        if is_cut || !entities.is_current(address) { self.members.len() } else { place }
    }
}
