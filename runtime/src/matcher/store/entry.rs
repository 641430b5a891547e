//! Entries: what waits in an alpha memory, on the right of a join.

use super::Stamp;
use super::arena::{Id, Item, Link};
use super::blocks::Block;
use super::entity::EntityId;
use super::hash::Hash;
use super::token::TokenId;

pub(crate) type EntryId = Id<Entry>;

/// One way in which an entity matches a pattern.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Entry {
    /// When it was made, or [`Stamp::GONE`] from the moment that its entity starts to be retracted.
    pub(crate) stamp: Stamp,
    /// The values of its entity.
    pub(crate) block: Block,
    pub(crate) hash: Hash,
    /// Runs from the oldest to the newest.
    pub(crate) in_chain: Link<Entry>,
    pub(crate) memory: u32,
    pub(crate) owner: EntityId,
    pub(crate) older_of_owner: EntryId,
    /// Where the ends of its pattern's splits are kept, if it has any.
    pub(crate) splits: u32,
    /// The newest linked token that ends in it.
    pub(crate) first_token: TokenId,
    /// The token that it has blocked last.
    pub(crate) first_blocked: TokenId,
}

impl Entry {
    #[inline(always)]
    pub(crate) fn is_leaving(&self) -> bool {
        self.stamp == Stamp::GONE
    }
}

impl Item for Entry {
    #[inline(always)]
    fn spare_link(&mut self) -> &mut Id<Self> {
        &mut self.older_of_owner
    }
}
