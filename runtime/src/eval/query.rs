//! Queries over sets of facts or of instances.

use super::{Expression, Locals, Outcome, Translator, malformed};
use crate::context::Context;
use crate::reader::{Form, Token};
use crate::value::Types;
use crate::{Multifield, Result, Value};
use clp_front::table::Query;

/// What a query ranges over: facts in groups by template, or instances in groups by class.
pub(super) struct Source {
    /// The numbers of the groups that some names stand for.
    pub groups: fn(&Multifield, &mut Context) -> Result<Multifield>,
    /// The address that follows another in a group, starting from `FALSE` and ending with it.
    pub next: fn(i64, &Value, &mut Context) -> Value,
    pub exists: fn(&Value, &mut Context) -> bool,
    /// What a variable stands for, given the address.
    pub shown: fn(&Value, &mut Context) -> Value,
    /// What `?variable:slot` calls.
    pub slot_function: &'static str,
}

impl Source {
    fn all_exist(&self, set: &[Value], cx: &mut Context) -> bool {
        set.iter().all(|address| (self.exists)(address, cx))
    }

    fn show(&self, set: &[Value], cx: &mut Context) -> Vec<Value> {
        set.iter().map(|address| (self.shown)(address, cx)).collect()
    }
}

pub(super) fn query(
    query: Query,
    source: &'static Source,
    translator: &mut Translator,
    forms: &[Form],
    cx: &mut Context,
) -> Result<Expression> {
    let usage = || {
        malformed(
            "(FUNCTION ((?VARIABLE TEMPLATE-OR-CLASS...)...) CONDITION), with actions if it is a do-for",
        )
    };
    let [Form::List(members), condition, actions @ ..] = forms else { return Err(usage()) };
    if members.is_empty() || (!query.has_actions() && !actions.is_empty()) {
        return Err(usage());
    }
    let (mut names, mut groups) = (Vec::new(), Vec::new());
    for member in members {
        let Some([Form::Atom(Token::Variable(name)), forms @ ..]) = member.as_list() else {
            return Err(usage());
        };
        names.push(&**name);
        groups.push(forms.iter().map(|form| translator.value(form, cx)).collect::<Result<Vec<_>>>()?);
    }
    let mut code = |forms: &[Form]| {
        let forms: Vec<_> = forms.iter().map(|form| spell_out_slots(form, &names, source)).collect();
        translator.loop_body(&names, "FACTQPSR2", &forms, cx)
    };
    let (condition, actions) = (code(std::slice::from_ref(condition))?, code(actions)?);
    Ok(Expression::new(Types::ANY, move |locals, cx| {
        let mut numbers = Vec::new();
        for names in &groups {
            let names = names.iter().map(|name| name.run(locals, cx)).collect::<Outcome<Multifield>>()?;
            numbers.push((source.groups)(&names, cx)?);
        }
        Ok(answer(query, source, &numbers, &condition, &actions, locals, cx)?)
    }))
}

fn answer(
    query: Query,
    source: &Source,
    groups: &[Multifield],
    condition: &Expression,
    actions: &Expression,
    locals: &mut Locals,
    cx: &mut Context,
) -> Result<Value> {
    let (mut found, mut result) = (Multifield::new(), Some(Value::FALSE));
    each_set(source, groups, &mut Vec::new(), cx, &mut |set, cx| {
        if !condition.run_with(source.show(set, cx), locals, cx)?.is_some_and(|truth| truth.is_true()) {
            return Ok(true);
        }
        match query {
            Query::Do | Query::DoAll => result = actions.run_with(source.show(set, cx), locals, cx)?,
            _ => found.extend_from_slice(set),
        }
        Ok(result.is_some() && !matches!(query, Query::Any | Query::Find | Query::Do))
    })?;
    match query {
        Query::Any => return Ok((!found.is_empty()).into()),
        Query::Find | Query::FindAll => return Ok(Multifield::from_iter(source.show(&found, cx)).into()),
        Query::Do | Query::DoAll | Query::DelayedDoAll => {}
    }
    for set in found.chunks(groups.len()) {
        if result.is_some() && source.all_exist(set, cx) {
            result = actions.run_with(source.show(set, cx), locals, cx)?;
        }
    }
    Ok(result.unwrap_or(Value::VOID))
}

type Visit<'a> = &'a mut dyn FnMut(&[Value], &mut Context) -> Result<bool>;

/// Extends `set` in every way, for as long as `visit` says to go on. Tells whether it did.
fn each_set(
    source: &Source,
    groups: &[Multifield],
    set: &mut Vec<Value>,
    cx: &mut Context,
    visit: Visit<'_>,
) -> Result<bool> {
    let Some(choices) = groups.get(set.len()) else { return visit(set, cx) };
    for group in choices {
        let mut address = (source.next)(group.to_i64(), &Value::FALSE, cx);
        while address.is_true() && source.all_exist(set, cx) {
            set.push(address.clone());
            if !crate::stack::recurse(cx, |cx| each_set(source, groups, set, cx, visit))? {
                return Ok(false);
            }
            set.pop();
            address = (source.next)(group.to_i64(), &address, cx);
        }
    }
    Ok(true)
}

/// Replaces each `?member:slot` with a call.
fn spell_out_slots(form: &Form, members: &[&str], source: &Source) -> Form {
    let symbol = |name| Form::Atom(Token::Constant(Value::symbol(name)));
    match form {
        Form::List(forms) => {
            Form::List(forms.iter().map(|form| spell_out_slots(form, members, source)).collect())
        }
        Form::Atom(Token::Variable(name)) => {
            match name.split_once(':').filter(|(member, _)| members.contains(member)) {
                Some((member, slot)) => Form::List(vec![
                    symbol(source.slot_function),
                    Form::Atom(Token::Variable(member.into())),
                    symbol(slot),
                ]),
                None => form.clone(),
            }
        }
        Form::Atom(_) => form.clone(),
    }
}
