//! Tokens: the matches that wait on the left of a join, or on the agenda.

use super::EntryId;
use crate::rules::arena::{Id, Item, Link};
use crate::rules::hash::Hash;

pub(in crate::rules) type TokenId = Id<Token>;

/// A match of the positions before a join, waiting at that join. Lists of tokens start with the newest.
#[derive(Clone, Copy, Default)]
#[repr(C, align(16))]
pub(in crate::rules) struct Token {
    /// What fills its last position, or none for the `*` of a not, exists or test join.
    pub(super) entry: EntryId,
    pub(super) parent: TokenId,
    /// [`NONE`](super::NONE) once it is deleted.
    pub(super) join: u32,
    /// The hash of its key in a beta memory, or its bucket in a group's with the same top bit; its level on
    /// the agenda; and otherwise zero.
    pub(super) filing: u32,
    /// Tells the order in which tokens were made. It wraps.
    pub(super) stamp: u32,
    /// Likewise for the order of activation.
    pub(in crate::rules) activation_stamp: u32,
    /// Its neighbours in the beta memory or the level.
    pub(in crate::rules) in_list: Link<Token>,
    pub(super) siblings: Link<Token>,
    pub(super) of_entry: Link<Token>,
    pub(super) first_child: TokenId,
    /// At a not or exists join, the entry that blocks it.
    pub(super) partner: EntryId,
    /// Its neighbours among the tokens with the same blocker.
    pub(super) blocked: Link<Token>,
}

impl Item for Token {
    fn spare_link(&mut self) -> &mut Id<Self> {
        &mut self.siblings.next
    }
}

impl Token {
    /// Whether it is in a beta memory or a group's.
    #[inline(always)]
    pub(super) fn is_filed(&self) -> bool {
        self.filing & Hash::TOP_BIT != 0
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
}
