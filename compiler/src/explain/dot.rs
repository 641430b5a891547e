//! The rule network as a graph for Graphviz. Facts flow down from their templates, through alpha memories and
//! joins, to the rules.

use clp_front::ir::Id as _;
use clp_front::language::network::JoinKind;

use super::Explainer;
use super::network::{NamedNetwork, feed_of, rule_of};

const HEADER: &str = r##"digraph rules {
  graph [fontname="Helvetica", fontsize=10, nodesep=0.25, ranksep=0.35, bgcolor=white]
  node [fontname="Helvetica", fontsize=10, shape=box, style="filled,rounded", color="#555555", height=0.3]
  edge [color="#555555", arrowsize=0.6]
"##;
const LEGEND: &str = "Blue: alpha memory. Yellow: join. Red: join without an index. Green: rule. Thick: shared by several rules.";

const TEMPLATE: &str = r##"shape=ellipse, fillcolor="#eeeeee""##;
const MEMORY: &str = r##"fillcolor="#dbeafe""##;
const JOIN: &str = r##"fillcolor="#fef3c7""##;
const JOIN_WITHOUT_INDEX: &str = r##"fillcolor="#fecaca""##;
const RULE: &str = r##"style=filled, fillcolor="#bbf7d0""##;

impl Explainer<'_> {
    pub(super) fn dot(&self) -> String {
        let network = NamedNetwork::new(self);
        let mut graph = Graph { network: &network, text: format!("{HEADER}  label=\"\\n{LEGEND}\"\n") };
        for &template in network.plan.roots.keys() {
            graph.node(
                &format!("template{}", template.index()),
                &[network.template_name(template).into()],
                TEMPLATE,
                1,
            );
        }
        (0..network.plan.network.memories.len() as u32).for_each(|memory| graph.memory(memory));
        (0..network.plan.network.joins.len() as u32).for_each(|join| graph.join(join));
        for rule in self.program.rulebase.rules.ids() {
            graph.node(&format!("rule{}", rule.index()), &[network.rule_name(rule).into()], RULE, 1);
        }
        graph.text + "}\n"
    }
}

struct Graph<'a, 'n> {
    network: &'a NamedNetwork<'n>,
    text: String,
}

impl Graph<'_, '_> {
    fn memory(&mut self, memory: u32) {
        let Some(template) = self.network.plan.template_of_memory(memory) else { return };
        let mut label = vec![self.network.template_name(template).into()];
        label.extend(self.network.pattern_tests(memory));
        let name = format!("memory{memory}");
        self.node(&name, &label, MEMORY, self.network.memory_users[memory as usize].len());
        self.edge(&format!("template{}", template.index()), &name, "");
    }

    fn join(&mut self, number: u32) {
        let (network, join) = (self.network, self.network.join(number));
        let heading = match join.kind {
            _ if self.output(number) != format!("join{number}") => return,
            JoinKind::Positive(_) => "join",
            JoinKind::Not(_) => "not",
            JoinKind::Exists(_) => "exists",
            JoinKind::Test => "test",
            JoinKind::Feed(_) => return,
            JoinKind::End { .. } => {
                let rule = format!("rule{}", rule_of(join).index());
                return join.parent.into_iter().for_each(|parent| self.edge(&self.output(parent), &rule, ""));
            }
        };
        let lacks_index = network.lacks_index(number);
        let mut label = vec![if lacks_index { format!("{heading}, no index") } else { heading.into() }];
        label.extend(network.key(number).iter().map(|equality| format!("key {equality}")));
        label.extend(network.index(number).iter().map(|condition| format!("index {condition}")));
        label.extend(
            [&join.tests, &join.after].into_iter().flat_map(|tests| network.join_tests(number, tests)),
        );
        let name = format!("join{number}");
        let style = if lacks_index { JOIN_WITHOUT_INDEX } else { JOIN };
        self.node(&name, &label, style, network.join_users[number as usize].len());
        join.parent.into_iter().for_each(|parent| self.edge(&self.output(parent), &name, ""));
        let right = match feed_of(network.plan, join) {
            Some(feed) => network.join(feed).parent.map(|last| self.output(last)),
            None => join.kind.right_input().map(|memory| format!("memory{memory}")),
        };
        right.into_iter().for_each(|right| self.edge(&right, &name, " [style=dashed]"));
    }

    /// The node that a join's matches come out of. A first pattern is joined with nothing, and is drawn as its memory.
    fn output(&self, number: u32) -> String {
        let join = self.network.join(number);
        match join.kind {
            JoinKind::Positive(memory)
                if join.parent.is_none()
                    && join.tests.is_empty()
                    && feed_of(self.network.plan, join).is_none() =>
            {
                format!("memory{memory}")
            }
            _ => format!("join{number}"),
        }
    }

    fn node(&mut self, name: &str, label: &[String], style: &str, users: usize) {
        let label = Vec::from_iter(label.iter().map(|line| escaped(line))).join("\\n");
        let width = if users > 1 { ", penwidth=2.5" } else { "" };
        self.text += &format!("  {name} [label=\"{label}\", {style}{width}]\n");
    }

    fn edge(&mut self, from: &str, to: &str, style: &str) {
        self.text += &format!("  {from} -> {to}{style}\n");
    }
}

/// Graphviz reads escapes and HTML's entities in a label.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;").replace(char::is_control, " ")
}
