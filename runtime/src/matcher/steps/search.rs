//! Finding the entries that go with a token, and the tokens that go with an entry.

use super::Description;
use crate::matcher::plan::JoinPlan;
use crate::matcher::read::Match;
use crate::matcher::store::Held;
use crate::matcher::store::entry::EntryId;
use crate::matcher::store::hash::Hash;
use crate::matcher::store::token::{Filing, TokenId};
use crate::matcher::{Host, Matcher, test};

/// The first candidate that the tests did not rule out, if there is one.
#[derive(Clone, Copy)]
pub struct Partner {
    pub(crate) entry: EntryId,
    /// If not, the tests gave no verdict.
    pub(crate) is_sure: bool,
}

/// Goes along a chain from `next`, and so from older entries to newer ones, for one with a hash that goes with the
/// match in hand. `next` is left at the entry after it. An entry that is leaving goes with nothing.
#[inline(always)]
fn search<'a, D: Description>(
    matched: Match<'a>,
    plan: impl FnOnce() -> &'a JoinPlan,
    hash: Hash,
    next: &mut EntryId,
) -> Option<(Held, bool)> {
    next.get()?;
    let accepts = D::accepts(matched, plan);
    loop {
        let entry = &matched.store.entries[*next];
        let held = Held { entry: std::mem::replace(next, entry.in_chain.next), start: entry.block.start };
        if entry.hash == hash {
            let verdict = accepts(matched.of(held));
            if verdict != Some(false) && entry.stamp <= matched.store.horizon {
                return Some((held, verdict.is_some()));
            }
        }
        next.get()?;
    }
}

/// The same, as a function for [`Steps`](super::Steps) to hold.
pub(super) fn entries<D: Description>(
    matched: Match<'_>,
    plan: &JoinPlan,
    hash: Hash,
    mut next: EntryId,
) -> Partner {
    let found = search::<D>(matched, || plan, hash, &mut next);
    found.map_or(Partner { entry: EntryId::NONE, is_sure: true }, |(held, is_sure)| Partner {
        entry: held.entry,
        is_sure,
    })
}

/// The same at the numbered join, with the host's help where the tests need it.
#[inline(always)]
pub(super) fn next_entry<H: Host, D: Description>(
    host: &mut H,
    number: u32,
    hash: Hash,
    next: &mut EntryId,
) -> Option<Held> {
    loop {
        let matcher = host.matcher();
        let (held, is_sure) = search::<D>(matcher.in_hand(), || &matcher.joins[number].plan, hash, next)?;
        if is_sure || test::goes_with(host, number, held.entry) {
            return Some(held);
        }
    }
}

/// The same, for a step that is not written over a description.
#[inline(always)]
pub(crate) fn next_entry_of_any<H: Host>(
    host: &mut H,
    number: u32,
    hash: Hash,
    mut next: EntryId,
) -> Option<EntryId> {
    loop {
        let Partner { entry, is_sure } = host.matcher().search(number, hash, next.get()?);
        if is_sure || test::goes_with(host, number, entry) {
            return entry.get();
        }
        next = host.matcher().store.entries[entry].in_chain.next;
    }
}

impl<H: Host> Matcher<H> {
    #[inline(always)]
    pub(crate) fn search(&self, number: u32, hash: Hash, next: EntryId) -> Partner {
        let join = &self.joins[number];
        (join.steps.search)(self.in_hand(), &join.plan, hash, next)
    }

    /// The verdict of the numbered join on one entry, with the match in hand.
    #[inline(always)]
    pub(crate) fn accepts(&self, number: u32, entry: EntryId) -> Option<bool> {
        let join = &self.joins[number];
        (join.steps.accepts)(self.in_hand(), &join.plan, entry)
    }

    /// The first token with a hash, from `next` on, that the tests do not rule out for an entry; and whether they gave
    /// a verdict. It is then in hand, and `next` is the one after it. Stale tokens are dropped on the way.
    #[inline(always)]
    pub(super) fn next_token<D: Description>(
        &mut self,
        number: u32,
        hash: Hash,
        next: &mut TokenId,
        entry: Held,
    ) -> Option<(TokenId, bool)> {
        loop {
            let id = next.get()?;
            let token = &self.store.tokens[id];
            *next = token.in_chain.next;
            if token.filing != Filing::under_key(hash) {
                continue;
            }
            let position = D::position(|| &self.joins[number].plan);
            if !self.store.load(token.partial, token.stamp, position) && self.drop_unless_linked(id) {
                continue;
            }
            let verdict = D::accepts(self.in_hand(), || &self.joins[number].plan)(self.in_hand().of(entry));
            if verdict != Some(false) {
                return Some((id, verdict.is_some()));
            }
        }
    }
}

#[cfg(feature = "eval")]
#[cfg(test)]
mod tests {
    use crate::matcher::testing::Rig;

    #[test]
    fn only_the_same_key_and_passing_tests_go_together() {
        let mut rig = Rig::new("(a ?x ?y) (b ?x ?z&:(> ?z ?y))");
        rig.assert("b 1 4, b 1 6, b 2 9, a 1 5, b 1 5, b 1 7");
        assert_eq!(rig.agenda(), "4,6 4,2");
    }

    #[test]
    fn the_host_applies_a_test_once_for_each_pair() {
        let mut rig = Rig::new("(a ?x) (b ?y&:(oddp (+ ?x ?y)))");
        rig.assert("a 1, b 0, a 2, b 0");
        assert_eq!((rig.calls.len(), rig.agenda().split(' ').count()), (4, 2));
    }

    #[test]
    fn a_search_drops_the_stale_tokens_that_it_meets() {
        let mut rig = Rig::new("(a ?x) (b ?x)");
        rig.assert("a 1");
        rig.retract(1);
        assert_eq!(rig.tokens(), 1);
        rig.assert("b 1");
        assert_eq!((rig.tokens(), &*rig.agenda()), (0, ""));
    }

    #[test]
    fn the_host_hears_which_value_a_comparison_could_not_take() {
        let mut rig = Rig::new("(a ?x) (b ?y&:(> ?y ?x))");
        rig.assert("a 1, b word, b 2");
        assert_eq!(rig.heard, ["word"]);
        assert_eq!(rig.agenda(), "1,3");
    }
}
