//! Taking a fact or an instance through a pattern tree, into the memories of the patterns that it matches.
//!
//! First the tree gives its *hits*: the memories that the entity reaches, in order. That needs nothing but the
//! entity, and is done by generated code or by the general steps here. Then the entity enters those memories.
//! Where a test needs the context or meets an error, its node is a hit, and the walk goes on from there in turn.

use super::test::decide;
use super::tree::{NodeState, Outline};
use super::{NONE, Network, Parts, WALKER};
use crate::Value;
use crate::context::Context;
use crate::rules::State;
use crate::rules::entity::EntityId;
use crate::rules::shape::{NodeKind, Part, SiblingOrder, Tree};

/// What a walk has reached, in order.
#[derive(Default)]
pub struct Hits {
    /// Each [`Hit`], followed by the ends of its splits.
    words: Vec<u32>,
}

/// A memory, or a node whose tests are yet to be decided; and above that, how many splits lead to it.
#[derive(Clone, Copy)]
struct Hit(u32);

impl Hit {
    const UNDECIDED: u32 = 1 << 23;

    #[inline(always)]
    fn new(target: u32, is_undecided: bool, splits: usize) -> Self {
        Self(target | if is_undecided { Self::UNDECIDED } else { 0 } | (splits as u32) << 24)
    }

    /// Whether it is nothing but the number of a memory.
    #[inline(always)]
    fn is_plain(self) -> bool {
        self.0 < Self::UNDECIDED
    }

    fn target(self) -> u32 {
        self.0 % Self::UNDECIDED
    }

    fn splits(self) -> usize {
        (self.0 >> 24) as usize
    }
}

impl Hits {
    #[inline(always)]
    pub fn enter(&mut self, memory: u32, fact: Parts<'_>) {
        self.push(memory, false, fact.splits);
    }

    /// Whether the tests of a node hold. If they give no verdict, it is left for the general steps.
    #[inline(always)]
    pub fn passes(&mut self, node: u32, fact: Parts<'_>, tests: impl FnOnce() -> Option<bool>) -> bool {
        tests().unwrap_or_else(|| {
            self.postpone(node, fact);
            false
        })
    }

    /// Leaves the tests of a node, and all below it, for the general steps.
    #[inline(always)]
    pub fn postpone(&mut self, node: u32, fact: Parts<'_>) {
        self.push_apart(node, true, fact.splits);
    }

    #[inline(always)]
    fn push(&mut self, target: u32, is_undecided: bool, splits: &[u32]) {
        if splits.is_empty() {
            self.words.push(Hit::new(target, is_undecided, 0).0);
        } else {
            self.push_apart(target, is_undecided, splits);
        }
    }

    #[inline(never)]
    fn push_apart(&mut self, target: u32, is_undecided: bool, splits: &[u32]) {
        self.words.push(Hit::new(target, is_undecided, splits.len()).0);
        splits.iter().for_each(|&end| self.words.push(end));
    }

    /// The memories, unless some hit is undecided or has splits.
    pub(super) fn plain_memories(&self) -> Option<impl Iterator<Item = u32>> {
        self.words.iter().all(|&word| Hit(word).is_plain()).then(|| self.words.iter().copied())
    }
}

/// The entity that is walking.
#[derive(Default)]
pub(super) struct Walker {
    /// The ends of the splits of the hit in hand.
    pub(super) splits: Vec<u32>,
    pub(super) hits: Hits,
    /// Counts the walks that are confined to some memories.
    partial_walks: u32,
}

/// The general steps of a walk.
struct Descent<'a> {
    network: &'a Network,
    values: &'a [Value],
    splits: Vec<u32>,
    hits: &'a mut Hits,
    /// Only the nodes that are wanted by this walk are visited, or with zero all.
    walk: u32,
}

/// A split that has made so many hits leaves the rest of its work for later, so that hits take little room.
const MANY_HITS: usize = 4096;

impl Descent<'_> {
    fn parts(&self) -> Parts<'_> {
        Parts { values: self.values, splits: &self.splits }
    }

    fn hit(&mut self, target: u32, is_undecided: bool) {
        self.hits.push(target, is_undecided, &self.splits);
    }

    /// A node's memory, and then its children.
    fn below(&mut self, node: &NodeState) {
        if node.memory != NONE {
            self.hit(node.memory, false);
        }
        let mut next = node.first_child;
        while let Some(child) = self.network.nodes.get(next as usize) {
            if child.wanted_by >= self.walk {
                match child.outline {
                    Outline::Switch { slot } => self.switch(next, &self.values[usize::from(slot)]),
                    Outline::Other => self.visit(next, child),
                    Outline::Open | Outline::Range { .. } => self.test(next, child),
                }
            }
            next = child.next_sibling;
        }
    }

    #[inline(always)]
    fn switch(&mut self, number: u32, value: &Value) {
        let branch = self.network.branch(number, value).map(|it| (it, &self.network.nodes[it as usize]));
        if let Some((number, branch)) = branch.filter(|it| it.1.wanted_by >= self.walk) {
            self.test(number, branch);
        }
    }

    #[inline(never)]
    fn visit(&mut self, number: u32, node: &NodeState) {
        match node.shape.kind {
            _ if !self.parts().has_length(node.shape.length) => {}
            NodeKind::Switch(Part::Slot(slot)) => self.switch(number, &self.values[usize::from(slot)]),
            NodeKind::Switch(Part::Field(slot, start)) => {
                let fields = Parts { values: self.values, splits: &[] }.fields(slot);
                self.switch(number, &fields[self.parts().boundary(start, fields.len())]);
            }
            NodeKind::Switch(part) => {
                let fields = Value::clone(&self.parts().read(part));
                self.switch(number, &fields);
            }
            NodeKind::Split(split) => {
                let mut ends = self.parts().ends(split.slot, split.start, split.reserved);
                if split.takes_rest {
                    ends.start = ends.start.max(ends.end.saturating_sub(1));
                }
                // An object pattern tries its shortest length first.
                let is_longest_first = node.shape.order == SiblingOrder::First;
                while let Some(end) = if is_longest_first { ends.next_back() } else { ends.next() } {
                    self.splits.push(end);
                    if !split.takes_rest && (split.number >= 2 || self.hits.words.len() > MANY_HITS) {
                        self.hit(number, true);
                    } else {
                        self.test(number, node);
                    }
                    self.splits.pop();
                }
            }
            NodeKind::Root(_) | NodeKind::Check | NodeKind::Branch(_) => self.test(number, node),
        }
    }

    #[inline(always)]
    fn test(&mut self, number: u32, node: &NodeState) {
        let verdict = match node.outline {
            Outline::Open => Some(true),
            Outline::Range { slot, least, most } => {
                self.values[usize::from(slot)].as_integer().map(|it| least <= it && it <= most)
            }
            Outline::Switch { .. } | Outline::Other => None,
        };
        match verdict.or_else(|| self.decide(node)) {
            Some(true) => self.below(node),
            Some(false) => {}
            None => self.hit(number, true),
        }
    }

    #[inline(never)]
    fn decide(&self, node: &NodeState) -> Option<bool> {
        let parts = self.parts();
        decide(&node.shape.tests, &|place| parts.read(place.part))
    }
}

impl State {
    /// Adds the hits below a node, for the walker and its splits.
    #[inline(never)]
    fn descend(&mut self, node: u32, is_partial: bool) {
        let walker = &mut self.network.walker;
        let (mut hits, splits) = (std::mem::take(&mut walker.hits), std::mem::take(&mut walker.splits));
        let (values, walk) = (
            &self.entities.values[self.network.entries[WALKER].block],
            if is_partial { walker.partial_walks } else { 0 },
        );
        let mut descent = Descent { network: &self.network, values, splits, hits: &mut hits, walk };
        descent.below(&self.network.nodes[node as usize]);
        let splits = descent.splits;
        (self.network.walker.hits, self.network.walker.splits) = (hits, splits);
    }

    /// Makes an entity the walker, and finds its hits. With `only`, others may be missing.
    #[inline(always)]
    pub(super) fn find_hits(
        &mut self,
        entity: EntityId,
        root: u32,
        tree: Option<Tree>,
        only: Option<&[u32]>,
    ) {
        let (block, network) = (self.entities.all[entity].block, &mut self.network);
        network.entries[WALKER].block = block;
        network.walker.hits.words.clear();
        match tree.filter(|tree| network.is_as_compiled(root, tree)) {
            Some(tree) => (tree.walk)(
                Parts { values: &self.entities.values[block], splits: &[] },
                &mut network.walker.hits,
            ),
            None => {
                network.walker.splits.clear();
                only.into_iter().for_each(|memories| network.want(memories));
                self.descend(root, only.is_some());
            }
        }
    }
}

impl Network {
    /// Copies the ends of the walker's splits for an entry, and gives their start.
    #[inline(never)]
    pub(super) fn keep_splits(&mut self) -> u32 {
        let kept = self.splits.allocate(self.walker.splits.len());
        self.splits[kept].iter_mut().zip(&self.walker.splits).for_each(|(place, &end)| *place = end);
        kept.start
    }

    /// Marks the nodes on the way to some memories, for a new partial walk.
    fn want(&mut self, memories: &[u32]) {
        if self.walker.partial_walks == u32::MAX {
            self.nodes.iter_mut().for_each(|node| node.wanted_by = 0);
            self.walker.partial_walks = 0;
        }
        self.walker.partial_walks += 1;
        for &memory in memories {
            let mut next = self.nodes_above(memory).next();
            while let Some(node) = next.map(|node| &mut self.nodes[node as usize]) {
                let is_marked = std::mem::replace(&mut node.wanted_by, self.walker.partial_walks);
                next = node.shape.parent.filter(|_| is_marked != self.walker.partial_walks);
            }
        }
    }
}

impl Context {
    /// Makes every match that a new fact takes part in.
    #[inline(never)]
    pub(in crate::rules) fn match_fact(&mut self, fact: EntityId, root: u32, tree: Option<Tree>) {
        self.rules.find_hits(fact, root, tree, None);
        self.follow_hits(fact, 0, None);
    }

    /// Makes the matches that an entity takes part in through some memories. No other test has any effect.
    pub(crate) fn match_only(&mut self, entity: EntityId, root: u32, tree: Option<Tree>, memories: &[u32]) {
        self.rules.find_hits(entity, root, tree, Some(memories));
        self.follow_hits(entity, 0, Some(memories));
    }

    /// Follows the hits from the word `at` on.
    #[inline(always)]
    fn follow_hits(&mut self, entity: EntityId, mut at: usize, only: Option<&[u32]>) {
        while let Some(hit) = self.rules.network.walker.hits.words.get(at).copied().map(Hit) {
            at += 1;
            let mut memory = hit.0;
            if !hit.is_plain() {
                let Walker { hits, splits, .. } = &mut self.rules.network.walker;
                splits.clear();
                hits.words[at..][..hit.splits()].iter().for_each(|&end| splits.push(end));
                (at, memory) = (at + hit.splits(), hit.target());
                if hit.0 & Hit::UNDECIDED != 0 {
                    self.resume_walk(entity, hit.target(), only);
                    continue;
                }
            }
            if only.is_none_or(|memories| memories.contains(&memory)) {
                (self.rules.network.memories[memory as usize].enter)(self, memory, entity);
            }
        }
    }

    /// Applies the tests of a node with the context, and goes on below it if they hold.
    #[inline(never)]
    fn resume_walk(&mut self, entity: EntityId, node: u32, only: Option<&[u32]>) {
        let network = &mut self.rules.network;
        only.into_iter().for_each(|memories| network.want(memories));
        let state = &network.nodes[node as usize];
        let (shape, is_wanted) = (state.shape.clone(), state.wanted_by == network.walker.partial_walks);
        self.poll_while_matching();
        if (only.is_some() && !is_wanted) || self.rules.is_interrupted() {
            return;
        }
        match self.holds(&shape.tests, shape.rule) {
            Some(true) => {
                let first = self.rules.network.walker.hits.words.len();
                self.rules.descend(node, only.is_some());
                self.follow_hits(entity, first, only);
                self.rules.network.walker.hits.words.truncate(first);
            }
            Some(false) => {}
            #[cfg(feature = "objects")]
            None => self.excuse_instance(entity),
            #[cfg(not(feature = "objects"))]
            None => {}
        }
    }
}
