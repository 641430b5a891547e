//! A short program in, what the linker writes for it out.

use crate::check::script::OnError;
use crate::check::tests::checked;
use crate::ir::{FunctionId, Printer};
use crate::link::link;

/// The body of each function with this name, in the order in which they were linked.
fn linked(source: &str, name: &str) -> Vec<String> {
    let mut checker = checked(source, OnError::Fail);
    assert!(!checker.has_errors());
    link(&mut checker.program);
    let program = &checker.program;
    let name_of = |id: FunctionId| program.functions[id].name.trim().replace(' ', "-");
    let wanted = program.functions.entries().filter(|(id, _)| name_of(*id) == name);
    let bodies = wanted.map(|(_, function)| Printer { program, function, name_of: &name_of }.body(0));
    bodies.map(|body| Vec::from_iter(body.split_whitespace()).join(" ")).collect()
}

#[test]
fn methods_are_tested_in_order_of_precedence() {
    let source = "(defmethod g ((?x NUMBER)) 1) (defmethod g ((?x INTEGER)) 2) (defmethod g (?x ?y) 3) (g 0)";
    insta::assert_snapshot!(linked(source, "g").join("\n"), @r"
    (if (and (truth TRUE) (is integer (expect any-but-instance ?arg-1))) (g-method-2 ?arg-1) (if (and (truth TRUE) (is number (expect any-but-instance ?arg-1))) (g-method-1 ?arg-1) (fail GENRCEXE1)))
    ");
}

#[test]
fn a_query_moves_into_the_dispatcher() {
    insta::assert_snapshot!(linked("(defmethod g ((?x (oddp ?x))) 1) (g 0)", "g").join("\n"), @r"
    (if (and (truth TRUE) (oddp (expect integer ?arg-1))) (g-method-1 ?arg-1) (fail GENRCEXE1))
    ");
}

#[test]
fn the_next_method_has_a_dispatcher_of_its_own() {
    let source = "(defmethod g (?x) 1) (defmethod g ((?x INTEGER)) (call-next-method)) (g 0)";
    insta::assert_snapshot!([linked(source, "g-method-2"), linked(source, "next-g")].concat().join("\n"), @r"
    (next-g ?x)
    (if (truth TRUE) (g-method-1 ?arg-1) (fail GENRCEXE2))
    ");
}

#[test]
fn a_list_of_arguments_is_taken_apart_for_methods_of_its_length() {
    let source = "(defmethod g (?x ?y) 1) (defmethod g ($?all) 2) (g (expand$ (create$ 1 2)))";
    insta::assert_snapshot!(linked(source, "g").join("\n"), @r"
    (if (= (length$ (expect multifield ?args)) 2) (g (%argument (expect multifield ?args) 0) (%argument (expect multifield ?args) 1)) (if (truth TRUE) (g-method-2 (%wildcard (expect multifield ?args) 0)) (fail GENRCEXE1)))
    (if (truth TRUE) (g-method-1 ?arg-1 ?arg-2) (if (truth TRUE) (g-method-2 (create$ ?arg-1 ?arg-2)) (fail GENRCEXE1)))
    ");
}

#[test]
fn a_redefined_function_is_chosen_by_the_stage() {
    let source = "(deffunction f () 1) (deffunction g () (f)) (g) (deffunction f () 2) (g)";
    insta::assert_snapshot!(linked(source, "call-f").join("\n"), @r"
    (if (< (%stage) 1) (f) (f))
    ");
}
