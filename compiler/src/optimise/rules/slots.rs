//! Numbers the slots that a rule's actions set, where the template of the fact is known.

use clp_front::ir::{ExprKind, Program};
use clp_front::table::Builtin;

pub(in crate::optimise) fn number_slots(program: &mut Program) {
    let Program { rulebase, functions, constructs, .. } = program;
    // In another alternative, the variable may hold a fact of another template.
    for rule in rulebase.rules.iter().filter(|rule| rule.alternatives.len() == 1) {
        let body = &mut functions[rule.actions].body;
        let is_rebound =
            |local| body.any(&|kind| matches!(kind, ExprKind::SetLocal(set, _) if *set == local));
        let addresses: Vec<_> = rule.addresses.iter().filter(|it| !is_rebound(it.local)).collect();
        body.rewrite(&mut |expr| {
            let ExprKind::Builtin(Builtin::Modify | Builtin::Duplicate, arguments) = &mut expr.kind else {
                return;
            };
            let address = addresses.iter().find(|it| arguments[0].as_local() == Some(it.local));
            let Some(template) = address.map(|address| &rulebase.templates[address.template]) else { return };
            for name in arguments.iter_mut().skip(1).step_by(2) {
                let mut slots = template.slots.iter().flatten().zip(0..);
                if let Some((slot, at)) =
                    slots.find(|it| name.as_constant().is_some_and(|name| name.text() == it.0.name))
                {
                    let owner = &constructs[template.construct].name;
                    name.kind = ExprKind::Named(format!("{owner} {}", slot.name), at);
                }
            }
        });
    }
}
