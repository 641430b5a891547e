//! Turning text files into strings, however they were saved.

use std::borrow::Cow;

pub(super) const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";
/// Ctrl-Z, with which old editors close a file.
pub(super) const END_MARK: u8 = 0x1a;

/// The characters of Windows-1252 from 0x80 to 0x9f. Its other bytes are their own code points.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}',
    '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16,
    /// The guess for whatever is not Unicode.
    Windows1252,
}

/// The text of a file, with LF for every line end, and without a byte-order mark or a closing Ctrl-Z.
pub fn decode(bytes: &[u8]) -> (String, Encoding) {
    let (text, encoding) = decode_characters(bytes);
    (with_plain_line_ends(text), encoding)
}

/// Like `decode`, but if any line ends in LF alone, as those of a saved file do, each CR is data and stays.
pub(super) fn decode_data(bytes: &[u8]) -> String {
    let (text, _) = decode_characters(bytes);
    let has_plain_line_end = text.match_indices('\n').any(|(at, _)| !text[..at].ends_with('\r'));
    if has_plain_line_end { text } else { with_plain_line_ends(text) }
}

fn with_plain_line_ends(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn decode_characters(bytes: &[u8]) -> (String, Encoding) {
    let (text, encoding) = if is_utf16(bytes) {
        (from_utf16(bytes).into(), Encoding::Utf16)
    } else {
        let text = decode_piece(bytes.strip_prefix(UTF8_MARK).unwrap_or(bytes));
        let encoding = if matches!(text, Cow::Borrowed(_)) { Encoding::Utf8 } else { Encoding::Windows1252 };
        (text, encoding)
    };
    let text = text.strip_prefix('\u{feff}').unwrap_or(&text);
    let text = text.trim_end().strip_suffix(char::from(END_MARK)).unwrap_or(text);
    (text.to_owned(), encoding)
}

/// A token or line: UTF-8 if it can be, and Windows-1252 if not.
pub(crate) fn decode_piece(bytes: &[u8]) -> Cow<'_, str> {
    let character = |&byte: &u8| match byte {
        0x80..0xa0 => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => char::from(byte),
    };
    str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(character).collect(), Cow::Borrowed)
}

/// Without a byte-order mark, UTF-16 gives itself away by the zeros of its first two characters.
pub(super) fn is_utf16(start: &[u8]) -> bool {
    matches!(
        start,
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [9..127, 0, 9..127, 0, ..] | [0, 9..127, 0, 9..127, ..]
    )
}

fn from_utf16(bytes: &[u8]) -> String {
    let unit = if matches!(bytes, [0xfe | 0, ..]) { u16::from_be_bytes } else { u16::from_le_bytes };
    char::decode_utf16(bytes.as_chunks().0.iter().map(|&pair| unit(pair)))
        .map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}
