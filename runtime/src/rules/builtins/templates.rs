//! Asking about deftemplates and their slots.

use crate::catalogue::{Scope, not_found};
use crate::constraint::{Constraint, SlotDefault};
use crate::context::Context;
use crate::rules::facts::Relation;
use crate::rules::shape::{Default, Shared, Slot};
use crate::{Multifield, Result, Value};

/// The one slot of an ordered fact.
static IMPLIED: [Slot; 1] = [Slot::new("implied", true, SlotDefault::Derived, &Constraint::ANY, &[])];

fn slots(relation: &Relation) -> Shared<[Slot]> {
    relation.slots.clone().unwrap_or(Shared::Compiled(&IMPLIED))
}

pub(super) fn slot_names(relation: &Relation) -> Multifield {
    slots(relation).iter().map(|slot| slot.name.clone()).collect()
}

fn find(name: &str, cx: &mut Context) -> Option<usize> {
    cx.find_template(name).or_else(|| {
        cx.report(&not_found("deftemplate", name));
        None
    })
}

/// The numbers of a template and its slot. An unknown template is reported, and an unknown slot is an error.
fn find_slot(template: &str, name: &Value, cx: &mut Context) -> Result<Option<(usize, usize)>> {
    let Some(template) = find(template, cx) else { return Ok(None) };
    let relation = &cx.rules.facts.relations[template];
    let at = slots(relation).iter().position(|slot| slot.name == *name);
    Ok(Some((template, at.ok_or_else(|| relation.unknown_slot(name))?)))
}

fn ask<T>(
    template: &str,
    slot: &Value,
    question: impl FnOnce(&Slot) -> T,
    cx: &mut Context,
) -> Result<Option<T>> {
    let found = find_slot(template, slot, cx)?;
    Ok(found.map(|(template, at)| question(&slots(&cx.rules.facts.relations[template])[at])))
}

pub fn names(template: &str, cx: &mut Context) -> Value {
    find(template, cx).map_or(Value::FALSE, |template| slot_names(&cx.rules.facts.relations[template]).into())
}

pub fn slot_existp(template: &str, slot: &Value, cx: &mut Context) -> bool {
    find_slot(template, slot, cx).is_ok_and(|slot| slot.is_some())
}

pub fn slot_multip(template: &str, slot: &Value, cx: &mut Context) -> Result<bool> {
    Ok(ask(template, slot, |slot| slot.is_multi, cx)? == Some(true))
}

pub fn slot_singlep(template: &str, slot: &Value, cx: &mut Context) -> Result<bool> {
    Ok(ask(template, slot, |slot| slot.is_multi, cx)? == Some(false))
}

pub fn slot_defaultp(template: &str, slot: &Value, cx: &mut Context) -> Result<Value> {
    Ok(match ask(template, slot, Slot::default, cx)? {
        None | Some(Default::Required) => Value::FALSE,
        Some(Default::Dynamic(_)) => Value::symbol("dynamic"),
        Some(_) => Value::symbol("static"),
    })
}

pub fn slot_default_value(name: &str, slot: &Value, cx: &mut Context) -> Result<Value> {
    let Some((template, at)) = find_slot(name, slot, cx)? else { return Ok(Value::FALSE) };
    match slots(&cx.rules.facts.relations[template])[at].default() {
        Default::Required => Ok(Value::symbol("?NONE")),
        _ => cx.slot_default(template, at),
    }
}

fn describe(
    template: &str,
    slot: &Value,
    answer: fn(&Constraint<'_>, bool) -> Value,
    cx: &mut Context,
) -> Result<Value> {
    let answer = |slot: &Slot| slot.with_constraint(|it| answer(it, slot.is_multi));
    Ok(ask(template, slot, answer, cx)?.unwrap_or_else(|| Multifield::new().into()))
}

pub fn slot_types(template: &str, slot: &Value, cx: &mut Context) -> Result<Value> {
    describe(template, slot, |it, _| it.type_names().into(), cx)
}

pub fn slot_range(template: &str, slot: &Value, cx: &mut Context) -> Result<Value> {
    describe(template, slot, |it, _| it.range_bounds(), cx)
}

pub fn slot_allowed_values(template: &str, slot: &Value, cx: &mut Context) -> Result<Value> {
    describe(template, slot, |it, _| it.allowed_values(), cx)
}

pub fn slot_cardinality(template: &str, slot: &Value, cx: &mut Context) -> Result<Value> {
    describe(template, slot, |it, is_multi| it.cardinality_bounds(is_multi).into(), cx)
}

fn facet(template: &str, slot: &Value, name: &str, cx: &mut Context) -> Option<Value> {
    ask(template, slot, |slot| slot.facet(name).cloned(), cx).ok()??
}

pub fn slot_facet_existp(template: &str, slot: &Value, name: &str, cx: &mut Context) -> bool {
    facet(template, slot, name, cx).is_some()
}

pub fn slot_facet_value(template: &str, slot: &Value, name: &str, cx: &mut Context) -> Value {
    facet(template, slot, name, cx).unwrap_or(Value::FALSE)
}

/// The catalogue would miss the templates that were implied at run time.
fn defined_in(module: u32, cx: &Context) -> Vec<Value> {
    cx.templates().filter(|(_, it)| it.module == module).map(|(_, it)| it.name.clone()).collect()
}

pub fn get_deftemplate_list(module: Option<&str>, cx: &mut Context) -> Multifield {
    match cx.scope("get-deftemplate-list", module) {
        None => Multifield::new(),
        Some(Scope::Module(module)) => defined_in(module, cx).into_iter().collect(),
        Some(Scope::All) => {
            let names = cx
                .modules()
                .flat_map(|module| defined_in(module, cx).into_iter().map(move |it| (module, it)));
            names
                .map(|(module, name)| Value::symbol(&format!("{}::{name}", cx.module_name(module))))
                .collect()
        }
    }
}

pub fn list_deftemplates(module: Option<&str>, cx: &mut Context) {
    if let Some(scope) = cx.scope("list-deftemplates", module) {
        let count = cx.print_modules(scope, &|cx, module| {
            defined_in(module, cx).iter().map(Value::to_string).collect()
        });
        cx.print_tally(count, "deftemplate", "deftemplates");
    }
}

pub fn deftemplate_module(name: &str, cx: &mut Context) -> Value {
    let named = name.split_once("::").and_then(|(module, _)| cx.find_module(module));
    let module = named.or_else(|| find(name, cx).map(|template| cx.rules.facts.relations[template].module));
    module.map_or(Value::FALSE, |module| Value::symbol(cx.module_name(module)))
}
