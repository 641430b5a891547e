//! How values become the keys and the coordinates of an index.

use std::hash::{Hash as _, Hasher as _};

use super::Keys;
use crate::value::{NameHasher, Types};
use crate::{Number, Value};

/// Makes the keys of one member or probe. Values that are equal give equal keys; others seldom do.
pub(crate) struct KeyMaker {
    hash: u64,
    /// The multifield of a `member$`, each of whose fields gives a key.
    list: Option<Value>,
}

impl KeyMaker {
    pub(crate) fn new(seed: u64) -> Self {
        Self { hash: mix(0, seed), list: None }
    }

    /// The key under which the strays go, before anything is added.
    pub(crate) fn of_strays(&self) -> u64 {
        !self.hash
    }

    /// For `eq`.
    pub(crate) fn add(&mut self, value: &Value) {
        self.hash = mix(self.hash, word(value));
    }

    /// For `=`. This and the rest give none for a value that makes a stray.
    pub(crate) fn add_number(&mut self, value: &Value) -> Option<()> {
        // Adding zero makes -0.0 into 0.0.
        self.hash = mix(self.hash, (coordinate(value)? + 0.0).to_bits().rotate_left(32));
        Some(())
    }

    /// For `str-compare`.
    pub(crate) fn add_text(&mut self, value: &Value) -> Option<()> {
        let mut hasher = NameHasher::default();
        hasher.write(value.is(Types::TEXT).then(|| value.text().as_bytes())?);
        self.hash = mix(self.hash, hasher.finish());
        Some(())
    }

    /// For the first argument of `member$`, or with `is_list` for the second.
    pub(crate) fn add_membership(&mut self, value: Value, is_list: bool) -> Option<()> {
        value.is(if is_list { Types::MULTIFIELD } else { Types::FIELD }).then(|| self.list = Some(value))
    }

    #[inline]
    pub(crate) fn finish(self) -> Keys {
        match self.list.as_ref().map(Value::spread) {
            None => Keys::One(self.hash),
            Some([only]) => Keys::One(mix(self.hash, word(only))),
            Some(fields) => Keys::of(fields.iter().map(|field| mix(self.hash, word(field)))),
        }
    }
}

fn word(value: &Value) -> u64 {
    let mut hasher = NameHasher::default();
    value.hash(&mut hasher);
    hasher.finish()
}

fn mix(hash: u64, word: u64) -> u64 {
    let mut hasher = NameHasher::default();
    hasher.write_u64(hash.rotate_left(5) ^ word);
    hasher.write_u64(1);
    hasher.finish()
}

/// A number other than `nan`, as a float. Large integers that differ can get the same one, but never a wrong order.
#[inline]
pub(crate) fn coordinate(value: &Value) -> Option<f64> {
    value.as_number().map(Number::to_f64).filter(|float| !float.is_nan())
}

/// The limit that admits the coordinates of all the numbers below one that has this coordinate.
pub(crate) fn below(limit: f64) -> f64 {
    const EXACT_INTEGERS: f64 = (1_u64 << f64::MANTISSA_DIGITS) as f64;
    if limit.abs() < EXACT_INTEGERS { limit.next_down() } else { limit }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_that_are_equal_have_one_key() {
        let key = |value: Value| {
            let mut maker = KeyMaker::new(0);
            maker.add_number(&value).map(|()| maker.finish().all()[0])
        };
        assert_eq!((key(1.into()), key(0.into())), (key(1.0.into()), key((-0.0).into())));
        assert_ne!(key(1.into()), key(2.into()));
        assert_eq!((key(f64::NAN.into()), key(Value::NIL)), (None, None));
    }

    #[test]
    fn a_strict_limit_keeps_the_integers_that_a_float_cannot_tell_apart() {
        assert!(below(5.0) < 5.0 && below(5.0) > 4.999);
        assert!((i64::MAX - 1) as f64 <= below(i64::MAX as f64));
    }
}
