//! The steps of a `not` or an `exists` of one pattern.
//!
//! The first entry that goes with a token *blocks* it. A `not` passes on the tokens that are free, and an `exists`
//! those that are blocked. A blocked token moves to its blocker's chain, so a new entry searches only free ones.
//! When the blocker goes, its tokens look for a later one, the last to be blocked first.
//!
//! ```text
//! (defrule r (a ?) (not (b ?)) =>)
//! (assert (a 1) (b 1) (b 2))     f-2 blocks the token of f-1
//! (retract 2)                    f-3 takes over
//! (retract 3)                    the token is free, and is passed on
//! ```

use super::search::{Candidates, next_entry, next_entry_of_any};
use super::{Description, pass_on_star, unmatch};
use crate::matcher::network::join::push;
use crate::matcher::store::Stamp;
use crate::matcher::store::entry::EntryId;
use crate::matcher::store::hash::Hash;
use crate::matcher::store::token::{Filing, Partial, TokenId};
use crate::matcher::{Host, Matcher, test, upkeep};

/// A free token that is about to be blocked, if its tests hold.
#[derive(Clone, Copy)]
pub(crate) struct Found {
    pub(super) born: Stamp,
    pub(super) token: TokenId,
    pub(super) is_sure: bool,
}

pub(super) fn arrive<H: Host, D: Description>(host: &mut H, number: u32, partial: Partial) {
    upkeep::poll_now_and_then(host);
    let matcher = host.matcher_mut();
    let candidates = matcher.skip_to_bound(number, matcher.candidates::<D>(number));
    let blocker = next_entry::<H, D>(host, number, candidates);
    let filing = blocker.map_or(Filing::under_key(candidates.hash), Filing::blocked_by);
    let token = host.matcher_mut().add_token(number, partial, filing);
    if blocker.is_some() == host.matcher().joins[number as usize].is_exists {
        pass_on_star(host, number, token);
    }
}

/// A test join is a `not` that nothing can block.
pub(super) fn arrive_at_test<H: Host>(host: &mut H, number: u32, partial: Partial) {
    let token = host.matcher_mut().add_token(number, partial, Filing::under_key(Hash::OF_NO_KEY));
    pass_on_star(host, number, token);
}

pub(super) fn meet<H: Host, D: Description>(host: &mut H, number: u32, entry: EntryId) {
    let matcher = host.matcher_mut();
    let (mut next, start) = (matcher.first_token(number, entry), matcher.found.len());
    while let Some((token, is_sure)) = matcher.next_token::<D>(number, &mut next, entry) {
        matcher.found.push(Found { born: matcher.store.tokens[token].born, token, is_sure });
    }
    if matcher.found.len() > start {
        block_found(host, number, entry, start);
    }
}

/// Blocks the tokens that have been found since `start`, newest first.
#[inline(never)]
fn block_found<H: Host>(host: &mut H, number: u32, entry: EntryId, start: usize) {
    host.matcher_mut().sort_found(start);
    while let Some(Found { token, is_sure, .. }) = host.matcher_mut().take_found(start) {
        if !is_sure {
            let matcher = host.matcher_mut();
            matcher.store.load_token(token, matcher.joins[number as usize].position);
            if !test::goes_with(host, number, entry) {
                continue;
            }
        }
        let matcher = host.matcher_mut();
        matcher.unfile(token);
        matcher.block(token, entry);
        follow_change(host, number, token, true);
    }
}

/// Hands the tokens that an entry blocks to later entries, or else sets them free.
#[inline(never)]
pub(super) fn release_all<H: Host>(host: &mut H, entry: EntryId) {
    while let Some(token) = host.matcher().store.entries[entry].first_blocked.get() {
        let matcher = host.matcher_mut();
        let number = matcher.store.tokens[token].join;
        let join = &matcher.joins[number as usize];
        let is_stale = !matcher.store.load_token(token, join.position) && !join.is_linked;
        matcher.unfile(token);
        if is_stale {
            matcher.store.free_token(token);
            continue;
        }
        let leaving = &matcher.store.entries[entry];
        let later = matcher.skip_to_bound(number, Candidates::from(leaving.in_chain.next, leaving.hash));
        match later.next.get().and_then(|_| next_entry_of_any(host, number, later)) {
            Some(blocker) => host.matcher_mut().block(token, blocker),
            None => {
                host.matcher_mut().set_free(number, token, later.hash);
                follow_change(host, number, token, false);
            }
        }
    }
}

/// Comes after a free token has been blocked, or a blocked one set free, here or at a group.
#[inline(always)]
pub(super) fn follow_change<H: Host>(host: &mut H, number: u32, token: TokenId, is_blocked: bool) {
    let matcher = host.matcher_mut();
    let join = &matcher.joins[number as usize];
    if is_blocked != join.is_exists {
        if join.is_linked {
            unmatch::delete_children(host, token);
        }
        host.matcher_mut().store.renew(token);
    } else if matcher.store.load_token(token, join.position) {
        // The stamp of a token that is passed on also tells when that was.
        matcher.store.renew(token);
        pass_on_star(host, number, token);
    }
}

impl<H> Matcher<H> {
    /// The token must be in no chain.
    #[inline(always)]
    fn block(&mut self, token: TokenId, blocker: EntryId) {
        let head = &mut self.store.entries[blocker].first_blocked;
        push(head, token, Filing::blocked_by(blocker), &mut self.store.tokens);
    }

    /// Likewise.
    #[inline(always)]
    fn set_free(&mut self, number: u32, token: TokenId, hash: Hash) {
        let chains = &mut self.joins[number as usize].tokens;
        chains.len += 1;
        push(chains.head_mut(hash), token, Filing::under_key(hash), &mut self.store.tokens);
    }

    /// Tokens that have been set free are out of order in their chain.
    #[inline(always)]
    pub(super) fn sort_found(&mut self, start: usize) {
        if self.found.len() > start + 1 {
            sort_by_age(&mut self.found[start..]);
        }
    }

    /// Blocking one token can block others further down, which are found after these and taken before them.
    #[inline(always)]
    pub(super) fn take_found(&mut self, start: usize) -> Option<Found> {
        if self.found.len() > start { self.found.pop() } else { None }
    }
}

#[inline(never)]
fn sort_by_age(found: &mut [Found]) {
    found.sort_unstable_by_key(|found| found.born);
}
