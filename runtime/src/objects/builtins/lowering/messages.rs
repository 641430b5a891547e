//! The pieces of a compiled chain of handlers, and of a method's test of a class.

use std::convert::Infallible;

use crate::context::Context;
use crate::objects::message::no_primary_handler;
use crate::objects::model::{Role, SystemMessage};
use crate::{Error, Multifield, Result, Value};

#[inline]
pub fn receiver(name: &Value, cx: &mut Context) -> Result<Value> {
    cx.receiver(name)
}

#[inline(always)]
pub fn class_of(receiver: &Value, cx: &mut Context) -> Result<i64> {
    cx.receiver_class(receiver).map(i64::from)
}

pub fn no_handler(message: &str) -> Result<Infallible> {
    Err(no_primary_handler(message))
}

/// Runs one of `USER`'s handlers, which has as many arguments as it takes.
pub fn system_handler(
    message: i64,
    receiver: &Value,
    arguments: &[&Value],
    cx: &mut Context,
) -> Result<Value> {
    let arguments: Vec<Value> = arguments.iter().copied().cloned().collect();
    cx.run_system_handler(SystemMessage::ALL[message as usize].0, receiver, &arguments)
}

pub fn trace_message(is_start: bool, message: &str, all: &Multifield, cx: &mut Context) {
    cx.trace_message(is_start, message, all);
}

pub fn trace_handler(
    is_start: bool,
    class: i64,
    message: &str,
    role: &str,
    all: &Multifield,
    cx: &mut Context,
) {
    let role = Role::named(role).unwrap_or(Role::Primary);
    cx.trace_handler(is_start, cx.class(class as u32), message, role, all);
}

/// Whether an instance belongs to any of some classes, for a method of `generic`.
#[inline]
pub fn is_instance_of(
    instance: &Value,
    generic: &str,
    classes: &Multifield,
    cx: &mut Context,
) -> Result<bool> {
    #[cold]
    fn no_class(generic: &str, instance: &Value) -> Error {
        Error::new(
            "GENRCEXE3",
            format!("{generic} was given {instance}, which does not exist and so has no class."),
        )
    }
    let id = cx.find_instance(instance).ok_or_else(|| no_class(generic, instance))?;
    let precedence = cx.class_of(id).precedence;
    Ok(classes.iter().any(|class| precedence.contains(&(class.to_i64() as u32))))
}
