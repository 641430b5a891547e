//! Searching a bucket for the entries that go with the match in hand.

use super::test::{Match, Operands as _};
use super::{EntryId, JoinState, Network, locate};
use crate::context::Context;
use crate::rules::State;
use crate::rules::arena::Id;
use crate::rules::shape::{JoinKind, Test};

impl Context {
    /// The first entry, from `next` on, that goes with the match in hand, which it then becomes part of.
    #[inline(always)]
    pub(super) fn next_partner(&mut self, join: u32, next: EntryId) -> Option<EntryId> {
        let (first, network) = (next.get()?, &mut self.rules.network);
        let JoinState { tests, position, .. } = network.joins[join as usize];
        if tests.is_empty() && !network.is_retracting {
            network.row[usize::from(position)] = network.entries[first].start;
            return Some(first);
        }
        self.search(join, first).get()
    }

    #[inline(never)]
    fn search(&mut self, join: u32, mut next: EntryId) -> EntryId {
        let JoinState { tests, position, is_group, .. } = self.rules.network.joins[join as usize];
        if let [Test::Compare(own, comparison, other), ..] = *tests
            && own.0 == position
            && other.0 != position
        {
            let (network, values) = (&mut self.rules.network, self.rules.entities.values.all());
            if let Some(limit) = values[locate(&network.row, other)].as_integer() {
                next = network.skip_numbers(next, own.1, comparison, limit, values);
            }
        }
        match self.rules.sift(tests, position, next) {
            (entry, true) if !is_group => entry,
            (entry, is_sure) => self.search_in_full(join, entry, is_sure),
        }
    }

    /// Goes on from an entry that has come through the sieve.
    #[inline(never)]
    fn search_in_full(&mut self, join: u32, mut entry: EntryId, mut is_sure: bool) -> EntryId {
        let JoinState { tests, position, is_group, rule, kind, .. } = self.rules.network.joins[join as usize];
        while entry.get().is_some() {
            let found = self.rules.network.entries[entry];
            let is_doomed = is_group && self.rules.network.is_doomed(found.owner());
            if !is_doomed && (is_sure || self.holds_in_full(tests, rule, matches!(kind, JoinKind::Not(_)))) {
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
    fn sift(&mut self, tests: &[Test], position: u8, mut next: EntryId) -> (EntryId, bool) {
        let (Network { entries, row, .. }, values) = (&mut self.network, self.entities.values.all());
        let entries = entries.view();
        while let Some(id) = next.get() {
            let entry = &entries[id];
            row[usize::from(position)] = entry.start;
            match (Match { row, values }).decide(tests) {
                Some(false) => {}
                _ if entry.is_leaving() => {}
                verdict => return (id, verdict.is_some()),
            }
            next = entry.in_bucket.next;
        }
        (Id::NONE, true)
    }
}
