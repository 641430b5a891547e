//! CLIPS's primitive types, singly and in sets.

use std::fmt;
use std::ops::BitOr;

/// The primitive type of a value. The numbers that `as` gives for these are not stable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
#[non_exhaustive]
pub enum Kind {
    /// A 64-bit integer.
    Integer = 1,
    /// A 64-bit float.
    Float,
    /// A symbol, `TRUE` and `FALSE` included.
    Symbol,
    /// A string.
    String,
    /// The name of an instance.
    InstanceName,
    /// A sequence of other values.
    Multifield,
    /// A value of the host's, or a list, array, instance, class or function of Gamma.
    ExternalAddress,
    /// A reference to a fact.
    FactAddress,
    /// A reference to an instance.
    InstanceAddress,
    /// No value.
    Void,
}

impl Kind {
    #[doc(hidden)]
    pub const ALL: [Self; 10] = [
        Self::Integer,
        Self::Float,
        Self::Symbol,
        Self::String,
        Self::InstanceName,
        Self::Multifield,
        Self::ExternalAddress,
        Self::FactAddress,
        Self::InstanceAddress,
        Self::Void,
    ];

    /// The name that CLIPS gives this type, such as `INSTANCE-NAME`.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Integer => "INTEGER",
            Self::Float => "FLOAT",
            Self::Symbol => "SYMBOL",
            Self::String => "STRING",
            Self::InstanceName => "INSTANCE-NAME",
            Self::Multifield => "MULTIFIELD",
            Self::ExternalAddress => "EXTERNAL-ADDRESS",
            Self::FactAddress => "FACT-ADDRESS",
            Self::InstanceAddress => "INSTANCE-ADDRESS",
            Self::Void => "VOID",
        }
    }

    #[inline(always)]
    #[doc(hidden)]
    pub const fn is_text(self) -> bool {
        matches!(self, Self::Symbol | Self::String | Self::InstanceName)
    }
}

/// A set of kinds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Types(u16);

impl Types {
    pub const NONE: Self = Self(0);
    pub const INTEGER: Self = Self::of(Kind::Integer);
    pub const FLOAT: Self = Self::of(Kind::Float);
    pub const SYMBOL: Self = Self::of(Kind::Symbol);
    pub const STRING: Self = Self::of(Kind::String);
    pub const INSTANCE_NAME: Self = Self::of(Kind::InstanceName);
    pub const MULTIFIELD: Self = Self::of(Kind::Multifield);
    pub const EXTERNAL_ADDRESS: Self = Self::of(Kind::ExternalAddress);
    pub const FACT_ADDRESS: Self = Self::of(Kind::FactAddress);
    pub const INSTANCE_ADDRESS: Self = Self::of(Kind::InstanceAddress);
    pub const VOID: Self = Self::of(Kind::Void);

    pub const NUMBER: Self = Self::INTEGER.or(Self::FLOAT);
    pub const LEXEME: Self = Self::SYMBOL.or(Self::STRING);
    pub const INSTANCE: Self = Self::INSTANCE_NAME.or(Self::INSTANCE_ADDRESS);
    pub const ADDRESS: Self = Self::EXTERNAL_ADDRESS.or(Self::FACT_ADDRESS).or(Self::INSTANCE_ADDRESS);
    /// Whatever has text.
    pub const TEXT: Self = Self::LEXEME.or(Self::INSTANCE_NAME);
    /// Whatever can be written as a constant.
    pub const ATOM: Self = Self::NUMBER.or(Self::TEXT);
    /// Whatever a multifield can hold.
    pub const FIELD: Self = Self::ATOM.or(Self::ADDRESS);
    /// Anything but void.
    pub const VALUE: Self = Self::FIELD.or(Self::MULTIFIELD);
    pub const ANY: Self = Self::VALUE.or(Self::VOID);

    #[inline(always)]
    pub const fn of(kind: Kind) -> Self {
        Self(1 << kind as u8)
    }

    #[inline(always)]
    pub const fn or(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub const fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    #[inline(always)]
    pub const fn has(self, kind: Kind) -> bool {
        self.0 & Self::of(kind).0 != 0
    }

    pub const fn overlaps(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub const fn is_within(self, other: Self) -> bool {
        self.0 & !other.0 == 0
    }

    pub fn kinds(self) -> impl Iterator<Item = Kind> {
        Kind::ALL.into_iter().filter(move |&kind| self.has(kind))
    }
}

impl BitOr for Types {
    type Output = Self;

    #[inline(always)]
    fn bitor(self, other: Self) -> Self {
        self.or(other)
    }
}

/// In words, as in "integer or float".
impl fmt::Display for Types {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let count = self.kinds().count();
        for (at, kind) in self.kinds().enumerate() {
            let separator = match at {
                0 => "",
                _ if at + 1 == count => " or ",
                _ => ", ",
            };
            write!(f, "{separator}{}", kind.name().to_ascii_lowercase().replace('-', " "))?;
        }
        Ok(())
    }
}
