//! The forms that assign and bind.

use super::{eval, is_variable, malformed};
use crate::context::Context;
use crate::gamma::function::call_library;
use crate::gamma::list::{as_pair, to_vec};
use crate::gamma::variable::variable_of;
use crate::gamma::{
    NIL, aref, aset, bind, cadr, car, field, get, has_no_value, name_of, set, set_constant, set_field,
};
use crate::value::Types;
use crate::{Number, Result, Value};
use clp_front::table::gamma::{library, updating_operator};

/// `None` if the form is not one of these.
pub(super) fn run(name: &str, operands: &[Value], cx: &mut Context) -> Option<Result<Value>> {
    Some(match (name, operands) {
        ("setq", [place, value]) => Place::of(place, cx).and_then(|place| place.set(eval(value, cx)?, cx)),
        ("setqq", [place, value]) => assign(place, value.clone(), cx),
        (":=", [symbol, value]) => {
            variable_of(symbol, cx).and_then(|variable| match has_no_value(variable, cx) {
                true => Place::Variable(variable).set(eval(value, cx)?, cx),
                false => get(variable, cx),
            })
        }
        ("::=", [symbol, value]) => eval(value, cx)
            .and_then(|value| set_constant(variable_of(symbol, cx)?, value.clone(), cx).and(Ok(value))),
        ("local", _) => operands.iter().try_fold(NIL, |_, declaration| {
            let (symbol, value) = match as_pair(declaration) {
                Some(_) => (car(declaration), eval(&cadr(declaration), cx)?),
                None => (declaration.clone(), NIL),
            };
            bind(variable_of(&symbol, cx)?, value.clone(), cx);
            Ok(value)
        }),
        (_, [place, operand @ ..]) => update(name, updating_operator(name)?, place, operand.first(), cx),
        _ => return None,
    })
}

pub(super) fn assign(place: &Value, value: Value, cx: &mut Context) -> Result<Value> {
    Place::of(place, cx)?.set(value, cx)
}

fn update(
    name: &str,
    operator: &str,
    place: &Value,
    operand: Option<&Value>,
    cx: &mut Context,
) -> Result<Value> {
    let (place, operator) = (Place::of(place, cx)?, library(operator).ok_or_else(|| malformed(place))?);
    let old = place.get(cx)?;
    let operand = operand.map_or(Ok(1.into()), |operand| eval(operand, cx))?;
    let new = place.set(call_library(operator, &[old.clone(), operand], cx)?, cx)?;
    Ok(if matches!(name, "+++" | "---") { old } else { new })
}

enum Place {
    Variable(i64),
    Element(Value, Number),
    Field(Value, Value),
}

impl Place {
    fn of(form: &Value, cx: &mut Context) -> Result<Self> {
        if is_variable(form) {
            return variable_of(form, cx).map(Self::Variable);
        }
        match &to_vec(form)?[..] {
            [head, array, index] if name_of(head) == Some("aref") => Ok(Self::Element(
                eval(array, cx)?,
                eval(index, cx)?.arg(Types::NUMBER, "aref", 2)?.to_number(),
            )),
            [head, instance, name] if name_of(head) == Some("@") => {
                Ok(Self::Field(eval(instance, cx)?, name.clone()))
            }
            _ => {
                Err(crate::gamma::failure::wrong_type("An assignment", "a variable, element or field", form))
            }
        }
    }

    fn get(&self, cx: &mut Context) -> Result<Value> {
        match self {
            Self::Variable(variable) => get(*variable, cx),
            Self::Element(array, index) => aref(array, *index),
            Self::Field(instance, name) => field(instance, name),
        }
    }

    fn set(&self, value: Value, cx: &mut Context) -> Result<Value> {
        match self {
            Self::Variable(variable) => set(*variable, value.clone(), cx).and(Ok(value)),
            Self::Element(array, index) => aset(array, *index, value, cx),
            Self::Field(instance, name) => set_field(instance, name, value, cx),
        }
    }
}
