//! Joining texts and small integers in registers, where the result fits in a value.

use super::text::INLINE_CAPACITY;
use super::{INDIRECT, Value};
use crate::Kind;

/// Whole characters, as the little-endian number that their bytes spell.
#[derive(Clone, Copy)]
struct Short {
    bytes: u128,
    len: usize,
}

impl Short {
    #[inline(always)]
    fn of(value: &Value) -> Option<Self> {
        if value.kind().is_text() && !value.has(INDIRECT) {
            return Some(Self { bytes: value.inline_bytes(), len: value.inline_len() });
        }
        let mut rest = value.as_integer().filter(|integer| (0..100_000_000).contains(integer))? as u32;
        let (mut digits, mut len) = (0_u64, 0);
        loop {
            (digits, len) = (digits << 8 | u64::from(u32::from(b'0') + rest % 10), len + 1);
            rest /= 10;
            if rest == 0 {
                return Some(Self { bytes: digits.into(), len });
            }
        }
    }

    #[inline(always)]
    fn followed_by(self, tail: Self) -> Option<Self> {
        let len = self.len + tail.len;
        (len <= INLINE_CAPACITY).then(|| Self { bytes: self.bytes | tail.bytes << (8 * self.len), len })
    }
}

impl Value {
    /// The symbol that `self` and `tail` spell, if it is short and needs no formatting.
    #[inline(always)]
    pub(crate) fn short_symbol(&self, tail: &[&Value]) -> Option<Self> {
        let whole =
            tail.iter().try_fold(Short::of(self)?, |text, part| text.followed_by(Short::of(part)?))?;
        Some(Self::inline_text(Kind::Symbol, whole.len, whole.bytes))
    }

    /// Appends a short text or a small integer to this string, and tells whether `tail` is one of those.
    #[inline(always)]
    pub(crate) fn push_short(&mut self, tail: &Self) -> bool {
        let Some(tail) = Short::of(tail) else { return false };
        match Short::of(self).and_then(|text| text.followed_by(tail)) {
            Some(whole) => *self = Self::inline_text(Kind::String, whole.len, whole.bytes),
            None => self.push_str_long(Self::inline_text(Kind::String, tail.len, tail.bytes).text()),
        }
        true
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_short_join_equals_the_same_text_made_at_once() {
        let join = |head: &str, number| Value::string(head).short_symbol(&[&Value::integer(number)]);
        for (head, number) in [("", 0), ("é", 10), ("twelve bytes", 42), ("sixish", 99_999_999)] {
            assert_eq!(join(head, number), Some(Value::symbol(&format!("{head}{number}"))));
        }
        for (head, number) in [("twelve bytes", 100), ("", -1), ("", 100_000_000), ("a text that is long", 1)]
        {
            assert_eq!(join(head, number), None);
        }
    }
}
