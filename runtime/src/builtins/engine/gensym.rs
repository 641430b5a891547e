//! Fresh symbols.

use crate::context::Context;
use crate::value::Digits;
use crate::{Error, Value};

pub(crate) struct Gensyms {
    /// Those that source read at run time holds.
    pub(crate) reserved: std::collections::BTreeSet<i64>,
    next: i64,
    /// No symbol from this number on has been made yet.
    first_unused: i64,
}

impl Default for Gensyms {
    fn default() -> Self {
        Self { reserved: Default::default(), next: 1, first_unused: 1 }
    }
}

pub fn gensym(cx: &mut Context) -> Value {
    let gensyms = &mut cx.gensyms;
    let mut name = Value::string("gen");
    name.push_str(Digits::of(gensyms.next).as_str());
    gensyms.next = gensyms.next.wrapping_add(1);
    gensyms.first_unused = gensyms.first_unused.max(gensyms.next);
    Value::symbol(name.text())
}

pub fn unique_gensym(cx: &mut Context) -> Value {
    loop {
        let number = cx.gensyms.next;
        // Only after `setgen` has turned the counter back is it worth searching for the symbol.
        let was_made = number < cx.gensyms.first_unused;
        let symbol = gensym(cx);
        let is_taken = cx.program.reserved_gensyms.contains(&number)
            || cx.gensyms.reserved.contains(&number)
            || (was_made && cx.holds_symbol(&symbol));
        if !is_taken {
            return symbol;
        }
    }
}

pub fn setgen(next: i64, cx: &mut Context) -> i64 {
    if next < 1 {
        cx.report(&Error::argument_value("setgen", 1, "at least 1"));
    } else {
        cx.gensyms.next = next;
    }
    cx.gensyms.next
}

impl Context {
    /// Whether anything that the program has stored holds `symbol`.
    fn holds_symbol(&self, symbol: &Value) -> bool {
        self.facts_hold(symbol) || self.globals.values().iter().any(|value| value.spread().contains(symbol))
    }
}
