//! What the compiler's own lowering calls: argument lists, error handlers and unboxed division.

use std::convert::Infallible;

use crate::context::Context;
use crate::core::builtins::arithmetic;
use crate::error::check_argument_count;
use crate::globals::no_such_global;
use crate::program::Global;
use crate::value::Types;
use crate::{Error, Multifield, Number, Result, Value};

/// The argument at an index that is known to be in the list.
#[inline(always)]
pub fn argument(list: &Multifield, index: i64) -> Value {
    list.get(index as usize).map_or(Value::FALSE, Value::clone)
}

/// The arguments from an index on, merged into one multifield.
pub fn wildcard(list: &Multifield, from: i64) -> Multifield {
    list.iter().skip(from as usize).cloned().collect()
}

/// A negative `max` stands for none.
#[inline]
pub fn check_arity(list: &Multifield, function: &str, min: i64, max: i64) -> Result<()> {
    check_argument_count(function, min as usize, usize::try_from(max).ok(), list.len())
}

/// The arguments after the first so many, checked, as a built-in takes them.
pub fn rest_arguments<'a>(
    list: &'a Multifield,
    skipped: usize,
    types: Types,
    function: &'static str,
) -> Result<Vec<&'a Value>> {
    list.iter().zip(1..).skip(skipped).map(|(value, position)| value.arg(types, function, position)).collect()
}

#[inline(always)]
pub fn stage(cx: &mut Context) -> i64 {
    cx.stage.into()
}

/// Gives the module that was current.
#[inline]
pub fn enter_module(module: i64, cx: &mut Context) -> i64 {
    std::mem::replace(&mut cx.module, module as u32).into()
}

/// What `reset` would now give a defglobal.
pub fn initial_value(global: i64, cx: &mut Context) -> Result<Value> {
    let definition = cx.global_definitions().into_iter().find(|it| it.0 == Global(global as usize));
    definition.map_or(Ok(Value::FALSE), |(_, initial)| cx.initial_value(&initial))
}

/// A defglobal that was not yet defined where the code names it.
pub fn global_named(name: &str, cx: &mut Context) -> Result<Value> {
    let global = cx.find_global(name).ok_or_else(|| no_such_global("GLOBLDEF1", name))?;
    Ok(cx.global(global).clone())
}

pub fn report_caught(cx: &mut Context) {
    if let Some(error) = cx.caught.pop() {
        cx.report(&error);
    }
}

pub fn forget_caught(cx: &mut Context) {
    cx.caught.pop();
}

pub fn rethrow(cx: &mut Context) -> Result<Infallible> {
    Err(cx.caught.pop().unwrap_or_else(|| error("EVALUATN1", "No error is being handled.")))
}

#[cold]
#[inline(never)]
pub fn error(code: &'static str, message: &str) -> Error {
    Error::new(code, message)
}

/// Reads a variable that may be unbound.
#[inline(always)]
pub fn bound<T>(variable: Option<T>, name: &str) -> Result<T> {
    variable.ok_or_else(|| Error::unbound("PRCCODE5", name))
}

#[inline(always)]
pub fn divide(dividend: f64, divisor: f64) -> Result<f64> {
    arithmetic::divide(Number::Float(dividend), Number::Float(divisor), &[])
}

#[inline(always)]
pub fn quotient(dividend: i64, divisor: i64) -> Result<i64> {
    arithmetic::div(Number::Integer(dividend), Number::Integer(divisor), &[])
}

#[inline(always)]
pub fn remainder(dividend: i64, divisor: i64) -> Result<i64> {
    arithmetic::modulo(Number::Integer(dividend), Number::Integer(divisor)).map(Number::to_i64)
}
