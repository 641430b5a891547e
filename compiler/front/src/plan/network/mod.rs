//! Plans the Rete network, a rule at a time: in the compiler, and in an engine that gains and loses rules.
//!
//! A node or join is shared exactly where CLIPS shares it, since that shows in the order of firing. The plan
//! of some rules is the start of the plan of those rules and more, so an engine can plan a compiled program's
//! rules again, and go on from there.

mod joins;
mod names;
mod numbering;
#[cfg(test)]
mod tests;
mod tree;

use std::collections::{BTreeMap, HashMap};

use self::joins::JoinIdentity;
use self::numbering::Numbering;
use self::tree::NodeIdentity;
use crate::ir::rules::{RuleId, Salience, TemplateId};
use crate::ir::{FunctionId, Id as _, Program};
use crate::language::Constant;
use crate::language::network::{self, Source};

pub type Network = network::Network<Constant, FunctionId>;
pub type Node = network::Node<Constant, FunctionId>;
pub type Join = network::Join<Constant, FunctionId>;
pub type Test = network::Test<Constant, FunctionId>;

pub struct Builder {
    /// Until a rule is removed, every node and join comes after its parent, and a group after its feed.
    pub network: Network,
    /// The root of each template's pattern tree.
    pub roots: BTreeMap<TemplateId, u32>,
    nodes: Numbering<NodeIdentity>,
    /// A pattern's memory is known by its node.
    memories: Numbering<u32>,
    joins: Numbering<JoinIdentity>,
    /// For each join, whether its tokens hold logical support.
    holds_support: Vec<bool>,
    calls: Calls,
    added: Change,
}

/// How many tests of the network call each function.
#[derive(Default)]
struct Calls(HashMap<FunctionId, u32>);

impl Calls {
    fn add(&mut self, tests: &[Test]) {
        Test::each(tests, &mut |test| {
            if let Test::Call(function, _) = test {
                *self.0.entry(*function).or_default() += 1;
            }
        });
    }

    fn remove(&mut self, tests: &[Test]) {
        Test::each(tests, &mut |test| {
            if let Test::Call(function, _) = test
                && let Some(count @ 2..) = self.0.remove(function)
            {
                self.0.insert(*function, count - 1);
            }
        });
    }
}

/// The numbers of what a rule has brought into the network, parents first, or has taken with it.
#[derive(Debug, Default, PartialEq)]
pub struct Change {
    pub nodes: Vec<u32>,
    pub memories: Vec<u32>,
    pub joins: Vec<u32>,
    /// Old splits that must now try more lengths.
    pub widened_splits: Vec<u32>,
    /// Whether `network.classes` may have changed.
    pub has_object_patterns: bool,
}

impl Default for Builder {
    fn default() -> Self {
        Self {
            network: Network::EMPTY,
            roots: BTreeMap::new(),
            nodes: Numbering::default(),
            memories: Numbering::default(),
            joins: Numbering::default(),
            holds_support: Vec::new(),
            calls: Calls::default(),
            added: Change::default(),
        }
    }
}

impl Builder {
    /// The plan of all a program's rules, whichever stages they belong to.
    pub fn of(program: &Program) -> Self {
        let mut builder = Self::default();
        program.rulebase.rules.ids().for_each(|rule| drop(builder.add(program, rule)));
        builder
    }

    pub fn add(&mut self, program: &Program, id: RuleId) -> Change {
        let rule = &program.rulebase.rules[id];
        let ends = rule.alternatives.iter().map(|it| self.add_alternative(program, id, it)).collect();
        let planned = network::Rule {
            module: program.constructs[rule.construct].module.index() as u32,
            salience: if let Salience::Constant(salience) = rule.salience { salience } else { 0 },
            auto_focus: rule.auto_focus,
            ends,
            ..network::Rule::default()
        };
        let rules = &mut self.network.rules;
        rules.resize_with(rules.len().max(id.index() + 1), network::Rule::default);
        rules[id.index()] = planned;
        for join in self.added.joins.iter().map(|&join| &self.network.joins[join as usize]) {
            self.calls.add(&join.tests);
            self.calls.add(&join.after);
        }
        self.added.nodes.iter().for_each(|&node| self.calls.add(&self.network.nodes[node as usize].tests));
        std::mem::take(&mut self.added)
    }

    /// Whether a test calls a function. A shared node or join outlives the rule whose functions it calls.
    pub fn calls(&self, function: FunctionId) -> bool {
        self.calls.0.contains_key(&function)
    }

    /// Frees what no other rule uses. Later rules take over those numbers.
    pub fn remove(&mut self, rule: usize) -> Change {
        let mut removed = Change::default();
        let mut joins = self.network.rules.get_mut(rule).map(std::mem::take).unwrap_or_default().ends;
        while let Some(number) = joins.pop() {
            if !self.joins.release(number) {
                continue;
            }
            removed.joins.push(number);
            let join = &mut self.network.joins[number as usize];
            self.calls.remove(&join.tests);
            self.calls.remove(&join.after);
            (join.key, join.tests, join.after, join.search.index) = Default::default();
            joins.extend(join.parent);
            let Some(memory) = join.kind.right_input().filter(|&it| self.memories.release(it)) else {
                continue;
            };
            removed.memories.push(memory);
            match self.network.memories[memory as usize].source {
                Source::Group(feed) => joins.push(feed),
                Source::Pattern(node) => self.remove_pattern(memory, node, &mut removed),
            }
        }
        removed
    }
}
