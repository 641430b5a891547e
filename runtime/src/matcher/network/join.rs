//! A join in a running network, and its beta memory: the tokens that wait there, chained by the hash of their key.

use crate::matcher::plan::{JoinKind, JoinPlan, Shared};
use crate::matcher::shortcuts::Among;
use crate::matcher::steps::{Arrive, Steps};
use crate::matcher::store::Store;
use crate::matcher::store::arena::{Arena, Link};
use crate::matcher::store::chains::Chains;
use crate::matcher::store::entry::Entry;
use crate::matcher::store::hash::Hash;
use crate::matcher::store::token::{Filing, Partial, Token, TokenId};
use crate::matcher::{Host, Matcher, NONE};

/// What a new token or entry needs comes first, in one cache line.
#[repr(C, align(64))]
pub(crate) struct Join<H> {
    /// That of its `steps`, unless the matcher is suspended.
    pub(crate) arrive: Arrive<H>,
    /// Those that nothing blocks, stale ones among them. A chain starts with the last to be put in it.
    pub(crate) tokens: Chains<TokenId>,
    /// The memory on its right, or the one that it feeds; or at an end join, the rule's level of the agenda.
    pub(crate) memory: u32,
    pub(crate) first_successor: u32,
    pub(crate) next_sibling: u32,
    /// The join before it on the same memory.
    pub(crate) older_of_memory: u32,
    /// The position that it fills, which is the length of its tokens.
    pub(crate) position: u8,
    pub(crate) role: Role,
    pub(crate) is_exists: bool,
    /// Whether its tokens are deleted at once and in order, rather than left to go stale.
    pub(crate) is_linked: bool,
    /// How many searches of its entries, and of its tokens, come before its next [detour](crate::matcher::shortcuts).
    pub(crate) patience: [u8; 2],
    /// Whether it has tests to apply to an entry, besides its key.
    pub(crate) has_tests: bool,
    /// Whether it has tests to apply before it passes a `*` on.
    pub(crate) has_after: bool,
    pub(crate) end: End,
    pub(crate) steps: Steps<H>,
    pub(crate) plan: Shared<JoinPlan>,
    /// How many alternatives of defined rules use it.
    pub(crate) uses: u32,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// A positive join that starts a rule, and so has no token but the root.
    First,
    Positive,
    /// A `not` or an `exists` of one pattern.
    Negative,
    /// A `not` or an `exists` of several.
    Group,
    /// The end of the patterns inside a group.
    Feed,
    Test,
    End,
}

impl Role {
    /// Whether its tokens are in the buckets of a group's memory.
    #[inline(always)]
    pub(crate) fn is_of_group(self) -> bool {
        matches!(self, Self::Group | Self::Feed)
    }
}

/// What only an end join has.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(crate) struct End {
    /// Whether its matches are tokens too, and so outlast their firing.
    pub(crate) keeps_matches: bool,
    /// Whether the host hears of each activation, for the rule's salience or its auto-focus.
    pub(crate) is_announced: bool,
    /// How many positions give logical support.
    pub(crate) logical: u8,
    pub(crate) rule: u32,
}

impl<H: Host> Join<H> {
    /// One that is not in use yet.
    pub(crate) fn new(plan: Shared<JoinPlan>) -> Self {
        let (shape, position) = (&plan.shape, plan.position);
        let (role, memory) = match shape.kind {
            JoinKind::Positive(memory) if position == 0 => (Role::First, memory),
            JoinKind::Positive(memory) => (Role::Positive, memory),
            JoinKind::Not(memory) | JoinKind::Exists(memory) if plan.feed.is_some() => (Role::Group, memory),
            JoinKind::Not(memory) | JoinKind::Exists(memory) => (Role::Negative, memory),
            JoinKind::Feed(memory) => (Role::Feed, memory),
            JoinKind::Test => (Role::Test, NONE),
            JoinKind::End { .. } => (Role::End, 0),
        };
        let logical = if let JoinKind::End { logical, .. } = shape.kind { logical } else { 0 };
        let steps = Steps::general(role);
        Self {
            arrive: steps.arrive,
            tokens: Chains::new(!shape.key.is_empty()),
            memory,
            first_successor: NONE,
            next_sibling: NONE,
            older_of_memory: NONE,
            position,
            role,
            is_exists: matches!(shape.kind, JoinKind::Exists(_)),
            is_linked: false,
            patience: [0; 2],
            has_tests: !shape.tests.is_empty(),
            has_after: !shape.after.is_empty(),
            end: End { logical, rule: shape.rule, ..End::default() },
            steps,
            plan,
            uses: 0,
        }
    }

    pub(crate) fn use_steps(&mut self, steps: Steps<H>) {
        (self.steps, self.arrive) = (steps, steps.arrive);
    }

    pub(crate) fn suspend(&mut self) {
        self.arrive = |_, _, _| {};
    }

    pub(crate) fn resume(&mut self) {
        self.arrive = self.steps.arrive;
    }
}

impl<H> Join<H> {
    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        self.tokens.clear();
    }

    #[inline(always)]
    pub(crate) fn takes_detour(&mut self, among: Among) -> bool {
        let patience = &mut self.patience[among as usize];
        patience.checked_sub(1).map(|left| *patience = left).is_none()
    }

    /// The first token of the chain for a hash, once chains are short.
    ///
    /// Many joins get no new entry while they hold tokens, so only a search spreads them out. Until then, making
    /// a token touches nothing but its neighbour.
    #[inline(always)]
    pub(crate) fn chain_to_search(&mut self, hash: Hash, tokens: &mut Arena<Token>) -> TokenId {
        if self.tokens.is_crowded() {
            spread(&mut self.tokens, tokens);
        }
        self.tokens.head(hash)
    }
}

/// Keeps the order of tokens with equal hashes, as those were in one chain.
#[cold]
#[inline(never)]
fn spread(chains: &mut Chains<TokenId>, tokens: &mut Arena<Token>) {
    for first in chains.widen() {
        let mut last = tokens.list(first, |token| token.in_chain.next).last();
        while let Some(token) = last {
            last = tokens[token].in_chain.previous.get();
            let filing = tokens[token].filing;
            push(chains.head_mut(filing.key()), token, filing, tokens);
        }
    }
}

/// Puts a token that is in no chain at the start of one.
#[inline(always)]
pub(crate) fn push(head: &mut TokenId, id: TokenId, filing: Filing, tokens: &mut Arena<Token>) {
    let (next, token) = (std::mem::replace(head, id), &mut tokens[id]);
    (token.filing, token.in_chain) = (filing, Link::before(next));
    tokens[next].in_chain.previous = id;
}

impl<H> Join<H> {
    /// Makes a token at this join, which has this number and is no part of a group.
    #[inline(always)]
    pub(crate) fn add_token(
        &mut self,
        number: u32,
        partial: Partial,
        filing: Filing,
        store: &mut Store,
    ) -> TokenId {
        let (stamp, token) = (store.tick(), store.tokens.next_id());
        let head = match filing.blocker::<Entry>() {
            Some(blocker) => &mut store.entries[blocker].first_blocked,
            None => {
                self.tokens.len += 1;
                self.tokens.head_mut(filing.key())
            }
        };
        let next = std::mem::replace(head, token);
        store.tokens[next].in_chain.previous = token;
        store.tokens.insert(Token {
            partial,
            stamp,
            born: stamp,
            join: number,
            filing,
            in_chain: Link::before(next),
        });
        if self.is_linked {
            store.link(token, partial);
        }
        token
    }
}

impl<H> Matcher<H> {
    #[inline(always)]
    pub(crate) fn add_token(&mut self, number: u32, partial: Partial, filing: Filing) -> TokenId {
        self.joins[number].add_token(number, partial, filing, &mut self.store)
    }

    /// Takes such a token out of its chain.
    #[inline(always)]
    pub(crate) fn unfile(&mut self, token: TokenId) {
        let Token { join, filing, in_chain, .. } = self.store.tokens[token];
        let first = in_chain.close_up(self.store.tokens.all_mut(), |token| &mut token.in_chain);
        match (filing.blocker::<Entry>(), first) {
            (Some(blocker), Some(first)) => self.store.entries[blocker].first_blocked = first,
            (Some(_), None) => {}
            (None, _) => {
                let chains = &mut self.joins[join].tokens;
                chains.len -= 1;
                if let Some(first) = first {
                    *chains.head_mut(filing.key()) = first;
                }
            }
        }
    }

    /// Frees a stale token, and tells whether it did. A linked one is about to be deleted in its turn.
    #[inline(never)]
    pub(crate) fn drop_unless_linked(&mut self, token: TokenId) -> bool {
        let is_linked = self.joins[self.store.tokens[token].join].is_linked;
        if !is_linked {
            self.unfile(token);
            self.store.free_token(token);
        }
        !is_linked
    }

    pub(crate) fn successors(&self, join: u32) -> impl Iterator<Item = u32> {
        let present = |join: u32| (join != NONE).then_some(join);
        let first = present(self.joins[join].first_successor);
        std::iter::successors(first, move |&join| present(self.joins[join].next_sibling))
    }

    pub(crate) fn parent_of(&self, join: u32) -> Option<u32> {
        self.joins[join].plan.shape.parent
    }
}
