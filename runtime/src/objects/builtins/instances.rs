//! Functions of instances.

use super::inherits;
use crate::catalogue::Scope;
use crate::context::Context;
use crate::objects::classes::no_instance;
use crate::objects::edit::SlotEdit;
use crate::objects::store::InstanceId;
use crate::{Error, Kind, Multifield, Result, Value};

pub fn send(receiver: &Value, message: &str, arguments: &[&Value], cx: &mut Context) -> Result<Value> {
    cx.send(receiver, message, &arguments.iter().copied().cloned().collect::<Vec<_>>())
}

/// `class`, and `type` of an instance.
pub fn class(value: &Value, cx: &mut Context) -> Result<Value> {
    match value.kind() {
        Kind::InstanceName | Kind::InstanceAddress => {
            Ok(Value::literal(Kind::Symbol, cx.class_of(cx.expect_instance("class", value)?).name()))
        }
        _ => crate::builtins::types::type_of(value, cx),
    }
}

#[inline]
pub fn instance_existp(instance: &Value, cx: &mut Context) -> bool {
    cx.find_instance(instance).is_some()
}

pub fn instance_name(instance: &Value, cx: &mut Context) -> Result<Value> {
    Ok(cx.objects.store[cx.expect_instance("instance-name", instance)?].name.clone())
}

/// With two arguments, the first is the module to look in, or `*`.
pub fn instance_address(first: &Value, name: Option<&Value>, cx: &mut Context) -> Result<Value> {
    const FUNCTION: &str = "instance-address";
    let module = match name {
        Some(_) if first.text() != "*" => {
            let module = cx.find_module(first.text());
            Some(module.ok_or_else(|| Error::argument_value(FUNCTION, 1, "the name of a defmodule"))?)
        }
        _ => None,
    };
    let instance = name.unwrap_or(first);
    let is_there = |&id: &InstanceId| module.is_none_or(|module| cx.class_of(id).construct.module == module);
    let id = cx.find_instance(instance).filter(is_there).ok_or_else(|| no_instance(FUNCTION, instance))?;
    Ok(cx.objects.store[id].address.clone())
}

pub fn unmake_instance(first: &Value, others: &[&Value], cx: &mut Context) -> Result<bool> {
    let mut are_gone = true;
    for instance in std::iter::once(first).chain(others.iter().copied()) {
        let Some(id) = cx.find_instance(instance) else {
            if instance.text() != "*" {
                return Err(no_instance("unmake-instance", instance));
            }
            return cx
                .all_addresses()
                .iter()
                .try_fold(are_gone, |all, address| Ok(cx.unmake(address)? && all));
        };
        are_gone &= cx.unmake(&cx.objects.store[id].address.clone())?;
    }
    Ok(are_gone)
}

pub fn instances(
    module: Option<&str>,
    class: Option<&str>,
    keyword: Option<&str>,
    cx: &mut Context,
) -> Result<()> {
    let scope = match module {
        None => Scope::Module(cx.module),
        Some("*") => Scope::All,
        Some(name) => Scope::Module(
            cx.find_module(name)
                .ok_or_else(|| Error::argument_value("instances", 1, "the name of a defmodule"))?,
        ),
    };
    let inherits = inherits("instances", keyword)
        .map_err(|_| Error::argument_value("instances", 3, "the symbol inherit"))?;
    let (current, mut listed, mut count) = (cx.module, Vec::new(), 0);
    for module in cx.modules().filter(|&module| scope == Scope::All || scope == Scope::Module(module)) {
        cx.module = module;
        let lines = match class.filter(|&class| class != "*" || cx.find_class("*").is_some()) {
            None => Ok(in_module(scope, cx)),
            Some(class) => of_class(class, inherits, &mut listed, cx),
        }
        .map(|found| found.into_iter().map(|id| cx.heading(id)).collect::<Vec<_>>());
        cx.module = current;
        let (lines, indent) = match scope {
            Scope::Module(_) => (lines?, ""),
            Scope::All => {
                let name = cx.module_name(module).to_owned();
                cx.print_fmt(format_args!("{name}:\n"));
                (lines.unwrap_or_default(), "   ")
            }
        };
        lines.iter().for_each(|line| cx.print_fmt(format_args!("{indent}{line}\n")));
        count += lines.len();
    }
    cx.print_tally(count, "instance", "instances");
    Ok(())
}

/// A listing of all modules goes class by class, and shows each instance under the module of its class.
fn in_module(scope: Scope, cx: &Context) -> Vec<InstanceId> {
    let store = &cx.objects.store;
    if scope == Scope::All {
        let own = cx.classes().filter(|class| class.construct.module == cx.module);
        return own.flat_map(|class| store.members(class.number())).collect();
    }
    store.all().into_iter().filter(|&id| cx.class_of(id).construct.is_visible_from(cx.module)).collect()
}

/// Leaves out the classes that are `listed`, and adds the others to those.
fn of_class(name: &str, inherits: bool, listed: &mut Vec<u32>, cx: &Context) -> Result<Vec<InstanceId>> {
    let class = cx.expect_class("instances", name)?;
    let classes = if inherits { cx.family(class) } else { vec![class] };
    let new: Vec<u32> =
        classes.iter().map(|class| class.number()).filter(|it| !listed.contains(it)).collect();
    listed.extend(&new);
    Ok(new.into_iter().flat_map(|class| cx.objects.store.members(class)).collect())
}

fn edit_by_message(
    function: &str,
    instance: &Value,
    slot: &Value,
    change: SlotEdit<'_>,
    cx: &mut Context,
) -> Result<Value> {
    let id = cx.expect_instance(function, instance)?;
    let (slot, fields) = cx.edited(function, id, slot, change)?;
    cx.send_override(id, slot, &[fields])
}

pub fn slot_replace(
    instance: &Value,
    slot: &Value,
    first: i64,
    last: i64,
    new: &Value,
    more: &[&Value],
    cx: &mut Context,
) -> Result<Value> {
    let more = Multifield::concat(more);
    edit_by_message(
        "slot-replace$",
        instance,
        slot,
        SlotEdit::Replace(first, last, &[new, more.as_value()]),
        cx,
    )
}

pub fn slot_insert(
    instance: &Value,
    slot: &Value,
    index: i64,
    new: &Value,
    more: &[&Value],
    cx: &mut Context,
) -> Result<Value> {
    let more = Multifield::concat(more);
    edit_by_message("slot-insert$", instance, slot, SlotEdit::Insert(index, &[new, more.as_value()]), cx)
}

pub fn slot_delete(instance: &Value, slot: &Value, first: i64, last: i64, cx: &mut Context) -> Result<Value> {
    edit_by_message("slot-delete$", instance, slot, SlotEdit::Replace(first, last, &[]), cx)
}

/// The functions that act on `?self`. Among a handler's own actions, the compiler writes other calls for them.
macro_rules! only_in_handlers {
    ($($name:literal: $function:ident($($parameter:ty),*) -> $result:ty;)*) => {$(
        pub fn $function($(_: $parameter,)* _: &mut Context) -> Result<$result> {
            Err(Error::new("MSGFUN4", concat!($name, " works only where it is written in a message handler.")))
        }
    )*};
}

only_in_handlers! {
    "dynamic-get": dynamic_get(&Value) -> Value;
    "dynamic-put": dynamic_put(&Value, &[&Value]) -> Value;
    "init-slots": init_slots() -> Value;
    "delete-instance": delete_instance() -> Value;
    "ppinstance": ppinstance() -> ();
    "slot-direct-replace$": slot_direct_replace(&Value, i64, i64, &Value, &[&Value]) -> bool;
    "slot-direct-insert$": slot_direct_insert(&Value, i64, &Value, &[&Value]) -> bool;
    "slot-direct-delete$": slot_direct_delete(&Value, i64, i64) -> bool;
}
