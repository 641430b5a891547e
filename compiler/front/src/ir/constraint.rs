//! What a slot of a deftemplate or a defclass may hold, and what it holds by default.

use super::FunctionId;
use crate::language::{self, Constant, Kind, Number, Types};

/// The runtime's `Constraint`, owning its lists.
#[derive(Clone, Debug, PartialEq)]
pub struct Constraint {
    pub types: Types,
    /// The types whose values must be among `values`.
    pub restricted: Types,
    pub values: Vec<Constant>,
    pub classes: Vec<String>,
    pub range: (Option<Number>, Option<Number>),
    pub cardinality: (usize, Option<usize>),
}

#[derive(Clone, Debug)]
pub enum SlotDefault {
    /// `?NONE`.
    Required,
    Derived,
    Constant(Constant),
    /// Computed when the construct is defined. The function has fixed linkage and no parameters.
    Once(FunctionId),
    Dynamic(FunctionId),
}

impl Constraint {
    pub const ANY: Self = Self {
        types: Types::FIELD,
        restricted: Types::NONE,
        values: Vec::new(),
        classes: Vec::new(),
        range: (None, None),
        cardinality: (0, None),
    };

    /// For the checks that need no classes.
    pub fn view(&self) -> language::Constraint<'_, Constant> {
        let Self { types, restricted, range, cardinality, .. } = *self;
        language::Constraint { types, restricted, values: &self.values, range, cardinality }
    }

    /// The default of a slot that names none, unless that is an address.
    pub fn derived_default(&self, is_multi: bool) -> Option<Constant> {
        let field = match self.view().derived_field() {
            Ok(field) => field,
            Err(Kind::Symbol) => Constant::symbol("nil"),
            Err(Kind::String) => Constant::string(""),
            Err(Kind::InstanceName) => Constant::instance_name("nil"),
            Err(_) => return None,
        };
        Some(if is_multi { std::iter::repeat_n(field, self.cardinality.0).collect() } else { field })
    }

    /// What both allow. A type of which no value is left is dropped.
    pub fn intersection(&self, other: &Self) -> Self {
        let allows = |it: &Self, value: &Constant| !value.is(it.restricted) || it.values.contains(value);
        let more = other.values.iter().filter(|value| !value.is(self.restricted));
        let values = self.values.iter().filter(|value| allows(other, value)).chain(more).cloned().collect();
        let mut both = Self {
            types: self.types.and(other.types),
            restricted: self.restricted | other.restricted,
            values,
            classes: if self.classes.is_empty() { other.classes.clone() } else { self.classes.clone() },
            range: (
                tighter(self.range.0, other.range.0, |left, right| left > right),
                tighter(self.range.1, other.range.1, |left, right| left < right),
            ),
            cardinality: (
                self.cardinality.0.max(other.cardinality.0),
                tighter(self.cardinality.1, other.cardinality.1, |left, right| left < right),
            ),
        };
        both.drop_empty_types();
        both
    }

    /// The least that allows whatever either does.
    pub fn union(&self, other: &Self) -> Self {
        let open = |it: &Self| it.types.without(it.restricted);
        let restricted = (self.restricted | other.restricted).without(open(self) | open(other));
        let more = other.values.iter().filter(|value| !self.values.contains(value));
        let range = |it: &Self, or: &Self| if it.types.overlaps(Types::NUMBER) { it.range } else { or.range };
        let (left, right) = (range(self, other), range(other, self));
        Self {
            types: self.types | other.types,
            restricted,
            values: self.values.iter().chain(more).filter(|value| value.is(restricted)).cloned().collect(),
            classes: Vec::new(),
            range: (
                left.0.zip(right.0).map(|(left, right)| if left < right { left } else { right }),
                left.1.zip(right.1).map(|(left, right)| if left > right { left } else { right }),
            ),
            cardinality: (
                self.cardinality.0.min(other.cardinality.0),
                self.cardinality.1.zip(other.cardinality.1).map(|(left, right)| left.max(right)),
            ),
        }
    }

    pub fn drop_empty_types(&mut self) {
        let listed = self.values.iter().fold(Types::NONE, |all, value| all | Types::of(value.kind()));
        self.types = self.types.without(self.restricted.without(listed));
        if matches!(self.range, (Some(low), Some(high)) if low > high) {
            self.types = self.types.without(Types::NUMBER);
        }
    }
}

fn tighter<T: Copy>(left: Option<T>, right: Option<T>, is_tighter: fn(T, T) -> bool) -> Option<T> {
    match (left, right) {
        (Some(left), Some(right)) => Some(if is_tighter(left, right) { left } else { right }),
        _ => left.or(right),
    }
}
