//! What the rest of the engine asks of its optional parts, each with an answer for when the part is absent.

use crate::context::Context;
use crate::{Result, Value};

#[cfg_attr(
    not(all(feature = "rules", feature = "objects", feature = "eval")),
    allow(unused_variables, unused_mut)
)]
impl Context {
    /// Whether any fact holds `symbol`.
    pub(crate) fn facts_hold(&self, symbol: &Value) -> bool {
        #[cfg(feature = "rules")]
        return self.rules.holds(symbol);
        #[cfg(not(feature = "rules"))]
        false
    }

    /// Fails if the facts, instances and matches have no room to grow.
    pub(crate) fn check_memory(&mut self) -> Result<()> {
        let mut bytes = 0;
        #[cfg(feature = "rules")]
        {
            if self.rules.matcher.is_nearly_full() {
                return Err(crate::core::budget::outgrown("the numbers that an engine has for them"));
            }
            bytes += self.rules.matcher.bytes();
        }
        #[cfg(feature = "objects")]
        {
            bytes += self.objects.bytes();
        }
        self.core.budget.check(bytes)
    }

    /// Comes after `watch` has switched something on or off.
    pub(crate) fn note_watching(&mut self) {
        #[cfg(feature = "rules")]
        self.review_shortcuts();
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
