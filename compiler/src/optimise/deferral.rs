//! Finds where a rule's new facts can wait to be matched until its actions are over.
//!
//! A rule often changes some data and then the control fact that it matched. Every match of the new data
//! with the old control fact is then made only to be deleted. If the new data waits, none is made, and
//! what remains is the same, in the same order.
//!
//! The runtime's `lookahead` goes further where a rule consumes the fact in its first pattern.

use clp_front::table::Builtin;
use clp_front::table::Effect;
use clp_runtime::__private::shape::{Input, JoinKind, Patience, Place};

use clp_front::ir::rules::{Address, Rule, RuleId, Rulebase, Salience, TemplateId, Test};
use clp_front::ir::{Expr, ExprKind, Id as _, Program, Table};

/// What the actions of a rule may do to facts, as far as that is known.
#[derive(Debug, Default)]
struct Changes {
    /// The templates of the facts that they assert or modify.
    made: Vec<TemplateId>,
    /// The templates of the matched facts that they retract or modify after making others.
    removed_late: Vec<TemplateId>,
    /// Whether they retract or modify the fact of the first pattern.
    consumes_first: bool,
}

/// What `actions` do to facts; nothing, if they might look at the matches or run other code that does.
fn changes(actions: &Expr, addresses: &[Address]) -> Changes {
    let (mut changes, mut has_made, mut may_look) = (Changes::default(), false, false);
    actions.walk(&mut |expr| match &expr.kind {
        ExprKind::Builtin(builtin, arguments) => match *builtin {
            Builtin::Assert | Builtin::Duplicate | Builtin::Modify | Builtin::Retract => {
                let (makes, removes) =
                    (*builtin != Builtin::Retract, matches!(builtin, Builtin::Modify | Builtin::Retract));
                if let ExprKind::Named(_, template) = arguments[0].unchecked().kind {
                    changes.made.push(TemplateId::from_index(template as usize));
                }
                let targets = &arguments[..if makes { 1 } else { arguments.len() }];
                for address in addresses
                    .iter()
                    .filter(|it| targets.iter().any(|target| target.as_local() == Some(it.local)))
                {
                    changes.made.extend(makes.then_some(address.template));
                    changes.removed_late.extend((removes && has_made).then_some(address.template));
                    changes.consumes_first |= removes && address.is_first;
                }
                has_made |= makes;
            }
            builtin => may_look |= builtin.effect > Effect::Engine || builtin == Builtin::Agenda,
        },
        ExprKind::Call(..) | ExprKind::Unlinked(..) => may_look = true,
        _ => {}
    });
    if may_look { Changes::default() } else { changes }
}

pub struct Deferral {
    changes: Table<RuleId, Changes>,
    pub patience: Table<TemplateId, Patience>,
    /// For each join, whether it is consumed.
    pub consumed: Vec<bool>,
}

impl Deferral {
    pub fn of(program: &Program) -> Self {
        let (rulebase, network) = (&program.rulebase, &program.rulebase.network);
        let rank = |rule: &Rule| match rule.salience {
            Salience::Constant(salience) => Some((program.constructs[rule.construct].module, salience)),
            Salience::Computed(_) => None,
        };
        let changes =
            rulebase.rules.map(|rule| changes(&program.functions[rule.actions].body, &rule.addresses));
        let mut consumed = vec![true; network.joins.len()];
        let mut branches_out = vec![false; network.joins.len()];
        for (number, join) in network.joins.iter().enumerate().rev() {
            let rule = &rulebase.rules[join.rule];
            consumed[number] &=
                !matches!(join.kind, JoinKind::End { .. }) || changes[join.rule].consumes_first;
            if let Some(parent) = join.parent.map(|parent| parent as usize) {
                consumed[parent] &=
                    consumed[number] && rank(rule) == rank(&rulebase.rules[network.joins[parent].rule]);
                branches_out[parent] |= branches_out[number] || matches!(join.kind, JoinKind::Positive(_));
                consumed[number] = false;
            }
        }
        let mut patience = patience(rulebase);
        for (number, join) in network.joins.iter().enumerate() {
            let JoinKind::Positive(memory) = join.kind else {
                consumed[number] = false;
                continue;
            };
            // Looking ahead pays only if a fact can have several matches.
            if let (true, Input::Pattern(node)) =
                (consumed[number] && branches_out[number], network.memories[memory as usize].input)
            {
                let patience = &mut patience[network.nodes[node as usize].template];
                patience.is_consumed = patience.can_wait && patience.can_overtake;
            }
        }
        Self { changes, patience, consumed }
    }

    /// Whether a rule gains by letting its facts wait.
    pub fn defers(&self, rule: RuleId) -> bool {
        let changes = &self.changes[rule];
        changes.removed_late.iter().any(|&template| self.patience[template].can_overtake)
            || changes.made.iter().any(|&template| self.patience[template].is_consumed)
    }
}

/// What the joins below each template allow.
fn patience(rulebase: &Rulebase) -> Table<TemplateId, Patience> {
    let network = &rulebase.network;
    let mut of_joins = vec![Patience::FULL; network.joins.len()];
    let mut of_memories = vec![Patience::FULL; network.memories.len()];
    // Whatever a join leads to comes after it.
    for (number, join) in network.joins.iter().enumerate().rev() {
        let rule = &rulebase.rules[join.rule];
        let own = match join.kind {
            JoinKind::End { logical: 1.., .. } => Patience::NONE,
            JoinKind::End { .. } => Patience {
                can_wait: !rule.auto_focus && matches!(rule.salience, Salience::Constant(_)),
                ..Patience::FULL
            },
            JoinKind::Feed(memory) => Patience { can_overtake: false, ..of_memories[memory as usize] },
            _ => Patience { can_wait: is_silent(&join.tests) && is_silent(&join.after), ..Patience::FULL },
        };
        let below = both(own, of_joins[number]);
        if let Some(parent) = join.parent {
            of_joins[parent as usize] = both(of_joins[parent as usize], below);
        }
        if let JoinKind::Positive(memory) | JoinKind::Not(memory) | JoinKind::Exists(memory) = join.kind {
            let can_overtake = below.can_overtake && matches!(join.kind, JoinKind::Positive(_));
            of_memories[memory as usize] =
                both(of_memories[memory as usize], Patience { can_overtake, ..below });
        }
    }
    let mut of_templates = rulebase.templates.map(|_| Patience::FULL);
    for node in &network.nodes {
        of_templates[node.template].can_wait &= is_silent(&node.tests);
    }
    for (memory, below) in network.memories.iter().zip(of_memories) {
        if let Input::Pattern(node) = memory.input {
            let template = network.nodes[node as usize].template;
            of_templates[template] = both(of_templates[template], below);
        }
    }
    of_templates
}

fn both(left: Patience, right: Patience) -> Patience {
    Patience {
        can_wait: left.can_wait && right.can_wait,
        can_overtake: left.can_overtake && right.can_overtake,
        is_consumed: false,
    }
}

/// Whether nobody can tell when some tests are made: they cannot fail, and read nothing but facts.
fn is_silent(tests: &[Test<Place>]) -> bool {
    tests.iter().all(|test| match test {
        Test::Same(..) | Test::Is(..) => true,
        Test::Any(alternatives) => alternatives.iter().all(|tests| is_silent(tests)),
        Test::Compare(..) | Test::CompareTo(..) | Test::Call(..) => false,
    })
}
