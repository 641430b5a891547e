//! Functions as values, and calls whose target is known only at run time.

use super::Definition;
use super::cell::Cell;
use super::eval::{call_interpreted, special_form, takes_form_interpreted};
use super::failure::wrong_type;
use super::list::{expect_list, list_of, to_vec};
use crate::context::Context;
use crate::error::check_argument_count;
use crate::interpreter::calls::call_of;
use crate::value::Borrowed;
use crate::{Multifield, Result, Value};
use clp_front::table::Builtin;
use clp_front::table::gamma::{UNEVALUATING, library, public_name};

pub(super) enum Function {
    Compiled(&'static Definition),
    Library(Builtin),
    /// One of the library's functions that take their arguments unevaluated.
    Unevaluating(&'static str),
    /// A `defun` form that `eval` was given.
    Interpreted(Value),
}

impl Function {
    pub fn into_value(self) -> Value {
        Cell::Function(self).into_value()
    }
}

/// The function that a name has before the program defines anything.
pub(super) fn predefined_function(name: &str, cx: &Context) -> Option<Value> {
    let foreign = cx.program.gamma.functions.iter().find(|it| it.source.is_empty() && it.name == name);
    let unevaluating = || UNEVALUATING.iter().find(|it| it.0 == name).map(|it| Function::Unevaluating(it.0));
    let function = foreign.map(Function::Compiled).or_else(|| library(name).map(Function::Library));
    function.or_else(unevaluating).map(Function::into_value)
}

/// The value of the program's function with this number.
pub fn function(number: i64, cx: &mut Context) -> Value {
    Function::Compiled(&cx.program.gamma.functions[number as usize]).into_value()
}

/// Whether a function takes the argument at `index` unevaluated.
pub fn takes_form(function: &Value, index: i64) -> bool {
    match Cell::of(function) {
        Some(Cell::Function(Function::Compiled(definition))) => {
            definition.unevaluated.get(index as usize).copied().unwrap_or(definition.is_rest_unevaluated)
        }
        Some(Cell::Function(Function::Unevaluating(_))) => true,
        Some(Cell::Function(Function::Interpreted(form))) => takes_form_interpreted(form, index as usize),
        _ => false,
    }
}

pub fn call(function: &Value, arguments: &Multifield, cx: &mut Context) -> Result<Value> {
    let Some(Cell::Function(callee)) = Cell::of(function) else {
        return Err(wrong_type("A call", "a function", function));
    };
    crate::stack::recurse(cx, |cx| match callee {
        Function::Compiled(definition) => {
            check_count(definition.name, definition.min_arguments, definition.max_arguments, arguments)?;
            // A host can hand one engine's function to an engine of another program.
            let is_ours = cx.program.gamma.functions.as_ptr_range().contains(&std::ptr::from_ref(definition));
            let call = definition.call.filter(|_| is_ours);
            let call = call.ok_or_else(|| wrong_type("A call", "a function of this program", function))?;
            let depth = super::scope_depth(cx);
            call(arguments, cx).inspect_err(|_| super::unwind(depth, cx))
        }
        Function::Library(builtin) => call_library(*builtin, arguments, cx),
        Function::Unevaluating(name) => special_form(name, arguments, cx),
        Function::Interpreted(form) => call_interpreted(form, arguments, cx),
    })
}

pub(super) fn call_with(function: &Value, arguments: &[Value], cx: &mut Context) -> Result<Value> {
    call(function, &Borrowed::new(arguments), cx)
}

pub fn check_count(name: &str, min: usize, max: Option<usize>, arguments: &[Value]) -> Result<()> {
    check_argument_count(name, min, max, arguments.len())
}

pub(super) fn call_library(builtin: Builtin, arguments: &[Value], cx: &mut Context) -> Result<Value> {
    let name = public_name(builtin);
    check_count(name, builtin.required.len(), builtin.max_arguments(), arguments)?;
    for (at, argument) in arguments.iter().enumerate() {
        if let Some(parameter) = builtin.parameter(at) {
            argument.arg(parameter.types, name, at as u32 + 1)?;
        }
    }
    call_of(builtin).map_or(Ok(super::NIL), |call| call(arguments, cx))
}

pub fn funcall(function: &Value, arguments: &Value, cx: &mut Context) -> Result<Value> {
    call_with(function, &to_vec(expect_list("funcall", arguments)?)?, cx)
}

/// A call from CLIPS or Rust, in which void stands for an argument, or a `rest`, that was left out.
pub fn call_with_rest(function: &Value, rest: &Value, regular: &[&Value], cx: &mut Context) -> Result<Value> {
    let rest = to_vec(rest)?;
    let mut arguments: Vec<_> = regular.iter().copied().cloned().chain(rest).collect();
    while arguments.pop_if(|last| *last == Value::VOID).is_some() {}
    // The function may have been replaced by one that needs an argument in the middle.
    let required = match Cell::of(function) {
        Some(Cell::Function(Function::Compiled(it)))
            if !it.source.is_empty() && it.max_arguments.is_some() =>
        {
            it.min_arguments
        }
        _ => arguments.len(),
    };
    arguments
        .iter_mut()
        .take(required)
        .filter(|it| **it == Value::VOID)
        .for_each(|it| *it = super::UNDEFINED);
    call_with(function, &arguments, cx)
}

/// The argument at an index that is known to be in the list.
#[inline]
pub fn argument(arguments: &Multifield, index: i64) -> Value {
    arguments.get(index as usize).map_or(super::NIL, Value::clone)
}

/// The argument at an index, or void if the list is too short.
#[inline]
pub fn optional_argument(arguments: &Multifield, index: i64) -> Value {
    arguments.get(index as usize).map_or(Value::VOID, Value::clone)
}

/// What a catch-all gets: a list of the arguments from an index on, or void if there are none.
pub fn rest_argument(arguments: &Multifield, from: i64) -> Value {
    arguments.get(from as usize..).filter(|rest| !rest.is_empty()).map_or(Value::VOID, list_of)
}
