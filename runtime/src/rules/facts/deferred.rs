//! Facts that have been asserted by a rule, but wait to be matched. The compiler proves where they can.

use super::Relation;
use crate::context::Context;
use crate::rules::entity::EntityId;
use crate::rules::network::Foreseen;

#[derive(Default)]
pub(in crate::rules) struct Deferred {
    /// Whether the rule that is firing lets its facts wait.
    pub(in crate::rules) is_open: bool,
    /// Oldest first.
    facts: Vec<EntityId>,
    /// The match of the oldest that is firing, or has fired, ahead of time.
    foreseen: Option<Foreseen>,
}

impl Deferred {
    pub(in crate::rules) fn clear(&mut self) {
        self.facts.clear();
        self.foreseen = None;
    }
}

impl Context {
    /// Matches a new fact, now or later.
    #[inline(always)]
    pub(super) fn match_in_turn(&mut self, fact: EntityId) {
        let &Relation { root: Some(root), tree, deferral, .. } = self.rules.relation_of(fact) else { return };
        if self.rules.deferred.is_open && deferral.can_wait {
            self.rules.deferred.facts.push(fact);
        } else {
            self.match_deferred();
            self.match_fact(fact, root, tree);
        }
    }

    /// Comes before a fact's matches are undone.
    #[inline(always)]
    pub(super) fn make_way_for_retraction(&mut self, fact: EntityId) {
        if self.rules.deferred.facts.is_empty() {
            return;
        }
        if !self.rules.relation_of(fact).deferral.can_overtake {
            self.match_deferred();
        } else if self.rules.entities.all[fact].newest_entry.get().is_none() {
            let deferred = &mut self.rules.deferred;
            // A long queue is matched rather than searched again and again.
            if deferred.facts.len() > 64 {
                return self.match_deferred();
            }
            deferred.facts.retain(|&other| other != fact);
            deferred.foreseen.take_if(|foreseen| foreseen.fact == fact);
        }
    }

    #[inline(always)]
    pub(in crate::rules) fn match_deferred(&mut self) {
        if !self.rules.deferred.facts.is_empty() {
            self.match_all_but(0);
        }
    }

    fn match_all_but(&mut self, newest: usize) {
        let mut facts = std::mem::take(&mut self.rules.deferred.facts);
        for fact in facts.drain(..facts.len() - newest) {
            if let &Relation { root: Some(root), tree, .. } = self.rules.relation_of(fact) {
                self.match_fact(fact, root, tree);
            }
            if let Some(foreseen) = self.rules.deferred.foreseen.take() {
                self.retire(foreseen);
            }
        }
        self.rules.deferred.facts = facts;
    }

    /// Takes a match that has fired off the agenda, unless it has gone since. It is the newest of its salience.
    fn retire(&mut self, foreseen: Foreseen) {
        let rule = self.rules.network.end_at(foreseen.end).rule;
        let newest = self.rules.newest_activation_beside(rule);
        if let Some(token) = newest.filter(|&token| self.rules.was_foreseen(token, foreseen)) {
            self.rules.dequeue(token);
        }
    }

    /// Matches the facts that wait, except for the last if its first match to fire can be foreseen.
    /// Gives the end join of that match, which is then in hand.
    #[inline(always)]
    pub(in crate::rules) fn match_or_foresee(
        &mut self,
        may_foresee: impl FnOnce(&Self) -> bool,
    ) -> Option<u32> {
        let &fact = self.rules.deferred.facts.last()?;
        self.match_or_foresee_from(fact, may_foresee)
    }

    #[inline(never)]
    fn match_or_foresee_from(
        &mut self,
        fact: EntityId,
        may_foresee: impl FnOnce(&Self) -> bool,
    ) -> Option<u32> {
        let &Relation { root, tree, deferral, .. } = self.rules.relation_of(fact);
        let has_fired = self.rules.deferred.foreseen.is_some_and(|foreseen| foreseen.fact == fact);
        if let Some(root) = root.filter(|_| deferral.is_consumed && !has_fired && may_foresee(self)) {
            self.match_all_but(1);
            self.rules.deferred.foreseen = self.rules.foresee(fact, root, tree);
            if let Some(foreseen) = self.rules.deferred.foreseen {
                return Some(foreseen.end);
            }
        }
        self.match_all_but(0);
        None
    }
}
