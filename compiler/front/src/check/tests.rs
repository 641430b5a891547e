use super::Checker;
use super::script::{OnError, check};
use crate::language::ConstructKind::{Deffunction, Defrule, Deftemplate};
use crate::source::Sources;
use crate::syntax::{Entry, split};

pub(crate) fn checked(text: &str, on_error: OnError) -> Checker {
    let mut sources = Sources::default();
    let forms = split(sources.add("test".into(), text), text, &mut Vec::new());
    let mut checker = Checker::new(sources, None);
    check(&mut checker, &mut forms.into_iter().map(Entry::Form).collect(), &[], on_error);
    checker
}

#[test]
fn one_run_reports_every_error() {
    let checker = checked("(deffunction f () (g)) (defrule r (a ?x) => (println ?y)) (f)", OnError::Fail);
    assert_eq!(
        Vec::from_iter(checker.diagnostics.iter().filter_map(|it| it.code)),
        ["EXPRNPSR3", "PRCCODE3"]
    );
}

#[test]
fn a_form_that_is_left_out_leaves_nothing_behind() {
    let checker = checked("(defrule r (a) => (g)) (deffunction f ())", OnError::LeaveOut);
    assert!(!checker.has_errors() && checker.find(Deffunction, "f").is_some());
    assert!(checker.find(Defrule, "r").is_none() && checker.find(Deftemplate, "a").is_none());
}

#[test]
fn a_stage_ends_only_when_a_command_could_tell() {
    let last_stage = |text| checked(text, OnError::Fail).program.last_stage;
    assert_eq!(last_stage("(deffunction f () 1) (deffunction f () 2) (f)"), 0);
    assert_eq!(last_stage("(deffunction f () 1) (f) (deffunction f () 2) (f)"), 1);
}

#[test]
fn only_a_program_that_can_change_itself_is_open() {
    let is_open = |text| checked(text, OnError::Fail).program.is_open;
    assert!(is_open("(deffunction f (?text) (build ?text))"));
    assert!(is_open(r#"(eval (str-cat "(undefrule " (read) ")"))"#));
    assert!(!is_open("(defrule r (build ?x) =>)"));
}
