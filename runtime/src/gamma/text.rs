//! Strings. Lengths and positions count bytes, from 0.

use super::failure::wrong_type;
use super::list::prepend;
use super::print::{Style, rendered};
use super::{NIL, symbol_named};
use crate::core::builtins::format::Directive;
use crate::{Error, Kind, Number, Result, Value};

pub fn strlen(text: &str) -> i64 {
    text.len() as i64
}

/// A negative count takes all the rest. What is left of a character that is cut in two becomes U+FFFD.
pub fn substr(text: &str, start: Number, count: Number) -> Value {
    let rest = &text.as_bytes()[(start.to_i64().max(0) as usize).min(text.len())..];
    let count = usize::try_from(count.to_i64()).map_or(rest.len(), |count| count.min(rest.len()));
    Value::string(&String::from_utf8_lossy(&rest[..count]))
}

/// Splits at each run of delimiters, at most `max` times if that is positive.
pub fn string_split(text: &str, delimiters: &str, max: Option<Number>) -> Value {
    let is_delimiter = |character| delimiters.contains(character);
    let max = max.map(Number::to_i64).filter(|&max| max > 0).unwrap_or(i64::MAX);
    let (mut words, mut rest) = (Vec::new(), text.trim_start_matches(is_delimiter));
    while !rest.is_empty() {
        let split = rest.split_once(is_delimiter).filter(|_| (words.len() as i64) < max);
        let (word, after) = split.unwrap_or((rest, ""));
        words.push(Value::string(word));
        rest = after.trim_start_matches(is_delimiter);
    }
    prepend(words.into_iter(), NIL)
}

pub fn strcmp(left: &str, right: &str) -> i64 {
    left.cmp(right) as i64
}

fn index(found: Option<usize>) -> i64 {
    found.map_or(-1, |at| at as i64)
}

pub fn strstr(text: &str, part: &str) -> i64 {
    index(text.find(part))
}

/// A character, given as its code or as the first of a string.
fn character(value: &Value) -> Option<char> {
    match value.as_number() {
        Some(code) => char::from_u32(code.to_i64().try_into().ok()?),
        None => value.text().chars().next(),
    }
}

pub fn strchr(text: &str, wanted: &Value) -> i64 {
    index(character(wanted).and_then(|wanted| text.find(wanted)))
}

pub fn strrchr(text: &str, wanted: &Value) -> i64 {
    index(character(wanted).and_then(|wanted| text.rfind(wanted)))
}

pub fn strrev(text: &str) -> Value {
    text.chars().rev().collect::<String>().into()
}

pub fn toupper(value: &Value) -> Value {
    recased(value, |character| character.to_ascii_uppercase())
}

pub fn tolower(value: &Value) -> Value {
    recased(value, |character| character.to_ascii_lowercase())
}

/// A string, or a character's code.
fn recased(value: &Value, change: fn(char) -> char) -> Value {
    match value.kind() {
        Kind::String => value.text().chars().map(change).collect::<String>().into(),
        _ => character(value).map_or_else(|| value.clone(), |it| u32::from(change(it)).into()),
    }
}

pub fn symbol(name: &str) -> Value {
    symbol_named(name)
}

pub fn format(template: &str, values: &[&Value]) -> Result<Value> {
    let (mut out, mut rest, mut values) = (String::new(), template, values.iter());
    while let Some((plain, after)) = rest.split_once('%') {
        out.push_str(plain);
        if let Some(after) = after.strip_prefix('%') {
            out.push('%');
            rest = after;
            continue;
        }
        let (flags, mut tail) = {
            let tail = after.trim_start_matches(|it: char| it.is_ascii_digit() || "-+ #.".contains(it));
            (&after[..after.len() - tail.len()], tail.chars())
        };
        let conversion = tail.next().unwrap_or(' ');
        let as_text = if matches!(conversion, 'a' | 'A') { 's' } else { conversion };
        let Some((directive, _)) = Directive::parse(format!("{flags}{as_text}").as_bytes()) else {
            return Err(Error::new("IOFUN3", format!("format does not understand %{flags}{conversion}.")));
        };
        let Some(&value) = values.next() else {
            return Err(Error::new("ARGACCES1", format!("format has no value for %{flags}{conversion}.")));
        };
        match conversion {
            'a' | 's' => directive.write(&mut out, &rendered(value, Style::Bare).into()),
            'A' => directive.write(&mut out, &rendered(value, Style::Readable).into()),
            _ if value.as_number().is_some() => directive.write(&mut out, value),
            _ => return Err(wrong_type(&format!("%{conversion} in format"), "a number", value)),
        }
        rest = tail.as_str();
    }
    out.push_str(rest);
    Ok(out.into())
}
