//! Where the fields of a slot's pattern lie.

use crate::language::patterns::{Boundary, Length, Part, Split};

use super::pattern::SlotPattern;

pub(super) struct Geometry {
    pub fields: Vec<(Part, Option<Split>)>,
    /// What its first field checks.
    pub length: Length,
    /// What its last step checks, if it has splits.
    pub end: Option<Length>,
}

impl Geometry {
    /// `splits` counts those of the whole pattern, which `Pattern::within_limits` has bounded.
    pub fn of(pattern: &SlotPattern<'_>, splits: &mut u8) -> Self {
        let slot = pattern.number as u16 + 1;
        if !pattern.is_multi {
            return Self { fields: vec![(Part::Slot(slot), None)], length: Length::Any, end: None };
        }
        let multis = pattern.fields.iter().filter(|field| field.is_multi).count();
        let singles = (pattern.fields.len() - multis) as u16;
        let (mut fields, mut start, mut singles_left, mut multis_left) =
            (Vec::new(), Boundary::FromStart(0), singles, multis);
        for field in &pattern.fields {
            let (mut split, mut end) = (None, one_further(start));
            if !field.is_multi {
                singles_left -= 1;
            } else if multis == 1 {
                end = Boundary::FromEnd(singles_left);
            } else {
                multis_left -= 1;
                split = Some(Split {
                    slot,
                    start,
                    number: *splits,
                    reserved: singles_left,
                    takes_rest: multis_left == 0,
                });
                end = Boundary::AfterSplit(*splits, 0);
                *splits += 1;
            }
            fields.push((
                if field.is_multi { Part::Fields(slot, start, end) } else { Part::Field(slot, start) },
                split,
            ));
            start = end;
        }
        let length = match (multis, singles) {
            (0, _) => Length::EndsAt(slot, start),
            (_, 0) => Length::Any,
            _ => Length::AtLeast(slot, singles),
        };
        Self { fields, length, end: (multis > 1).then_some(Length::EndsAt(slot, start)) }
    }
}

fn one_further(boundary: Boundary) -> Boundary {
    match boundary {
        Boundary::FromStart(fields) => Boundary::FromStart(fields + 1),
        Boundary::FromEnd(fields) => Boundary::FromEnd(fields.saturating_sub(1)),
        Boundary::AfterSplit(split, fields) => Boundary::AfterSplit(split, fields + 1),
    }
}
