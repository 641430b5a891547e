//! The functions that take code, or the name of a function, as data.

use std::collections::BTreeSet;

use crate::catalogue::not_found;
use crate::context::Context;
use crate::core::builtins::sort::sort_with;
use crate::eval::{self, Callee};
use crate::reader::{Form, Reader, Token};
use crate::value::Types;
use crate::{Error, Kind, Multifield, Result, Value};
use clp_front::table::{self, Builtin};

pub fn eval(text: &str, cx: &mut Context) -> Result<Value> {
    let mut reader = Reader::new(text);
    let form = reader.form();
    reader.report_faults(cx);
    let form = form?.ok_or_else(|| Error::new("EXPRNPSR2", "eval was given no expression."))?;
    if reader.token()?.is_some() {
        eval::check(&form, cx)?;
        return Err(Error::new("STRNGFUN2", "eval was given more than one expression."));
    }
    eval::evaluate(&form, cx)
}

pub fn check_syntax(text: &str, cx: &mut Context) -> Result<Value> {
    let mut start = Reader::new(text);
    if !matches!(start.token(), Ok(Some(Token::Open))) {
        return Ok(Value::symbol("MISSING-LEFT-PARENTHESIS"));
    }
    let head = start.token().ok().flatten().map(Form::Atom);
    match head.as_ref().and_then(Form::as_symbol) {
        None => return Ok(Value::symbol("EXPECTED-SYMBOL_TYPE-AFTER-LEFT-PARENTHESIS")),
        Some(name) if table::CONSTRUCTS.contains(&name) => {
            return Err(Error::new("EXPRNPSR3", format!("Only clp-to-rust check can check a {name}.")));
        }
        Some(_) => {}
    }
    let mut reader = Reader::new(text);
    let checked = reader.form().and_then(|form| form.map(|form| eval::check(&form, cx)).transpose());
    Ok(match (checked, reader.token()) {
        (Err(error), _) => Multifield::from_iter([Value::string(&format!("{error}\n")), Value::FALSE]).into(),
        (Ok(_), Ok(None)) => Value::FALSE,
        (Ok(_), _) => Value::symbol("EXTRANEOUS-INPUT-AFTER-LAST-PARENTHESIS"),
    })
}

fn callee(function: &str, name: &str, cx: &mut Context) -> Result<Callee> {
    let unknown = || Error::argument_value(function, 1, &format!("the name of a plain function, not {name}"));
    cx.callee(name).ok_or_else(unknown)
}

pub fn funcall(name: &str, arguments: &[&Value], cx: &mut Context) -> Result<Value> {
    let arguments: Vec<Value> = arguments.iter().copied().cloned().collect();
    callee("funcall", name, cx)?.call(&arguments, cx)
}

/// A function that cannot compare is reported, and gives `FALSE`.
pub fn sort(name: &str, parts: &[&Value], cx: &mut Context) -> Result<Value> {
    let comparison = callee("sort", name, cx).and_then(|callee| match callee.check_count(2) {
        Ok(()) => Ok(callee),
        Err(_) => Err(Error::argument_value("sort", 1, "the name of a function of two arguments")),
    });
    let Ok(comparison) = comparison.inspect_err(|error| cx.report(error)) else { return Ok(Value::FALSE) };
    sort_with(parts, |pair| Ok(comparison.call(pair, cx)?.is_true())).map(Value::from)
}

fn function_names() -> BTreeSet<&'static str> {
    let is_current =
        |name: &&str| !name.starts_with('%') && table::RENAMED.iter().all(|(old, _)| old != name);
    Builtin::all()
        .map(|builtin| builtin.name)
        .filter(is_current)
        .chain(table::FORMS.iter().copied())
        .collect()
}

pub fn get_function_list() -> Multifield {
    function_names().into_iter().map(Value::symbol).collect()
}

pub fn apropos(part: &str, cx: &mut Context) {
    let mut names = function_names();
    names.extend(cx.program.constructs.iter().filter(|it| it.stages.contains(cx.stage)).map(|it| it.name));
    for name in names.into_iter().filter(|name| name.contains(part)) {
        cx.print_fmt(format_args!("{name}\n"));
    }
}

pub fn get_function_restrictions(name: &str) -> Result<Value> {
    match Builtin::named(name) {
        Some(builtin) => Ok(Value::string(&restrictions(builtin))),
        None if table::FORMS.contains(&name) => Ok(Value::string("0;*;*")),
        None => Err(not_found("built-in function", name)),
    }
}

/// The least and most arguments, the types of any argument, and then those of each that differs.
fn restrictions(builtin: Builtin) -> String {
    let mut listed: Vec<Types> = builtin.required.iter().chain(builtin.optional).map(|it| it.types).collect();
    let shared = listed.first().copied().filter(|first| listed.iter().all(|types| types == first));
    let default = builtin.rest.or(shared).unwrap_or(Types::ANY);
    while listed.pop_if(|types| *types == default).is_some() {}
    let most = builtin.max_arguments().map_or("*".to_owned(), |most| most.to_string());
    let types: Vec<_> = [default].into_iter().chain(listed).map(letters).collect();
    format!("{};{most};{}", builtin.required.len(), types.join(";"))
}

fn letters(types: Types) -> String {
    const LETTERS: [(Kind, char); 9] = [
        (Kind::Integer, 'l'),
        (Kind::Float, 'd'),
        (Kind::String, 's'),
        (Kind::Symbol, 'y'),
        (Kind::InstanceName, 'n'),
        (Kind::Multifield, 'm'),
        (Kind::FactAddress, 'f'),
        (Kind::InstanceAddress, 'i'),
        (Kind::ExternalAddress, 'e'),
    ];
    if Types::VALUE.is_within(types) {
        return "*".to_owned();
    }
    LETTERS.iter().filter(|(kind, _)| types.has(*kind)).map(|(_, letter)| letter).collect()
}
