//! Symbols, strings and instance names.

use std::{mem, ptr, slice, str};

use super::buffer::{Header, grown};
use super::{COUNTED, INDIRECT, Value, WIDE};
use crate::Kind;

pub(super) const INLINE_CAPACITY: usize = 14;

/// 24 bits that stand for a long symbol in a hash, and let most unequal ones differ in `head` alone.
/// Strings go without, as they are appended to.
const fn fingerprint(kind: Kind, text: &[u8]) -> u64 {
    const fn mix(hash: u64, word: &[u8; 8]) -> u64 {
        (hash.rotate_left(23) ^ u64::from_le_bytes(*word)).wrapping_mul(0x9e37_79b9_7f4a_7c15)
    }
    let (false, Some(last)) = (matches!(kind, Kind::String), text.last_chunk()) else { return 0 };
    let (mut hash, mut rest) = (0, text);
    while let Some((word, after)) = rest.split_first_chunk() {
        (hash, rest) = (mix(hash, word), after);
    }
    hash = mix(hash, last);
    (hash ^ hash >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40
}

/// The little-endian number that up to sixteen bytes spell, read without calling `memcpy`.
#[inline]
const fn pack(bytes: &[u8]) -> u128 {
    let len = bytes.len();
    if let (Some(low), Some(high)) = (bytes.first_chunk::<8>(), bytes.last_chunk::<8>()) {
        u64::from_le_bytes(*low) as u128 | (u64::from_le_bytes(*high) as u128) << (8 * (len - 8))
    } else if let (Some(low), Some(high)) = (bytes.first_chunk::<4>(), bytes.last_chunk::<4>()) {
        (u32::from_le_bytes(*low) as u64 | (u32::from_le_bytes(*high) as u64) << (8 * (len - 4))) as u128
    } else if len > 0 {
        let (middle, last) = (len / 2, len - 1);
        (bytes[0] as u32 | (bytes[middle] as u32) << (8 * middle) | (bytes[last] as u32) << (8 * last))
            as u128
    } else {
        0
    }
}

impl Value {
    #[inline]
    pub(super) const fn inline_text(kind: Kind, len: usize, bytes: u128) -> Self {
        let payload = ptr::without_provenance((bytes >> 48) as usize);
        Self::assemble(kind, (len as u64) << 8 | (bytes as u64) << 16, payload)
    }

    #[inline(always)]
    pub(super) fn inline_len(&self) -> usize {
        usize::from((self.head.get() >> 8) as u8)
    }

    #[inline(always)]
    pub(super) fn inline_bytes(&self) -> u128 {
        u128::from(self.tag()) | u128::from(self.bits()) << 48
    }

    const fn long_text_head(kind: Kind, text: &str) -> u64 {
        assert!(text.len() <= u32::MAX as usize);
        let wide = if text.is_ascii() { 0 } else { WIDE };
        INDIRECT | wide | fingerprint(kind, text.as_bytes()) << 8 | (text.len() as u64) << 32
    }

    /// Text that needs no allocation, for the literals of a program.
    #[doc(hidden)]
    pub const fn literal(kind: Kind, text: &'static str) -> Self {
        assert!(kind.is_text());
        if text.len() <= INLINE_CAPACITY {
            Self::inline_text(kind, text.len(), pack(text.as_bytes()))
        } else {
            Self::assemble(kind, Self::long_text_head(kind, text), text.as_ptr())
        }
    }

    /// A symbol, string or instance name with a copy of `text`.
    #[inline]
    pub(crate) fn from_text(kind: Kind, text: &str) -> Self {
        assert!(kind.is_text());
        if text.len() <= INLINE_CAPACITY {
            Self::inline_text(kind, text.len(), pack(text.as_bytes()))
        } else {
            Self::long_text(kind, text)
        }
    }

    fn long_text(kind: Kind, text: &str) -> Self {
        let bytes = Header::allocate::<u8>(text.len());
        // SAFETY: the new buffer has room for the text.
        unsafe { bytes.copy_from_nonoverlapping(text.as_ptr(), text.len()) };
        Self::assemble(kind, COUNTED | Self::long_text_head(kind, text), bytes)
    }

    /// The text of a symbol, string or instance name.
    #[inline]
    pub fn as_str(&self) -> Option<&str> {
        if !self.kind().is_text() {
            return None;
        }
        let (start, len) = if self.has(INDIRECT) {
            (self.payload, self.indirect_len())
        } else {
            (ptr::from_ref(self).cast::<u8>().wrapping_add(2), self.inline_len())
        };
        // SAFETY: text is made only of whole `str`s, laid out as the module's table says.
        Some(unsafe { str::from_utf8_unchecked(slice::from_raw_parts(start, len)) })
    }

    /// For a long symbol or instance name, a word that equal ones share and others seldom do.
    #[inline(always)]
    pub(crate) fn fingerprint(&self) -> Option<u64> {
        (self.has(INDIRECT) && matches!(self.kind(), Kind::Symbol | Kind::InstanceName))
            .then(|| self.summary())
    }

    /// For two long texts of one length. Most are names, for which a call of `memcmp` would cost the most.
    #[inline(always)]
    pub(super) fn same_long_text(&self, other: &Self) -> bool {
        let (left, right) = (self.text().as_bytes(), other.text().as_bytes());
        if (16..=32).contains(&left.len()) {
            left.first_chunk::<16>() == right.first_chunk() && left.last_chunk::<16>() == right.last_chunk()
        } else {
            left == right
        }
    }

    /// Whether each character of this text is one byte, in constant time.
    #[inline]
    pub(crate) fn is_ascii(&self) -> bool {
        if self.has(INDIRECT) {
            !self.has(WIDE)
        } else {
            (self.head.get() | self.bits()) & 0x8080_8080_8080_8080 == 0
        }
    }

    /// The length of a text that is all ASCII.
    #[inline(always)]
    pub(crate) fn ascii_len(&self) -> Option<usize> {
        self.is_ascii().then(|| if self.has(INDIRECT) { self.indirect_len() } else { self.inline_len() })
    }

    /// Appends to this text, which becomes a string. An unshared string grows in place.
    #[inline]
    pub(crate) fn push_str(&mut self, tail: &str) {
        let len = self.inline_len();
        if self.kind().is_text() && !self.has(INDIRECT) && len + tail.len() <= INLINE_CAPACITY {
            let bytes = self.inline_bytes() | pack(tail.as_bytes()) << (8 * len);
            *self = Self::inline_text(Kind::String, len + tail.len(), bytes);
        } else {
            self.push_str_long(tail);
        }
    }

    pub(super) fn push_str_long(&mut self, tail: &str) {
        let len = self.text().len();
        let total = len + tail.len();
        if total <= INLINE_CAPACITY {
            // Only a value that is not text gets here.
            *self = Self::from_text(Kind::String, tail);
            return;
        }
        let wide = if self.is_ascii() && tail.is_ascii() { 0 } else { WIDE };
        let rest = COUNTED | INDIRECT | wide | (total as u64) << 32;
        let in_place =
            self.kind().is_text() && self.unique_header().is_some_and(|h| total <= h.capacity as usize);
        let bytes = if in_place {
            self.payload.cast_mut()
        } else {
            Header::allocate(grown::<u8>(total, len).max(40))
        };
        // SAFETY: the buffer has room for `total` bytes, and nothing else refers to it.
        unsafe {
            if !in_place {
                bytes.copy_from_nonoverlapping(self.text().as_ptr(), len);
            }
            bytes.add(len).copy_from_nonoverlapping(tail.as_ptr(), tail.len());
        }
        let old = mem::replace(self, Self::assemble(Kind::String, rest, bytes));
        if in_place {
            mem::forget(old);
        }
    }
}
