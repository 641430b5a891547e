//! The parts of the rule network in the words of the source, for the text and the picture alike.

use std::collections::BTreeSet;

use clp_front::ir::rules::{COMPARED_FIELD, RuleId, TemplateId};
use clp_front::ir::{ExprKind, Id as _, Program};
use clp_front::language::network::{JoinKind, NodeKind, Source};
use clp_front::language::patterns::{Part, Place};
use clp_front::plan::{Builder, Join, Test};

use super::Explainer;

pub(super) struct NamedNetwork<'a> {
    pub explainer: &'a Explainer<'a>,
    pub program: &'a Program,
    pub plan: &'a Builder,
    /// The rules that use each join, and each alpha memory.
    pub join_users: Vec<BTreeSet<RuleId>>,
    pub memory_users: Vec<BTreeSet<RuleId>>,
    /// The joins that have an instance of the matcher's steps.
    pub specialised: BTreeSet<u32>,
    pub successors: Vec<Vec<u32>>,
}

impl<'a> NamedNetwork<'a> {
    pub fn new(explainer: &'a Explainer<'a>) -> Self {
        let (program, plan) = (explainer.program, &explainer.optimised.rules.plan);
        let network = &plan.network;
        let mut join_users = vec![BTreeSet::new(); network.joins.len()];
        let mut memory_users = vec![BTreeSet::new(); network.memories.len()];
        for (rule, planned) in program.rulebase.rules.ids().zip(&network.rules) {
            let mut unvisited = planned.ends.clone();
            while let Some(number) = unvisited.pop() {
                let join = &network.joins[number as usize];
                if join_users[number as usize].insert(rule) {
                    if let Some(memory) = join.kind.right_input() {
                        memory_users[memory as usize].insert(rule);
                    }
                    unvisited.extend(join.parent.into_iter().chain(feed_of(plan, join)));
                }
            }
        }
        let specialised =
            explainer.optimised.rules.instances.iter().flat_map(|it| it.joins.clone()).collect();
        Self {
            explainer,
            program,
            plan,
            join_users,
            memory_users,
            specialised,
            successors: plan.successors(),
        }
    }

    pub fn join(&self, number: u32) -> &'a Join {
        &self.plan.network.joins[number as usize]
    }

    pub fn rule_name(&self, rule: RuleId) -> &'a str {
        &self.program.constructs[self.program.rulebase.rules[rule].construct].name
    }

    pub fn template_name(&self, template: TemplateId) -> &'a str {
        &self.program.constructs[self.program.rulebase.templates[template].construct].name
    }

    /// The pattern of a join.
    pub fn heading(&self, number: u32) -> String {
        let kind = self.join(number).kind;
        let Some(memory) = kind.right_input() else { return "test".into() };
        let pattern =
            self.plan.template_of_memory(memory).map_or("match of these".into(), |template| {
                match (self.template_name(template), self.pattern_tests(memory)) {
                    (name, tests) if tests.is_empty() => name.into(),
                    (name, tests) => format!("{name} where {}", tests.join(", ")),
                }
            });
        match kind {
            JoinKind::Not(_) => format!("no {pattern}"),
            JoinKind::Exists(_) => format!("some {pattern}"),
            _ => pattern,
        }
    }

    /// What a fact must pass to enter the memory of a pattern.
    pub fn pattern_tests(&self, memory: u32) -> Vec<String> {
        let network = &self.plan.network;
        let Source::Pattern(last) = network.memories[memory as usize].source else { return Vec::new() };
        let template = self.plan.template_of_node(last);
        let name = |part| self.plan.part_name(self.program, template, part);
        let mut path = Vec::from_iter(std::iter::successors(Some(&network.nodes[last as usize]), |node| {
            Some(&network.nodes[node.parent? as usize])
        }));
        path.reverse();
        let (mut tests, mut switched) = (Vec::new(), Part::Slot(0));
        for node in path {
            match &node.kind {
                NodeKind::Switch(part) => switched = *part,
                NodeKind::Branch(constant) => tests.push(format!("{} = {constant}", name(switched))),
                NodeKind::Root(_) | NodeKind::Check | NodeKind::Split(_) => {}
            }
            tests.extend(node.tests.iter().map(|test| self.test(test, &|place| name(place.part))));
        }
        let classes = self.program.objects.classes.iter().zip(&network.classes);
        let admitted = classes.filter(|(_, patterns)| patterns.memories.iter().any(|it| it.0 == memory));
        let names: Vec<_> = admitted.map(|(class, _)| &*class.name).collect();
        tests.splice(..0, (!names.is_empty()).then(|| format!("is-a {}", names.join("|"))));
        tests
    }

    /// The equalities that a join looks its partners up by.
    pub fn key(&self, number: u32) -> Vec<String> {
        let (join, line) = (self.join(number), self.plan.line(number));
        let Some(memory) = join.kind.right_input() else { return Vec::new() };
        let (parts, position) = (&self.plan.network.memories[memory as usize].key, line.len() as u8 - 1);
        let equality = |(at, &earlier): (usize, &Place)| match parts.get(at) {
            Some(&part) => {
                format!("{} = {}", self.place(&line, Place { position, part }), self.place(&line, earlier))
            }
            None => self.place(&line, earlier),
        };
        join.key.iter().enumerate().map(equality).collect()
    }

    /// Some of the tests of a join.
    pub fn join_tests(&self, number: u32, tests: &[Test]) -> Vec<String> {
        let line = self.plan.line(number);
        tests.iter().map(|test| self.test(test, &|place| self.place(&line, place))).collect()
    }

    /// `order.customer`, or `order#3.customer` with its position if several patterns have that template.
    pub fn place(&self, line: &[u32], place: Place) -> String {
        let Some(template) = self.plan.template_at(line, place.position) else { return "unbound".into() };
        let has_namesake = (0..line.len() as u8).any(|position| {
            position != place.position && self.plan.template_at(line, position) == Some(template)
        });
        let position = if has_namesake { format!("#{}", place.position + 1) } else { String::new() };
        format!(
            "{}{position}.{}",
            self.template_name(template),
            self.plan.part_name(self.program, template, place.part)
        )
    }

    pub fn test(&self, test: &Test, name: &dyn Fn(Place) -> String) -> String {
        let equality = |is_same: bool| if is_same { "=" } else { "is not" };
        match test {
            Test::Same(sense, left, right) => {
                format!("{} {} {}", name(*left), equality(*sense), name(*right))
            }
            Test::Is(sense, left, right) => format!("{} {} {right}", name(*left), equality(*sense)),
            Test::Compare(left, how, right) => format!("{} {} {}", name(*left), how.function(), name(*right)),
            Test::CompareTo(left, how, right) => format!("{} {} {right}", name(*left), how.function()),
            Test::Any(alternatives) => {
                let all = |tests: &Vec<Test>| {
                    Vec::from_iter(tests.iter().map(|it| self.test(it, name))).join(" and ")
                };
                format!("({})", Vec::from_iter(alternatives.iter().map(all)).join(" or "))
            }
            Test::Call(function, places) => {
                // Its span leaves out any `not`, `~` or `=` around the call.
                let function = &self.program.functions[*function];
                let (call, sense) =
                    (self.explainer.quote(function.span), !matches!(function.body.kind, ExprKind::Not(_)));
                let compares =
                    function.parameters.last().is_some_and(|&it| function.locals[it].name == COMPARED_FIELD);
                match places.last().filter(|_| compares) {
                    Some(&field) => format!("{} {} {call}", name(field), equality(sense)),
                    None if sense => call,
                    None => format!("(not {call})"),
                }
            }
        }
    }
}

/// The join that ends the group on the right of this one, if that is a group.
pub(super) fn feed_of(plan: &Builder, join: &Join) -> Option<u32> {
    match plan.network.memories[join.kind.right_input()? as usize].source {
        Source::Group(feed) => Some(feed),
        Source::Pattern(_) => None,
    }
}

pub(super) fn rule_of(join: &Join) -> RuleId {
    RuleId::from_index(join.rule as usize)
}
