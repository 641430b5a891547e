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

    pub fn contains(self, stage: u32) -> bool {
        (self.0..self.1).contains(&stage)
    }
}
