//! `printout` and its kin.

use std::io::Write as _;

use crate::core::Core;
use crate::core::io::Port;
use crate::core::value::{Digits, Types};
use crate::{Error, Kind, Result, Value};

const T: Value = Value::literal(Kind::Symbol, "t");

#[inline]
pub fn printout(name: &Value, items: &[&Value], cx: &mut Core) {
    if *name == T { print(items, cx) } else { printout_elsewhere(name, items, cx) }
}

fn printout_elsewhere(name: &Value, items: &[&Value], cx: &mut Core) {
    if !is_nil(name)
        && let Some(port) = cx.port_or_report(name)
    {
        cx.write_to(port, |out| render(out, items));
    }
}

/// Whether `printout` goes on to evaluate its items. An unknown name is reported.
pub fn printable(name: &Value, cx: &mut Core) -> Result<bool> {
    Ok(!is_nil(name.arg(Types::ATOM, "printout", 1)?) && cx.port_or_report(name).is_some())
}

pub(super) fn is_nil(name: &Value) -> bool {
    name.as_str() == Some("nil")
}

pub fn print(items: &[&Value], cx: &mut Core) {
    cx.print_with(|out| render(out, items));
}

pub fn println(items: &[&Value], cx: &mut Core) {
    cx.print_with(|out| {
        render(out, items);
        out.push(b'\n');
    });
}

fn render(out: &mut Vec<u8>, items: &[&Value]) {
    for item in items {
        match (item.kind(), item.text()) {
            (Kind::Symbol, "crlf" | "lf") => out.push(b'\n'),
            (Kind::Symbol, "cr") => out.push(b'\r'),
            (Kind::Symbol, "tab") => out.push(b'\t'),
            (Kind::Symbol, "vtab") => out.push(0x0b),
            (Kind::Symbol, "ff") => out.push(0x0c),
            _ => write_plain(out, item),
        }
    }
}

/// Appends a value as `printout` shows it: a string has no quotes, unless it is in a multifield.
#[inline]
fn write_plain(out: &mut Vec<u8>, value: &Value) {
    match value.kind() {
        Kind::Symbol | Kind::String => out.extend_from_slice(value.text().as_bytes()),
        Kind::Integer => out.extend_from_slice(Digits::of(value.to_i64()).as_bytes()),
        _ => drop(write!(out, "{value}")),
    }
}

pub fn put_char(first: &Value, second: Option<i64>, cx: &mut Core) -> Result<()> {
    let (port, code) = port_and_code("put-char", first, second, cx)?;
    cx.write_to(port, |out| out.push(code as u8));
    Ok(())
}

/// The arguments of a function whose logical name is optional, but comes first.
pub(super) fn port_and_code(
    function: &str,
    first: &Value,
    second: Option<i64>,
    cx: &Core,
) -> Result<(Port, i64)> {
    match (second, first.as_integer()) {
        (Some(code), _) => Ok((cx.port(first)?, code)),
        (None, Some(code)) => Ok((Port::Terminal, code)),
        (None, None) => Err(Error::argument_type(function, 1, Types::INTEGER, first.kind())),
    }
}
