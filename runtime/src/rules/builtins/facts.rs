//! The functions on facts, and what `assert`, `modify` and the fact-set queries compile to.

use crate::catalogue::{Scope, not_found};
use crate::context::Context;
use crate::matcher::store::entity::EntityId;
use crate::rules::shortcuts::Shortcut;
use crate::value::Types;
use crate::{Error, Kind, Multifield, Result, Value};

const FACT: &str = "the address or the index of a fact";

#[inline(always)]
pub fn assert(template: i64, parts: &[&Value], cx: &mut Context) -> Result<Value> {
    cx.assert(template as usize, parts)
}

pub fn default(template: i64, slot: i64, cx: &mut Context) -> Result<Value> {
    cx.slot_default(template as usize, slot as usize)
}

pub fn define_template(template: i64, cx: &mut Context) -> Result<()> {
    cx.define_template(template as usize)
}

/// A fact that is already gone is passed over in silence.
pub fn retract(first: &Value, others: &[&Value], cx: &mut Context) -> Result<()> {
    match others {
        [] if first.kind() == Kind::FactAddress => {
            cx.rules.entities().fact_at(first).map_or(Ok(()), |fact| cx.retract(fact))
        }
        _ => retract_each(first, others, cx),
    }
}

#[inline(never)]
fn retract_each(first: &Value, others: &[&Value], cx: &mut Context) -> Result<()> {
    for (fact, position) in [first].into_iter().chain(others.iter().copied()).zip(1..) {
        let found = match fact.kind() {
            Kind::FactAddress => cx.rules.entities().fact_at(fact),
            Kind::Symbol if fact.text() == "*" => return cx.retract_all(),
            Kind::Integer => find_or_report("retract", fact, cx),
            _ => return Err(Error::argument_value("retract", position, "a fact, the index of one, or *")),
        };
        found.map_or(Ok(()), |fact| cx.retract(fact))?;
    }
    Ok(())
}

pub fn modify(fact: &Value, settings: &[&Value], cx: &mut Context) -> Result<Value> {
    to_change("modify", fact, cx)?.map_or(Ok(Value::FALSE), |fact| cx.modify(fact, settings))
}

pub fn duplicate(fact: &Value, settings: &[&Value], cx: &mut Context) -> Result<Value> {
    to_change("duplicate", fact, cx)?.map_or(Ok(Value::FALSE), |fact| cx.duplicate(fact, settings))
}

#[inline(always)]
fn to_change(function: &str, fact: &Value, cx: &mut Context) -> Result<Option<EntityId>> {
    if fact.kind() != Kind::FactAddress && fact.as_integer().is_none_or(|index| index < 0) {
        return Err(Error::argument_value(function, 1, FACT));
    }
    Ok(find_or_report(function, fact, cx))
}

/// The fact with an address or index.
#[inline(always)]
fn find(fact: &Value, cx: &Context) -> Option<EntityId> {
    match fact.kind() {
        Kind::FactAddress => cx.rules.entities().fact_at(fact),
        _ => cx.rules.fact_with_index(fact.as_integer()?),
    }
}

#[inline(always)]
pub(super) fn find_or_report(function: &str, fact: &Value, cx: &mut Context) -> Option<EntityId> {
    find(fact, cx).or_else(|| {
        cx.report(&missing(function, fact));
        None
    })
}

/// Like `find_or_report`, but an address that is out of date ends the command.
#[inline(always)]
fn find_or_fail(function: &str, fact: &Value, cx: &mut Context) -> Result<Option<EntityId>> {
    match fact.kind() {
        Kind::FactAddress => find(fact, cx).map(Some).ok_or_else(|| missing(function, fact)),
        _ => Ok(find_or_report(function, fact, cx)),
    }
}

#[cold]
fn missing(function: &str, fact: &Value) -> Error {
    match (fact.kind(), fact.to_i64()) {
        (Kind::FactAddress, index) => {
            Error::new("PRNTUTIL11", format!("The fact f-{index} has been retracted."))
        }
        (Kind::Integer, ..0) => Error::argument_value(function, 1, FACT),
        (Kind::Integer, index) => Error::new("PRNTUTIL1", format!("There is no fact f-{index}.")),
        _ => not_found("fact", &fact.to_string()),
    }
}

pub fn fact_index(fact: &Value, cx: &mut Context) -> i64 {
    find_or_report("fact-index", fact, cx).map_or(-1, |_| fact.to_i64())
}

pub fn fact_index_to_fact(index: i64, cx: &mut Context) -> Value {
    address(cx.rules.fact_with_index(index), cx)
}

#[inline(always)]
fn address(fact: Option<EntityId>, cx: &Context) -> Value {
    fact.map_or(Value::FALSE, |fact| cx.rules.entities().address(fact).clone())
}

pub fn fact_existp(fact: &Value, cx: &mut Context) -> bool {
    if fact.as_integer().is_some_and(|index| index < 0) {
        cx.report(&missing("fact-existp", fact));
    }
    find(fact, cx).is_some()
}

pub fn fact_relation(fact: &Value, cx: &mut Context) -> Result<Value> {
    let fact = find_or_fail("fact-relation", fact, cx)?;
    Ok(fact.map_or(Value::FALSE, |fact| cx.rules.relation_of(fact).name.clone()))
}

pub fn fact_slot_names(fact: &Value, cx: &mut Context) -> Result<Value> {
    let fact = find_or_fail("fact-slot-names", fact, cx)?;
    Ok(fact.map_or(Value::FALSE, |fact| super::templates::slot_names(cx.rules.relation_of(fact)).into()))
}

pub fn fact_slot_value(fact: &Value, slot: &Value, cx: &mut Context) -> Result<Value> {
    let Some(fact) = find_or_fail("fact-slot-value", fact, cx)? else { return Ok(Value::FALSE) };
    cx.rules.slot_named(fact, slot).ok_or_else(|| cx.rules.relation_of(fact).unknown_slot(slot))
}

/// The facts whose templates can be seen from the modules of `scope`, in order of index.
pub(super) fn visible_facts(scope: Scope, cx: &Context) -> impl Iterator<Item = EntityId> {
    cx.rules.all_facts().into_iter().filter(move |&fact| match scope {
        Scope::Module(module) => cx.rules.relation_of(fact).is_visible_from(module),
        Scope::All => true,
    })
}

pub fn get_fact_list(module: Option<&str>, cx: &mut Context) -> Multifield {
    let Some(scope) = cx.scope("get-fact-list", module) else { return Multifield::new() };
    visible_facts(scope, cx).map(|fact| address(Some(fact), cx)).collect()
}

pub fn facts(
    first: Option<&Value>,
    second: Option<i64>,
    third: Option<i64>,
    fourth: Option<i64>,
    cx: &mut Context,
) -> Result<()> {
    let (scope, limits) = match first {
        Some(name) if name.kind() == Kind::Symbol => {
            let module = cx.find_module(name.text()).map(Scope::Module);
            let scope = module.or((name.text() == "*").then_some(Scope::All));
            (scope.ok_or_else(|| not_found("defmodule", name.text()))?, [second, third, fourth])
        }
        Some(other) if other.kind() != Kind::Integer => {
            return Err(Error::argument_value("facts", 1, "a module or an index"));
        }
        _ => (Scope::Module(cx.module), [first.map(Value::to_i64), second, third]),
    };
    if limits.iter().flatten().any(|&limit| limit < 0) {
        return Err(Error::new("ARGACCES2", "The limits of facts cannot be negative."));
    }
    let indices = limits[0].unwrap_or(0)..=limits[1].unwrap_or(i64::MAX);
    let shown = visible_facts(scope, cx)
        .filter(|&fact| indices.contains(&cx.rules.entities().address(fact).to_i64()));
    let shown: Vec<_> = shown.take(limits[2].map_or(usize::MAX, |most| most as usize)).collect();
    for &fact in &shown {
        let line = format!("{:<7} {}\n", cx.rules.label(fact), cx.rules.show_fact(fact, None));
        cx.print(&line);
    }
    cx.print_tally(shown.len(), "fact", "facts");
    Ok(())
}

/// With the logical name `nil`, it gives the text instead.
pub fn ppfact(
    fact: &Value,
    output: Option<&Value>,
    omits_defaults: Option<bool>,
    cx: &mut Context,
) -> Result<Value> {
    let Some(fact) = find_or_fail("ppfact", fact, cx)? else { return Ok(Value::VOID) };
    let text = cx.pretty_fact(fact, omits_defaults.unwrap_or(false));
    match output {
        Some(output) if output.text() == "nil" => return Ok(Value::string(&text)),
        Some(output) => drop(cx.print_to(output, &(text + "\n"))),
        None => cx.print(&(text + "\n")),
    }
    Ok(Value::VOID)
}

pub fn get_fact_duplication(cx: &mut Context) -> bool {
    cx.rules.facts.allows_duplicates
}

pub fn set_fact_duplication(allows: bool, cx: &mut Context) -> bool {
    std::mem::replace(&mut cx.rules.facts.allows_duplicates, allows)
}

/// The fact of a template that follows `previous`, or its first if that is `FALSE`. `FALSE` after the last.
pub fn next_fact(template: i64, previous: &Value, comparisons: &[&Value], cx: &mut Context) -> Value {
    let next = match comparisons.is_empty() || !cx.takes(Shortcut::Sieve) {
        true => cx.rules.next_fact(template as usize, previous),
        false => cx.rules.sift(template as usize, previous, comparisons),
    };
    address(next, cx)
}

#[inline]
pub fn numbered_slot(fact: &Value, slot: i64, name: &Value, cx: &mut Context) -> Result<Value> {
    match cx
        .rules
        .entities()
        .fact_at(fact)
        .and_then(|found| cx.rules.entities().slots(found).get(slot as usize))
    {
        Some(value) => Ok(value.clone()),
        None => query_slot(fact, name, cx),
    }
}

/// `?fact:slot` in a query.
pub fn query_slot(fact: &Value, slot: &Value, cx: &mut Context) -> Result<Value> {
    #[cold]
    fn error(code: &'static str, fact: &Value, slot: &Value, reason: &str) -> Error {
        Error::new(code, format!("The slot {slot} of f-{} cannot be read: {reason}.", fact.to_i64()))
    }
    let found = cx.rules.entities().fact_at(fact);
    let found = found.ok_or_else(|| error("PRNTUTIL12", fact, slot, "the fact has been retracted"))?;
    cx.rules
        .slot_named(found, slot)
        .ok_or_else(|| error("PRNTUTIL13", fact, slot, "the fact has no such slot"))
}

/// The numbers of the templates that a query names at run time.
pub fn query_templates(names: &Multifield, cx: &mut Context) -> Result<Multifield> {
    let number = |name: &Value| match cx.find_template(name.text()) {
        Some(template) if name.is(Types::SYMBOL) => Ok(template as i64),
        _ => Err(not_found("deftemplate", &name.to_string())),
    };
    if names.is_empty() {
        return Err(Error::new("PRNTUTIL2", "A query needs at least one deftemplate for each variable."));
    }
    names.iter().map(number).collect()
}
