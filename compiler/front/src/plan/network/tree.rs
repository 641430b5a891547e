//! Planning the pattern trees.

use super::joins::{Lowering, shapes};
use super::{Builder, Change, Node};
use crate::ir::left_side::{Path, Shape, Step, StepKind};
use crate::ir::rules::RuleId;
use crate::ir::{Id as _, Program};
use crate::language::Constant;
use crate::language::network::{ClassPatterns, Memory, NodeKind, SiblingOrder, Source};
use crate::language::patterns::{Length, Part, Split};

#[derive(PartialEq, Eq, Hash)]
pub(super) struct NodeIdentity {
    parent: u32,
    kind: NodeKind<Constant>,
    details: Option<Details>,
}

/// What a branch leaves to its switch.
#[derive(PartialEq, Eq, Hash)]
struct Details {
    field: (usize, usize),
    length: Length,
    conditions: Vec<Shape>,
    ends_multislot: bool,
    fields_after: usize,
    /// Only the last step of a pattern has its key.
    key: Vec<Part>,
}

impl Builder {
    /// The memory at the end of a pattern's path.
    pub(super) fn add_pattern(&mut self, program: &Program, rule: RuleId, path: &Path) -> u32 {
        let lowering = Lowering::of_pattern(program, path);
        let mut node = match self.roots.get(&path.template) {
            Some(&root) => root,
            None => self.add_root(rule, path),
        };
        for (step, steps_left) in path.steps.iter().zip((0..path.steps.len()).rev()) {
            let order = match path.audience {
                None => SiblingOrder::First,
                Some(_) if steps_left == 0 => SiblingOrder::ObjectEnd,
                Some(_) => SiblingOrder::ObjectField(step.field.0 as u16, step.field.1 as u16),
            };
            let key = if steps_left == 0 { path.key.clone() } else { Vec::new() };
            node = self.add_step(Node { order, ..plain_node(rule, Some(node)) }, step, key, &lowering);
        }
        let memory = self.memories.find(&node).unwrap_or_else(|| {
            let splits =
                path.steps.iter().filter(|step| matches!(step.kind, StepKind::Split(_))).count() as u8;
            let key = path.key.iter().map(|&part| lowering.own_part(part)).collect();
            self.nodes.retain(node);
            self.add_memory(Some(node), Memory { source: Source::Pattern(node), key, splits })
        });
        path.audience.into_iter().for_each(|audience| self.admit_classes(program, audience, memory));
        memory
    }

    /// A root is never removed, so that the template's facts always know where to start.
    fn add_root(&mut self, rule: RuleId, path: &Path) -> u32 {
        let node = Node { kind: NodeKind::Root(path.template.index() as u32), ..plain_node(rule, None) };
        let root = self.nodes.insert(None, &mut self.network.nodes, node);
        self.nodes.retain(root);
        self.added.nodes.push(root);
        self.roots.insert(path.template, root);
        root
    }

    pub(super) fn add_memory(&mut self, node: Option<u32>, memory: Memory) -> u32 {
        let number = self.memories.insert(node, &mut self.network.memories, memory);
        self.added.memories.push(number);
        number
    }

    /// Gives the node that has the step's tests. `new` has the parent and the order for one that is not there.
    fn add_step(&mut self, mut new: Node, step: &Step, key: Vec<Part>, lowering: &Lowering) -> u32 {
        // CLIPS tells the steps of object patterns apart by the fields that follow, tested or not.
        let (ends_multislot, fields_after) = match (new.order, &step.kind) {
            (SiblingOrder::First, _) | (_, StepKind::Split(_)) => (step.ends_multislot, 0),
            _ => (false, step.fields_after),
        };
        let (field, length, conditions) = (step.field, step.length, shapes(&step.conditions));
        let details = Details { field, length, conditions, ends_multislot, fields_after, key };
        let tests = || lowering.conditions(&step.conditions);
        new.length = lowering.length(length);
        match step.kind {
            StepKind::Check => self.share_node(new, Some(details), tests),
            StepKind::Switch(part, ref literal) => {
                let branch = Node { kind: NodeKind::Branch(literal.clone()), rule: new.rule, ..new.clone() };
                new.kind = NodeKind::Switch(lowering.own_part(part));
                let parent = Some(self.share_node(new, Some(details), Vec::new));
                self.share_node(Node { parent, length: Length::Any, ..branch }, None, tests)
            }
            StepKind::Split(split) => {
                new.kind =
                    NodeKind::Split(Split { slot: lowering.slot(split.slot), takes_rest: true, ..split });
                let number = self.share_node(new, Some(details), tests);
                if let NodeKind::Split(shared) = &mut self.network.nodes[number as usize].kind
                    && shared.takes_rest
                    && !split.takes_rest
                {
                    shared.takes_rest = false;
                    self.added.widened_splits.extend((!self.added.nodes.contains(&number)).then_some(number));
                }
                number
            }
        }
    }

    fn share_node(
        &mut self,
        new: Node,
        details: Option<Details>,
        tests: impl FnOnce() -> Vec<super::Test>,
    ) -> u32 {
        let identity =
            NodeIdentity { parent: new.parent.unwrap_or_default(), kind: new.kind.clone(), details };
        self.nodes.find(&identity).unwrap_or_else(|| {
            self.nodes.retain(identity.parent);
            let number =
                self.nodes.insert(Some(identity), &mut self.network.nodes, Node { tests: tests(), ..new });
            self.added.nodes.push(number);
            number
        })
    }

    /// Tells the classes that an object pattern is for of its memory, and of the columns that they must fill.
    fn admit_classes(&mut self, program: &Program, audience: usize, memory: u32) {
        let (audience, objects) = (&program.rulebase.audiences[audience], &program.objects);
        self.added.has_object_patterns = true;
        for &class in &audience.classes {
            let classes = &mut self.network.classes;
            classes.resize_with(classes.len().max(class.index() + 1), ClassPatterns::default);
            let ClassPatterns { columns, memories } = &mut classes[class.index()];
            columns.clone_from(&objects.classes[class].columns);
            if memories.iter().all(|other| other.0 != memory) {
                let slots = audience.slots.iter().filter_map(|name| objects.find_slot(class, name));
                memories.push((memory, slots.map(|slot| slot.index() as u32).collect()));
            }
        }
    }

    pub(super) fn remove_pattern(&mut self, memory: u32, last: u32, removed: &mut Change) {
        if self.network.nodes[last as usize].order == SiblingOrder::ObjectEnd {
            removed.has_object_patterns = true;
            for class in &mut self.network.classes {
                class.memories.retain(|other| other.0 != memory);
                if class.memories.is_empty() {
                    class.columns.clear();
                }
            }
        }
        let mut next = Some(last);
        while let Some(number) = next.filter(|&number| self.nodes.release(number)) {
            removed.nodes.push(number);
            let node = &mut self.network.nodes[number as usize];
            self.calls.remove(&std::mem::take(&mut node.tests));
            next = node.parent;
        }
    }

    /// The children of each node, in the order in which a fact visits them once all rules are defined.
    pub fn children(&self) -> Vec<Vec<u32>> {
        let nodes = &self.network.nodes;
        let mut children = vec![Vec::<u32>::new(); nodes.len()];
        for (number, node) in (0..).zip(nodes) {
            if let Some(siblings) = node.parent.map(|parent| &mut children[parent as usize]) {
                let rank = node.order.rank_among(siblings.iter().map(|&it| nodes[it as usize].order));
                siblings.insert(rank, number);
            }
        }
        children
    }

    /// Where a fact that gets as far as a node is remembered.
    pub fn memory_at(&self, node: u32) -> Option<u32> {
        self.memories.find(&node)
    }
}

fn plain_node(rule: RuleId, parent: Option<u32>) -> Node {
    let (order, rule) = (SiblingOrder::First, rule.index() as u32);
    Node { parent, kind: NodeKind::Check, length: Length::Any, tests: Vec::new(), order, rule }
}
