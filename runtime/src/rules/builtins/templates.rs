//! Asking about deftemplates and their slots.

use crate::catalogue::{Scope, not_found};
use crate::constraint::{Constraint, SlotDefault};
use crate::context::Context;
use crate::rules::facts::Relation;
use crate::rules::shape::Slot;
use crate::{Kind, Multifield, Result, Value};

/// The one slot of an ordered fact.
static IMPLIED: [Slot; 1] = [Slot {
    name: Value::literal(Kind::Symbol, "implied"),
    is_multi: true,
    default: SlotDefault::Derived,
    constraint: &Constraint::ANY,
    facets: &[],
}];

fn slots(relation: &Relation) -> &'static [Slot] {
    relation.slots().unwrap_or(&IMPLIED)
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

/// An unknown template is reported, and an unknown slot is an error.
fn find_slot(template: &str, name: &Value, cx: &mut Context) -> Result<Option<&'static Slot>> {
    let Some(template) = find(template, cx) else { return Ok(None) };
    let relation = &cx.rules.facts.relations[template];
    slots(relation)
        .iter()
        .find(|slot| slot.name == *name)
        .map(Some)
        .ok_or_else(|| relation.unknown_slot(name))
}

pub fn names(template: &str, cx: &mut Context) -> Value {
    find(template, cx).map_or(Value::FALSE, |template| slot_names(&cx.rules.facts.relations[template]).into())
}

pub fn slot_existp(template: &str, slot: &Value, cx: &mut Context) -> bool {
    find_slot(template, slot, cx).is_ok_and(|slot| slot.is_some())
}

pub fn slot_multip(template: &str, slot: &Value, cx: &mut Context) -> Result<bool> {
    Ok(find_slot(template, slot, cx)?.is_some_and(|slot| slot.is_multi))
}

pub fn slot_singlep(template: &str, slot: &Value, cx: &mut Context) -> Result<bool> {
    Ok(find_slot(template, slot, cx)?.is_some_and(|slot| !slot.is_multi))
}

pub fn slot_defaultp(template: &str, slot: &Value, cx: &mut Context) -> Result<Value> {
    Ok(match find_slot(template, slot, cx)?.map(|slot| &slot.default) {
        None | Some(SlotDefault::Required) => Value::FALSE,
        Some(SlotDefault::Dynamic(_)) => Value::symbol("dynamic"),
        Some(_) => Value::symbol("static"),
    })
}

pub fn slot_default_value(name: &str, slot: &Value, cx: &mut Context) -> Result<Value> {
    let (Some(slot), Some(template)) = (find_slot(name, slot, cx)?, cx.find_template(name)) else {
        return Ok(Value::FALSE);
    };
    if let SlotDefault::Required = slot.default {
        return Ok(Value::symbol("?NONE"));
    }
    let before =
        slots(&cx.rules.facts.relations[template]).iter().take_while(|other| other.name != slot.name);
    cx.slot_default(template, before.count())
}

fn describe(template: &str, slot: &Value, answer: fn(&Slot) -> Value, cx: &mut Context) -> Result<Value> {
    Ok(find_slot(template, slot, cx)?.map_or_else(|| Multifield::new().into(), answer))
}

pub fn slot_types(template: &str, slot: &Value, cx: &mut Context) -> Result<Value> {
    describe(template, slot, |slot| slot.constraint.type_names().into(), cx)
}

pub fn slot_range(template: &str, slot: &Value, cx: &mut Context) -> Result<Value> {
    describe(template, slot, |slot| slot.constraint.range_bounds(), cx)
}

pub fn slot_allowed_values(template: &str, slot: &Value, cx: &mut Context) -> Result<Value> {
    describe(template, slot, |slot| slot.constraint.allowed_values(), cx)
}

pub fn slot_cardinality(template: &str, slot: &Value, cx: &mut Context) -> Result<Value> {
    describe(template, slot, |slot| slot.constraint.cardinality_bounds(slot.is_multi).into(), cx)
}

fn facet(template: &str, slot: &Value, name: &str, cx: &mut Context) -> Option<&'static Value> {
    let slot = find_slot(template, slot, cx).ok()??;
    slot.facets.iter().find(|facet| facet.0 == name).map(|facet| &facet.1)
}

pub fn slot_facet_existp(template: &str, slot: &Value, name: &str, cx: &mut Context) -> bool {
    facet(template, slot, name, cx).is_some()
}

pub fn slot_facet_value(template: &str, slot: &Value, name: &str, cx: &mut Context) -> Value {
    facet(template, slot, name, cx).cloned().unwrap_or(Value::FALSE)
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
