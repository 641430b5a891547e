//! How many arguments a function takes.

use clp_runtime::__private::table::Builtin;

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

    pub fn of(builtin: &Builtin) -> Self {
        Self { min: builtin.required.len(), max: builtin.max_arguments() }
    }

    pub fn accepts(self, count: usize) -> bool {
        self.min <= count && self.max.is_none_or(|max| count <= max)
    }

    /// Says what is wrong with calling `name` with `count` arguments.
    pub fn complaint(self, name: &str, count: usize) -> String {
        format!("{name} {}, but is given {count}", self.requirement(count > self.min))
    }

    /// Such as "takes exactly 2 arguments". Of two different bounds, it names the upper if there are `too_many`.
    pub fn requirement(self, too_many: bool) -> String {
        let (bound, limit) = match self.max {
            Some(max) if max == self.min => ("exactly", max),
            Some(max) if too_many => ("at most", max),
            _ => ("at least", self.min),
        };
        format!("takes {bound} {limit} argument{}", if limit == 1 { "" } else { "s" })
    }
}
