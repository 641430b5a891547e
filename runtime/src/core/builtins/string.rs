//! The string functions. Positions count characters, from one.

use std::fmt::Write as _;

use crate::core::Core;
use crate::core::reader::{Quoted, Reader, Token};
use crate::core::value::Digits;
use crate::{Kind, Multifield, Value};

/// The most bytes that a text may have to count as short.
const SHORT: usize = 128;

#[inline]
fn append(text: &mut Value, part: &Value) {
    match part.as_str() {
        Some(part) => text.push_str(part),
        None => append_number(text, part),
    }
}

fn append_number(text: &mut Value, number: &Value) {
    match number.as_integer() {
        Some(_) if text.push_short(number) => {}
        Some(integer) => text.push_str(Digits::of(integer).as_str()),
        None => text.push_str(&number.to_string()),
    }
}

/// An unshared `head` grows in place.
#[inline]
pub fn str_cat(head: Value, tail: &[&Value]) -> Value {
    let mut text = if head.kind() == Kind::String {
        head
    } else {
        let mut text = Value::string("");
        append(&mut text, &head);
        text
    };
    for part in tail {
        append(&mut text, part);
    }
    text
}

/// Most symbols are short. Strings are too often long for the same short cut to pay.
pub fn sym_cat(head: Value, tail: &[&Value]) -> Value {
    head.short_symbol(tail).unwrap_or_else(|| Value::symbol(str_cat(head, tail).text()))
}

#[inline]
pub fn length(text: &Value) -> i64 {
    text.ascii_len().unwrap_or_else(|| count_characters(text.text())) as i64
}

#[inline(never)]
fn count_characters(text: &str) -> usize {
    text.chars().count()
}

#[inline]
pub fn byte_length(text: &str) -> i64 {
    text.len() as i64
}

#[inline]
pub fn sub_string(first: i64, last: i64, text: &Value) -> Value {
    let (start, end) = ((first.max(1) - 1) as usize, last.max(0) as usize);
    if !text.is_ascii() {
        return sub_string_of_wide(start, end, text.text());
    }
    let text = text.text();
    Value::string(text.get(start..end.min(text.len())).unwrap_or_default())
}

#[inline(never)]
fn sub_string_of_wide(start: usize, end: usize, text: &str) -> Value {
    let offset = |text: &str, count| text.char_indices().nth(count).map_or(text.len(), |(at, _)| at);
    let rest = &text[offset(text, start)..];
    Value::string(&rest[..offset(rest, end.saturating_sub(start))])
}

pub fn index(pattern: &str, text: &Value) -> Value {
    let Some(at) = find(text.text(), pattern) else { return Value::FALSE };
    Value::integer(1 + if text.is_ascii() { at } else { count_characters(&text.text()[..at]) } as i64)
}

/// `str::find` takes longer to prepare for a short text than this takes to search it.
fn find(text: &str, pattern: &str) -> Option<usize> {
    match pattern.as_bytes() {
        pattern @ [first, ..] if text.len() <= SHORT => {
            text.as_bytes().windows(pattern.len()).position(|window| window[0] == *first && window == pattern)
        }
        _ => text.find(pattern),
    }
}

pub fn replace(text: &Value, pattern: &str, replacement: &str) -> Value {
    if pattern.is_empty() {
        return text.clone();
    }
    // Replacing can square a length.
    if text.text().len().saturating_mul(replacement.len()) > u32::MAX as usize {
        let (text, count) = (text.text(), text.text().matches(pattern).count());
        crate::core::value::check_text_length(text.len() - count * pattern.len() + count * replacement.len());
    }
    Value::from_text(text.kind(), &text.text().replace(pattern, replacement))
}

/// As in CLIPS, only ASCII letters change.
pub fn upcase(text: &Value) -> Value {
    change_case(text, str::make_ascii_uppercase)
}

pub fn lowcase(text: &Value) -> Value {
    change_case(text, str::make_ascii_lowercase)
}

/// A short text is changed on the stack.
#[inline(always)]
fn change_case(text: &Value, change: fn(&mut str)) -> Value {
    let (mut short, mut long) = ([0; SHORT], Vec::new());
    let bytes = text.text().as_bytes();
    let copy = short.get_mut(..bytes.len()).unwrap_or_else(|| {
        long.resize(bytes.len(), 0);
        &mut long
    });
    copy.copy_from_slice(bytes);
    let copy = str::from_utf8_mut(copy).unwrap_or_default();
    change(copy);
    Value::from_text(text.kind(), copy)
}

/// As in CLIPS, the limit counts bytes, and a negative one is none.
#[inline]
pub fn compare(left: &str, right: &str, limit: Option<i64>) -> i64 {
    let limit = limit.map_or(usize::MAX, |limit| limit as usize);
    let [left, right] = [left, right].map(|text| &text.as_bytes()[..text.len().min(limit)]);
    // Most texts differ at once, which spares calling `memcmp`.
    left.first().cmp(&right.first()).then_with(|| left.cmp(right)) as i64
}

pub fn to_field(text: &str, cx: &mut Core) -> Value {
    let mut reader = Reader::new(text);
    let token = reader.token();
    reader.report_faults(cx);
    cx.field_from(token, "INVALID_ARGUMENT")
}

pub fn explode(text: &str, cx: &mut Core) -> Multifield {
    let (mut fields, mut rest) = (Multifield::with_capacity((text.len() / 4).min(16)), text);
    while let Some((symbol, after)) = split_plain_symbol(rest) {
        fields.push_field(Value::symbol(symbol));
        rest = after;
    }
    if !rest.is_empty() {
        let mut reader = Reader::new(rest);
        let next = || reader.token().inspect_err(|error| cx.report(error)).ok().flatten();
        std::iter::from_fn(next).map(Token::into_value).for_each(|field| fields.push_field(field));
        reader.report_faults(cx);
    }
    fields
}

/// The word at the start of a text and what follows its space, if it is a symbol that needs no scanner to tell.
#[inline]
fn split_plain_symbol(text: &str) -> Option<(&str, &str)> {
    let is_plain = |byte: &u8| matches!(byte, b'*'..=b':' | b'='..=b'{' | 0x80..);
    let bytes = text.as_bytes();
    bytes.first().filter(|first| first.is_ascii_alphabetic())?;
    match bytes.iter().position(|byte| !is_plain(byte)) {
        None => Some((text, "")),
        Some(end) => (bytes[end] == b' ').then(|| (&text[..end], &text[end + 1..])),
    }
}

/// As in CLIPS, only strings are quoted, so `explode$` need not give the same fields back.
pub fn implode(fields: &Multifield) -> Value {
    let mut text = String::new();
    for (at, field) in fields.iter().enumerate() {
        text.push_str(if at == 0 { "" } else { " " });
        let _ = match field.kind() {
            Kind::String => write!(text, "{}", Quoted(field.text())),
            _ => write!(text, "{field}"),
        };
    }
    Value::string(&text)
}

#[inline]
pub fn symbol_to_instance_name(name: &str) -> Value {
    Value::instance_name(name)
}

#[inline]
pub fn instance_name_to_symbol(name: &str) -> Value {
    Value::symbol(name)
}
