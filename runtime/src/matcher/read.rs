//! Reading the match in hand. The general steps and generated code both see it through these types.

use std::ops::{Deref, Range};

use super::plan::{Boundary, JoinPlan, Length, Part, Place};
use super::store::entity::EntityId;
use super::store::entry::EntryId;
use super::store::hash::{Hash, KeyHasher};
use super::store::numbered::in_bounds;
use super::store::token::Partial;
use super::store::{Held, Store};
use super::{Host, Matcher};
use crate::value::Borrowed;
use crate::{Multifield, Value};

/// The match in hand.
#[derive(Clone, Copy)]
pub struct Match<'a> {
    pub(super) store: &'a Store,
}

/// The fact or instance at one position of a match, or one that may come to be there.
#[derive(Clone, Copy)]
pub struct Matched<'a> {
    store: &'a Store,
    held: Held,
}

/// An entity's values, and how a pattern has split its multislots.
#[derive(Clone, Copy)]
pub struct Parts<'a> {
    /// They start with its address.
    pub(super) values: &'a [Value],
    /// Where each split ends.
    pub(super) splits: &'a [u32],
}

/// A part of an entity, read where it lies.
pub(super) enum Operand<'a> {
    Value(&'a Value),
    Fields(Borrowed<'a>),
}

impl Store {
    #[inline(always)]
    pub(super) fn in_hand(&self) -> Match<'_> {
        Match { store: self }
    }
}

impl<H: Host> Matcher<H> {
    #[inline(always)]
    pub(crate) fn in_hand(&self) -> Match<'_> {
        self.store.in_hand()
    }

    /// Where the arguments of the actions are, for an end join.
    #[inline(always)]
    pub(crate) fn arguments(&self, end: u32) -> &[Place] {
        &self.joins[end].plan.shape.key
    }
}

impl<'a> Match<'a> {
    #[inline(always)]
    pub fn at(self, position: u8) -> Matched<'a> {
        Matched { store: self.store, held: self.store.hand[usize::from(position)] }
    }

    #[inline(always)]
    pub(super) fn of(self, held: Held) -> Matched<'a> {
        Matched { store: self.store, held }
    }

    #[inline(always)]
    pub(super) fn entry(self, entry: EntryId) -> Matched<'a> {
        self.of(self.store.held(entry))
    }

    /// Those of the entity at a position, or with [`Place::FACT`] of the one that is walking a pattern tree.
    #[inline(always)]
    fn parts(self, position: u8) -> Parts<'a> {
        let Store { entities, walker, .. } = self.store;
        match position {
            Place::FACT => Parts { values: &entities.values[walker.block], splits: &walker.splits },
            _ => self.at(position).parts(),
        }
    }

    pub(super) fn owner(self, position: u8) -> Option<EntityId> {
        match position {
            Place::FACT => Some(self.store.walker.entity),
            _ => self.store.owner(self.at(position).held.entry),
        }
    }

    #[inline(always)]
    pub(super) fn read(self, place: Place) -> Operand<'a> {
        match place.part {
            Part::Slot(slot) => Operand::Value(self.at(place.position).slot(slot)),
            part => self.parts(place.position).read(part),
        }
    }

    /// Like `read`, for a match of this length that need not be in hand.
    pub(super) fn read_of(self, partial: Partial, length: u8, place: Place) -> Operand<'a> {
        self.entry(self.store.shortened(partial, length - 1 - place.position).entry).read(place.part)
    }

    /// The hash of the values at some places.
    #[inline(always)]
    pub(super) fn hash(self, key: &[Place]) -> Hash {
        key.iter().fold(KeyHasher::default(), |hasher, &place| self.add_to_hash(hasher, place)).finish()
    }

    #[inline(always)]
    fn add_to_hash(self, hasher: KeyHasher, place: Place) -> KeyHasher {
        match place.part {
            Part::Slot(slot) => hasher.add(self.at(place.position).slot(slot)),
            _ => self.add_fields_to_hash(hasher, place),
        }
    }

    #[inline(never)]
    fn add_fields_to_hash(self, hasher: KeyHasher, place: Place) -> KeyHasher {
        hasher.add(&self.read(place))
    }

    /// Whether a fact has the key that the match in hand has at a join.
    #[inline(always)]
    pub(super) fn shares_key(self, fact: Matched<'a>, plan: &JoinPlan) -> bool {
        plan.shape.key.iter().zip(&plan.fact_key).all(|(&place, &part)| match (place.part, part) {
            (Part::Slot(earlier), Part::Slot(own)) => self.at(place.position).slot(earlier) == fact.slot(own),
            _ => self.shares_fields(place, fact, part),
        })
    }

    #[inline(never)]
    fn shares_fields(self, place: Place, fact: Matched<'a>, part: Part) -> bool {
        *self.read(place) == *fact.read(part)
    }

    /// Whether another match at a join has the key of the one in hand.
    #[inline(never)]
    pub(super) fn has_key_of(self, other: Partial, plan: &JoinPlan) -> bool {
        plan.shape.key.iter().all(|&place| *self.read(place) == *self.read_of(other, plan.position, place))
    }

    /// Like `read`, for a value that outlives the match.
    #[inline(always)]
    pub(crate) fn copy(self, place: &Place) -> Value {
        match place.part {
            Part::Slot(slot) => self.at(place.position).slot(slot).clone(),
            _ => self.copy_fields(place),
        }
    }

    #[inline(never)]
    fn copy_fields(self, place: &Place) -> Value {
        let parts = self.parts(place.position);
        match place.part {
            Part::Fields(slot, start, end) => parts.copy(slot, start, end),
            part => Value::clone(&parts.read(part)),
        }
    }
}

impl<'a> Matched<'a> {
    #[inline(always)]
    pub fn slot(self, slot: u16) -> &'a Value {
        &self.store.entities.values[self.held.start as usize + usize::from(slot)]
    }

    #[inline(always)]
    pub fn parts(self) -> Parts<'a> {
        let entry = &self.store.entries[self.held.entry];
        let splits = self.store.splits.all().get(entry.splits as usize..).unwrap_or_default();
        Parts { values: &self.store.entities.values[entry.block], splits }
    }

    #[inline(always)]
    pub(super) fn read(self, part: Part) -> Operand<'a> {
        match part {
            Part::Slot(slot) => Operand::Value(self.slot(slot)),
            _ => self.parts().read(part),
        }
    }
}

impl<'a> Parts<'a> {
    /// Before any split.
    #[inline(always)]
    pub fn of(values: &'a [Value]) -> Self {
        Self { values, splits: &[] }
    }

    #[inline(always)]
    pub fn slot(self, slot: u16) -> &'a Value {
        in_bounds(self.values.get(usize::from(slot)))
    }

    /// Those of a multislot, or with [`Part::ORDERED`] those of an ordered fact.
    #[inline(always)]
    pub fn fields(self, slot: u16) -> &'a [Value] {
        if slot == Part::ORDERED { in_bounds(self.values.get(1..)) } else { self.slot(slot).fields() }
    }

    /// Where the numbered split ends.
    #[inline(always)]
    pub fn split(self, number: u8) -> usize {
        *in_bounds(self.splits.get(usize::from(number))) as usize
    }

    #[inline(always)]
    pub(super) fn boundary(self, boundary: Boundary, len: usize) -> usize {
        match boundary {
            Boundary::FromStart(fields) => usize::from(fields),
            Boundary::FromEnd(fields) => len - usize::from(fields),
            Boundary::AfterSplit(split, fields) => self.split(split) + usize::from(fields),
        }
    }

    #[inline(always)]
    fn range(self, start: Boundary, end: Boundary, len: usize) -> Range<usize> {
        self.boundary(start, len)..self.boundary(end, len)
    }

    #[inline(always)]
    pub fn field(self, slot: u16, start: Boundary) -> &'a Value {
        let fields = self.fields(slot);
        in_bounds(fields.get(self.boundary(start, fields.len())))
    }

    #[inline(always)]
    pub fn window(self, slot: u16, start: Boundary, end: Boundary) -> Borrowed<'a> {
        let fields = self.fields(slot);
        Borrowed::new(in_bounds(fields.get(self.range(start, end, fields.len()))))
    }

    /// Like `window`, for a multifield that outlives the match. That of a multislot shares its storage.
    #[inline(always)]
    pub fn copy(self, slot: u16, start: Boundary, end: Boundary) -> Value {
        let range = self.range(start, end, self.fields(slot).len());
        match slot {
            _ if range.is_empty() => Multifield::new(),
            Part::ORDERED => Multifield::copy_of(in_bounds(self.fields(slot).get(range)), 0),
            _ => self.slot(slot).fields().clone().narrow(range),
        }
        .into()
    }

    /// Where a split that starts at `start` can end, if `reserved` fields are to follow it.
    #[inline(always)]
    pub fn ends(self, slot: u16, start: Boundary, reserved: u16) -> Range<u32> {
        let len = self.fields(slot).len();
        self.boundary(start, len) as u32..(len as u32 + 1).saturating_sub(reserved.into())
    }

    #[inline(always)]
    pub fn with_splits(self, splits: &'a [u32]) -> Self {
        Self { splits, ..self }
    }

    #[inline(always)]
    pub(super) fn read(self, part: Part) -> Operand<'a> {
        match part {
            Part::Slot(slot) => Operand::Value(self.slot(slot)),
            Part::Field(slot, start) => Operand::Value(self.field(slot, start)),
            Part::Fields(slot, start, end) => Operand::Fields(self.window(slot, start, end)),
        }
    }

    /// The hash of some parts.
    #[inline(always)]
    pub(super) fn hash(self, key: &[Part]) -> Hash {
        key.iter().fold(KeyHasher::default(), |hasher, &part| hasher.add(&self.read(part))).finish()
    }

    #[inline(always)]
    pub(super) fn has_length(self, length: Length) -> bool {
        match length {
            Length::Any => true,
            Length::AtLeast(slot, fields) => self.fields(slot).len() >= usize::from(fields),
            Length::EndsAt(slot, end) => {
                let len = self.fields(slot).len();
                self.boundary(end, len) == len
            }
        }
    }
}

impl Deref for Operand<'_> {
    type Target = Value;

    #[inline(always)]
    fn deref(&self) -> &Value {
        match self {
            Self::Value(value) => value,
            Self::Fields(fields) => fields.as_value(),
        }
    }
}
