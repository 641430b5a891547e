//! The built-ins that need a program's source: `clear`, `bload` and `check-syntax`, and those of `removing` and `showing`.

use clp_front::syntax::{Lexeme, lexemes};

pub use super::removing::*;
pub use super::showing::*;
use crate::context::Context;
use crate::script::cannot_open;
use crate::{Error, Multifield, Result, Value};

pub fn clear(cx: &mut Context) -> Result<()> {
    try_clear(cx).map(drop)
}

fn try_clear(cx: &mut Context) -> Result<bool> {
    cx.open("clear")?;
    if !cx.interpreter.running.is_empty() || cx.is_resetting {
        cx.report(&Error::new("CONSTRCT1", "The program cannot be cleared while a construct is running."));
        return Ok(false);
    }
    cx.adopt_implied_templates()?;
    cx.clear_contents()?;
    let changes = cx.checker().clear();
    cx.install(changes, None)?;
    cx.forget_settings();
    Ok(true)
}

pub fn bload(path: &str, cx: &mut Context) -> Result<bool> {
    if cx.read_file("bload", path)?.is_none() {
        return Ok(cannot_open("bload", path, cx));
    }
    Ok(try_clear(cx)? && crate::script::load(path, cx)?)
}

pub fn check_syntax(text: &str, cx: &mut Context) -> Result<Value> {
    let mut start = lexemes(text);
    if start.next().is_none_or(|(first, _)| first != Lexeme::Open) {
        return Ok(Value::symbol("MISSING-LEFT-PARENTHESIS"));
    }
    let is_symbol = |word: &str| {
        crate::reader::Reader::new(word).form().ok().flatten().is_some_and(|it| it.as_symbol().is_some())
    };
    if !start.next().is_some_and(|(second, word)| second == Lexeme::Word && is_symbol(&text[word])) {
        return Ok(Value::symbol("EXPECTED-SYMBOL_TYPE-AFTER-LEFT-PARENTHESIS"));
    }
    if cx.program.source.is_some() {
        cx.open("check-syntax")?;
    }
    cx.declare();
    let file = cx.session().sources().add("check-syntax".into(), text);
    let checked = cx.forms_of(file).and_then(|forms| {
        forms.first().into_iter().for_each(|&form| cx.with_checker(form, |checker| checker.try_live(form)));
        cx.take_diagnostics().map(|()| forms[0].range().end)
    });
    cx.session().sources().release(file);
    Ok(match checked {
        Err(error) => Multifield::from_iter([Value::string(&format!("{error}\n")), Value::FALSE]).into(),
        Ok(end) if lexemes(&text[end..]).next().is_some() => {
            Value::symbol("EXTRANEOUS-INPUT-AFTER-LAST-PARENTHESIS")
        }
        Ok(_) => Value::FALSE,
    })
}
