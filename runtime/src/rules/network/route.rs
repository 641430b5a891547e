//! A pattern tree, flattened into a *route*: steps that each name the step to take next.
//!
//! The order of a tree's nodes depends on the order in which rules are defined, so a route is drawn up when
//! the first fact needs it, and dropped when a rule comes or goes.

use std::collections::BTreeMap;

use super::keys::KeyTable;
use super::memory::Bucket;
use super::{NONE, Network};
use crate::Value;
use crate::rules::shape::{Boundary, Comparison, Length, Node, Part, Split, Test};

/// The number of the step that ends a route.
pub(super) const END: u32 = NONE;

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
    /// Tells whether two fields of one multislot are the same.
    FieldsAgree {
        slot: u16,
        starts: [Boundary; 2],
    },
    /// Compares two fields of one multislot, if they are integers.
    FieldsCompare {
        slot: u16,
        starts: [Boundary; 2],
        comparison: Comparison,
        on_other_kind: u32,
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
    pub(super) least: u64,
    span: u64,
}

impl Band {
    /// None if the value has to be compared by its contents.
    pub(super) fn of(value: &Value) -> Option<Self> {
        value.identity().map(|(head, least)| Self { head, least, span: 0 })
    }

    pub(super) fn of_integers(least: i64, most: i64) -> Self {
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
}
