//! A handle on a fact.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use crate::{Error, Kind, Result, Value};

/// Refers to a fact of type `T` in the engine that gave it, until that fact is retracted. A modify keeps it.
///
/// In another engine it means nothing, and may even match some other fact.
pub struct FactId<T> {
    tag: u64,
    index: i64,
    template: PhantomData<fn() -> T>,
}

impl<T> FactId<T> {
    /// An assert gives `FALSE` in place of an address if the rule that is firing has lost its logical support.
    pub(super) fn of(address: &Value) -> Result<Self> {
        if address.kind() != Kind::FactAddress {
            return Err(Error::new(
                "PRNTUTIL11",
                "The fact was refused, because its logical support is gone.",
            ));
        }
        Ok(Self { tag: address.tag(), index: address.to_i64(), template: PhantomData })
    }

    /// The number that CLIPS shows, as in `f-3`.
    pub fn index(self) -> i64 {
        self.index
    }
}

/// The fact's address, to pass to a function.
impl<T> From<FactId<T>> for Value {
    fn from(id: FactId<T>) -> Self {
        Self::from_bits(Kind::FactAddress, id.tag, id.index as u64)
    }
}

// Deriving these would demand them of `T` too.

impl<T> Clone for FactId<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for FactId<T> {}

impl<T> PartialEq for FactId<T> {
    fn eq(&self, other: &Self) -> bool {
        (self.tag, self.index) == (other.tag, other.index)
    }
}

impl<T> Eq for FactId<T> {}

impl<T> Hash for FactId<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.index.hash(state);
    }
}

impl<T> fmt::Debug for FactId<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "f-{}", self.index)
    }
}
