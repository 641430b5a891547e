//! Reading and writing slots.

use super::State;
use super::model::Slot;
use super::store::{InstanceId, Phase};
use crate::constraint::SlotDefault;
use crate::context::Context;
use crate::value::Types;
use crate::watch::WatchItem;
use crate::{Error, Kind, Multifield, Result, Value};

/// The one value of a shared slot, which lasts as long as any instance has the slot.
#[derive(Clone)]
pub(super) struct Shared {
    pub value: Value,
    pub holders: usize,
}

impl Shared {
    pub const UNUSED: Self = Self { value: Value::NIL, holders: 0 };
}

impl State {
    #[inline(always)]
    pub(super) fn value(&self, id: InstanceId, place: i32) -> &Value {
        if place >= 0 { &self.store[id].values[place as usize] } else { &self.shared[!place as usize].value }
    }

    #[inline(always)]
    pub(super) fn value_mut(&mut self, id: InstanceId, place: i32) -> &mut Value {
        if place >= 0 {
            self.store.note_write(id);
            &mut self.store[id].values[place as usize]
        } else {
            &mut self.shared[!place as usize].value
        }
    }
}

impl Slot {
    /// What it holds before it is initialised.
    #[inline]
    pub(super) fn blank(&self) -> Value {
        if self.facets.is_multi { Multifield::new().into() } else { Value::NIL }
    }
}

impl Context {
    /// Whether a write may have to do more than store its value, whatever the instance.
    #[inline(always)]
    pub(super) fn inspects_writes(&self) -> bool {
        self.checks_constraints || self.may_watch(WatchItem::Slots)
    }

    /// Sets a slot, if storing the value and noting that it is given is all there is to do. Else gives the value back.
    #[inline(always)]
    fn try_store(&mut self, id: InstanceId, number: u32, value: Value) -> Option<Value> {
        let (slot, inspects) = (self.slot(number), self.inspects_writes());
        let instance = &mut self.objects.store[id];
        let fits = value.is(if slot.facets.is_multi { Types::MULTIFIELD } else { Types::FIELD });
        if !fits || inspects || slot.place < 0 || instance.presence.hears_of_changes() {
            return Some(value);
        }
        instance.values[slot.place as usize] = value;
        if instance.phase == Phase::Initialising {
            self.objects.given.push((id, number));
        }
        self.objects.store.note_write(id);
        self.pass_over_change(id, slot);
        None
    }

    /// `write_slot`, for callers that need no result.
    #[inline(always)]
    pub(super) fn store_slot(&mut self, id: InstanceId, number: u32, value: Value) -> Result<()> {
        self.try_store(id, number, value).map_or(Ok(()), |value| self.write_slot(id, number, value).map(drop))
    }

    /// Sets a slot, whatever its access. Gives what it then holds.
    pub(super) fn write_slot(&mut self, id: InstanceId, number: u32, value: Value) -> Result<Value> {
        let slot = self.slot(number);
        let value = self.fit(slot, value)?;
        if self.checks_constraints {
            self.check_constraint(slot, &value)?;
        }
        let is_reactive = slot.facets.is_reactive && self.class_of(id).is_reactive;
        if is_reactive {
            self.refuse_while_matching("INSFUN5", "change a slot of")?;
        }
        *self.objects.value_mut(id, slot.place) = value.clone();
        if self.objects.store[id].phase == Phase::Initialising {
            self.objects.given.push((id, number));
        }
        if self.may_watch(WatchItem::Slots) {
            self.trace_write(id, slot, &value);
        }
        if is_reactive {
            self.note_change(id, number)?;
        }
        Ok(value)
    }

    /// What a slot holds when it is given `value`.
    #[inline]
    pub(super) fn fit(&self, slot: &Slot, value: Value) -> Result<Value> {
        match (value.kind(), slot.facets.is_multi) {
            (Kind::Void, _) => {
                Err(self.misfit("INSFUN8", slot, "cannot be given the result of a void function"))
            }
            (Kind::Multifield, false) => match &value.fields()[..] {
                [only] => Ok(only.clone()),
                _ => Err(self.misfit("INSFUN7", slot, &format!("holds one field, and cannot hold {value}"))),
            },
            (Kind::Multifield, true) | (_, false) => Ok(value),
            (_, true) => Ok(Multifield::of([value]).into()),
        }
    }

    #[cold]
    pub(super) fn misfit(&self, code: &'static str, slot: &Slot, complaint: &str) -> Error {
        Error::new(code, format!("The slot {} of {} {complaint}.", slot.name, self.class(slot.class).name()))
    }

    #[cold]
    pub(super) fn check_constraint(&self, slot: &Slot, value: &Value) -> Result<()> {
        let refusal = |reason: &dyn std::fmt::Display| {
            self.misfit("CSTRNCHK1", slot, &format!("cannot hold {value}, which {reason}"))
        };
        slot.constraint.check(value).map_err(|violation| refusal(&violation))?;
        if !self.is_of_allowed_classes(slot.constraint.classes, value) {
            return Err(refusal(&"is not of an allowed class"));
        }
        Ok(())
    }

    /// Whether each instance in the contents of a slot belongs to one of `classes`, if there are any.
    pub(crate) fn is_of_allowed_classes(&self, classes: &[&str], contents: &Value) -> bool {
        let is_allowed = |instance| {
            self.find_instance(instance).is_some_and(|id| {
                let mut allowed = classes.iter().filter_map(|name| self.find_class(name));
                allowed.any(|class| self.class_of(id).precedence.contains(&class.number()))
            })
        };
        classes.is_empty() || contents.spread().iter().filter(|it| it.is(Types::INSTANCE)).all(is_allowed)
    }

    /// `None` for `?NONE`.
    pub(super) fn default_value(&mut self, slot: &Slot) -> Result<Option<Value>> {
        Ok(match &slot.default {
            SlotDefault::Required => None,
            SlotDefault::Derived => Some(slot.constraint.derived_default(slot.facets.is_multi)),
            SlotDefault::Constant(value) => Some(value.clone()),
            SlotDefault::Once(_) => {
                let computed = self.objects.computed_defaults.get(slot.default_owner as usize);
                computed.filter(|value| value.kind() != Kind::Void).cloned()
            }
            SlotDefault::Dynamic(compute) => Some(self.compute_default(slot, *compute)?),
        })
    }

    /// Gives a slot its default.
    pub(super) fn reset_slot(&mut self, id: InstanceId, number: u32) -> Result<Value> {
        let slot = self.slot(number);
        let address =
            matches!(slot.default, SlotDefault::Dynamic(_)).then(|| self.objects.store[id].address.clone());
        let Some(value) = self.default_value(slot)? else {
            return Err(self.misfit("INSMNGR14", slot, "has no default, and must be given a value"));
        };
        // A dynamic default may have deleted the instance.
        if let Some(address) = address {
            self.expect_self("A default", &address)?;
        }
        self.write_slot(id, number, value)
    }
}
