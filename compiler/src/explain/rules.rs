//! Each rule's joins, with their keys, what they share, and the short cuts that apply.

use std::collections::BTreeSet;

use clp_front::ir::Id as _;
use clp_front::ir::rules::{RuleId, Salience};

use super::Explainer;
use super::network::{NamedNetwork, feed_of, rule_of};

/// How many of the rules that share something are named.
const NAMED_SHARERS: usize = 3;

impl Explainer<'_> {
    pub(super) fn rules(&self) -> Vec<String> {
        let network = NamedNetwork::new(self);
        self.program
            .rulebase
            .rules
            .ids()
            .map(|rule| self.rule(&network, rule))
            .chain(self.templates(&network))
            .collect()
    }

    fn rule(&self, network: &NamedNetwork<'_>, id: RuleId) -> String {
        let (rule, planned) = (&self.program.rulebase.rules[id], &network.plan.network.rules[id.index()]);
        let place = self.place(self.program.constructs[rule.construct].span);
        let mut lines = vec![format!("the left side of defrule {}  {place}", network.rule_name(id))];
        match rule.salience {
            Salience::Constant(0) => {}
            Salience::Constant(salience) => lines.push(format!("  salience {salience}")),
            Salience::Computed(function) => {
                lines.push(format!("  salience {}", self.quote(self.program.functions[function].body.span)));
            }
        }
        for (at, &end) in planned.ends.iter().enumerate() {
            lines.extend((at > 0).then(|| "  or".into()));
            RuleText { network, rule: id, lines: &mut lines }.joins(end, 0, 2);
        }
        lines.extend(planned.defers.then(|| {
            "  short cut: the facts that it asserts are matched only once it has made its other changes"
                .into()
        }));
        lines.join("\n") + "\n"
    }

    /// A line for each join that tries every pair, under the first rule to use it.
    pub(super) fn unindexed_joins(&self) -> String {
        let network = NamedNetwork::new(self);
        let line = |number: u32| {
            let (rule, position) = (rule_of(network.join(number)), network.plan.line(number).len());
            let place = self.place(self.program.constructs[self.program.rulebase.rules[rule].construct].span);
            let (name, pattern) = (network.rule_name(rule), network.heading(number));
            format!("{place}: defrule {name}, {position}. {pattern}: {}\n", network.why_no_index(number))
        };
        (0..network.plan.network.joins.len() as u32)
            .filter(|&join| network.lacks_index(join))
            .map(line)
            .collect()
    }

    /// How the facts of each template find their memories.
    fn templates(&self, network: &NamedNetwork<'_>) -> Option<String> {
        let rules = &self.optimised.rules;
        let line = |&template| {
            let is_code = rules.trees.iter().any(|tree| tree.template == template);
            let how = if is_code { "by generated code" } else { "from a table" };
            let waits = if rules.deferral[template].can_wait { "; can wait to be matched" } else { "" };
            format!("  {}  {how}{waits}\n", network.template_name(template))
        };
        let lines: String = network.plan.roots.keys().map(line).collect();
        (!lines.is_empty()).then(|| format!("the patterns of each template are tested\n{lines}"))
    }
}

struct RuleText<'a, 'n> {
    network: &'a NamedNetwork<'n>,
    rule: RuleId,
    lines: &'a mut Vec<String>,
}

impl RuleText<'_, '_> {
    /// The joins from a position on that lead to `end`.
    fn joins(&mut self, end: u32, first: usize, indent: usize) {
        let line = self.network.plan.line(end);
        for (position, &number) in line[..line.len() - 1].iter().enumerate().skip(first) {
            let how = if self.network.specialised.contains(&number) { "  [generated code]" } else { "" };
            self.lines.push(format!("{:indent$}{}. {}{how}", "", position + 1, self.network.heading(number)));
            let notes = self.notes(number);
            self.lines.extend(notes.into_iter().map(|note| format!("{:indent$}     {note}", "")));
            if let Some(feed) = feed_of(self.network.plan, self.network.join(number)) {
                self.joins(feed, position, indent + 5);
            }
        }
    }

    fn notes(&self, number: u32) -> Vec<String> {
        let (network, join) = (self.network, self.network.join(number));
        let mut notes = Vec::new();
        let mut list = |label: &str, items: Vec<String>| {
            notes.extend((!items.is_empty()).then(|| format!("{label}: {}", items.join(", "))));
        };
        list("index key", network.key(number));
        list("index when large", network.index(number));
        list("tests", network.join_tests(number, &join.tests));
        list("then tests", network.join_tests(number, &join.after));
        notes.extend(
            network
                .bridge(number)
                .map(|link| format!("no product when large: the pairs are found through {link}")),
        );
        notes.extend(
            network.lacks_index(number).then(|| format!("no index: {}", network.why_no_index(number))),
        );
        let memory_users = join.kind.right_input().map(|memory| &network.memory_users[memory as usize]);
        notes.extend(match self.sharers(&network.join_users[number as usize]) {
            Some(others) => Some(format!("join shared with {others}")),
            None => memory_users
                .and_then(|it| self.sharers(it))
                .map(|others| format!("memory shared with {others}")),
        });
        notes
    }

    fn sharers(&self, users: &BTreeSet<RuleId>) -> Option<String> {
        let others =
            users.iter().filter(|&&user| user != self.rule).map(|&user| self.network.rule_name(user));
        let named = Vec::from_iter(others.take(NAMED_SHARERS)).join(", ");
        match users.len() - 1 {
            0 => None,
            count if count <= NAMED_SHARERS => Some(named),
            count => Some(format!("{named} and {} more", count - NAMED_SHARERS)),
        }
    }
}
