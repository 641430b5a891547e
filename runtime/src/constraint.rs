//! What a slot may hold.

use std::fmt;

use clp_front::language;

use crate::program::Thunk;
use crate::value::Types;
use crate::{Kind, Multifield, Number, Value};

/// The constraint attributes of one slot.
#[derive(Clone, Copy, Debug)]
pub struct Constraint<'a> {
    pub types: Types,
    /// The types whose values must be among `values`.
    pub restricted: Types,
    pub values: &'a [Value],
    /// If there are any, an instance must belong to one. The object system checks this.
    pub classes: &'a [&'a str],
    pub range: (Option<Number>, Option<Number>),
    /// The fewest and the most fields of a multislot.
    pub cardinality: (usize, Option<usize>),
}

pub type Violation<'a> = language::Violation<'a, Value>;

/// What a slot holds when it is given nothing.
pub enum SlotDefault {
    /// `?NONE`.
    Required,
    Derived,
    Constant(Value),
    /// Computed when the template is defined.
    Once(Thunk),
    Dynamic(Thunk),
}

impl<'a> Constraint<'a> {
    pub const ANY: Self = Self {
        types: Types::FIELD,
        restricted: Types::NONE,
        values: &[],
        classes: &[],
        range: (None, None),
        cardinality: (0, None),
    };

    /// Checks the whole contents of a slot, which are a multifield if it is a multislot.
    pub fn check(&self, contents: &Value) -> Result<(), Violation<'a>> {
        let view = self.view();
        let Some(fields) = contents.as_multifield() else {
            return if contents.kind() == Kind::Void { Ok(()) } else { view.check_field(contents) };
        };
        view.check_count(fields.len(), Some(fields.len()))?;
        fields.iter().try_for_each(|field| view.check_field(field))
    }

    #[inline]
    pub fn view(&self) -> language::Constraint<'a, Value> {
        let Self { types, restricted, values, range, cardinality, .. } = *self;
        let range = (range.0.map(Number::as_written), range.1.map(Number::as_written));
        language::Constraint { types, restricted, values, range, cardinality }
    }

    /// The default of a slot that names none.
    pub fn derived_default(&self, is_multi: bool) -> Value {
        let field = self.derived_field();
        if is_multi {
            std::iter::repeat_n(field, self.cardinality.0).collect::<Multifield>().into()
        } else {
            field
        }
    }

    fn derived_field(&self) -> Value {
        self.view().derived_field().unwrap_or_else(|kind| match kind {
            Kind::String => Value::string(""),
            Kind::InstanceName => Value::instance_name("nil"),
            Kind::InstanceAddress => Value::from_object(kind, 0, Box::new(Dummy("<Dummy Instance>"))),
            Kind::ExternalAddress => Value::from_object(kind, 0, Box::new(Dummy("<Pointer-C-(nil)>"))),
            Kind::FactAddress => Value::from_bits(kind, 0, -1_i64 as u64),
            _ => Value::NIL,
        })
    }
}

impl language::Field for Value {
    fn kind(&self) -> Kind {
        self.kind()
    }

    fn as_number(&self) -> Option<language::Number> {
        self.as_number().map(Number::as_written)
    }

    fn from_number(number: language::Number) -> Self {
        Number::from_written(number).into()
    }
}

/// The answers of `deftemplate-slot-types`, `slot-types` and their kin.
impl Constraint<'_> {
    pub fn type_names(&self) -> Multifield {
        use Kind::*;
        [Float, Integer, Symbol, String, ExternalAddress, FactAddress, InstanceAddress, InstanceName]
            .into_iter()
            .filter(|&kind| self.types.has(kind))
            .map(|kind| Value::symbol(kind.name()))
            .collect()
    }

    pub fn allowed_values(&self) -> Value {
        if self.values.is_empty() { Value::FALSE } else { Multifield::copy_of(self.values, 0).into() }
    }

    pub fn range_bounds(&self) -> Value {
        if !self.types.overlaps(Types::NUMBER) {
            return Value::FALSE;
        }
        Multifield::from_iter([bound(self.range.0, "-oo"), bound(self.range.1, "+oo")]).into()
    }

    pub fn cardinality_bounds(&self, is_multi: bool) -> Multifield {
        let (min, max) = self.cardinality;
        let bounds = [Value::integer(min as i64), bound(max.map(|max| max as i64), "+oo")];
        if is_multi { bounds.into_iter().collect() } else { Multifield::new() }
    }
}

fn bound(limit: Option<impl Into<Value>>, infinity: &str) -> Value {
    limit.map_or_else(|| Value::symbol(infinity), Into::into)
}

/// An address that leads nowhere.
struct Dummy(&'static str);

impl crate::value::Object for Dummy {}

impl fmt::Display for Dummy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn allowed_values_restrict_only_their_own_types() {
        let values = [Value::symbol("on")];
        let constraint = Constraint { restricted: Types::SYMBOL, values: &values, ..Constraint::ANY };
        assert!(constraint.check(&Value::symbol("on")).is_ok());
        assert!(constraint.check(&Value::integer(3)).is_ok());
        assert!(matches!(constraint.check(&Value::symbol("off")), Err(Violation::Value(_))));
    }

    #[test]
    fn a_derived_default_meets_range_and_cardinality() {
        let constraint = Constraint {
            types: Types::NUMBER,
            range: (Some(Number::Integer(3)), None),
            cardinality: (2, Some(4)),
            ..Constraint::ANY
        };
        let default = constraint.derived_default(true);
        assert_eq!(default.to_string(), "(3 3)");
        assert!(constraint.check(&default).is_ok());
    }
}
