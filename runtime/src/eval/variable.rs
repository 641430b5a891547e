//! Reading and binding variables. Outside its own loops, evaluated code sees the top-level ones.

use super::{Expression, Translator, malformed};
use crate::builtins::lowering::initial_value;
use crate::builtins::trace::trace_global;
use crate::context::Context;
use crate::globals::no_such_global;
use crate::program::Global;
use crate::reader::{Form, Token};
use crate::value::Types;
use crate::{Error, Multifield, Result, Value};

/// The place of a top-level variable that the compiled program uses too.
fn shared_variable(name: &str, cx: &Context) -> Option<Global> {
    (cx.program.defglobal_count..cx.program.globals.len())
        .find(|&at| cx.program.globals[at] == name)
        .map(Global)
}

impl Translator {
    pub(super) fn variable(&self, name: &str, cx: &Context) -> Expression {
        if let Some(at) = self.locals.iter().rposition(|(local, _)| **local == *name) {
            return Expression::new(Types::ANY, move |locals, _| Ok(locals[at].clone()));
        }
        if let Some(variable) = shared_variable(name, cx) {
            return Expression::new(Types::ANY, move |_, cx| Ok(cx.variable(variable)?.clone()));
        }
        let name = Box::<str>::from(name);
        Expression::new(Types::ANY, move |_, cx| match cx.interpreter.variables.get(&name) {
            Some(value) => Ok(value.clone()),
            None => Err(Error::unbound("EVALUATN1", &name).into()),
        })
    }

    /// What `bind` stores, unless it is given nothing. Several values make a multifield.
    fn bound_value(&mut self, forms: &[Form], cx: &mut Context) -> Result<Option<Expression>> {
        if forms.is_empty() {
            return Ok(None);
        }
        let arguments = self.arguments(forms, cx)?;
        Ok(Some(Expression::new(Types::ANY, move |locals, cx| {
            Ok(match <[Value; 1]>::try_from(arguments.evaluate(locals, cx)?) {
                Ok([value]) => value,
                Err(values) => Multifield::from_iter(values).into(),
            })
        })))
    }
}

pub(super) fn global(name: &str, cx: &Context) -> Expression {
    let (global, name) = (cx.find_global(name), Box::<str>::from(name));
    Expression::new(Types::ANY, move |_, cx| {
        Ok(cx.global(global.ok_or_else(|| no_such_global("GLOBLDEF1", &name))?).clone())
    })
}

pub(super) fn bind(translator: &mut Translator, forms: &[Form], cx: &mut Context) -> Result<Expression> {
    match forms {
        [Form::Atom(Token::Global(name) | Token::MultiGlobal(name)), values @ ..] => {
            let global = cx.find_global(name).ok_or_else(|| no_such_global("GLOBLPSR1", name))?;
            Ok(bind_global(global, translator.bound_value(values, cx)?))
        }
        [Form::Atom(Token::Variable(name) | Token::MultiVariable(name)), values @ ..] if !name.is_empty() => {
            if let Some(&(_, code)) = translator.locals.iter().rfind(|(local, _)| local == name) {
                return Err(Error::new(code, format!("?{name} belongs to a loop, and cannot be bound.")));
            }
            Ok(bind_variable(name.clone(), translator.bound_value(values, cx)?, cx))
        }
        _ => Err(malformed("(bind VARIABLE VALUE...)")),
    }
}

/// Without a value, the global gets its first one again.
fn bind_global(global: Global, value: Option<Expression>) -> Expression {
    Expression::new(Types::ANY, move |locals, cx| {
        let value = match &value {
            Some(value) => value.run(locals, cx)?,
            None => initial_value(global.0 as i64, cx)?,
        };
        trace_global(global.0 as i64, &value, cx);
        cx.set_global(global, value.clone());
        Ok(value)
    })
}

/// Without a value, the variable becomes unbound.
fn bind_variable(name: Box<str>, value: Option<Expression>, cx: &Context) -> Expression {
    let shared = shared_variable(&name, cx);
    Expression::new(Types::ANY, move |locals, cx| {
        let value = value.as_ref().map(|value| value.run(locals, cx)).transpose()?;
        match (shared, value.clone()) {
            (Some(variable), Some(value)) => cx.set_global(variable, value),
            (Some(variable), None) => drop(cx.take_global(variable)),
            (None, Some(value)) => drop(cx.interpreter.variables.insert(name.clone(), value)),
            (None, None) => drop(cx.interpreter.variables.remove(&name)),
        }
        Ok(value.unwrap_or(Value::FALSE))
    })
}
