//! The names that CLIPS has for its own functions, now and in older versions.

use crate::table::{Builtin, FORMS, RENAMED, UNSUPPORTED};

/// A built-in that a program can name, unlike the rows that exist only for lowering.
pub(super) fn find_public(name: &str) -> Option<Builtin> {
    Builtin::find(name).filter(|_| !name.starts_with('%'))
}

/// A built-in that CLIPS 6.4.2 has, rather than only older versions.
pub(super) fn find_current(name: &str) -> Option<Builtin> {
    find_public(name).filter(|_| modern_name(name).is_none())
}

/// What to call instead of a function that CLIPS has dropped.
pub(super) fn modern_name(name: &str) -> Option<&'static str> {
    RENAMED.iter().find(|(old, _)| *old == name).map(|(_, modern)| *modern)
}

/// What to do instead of a command that works on the interpreter.
pub(super) fn advice_for_unsupported(name: &str) -> Option<&'static str> {
    UNSUPPORTED.iter().find(|(unsupported, _)| *unsupported == name).map(|(_, advice)| *advice)
}

/// Whether the name is that of a built-in, a special form or a command of the interpreter.
pub(super) fn is_system_function(name: &str) -> bool {
    find_public(name).is_some() || FORMS.contains(&name) || advice_for_unsupported(name).is_some()
}
