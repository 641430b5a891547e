//! Putting planned nodes, memories and joins into a running network, and freeing those that are out of use.

use std::sync::Arc;

use clp_front::ir::{FunctionId, Id as _};
use clp_front::language::Constant;
use clp_front::language::network::Translate;
use clp_front::language::network::search::Search;
use clp_front::plan::{self, Change};

use super::alpha::AlphaMemory;
use super::join::Join;
use super::tree::NodeState;
use crate::Value;
use crate::matcher::plan::{
    Call, Function, JoinKind, JoinPlan, JoinShape, Length, Memory, Node, NodeKind, Shared, SiblingOrder,
    Source,
};
use crate::matcher::{Host, Matcher};

static FREE_NODE: Node = Node {
    parent: None,
    kind: NodeKind::Check,
    length: Length::Any,
    tests: Vec::new(),
    order: SiblingOrder::First,
    rule: 0,
};

static FREE_MEMORY: Memory = Memory { source: Source::Group(0), key: Vec::new(), splits: 0 };

static FREE_JOIN: JoinPlan = JoinPlan {
    shape: JoinShape {
        parent: None,
        kind: JoinKind::Test,
        key: Vec::new(),
        tests: Vec::new(),
        after: Vec::new(),
        rule: 0,
        search: Search::PLAIN,
    },
    position: 0,
    fact_key: Vec::new(),
    feed: None,
};

/// Leaves the tests that are more than comparisons to the interpreter.
struct Interpreted;

impl Translate<Constant, FunctionId> for Interpreted {
    type Constant = Value;
    type Function = Function;

    fn constant(&mut self, constant: &Constant) -> Value {
        Value::of_constant(constant)
    }

    fn function(&mut self, function: &FunctionId) -> Function {
        Function::Hosted(Call::Interpreted(function.index() as u32))
    }
}

/// Puts an item at its number, which may be the next.
pub(crate) fn put_at<T>(items: &mut Vec<T>, number: usize, item: T) {
    match items.get_mut(number) {
        Some(old) => *old = item,
        None => items.push(item),
    }
}

impl<H: Host> Matcher<H> {
    /// Forgets what was compiled for rules that are not in `plan`, and so have never been in use.
    pub(crate) fn cut_to(&mut self, plan: &plan::Network) {
        self.trees.nodes.truncate(plan.nodes.len());
        self.memories.truncate(plan.memories.len());
        self.joins.truncate(plan.joins.len());
    }

    /// What is added stays out of use until its rule is attached.
    pub(crate) fn install(&mut self, plan: &plan::Network, added: &Change) {
        let node = |number: u32| Shared::Built(Arc::new(Interpreted.node(&plan.nodes[number as usize])));
        added
            .nodes
            .iter()
            .for_each(|&it| put_at(&mut self.trees.nodes, it as usize, NodeState::new(node(it))));
        added.widened_splits.iter().for_each(|&it| self.trees.nodes[it].shape = node(it));
        for &number in &added.memories {
            let shape = Shared::Built(Arc::new(plan.memories[number as usize].clone()));
            put_at(&mut self.memories, number as usize, AlphaMemory::new(shape));
        }
        for &number in &added.joins {
            let shape = Interpreted.join(&plan.joins[number as usize]);
            let parent = shape.parent.map(|parent| &*self.joins[parent].plan);
            let memory = shape.kind.right_input().map(|memory| &plan.memories[memory as usize]);
            let join = Join::new(Shared::Built(Arc::new(JoinPlan::new(shape, parent, memory))));
            put_at(&mut self.joins, number as usize, join);
        }
    }

    pub(crate) fn free(&mut self, removed: &Change) {
        removed
            .nodes
            .iter()
            .for_each(|&it| self.trees.nodes[it] = NodeState::new(Shared::Compiled(&FREE_NODE)));
        for &number in &removed.memories {
            self.memories[number] = AlphaMemory::new(Shared::Compiled(&FREE_MEMORY));
        }
        for &number in &removed.joins {
            self.joins[number] = Join::new(Shared::Compiled(&FREE_JOIN));
        }
    }
}
