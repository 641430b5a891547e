//! Asserting, retracting and modifying facts.

use super::slots::put;
use crate::context::Context;
use crate::matcher::steps::unmatch::unmatch;
use crate::matcher::store::blocks::{Block, Blocks};
use crate::matcher::store::entity::{Entity, EntityId};
use crate::matcher::store::hash::{self, Hash};
use crate::matcher::store::table::Cell;
use crate::rules::State;
use crate::value::Types;
use crate::watch::WatchItem;
use crate::{Result, Value};

type Assert = fn(&mut Context, usize, &[&Value]) -> Result<Value>;

static ASSERT_BY_WIDTH: [Assert; 9] = [
    Context::assert_fields::<0>,
    Context::assert_fields::<1>,
    Context::assert_fields::<2>,
    Context::assert_fields::<3>,
    Context::assert_fields::<4>,
    Context::assert_fields::<5>,
    Context::assert_fields::<6>,
    Context::assert_fields::<7>,
    Context::assert_fields::<8>,
];

impl Context {
    /// Asserts a fact, given each slot or, for an ordered fact, the parts that make its fields.
    /// Gives its address or that of an equal fact, or `FALSE` if the rule's logical support is gone.
    #[inline(always)]
    pub fn assert(&mut self, template: usize, parts: &[&Value]) -> Result<Value> {
        ASSERT_BY_WIDTH.get(parts.len()).unwrap_or(&(Self::assert_any as Assert))(self, template, parts)
    }

    /// Without loops, for the usual fact of a few single fields. One that is there already is never copied.
    fn assert_fields<const WIDTH: usize>(&mut self, template: usize, parts: &[&Value]) -> Result<Value> {
        let relation = &self.rules.facts.relations[template];
        let is_plain = |fields: &&[&Value; WIDTH]| {
            !relation.has_multislots && fields.iter().all(|it| it.is(Types::FIELD))
        };
        let Some(fields) = parts.first_chunk().filter(is_plain) else {
            return self.assert_any(template, parts);
        };
        self.check_can_change("assert")?;
        self.prepare_to_grow()?;
        let hash = hash::of_slots(fields.iter().copied());
        let is_equal =
            |held: &[Value]| held.len() == WIDTH && fields.iter().zip(held).all(|(&new, old)| new == old);
        match self.rules.admit(template as u32, hash, is_equal) {
            Ok(vacancy) => {
                let values = &mut self.rules.entities_mut().values;
                let block = values.allocate(1 + WIDTH);
                values[block][1..]
                    .iter_mut()
                    .zip(fields)
                    .for_each(|(place, &field)| put(place, field.clone()));
                self.add_fact(template as u32, block, hash, vacancy)
            }
            Err(equal) => Ok(self.reassert(equal)),
        }
    }

    #[inline(never)]
    fn assert_any(&mut self, template: usize, parts: &[&Value]) -> Result<Value> {
        self.check_can_change("assert")?;
        self.prepare_to_grow()?;
        let block = self.rules.fill(template, parts)?;
        let hash = hash::of_slots(self.rules.entities().values[block][1..].iter());
        self.assert_filled(template as u32, block, hash)
    }

    #[inline(always)]
    fn assert_filled(&mut self, template: u32, block: Block, hash: u32) -> Result<Value> {
        match self.rules.admit_block(template, block, hash) {
            Ok(vacancy) => self.add_fact(template, block, hash, vacancy),
            Err(equal) => {
                self.rules.entities_mut().values.release(block);
                Ok(self.reassert(equal))
            }
        }
    }

    #[inline(never)]
    fn add_fact(&mut self, template: u32, block: Block, hash: u32, vacancy: Cell) -> Result<Value> {
        let fact = self.rules.enrol(template, block, hash);
        self.rules.facts.relations[template as usize].distinct.insert(vacancy, Hash::of_bits(hash), fact);
        self.enter_fact(fact, None)
    }

    #[inline(always)]
    fn reassert(&mut self, equal: Option<EntityId>) -> Value {
        equal.map_or(Value::FALSE, |fact| {
            self.rules.matcher.support_again(fact);
            self.rules.entities().address(fact).clone()
        })
    }

    #[inline(always)]
    fn enter_fact(&mut self, fact: EntityId, changes: Option<&[(usize, Value)]>) -> Result<Value> {
        let rules = &mut self.rules;
        rules.entities_mut().touch(fact);
        // Even facts that match nothing bring the next look at memory nearer.
        rules.matcher.store.tick();
        rules.matcher.support_new(fact);
        let address = rules.entities().address(fact).clone();
        if self.may_notice(WatchItem::Facts) {
            self.trace_fact("==>", fact, changes);
        }
        if self.checks_constraints {
            self.check_constraints(fact);
        }
        self.match_in_turn(fact);
        match self.settle() {
            Ok(()) => Ok(address),
            Err(error) => Err(error.showing(address)),
        }
    }

    #[cold]
    fn check_constraints(&mut self, fact: EntityId) {
        let relation = self.rules.relation_of(fact);
        let mut slots = relation.slots().unwrap_or_default().iter().zip(self.rules.entities().slots(fact));
        let checked = slots.try_for_each(|(slot, value)| relation.check(slot, value));
        self.rules.failure = checked.err().or(self.rules.failure.take());
        #[cfg(feature = "objects")]
        self.check_allowed_classes(fact);
    }

    pub(crate) fn retract(&mut self, fact: EntityId) -> Result<()> {
        self.check_can_change("retract")?;
        self.prepare_to_shrink();
        self.leave_fact(fact, None);
        self.rules.discard(fact);
        self.settle()
    }

    #[inline(always)]
    fn leave_fact(&mut self, fact: EntityId, changes: Option<&[(usize, Value)]>) {
        if self.may_notice(WatchItem::Facts) {
            self.trace_fact("<==", fact, changes);
        }
        self.make_way_for_retraction(fact);
        self.rules.matcher.forget_support_of(fact);
        let Entity { template, hash, .. } = self.rules.entities().all[fact];
        let distinct = &mut self.rules.facts.relations[template as usize].distinct;
        if let Ok((cell, _)) = distinct.find(Hash::of_bits(hash), |other| other == fact) {
            distinct.remove(cell);
        }
        unmatch(self, fact);
    }

    /// In order of index. An error in a test stops nothing.
    pub(crate) fn retract_all(&mut self) -> Result<()> {
        let entities = self.rules.entities();
        let addresses: Vec<_> =
            self.rules.all_facts().into_iter().map(|fact| entities.address(fact).clone()).collect();
        let mut result = Ok(());
        for address in addresses {
            if let Some(fact) = self.rules.entities().fact_at(&address) {
                result = result.and(self.retract(fact));
            }
        }
        result
    }

    /// `settings` alternate the name or the number of a slot, and its new contents.
    pub(crate) fn modify(&mut self, fact: EntityId, settings: &[&Value]) -> Result<Value> {
        self.check_can_change("modify")?;
        self.prepare_to_grow()?;
        self.with_changes("modify", fact, settings, |cx, changes| {
            if changes.is_empty() {
                Ok(cx.rules.entities().address(fact).clone())
            } else {
                cx.change(fact, changes)
            }
        })
    }

    /// A whole retract and a whole assert, except that the fact keeps its index.
    #[inline(always)]
    fn change(&mut self, fact: EntityId, changes: &mut [(usize, Value)]) -> Result<Value> {
        self.leave_fact(fact, Some(changes));
        self.drop_unsupported();
        let entities = self.rules.entities_mut();
        let Entity { block, template, hash, .. } = entities.all[fact];
        let hash = swap_in(&mut entities.values, block, hash, changes.iter_mut().rev());
        entities.all[fact].hash = hash;
        match self.rules.admit_block(template, block, hash) {
            Ok(vacancy) => {
                self.rules.facts.relations[template as usize].distinct.insert(
                    vacancy,
                    Hash::of_bits(hash),
                    fact,
                );
                self.enter_fact(fact, Some(changes))
            }
            Err(equal) => {
                self.rules.discard(fact);
                let address = self.reassert(equal);
                self.settle().map(|()| address)
            }
        }
    }

    /// Asserts a copy of a fact, with `settings` as for `modify`.
    pub(crate) fn duplicate(&mut self, fact: EntityId, settings: &[&Value]) -> Result<Value> {
        self.with_changes("duplicate", fact, settings, |cx, changes| {
            cx.check_can_change("assert")?;
            cx.prepare_to_grow()?;
            let entities = cx.rules.entities_mut();
            let Entity { block, template, hash, .. } = entities.all[fact];
            let copy = entities.values.copy(block);
            let hash = swap_in(&mut entities.values, copy, hash, changes.iter_mut());
            cx.assert_filled(template, copy, hash)
        })
    }

    /// Lends `act` the settings that differ from what the fact holds.
    #[inline(always)]
    fn with_changes(
        &mut self,
        function: &str,
        fact: EntityId,
        settings: &[&Value],
        act: impl FnOnce(&mut Self, &mut [(usize, Value)]) -> Result<Value>,
    ) -> Result<Value> {
        let mut changes = std::mem::take(&mut self.rules.facts.changes);
        let collected = self.rules.collect_changes(function, fact, settings, &mut changes);
        let result = collected.and_then(|()| act(self, &mut changes));
        changes.clear();
        self.rules.facts.changes = changes;
        result
    }

    /// Ends a change: removes what has lost its support, and raises the error that a test left.
    #[inline(always)]
    pub(crate) fn settle(&mut self) -> Result<()> {
        self.drop_unsupported();
        if self.rules.failure.is_none() { Ok(()) } else { self.rules.failure.take().map_or(Ok(()), Err) }
    }

    #[inline(always)]
    fn drop_unsupported(&mut self) {
        if !self.rules.matcher.supports.unsupported.is_empty() && !self.rules.is_settling {
            self.drop_each_unsupported();
        }
    }

    #[inline(never)]
    fn drop_each_unsupported(&mut self) {
        self.rules.is_settling = true;
        while let Some(address) = self.rules.matcher.supports.unsupported.pop() {
            #[cfg(feature = "objects")]
            if self.drop_unsupported_instance(&address) {
                continue;
            }
            if let Some(fact) = self.rules.entities().fact_at(&address) {
                self.leave_fact(fact, None);
                self.rules.discard(fact);
            }
        }
        self.rules.is_settling = false;
    }
}

/// Exchanges each change's value with that of its slot in a block. Gives the fact's new hash.
#[inline(always)]
fn swap_in<'a>(
    values: &mut Blocks<Value>,
    block: Block,
    mut hash: u32,
    changes: impl Iterator<Item = &'a mut (usize, Value)>,
) -> u32 {
    for (at, value) in changes {
        let slot = &mut values[block.start as usize + 1 + *at];
        hash = hash.wrapping_sub(hash::of_slot(*at, slot)).wrapping_add(hash::of_slot(*at, value));
        std::mem::swap(slot, value);
    }
    hash
}

impl State {
    /// Where a fact with these contents goes in the table; or if there is to be none, any equal fact.
    #[inline(always)]
    fn admit(
        &self,
        template: u32,
        hash: u32,
        has_contents: impl Fn(&[Value]) -> bool,
    ) -> Result<Cell, Option<EntityId>> {
        let entities = &self.matcher.store.entities;
        let is_equal = |other| !self.facts.allows_duplicates && has_contents(entities.slots(other));
        match self.facts.relations[template as usize].distinct.find(Hash::of_bits(hash), is_equal) {
            Ok((_, equal)) => Err(Some(equal)),
            Err(_) if self.matcher.supports.refuses_new_entities() => Err(None),
            Err(vacancy) => Ok(vacancy),
        }
    }

    #[inline(always)]
    fn admit_block(&self, template: u32, block: Block, hash: u32) -> Result<Cell, Option<EntityId>> {
        self.admit(template, hash, |held| *held == self.matcher.store.entities.values[block][1..])
    }
}
