//! Tokens: what waits on the left of a join, or on the agenda.

use super::EntryId;
use crate::rules::arena::{Id, Item, Link};

pub(in crate::rules) type TokenId = Id<Token>;

/// A match of the positions before a join, waiting at that join. Lists of tokens start with the newest.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(in crate::rules) struct Token {
    pub(in crate::rules) parent: TokenId,
    /// What fills the last position, unless that is a `*`.
    pub(in crate::rules) entry: EntryId,
    /// Where the values of `entry` start.
    pub(super) start: u32,
    /// [`NONE`](super::NONE) once it is deleted.
    pub(in crate::rules) join: u32,
    /// Its lane in a bucket, or its level of the agenda with [`ON_AGENDA`] added, or zero.
    pub(super) lane: u32,
    pub(in crate::rules) in_lane: Link<Token>,
    pub(super) first_child: TokenId,
    pub(super) siblings: Link<Token>,
    pub(super) of_entry: Link<Token>,
    /// At a not or exists join, the entry that blocks it. At a feed, the entry that it has become.
    pub(super) partner: EntryId,
    pub(super) blocked: Link<Token>,
    /// Tells the order in which tokens were made. It wraps.
    pub(in crate::rules) stamp: u32,
}

impl Item for Token {
    fn spare_field(&mut self) -> &mut u32 {
        &mut self.stamp
    }
}

const ON_AGENDA: u32 = 1 << 31;

impl Token {
    /// Its level of the agenda, if it is an activation.
    #[inline(always)]
    pub(in crate::rules) fn level(&self) -> Option<u32> {
        self.lane.checked_sub(ON_AGENDA)
    }

    #[inline(always)]
    pub(in crate::rules) fn set_level(&mut self, level: Option<u32>) {
        self.lane = level.map_or(0, |level| level + ON_AGENDA);
    }

    /// Like `stamp`, for the order of activation. An end join blocks nothing, so it has room for this.
    pub(in crate::rules) fn activation_stamp(&self) -> u32 {
        self.blocked.next.0
    }

    pub(in crate::rules) fn set_activation_stamp(&mut self, stamp: u32) {
        self.blocked.next = Id::new(stamp);
    }
}
