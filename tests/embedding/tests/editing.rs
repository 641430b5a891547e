//! A host that changes its program.

use clp_embedding_tests::{editable, pricing};
use clp_runtime::{Edit, Options, Stopper};

#[test]
fn a_typed_method_calls_the_new_definition() {
    let mut engine = editable::Engine::new();
    assert_eq!(engine.price(8, "gold").unwrap(), 8.into());
    engine.build("(deffunction discount (?tier) 0.25)").unwrap();
    assert_eq!(engine.price(8, "gold").unwrap(), 6.0.into());
    assert_eq!(engine.build("(deffunction discount (?tier) (nope))").unwrap_err().code(), "EXPRNPSR3");
    assert_eq!(engine.price(8, "gold").unwrap(), 6.0.into());
    assert_eq!(editable::Engine::new().price(8, "gold").unwrap(), 8.into());
}

#[test]
fn a_program_without_rules_can_be_given_some() {
    let mut engine = editable::Engine::new();
    engine.build("(defrule double (n ?x) => (assert (twice (* 2 ?x))))").unwrap();
    let found = engine.eval("(progn (assert (n 4)) (run) (fact-slot-value 2 implied))").unwrap();
    assert_eq!(found.to_string(), "(8)");
}

#[test]
fn the_hosts_limits_hold_for_new_code() {
    let stopper = Stopper::new();
    let options = Options::new().deny_files().deny_system().stopper(stopper.clone());
    let mut engine = editable::Engine::with_options(options).unwrap();
    assert_eq!(engine.load("rules/editable.clp").unwrap_err().code(), "DENIED1");
    engine.build("(deffunction shell () (system))").unwrap();
    assert_eq!(engine.eval("(shell)").unwrap_err().code(), "DENIED1");
    stopper.stop();
    assert!(engine.eval("(while TRUE)").is_err());
}

#[test]
fn a_closed_program_refuses_changes() {
    assert_eq!(pricing::Engine::new().build("(deffunction f ())").unwrap_err().code(), "EXPRNPSR3");
}
