//! A pattern tree, flattened into a *route*: steps that each name the step to take next.
//!
//! The order of a tree's nodes depends on the order in which rules are defined, so a route is drawn up when
//! the first fact needs it, and dropped when a rule comes or goes.

use std::collections::{BTreeMap, BTreeSet};

use super::keys::KeyTable;
use super::memory::Bucket;
use super::{NONE, Network};
use crate::Value;
use crate::rules::hash;
use crate::rules::shape::{
    Boundary, Comparison, Join, JoinKind, Length, Node, NodeKind, Part, Place, Seat, Split, Test,
};

/// The number of the step that ends a route.
const END: u32 = NONE;

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub(super) action: Action,
    pub(super) on_pass: u32,
    pub(super) on_fail: u32,
}

#[derive(Clone, Copy)]
#[repr(u8)]
pub(super) enum Action {
    /// Most tests are of this one form, which takes no more than three comparisons.
    SlotWithin {
        slot: u16,
        on_other_head: u32,
        band: Band,
    },
    FieldIs {
        slot: u16,
        start: Boundary,
        words: (u64, u64),
    },
    /// Looks the next step up in one of the `switches`.
    Switch {
        part: Part,
        table: u32,
    },
    Length(Length),
    /// Gives a multifield its first length.
    Split {
        split: Split,
        is_shortest_first: bool,
    },
    /// Gives the numbered split its next length.
    Retry(u8),
    Test {
        on_error: u32,
        test: &'static Test,
        node: &'static Node,
    },
    Remember(u32),
    /// Like `Remember`, where the entry keeps parts of the fact.
    Capture(u32),
    /// Like `Remember`, where the memory's only join opens some rules and tests nothing.
    Open {
        bucket: Bucket,
        first_successor: u32,
    },
}

/// The values with one head, whose payloads lie in a range.
#[derive(Clone, Copy)]
pub(super) struct Band {
    pub(super) head: u64,
    least: u64,
    span: u64,
}

impl Band {
    /// None if the value has to be compared by its contents.
    fn of(value: &Value) -> Option<Self> {
        value.identity().map(|(head, least)| Self { head, least, span: 0 })
    }

    fn of_integers(least: i64, most: i64) -> Self {
        let (head, least) = Value::integer(least).words();
        Self { head, least, span: (most as u64).wrapping_sub(least) }
    }

    #[inline(always)]
    pub(super) fn has_payload(self, payload: u64) -> bool {
        payload.wrapping_sub(self.least) <= self.span
    }
}

#[derive(Default)]
pub(super) struct Routes {
    pub(super) steps: Vec<Step>,
    /// Each gives the step for a value, plus [`Routes::BIAS`].
    pub(super) switches: Vec<KeyTable>,
    /// By root, the first step of the route to all its memories.
    whole: Vec<Option<u32>>,
    /// By the memories that it is confined to and then its root, the first step of any other route.
    partial: BTreeMap<Box<[u32]>, Vec<(u32, u32)>>,
}

impl Routes {
    /// Keeps zero, which a table cannot hold, from being any step or the end.
    pub(super) const BIAS: u32 = 2;
}

impl Network {
    /// The first step from a root to all its memories.
    #[inline(always)]
    pub(super) fn route(&mut self, root: u32) -> u32 {
        match self.routes.whole.get(root as usize) {
            Some(&Some(first)) => first,
            _ => self.draw_whole(root),
        }
    }

    #[cold]
    fn draw_whole(&mut self, root: u32) -> u32 {
        let first = self.draw(root, None);
        self.routes.whole.resize(self.nodes.len(), None);
        self.routes.whole[root as usize] = Some(first);
        first
    }

    /// The first step from a root to some memories. No test is made on the way to any other.
    pub(super) fn route_to(&mut self, root: u32, memories: &[u32]) -> u32 {
        /// A class with many slots can change in very many ways.
        const MOST_ROUTES: usize = 4096;
        let mut known = self.routes.partial.get(memories).into_iter().flatten();
        if let Some(&(_, first)) = known.find(|route| route.0 == root) {
            return first;
        }
        if self.routes.partial.len() >= MOST_ROUTES {
            self.routes = Routes::default();
        }
        let first = self.draw(root, Some(memories));
        self.routes.partial.entry(memories.into()).or_default().push((root, first));
        first
    }

    fn draw(&mut self, root: u32, memories: Option<&[u32]>) -> u32 {
        let mut routes = std::mem::take(&mut self.routes);
        let goal = memories.map(|memories| {
            let in_use = memories.iter().filter(|&&memory| !self.memories[memory as usize].joins.is_empty());
            Goal { memories, nodes: in_use.flat_map(|&memory| self.nodes_above(memory)).collect() }
        });
        let first = Planner { network: self, routes: &mut routes, goal }.children(root, END);
        self.routes = routes;
        first
    }
}

/// The memories that a route is confined to, and the nodes on the way to them.
struct Goal<'a> {
    memories: &'a [u32],
    nodes: BTreeSet<u32>,
}

/// Where to go after a test.
#[derive(Clone, Copy)]
struct Exits {
    on_pass: u32,
    on_fail: u32,
    on_error: u32,
}

/// Draws a route backwards. Each method is told what comes `next`, and gives the first step of its own part.
struct Planner<'a> {
    network: &'a Network,
    routes: &'a mut Routes,
    goal: Option<Goal<'a>>,
}

impl Planner<'_> {
    fn step(&mut self, action: Action, on_pass: u32, on_fail: u32) -> u32 {
        self.routes.steps.push(Step { action, on_pass, on_fail });
        self.routes.steps.len() as u32 - 1
    }

    fn wanted_children(&self, node: u32) -> Vec<u32> {
        let is_wanted = |child: &u32| self.goal.as_ref().is_none_or(|goal| goal.nodes.contains(child));
        self.network.children(node).filter(is_wanted).collect()
    }

    fn children(&mut self, node: u32, next: u32) -> u32 {
        self.wanted_children(node).into_iter().rfold(next, |next, child| self.node(child, next))
    }

    fn node(&mut self, number: u32, next: u32) -> u32 {
        let node = self.network.nodes[number as usize].shape;
        let first = match node.kind {
            NodeKind::Check | NodeKind::Branch(_) => self.inside(number, next),
            NodeKind::Switch(part) => self.switch(number, part, next),
            NodeKind::Split(split) => {
                let retry = (!split.takes_rest).then(|| self.step(Action::Retry(split.number), END, next));
                let inside = self.inside(number, retry.unwrap_or(next));
                retry.into_iter().for_each(|retry| self.routes.steps[retry as usize].on_pass = inside);
                self.step(Action::Split { split, is_shortest_first: node.seat != Seat::First }, inside, next)
            }
        };
        if node.length == Length::Any { first } else { self.step(Action::Length(node.length), first, next) }
    }

    /// A node's tests, then its memory, then its children.
    fn inside(&mut self, number: u32, next: u32) -> u32 {
        let node = self.network.nodes[number as usize].shape;
        let children = self.children(number, next);
        let on_pass = node.memory.map_or(children, |memory| self.memory(memory, children));
        self.tests(node.tests, node, Exits { on_pass, on_fail: next, on_error: next })
    }

    fn memory(&mut self, memory: u32, next: u32) -> u32 {
        let state = &self.network.memories[memory as usize];
        if state.joins.is_empty() || self.goal.as_ref().is_some_and(|goal| !goal.memories.contains(&memory)) {
            return next;
        }
        let join = &self.network.joins[state.joins[0].0 as usize];
        let only_opens = state.joins.len() == 1
            && matches!(join.shape, Join { parent: None, kind: JoinKind::Positive(_), tests: [], .. });
        let action = match state.shape.captures {
            [] if only_opens => {
                Action::Open { bucket: state.only_bucket(), first_successor: join.first_successor }
            }
            [] => Action::Remember(memory),
            _ => Action::Capture(memory),
        };
        self.step(action, next, next)
    }

    fn switch(&mut self, number: u32, part: Part, next: u32) -> u32 {
        /// Up to this many comparisons are quicker than a look-up.
        const FEW: usize = 3;
        let nodes = &self.network.nodes;
        let literal = |branch: u32| match &nodes[branch as usize].shape.kind {
            NodeKind::Branch(literal) => Some((literal, branch)),
            _ => None,
        };
        let branches: Vec<_> = self.wanted_children(number).into_iter().filter_map(literal).collect();
        let comparisons: Option<Vec<_>> = branches.iter().map(|branch| Band::of(branch.0)).collect();
        if let Some(bands) = comparisons.filter(|bands| bands.len() <= FEW) {
            return branches.into_iter().zip(bands).fold(next, |on_fail, ((_, branch), band)| {
                let on_pass = self.inside(branch, next);
                self.equality(part, band, on_pass, on_fail)
            });
        }
        let mut table = KeyTable::default();
        for (literal, branch) in branches {
            if table.is_full() {
                table.make_room(&mut |_| true);
            }
            let (key, first) = (std::iter::once(literal), self.inside(branch, next));
            table.insert(hash::of_key(key.clone()), key, first.wrapping_add(Routes::BIAS));
        }
        self.routes.switches.push(table);
        self.step(Action::Switch { part, table: self.routes.switches.len() as u32 - 1 }, next, next)
    }

    /// `part` is a single field, and `band` holds one value.
    fn equality(&mut self, part: Part, band: Band, on_pass: u32, on_fail: u32) -> u32 {
        let action = match part {
            Part::Slot(slot) => Action::SlotWithin { slot, band, on_other_head: on_fail },
            Part::Field(slot, start) | Part::Fields(slot, start, _) => {
                Action::FieldIs { slot, start, words: (band.head, band.least) }
            }
        };
        self.step(action, on_pass, on_fail)
    }

    fn tests(&mut self, tests: &'static [Test], node: &'static Node, exits: Exits) -> u32 {
        tests.iter().rfold(exits.on_pass, |on_pass, test| self.test(test, node, Exits { on_pass, ..exits }))
    }

    fn test(&mut self, test: &'static Test, node: &'static Node, exits: Exits) -> u32 {
        let Exits { on_pass, on_fail, on_error } = exits;
        let single = |Place(position, at): Place| match position {
            Place::FACT => Some(Part::Slot(at)),
            _ => Some(node.loads[usize::from(at) - 1]).filter(|part| !matches!(part, Part::Fields(..))),
        };
        let bands = |values: &[Value]| values.iter().map(Band::of).collect::<Option<Vec<_>>>();
        let membership = match test {
            Test::Any { of } => {
                return of
                    .iter()
                    .rfold(on_fail, |on_fail, tests| self.tests(tests, node, Exits { on_fail, ..exits }));
            }
            Test::Is(subject, value) => Some((subject, std::slice::from_ref(value), true)),
            Test::IsNot(subject, value) => Some((subject, std::slice::from_ref(value), false)),
            Test::OneOf { subject, places: [], values } => Some((subject, *values, true)),
            _ => None,
        };
        if let Some((&subject, values, sense)) = membership
            && let (Some(part), Some(bands)) = (single(subject), bands(values))
        {
            let (found, missing) = if sense { (on_pass, on_fail) } else { (on_fail, on_pass) };
            return bands.into_iter().rfold(missing, |next, band| self.equality(part, band, found, next));
        }
        let in_full = self.step(Action::Test { test, node, on_error }, on_pass, on_fail);
        let Test::CompareTo(Place(Place::FACT, slot), comparison, ref limit) = *test else { return in_full };
        let Some(limit) = limit.as_integer() else { return in_full };
        let (least, most, inside, outside) = match comparison {
            Comparison::AtMost => (i64::MIN, limit, on_pass, on_fail),
            Comparison::Greater => (i64::MIN, limit, on_fail, on_pass),
            Comparison::AtLeast => (limit, i64::MAX, on_pass, on_fail),
            Comparison::Less => (limit, i64::MAX, on_fail, on_pass),
            Comparison::Equal => (limit, limit, on_pass, on_fail),
            Comparison::Unequal => (limit, limit, on_fail, on_pass),
        };
        let band = Band::of_integers(least, most);
        self.step(Action::SlotWithin { slot, band, on_other_head: in_full }, inside, outside)
    }
}
