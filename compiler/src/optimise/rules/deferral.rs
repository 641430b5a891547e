//! Finds where a rule's new facts can wait to be matched until its actions are over.
//!
//! A rule often changes some data and then the control fact that it matched. Every match of the new data
//! with the old control fact is then made only to be deleted. If the new data waits, none is made, and
//! what remains is the same, in the same order.

use std::collections::HashSet;

use clp_front::ir::rules::{Address, Rule, RuleId, Salience, TemplateId};
use clp_front::ir::{Expr, ExprKind, FunctionId, Id as _, Program, Table};
use clp_front::language::network::{Deferral, JoinKind};
use clp_front::plan::{Builder, Test};
use clp_front::table::{Builtin, Effect};

use crate::optimise::Optimised;

/// The templates of the matched facts that a rule's actions retract or modify after making others. There are none
/// if the actions might look at the matches.
fn removed_late(program: &Program, rule: &Rule) -> Vec<TemplateId> {
    let (actions, mut removed, mut has_made) = (&program.functions[rule.actions].body, Vec::new(), false);
    actions.walk(&mut |expr| {
        let ExprKind::Builtin(builtin, arguments) = &expr.kind else { return };
        let targets = match *builtin {
            Builtin::Modify => &arguments[..1],
            Builtin::Retract => &arguments[..],
            _ => &[],
        };
        let is_target =
            |it: &&Address| has_made && targets.iter().any(|target| target.as_local() == Some(it.local));
        removed.extend(rule.addresses.iter().filter(is_target).map(|address| address.template));
        has_made |= matches!(*builtin, Builtin::Assert | Builtin::Duplicate | Builtin::Modify);
    });
    removed.retain(|_| !may_look_at_matches(program, actions, &mut HashSet::new()));
    removed
}

/// `seen` are the functions that have been followed.
fn may_look_at_matches(program: &Program, code: &Expr, seen: &mut HashSet<FunctionId>) -> bool {
    let mut may_look = false;
    code.walk(&mut |expr| {
        may_look = may_look
            || match expr.kind {
                ExprKind::Builtin(
                    Builtin::Assert | Builtin::Duplicate | Builtin::Modify | Builtin::Retract,
                    _,
                ) => false,
                ExprKind::Builtin(builtin, _) => {
                    builtin.effect > Effect::Engine || builtin == Builtin::Agenda
                }
                ExprKind::Call(callee, _) => {
                    seen.insert(callee) && may_look_at_matches(program, &program.functions[callee].body, seen)
                }
                _ => false,
            };
    });
    may_look
}

/// Gives what each template allows, and marks the rules that defer.
pub(super) fn find(
    program: &Program,
    optimised: &Optimised,
    plan: &mut Builder,
) -> Table<TemplateId, Deferral> {
    let deferral = of_templates(program, optimised, plan);
    for (planned, rule) in plan.network.rules.iter_mut().zip(program.rulebase.rules.iter()) {
        planned.defers =
            removed_late(program, rule).into_iter().any(|template| deferral[template].can_overtake);
    }
    deferral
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
    }
}
