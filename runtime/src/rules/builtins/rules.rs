//! The functions on rules, the agenda and the focus.

use super::facts::find_or_report;
use crate::catalogue::{Scope, not_found};
use crate::context::Context;
use crate::matcher::agenda::Strategy;
use crate::matcher::network::define::unwind_rule;
use crate::matcher::network::inspect::Entities;
use crate::matcher::shortcuts::postponed::catch_up;
use crate::matcher::store::entity::EntityId;
use crate::program::ConstructKind;
use crate::rules::salience::Evaluation;
use crate::{Error, Multifield, Result, Value};

const STRATEGIES: [(&str, Strategy); 7] = [
    ("depth", Strategy::Depth),
    ("breadth", Strategy::Breadth),
    ("lex", Strategy::Lex),
    ("mea", Strategy::Mea),
    ("complexity", Strategy::Complexity),
    ("simplicity", Strategy::Simplicity),
    ("random", Strategy::Random),
];

const EVALUATIONS: [(&str, Evaluation); 3] = [
    ("when-defined", Evaluation::WhenDefined),
    ("when-activated", Evaluation::WhenActivated),
    ("every-cycle", Evaluation::EveryCycle),
];

pub fn define(first: i64, last: i64, cx: &mut Context) -> Result<()> {
    cx.define_rules(first as usize..last as usize + 1)
}

pub fn remove(rule: i64, cx: &mut Context) {
    cx.undefine_rule(rule as usize);
}

/// A negative limit is none.
pub fn run(limit: Option<i64>, cx: &mut Context) -> Result<()> {
    let limit = limit.and_then(|limit| u64::try_from(limit).ok());
    // CLIPS compares the count with what is left of the limit, and so says this at half of it.
    let announce = |fired: u64, cx: &mut Context| {
        if limit == Some(2 * fired) {
            cx.print("rule firing limit reached\n");
        }
    };
    cx.run_then(limit, announce).map(drop)
}

pub fn halt(cx: &mut Context) {
    cx.rules.is_halted = true;
}

/// What `return` does in a rule, besides returning.
pub fn leave_module(cx: &mut Context) {
    cx.rules.leaves_module = true;
}

pub fn agenda(module: Option<&str>, cx: &mut Context) {
    if let Some(scope) = cx.scope("agenda", module) {
        catch_up(cx);
        let count = cx.print_modules(scope, &Context::describe_agenda);
        cx.print_tally(count, "activation", "activations");
    }
}

pub fn refresh(rule: &str, cx: &mut Context) -> Result<()> {
    cx.check_can_change("refresh")?;
    cx.find_construct_or_report(ConstructKind::Defrule, rule)
        .map_or(Ok(()), |rule| cx.refresh_rule(rule.index))
}

pub fn refresh_agenda(module: Option<&str>, cx: &mut Context) -> Result<()> {
    cx.check_can_change("refresh-agenda")?;
    match cx.scope("refresh-agenda", module) {
        None => Ok(()),
        Some(Scope::Module(module)) => cx.refresh_agenda(module),
        Some(Scope::All) => cx.modules().try_for_each(|module| cx.refresh_agenda(module)),
    }
}

pub fn set_break(rule: &str, cx: &mut Context) {
    if let Some(rule) = cx.find_construct_or_report(ConstructKind::Defrule, rule).map(|rule| rule.index) {
        cx.set_breakpoint(rule, true);
    }
}

pub fn remove_break(rule: Option<&str>, cx: &mut Context) {
    let Some(name) = rule else { return cx.remove_breakpoints() };
    let rule = cx.find_construct_or_report(ConstructKind::Defrule, name).map(|rule| rule.index);
    if rule.is_some_and(|rule| !cx.set_breakpoint(rule, false)) {
        cx.print_to(&Value::symbol("stderr"), &format!("Rule {name} does not have a breakpoint set.\n"));
    }
}

pub fn show_breaks(module: Option<&str>, cx: &mut Context) {
    if let Some(scope) = cx.scope("show-breaks", module) {
        cx.print_constructs(ConstructKind::Defrule, scope, &|cx, rule| {
            Vec::from_iter(cx.has_breakpoint(rule.index).then(|| rule.name.to_string()))
        });
    }
}

/// The setting with a name. An unknown one is reported.
fn setting<T: Copy>(function: &str, settings: &[(&str, T)], name: &str, cx: &mut Context) -> Option<T> {
    settings.iter().find(|setting| setting.0 == name).map(|setting| setting.1).or_else(|| {
        let names: Vec<_> = settings.iter().map(|setting| setting.0).collect();
        cx.report(&Error::argument_value(function, 1, &format!("one of {}", names.join(", "))));
        None
    })
}

pub fn get_strategy(cx: &mut Context) -> Value {
    Value::symbol(STRATEGIES[cx.rules.matcher.agenda.strategy() as usize].0)
}

pub fn set_strategy(name: &str, cx: &mut Context) -> Value {
    let old = get_strategy(cx);
    setting("set-strategy", &STRATEGIES, name, cx).into_iter().for_each(|strategy| cx.set_strategy(strategy));
    old
}

pub fn get_salience_evaluation(cx: &mut Context) -> Value {
    Value::symbol(EVALUATIONS[cx.rules.evaluation as usize].0)
}

pub fn set_salience_evaluation(name: &str, cx: &mut Context) -> Value {
    let old = get_salience_evaluation(cx);
    if let Some(evaluation) = setting("set-salience-evaluation", &EVALUATIONS, name, cx) {
        cx.rules.evaluation = evaluation;
    }
    old
}

/// The first module ends up on top.
pub fn focus(first: &Value, others: &[&Value], cx: &mut Context) -> bool {
    for name in others.iter().copied().rev().chain([first]) {
        let Some(module) = cx.find_module(name.text()) else {
            cx.report(&not_found("defmodule", name.text()));
            return false;
        };
        cx.push_focus(module);
    }
    true
}

pub fn get_focus(cx: &mut Context) -> Value {
    cx.rules.focus.last().map_or(Value::FALSE, |&module| Value::symbol(cx.module_name(module)))
}

pub fn pop_focus(cx: &mut Context) -> Value {
    let name = get_focus(cx);
    cx.rules.focus.last().copied().into_iter().for_each(|module| cx.remove_focus(module));
    name
}

pub fn get_focus_stack(cx: &mut Context) -> Multifield {
    cx.rules.focus.iter().rev().map(|&module| Value::symbol(cx.module_name(module))).collect()
}

pub fn list_focus_stack(cx: &mut Context) {
    get_focus_stack(cx).iter().for_each(|name| cx.print_fmt(format_args!("{name}\n")));
}

pub fn clear_focus_stack(cx: &mut Context) {
    cx.clear_focus();
}

/// Gives the numbers of pattern matches, partial matches and activations.
pub fn matches(rule: &str, detail: Option<&str>, cx: &mut Context) -> Value {
    let Some(rule) = cx.find_construct_or_report(ConstructKind::Defrule, rule) else { return Value::FALSE };
    let detail = detail.unwrap_or("verbose");
    if !["verbose", "succinct", "terse"].contains(&detail) {
        cx.report(&Error::argument_value("matches", 2, "verbose, succinct or terse"));
        return Value::FALSE;
    }
    let (rule, mut totals) = (rule.index, [0_i64; 3]);
    let mut show = |kind: usize, title: &str, matches: &[Entities], cx: &mut Context| {
        totals[kind] += matches.len() as i64;
        if detail == "succinct" {
            cx.print_fmt(format_args!("{title}: {}\n", matches.len()));
        } else if detail == "verbose" {
            let lead = ["Matches for ", "Partial matches for ", ""][kind];
            let lines: Vec<_> = matches.iter().map(|positions| cx.rules.describe_match(positions)).collect();
            let lines = if lines.is_empty() { " None".to_owned() } else { lines.join("\n") };
            cx.print_fmt(format_args!("{lead}{title}\n{lines}\n"));
        }
    };
    let ends = cx.rules.rules[rule].ends.clone();
    unwind_rule(cx, &ends);
    for &end in ends.iter() {
        let survey = cx.rules.matcher.survey(end);
        (1..)
            .zip(&survey.patterns)
            .for_each(|(number, matches)| show(0, &format!("Pattern {number}"), matches, cx));
        survey.partial.iter().for_each(|(title, matches)| show(1, title, matches, cx));
    }
    let matcher = &cx.rules.matcher;
    let activations = matcher.activations_in(cx.rules.rules[rule].module).into_iter().map(|it| it.1);
    let own = activations.filter(|it| matcher.rule_of(it.end) == rule);
    show(2, "Activations", &own.map(|it| matcher.entities_of(it.partial, it.end)).collect::<Vec<_>>(), cx);
    Multifield::from_iter(totals).into()
}

/// A fact or an instance. One that does not exist is reported.
fn find_entity(function: &str, value: &Value, cx: &mut Context) -> Option<EntityId> {
    #[cfg(feature = "objects")]
    if !value.is(crate::value::Types::INTEGER | crate::value::Types::FACT_ADDRESS) {
        let entity = cx.instance_entity(value);
        if entity.is_none() {
            cx.report(&not_found("instance", &value.to_string()));
        }
        return entity;
    }
    find_or_report(function, value, cx)
}

pub fn dependencies(fact: &Value, cx: &mut Context) {
    if let Some(fact) = find_entity("dependencies", fact, cx) {
        let supporters =
            cx.rules.matcher.supporters(fact).map(|positions| cx.rules.describe_match(&positions));
        print_or_none(&supporters.collect::<Vec<_>>().join("\n"), cx);
    }
}

pub fn dependents(fact: &Value, cx: &mut Context) {
    if let Some(fact) = find_entity("dependents", fact, cx) {
        let all = cx.rules.all_facts().into_iter();
        #[cfg(feature = "objects")]
        let all = cx.instance_entities().into_iter().chain(all);
        let dependents =
            all.filter(|&other| cx.rules.matcher.supporters(other).any(|it| it.contains(&Some(fact))));
        print_or_none(&dependents.map(|other| cx.rules.label(other)).collect::<Vec<_>>().join(","), cx);
    }
}

fn print_or_none(text: &str, cx: &mut Context) {
    cx.print_fmt(format_args!("{}\n", if text.is_empty() { "None" } else { text }));
}

pub fn timetag(fact: &Value, cx: &mut Context) -> i64 {
    find_entity("timetag", fact, cx).map_or(-1, |fact| cx.rules.entities().time_tag(fact) as i64)
}

pub fn get_resizing(cx: &mut Context) -> bool {
    cx.rules.claims_resizing
}

pub fn set_resizing(resizes: bool, cx: &mut Context) -> bool {
    std::mem::replace(&mut cx.rules.claims_resizing, resizes)
}

crate::builtins::constructs::listings! {
    Defrule: list_defrules, get_defrule_list, defrule_module;
    Deffacts: list_deffacts, get_deffacts_list, deffacts_module;
}
