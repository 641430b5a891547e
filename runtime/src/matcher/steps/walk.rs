//! Taking a fact or an instance through a pattern tree, into the memories of the patterns that it matches.
//!
//! First the tree gives its *hits*: the memories that the entity reaches, in order. That needs nothing but the
//! entity, and is done by generated code or by the general steps here. Then the entity enters those memories.
//! Where a test needs the host or meets an error, its node is a hit, and the walk goes on from there in turn.

use super::enter::enter;
use crate::Value;
use crate::matcher::network::tree::{NodeState, Outline, Trees};
use crate::matcher::plan::{NodeKind, Part, SiblingOrder};
use crate::matcher::read::Parts;
use crate::matcher::store::Store;
use crate::matcher::store::entity::EntityId;
use crate::matcher::test::{self, Site, decide};
use crate::matcher::{Event, Host, Matcher, NONE};

/// A pattern tree as code, which lists the memories that a fact or an instance enters.
#[derive(Clone, Copy)]
pub struct Tree {
    pub walk: fn(Parts<'_>, &mut Hits),
    /// How many memories lie below its root. It stands for the tree only while just these are in use.
    pub memories: u32,
}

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
    pub(crate) fn plain_memories(&self) -> Option<impl Iterator<Item = u32>> {
        self.words.iter().all(|&word| Hit(word).is_plain()).then(|| self.words.iter().copied())
    }
}

/// The general steps of a walk.
struct Descent<'a> {
    trees: &'a Trees,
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
        while let Some(child) = self.trees.nodes.get(next as usize) {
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
        let branch = self.trees.branch(number, value).map(|it| (it, &self.trees.nodes[it as usize]));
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

impl<H: Host> Matcher<H> {
    /// Adds the hits below a node, for the walker and its splits.
    #[inline(never)]
    fn descend(&mut self, node: u32, is_partial: bool) {
        let (mut hits, splits) =
            (std::mem::take(&mut self.trees.hits), std::mem::take(&mut self.store.walker_splits));
        let values = &self.store.entities.values[self.store.entries[Store::WALKER].block];
        let walk = if is_partial { self.trees.partial_walks } else { 0 };
        let mut descent = Descent { trees: &self.trees, values, splits, hits: &mut hits, walk };
        descent.below(&self.trees.nodes[node as usize]);
        let splits = descent.splits;
        (self.trees.hits, self.store.walker_splits) = (hits, splits);
    }

    /// Makes an entity the walker, and finds its hits. With `only`, others may be missing.
    #[inline(always)]
    pub(crate) fn find_hits(
        &mut self,
        entity: EntityId,
        root: u32,
        tree: Option<Tree>,
        only: Option<&[u32]>,
    ) {
        let values = self.store.start_walking(entity);
        self.trees.hits.words.clear();
        match tree.filter(|tree| self.trees.is_as_compiled(root, tree)) {
            Some(tree) => (tree.walk)(
                Parts { values: &self.store.entities.values[values], splits: &[] },
                &mut self.trees.hits,
            ),
            None => {
                self.store.walker_splits.clear();
                only.into_iter().for_each(|memories| self.want(memories));
                self.descend(root, only.is_some());
            }
        }
    }

    fn want(&mut self, memories: &[u32]) {
        self.trees.want(memories.iter().map(|&memory| &*self.memories[memory as usize].plan));
    }

    /// The root of the one tree of all object patterns, once a rule has used it.
    #[cfg(feature = "objects")]
    pub(crate) fn object_root(&self) -> Option<u32> {
        self.trees.object_root
    }
}

/// Makes every match that a new fact takes part in.
#[inline(never)]
pub(crate) fn match_fact<H: Host>(host: &mut H, fact: EntityId, root: u32, tree: Option<Tree>) {
    host.matcher_mut().find_hits(fact, root, tree, None);
    follow_hits(host, 0, None);
}

/// Makes the matches that an entity takes part in through some memories. No other test has any effect.
#[inline(never)]
pub(crate) fn match_in<H: Host>(
    host: &mut H,
    entity: EntityId,
    root: u32,
    tree: Option<Tree>,
    memories: &[u32],
) {
    host.matcher_mut().find_hits(entity, root, tree, Some(memories));
    follow_hits(host, 0, Some(memories));
}

/// Follows the hits from the word `at` on.
#[inline(always)]
fn follow_hits<H: Host>(host: &mut H, mut at: usize, only: Option<&[u32]>) {
    while let Some(hit) = host.matcher().trees.hits.words.get(at).copied().map(Hit) {
        at += 1;
        let mut memory = hit.0;
        if !hit.is_plain() {
            let Matcher { trees, store, .. } = host.matcher_mut();
            store.walker_splits.clear();
            trees.hits.words[at..][..hit.splits()].iter().for_each(|&end| store.walker_splits.push(end));
            (at, memory) = (at + hit.splits(), hit.target());
            if hit.0 & Hit::UNDECIDED != 0 {
                resume_walk(host, hit.target(), only);
                continue;
            }
        }
        if only.is_none_or(|memories| memories.contains(&memory)) {
            enter(host, memory);
        }
    }
}

/// Applies the tests of a node with the host's help, and goes on below it if they hold.
#[inline(never)]
fn resume_walk<H: Host>(host: &mut H, node: u32, only: Option<&[u32]>) {
    let matcher = host.matcher_mut();
    only.into_iter().for_each(|memories| matcher.want(memories));
    let state = &matcher.trees.nodes[node as usize];
    let (shape, is_wanted) =
        (state.shape.clone(), only.is_none() || state.wanted_by == matcher.trees.partial_walks);
    // A pattern with many splits can take long without making anything.
    if matches!(shape.kind, NodeKind::Split(_)) {
        host.notify(Event::StillMatching);
    }
    if is_wanted
        && !host.matcher().is_suspended
        && test::holds(host, &shape.tests, Site::Tree(shape.rule)) == Some(true)
    {
        let first = host.matcher().trees.hits.words.len();
        host.matcher_mut().descend(node, only.is_some());
        follow_hits(host, first, only);
        host.matcher_mut().trees.hits.words.truncate(first);
    }
}
