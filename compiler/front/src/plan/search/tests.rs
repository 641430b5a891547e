use super::{Reason, Search, plan_searches};
use crate::check::Checker;
use crate::language::network::search::{KeyKind, Precision, Side};
use crate::link::link;
use crate::plan::Builder;
use crate::source::{Sources, Span};

/// The searches of a rule's joins, and what stands in the way of any.
fn plan(patterns: &str) -> (Vec<Search>, Vec<Reason>) {
    let mut checker = Checker::new(Sources::default(), None);
    checker.go_live(0);
    let forms = [
        "(defglobal ?*span* = 30)",
        "(deffunction near (?a ?b) (< (abs (- ?a ?b)) 5))",
        "(deffunction noisy (?a) (println ?a) TRUE)",
        &format!("(defrule r {patterns} =>)"),
    ];
    for form in forms {
        let file = checker.sources.add("test".into(), form);
        assert!(checker.add_live(Span::new(file, 0..form.len()), &|_, _| None).is_some(), "{form}");
    }
    let mut program = checker.program;
    program.is_open = false;
    link(&mut program);
    let mut builder = Builder::of(&program);
    let reasons = plan_searches(&mut program, &mut builder).iter().map(|obstacle| obstacle.reason).collect();
    (builder.network.joins.into_iter().map(|join| join.search).collect(), reasons)
}

/// The kinds of the keys and of the bounds at the second join of `(a ?x) (b ?y $?list)` with a test.
fn index(test: &str) -> (Vec<KeyKind>, Vec<Precision>) {
    let Some(index) = plan(&format!("(a ?x) (b ?y $?list) {test}")).0.swap_remove(1).index else {
        return Default::default();
    };
    (index.keys.iter().map(|it| it.kind).collect(), index.bounds.iter().map(|it| it.precision).collect())
}

#[test]
fn an_equality_is_a_key_however_it_is_spelt() {
    for (test, kind) in [
        ("(test (eq ?y ?x))", KeyKind::Same),
        ("(test (not (neq (lowcase ?x) ?y)))", KeyKind::Same),
        ("(test (and (< ?y 9) (= (+ ?x 1) (mod ?y 7))))", KeyKind::Number),
        ("(test (= 0 (str-compare ?x ?y)))", KeyKind::Text),
        ("(test (member$ ?x ?list))", KeyKind::Member(Side::Entry)),
        ("(test (or (eq ?x ?y) (eq ?x (nth$ 1 ?list))))", KeyKind::Member(Side::Entry)),
        ("(c ?x) (not (d)) (test (= ?x ?y))", KeyKind::Number),
    ] {
        assert_eq!(index(test), (vec![kind], Vec::new()), "{test}");
    }
}

#[test]
fn a_comparison_is_a_bound_however_it_is_spelt() {
    use Precision::{Exact, Rearranged, Strict};
    for (test, bounds) in [
        ("(test (not (>= ?x ?y)))", &[Strict][..]),
        ("(test (<= ?x ?y (* ?x 2)))", &[Exact, Exact]),
        ("(test (and (> ?y ?x) (<= (- ?y ?x) ?*span*)))", &[Strict, Rearranged]),
        ("(test (near ?x ?y))", &[Rearranged, Rearranged]),
        ("(test (= (- ?y ?x) 1))", &[Rearranged, Rearranged]),
        ("(test (or (< ?y ?x) (and (= ?y ?x) (oddp ?y))))", &[Exact]),
    ] {
        assert_eq!(index(test), (Vec::new(), bounds.to_vec()), "{test}");
    }
}

#[test]
fn no_test_with_an_effect_or_an_error_is_looked_past() {
    for (test, reason) in [("(noisy ?y)", Reason::Opaque), ("(> (/ ?x ?y) 1)", Reason::MayFail)] {
        let (searches, reasons) = plan(&format!("(a ?x) (b ?y) (test {test}) (test (= ?x ?y))"));
        assert_eq!((&searches[1], &reasons[..]), (&Search::PLAIN, &[reason][..]));
        assert_eq!(index(&format!("(test (= ?x ?y)) (test {test})")).0, [KeyKind::Number]);
    }
}

#[test]
fn only_a_lone_comparison_decides_a_not() {
    let is_decisive = |test: &str| {
        let searches = plan(&format!("(a ?x ?i) (not (b ?y ?j&:{test}))")).0;
        searches[1].index.as_ref().is_some_and(|index| index.is_decisive)
    };
    assert!(is_decisive("(< ?y ?x)") && is_decisive("(or (< ?y ?x) (and (= ?y ?x) (< ?j ?i)))"));
    assert!(!is_decisive("(and (< ?y ?x) (neq ?i ?j))") && !is_decisive("(< (- ?y ?x) 3)"));
}

#[test]
fn the_first_join_that_ties_a_product_together_bridges_it() {
    let bridges = |patterns| Vec::from_iter(plan(patterns).0.iter().map(|search| search.bridges));
    assert_eq!(bridges("(a ?x) (b ?y) (c ?x ?y) (d ?y)"), [0, 0, 0b10, 0, 0]);
    assert_eq!(bridges("(a ?x) (b ?y) (c ?z) (d ?x ?y ?z)"), [0, 0, 0, 0b110, 0]);
    assert_eq!(bridges("(a ?x) (b ?y) (not (c ?x ?y))"), [0; 4]);
}
