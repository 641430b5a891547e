//! `eval`, which runs the code that a program holds as data. All other code is compiled.

mod assign;
mod control;
mod define;

pub(super) use define::{call_interpreted, takes_form_interpreted};

use super::array::{array_of, as_array};
use super::failure::{excerpt, is_undefined_symbol, undefined_symbol};
use super::function::{call_library, call_with};
use super::list::{as_pair, list_of, to_vec};
use super::variable::{bound_value, enter_scope, scope_depth, unwind, variable_of};
use super::{NIL, T, field, function_p, get, has_no_value, is_undefined, method, name_of, takes_form};
use crate::context::Context;
use crate::stack::recurse;
use crate::{Error, Result, Value};
use clp_front::table::gamma::library;

pub fn eval(form: &Value, cx: &mut Context) -> Result<Value> {
    if is_variable(form) {
        return get(variable_of(form, cx)?, cx);
    }
    let Some(pair) = as_pair(form) else { return Ok(form.clone()) };
    cx.poll()?;
    let (head, operands) = (pair.part(0), to_vec(&pair.part(1))?);
    recurse(cx, |cx| {
        let Some(name) = name_of(&head).filter(|_| is_variable(&head)) else {
            return apply(&eval(&head, cx)?, Vec::new(), &operands, cx);
        };
        // Syntax such as `-x` must still work where a variable has the name of its Lisp form.
        match bound_value(variable_of(&head, cx)?, cx) {
            Some(function) if function_p(&function) => apply(&function, Vec::new(), &operands, cx),
            _ => special_form(name, &operands, cx),
        }
    })
}

fn is_variable(form: &Value) -> bool {
    name_of(form).is_some() && *form != NIL && *form != T
}

/// Calls a function with `arguments` and then those that `operands` give.
fn apply(function: &Value, mut arguments: Vec<Value>, operands: &[Value], cx: &mut Context) -> Result<Value> {
    for operand in operands {
        let is_kept = takes_form(function, arguments.len() as i64);
        arguments.push(if is_kept { operand.clone() } else { eval(operand, cx)? });
    }
    call_with(function, &arguments, cx)
}

fn eval_all(forms: &[Value], cx: &mut Context) -> Result<Vec<Value>> {
    forms.iter().map(|form| eval(form, cx)).collect()
}

fn progn(forms: &[Value], cx: &mut Context) -> Result<Value> {
    forms.iter().try_fold(NIL, |_, form| eval(form, cx))
}

pub(super) fn special_form(name: &str, operands: &[Value], cx: &mut Context) -> Result<Value> {
    match (name, operands) {
        ("quote", [form]) => Ok(form.clone()),
        ("backquote", [form]) => backquote(form, cx),
        ("listq", _) => Ok(list_of(operands)),
        ("undefined_p", [form]) => undefined_p(form, cx).map(Value::boolean),
        ("@", [instance, name]) => field(&eval(instance, cx)?, name),
        ("call", [instance, name, operands @ ..]) => {
            let instance = eval(instance, cx)?;
            apply(&method(&instance, name)?, vec![instance], operands, cx)
        }
        ("neg" | "not" | "aref", _) => {
            let arguments = eval_all(operands, cx)?;
            library(name).map_or(Ok(NIL), |builtin| call_library(builtin, &arguments, cx))
        }
        _ => control::run(name, operands, cx)
            .or_else(|| assign::run(name, operands, cx))
            .or_else(|| define::run(name, operands, cx))
            .unwrap_or_else(|| Err(unknown_form(name, operands, cx))),
    }
}

fn unknown_form(name: &str, operands: &[Value], cx: &mut Context) -> Error {
    let symbol = super::symbol_named(name);
    if super::undefined_symbol_p(&symbol, cx) {
        return undefined_symbol(name);
    }
    malformed(&super::cons(symbol, list_of(operands)))
}

fn malformed(form: &Value) -> Error {
    Error::new("GAMMA8", format!("eval cannot run {}.", excerpt(form)))
}

fn undefined_p(form: &Value, cx: &mut Context) -> Result<bool> {
    if is_variable(form) {
        return Ok(has_no_value(variable_of(form, cx)?, cx));
    }
    match eval(form, cx) {
        Err(error) if is_undefined_symbol(&error) => Ok(true),
        result => result.map(|value| is_undefined(&value)),
    }
}

fn backquote(form: &Value, cx: &mut Context) -> Result<Value> {
    let parts = match as_array(form) {
        Some(slots) => slots.to_vec(),
        None if as_pair(form).is_some() => to_vec(form)?,
        None => return Ok(form.clone()),
    };
    if let [head, marked] = &parts[..]
        && name_of(head) == Some("comma")
    {
        return eval(marked, cx);
    }
    let parts = recurse(cx, |cx| parts.iter().map(|part| backquote(part, cx)).collect::<Result<Vec<_>>>())?;
    Ok(if as_array(form).is_some() { array_of(parts) } else { list_of(&parts) })
}

/// Runs `body` in a scope of its own.
fn scoped(cx: &mut Context, body: impl FnOnce(&mut Context) -> Result<Value>) -> Result<Value> {
    let depth = scope_depth(cx);
    enter_scope(cx);
    let result = body(cx);
    unwind(depth, cx);
    result
}
