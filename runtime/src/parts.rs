//! What the rest of the engine asks of its optional parts, each with an answer for when the part is absent.

use crate::context::Context;
use crate::{Result, Value};

#[cfg_attr(not(all(feature = "rules", feature = "objects", feature = "eval")), allow(unused_variables))]
impl Context {
    /// Whether any fact holds `symbol`.
    pub(crate) fn facts_hold(&self, symbol: &Value) -> bool {
        #[cfg(feature = "rules")]
        return self.rules.holds(symbol);
        #[cfg(not(feature = "rules"))]
        false
    }

    pub(crate) fn class_constructs(&self) -> impl Iterator<Item = crate::program::Construct<'_>> {
        #[cfg(feature = "objects")]
        return self.objects.tables.classes.iter().map(|class| class.construct);
        #[cfg(not(feature = "objects"))]
        std::iter::empty()
    }

    /// Whether the method at a position of a generic function applies, if the interpreter is the one to tell.
    pub(crate) fn interpreted_applies(
        &mut self,
        generic: usize,
        position: usize,
        arguments: &[Value],
    ) -> Option<Result<Value>> {
        #[cfg(feature = "eval")]
        if self.interpreter.staleness.of_function(generic) {
            return self.try_interpret(crate::interpreter::Callee::Applies(generic, position), arguments);
        }
        None
    }

    pub(crate) fn class_name_of(&mut self, instance: &Value) -> Result<Value> {
        #[cfg(feature = "objects")]
        return crate::objects::builtins::instances::class(instance, self);
        #[cfg(not(feature = "objects"))]
        Err(crate::Error::new(
            "INSFUN2",
            format!("type was given {instance}, but there is no such instance."),
        ))
    }

    /// For each handler of a class, how `watch` shows it and the fields that name it.
    pub(crate) fn handlers_to_watch(&self, class: usize) -> Vec<(String, Vec<Value>)> {
        #[cfg(feature = "objects")]
        return self.watchable_handlers(class);
        #[cfg(not(feature = "objects"))]
        Vec::new()
    }
}

/// How a rule's match names the instance at an address, if it is one.
#[cfg(all(feature = "rules", feature = "objects"))]
pub(crate) use crate::objects::matching::instance_label;

#[cfg(not(feature = "objects"))]
pub(crate) fn instance_label(_: &Value) -> Option<String> {
    None
}

/// Only code that is itself behind the feature asks these.
#[cfg(feature = "eval")]
impl Context {
    pub(crate) fn evaluate_text(&mut self, expression: &str) -> Result<Value> {
        crate::interpreter::dynamic::eval(expression, self)
    }

    /// `all` starts with the receiver.
    pub(crate) fn interpret_handlers(&mut self, message: &str, all: &[Value]) -> Option<Result<Value>> {
        self.try_interpret(crate::interpreter::Callee::Message(message), all)
    }

    #[cfg(feature = "gamma")]
    pub(crate) fn print_gamma_result(&mut self, value: &Value) {
        crate::gamma::print_result(value, self);
    }
}
