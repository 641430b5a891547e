//! Instances and messages.

use clp_runtime::Value;

use super::engine::{Handle, with};
use super::status::{Outcome, Status, status_of};
use super::values::{CValue, List, Out, Text, give_value};

#[derive(Clone, Copy)]
#[repr(C)]
struct Setting {
    slot: Text,
    value: CValue,
}

#[unsafe(export_name = prefixed!("make_instance"))]
unsafe extern "C" fn make_instance(
    engine: Handle<'_>,
    name: Text,
    class: Text,
    settings: *const Setting,
    count: usize,
    result: Out<'_, CValue>,
) -> Status {
    // SAFETY: C promises that there are so many.
    let settings = unsafe { List::new(settings, count) };
    let make = || {
        let (name, class) = ((!name.is_null()).then(|| name.read("")).transpose()?, class.read("the class")?);
        let slots = settings.read()?.iter().map(|it| Ok((it.slot.read("a slot's name")?, it.value.read()?)));
        let slots = slots.collect::<Outcome<Vec<_>>>()?;
        with(engine, |engine| engine.make_instance(name, class, &slots))
    };
    status_of(|| give_value(result, make()))
}

#[unsafe(export_name = prefixed!("send"))]
unsafe extern "C" fn send(
    engine: Handle<'_>,
    receiver: CValue,
    message: Text,
    arguments: *const CValue,
    count: usize,
    result: Out<'_, CValue>,
) -> Status {
    // SAFETY: C promises that there are so many.
    let arguments = unsafe { List::new(arguments, count) };
    let send = || {
        let (receiver, message, arguments) =
            (receiver.read()?, message.read("the message")?, arguments.values()?);
        with(engine, |engine| engine.send(&receiver, message, &arguments))
    };
    status_of(|| give_value(result, send()))
}

#[unsafe(export_name = prefixed!("slot"))]
extern "C" fn slot(engine: Handle<'_>, instance: CValue, slot: Text, result: Out<'_, CValue>) -> Status {
    let read = || {
        let (instance, slot) = (instance.read()?, slot.read("the slot's name")?);
        with(engine, |engine| engine.context().named_slot(&instance, slot).cloned())
    };
    status_of(|| give_value(result, read()))
}

#[unsafe(export_name = prefixed!("instances"))]
extern "C" fn instances(engine: Handle<'_>, class: Text, result: Out<'_, CValue>) -> Status {
    let names = || {
        let class = class.read("the class")?;
        with(engine, |engine| engine.context().instance_names(class).map(Value::from))
    };
    status_of(|| give_value(result, names()))
}
