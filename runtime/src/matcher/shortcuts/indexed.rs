//! The steps of a join whose memories are indexed, and when they come to be so.
//!
//! An index is a cache of the long chains of a memory. It is brought up to date when it is searched, from the
//! newest end of the chain, so the ordinary steps need not know of it.

use super::partners::Partners;
use super::terms::{self, Filed};
use super::{Among, Newcomer};
use crate::index::trial::{Account, Backoff, VERY_LONG_SCAN};
use crate::index::{Direction, Index, Member, Window, WordMap};
use crate::matcher::network::join::{Join, Role};
use crate::matcher::plan::{IndexPlan, Side};
use crate::matcher::steps::{negative, pass_on};
use crate::matcher::store::arena::Id;
use crate::matcher::store::entry::EntryId;
use crate::matcher::store::hash::Hash;
use crate::matcher::store::token::{Filing, Partial, Token};
use crate::matcher::store::{Stamp, Store};
use crate::matcher::{Host, Matcher, test, upkeep};

/// A chain with fewer members is quicker to scan.
const LONG_CHAIN: usize = 64;

/// The index of one memory of a join.
#[derive(Default)]
pub(super) struct Lookup {
    pub(super) index: Index,
    /// By their hash.
    pub(super) chains: WordMap<u64, Chain>,
    /// There is one while the index is in use.
    pub(super) account: Option<Account>,
    backoff: Backoff,
}

/// How far a chain is in the index.
#[derive(Clone, Copy)]
pub(super) struct Chain {
    /// Those of the first member that was filed, and of the last.
    pub(super) orders: Window,
    /// About how many members it has.
    pub(super) len: usize,
    measured_len: usize,
}

impl Lookup {
    pub(super) fn is_on(&self) -> bool {
        self.account.is_some()
    }

    pub(super) fn empty(&mut self) {
        if !self.chains.is_empty() {
            (self.index, self.chains) = Default::default();
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.index.bytes()
    }
}

impl<H> Join<H> {
    /// The place of a token in the order of its chain, which stays the same while it is in that chain.
    #[inline(always)]
    pub(super) fn order_of(&self, token: &Token) -> u64 {
        if self.role == Role::Negative { token.stamp.0 } else { token.born.0 }.into()
    }

    /// Whether a member of an index still stands for what was filed.
    #[inline(always)]
    pub(super) fn has_member(&self, member: Member, among: Among, store: &Store) -> bool {
        match among {
            Among::Entries => u64::from(store.entries[Id::at(member.id)].stamp.0) == member.order,
            Among::Tokens => {
                let token = &store.tokens[Id::at(member.id)];
                token.stamp != Stamp::GONE
                    && self.order_of(token) == member.order
                    && (self.is_linked || store.is_current(token.partial, token.stamp))
            }
        }
    }
}

impl<H: Host> Matcher<H> {
    #[inline(always)]
    pub(super) fn is_indexed(&self, number: u32, among: Among) -> bool {
        self.shortcuts.of(number).is_some_and(|tactics| tactics.lookups[among as usize].is_on())
    }

    pub(super) fn size_of(&self, number: u32, among: Among) -> usize {
        let join = &self.joins[number];
        (if among == Among::Entries { self.memories[join.memory].entries.len } else { join.tokens.len })
            as usize
    }

    /// Comes after a search of the chain for a hash. It starts an index that might pay, or ends one that has not.
    #[inline(always)]
    pub(super) fn review_index(&mut self, number: u32, among: Among, hash: Hash) {
        if self.joins[number].plan.shape.search.index.is_some() {
            self.review_planned_index(number, among, hash);
        }
    }

    #[inline(never)]
    fn review_planned_index(&mut self, number: u32, among: Among, hash: Hash) {
        let size = self.size_of(number, among);
        if self.is_indexed(number, among) {
            let lookup = &mut self.shortcuts.of_mut(number).lookups[among as usize];
            lookup.account.iter_mut().for_each(Account::charge_search);
            if lookup.account.take_if(|account| account.is_overdrawn()).is_some() {
                // What it has filed stays, for the next attempt.
                lookup.backoff.fail(size);
            }
        } else if size >= LONG_CHAIN && self.has_long_chain(number, among, hash) {
            let lookup = &mut self.shortcuts.of_mut(number).lookups[among as usize];
            lookup.account = lookup.backoff.allows(size).then(|| Account::open(size));
        }
    }

    /// Comes after a scan from one entry to another, or to the end. If that was very long, an index is tried again.
    pub(super) fn note_scan(&mut self, number: u32, from: EntryId, to: Option<EntryId>) {
        let passed =
            self.store.entries.list(from, |entry| entry.in_chain.next).take_while(|&entry| Some(entry) != to);
        if self.joins[number].plan.shape.search.index.is_some() && { passed }.nth(VERY_LONG_SCAN).is_some() {
            self.shortcuts.of_mut(number).lookups[Among::Entries as usize].backoff.forgive();
        }
    }

    fn has_long_chain(&self, number: u32, among: Among, hash: Hash) -> bool {
        let (join, Store { entries, tokens, .. }) = (&self.joins[number], &self.store);
        match among {
            Among::Entries => {
                let oldest = self.memories[join.memory].entries.head(hash).oldest;
                entries.list(oldest, |entry| entry.in_chain.next).nth(LONG_CHAIN - 1).is_some()
            }
            Among::Tokens => {
                tokens.list(join.tokens.head(hash), |it| it.in_chain.next).nth(LONG_CHAIN - 1).is_some()
            }
        }
    }

    /// The members of a chain that are newer than some order, newest first.
    fn newer_members(&mut self, number: u32, among: Among, hash: Hash, order: u64) -> Vec<(u64, u32)> {
        let (mut members, join) = (Vec::new(), &mut self.joins[number]);
        if among == Among::Entries {
            let entries = &self.store.entries;
            let newest = self.memories[join.memory].entries.head(hash).newest;
            let chain = entries.list(newest, |entry| entry.in_chain.previous).map(|id| (id, &entries[id]));
            let chain = chain.take_while(|(_, entry)| u64::from(entry.stamp.0) > order);
            let own = chain.filter(|(_, entry)| entry.hash == hash && !entry.is_leaving());
            members.extend(own.map(|(id, entry)| (u64::from(entry.stamp.0), id.index())));
            return members;
        }
        let mut next = join.chain_to_search(hash, &mut self.store.tokens);
        while let Some(id) = next.get() {
            let token = self.store.tokens[id];
            let own_order = self.joins[number].order_of(&token);
            next = token.in_chain.next;
            if own_order <= order {
                break;
            }
            if token.filing.key() == hash && (self.store.is_token_current(id) || !self.drop_unless_linked(id))
            {
                members.push((own_order, id.index()));
            }
        }
        members
    }
}

/// Files what has joined a chain since it was last searched.
pub(super) fn update<H: Host>(
    host: &mut H,
    number: u32,
    among: Among,
    hash: Hash,
    plan: &IndexPlan,
) -> Chain {
    let matcher = host.matcher_mut();
    let (size, position) = (matcher.size_of(number, among), matcher.joins[number].position);
    let lookup = &mut matcher.shortcuts.of_mut(number).lookups[among as usize];
    if lookup.chains.len() > size + LONG_CHAIN {
        lookup.empty();
    }
    if lookup.chains.is_empty() {
        lookup.index = Index::new(plan.bounds.len() == 2);
    }
    let unfiled = Chain { orders: Window { first: u64::MAX, last: 0 }, len: 0, measured_len: 0 };
    let mut chain = *lookup.chains.entry(hash.0.into()).or_insert(unfiled);
    let members = matcher.newer_members(number, among, hash, chain.orders.last);
    let (Some(&(newest, _)), Some(&(oldest, _))) = (members.first(), members.last()) else { return chain };
    for &(order, id) in members.iter().rev() {
        let store = &mut host.matcher_mut().store;
        match among {
            Among::Entries => store.hold(position, Id::at(id)),
            Among::Tokens => _ = store.load_token(Id::at(id), position),
        }
        let filed =
            terms::file(host, plan, if among == Among::Entries { Side::Entry } else { Side::Token }, hash);
        let index = &mut host.matcher_mut().shortcuts.of_mut(number).lookups[among as usize].index;
        match filed {
            Filed::Under(keys, point) => {
                keys.all().iter().for_each(|&key| index.insert(key, Member::new(order, id, point)))
            }
            Filed::AsStray => {
                index.insert_stray(terms::strays_key(hash), Member::new(order, id, Default::default()))
            }
            Filed::Nowhere => {}
        }
    }
    chain.orders = Window { first: chain.orders.first.min(oldest), last: newest };
    chain.len += members.len();
    // Nobody counts the members that go, so the chain is measured again whenever it may have doubled.
    if chain.len > 2 * chain.measured_len {
        let living = host.matcher_mut().newer_members(number, among, hash, 0);
        (chain.len, chain.measured_len) = (living.len(), living.len());
        chain.orders.first = living.last().map_or(newest, |oldest| oldest.0);
    }
    let Matcher { shortcuts, joins, store, .. } = host.matcher_mut();
    let lookup = &mut shortcuts.of_mut(number).lookups[among as usize];
    lookup.chains.insert(hash.0.into(), chain);
    lookup.index.sweep_now_and_then(size, &|member| joins[number].has_member(member, among, store));
    lookup.account.iter_mut().for_each(|account| account.charge_insertions(members.len()));
    chain
}

/// What the ordinary steps do with a newcomer, but for the partners that the index rules out.
pub(super) fn admit<H: Host>(host: &mut H, number: u32, newcomer: Newcomer) {
    let matcher = host.matcher_mut();
    let Join { role, position, first_successor, .. } = matcher.joins[number];
    match newcomer {
        Newcomer::Token(partial) if role == Role::Negative => {
            let hash = matcher.key_in_hand(number);
            let oldest = matcher.memories[matcher.joins[number].memory].entries.head(hash).oldest;
            let filing =
                first_blocker(host, number, hash, oldest).map_or(Filing::under_key(hash), Filing::blocked_by);
            negative::file_new_token(host, number, partial, filing);
        }
        Newcomer::Token(partial) => {
            let (hash, window) = (matcher.key_in_hand(number), matcher.store.within_horizon());
            let parent = matcher.add_token(number, partial, Filing::under_key(hash));
            let mut partners = Partners::entries(matcher, number, hash, window, Direction::Forwards).all();
            while let Some(entry) = partners.next(host).map(|member| Id::at(member.id)) {
                if goes_with(host, number, entry) {
                    host.matcher_mut().store.hold(position, entry);
                    pass_on(host, first_successor, Partial { parent, entry });
                }
            }
            upkeep::poll_now_and_then(host);
        }
        Newcomer::Entry(held, hash) => {
            let start = matcher.found.len();
            let mut partners = Partners::tokens(matcher, number, held, hash, Direction::Backwards).all();
            while let Some(parent) = partners.next(host).map(|member| Id::at(member.id)) {
                if role == Role::Negative {
                    let verdict = host.matcher().accepts(number, held.entry);
                    (verdict != Some(false))
                        .then(|| host.matcher_mut().note_found(parent, verdict.is_some()));
                } else if goes_with(host, number, held.entry) {
                    host.matcher_mut().store.hand[usize::from(position)] = held;
                    pass_on(host, first_successor, Partial { parent, entry: held.entry });
                }
            }
            negative::block_found(host, number, held.entry, start);
        }
    }
}

/// The first entry of a chain, from `next` on, that goes with the match in hand.
pub(super) fn first_blocker<H: Host>(
    host: &mut H,
    number: u32,
    hash: Hash,
    next: EntryId,
) -> Option<EntryId> {
    let window = host.matcher().store.within_horizon();
    let mut partners =
        Partners::entries(host.matcher(), number, hash, window, Direction::Forwards).from(next);
    loop {
        let entry = Id::at(partners.next(host)?.id);
        if goes_with(host, number, entry) {
            return Some(entry);
        }
    }
}

#[inline(always)]
pub(super) fn goes_with<H: Host>(host: &mut H, number: u32, entry: EntryId) -> bool {
    host.matcher().accepts(number, entry).unwrap_or_else(|| test::goes_with(host, number, entry))
}

#[cfg(feature = "eval")]
#[cfg(test)]
mod tests {
    use super::Among;
    use crate::matcher::testing::{Rig, with_and_without};

    fn fill(rig: &mut Rig, count: i64) -> Vec<String> {
        for at in 0..count {
            let index = rig.assert(&format!("a {} {at}, b {} {at}", at * 37 % 101, at * 53 % 103));
            if at % 7 == 6 {
                rig.retract(index - 9);
            }
        }
        vec![rig.agenda()]
    }

    #[test]
    fn an_index_gives_the_matches_of_a_scan_in_their_order() {
        for second in ["(b ?y&:(= ?y ?x) ?)", "(b ?y&:(<= ?x ?y)&:(<= ?y ?x) ?)", "(not (b ?y&:(= ?y ?x) ?))"]
        {
            let [with, _] = with_and_without(&format!("(a ?x ?) {second}"), |rig| fill(rig, 300));
            assert!(
                with.matcher.shortcuts.of(1).is_some_and(|it| it.lookups[0].index.len() > 50),
                "{second}"
            );
        }
    }

    #[test]
    fn a_small_memory_has_no_index() {
        let [with, _] = with_and_without("(a ?x ?) (b ?y&:(= ?y ?x) ?)", |rig| fill(rig, 40));
        assert!(with.matcher.shortcuts.large_joins.is_empty());
    }

    #[test]
    fn a_stray_fails_its_test_with_every_partner() {
        let [with, _] = with_and_without("(a ?x ?) (b ?y&:(= ?y ?x) ?)", |rig| {
            fill(rig, 200);
            rig.assert("b word 0, a 5 -1, a other 0, b 5 -1");
            vec![rig.agenda()]
        });
        assert!(with.heard.len() > 300 && with.matcher.is_indexed(1, Among::Tokens));
    }
}
