//! What stands for `matching` in a program without rules, where no pattern needs to hear of a change.

use super::model::Slot;
use super::store::InstanceId;
use crate::Result;
use crate::context::Context;

#[derive(Default)]
pub(super) struct Matching {}

#[derive(Default)]
pub(super) struct Presence {}

impl Presence {
    pub(super) fn hears_of_changes(&self) -> bool {
        false
    }
}

impl Context {
    pub(super) fn delay_matching(&mut self) {
        // Reads the field, which would otherwise count as dead.
        let Matching {} = self.objects.matching;
    }

    pub(super) fn cancel_delays(&mut self) {}

    pub(super) fn resume_matching(&mut self) -> Result<()> {
        Ok(())
    }

    pub(super) fn refuse_while_matching(&self, _code: &'static str, _verb: &str) -> Result<()> {
        Ok(())
    }

    pub(super) fn is_matched(&self, _: InstanceId) -> bool {
        false
    }

    pub(super) fn refuses_new_instances(&self) -> bool {
        false
    }

    pub(super) fn note_new(&mut self, _: InstanceId) -> Result<()> {
        Ok(())
    }

    pub(super) fn note_change(&mut self, _: InstanceId, _slot: u32) -> Result<()> {
        Ok(())
    }

    pub(super) fn pass_over_change(&mut self, _: InstanceId, _: &Slot) {}

    pub(super) fn note_deleted(&mut self, _: Presence) -> Result<()> {
        Ok(())
    }
}
