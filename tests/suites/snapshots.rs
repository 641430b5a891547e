//! Pins generated code and diagnostics. Each snapshot shows its source above the result.

use clp_tests::scratch;

fn snapshot(name: &str, command: &str, file: &str, source: &str) {
    let outcome = scratch!().write(file, source).run(&[command, file]);
    insta::with_settings!({ prepend_module_to_snapshot => false, omit_expression => true }, {
        insta::assert_snapshot!(name, format!("{source}\n\n----\n\n{}{}", outcome.stderr, outcome.stdout));
    });
}

macro_rules! snapshots {
    ($group:ident($command:literal, $file:literal): $($name:ident => $source:literal,)*) => {
        mod $group {$(
            #[test]
            fn $name() {
                super::snapshot(concat!(stringify!($group), "_", stringify!($name)), $command, $file, $source);
            }
        )*}
    };
}

snapshots! { emit("emit", "input.clp"):
    factorial => "(deffunction factorial \"The product of the integers up to ?n.\" (?n)
  (if (<= ?n 1) then 1 else (* ?n (factorial (- ?n 1)))))",

    append_in_place => "(deffunction squares (?count)
  (bind ?all (create$))
  (loop-for-count (?i ?count) (bind ?all (create$ ?all (* ?i ?i))))
  ?all)",

    dispatch_settled_by_types => "(defmethod area ((?side NUMBER)) (* ?side ?side))
(defmethod area ((?side INTEGER (< ?side 0))) (- 0 (call-next-method)))
(deffunction total () (+ (area -3) (area 1.5)))",

    rule => "(deffacts start (pair 1 2))
(defrule swap \"Orders a pair.\" ?f <- (pair ?a ?b&:(oddp ?b)) (not (pair ?b ?a)) => (retract ?f) (assert (pair ?b ?a)))",

    objects => "(defclass account (is-a USER) (slot balance (default 0)))
(defclass savings (is-a account))
(defmessage-handler account deposit (?amount) (bind ?self:balance (+ ?self:balance ?amount)))
(defmessage-handler savings deposit after (?amount) (println \"saved \" ?amount))
(deffunction pay (?to) (send ?to deposit 10))",

    set_up_as_a_loop => "(defglobal ?*a* = 0 ?*b* = 0)
(deffunction set-up (?n)
  (bind ?*a* (+ ?n 1)) (bind ?*b* (+ ?n 2)) (bind ?*a* (+ ?n 3)) (bind ?*b* (+ ?n 4)) (bind ?*a* (+ ?n 5))
  (bind ?*b* (+ ?n 6)) (bind ?*a* (+ ?n 7)) (bind ?*b* (+ ?n 8)) (bind ?*a* (+ ?n 9)) (bind ?*b* (+ ?n 10))
  (bind ?*a* (+ ?n 11)) done)",

    comment_stays_text => "(deffunction type \"```rust
    panic!() */ [link] <b>
```\" (?match ?a-b ?a_b) (eq ?match ?a-b ?a_b \"{\\\"}\"))",
}

snapshots! { explain("explain", "input.clp"):
    methods_and_clones => "(defmethod size ((?x NUMBER)) (abs ?x))
(defmethod size ((?x INTEGER) $?more) (+ ?x (length$ ?more)))
(deffunction total (?n) (bind ?sum 0) (loop-for-count (?i ?n) (bind ?sum (+ ?sum (size ?i)))) ?sum)",

    joins => "(deftemplate order (slot id) (slot customer) (slot cents))
(deftemplate customer (slot id) (slot tier))
(defrule large (customer (id ?c) (tier gold)) (order (customer ?c) (cents ?n&:(> ?n 900))) => (println ?n))
(defrule paid (declare (salience 5))
  (customer (id ?c) (tier gold)) (forall (order (id ?o) (customer ?c)) (payment ?o)) =>)
(defrule pair (order (cents ?a)) (order (cents ?b&:(= ?b (* 2 ?a)))) (or (open) (test (oddp ?a))) =>)",

    planned_joins => "(deffunction near (?a ?b) (< (abs (- ?a ?b)) 5))
(defrule close (a ?x ?name) (b ?y ?other $?tags) (test (and (near ?x ?y) (eq (lowcase ?name) ?other) (member$ ?x ?tags))) =>)
(defrule linked (c ?x) (d ?y) (e ?x ?y) =>)",

    tests_as_keys => "(defrule same (a ?x $?seen) (b ?y&:(not (member$ ?y ?seen))) (test (eq ?y ?x)) =>)
(defrule next (c ?n) (d ~=(+ ?n 1) ?m&:(> ?m 0)&:(eq ?m ?n)) =>)",

    object_patterns => "(defclass tank (is-a USER) (slot level) (slot pump))
(defrule low (object (is-a tank) (level 0) (pump ?p)) (not (running ?p)) =>)",
}

snapshots! { check("check", "input.clp"):
    unknown_slot => "(deftemplate order (slot id) (slot cents))\n(defrule r (order (cent 3)) =>)",
    missing_deftemplate => "(defrule r (order (id ?id)) => (assert (refund (id ?id))))\n(deffacts d (refund (id 1)))",
    broken_constraint => "(deftemplate order (slot items (range 1 9)))\n(deffacts d (order (items 12)))",
    unmatchable_pattern => "(deftemplate a (slot x (type SYMBOL)) (slot y (type INTEGER)))\n(defrule r (a (x ?v) (y ?v)) =>)",
    variable_of_one_alternative => "(defrule r (or (a ?x) (b)) => (println ?x))",
    too_many_alternatives => "(defrule r
  (or (a) (b) (c) (d)) (or (a) (b) (c) (d)) (or (a) (b) (c) (d)) (or (a) (b) (c) (d))
  (or (a) (b) (c) (d)) (or (a) (b) (c) (d)) =>)",
    unknown_function => "(printot t hello crlf)",
    unknown_variable => "(deffunction double (?amount) (* 2 ?ammount))",
    unknown_global => "(defglobal ?*limit* = 3)\n(deffunction f () ?*limt*)",
    unknown_type => "(defmethod f ((?a INTERGER)) ?a)",
    call_before_definition => "(deffunction even (?n) (odd (- ?n 1)))\n(deffunction odd (?n) (even (- ?n 1)))",
    unclosed_construct => "(deffunction a (?x)\n  (+ ?x 1)\n\n(deffunction b () (nope))",
    stray_parenthesis => "(deffunction a (?x)\n  (+ ?x 1))\n  (* ?x 2))",
    unclosed_string => "(printout t \"hello crlf)",
    every_error_in_one_run => "(deffunction f (?a) (+ ?a a) (g))\n(f)\n(deffunction + ())",
    missing_import => "(defmodule A)\n(deffunction f ())\n(defmodule B)\n(deffunction g () (f))",
    interpreter_command => "(profile constructs)",
    computed_load => "(load (str-cat rules .clp))",
    self_load => "(batch \"input.clp\")",
    old_and_new_names => "(deffunction println ($?all) (nth 1 ?all))",
}

snapshots! { gamma_emit("emit", "input.g"):
    scope => "// The length of a path.
function distance (x, y? = 0.0) { local scale = 2.0; scaled(sqrt(x * x + y * y)); }
function scaled (value) value * scale;",
}

snapshots! { gamma_check("check", "input.g"):
    syntax_errors => "function f (rest..., last) last;
function g (a, a, b = 1) { return a; }
x = (1 + 2;
y = 'text';
for (i = 0; i <; i++) princ(i);
f(1) = 2;
load(string(1))
try f(1, 2); catch (e) { break; }
with x of y do 1;
g();
}
function h () {
  princ(“x”);",

    failing_calls => "function area (w, h?) w * h;
function unused () datahub_write(\"point\", valeu);
area(1, 2, 3);
try area(); catch nil;
princ(strlen());
aera(1);
late();
function late () PI = 3;",
}

#[test]
fn the_graph_of_a_network_keeps_text_as_text() {
    let source = r#"(defrule a->b (say "\"<b>&amp;\\" ?x) (other ?y) (not (say ?x ?y)) =>)"#;
    let outcome = scratch!().write("input.clp", source).run(&["explain", "--format", "dot", "input.clp"]);
    insta::assert_snapshot!(outcome.stdout);
}

#[test]
fn explain_lists_the_joins_that_try_every_pair() {
    let source = "(defrule ratio (a ?x) (b ?y) (test (> (/ ?x ?y) 2)) (test (= ?x ?y)) =>)
(defrule noisy (a ?x) (not (b ?y&:(< (random) (+ ?x ?y)))) =>)
(defrule others (a ?x) (b ~?x) (c ?) =>)
(defrule indexed (a ?x) (b ?y&:(< ?y ?x)) =>)";
    let outcome = scratch!().write("input.clp", source).run(&["explain", "--unindexed", "input.clp"]);
    insta::assert_snapshot!(outcome.stdout);
}

#[test]
fn generic_arithmetic_stays_short() {
    let source = include_str!("../../examples/scripts/fractions.clp");
    let lines =
        scratch!().write("fractions.clp", source).run(&["emit", "fractions.clp"]).stdout.lines().count();
    assert!((100..=500).contains(&lines), "{lines} lines");
}
