//! The facts of a template: in order of index, and by the hash of their contents, so that none is asserted twice.

use super::Relation;
use super::query::row;
use super::slots::put;
use crate::Value;
use crate::matcher::store::blocks::Block;
use crate::matcher::store::entity::{Entities, Entity, EntityId};
use crate::matcher::store::hash::Hash;
use crate::matcher::store::numbered::in_bounds;
use crate::rules::State;

impl Relation {
    /// A fact with this hash, whose slots `is_equal` picks.
    #[inline(always)]
    pub(super) fn find(
        &self,
        hash: u32,
        entities: &Entities,
        is_equal: impl Fn(&[Value]) -> bool,
    ) -> Option<EntityId> {
        let mut next = self.distinct.head(Hash(hash));
        loop {
            let fact = &entities.all[next.get()?];
            if fact.hash == hash && is_equal(in_bounds(entities.values[fact.block].get(1..))) {
                return Some(next);
            }
            next = fact.next;
        }
    }

    /// Puts a fact first in the chain for a hash, and gives the one after it.
    #[inline(always)]
    fn list(&mut self, fact: EntityId, hash: u32) -> EntityId {
        self.distinct.len += 1;
        std::mem::replace(self.distinct.head_mut(Hash(hash)), fact)
    }

    #[cold]
    #[inline(never)]
    fn spread(&mut self, entities: &mut Entities) {
        drop(self.distinct.widen());
        // Going by index reads the facts in about the order in which they lie.
        for id in self.members.iter().filter_map(|member| member.1.get()) {
            let fact = &mut entities.all[id];
            if fact.next != id {
                fact.next = std::mem::replace(self.distinct.head_mut(Hash(fact.hash)), id);
            }
        }
    }

    /// Closes the gaps that retracted facts have left.
    #[inline(never)]
    fn close_gaps(&mut self, entities: &mut Entities) {
        self.members.retain(|(_, fact)| fact.get().is_some());
        (0..).zip(&self.members).for_each(|(place, &(_, fact))| entities.all[fact].place = place);
        (self.gaps, self.leading_gaps) = (0, 0);
    }
}

impl State {
    /// The fact that keeps one with the contents of a block from being asserted.
    #[inline(always)]
    pub(super) fn find_equal(&self, template: u32, block: Block, hash: u32) -> Option<EntityId> {
        let (relation, entities) = (&self.facts.relations[template], self.entities());
        relation
            .find(hash, entities, |held| *held == entities.values[block][1..])
            .filter(|_| !self.facts.allows_duplicates)
    }

    /// Makes a fact of a filled block, with the next index. Also gives its address.
    #[inline(always)]
    pub(super) fn enrol(&mut self, template: u32, block: Block, hash: u32) -> (EntityId, Value) {
        // Even facts that match nothing bring the next look at memory nearer.
        self.matcher.store.tick();
        self.facts.last_index += 1;
        let (relation, entities) = (&mut self.facts.relations[template], &mut self.matcher.store.entities);
        let (fact, index, place) =
            (entities.all.next_id(), self.facts.last_index, relation.members.len() as u32);
        let (next, time_tag) = (relation.list(fact, hash), entities.next_time_tag());
        entities.all.insert(Entity { block, time_tag, template, hash, place, next, ..Entity::default() });
        let address = entities.fact_address(fact, index);
        put(&mut entities.values[block.start as usize], address.clone());
        relation.members.push((index, fact));
        if relation.distinct.is_crowded() {
            relation.spread(entities);
        }
        (fact, address)
    }

    /// Takes a fact out of the chain for its hash. It is then its own `next`.
    #[inline(always)]
    pub(super) fn unlist(&mut self, id: EntityId) {
        let facts = &mut self.matcher.store.entities.all;
        let fact = &mut facts[id];
        let (distinct, next) =
            (&mut self.facts.relations[fact.template].distinct, std::mem::replace(&mut fact.next, id));
        distinct.len -= 1;
        let mut link = distinct.head_mut(Hash(fact.hash));
        while *link != id {
            let before = *link;
            link = &mut facts[before].next;
        }
        *link = next;
    }

    /// Lists a fact that has been modified, with a new time tag.
    #[inline(always)]
    pub(super) fn relist(&mut self, id: EntityId, template: u32, hash: u32) {
        let entities = &mut self.matcher.store.entities;
        let relation = &mut self.facts.relations[template];
        relation.sieves.note_change(|| row(entities.address(id).to_i64(), id));
        let (next, time_tag) = (relation.list(id, hash), entities.next_time_tag());
        let fact = &mut entities.all[id];
        (fact.hash, fact.next, fact.time_tag) = (hash, next, time_tag);
    }

    /// Frees a fact that is in no chain, and matches nothing any more.
    #[inline(always)]
    pub(super) fn discard(&mut self, fact: EntityId) {
        let entities = &mut self.matcher.store.entities;
        let Entity { template, place, .. } = entities.all[fact];
        entities.release(fact);
        let relation = &mut self.facts.relations[template];
        let Relation { members, gaps, leading_gaps, cut_at, cut_after, .. } = relation;
        if place as usize + 1 == members.len() {
            *cut_at = members.pop().map_or(0, |(index, _)| index);
            while members.pop_if(|(_, fact)| fact.get().is_none()).is_some() {
                *gaps -= 1;
            }
            *leading_gaps = members.len().min(*leading_gaps);
            *cut_after = members.last().map_or(0, |member| member.0);
        } else {
            let member = in_bounds(members.get_mut(place as usize));
            member.1 = EntityId::NONE;
            // This fact leads on past the cut, and so do all before it.
            if member.0 == *cut_after {
                *cut_at = 0;
            }
            *gaps += 1;
            if place as usize == *leading_gaps {
                *leading_gaps +=
                    members[*leading_gaps..].iter().take_while(|member| member.1.get().is_none()).count();
            }
            if *gaps > 8 + members.len() / 2 {
                relation.close_gaps(entities);
            }
        }
    }
}
