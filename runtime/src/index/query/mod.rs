//! The sieve of a query, which passes over the facts or instances that its condition is sure to reject.
//!
//! The checker hands it the comparisons that the condition starts with. It scans for a row that passes them, and once
//! its scans have added up to several times the rows, it indexes those by the slots compared.

mod comparisons;

use clp_front::language::query::Relation;

pub(crate) use self::comparisons::Comparisons;
use self::comparisons::file;
use super::key::KeyMaker;
use super::trial::{Account, Backoff};
use super::{ANYWHERE, Direction, Index, Member, Probe, Window, WordMap};
use crate::Value;

/// A shorter scan is not counted towards an index.
const LONG_SCAN: usize = 48;

/// A fact or an instance: its place in the order of queries, and its number in its store.
pub(crate) type Row = (u64, u32);

/// The facts of a template, or the instances of a class.
pub(crate) trait Rows {
    fn count(&self) -> usize;
    /// Those from a place in their list on, each with its values.
    fn starting_at(&self, place: usize) -> impl Iterator<Item = (Row, &[Value])>;
    /// The place of the first with a later order.
    fn place_after(&self, order: u64) -> usize;
    /// None if it has gone.
    fn values(&self, row: Row) -> Option<&[Value]>;
}

/// The sieves over the rows of one template or class: one for each way in which queries have compared them at length.
#[derive(Default)]
pub(crate) struct Sieves(Vec<Sieve>);

struct Sieve {
    shape: Vec<(usize, Relation)>,
    /// How many rows its long scans have rejected.
    wasted: usize,
    backoff: Backoff,
    filed: Option<Box<FiledRows>>,
}

struct FiledRows {
    index: Index,
    account: Account,
    /// The order of the last row that has been filed, and the rows that have changed since they were.
    latest: u64,
    changed: Vec<Row>,
    /// For a row that has been filed again, its number and the version that counts.
    versions: WordMap<u64, (u32, u32)>,
    /// What is left of a long answer, with the order that it has got to.
    answer: Option<(Probe, u64, Vec<Member>)>,
}

impl Sieves {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The first row, from a place on, that the comparisons do not reject.
    #[inline(always)]
    pub(crate) fn next(
        &mut self,
        rows: &impl Rows,
        place: usize,
        comparisons: &Comparisons<'_>,
    ) -> Option<Row> {
        if !self.0.is_empty()
            && let Some(found) = self.look_up(rows, place, comparisons)
        {
            return found;
        }
        let (found, rejected) = comparisons.scan(rows.starting_at(place));
        if rejected >= LONG_SCAN {
            self.note_scan(rows.count(), rejected, comparisons);
        }
        found
    }

    #[inline(never)]
    fn note_scan(&mut self, count: usize, rejected: usize, comparisons: &Comparisons<'_>) {
        const SCANS_FOR_AN_INDEX: usize = 12;
        let at =
            self.0.iter().position(|it| it.shape.iter().copied().eq(comparisons.shape())).unwrap_or_else(
                || {
                    let shape = comparisons.shape().collect();
                    self.0.push(Sieve { shape, wasted: 0, backoff: Backoff::default(), filed: None });
                    self.0.len() - 1
                },
            );
        let sieve = &mut self.0[at];
        sieve.wasted += rejected;
        if sieve.filed.is_none() && sieve.wasted >= SCANS_FOR_AN_INDEX * count {
            let bounds = sieve.shape.iter().filter(|it| it.1.is_order()).count();
            sieve.wasted = 0;
            sieve.filed = sieve.backoff.allows(count).then(|| Box::new(FiledRows::new(count, bounds > 1)));
        }
    }

    /// None if there is no index to ask.
    #[inline(never)]
    fn look_up(
        &mut self,
        rows: &impl Rows,
        place: usize,
        comparisons: &Comparisons<'_>,
    ) -> Option<Option<Row>> {
        let is_wanted =
            |it: &&mut Sieve| it.filed.is_some() && it.shape.iter().copied().eq(comparisons.shape());
        let sieve = self.0.iter_mut().find(is_wanted)?;
        if sieve.filed.take_if(|filed| filed.account.is_overdrawn()).is_some() {
            sieve.backoff.fail(rows.count());
        }
        let filed = sieve.filed.as_mut()?;
        let Some(((order, _), _)) = rows.starting_at(place).next() else { return Some(None) };
        filed.update(rows, &sieve.shape);
        let found = filed.first(rows, comparisons.probe()?, order, place == 0);
        let end = found.map_or(u64::MAX, |row| row.0);
        filed.account.credit((end - order).min(rows.count() as u64) as usize);
        Some(found)
    }

    /// Comes after the values of a row have changed.
    #[inline(always)]
    pub(crate) fn note_change(&mut self, row: impl FnOnce() -> Row) {
        if !self.0.is_empty() {
            self.list_change(row());
        }
    }

    #[inline(never)]
    fn list_change(&mut self, row: Row) {
        for sieve in &mut self.0 {
            if let Some(filed) =
                sieve.filed.as_mut().filter(|it| row.0 <= it.latest && it.changed.last() != Some(&row))
            {
                filed.changed.push(row);
            }
            sieve.filed.take_if(|filed| filed.changed.len() > filed.index.len() + LONG_SCAN);
        }
    }

    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        if !self.0.is_empty() {
            self.0.iter_mut().for_each(|sieve| (sieve.wasted, sieve.filed) = (0, None));
        }
    }
}

impl FiledRows {
    fn new(count: usize, is_sorted: bool) -> Self {
        let (index, account) = (Index::new(is_sorted), Account::open(count));
        Self { index, account, latest: 0, changed: Vec::new(), versions: WordMap::default(), answer: None }
    }

    fn update(&mut self, rows: &impl Rows, shape: &[(usize, Relation)]) {
        let before = self.index.len();
        while let Some(row) = self.changed.pop() {
            if let Some(values) = rows.values(row) {
                let version = &mut self.versions.entry(row.0).or_insert((row.1, 0)).1;
                *version = version.wrapping_add(1);
                let version = *version;
                self.insert(row, version, values, shape);
            }
        }
        for (row, values) in rows.starting_at(rows.place_after(self.latest)) {
            self.insert(row, 0, values, shape);
            self.latest = row.0;
        }
        let len = self.index.len();
        self.account.charge_insertions(2 * (len - before));
        self.index.sweep_now_and_then(rows.count(), &|member| is_current(rows, &self.versions, member));
        if self.index.len() < len {
            self.versions.retain(|&order, &mut (id, _)| rows.values((order, id)).is_some());
        }
    }

    fn insert(&mut self, (order, id): Row, version: u32, values: &[Value], shape: &[(usize, Relation)]) {
        let filed = file(shape.iter().map(|&(slot, relation)| (relation, &values[slot])), false);
        let is_wanted = |probe: &Probe| {
            filed.as_ref().is_none_or(|(keys, point)| {
                keys.all().iter().any(|key| probe.keys.all().contains(key))
                    && point.iter().zip(probe.limits).all(|(&own, limit)| own <= limit)
            })
        };
        self.answer.take_if(|(probe, reached, _)| order > *reached && is_wanted(probe));
        let member = |point| Member { order, id, version, point };
        match filed {
            Some((keys, point)) => keys.all().iter().for_each(|&key| self.index.insert(key, member(point))),
            None => self.index.insert_stray(KeyMaker::new(0).of_strays(), member(ANYWHERE)),
        }
    }

    /// The first row from an order on. A query that goes on past its first, and finds each at some cost, gets all.
    fn first(&mut self, rows: &impl Rows, probe: Probe, order: u64, is_start: bool) -> Option<Row> {
        const COSTLY: u64 = 200;
        let (window, is_alive) =
            (Window { first: order, ..Window::ALL }, |it| is_current(rows, &self.versions, it));
        self.account.charge_search();
        if let Some((_, reached, members)) = self.answer.as_mut().filter(|it| it.0 == probe && it.1 < order) {
            while members.pop_if(|it| it.order < order || !is_alive(*it)).is_some() {}
            *reached = members.last().map_or(*reached, |member| member.order);
            return members.pop().map(|member| (member.order, member.id));
        }
        let found = self.index.first(&probe, window, Direction::Forwards, &is_alive);
        if let Some(found) = found.filter(|_| !is_start && self.index.steps > COSTLY) {
            let rest = Window { first: found.order + 1, ..window };
            let members = self.index.all(&probe, rest, Direction::Forwards, &is_alive);
            self.answer = Some((probe, found.order, members));
        }
        self.account.charge_steps(Account::PROBE + std::mem::take(&mut self.index.steps));
        found.map(|member| (member.order, member.id))
    }
}

fn is_current(rows: &impl Rows, versions: &WordMap<u64, (u32, u32)>, member: Member) -> bool {
    versions.get(&member.order).map_or(0, |it| it.1) == member.version
        && rows.values((member.order, member.id)).is_some()
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Table(Vec<[Value; 1]>);

    impl Rows for Table {
        fn count(&self) -> usize {
            self.0.len()
        }

        fn starting_at(&self, place: usize) -> impl Iterator<Item = (Row, &[Value])> {
            self.0
                .iter()
                .enumerate()
                .skip(place)
                .map(|(at, values)| ((at as u64 + 1, at as u32), &values[..]))
        }

        fn place_after(&self, order: u64) -> usize {
            order as usize
        }

        fn values(&self, (_, id): Row) -> Option<&[Value]> {
            Some(&self.0[id as usize])
        }
    }

    fn find(sieves: &mut Sieves, table: &Table, wanted: f64) -> Option<u32> {
        let arguments = [&Value::from(0), &Value::from(Relation::Equal as i64), &wanted.into()];
        sieves.next(table, 0, &Comparisons::read(&arguments, |_| Some(0))?).map(|row| row.1)
    }

    #[test]
    fn long_scans_lead_to_an_index_that_follows_changes_and_stops_at_a_stray() {
        let (mut table, mut sieves) =
            (Table((0..500).map(|number| [number.into()]).collect()), Sieves::default());
        (0..500).for_each(|number| assert_eq!(find(&mut sieves, &table, number.into()), Some(number)));
        assert!(sieves.0[0].filed.is_some());
        for (id, value) in [(7, Value::from(400)), (450, Value::NIL)] {
            table.0[id as usize] = [value];
            sieves.note_change(|| (u64::from(id) + 1, id));
        }
        assert_eq!(
            [400.0, 7.0, 460.0].map(|it| find(&mut sieves, &table, it)),
            [Some(7), Some(450), Some(450)]
        );
    }
}
