//! Entries: what waits on the right of a join.

use super::TokenId;
use super::memory::Bucket;
use crate::rules::arena::{Id, Item, Link};
use crate::rules::entity::EntityId;

pub(super) type EntryId = Id<Entry>;

/// One way in which an entity matches a pattern, or one match of a group.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
pub(in crate::rules) struct Entry {
    /// The entity, or for a group the token, and perhaps [`LEAVING`].
    owner: u32,
    /// Where its values start: at the entity's own, or else at a block of the memory's captures.
    pub(super) start: u32,
    pub(super) bucket: Bucket,
    /// Runs from the oldest to the newest.
    pub(super) in_bucket: Link<Entry>,
    pub(super) older_of_owner: EntryId,
    pub(super) first_token: TokenId,
    pub(super) first_blocked: TokenId,
}

const LEAVING: u32 = 1 << 31;

impl Entry {
    #[inline(always)]
    pub(super) fn of_entity(entity: EntityId, start: u32, bucket: Bucket, older_of_owner: EntryId) -> Self {
        Self { owner: entity.0, start, bucket, older_of_owner, ..Self::default() }
    }

    #[inline(always)]
    pub(super) fn of_group(token: TokenId, bucket: Bucket) -> Self {
        Self { owner: token.0, bucket, ..Self::default() }
    }

    pub(super) fn owner<T>(&self) -> Id<T> {
        Id::new(self.owner & !LEAVING)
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
