//! Tells the host of firings, and of facts that come and go.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::Fact;
use crate::Value;
use crate::context::Context;
use crate::matcher::store::entity::EntityId;

pub type Listener = Box<dyn FnMut(Event<'_>) + Send>;

/// What an engine tells its listener. A modify is a retract and then an assert.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The rule of this name is about to run its actions.
    Fired(&'a str),
    /// A fact has come.
    Asserted(FactView<'a>),
    /// A fact is about to go.
    Retracted(FactView<'a>),
}

/// A fact of any template. It displays as CLIPS shows it.
#[derive(Clone, Copy)]
pub struct FactView<'a> {
    cx: &'a Context,
    fact: EntityId,
}

impl<'a> FactView<'a> {
    /// The name of its deftemplate, or the first field of an ordered fact.
    pub fn template(&self) -> &'a str {
        self.cx.rules.relation_of(self.fact).name.text()
    }

    /// The number that CLIPS shows, as in `f-3`.
    pub fn index(&self) -> i64 {
        self.cx.rules.entities().address(self.fact).to_i64()
    }

    /// The contents of a slot. The fields of an ordered fact are in the slot `implied`.
    pub fn slot(&self, name: &str) -> Option<Value> {
        self.cx.rules.slot_named(self.fact, &Value::symbol(name))
    }

    /// The fact as a struct, if it is a `T`.
    pub fn get<T: Fact>(&self) -> Option<T> {
        let is_one = self.cx.is_of(self.fact, T::TEMPLATE) && self.template() == T::NAME;
        if is_one { T::from_slots(&self.cx.slots_of(self.fact)).ok() } else { None }
    }
}

impl fmt::Display for FactView<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cx.rules.show_fact(self.fact, None))
    }
}

impl fmt::Debug for FactView<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "f-{} {self}", self.index())
    }
}

impl Context {
    /// The listener rides on the tests that `watch` needs anyway.
    pub fn set_listener(&mut self, listener: Listener) {
        self.embedding.listener = Some(listener);
        self.watch.listen();
    }

    pub(crate) fn announce_fact(&mut self, fact: EntityId, has_come: bool) {
        self.announce(|cx| {
            if has_come {
                Event::Asserted(FactView { cx, fact })
            } else {
                Event::Retracted(FactView { cx, fact })
            }
        });
    }

    pub(crate) fn announce_firing(&mut self, name_of_rule: impl FnOnce(&Self) -> &str) {
        self.announce(|cx| Event::Fired(name_of_rule(cx)));
    }

    fn announce(&mut self, event: impl FnOnce(&Self) -> Event<'_>) {
        if let Some(mut listener) = self.embedding.listener.take() {
            let outcome = catch_unwind(AssertUnwindSafe(|| listener(event(self))));
            self.embedding.listener = Some(listener);
            outcome.unwrap_or_else(|panic| resume_unwind(panic));
        }
    }
}
