//! Making matches: what a new token or a new entry does at a join.

use super::alpha::Bucket;
use super::group::Role;
use super::key::GENERAL;
use super::{Candidates, Entry, EntryId, JoinState, Match, Network, Partner, ROOT, Token, TokenId, WALKER};
use crate::context::Context;
use crate::rules::arena::Id;
use crate::rules::entity::EntityId;
use crate::rules::hash::Hash;
use crate::rules::shape::JoinKind;

/// Makes a token for the match in hand at the numbered join, and follows it through.
/// That match is a token's, and one more position.
pub(super) type Extend = fn(&mut Context, u32, TokenId, EntryId);

/// Shows a new entry, whose key has this hash, to the tokens of the numbered join.
pub(super) type Meet = fn(&mut Context, u32, EntryId, Hash);

/// Makes the walker an entry of the numbered memory, and follows it through.
pub(super) type Enter = fn(&mut Context, u32, EntityId);

/// The instance of a generic step for a key of some width.
macro_rules! for_width {
    ($width:expr, $step:ident $(, $flag:literal)?) => {
        match $width {
            0 => Context::$step::<$($flag,)? 0>,
            1 => Context::$step::<$($flag,)? 1>,
            2 => Context::$step::<$($flag,)? 2>,
            3 => Context::$step::<$($flag,)? 3>,
            4 => Context::$step::<$($flag,)? 4>,
            _ => Context::$step::<$($flag,)? GENERAL>,
        }
    };
}

pub(super) fn entry_step(width: u8) -> Enter {
    for_width!(width, enter_memory)
}

/// The step of a join that is out of use.
pub(super) fn ignore(_: &mut Context, _: u32, _: TokenId, _: EntryId) {}

/// A long search looks whether it has been asked to stop, once in so many tokens.
const POLL_INTERVAL: u32 = 1024;

impl Network {
    /// Gives a join the steps for its kind and the width of its key.
    pub(super) fn choose_steps(&mut self, number: u32) {
        let join = &mut self.joins[number as usize];
        let width = join.key.width;
        join.extend = match join.shape.kind {
            _ if join.role == Role::Group => Context::extend_at_group,
            JoinKind::Positive(_) => for_width!(width, extend_at_pattern, true),
            JoinKind::Not(_) | JoinKind::Exists(_) => for_width!(width, extend_at_pattern, false),
            JoinKind::Test => Context::extend_at_test,
            JoinKind::Feed(_) => Context::extend_at_feed,
            JoinKind::End { .. } => Context::extend_at_end,
        };
        join.meet = match join.shape.kind {
            JoinKind::Positive(_) => for_width!(width, meet_tokens, true),
            _ => for_width!(width, meet_tokens, false),
        };
    }

    /// Makes a token, and files it in its join's beta memory.
    #[inline(always)]
    pub(super) fn add_filed_token(
        &mut self,
        join: u32,
        parent: TokenId,
        entry: EntryId,
        hash: Hash,
    ) -> TokenId {
        let (token, memory) = (self.tokens.reserve(), &mut self.joins[join as usize].tokens);
        memory.len += 1;
        let next = std::mem::replace(memory.chain(hash), token);
        self.add_token(token, join, parent, entry, hash.0, next);
        token
    }

    #[inline(always)]
    pub(super) fn add_unfiled_token(&mut self, join: u32, parent: TokenId, entry: EntryId) -> TokenId {
        let token = self.tokens.reserve();
        self.add_token(token, join, parent, entry, 0, Id::NONE);
        token
    }

    #[inline(always)]
    pub(super) fn block(&mut self, token: TokenId, entry: EntryId) {
        let first = std::mem::replace(&mut self.entries[entry].first_blocked, token);
        let mut tokens = self.tokens.view();
        tokens[token].partner = entry;
        tokens.prepend(token, first, |token| &mut token.blocked);
    }
}

impl Match<'_> {
    /// The hash of the match in hand at a join, and the entries with its key.
    #[inline(always)]
    pub(super) fn bucket<const WIDTH: usize>(self, join: &JoinState) -> (Hash, Bucket) {
        if WIDTH == 0 {
            return (Hash::OF_NO_KEY, self.network.memories[join.memory as usize].unkeyed);
        }
        let (hash, lookup) = self.look_up::<WIDTH>(join);
        (hash, lookup.map_or(Bucket::default(), |found| found.1))
    }

    /// Like `bucket`, for a key of any width.
    pub(super) fn any_bucket(self, join: &JoinState) -> Bucket {
        match join.key.width {
            0 => self.bucket::<0>(join),
            1 => self.bucket::<1>(join),
            2 => self.bucket::<2>(join),
            _ => self.bucket::<GENERAL>(join),
        }
        .1
    }

    #[inline(always)]
    pub(super) fn first_partner(self, join: &JoinState, candidates: Candidates) -> Partner {
        match join.search {
            Some(search) => search(self, candidates),
            None if join.has_tests => self.search_generally(&join.shape.tests, join.position, candidates),
            None => self.search(candidates, |_| Some(true)),
        }
    }

    /// Whether the tests after a join hold, if that can be told without the context.
    #[inline(always)]
    pub(super) fn passes_after(self, join: &JoinState) -> Option<bool> {
        match join.filter {
            Some(filter) => filter(self),
            None => self.decide(&join.shape.after),
        }
    }
}

impl Context {
    /// Gives a join and its older siblings a token each for the match in hand: `parent`'s, extended by `entry`.
    #[inline(always)]
    pub(super) fn pass_on(&mut self, mut successor: u32, parent: TokenId, entry: EntryId) {
        while let Some(&JoinState { extend, next_sibling, .. }) =
            self.rules.network.joins.get(successor as usize)
        {
            extend(self, successor, parent, entry);
            successor = next_sibling;
        }
    }

    #[inline(always)]
    pub(super) fn extend(&mut self, join: u32, parent: TokenId, entry: EntryId) {
        (self.rules.network.joins[join as usize].extend)(self, join, parent, entry);
    }

    #[inline(always)]
    pub(super) fn poll_now_and_then(&mut self) {
        if self.rules.network.last_stamp.is_multiple_of(POLL_INTERVAL) {
            self.poll_while_matching();
        }
    }

    fn extend_at_pattern<const IS_POSITIVE: bool, const WIDTH: usize>(
        &mut self,
        join: u32,
        parent: TokenId,
        entry: EntryId,
    ) {
        let (hash, bucket) = self.rules.in_hand().bucket::<WIDTH>(&self.rules.network.joins[join as usize]);
        let token = self.rules.network.add_filed_token(join, parent, entry, hash);
        self.poll_now_and_then();
        if IS_POSITIVE {
            self.meet_entries(join, token, bucket.oldest);
        } else {
            let is_blocked = self.find_blocker(join, token, bucket.oldest);
            self.pass_on_if_due(join, token, is_blocked);
        }
    }

    fn extend_at_end(&mut self, join: u32, parent: TokenId, entry: EntryId) {
        let token = self.rules.network.add_unfiled_token(join, parent, entry);
        self.poll_now_and_then();
        self.activate(self.rules.network.joins[join as usize].rule as usize, token);
    }

    fn extend_at_test(&mut self, join: u32, parent: TokenId, entry: EntryId) {
        let token = self.rules.network.add_unfiled_token(join, parent, entry);
        self.pass_on_star(join, token);
    }

    /// Passes on a token's match with each entry, from `next` on, that goes with it.
    #[inline(always)]
    pub(super) fn meet_entries(&mut self, join: u32, token: TokenId, mut next: EntryId) {
        while let Some(partner) = self.next_partner(join, Candidates { next, end: Id::NONE }) {
            let network = &mut self.rules.network;
            let JoinState { position, first_successor, .. } = network.joins[join as usize];
            (next, network.row[usize::from(position)]) = (network.entries[partner].in_bucket.next, partner);
            self.pass_on(first_successor, token, partner);
        }
    }

    /// Blocks a token with the first entry, from `next` on, that goes with it. Tells whether there is one.
    #[inline(always)]
    pub(super) fn find_blocker(&mut self, join: u32, token: TokenId, mut next: EntryId) -> bool {
        if next.get().is_none() {
            return false;
        }
        if self.rules.network.joins[join as usize].has_bound {
            next = self.rules.network.skip_numbers(join, next, self.rules.entities.values.all());
        }
        let blocker = self.next_partner(join, Candidates { next, end: Id::NONE });
        blocker.inspect(|&blocker| self.rules.network.block(token, blocker)).is_some()
    }

    /// The first of some entries that goes with the match in hand.
    #[inline(always)]
    fn next_partner(&mut self, join: u32, candidates: Candidates) -> Option<EntryId> {
        candidates.next.get()?;
        let found = self.rules.in_hand().first_partner(&self.rules.network.joins[join as usize], candidates);
        if found.is_sure { found.entry } else { self.settle_partner(join, found.entry, candidates.end) }.get()
    }

    /// Goes on from an entry whose tests need the context. An error counts as a match only inside `not`.
    #[inline(never)]
    fn settle_partner(&mut self, join: u32, mut entry: EntryId, end: EntryId) -> EntryId {
        let state = &self.rules.network.joins[join as usize];
        let (shape, position) = (state.shape.clone(), usize::from(state.position));
        loop {
            self.rules.network.row[position] = entry;
            if self.holds(&shape.tests, shape.rule).unwrap_or(matches!(shape.kind, JoinKind::Not(_))) {
                return entry;
            }
            let Network { entries, joins, .. } = &self.rules.network;
            let rest = Candidates { next: entries[entry].in_bucket.next, end };
            match self.rules.in_hand().first_partner(&joins[join as usize], rest) {
                Partner { entry, is_sure: true } => return entry,
                unsure => entry = unsure.entry,
            }
        }
    }

    /// A not join passes on a token that is not blocked, and an exists join one that is.
    #[inline(always)]
    pub(super) fn pass_on_if_due(&mut self, join: u32, token: TokenId, is_blocked: bool) {
        if is_blocked == self.rules.network.joins[join as usize].is_exists {
            self.pass_on_star(join, token);
        }
    }

    /// Passes on the match in hand from a join that adds no fact to it.
    #[inline(always)]
    pub(super) fn pass_on_star(&mut self, join: u32, token: TokenId) {
        let JoinState { has_after, first_successor, .. } = self.rules.network.joins[join as usize];
        if !has_after || self.passes_after(join) {
            self.pass_on(first_successor, token, EntryId::NONE);
        }
    }

    #[inline(never)]
    fn passes_after(&mut self, join: u32) -> bool {
        let join = &self.rules.network.joins[join as usize];
        if let Some(passes) = self.rules.in_hand().passes_after(join) {
            return passes;
        }
        let shape = join.shape.clone();
        self.holds(&shape.after, shape.rule) == Some(true)
    }

    /// The new entry visits the joins of its memory, newest first.
    fn enter_memory<const WIDTH: usize>(&mut self, memory: u32, owner: EntityId) {
        let state = &self.rules.network.memories[memory as usize];
        let (mut next, splits) = (state.newest_join, usize::from(state.splits));
        let found = (WIDTH > 0).then(|| self.rules.in_hand().look_up_walker::<WIDTH>(state));
        let (network, hash) = (&mut self.rules.network, found.map(|it| it.0));
        let splits = if splits > 0 { network.keep_splits() } else { 0 };
        let (block, older_of_owner) =
            (network.entries[WALKER].block, self.rules.entities.all[owner].newest_entry);
        let entry = Entry {
            block,
            owner,
            memory,
            hash: hash.unwrap_or(Hash::NONE),
            splits,
            older_of_owner,
            ..Entry::default()
        };
        let entry = network.append(entry, found.map(|it| it.1));
        self.rules.entities.all[owner].newest_entry = entry;
        while let Some(join) = self.rules.network.joins.get(next as usize) {
            let number = std::mem::replace(&mut next, join.older_of_memory);
            if join.tokens.len > 0 {
                (join.meet)(self, number, entry, hash.unwrap_or(Hash::OF_NO_KEY));
            } else if WIDTH == 0 && join.is_first {
                let (first_successor, has_tests) = (join.first_successor, join.has_tests);
                self.rules.network.row[0] = entry;
                if !has_tests || self.goes_with(number, entry) {
                    self.pass_on(first_successor, ROOT, entry);
                }
            }
        }
    }

    /// Whether an entry passes a join's tests with the match in hand.
    #[inline(always)]
    fn goes_with(&mut self, join: u32, entry: EntryId) -> bool {
        let end = self.rules.network.entries[entry].in_bucket.next;
        self.next_partner(join, Candidates { next: entry, end }).is_some()
    }

    /// A new entry meets the tokens with its key, newest first.
    fn meet_tokens<const IS_POSITIVE: bool, const WIDTH: usize>(
        &mut self,
        join: u32,
        entry: EntryId,
        hash: Hash,
    ) {
        let Network { joins, tokens, .. } = &mut self.rules.network;
        let JoinState { has_tests, position, reach, first_successor, tokens: ref mut memory, .. } =
            joins[join as usize];
        let mut next = memory.chain_to_search(hash, tokens);
        while let Some(token) = next.get() {
            let network = &mut self.rules.network;
            let Token { in_list, partner, filing, .. } = network.tokens[token];
            next = in_list.next;
            if (WIDTH > 0 && filing != hash.0) || (!IS_POSITIVE && partner.get().is_some()) {
                continue;
            }
            let ancestor = network.load(token, reach, position);
            network.row[usize::from(position)] = entry;
            if !self.rules.in_hand().keys_agree::<WIDTH>(&self.rules.network.joins[join as usize])
                || (has_tests && !self.goes_with(join, entry))
            {
                continue;
            }
            if IS_POSITIVE {
                self.rules.network.load(ancestor, 0, reach);
                self.pass_on(first_successor, token, entry);
            } else {
                self.rules.network.block(token, entry);
                self.follow_blocking(join, token);
            }
        }
    }

    /// Comes after a token that was free has been blocked.
    #[inline(always)]
    pub(super) fn follow_blocking(&mut self, join: u32, token: TokenId) {
        let network = &mut self.rules.network;
        let JoinState { is_exists, position, .. } = network.joins[join as usize];
        if !is_exists {
            self.delete_children(token);
        } else if !network.is_doomed(token) {
            network.load(token, 0, position);
            self.pass_on_star(join, token);
        }
    }
}
