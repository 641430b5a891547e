//! A change to working memory that is given up half way: by a stop, a lack of memory, an `exit` in a test,
//! or a panic.
//!
//! The matches are then no longer those of the facts, so the engine refuses to go on until a reset.

use super::{Activity, State};
use crate::context::Context;
use crate::watch::WatchItem;
use crate::{Error, Result};

impl State {
    /// `error` ends the change that is under way.
    #[cold]
    pub(super) fn interrupt(&mut self, error: Error) {
        if !self.is_interrupted() {
            self.matcher.suspend();
            (self.activity, self.failure) = (Activity::Interrupted, Some(error));
        }
    }

    pub(super) fn is_interrupted(&self) -> bool {
        self.activity == Activity::Interrupted
    }
}

impl Context {
    /// Fails if `function` cannot change working memory now.
    #[inline(always)]
    pub(crate) fn check_can_change(&self, function: &str) -> Result<()> {
        if self.rules.activity == Activity::Idle { Ok(()) } else { Err(self.refusal(function)) }
    }

    #[cold]
    fn refusal(&self, function: &str) -> Error {
        if self.rules.is_interrupted() {
            return Error::interrupted();
        }
        let code = if function == "retract" { "FACTMNGR1" } else { "FACTMNGR2" };
        Error::new(code, format!("A pattern or a salience cannot call {function}: matching is under way."))
    }

    /// Comes after a panic has unwound through the engine.
    pub(crate) fn recover_rules(&mut self) {
        // A listener or an output sink is called in the middle of a change.
        let is_traced = self.may_notice(WatchItem::Facts) || self.may_watch(WatchItem::Activations);
        let rules = &mut self.rules;
        if std::mem::take(&mut rules.is_running) || is_traced || rules.activity != Activity::Idle {
            rules.matcher.suspend();
            rules.activity = Activity::Interrupted;
        }
        (rules.failure, rules.is_settling) = (None, false);
        rules.matcher.supports.end_firing();
        rules.deferred = Default::default();
    }
}
