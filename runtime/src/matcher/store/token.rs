//! Tokens: the matches that wait on the left of a join.

use super::Stamp;
use super::arena::{Id, Item, Link};
use super::entry::EntryId;
use super::hash::Hash;

pub(crate) type TokenId = Id<Token>;

/// A partial match: that of a token, and one more position.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Partial {
    pub(crate) parent: TokenId,
    /// None for the `*` of a not, exists or test join.
    pub(crate) entry: EntryId,
}

impl Partial {
    /// The match that a not, exists or test join passes on for one of its tokens.
    #[inline(always)]
    pub(crate) fn star(parent: TokenId) -> Self {
        Self { parent, entry: EntryId::NONE }
    }
}

/// A match of the positions before a join, waiting at that join.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Token {
    pub(crate) partial: Partial,
    /// When it was made, or last [renewed](super::Store::renew); or [`Stamp::GONE`].
    pub(crate) stamp: Stamp,
    /// When it was made, which gives the order of tokens.
    pub(crate) born: Stamp,
    pub(crate) join: u32,
    pub(crate) filing: Filing,
    /// Every token is in one chain, which its join and its filing name.
    pub(crate) in_chain: Link<Token>,
}

impl Item for Token {
    #[inline(always)]
    fn spare_link(&mut self) -> &mut Id<Self> {
        &mut self.in_chain.next
    }
}

/// Which chain a token is in: that of what blocks it, or else one of its join's.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Filing(u32);

impl Filing {
    #[inline(always)]
    pub(crate) fn under_key(hash: Hash) -> Self {
        Self(hash.0)
    }

    /// For the number of a group's bucket; or at an end join, that of a level of the agenda, or zero.
    #[inline(always)]
    pub(crate) fn under_number(number: u32) -> Self {
        Self::under_key(Hash::of_bits(number))
    }

    /// The blocker is an entry, or in a group a token.
    #[inline(always)]
    pub(crate) fn blocked_by<T>(blocker: Id<T>) -> Self {
        Self(blocker.index())
    }

    #[inline(always)]
    pub(crate) fn blocker<T>(self) -> Option<Id<T>> {
        (self.0 & Hash::TOP_BIT == 0).then_some(Id::at(self.0))
    }

    #[inline(always)]
    pub(crate) fn key(self) -> Hash {
        Hash(self.0)
    }

    #[inline(always)]
    pub(crate) fn number(self) -> u32 {
        self.0 & !Hash::TOP_BIT
    }
}
