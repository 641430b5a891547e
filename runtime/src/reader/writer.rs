//! Values as text: for people, and for the reader.

use std::fmt::{self, Display, Formatter, Write as _};

use crate::{Kind, Value};

/// Displays a value so that it reads back: strings are escaped, and a multifield is its fields alone.
pub struct Readable<'a>(pub &'a Value);

impl Display for Readable<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        match self.0.kind() {
            Kind::String => {
                f.write_char('"')?;
                let mut rest = self.0.text();
                while let Some(at) = rest.find(['"', '\\']) {
                    write!(f, "{}\\{}", &rest[..at], &rest[at..=at])?;
                    rest = &rest[at + 1..];
                }
                write!(f, "{rest}\"")
            }
            Kind::Multifield => self.0.fields().iter().enumerate().try_for_each(|(at, field)| {
                f.write_str(if at == 0 { "" } else { " " })?;
                Readable(field).fmt(f)
            }),
            _ => self.0.fmt(f),
        }
    }
}
