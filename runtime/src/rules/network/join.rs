//! Making matches: what a new token or a new entry does at a join.

use super::alpha::Bucket;
use super::key::GENERAL;
use super::{Candidates, EntryId, JoinState, Match, Network, Partner, Position, ROOT, Tests, Token, TokenId};
use crate::context::Context;
use crate::rules::arena::Id;
use crate::rules::hash::Hash;
use crate::rules::shape::JoinKind;

/// Makes a token for the match in hand at the numbered join, and follows it through.
/// That match is a token's, and one more position.
pub(super) type Extend = fn(&mut Context, u32, TokenId, Position);

/// The step of a join that is out of use.
pub(super) fn ignore(_: &mut Context, _: u32, _: TokenId, _: Position) {}

/// A long search looks whether it has been asked to stop, once in so many tokens.
const POLL_INTERVAL: u32 = 1024;

impl Network {
    /// The step for the kind of a join and the width of its key.
    pub(super) fn step_of(&self, join: u32) -> Extend {
        fn by_width<const IS_POSITIVE: bool>(width: u8) -> Extend {
            match width {
                0 => Context::extend_at_pattern::<IS_POSITIVE, 0>,
                1 => Context::extend_at_pattern::<IS_POSITIVE, 1>,
                2 => Context::extend_at_pattern::<IS_POSITIVE, 2>,
                3 => Context::extend_at_pattern::<IS_POSITIVE, 3>,
                4 => Context::extend_at_pattern::<IS_POSITIVE, 4>,
                _ => Context::extend_at_pattern::<IS_POSITIVE, GENERAL>,
            }
        }
        let JoinState { kind, key, .. } = self.joins[join as usize];
        match kind {
            _ if self.feed_of(join).is_some() => Context::extend_at_group,
            JoinKind::Positive(_) => by_width::<true>(key.width),
            JoinKind::Not(_) | JoinKind::Exists(_) => by_width::<false>(key.width),
            JoinKind::Test => Context::extend_at_test,
            JoinKind::Feed(_) => Context::extend_at_feed,
            JoinKind::End { .. } => Context::extend_at_end,
        }
    }

    /// Makes a token, and files it in its join's beta memory.
    #[inline(always)]
    pub(super) fn add_filed_token(
        &mut self,
        join: u32,
        parent: TokenId,
        last: Position,
        hash: Hash,
    ) -> TokenId {
        let (token, memory) = (self.tokens.reserve(), &mut self.joins[join as usize].tokens);
        memory.len += 1;
        let next = std::mem::replace(memory.chain(hash), token);
        self.add_token(token, join, parent, last, hash.0, next);
        token
    }

    #[inline(always)]
    pub(super) fn add_unfiled_token(&mut self, join: u32, parent: TokenId, last: Position) -> TokenId {
        let token = self.tokens.reserve();
        self.add_token(token, join, parent, last, 0, Id::NONE);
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
        match join.tests {
            Tests::None => self.search(candidates, |_| Some(true)),
            Tests::Generated(search) => search(self, candidates),
            Tests::General => self.search_generally(&join.shape.tests, join.position, candidates),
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
    /// Gives a join and its older siblings a token each for the match in hand: `parent`'s, extended by `last`.
    #[inline(always)]
    pub(super) fn pass_on(&mut self, mut successor: u32, parent: TokenId, last: Position) {
        while let Some(&JoinState { extend, next_sibling, .. }) =
            self.rules.network.joins.get(successor as usize)
        {
            extend(self, successor, parent, last);
            successor = next_sibling;
        }
    }

    #[inline(always)]
    pub(super) fn extend(&mut self, join: u32, parent: TokenId, last: Position) {
        (self.rules.network.joins[join as usize].extend)(self, join, parent, last);
    }

    #[inline(always)]
    fn poll_now_and_then(&mut self) {
        if self.rules.network.last_stamp.is_multiple_of(POLL_INTERVAL) {
            self.poll_while_matching();
        }
    }

    fn extend_at_pattern<const IS_POSITIVE: bool, const WIDTH: usize>(
        &mut self,
        join: u32,
        parent: TokenId,
        last: Position,
    ) {
        let (hash, bucket) = self.rules.in_hand().bucket::<WIDTH>(&self.rules.network.joins[join as usize]);
        let token = self.rules.network.add_filed_token(join, parent, last, hash);
        self.poll_now_and_then();
        if IS_POSITIVE {
            self.meet_entries(join, token, bucket.oldest);
        } else {
            let is_blocked = self.find_blocker(join, token, bucket.oldest);
            self.pass_on_if_due(join, token, is_blocked);
        }
    }

    fn extend_at_end(&mut self, join: u32, parent: TokenId, last: Position) {
        let token = self.rules.network.add_unfiled_token(join, parent, last);
        self.poll_now_and_then();
        self.activate(self.rules.network.joins[join as usize].rule as usize, token);
    }

    fn extend_at_test(&mut self, join: u32, parent: TokenId, last: Position) {
        let token = self.rules.network.add_unfiled_token(join, parent, last);
        self.pass_on_star(join, token);
    }

    /// Passes on a token's match with each entry, from `next` on, that goes with it.
    #[inline(always)]
    pub(super) fn meet_entries(&mut self, join: u32, token: TokenId, mut next: EntryId) {
        while let Some(partner) = self.next_partner(join, Candidates { next, end: Id::NONE }) {
            let network = &mut self.rules.network;
            let JoinState { position, first_successor, .. } = network.joins[join as usize];
            let entry = &network.entries[partner];
            let last = Position { entry: partner, start: entry.block.start };
            (next, network.row[usize::from(position)]) = (entry.in_bucket.next, last);
            self.pass_on(first_successor, token, last);
        }
    }

    /// Blocks a token with the first entry, from `next` on, that goes with it. Tells whether there is one.
    #[inline(always)]
    pub(super) fn find_blocker(&mut self, join: u32, token: TokenId, mut next: EntryId) -> bool {
        if let Some(bound) = self.rules.network.joins[join as usize].bound {
            next = self.rules.network.skip_numbers(next, bound, self.rules.entities.values.all());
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
            let network = &mut self.rules.network;
            network.row[position] = Position { entry, start: network.entries[entry].block.start };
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
        if is_blocked == matches!(self.rules.network.joins[join as usize].kind, JoinKind::Exists(_)) {
            self.pass_on_star(join, token);
        }
    }

    /// Passes on the match in hand from a join that adds no fact to it.
    #[inline(always)]
    pub(super) fn pass_on_star(&mut self, join: u32, token: TokenId) {
        let JoinState { has_after, first_successor, .. } = self.rules.network.joins[join as usize];
        if !has_after || self.passes_after(join) {
            self.pass_on(first_successor, token, Position::STAR);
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

    /// A new entry visits the joins of its memory, newest first.
    #[inline(always)]
    pub(super) fn meet_joins(&mut self, memory: u32, last: Position, hash: Hash) {
        for at in (0..self.rules.network.memories[memory as usize].joins.len()).rev() {
            let Network { memories, joins, tokens, row, .. } = &mut self.rules.network;
            let number = memories[memory as usize].joins[at];
            let join = &mut joins[number as usize];
            if join.tokens.len > 0 {
                if let Some(newest) = join.tokens.chain_to_search(hash, tokens).get() {
                    self.meet_tokens(number, newest, last, hash);
                }
            } else if join.position == 0 && matches!(join.kind, JoinKind::Positive(_)) {
                let (first_successor, has_tests) = (join.first_successor, !matches!(join.tests, Tests::None));
                row[0] = last;
                if !has_tests || self.goes_with(number, last.entry) {
                    self.pass_on(first_successor, ROOT, last);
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

    /// A new entry meets the tokens of a chain, newest first.
    #[inline(never)]
    fn meet_tokens(&mut self, join: u32, mut next: TokenId, last: Position, hash: Hash) {
        let JoinState { kind, tests, position, reach, first_successor, .. } =
            self.rules.network.joins[join as usize];
        while let Some(token) = next.get() {
            let network = &mut self.rules.network;
            let Token { in_list, partner, filing, .. } = network.tokens[token];
            next = in_list.next;
            if filing != hash.0 || partner.get().is_some() {
                continue;
            }
            let ancestor = network.load(token, reach, position);
            network.row[usize::from(position)] = last;
            if !self.rules.in_hand().keys_agree(&self.rules.network.joins[join as usize])
                || !(matches!(tests, Tests::None) || self.goes_with(join, last.entry))
            {
                continue;
            }
            if let JoinKind::Positive(_) = kind {
                self.rules.network.load(ancestor, 0, reach);
                self.pass_on(first_successor, token, last);
            } else {
                self.block_anew(join, token, last.entry);
            }
        }
    }

    /// A new entry blocks a token that was free.
    #[inline(always)]
    pub(super) fn block_anew(&mut self, join: u32, token: TokenId, entry: EntryId) {
        let network = &mut self.rules.network;
        let JoinState { kind, position, .. } = network.joins[join as usize];
        network.block(token, entry);
        if let JoinKind::Not(_) = kind {
            self.delete_children(token);
        } else if !network.is_doomed(token) {
            network.load(token, 0, position);
            self.pass_on_star(join, token);
        }
    }
}
