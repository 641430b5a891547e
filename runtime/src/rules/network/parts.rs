//! Reading the parts of the fact that is on its route.

use super::test::compare;
use crate::Value;
use crate::rules::State;
use crate::rules::shape::{Boundary, Node, Part, Place, Test};

/// Where a split of the pattern in hand ends now, and where it will in the end.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    pub(super) now: u32,
    pub(super) last: u32,
}

pub(super) type Marks = [Mark; 256];

#[derive(Clone, Copy)]
pub(super) struct Parts<'a> {
    /// They start with the fact's address, and run on past its last slot.
    pub(super) values: &'a [Value],
    pub(super) marks: &'a Marks,
}

impl<'a> Parts<'a> {
    #[inline(always)]
    pub(super) fn slot(self, slot: u16) -> &'a Value {
        &self.values[usize::from(slot)]
    }

    #[inline(always)]
    pub(super) fn boundary(self, boundary: Boundary, len: usize) -> usize {
        match boundary {
            Boundary::FromStart(fields) => usize::from(fields),
            Boundary::FromEnd(fields) => len - usize::from(fields),
            Boundary::AfterSplit(split, fields) => {
                self.marks[usize::from(split)].now as usize + usize::from(fields)
            }
        }
    }

    #[inline(always)]
    pub(super) fn field(self, slot: u16, start: Boundary) -> &'a Value {
        let fields = self.slot(slot).fields();
        &fields[self.boundary(start, fields.len())]
    }

    #[inline(always)]
    pub(super) fn two_fields(self, slot: u16, [left, right]: [Boundary; 2]) -> [&'a Value; 2] {
        let fields = self.slot(slot).fields();
        [&fields[self.boundary(left, fields.len())], &fields[self.boundary(right, fields.len())]]
    }

    /// A whole slot, or the first field of a part.
    #[inline(always)]
    pub(super) fn single(self, part: Part) -> &'a Value {
        match part {
            Part::Slot(slot) => self.slot(slot),
            Part::Field(slot, start) | Part::Fields(slot, start, _) => self.field(slot, start),
        }
    }

    #[inline(always)]
    fn copy(self, part: Part) -> Value {
        match part {
            Part::Fields(slot, start, end) => self.fields(slot, start, end),
            Part::Slot(_) | Part::Field(..) => self.single(part).clone(),
        }
    }

    #[inline(never)]
    fn fields(self, slot: u16, start: Boundary, end: Boundary) -> Value {
        let fields = self.slot(slot).fields();
        fields.clone().narrow(self.boundary(start, fields.len())..self.boundary(end, fields.len())).into()
    }
}

/// Whether a node's test holds, if that can be told without copying or calling anything.
#[inline(never)]
pub(super) fn decide(test: &Test, node: &Node, values: &[Value], marks: &Marks) -> Option<bool> {
    let parts = Parts { values, marks };
    compare(test, |place| Some(parts.single(node.single_field(place)?)))
}

impl Node {
    /// The part at a place of its tests, if that can be read where it is.
    #[inline(always)]
    pub(super) fn single_field(&self, Place(position, at): Place) -> Option<Part> {
        if position == Place::FACT {
            return Some(Part::Slot(at));
        }
        self.loads
            .get(usize::from(at).wrapping_sub(1))
            .copied()
            .filter(|part| !matches!(part, Part::Fields(..)))
    }
}

impl State {
    #[inline(always)]
    fn parts(&self) -> Parts<'_> {
        let start = self.network.row[usize::from(Place::FACT)] as usize;
        Parts { values: &self.entities.values.all()[start..], marks: &self.network.marks }
    }

    /// A copy of what a test reads at a place.
    #[inline(always)]
    pub(super) fn operand(&self, place: Place, loads: &[Part]) -> Value {
        match loads.get(usize::from(place.1).wrapping_sub(1)) {
            Some(&part) if place.0 == Place::LOADED => self.parts().copy(part),
            _ => self.value(place).clone(),
        }
    }

    #[inline(never)]
    pub(super) fn copy_parts(&mut self, parts: &[Part], start: usize) {
        for (at, &part) in (start..).zip(parts) {
            self.entities.values[at] = self.parts().copy(part);
        }
    }
}
