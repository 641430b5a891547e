//! Tokens: the matches that wait on the left of a join, or on the agenda.

use super::EntryId;
use crate::rules::arena::{Id, Item, Link};
use crate::rules::hash::Hash;

pub(in crate::rules) type TokenId = Id<Token>;

/// A match of the positions before a join, waiting at that join. Lists of tokens start with the newest.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
pub(in crate::rules) struct Token {
    /// What fills its last position.
    pub(super) last: Position,
    pub(super) parent: TokenId,
    /// [`NONE`](super::NONE) once it is deleted.
    pub(super) join: u32,
    /// The hash of its key if it is in a beta memory, its level if it is on the agenda, and otherwise zero.
    pub(super) filing: u32,
    /// Tells the order in which tokens were made. It wraps.
    pub(super) stamp: u32,
    /// Its neighbours in the beta memory or the level.
    pub(in crate::rules) in_list: Link<Token>,
    pub(super) siblings: Link<Token>,
    pub(super) of_entry: Link<Token>,
    pub(super) first_child: TokenId,
    /// At a not or exists join, the entry that blocks it. At a feed, the entry that it has become.
    pub(super) partner: EntryId,
    pub(super) blocked: Link<Token>,
}

/// One position of a match: an entry, or none for the `*` of a not, exists or test join.
#[derive(Clone, Copy, Default, PartialEq)]
#[repr(C, align(8))]
pub(super) struct Position {
    pub(super) entry: EntryId,
    /// Where the values of the entry's entity start.
    pub(super) start: u32,
}

impl Position {
    pub(super) const STAR: Self = Self { entry: Id::NONE, start: 0 };
}

impl Item for Token {
    fn spare_field(&mut self) -> &mut u32 {
        &mut self.stamp
    }
}

impl Token {
    #[inline(always)]
    pub(super) fn hash(&self) -> Option<Hash> {
        (self.filing & Hash::TOP_BIT != 0).then_some(Hash(self.filing))
    }

    /// Its level of the agenda, if it is an activation.
    #[inline(always)]
    pub(in crate::rules) fn level(&self) -> Option<u32> {
        (self.filing as i32 > 0).then_some(self.filing)
    }

    #[inline(always)]
    pub(in crate::rules) fn set_level(&mut self, level: Option<u32>) {
        self.filing = level.unwrap_or(0);
    }

    /// Like `stamp`, for the order of activation. An end join blocks nothing, so it has room for this.
    pub(in crate::rules) fn activation_stamp(&self) -> u32 {
        self.blocked.next.0
    }

    pub(in crate::rules) fn set_activation_stamp(&mut self, stamp: u32) {
        self.blocked.next = Id::new(stamp);
    }
}
