//! Searching a bucket for the entries that go with the match in hand.

use super::checks::Next;
use super::{EntryId, JoinState, Network};
use crate::context::Context;
use crate::rules::State;
use crate::rules::arena::Id;
use crate::rules::shape::JoinKind;

impl Context {
    /// The first entry, from `next` on, that goes with the match in hand, which it then becomes part of.
    #[inline(always)]
    pub(super) fn next_partner(&mut self, join: u32, next: EntryId) -> Option<EntryId> {
        let (first, network) = (next.get()?, &mut self.rules.network);
        let JoinState { tests, position, .. } = network.joins[join as usize];
        if tests == Next::HOLDS && !network.is_retracting {
            network.row[usize::from(position)] = network.entries[first].start;
            return Some(first);
        }
        self.search(join, first).get()
    }

    #[inline(never)]
    fn search(&mut self, join: u32, mut next: EntryId) -> EntryId {
        let JoinState { tests, position, is_group, bound, .. } = self.rules.network.joins[join as usize];
        if let Some(bound) = bound {
            next = self.rules.network.skip_numbers(next, bound, self.rules.entities.values.all());
        }
        match self.rules.sift(tests, position, next) {
            (entry, true) if !is_group => entry,
            (entry, is_sure) => self.search_in_full(join, entry, is_sure),
        }
    }

    /// Goes on from an entry that has come through the sieve.
    #[inline(never)]
    fn search_in_full(&mut self, join: u32, mut entry: EntryId, mut is_sure: bool) -> EntryId {
        let JoinState { tests, position, is_group, shape, .. } = self.rules.network.joins[join as usize];
        while entry.get().is_some() {
            let found = self.rules.network.entries[entry];
            let is_doomed = is_group && self.rules.network.is_doomed(found.owner());
            if !is_doomed
                && (is_sure
                    || self.holds_in_full(shape.tests, shape.rule, matches!(shape.kind, JoinKind::Not(_))))
            {
                break;
            }
            (entry, is_sure) = self.rules.sift(tests, position, found.in_bucket.next);
        }
        entry
    }
}

impl State {
    /// Skips the entries that comparisons alone rule out. Also tells whether they were enough to decide.
    #[inline(always)]
    fn sift(&mut self, tests: Next, position: u8, mut next: EntryId) -> (EntryId, bool) {
        let (Network { entries, row, checks, .. }, values) = (&mut self.network, self.entities.values.all());
        let entries = entries.view();
        while let Some(id) = next.get() {
            let entry = &entries[id];
            row[usize::from(position)] = entry.start;
            let outcome = checks.follow(tests, row, values);
            if outcome != Next::FAILS && !entry.is_leaving() {
                return (id, outcome == Next::HOLDS);
            }
            next = entry.in_bucket.next;
        }
        (Id::NONE, true)
    }
}
