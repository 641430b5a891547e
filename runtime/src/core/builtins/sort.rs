//! `sort`: a merge sort that makes the same comparisons as CLIPS, in the same order.

use std::mem;

use crate::core::value::Borrowed;
use crate::{Multifield, Result, Value};

#[inline]
pub fn sort_by<State>(
    belongs_after: fn(&Multifield, &mut State) -> Result<Value>,
    parts: &[&Value],
    cx: &mut State,
) -> Result<Multifield> {
    sort_with(parts, |pair| Ok(belongs_after(&Borrowed::new(pair), cx)?.is_true()))
}

/// `belongs_after` tells whether the first of two fields must follow the second.
#[inline]
pub(crate) fn sort_with(
    parts: &[&Value],
    mut belongs_after: impl FnMut(&[Value; 2]) -> Result<bool>,
) -> Result<Multifield> {
    let mut fields = Multifield::concat(parts);
    let mut spare = Vec::with_capacity(fields.len().div_ceil(2));
    merge_sort(fields.make_mut(), &mut spare, &mut belongs_after)?;
    Ok(fields)
}

fn merge_sort(
    fields: &mut [Value],
    spare: &mut Vec<Value>,
    belongs_after: &mut impl FnMut(&[Value; 2]) -> Result<bool>,
) -> Result<()> {
    if let Ok(pair) = <&mut [Value; 2]>::try_from(&mut *fields) {
        return belongs_after(pair).map(|is_reversed| pair.swap(0, is_reversed.into()));
    }
    if fields.len() < 2 {
        return Ok(());
    }
    let middle = fields.len().div_ceil(2);
    merge_sort(&mut fields[..middle], spare, belongs_after)?;
    merge_sort(&mut fields[middle..], spare, belongs_after)?;

    // The fields are moved, never cloned: `heads` holds the next of each half.
    let take = |field: &mut Value| mem::replace(field, Value::VOID);
    spare.extend(fields[1..middle].iter_mut().map(take));
    let mut heads = [take(&mut fields[0]), take(&mut fields[middle])];
    let (mut left, mut right, mut out) = (spare.drain(..), middle + 1, 0);
    loop {
        let side = usize::from(belongs_after(&heads)?);
        let next = if side == 0 { left.next() } else { fields.get_mut(right).map(take) };
        right += side;
        let Some(next) = next else {
            // What remains of the right half is already in place.
            heads.swap(0, side);
            [fields[out], fields[out + 1]] = heads;
            for (field, at) in left.zip(out + 2..) {
                fields[at] = field;
            }
            return Ok(());
        };
        fields[out] = mem::replace(&mut heads[side], next);
        out += 1;
    }
}
