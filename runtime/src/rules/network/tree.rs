//! The pattern tree: which of its nodes are in use, and in what order.

use super::{NONE, Network};
use crate::rules::shape::{Input, Node, Seat};

pub(super) struct NodeState {
    pub(super) shape: &'static Node,
    /// Children run from the newest to the oldest.
    first_child: u32,
    next_sibling: u32,
    /// How many memories in use lie at or below it.
    uses: u32,
}

impl NodeState {
    pub(super) fn new(shape: &'static Node) -> Self {
        Self { shape, first_child: NONE, next_sibling: NONE, uses: 0 }
    }
}

impl Network {
    /// Those in use, in the order in which a fact visits them.
    pub(super) fn children(&self, node: u32) -> impl Iterator<Item = u32> {
        let present = |node: u32| (node != NONE).then_some(node);
        let first = present(self.nodes[node as usize].first_child);
        std::iter::successors(first, move |&child| present(self.nodes[child as usize].next_sibling))
    }

    /// A memory's node and that node's ancestors.
    pub(super) fn nodes_above(&self, memory: u32) -> Vec<u32> {
        let Input::Pattern(node) = self.memories[memory as usize].shape.input else { return Vec::new() };
        std::iter::successors(Some(node), |&node| self.nodes[node as usize].shape.parent).collect()
    }

    /// Its parent must be in use. A new node takes its seat among its siblings.
    pub(super) fn use_node(&mut self, number: u32) {
        let node = &mut self.nodes[number as usize];
        node.uses += 1;
        if let (1, Some(parent), seat) = (node.uses, node.shape.parent, node.shape.seat) {
            let link = self.link_after(self.sibling_before(seat, parent), parent);
            self.nodes[number as usize].next_sibling = std::mem::replace(link, number);
        }
    }

    pub(super) fn disuse_node(&mut self, number: u32) {
        let node = &mut self.nodes[number as usize];
        node.uses -= 1;
        if let (0, Some(parent), next) = (node.uses, node.shape.parent, node.next_sibling) {
            let before = self.children(parent).take_while(|&child| child != number).last();
            *self.link_after(before, parent) = next;
        }
    }

    fn sibling_before(&self, seat: Seat, parent: u32) -> Option<u32> {
        let last_with = |seat| {
            self.children(parent).filter(|&child| self.nodes[child as usize].shape.seat == seat).last()
        };
        match seat {
            Seat::First | Seat::Leaf => None,
            Seat::Beside(..) => last_with(seat).or_else(|| last_with(Seat::Leaf)),
        }
    }

    fn link_after(&mut self, sibling: Option<u32>, parent: u32) -> &mut u32 {
        match sibling {
            Some(sibling) => &mut self.nodes[sibling as usize].next_sibling,
            None => &mut self.nodes[parent as usize].first_child,
        }
    }
}
