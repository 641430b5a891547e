//! The predicates, with the one of them that can ask about classes.

use crate::context::Context;
pub use crate::core::builtins::predicate::*;
use crate::{Error, Kind, Result, Value};

#[inline]
pub fn type_of(value: &Value, cx: &mut Context) -> Result<Value> {
    match value.kind() {
        Kind::InstanceName | Kind::InstanceAddress => cx.class_name_of(value),
        Kind::Void => Err(Error::new("INSCOM1", "Void has no type.")),
        kind => Ok(Value::literal(Kind::Symbol, kind.name())),
    }
}
