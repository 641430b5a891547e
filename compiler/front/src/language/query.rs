//! What the checker tells the runtime of a query's condition, so that it can pass over what is sure to be rejected.

/// How many comparisons a sieve looks at.
pub const MOST_COMPARISONS: usize = 4;

/// What must hold between a slot and a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `eq`.
    Same,
    /// `neq`.
    Differs,
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
    /// The value is a `member$` of the slot.
    Holds,
    /// The slot is a `member$` of the value.
    IsIn,
    /// The value is true, whatever the slots hold.
    Given,
}

impl Relation {
    /// In the order of their numbers.
    pub const ALL: [Self; 11] = [
        Self::Same,
        Self::Differs,
        Self::Less,
        Self::AtMost,
        Self::Equal,
        Self::Unequal,
        Self::AtLeast,
        Self::Greater,
        Self::Holds,
        Self::IsIn,
        Self::Given,
    ];

    #[inline(always)]
    pub fn is_numeric(self) -> bool {
        self.is_order() || matches!(self, Self::Equal | Self::Unequal)
    }

    #[inline(always)]
    pub fn is_order(self) -> bool {
        matches!(self, Self::Less | Self::AtMost | Self::AtLeast | Self::Greater)
    }

    /// The one that holds with the slot and the value the other way round.
    pub fn converse(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Greater => Self::Less,
            Self::Holds => Self::IsIn,
            Self::IsIn => Self::Holds,
            Self::Same | Self::Differs | Self::Equal | Self::Unequal | Self::Given => self,
        }
    }
}
