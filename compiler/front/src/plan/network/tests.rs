use super::Builder;
use crate::check::Checker;
use crate::ir::rules::RuleId;
use crate::ir::{Id as _, Program};
use crate::language::network::JoinKind;
use crate::source::{Sources, Span};

fn program(forms: &[&str]) -> Program {
    let mut checker = Checker::new(Sources::default(), None);
    checker.go_live(0);
    for &form in forms {
        let file = checker.sources.add("test".into(), form);
        assert!(checker.add_live(Span::new(file, 0..form.len()), &|_, _| None).is_some(), "{form}");
    }
    checker.program
}

/// The joins of the first alternative of a rule, without its end.
fn joins_of(plan: &Builder, rule: usize) -> Vec<u32> {
    let mut line = plan.line(plan.network.rules[rule].ends[0]);
    line.pop();
    line
}

#[test]
fn rules_share_the_joins_that_they_begin_with_whatever_their_variables_are_called() {
    let plan = Builder::of(&program(&[
        "(defrule a (p ?x) (q ?x) (r) =>)",
        "(defrule b (p ?y) (q ?y) (s) =>)",
        "(defrule c (p ?y) (q ?z&:(eq ?z ?y)) =>)",
    ]));
    let [a, b, c] = [0, 1, 2].map(|rule| joins_of(&plan, rule));
    assert_eq!((&a[..2], a[0]), (&b[..2], c[0]));
    assert!(a[2] != b[2] && a[1] != c[1]);
}

#[test]
fn a_key_is_named_after_its_slots() {
    let program = program(&[
        "(deftemplate order (slot customer) (multislot items))",
        "(defrule a (order (customer ?c) (items $? ?last)) (stock ?last ?c) =>)",
    ]);
    let plan = Builder::of(&program);
    let line = joins_of(&plan, 0);
    let key = plan.network.joins[line[1] as usize].key.iter().map(|&it| plan.place_name(&program, &line, it));
    assert_eq!(key.collect::<Vec<_>>(), ["order.items[last]", "order.customer"]);
}

#[test]
fn a_group_is_keyed_by_the_outer_variables_that_it_reads() {
    let plan = Builder::of(&program(&["(defrule a (p ?x ?y ?z) (forall (q ?x) (r ~?z)) =>)"]));
    let group = &plan.network.joins[joins_of(&plan, 0)[1] as usize];
    assert!(matches!(group.kind, JoinKind::Not(memory) if plan.template_of_memory(memory).is_none()));
    assert_eq!(group.key.len(), 2);
}

#[test]
fn the_plan_of_the_first_rules_is_the_start_of_the_plan_of_all() {
    let forms = ["(defrule a (p ?x) (not (q ?x)) =>)", "(defrule b (q 1) (p ?) =>)"];
    let [first, all] = [1, 2].map(|count| Builder::of(&program(&forms[..count])).network);
    assert!(all.nodes.starts_with(&first.nodes) && all.memories.starts_with(&first.memories));
    assert!(all.joins.starts_with(&first.joins));
}

#[test]
fn a_removed_rule_leaves_what_is_shared_and_frees_the_rest_for_the_next() {
    let program =
        program(&["(defrule a (p ?x) =>)", "(defrule b (p ?x) (not (and (q ?x 1) (r $? ?x $?))) =>)"]);
    let mut plan = Builder::of(&program);
    let sizes =
        |plan: &Builder| [plan.network.nodes.len(), plan.network.memories.len(), plan.network.joins.len()];
    let (before, shared) = (sizes(&plan), joins_of(&plan, 0)[0]);
    for _ in 0..3 {
        let removed = plan.remove(1);
        assert!(!removed.joins.contains(&shared));
        assert_eq!(plan.add(&program, RuleId::from_index(1)).joins.len(), removed.joins.len());
        assert_eq!((sizes(&plan), joins_of(&plan, 1)[0]), (before, shared));
    }
}
