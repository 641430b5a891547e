//! Changes to a part of a multislot, for `slot-replace$`, `slot-direct-replace$` and their kin.

use super::store::InstanceId;
use crate::context::Context;
use crate::core::builtins::multifield::{check_range, insert, replace};
use crate::{Result, Value};

#[derive(Clone, Copy)]
pub(super) enum SlotEdit<'a> {
    /// The first and last fields to take out, and what goes in their place.
    Replace(i64, i64, &'a [&'a Value]),
    Insert(i64, &'a [&'a Value]),
}

impl Context {
    /// A multislot's number, and the fields that it would have after a change.
    pub(super) fn edited(
        &mut self,
        function: &str,
        id: InstanceId,
        name: &Value,
        change: SlotEdit<'_>,
    ) -> Result<(u32, Value)> {
        let number = self.expect_slot(function, self.class_of(id), name)?;
        let slot = self.slot(number);
        let Some(fields) = self.objects.value(id, slot.place).as_multifield().cloned() else {
            let complaint = format!("holds one field, so {function} cannot work on it");
            return Err(self.misfit("INSMULT1", slot, &complaint));
        };
        let fields = match change {
            SlotEdit::Replace(first, last, new) => {
                check_range(&fields, first, last, function)?;
                replace(fields, first, last, &Value::VOID, new)?
            }
            SlotEdit::Insert(index, new) => {
                // `insert$` only reports an index before the start, but here it is an error.
                if index < 1 {
                    check_range(&fields, index, index, function)?;
                }
                insert(fields, index, &Value::VOID, new, self)
            }
        };
        Ok((number, fields.into()))
    }
}
