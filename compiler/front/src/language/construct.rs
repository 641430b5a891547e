//! The kinds of construct, and when in a script one holds.

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum ConstructKind {
    Deffunction,
    Defgeneric,
    Defglobal,
    Deftemplate,
    Deffacts,
    Defrule,
    Defclass,
    Definstances,
}

impl ConstructKind {
    /// In the order in which `save` writes them, each after those that it can refer to.
    pub const ALL: [Self; 8] = [
        Self::Defglobal,
        Self::Deftemplate,
        Self::Defclass,
        Self::Deffunction,
        Self::Defgeneric,
        Self::Deffacts,
        Self::Definstances,
        Self::Defrule,
    ];

    pub fn named(keyword: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|kind| kind.keyword() == keyword)
    }

    pub const fn keyword(self) -> &'static str {
        match self {
            Self::Deffunction => "deffunction",
            Self::Defgeneric => "defgeneric",
            Self::Defglobal => "defglobal",
            Self::Deftemplate => "deftemplate",
            Self::Deffacts => "deffacts",
            Self::Defrule => "defrule",
            Self::Defclass => "defclass",
            Self::Definstances => "definstances",
        }
    }
}

/// The stages from `.0` up to, but not including, `.1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stages(pub u32, pub u32);

impl Stages {
    pub const ALL: Self = Self(0, u32::MAX);

    /// Whether nothing has ended them so far.
    pub fn is_open(self) -> bool {
        self.1 == u32::MAX
    }

    pub fn contains(self, stage: u32) -> bool {
        (self.0..self.1).contains(&stage)
    }
}
