//! The classes and slots that the engine has now: at first those that were compiled, and then any that it has read.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::model::{Class, Model, Slot};
use crate::context::Context;
use crate::program::Thunk;
use crate::{Result, Value};

pub(crate) struct Tables {
    pub(crate) classes: Vec<&'static Class>,
    pub(crate) slots: Vec<&'static Slot>,
    /// The function of the IR that stands in for a slot's compiled default, by the slot that the default was written for.
    pub(crate) interpreted_defaults: BTreeMap<u32, u32>,
    /// In place of the compiled ones, once any has changed.
    pub(crate) definstances: Option<Arc<[EditedDefinstances]>>,
}

pub(crate) struct EditedDefinstances {
    pub(crate) module: u32,
    pub(crate) is_active: bool,
    /// Constant instances of one class as text, or else the function of the IR that makes one.
    pub(crate) parts: Vec<Result<(u32, Box<str>), u32>>,
}

impl Tables {
    pub(super) fn new(model: &'static Model) -> Self {
        let (classes, slots) = (model.classes.iter().collect(), model.slots.iter().collect());
        Self { classes, slots, interpreted_defaults: BTreeMap::new(), definstances: None }
    }
}

impl Context {
    pub(super) fn compute_default(&mut self, slot: &Slot, compiled: Thunk) -> Result<Value> {
        #[cfg(feature = "eval")]
        if let Some(&function) = self.objects.tables.interpreted_defaults.get(&slot.default_owner) {
            return self.interpret(function, &[]);
        }
        #[cfg(not(feature = "eval"))]
        let _ = slot;
        crate::stack::recurse(self, compiled)
    }

    pub(crate) fn class_has_instances(&self, class: usize) -> bool {
        self.objects.store.members(class as u32).next().is_some()
    }

    /// Moves a slot's value to a later place in each direct instance of a class.
    pub(crate) fn move_slot(&mut self, class: u32, from: usize, to: usize) {
        for id in self.objects.store.members(class).collect::<Vec<_>>() {
            let values = &mut self.objects.store[id].values;
            values.resize(values.len().max(to + 1), Value::NIL);
            values.swap(from, to);
        }
    }
}
