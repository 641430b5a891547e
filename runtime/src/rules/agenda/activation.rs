//! Making and dropping activations, and working out their salience.

use clp_front::language::SALIENCE_RANGE;

use super::Evaluation;
use crate::context::Context;
use crate::rules::network::TokenId;
use crate::rules::rule::Rule;
use crate::watch::WatchItem;
use crate::{Error, Result};

impl Context {
    #[inline(always)]
    pub(in crate::rules) fn activate(&mut self, rule: usize, token: TokenId) {
        if self.rules.agenda.has_special_rules || self.may_watch(WatchItem::Activations) {
            self.activate_in_full(rule, token);
        } else {
            self.rules.add_activation(rule, token);
        }
    }

    #[inline(never)]
    fn activate_in_full(&mut self, rule: usize, token: TokenId) {
        let Rule { computed_salience, auto_focus, module, .. } = self.rules.rules[rule];
        if self.rules.agenda.evaluation != Evaluation::WhenDefined && computed_salience.is_some() {
            self.reevaluate_salience(rule);
        }
        self.rules.add_activation(rule, token);
        if auto_focus {
            self.push_focus(module);
        }
        if self.may_watch(WatchItem::Activations) {
            self.trace_activation("==>", token);
        }
    }

    #[inline(always)]
    pub(in crate::rules) fn deactivate(&mut self, token: TokenId) {
        if self.may_watch(WatchItem::Activations) {
            self.trace_activation("<==", token);
        }
        self.rules.dequeue(token);
    }

    pub(in crate::rules) fn evaluate_salience(&mut self, rule: usize) -> Result<()> {
        let Rule { salience, computed_salience, auto_focus, module, .. } = self.rules.rules[rule];
        self.rules.agenda.has_special_rules |= auto_focus || computed_salience.is_some();
        let salience = match computed_salience {
            None => salience,
            Some(code) => match self.while_matching(|cx| code.call(cx))?.as_integer() {
                Some(salience) if SALIENCE_RANGE.contains(&salience) => salience as i32,
                Some(salience) => {
                    return Err(Error::new(
                        "PRNTUTIL9",
                        format!("A salience of {salience} is beyond ±10000."),
                    ));
                }
                None => return Err(Error::new("PRNTUTIL10", "A salience must be an integer.")),
            },
        };
        self.rules.rules[rule].level = self.rules.agenda.level(module, salience);
        Ok(())
    }

    /// After an error, the rule keeps the salience that it had.
    #[inline(never)]
    fn reevaluate_salience(&mut self, rule: usize) {
        if let Err(error) = self.evaluate_salience(rule) {
            self.fail_in(rule as u32, error);
        }
    }

    /// Evaluates the salience of each of a module's activations again.
    pub(crate) fn refresh_agenda(&mut self, module: u32) -> Result<()> {
        let mut activations = Vec::new();
        for token in self.activations_in(module) {
            let rule = self.rules.network.end_of(token).rule;
            self.reevaluate_salience(rule);
            activations.push((token, self.rules.rules[rule].level));
        }
        if activations.iter().any(|&(token, level)| self.rules.level_of(token) != level) {
            self.rules.requeue(activations);
        }
        self.rules.failure.take().map_or(Ok(()), Err)
    }

    /// Activates the matches of a rule that have fired.
    pub(crate) fn refresh_rule(&mut self, rule: usize) -> Result<()> {
        for &end in self.rules.rules[rule].ends.clone().iter() {
            self.rules.restore_fired_matches(end);
            for token in self.rules.network.tokens_at(end) {
                if !self.rules.network.is_activation(token) {
                    self.activate(rule, token);
                }
            }
        }
        self.rules.failure.take().map_or(Ok(()), Err)
    }
}
