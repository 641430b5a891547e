//! Finding the entries that go with a token, and the tokens that go with an entry.

use super::Description;
use crate::matcher::plan::JoinPlan;
use crate::matcher::read::Match;
use crate::matcher::store::Stamp;
use crate::matcher::store::entry::EntryId;
use crate::matcher::store::hash::Hash;
use crate::matcher::store::token::{Filing, TokenId};
use crate::matcher::{Host, Matcher, test};

/// The entries with some hash, along a chain: from `next` up to, but not including, `end`.
#[derive(Clone, Copy)]
pub struct Candidates {
    pub(crate) hash: Hash,
    pub(crate) next: EntryId,
    pub(crate) end: EntryId,
}

impl Candidates {
    #[inline(always)]
    pub(crate) fn from(next: EntryId, hash: Hash) -> Self {
        Self { hash, next, end: EntryId::NONE }
    }
}

/// The first candidate that the tests did not rule out, if there is one.
#[derive(Clone, Copy)]
pub struct Partner {
    pub(crate) entry: EntryId,
    /// If not, the tests gave no verdict.
    pub(crate) is_sure: bool,
}

/// Oldest first. An entry that is leaving goes with nothing.
#[inline(always)]
pub(super) fn entries<D: Description>(
    matched: Match<'_>,
    plan: &JoinPlan,
    candidates: Candidates,
) -> Partner {
    let Candidates { hash, mut next, end } = candidates;
    if next != end {
        let accepts = D::accepts(matched, plan);
        while next != end {
            let entry = &matched.store.entries[next];
            if entry.hash == hash {
                let verdict = accepts(matched.entry(next));
                if verdict != Some(false) && entry.stamp != Stamp::GONE {
                    return Partner { entry: next, is_sure: verdict.is_some() };
                }
            }
            next = entry.in_chain.next;
        }
    }
    Partner { entry: EntryId::NONE, is_sure: true }
}

/// The first of some entries that goes with the match in hand, at the numbered join.
#[inline(always)]
pub(super) fn next_entry<H: Host, D: Description>(
    host: &mut H,
    number: u32,
    all: Candidates,
) -> Option<EntryId> {
    let matcher = host.matcher();
    let found = entries::<D>(matcher.in_hand(), &matcher.joins[number as usize].plan, all);
    if found.is_sure { found.entry } else { settle(host, number, Candidates { next: found.entry, ..all }) }
        .get()
}

/// The same, for a step that is not written over a description.
#[inline(always)]
pub(super) fn next_entry_of_any<H: Host>(host: &mut H, number: u32, all: Candidates) -> Option<EntryId> {
    let found = host.matcher().search(number, all);
    if found.is_sure { found.entry } else { settle(host, number, Candidates { next: found.entry, ..all }) }
        .get()
}

/// Goes on from a first candidate for which the tests gave no verdict.
#[inline(never)]
fn settle<H: Host>(host: &mut H, number: u32, mut candidates: Candidates) -> EntryId {
    while !test::goes_with(host, number, candidates.next) {
        let matcher = host.matcher();
        candidates.next = matcher.store.entries[candidates.next].in_chain.next;
        let found = matcher.search(number, candidates);
        candidates.next = found.entry;
        if found.is_sure {
            break;
        }
    }
    candidates.next
}

impl<H: Host> Matcher<H> {
    #[inline(always)]
    pub(crate) fn search(&self, number: u32, candidates: Candidates) -> Partner {
        let join = &self.joins[number as usize];
        (join.steps.search)(self.in_hand(), &join.plan, candidates)
    }

    /// Just one entry, to search.
    #[inline(always)]
    pub(crate) fn only(&self, entry: EntryId) -> Candidates {
        let held = &self.store.entries[entry];
        Candidates { hash: held.hash, next: entry, end: held.in_chain.next }
    }

    /// The entries that have the hash of the match in hand, at the numbered join.
    #[inline(always)]
    pub(crate) fn candidates<D: Description>(&self, number: u32) -> Candidates {
        let join = &self.joins[number as usize];
        let hash = D::key(self.in_hand(), &join.plan);
        Candidates::from(self.memories[join.memory as usize].entries.head(hash).oldest, hash)
    }

    /// Where the search for the tokens that go with a new entry starts.
    #[inline(always)]
    pub(super) fn first_token(&mut self, number: u32, entry: EntryId) -> TokenId {
        let hash = self.store.entries[entry].hash;
        self.joins[number as usize].chain_to_search(hash, &mut self.store.tokens)
    }

    /// The first token, from `next` on, that the tests do not rule out for an entry; and whether they gave a verdict.
    /// It is then in hand, and `next` is the one after it. Stale tokens are dropped on the way.
    #[inline(always)]
    pub(super) fn next_token<D: Description>(
        &mut self,
        number: u32,
        next: &mut TokenId,
        entry: EntryId,
    ) -> Option<(TokenId, bool)> {
        let filing = Filing::under_key(self.store.entries[entry].hash);
        loop {
            let (id, join) = (next.get()?, &self.joins[number as usize]);
            let token = self.store.tokens[id];
            *next = token.in_chain.next;
            if token.filing != filing {
                continue;
            }
            if !self.store.load(token.partial, token.stamp, D::position(&join.plan)) && !join.is_linked {
                self.drop_token(id);
                continue;
            }
            let verdict = D::accepts(self.in_hand(), &join.plan)(self.in_hand().entry(entry));
            if verdict != Some(false) {
                return Some((id, verdict.is_some()));
            }
        }
    }
}
