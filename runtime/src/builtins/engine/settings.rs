//! The engine's settings, and those that only an interpreter has a use for.

use std::mem;

use crate::context::Context;
use crate::{Error, Value};

/// Only the name is kept: numbers are always read and written as in the `C` locale.
pub fn set_locale(name: Option<&Value>, cx: &mut Context) -> Value {
    let new = name.unwrap_or(&cx.library.locale).clone();
    mem::replace(&mut cx.library.locale, new)
}

pub fn get_reset_globals(cx: &mut Context) -> bool {
    cx.resets_globals
}

pub fn set_reset_globals(resets: bool, cx: &mut Context) -> bool {
    mem::replace(&mut cx.resets_globals, resets)
}

pub fn get_sequence_operator_recognition(cx: &mut Context) -> bool {
    cx.library.recognises_sequence_operator
}

pub fn set_sequence_operator_recognition(setting: &Value, cx: &mut Context) -> bool {
    mem::replace(&mut cx.library.recognises_sequence_operator, setting.is_true())
}

pub fn release_mem() -> i64 {
    0
}

pub fn conserve_mem(setting: &str, cx: &mut Context) {
    if !matches!(setting, "on" | "off") {
        cx.report(&Error::argument_value("conserve-mem", 1, "on or off"));
    }
}
