//! `modify-instance`, `duplicate-instance` and their kin.
//!
//! Their overrides alternate the name of a slot and its new contents, with void for its default.

use super::manner::Manner;
use super::model::SystemMessage;
use super::store::{InstanceId, Phase};
use crate::context::Context;
use crate::{Error, Kind, Result, Value};

/// What handlers for `direct-modify` and its kin are given, as an external address.
struct Overrides(Vec<Value>);

fn pack(overrides: &[&Value]) -> Value {
    Value::external(Overrides(overrides.iter().copied().cloned().collect()))
}

impl Context {
    pub(crate) fn modify_instance(
        &mut self,
        instance: &Value,
        overrides: &[&Value],
        manner: Manner,
    ) -> Result<Value> {
        let id = self.expect_instance("modify-instance", instance)?;
        let message = if manner.is(Manner::BY_MESSAGE) {
            SystemMessage::MessageModify
        } else {
            SystemMessage::DirectModify
        };
        let address = self.objects.store[id].address.clone();
        self.in_manner(manner, |cx| match cx.is_plain(cx.class_of(id), message) {
            true => cx.apply_overrides("modify-instance", &address, overrides, manner).map(|()| Value::TRUE),
            false => cx.send(&address, message.name(), &[pack(overrides)]),
        })
    }

    pub(crate) fn duplicate_instance(
        &mut self,
        instance: &Value,
        name: &Value,
        overrides: &[&Value],
        manner: Manner,
    ) -> Result<Value> {
        let id = self.expect_instance("duplicate-instance", instance)?;
        if !matches!(name.kind(), Kind::Symbol | Kind::InstanceName) {
            return Err(Error::argument_value("duplicate-instance", 2, "the name of an instance"));
        }
        let message = if manner.is(Manner::BY_MESSAGE) {
            SystemMessage::MessageDuplicate
        } else {
            SystemMessage::DirectDuplicate
        };
        let address = self.objects.store[id].address.clone();
        self.in_manner(manner, |cx| match cx.is_plain(cx.class_of(id), message) {
            true => cx.copy_instance(&address, name, overrides, manner),
            false => cx.send(&address, message.name(), &[name.clone(), pack(overrides)]),
        })
    }

    pub(super) fn run_change_handler(
        &mut self,
        message: SystemMessage,
        receiver: &Value,
        arguments: &[Value],
    ) -> Result<Value> {
        let Some(Overrides(overrides)) = arguments.last().and_then(Value::as_external) else {
            let code = if message.argument_count() == 1 { "INSMODDP1" } else { "INSMODDP2" };
            return Err(Error::new(
                code,
                format!("Only the function of that name can send {}.", message.name()),
            ));
        };
        let overrides: Vec<_> = overrides.iter().collect();
        let manner = match message {
            SystemMessage::MessageModify | SystemMessage::MessageDuplicate => Manner::BY_MESSAGE,
            _ => Manner::PLAIN,
        };
        match arguments {
            [name, _] => self.copy_instance(receiver, name, &overrides, manner),
            _ => self.apply_overrides("modify-instance", receiver, &overrides, manner).map(|()| Value::TRUE),
        }
    }

    fn apply_overrides(
        &mut self,
        function: &str,
        address: &Value,
        overrides: &[&Value],
        manner: Manner,
    ) -> Result<()> {
        for pair in overrides.chunks_exact(2) {
            let id = self.expect_self(function, address)?;
            if pair[0].kind() != Kind::Symbol {
                return Err(Error::new("INSMNGR9", format!("{:?} is not the name of a slot.", pair[0])));
            }
            let slot = self.expect_slot(function, self.class_of(id), pair[0])?;
            self.set_in_manner(id, slot, pair[1], manner)?;
        }
        Ok(())
    }

    fn set_in_manner(&mut self, id: InstanceId, slot: u32, value: &Value, manner: Manner) -> Result<()> {
        match (manner.is(Manner::BY_MESSAGE), value.kind()) {
            (true, Kind::Void) => self.send_override(id, slot, &[]),
            (true, _) => self.send_override(id, slot, std::slice::from_ref(value)),
            (false, Kind::Void) => self.reset_slot(id, slot),
            (false, _) => return self.store_slot(id, slot, value.clone()),
        }
        .map(drop)
    }

    fn copy_instance(
        &mut self,
        source: &Value,
        name: &Value,
        overrides: &[&Value],
        manner: Manner,
    ) -> Result<Value> {
        let original = self.expect_self("duplicate-instance", source)?;
        if self.objects.store[original].name.text() == name.text() {
            return Err(Error::new("INSMODDP3", "A duplicate needs another name than its original."));
        }
        let copy = self.build(name, self.class_of(original), manner)?;
        if !copy.is_true() {
            return Ok(copy);
        }
        let filled = self.fill_copy(source, &copy, overrides, manner);
        let Some(id) = self.objects.store.at(&copy) else { return filled.map(|()| Value::FALSE) };
        self.set_phase(id, Phase::Settled);
        match filled {
            Ok(()) => Ok(self.objects.store[id].name.clone()),
            Err(_) => filled.and(self.destroy(id)).map(|()| Value::FALSE),
        }
    }

    fn fill_copy(
        &mut self,
        source: &Value,
        copy: &Value,
        overrides: &[&Value],
        manner: Manner,
    ) -> Result<()> {
        const FUNCTION: &str = "duplicate-instance";
        self.apply_overrides(FUNCTION, copy, overrides, manner)?;
        for &number in self.class(self.receiver_class(copy)?).slots {
            let slot = self.slot(number);
            if !slot.facets.is_shared && overrides.iter().step_by(2).all(|name| **name != slot.name) {
                let value = self.objects.value(self.expect_self(FUNCTION, source)?, slot.place).clone();
                let id = self.expect_self(FUNCTION, copy)?;
                match manner.is(Manner::BY_MESSAGE) {
                    true => self.send_override(id, number, value.spread())?,
                    false => self.write_slot(id, number, value)?,
                };
            }
        }
        if manner.is(Manner::BY_MESSAGE) {
            self.set_phase(self.expect_self(FUNCTION, copy)?, Phase::Filled);
            self.send_system(copy, SystemMessage::Init)?;
        }
        Ok(())
    }
}
