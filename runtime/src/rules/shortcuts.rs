//! The one place that decides which short cuts hold while a program runs.
//!
//! Each leaves out work that CLIPS does, and holds only while nothing could tell. What depends on the rules alone,
//! the compiler has proved in `optimise::rules`. A listener can tell none of them.

use super::State;
use super::shape::Deferral;
use crate::context::Context;
use crate::matcher::shortcuts;
use crate::rules::Activity;
use crate::watch::WatchItem;

#[derive(Clone, Copy)]
pub(crate) enum Shortcut {
    /// Matches go stale rather than being deleted, and are not kept once they have fired.
    Stamps,
    /// A rule's new facts are matched only after its later actions have removed their partners.
    Deferral,
    /// A reset drops all matches at once.
    BulkReset,
    /// A join that has grown large finds its partners as its plan allows: see `matcher::shortcuts`.
    PlannedJoins,
    /// A query skips the facts that fail its first comparisons.
    Sieve,
}

impl Context {
    #[inline(always)]
    pub(crate) fn takes(&self, shortcut: Shortcut) -> bool {
        let (rules, watches) = (&self.rules, |item| self.may_watch(item));
        let counts_activations = watches(WatchItem::Activations) || watches(WatchItem::Statistics);
        self.program.takes_shortcuts
            && match shortcut {
                Shortcut::Stamps => !counts_activations,
                Shortcut::Deferral => !watches(WatchItem::Activations),
                Shortcut::BulkReset => {
                    !(watches(WatchItem::Facts)
                        || watches(WatchItem::Activations)
                        || rules.matching_has_effects)
                }
                Shortcut::PlannedJoins | Shortcut::Sieve => true,
            }
    }

    /// Tells the matcher what it must do without. It comes after anything that may have changed that.
    pub(crate) fn review_shortcuts(&mut self) {
        if self.rules.activity == Activity::Matching {
            return self.rules.matcher.make_due();
        }
        if !self.takes(Shortcut::Stamps) && !self.rules.matcher.links_all {
            shortcuts::unwind(self, |_| true);
            self.rules.matcher.link_all();
        }
        if !self.takes(Shortcut::PlannedJoins) {
            self.rules.matcher.shortcuts.turn_off();
        }
    }
}

impl State {
    /// Comes after a rule has been defined or removed. Code stands for a pattern tree only while that is as compiled.
    pub(super) fn review_trees(&mut self, ends: &[u32]) {
        for (template, root) in self.matcher.trees_read_by(ends) {
            let relation = &mut self.facts.relations[template];
            relation.walk = self.matcher.walk_of(root, relation.tree);
        }
    }
}

/// What the compiler proved of a template rested on knowing every rule that reads it.
#[cfg(feature = "eval")]
impl State {
    /// `has_effects` tells whether anything can notice a match of the rule that comes and goes.
    pub(super) fn allow_for_new_rule(&mut self, ends: &[u32], has_effects: bool) {
        self.matching_has_effects |= has_effects;
        for (template, _) in self.matcher.trees_read_by(ends) {
            self.facts.relations[template].deferral = Deferral::NONE;
        }
    }
}
