//! The forms that choose, guard or wrap actions.

use super::{Expression, Interrupt, Translator, malformed};
use crate::context::Context;
use crate::core::builtins::{clock, file};
use crate::reader::Form;
use crate::value::Types;
use crate::{Error, Result, Value};

fn is_word(form: &Form, word: &str) -> bool {
    form.as_symbol() == Some(word)
}

/// The forms before `word`, and those after it.
fn split_at_word<'a>(forms: &'a [Form], word: &str) -> (&'a [Form], &'a [Form]) {
    forms
        .iter()
        .position(|form| is_word(form, word))
        .map_or((forms, &[]), |at| (&forms[..at], &forms[at + 1..]))
}

pub(super) fn conditional(
    translator: &mut Translator,
    forms: &[Form],
    cx: &mut Context,
) -> Result<Expression> {
    let (condition, (yes, no)) = match forms {
        [condition, then, actions @ ..] if is_word(then, "then") => {
            (condition, split_at_word(actions, "else"))
        }
        _ => return Err(malformed("(if CONDITION then ACTION... [else ACTION...])")),
    };
    let condition = translator.operand(condition, cx)?;
    let (yes, no) = (translator.sequence(yes, cx)?, translator.sequence(no, cx)?);
    Ok(Expression::new(Types::ANY, move |locals, cx| {
        if condition.run(locals, cx)?.is_true() { &yes } else { &no }.run(locals, cx)
    }))
}

pub(super) fn switch(translator: &mut Translator, forms: &[Form], cx: &mut Context) -> Result<Expression> {
    let usage = || malformed("(switch VALUE (case VALUE then ACTION...)... [(default ACTION...)])");
    let (subject, clauses) = forms.split_first().ok_or_else(usage)?;
    let subject = translator.operand(subject, cx)?;
    let (mut labels, mut cases, mut default) = (Vec::new(), Vec::new(), None);
    for clause in clauses {
        match clause.as_list().filter(|_| default.is_none()) {
            Some([case, label, then, actions @ ..]) if is_word(case, "case") && is_word(then, "then") => {
                if labels.contains(&label) {
                    return Err(Error::new("PRCDRPSR3", "A switch has the same case twice."));
                }
                labels.push(label);
                cases.push((translator.operand(label, cx)?, translator.sequence(actions, cx)?));
            }
            Some([word, actions @ ..]) if is_word(word, "default") => {
                default = Some(translator.sequence(actions, cx)?);
            }
            _ => return Err(usage()),
        }
    }
    Ok(Expression::new(Types::ANY, move |locals, cx| {
        let subject = subject.run(locals, cx)?;
        for (label, actions) in &cases {
            if label.run(locals, cx)? == subject {
                return actions.run(locals, cx);
            }
        }
        default.as_ref().map_or(Ok(Value::FALSE), |actions| actions.run(locals, cx))
    }))
}

/// `try` tells whether it caught an error.
pub(super) fn attempt(translator: &mut Translator, forms: &[Form], cx: &mut Context) -> Result<Expression> {
    let (actions, handler) = split_at_word(forms, "catch");
    let (actions, handler) = (translator.sequence(actions, cx)?, translator.sequence(handler, cx)?);
    Ok(Expression::new(Types::SYMBOL, move |locals, cx| match actions.run(locals, cx) {
        Err(Interrupt::Error(error)) if !error.is_final() => {
            cx.report(&error);
            handler.run(locals, cx).and(Ok(Value::TRUE))
        }
        outcome => outcome.and(Ok(Value::FALSE)),
    }))
}

pub(super) fn timer(translator: &mut Translator, forms: &[Form], cx: &mut Context) -> Result<Expression> {
    let actions = translator.arguments(forms, cx)?;
    Ok(Expression::new(Types::FLOAT, move |locals, cx| {
        let start = clock::time(cx);
        actions.evaluate(locals, cx)?;
        Ok(Value::float(clock::time(cx) - start))
    }))
}

pub(super) fn with_open_file(
    translator: &mut Translator,
    forms: &[Form],
    cx: &mut Context,
) -> Result<Expression> {
    let (opening, actions) = match forms {
        [Form::List(opening), actions @ ..] if matches!(opening.len(), 2 | 3) => (opening, actions),
        _ => return Err(malformed("(with-open-file (FILE LOGICAL-NAME [MODE]) ACTION...)")),
    };
    let (opening, actions) = (translator.arguments(opening, cx)?, translator.sequence(actions, cx)?);
    let open = clp_front::table::Builtin::named("open").map(super::Callee::Builtin);
    Ok(Expression::new(Types::SYMBOL, move |locals, cx| {
        let opening = opening.evaluate(locals, cx)?;
        if !open.map_or(Ok(Value::FALSE), |open| open.call(&opening, cx))?.is_true() {
            return Ok(Value::FALSE);
        }
        let outcome = actions.run(locals, cx);
        file::close(opening.get(1), cx)?;
        outcome.and(Ok(Value::TRUE))
    }))
}

/// Evaluated code is outside any method.
pub(super) fn next_method(_: &mut Translator, _: &[Form], _: &mut Context) -> Result<Expression> {
    Ok(Expression::new(Types::ANY, |_, _| {
        Err(Error::new("GENRCEXE2", "There is no next method to call.").into())
    }))
}
