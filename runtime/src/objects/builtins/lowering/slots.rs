//! A handler's access to the slots of `?self`. A `place` is a slot's index in the instance.

use crate::context::Context;
use crate::objects::edit::SlotEdit;
use crate::objects::model::Access;
use crate::objects::store::InstanceId;
use crate::value::Types;
use crate::{Kind, Multifield, Result, Value};

const SELF_SLOT: &str = "?self:SLOT";

#[inline(always)]
pub fn slot(receiver: &Value, place: i64, cx: &mut Context) -> Result<Value> {
    let id = cx.expect_self(SELF_SLOT, receiver)?;
    Ok(cx.objects.value(id, place as i32).clone())
}

#[inline(always)]
pub fn multislot(receiver: &Value, place: i64, cx: &mut Context) -> Result<Multifield> {
    slot(receiver, place, cx).map(Value::into_fields)
}

#[inline(always)]
pub fn put_slot(receiver: &Value, place: i64, value: Value, cx: &mut Context) -> Result<Value> {
    let id = cx.expect_self(SELF_SLOT, receiver)?;
    if place >= 0 && !cx.objects.store[id].is_observed && !cx.inspects_writes() {
        let held = cx.objects.value_mut(id, place as i32);
        // What a slot holds tells whether it is a multislot.
        if value.is(if held.kind() == Kind::Multifield { Types::MULTIFIELD } else { Types::FIELD }) {
            *held = value.clone();
            return Ok(value);
        }
    }
    put_with_checks(id, place, value, cx)
}

#[inline(never)]
fn put_with_checks(id: InstanceId, place: i64, value: Value, cx: &mut Context) -> Result<Value> {
    cx.write_slot(id, slot_at(id, place, cx), value)
}

fn slot_at(id: InstanceId, place: i64, cx: &Context) -> u32 {
    let mut slots = cx.class_of(id).slots.iter().copied();
    slots.find(|&slot| i64::from(cx.slot(slot).place) == place).unwrap_or_default()
}

pub fn reset_slot(receiver: &Value, place: i64, cx: &mut Context) -> Result<Value> {
    let id = cx.expect_self(SELF_SLOT, receiver)?;
    cx.reset_slot(id, slot_at(id, place, cx))
}

pub fn check_writable(receiver: &Value, place: i64, cx: &mut Context) -> Result<()> {
    let id = cx.expect_self(SELF_SLOT, receiver)?;
    cx.check_writable(id, slot_at(id, place, cx))
}

/// The slot that a handler of `class` names at run time.
fn visible_slot(
    function: &str,
    receiver: &Value,
    class: i64,
    name: &Value,
    cx: &Context,
) -> Result<(InstanceId, u32)> {
    let id = cx.expect_self(function, receiver)?;
    let number = cx.expect_slot(function, cx.class_of(id), name)?;
    let slot = cx.slot(number);
    if !slot.facets.is_public && i64::from(slot.class) != class {
        let complaint =
            format!("is private, and hidden from the handlers of {}", cx.class(class as u32).name());
        return Err(cx.misfit("MSGFUN6", slot, &complaint));
    }
    Ok((id, number))
}

pub fn dynamic_get(receiver: &Value, class: i64, name: &Value, cx: &mut Context) -> Result<Value> {
    let (id, slot) = visible_slot("dynamic-get", receiver, class, name, cx)?;
    Ok(cx.objects.value(id, cx.slot(slot).place).clone())
}

pub fn dynamic_put(
    receiver: &Value,
    class: i64,
    name: &Value,
    values: &[&Value],
    cx: &mut Context,
) -> Result<Value> {
    let (id, number) = visible_slot("dynamic-put", receiver, class, name, cx)?;
    let slot = cx.slot(number);
    if slot.facets.access == Access::ReadOnly {
        return Err(cx.misfit("MSGFUN3", slot, "is read-only"));
    }
    match values {
        [] => cx.reset_slot(id, number),
        [none] if !slot.facets.is_multi && none.as_multifield().is_some_and(|it| it.is_empty()) => {
            cx.reset_slot(id, number)
        }
        [value] if !slot.facets.is_multi => cx.write_slot(id, number, (*value).clone()),
        _ => cx.write_slot(id, number, Multifield::concat(values).into()),
    }
}

fn edit_directly(
    function: &str,
    receiver: &Value,
    name: &Value,
    change: SlotEdit<'_>,
    cx: &mut Context,
) -> Result<bool> {
    let id = cx.expect_self(function, receiver)?;
    let (slot, fields) = cx.edited(function, id, name, change)?;
    cx.write_slot(id, slot, fields).map(|_| true)
}

pub fn direct_replace(
    receiver: &Value,
    slot: &Value,
    first: i64,
    last: i64,
    new: &[&Value],
    cx: &mut Context,
) -> Result<bool> {
    edit_directly("slot-direct-replace$", receiver, slot, SlotEdit::Replace(first, last, new), cx)
}

pub fn direct_insert(
    receiver: &Value,
    slot: &Value,
    index: i64,
    new: &[&Value],
    cx: &mut Context,
) -> Result<bool> {
    edit_directly("slot-direct-insert$", receiver, slot, SlotEdit::Insert(index, new), cx)
}

pub fn direct_delete(
    receiver: &Value,
    slot: &Value,
    first: i64,
    last: i64,
    cx: &mut Context,
) -> Result<bool> {
    edit_directly("slot-direct-delete$", receiver, slot, SlotEdit::Replace(first, last, &[]), cx)
}
