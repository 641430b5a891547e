//! Reads Lisp syntax, in which the compiler writes quoted code.

use std::str::Chars;

use super::array::{array_of, as_array};
use super::list::list_of;
use super::spelled;
use super::symbol_named;
use crate::context::Context;
use crate::{Error, Result, Value};
use clp_front::table::gamma::{PREFIXES, ends_symbol, escaped};

/// The constant with this number, which is read from `text` when it is first needed.
pub fn quoted(number: i64, text: &str, cx: &mut Context) -> Result<Value> {
    let (known, number) = (&mut cx.gamma.quoted, number as usize);
    if known.len() <= number {
        known.resize(number + 1, None);
    }
    match &mut known[number] {
        Some(form) => Ok(form.clone()),
        unread => Ok(unread.insert(read(text)?).clone()),
    }
}

/// A literal array gives a new array each time, and so do those in it. The parser has bounded their depth.
pub fn fresh_array(literal: &Value) -> Value {
    as_array(literal)
        .map_or_else(|| literal.clone(), |slots| array_of(slots.lock().iter().map(fresh_array).collect()))
}

/// A form that has begun.
enum Open {
    Sequence(Vec<Value>),
    Prefix(&'static str),
}

pub(super) fn read(text: &str) -> Result<Value> {
    let (mut rest, mut open) = (text, Vec::new());
    loop {
        rest = rest.trim_start();
        let mut after = rest.chars();
        let first = after.next().ok_or_else(malformed)?;
        let prefix = PREFIXES.iter().find(|(_, prefix)| prefix.starts_with(first));
        let mut form = match first {
            _ if prefix.is_some() || "([".contains(first) => {
                open.push(prefix.map_or(Open::Sequence(Vec::new()), |(name, _)| Open::Prefix(name)));
                rest = after.as_str();
                continue;
            }
            ')' | ']' => match open.pop() {
                Some(Open::Sequence(elements)) if first == ')' => list_of(&elements),
                Some(Open::Sequence(elements)) => array_of(elements),
                _ => return Err(malformed()),
            },
            '"' => {
                let string = unescaped_until(&mut after, |character| character == '"');
                after.next();
                string.into()
            }
            _ => {
                after = rest.chars();
                let name = unescaped_until(&mut after, ends_symbol);
                let as_written = &rest[..rest.len() - after.as_str().len()];
                spelled(as_written).map_or_else(|| symbol_named(&name), Value::from)
            }
        };
        rest = after.as_str();
        while let Some(Open::Prefix(name)) = open.pop_if(|last| matches!(last, Open::Prefix(_))) {
            form = list_of(&[symbol_named(name), form]);
        }
        match open.last_mut() {
            Some(Open::Sequence(elements)) => elements.push(form),
            _ => return Ok(form),
        }
    }
}

/// Stops before the character that `is_end` accepts.
fn unescaped_until(characters: &mut Chars<'_>, is_end: impl Fn(char) -> bool) -> String {
    let mut text = String::new();
    while characters.clone().next().is_some_and(|next| !is_end(next)) {
        let character = characters.next();
        text.extend(if character == Some('\\') { characters.next().map(escaped) } else { character });
    }
    text
}

fn malformed() -> Error {
    Error::new("GAMMA8", "The text is not a whole form.")
}
