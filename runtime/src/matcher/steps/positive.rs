//! The steps of a pattern that a fact must match. Each pair of a token and an entry that go together is passed on.
//!
//! ```text
//! (defrule r (a ?) (b ?) =>)
//! (assert (b 1) (b 2) (a 1))     the token of f-3 arrives, and meets f-1 and then f-2
//! (assert (a 2) (b 3))           the entry of f-5 meets the token of f-4, and then that of f-3
//! ```

use super::search::next_entry;
use super::{Description, pass_on};
use crate::matcher::store::entry::EntryId;
use crate::matcher::store::token::{Filing, Partial};
use crate::matcher::{Host, test, upkeep};

/// A new token meets the entries oldest first.
pub(super) fn arrive<H: Host, D: Description>(host: &mut H, number: u32, partial: Partial) {
    upkeep::poll_now_and_then(host);
    let matcher = host.matcher_mut();
    let mut candidates = matcher.candidates::<D>(number);
    let token = matcher.add_token(number, partial, Filing::under_key(candidates.hash));
    while candidates.next.get().is_some()
        && let Some(entry) = next_entry::<H, D>(host, number, candidates)
    {
        let matcher = host.matcher_mut();
        let join = &matcher.joins[number as usize];
        candidates.next = matcher.store.entries[entry].in_chain.next;
        matcher.store.hold(D::position(&join.plan), entry);
        let first_successor = join.first_successor;
        pass_on(host, first_successor, Partial { parent: token, entry });
    }
}

/// A new entry meets the tokens newest first.
pub(super) fn meet<H: Host, D: Description>(host: &mut H, number: u32, entry: EntryId) {
    let mut next = host.matcher_mut().first_token(number, entry);
    while let Some((token, is_sure)) = host.matcher_mut().next_token::<D>(number, &mut next, entry) {
        if is_sure || test::goes_with(host, number, entry) {
            let matcher = host.matcher_mut();
            let join = &matcher.joins[number as usize];
            matcher.store.hold(D::position(&join.plan), entry);
            let first_successor = join.first_successor;
            pass_on(host, first_successor, Partial { parent: token, entry });
        }
    }
}

/// The entry of a rule's first pattern is a match by itself.
#[inline(always)]
pub(crate) fn start<H: Host>(host: &mut H, number: u32, entry: EntryId) {
    let matcher = host.matcher_mut();
    let join = &matcher.joins[number as usize];
    let (first_successor, has_tests) = (join.first_successor, join.has_tests);
    matcher.store.hold(0, entry);
    if !has_tests || super::search::next_entry_of_any(host, number, host.matcher().only(entry)).is_some() {
        pass_on(host, first_successor, Partial { parent: crate::matcher::store::Store::ROOT, entry });
    }
}
