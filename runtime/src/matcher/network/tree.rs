//! The pattern trees: which of their nodes are in use, and in what order.

use crate::Value;
use crate::matcher::NONE;
use crate::matcher::plan::{
    Comparison, Length, Memory, Node, NodeKind, Part, Place, Shared, SiblingOrder, Source, Test,
};
use crate::matcher::steps::walk::Hits;
use crate::matcher::store::hash::{Hash, KeyHasher};
use crate::matcher::store::numbered::Numbered;
use crate::matcher::store::table::Table;

/// The pattern trees of all templates.
pub(crate) struct Trees {
    pub(crate) nodes: Numbered<NodeState>,
    /// The root of the one tree of all object patterns, once a rule has used it.
    pub(crate) object_root: Option<u32>,
    /// The branches in use, by their switch and their literal.
    branches: Table<Branch>,
    /// What the latest walk has reached.
    pub(crate) hits: Hits,
    /// Counts the walks that are confined to some memories.
    pub(crate) partial_walks: u32,
}

/// The commonest nodes of a large tree, in a form that needs no look at their shape.
#[derive(Clone, Copy)]
pub(crate) enum Outline {
    /// It passes every fact.
    Open,
    /// It tests only that an integer in this slot is from `least` to `most`.
    Range {
        slot: u16,
        least: i64,
        most: i64,
    },
    Switch {
        slot: u16,
    },
    Other,
}

impl Outline {
    fn of(node: &Node) -> Self {
        match (&node.kind, node.length, &node.tests[..]) {
            (&NodeKind::Switch(Part::Slot(slot)), Length::Any, _) => Self::Switch { slot },
            (NodeKind::Check | NodeKind::Branch(_), Length::Any, tests) => {
                Self::of_tests(tests).unwrap_or(Self::Other)
            }
            _ => Self::Other,
        }
    }

    fn of_tests(tests: &[Test]) -> Option<Self> {
        tests.iter().try_fold(Self::Open, |so_far, test| {
            let Test::CompareTo(Place { part: Part::Slot(slot), .. }, how, ref limit) = *test else {
                return None;
            };
            let limit = limit.as_integer()?;
            let (low, high) = match how {
                Comparison::Less => (i64::MIN, limit.checked_sub(1)?),
                Comparison::AtMost => (i64::MIN, limit),
                Comparison::Equal => (limit, limit),
                Comparison::AtLeast => (limit, i64::MAX),
                Comparison::Greater => (limit.checked_add(1)?, i64::MAX),
                Comparison::Unequal => return None,
            };
            match so_far {
                Self::Range { slot: same, least, most } => (same == slot).then_some(Self::Range {
                    slot,
                    least: least.max(low),
                    most: most.min(high),
                }),
                _ => Some(Self::Range { slot, least: low, most: high }),
            }
        })
    }
}

/// A branch in use.
#[derive(Clone, Copy, Default)]
pub(crate) struct Branch {
    switch: u32,
    node: u32,
    /// The words of its literal. A long one can also equal a value with other words.
    literal: (u64, u64),
}

#[repr(align(64))]
pub(crate) struct NodeState {
    pub(crate) outline: Outline,
    pub(crate) shape: Shared<Node>,
    /// Children are in the order in which a fact visits them. The branches of a switch are not among them.
    pub(crate) first_child: u32,
    pub(crate) next_sibling: u32,
    /// Where a fact that gets this far is remembered, if that memory is in use.
    pub(crate) memory: u32,
    /// How many memories in use lie at or below it.
    pub(crate) uses: u32,
    /// The number of the latest partial walk that it lay on the way of.
    pub(crate) wanted_by: u32,
    /// For a root: whether the tree has ever differed from the one that was compiled.
    pub(crate) is_edited: bool,
}

impl NodeState {
    pub(crate) fn new(shape: Shared<Node>) -> Self {
        Self {
            outline: Outline::of(&shape),
            shape,
            first_child: NONE,
            next_sibling: NONE,
            memory: NONE,
            uses: 0,
            wanted_by: 0,
            is_edited: false,
        }
    }
}

impl Trees {
    pub(crate) fn new(nodes: &'static [Node]) -> Self {
        Self {
            nodes: nodes.iter().map(|node| NodeState::new(node.into())).collect(),
            object_root: None,
            branches: Table::default(),
            hits: Hits::default(),
            partial_walks: 0,
        }
    }

    fn children(&self, node: u32) -> impl Iterator<Item = u32> + Clone {
        let present = |node: u32| (node != NONE).then_some(node);
        let first = present(self.nodes[node].first_child);
        std::iter::successors(first, move |&child| present(self.nodes[child].next_sibling))
    }

    /// A memory's node and that node's ancestors.
    fn nodes_above(&self, memory: &Memory) -> impl Iterator<Item = u32> {
        let node = match memory.source {
            Source::Pattern(node) => Some(node),
            Source::Group(_) => None,
        };
        std::iter::successors(node, |&node| self.nodes[node].shape.parent)
    }

    /// The template whose facts enter a memory, and the root of its tree.
    pub(super) fn root_above(&self, memory: &Memory) -> Option<(usize, u32)> {
        let root = self.nodes_above(memory).last()?;
        let NodeKind::Root(template) = self.nodes[root].shape.kind else { return None };
        Some((template as usize, root))
    }

    #[inline(always)]
    pub(crate) fn branch(&self, switch: u32, value: &Value) -> Option<u32> {
        let has_literal =
            |node: u32| matches!(&self.nodes[node].shape.kind, NodeKind::Branch(literal) if literal == value);
        let is_it = |it: Branch| it.switch == switch && (it.literal == value.words() || has_literal(it.node));
        self.branches.find(branch_hash(switch, value), is_it).ok().map(|found| found.1.node)
    }

    /// Links the nodes on the way to a memory, which gets its first join.
    pub(super) fn connect(&mut self, number: u32, memory: &Memory) {
        let Source::Pattern(last) = memory.source else { return };
        self.nodes[last].memory = number;
        if self.nodes[last].shape.order == SiblingOrder::ObjectEnd {
            self.object_root = self.nodes_above(memory).last();
        }
        let mut next = Some(last);
        while let Some(number) = next {
            let node = &mut self.nodes[number];
            (node.uses, next) = (node.uses + 1, node.shape.parent);
            if let (1, Some(parent)) = (node.uses, next) {
                self.link_node(number, parent);
            }
        }
    }

    /// Unlinks the nodes that lead only to a memory, which has lost its last join.
    pub(super) fn disconnect(&mut self, memory: &Memory) {
        let Source::Pattern(last) = memory.source else { return };
        self.nodes[last].memory = NONE;
        let mut next = Some(last);
        while let Some(number) = next {
            let node = &mut self.nodes[number];
            (node.uses, node.is_edited, next) = (node.uses - 1, true, node.shape.parent);
            if let (0, Some(parent)) = (node.uses, next) {
                self.unlink_node(number, parent);
            }
        }
    }

    /// Marks the nodes on the way to some memories, for a new partial walk.
    pub(crate) fn want<'m>(&mut self, memories: impl Iterator<Item = &'m Memory>) {
        if self.partial_walks == u32::MAX {
            self.nodes.iter_mut().for_each(|node| node.wanted_by = 0);
            self.partial_walks = 0;
        }
        self.partial_walks += 1;
        for memory in memories {
            let mut next = self.nodes_above(memory).next();
            while let Some(node) = next.map(|node| &mut self.nodes[node]) {
                let is_marked = std::mem::replace(&mut node.wanted_by, self.partial_walks);
                next = node.shape.parent.filter(|_| is_marked != self.partial_walks);
            }
        }
    }

    fn link_node(&mut self, number: u32, parent: u32) {
        let shape = &self.nodes[number].shape;
        if let NodeKind::Branch(literal) = &shape.kind {
            let hash = branch_hash(parent, literal);
            return self.branches.insert(
                self.branches.vacancy(hash),
                hash,
                Branch { switch: parent, node: number, literal: literal.words() },
            );
        }
        let rank = shape.order.rank_among(self.children(parent).map(|it| self.nodes[it].shape.order));
        let link = self.link_after(self.children(parent).take(rank).last(), parent);
        self.nodes[number].next_sibling = std::mem::replace(link, number);
    }

    fn unlink_node(&mut self, number: u32, parent: u32) {
        let node = &self.nodes[number];
        if let NodeKind::Branch(literal) = &node.shape.kind {
            if let Ok((cell, _)) = self.branches.find(branch_hash(parent, literal), |it| it.node == number) {
                self.branches.remove(cell);
            }
            return;
        }
        let next = node.next_sibling;
        *self.link_after(self.children(parent).take_while(|&child| child != number).last(), parent) = next;
    }

    fn link_after(&mut self, sibling: Option<u32>, parent: u32) -> &mut u32 {
        match sibling {
            Some(sibling) => &mut self.nodes[sibling].next_sibling,
            None => &mut self.nodes[parent].first_child,
        }
    }
}

#[inline(always)]
fn branch_hash(switch: u32, literal: &Value) -> Hash {
    KeyHasher::default().add_number(switch).add(literal).finish()
}
