//! The members that have one key, under a forest of summaries that lets a search pass over most of them.
//!
//! Members are only ever appended. Each complete run of 8 gets a summary, each 4 of those get one, and so on, so
//! that a few complete trees cover all but the last members. Where members are sorted, that is done within a tree
//! when it is complete, and so each is moved once for each level.

use std::ops::Range;

use super::{Direction, Member, Point, Window};

const LEAF: usize = 8;
const BRANCHES: usize = 4;

/// The point of a member that is dead. No comparison holds of it, and `min` passes over it.
const BURIED: Point = [f64::NAN; 2];

/// The least coordinates among some living members, and the range of their orders.
#[derive(Clone, Copy)]
struct Summary {
    least: Point,
    orders: Window,
}

impl Summary {
    const OF_NONE: Self = Self { least: BURIED, orders: Window { first: u64::MAX, last: 0 } };

    fn of(member: &Member) -> Self {
        let orders = Window { first: member.order, last: member.order };
        if member.is_buried() { Self::OF_NONE } else { Self { least: member.point, orders } }
    }

    fn and(self, other: Self) -> Self {
        let (own, others) = (self.orders, other.orders);
        Self {
            least: [self.least[0].min(other.least[0]), self.least[1].min(other.least[1])],
            orders: Window { first: own.first.min(others.first), last: own.last.max(others.last) },
        }
    }
}

/// One search of a bucket.
pub(super) struct Scan {
    limits: Point,
    /// It closes in on the `best`.
    pub(super) window: Window,
    /// The way in which the first is wanted, or none if all are.
    direction: Option<Direction>,
    pub(super) best: Option<usize>,
    pub(super) all: Vec<usize>,
    pub(super) steps: u32,
}

impl Scan {
    pub(super) fn new(limits: Point, window: Window, direction: Option<Direction>) -> Self {
        Self { limits, window, direction, best: None, all: Vec::new(), steps: 0 }
    }

    #[inline(always)]
    fn admits(&self, least: Point, orders: Window) -> bool {
        (least[0] <= self.limits[0])
            & (least[1] <= self.limits[1])
            & (orders.first <= self.window.last)
            & (orders.last >= self.window.first)
    }

    /// `start` is the place of the first in its bucket.
    #[inline(always)]
    fn look_at(&mut self, start: usize, members: &[Member]) {
        self.steps += members.len() as u32;
        for (at, &Member { order, point, .. }) in (start..).zip(members) {
            if self.admits(point, Window { first: order, last: order }) {
                self.note(at, order);
            }
        }
    }

    #[inline(always)]
    fn note(&mut self, at: usize, order: u64) {
        match self.direction {
            Some(direction) => {
                self.window.pass(order, direction.reversed());
                self.best = Some(at);
            }
            None => self.all.push(at),
        }
    }
}

/// Most keys have one member, which then needs no room of its own.
pub(super) enum Bucket {
    One(Member),
    Many(Box<Forest>),
}

impl Bucket {
    pub(super) fn members(&self) -> &[Member] {
        match self {
            Self::One(member) => std::slice::from_ref(member),
            Self::Many(forest) => &forest.members,
        }
    }

    pub(super) fn push(&mut self, member: Member, is_sorted: bool) {
        match self {
            Self::One(only) if only.is_buried() => *only = member,
            Self::One(first) => {
                *self = Self::Many(Box::new(Forest { members: vec![*first, member], levels: Vec::new() }))
            }
            Self::Many(forest) => forest.push(member, is_sorted),
        }
    }

    #[inline]
    pub(super) fn search(&self, scan: &mut Scan) {
        match self {
            Self::One(_) => scan.look_at(0, self.members()),
            Self::Many(forest) => forest.search(scan),
        }
    }

    /// Keeps a dead member from being found again.
    pub(super) fn bury(&mut self, at: usize) {
        match self {
            Self::One(member) => member.point = BURIED,
            Self::Many(forest) => forest.bury(at),
        }
    }

    /// Tells whether any member is left.
    pub(super) fn retain(&mut self, is_alive: &dyn Fn(Member) -> bool, is_sorted: bool) -> bool {
        match self {
            Self::One(member) => !member.is_buried() && is_alive(*member),
            Self::Many(forest) => forest.retain(is_alive, is_sorted),
        }
    }
}

impl Member {
    fn is_buried(&self) -> bool {
        self.point[0].is_nan()
    }
}

#[derive(Default)]
pub(super) struct Forest {
    members: Vec<Member>,
    /// The summaries of leaves come first.
    levels: Vec<Vec<Summary>>,
}

/// How many members a summary at some level stands for.
fn span(level: usize) -> usize {
    LEAF * BRANCHES.pow(level as u32)
}

impl Forest {
    fn len(&self) -> usize {
        self.members.len()
    }

    fn push(&mut self, member: Member, is_sorted: bool) {
        self.members.push(member);
        if self.len().is_multiple_of(LEAF) {
            self.complete_tree(is_sorted);
        }
    }

    fn complete_tree(&mut self, is_sorted: bool) {
        let len = self.len();
        let height = (0..).take_while(|&level| len.is_multiple_of(span(level))).count();
        let mut changed = len - 1;
        if is_sorted {
            changed = len - span(height - 1);
            self.members[changed..].sort_by(|left, right| left.point[0].total_cmp(&right.point[0]));
        }
        self.levels.resize_with(self.levels.len().max(height), Vec::new);
        for level in 0..height {
            self.levels[level].truncate(changed / span(level));
            for at in changed / span(level)..len / span(level) {
                let summary = self.summarise(level, at);
                self.levels[level].push(summary);
            }
        }
    }

    fn summarise(&self, level: usize, at: usize) -> Summary {
        match level.checked_sub(1) {
            None => {
                self.members[at * LEAF..][..LEAF].iter().map(Summary::of).fold(Summary::OF_NONE, Summary::and)
            }
            Some(below) => self.levels[below][at * BRANCHES..][..BRANCHES]
                .iter()
                .copied()
                .fold(Summary::OF_NONE, Summary::and),
        }
    }

    fn bury(&mut self, member: usize) {
        self.members[member].point = BURIED;
        let mut at = member / LEAF;
        for level in 0..self.levels.len() {
            if at < self.levels[level].len() {
                self.levels[level][at] = self.summarise(level, at);
            }
            at /= BRANCHES;
        }
    }

    fn retain(&mut self, is_alive: &dyn Fn(Member) -> bool, is_sorted: bool) -> bool {
        let len = self.len();
        self.members.retain(|&member| !member.is_buried() && is_alive(member));
        if self.len() < len && !self.levels.is_empty() {
            let mut members = std::mem::take(self).members;
            members.sort_unstable_by_key(|member| member.order);
            members.into_iter().for_each(|member| self.push(member, is_sorted));
        }
        !self.members.is_empty()
    }

    fn search(&self, scan: &mut Scan) {
        let roots = |level: usize| self.levels[level].len() / BRANCHES * BRANCHES..self.levels[level].len();
        let latest = self.len() / LEAF * LEAF;
        if scan.direction == Some(Direction::Backwards) {
            scan.look_at(latest, &self.members[latest..]);
            (0..self.levels.len()).for_each(|level| self.search_trees(level, roots(level), scan));
        } else {
            (0..self.levels.len()).rev().for_each(|level| self.search_trees(level, roots(level), scan));
            scan.look_at(latest, &self.members[latest..]);
        }
    }

    fn search_trees(&self, level: usize, trees: Range<usize>, scan: &mut Scan) {
        let summaries = &self.levels[level][trees.clone()];
        let (Some(first), Some(last)) = (summaries.first(), summaries.last()) else { return };
        // What is found early rules out the most.
        let starts_at_end = match scan.direction {
            Some(Direction::Forwards) => last.orders.first < first.orders.first && first.orders.last != 0,
            Some(Direction::Backwards) => last.orders.last > first.orders.last || last.orders.last == 0,
            None => false,
        };
        scan.steps += summaries.len() as u32;
        for turn in 0..summaries.len() {
            let own = if starts_at_end { summaries.len() - 1 - turn } else { turn };
            if scan.admits(summaries[own].least, summaries[own].orders) {
                let at = trees.start + own;
                match level.checked_sub(1) {
                    Some(below) => self.search_trees(below, at * BRANCHES..(at + 1) * BRANCHES, scan),
                    None => scan.look_at(at * LEAF, &self.members[at * LEAF..][..LEAF]),
                }
            }
        }
    }
}
