//! Facts that have been asserted by a rule, but wait to be matched. The compiler proves where they can.

use super::Relation;
use crate::context::Context;
use crate::matcher::shortcuts::lookahead::Early;
use crate::matcher::steps::walk::match_fact;
use crate::matcher::store::entity::EntityId;
use crate::rules::State;
use crate::rules::shortcuts::Shortcut;

#[derive(Default)]
pub(in crate::rules) struct Deferred {
    /// Whether the rule that is firing lets its facts wait.
    pub(in crate::rules) is_open: bool,
    /// Oldest first.
    facts: Vec<EntityId>,
    /// The match of the oldest that is firing, or has fired, ahead of time.
    early: Option<Early>,
}

impl Deferred {
    pub(in crate::rules) fn clear(&mut self) {
        self.facts.clear();
        self.early = None;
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
            deferred.early.take_if(|early| early.fact == fact);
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
            if let &Relation { root: Some(root), walk, .. } = self.rules.relation_of(fact) {
                match_fact(self, fact, root, walk);
            }
            if let Some(early) = self.rules.deferred.early.take() {
                self.rules.matcher.retire(early);
            }
        }
        self.rules.deferred.facts = facts;
    }

    /// Matches the facts that wait, except for the last if its first match to fire can be found without that.
    /// That match is then in hand.
    #[inline(always)]
    pub(in crate::rules) fn match_or_look_ahead(&mut self, will_fire: bool) -> Option<Early> {
        let &fact = self.rules.deferred.facts.last()?;
        self.match_or_look_ahead_from(fact, will_fire)
    }

    #[inline(never)]
    fn match_or_look_ahead_from(&mut self, fact: EntityId, will_fire: bool) -> Option<Early> {
        let &Relation { root, walk, deferral, .. } = self.rules.relation_of(fact);
        let has_fired = self.rules.deferred.early.is_some_and(|early| early.fact == fact);
        if let Some(root) = root
            .filter(|_| deferral.is_consumed && will_fire && !has_fired && self.takes(Shortcut::Lookahead))
        {
            self.match_all_but(1);
            let State { matcher, rules, focus, deferred, .. } = &mut self.rules;
            let rank = |rule: usize| (rules[rule].module, rules[rule].salience);
            deferred.early =
                focus.last().and_then(|&module| matcher.look_ahead((fact, root, walk), module, rank));
            if deferred.early.is_some() {
                return deferred.early;
            }
        }
        self.match_all_but(0);
        None
    }
}
