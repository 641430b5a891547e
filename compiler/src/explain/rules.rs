//! Each rule's joins, with their keys, what they share, and the short cuts that apply.

use std::collections::BTreeSet;

use clp_front::ir::Id as _;
use clp_front::ir::rules::{RuleId, Salience};
use clp_front::language::network::JoinKind;

use super::Explainer;
use super::network::{NamedNetwork, feed_of};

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
            self.lines.push(format!("{:indent$}{}. {}{how}", "", position + 1, self.heading(number)));
            let notes = self.notes(number);
            self.lines.extend(notes.into_iter().map(|note| format!("{:indent$}     {note}", "")));
            if let Some(feed) = feed_of(self.network.plan, self.network.join(number)) {
                self.joins(feed, position, indent + 5);
            }
        }
    }

    fn heading(&self, number: u32) -> String {
        let (network, kind) = (self.network, self.network.join(number).kind);
        let Some(memory) = kind.right_input() else { return "test".into() };
        let pattern = network.plan.template_of_memory(memory).map_or("match of these".into(), |template| {
            match (network.template_name(template), network.pattern_tests(memory)) {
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

    fn notes(&self, number: u32) -> Vec<String> {
        let (network, join) = (self.network, self.network.join(number));
        let mut notes = Vec::new();
        let mut list = |label: &str, items: Vec<String>| {
            notes.extend((!items.is_empty()).then(|| format!("{label}: {}", items.join(", "))));
        };
        list("index key", network.key(number));
        list("tests", network.join_tests(number, &join.tests));
        list("then tests", network.join_tests(number, &join.after));
        if let count @ 1.. = join.shortcuts.hashed_tests {
            notes.push(format!("short cut: the key takes the place of {count} of its tests"));
        }
        if network.lacks_index(number) {
            notes.push("no index: it shares no variable with the patterns above, so each of its facts meets each of their matches".into());
        }
        let memory_users = join.kind.right_input().map(|memory| &network.memory_users[memory as usize]);
        notes.extend(match self.sharers(&network.join_users[number as usize]) {
            Some(others) => Some(format!("join shared with {others}")),
            None => memory_users
                .and_then(|it| self.sharers(it))
                .map(|others| format!("memory shared with {others}")),
        });
        notes.extend(join.shortcuts.is_consumed.then(|| {
            "short cut: its rules consume this fact, so matches beyond the one that fires are not made".into()
        }));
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
