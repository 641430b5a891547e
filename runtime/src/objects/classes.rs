//! Finding classes, their slots and their instances by name.

use super::model::{Class, Handler, Slot};
use super::store::InstanceId;
use crate::context::Context;
use crate::{Error, Kind, Result, Value};

impl Context {
    #[inline(always)]
    pub(super) fn class(&self, number: u32) -> &'static Class {
        self.objects.tables.classes[number as usize]
    }

    #[inline(always)]
    pub(super) fn class_of(&self, id: InstanceId) -> &'static Class {
        self.class(self.objects.store[id].class)
    }

    #[inline(always)]
    pub(super) fn slot(&self, number: u32) -> &'static Slot {
        self.objects.tables.slots[number as usize]
    }

    /// The classes of the current stage, in order of definition.
    pub(super) fn classes(&self) -> impl Iterator<Item = &'static Class> {
        let stage = self.stage;
        self.objects
            .tables
            .classes
            .iter()
            .copied()
            .filter(move |class| class.construct.stages.contains(stage))
    }

    /// What `name` means in the current module, or `MODULE::name` in that one.
    pub(super) fn find_class(&self, name: &str) -> Option<&'static Class> {
        let (module, name) = match name.split_once("::") {
            Some((module, name)) => (self.find_module(module)?, name),
            None => (self.module, name),
        };
        self.classes().find(|class| class.name() == name && class.construct.is_visible_from(module))
    }

    pub(super) fn expect_class(&self, function: &str, name: &str) -> Result<&'static Class> {
        let unknown =
            || Error::new("CLASSFUN1", format!("{function} was given {name}, which is not a class."));
        self.find_class(name).ok_or_else(unknown)
    }

    /// With its module in front, unless that is the current one.
    pub(super) fn shown_name(&self, class: &Class) -> String {
        self.name_seen_from(self.module, class)
    }

    pub(super) fn name_seen_from(&self, module: u32, class: &Class) -> String {
        if class.is_system() || class.construct.module == module {
            class.name().to_owned()
        } else {
            self.qualified_name(&class.construct)
        }
    }

    pub(super) fn subclasses(
        &self,
        class: &Class,
    ) -> impl DoubleEndedIterator<Item = &'static Class> + use<> {
        let all = class.subclasses.iter().map(|&number| self.class(number));
        all.filter(|class| class.construct.stages.contains(self.stage)).collect::<Vec<_>>().into_iter()
    }

    /// A class and all below it, depth first, each once.
    pub(super) fn family(&self, class: &'static Class) -> Vec<&'static Class> {
        let (mut family, mut pending) = (Vec::<&Class>::new(), vec![class]);
        while let Some(class) = pending.pop() {
            // Only a class with several parents can be reached twice.
            if class.superclasses.len() < 2 || family.iter().all(|seen| seen.number() != class.number()) {
                family.push(class);
                pending.extend(self.subclasses(class).rev());
            }
        }
        family
    }

    /// A class's own handlers in the current stage.
    pub(super) fn handlers(&self, class: &Class) -> impl Iterator<Item = &'static Handler> + use<> {
        let stage = self.stage;
        class.handlers.iter().filter(move |handler| handler.stages.contains(stage))
    }

    /// The number of a class's slot, given as a symbol.
    #[inline]
    pub(super) fn find_slot(&self, class: &Class, name: &Value) -> Option<u32> {
        class.slots.iter().copied().find(|&slot| self.slot(slot).name == *name)
    }

    #[inline]
    pub(super) fn expect_slot(&self, function: &str, class: &Class, name: &Value) -> Result<u32> {
        self.find_slot(class, name).ok_or_else(|| {
            Error::new(
                "INSFUN3",
                format!("{function} was given {name}, which is not a slot of {}.", class.name()),
            )
        })
    }

    /// The instance that an address, an instance name or a symbol stands for.
    #[inline]
    pub(crate) fn find_instance(&self, value: &Value) -> Option<InstanceId> {
        let store = &self.objects.store;
        match value.kind() {
            Kind::InstanceAddress => store.at(value),
            Kind::InstanceName => store.named(value).or_else(|| self.find_qualified(value.text())),
            Kind::Symbol => self.find_instance_by_symbol(value.text()),
            _ => None,
        }
    }

    #[inline(never)]
    fn find_instance_by_symbol(&self, name: &str) -> Option<InstanceId> {
        self.find_instance(&Value::instance_name(name))
    }

    /// `MODULE::name` is an instance of that module's classes, and `::name` one of any class in sight.
    #[cold]
    fn find_qualified(&self, name: &str) -> Option<InstanceId> {
        let (module, name) = name.split_once("::")?;
        let id = self.objects.store.named(&Value::instance_name(name))?;
        let class = &self.class_of(id).construct;
        let is_there = match module {
            "" => class.is_visible_from(self.module),
            _ => self.find_module(module) == Some(class.module),
        };
        is_there.then_some(id)
    }

    #[inline]
    pub(super) fn expect_instance(&self, function: &str, value: &Value) -> Result<InstanceId> {
        self.find_instance(value).ok_or_else(|| no_instance(function, value))
    }

    /// The instance at the address that a handler has as `?self`.
    #[inline(always)]
    pub(super) fn expect_self(&self, function: &str, receiver: &Value) -> Result<InstanceId> {
        self.objects.store.at(receiver).ok_or_else(|| no_self(function, receiver))
    }
}

#[cold]
pub(super) fn no_instance(function: &str, value: &Value) -> Error {
    match value.kind() {
        Kind::InstanceAddress => {
            Error::new("INSFUN4", format!("{function} was given {value}, which no longer exists."))
        }
        Kind::InstanceName | Kind::Symbol => Error::new(
            "INSFUN2",
            format!("{function} was given [{}], but there is no such instance.", value.text()),
        ),
        _ => Error::new("INSFUN1", format!("{function} was given {value:?}, which is not an instance.")),
    }
}

#[cold]
#[inline(never)]
fn no_self(function: &str, receiver: &Value) -> Error {
    match receiver.kind() {
        Kind::InstanceAddress => no_instance(function, receiver),
        _ => Error::new("MSGFUN5", format!("{function} needs an instance, but ?self is {receiver}.")),
    }
}
