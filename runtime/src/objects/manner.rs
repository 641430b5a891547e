//! Matches what a form has changed, at once or when the form is done.

pub use clp_front::language::objects::{Manner, Operation};

use crate::Result;
use crate::context::Context;

impl Context {
    /// Runs `change`, and only then matches what it has changed, unless the manner is active.
    pub(super) fn in_manner<T>(
        &mut self,
        manner: Manner,
        change: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.begin_change(manner);
        let result = change(self);
        let matched = self.end_change(manner);
        result.and_then(|value| matched.map(|()| value))
    }

    pub(super) fn begin_change(&mut self, manner: Manner) {
        if !manner.is(Manner::ACTIVE) {
            self.delay_matching();
        }
    }

    pub(super) fn end_change(&mut self, manner: Manner) -> Result<()> {
        if manner.is(Manner::ACTIVE) { Ok(()) } else { self.resume_matching() }
    }
}
