//! The one table of built-ins, which the checker, type inference, the emitter and the interpreter all read.

#[macro_use]
mod row;
#[macro_use]
mod rows;

mod arity;
mod forms;
pub mod gamma;
#[cfg(test)]
mod manual;
mod names;

use std::collections::HashMap;
use std::ops::Deref;
use std::sync::LazyLock;

pub use arity::Arity;
pub use forms::{CONSTRUCTS, FORMS, Query};
pub use names::{NEW_SINCE_630, RENAMED, UNSUPPORTED, WINDOW_COMMANDS};
pub use row::{Effect, Parameter, Passing, Returns, Row};

builtin_rows!(table);

impl Builtin {
    pub fn all() -> impl Iterator<Item = Self> {
        ROWS.iter().map(|(builtin, _)| *builtin)
    }

    pub fn row(self) -> &'static Row {
        &ROWS[self as usize].1
    }

    /// The row of this name, even if it serves lowering alone.
    pub fn find(name: &str) -> Option<Self> {
        static BY_NAME: LazyLock<HashMap<&str, Builtin>> =
            LazyLock::new(|| Builtin::all().map(|builtin| (builtin.name, builtin)).collect());
        BY_NAME.get(name).copied()
    }

    /// The built-in that a program means by `name`, which may be one from CLIPS 6.30.
    pub fn named(name: &str) -> Option<Self> {
        let public = |name: &str| Self::find(name).filter(|builtin| builtin.is_public());
        public(name).or_else(|| public(RENAMED.iter().find(|(old, _)| *old == name)?.1))
    }

    /// Whether the text that it is given may hold calls.
    pub fn reads_code(self) -> bool {
        matches!(self, Self::AssertString | Self::StrAssert)
    }

    /// Whether the compiler can foresee a call of it, and compile what that reads.
    pub fn is_load(self) -> bool {
        matches!(self, Self::Load | Self::LoadSilently | Self::Batch | Self::BatchNow | Self::Build)
    }

    /// Whether it may change anything outside the engine, besides printing.
    pub fn writes_outside(self) -> bool {
        use Builtin::*;
        matches!(
            self,
            Save | Bsave
                | SaveFacts
                | BsaveFacts
                | SaveInstances
                | BsaveInstances
                | System
                | Remove
                | Rename
                | Chdir
        )
    }

    /// Whether its value may differ between two runs of a program that read no input.
    pub fn varies(self) -> bool {
        matches!(
            self,
            Self::Time
                | Self::LocalTime
                | Self::GmTime
                | Self::Random
                | Self::OperatingSystem
                | Self::CallHost
        )
    }

    /// Whether a program can name it.
    pub fn is_public(self) -> bool {
        !self.name.starts_with('%')
    }
}

impl Deref for Builtin {
    type Target = Row;

    fn deref(&self) -> &Row {
        self.row()
    }
}
