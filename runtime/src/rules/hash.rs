//! Quick hashes of values, all of whose bits are well mixed.

use crate::Value;

#[inline(always)]
pub(super) fn of_key<'a>(values: impl Iterator<Item = &'a Value>) -> u32 {
    values.fold(0, |hash, value| mix(hash, word(value))) as u32
}

/// Equal to [`of_key`], unless some of the values keep their contents elsewhere.
#[inline(always)]
pub(super) fn of_words<'a>(values: impl Iterator<Item = &'a Value>) -> u32 {
    values.fold(0, |hash, value| mix(hash, word_of_bits(value))) as u32
}

/// A sum, with a term for each slot, so that a modify need only hash what it changes.
#[inline(never)]
pub(super) fn of_fact(template: u32, slots: &[Value]) -> u32 {
    slots
        .iter()
        .enumerate()
        .map(|(at, value)| of_slot(at, value))
        .fold(of_template(template), u32::wrapping_add)
}

#[inline(always)]
pub(super) fn of_template(template: u32) -> u32 {
    template.wrapping_mul(0x9e37_79b1)
}

#[inline(always)]
pub(super) fn of_slot(slot: usize, value: &Value) -> u32 {
    mix((slot as u64).wrapping_mul(0xd6e8_feb8_6659_fd93), word(value)) as u32
}

#[inline(always)]
fn mix(hash: u64, word: u64) -> u64 {
    let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

#[inline(always)]
fn word(value: &Value) -> u64 {
    if value.identity().is_some() { word_of_bits(value) } else { word_of_contents(value) }
}

#[inline(always)]
fn word_of_bits(value: &Value) -> u64 {
    let (head, payload) = value.words();
    head.rotate_left(29) ^ payload
}

#[cold]
fn word_of_contents(value: &Value) -> u64 {
    if let Some(fields) = value.as_multifield() {
        return fields.iter().fold(fields.len() as u64, |hash, field| mix(hash, word(field)));
    }
    // Text that is kept apart from its value is longer than a word.
    let text = value.text().as_bytes();
    let words = text.as_chunks::<8>().0.iter().chain(text.last_chunk());
    words.fold(text.len() as u64, |hash, bytes| mix(hash, u64::from_le_bytes(*bytes)))
}
