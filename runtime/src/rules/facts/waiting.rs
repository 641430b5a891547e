//! Facts that have been asserted by a rule, but wait to be matched. The compiler proves where they can.

use crate::context::Context;
use crate::rules::entity::EntityId;
use crate::rules::network::Foreseen;

#[derive(Default)]
pub(in crate::rules) struct Waiting {
    /// Whether the rule that is firing lets its facts wait.
    pub(in crate::rules) is_open: bool,
    /// Oldest first.
    facts: Vec<EntityId>,
    /// The match of the oldest that is firing, or has fired, ahead of time.
    foreseen: Option<Foreseen>,
}

impl Context {
    /// Matches a new fact, now or later.
    #[inline(always)]
    pub(super) fn match_in_turn(&mut self, fact: EntityId) {
        let relation = self.rules.relation_of(fact);
        let Some(root) = relation.tree else { return };
        if self.rules.waiting.is_open && relation.patience.can_wait {
            self.rules.waiting.facts.push(fact);
        } else {
            self.match_waiting();
            self.match_fact(fact, root);
        }
    }

    /// Comes before a fact's matches are undone.
    #[inline(always)]
    pub(super) fn make_way_for_retraction(&mut self, fact: EntityId) {
        if self.rules.waiting.facts.is_empty() {
            return;
        }
        if !self.rules.relation_of(fact).patience.can_overtake {
            self.match_waiting();
        } else if self.rules.entities.all[fact].newest_entry.get().is_none() {
            let waiting = &mut self.rules.waiting;
            // A long queue is matched rather than searched again and again.
            if waiting.facts.len() > 64 {
                return self.match_waiting();
            }
            waiting.facts.retain(|&other| other != fact);
            waiting.foreseen.take_if(|foreseen| foreseen.fact == fact);
        }
    }

    #[inline(always)]
    pub(in crate::rules) fn match_waiting(&mut self) {
        if !self.rules.waiting.facts.is_empty() {
            self.match_all_but(0);
        }
    }

    fn match_all_but(&mut self, newest: usize) {
        let mut facts = std::mem::take(&mut self.rules.waiting.facts);
        for fact in facts.drain(..facts.len() - newest) {
            if let Some(root) = self.rules.relation_of(fact).tree {
                self.match_fact(fact, root);
            }
            if let Some(foreseen) = self.rules.waiting.foreseen.take() {
                self.retire(foreseen);
            }
        }
        self.rules.waiting.facts = facts;
    }

    /// Takes a match that has fired off the agenda, unless it has gone since. It is the newest of its salience.
    fn retire(&mut self, foreseen: Foreseen) {
        let rule = self.program.rulebase.joins[foreseen.end as usize].rule;
        let newest = self.rules.newest_activation_beside(rule as usize);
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
        let &fact = self.rules.waiting.facts.last()?;
        let relation = self.rules.relation_of(fact);
        let has_fired = self.rules.waiting.foreseen.is_some_and(|foreseen| foreseen.fact == fact);
        if let Some(root) =
            relation.tree.filter(|_| relation.patience.is_consumed && !has_fired && may_foresee(self))
        {
            self.match_all_but(1);
            self.rules.waiting.foreseen = self.rules.foresee(fact, root, self.program.rulebase);
            if let Some(foreseen) = self.rules.waiting.foreseen {
                return Some(foreseen.end);
            }
        }
        self.match_all_but(0);
        None
    }
}
