use super::*;
use crate::Multifield;

fn tokens(text: &str) -> Vec<Token> {
    let mut reader = Reader::new(text);
    std::iter::from_fn(|| reader.token().unwrap()).collect()
}

fn kinds(text: &str) -> Vec<Kind> {
    tokens(text).into_iter().map(|token| token.into_value().kind()).collect()
}

#[test]
fn numbers_are_told_from_symbols() {
    assert_eq!(kinds("7 +5 -0 007"), [Kind::Integer; 4]);
    assert_eq!(kinds("1. .5 -.5 1e5 1E+2 1.e3"), [Kind::Float; 6]);
    assert_eq!(kinds("+ - . +. 1e 1e+ .e3 1.5.2 1a inf -nan [] [a]b"), [Kind::Symbol; 13]);
    assert_eq!(tokens("-99999999999999999999"), [Token::Constant(Value::integer(i64::MIN))]);
}

#[test]
fn delimiters_end_a_word() {
    let spelt: Vec<_> = tokens("a<b&?c|~$?*d*\"e\"(f;g\r[h])").iter().map(Token::to_string).collect();
    assert_eq!(spelt, ["a", "<b", "&", "?c", "|", "~", "$?*d*", "\"e\"", "(", "f", "[h]", ")"]);
}

#[test]
fn a_variable_starts_with_a_letter() {
    assert_eq!(tokens("? ?é ?**"), ["", "é", "**"].map(|name| Token::Variable(name.into())));
    assert_eq!(Reader::new("?1").token().unwrap_err().code(), "SCANNER2");
}

#[test]
fn readable_text_reads_back() {
    let fields =
        [Value::string("a \"b\" \\ é\n"), Value::symbol("c\\d"), Value::instance_name("e"), 1.0.into()];
    let text = Readable(&Multifield::from_iter(fields.clone()).into()).to_string();
    assert_eq!(tokens(&text), fields.map(Token::Constant));
}

#[test]
fn a_name_is_escaped_only_if_it_must_be_and_always_reads_back() {
    const PIECES: [&str; 22] = [
        "", "a", "é", "1", ".", "e", "-", "?", "$", "*", "[", "]", "<", "(", ")", "&", "|", ";", " ", "\"",
        "\\", "\r",
    ];
    let names =
        PIECES.iter().flat_map(|a| PIECES.iter().flat_map(move |b| PIECES.map(|c| format!("{a}{b}{c}"))));
    for value in names.flat_map(|name| [Value::symbol(&name), Value::instance_name(&name)]) {
        let (plain, saved) = (value.to_string(), Readable(&value).to_string());
        let token = Token::Constant(value);
        assert_eq!(
            saved == plain,
            Reader::new(&plain).token().ok().flatten() == Some(token.clone()),
            "{saved}"
        );
        assert_eq!(Reader::of_saved_file(&saved).form().unwrap(), Some(Form::Atom(token)));
    }
}

#[test]
fn only_a_saved_file_has_escapes_and_a_bad_one_is_an_error() {
    assert_eq!(Reader::new("&SYMBOL\"a\"").form().unwrap(), Some(Form::Atom(Token::Connective('&'))));
    for text in ["&", "(&)", "&SYMBOL a", "&COLOUR\"red\"", "&FLOAT\"red\""] {
        assert_eq!(Reader::of_saved_file(text).form().unwrap_err().code(), "PRNTUTIL2", "{text}");
    }
}

#[test]
fn forms_are_read_one_by_one() {
    let mut reader = Reader::new("(a ())\nb\n(c");
    let symbol = |name| Form::Atom(Token::Constant(Value::symbol(name)));
    assert_eq!(reader.form().unwrap(), Some(Form::List(vec![symbol("a"), Form::List(Vec::new())])));
    assert_eq!(reader.form().unwrap(), Some(symbol("b")));
    assert_eq!(reader.form().unwrap_err().code(), "EXPRNPSR2");
    assert_eq!(reader.line(), 3);
}
