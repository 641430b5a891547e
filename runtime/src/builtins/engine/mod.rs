//! The functions that act on the engine as a whole.

mod gensym;
mod settings;

use std::convert::Infallible;
use std::mem;

pub use gensym::*;
pub use settings::*;

use crate::context::Context;
pub use crate::core::builtins::random::*;
use crate::{Error, Result, Value};

pub fn get_error(cx: &mut Context) -> Value {
    cx.library.error_value.clone()
}

pub fn set_error(value: &Value, cx: &mut Context) {
    cx.library.error_value = value.clone();
}

pub fn clear_error(cx: &mut Context) -> Value {
    mem::replace(&mut cx.library.error_value, Value::FALSE)
}

#[inline(always)]
pub fn void() {}

pub fn exit(status: Option<i64>, _: &mut Context) -> Result<Infallible> {
    Err(Error::exit(status.unwrap_or(0) as i32))
}

pub fn reset(cx: &mut Context) -> Result<()> {
    cx.reset()
}

pub fn operating_system() -> Value {
    Value::symbol(match std::env::consts::OS {
        "linux" => "LINUX",
        "macos" => "DARWIN",
        "windows" => "WINDOWS",
        _ if cfg!(unix) => "UNIX-V",
        _ => "UNKNOWN",
    })
}
