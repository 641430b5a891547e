//! Chooses the tests and the pattern trees that become code. The runtime's general steps run the others.
//!
//! Joins whose tests have one shape share their code, and there is a bound on the whole, so that the build of
//! a large program does not grow with its rules.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use clp_front::ir::objects::ClassId;
use clp_front::ir::rules::TemplateId;
use clp_front::ir::{FunctionId, Id as _, Program};
use clp_front::language::Constant;
use clp_front::language::network::{NodeKind, Source, Translate};
use clp_front::language::patterns::Place;
use clp_front::plan::{Builder, Join, Test};

use crate::optimise::Optimised;

/// How many shapes of tests get code: those that most joins use.
const MOST_SHAPES: usize = 300;
/// A larger tree is as quick as data, since its switches are hashed.
const MOST_NODES_IN_A_TREE: usize = 200;
const MOST_NODES: usize = 1500;
const MOST_BRANCHES: usize = 24;

/// Gives the first join to use each search, and each filter.
pub(super) fn joins(plan: &mut Builder, optimised: &Optimised) -> (Vec<u32>, Vec<u32>) {
    let (positions, joins) = (plan.positions(), &mut plan.network.joins);
    let popular = |tests_of: fn(&Join) -> &[Test], joins: &[Join]| {
        let mut users: HashMap<_, Vec<u32>> = HashMap::new();
        for ((number, join), &position) in (0..).zip(joins).zip(&positions) {
            let (tests, pure) = (tests_of(join), optimised.pure_prefix(tests_of(join)));
            if !pure.is_empty() {
                users
                    .entry((OwnPosition(position).tests(pure), pure.len() == tests.len()))
                    .or_default()
                    .push(number);
            }
        }
        let mut users: Vec<_> = users.into_values().collect();
        users.sort_by_key(|joins| (std::cmp::Reverse(joins.len()), positions[joins[0] as usize], joins[0]));
        users.truncate(MOST_SHAPES);
        users.sort();
        users
    };
    let (searches, filters) = (popular(|join| &join.tests, joins), popular(|join| &join.after, joins));
    for (shape, users) in (0..).zip(&searches) {
        users.iter().for_each(|&join| joins[join as usize].shortcuts.search = Some(shape));
    }
    for (shape, users) in (0..).zip(&filters) {
        users.iter().for_each(|&join| joins[join as usize].shortcuts.filter = Some(shape));
    }
    let first_users = |shapes: Vec<Vec<u32>>| shapes.into_iter().map(|users| users[0]).collect();
    (first_users(searches), first_users(filters))
}

/// Hides which position a join fills, as its code is handed the candidates for it.
struct OwnPosition(u8);

impl Translate<Constant, FunctionId> for OwnPosition {
    type Constant = Constant;
    type Function = FunctionId;

    fn constant(&mut self, constant: &Constant) -> Constant {
        constant.clone()
    }

    fn function(&mut self, function: &FunctionId) -> FunctionId {
        *function
    }

    fn place(&mut self, place: Place) -> Place {
        if place.position == self.0 { Place { position: Place::FACT, ..place } } else { place }
    }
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
