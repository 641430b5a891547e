//! Integers as text, for the paths on which that must be fast.

/// An integer in decimal, made without the formatting machinery or an allocation.
pub(crate) struct Digits {
    bytes: [u8; 20],
    start: usize,
}

impl Digits {
    #[inline]
    pub(crate) fn of(integer: i64) -> Self {
        let mut digits = Self { bytes: [b'-'; 20], start: 20 };
        let mut rest = integer.unsigned_abs();
        loop {
            digits.start -= 1;
            digits.bytes[digits.start] = b'0' + (rest % 10) as u8;
            rest /= 10;
            if rest == 0 {
                break;
            }
        }
        digits.start -= usize::from(integer < 0);
        digits
    }

    #[inline]
    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.bytes[self.start..]
    }

    #[inline]
    pub(crate) fn as_str(&self) -> &str {
        str::from_utf8(self.as_bytes()).unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn digits_match_the_standard_library() {
        for integer in [0, 7, -7, 10, i64::MAX, i64::MIN] {
            assert_eq!(Digits::of(integer).as_str(), integer.to_string());
        }
    }
}
