use super::parse;
use crate::language::Constant;
use crate::source::{FileId, Span};
use crate::syntax::tree::{Construct, Expression, ExpressionKind, Form};
use crate::table::FORMS;

fn form(text: &str) -> Form<'_> {
    parse(text, Span::new(FileId::default(), 0..text.len()), &mut Vec::new())
}

fn command(text: &str) -> Expression<'_> {
    match form(text) {
        Form::Command(command) => command,
        other => panic!("{other:?}"),
    }
}

#[test]
fn atoms_are_told_apart_by_the_whole_word() {
    let symbol = Constant::symbol;
    let cases = [
        ("-7", Constant::Integer(-7)),
        ("1e3", Constant::Float(1000.0)),
        ("1e", symbol("1e")),
        ("[a]", Constant::instance_name("a")),
        ("[a]b", symbol("[a]b")),
        ("<=", symbol("<=")),
        ("\"a\\\"b\"", Constant::string("a\"b")),
    ];
    for (text, constant) in cases {
        assert_eq!(command(text).as_constant(), Some(&constant), "{text}");
    }
}

#[test]
fn the_grammar_knows_every_special_form_of_the_table() {
    for name in FORMS {
        assert!(command(&format!("({name})")).as_call().is_none(), "{name}");
        assert!(command(&format!("({name}x)")).as_call().is_some(), "{name}");
    }
}

#[test]
fn an_error_names_what_is_expected_and_where() {
    let ExpressionKind::Malformed(error, _) = command("(if a than b)").kind else { panic!() };
    assert_eq!((&*error.message, error.span.unwrap().range()), ("expected `then`", 6..10));
}

#[test]
fn a_bad_part_leaves_the_others() {
    let Form::Construct(Construct::Deftemplate(_, slots)) =
        form("(deftemplate t (slot a) (slat b) (slot c))")
    else {
        panic!()
    };
    assert_eq!(slots.iter().map(Result::is_ok).collect::<Vec<_>>(), [true, false, true]);
}
