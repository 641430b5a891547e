//! Skipping the entries whose number is not beyond a limit.
//!
//! A rule finds the greatest of some facts by saying that there is `not` a greater one. Each of them then
//! searches the same entries, and where the numbers rise, as times and counts do, that takes quadratic time.
//! But the first number beyond a limit is always a *record*: it beats all before it. So the records of the
//! latest long search are kept, until any entry is removed, and the next search bisects them.

use std::cmp::Ordering;

use crate::matcher::Matcher;
use crate::matcher::plan::{Comparison, Part, Place, Test};
use crate::matcher::store::entry::EntryId;
use crate::matcher::store::hash::Hash;

/// A search looks at this many entries before it turns to the records.
const SHORT: usize = 4;
/// And they are kept only once so many searches have started at the same entry.
const OFTEN: u32 = 8;
/// A memory with no more entries than this is simply searched.
pub(crate) const LONG: u32 = 32;

/// A test that holds where a slot of an entry compares so with a value of the token.
#[derive(Clone, Copy)]
pub(crate) struct Bound {
    slot: u16,
    comparison: Comparison,
    limit: Place,
}

impl Bound {
    /// The first of the tests of a join at some position, if it is of this form.
    pub(crate) fn of(tests: &[Test], position: u8) -> Option<Self> {
        let &Test::Compare(own, comparison, limit) = tests.first()? else { return None };
        let Part::Slot(slot) = own.part else { return None };
        let is_order = !matches!(comparison, Comparison::Equal | Comparison::Unequal);
        (is_order && own.position == position && limit.position != position).then_some(Self {
            slot,
            comparison,
            limit,
        })
    }
}

#[derive(Default)]
pub(crate) struct Records {
    /// Where the search started, which slot it read, and whether it was for a greater number.
    search: (EntryId, u16, bool),
    holders: Vec<(i64, EntryId)>,
    last_seen: EntryId,
    /// Where the latest search started, and how many in a row have.
    start: EntryId,
    repeats: u32,
    is_off: bool,
}

impl Records {
    #[inline(always)]
    pub(crate) fn forget(&mut self) {
        self.start = EntryId::NONE;
    }
}

impl<H> Matcher<H> {
    pub(crate) fn forgo_bisection(&mut self) {
        self.records.is_off = true;
    }

    /// Leaves out the entries with a hash, from `next` on, as far as their integers fall short of the numbered join's bound.
    #[inline(always)]
    pub(crate) fn skip_to_bound(&mut self, number: u32, hash: Hash, next: EntryId) -> EntryId {
        let records = &mut self.records;
        if std::mem::replace(&mut records.start, next) != next {
            (records.repeats, records.search.0) = (0, EntryId::NONE);
        }
        records.repeats = records.repeats.saturating_add(1);
        if records.repeats < OFTEN { next } else { self.bisect(number, hash, next) }
    }

    #[inline(never)]
    fn bisect(&mut self, number: u32, hash: Hash, mut next: EntryId) -> EntryId {
        if self.records.is_off || self.memories[self.joins[number].memory].entries.len <= LONG {
            return next;
        }
        let (plan, matched) = (&self.joins[number].plan, self.store.in_hand());
        let Some(Bound { slot, comparison, limit }) = Bound::of(&plan.shape.tests, plan.position) else {
            return next;
        };
        let Some(limit) = matched.read(limit).as_integer() else { return next };
        let (entries, records) = (&self.store.entries, &mut self.records);
        // The first entry from `id` on that has the hash.
        let candidate = |id| {
            entries.list(id, |it| it.in_chain.next).find(|&it| entries[it].hash == hash).unwrap_or_default()
        };
        let number = |id: EntryId| matched.entry(id.get()?).slot(slot).as_integer();
        let falls_short = |number: i64| !comparison.admits(number.cmp(&limit));
        next = candidate(next);
        for _ in 0..SHORT {
            if !number(next).is_some_and(falls_short) {
                return next;
            }
            next = candidate(entries[next].in_chain.next);
        }
        if next.get().is_none() {
            return next;
        }
        let seeks_greater = comparison.admits(Ordering::Greater);
        if records.search != (next, slot, seeks_greater) {
            (records.search, records.last_seen) = ((next, slot, seeks_greater), EntryId::NONE);
            records.holders.clear();
        }
        let holders = &mut records.holders;
        if let Some(&(_, holder)) = holders.get(holders.partition_point(|holder| falls_short(holder.0))) {
            return holder;
        }
        next = records.last_seen.get().map_or(next, |seen| candidate(entries[seen].in_chain.next));
        while let Some(number) = number(next).filter(|&number| falls_short(number)) {
            if holders.last().is_none_or(|&(best, _)| number != best && (number > best) == seeks_greater) {
                holders.push((number, next));
            }
            (records.last_seen, next) = (next, candidate(entries[next].in_chain.next));
        }
        next
    }
}

#[cfg(feature = "eval")]
#[cfg(test)]
mod tests {
    use crate::matcher::testing::Rig;

    #[test]
    fn bisection_finds_the_blockers_that_a_search_finds() {
        let firings = |bisects: bool| {
            let mut rig = Rig::new("(go) (a ?x) (not (a ?y&:(> ?y ?x)))");
            rig.matcher.records.is_off = !bisects;
            (0..200).for_each(|at| _ = rig.assert(&format!("a {}", at / 3 + at % 7)));
            rig.assert("go");
            assert_eq!(rig.matcher.records.holders.is_empty(), !bisects);
            let firings = std::iter::from_fn(|| {
                let (fired, rest) = (rig.fire()?, rig.agenda());
                rig.retract(fired.split(',').nth(1)?.parse().ok()?);
                Some((fired, rest))
            });
            Vec::from_iter(firings)
        };
        assert_eq!(firings(true).len(), 200);
        assert_eq!(firings(true), firings(false));
    }
}
