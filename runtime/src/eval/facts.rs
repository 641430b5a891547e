//! `assert`, `modify`, `duplicate` and the fact-set queries.

use super::query::{Source, query};
use super::{Expression, Outcome, Syntax, Translator, malformed};
use crate::context::Context;
use crate::reader::Form;
use crate::rules::builtins::facts;
use crate::rules::facts::text::without_equals_signs;
use crate::value::Types;
use crate::{Multifield, Result, Value};
use clp_front::table::Query;

const FACTS: Source = Source {
    groups: facts::query_templates,
    next: facts::next_fact,
    exists: facts::fact_existp,
    shown: |fact, _| fact.clone(),
    slot_function: "fact-slot-value",
};

pub(super) fn syntax(name: &str) -> Option<Syntax> {
    Some(match name {
        "assert" => assert,
        "modify" => |translator, forms, cx| change(facts::modify, translator, forms, cx),
        "duplicate" => |translator, forms, cx| change(facts::duplicate, translator, forms, cx),
        "any-factp" => |translator, forms, cx| query(Query::Any, &FACTS, translator, forms, cx),
        "find-fact" => |translator, forms, cx| query(Query::Find, &FACTS, translator, forms, cx),
        "find-all-facts" => |translator, forms, cx| query(Query::FindAll, &FACTS, translator, forms, cx),
        "do-for-fact" => |translator, forms, cx| query(Query::Do, &FACTS, translator, forms, cx),
        "do-for-all-facts" => |translator, forms, cx| query(Query::DoAll, &FACTS, translator, forms, cx),
        "delayed-do-for-all-facts" => {
            |translator, forms, cx| query(Query::DelayedDoAll, &FACTS, translator, forms, cx)
        }
        _ => return None,
    })
}

/// The values of some forms, as one multifield.
fn fields(translator: &mut Translator, forms: &[Form], cx: &mut Context) -> Result<Expression> {
    let parts: Vec<_> =
        without_equals_signs(forms).map(|form| translator.value(form, cx)).collect::<Result<_>>()?;
    Ok(Expression::new(Types::MULTIFIELD, move |locals, cx| {
        Ok(parts.iter().map(|part| part.run(locals, cx)).collect::<Outcome<Multifield>>()?.into())
    }))
}

fn assert(translator: &mut Translator, forms: &[Form], cx: &mut Context) -> Result<Expression> {
    if forms.is_empty() {
        return Err(malformed("(assert FACT...)"));
    }
    let mut facts = Vec::new();
    for form in forms {
        let outline = cx.outline(form)?;
        let parts = outline.parts.iter().map(|&(at, forms)| Ok((at, fields(translator, forms, cx)?)));
        facts.push((outline.template, parts.collect::<Result<Vec<_>>>()?));
    }
    Ok(Expression::new(Types::FACT_ADDRESS | Types::SYMBOL, move |locals, cx| {
        facts.iter().try_fold(Value::FALSE, |_, (template, parts)| {
            let mut draft = cx.empty_draft(*template);
            for (at, part) in parts {
                let fields = part.run(locals, cx)?.into_fields();
                cx.fill_draft(&mut draft, *at, fields, false)?;
            }
            Ok(cx.assert_draft(&draft)?)
        })
    }))
}

type Change = fn(&Value, &[&Value], &mut Context) -> Result<Value>;

fn change(
    apply: Change,
    translator: &mut Translator,
    forms: &[Form],
    cx: &mut Context,
) -> Result<Expression> {
    let usage = || malformed("(modify FACT (SLOT VALUE...)...), and likewise duplicate");
    let (fact, settings) = forms.split_first().ok_or_else(usage)?;
    let fact = translator.operand(fact, cx)?;
    let mut parts = Vec::new();
    for setting in settings {
        let Some([name, forms @ ..]) = setting.as_list() else { return Err(usage()) };
        parts.push((Value::symbol(name.as_symbol().ok_or_else(usage)?), fields(translator, forms, cx)?));
    }
    Ok(Expression::new(Types::FACT_ADDRESS | Types::SYMBOL, move |locals, cx| {
        let (fact, mut settings) = (fact.run(locals, cx)?, Vec::new());
        for (name, part) in &parts {
            let contents = part.run(locals, cx)?;
            settings.extend([
                name.clone(),
                if let [only] = &contents.fields()[..] { only.clone() } else { contents },
            ]);
        }
        Ok(apply(&fact, &settings.iter().collect::<Vec<_>>(), cx)?)
    }))
}
