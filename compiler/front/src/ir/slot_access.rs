//! The code by which a handler of some class reads and writes a slot directly.

use super::objects::{ClassId, Link, Objects, SlotId};
use super::{Expr, Type};
use crate::language::objects::Access;
use crate::table::Builtin;

impl Objects {
    fn access(
        &self,
        function: Builtin,
        class: ClassId,
        slot: SlotId,
        receiver: Expr,
        value: Option<Expr>,
    ) -> Expr {
        let span = receiver.span;
        let target = [receiver.clone(), Link::Place(slot).with([], span).typed(Type::INTEGER)];
        let mut steps = vec![Link::CheckSlot(class, slot).with([receiver], span)];
        if self.slots[slot].facets.access == Access::InitializeOnly
            && !matches!(function, Builtin::ReadSlot | Builtin::ReadMultislot)
        {
            steps.push(Expr::builtin(Builtin::CheckWritable, target.clone(), span));
        }
        steps.push(Expr::builtin(function, target.into_iter().chain(value), span));
        Expr::sequence(steps, span)
    }

    pub fn read_slot(&self, class: ClassId, slot: SlotId, receiver: Expr) -> Expr {
        self.access(
            if self.slots[slot].facets.is_multi { Builtin::ReadMultislot } else { Builtin::ReadSlot },
            class,
            slot,
            receiver,
            None,
        )
    }

    /// With no value, the slot gets its default.
    pub fn write_slot(&self, class: ClassId, slot: SlotId, receiver: Expr, value: Option<Expr>) -> Expr {
        self.access(
            if value.is_some() { Builtin::PutSlot } else { Builtin::ResetSlot },
            class,
            slot,
            receiver,
            value,
        )
    }
}
