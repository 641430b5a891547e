//! How many arguments a function takes.

use crate::language::argument_requirement;
use crate::table::Builtin;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Arity {
    pub min: usize,
    pub max: Option<usize>,
}

impl Arity {
    pub const ANY: Self = Self { min: 0, max: None };

    pub fn new(regular_parameters: usize, has_wildcard: bool) -> Self {
        Self { min: regular_parameters, max: (!has_wildcard).then_some(regular_parameters) }
    }

    pub fn of(builtin: Builtin) -> Self {
        Self { min: builtin.required.len(), max: builtin.max_arguments() }
    }

    pub fn accepts(self, count: usize) -> bool {
        self.min <= count && self.max.is_none_or(|max| count <= max)
    }

    /// Says what is wrong with calling `name` with `count` arguments.
    pub fn complaint(self, name: &str, count: usize) -> String {
        format!("{name} {}, but is given {count}", self.requirement(count > self.min))
    }

    /// In the runtime's words, such as "takes exactly 2 arguments".
    pub fn requirement(self, too_many: bool) -> String {
        argument_requirement(self.min, self.max, too_many)
    }
}
