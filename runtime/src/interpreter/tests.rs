use clp_front::table::Builtin;

use crate::testing::Engine;
use crate::{Multifield, Value};

/// Each expression with what CLIPS 6.4.2 makes of it: a value, or the code of an error.
fn check(cases: &[(&str, &str)]) {
    let mut engine = Engine::new();
    for (text, expected) in cases {
        assert_eq!(engine.eval(text), *expected, "{text}");
    }
}

#[test]
fn text_must_be_one_expression() {
    check(&[
        ("(+ 1 2) ; three", "3"),
        ("", "EXPRNPSR2"),
        ("(+ 1", "EXPRNPSR2"),
        (")", "EXPRNPSR2"),
        ("(+ 1 &)", "EXPRNPSR2"),
        ("a b", "STRNGFUN2"),
        ("(1)", "EXPRNPSR1"),
        ("(unheard-of)", "EXPRNPSR3"),
        ("(%trace-exit)", "EXPRNPSR3"),
    ]);
}

#[test]
fn nothing_runs_unless_all_of_it_checks() {
    let mut engine = Engine::new();
    assert_eq!(engine.eval("(progn (println early) (+ 1 (str-cat a)))"), "ARGACCES2");
    assert_eq!(engine.eval("(progn (println early) (abs))"), "ARGACCES1");
    assert_eq!(engine.output(), "");
}

#[test]
fn variables_last_until_reset() {
    check(&[
        ("(bind ?q a b)", "(a b)"),
        ("(length$ ?q)", "2"),
        ("(reset)", ""),
        ("?q", "EVALUATN1"),
        ("(progn (bind ?q 1) (bind ?q) ?q)", "EVALUATN1"),
        ("?*none*", "GLOBLDEF1"),
        ("(bind ?*none* 1)", "GLOBLPSR1"),
    ]);
}

#[test]
fn control_forms() {
    check(&[
        ("(if FALSE then 1)", "FALSE"),
        ("(if 1 then 2 else 3)", "2"),
        ("(if 1)", "PRNTUTIL2"),
        ("(switch 1.0 (case 1 then a) (default b))", "b"),
        ("(switch 1 (case 1 then) (case 1 then))", "PRCDRPSR3"),
        ("(or 1 (/ 1 0))", "TRUE"),
        ("(try (/ 1 0) catch (bind ?seen yes))", "TRUE"),
        ("?seen", "yes"),
        ("(try (exit 3))", "EXIT"),
        ("(return 1)", "PRCDRPSR2"),
    ]);
}

#[test]
fn loops() {
    check(&[
        (
            "(progn (bind ?n 0) (loop-for-count (?i 2 4) (foreach ?x (create$ 1 2) (bind ?n (+ ?n ?i ?x)))) ?n)",
            "27",
        ),
        ("(progn (while TRUE do (if (> (bind ?n (+ ?n 1)) 29) then (break))) ?n)", "30"),
        ("(progn$ (?x (create$ a b)) ?x-index)", "2"),
        ("(while TRUE (println (break)))", "PRCDRPSR2"),
        ("(loop-for-count (?i 2) (bind ?i 1))", "PRCDRPSR1"),
        ("(foreach ?x (create$ 1) (bind ?x-index 5))", "MULTIFUN2"),
        ("(loop-for-count (?i 1.5))", "PRNTUTIL2"),
    ]);
}

#[test]
fn sequences_expand_only_in_calls() {
    check(&[
        ("(+ (expand$ (bind ?m 1 2)))", "3"),
        ("(+ (expand$ (first$ ?m)))", "ARGACCES1"),
        ("(expand$ ?m)", "MISCFUN1"),
        ("(length$ $?m)", "2"),
        ("(set-sequence-operator-recognition TRUE)", "FALSE"),
        ("(+ $?m)", "3"),
        ("(if $?m then)", "EXPRNPSR4"),
    ]);
}

#[test]
fn functions_by_name() {
    check(&[
        ("(funcall length$ (create$ a b))", "2"),
        ("(funcall nth 2 (create$ a b))", "b"),
        ("(funcall + 1 a)", "ARGACCES2"),
        ("(funcall if)", "ARGACCES2"),
        ("(sort > (create$ 3 1) 2)", "(1 2 3)"),
        ("(check-syntax \"(+ ?x 1)\")", "FALSE"),
        ("(check-syntax \"(pi) a\")", "EXTRANEOUS-INPUT-AFTER-LAST-PARENTHESIS"),
        ("(get-function-restrictions insert$)", "\"3;*;*;m;l\""),
        ("(get-function-restrictions str-compare)", "\"2;3;*;syn;syn;l\""),
    ]);
}

#[test]
fn deep_and_endless_code_is_an_error() {
    let nested = |depth| format!("{}1{}", "(abs ".repeat(depth), ")".repeat(depth));
    check(&[
        (&nested(500), "1"),
        (&nested(500).replace("abs", "not"), "TRUE"),
        (&nested(100_000), "LIMIT1"),
        ("(eval (bind ?code \"(eval ?code)\"))", "RECURSION1"),
    ]);
}

/// The program is empty, as one without rules or classes is to a runtime that has those features on.
#[test]
fn no_built_in_panics_on_awkward_arguments() {
    let awkward = [
        Value::integer(0),
        Value::integer(2),
        Value::integer(i64::MIN),
        Value::integer(i64::MAX),
        Value::float(f64::NAN),
        Value::symbol("t"),
        Value::symbol("MAIN::"),
        Value::string(""),
        Value::string("é%5.1s (\""),
        Value::instance_name("none"),
        Multifield::new().into(),
        [1, 2].into(),
        Value::external(()),
        Value::VOID,
    ];
    for builtin in Builtin::all().filter(|builtin| !builtin.name.starts_with('%')) {
        let cx = &mut Engine::new().cx;
        cx.deny_files();
        cx.deny_system();
        cx.set_input("t", Box::new(std::io::empty()));
        let mut lists = vec![Vec::new()];
        while let Some(list) = lists.pop() {
            let outcome = cx.enter(|cx| super::calls::call_checked(builtin, &list, cx));
            // The optimiser relies on the types that the table gives.
            let result = outcome.ok().filter(|value| !value.is(builtin.returns.types()));
            assert_eq!(result, None, "({} {list:?})", builtin.name);
            if let Some(next) = builtin.parameter(list.len()).filter(|_| list.len() <= builtin.required.len())
            {
                let fitting = awkward.iter().filter(|value| value.is(next.types));
                lists.extend(fitting.map(|value| [&list[..], std::slice::from_ref(value)].concat()));
            }
        }
    }
}
