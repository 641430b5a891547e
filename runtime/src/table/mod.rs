//! The one table of built-ins, which the checker, type inference, the emitter and `eval` all read.
//!
//! Each file lists one area. [`row`] explains how to write a row.

#[macro_use]
pub(crate) mod row;

mod constructs;
mod dynamic;
mod engine;
mod facts;
mod forms;
pub mod gamma;
mod io;
mod lowering;
#[cfg(test)]
mod manual;
mod math;
mod multifield;
mod names;
mod objects;
mod predicate;
mod rules;
mod string;

pub use forms::{CONSTRUCTS, FORMS, Query};
pub use names::{NEW_SINCE_630, RENAMED, UNSUPPORTED};
pub use row::{Builtin, Effect, Parameter, Passing, Returns};

/// The built-in functions under the headings of the manual. Neighbours may share a heading.
pub static AREAS: &[(&str, &[Builtin])] = &[
    ("Arithmetic", math::ARITHMETIC),
    ("Mathematics", math::MATH),
    ("Predicates", predicate::ROWS),
    ("Strings", string::ROWS),
    ("Multifields", multifield::ROWS),
    ("Multifields", multifield::SORT),
    ("Input and output", io::OUTPUT),
    ("Input and output", io::FORMAT),
    ("Input and output", io::INPUT),
    ("Files", io::FILES),
    ("Files", io::TOPICS),
    ("Time", engine::CLOCK),
    ("The engine", engine::ROWS),
    ("Modules, globals and functions", constructs::ROWS),
    ("Modules, globals and functions", constructs::GENERICS),
    ("Code as data", dynamic::ROWS),
    ("Facts", facts::ROWS),
    ("Facts", facts::FILES),
    ("Deftemplates", facts::TEMPLATES),
    ("Deftemplates", facts::CONSTRAINTS),
    ("Rules and the agenda", rules::ROWS),
    ("Instances and messages", objects::INSTANCES),
    ("Instances and messages", objects::FILES),
    ("Instances and messages", objects::SUPPORT),
    ("Classes", objects::CLASSES),
    ("Classes", objects::LISTINGS),
    ("Watching", constructs::WATCH),
    ("The engine", lowering::ROWS),
    ("The engine", lowering::HOST),
    ("Gamma", gamma::LIBRARY),
    ("Gamma", gamma::SUPPORT),
];

/// Every built-in function. Those whose names start with `%` are the compiler's own.
pub fn builtins() -> impl Iterator<Item = &'static Builtin> {
    AREAS.iter().flat_map(|(_, rows)| rows.iter())
}

/// The built-in that a program means by `name`, which may be one from CLIPS 6.30.
pub fn find(name: &str) -> Option<&'static Builtin> {
    let row = |name: &str| builtins().find(|builtin| builtin.name == name && !name.starts_with('%'));
    row(name).or_else(|| row(RENAMED.iter().find(|(old, _)| *old == name)?.1))
}
