//! What an engine offers to Rust for a program with classes.

use super::manner::Manner;
use super::model::Class;
use crate::context::Context;
use crate::{Result, Value};

/// The methods of `Engine` for instances.
#[doc(hidden)]
#[macro_export]
macro_rules! __instance_methods {
    () => {
        /// Makes an instance, and gives its name. With `None` for the name, one is made up.
        ///
        /// Each slot is set by its override message, as in `make-instance`.
        pub fn make_instance(
            &mut self,
            name: ::core::option::Option<&str>,
            class: &str,
            slots: &[(&str, $crate::Value)],
        ) -> $crate::Result<$crate::Value> {
            self.context_mut().call_from_host(|cx| cx.make_named_instance(name, class, slots))
        }

        /// Sends a message to an instance, by its name or its address, or to any other value.
        pub fn send(
            &mut self,
            receiver: &$crate::Value,
            message: &str,
            arguments: &[$crate::Value],
        ) -> $crate::Result<$crate::Value> {
            self.context_mut().call_from_host(|cx| cx.send(receiver, message, arguments))
        }

        /// What a slot of an instance holds. No handler runs.
        pub fn slot(&self, instance: &$crate::Value, slot: &str) -> $crate::Result<&$crate::Value> {
            self.context().named_slot(instance, slot)
        }

        /// The names of the instances of a class and its subclasses, in the order of `find-all-instances`.
        ///
        /// Here and in `make_instance`, a class is the first of that name in any module, or `MODULE::NAME`.
        pub fn instances(&self, class: &str) -> $crate::Result<::std::vec::Vec<$crate::Value>> {
            self.context().instance_names(class)
        }
    };
}

impl Context {
    /// The host is in no module, so a bare name means the first class that has it.
    fn class_for_host(&self, function: &str, name: &str) -> Result<&'static Class> {
        self.classes()
            .find(|class| class.name() == name)
            .map_or_else(|| self.expect_class(function, name), Ok)
    }

    pub fn make_named_instance(
        &mut self,
        name: Option<&str>,
        class: &str,
        slots: &[(&str, Value)],
    ) -> Result<Value> {
        let class = self.class_for_host("make_instance", class)?.number();
        let name = name.map_or_else(|| self.fresh_name(), Value::instance_name);
        let overrides: Vec<_> =
            slots.iter().map(|(slot, value)| (Value::symbol(slot), vec![value.clone()])).collect();
        self.make_instance(&name, class, &overrides, Manner::BY_MESSAGE.and(Manner::NEW))
    }

    pub fn named_slot(&self, instance: &Value, slot: &str) -> Result<&Value> {
        let id = self.expect_instance("slot", instance)?;
        let slot = self.expect_slot("slot", self.class_of(id), &Value::symbol(slot))?;
        Ok(self.objects.value(id, self.slot(slot).place))
    }

    pub fn instance_names(&self, class: &str) -> Result<Vec<Value>> {
        let (family, store) = (self.family(self.class_for_host("instances", class)?), &self.objects.store);
        Ok(family
            .into_iter()
            .flat_map(|class| store.members(class.number()))
            .map(|id| store[id].name.clone())
            .collect())
    }
}
