//! The parts of patterns and joins that the plan of a network and the running network both speak of.

/// The words that open a conditional element, and so cannot name a template.
pub const RESERVED_RELATIONS: [&str; 8] =
    ["and", "or", "not", "test", "exists", "forall", "logical", "object"];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Split {
    pub slot: u16,
    pub start: Boundary,
    /// Its number among the splits of the pattern.
    pub number: u8,
    /// How many single fields follow it in the slot.
    pub reserved: u16,
    /// Whether only the longest length can match.
    pub takes_rest: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Length {
    Any,
    AtLeast(u16, u16),
    /// The multislot ends at this boundary.
    EndsAt(u16, Boundary),
}

/// A point between two fields of a multislot.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Boundary {
    FromStart(u16),
    FromEnd(u16),
    /// So many fields past the end of the numbered split.
    AfterSplit(u8, u16),
}

/// A part of a fact. Slots count from one: the fact's address comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Part {
    Slot(u16),
    Field(u16, Boundary),
    Fields(u16, Boundary, Boundary),
}

impl Part {
    /// In a plan, stands for the fields of an ordered fact where a multislot is expected.
    pub const ORDERED: u16 = 0;
}

/// Where a variable is bound: a position in the match, and a part of the fact there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place {
    pub position: u8,
    pub part: Part,
}

impl Place {
    /// How many positions a match can have.
    pub const POSITIONS: usize = 250;
    /// The position of the pattern that is being read, or of the fact that is walking a pattern tree.
    pub const FACT: u8 = 255;
    /// Holds void, for a variable that only some alternatives of a rule bind.
    pub const UNBOUND: Self = Self { position: 254, part: Part::Slot(0) };
}

/// A comparison of two numbers. It has a bit for each order in which it holds: greater, equal, less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Less = 0b001,
    AtMost = 0b011,
    Equal = 0b010,
    Unequal = 0b101,
    AtLeast = 0b110,
    Greater = 0b100,
}

impl Comparison {
    pub const ALL: [Self; 6] =
        [Self::Less, Self::AtMost, Self::Equal, Self::Unequal, Self::AtLeast, Self::Greater];

    #[inline(always)]
    pub fn admits(self, order: std::cmp::Ordering) -> bool {
        self as u8 >> (order as i8 + 1) & 1 != 0
    }

    /// The built-in function that makes it.
    pub const fn function(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Equal => "=",
            Self::Unequal => "<>",
            Self::AtLeast => ">=",
            Self::Greater => ">",
        }
    }
}
