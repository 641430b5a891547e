//! The steps of a pattern that a fact must match. Each pair of a token and an entry that go together is passed on.
//!
//! ```text
//! (defrule r (a ?) (b ?) =>)
//! (assert (b 1) (b 2) (a 1))     the token of f-3 arrives, and meets f-1 and then f-2
//! (assert (a 2) (b 3))           the entry of f-5 meets the token of f-4, and then that of f-3
//! ```

use super::search::next_entry;
use super::{Description, pass_on};
use crate::matcher::shortcuts::{self, Among, Newcomer};
use crate::matcher::store::entry::EntryId;
use crate::matcher::store::hash::Hash;
use crate::matcher::store::token::{Filing, Partial, TokenId};
use crate::matcher::store::{Held, Store};
use crate::matcher::{Host, Matcher, test, upkeep};

/// A new token meets the entries oldest first.
pub(super) fn arrive<H: Host, D: Description>(host: &mut H, number: u32, partial: Partial) {
    let Matcher { joins, memories, store, .. } = host.matcher_mut();
    let join = &mut joins[number];
    if join.takes_detour(Among::Entries) {
        return shortcuts::take(host, number, Newcomer::Token(partial));
    }
    let (position, first_successor) = (D::position(|| &join.plan), join.first_successor);
    let hash = D::key(store.in_hand(), || &join.plan);
    let mut next = memories[join.memory].entries.head(hash).oldest;
    let token = join.add_token(number, partial, Filing::under_key(hash), store);
    while let Some(held) = next_entry::<H, D>(host, number, hash, &mut next) {
        host.matcher_mut().store.hand[usize::from(position)] = held;
        pass_on(host, first_successor, Partial { parent: token, entry: held.entry });
    }
    upkeep::poll_now_and_then(host);
}

/// A new entry meets the tokens newest first.
pub(super) fn meet<H: Host, D: Description>(
    host: &mut H,
    number: u32,
    entry: Held,
    hash: Hash,
    mut next: TokenId,
) {
    while let Some((token, is_sure)) = host.matcher_mut().next_token::<D>(number, hash, &mut next, entry) {
        if is_sure || test::goes_with(host, number, entry.entry) {
            let Matcher { joins, store, .. } = host.matcher_mut();
            let join = &joins[number];
            store.hand[usize::from(D::position(|| &join.plan))] = entry;
            let first_successor = join.first_successor;
            pass_on(host, first_successor, Partial { parent: token, entry: entry.entry });
        }
    }
}

/// The entry of a rule's first pattern is a match by itself.
#[inline(always)]
pub(crate) fn start<H: Host>(host: &mut H, number: u32, entry: Held) {
    let Matcher { joins, store, .. } = host.matcher_mut();
    let (first_successor, has_tests) = (joins[number].first_successor, joins[number].has_tests);
    store.hand[0] = entry;
    if !has_tests || passes_first(host, number, entry.entry) {
        pass_on(host, first_successor, Partial { parent: Store::ROOT, entry: entry.entry });
    }
}

#[inline(never)]
fn passes_first<H: Host>(host: &mut H, number: u32, entry: EntryId) -> bool {
    host.matcher().accepts(number, entry).unwrap_or_else(|| test::goes_with(host, number, entry))
}

#[cfg(feature = "eval")]
#[cfg(test)]
mod tests {
    use crate::matcher::testing::Rig;

    #[test]
    fn a_new_entry_meets_tokens_newest_first_and_a_new_token_meets_entries_oldest_first() {
        let mut rig = Rig::new("(a ?) (b ?)");
        rig.assert("a 1, a 2, b 1, b 2, a 3");
        assert_eq!(rig.agenda(), "5,4 5,3 1,4 2,4 1,3 2,3");
    }

    #[test]
    fn the_order_holds_when_memories_have_been_spread() {
        let mut rig = Rig::new("(a ?x ?) (b ?x ?)");
        rig.assert("a 0 1, a 0 2, b 0 1, b 0 2");
        (1..=100).for_each(|key| _ = rig.assert(&format!("a {key} 0, b -{key} 0")));
        while rig.fire().is_some() {}
        rig.assert("b 0 3, a 0 3");
        assert_eq!(rig.agenda(), "206,205 206,4 206,3 1,205 2,205");
    }
}
