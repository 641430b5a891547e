//! An engine of any program, for the bindings to other languages, which know its parts by name or by number.

use crate::context::Context;
use crate::program::Global;
pub use crate::stack::current_thread;
use crate::{Error, Kind, Result, Value};

#[cfg(feature = "rules")]
pub use super::facts::dynamic::Element;

/// Each generated `Engine` and `Caller` implements this.
pub trait Dynamic {
    fn context(&mut self) -> &mut Context;

    fn call_by_name(&mut self, name: &str, arguments: &[Value]) -> Result<Value>;
}

impl dyn Dynamic {
    pub fn reset(&mut self) -> Result<()> {
        self.context().reset_from_host()
    }

    pub fn global(&mut self, global: usize) -> Value {
        self.context().global(Global(global)).clone()
    }

    pub fn set_global(&mut self, global: usize, value: Value) {
        self.context().set_global(Global(global), value);
    }
}

#[cfg(feature = "objects")]
impl dyn Dynamic {
    pub fn make_instance(
        &mut self,
        name: Option<&str>,
        class: &str,
        slots: &[(&str, Value)],
    ) -> Result<Value> {
        self.context().call_from_host(|cx| cx.make_named_instance(name, class, slots))
    }

    pub fn send(&mut self, receiver: &Value, message: &str, arguments: &[Value]) -> Result<Value> {
        self.context().call_from_host(|cx| cx.send(receiver, message, arguments))
    }
}

/// Outside Rust, a call can come while the engine is not free to take it.
#[cold]
pub fn busy(reason: &str) -> Error {
    Error::new("BUSY1", format!("The engine is busy. {reason}"))
}

/// The fact's index, and what tells it from any other fact of that index.
pub fn fact_address_parts(address: &Value) -> (i64, u64) {
    (address.to_i64(), address.tag())
}

/// Parts that never were an address give one that refers to nothing.
pub fn fact_address(index: i64, tag: u64) -> Value {
    Value::from_bits(Kind::FactAddress, tag, index as u64)
}
