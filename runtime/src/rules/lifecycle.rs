//! Defining rules, and what `reset` and `clear` do to working memory.

use std::ops::Range;

use super::shortcuts::Shortcut;
use super::{Activity, State};
use crate::Result;
use crate::context::Context;
use crate::matcher::network::{define, start};

impl Context {
    /// Defines consecutive rules, which match the facts that are there. An error stops none of the others.
    pub(crate) fn define_rules(&mut self, rules: Range<usize>) -> Result<()> {
        self.review_shortcuts();
        for rule in rules {
            let ends = self.rules.rules[rule].ends.clone();
            match self.evaluate_salience(rule) {
                Ok(()) => self.attach(&ends),
                Err(error) => {
                    self.rules.matcher.distrust_trees(&ends);
                    self.rules.fail_in(rule, error);
                }
            }
            self.rules.review_trees(&ends);
        }
        self.settle()
    }

    fn attach(&mut self, ends: &[u32]) {
        let memories = define::attach(self, ends);
        let mut templates = Vec::new();
        for (template, root) in memories.iter().filter_map(|&memory| self.rules.matcher.tree_of(memory)) {
            self.rules.facts.relations[template].root = Some(root);
            templates.push(template);
        }
        #[cfg(feature = "objects")]
        self.prime_instances(&memories);
        self.prime_facts(templates, &memories);
    }

    /// Takes a rule out of use, if it is in use.
    pub(crate) fn undefine_rule(&mut self, rule: usize) {
        let Some(state) = self.rules.rules.get(rule as u32).filter(|it| it.is_defined()) else { return };
        let (module, ends) = (state.module, state.ends.clone());
        self.trace_lost_activations(module, |other| other == rule);
        define::detach(self, &ends);
        self.rules.review_trees(&ends);
        (self.rules.rules[rule].level, self.rules.rules[rule].has_breakpoint) = (0, false);
    }

    /// The part of a reset that comes first.
    pub(crate) fn reset_focus(&mut self) -> Result<()> {
        if self.rules.is_interrupted() {
            self.rules.activity = Activity::Idle;
            self.rules.matcher.resume();
            self.forget_working_memory()?;
        }
        self.check_can_change("reset")?;
        self.clear_focus();
        self.push_focus(0);
        if !self.takes(Shortcut::BulkReset) {
            start::hold_starting_joins(self);
        }
        Ok(())
    }

    /// The part of a reset that comes between deleting the instances and setting the globals.
    pub(crate) fn empty_working_memory(&mut self) -> Result<()> {
        let result = if self.takes(Shortcut::BulkReset) { Ok(()) } else { self.retract_all() };
        self.trace_lost_facts();
        result.and(self.forget_working_memory())
    }

    /// Drops all facts and matches at once.
    fn forget_working_memory(&mut self) -> Result<()> {
        let rules = &mut self.rules;
        rules.deferred.clear();
        rules.facts.clear(&rules.matcher.store.entities);
        rules.matcher.clear();
        if self.core.budget.start_over() {
            rules.matcher.store.give_back_memory();
        }
        #[cfg(feature = "objects")]
        self.readmit_instances()?;
        Ok(())
    }

    /// The part of a reset that comes between setting the globals and filling working memory.
    pub(crate) fn restart_matching(&mut self) -> Result<()> {
        start::start_joins(self);
        self.settle()
    }

    /// Forgets all facts and rules, but not the settings.
    pub(crate) fn clear_rules(&mut self) {
        self.modules().for_each(|module| self.trace_lost_activations(module, |_| true));
        self.trace_lost_facts();
        let mut old = std::mem::replace(&mut self.rules, State::new(self.program));
        // The count of resets lives on, to keep old addresses dead.
        std::mem::swap(self.rules.entities_mut(), old.entities_mut());
        self.rules.entities_mut().clear();
        (self.rules.facts.allows_duplicates, self.rules.evaluation) =
            (old.facts.allows_duplicates, old.evaluation);
        self.set_strategy(old.matcher.agenda.strategy());
    }
}
