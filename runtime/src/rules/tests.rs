//! The engine around the matcher, driven through rules that are added while it runs. Their tests are
//! comparisons, and they are never fired, so no code is needed.

use clp_front::check::Checker;
use clp_front::ir::Id as _;
use clp_front::ir::rules::{RuleId, TemplateId};
use clp_front::source::{Sources, Span};

use super::shape::Deferral;
use super::shortcuts::Shortcut;
use crate::context::Context;
use crate::program::Program;
use crate::{Options, Result, Stopper, Value};

struct Engine {
    cx: Context,
    checker: Checker,
}

impl Engine {
    fn new() -> Self {
        static EMPTY: Program = Program::EMPTY;
        let mut engine = Self { cx: Context::new(&EMPTY), checker: Checker::new(Sources::default(), None) };
        engine.checker.go_live(0);
        engine.cx.open_rulebase(&engine.checker.program);
        engine
    }

    fn define(&mut self, rule: &str) -> RuleId {
        let (file, rulebase) =
            (self.checker.sources.add("test".into(), rule), &self.checker.program.rulebase);
        let (known, id) = (rulebase.templates.len(), rulebase.rules.next_id());
        self.checker.add_live(Span::new(file, 0..rule.len()), &|_, _| None).unwrap();
        let program = &self.checker.program;
        for template in known..program.rulebase.templates.len() {
            self.cx.add_template(program, TemplateId::from_index(template)).unwrap();
        }
        self.cx.add_rule(program, id).unwrap();
        id
    }

    fn assert(&mut self, name: &str, field: i64) -> Result<Value> {
        let template =
            self.cx.find_template(name).unwrap_or_else(|| self.cx.imply_template(&Value::symbol(name)));
        self.cx.assert(template, &[&field.into()])
    }

    fn assert_all(&mut self, facts: &[(&str, i64)]) {
        facts.iter().for_each(|&(name, field)| drop(self.assert(name, field).unwrap()));
    }

    /// As in `r: f-1,f-2`.
    fn agenda(&self) -> Vec<String> {
        self.cx.describe_agenda(0).iter().map(|line| line[7..].to_owned()).collect()
    }
}

#[test]
fn a_late_rule_takes_over_implied_facts_and_leaves_a_shared_join_as_it_was() {
    let mut engine = Engine::new();
    engine.assert_all(&[("b", 1), ("c", 1), ("a", 1)]);
    engine.define("(defrule old (a ?x) (b ?x) =>)");
    let late = engine.define("(defrule late (a ?x) (b ?x) (forall (c ?x) (b ?x)) =>)");
    assert_eq!(engine.agenda(), ["late: f-3,f-1,*", "old: f-3,f-1"]);
    engine.cx.remove_rule(late.index());
    engine.assert_all(&[("b", 2), ("a", 2)]);
    assert_eq!(engine.agenda(), ["old: f-5,f-4", "old: f-3,f-1"]);
}

#[test]
fn a_rule_that_comes_and_goes_leaves_nothing_behind() {
    let mut engine = Engine::new();
    let rule = engine.define("(defrule r (a ?x) (not (and (b ?x) (a ?y&:(> ?y ?x)))) =>)");
    engine.assert_all(&[("a", 1), ("a", 2), ("b", 1), ("b", 2)]);
    let mut round = || {
        engine.cx.remove_rule(rule.index());
        assert!(engine.agenda().is_empty());
        engine.cx.add_rule(&engine.checker.program, rule).unwrap();
        assert_eq!(engine.agenda(), ["r: f-2,*"]);
        engine.cx.rules.matcher.store.tokens.places()
    };
    let places = round();
    assert!((0..100).all(|_| round() == places));
}

#[test]
fn a_stop_ends_a_long_join_and_the_engine_refuses_until_a_reset() {
    let (mut engine, stopper) = (Engine::new(), Stopper::new());
    engine.define("(defrule r (go ?) (a ?) (a ?) (a ?) (a ?) (a ?) (a ?) =>)");
    engine.cx = engine.cx.start_with(Options::new().stopper(stopper.clone())).unwrap();
    (0..70).for_each(|number| engine.assert_all(&[("a", number)]));
    stopper.stop();
    assert_eq!(engine.assert("go", 0).unwrap_err().code(), "STOPPED1");
    assert_eq!(engine.cx.run(None).unwrap_err().code(), "STOPPED1");
    stopper.resume();
    assert_eq!(engine.cx.run(None).unwrap_err().code(), "INTERRUPTED1");
    assert_eq!(engine.assert("a", 70).unwrap_err().code(), "INTERRUPTED1");
    engine.cx.reset().unwrap();
    engine.assert_all(&[("a", 1), ("go", 0)]);
    assert_eq!(engine.agenda().len(), 1);
}

#[test]
fn a_listener_costs_no_short_cut_and_the_switch_turns_all_off() {
    use Shortcut::{BulkReset, Deferral, PlannedJoins, Sieve, Stamps};
    static FORGOING: Program = Program { takes_shortcuts: false, ..Program::EMPTY };
    let all = [Stamps, Deferral, BulkReset, PlannedJoins, Sieve];
    let mut engine = Engine::new();
    engine.cx.set_listener(Box::new(|_| {}));
    assert_eq!(all.map(|it| engine.cx.takes(it)), [true; 5]);
    assert_eq!(all.map(|it| Context::new(&FORGOING).takes(it)), [false; 5]);
}

#[test]
fn a_deferred_fact_never_meets_a_partner_that_goes_first() {
    let mut engine = Engine::new();
    engine.define("(defrule r (a ?) (b ?) (c ?) =>)");
    engine.assert_all(&[("b", 1), ("b", 2), ("c", 1)]);
    engine.cx.rules.facts.relations.iter_mut().for_each(|relation| relation.deferral = Deferral::FULL);
    engine.cx.rules.deferred.is_open = true;
    engine.assert_all(&[("a", 1)]);
    engine.cx.retract(engine.cx.rules.fact_with_index(1).unwrap()).unwrap();
    assert!(engine.agenda().is_empty());
    engine.cx.match_deferred();
    assert_eq!(engine.agenda(), ["r: f-4,f-2,f-3"]);
    // The root, the new fact, and its one pair.
    assert_eq!(engine.cx.rules.matcher.store.tokens.len(), 3);
}

#[test]
fn a_bulk_reset_leaves_only_what_starts_a_rule() {
    let mut engine = Engine::new();
    engine.define("(defrule idle (not (a ?)) =>)");
    engine.define("(defrule busy (a ?x) (forall (b ?x) (a ?x)) =>)");
    engine.assert_all(&[("a", 1), ("b", 1), ("a", 2)]);
    assert!(engine.cx.takes(Shortcut::BulkReset));
    engine.cx.reset().unwrap();
    assert_eq!((engine.agenda(), engine.cx.rules.matcher.store.entries.len()), (vec!["idle: *".into()], 0));
    engine.assert_all(&[("a", 1)]);
    assert_eq!(engine.agenda(), ["busy: f-1,*"]);
}
