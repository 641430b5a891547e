//! Defining rules, and what `reset` and `clear` do to working memory.

use std::ops::Range;

use super::{Activity, State};
use crate::Result;
use crate::context::Context;
use crate::watch::WatchItem;

impl Context {
    /// Defines consecutive rules, which match the facts that are there. An error stops none of the others.
    pub(crate) fn define_rules(&mut self, rules: Range<usize>) -> Result<()> {
        for rule in rules {
            let ends = self.rules.rules[rule].ends.clone();
            match self.evaluate_salience(rule) {
                Ok(()) => self.attach(&ends),
                Err(error) => {
                    self.rules.network.distrust_trees(&ends);
                    self.fail_in(rule as u32, error);
                }
            }
        }
        self.settle()
    }

    /// Takes a rule out of use, if it is in use.
    pub(crate) fn undefine_rule(&mut self, rule: usize) {
        let Some(state) = self.rules.rules.get(rule).filter(|it| it.is_defined()) else { return };
        let (module, ends) = (state.module, state.ends.clone());
        if self.may_watch(WatchItem::Activations) {
            for token in self.activations_in(module) {
                if self.rules.network.end_of(token).rule == rule {
                    self.deactivate(token);
                }
            }
        }
        self.detach(&ends);
        (self.rules.rules[rule].level, self.rules.rules[rule].has_breakpoint) = (0, false);
    }

    /// The part of a reset that comes first.
    pub(crate) fn reset_focus(&mut self) -> Result<()> {
        if self.rules.is_interrupted() {
            self.rules.activity = Activity::Idle;
            self.rules.network.resume();
            self.forget_working_memory()?;
        }
        self.check_can_change("reset")?;
        self.clear_focus();
        self.push_focus(0);
        if self.resets_visibly() {
            self.hold_starting_joins();
        }
        Ok(())
    }

    /// Whether anything can tell that matches are undone one by one.
    fn resets_visibly(&self) -> bool {
        self.may_watch(WatchItem::Facts)
            || self.may_watch(WatchItem::Activations)
            || self.rules.matching_has_effects
    }

    /// The part of a reset that comes between deleting the instances and setting the globals.
    pub(crate) fn empty_working_memory(&mut self) -> Result<()> {
        let result = if self.resets_visibly() { self.retract_all() } else { Ok(()) };
        result.and(self.forget_working_memory())
    }

    /// Drops all facts and matches at once.
    fn forget_working_memory(&mut self) -> Result<()> {
        let rules = &mut self.rules;
        rules.clear_agenda();
        rules.deferred.clear();
        rules.logic.clear();
        rules.network.clear();
        rules.facts.clear(&rules.entities);
        rules.entities.clear();
        #[cfg(feature = "objects")]
        self.readmit_instances()?;
        Ok(())
    }

    /// The part of a reset that comes between setting the globals and filling working memory.
    pub(crate) fn restart_matching(&mut self) -> Result<()> {
        self.start_joins();
        self.settle()
    }

    /// Forgets all facts and rules, but not the settings.
    pub(crate) fn clear_rules(&mut self) {
        if self.may_watch(WatchItem::Activations) {
            let activations: Vec<_> = self.modules().flat_map(|module| self.activations_in(module)).collect();
            activations.into_iter().for_each(|token| self.deactivate(token));
        }
        if self.may_watch(WatchItem::Facts) {
            self.rules.all_facts().into_iter().for_each(|fact| self.trace_fact("<==", fact, None));
        }
        let old = std::mem::replace(&mut self.rules, State::new(self.program));
        // The arenas live on, as ids need, and so do the counts that keep old addresses dead.
        (self.rules.entities, self.rules.logic) = (old.entities, old.logic);
        self.rules.entities.clear();
        self.rules.logic.clear();
        self.rules.network.take_arenas(old.network);
        self.rules.facts.allows_duplicates = old.facts.allows_duplicates;
        self.rules.agenda.evaluation = old.agenda.evaluation;
        self.set_strategy(old.agenda.strategy);
    }
}
