//! Quick hashes of values, all of whose bits are well mixed.

use crate::Value;

/// The hash of a key. Its top bit is set, so that a word can hold either a hash or something else.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Hash(pub(crate) u32);

impl Hash {
    pub(crate) const NONE: Self = Self(0);
    pub(crate) const TOP_BIT: u32 = 1 << 31;
    pub(crate) const OF_NO_KEY: Self = Self::of_bits(0);

    /// That of a key with these values.
    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "an iterator costs rustc more, in every instance")]
    pub fn of<const WIDTH: usize>(key: [&Value; WIDTH]) -> Self {
        let mut hasher = KeyHasher::default();
        for at in 0..WIDTH {
            hasher = hasher.add(key[at]);
        }
        hasher.finish()
    }

    #[inline(always)]
    pub(crate) const fn of_bits(bits: u32) -> Self {
        Self(bits | Self::TOP_BIT)
    }

    #[inline(always)]
    pub(crate) fn index(self, mask: usize) -> usize {
        self.0 as usize & mask
    }
}

/// Hashes the values of a key, one after another.
#[derive(Clone, Copy, Default)]
pub(crate) struct KeyHasher(u64);

impl KeyHasher {
    #[inline(always)]
    pub(crate) fn add(self, value: &Value) -> Self {
        Self(mix(self.0, word(value)))
    }

    #[inline(always)]
    pub(crate) fn add_number(self, number: u32) -> Self {
        Self(mix(self.0, number.into()))
    }

    #[inline(always)]
    pub(crate) fn finish(self) -> Hash {
        Hash::of_bits(self.0 as u32)
    }
}

/// A fact's hash is a sum, with a term for each slot, so that a modify need only hash what it changes.
#[inline(always)]
pub(crate) fn of_slot(slot: usize, value: &Value) -> u32 {
    mix((slot as u64).wrapping_mul(0xd6e8_feb8_6659_fd93), word(value)) as u32
}

#[inline(always)]
pub(crate) fn of_slots<'a>(slots: impl Iterator<Item = &'a Value>) -> u32 {
    let mut hash = 0_u32;
    for (at, value) in slots.enumerate() {
        hash = hash.wrapping_add(of_slot(at, value));
    }
    hash
}

#[inline(always)]
fn mix(hash: u64, word: u64) -> u64 {
    let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}

#[inline(always)]
fn word(value: &Value) -> u64 {
    match value.identity() {
        Some((head, payload)) => head.rotate_left(29) ^ payload,
        None => value.fingerprint().unwrap_or_else(|| word_of_contents(value)),
    }
}

#[inline(never)]
fn word_of_contents(value: &Value) -> u64 {
    if let Some(fields) = value.as_multifield() {
        // Each field costs one multiplication, and the caller mixes the result.
        let mut hash = fields.len() as u64;
        for field in fields.iter() {
            hash = (hash.rotate_left(23) ^ word(field)).wrapping_mul(0xf135_7aea_2e62_a9c5);
        }
        return hash;
    }
    // A string that is kept apart from its value is longer than a word.
    let text = value.text().as_bytes();
    let words = text.as_chunks::<8>().0.iter().chain(text.last_chunk());
    words.fold(text.len() as u64, |hash, bytes| mix(hash, u64::from_le_bytes(*bytes)))
}
