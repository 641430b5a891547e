//! Skipping the entries whose number is not beyond a limit.
//!
//! A rule finds the greatest of some facts by saying that there is `not` a greater one. Each of them then
//! searches the same bucket, and where the numbers rise, as times and counts do, that takes quadratic time.
//! But the first number beyond a limit is always a *record*: it beats all before it. So the records of the
//! latest long search are kept, until any entry is removed, and the next search bisects them.

use std::cmp::Ordering;

use super::key::SlotPlace;
use super::{EntryId, Network};
use crate::Value;
use crate::rules::arena::Id;
use crate::rules::shape::{Comparison, Test};

/// A search looks at this many entries before it turns to the records.
const SHORT: usize = 8;

/// A test that holds where an entry's value `at` compares so with a value of the token.
#[derive(Clone, Copy)]
pub(super) struct Bound {
    at: u16,
    comparison: Comparison,
    limit: SlotPlace,
}

impl Bound {
    /// The first of the tests of a join at some position, if it is of this form.
    pub(super) fn of(tests: &[Test], position: u8) -> Option<Self> {
        let &Test::Compare(own, comparison, limit) = tests.first()? else { return None };
        let (own, limit) = (SlotPlace::of(&own)?, SlotPlace::of(&limit)?);
        let is_order = !matches!(comparison, Comparison::Equal | Comparison::Unequal);
        (is_order && own.position == position && limit.position != position).then_some(Self {
            at: own.slot,
            comparison,
            limit,
        })
    }
}

#[derive(Default)]
pub(super) struct Records {
    /// Where the search started, which of an entry's values it read, and whether it was for a greater one.
    search: (EntryId, u16, bool),
    holders: Vec<(i64, EntryId)>,
    last_seen: EntryId,
}

impl Records {
    #[inline(always)]
    pub(super) fn forget(&mut self) {
        self.search.0 = Id::NONE;
    }
}

impl Network {
    /// The first entry, from `next` on, that is within a bound or whose value there is no integer.
    #[inline(never)]
    pub(super) fn skip_numbers(&mut self, join: u32, mut next: EntryId, values: &[Value]) -> EntryId {
        let join = &self.joins[join as usize];
        let Some(Bound { at, comparison, limit }) = Bound::of(&join.shape.tests, join.position) else {
            return next;
        };
        let limit = self.entries[self.row[usize::from(limit.position)]].block.start as usize
            + usize::from(limit.slot);
        let Some(limit) = values[limit].as_integer() else { return next };
        let Self { entries, records, .. } = self;
        let number =
            |id: EntryId| values[entries[id.get()?].block.start as usize + usize::from(at)].as_integer();
        let falls_short = |number: i64| !comparison.admits(number.cmp(&limit));
        for _ in 0..SHORT {
            if !number(next).is_some_and(falls_short) {
                return next;
            }
            next = entries[next].in_bucket.next;
        }
        if next.get().is_none() {
            return next;
        }
        let seeks_greater = comparison.admits(Ordering::Greater);
        if records.search != (next, at, seeks_greater) {
            (records.search, records.last_seen) = ((next, at, seeks_greater), Id::NONE);
            records.holders.clear();
        }
        let holders = &mut records.holders;
        if let Some(&(_, holder)) = holders.get(holders.partition_point(|holder| falls_short(holder.0))) {
            return holder;
        }
        next = records.last_seen.get().map_or(next, |seen| entries[seen].in_bucket.next);
        while let Some(number) = number(next).filter(|&number| falls_short(number)) {
            if holders.last().is_none_or(|&(best, _)| number != best && (number > best) == seeks_greater) {
                holders.push((number, next));
            }
            (records.last_seen, next) = (next, entries[next].in_bucket.next);
        }
        next
    }
}
