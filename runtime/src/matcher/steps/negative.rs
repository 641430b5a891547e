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

use super::search::{next_entry, next_entry_of_any};
use super::{Description, pass_on, pass_on_star, unmatch};
use crate::matcher::network::join::push;
use crate::matcher::shortcuts::{self, Among, Newcomer, bundles};
use crate::matcher::store::entry::{Entry, EntryId};
use crate::matcher::store::hash::Hash;
use crate::matcher::store::token::{Filing, Partial, Token, TokenId};
use crate::matcher::store::{Held, Stamp};
use crate::matcher::{Host, Matcher, test, upkeep};

/// A free token that is about to be blocked, if its tests hold.
#[derive(Clone, Copy)]
pub(crate) struct Found {
    born: Stamp,
    pub(super) token: TokenId,
    is_sure: bool,
}

pub(super) fn arrive<H: Host, D: Description>(host: &mut H, number: u32, partial: Partial) {
    let matcher = host.matcher_mut();
    if matcher.joins[number].takes_detour(Among::Entries) {
        return shortcuts::take(host, number, Newcomer::Token(partial));
    }
    let join = &matcher.joins[number];
    let hash = D::key(matcher.in_hand(), || &join.plan);
    let mut next = matcher.memories[join.memory].entries.head(hash).oldest;
    let blocker = next_entry::<H, D>(host, number, hash, &mut next);
    file_new_token(
        host,
        number,
        partial,
        blocker.map_or(Filing::under_key(hash), |it| Filing::blocked_by(it.entry)),
    );
}

/// The rest of an arrival, which is the same for every join.
#[inline(never)]
pub(crate) fn file_new_token<H: Host>(host: &mut H, number: u32, partial: Partial, filing: Filing) {
    let Matcher { joins, store, .. } = host.matcher_mut();
    let join = &mut joins[number];
    let (token, first_successor) = (join.add_token(number, partial, filing, store), join.first_successor);
    if filing.blocker::<Entry>().is_some() == join.is_exists
        && (!join.has_after || test::passes_after(host, number))
    {
        pass_on(host, first_successor, Partial::star(token));
    }
    upkeep::poll_now_and_then(host);
}

/// A test join is a `not` that nothing can block.
pub(super) fn arrive_at_test<H: Host>(host: &mut H, number: u32, partial: Partial) {
    file_new_token(host, number, partial, Filing::under_key(Hash::OF_NO_KEY));
}

pub(super) fn meet<H: Host, D: Description>(
    host: &mut H,
    number: u32,
    entry: Held,
    hash: Hash,
    mut next: TokenId,
) {
    let matcher = host.matcher_mut();
    let start = matcher.found.len();
    while let Some((token, is_sure)) = matcher.next_token::<D>(number, hash, &mut next, entry) {
        matcher.note_found(token, is_sure);
    }
    if matcher.found.len() > start {
        block_found(host, number, entry.entry, start);
    }
}

/// Blocks the tokens that have been found since `start`, newest first.
#[inline(never)]
pub(crate) fn block_found<H: Host>(host: &mut H, number: u32, entry: EntryId, start: usize) {
    host.matcher_mut().sort_found(start);
    while let Some(Found { token, is_sure, .. }) = host.matcher_mut().take_found(start) {
        if !is_sure {
            let matcher = host.matcher_mut();
            matcher.store.load_token(token, matcher.joins[number].position);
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
    let Entry { first_blocked: mut next, hash, in_chain, .. } = host.matcher().store.entries[entry];
    while let Some(id) = next.get() {
        // Passing a token on can delete linked ones further down, so the chain is kept whole.
        let matcher = host.matcher_mut();
        let Token { partial, stamp, join: number, .. } = matcher.store.tokens[id];
        if let Some(join) = matcher.joins.get_mut(number) {
            let (position, is_linked, takes_detour) =
                (join.position, join.is_linked, join.takes_detour(Among::Entries));
            matcher.unblock_first(id, entry);
            if !matcher.store.load(partial, stamp, position) && !is_linked {
                matcher.store.free_token(id);
            } else if takes_detour {
                bundles::find_next_blocker(host, number, id, entry);
            } else {
                let blocker = next_entry_of_any(host, number, hash, in_chain.next);
                settle(host, number, id, hash, blocker);
            }
        } else {
            bundles::hand_over(host, id, entry);
        }
        next = host.matcher().store.entries[entry].first_blocked;
    }
}

/// Gives a token that has lost its blocker the next, or else sets it free.
#[inline(always)]
pub(crate) fn settle<H: Host>(
    host: &mut H,
    number: u32,
    token: TokenId,
    hash: Hash,
    blocker: Option<EntryId>,
) {
    match blocker {
        Some(blocker) => host.matcher_mut().block(token, blocker),
        None => {
            host.matcher_mut().set_free(number, token, hash);
            follow_change(host, number, token, false);
        }
    }
}

/// Comes after a free token has been blocked, or a blocked one set free, here or at a group.
#[inline(always)]
pub(super) fn follow_change<H: Host>(host: &mut H, number: u32, token: TokenId, is_blocked: bool) {
    let matcher = host.matcher_mut();
    let join = &matcher.joins[number];
    if is_blocked != join.is_exists {
        if join.is_linked {
            unmatch::delete_children(host, token);
        }
        host.matcher_mut().store.renew(token);
    } else if matcher.store.load_token(token, join.position) {
        // The stamp of a token that is passed on also tells when that was.
        matcher.store.renew(token);
        pass_on_star(host, number, token);
    } else if join.is_linked {
        matcher.store.renew(token);
    }
}

impl<H> Matcher<H> {
    /// The token must be in no chain.
    #[inline(always)]
    pub(crate) fn block(&mut self, token: TokenId, blocker: EntryId) {
        let head = &mut self.store.entries[blocker].first_blocked;
        push(head, token, Filing::blocked_by(blocker), &mut self.store.tokens);
    }

    /// Likewise.
    #[inline(always)]
    fn set_free(&mut self, number: u32, token: TokenId, hash: Hash) {
        let chains = &mut self.joins[number].tokens;
        chains.len += 1;
        push(chains.head_mut(hash), token, Filing::under_key(hash), &mut self.store.tokens);
    }

    /// Takes the first token out of the chain of its blocker.
    #[inline(always)]
    pub(crate) fn unblock_first(&mut self, token: TokenId, blocker: EntryId) {
        let next = self.store.tokens[token].in_chain.next;
        self.store.tokens[next].in_chain.previous = TokenId::NONE;
        self.store.entries[blocker].first_blocked = next;
    }

    #[inline(always)]
    pub(crate) fn note_found(&mut self, token: TokenId, is_sure: bool) {
        self.found.push(Found { born: self.store.tokens[token].born, token, is_sure });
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

#[cfg(feature = "eval")]
#[cfg(test)]
mod tests {
    use crate::matcher::testing::Rig;

    #[test]
    fn each_change_of_blocker_reverses_the_blocked_tokens() {
        for (retracted, order) in [([1, 4], "3,* 2,*"), ([4, 1], "2,* 3,*")] {
            let mut rig = Rig::new("(a ?) (not (b ?))");
            rig.assert("b 1, a 1, a 2, b 2");
            retracted.into_iter().for_each(|index| rig.retract(index));
            assert_eq!(rig.agenda(), order);
        }
    }

    #[test]
    fn a_token_that_is_blocked_and_set_free_has_only_its_new_matches() {
        let mut rig = Rig::new("(a ?x) (not (b ?x)) (c ?x ?)");
        rig.assert("a 1, c 1 1, b 1");
        assert_eq!(rig.agenda(), "");
        rig.retract(3);
        rig.assert("c 1 2");
        assert_eq!(rig.agenda(), "1,*,4 1,*,2");
    }

    #[test]
    fn an_exists_holds_from_its_first_entry_to_its_last() {
        let mut rig = Rig::new("(a ?) (exists (b ?))");
        rig.assert("a 1, b 1, b 2");
        rig.retract(2);
        assert_eq!(rig.agenda(), "1,*");
        rig.retract(3);
        assert_eq!(rig.agenda(), "");
    }
}
