//! Pairs and lists.

use std::collections::BTreeSet;

use super::cell::{Cell, Pair};
use super::failure::wrong_type;
use super::{NIL, eq, equal};
use crate::context::Context;
use crate::{Error, Multifield, Number, Result, Value};

#[inline]
pub(super) fn as_pair(value: &Value) -> Option<&Pair> {
    if let Cell::Pair(pair) = Cell::of(value)? { Some(pair) } else { None }
}

/// Visits each element, and gives what ends the list: `nil`, unless it is dotted.
pub(super) fn for_each(list: &Value, mut visit: impl FnMut(&Value)) -> Result<Value> {
    let (mut start, mut altered) = (list.clone(), BTreeSet::new());
    loop {
        let mut rest = &start;
        while let Some([car, cdr]) = as_pair(rest).and_then(Pair::unaltered) {
            visit(car);
            rest = cdr;
        }
        let Some(pair) = as_pair(rest) else { return Ok(rest.clone()) };
        if !altered.insert(rest.bits()) {
            return Err(Error::new("GAMMA6", "The list is circular, and so has no end."));
        }
        visit(&pair.part(0));
        start = pair.part(1);
    }
}

pub(super) fn to_vec(list: &Value) -> Result<Vec<Value>> {
    let mut elements = Vec::new();
    for_each(list, |element| elements.push(element.clone()))?;
    Ok(elements)
}

/// Puts elements in front of `tail`.
pub(super) fn prepend(elements: impl DoubleEndedIterator<Item = Value>, tail: Value) -> Value {
    elements.rfold(tail, |rest, element| cons(element, rest))
}

pub(super) fn list_of(elements: &[Value]) -> Value {
    prepend(elements.iter().cloned(), NIL)
}

pub fn cons(car: Value, cdr: Value) -> Value {
    Cell::Pair(Pair::new(car, cdr)).into_value()
}

pub fn list(elements: &[&Value]) -> Value {
    prepend(elements.iter().copied().cloned(), NIL)
}

pub fn car(list: &Value) -> Value {
    as_pair(list).map_or(NIL, |pair| pair.part(0))
}

pub fn cdr(list: &Value) -> Value {
    as_pair(list).map_or(NIL, |pair| pair.part(1))
}

macro_rules! compositions {
    ($($name:ident = $outer:ident $inner:ident,)*) => {$(
        pub fn $name(list: &Value) -> Value {
            $outer(&$inner(list))
        }
    )*};
}

compositions! {
    caar = car car, cadr = car cdr, cdar = cdr car, cddr = cdr cdr,
    caaar = car caar, caadr = car cadr, cadar = car cdar, caddr = car cddr,
    cdaar = cdr caar, cdadr = cdr cadr, cddar = cdr cdar, cdddr = cdr cddr,
}

fn repeatedly(step: fn(&Value) -> Value, list: &Value, times: Number) -> Value {
    let mut steps = std::iter::successors(Some(list.clone()), |rest| rest.is_true().then(|| step(rest)));
    steps.nth(times.to_i64().clamp(0, i32::MAX.into()) as usize).unwrap_or(NIL)
}

pub fn nth_car(list: &Value, times: Number) -> Value {
    repeatedly(car, list, times)
}

pub fn nth_cdr(list: &Value, times: Number) -> Value {
    repeatedly(cdr, list, times)
}

pub fn length(sequence: &Value) -> Result<i64> {
    if let Some(Cell::Array(slots)) = Cell::of(sequence) {
        return Ok(slots.lock().len() as i64);
    }
    let mut count = 0;
    for_each(sequence, |_| count += 1)?;
    Ok(count)
}

/// The result shares the last list.
pub fn append(lists: &[&Value]) -> Result<Value> {
    let Some((&last, others)) = lists.split_last() else { return Ok(NIL) };
    others.iter().try_rfold(last.clone(), |tail, list| {
        Ok(prepend(to_vec(expect_list("append", list)?)?.into_iter(), tail))
    })
}

pub fn nappend(lists: &[&Value], cx: &mut Context) -> Result<Value> {
    let Some((&last, others)) = lists.split_last() else { return Ok(NIL) };
    others.iter().try_rfold(last.clone(), |tail, &list| match length(expect_list("nappend", list)?)? {
        0 => Ok(tail),
        count => rplacd(&nth_cdr(list, (count - 1).into()), tail, cx).map(|_| list.clone()),
    })
}

pub(super) fn expect_list<'v>(function: &str, value: &'v Value) -> Result<&'v Value> {
    if super::list_p(value) { Ok(value) } else { Err(wrong_type(function, "a list", value)) }
}

pub fn rplaca(pair: &Value, car: Value, cx: &mut Context) -> Result<Value> {
    replace_part("rplaca", pair, 0, car, cx)
}

pub fn rplacd(pair: &Value, cdr: Value, cx: &mut Context) -> Result<Value> {
    replace_part("rplacd", pair, 1, cdr, cx)
}

fn replace_part(function: &str, pair: &Value, index: usize, part: Value, cx: &mut Context) -> Result<Value> {
    let slots = as_pair(pair).ok_or_else(|| wrong_type(function, "a pair", pair))?.alterable();
    slots.put(pair, index, part.clone(), cx);
    Ok(part)
}

pub fn reverse(list: &Value) -> Result<Value> {
    if as_pair(list).is_none() {
        return Ok(list.clone());
    }
    let mut reversed = NIL;
    for_each(list, |element| reversed = cons(element.clone(), std::mem::replace(&mut reversed, NIL)))?;
    Ok(reversed)
}

/// The list and each of its tails, down to the `nil` at its end.
pub fn tails(list: &Value) -> Result<Multifield> {
    let count = length(expect_list("with ... on", list)?)? as usize;
    Ok(std::iter::successors(Some(list.clone()), |rest| Some(cdr(rest))).take(count + 1).collect())
}

/// The first tail whose first element passes `test`.
fn tail_where(list: &Value, test: impl Fn(&Value) -> bool) -> Result<Value> {
    Ok(to_vec(list)?.iter().position(test).map_or(NIL, |at| nth_cdr(list, (at as i64).into())))
}

pub fn find(wanted: &Value, list: &Value) -> Result<Value> {
    tail_where(list, |element| eq(element, wanted))
}

pub fn find_equal(wanted: &Value, list: &Value) -> Result<Value> {
    tail_where(list, |element| equal(element, wanted))
}

pub fn assoc(key: &Value, list: &Value) -> Result<Value> {
    tail_where(list, |entry| eq(&car(entry), key))
}

pub fn assoc_equal(key: &Value, list: &Value) -> Result<Value> {
    tail_where(list, |entry| equal(&car(entry), key))
}
