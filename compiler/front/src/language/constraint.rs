//! What a slot may hold. The checker tests constants with the code that the runtime tests values with.

use std::fmt;

use super::{Kind, Number, Types};

/// A constant or a value, as far as constraints look at it.
pub trait Field: PartialEq + fmt::Display {
    fn from_number(number: Number) -> Self;
    fn kind(&self) -> Kind;
    fn as_number(&self) -> Option<Number>;
}

/// The attributes of one slot that need no classes to be checked.
#[derive(Debug)]
pub struct Constraint<'a, F> {
    pub types: Types,
    /// The types whose values must be among `values`.
    pub restricted: Types,
    pub values: &'a [F],
    pub range: (Option<Number>, Option<Number>),
    /// The fewest and the most fields of a multislot.
    pub cardinality: (usize, Option<usize>),
}

/// The attribute that a value breaks. It displays as the end of a sentence about that value.
#[derive(Clone, Debug)]
pub enum Violation<'a, F> {
    Type(Types),
    Value(&'a [F]),
    Range(Option<Number>, Option<Number>),
    Cardinality(usize, Option<usize>),
}

impl<'a, F: Field> Constraint<'a, F> {
    /// Checks that some number of fields from `fewest` to `most` is allowed.
    pub fn check_count(&self, fewest: usize, most: Option<usize>) -> Result<(), Violation<'a, F>> {
        let (min, max) = self.cardinality;
        if most.is_some_and(|most| most < min) || max.is_some_and(|max| fewest > max) {
            return Err(Violation::Cardinality(min, max));
        }
        Ok(())
    }

    pub fn check_field(&self, field: &F) -> Result<(), Violation<'a, F>> {
        let (low, high) = self.range;
        let is_outside = |n: Number| low.is_some_and(|low| n < low) || high.is_some_and(|high| n > high);
        if !self.types.has(field.kind()) {
            Err(Violation::Type(self.types))
        } else if self.restricted.has(field.kind()) && !self.values.contains(field) {
            Err(Violation::Value(self.values))
        } else if field.as_number().is_some_and(is_outside) {
            Err(Violation::Range(low, high))
        } else {
            Ok(())
        }
    }

    /// A field of the default of a slot that names none, or else the kind whose blank value it is.
    pub fn derived_field(&self) -> Result<F, Kind>
    where
        F: Clone,
    {
        use Kind::*;
        let preference = [Symbol, String, Integer, Float, InstanceName, InstanceAddress, FactAddress];
        let kind = preference.into_iter().find(|&kind| self.types.has(kind)).unwrap_or(ExternalAddress);
        let bound = self.range.0.or(self.range.1).unwrap_or(Number::Integer(0));
        match self.values.iter().find(|value| value.kind() == kind) {
            Some(allowed) => Ok(allowed.clone()),
            None if kind == Integer => Ok(F::from_number(Number::Integer(bound.to_i64()))),
            None if kind == Float => Ok(F::from_number(Number::Float(bound.to_f64()))),
            None => Err(kind),
        }
    }
}

impl<F: Field> fmt::Display for Violation<'_, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bound = |limit: Option<Number>, infinity: &str| {
            limit.map_or(infinity.into(), |it| F::from_number(it).to_string())
        };
        match *self {
            Self::Type(types) => write!(f, "is not of type {types}"),
            Self::Value(values) => {
                let values: Vec<_> = values.iter().map(F::to_string).collect();
                write!(f, "is not among the allowed values ({})", values.join(" "))
            }
            Self::Range(low, high) => {
                write!(f, "is outside the range {} to {}", bound(low, "-oo"), bound(high, "+oo"))
            }
            Self::Cardinality(min, None) => write!(f, "has fewer than {min} fields"),
            Self::Cardinality(min, Some(max)) if min == max => {
                write!(f, "does not have exactly {min} fields")
            }
            Self::Cardinality(min, Some(max)) => write!(f, "does not have {min} to {max} fields"),
        }
    }
}
