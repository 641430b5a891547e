//! The Rete network: a pattern tree for each template, and the joins below them.
//!
//! Programs depend on the order in which CLIPS makes activations, so every list here has CLIPS's
//! order, and everything runs depth first. `docs/rules.md` states that order, and `clp_front`'s
//! `language::network` explains the words.
//!
//! | Modules | Their job |
//! | --- | --- |
//! | `tree`, `walk`, `instances` | From an entity to the alpha memories of its patterns |
//! | `alpha`, `entry`, `beta`, `token`, `key` | What waits at joins, filed by key |
//! | `join`, `group`, `records`, `unmatch` | Making and undoing matches |
//! | `read`, `test` | Applying tests to the match in hand |
//! | `lookahead`, `fired` | Matches that are never made, or not kept |
//! | `define`, `start` | Bringing rules into use, and out of it |
//! | `inspect`, `scan_order` | Looking on |

mod alpha;
mod beta;
mod define;
mod entry;
mod fired;
mod group;
mod inspect;
#[cfg(feature = "objects")]
mod instances;
mod join;
mod key;
mod lookahead;
mod read;
mod records;
mod scan_order;
mod start;
#[cfg(feature = "eval")]
mod swap;
mod test;
mod token;
mod tree;
mod unmatch;
mod walk;

use self::alpha::AlphaMemory;
use self::beta::BetaMemory;
pub(super) use self::entry::Entry;
use self::entry::EntryId;
use self::group::Role;
use self::join::{Extend, Meet};
use self::key::{SlotKey, SlotPlace};
pub(super) use self::lookahead::Foreseen;
use self::lookahead::Lookahead;
pub use self::read::{Candidates, Match, Partner, Parts};
use self::records::{Bound, Records};
#[cfg(feature = "eval")]
pub(super) use self::swap::put_at;
pub use self::test::compare;
pub(super) use self::token::{Token, TokenId};
use self::tree::{Branch, NodeState};
pub use self::walk::Hits;
use self::walk::Walker;
use super::arena::{Arena, Id, Link};
use super::blocks::Blocks;
use super::entity::EntityId;
use super::hash::Hash;
use super::shape::{Filter, Join, JoinKind, Place, Predicate, Rulebase, Search, Shared, Test};
use super::table::Table;

/// Stands for no join, memory or node.
const NONE: u32 = u32::MAX;

/// The empty match, from which all others grow.
const ROOT: TokenId = Id::FIRST;

/// Stands for the entity that is walking a pattern tree, which has no entry of its own yet.
const WALKER: EntryId = Id::FIRST;

/// A join in a running network. What a new token needs comes first.
#[repr(C, align(64))]
struct JoinState {
    extend: Extend,
    tokens: BetaMemory,
    /// The memory on its right, or the one that it feeds.
    memory: u32,
    first_successor: u32,
    next_sibling: u32,
    /// The join before it on the same memory.
    older_of_memory: u32,
    rule: u32,
    /// How many alternatives of defined rules use it.
    uses: u32,
    /// Its tests as generated code. Without that, the general steps apply them.
    search: Option<Search>,
    has_tests: bool,
    /// The position that it fills, which is the length of its tokens.
    position: u8,
    /// The first position that its key or its tests read.
    reach: u8,
    is_exists: bool,
    role: Role,
    /// For an end join, how many positions give logical support.
    logical: u8,
    has_after: bool,
    /// Whether its first test compares a number of the entry with one of the token.
    has_bound: bool,
    /// Whether it is a positive join that starts a rule, and so has no token but the root.
    is_first: bool,
    /// For an end join: whether a match is dropped when it fires, as it can be made again if it is needed.
    drops_fired: bool,
    /// Whether a token of its own has ever been in force. The table of supports is too large to ask of every token.
    gives_support: bool,
    key: SlotKey<SlotPlace>,
    meet: Meet,
    filter: Option<Filter>,
    shape: Shared<Join>,
}

const _: () = assert!(size_of::<Token>() == 64 && size_of::<Entry>() == 48 && size_of::<JoinState>() == 128);

pub(super) struct Network {
    pub(super) tokens: Arena<Token>,
    entries: Arena<Entry>,
    joins: Vec<JoinState>,
    memories: Vec<AlphaMemory>,
    nodes: Vec<NodeState>,
    /// The root of the one tree of all object patterns, once a rule has used it.
    object_root: Option<u32>,
    /// The branches in use, by their switch and their literal.
    branches: Table<Branch>,
    /// The ends of the splits of all entries.
    splits: Blocks<u32>,
    records: Records,
    lookahead: Lookahead,
    /// The joins other than positive ones that start a rule, oldest first, each with its one token.
    starts: Vec<(u32, TokenId)>,
    last_stamp: u32,
    /// Whether an entity is being retracted, and so some entries are leaving.
    is_retracting: bool,
    walker: Walker,
    /// The match in hand. It is filled on the way down, so that a test never has to climb a token's parents.
    row: [EntryId; 256],
}

impl Network {
    pub(super) fn new(rulebase: &'static Rulebase) -> Self {
        let plan = rulebase.plan();
        let mut network = Self {
            tokens: Arena::default(),
            entries: Arena::default(),
            joins: Vec::with_capacity(plan.joins.len()),
            memories: plan.memories.iter().map(|shape| AlphaMemory::new(Shared::Compiled(shape))).collect(),
            nodes: plan.nodes.iter().map(|shape| NodeState::new(Shared::Compiled(shape))).collect(),
            object_root: None,
            branches: Table::default(),
            splits: Blocks::default(),
            records: Records::default(),
            lookahead: Lookahead::default(),
            starts: Vec::new(),
            last_stamp: 0,
            is_retracting: false,
            walker: Walker::default(),
            row: [EntryId::NONE; 256],
        };
        for shape in &plan.joins {
            let join = network.prepare(Shared::Compiled(shape), rulebase);
            network.joins.push(join);
        }
        network.clear();
        network
    }

    /// The state of a join that is not in use yet. Its parent and its memory must be there.
    fn prepare(&self, shape: Shared<Join>, rulebase: &Rulebase) -> JoinState {
        let parent = shape.parent.map(|parent| &self.joins[parent as usize]);
        let position = parent.map_or(0, |parent| parent.position + 1);
        let mut reach = shape.key.iter().fold(position, |least, place| least.min(place.position));
        Test::each_place(&shape.tests, &mut |place| reach = reach.min(place.position));
        let mut key = SlotKey::of(shape.key.iter().map(SlotPlace::of));
        let input = shape.kind.right_input().map(|memory| &self.memories[memory as usize]);
        key.width = input.map_or(0, |input| input.key.width).max(key.width);
        let can_be_made_again = |parent: &JoinState| {
            matches!(parent.shape.kind, JoinKind::Positive(_))
                && !Test::calls(&parent.shape.tests, |it| !matches!(it, Predicate::Pure(_)))
        };
        JoinState {
            extend: join::ignore,
            tokens: BetaMemory::default(),
            memory: match shape.kind {
                JoinKind::Feed(memory) => memory,
                kind => kind.right_input().unwrap_or(NONE),
            },
            first_successor: NONE,
            next_sibling: NONE,
            older_of_memory: NONE,
            rule: shape.rule,
            search: shape.shortcuts.search.map(|number| rulebase.searches[number as usize]),
            has_tests: !shape.tests.is_empty(),
            position,
            reach,
            has_after: !shape.after.is_empty(),
            drops_fired: matches!(shape.kind, JoinKind::End { logical, .. } if logical != position)
                && parent.is_some_and(can_be_made_again),
            gives_support: false,
            key,
            meet: |_, _, _, _| {},
            role: match shape.kind {
                JoinKind::Feed(_) => Role::Feed,
                _ if input.is_some_and(|input| input.feed().is_some()) => Role::Group,
                _ => Role::None,
            },
            is_exists: matches!(shape.kind, JoinKind::Exists(_)),
            logical: if let JoinKind::End { logical, .. } = shape.kind { logical } else { 0 },
            has_bound: Bound::of(&shape.tests, position).is_some(),
            is_first: position == 0 && matches!(shape.kind, JoinKind::Positive(_)),
            filter: shape.shortcuts.filter.map(|number| rulebase.filters[number as usize]),
            uses: 0,
            shape,
        }
    }

    /// Forgets every token and entry at once, without the work of undoing matches.
    pub(super) fn clear(&mut self) {
        for token in self.tokens.iter() {
            match self.joins.get_mut(token.join as usize).filter(|_| token.is_filed()) {
                None => {}
                Some(join) if join.role == Role::None => {
                    (*join.tokens.chain(Hash(token.filing)), join.tokens.len) = (Id::NONE, 0)
                }
                Some(join) => self.memories[join.memory as usize].group.clear(),
            }
        }
        for entry in self.entries.iter().skip(1) {
            self.memories.get_mut(entry.memory as usize).into_iter().for_each(AlphaMemory::clear);
        }
        self.tokens.clear();
        self.entries.clear();
        self.splits.clear();
        self.records.forget();
        self.is_retracting = false;
        self.tokens.insert(Token { join: NONE, ..Token::default() });
        self.entries.insert(Entry::default());
        self.row[usize::from(Place::FACT)] = WALKER;
        self.starts.iter_mut().for_each(|(_, token)| *token = Id::NONE);
    }

    /// Takes over the storage of a network that is being replaced.
    pub(super) fn take_arenas(&mut self, mut old: Self) {
        old.clear();
        (self.tokens, self.entries) = (old.tokens, old.entries);
    }

    /// Makes a token's match the one in hand, from position `from` up to its length.
    /// Gives the ancestor whose length is `from`.
    #[inline(always)]
    pub(super) fn load(&mut self, mut token: TokenId, from: u8, length: u8) -> TokenId {
        for position in (from..length).rev() {
            let Token { parent, entry, .. } = self.tokens[token];
            self.row[usize::from(position)] = entry;
            token = parent;
        }
        token
    }

    pub(super) fn note_support_from(&mut self, token: TokenId) {
        self.joins[self.tokens[token].join as usize].gives_support = true;
    }

    #[inline(always)]
    fn ancestor(&self, mut token: TokenId, generations: u8) -> TokenId {
        for _ in 0..generations {
            token = self.tokens[token].parent;
        }
        token
    }

    /// What fills each position of a match, the last first.
    fn entries_backwards(&self, token: TokenId) -> impl Iterator<Item = EntryId> {
        let length = self.joins[self.tokens[token].join as usize].position;
        self.tokens
            .list(token, |token| token.parent)
            .take(length.into())
            .map(|token| self.tokens[token].entry)
    }

    pub(super) fn entities_backwards(&self, token: TokenId) -> impl Iterator<Item = Option<EntityId>> {
        self.entries_backwards(token).map(|it| it.get().map(|entry| self.entries[entry].owner))
    }

    /// Whether any part of a match is being retracted.
    #[inline(always)]
    fn is_doomed(&self, token: TokenId) -> bool {
        self.is_retracting && self.has_leaving_entry(token)
    }

    #[inline(never)]
    fn has_leaving_entry(&self, token: TokenId) -> bool {
        let mut chain = self.tokens.list(token, |token| token.parent);
        chain.any(|token| self.entries[self.tokens[token].entry].is_leaving())
    }

    /// Makes a token. `filing` and `next` put it first in a chain of its beta memory, if it has one.
    #[inline(always)]
    fn add_token(
        &mut self,
        token: TokenId,
        join: u32,
        parent: TokenId,
        entry: EntryId,
        filing: u32,
        next: TokenId,
    ) {
        let (mut tokens, stamp) = (self.tokens.view(), self.last_stamp.wrapping_add(1));
        self.last_stamp = stamp;
        let sibling = std::mem::replace(&mut tokens[parent].first_child, token);
        tokens[sibling].siblings.previous = token;
        tokens[next].in_list.previous = token;
        let mut cousin = Id::NONE;
        if entry.get().is_some() {
            cousin = std::mem::replace(&mut self.entries[entry].first_token, token);
            tokens[cousin].of_entry.previous = token;
        }
        let [in_list, siblings, of_entry] = [Link::before(next), Link::before(sibling), Link::before(cousin)];
        tokens[token] =
            Token { entry, parent, join, filing, stamp, in_list, siblings, of_entry, ..Token::default() };
    }

    /// Whether a token, which may have been deleted, is on the agenda.
    pub(super) fn is_activation(&self, token: TokenId) -> bool {
        self.tokens[token].level().is_some()
    }

    /// What the end join of an activation says of it.
    #[inline(always)]
    pub(super) fn end_of(&self, token: TokenId) -> End {
        self.end_at(self.tokens[token].join)
    }

    #[inline(always)]
    pub(super) fn end_at(&self, join: u32) -> End {
        let JoinState { logical, position, rule, drops_fired, .. } = self.joins[join as usize];
        End { join, rule: rule as usize, length: position, logical, drops_fired }
    }

    pub(super) fn complexity(&self, activation: TokenId) -> u32 {
        match self.joins[self.tokens[activation].join as usize].shape.kind {
            JoinKind::End { complexity, .. } => complexity,
            _ => 0,
        }
    }

    /// Where the arguments of the actions are.
    #[inline(always)]
    pub(super) fn arguments(&self, end: &End) -> &[Place] {
        &self.joins[end.join as usize].shape.key
    }
}

pub(super) struct End {
    join: u32,
    pub(super) rule: usize,
    pub(super) length: u8,
    pub(super) logical: u8,
    pub(super) drops_fired: bool,
}
