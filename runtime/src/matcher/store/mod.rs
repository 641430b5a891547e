//! Everything that the matcher holds, and the stamps that tell what is still current.
//!
//! When a fact is retracted, the matches that it was part of are not looked for. Instead a clock stamps each entry
//! and token as it is made, and an entry that goes is stamped [`Stamp::GONE`]. A match is *current* while nothing
//! that it is made of has a later stamp than its own; whatever takes over a free place is later too. A match that is
//! not current is *stale*, and is dropped by the first search or sweep to meet it.
//!
//! ```text
//! (defrule r (a ?x) (b ?x) (c ?x) =>)
//! (assert (a 1) (b 1))     entry a: 1, its token: 2, entry b: 3, the token of both: 4
//! (retract 1)              entry a: gone, so both tokens are stale
//! ```
//!
//! Where the order of deletion shows, a join is *linked*: its tokens also have [`links`], and are deleted at once.

pub(crate) mod arena;
pub(crate) mod blocks;
pub(crate) mod chains;
pub(crate) mod entity;
pub(crate) mod entry;
pub(crate) mod hash;
pub(crate) mod links;
pub(crate) mod numbered;
pub(crate) mod table;
pub(crate) mod token;

use self::arena::{Arena, Id};
use self::blocks::{Block, Blocks};
use self::entity::{Entities, EntityId};
use self::entry::{Entry, EntryId};
use self::links::Links;
use self::numbered::Numbered;
use self::token::{Partial, Token, TokenId};
use super::NONE;
use crate::index::Window;

/// A reading of the store's clock.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Stamp(pub(crate) u32);

impl Stamp {
    /// Later than any other.
    pub(crate) const GONE: Self = Self(u32::MAX);
    /// As a horizon, it hides only the entries that are leaving.
    pub(crate) const NO_HORIZON: Self = Self(u32::MAX - 1);
}

/// What fills one position of the match in hand.
#[derive(Clone, Copy, Default)]
pub struct Held {
    pub(crate) entry: EntryId,
    /// Where its values start.
    pub(crate) start: u32,
}

/// The entity that is walking a pattern tree.
#[derive(Default)]
pub(crate) struct Walker {
    pub(crate) entity: EntityId,
    pub(crate) block: Block,
    /// Its entity is told when the walk ends.
    pub(crate) newest_entry: EntryId,
    /// The ends of the splits that lead to the node in hand.
    pub(crate) splits: Vec<u32>,
}

pub struct Store {
    pub(crate) entities: Entities,
    pub(crate) entries: Arena<Entry>,
    pub(crate) tokens: Arena<Token>,
    /// By the index of the token, as far as the last that has been linked.
    links: Numbered<Links>,
    /// The ends of the splits of all entries.
    pub(crate) splits: Blocks<u32>,
    pub(crate) walker: Walker,
    pub(crate) clock: Stamp,
    /// No search finds an entry with a later stamp. It is earlier than the clock only while postponed work is done.
    pub(crate) horizon: Stamp,
    /// Whether any match may have gone stale since the last sweep.
    pub(crate) has_losses: bool,
    /// The match in hand, by position. It is filled on the way down, so that no test climbs a token's parents.
    pub(crate) hand: [Held; 256],
}

impl Default for Store {
    fn default() -> Self {
        let mut store = Self {
            entities: Entities::default(),
            entries: Arena::default(),
            tokens: Arena::default(),
            links: Numbered::default(),
            splits: Blocks::default(),
            walker: Walker::default(),
            clock: Stamp::default(),
            horizon: Stamp::NO_HORIZON,
            has_losses: false,
            hand: [Held::default(); 256],
        };
        store.tokens.insert(Token { join: NONE, ..Token::default() });
        store
    }
}

impl Store {
    /// The empty match, from which all others grow.
    pub(crate) const ROOT: TokenId = Id::FIRST;

    pub(crate) fn clear(&mut self) {
        self.entities.clear();
        self.entries.truncate(0);
        self.tokens.truncate(1);
        self.splits.clear();
        (self.clock, self.has_losses) = (Stamp::default(), false);
    }

    /// It must have been cleared.
    #[cold]
    pub(crate) fn give_back_memory(&mut self) {
        self.entities = std::mem::take(self).entities;
        (self.entities.all, self.entities.values) = Default::default();
    }

    /// About how much memory is in use.
    pub(crate) fn bytes(&self) -> usize {
        let links = self.links.len().min(self.tokens.len()) * size_of::<Links>();
        self.entities.bytes() + self.entries.bytes() + self.tokens.bytes() + links + self.splits.bytes()
    }

    #[inline(always)]
    pub(crate) fn tick(&mut self) -> Stamp {
        self.clock.0 += 1;
        self.clock
    }

    pub(crate) fn within_horizon(&self) -> Window {
        Window { first: 1, last: self.horizon.0.into() }
    }

    /// Whether nothing in a match has gone or changed since it had this stamp.
    #[inline(always)]
    pub(crate) fn is_current(&self, mut partial: Partial, stamp: Stamp) -> bool {
        while self.entries[partial.entry].stamp <= stamp {
            if partial.parent == Self::ROOT {
                return true;
            }
            let parent = &self.tokens[partial.parent];
            if parent.stamp > stamp {
                break;
            }
            partial = parent.partial;
        }
        false
    }

    #[inline(always)]
    pub(crate) fn is_token_current(&self, token: TokenId) -> bool {
        self.is_current(self.tokens[token].partial, self.tokens[token].stamp)
    }

    /// Takes a match of this length in hand, and tells whether it [is current](Self::is_current).
    /// A stale one is loaded whole only if it is linked.
    #[inline(always)]
    pub(crate) fn load(&mut self, mut partial: Partial, stamp: Stamp, length: u8) -> bool {
        let mut is_current = true;
        for held in self.hand[..usize::from(length)].iter_mut().rev() {
            let entry = &self.entries[partial.entry];
            *held = Held { entry: partial.entry, start: entry.block.start };
            if entry.stamp > stamp {
                is_current = false;
            }
            if partial.parent == Self::ROOT {
                break;
            }
            let parent = &self.tokens[partial.parent];
            if parent.stamp > stamp {
                return false;
            }
            partial = parent.partial;
        }
        is_current
    }

    #[inline(always)]
    pub(crate) fn load_token(&mut self, token: TokenId, length: u8) -> bool {
        self.load(self.tokens[token].partial, self.tokens[token].stamp, length)
    }

    /// Puts an entry at one position of the match in hand.
    #[inline(always)]
    pub(crate) fn hold(&mut self, position: u8, entry: EntryId) {
        self.hand[usize::from(position)] = self.held(entry);
    }

    #[inline(always)]
    pub(crate) fn held(&self, entry: EntryId) -> Held {
        Held { entry, start: self.entries[entry].block.start }
    }

    /// Makes all that has grown from a token stale. The token itself must be current, or linked.
    #[inline(always)]
    pub(crate) fn renew(&mut self, token: TokenId) {
        self.tokens[token].stamp = self.tick();
        self.has_losses = true;
    }

    #[inline(always)]
    pub(crate) fn end_walk(&mut self) {
        self.entities.all[self.walker.entity].newest_entry = self.walker.newest_entry;
    }

    /// Copies the ends of an entry's splits, and gives their start.
    #[inline(never)]
    pub(crate) fn keep_splits(&mut self, ends: &[u32]) -> u32 {
        let (kept, places) = self.splits.allocate(ends.len());
        places.iter_mut().zip(ends).for_each(|(place, &end)| *place = end);
        kept.start
    }

    #[inline(never)]
    pub(crate) fn release_splits(&mut self, start: u32, count: u8) {
        self.splits.release(Block { start, len: count.into() });
    }

    /// Frees a token that is in no chain and no list.
    #[inline(always)]
    pub(crate) fn free_token(&mut self, id: TokenId) {
        let token = self.tokens.release(id);
        (token.stamp, token.join) = (Stamp::GONE, NONE);
    }

    /// The match without its last so many positions.
    #[inline(always)]
    pub(crate) fn shortened(&self, mut partial: Partial, by: u8) -> Partial {
        for _ in 0..by {
            partial = self.tokens[partial.parent].partial;
        }
        partial
    }

    /// What fills each position of a match of this length, the last first.
    pub(crate) fn entries_backwards(&self, partial: Partial, length: u8) -> impl Iterator<Item = EntryId> {
        let shorter = std::iter::successors(Some(partial), |it| Some(self.tokens[it.parent].partial));
        shorter.take(length.into()).map(|partial| partial.entry)
    }

    /// None for a `*`.
    pub(crate) fn owner(&self, entry: EntryId) -> Option<EntityId> {
        entry.get().map(|entry| self.entries[entry].owner)
    }
}
