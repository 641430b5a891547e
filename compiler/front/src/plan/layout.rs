//! Lays out the network. A node or join is shared exactly where CLIPS shares it, since that shows in
//! the order of firing.

use std::collections::{BTreeMap, HashMap, HashSet};

use crate::language::patterns::{self as shape, JoinKind, Length, Part, Place, Seat, Split};

use crate::ir::left_side::{Alternative, Condition, Input, Path, Planned, Quantifier, Shape, Step, StepKind};
use crate::ir::rules::{Join, Location, Node, NodeKind, RuleId, TemplateId};

#[derive(Default)]
pub(super) struct Layout {
    pub nodes: Vec<Node<Location>>,
    /// Each memory's input, and the parts of a fact that are its key.
    pub memories: Vec<(shape::Input, Vec<Part>)>,
    pub joins: Vec<Join<Location>>,
    pub roots: BTreeMap<TemplateId, u32>,
    /// The audience of each memory of an object pattern.
    pub audiences: BTreeMap<u32, usize>,
    known_nodes: HashMap<(u32, NodeKind, NodeDetails), u32>,
    known_joins: HashMap<JoinIdentity, u32>,
    /// The joins whose tokens hold logical support.
    holders: HashSet<u32>,
}

#[derive(Default, PartialEq, Eq, Hash)]
struct NodeDetails {
    field: (usize, usize),
    length: Option<Length>,
    conditions: Vec<Shape>,
    ends_multislot: bool,
    key: Vec<Part>,
}

#[derive(PartialEq, Eq, Hash)]
struct JoinIdentity {
    parent: Option<u32>,
    quantifier: Quantifier,
    right: Right,
    key: Vec<Location>,
    conditions: Vec<Shape>,
    after: Vec<Shape>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Right {
    Nothing,
    Memory(u32),
    /// A group, by its last inner join.
    Join(u32),
}

fn shapes(conditions: &[Condition]) -> Vec<Shape> {
    conditions.iter().map(|condition| condition.shape.clone()).collect()
}

impl Layout {
    /// Adds an alternative of a rule, and gives its end join.
    pub fn add(&mut self, rule: RuleId, alternative: &Alternative) -> u32 {
        let (logical, others) = alternative.joins.split_at(alternative.logical.into());
        let mut parent = self.sequence(rule, logical, None, 0, None);
        if !logical.is_empty() && !others.is_empty() {
            let first_new = self.joins.len() as u32;
            let mut holder = self.join(rule, &others[0], parent, alternative.logical, None);
            // CLIPS does not let a join begin to hold logical support once it has tokens.
            if holder < first_new && !self.holders.contains(&holder) && holds_without_facts(logical) {
                self.known_joins.retain(|_, known| *known != holder);
                holder = self.join(rule, &others[0], parent, alternative.logical, None);
            }
            self.holders.insert(holder);
            parent = self.sequence(rule, &others[1..], Some(holder), alternative.logical + 1, None);
        } else {
            parent = self.sequence(rule, others, parent, 0, None);
        }
        let kind = JoinKind::End { complexity: alternative.complexity, logical: alternative.logical };
        self.push_join(Join {
            parent,
            kind,
            key: alternative.arguments.clone(),
            tests: Vec::new(),
            after: Vec::new(),
            rule,
        })
    }

    /// Gives the last join. `group_key` is the key of the group that `joins` are the inside of.
    fn sequence(
        &mut self,
        rule: RuleId,
        joins: &[Planned],
        mut parent: Option<u32>,
        start: u8,
        mut group_key: Option<&[Location]>,
    ) -> Option<u32> {
        for (join, position) in joins.iter().zip(start..) {
            parent = Some(self.join(rule, join, parent, position, group_key.take()));
        }
        parent
    }

    fn join(
        &mut self,
        rule: RuleId,
        join: &Planned,
        parent: Option<u32>,
        position: u8,
        group_key: Option<&[Location]>,
    ) -> u32 {
        let mut key = join.key.clone();
        let mut is_shared = true;
        let right = match &join.input {
            Input::None => Right::Nothing,
            Input::Pattern(path) => Right::Memory(self.memory(rule, path)),
            Input::Group(inner) => {
                match group_key {
                    Some(outer) => key = outer.to_vec(),
                    None => outer_variables(inner, position, &mut key),
                }
                is_shared = parent.is_some() || !matches!(inner[0].input, Input::None);
                self.sequence(rule, inner, parent, position, Some(&key)).map_or(Right::Nothing, Right::Join)
            }
        };
        let (conditions, after) = (shapes(&join.conditions), shapes(&join.after));
        let identity =
            JoinIdentity { parent, quantifier: join.quantifier, right, key: key.clone(), conditions, after };
        if let Some(&known) = self.known_joins.get(&identity).filter(|_| is_shared) {
            return known;
        }
        let memory = match right {
            Right::Nothing => None,
            Right::Memory(memory) => Some(memory),
            Right::Join(last) => Some(self.feed(rule, last, key.clone())),
        };
        let kind = memory.map_or(
            JoinKind::Test,
            match join.quantifier {
                Quantifier::Each => JoinKind::Positive,
                Quantifier::Not => JoinKind::Not,
                Quantifier::Exists => JoinKind::Exists,
            },
        );
        let (tests, after) = (Condition::tests_of(&join.conditions), Condition::tests_of(&join.after));
        let number = self.push_join(Join { parent, kind, key, tests, after, rule });
        self.known_joins.insert(identity, number);
        number
    }

    /// A memory for the matches of a group.
    fn feed(&mut self, rule: RuleId, last: u32, key: Vec<Location>) -> u32 {
        let memory = self.memories.len() as u32;
        let kind = JoinKind::Feed(memory);
        let feed = self.push_join(Join {
            parent: Some(last),
            kind,
            key,
            tests: Vec::new(),
            after: Vec::new(),
            rule,
        });
        self.memories.push((shape::Input::Group(feed), Vec::new()));
        memory
    }

    fn push_join(&mut self, join: Join<Location>) -> u32 {
        self.joins.push(join);
        self.joins.len() as u32 - 1
    }

    fn memory(&mut self, rule: RuleId, path: &Path) -> u32 {
        let mut node = *self.roots.entry(path.template).or_insert_with(|| {
            self.nodes.push(Node::new(None, path.template, NodeKind::Check, rule));
            self.nodes.len() as u32 - 1
        });
        for (step, steps_left) in path.steps.iter().zip((0..path.steps.len()).rev()) {
            let (first_new, key) =
                (self.nodes.len(), if steps_left == 0 { path.key.clone() } else { Vec::new() });
            node = self.step(rule, node, step, key);
            if let Some(new) = self.nodes.get_mut(first_new).filter(|_| path.audience.is_some()) {
                new.seat = if steps_left == 0 {
                    Seat::Leaf
                } else {
                    Seat::Beside(step.field.0 as u16, step.field.1 as u16)
                };
            }
        }
        *self.nodes[node as usize].memory.get_or_insert_with(|| {
            self.audiences.extend(path.audience.map(|audience| (self.memories.len() as u32, audience)));
            self.memories.push((shape::Input::Pattern(node), path.key.clone()));
            self.memories.len() as u32 - 1
        })
    }

    fn step(&mut self, rule: RuleId, parent: u32, step: &Step, key: Vec<Part>) -> u32 {
        let kind = match step.kind {
            StepKind::Check => NodeKind::Check,
            StepKind::Switch(part, _) => NodeKind::Switch(part),
            StepKind::Split(split) => NodeKind::Split(Split { takes_rest: true, ..split }),
        };
        let Step { field, length, ends_multislot, .. } = *step;
        let details = NodeDetails {
            field,
            length: Some(length),
            conditions: shapes(&step.conditions),
            ends_multislot,
            key,
        };
        let mut number = self.node(rule, parent, kind, details);
        let node = &mut self.nodes[number as usize];
        node.length = length;
        match (&step.kind, &mut node.kind) {
            (StepKind::Split(own), NodeKind::Split(shared)) => shared.takes_rest &= own.takes_rest,
            (StepKind::Switch(_, literal), _) => {
                number = self.node(rule, number, NodeKind::Branch(literal.clone()), NodeDetails::default());
            }
            _ => {}
        }
        let tests = &mut self.nodes[number as usize].tests;
        if tests.is_empty() {
            *tests = Condition::tests_of(&step.conditions);
        }
        number
    }

    fn node(&mut self, rule: RuleId, parent: u32, kind: NodeKind, details: NodeDetails) -> u32 {
        *self.known_nodes.entry((parent, kind.clone(), details)).or_insert_with(|| {
            self.nodes.push(Node::new(Some(parent), self.nodes[parent as usize].template, kind, rule));
            self.nodes.len() as u32 - 1
        })
    }
}

impl Node<Location> {
    fn new(parent: Option<u32>, template: TemplateId, kind: NodeKind, rule: RuleId) -> Self {
        Self {
            parent,
            template,
            kind,
            length: Length::Any,
            loads: Vec::new(),
            tests: Vec::new(),
            memory: None,
            seat: Seat::First,
            rule,
        }
    }
}

/// Whether some joins pass a match on while there are no facts, if their tests hold.
fn holds_without_facts(joins: &[Planned]) -> bool {
    joins.iter().all(|join| {
        let has_match = match &join.input {
            Input::None => true,
            Input::Pattern(_) => false,
            Input::Group(inner) => holds_without_facts(inner),
        };
        has_match != (join.quantifier == Quantifier::Not)
    })
}

/// Adds to `key` the locations before `position` that the inside of a group reads.
fn outer_variables(joins: &[Planned], position: u8, key: &mut Vec<Location>) {
    const { assert!(Place::FACT as usize >= Place::POSITIONS) };
    for join in joins {
        if let Input::Group(inner) = &join.input {
            outer_variables(inner, position, key);
        }
        for condition in join.conditions.iter().chain(&join.after) {
            condition.shape.each_location(&mut |location| {
                if location.position < position && !key.contains(&location) {
                    key.push(location);
                }
            });
        }
    }
}
