//! What `watch` prints of instances, slots, messages and handlers.

use super::model::{Class, Role, Slot};
use super::store::InstanceId;
use crate::context::Context;
use crate::watch::WatchItem;
use crate::{Multifield, Value};

impl Context {
    #[inline]
    pub(super) fn trace_instance(&mut self, arrow: &str, id: InstanceId) {
        if self.watches_construct(WatchItem::Instances, self.objects.store[id].class as usize) {
            let heading = self.heading(id);
            self.print_fmt(format_args!("{arrow} instance {heading}\n"));
        }
    }

    #[cold]
    pub(super) fn trace_write(&mut self, id: InstanceId, slot: &Slot, value: &Value) {
        if self.watches_construct(WatchItem::Slots, self.class_of(id).construct.index) {
            let storage = if slot.facets.is_shared { "shared" } else { "local" };
            let name = self.objects.store[id].name.clone();
            self.print_fmt(format_args!(
                "::= {storage} slot {} in instance {} <- {value}\n",
                slot.name,
                name.text()
            ));
        }
    }

    #[inline]
    pub(super) fn traces_messages(&self) -> bool {
        self.may_watch(WatchItem::Messages) || self.may_watch(WatchItem::MessageHandlers)
    }

    /// Also counts the message as one level of calls.
    pub(super) fn trace_message(&mut self, is_start: bool, message: &str, all: &Multifield) {
        self.watch.depth += usize::from(is_start);
        if self.watches(WatchItem::Messages) {
            let depth = self.watch.depth;
            self.print_fmt(format_args!("MSG {} {message} ED:{depth} {all}\n", arrows(is_start)));
        }
        self.watch.depth -= usize::from(!is_start);
    }

    pub(super) fn trace_handler(
        &mut self,
        is_start: bool,
        class: &Class,
        message: &str,
        role: Role,
        all: &Multifield,
    ) {
        let item = WatchItem::MessageHandlers;
        if self.may_watch(item)
            && self.watches_part(item, class.construct.index, &[message, role.name()].map(Value::symbol))
        {
            let (arrows, role, class, depth) =
                (arrows(is_start), role.name(), class.name(), self.watch.depth);
            self.print_fmt(format_args!(
                "HND {arrows} {message} {role} in class {class}\n       ED:{depth} {all}\n"
            ));
        }
    }

    /// The handlers of a class as `list-watch-items` labels them, each with what `watch` knows it by.
    pub(crate) fn watchable_handlers(&self, class: usize) -> Vec<(String, Vec<Value>)> {
        let class = self.class(class as u32);
        let part = |message, role| {
            (format!("{} {message} {role}", class.name()), [message, role].map(Value::symbol).into())
        };
        self.handlers(class).map(|handler| part(handler.message, handler.role.name())).collect()
    }
}

fn arrows(is_start: bool) -> &'static str {
    if is_start { ">>" } else { "<<" }
}
