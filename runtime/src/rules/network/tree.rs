//! The pattern tree: which of its nodes are in use, and in what order.

use super::{NONE, Network};
use crate::Value;
use crate::rules::hash::{Hash, KeyHasher};
use crate::rules::shape::{
    Comparison, Length, Node, NodeKind, Part, Place, Shared, SiblingOrder, Source, Test, Tree,
};

/// The commonest nodes of a large tree, in a form that needs no look at their shape.
#[derive(Clone, Copy)]
pub(super) enum Outline {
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
pub(super) struct Branch {
    switch: u32,
    node: u32,
    /// The words of its literal. A long one can also equal a value with other words.
    literal: (u64, u64),
}

#[repr(align(64))]
pub(super) struct NodeState {
    pub(super) outline: Outline,
    pub(super) shape: Shared<Node>,
    /// Children are in the order in which a fact visits them. The branches of a switch are not among them.
    pub(super) first_child: u32,
    pub(super) next_sibling: u32,
    /// Where a fact that gets this far is remembered, if that memory is in use.
    pub(super) memory: u32,
    /// How many memories in use lie at or below it.
    pub(super) uses: u32,
    /// The number of the latest partial walk that it lay on the way of.
    pub(super) wanted_by: u32,
    /// For a root: whether the tree has ever differed from the one that was compiled.
    pub(super) is_edited: bool,
}

impl NodeState {
    pub(super) fn new(shape: Shared<Node>) -> Self {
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

impl Network {
    /// Whether generated code stands for the tree at a root, as it is now.
    #[inline(always)]
    pub(super) fn is_as_compiled(&self, root: u32, tree: &Tree) -> bool {
        let root = &self.nodes[root as usize];
        root.uses == tree.memories && !root.is_edited
    }

    fn children(&self, node: u32) -> impl Iterator<Item = u32> + Clone {
        let present = |node: u32| (node != NONE).then_some(node);
        let first = present(self.nodes[node as usize].first_child);
        std::iter::successors(first, move |&child| present(self.nodes[child as usize].next_sibling))
    }

    /// A memory's node and that node's ancestors.
    pub(super) fn nodes_above(&self, memory: u32) -> impl Iterator<Item = u32> {
        let node = match self.memories[memory as usize].shape.source {
            Source::Pattern(node) => Some(node),
            Source::Group(_) => None,
        };
        std::iter::successors(node, |&node| self.nodes[node as usize].shape.parent)
    }

    /// The template whose facts enter a memory, and the root of its tree.
    pub(in crate::rules) fn tree_of(&self, memory: u32) -> Option<(usize, u32)> {
        let root = self.nodes_above(memory).last()?;
        let NodeKind::Root(template) = self.nodes[root as usize].shape.kind else { return None };
        Some((template as usize, root))
    }

    #[inline(always)]
    pub(super) fn branch(&self, switch: u32, value: &Value) -> Option<u32> {
        let has_literal = |node: u32| matches!(&self.nodes[node as usize].shape.kind, NodeKind::Branch(literal) if literal == value);
        let is_it = |it: Branch| it.switch == switch && (it.literal == value.words() || has_literal(it.node));
        self.branches.find(branch_hash(switch, value), is_it).ok().map(|found| found.1.node)
    }

    /// Links the nodes on the way to a memory, which gets its first join.
    pub(super) fn use_memory(&mut self, memory: u32) {
        let Source::Pattern(last) = self.memories[memory as usize].shape.source else { return };
        self.nodes[last as usize].memory = memory;
        if self.nodes[last as usize].shape.order == SiblingOrder::ObjectEnd {
            self.object_root = self.nodes_above(memory).last();
        }
        let mut next = Some(last);
        while let Some(number) = next {
            let node = &mut self.nodes[number as usize];
            (node.uses, next) = (node.uses + 1, node.shape.parent);
            if let (1, Some(parent)) = (node.uses, next) {
                self.link_node(number, parent);
            }
        }
    }

    /// Unlinks the nodes that lead only to a memory, which has lost its last join.
    pub(super) fn disuse_memory(&mut self, memory: u32) {
        let Source::Pattern(last) = self.memories[memory as usize].shape.source else { return };
        self.nodes[last as usize].memory = NONE;
        let mut next = Some(last);
        while let Some(number) = next {
            let node = &mut self.nodes[number as usize];
            (node.uses, node.is_edited, next) = (node.uses - 1, true, node.shape.parent);
            if let (0, Some(parent)) = (node.uses, next) {
                self.unlink_node(number, parent);
            }
        }
    }

    fn link_node(&mut self, number: u32, parent: u32) {
        let shape = &self.nodes[number as usize].shape;
        if let NodeKind::Branch(literal) = &shape.kind {
            let hash = branch_hash(parent, literal);
            return self.branches.insert(
                self.branches.vacancy(hash),
                hash,
                Branch { switch: parent, node: number, literal: literal.words() },
            );
        }
        let rank =
            shape.order.rank_among(self.children(parent).map(|it| self.nodes[it as usize].shape.order));
        let link = self.link_after(self.children(parent).take(rank).last(), parent);
        self.nodes[number as usize].next_sibling = std::mem::replace(link, number);
    }

    fn unlink_node(&mut self, number: u32, parent: u32) {
        let node = &self.nodes[number as usize];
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
            Some(sibling) => &mut self.nodes[sibling as usize].next_sibling,
            None => &mut self.nodes[parent as usize].first_child,
        }
    }
}

#[inline(always)]
fn branch_hash(switch: u32, literal: &Value) -> Hash {
    KeyHasher::default().add_number(switch).add(literal).finish()
}
