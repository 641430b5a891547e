//! Messages that the runtime sends, and the handlers that no program writes.
//!
//! A message for which the program has written any handler has a compiled chain. Any other has only
//! one handler to run, an accessor or one of `USER`'s, which is found here.

use super::classes::no_instance;
use super::model::{Access, Class, HandlerBody, Role, SystemMessage, primitive_class};
use super::store::{InstanceId, Phase};
use crate::context::Context;
use crate::error::check_argument_count;
use crate::stack::recurse;
use crate::value::Borrowed;
use crate::{Error, Kind, Multifield, Result, Value};

impl Context {
    /// What `?self` is for a message sent to `value`: the address, if that is an instance name.
    #[inline]
    pub(super) fn receiver(&self, value: &Value) -> Result<Value> {
        #[cold]
        fn unknown(name: &Value) -> Error {
            Error::new("MSGPASS2", format!("A message was sent to {name}, but there is no such instance."))
        }
        if value.kind() != Kind::InstanceName {
            return Ok(value.clone());
        }
        let id = self.find_instance(value).ok_or_else(|| unknown(value))?;
        Ok(self.objects.store[id].address.clone())
    }

    /// The number of the class whose handlers a receiver runs.
    #[inline(always)]
    pub(super) fn receiver_class(&self, receiver: &Value) -> Result<u32> {
        match self.objects.store.at(receiver) {
            Some(id) => Ok(self.objects.store[id].class),
            None if receiver.kind() == Kind::InstanceAddress => Err(no_instance("send", receiver)),
            None => Ok(primitive_class(receiver.kind())),
        }
    }

    /// CLIPS's `send`.
    pub fn send(&mut self, receiver: &Value, message: &str, arguments: &[Value]) -> Result<Value> {
        let mut all = Vec::with_capacity(1 + arguments.len());
        all.push(self.receiver(receiver.non_void()?)?);
        for argument in arguments {
            all.push(argument.non_void()?.clone());
        }
        self.dispatch(message, &all)
    }

    /// `all` starts with the receiver, which is not an instance name.
    pub(super) fn dispatch(&mut self, message: &str, all: &[Value]) -> Result<Value> {
        #[cfg(feature = "eval")]
        if self.interpreter.staleness.messages {
            let interpreted = self.interpret_handlers(message, all);
            return interpreted
                .unwrap_or_else(|| recurse(self, |cx| cx.send_implicit(message, &Borrowed::new(all))));
        }
        let (all, messages) = (Borrowed::new(all), self.program.model.messages);
        recurse(self, |cx| match messages.binary_search_by_key(&message, |known| known.0) {
            Ok(at) => messages[at].1(&all, cx),
            Err(_) => cx.send_implicit(message, &all),
        })
    }

    fn send_implicit(&mut self, message: &str, all: &Multifield) -> Result<Value> {
        let class = self.objects.tables.classes.get(self.receiver_class(&all[0])? as usize);
        let mut owners = class.into_iter().flat_map(|class| class.precedence).map(|&owner| self.class(owner));
        let found =
            owners.find_map(|owner| Some((owner, self.handlers(owner).find(|it| it.message == message)?)));
        let (owner, handler) = found.ok_or_else(|| no_primary_handler(message))?;
        self.trace_message(true, message, all);
        self.trace_handler(true, owner, message, Role::Primary, all);
        let result = self.run_implicit(handler.body, message, all);
        self.trace_handler(false, owner, message, Role::Primary, all);
        self.trace_message(false, message, all);
        result
    }

    fn run_implicit(&mut self, body: HandlerBody, message: &str, all: &[Value]) -> Result<Value> {
        let (receiver, arguments) = (&all[0], &all[1..]);
        let takes = |count: usize| {
            check_argument_count(message, count, Some(count), arguments.len())
                .map_err(|error| Error::new("MSGFUN2", error.message()))
        };
        match body {
            HandlerBody::Written => Err(no_primary_handler(message)),
            HandlerBody::System(system) => {
                takes(system.argument_count())?;
                self.run_system_handler(system, receiver, arguments)
            }
            HandlerBody::Get(slot) => {
                takes(0)?;
                let id = self.holder(receiver, slot)?;
                Ok(self.objects.value(id, self.slot(slot).place).clone())
            }
            HandlerBody::Put(slot) => self.run_putter(self.holder(receiver, slot)?, slot, arguments),
        }
    }

    /// The receiver of an accessor, whose class may have replaced the slot with its own.
    fn holder(&self, receiver: &Value, slot: u32) -> Result<InstanceId> {
        let id = self.expect_self("An accessor", receiver)?;
        if !self.class_of(id).slots.contains(&slot) {
            return Err(self.misfit("MSGPASS3", self.slot(slot), &format!("is not one that {receiver} has")));
        }
        Ok(id)
    }

    fn run_putter(&mut self, id: InstanceId, number: u32, arguments: &[Value]) -> Result<Value> {
        self.check_writable(id, number)?;
        match arguments {
            [] if !self.slot(number).facets.is_multi => self.reset_slot(id, number),
            [value] => self.write_slot(id, number, value.non_void()?.clone()),
            _ => {
                let fields =
                    arguments.iter().map(|it| it.non_void().cloned()).collect::<Result<Multifield>>()?;
                self.write_slot(id, number, fields.into())
            }
        }
    }

    pub(super) fn check_writable(&self, id: InstanceId, number: u32) -> Result<()> {
        let slot = self.slot(number);
        if slot.facets.access == Access::InitializeOnly && self.objects.store[id].phase == Phase::Settled {
            return Err(self.misfit("MSGFUN3", slot, "can be set only while an instance is initialised"));
        }
        Ok(())
    }

    /// Whether a slot's override message would run its accessor alone, unseen.
    #[inline]
    pub(super) fn is_put_plainly(&self, id: InstanceId, slot: u32) -> bool {
        self.slot(slot).is_put_by_accessor
            && !self.class_of(id).intercepts_overrides
            && !self.traces_messages()
    }

    pub(super) fn send_override(
        &mut self,
        id: InstanceId,
        number: u32,
        arguments: &[Value],
    ) -> Result<Value> {
        if self.is_put_plainly(id, number) {
            return self.run_putter(id, number, arguments);
        }
        self.send(&self.objects.store[id].address.clone(), self.slot(number).override_message, arguments)
    }

    /// Whether a message would run `USER`'s handler alone, unseen.
    #[inline]
    pub(super) fn is_plain(&self, class: &Class, message: SystemMessage) -> bool {
        !class.intercepts.contains(&message) && !self.traces_messages()
    }

    pub(super) fn send_system(&mut self, address: &Value, message: SystemMessage) -> Result<Value> {
        if self.is_plain(self.class(self.receiver_class(address)?), message) {
            self.run_system_handler(message, address, &[])
        } else {
            self.dispatch(message.name(), std::slice::from_ref(address))
        }
    }

    /// The arguments are as many as the message takes.
    pub(super) fn run_system_handler(
        &mut self,
        message: SystemMessage,
        receiver: &Value,
        arguments: &[Value],
    ) -> Result<Value> {
        match message {
            SystemMessage::Create => Ok(receiver.clone()),
            SystemMessage::Init => self.init_slots(receiver),
            SystemMessage::Delete => self.delete_instance(receiver).map(Value::from),
            SystemMessage::Print => self.print_instance(receiver).map(Value::from),
            _ => self.run_change_handler(message, receiver, arguments),
        }
    }
}

#[cold]
pub(super) fn no_primary_handler(message: &str) -> Error {
    Error::new("MSGFUN1", format!("No primary handler for {message} applies to this object."))
}
