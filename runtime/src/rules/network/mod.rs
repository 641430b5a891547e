//! The Rete network: a pattern tree for each template, and the joins below them.
//!
//! Programs depend on the order in which CLIPS makes activations, so every list here has CLIPS's
//! order, and everything runs depth first. `docs/rules.md` states that order.
//!
//! | Modules | Their job |
//! | --- | --- |
//! | `tree`, `plan`, `route`, `walk`, `parts`, `instances` | From an entity to the memories of its patterns |
//! | `memory`, `keys`, `entry`, `token` | What waits at joins, filed by key |
//! | `join`, `search`, `records`, `unmatch` | Making and undoing matches |
//! | `checks`, `test` | Applying tests |
//! | `lookahead` | Firing a match without making it |
//! | `define`, `openers` | Bringing rules into use |
//! | `inspect`, `scan_order` | Looking on |

mod checks;
mod define;
mod entry;
mod inspect;
#[cfg(feature = "objects")]
mod instances;
mod join;
mod keys;
mod lookahead;
mod memory;
mod openers;
mod parts;
mod plan;
mod records;
mod route;
mod scan_order;
mod search;
mod test;
mod token;
mod tree;
mod unmatch;
mod walk;

use self::checks::{Checks, Next};
pub(super) use self::entry::Entry;
use self::entry::EntryId;
pub(super) use self::lookahead::Foreseen;
use self::lookahead::Lookahead;
use self::memory::{Buckets, MemoryState, ShortKey};
use self::parts::{Mark, Marks};
use self::records::{Bound, Records};
use self::route::Routes;
pub(super) use self::token::{Token, TokenId};
use self::tree::NodeState;
use super::arena::{Arena, Id, Link};
use super::entity::EntityId;
use super::shape::{Join, JoinKind, Place, Rulebase};

/// Stands for no join and no node.
const NONE: u32 = u32::MAX;

/// The empty match on the left of every positive join that opens a rule.
const ROOT: TokenId = Id::new(1);

/// What matching needs of a join, in one cache line.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct JoinState {
    shape: &'static Join,
    kind: JoinKind,
    key: ShortKey<Place>,
    /// The first check of its `tests`, and of its `after`.
    tests: Next,
    after: Next,
    /// The first of its tests, if that compares a number of the entry with one of the token.
    bound: Option<Bound>,
    rule: u32,
    /// The position that it fills, which is the length of its tokens.
    position: u8,
    /// The first position that its tests read.
    reach: u8,
    /// Whether the memory on its right is a group's.
    is_group: bool,
    lane: u32,
    first_successor: u32,
    next_sibling: u32,
}

const _: () = assert!(size_of::<JoinState>() == 64 && size_of::<Token>() == 64 && size_of::<Entry>() == 32);

pub(super) struct Network {
    pub(super) tokens: Arena<Token>,
    entries: Arena<Entry>,
    buckets: Buckets,
    joins: Vec<JoinState>,
    /// For each join, how many alternatives of defined rules use it.
    uses: Vec<u32>,
    memories: Vec<MemoryState>,
    nodes: Vec<NodeState>,
    routes: Routes,
    checks: Checks,
    records: Records,
    lookahead: Lookahead,
    /// The joins other than positive ones that open a rule, oldest first, each with its one token.
    openers: Vec<(u32, TokenId)>,
    /// The match in hand: for each position, where the values of its entry start.
    /// It is filled on the way down, so that a test never has to climb a token's parents.
    row: [u32; 256],
    marks: Marks,
    pub(super) last_stamp: u32,
    /// Whether an entity is being retracted, and so some entries are leaving.
    is_retracting: bool,
}

impl Network {
    pub(super) fn new(rulebase: &'static Rulebase) -> Self {
        let mut lanes = vec![0; rulebase.memories.len()];
        let mut checks = Checks::default();
        let mut joins: Vec<JoinState> = Vec::with_capacity(rulebase.joins.len());
        for shape in rulebase.joins {
            let position = shape.parent.map_or(0, |parent| joins[parent as usize].position + 1);
            let memory = shape.right_input().map(|memory| memory as usize);
            let lane = memory.map_or(0, |memory| {
                lanes[memory] += 1;
                lanes[memory] - 1
            });
            joins.push(JoinState {
                shape,
                kind: shape.kind,
                key: ShortKey::of(shape.key),
                tests: checks.add(shape.tests),
                after: checks.add(shape.after),
                bound: Bound::of(shape.tests, position),
                rule: shape.rule,
                position,
                reach: test::reach(shape.tests).min(position),
                is_group: memory.is_some_and(|memory| rulebase.memories[memory].feed().is_some()),
                lane,
                first_successor: NONE,
                next_sibling: NONE,
            });
        }
        let mut buckets = Buckets::default();
        let memories = (0..).zip(rulebase.memories).zip(lanes);
        let memories = memories
            .map(|((number, shape), lanes)| MemoryState::new(number, shape, lanes, &mut buckets))
            .collect();
        let mut network = Self {
            tokens: Arena::default(),
            entries: Arena::default(),
            buckets,
            uses: vec![0; joins.len()],
            joins,
            checks,
            records: Records::default(),
            lookahead: Lookahead::default(),
            memories,
            nodes: rulebase.nodes.iter().map(NodeState::new).collect(),
            routes: Routes::default(),
            openers: Vec::new(),
            row: [0; 256],
            marks: [Mark::default(); 256],
            last_stamp: 0,
            is_retracting: false,
        };
        network.clear();
        network
    }

    /// Forgets every token and entry at once, without the work of undoing matches.
    pub(super) fn clear(&mut self) {
        for (_, token) in self.tokens.iter() {
            if token.level().is_none() {
                self.buckets.set_first(token.lane, Id::NONE);
            }
        }
        for (_, entry) in self.entries.iter() {
            self.buckets.set_oldest(entry.bucket, Id::NONE);
            self.buckets.set_newest(entry.bucket, Id::NONE);
        }
        self.tokens.clear();
        self.entries.clear();
        self.records.forget();
        self.tokens.insert(Token { join: NONE, ..Token::default() });
        self.openers.iter_mut().for_each(|(_, token)| *token = Id::NONE);
    }

    /// Where the value at a place of the match in hand is.
    #[inline(always)]
    pub(super) fn locate(&self, place: Place) -> usize {
        locate(&self.row, place)
    }

    /// Makes a token's match the one in hand, from position `from` up to its length.
    /// Gives the ancestor whose length is `from`.
    #[inline(always)]
    pub(super) fn load(&mut self, mut token: TokenId, from: u8, length: u8) -> TokenId {
        for position in (from..length).rev() {
            let Token { parent, start, .. } = self.tokens[token];
            self.row[usize::from(position)] = start;
            token = parent;
        }
        token
    }

    /// A token and its ancestors, one for each position, the last position first.
    fn ancestry(&self, token: TokenId) -> impl Iterator<Item = &Token> {
        let length = self.joins[self.tokens[token].join as usize].position;
        self.tokens.list(token, |token| token.parent).take(length.into()).map(|token| &self.tokens[token])
    }

    /// What fills each position of a match, the last first.
    pub(super) fn entities_backwards(&self, token: TokenId) -> impl Iterator<Item = Option<EntityId>> {
        self.ancestry(token).map(|token| token.entry.get().map(|entry| self.entries[entry].owner()))
    }

    /// Whether any part of a match is being retracted.
    fn is_doomed(&self, token: TokenId) -> bool {
        let mut chain = self.tokens.list(token, |token| token.parent);
        self.is_retracting && chain.any(|token| self.entries[self.tokens[token].entry].is_leaving())
    }

    /// Makes a token, and puts it first in a lane that starts with `next`.
    #[inline(always)]
    fn add_token(&mut self, join: u32, parent: TokenId, entry: EntryId, lane: u32, next: TokenId) -> TokenId {
        let (token, stamp) = (self.tokens.reserve(), self.last_stamp.wrapping_add(1));
        self.last_stamp = stamp;
        let mut tokens = self.tokens.view();
        let sibling = std::mem::replace(&mut tokens[parent].first_child, token);
        let (mut cousin, mut start) = (Id::NONE, 0);
        tokens[sibling].siblings.previous = token;
        tokens[next].in_lane.previous = token;
        if entry.get().is_some() {
            let entry = &mut self.entries[entry];
            (cousin, start) = (std::mem::replace(&mut entry.first_token, token), entry.start);
            tokens[cousin].of_entry.previous = token;
        }
        let [in_lane, siblings, of_entry] = [Link::before(next), Link::before(sibling), Link::before(cousin)];
        tokens[token] = Token {
            parent,
            entry,
            start,
            join,
            lane,
            in_lane,
            siblings,
            of_entry,
            stamp,
            ..Token::default()
        };
        token
    }

    /// Whether a token, which may have been deleted, is on the agenda.
    pub(super) fn is_activation(&self, token: TokenId) -> bool {
        self.tokens.get(token).is_some_and(|token| token.level().is_some())
    }

    /// The rule that a token at an end join activates, and what that join says of it.
    #[inline(always)]
    pub(super) fn end_of(&self, token: TokenId) -> End {
        self.end_at(self.tokens[token].join)
    }

    #[inline(always)]
    pub(super) fn end_at(&self, join: u32) -> End {
        let JoinState { shape, kind, position, rule, .. } = self.joins[join as usize];
        let (complexity, logical) = match kind {
            JoinKind::End { complexity, logical } => (complexity, logical),
            _ => (0, 0),
        };
        End { rule: rule as usize, arguments: shape.key, length: position, complexity, logical }
    }
}

pub(super) struct End {
    pub(super) rule: usize,
    pub(super) arguments: &'static [Place],
    pub(super) length: u8,
    pub(super) complexity: u32,
    pub(super) logical: u8,
}

#[inline(always)]
fn locate(row: &[u32; 256], Place(position, value): Place) -> usize {
    row[usize::from(position)] as usize + usize::from(value)
}
