//! `deffacts`. Constant facts stay text, which costs rustc nothing however much there is.

use super::fact::Fact;
use super::{Deffacts, Facts};
use crate::check::defmodule::construct_name;
use crate::check::rules::template::template_name;
use crate::check::{Body, Checker, Place};
use crate::diagnostic::Checked;
use crate::language::ConstructKind;
use crate::syntax::tree::{Heading, Name};
use crate::syntax::{tree, write_field};

pub fn deffacts(
    checker: &mut Checker,
    heading: &Heading<'_>,
    facts: &[Checked<tree::Fact<'_>>],
) -> Checked<()> {
    let name = construct_name(checker, heading.name)?;
    let construct = checker.define(ConstructKind::Deffacts, name, checker.program.rulebase.deffacts.len())?;
    let mut parts = Vec::new();
    for fact in facts {
        let added = fact
            .as_ref()
            .map_err(Clone::clone)
            .and_then(|fact| initial_fact(checker, name, fact, &mut parts));
        checker.accept(added);
    }
    checker.program.rulebase.deffacts.push(Deffacts { construct, parts });
    checker.finish_construct(construct, heading.span);
    Ok(())
}

fn initial_fact(
    checker: &mut Checker,
    deffacts: Name<'_>,
    items: &tree::Fact<'_>,
    parts: &mut Vec<Facts>,
) -> Checked<()> {
    let description = format!("deffacts {}", deffacts.text);
    let mut body =
        Body::new(checker, Place::Data, &format!("fact of {}", deffacts.text), description, items.span);
    body.finds_globals_late = true;
    let fact = Fact::read(&mut body, items)?;
    if let Some(line) = write_fact(body.checker, &fact) {
        match parts.last_mut() {
            Some(Facts::Written(template, text)) if *template == fact.template => text.extend(["\n", &line]),
            _ => parts.push(Facts::Written(fact.template, line)),
        }
        return Ok(());
    }
    let assert = fact.assert(&body);
    let function = body.finish(assert).for_runtime();
    parts.push(Facts::Computed(checker.program.functions.push(function)));
    Ok(())
}

/// The text of a fact, if it is constant.
fn write_fact(checker: &Checker, fact: &Fact) -> Option<String> {
    let slots = checker.program.rulebase.templates[fact.template].slots.as_deref();
    let mut text = format!("({}", template_name(checker, fact.template));
    for (at, part) in fact.parts.iter().enumerate() {
        let Some(part) = part else { continue };
        let (value, slot) = (part.as_constant()?, slots.map(|slots| &slots[at]));
        text.extend(slot.into_iter().flat_map(|slot| [" (", &slot.name]));
        for field in value.as_multifield().map_or(std::slice::from_ref(value), |fields| fields) {
            write_field(&mut text, field)?;
        }
        text.extend(slot.map(|_| ")"));
    }
    Some(text + ")")
}

/// Old programs match `(initial-fact)`, which `reset` used to assert before all others.
pub fn supply_initial_facts(checker: &mut Checker) {
    let rulebase = &mut checker.program.rulebase;
    for template in std::mem::take(&mut checker.rules.awaited) {
        if checker.rules.asserted.insert(template) {
            let parts = vec![Facts::Written(template, "(initial-fact)".into())];
            rulebase.deffacts.push(Deffacts { construct: rulebase.templates[template].construct, parts });
        }
    }
}
