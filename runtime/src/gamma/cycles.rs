//! Frees the cells that only refer to each other, which counting alone never would.
//!
//! No roots are needed: a cell is in use if it has more owners than the cells around it account for.

use std::collections::HashMap;
use std::sync::atomic::Ordering::Relaxed;

use super::cell::{Cell, Slots};
use crate::Value;

const MIN_STORES_BETWEEN_COLLECTIONS: usize = 64;

#[derive(Default)]
pub(super) struct Collector {
    /// The cells that have had a cell stored in them.
    tracked: Vec<Value>,
    /// Set to the work of the last collection, so that each store pays a constant share of the next.
    stores_left: usize,
}

impl Collector {
    /// Notes that `stored` is about to be put in `slots`, which belong to `owner`.
    #[inline]
    pub fn note_store(&mut self, owner: &Value, slots: &Slots, stored: &Value) {
        if stored.as_object().is_some() {
            self.track(owner, slots);
        }
    }

    fn track(&mut self, owner: &Value, slots: &Slots) {
        match self.stores_left.checked_sub(1) {
            Some(left) => self.stores_left = left,
            None => self.collect(),
        }
        if !slots.is_tracked.load(Relaxed) {
            slots.is_tracked.store(true, Relaxed);
            self.tracked.push(owner.clone());
        }
    }

    fn collect(&mut self) {
        let tracked = self.tracked.len();
        let graph = Graph::reachable_from(std::mem::take(&mut self.tracked));
        let is_used = graph.used();
        self.stores_left = MIN_STORES_BETWEEN_COLLECTIONS;
        for (at, node) in graph.nodes.into_iter().enumerate() {
            if !is_used[at] {
                if let Some(slots) = Cell::of(&node.cell).and_then(Cell::slots) {
                    slots.lock().clear();
                }
                continue;
            }
            self.stores_left += 1 + node.size;
            if at < tracked {
                self.tracked.push(node.cell);
            }
        }
    }
}

impl Drop for Collector {
    fn drop(&mut self) {
        if !self.tracked.is_empty() {
            self.collect();
        }
    }
}

struct Node {
    cell: Value,
    /// How many of its owners are known: this node, and cells of the graph.
    known_owners: usize,
    /// How many values it holds.
    size: usize,
    edges: std::ops::Range<usize>,
}

struct Graph {
    nodes: Vec<Node>,
    edges: Vec<usize>,
}

impl Graph {
    fn reachable_from(starts: Vec<Value>) -> Self {
        let node = |cell| Node { cell, known_owners: 1, size: 0, edges: 0..0 };
        let mut places: HashMap<u64, usize> = starts.iter().map(Value::bits).zip(0..).collect();
        let (mut nodes, mut edges): (Vec<_>, _) = (starts.into_iter().map(node).collect(), Vec::new());
        let mut next = 0;
        while let Some(value) = nodes.get(next).map(|node| node.cell.clone()) {
            let Some(cell) = Cell::of(&value) else { break };
            let (slots, first_edge) = (cell.slots().map(Slots::lock), edges.len());
            let slots = slots.as_ref().map_or(&[][..], |slots| slots);
            for child in cell.fixed().iter().chain(slots).filter(|child| Cell::of(child).is_some()) {
                let place = *places.entry(child.bits()).or_insert_with(|| {
                    nodes.push(node(child.clone()));
                    nodes.len() - 1
                });
                nodes[place].known_owners += 1;
                edges.push(place);
            }
            (nodes[next].size, nodes[next].edges) = (slots.len(), first_edge..edges.len());
            next += 1;
        }
        Self { nodes, edges }
    }

    /// For each node, whether anything outside the graph leads to it.
    fn used(&self) -> Vec<bool> {
        let mut is_used: Vec<_> = self.nodes.iter().map(|it| it.cell.owners() > it.known_owners).collect();
        let mut pending: Vec<_> = (0..is_used.len()).filter(|&at| is_used[at]).collect();
        while let Some(at) = pending.pop() {
            let children = self.edges[self.nodes[at].edges.clone()].iter();
            pending.extend(children.filter(|&&child| !std::mem::replace(&mut is_used[child], true)));
        }
        is_used
    }
}
