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
    /// A flat fact has this many fields.
    Flat(u16),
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

pub const MAX_FLAT: usize = 16;

/// Where a variable's value is: a position in the match, and a value of the entry there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place(pub u8, pub u16);

impl Place {
    /// How many positions a match can have.
    pub const POSITIONS: usize = 250;
    /// The position of the fact that is walking the pattern tree.
    pub const FACT: u8 = 255;
    /// The position of a node's `loads`, counted from one.
    pub const LOADED: u8 = 254;
    /// Holds void, for a variable that only some alternatives of a rule bind.
    pub const UNBOUND: Self = Self(Self::LOADED, 0);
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

/// Where a node goes among its siblings when a rule first uses it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Seat {
    First,
    /// The end of an object pattern. It goes first, and stays before all but later leaves.
    Leaf,
    /// A step of an object pattern: after those for the same column and field, or else first.
    Beside(u16, u16),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Input {
    /// The node that owns the memory.
    Pattern(u32),
    /// The join that feeds it.
    Group(u32),
}

/// Where a variant holds one number, it is a memory's.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum JoinKind {
    Positive(u32),
    Not(u32),
    Exists(u32),
    Test,
    /// Ends a group: makes each of its matches an entry.
    Feed(u32),
    /// `logical` is the number of positions that give logical support.
    End {
        complexity: u32,
        logical: u8,
    },
}
