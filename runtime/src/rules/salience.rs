//! Working out the salience of rules, and putting activations back on the agenda.

use clp_front::language::SALIENCE_RANGE;

use super::rule::Rule;
use crate::context::Context;
use crate::matcher::agenda::Strategy;
use crate::matcher::shortcuts::postponed;
use crate::matcher::steps::end;
use crate::{Error, Result};

/// When a computed salience is evaluated. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Evaluation {
    WhenDefined,
    WhenActivated,
    EveryCycle,
}

impl Context {
    /// Comes just before a rule with auto-focus or a computed salience is activated.
    pub(super) fn prepare_activation(&mut self, rule: usize) {
        if self.rules.evaluation != Evaluation::WhenDefined
            && self.rules.rules[rule].computed_salience.is_some()
        {
            self.reevaluate_salience(rule);
        }
    }

    pub(super) fn evaluate_salience(&mut self, rule: usize) -> Result<()> {
        let Rule { salience, computed_salience, auto_focus, module, .. } = self.rules.rules[rule];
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
        let (rule, is_announced) = (&mut self.rules.rules[rule], auto_focus || computed_salience.is_some());
        rule.level = self.rules.matcher.set_salience(&rule.ends, module, salience, is_announced);
        Ok(())
    }

    /// After an error, the rule keeps the salience that it had.
    #[inline(never)]
    fn reevaluate_salience(&mut self, rule: usize) {
        if let Err(error) = self.evaluate_salience(rule) {
            self.rules.fail_in(rule, error);
        }
    }

    /// Evaluates the salience of each of a module's activations again.
    pub(crate) fn refresh_agenda(&mut self, module: u32) -> Result<()> {
        postponed::catch_up(self);
        let (mut activations, mut has_moved) = (self.rules.matcher.activations_in(module), false);
        for (level, activation) in &mut activations {
            let rule = self.rules.matcher.rule_of(activation.end);
            self.reevaluate_salience(rule);
            has_moved |= std::mem::replace(level, self.rules.rules[rule].level) != *level;
        }
        if has_moved {
            self.rules.matcher.move_activations(module, activations);
        }
        self.rules.failure.take().map_or(Ok(()), Err)
    }

    /// Activates the matches of a rule that have fired.
    pub(crate) fn refresh_rule(&mut self, rule: usize) -> Result<()> {
        self.prepare_to_grow()?;
        postponed::catch_up(self);
        self.rules.rules[rule].ends.clone().iter().for_each(|&join| end::refresh(self, join));
        self.rules.failure.take().map_or(Ok(()), Err)
    }

    pub(crate) fn set_strategy(&mut self, strategy: Strategy) {
        let salt = if strategy == Strategy::Random { self.random_bits() } else { 0 };
        postponed::stop_all(self);
        self.rules.matcher.set_strategy(strategy, salt);
    }
}
