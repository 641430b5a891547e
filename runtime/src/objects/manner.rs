//! What the forms that make and change instances differ in. The compiler reads their names with the same code.

use crate::Result;
use crate::context::Context;

/// How an instance is being made or changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Manner(pub i64);

impl Manner {
    pub const PLAIN: Self = Self(0);
    /// Patterns see each step, rather than only the result.
    pub const ACTIVE: Self = Self(1);
    /// Slots are set by their override messages.
    pub const BY_MESSAGE: Self = Self(2);
    /// The instance is new, and goes again if its initialisation fails.
    pub const NEW: Self = Self(4);

    pub const fn and(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub const fn is(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

/// What a form with overrides does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Make,
    Initialize,
    Modify,
    Duplicate,
}

impl Operation {
    /// What the name of a form such as `active-message-modify-instance` asks for.
    pub fn named(name: &str) -> Option<(Self, Manner)> {
        let (name, manner) =
            name.strip_prefix("active-").map_or((name, Manner::PLAIN), |it| (it, Manner::ACTIVE));
        let by_message = manner.and(Manner::BY_MESSAGE);
        Some(match name {
            "make-instance" => (Self::Make, by_message.and(Manner::NEW)),
            "initialize-instance" => (Self::Initialize, by_message),
            "modify-instance" => (Self::Modify, manner),
            "message-modify-instance" => (Self::Modify, by_message),
            "duplicate-instance" => (Self::Duplicate, manner),
            "message-duplicate-instance" => (Self::Duplicate, by_message),
            _ => return None,
        })
    }
}

impl Context {
    /// Runs `change`, and only then matches what it has changed, unless the manner is active.
    pub(super) fn in_manner<T>(
        &mut self,
        manner: Manner,
        change: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.begin_change(manner);
        let result = change(self);
        let matched = self.end_change(manner);
        result.and_then(|value| matched.map(|()| value))
    }

    pub(super) fn begin_change(&mut self, manner: Manner) {
        if !manner.is(Manner::ACTIVE) {
            self.delay_matching();
        }
    }

    pub(super) fn end_change(&mut self, manner: Manner) -> Result<()> {
        if manner.is(Manner::ACTIVE) { Ok(()) } else { self.resume_matching() }
    }
}
