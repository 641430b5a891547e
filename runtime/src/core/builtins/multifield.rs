//! The multifield functions. Those that own their first argument change it in place when they can.

use std::collections::HashSet;
use std::ops::Range;

use crate::core::Core;
use crate::{Error, Multifield, Result, Value};

pub fn create(parts: &[&Value]) -> Multifield {
    Multifield::concat(parts)
}

#[inline(always)]
pub fn length(fields: &Multifield) -> i64 {
    fields.len() as i64
}

#[inline(always)]
pub fn nth(index: i64, fields: &Multifield) -> Value {
    field(index, fields).clone()
}

/// `nth$`, for a field that is only looked at.
#[inline(always)]
pub fn field(index: i64, fields: &Multifield) -> &Value {
    fields.get(index.wrapping_sub(1) as usize).unwrap_or(const { &Value::NIL })
}

/// `first$`, as a part of a `create$`: the field itself, or void if there is none.
#[inline(always)]
pub fn first_field(fields: &Multifield) -> Value {
    fields.first().map_or(Value::VOID, Value::clone)
}

#[inline(always)]
pub fn first(fields: Multifield) -> Multifield {
    let len = fields.len();
    fields.narrow(0..len.min(1))
}

#[inline(always)]
pub fn rest(fields: Multifield) -> Multifield {
    let len = fields.len();
    fields.narrow(len.min(1)..len)
}

#[inline]
pub fn subseq(fields: Multifield, first: i64, last: i64) -> Multifield {
    let end = (last.max(0) as usize).min(fields.len());
    fields.narrow(((first.max(1) - 1) as usize).min(end)..end)
}

/// The offsets of the fields from `first` to `last`, which must all exist.
#[inline]
fn range(function: &str, fields: &[Value], first: i64, last: i64) -> Result<Range<usize>> {
    if 1 <= first && first <= last && last <= fields.len() as i64 {
        Ok(first as usize - 1..last as usize)
    } else {
        Err(out_of_range(function, first, last, fields.len()))
    }
}

#[inline]
pub fn check_range(fields: &Multifield, first: i64, last: i64, function: &str) -> Result<()> {
    range(function, fields, first, last).map(drop)
}

#[cold]
fn out_of_range(function: &str, first: i64, last: i64, len: usize) -> Error {
    let wanted = if first == last { format!("field {first}") } else { format!("fields {first} to {last}") };
    Error::new("MULTIFUN1", format!("{function} cannot reach {wanted} of a multifield of length {len}."))
}

/// Puts the fields of `first` and `rest` in the place of those in `range`.
fn splice(mut fields: Multifield, range: Range<usize>, first: &[Value], rest: &[&Value]) -> Multifield {
    let len = fields.len();
    let added = first.len() + rest.iter().map(|part| part.spread().len()).sum::<usize>();
    fields.reserve(added.saturating_sub(range.len()));
    let mut new = first.iter().chain(rest.iter().flat_map(|part| part.spread())).cloned();
    for (place, field) in fields.make_mut()[range.clone()].iter_mut().zip(&mut new) {
        *place = field;
    }
    if added < range.len() {
        return remove(fields, range.start + added..range.end);
    }
    new.for_each(|field| fields.push_field(field));
    fields.make_mut()[range.end..].rotate_left(len - range.end);
    fields
}

/// Moves whichever side of the gap is shorter.
fn remove(mut fields: Multifield, gap: Range<usize>) -> Multifield {
    let len = fields.len();
    if gap.start <= len - gap.end {
        if gap.start > 0 {
            fields.make_mut()[..gap.end].rotate_right(gap.len());
        }
        fields.narrow(gap.len()..len)
    } else {
        if gap.end < len {
            fields.make_mut()[gap.start..].rotate_left(gap.len());
        }
        fields.narrow(0..len - gap.len())
    }
}

#[inline]
pub fn replace(
    mut fields: Multifield,
    first: i64,
    last: i64,
    new: &Value,
    more: &[&Value],
) -> Result<Multifield> {
    let range = range("replace$", &fields, first, last)?;
    if let (1, [field], []) = (range.len(), new.spread(), more) {
        fields.make_mut()[range.start] = field.clone();
        return Ok(fields);
    }
    Ok(splice(fields, range, new.spread(), more))
}

#[inline]
pub fn delete(fields: Multifield, first: i64, last: i64) -> Result<Multifield> {
    let gap = range("delete$", &fields, first, last)?;
    Ok(remove(fields, gap))
}

/// An index past the end appends. One before the start is reported, and changes nothing.
pub fn insert(fields: Multifield, index: i64, new: &Value, more: &[&Value], cx: &mut Core) -> Multifield {
    if index < 1 {
        cx.report(&out_of_range("insert$", index, index, fields.len()));
        return fields;
    }
    let at = (index as usize - 1).min(fields.len());
    splice(fields, at..at, new.spread(), more)
}

/// An index for a single field; the first and last indices for a run of several.
#[inline]
pub fn member(wanted: &Value, fields: &Multifield) -> Value {
    let Some(words) = wanted.identity() else { return member_run(wanted.spread(), fields) };
    fields.iter().position(|it| it.words() == words).map_or(Value::FALSE, |at| (at as i64 + 1).into())
}

fn member_run(run: &[Value], fields: &[Value]) -> Value {
    if let [field] = run {
        let found = fields.iter().position(|it| it.summary() == field.summary() && it == field);
        return found.map_or(Value::FALSE, |at| (at as i64 + 1).into());
    }
    match find_run(run, fields) {
        None => Value::FALSE,
        Some(found) => Multifield::from_iter([found.start as i64 + 1, found.end as i64]).into(),
    }
}

fn find_run(run: &[Value], fields: &[Value]) -> Option<Range<usize>> {
    (0..=fields.len()).find(|&at| fields[at..].starts_with(run)).map(|at| at..at + run.len())
}

/// Each search goes through the wanted runs in order, so an earlier run wins where two overlap.
pub fn delete_member(mut fields: Multifield, wanted: &Value, more: &[&Value]) -> Multifield {
    let runs = || [wanted].into_iter().chain(more.iter().copied()).map(Value::spread);
    if runs().all(|run| run.len() <= 1) {
        let is_kept = |field: &&Value| !runs().any(|run| run.first() == Some(field));
        return fields.iter().filter(is_kept).cloned().collect();
    }
    // Closing a gap may complete another run.
    while let Some(gap) = runs().filter(|run| !run.is_empty()).find_map(|run| find_run(run, &fields)) {
        fields = remove(fields, gap);
    }
    fields
}

/// What has been put in is not searched again.
pub fn replace_member(
    fields: &Multifield,
    new: &Value,
    wanted: &Value,
    more: &[&Value],
) -> Result<Multifield> {
    let mut replaced = Multifield::with_capacity(fields.len());
    let mut rest = &fields[..];
    while let Some(field) = rest.first() {
        let mut runs = [wanted].into_iter().chain(more.iter().copied()).map(Value::spread);
        let (put, taken) = match runs.find(|run| rest.starts_with(run)) {
            Some([]) => return Err(out_of_range("replace-member$", 1, 0, fields.len())),
            Some(run) => (new.spread(), run.len()),
            None => (std::slice::from_ref(field), 1),
        };
        replaced.extend_from_slice(put);
        rest = &rest[taken..];
    }
    Ok(replaced)
}

/// Tells which fields a multifield holds. A hash table pays only for a long one.
enum Members<'a> {
    Few(&'a [Value]),
    Many(HashSet<&'a Value>),
}

impl<'a> Members<'a> {
    const FEW: usize = 32;

    fn new(fields: &'a [Value], look_ups: usize) -> Self {
        if fields.len().min(look_ups) <= Self::FEW {
            Self::Few(fields)
        } else {
            Self::Many(fields.iter().collect())
        }
    }

    fn contains(&self, field: &Value) -> bool {
        match self {
            Self::Few(fields) => fields.contains(field),
            Self::Many(fields) => fields.contains(field),
        }
    }
}

/// The first of each field.
fn distinct<'a>(fields: impl Iterator<Item = &'a Value>) -> Multifield {
    let (mut kept, mut seen) = (Multifield::new(), HashSet::new());
    for field in fields {
        let few = &kept[..kept.len().min(Members::FEW)];
        if !few.contains(field) && (few.len() < Members::FEW || seen.insert(field)) {
            kept.push_field(field.clone());
        }
    }
    kept
}

pub fn is_subset(part: &Multifield, whole: &Multifield) -> bool {
    let whole = Members::new(whole, part.len());
    part.iter().all(|field| whole.contains(field))
}

pub fn union(sets: &[&Value]) -> Multifield {
    distinct(sets.iter().flat_map(|set| set.fields()))
}

pub fn intersection(sets: &[&Value]) -> Multifield {
    sets.split_first().map_or_else(Multifield::new, |(first, others)| sift(first.fields(), others, true))
}

pub fn difference(first: &Multifield, others: &[&Value]) -> Multifield {
    sift(first, others, false)
}

/// The distinct fields that are in all of `others`, or in none.
fn sift(fields: &[Value], others: &[&Value], in_all: bool) -> Multifield {
    let others: Vec<_> = others.iter().map(|other| Members::new(other.fields(), fields.len())).collect();
    distinct(fields.iter().filter(|field| others.iter().all(|other| other.contains(field) == in_all)))
}

/// CLIPS 6.30's `length`, which also counts the bytes of text.
#[inline]
pub fn old_length(value: &Value) -> i64 {
    value.as_str().map_or(value.fields().len(), str::len) as i64
}

pub fn mv_replace(index: i64, fields: &Multifield, new: &Value, more: &[&Value]) -> Result<Multifield> {
    replace(fields.clone(), index, index, new, more)
}

pub fn mv_subseq(first: i64, last: i64, fields: &Multifield) -> Multifield {
    subseq(fields.clone(), first, last)
}

pub fn mv_delete(index: i64, fields: &Multifield) -> Result<Multifield> {
    delete(fields.clone(), index, index)
}
