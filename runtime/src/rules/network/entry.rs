//! Entries: what waits in an alpha memory, on the right of a join.

use super::TokenId;
use crate::rules::arena::{Id, Item, Link};
use crate::rules::blocks::Block;
use crate::rules::hash::Hash;

pub(super) type EntryId = Id<Entry>;

/// One way in which an entity matches a pattern, or one match of a group.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(in crate::rules) struct Entry {
    /// The values of its entity. For a group, `start` is the first token inside the group.
    pub(super) block: Block,
    /// The entity, or for a group the token at its feed; and perhaps [`LEAVING`].
    pub(super) owner: u32,
    /// Runs from the oldest to the newest.
    pub(super) in_bucket: Link<Entry>,
    pub(super) memory: u32,
    pub(super) hash: Hash,
    /// Where the ends of its pattern's splits are kept, if it has any.
    pub(super) splits: u32,
    pub(super) older_of_owner: EntryId,
    pub(super) first_token: TokenId,
    pub(super) first_blocked: TokenId,
    /// The stamp of the last token that was made before it.
    pub(super) stamp: u32,
}

const LEAVING: u32 = 1 << 31;

impl Entry {
    pub(super) fn owner<T>(&self) -> Id<T> {
        Id::new(self.owner & !LEAVING)
    }

    /// For a match of a group, the token with which the match outside went in.
    #[inline(always)]
    pub(super) fn outer_match(&self) -> TokenId {
        Id::new(self.block.start)
    }

    /// Whether its entity is being retracted, so that it joins nothing and blocks nothing more.
    #[inline(always)]
    pub(super) fn is_leaving(&self) -> bool {
        self.owner & LEAVING != 0
    }

    #[inline(always)]
    pub(super) fn start_leaving(&mut self) {
        self.owner |= LEAVING;
    }
}

impl Item for Entry {
    fn spare_field(&mut self) -> &mut u32 {
        &mut self.first_blocked.0
    }
}
