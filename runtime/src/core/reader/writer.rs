//! Values as text that reads back. `docs/facts.md` states the format, which every later release must read.

use std::fmt::{self, Display, Formatter, Write as _};

use super::scanner::{spells_instance_name, spells_symbol};
use crate::{Kind, Value};

/// The largest float that is still finite once it is rounded to the fifteen digits that CLIPS writes.
const MAX_ROUNDED: f64 = 1.797_693_134_862_31e308;

/// Displays a value as CLIPS saves it, wherever that reads back. A multifield is its fields alone.
///
/// A value that no token spells is written as an escape, such as `&SYMBOL"two words"`, which only
/// [`Reader::of_saved_file`](super::Reader::of_saved_file) reads.
pub struct Readable<'a>(pub &'a Value);

impl Display for Readable<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let (value, text) = (self.0, self.0.text());
        match value.kind() {
            Kind::String => Quoted(text).fmt(f),
            Kind::Symbol if !spells_symbol(text) => write_escape(Kind::Symbol, text, f),
            Kind::InstanceName if !spells_instance_name(text) => write_escape(Kind::InstanceName, text, f),
            Kind::Float => write_float(value.to_f64(), f),
            Kind::Multifield => value.fields().iter().enumerate().try_for_each(|(at, field)| {
                f.write_str(if at == 0 { "" } else { " " })?;
                Readable(field).fmt(f)
            }),
            Kind::FactAddress | Kind::InstanceAddress | Kind::ExternalAddress => {
                match value.as_object().and_then(|object| object.name()) {
                    Some(name) => Readable(name).fmt(f),
                    None => Quoted(&value.to_string()).fmt(f),
                }
            }
            _ => value.fmt(f),
        }
    }
}

fn write_float(float: f64, f: &mut Formatter<'_>) -> fmt::Result {
    let sign = if float.is_sign_negative() { "-" } else { "" };
    match float.abs() {
        ..=MAX_ROUNDED => Value::float(float).fmt(f),
        ..=f64::MAX => write!(f, "{float:e}"),
        f64::INFINITY => write!(f, "{sign}1e999"),
        _ => write_escape(Kind::Float, &format!("{sign}nan"), f),
    }
}

fn write_escape(kind: Kind, text: &str, f: &mut Formatter<'_>) -> fmt::Result {
    write!(f, "&{}{}", kind.name(), Quoted(text))
}

/// The value of the escape `&KIND"TEXT"`.
pub(super) fn unescape(kind: &str, text: &str) -> Option<Value> {
    match kind {
        "SYMBOL" => Some(Value::symbol(text)),
        "INSTANCE-NAME" => Some(Value::instance_name(text)),
        "FLOAT" => text.parse().ok().map(Value::float),
        _ => None,
    }
}

/// Displays text as a string literal.
pub(crate) struct Quoted<'a>(pub(crate) &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        let mut rest = self.0;
        while let Some(at) = rest.find(['"', '\\']) {
            write!(f, "{}\\{}", &rest[..at], &rest[at..=at])?;
            rest = &rest[at + 1..];
        }
        write!(f, "{rest}\"")
    }
}
