//! Drawing up the route through a pattern tree.

use std::collections::BTreeSet;

use super::Network;
use super::keys::KeyTable;
use super::route::{Action, Band, END, Routes, Step};
use crate::rules::hash;
use crate::rules::shape::{
    Boundary, Comparison, Join, JoinKind, Length, Node, NodeKind, Part, Place, Seat, Test,
};

impl Network {
    /// Adds the route from a root to some memories, or to all. Gives its first step.
    pub(super) fn draw(&mut self, root: u32, memories: Option<&[u32]>) -> u32 {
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
        if let Test::Any { of } = test {
            return of
                .iter()
                .rfold(on_fail, |on_fail, tests| self.tests(tests, node, Exits { on_fail, ..exits }));
        }
        self.sameness(test, node, exits).unwrap_or_else(|| {
            let in_full = self.step(Action::Test { test, node, on_error }, on_pass, on_fail);
            self.order_of_integers(test, node, exits, in_full).unwrap_or(in_full)
        })
    }

    /// The steps for a test of whether a field is some constant or other field, if it is such a test.
    fn sameness(&mut self, test: &Test, node: &Node, exits: Exits) -> Option<u32> {
        let Exits { on_pass, on_fail, .. } = exits;
        let (subject, values, on_found, on_missing) = match *test {
            Test::Is(subject, ref value) => (subject, std::slice::from_ref(value), on_pass, on_fail),
            Test::IsNot(subject, ref value) => (subject, std::slice::from_ref(value), on_fail, on_pass),
            Test::OneOf { subject, places: [], values } => (subject, values, on_pass, on_fail),
            Test::Same(left, right) => {
                let (slot, starts) = fields_of_one_slot(node, left, right)?;
                return Some(self.step(Action::FieldsAgree { slot, starts }, on_pass, on_fail));
            }
            _ => return None,
        };
        let (part, bands) =
            (node.single_field(subject)?, values.iter().map(Band::of).collect::<Option<Vec<_>>>()?);
        Some(bands.into_iter().rfold(on_missing, |next, band| self.equality(part, band, on_found, next)))
    }

    /// A step that settles a comparison where both sides are integers, and leaves the rest to `in_full`.
    fn order_of_integers(&mut self, test: &Test, node: &Node, exits: Exits, in_full: u32) -> Option<u32> {
        let Exits { on_pass, on_fail, .. } = exits;
        match *test {
            Test::Compare(left, comparison, right) => {
                let (slot, starts) = fields_of_one_slot(node, left, right)?;
                let action = Action::FieldsCompare { slot, starts, comparison, on_other_kind: in_full };
                Some(self.step(action, on_pass, on_fail))
            }
            Test::CompareTo(Place(Place::FACT, slot), comparison, ref limit) => {
                let limit = limit.as_integer()?;
                let (least, most, inside, outside) = match comparison {
                    Comparison::AtMost => (i64::MIN, limit, on_pass, on_fail),
                    Comparison::Greater => (i64::MIN, limit, on_fail, on_pass),
                    Comparison::AtLeast => (limit, i64::MAX, on_pass, on_fail),
                    Comparison::Less => (limit, i64::MAX, on_fail, on_pass),
                    Comparison::Equal => (limit, limit, on_pass, on_fail),
                    Comparison::Unequal => (limit, limit, on_fail, on_pass),
                };
                let band = Band::of_integers(least, most);
                Some(self.step(Action::SlotWithin { slot, band, on_other_head: in_full }, inside, outside))
            }
            _ => None,
        }
    }
}

fn fields_of_one_slot(node: &Node, left: Place, right: Place) -> Option<(u16, [Boundary; 2])> {
    match (node.single_field(left)?, node.single_field(right)?) {
        (Part::Field(slot, left), Part::Field(other, right)) if slot == other => Some((slot, [left, right])),
        _ => None,
    }
}
