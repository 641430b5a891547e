//! The steps of `defclass`, `make-instance`, `object-pattern-match-delay` and their kin.

use crate::constraint::SlotDefault;
use crate::context::Context;
use crate::objects::manner::Manner;
use crate::{Error, Kind, Multifield, Result, Value};

/// Computes the defaults that are computed once. `replaced` is the class's earlier definition, or -1.
pub fn define_class(class: i64, replaced: i64, cx: &mut Context) -> Result<()> {
    let class = cx.class(class as u32);
    for &number in class.slots {
        let slot = cx.slot(number);
        if let SlotDefault::Once(compute) = slot.default
            && (slot.class, slot.default_owner) == (class.number(), number)
        {
            let value = cx.compute_default(slot, compute).and_then(|value| cx.fit(slot, value))?;
            cx.check_constraint(slot, &value)?;
            let defaults = &mut cx.objects.computed_defaults;
            defaults.resize(defaults.len().max(number as usize + 1), Value::VOID);
            defaults[number as usize] = value;
        }
    }
    if u32::try_from(replaced).is_ok_and(|old| cx.objects.store.members(old).next().is_some()) {
        let message = format!("The class {} was defined again while it had instances.", class.name());
        return Err(Error::new("CLASSPSR3", message));
    }
    Ok(())
}

pub fn class_named(name: &Value, cx: &mut Context) -> Result<i64> {
    if name.kind() != Kind::Symbol {
        return Err(Error::new("INSMNGR2", format!("{name:?} is not the name of a class.")));
    }
    Ok(cx.expect_class("make-instance", name.text())?.number().into())
}

pub fn fresh_name(cx: &mut Context) -> Value {
    cx.fresh_name()
}

pub fn start_making(name: &Value, class: i64, manner: i64, cx: &mut Context) -> Result<Value> {
    cx.start_making(name, class as u32, Manner(manner))
}

pub fn start_initialising(instance: &Value, manner: i64, cx: &mut Context) -> Result<Value> {
    cx.start_initialising(instance, Manner(manner))
}

pub fn override_slot(address: &Value, slot: &Value, values: &Multifield, cx: &mut Context) -> Result<()> {
    cx.override_slot(address, slot, values, Manner::BY_MESSAGE)
}

pub fn finish_initialising(address: &Value, manner: i64, cx: &mut Context) -> Result<Value> {
    cx.finish_initialising(address, Manner(manner))
}

/// The error that led here is the one to report.
pub fn abandon(address: &Value, manner: i64, cx: &mut Context) {
    let _ = cx.abandon(address, Manner(manner));
}

pub fn modify(instance: &Value, manner: i64, overrides: &[&Value], cx: &mut Context) -> Result<Value> {
    cx.modify_instance(instance, overrides, Manner(manner))
}

pub fn duplicate(
    instance: &Value,
    name: &Value,
    manner: i64,
    overrides: &[&Value],
    cx: &mut Context,
) -> Result<Value> {
    cx.duplicate_instance(instance, name, overrides, Manner(manner))
}

pub fn delay_matching(cx: &mut Context) {
    cx.delay_matching();
}

pub fn resume_matching(cx: &mut Context) -> Result<()> {
    cx.resume_matching()
}
