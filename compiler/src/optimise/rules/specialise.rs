//! Chooses the joins and the pattern trees that become code. The runtime's general steps run the others.
//!
//! Joins of one shape share their code, and there is a bound on the whole, so that the build of a large program
//! does not grow with its rules.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::ops::RangeInclusive;

use clp_front::ir::objects::ClassId;
use clp_front::ir::rules::TemplateId;
use clp_front::ir::{Id as _, Program};
use clp_front::language::network::{JoinKind, NodeKind, Rule, Source};
use clp_front::language::patterns::{Part, Place};
use clp_front::plan::{Builder, Test};

use crate::optimise::Optimised;

/// Each costs rustc about a twelfth of a second. A program that takes long to build anyway can afford more.
const MOST_INSTANCES: RangeInclusive<usize> = 100..=300;
const JOINS_FOR_AN_INSTANCE: usize = 10;
const MOST_FIRINGS: usize = 150;
/// A larger tree is as quick as data, since its switches are hashed.
const MOST_NODES_IN_A_TREE: usize = 200;
const MOST_NODES: usize = 1500;
const MOST_BRANCHES: usize = 24;

/// A copy of the matcher's steps, with one key and one list of tests folded in.
pub struct Instance {
    pub steps: Steps,
    /// The joins that use it, of which there is at least one.
    pub joins: Vec<u32>,
}

/// The runtime has steps for each of these kinds of join.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Steps {
    First,
    Positive,
    Negative,
    Group,
    Test,
}

/// All that the code of a join depends on.
#[derive(PartialEq, Eq, Hash)]
struct Shape<'p> {
    steps: Steps,
    position: u8,
    key: &'p [Place],
    fact_key: &'p [Part],
    /// The tests that can be code, and whether those are all: of each entry, and after the join.
    tests: [(&'p [Test], bool); 2],
}

/// The shapes that most joins have come first, weighted by their tests, since the general steps are slowest at those.
/// Then come those nearest the start of a rule, where most matches are.
pub(super) fn instances(plan: &Builder, optimised: &Optimised) -> Vec<Instance> {
    let (network, positions) = (&plan.network, plan.positions());
    let mut users: HashMap<Shape<'_>, Vec<u32>> = HashMap::new();
    for ((number, join), &position) in (0..).zip(&network.joins).zip(&positions) {
        let memory = join.kind.right_input().map(|memory| &network.memories[memory as usize]);
        let tests = [&join.tests, &join.after].map(|all| {
            let pure = optimised.pure_prefix(all);
            (pure, pure.len() == all.len())
        });
        let has_code = !join.key.is_empty() || tests.iter().any(|(pure, _)| !pure.is_empty());
        let steps = match (join.kind, memory.map(|memory| memory.source)) {
            (JoinKind::Feed(_) | JoinKind::End { .. }, _) => None,
            (JoinKind::Test, _) => has_code.then_some(Steps::Test),
            (_, Some(Source::Group(_))) => has_code.then_some(Steps::Group),
            (JoinKind::Positive(_), _) if position == 0 => has_code.then_some(Steps::First),
            (JoinKind::Positive(_), _) => Some(Steps::Positive),
            (JoinKind::Not(_) | JoinKind::Exists(_), _) => Some(Steps::Negative),
        };
        let (key, fact_key) = (&join.key[..], memory.map_or(&[][..], |memory| &memory.key));
        if let Some(steps) = steps {
            users.entry(Shape { steps, position, key, fact_key, tests }).or_default().push(number);
        }
    }
    let mut all: Vec<_> =
        users.into_iter().map(|(shape, joins)| Instance { steps: shape.steps, joins }).collect();
    let worth = |it: &Instance| it.joins.len() * (1 + network.joins[it.joins[0] as usize].tests.len());
    all.sort_by_key(|it| (std::cmp::Reverse(worth(it)), positions[it.joins[0] as usize], it.joins[0]));
    all.truncate(
        (network.joins.len() / JOINS_FOR_AN_INSTANCE).clamp(*MOST_INSTANCES.start(), *MOST_INSTANCES.end()),
    );
    all.sort_by_key(|instance| instance.joins[0]);
    all
}

/// In a small program, the rules whose alternatives all have their variables in the same places.
pub(super) fn firings(plan: &Builder) -> Vec<u32> {
    let network = &plan.network;
    let arguments = |end: &u32| &network.joins[*end as usize].key;
    let is_uniform = |rule: &Rule| {
        rule.ends.first().is_some_and(|first| rule.ends.iter().all(|end| arguments(end) == arguments(first)))
    };
    let rules = (0..).zip(&network.rules).filter(|_| network.rules.len() <= MOST_FIRINGS);
    rules.filter(|(_, rule)| is_uniform(rule)).map(|(number, _)| number).collect()
}

/// The part of a pattern tree that the facts of a template, or the instances of some classes, can reach.
pub struct Tree {
    pub template: TemplateId,
    /// Empty for facts.
    pub classes: Vec<ClassId>,
    pub nodes: BTreeSet<u32>,
    /// How many memories the whole tree has.
    pub memories: u32,
}

pub(super) fn trees(program: &Program, plan: &Builder) -> Vec<Tree> {
    let network = &plan.network;
    let mut memories_of: BTreeMap<TemplateId, Vec<u32>> = BTreeMap::new();
    for memory in 0..network.memories.len() as u32 {
        plan.template_of_memory(memory)
            .into_iter()
            .for_each(|it| memories_of.entry(it).or_default().push(memory));
    }
    let tree = |template, classes, memories: &[u32]| {
        let above = |&memory: &u32| {
            let last = if let Source::Pattern(node) = network.memories[memory as usize].source {
                Some(node)
            } else {
                None
            };
            std::iter::successors(last, |&node| network.nodes[node as usize].parent)
        };
        let nodes = memories.iter().flat_map(above).collect();
        Tree { template, classes, nodes, memories: memories_of[&template].len() as u32 }
    };
    let objects = program.rulebase.object_template;
    let of_facts = memories_of.iter().filter(|it| Some(*it.0) != objects);
    let mut trees: Vec<_> =
        of_facts.map(|(&template, memories)| tree(template, Vec::new(), memories)).collect();
    let mut alike: BTreeMap<Vec<u32>, Vec<ClassId>> = BTreeMap::new();
    for (class, patterns) in network.classes.iter().enumerate().filter(|it| !it.1.memories.is_empty()) {
        alike
            .entry(patterns.memories.iter().map(|it| it.0).collect())
            .or_default()
            .push(ClassId::from_index(class));
    }
    trees
        .extend(alike.into_iter().filter_map(|(memories, classes)| Some(tree(objects?, classes, &memories))));

    let has_wide_switch = |tree: &Tree| {
        let mut branches: HashMap<_, usize> = HashMap::new();
        let nodes = tree.nodes.iter().map(|&node| &network.nodes[node as usize]);
        nodes
            .filter(|it| matches!(it.kind, NodeKind::Branch(_)))
            .for_each(|it| *branches.entry(it.parent).or_default() += 1);
        branches.into_values().any(|count| count > MOST_BRANCHES)
    };
    trees.retain(|tree| tree.nodes.len() <= MOST_NODES_IN_A_TREE && !has_wide_switch(tree));
    trees.sort_by_key(|tree| tree.nodes.len());
    let mut total = 0;
    trees.retain(|tree| {
        total += tree.nodes.len();
        total <= MOST_NODES
    });
    trees.sort_by_key(|tree| (tree.template, tree.classes.first().copied()));
    trees
}
