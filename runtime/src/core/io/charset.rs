//! How to read text that is not Unicode.

use std::borrow::Cow;

#[derive(Clone, Copy, Debug)]
pub enum Charset {
    /// The characters of the bytes from 0x80 on. The compiler writes them down, so that a program links no decoder.
    SingleByte(&'static [char; 128]),
    #[cfg(feature = "encoding")]
    Standard(&'static encoding_rs::Encoding),
}

/// From 0xa0 on, its bytes are their own code points.
static WINDOWS_1252: [char; 128] = {
    const UP_TO_A0: [char; 32] = [
        '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}',
        '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
    ];
    let (mut all, mut at) = (['\0'; 128], 0);
    while at < all.len() {
        all[at] = if at < UP_TO_A0.len() { UP_TO_A0[at] } else { (0x80 + at as u8) as char };
        at += 1;
    }
    all
};

impl Default for Charset {
    fn default() -> Self {
        Self::WINDOWS_1252
    }
}

impl Charset {
    pub const WINDOWS_1252: Self = Self::SingleByte(&WINDOWS_1252);

    /// A token, a line or a file: UTF-8 if it can be, and in this character set if not.
    #[inline]
    pub(crate) fn decode(self, bytes: &[u8]) -> Cow<'_, str> {
        str::from_utf8(bytes).map_or_else(|_| self.decode_legacy(bytes).into(), Cow::Borrowed)
    }

    #[cold]
    fn decode_legacy(self, bytes: &[u8]) -> String {
        match self {
            Self::SingleByte(high) => {
                let character =
                    |&byte: &u8| byte.checked_sub(0x80).map_or(byte.into(), |at| high[usize::from(at)]);
                bytes.iter().map(character).collect()
            }
            #[cfg(feature = "encoding")]
            Self::Standard(encoding) => encoding.decode_without_bom_handling(bytes).0.into(),
        }
    }

    /// Whether the next byte finishes a character. In Shift JIS or Big5, it may look like a `\` or a `|`.
    pub(crate) fn ends_inside_character(self, bytes: &[u8]) -> bool {
        !matches!(self, Self::SingleByte(_))
            && bytes.last().is_some_and(|last| !last.is_ascii())
            && self.decode(bytes).ends_with(char::REPLACEMENT_CHARACTER)
    }
}
