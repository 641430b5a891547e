//! Finds where a rule's new facts can wait to be matched until its actions are over.
//!
//! A rule often changes some data and then the control fact that it matched. Every match of the new data
//! with the old control fact is then made only to be deleted. If the new data waits, none is made, and
//! what remains is the same, in the same order.
//!
//! The runtime's `lookahead` goes further where a rule consumes the fact in its first pattern.

use clp_front::ir::rules::{Address, RuleId, Salience, TemplateId};
use clp_front::ir::{Expr, ExprKind, Id as _, Program, Table};
use clp_front::language::network::{Deferral, JoinKind};
use clp_front::plan::{Builder, Test};
use clp_front::table::{Builtin, Effect};

use crate::optimise::Optimised;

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

/// Gives what each template allows, and marks the joins that are consumed and the rules that defer.
pub(super) fn find(
    program: &Program,
    optimised: &Optimised,
    plan: &mut Builder,
) -> Table<TemplateId, Deferral> {
    let changes =
        program.rulebase.rules.map(|rule| changes(&program.functions[rule.actions].body, &rule.addresses));
    let mut deferral = of_templates(program, optimised, plan);
    for (number, has_many_matches) in consumed_joins(program, plan, &changes) {
        let join = &mut plan.network.joins[number];
        join.shortcuts.is_consumed = true;
        // Looking ahead pays only if a fact can have several matches.
        let memory = join.kind.right_input().filter(|_| has_many_matches);
        if let Some(template) = memory.and_then(|memory| plan.template_of_memory(memory)) {
            let deferral = &mut deferral[template];
            deferral.is_consumed = deferral.can_wait && deferral.can_overtake;
        }
    }
    for (rule, changes) in plan.network.rules.iter_mut().zip(changes.iter()) {
        rule.defers = changes.removed_late.iter().any(|&template| deferral[template].can_overtake)
            || changes.made.iter().any(|&template| deferral[template].is_consumed);
    }
    deferral
}

/// The first joins whose rules all consume their fact, and have one module and salience.
/// With each comes whether another pattern follows it.
fn consumed_joins(program: &Program, plan: &Builder, changes: &[Changes]) -> Vec<(usize, bool)> {
    let joins = &plan.network.joins;
    let rank = |rule: u32| match program.rulebase.rules[RuleId::from_index(rule as usize)].salience {
        Salience::Constant(salience) => Some((plan.network.rules[rule as usize].module, salience)),
        Salience::Computed(_) => None,
    };
    let (mut is_consumed, mut branches_out) = (vec![true; joins.len()], vec![false; joins.len()]);
    let mut found = Vec::new();
    for (number, join) in joins.iter().enumerate().rev() {
        let is_positive = matches!(join.kind, JoinKind::Positive(_));
        is_consumed[number] &= rank(join.rule).is_some()
            && (!matches!(join.kind, JoinKind::End { .. }) || changes[join.rule as usize].consumes_first);
        match join.parent.map(|parent| parent as usize) {
            Some(parent) => {
                is_consumed[parent] &= is_consumed[number] && rank(join.rule) == rank(joins[parent].rule);
                branches_out[parent] |= branches_out[number] || is_positive;
            }
            None => {
                found.extend((is_consumed[number] && is_positive).then_some((number, branches_out[number])))
            }
        }
    }
    found
}

/// What the joins below each template allow.
fn of_templates(program: &Program, optimised: &Optimised, plan: &Builder) -> Table<TemplateId, Deferral> {
    let is_silent = |tests: &[Test]| optimised.is_silent(tests);
    let network = &plan.network;
    let mut of_joins = vec![Deferral::FULL; network.joins.len()];
    let mut of_memories = vec![Deferral::FULL; network.memories.len()];
    // Whatever a join leads to comes after it.
    for (number, join) in network.joins.iter().enumerate().rev() {
        let rule = &program.rulebase.rules[RuleId::from_index(join.rule as usize)];
        let own = match join.kind {
            JoinKind::End { logical: 1.., .. } => Deferral::NONE,
            JoinKind::End { .. } => Deferral {
                can_wait: !rule.auto_focus && matches!(rule.salience, Salience::Constant(_)),
                ..Deferral::FULL
            },
            JoinKind::Feed(memory) => Deferral { can_overtake: false, ..of_memories[memory as usize] },
            _ => Deferral { can_wait: is_silent(&join.tests) && is_silent(&join.after), ..Deferral::FULL },
        };
        let below = both(own, of_joins[number]);
        if let Some(parent) = join.parent {
            of_joins[parent as usize] = both(of_joins[parent as usize], below);
        }
        if let Some(memory) = join.kind.right_input() {
            let can_overtake = below.can_overtake && matches!(join.kind, JoinKind::Positive(_));
            of_memories[memory as usize] =
                both(of_memories[memory as usize], Deferral { can_overtake, ..below });
        }
    }
    let mut of_templates = program.rulebase.templates.map(|_| Deferral::FULL);
    for (node, _) in (0..).zip(&network.nodes).filter(|(_, node)| !is_silent(&node.tests)) {
        of_templates[plan.template_of_node(node)].can_wait = false;
    }
    for (memory, below) in (0..).zip(of_memories) {
        if let Some(template) = plan.template_of_memory(memory) {
            of_templates[template] = both(of_templates[template], below);
        }
    }
    of_templates
}

fn both(left: Deferral, right: Deferral) -> Deferral {
    Deferral {
        can_wait: left.can_wait && right.can_wait,
        can_overtake: left.can_overtake && right.can_overtake,
        is_consumed: false,
    }
}
