//! Making and initialising instances.
//!
//! An override is evaluated only once its instance exists. So making one takes several calls:
//! `start_making`, `override_slot` for each override, and `finish_initialising` or `abandon`.

use super::manner::Manner;
use super::model::{Class, SystemMessage};
use super::store::{InstanceId, Phase};
use crate::builtins::engine::unique_gensym;
use crate::constraint::SlotDefault;
use crate::context::Context;
use crate::value::Types;
use crate::{Error, Kind, Result, Value};

impl Context {
    pub(super) fn fresh_name(&mut self) -> Value {
        loop {
            let name = Value::instance_name(unique_gensym(self).text());
            if self.objects.store.named(&name).is_none() {
                return name;
            }
        }
    }

    /// Gives the address of an instance that awaits its overrides; or `FALSE`, with nothing left to
    /// finish, if the logical support of the rule that is firing is gone.
    pub(crate) fn start_making(&mut self, name: &Value, class: u32, manner: Manner) -> Result<Value> {
        self.begin_change(manner);
        let started = self.build(name, self.class(class), manner);
        match started.as_ref().ok().and_then(|address| self.objects.store.at(address)) {
            Some(id) => self.set_phase(id, Phase::Initialising),
            None => return started.and(self.end_change(manner)).map(|()| Value::FALSE),
        }
        started
    }

    pub(crate) fn start_initialising(&mut self, instance: &Value, manner: Manner) -> Result<Value> {
        let id = self.expect_instance("initialize-instance", instance)?;
        if self.objects.store[id].phase != Phase::Settled {
            return Err(Error::new(
                "INSMNGR7",
                format!("{} is already being initialised.", self.heading(id)),
            ));
        }
        self.begin_change(manner);
        self.set_phase(id, Phase::Initialising);
        Ok(self.objects.store[id].address.clone())
    }

    pub(super) fn set_phase(&mut self, id: InstanceId, phase: Phase) {
        let is_matched = self.is_matched(id);
        let instance = &mut self.objects.store[id];
        (instance.phase, instance.is_observed) = (phase, is_matched || phase == Phase::Initialising);
        if phase != Phase::Initialising {
            self.objects.given.retain(|given| given.0 != id);
        }
    }

    pub(crate) fn override_slot(
        &mut self,
        address: &Value,
        name: &Value,
        values: &[Value],
        manner: Manner,
    ) -> Result<()> {
        let id = self.expect_self("An override", address)?;
        let slot = self.find_slot(self.class_of(id), name).ok_or_else(|| match name.kind() {
            Kind::Symbol => Error::new("INSMNGR13", format!("{} has no slot {name}.", self.heading(id))),
            _ => Error::new(
                "INSMNGR9",
                format!("An override must start with the name of a slot, not {name:?}."),
            ),
        })?;
        let is_direct = !manner.is(Manner::BY_MESSAGE) || self.is_put_plainly(id, slot);
        match values {
            [value] if is_direct && value.is(Types::FIELD) && !self.slot(slot).facets.is_multi => {
                return self.store_slot(id, slot, value.clone());
            }
            _ if manner.is(Manner::BY_MESSAGE) => self.send_override(id, slot, values),
            [] if !self.slot(slot).facets.is_multi => self.reset_slot(id, slot),
            _ => self.write_slot(id, slot, Value::multifield(values.iter().cloned().collect())),
        }
        .map(drop)
    }

    /// Gives the instance's name, or `FALSE` if no handler for `init` called `init-slots`.
    pub(crate) fn finish_initialising(&mut self, address: &Value, manner: Manner) -> Result<Value> {
        let outcome = match manner.is(Manner::BY_MESSAGE) {
            true => self.send_system(address, SystemMessage::Init),
            false => self.init_slots(address),
        };
        let filled =
            self.objects.store.at(address).filter(|&id| self.objects.store[id].phase == Phase::Filled);
        let Some(id) = filled.filter(|_| outcome.is_ok()) else {
            return outcome.and(self.abandon(address, manner)).map(|()| Value::FALSE);
        };
        self.set_phase(id, Phase::Settled);
        let name = self.objects.store[id].name.clone();
        self.end_change(manner).map(|()| name)
    }

    pub(crate) fn abandon(&mut self, address: &Value, manner: Manner) -> Result<()> {
        let mut result = Ok(());
        if let Some(id) = self.objects.store.at(address) {
            self.set_phase(id, Phase::Settled);
            if manner.is(Manner::NEW) {
                result = self.destroy(id);
            }
        }
        result.and(self.end_change(manner))
    }

    /// All the steps of making an instance, for overrides whose values are known.
    pub(crate) fn make_instance(
        &mut self,
        name: &Value,
        class: u32,
        overrides: &[(Value, Vec<Value>)],
        manner: Manner,
    ) -> Result<Value> {
        let address = self.start_making(name, class, manner)?;
        if !address.is_true() {
            return Ok(address);
        }
        for (slot, values) in overrides {
            // The first error is the one to report.
            self.override_slot(&address, slot, values, manner)
                .inspect_err(|_| drop(self.abandon(&address, manner)))?;
        }
        self.finish_initialising(&address, manner)
    }

    /// An instance with blank slots, in place of any of that name. Gives its address, or `FALSE`.
    pub(super) fn build(&mut self, name: &Value, class: &'static Class, manner: Manner) -> Result<Value> {
        if class.is_abstract {
            return Err(Error::new("INSMNGR3", format!("The class {} is abstract.", class.name())));
        }
        if class.is_reactive {
            self.refuse_while_matching("INSMNGR10", "make")?;
        }
        if self.objects.store.is_full() {
            self.check_memory()?;
        }
        let name = self.new_name(name, class)?;
        if let Some(old) = self.objects.store.named(&name) {
            self.replace(old, class, manner)?;
        }
        if self.refuses_new_instances() {
            return Ok(Value::FALSE);
        }
        let id = self.objects.store.insert(name, class.number(), class.width);
        for slot in class.slots.iter().map(|&slot| self.objects.tables.slots[slot as usize]) {
            if slot.place >= 0 {
                self.objects.store[id].values[slot.place as usize] = slot.blank();
                continue;
            }
            let shared = &mut self.objects.shared[!slot.place as usize];
            shared.holders += 1;
            if shared.holders == 1 {
                shared.value = slot.blank();
            }
        }
        self.objects.store[id].is_observed = self.is_matched(id);
        let address = self.objects.store[id].address.clone();
        self.trace_instance("==>", id);
        let mut created = self.note_new(id);
        if manner.is(Manner::BY_MESSAGE) && !self.is_plain(class, SystemMessage::Create) {
            created = created.and_then(|()| self.send(&address, SystemMessage::Create.name(), &[]).map(drop));
        }
        if created.is_err()
            && let Some(id) = self.objects.store.at(&address)
        {
            // The first error is the one to report.
            let _ = self.destroy(id);
        }
        created.map(|()| address)
    }

    /// A module in front of a name must be the class's own.
    fn new_name(&self, name: &Value, class: &Class) -> Result<Value> {
        if !matches!(name.kind(), Kind::Symbol | Kind::InstanceName) {
            return Err(Error::new("INSMNGR1", format!("{name:?} cannot be the name of an instance.")));
        }
        // Looking for one byte first is faster, and few names have it.
        let qualified =
            name.text().as_bytes().contains(&b':').then(|| name.text().split_once("::")).flatten();
        match qualified {
            None if name.kind() == Kind::InstanceName => Ok(name.clone()),
            None => Ok(Value::instance_name(name.text())),
            Some((module, own))
                if !own.is_empty() && self.find_module(module) == Some(class.construct.module) =>
            {
                Ok(Value::instance_name(own))
            }
            Some(_) => {
                Err(Error::new("INSMNGR11", format!("{name} must name the module of its class, or none.")))
            }
        }
    }

    fn replace(&mut self, old: InstanceId, class: &Class, manner: Manner) -> Result<()> {
        let instance = &self.objects.store[old];
        let (name, address) = (instance.name.clone(), instance.address.clone());
        if instance.class != class.number() {
            return Err(Error::new("INSMNGR16", format!("The name is taken by {}.", self.heading(old))));
        }
        if instance.phase != Phase::Settled {
            return Err(Error::new(
                "INSMNGR4",
                format!("{name} cannot be made again while it is initialised."),
            ));
        }
        if manner.is(Manner::BY_MESSAGE) {
            self.send_system(&address, SystemMessage::Delete)?;
        } else {
            self.delete_instance(&address)?;
        }
        if self.objects.store.named(&name).is_some() {
            return Err(Error::new(
                "INSMNGR5",
                format!("The handlers for delete did not delete the old {name}."),
            ));
        }
        Ok(())
    }

    /// Gives the defaults to the slots that have not been set since the initialisation began.
    pub(super) fn init_slots(&mut self, receiver: &Value) -> Result<Value> {
        let id = self.expect_self("init-slots", receiver)?;
        if self.objects.store[id].phase == Phase::Settled {
            return Err(Error::new("INSMNGR15", "init-slots works only while an instance is initialised."));
        }
        if self.objects.store[id].phase == Phase::Filled {
            return Ok(receiver.clone());
        }
        let given = self.objects.given.len();
        for &number in self.class_of(id).slots {
            let slot = self.slot(number);
            let is_kept = slot.place < 0
                && self.objects.shared[!slot.place as usize].holders > 1
                && !matches!(slot.default, SlotDefault::Dynamic(_));
            if !is_kept && !self.objects.given.iter().take(given).any(|&it| it == (id, number)) {
                if let SlotDefault::Constant(value) = &slot.default {
                    self.store_slot(id, number, value.clone())?;
                } else {
                    self.reset_slot(id, number)?;
                }
                self.expect_self("init-slots", receiver)?;
            }
        }
        self.set_phase(id, Phase::Filled);
        Ok(receiver.clone())
    }

    /// After an error that no cleanup sees, such as `exit`, ends whatever it has left half done.
    pub(crate) fn abandon_all(&mut self) {
        self.objects.store.all().into_iter().for_each(|id| self.set_phase(id, Phase::Settled));
        self.cancel_delays();
    }
}
