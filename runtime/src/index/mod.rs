//! An index that finds, in their order, the members with a key whose point lies within some limits.
//!
//! Joins and queries both use it. A member has a key for the equalities that are asked of it, and a point with a
//! coordinate for each of two comparisons. "From 3 to 7" is `-x <= -3` and `x <= 7`; "an interval that holds 5" is
//! `start <= 5` and `-end <= -5`.
//!
//! Nobody tells an index that a member has gone. A search asks about each that it finds, and drops the dead.

mod bucket;
pub(crate) mod key;
pub(crate) mod query;
pub(crate) mod trial;

use std::collections::HashMap;
use std::hash::BuildHasherDefault;

use self::bucket::{Bucket, Scan};
use crate::value::NameHasher;

pub(crate) type Point = [f64; 2];

/// As limits, it admits every point.
pub(crate) const UNBOUNDED: Point = [f64::INFINITY; 2];
/// As a point, it lies within any limits.
pub(crate) const ANYWHERE: Point = [f64::NEG_INFINITY; 2];

pub(crate) type WordMap<K, T> = HashMap<K, T, BuildHasherDefault<NameHasher>>;

#[derive(Clone, Copy)]
pub(crate) struct Member {
    /// Its place in the order, which is not zero.
    pub(crate) order: u64,
    pub(crate) id: u32,
    /// Tells apart the times that one member has been filed, if it can change and keep its order.
    pub(crate) version: u32,
    pub(crate) point: Point,
}

impl Member {
    #[inline(always)]
    pub(crate) fn new(order: u64, id: u32, point: Point) -> Self {
        Self { order, id, version: 0, point }
    }
}

/// Up or down the order of members.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Direction {
    Forwards,
    Backwards,
}

impl Direction {
    pub(crate) fn reversed(self) -> Self {
        if self == Self::Forwards { Self::Backwards } else { Self::Forwards }
    }
}

/// The orders that are still to be searched, both ends included.
#[derive(Clone, Copy)]
pub(crate) struct Window {
    pub(crate) first: u64,
    pub(crate) last: u64,
}

impl Window {
    pub(crate) const ALL: Self = Self { first: 1, last: u64::MAX };

    #[inline(always)]
    pub(crate) fn holds(self, order: u64) -> bool {
        self.first <= order && order <= self.last
    }

    /// Leaves out an order, and all that comes before it in a direction.
    #[inline(always)]
    pub(crate) fn pass(&mut self, order: u64, direction: Direction) {
        match direction {
            Direction::Forwards => self.first = order + 1,
            Direction::Backwards => self.last = order - 1,
        }
    }
}

/// What a search asks for.
#[derive(Clone, PartialEq)]
pub(crate) struct Probe {
    pub(crate) keys: Keys,
    pub(crate) limits: Point,
    /// The key of the members that every search must find.
    pub(crate) strays: u64,
}

#[derive(Clone, PartialEq)]
pub(crate) enum Keys {
    One(u64),
    /// Without repeats.
    Any(Vec<u64>),
}

impl Keys {
    pub(crate) fn of(keys: impl Iterator<Item = u64>) -> Self {
        let mut keys = Vec::from_iter(keys);
        keys.sort_unstable();
        keys.dedup();
        Self::Any(keys)
    }

    pub(crate) fn all(&self) -> &[u64] {
        match self {
            Self::One(key) => std::slice::from_ref(key),
            Self::Any(keys) => keys,
        }
    }
}

#[derive(Default)]
pub(crate) struct Index {
    buckets: WordMap<u64, Bucket>,
    /// Whether both coordinates are in use, so that members are best kept in the order of the first.
    is_sorted: bool,
    has_strays: bool,
    /// How many members there are, dead or alive; and how many there were after the last sweep.
    len: usize,
    swept_len: usize,
    /// Counts the members and summaries that searches have looked at.
    pub(crate) steps: u64,
}

impl Index {
    pub(crate) fn new(is_sorted: bool) -> Self {
        Self { is_sorted, ..Self::default() }
    }

    pub(crate) fn is_sorted(&self) -> bool {
        self.is_sorted
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// About how much memory is in use.
    pub(crate) fn bytes(&self) -> usize {
        self.len * size_of::<Member>() + self.buckets.capacity() * size_of::<(u64, Bucket)>()
    }

    pub(crate) fn insert(&mut self, key: u64, member: Member) {
        self.buckets
            .entry(key)
            .and_modify(|it| it.push(member, self.is_sorted))
            .or_insert(Bucket::One(member));
        self.len += 1;
    }

    pub(crate) fn insert_stray(&mut self, key: u64, member: Member) {
        self.has_strays = true;
        self.insert(key, Member { point: ANYWHERE, ..member });
    }

    /// Drops the dead, if there have been enough new members to pay for that. About `living` are not dead.
    pub(crate) fn sweep_now_and_then(&mut self, living: usize, is_alive: &dyn Fn(Member) -> bool) {
        const FEW: usize = 256;
        if self.len > 2 * self.swept_len.max(living) + FEW {
            self.buckets.retain(|_, bucket| bucket.retain(is_alive, self.is_sorted));
            self.len = self.buckets.values().map(|bucket| bucket.members().len()).sum();
            self.swept_len = self.len.max(self.buckets.capacity() / 8);
        }
    }

    fn each_bucket(&mut self, probe: &Probe, mut search: impl FnMut(&mut Bucket) -> u32) {
        for key in probe.keys.all().iter().chain(self.has_strays.then_some(&probe.strays)) {
            self.steps += 1 + self.buckets.get_mut(key).map_or(0, &mut search) as u64;
        }
    }

    /// The first living member in a direction.
    pub(crate) fn first(
        &mut self,
        probe: &Probe,
        mut window: Window,
        direction: Direction,
        is_alive: &dyn Fn(Member) -> bool,
    ) -> Option<Member> {
        let mut first = None;
        self.each_bucket(probe, |bucket| {
            let mut steps = 0;
            loop {
                let mut scan = Scan::new(probe.limits, window, Some(direction));
                bucket.search(&mut scan);
                steps += scan.steps;
                let Some(at) = scan.best else { return steps };
                if is_alive(bucket.members()[at]) {
                    (first, window) = (Some(bucket.members()[at]), scan.window);
                    return steps;
                }
                bucket.bury(at);
            }
        });
        first
    }

    /// All the living members, so that popping them goes in a direction.
    pub(crate) fn all(
        &mut self,
        probe: &Probe,
        window: Window,
        direction: Direction,
        is_alive: &dyn Fn(Member) -> bool,
    ) -> Vec<Member> {
        let mut members = Vec::new();
        self.each_bucket(probe, |bucket| {
            let mut scan = Scan::new(probe.limits, window, None);
            bucket.search(&mut scan);
            for at in scan.all {
                if is_alive(bucket.members()[at]) {
                    members.push(bucket.members()[at])
                } else {
                    bucket.bury(at)
                }
            }
            scan.steps
        });
        members.sort_unstable_by_key(|member| member.order);
        members.dedup_by_key(|member| member.order);
        if direction == Direction::Forwards {
            members.reverse();
        }
        members
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Intervals of many lengths, in no order, of which every third is dead.
    fn intervals(is_sorted: bool) -> (Index, Vec<Member>) {
        let member = |order: u64| {
            let start = (order * 7919 % 1000) as f64;
            Member::new(order, 0, [start, -(start + (order % 40) as f64)])
        };
        let (mut index, members) = (Index::new(is_sorted), Vec::from_iter((1..3000).map(member)));
        members.iter().for_each(|&member| index.insert(0, member));
        (index, members)
    }

    fn is_alive(member: Member) -> bool {
        !member.order.is_multiple_of(3)
    }

    fn holding(at: f64) -> Probe {
        Probe { keys: Keys::One(0), limits: [at, -at], strays: 1 }
    }

    #[test]
    fn it_finds_what_a_scan_finds_in_either_direction() {
        for (is_sorted, at) in [(false, 17.0), (true, 17.0), (true, 500.5), (true, -1.0)] {
            let (mut index, members) = intervals(is_sorted);
            let holds = |it: &&Member| it.point[0] <= at && it.point[1] <= -at && is_alive(**it);
            let expected = Vec::from_iter(members.iter().filter(holds).map(|it| it.order));
            let mut window = Window::ALL;
            let stepped = std::iter::from_fn(|| {
                let order = index.first(&holding(at), window, Direction::Backwards, &is_alive)?.order;
                window.pass(order, Direction::Backwards);
                Some(order)
            });
            assert!(Vec::from_iter(stepped).iter().eq(expected.iter().rev()));
            let all = index.all(&holding(at), Window::ALL, Direction::Backwards, &is_alive);
            assert!(all.iter().map(|it| it.order).eq(expected));
        }
    }

    #[test]
    fn a_search_looks_at_few_members_and_a_sweep_drops_the_dead() {
        let (mut index, _) = intervals(true);
        index.all(&holding(500.0), Window::ALL, Direction::Forwards, &is_alive);
        assert!(index.steps < 500);
        index.sweep_now_and_then(0, &is_alive);
        assert_eq!(index.len(), 2000);
    }

    #[test]
    fn every_search_finds_a_stray() {
        let (mut index, _) = intervals(true);
        index.insert_stray(1, Member::new(4000, 7, UNBOUNDED));
        assert_eq!(
            index.first(&holding(-1.0), Window::ALL, Direction::Forwards, &is_alive).map(|it| it.id),
            Some(7)
        );
    }
}
