//! A hash map for keys that are names.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use super::Value;

pub(crate) type NameMap<T> = HashMap<Value, T, BuildHasherDefault<NameHasher>>;

/// One multiplication for a short name, which is a single word to a hasher.
#[derive(Default)]
pub(crate) struct NameHasher(u64);

impl Hasher for NameHasher {
    #[inline]
    fn write_u64(&mut self, word: u64) {
        let product = u128::from(self.0 ^ word) * 0x9e37_79b9_7f4a_7c15;
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            self.write_u64(chunk.iter().fold(1, |word, &byte| word << 8 | u64::from(byte)));
        }
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
