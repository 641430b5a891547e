//! Sources that are not Unicode.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use clp_front::diagnostic::Diagnostic;
use clp_front::source::{FileId, Span};
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

/// The encoding that a label of the WHATWG Encoding Standard names, such as `windows-1251` or `sjis`.
pub fn encoding_named(label: &str) -> Result<&'static Encoding, String> {
    match Encoding::for_label_no_replacement(label.as_bytes()) {
        Some(encoding) if encoding.is_ascii_compatible() && encoding != UTF_8 => Ok(encoding),
        // Unicode is recognised without being named.
        Some(encoding) if encoding.name().starts_with("UTF") => Ok(WINDOWS_1252),
        _ => Err(format!(
            "`{label}` is not a supported encoding; labels look like `windows-1251`, `koi8-r` or `shift_jis`"
        )),
    }
}

/// The warning for a file that is not Unicode, unless it reads well in the encoding that was `chosen`.
pub(super) fn doubt(
    bytes: &[u8],
    text: &str,
    file: FileId,
    chosen: Option<&'static Encoding>,
) -> Option<Diagnostic> {
    let is_doubtful =
        |it: char| if chosen.is_some() { it == char::REPLACEMENT_CHARACTER } else { !it.is_ascii() };
    let (at, character) = text.char_indices().find(|&(_, character)| is_doubtful(character))?;
    let used = chosen.unwrap_or(WINDOWS_1252);
    let message = match chosen {
        Some(chosen) => format!("this file is neither UTF-8 nor {}", chosen.name()),
        None => "this file is not UTF-8, and is read as Windows-1252".into(),
    };
    let hint = match likeliest(bytes) {
        likely if likely == used => "save it as UTF-8, or name its encoding with `--encoding`".into(),
        likely => format!(
            "it looks like {0}; pass `--encoding {0}`, or save it as UTF-8",
            likely.name().to_lowercase()
        ),
    };
    Some(Diagnostic::warning(Span::new(file, at..at + character.len_utf8()), message).hint(hint))
}

fn likeliest(bytes: &[u8]) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}
