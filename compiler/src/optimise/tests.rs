//! A short program in, the printed stage out.

use insta::assert_snapshot;

use crate::testing::{optimised, section};

/// The clones of the deffunction `f`.
fn f(source: &str) -> String {
    section(source, "deffunction f")
}

#[test]
fn a_recursive_function_gets_the_least_type_that_fits() {
    assert_snapshot!(f("(deffunction f (?n) (if (< ?n 2) then 1 else (* ?n (f (- ?n 1))))) (f 5)"), @r"
    f(?n: integer) -> integer
        (if (< ?n 2) 1 (* ?n (f (- ?n 1))))
    ");
}

#[test]
fn a_test_of_a_type_removes_the_check_behind_it() {
    assert_snapshot!(f("(deffunction f (?x) (if (floatp ?x) then (* ?x 2) else (+ ?x 1))) (f (read))"), @r"
    f(?x: value) -> number
        (if (is float ?x) (* ?x 2) (+ (expect number (move ?x)) 1))
    ");
}

#[test]
fn a_guard_leads_from_an_unknown_type_into_an_unboxed_loop() {
    assert_snapshot!(f("(deffunction f (?n) (while (> ?n 0) (bind ?n (- ?n 2))) ?n) (f (read))"), @r"
    f(?n: value) -> number
        (if (is integer ?n) (return (f_int ?n)) void)
        (while (> (expect number ?n) 0) (progn (bind ?n (- ?n 2))))
        ?n
    f_int(?n: integer) -> integer
        (while (> ?n 0) (progn (bind ?n (- ?n 2))))
        ?n
    ");
}

#[test]
fn a_parameter_that_is_only_printed_earns_no_clone() {
    assert_snapshot!(f("(deffunction f (?x ?n) (println ?x (+ ?n 1))) (f 1 1) (f a 2) (f 0.5 3)"), @r"
    f(?x: value, ?n: integer) -> void
        (printout t (move ?x) (+ ?n 1) crlf)
    ");
}

#[test]
fn a_global_has_the_type_of_all_that_is_assigned_to_it() {
    assert_snapshot!(f("(defglobal ?*g* = 1) (deffunction f () (+ ?*g* 1)) (bind ?*g* 0.5) (f)"), @r"
    f() -> number
        (+ ?*g* 1)
    ");
}

#[test]
fn the_last_read_moves_and_a_dead_assignment_goes() {
    assert_snapshot!(f("(deffunction f (?l) (bind ?unread 1) (println ?l) (create$ ?l end)) (f (create$ a))"), @r"
    f(?l: multifield) -> multifield
        (printout t ?l crlf)
        (create$ (move ?l) end)
    ");
}

#[test]
fn a_base_case_is_split_off() {
    assert_snapshot!(f("(deffunction f (?n) (if (< ?n 2) then ?n else (+ (f (- ?n 1)) (f (- ?n 2))))) (f 9)"), @r"
    f(?n: integer) -> integer  [the base case, inlined]
        (if (< ?n 2) ?n (f_further ?n))
    f_further(?n: integer) -> integer
        (+ (f (- ?n 1)) (f (- ?n 2)))
    ");
}

#[test]
fn types_settle_dispatch() {
    let source = "(defmethod g ((?x STRING)) text) (defmethod g ((?x NUMBER)) number) (g 1)";
    assert_snapshot!(section(source, "generic function g"), @r"
    g(?arg-1: integer) -> symbol
        (g_method_2 ?arg-1)
    ");
}

#[test]
fn dispatch_asks_once_whether_an_argument_has_a_class() {
    let source = "(defmethod g ((?x STRING)) text) (defmethod g ((?x NUMBER)) number) (g (read))";
    assert_snapshot!(section(source, "generic function g"), @r"
    g(?arg-1: value) -> symbol
        (if
          (is string (expect any-but-instance ?arg-1))
          (g_method_1 (move ?arg-1))
          (if (is number ?arg-1) (g_method_2 ?arg-1) (fail GENRCEXE1)))
    ");
}

#[test]
fn a_function_that_nothing_calls_is_left_out() {
    assert_eq!(
        section("(deffunction f ()) (deffunction g () (f)) (+ 1 2)", "never called, and so left out"),
        "f\ng"
    );
}

#[test]
fn long_code_is_cold_if_it_runs_once_and_hot_if_it_runs_in_a_loop() {
    let function = format!("(deffunction f (?x) {})", "(println (+ ?x 1))".repeat(30));
    assert!(f(&format!("{function} (f 1)")).starts_with("f(?x: value) -> void  [cold]\n"));
    assert!(f(&format!("{function} (loop-for-count 9 (f 1))")).starts_with("f(?x: integer) -> void\n"));
}

#[test]
fn no_function_stays_long() {
    let steps: String =
        (0..2_000).map(|n| format!("(if (= ?x {n}) then (return ?y)) (bind ?y (* ?y {n}))")).collect();
    let text = optimised(&format!("(deffunction f (?x ?y) (while TRUE {steps})) (f (read) (read))"));
    let longest = text.split("\n  f").map(|clone| clone.lines().count()).max();
    assert!(longest < Some(600), "{longest:?} lines");
}
