//! Turning text files into strings, however they were saved.

use std::borrow::Cow;

use super::Charset;

pub(super) const UTF8_MARK: &[u8] = b"\xef\xbb\xbf";
/// Ctrl-Z, with which old editors close a file.
pub(super) const END_MARK: u8 = 0x1a;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16,
    /// Not Unicode, and so in the [`Charset`] that was given.
    Legacy,
}

/// The text of a file, with LF for every line end, and without a byte-order mark or a closing Ctrl-Z.
pub fn decode(bytes: &[u8], charset: Charset) -> (String, Encoding) {
    let (text, encoding) = decode_characters(bytes, charset);
    (with_plain_line_ends(text), encoding)
}

/// Like `decode`, but if any line ends in LF alone, as those of a saved file do, each CR is data and stays.
pub(super) fn decode_data(bytes: &[u8], charset: Charset) -> String {
    let (text, _) = decode_characters(bytes, charset);
    let has_plain_line_end = text.match_indices('\n').any(|(at, _)| !text[..at].ends_with('\r'));
    if has_plain_line_end { text } else { with_plain_line_ends(text) }
}

fn with_plain_line_ends(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

fn decode_characters(bytes: &[u8], charset: Charset) -> (String, Encoding) {
    let (text, encoding) = if is_utf16(bytes) {
        (from_utf16(bytes).into(), Encoding::Utf16)
    } else {
        let text = charset.decode(bytes.strip_prefix(UTF8_MARK).unwrap_or(bytes));
        let encoding = if matches!(text, Cow::Borrowed(_)) { Encoding::Utf8 } else { Encoding::Legacy };
        (text, encoding)
    };
    let text = text.strip_prefix('\u{feff}').unwrap_or(&text);
    let text = text.trim_end().strip_suffix(char::from(END_MARK)).unwrap_or(text);
    (text.to_owned(), encoding)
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
