//! Asserting, retracting and modifying facts.

use super::distinct::Vacancy;
use crate::context::Context;
use crate::rules::State;
use crate::rules::blocks::{Block, Blocks};
use crate::rules::entity::{Entity, EntityId};
use crate::rules::hash;
use crate::watch::WatchItem;
use crate::{Error, Result, Value};

impl Context {
    /// Asserts a fact, given each slot or, for an ordered fact, the parts that make its fields.
    /// Gives its address or that of an equal fact, or `FALSE` if the rule's logical support is gone.
    pub fn assert(&mut self, template: usize, parts: &[&Value]) -> Result<Value> {
        self.check_not_matching("assert")?;
        let (block, hash) = self.rules.fill(template, parts)?;
        self.assert_filled(template as u32, block, hash)
    }

    #[inline(always)]
    fn assert_filled(&mut self, template: u32, block: Block, hash: u32) -> Result<Value> {
        let vacancy = match self.rules.admit(template, block, hash) {
            Ok(vacancy) => vacancy,
            Err(equal) => {
                self.rules.entities.values.release(block);
                return Ok(self.reassert(equal));
            }
        };
        let fact = self.rules.enrol(template, block, hash);
        self.rules.facts.distinct.insert(vacancy, hash, fact);
        self.enter_fact(fact, None)
    }

    #[inline(always)]
    fn reassert(&mut self, equal: Option<EntityId>) -> Value {
        equal.map_or(Value::FALSE, |fact| {
            self.rules.support_again(fact);
            self.rules.entities.address(fact).clone()
        })
    }

    #[inline(always)]
    fn enter_fact(&mut self, fact: EntityId, changes: Option<&[(usize, Value)]>) -> Result<Value> {
        let rules = &mut self.rules;
        rules.entities.touch(fact);
        rules.support_new(fact);
        let address = rules.entities.address(fact).clone();
        if self.may_watch(WatchItem::Facts) {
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
        let mut slots = relation.slots().unwrap_or_default().iter().zip(self.rules.entities.slots(fact));
        let checked = slots.try_for_each(|(slot, value)| relation.check(slot, value));
        self.rules.failure = checked.err().or(self.rules.failure.take());
        #[cfg(feature = "objects")]
        self.check_allowed_classes(fact);
    }

    pub(crate) fn retract(&mut self, fact: EntityId) -> Result<()> {
        self.check_not_matching("retract")?;
        self.leave_fact(fact, None);
        self.rules.discard(fact);
        self.settle()
    }

    #[inline(always)]
    fn leave_fact(&mut self, fact: EntityId, changes: Option<&[(usize, Value)]>) {
        if self.may_watch(WatchItem::Facts) {
            self.trace_fact("<==", fact, changes);
        }
        self.make_way_for_retraction(fact);
        self.rules.forget_support_of(fact);
        self.rules.facts.distinct.remove(self.rules.entities.all[fact].hash, fact);
        self.unmatch(fact);
    }

    /// In order of index. An error in a test stops nothing.
    pub(crate) fn retract_all(&mut self) -> Result<()> {
        let entities = &self.rules.entities;
        let addresses: Vec<_> =
            self.rules.all_facts().into_iter().map(|fact| entities.address(fact).clone()).collect();
        let mut result = Ok(());
        for address in addresses {
            if let Some(fact) = self.rules.entities.fact_at(&address) {
                result = result.and(self.retract(fact));
            }
        }
        result
    }

    /// `settings` alternate the name of a slot and its new contents.
    pub(crate) fn modify(&mut self, fact: EntityId, settings: &[&Value]) -> Result<Value> {
        self.check_not_matching("modify")?;
        self.with_changes("modify", fact, settings, |cx, changes| {
            if changes.is_empty() {
                Ok(cx.rules.entities.address(fact).clone())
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
        let entities = &mut self.rules.entities;
        let Entity { block, template, hash, .. } = entities.all[fact];
        let hash = swap_in(&mut entities.values, block, hash, changes.iter_mut().rev());
        entities.all[fact].hash = hash;
        match self.rules.admit(template, block, hash) {
            Ok(vacancy) => {
                self.rules.facts.distinct.insert(vacancy, hash, fact);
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
            cx.check_not_matching("assert")?;
            let entities = &mut cx.rules.entities;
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
        if !self.rules.logic.unsupported.is_empty() && !self.rules.logic.is_settling {
            self.drop_each_unsupported();
        }
    }

    #[inline(never)]
    fn drop_each_unsupported(&mut self) {
        self.rules.logic.is_settling = true;
        while let Some(address) = self.rules.logic.unsupported.pop() {
            #[cfg(feature = "objects")]
            if self.drop_unsupported_instance(&address) {
                continue;
            }
            if let Some(fact) = self.rules.entities.fact_at(&address) {
                self.leave_fact(fact, None);
                self.rules.discard(fact);
            }
        }
        self.rules.logic.is_settling = false;
    }

    #[inline(always)]
    pub(crate) fn check_not_matching(&self, function: &'static str) -> Result<()> {
        #[cold]
        fn refusal(function: &str) -> Error {
            let code = if function == "retract" { "FACTMNGR1" } else { "FACTMNGR2" };
            Error::new(
                code,
                format!("A pattern or a salience cannot call {function}: matching is under way."),
            )
        }
        if self.rules.is_matching { Err(refusal(function)) } else { Ok(()) }
    }
}

/// Exchanges each change's value with that of its slot in a block. Gives the fact's new hash.
#[inline(always)]
fn swap_in<'a>(
    values: &mut Blocks,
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
    fn admit(&self, template: u32, block: Block, hash: u32) -> Result<Vacancy, Option<EntityId>> {
        let entities = &self.entities;
        let is_equal = |other| {
            !self.facts.allows_duplicates
                && entities.all[other].template == template
                && entities.slots(other) == &entities.values[block][1..]
        };
        match self.facts.distinct.find(hash, is_equal) {
            Ok(equal) => Err(Some(equal)),
            Err(_) if self.logic.refuses_new_entities() => Err(None),
            Err(vacancy) => Ok(vacancy),
        }
    }
}
