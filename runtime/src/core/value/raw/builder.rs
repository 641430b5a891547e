//! Putting a string together on the stack, where a short text is appended with two stores.

use super::{INDIRECT, Value};
use crate::core::value::{Digits, Kind};

const CAPACITY: usize = 256;

/// Holds whole characters alone. A method that gives `None` has run out of room.
pub(crate) struct TextBuilder {
    bytes: [u8; CAPACITY],
    len: usize,
}

impl TextBuilder {
    #[inline(always)]
    pub fn new() -> Self {
        Self { bytes: [0; CAPACITY], len: 0 }
    }

    /// Appends `text` up to the ASCII character `stop`, and gives the rest, from there on.
    #[inline(always)]
    pub fn push_until<'t>(&mut self, text: &'t str, stop: u8) -> Option<&'t str> {
        let room = self.bytes.get_mut(self.len..self.len + text.len())?;
        let mut count = 0;
        for (place, byte) in room.iter_mut().zip(text.bytes().take_while(|&byte| byte != stop)) {
            *place = byte;
            count += 1;
        }
        let rest = text.get(count..)?;
        self.len += count;
        Some(rest)
    }

    /// Appends the text of a symbol or a string.
    #[inline(always)]
    pub fn push_text(&mut self, text: &Value) -> Option<()> {
        if text.has(INDIRECT) || !text.kind().is_text() {
            return self.push_str(text.text());
        }
        *self.bytes.get_mut(self.len..)?.first_chunk_mut()? = text.inline_bytes().to_le_bytes();
        self.len += text.inline_len();
        Some(())
    }

    #[inline(always)]
    pub fn push_integer(&mut self, integer: i64) -> Option<()> {
        match integer {
            0..10 => self.push_bytes(&[b'0' + integer as u8]),
            _ => self.push_bytes(Digits::of(integer).as_bytes()),
        }
    }

    #[inline(always)]
    pub fn push_str(&mut self, text: &str) -> Option<()> {
        self.push_bytes(text.as_bytes())
    }

    #[inline(always)]
    fn push_bytes(&mut self, characters: &[u8]) -> Option<()> {
        self.bytes.get_mut(self.len..self.len + characters.len())?.copy_from_slice(characters);
        self.len += characters.len();
        Some(())
    }

    #[inline(always)]
    pub fn to_value(&self) -> Value {
        // SAFETY: `len` only ever moves past whole characters. Checking them would cost as much as writing them did.
        Value::from_text(Kind::String, unsafe { str::from_utf8_unchecked(&self.bytes[..self.len]) })
    }
}
