//! Reading the match in hand. The general steps and generated code both see it through these types.

use std::ops::{Deref, Range};

use super::{EntryId, JoinState, Network, TokenId, WALKER};
use crate::rules::State;
use crate::rules::arena::Id;
use crate::rules::blocks::Blocks;
use crate::rules::shape::{Boundary, Length, Part, Place};
use crate::value::Borrowed;
use crate::{Multifield, Value};

/// The match in hand.
#[derive(Clone, Copy)]
pub struct Match<'a> {
    pub(super) network: &'a Network,
    pub(super) values: &'a Blocks<Value>,
}

/// The fact or instance at one position of a match, or one that may come to be there.
#[derive(Clone, Copy)]
pub struct Matched<'a> {
    owner: Match<'a>,
    entry: EntryId,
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

/// Some entries of one bucket: from `next` up to, but not including, `end`.
#[derive(Clone, Copy)]
pub struct Candidates {
    pub(super) next: EntryId,
    pub(super) end: EntryId,
}

/// The first candidate that tests did not rule out, if there is one.
#[derive(Clone, Copy)]
pub struct Partner {
    pub(super) entry: EntryId,
    /// If not, the tests need the context or have met an error, and the general steps must apply them.
    pub(super) is_sure: bool,
}

impl State {
    #[inline(always)]
    pub(in crate::rules) fn in_hand(&self) -> Match<'_> {
        Match { network: &self.network, values: &self.entities.values }
    }
}

impl<'a> Match<'a> {
    #[inline(always)]
    pub fn at(self, position: u8) -> Matched<'a> {
        Matched { owner: self, entry: self.network.row[usize::from(position)] }
    }

    #[inline(always)]
    pub fn slot(self, position: u8, slot: u16) -> &'a Value {
        self.at(position).slot(slot)
    }

    /// `test` gives none if it cannot decide.
    #[inline(always)]
    pub fn search(self, candidates: Candidates, test: impl Fn(Matched<'a>) -> Option<bool>) -> Partner {
        let Candidates { mut next, end } = candidates;
        while next != end {
            let entry = &self.network.entries[next];
            let verdict = test(self.entry(next));
            if verdict != Some(false) && !entry.is_leaving() {
                return Partner { entry: next, is_sure: verdict.is_some() };
            }
            next = entry.in_bucket.next;
        }
        Partner { entry: Id::NONE, is_sure: true }
    }

    #[inline(always)]
    pub(super) fn entry(self, entry: EntryId) -> Matched<'a> {
        Matched { owner: self, entry }
    }

    /// The entity that is walking a pattern tree.
    #[inline(always)]
    pub(super) fn walker(self) -> Parts<'a> {
        Parts {
            values: &self.values[self.network.entries[WALKER].block],
            splits: &self.network.walker.splits,
        }
    }

    #[inline(always)]
    fn parts(self, position: u8) -> Parts<'a> {
        if position == Place::FACT { self.walker() } else { self.at(position).parts() }
    }

    #[inline(always)]
    pub(super) fn read(self, place: Place) -> Operand<'a> {
        match place.part {
            Part::Slot(slot) => Operand::Value(self.slot(place.position, slot)),
            part => self.parts(place.position).read(part),
        }
    }

    /// Like `read`, for a token that waits at `join` and need not be in hand.
    pub(super) fn read_of(self, token: TokenId, join: &JoinState, place: Place) -> Operand<'a> {
        let ancestor = self.network.ancestor(token, join.position - 1 - place.position);
        self.entry(self.network.tokens[ancestor].entry).read(place.part)
    }

    /// Like `read`, for a value that outlives the match.
    #[inline(always)]
    pub(in crate::rules) fn copy(self, place: &Place) -> Value {
        match place.part {
            Part::Slot(slot) => self.slot(place.position, slot).clone(),
            _ => self.copy_fields(place),
        }
    }

    #[inline(never)]
    fn copy_fields(self, place: &Place) -> Value {
        let parts = self.parts(place.position);
        match place.part {
            Part::Fields(Part::ORDERED, start, end) => {
                let fields = parts.fields(Part::ORDERED);
                Multifield::copy_of(&fields[parts.range(start, end, fields.len())], 0).into()
            }
            Part::Fields(slot, start, end) => {
                let fields = parts.slot(slot).fields();
                fields.clone().narrow(parts.range(start, end, fields.len())).into()
            }
            part => Value::clone(&parts.read(part)),
        }
    }
}

impl<'a> Matched<'a> {
    #[inline(always)]
    pub fn slot(self, slot: u16) -> &'a Value {
        &self.owner.values[self.owner.network.entries[self.entry].block.start as usize + usize::from(slot)]
    }

    #[inline(always)]
    pub fn parts(self) -> Parts<'a> {
        let Match { network, values } = self.owner;
        let entry = &network.entries[self.entry];
        let splits = network.splits.all().get(entry.splits() as usize..).unwrap_or_default();
        Parts { values: &values[entry.block], splits }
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
    #[inline(always)]
    pub fn slot(self, slot: u16) -> &'a Value {
        &self.values[usize::from(slot)]
    }

    /// Those of a multislot, or with [`Part::ORDERED`] those of an ordered fact.
    #[inline(always)]
    pub fn fields(self, slot: u16) -> &'a [Value] {
        if slot == Part::ORDERED { &self.values[1..] } else { self.slot(slot).fields() }
    }

    /// Where the numbered split ends.
    #[inline(always)]
    pub fn split(self, number: u8) -> usize {
        self.splits[usize::from(number)] as usize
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
        &fields[self.boundary(start, fields.len())]
    }

    #[inline(always)]
    pub fn window(self, slot: u16, start: Boundary, end: Boundary) -> Borrowed<'a> {
        let fields = self.fields(slot);
        Borrowed::new(&fields[self.range(start, end, fields.len())])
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
