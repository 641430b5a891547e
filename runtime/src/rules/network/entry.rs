//! Entries: what waits in an alpha memory, on the right of a join.

use super::TokenId;
use crate::rules::arena::{Id, Item, Link};
use crate::rules::blocks::Block;
use crate::rules::entity::EntityId;
use crate::rules::hash::Hash;

pub(super) type EntryId = Id<Entry>;

/// One way in which an entity matches a pattern.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(in crate::rules) struct Entry {
    /// The values of its entity.
    pub(super) block: Block,
    /// Where the ends of its pattern's splits are kept, if it has any; and perhaps [`LEAVING`].
    pub(super) splits: u32,
    pub(super) owner: EntityId,
    /// Runs from the oldest to the newest.
    pub(super) in_bucket: Link<Entry>,
    pub(super) memory: u32,
    pub(super) hash: Hash,
    pub(super) older_of_owner: EntryId,
    /// The newest token that ends in it.
    pub(super) first_token: TokenId,
    pub(super) first_blocked: TokenId,
    /// The stamp of the last token that was made before it.
    pub(super) stamp: u32,
}

const LEAVING: u32 = 1 << 31;

impl Entry {
    #[inline(always)]
    pub(super) fn splits(&self) -> u32 {
        self.splits & !LEAVING
    }

    /// Whether its entity is being retracted, so that it joins nothing and blocks nothing more.
    #[inline(always)]
    pub(super) fn is_leaving(&self) -> bool {
        self.splits & LEAVING != 0
    }

    #[inline(always)]
    pub(super) fn start_leaving(&mut self) {
        self.splits |= LEAVING;
    }
}

impl Item for Entry {
    fn spare_link(&mut self) -> &mut Id<Self> {
        &mut self.older_of_owner
    }
}
