//! Facts as text: showing them, saving them, and reading them from files, strings and deffacts.

use clp_front::language::patterns::RESERVED_RELATIONS;

use std::fmt::Write as _;

use crate::context::Context;
use crate::matcher::store::entity::EntityId;
use crate::reader::{Form, Readable, Reader, Token};
use crate::rules::State;
use crate::rules::shape::{Default, Facts};
use crate::value::Types;
use crate::{Error, Multifield, Result, Value};

/// A fact that has been read but not asserted.
pub(crate) struct Draft {
    template: usize,
    /// Void stands for a slot's default.
    parts: Vec<Value>,
}

/// A fact whose template and slots are known, but not yet its values.
pub(crate) struct Outline<'f> {
    pub(crate) template: usize,
    /// The forms that fill each slot that is given, by number. An ordered fact has one.
    pub(crate) parts: Vec<(usize, &'f [Form])>,
}

/// Gives the value of one form in a fact.
pub(crate) type Evaluator = fn(&Form, &mut Context) -> Result<Value>;

/// The evaluator for files of facts.
pub(crate) fn constant(form: &Form, _: &mut Context) -> Result<Value> {
    form.as_constant().cloned().ok_or_else(|| malformed("its fields must be constants"))
}

/// Leaves out the `=` that old versions required before a call.
pub(crate) fn without_equals_signs(forms: &[Form]) -> impl Iterator<Item = &Form> {
    let is_sign =
        |at: usize| forms[at].as_symbol() == Some("=") && matches!(forms.get(at + 1), Some(Form::List(_)));
    forms.iter().enumerate().filter(move |(at, _)| !is_sign(*at)).map(|(_, form)| form)
}

pub(crate) fn malformed(reason: &str) -> Error {
    Error::new("PRNTUTIL2", format!("This is not a fact: {reason}."))
}

impl Context {
    /// Looks a fact's template up from the current module.
    pub(crate) fn outline<'f>(&mut self, fact: &'f Form) -> Result<Outline<'f>> {
        let Some([head, rest @ ..]) = fact.as_list() else { return Err(malformed("it must be a list")) };
        let name = head.as_symbol().ok_or_else(|| malformed("it must start with a symbol"))?;
        if RESERVED_RELATIONS.contains(&name) {
            return Err(Error::new(
                "PATTERN1",
                format!("The word {name} is reserved, and cannot start a fact."),
            ));
        }
        let template = self.find_template(name).unwrap_or_else(|| self.imply_template(&Value::symbol(name)));
        self.outline_of(template, rest)
    }

    fn outline_of<'f>(&self, template: usize, forms: &'f [Form]) -> Result<Outline<'f>> {
        let relation = &self.rules.facts.relations[template];
        let Some(slots) = relation.slots() else { return Ok(Outline { template, parts: vec![(0, forms)] }) };
        let mut parts = Vec::with_capacity(forms.len());
        for form in forms {
            let Some([Form::Atom(Token::Constant(name)), contents @ ..]) = form.as_list() else {
                return Err(malformed("each slot must be a list that starts with its name"));
            };
            let at = slots
                .iter()
                .position(|slot| slot.name == *name)
                .ok_or_else(|| relation.unknown_slot(name))?;
            if parts.iter().any(|&(other, _)| other == at) {
                return Err(Error::new("PRNTUTIL5", format!("The slot {name} is given twice.")));
            }
            parts.push((at, contents));
        }
        Ok(Outline { template, parts })
    }

    pub(crate) fn draft(&mut self, outline: &Outline<'_>, evaluate: Evaluator) -> Result<Draft> {
        let mut draft = self.empty_draft(outline.template);
        for &(at, forms) in &outline.parts {
            let fields =
                without_equals_signs(forms).map(|form| evaluate(form, self)).collect::<Result<_>>()?;
            self.fill_draft(&mut draft, at, fields, forms.iter().all(|form| form.as_constant().is_some()))?;
        }
        Ok(draft)
    }

    pub(crate) fn empty_draft(&self, template: usize) -> Draft {
        Draft {
            template,
            parts: vec![Value::VOID; self.rules.facts.relations[template].slots().map_or(1, <[_]>::len)],
        }
    }

    /// As in a program, literals are checked against the slot's constraint, whatever the setting.
    pub(crate) fn fill_draft(
        &self,
        draft: &mut Draft,
        at: usize,
        fields: Multifield,
        is_literal: bool,
    ) -> Result<()> {
        let relation = &self.rules.facts.relations[draft.template];
        let slot = relation.slots().map(|slots| &slots[at]);
        draft.parts[at] = match (slot.filter(|slot| !slot.is_multi), &fields[..]) {
            (None, _) => fields.into(),
            (Some(_), [field]) => field.clone(),
            (Some(slot), _) => {
                return Err(Error::new(
                    "TMPLTDEF2",
                    format!("The slot {} holds exactly one field.", slot.name),
                ));
            }
        };
        slot.filter(|_| is_literal).map_or(Ok(()), |slot| relation.check(slot, &draft.parts[at]))
    }

    pub(crate) fn assert_draft(&mut self, Draft { template, parts }: &Draft) -> Result<Value> {
        const FEW: usize = 8;
        if parts.len() <= FEW && !parts.contains(&Value::VOID) {
            let mut few = [const { &Value::VOID }; FEW];
            few.iter_mut().zip(parts).for_each(|(place, part)| *place = part);
            return self.assert(*template, &few[..parts.len()]);
        }
        let mut defaults = Vec::new();
        for (at, _) in parts.iter().enumerate().filter(|(_, part)| **part == Value::VOID) {
            defaults.push(self.slot_default(*template, at)?);
        }
        let mut defaults = defaults.iter();
        let parts = parts
            .iter()
            .map(|part| if *part == Value::VOID { defaults.next().unwrap_or(part) } else { part });
        self.assert(*template, &parts.collect::<Vec<_>>())
    }

    /// Module by module, after the initial fact.
    pub(crate) fn assert_deffacts(&mut self) -> Result<()> {
        let all = &self.rules.facts.deffacts;
        let mut order: Vec<_> = (0..all.len()).filter(|&at| all[at].stages.contains(self.stage)).collect();
        order.sort_by_key(|&at| {
            (!matches!(*all[at].parts, [Facts::Initial(_)]), all[at].module, all[at].turn)
        });
        for number in order {
            let deffacts = &mut self.rules.facts.deffacts[number];
            let (parts, mut drafts) = (deffacts.parts.clone(), std::mem::take(&mut deffacts.drafts));
            let result = self.assert_parts(&parts, &mut drafts);
            self.rules.facts.deffacts[number].drafts = drafts;
            result?;
        }
        Ok(())
    }

    /// The initial fact is f-0, and uses up no index.
    fn assert_initial_fact(&mut self, template: usize) -> Result<()> {
        if self.rules.fact_with_index(0).is_some() || self.rules.facts_of(template).next().is_some() {
            return self.assert(template, &[]).map(drop);
        }
        let last_index = std::mem::replace(&mut self.rules.facts.last_index, -1);
        let result = self.assert(template, &[]);
        self.rules.facts.last_index = last_index;
        result.map(drop)
    }

    /// `read` keeps the drafts of each part from one reset to the next.
    fn assert_parts(&mut self, parts: &[Facts], read: &mut Vec<Vec<Draft>>) -> Result<()> {
        for (at, part) in parts.iter().enumerate() {
            if read.len() == at {
                read.push(self.read_part(part)?);
            }
            match part {
                Facts::Written(..) => {
                    read[at].iter().try_for_each(|draft| self.assert_draft(draft).map(drop))?
                }
                Facts::Computed(code) => drop(code.call(self)?),
                Facts::Initial(template) => self.assert_initial_fact(*template as usize)?,
            }
        }
        Ok(())
    }

    fn read_part(&mut self, part: &Facts) -> Result<Vec<Draft>> {
        let mut drafts = Vec::new();
        if let Facts::Written(template, ref text) = *part {
            let mut reader = Reader::new(text);
            while let Some(Form::List(fact)) = reader.form()? {
                drafts.push(self.draft(&self.outline_of(template as usize, &fact[1..])?, constant)?);
            }
        }
        Ok(drafts)
    }

    /// As `ppfact` shows it: a slot on each line.
    pub(crate) fn pretty_fact(&mut self, fact: EntityId, omits_defaults: bool) -> String {
        let template = self.rules.entities().all[fact].template as usize;
        let Some(slots) = self.rules.relation_of(fact).slots.clone() else {
            return self.rules.show_fact(fact, None);
        };
        let mut text = format!("({}", self.rules.relation_of(fact).name);
        for (at, slot) in slots.iter().enumerate() {
            let value = self.rules.entities().slots(fact)[at].clone();
            let is_static = !matches!(slot.default(), Default::Dynamic(_));
            if !(omits_defaults
                && is_static
                && self.slot_default(template, at).is_ok_and(|default| default == value))
            {
                text.push_str(" \n   ");
                write_list(&mut text, &slot.name, value.spread(), show_field);
            }
        }
        text + ")"
    }
}

impl State {
    /// As `facts` shows it. If `only` is given, the other slots are elided.
    pub(crate) fn show_fact(&self, fact: EntityId, only: Option<&[usize]>) -> String {
        self.write_fact(fact, only, show_field)
    }

    /// As `save-facts` writes it, so that it reads back.
    pub(crate) fn save_fact(&self, fact: EntityId) -> String {
        self.write_fact(fact, None, |text, field| {
            let _ = if field.is(Types::ADDRESS) {
                write!(text, "\"{field}\"")
            } else {
                write!(text, "{}", Readable(field))
            };
        })
    }

    fn write_fact(
        &self,
        fact: EntityId,
        only: Option<&[usize]>,
        write_field: fn(&mut String, &Value),
    ) -> String {
        let (relation, mut text) = (self.relation_of(fact), String::new());
        let Some(slots) = relation.slots() else {
            write_list(&mut text, &relation.name, &self.fields_of(fact), write_field);
            return text;
        };
        let _ = write!(text, "({}", relation.name);
        let mut is_eliding = false;
        for (at, (slot, value)) in slots.iter().zip(self.matcher.store.entities.slots(fact)).enumerate() {
            let was_eliding =
                std::mem::replace(&mut is_eliding, only.is_some_and(|only| !only.contains(&at)));
            if !is_eliding {
                text.push(' ');
                write_list(&mut text, &slot.name, value.spread(), write_field);
            } else if !was_eliding {
                text.push_str(" ...");
            }
        }
        text + ")"
    }
}

fn show_field(text: &mut String, field: &Value) {
    let _ = write!(text, "{field}");
}

fn write_list(text: &mut String, head: &Value, fields: &[Value], write_field: fn(&mut String, &Value)) {
    let _ = write!(text, "({head}");
    for field in fields {
        text.push(' ');
        write_field(text, field);
    }
    text.push(')');
}
