//! Taking a fact or an instance through a pattern tree, into the memories of the patterns that it matches.
//!
//! First the tree gives its *hits*: the memories that the entity reaches, in order. That needs nothing but the
//! entity, and is done by generated code or by the general steps here. Then the entity enters those memories.
//! Where a test needs the host or meets an error, its node is a hit, and the walk goes on from there in turn.

use std::ops::Range;

use super::enter::enter;
use crate::Value;
use crate::matcher::network::alpha::AlphaMemory;
use crate::matcher::network::tree::{NodeState, Outline, Trees};
use crate::matcher::plan::{NodeKind, Part, Place, SiblingOrder};
use crate::matcher::read::Parts;
use crate::matcher::store::Held;
use crate::matcher::store::entity::{Entity, EntityId};
use crate::matcher::store::entry::EntryId;
use crate::matcher::store::hash::Hash;
use crate::matcher::store::numbered::Numbered;
use crate::matcher::test::{self, Site, decide};
use crate::matcher::{Event, Host, Matcher};

/// Lists the memories that a fact or an instance with these values enters.
pub type Walk = fn(&[Value], &mut Hits);

/// A pattern tree as code.
#[derive(Clone, Copy)]
pub struct Tree {
    pub walk: Walk,
    /// How many memories lie below its root. It stands for the tree only while just these are in use.
    pub memories: u32,
}

/// What a walk has reached, in order.
#[derive(Default)]
pub struct Hits {
    all: Vec<Hit>,
    /// The ends of the splits of each hit, one hit after another.
    ends: Vec<u32>,
}

#[derive(Clone, Copy)]
#[repr(C)]
struct Hit {
    /// A memory, or a node whose tests are yet to be decided; and above that, how many splits lead to it.
    target: u32,
    /// That of the entity's key in the memory.
    hash: Hash,
}

impl Hit {
    const UNDECIDED: u32 = 1 << 23;

    /// Whether its target is nothing but the number of a memory.
    #[inline(always)]
    fn is_plain(self) -> bool {
        self.target < Self::UNDECIDED
    }

    fn number(self) -> u32 {
        self.target % Self::UNDECIDED
    }

    fn splits(self) -> usize {
        (self.target >> 24) as usize
    }
}

impl Hits {
    /// For a memory that has no key.
    #[inline(always)]
    pub fn enter(&mut self, memory: u32, fact: Parts<'_>) {
        self.enter_by(memory, Hash::OF_NO_KEY, fact);
    }

    #[inline(always)]
    pub fn enter_by(&mut self, memory: u32, hash: Hash, fact: Parts<'_>) {
        if fact.splits.is_empty() {
            self.all.push(Hit { target: memory, hash });
        } else {
            self.push_with_splits(memory, hash, fact.splits);
        }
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
        self.push_with_splits(node | Hit::UNDECIDED, Hash::OF_NO_KEY, fact.splits);
    }

    #[inline(never)]
    fn push_with_splits(&mut self, target: u32, hash: Hash, splits: &[u32]) {
        self.all.push(Hit { target: target | (splits.len() as u32) << 24, hash });
        splits.iter().for_each(|&end| self.ends.push(end));
    }
}

/// The general steps of a walk.
struct Descent<'a> {
    trees: &'a Trees,
    memories: &'a Numbered<AlphaMemory>,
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

    fn postpone(&mut self, node: u32) {
        self.hits.postpone(node, Parts { values: self.values, splits: &self.splits });
    }

    /// A node's memory, and then its children.
    fn below(&mut self, node: &NodeState) {
        if let Some(memory) = self.memories.get(node.memory) {
            let fact = Parts { values: self.values, splits: &self.splits };
            self.hits.enter_by(node.memory, fact.hash(&memory.plan.key), fact);
        }
        let mut next = node.first_child;
        while let Some(child) = self.trees.nodes.get(next) {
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
        let branch = self.trees.branch(number, value).map(|it| (it, &self.trees.nodes[it]));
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
                    if !split.takes_rest && (split.number >= 2 || self.hits.all.len() > MANY_HITS) {
                        self.postpone(number);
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
            None => self.postpone(number),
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
            (std::mem::take(&mut self.trees.hits), std::mem::take(&mut self.store.walker.splits));
        let (trees, values) = (&self.trees, &self.store.entities.values[self.store.walker.block]);
        let walk = if is_partial { trees.partial_walks } else { 0 };
        let mut descent = Descent { trees, memories: &self.memories, values, splits, hits: &mut hits, walk };
        descent.below(&trees.nodes[node]);
        let splits = descent.splits;
        (self.trees.hits, self.store.walker.splits) = (hits, splits);
    }

    /// Makes an entity the walker, and finds its hits. With `only`, others may be missing.
    #[inline(always)]
    pub(crate) fn find_hits(
        &mut self,
        entity: EntityId,
        root: u32,
        walk: Option<Walk>,
        only: Option<&[u32]>,
    ) {
        let (Entity { block, newest_entry, .. }, walker) =
            (&self.store.entities.all[entity], &mut self.store.walker);
        (walker.entity, walker.block, walker.newest_entry) = (entity, *block, *newest_entry);
        self.trees.hits.all.clear();
        self.trees.hits.ends.clear();
        match walk {
            Some(walk) => walk(&self.store.entities.values[*block], &mut self.trees.hits),
            None => self.descend_from_root(root, only),
        }
    }

    #[inline(never)]
    fn descend_from_root(&mut self, root: u32, only: Option<&[u32]>) {
        self.store.walker.splits.clear();
        only.into_iter().for_each(|memories| self.want(memories));
        self.descend(root, only.is_some());
    }

    /// The code of a tree, if it stands for the one at a root as that is now.
    #[inline(always)]
    pub(crate) fn walk_of(&self, root: u32, tree: Option<Tree>) -> Option<Walk> {
        let root = &self.trees.nodes[root];
        tree.filter(|tree| root.uses == tree.memories && !root.is_edited).map(|tree| tree.walk)
    }

    fn want(&mut self, memories: &[u32]) {
        self.trees.want(memories.iter().map(|&memory| &*self.memories[memory].plan));
    }

    /// The root of the one tree of all object patterns, once a rule has used it.
    #[cfg(feature = "objects")]
    pub(crate) fn object_root(&self) -> Option<u32> {
        self.trees.object_root
    }
}

/// Makes every match that a new fact takes part in.
#[inline(never)]
pub(crate) fn match_fact<H: Host>(host: &mut H, fact: EntityId, root: u32, walk: Option<Walk>) {
    host.matcher_mut().find_hits(fact, root, walk, None);
    follow_hits(host, (0, 0), None);
    host.matcher_mut().store.end_walk();
}

/// Makes the matches that an entity takes part in through some memories. No other test has any effect.
#[inline(never)]
pub(crate) fn match_in<H: Host>(
    host: &mut H,
    entity: EntityId,
    root: u32,
    walk: Option<Walk>,
    memories: &[u32],
) {
    host.matcher_mut().find_hits(entity, root, walk, Some(memories));
    follow_hits(host, (0, 0), Some(memories));
    host.matcher_mut().store.end_walk();
}

/// Follows the hits from the one `at` some place on, whose splits end at `ends`.
#[inline(always)]
fn follow_hits<H: Host>(host: &mut H, (mut at, mut ends): (usize, usize), only: Option<&[u32]>) {
    while let Some(&hit) = host.matcher().trees.hits.all.get(at) {
        at += 1;
        let is_wanted = only.is_none_or(|memories| memories.contains(&hit.number()));
        let (mut memory, mut splits) = (hit.target, 0);
        if !hit.is_plain() {
            let own = ends..ends + hit.splits();
            ends = own.end;
            if hit.target & Hit::UNDECIDED != 0 {
                resume_walk(host, hit.number(), own, only);
                continue;
            } else if is_wanted {
                let Matcher { trees, store, .. } = host.matcher_mut();
                (memory, splits) = (hit.number(), store.keep_splits(&trees.hits.ends[own]));
            }
        }
        if is_wanted {
            enter(host, memory, hit.hash, splits);
        }
    }
}

/// Applies the tests of a node with the host's help, and goes on below it if they hold.
#[inline(never)]
fn resume_walk<H: Host>(host: &mut H, node: u32, ends: Range<usize>, only: Option<&[u32]>) {
    let matcher = host.matcher_mut();
    let walker = &mut matcher.store.walker;
    matcher.trees.hits.ends[ends].clone_into(&mut walker.splits);
    matcher.store.hand[usize::from(Place::FACT)] = Held { entry: EntryId::NONE, start: walker.block.start };
    only.into_iter().for_each(|memories| matcher.want(memories));
    let state = &matcher.trees.nodes[node];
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
        let first = (host.matcher().trees.hits.all.len(), host.matcher().trees.hits.ends.len());
        host.matcher_mut().descend(node, only.is_some());
        follow_hits(host, first, only);
        let hits = &mut host.matcher_mut().trees.hits;
        hits.all.truncate(first.0);
        hits.ends.truncate(first.1);
    }
}

#[cfg(feature = "eval")]
#[cfg(test)]
mod tests {
    use crate::matcher::testing::Rig;

    #[test]
    fn each_way_to_split_a_fact_is_an_entry() {
        let mut rig = Rig::new("(list $? ?x $?) (wanted ?x)");
        rig.assert("list 1 2 1 3, wanted 1, wanted 4");
        assert_eq!((rig.matcher.store.entries.len(), &*rig.agenda()), (6, "1,2 1,2"));
    }

    #[test]
    fn the_host_is_asked_only_about_facts_that_get_as_far_as_its_test() {
        let mut rig = Rig::new("(a red ?x&:(oddp ?x))");
        rig.assert("a red 1, a blue 3, a red 4, a red 5 6");
        assert_eq!((&*rig.agenda(), &rig.calls[..]), ("1", &[1, 4][..]));
    }
}
