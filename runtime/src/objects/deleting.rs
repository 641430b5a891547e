//! Deleting instances: one, or all at a `reset` or a `clear`.

use super::model::SystemMessage;
use super::store::{InstanceId, Phase};
use crate::context::Context;
use crate::{Error, Result, Value};

impl Context {
    /// Deletes an instance without a message. Tells whether there was one.
    pub(super) fn delete_instance(&mut self, address: &Value) -> Result<bool> {
        let Some(id) = self.objects.store.at(address) else { return Ok(false) };
        if self.class_of(id).is_reactive {
            self.refuse_while_matching("INSMNGR12", "delete")?;
        }
        if self.objects.store[id].phase != Phase::Settled {
            let message = format!("{} cannot be deleted while it is initialised.", self.heading(id));
            return Err(Error::new("INSMNGR6", message));
        }
        self.destroy(id).map(|()| true)
    }

    pub(super) fn destroy(&mut self, id: InstanceId) -> Result<()> {
        self.trace_instance("<==", id);
        for &slot in self.class_of(id).slots {
            let place = self.slot(slot).place;
            if place < 0 {
                self.objects.shared[!place as usize].holders -= 1;
            }
        }
        let presence = std::mem::take(&mut self.objects.store[id].presence);
        self.objects.store.remove(id);
        self.note_deleted(presence)
    }

    /// Sends `delete`, and tells whether the instance is then gone.
    pub(crate) fn unmake(&mut self, address: &Value) -> Result<bool> {
        if self.objects.store.at(address).is_some() {
            self.send_system(address, SystemMessage::Delete)?;
        }
        Ok(self.objects.store.at(address).is_none())
    }

    pub(super) fn all_addresses(&self) -> Vec<Value> {
        self.objects.store.all().into_iter().map(|id| self.objects.store[id].address.clone()).collect()
    }

    /// The part of a reset that comes first. Each instance is sent `delete` in its own module. A handler that fails
    /// is reported, and the reset goes on.
    pub(crate) fn unmake_all(&mut self) -> Result<()> {
        let module = self.module;
        for address in self.all_addresses() {
            if let Some(id) = self.objects.store.at(&address) {
                self.module = self.class_of(id).construct.module;
                match self.unmake(&address) {
                    Err(error) if error.is_final() => return Err(error),
                    Err(error) => self.report(&error),
                    Ok(_) => {}
                }
            }
        }
        self.module = module;
        Ok(())
    }

    /// Deletes all instances, whatever their handlers say.
    pub(crate) fn clear_objects(&mut self) {
        // The stage is already the one after the `clear`, in which the handlers are gone.
        let stage = self.stage;
        self.stage = stage.saturating_sub(1);
        self.delete_all_instances();
        self.stage = stage;
    }

    /// Traces are not shown.
    pub(crate) fn delete_all_instances(&mut self) {
        let watch = std::mem::take(&mut self.watch);
        if let Err(error) = self.unmake_all() {
            self.report(&error);
        }
        for address in self.all_addresses() {
            if let Some(id) = self.objects.store.at(&address) {
                // Only a rule's test can fail here, and the rules go too.
                let _ = self.destroy(id);
            }
        }
        self.watch = watch;
    }
}
