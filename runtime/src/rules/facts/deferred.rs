//! Facts that have been asserted by a rule, but wait to be matched. The compiler proves where they can.

use super::Relation;
use crate::context::Context;

use crate::matcher::steps::walk::match_fact;
use crate::matcher::store::entity::EntityId;

#[derive(Default)]
pub(in crate::rules) struct Deferred {
    /// Whether the rule that is firing lets its facts wait.
    pub(in crate::rules) is_open: bool,
    /// Oldest first.
    facts: Vec<EntityId>,
}

impl Deferred {
    pub(in crate::rules) fn clear(&mut self) {
        self.facts.clear();
    }
}

impl Context {
    /// Matches a new fact, now or later.
    #[inline(always)]
    pub(super) fn match_in_turn(&mut self, fact: EntityId, template: u32) {
        let &Relation { root: Some(root), walk, deferral, .. } = &self.rules.facts.relations[template] else {
            return;
        };
        if self.rules.deferred.is_open && deferral.can_wait {
            self.rules.deferred.facts.push(fact);
        } else {
            self.match_deferred();
            match_fact(self, fact, root, walk);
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
        } else if self.rules.entities().all[fact].newest_entry.get().is_none() {
            let deferred = &mut self.rules.deferred;
            // A long queue is matched rather than searched again and again.
            if deferred.facts.len() > 64 {
                return self.match_deferred();
            }
            deferred.facts.retain(|&other| other != fact);
        }
    }

    #[inline(always)]
    pub(in crate::rules) fn match_deferred(&mut self) {
        if !self.rules.deferred.facts.is_empty() {
            self.match_each_deferred();
        }
    }

    #[inline(never)]
    fn match_each_deferred(&mut self) {
        let mut facts = std::mem::take(&mut self.rules.deferred.facts);
        for fact in facts.drain(..) {
            if let &Relation { root: Some(root), walk, .. } = self.rules.relation_of(fact) {
                match_fact(self, fact, root, walk);
            }
        }
        self.rules.deferred.facts = facts;
    }
}
