//! Asserting, retracting and modifying facts.

use super::slots::{Setting, put};
use crate::context::Context;
use crate::matcher::steps::unmatch::unmatch;
use crate::matcher::store::blocks::Block;
use crate::matcher::store::entity::{Entity, EntityId};
use crate::matcher::store::hash;
use crate::watch::WatchItem;
use crate::{Result, Value};

type Assert = fn(&mut Context, u32, &[&Value]) -> Result<Value>;

const ASSERT_BY_WIDTH: [Assert; 9] = [
    Context::assert_slots_as_given::<0>,
    Context::assert_slots_as_given::<1>,
    Context::assert_slots_as_given::<2>,
    Context::assert_slots_as_given::<3>,
    Context::assert_slots_as_given::<4>,
    Context::assert_slots_as_given::<5>,
    Context::assert_slots_as_given::<6>,
    Context::assert_slots_as_given::<7>,
    Context::assert_slots_as_given::<8>,
];

impl Context {
    /// Asserts a fact, given each slot or, for an ordered fact, the parts that make its fields.
    /// Gives its address or that of an equal fact, or `FALSE` if the rule's logical support is gone.
    #[inline(always)]
    pub fn assert(&mut self, template: usize, parts: &[&Value]) -> Result<Value> {
        ASSERT_BY_WIDTH.get(parts.len()).unwrap_or(&(Self::assert_any as Assert))(
            self,
            template as u32,
            parts,
        )
    }

    /// Without loops, for the usual fact whose few parts need no converting. One that is there already is never copied.
    #[inline(never)]
    fn assert_slots_as_given<const WIDTH: usize>(
        &mut self,
        template: u32,
        parts: &[&Value],
    ) -> Result<Value> {
        self.prepare_to_add("assert")?;
        let (relation, entities) =
            (&self.rules.facts.relations[template], &mut self.rules.matcher.store.entities);
        let Some(&slots) = parts.first_chunk::<WIDTH>().filter(|slots| relation.takes_as_given(slots)) else {
            return self.assert_any(template, parts);
        };
        let hash = hash::of_slots(slots.into_iter());
        let is_equal =
            |held: &[Value]| held.len() == WIDTH && slots.iter().zip(held).all(|(&new, old)| new == old);
        if let equal @ Some(_) =
            relation.find(hash, entities, is_equal).filter(|_| !self.rules.facts.allows_duplicates)
        {
            return Ok(self.reassert(equal));
        }
        let (block, places) = entities.values.allocate(1 + WIDTH);
        places[1..].iter_mut().zip(slots).for_each(|(place, slot)| put(place, slot.clone()));
        self.add_fact(template, block, hash)
    }

    #[inline(never)]
    fn assert_any(&mut self, template: u32, parts: &[&Value]) -> Result<Value> {
        self.prepare_to_add("assert")?;
        let block = self.rules.fill(template, parts)?;
        self.assert_filled(template, block, hash::of_slots(self.rules.entities().values[block][1..].iter()))
    }

    #[inline(always)]
    fn assert_filled(&mut self, template: u32, block: Block, hash: u32) -> Result<Value> {
        let Some(equal) = self.rules.find_equal(template, block, hash) else {
            return self.add_fact(template, block, hash);
        };
        self.rules.entities_mut().values.release(block);
        Ok(self.reassert(Some(equal)))
    }

    /// Makes a fact of a filled block, which equals no other.
    #[inline(never)]
    fn add_fact(&mut self, template: u32, block: Block, hash: u32) -> Result<Value> {
        if self.rules.matcher.supports.refuses_new_entities() {
            self.rules.entities_mut().values.release(block);
            return Ok(Value::FALSE);
        }
        let (fact, address) = self.rules.enrol(template, block, hash);
        self.enter_fact(fact, template, address, None)
    }

    #[inline(always)]
    fn reassert(&mut self, equal: Option<EntityId>) -> Value {
        equal.map_or(Value::FALSE, |fact| {
            self.rules.matcher.support_again(fact);
            self.rules.entities().address(fact).clone()
        })
    }

    /// `changed` are the slots that a modify has set, if that is being traced. Gives `address` back.
    #[inline(always)]
    fn enter_fact(
        &mut self,
        fact: EntityId,
        template: u32,
        address: Value,
        changed: Option<&[usize]>,
    ) -> Result<Value> {
        self.rules.matcher.support_new(fact);
        if self.may_notice(WatchItem::Facts) {
            self.trace_fact("==>", fact, changed);
        }
        if self.checks_constraints {
            self.check_constraints(fact);
        }
        self.match_in_turn(fact, template);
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
        self.remove_fact(fact);
        self.settle()
    }

    #[inline(always)]
    fn remove_fact(&mut self, fact: EntityId) {
        self.leave_fact(fact, None);
        self.rules.discard(fact);
    }

    #[inline(always)]
    fn leave_fact(&mut self, fact: EntityId, changed: Option<&[usize]>) {
        if self.may_notice(WatchItem::Facts) {
            self.trace_fact("<==", fact, changed);
        }
        self.make_way_for_retraction(fact);
        self.rules.matcher.forget_support_of(fact);
        self.rules.unlist(fact);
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
    ///
    /// It is a whole retract and a whole assert, except that the fact keeps its index.
    #[inline(always)]
    pub(crate) fn modify(&mut self, fact: EntityId, settings: &[&Value]) -> Result<Value> {
        match settings.as_chunks().0 {
            any if self.may_notice(WatchItem::Facts) => self.modify_any(fact, any),
            &[one] => self.modify_few(fact, &[one]),
            &[first, second] => self.modify_few(fact, &[first, second]),
            any => self.modify_any(fact, any),
        }
    }

    /// Without loops, for the usual modify that nobody watches.
    #[inline(never)]
    fn modify_few<const COUNT: usize>(
        &mut self,
        fact: EntityId,
        settings: &[Setting<'_>; COUNT],
    ) -> Result<Value> {
        self.replace_slots(fact, settings, false)
    }

    #[inline(never)]
    fn modify_any(&mut self, fact: EntityId, settings: &[Setting<'_>]) -> Result<Value> {
        self.replace_slots(fact, settings, self.may_notice(WatchItem::Facts))
    }

    #[inline(always)]
    fn replace_slots(&mut self, fact: EntityId, settings: &[Setting<'_>], is_traced: bool) -> Result<Value> {
        self.prepare_to_add("modify")?;
        let Entity { block, template, .. } = self.rules.entities().all[fact];
        let Some((hash, differs)) = self.rules.hash_with(fact, settings) else {
            return self.with_converted("modify", fact, settings, Self::modify);
        };
        let address = self.rules.entities().values[block.start as usize].clone();
        if !differs {
            return Ok(address);
        }
        let changed = is_traced.then(|| self.rules.changed_slots(fact, settings));
        self.leave_fact(fact, changed.as_deref());
        self.drop_unsupported();
        self.rules.apply(template, block, settings);
        let equal = self.rules.find_equal(template, block, hash);
        if equal.is_some() || self.rules.matcher.supports.refuses_new_entities() {
            return self.lose_modified(fact, equal);
        }
        self.rules.relist(fact, template, hash);
        self.enter_fact(fact, template, address, changed.as_deref())
    }

    /// For a fact that has come to equal another, or whose rule has lost its logical support.
    #[inline(never)]
    fn lose_modified(&mut self, fact: EntityId, equal: Option<EntityId>) -> Result<Value> {
        self.rules.discard(fact);
        let address = self.reassert(equal);
        self.settle().map(|()| address)
    }

    /// Asserts a copy of a fact, with `settings` as for `modify`.
    pub(crate) fn duplicate(&mut self, fact: EntityId, settings: &[&Value]) -> Result<Value> {
        let settings: &[Setting<'_>] = settings.as_chunks().0;
        let Some((hash, _)) = self.rules.hash_with(fact, settings) else {
            return self.with_converted("duplicate", fact, settings, Self::duplicate);
        };
        self.prepare_to_add("assert")?;
        let Entity { block, template, .. } = self.rules.entities().all[fact];
        let copy = self.rules.entities_mut().values.copy(block);
        self.rules.apply(template, copy, settings);
        self.assert_filled(template, copy, hash)
    }

    /// Calls `function` again, with settings that need no converting.
    #[inline(never)]
    fn with_converted(
        &mut self,
        name: &str,
        fact: EntityId,
        settings: &[Setting<'_>],
        function: fn(&mut Self, EntityId, &[&Value]) -> Result<Value>,
    ) -> Result<Value> {
        let converted = self.rules.convert(name, fact, settings)?;
        function(self, fact, &Vec::from_iter(&converted))
    }

    /// Fails if `function` cannot add to working memory now.
    #[inline(always)]
    fn prepare_to_add(&mut self, function: &str) -> Result<()> {
        self.check_can_change(function)?;
        self.prepare_to_grow()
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
                self.remove_fact(fact);
            }
        }
        self.rules.is_settling = false;
    }
}
