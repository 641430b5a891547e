//! Values in serde's data model. Every value but void and an address comes back as it went, if the format can hold it.

use std::fmt;

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde::ser::{self, Serialize, Serializer};

use super::{Kind, Multifield, Number, Value};

const SYMBOL: &str = "symbol";
const INSTANCE_NAME: &str = "instance";

/// Numbers, strings and multifields are themselves. `TRUE` and `FALSE` are booleans and `nil` is a unit, as is void.
/// Other symbols are `{"symbol": NAME}`, and instance names `{"instance": NAME}`. An address is an error.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match (self.kind(), self.text()) {
            (Kind::Integer | Kind::Float, _) => self.to_number().serialize(serializer),
            (Kind::String, text) => serializer.serialize_str(text),
            (Kind::Symbol, "TRUE" | "FALSE") => serializer.serialize_bool(self.is_true()),
            (Kind::Symbol, "nil") | (Kind::Void, _) => serializer.serialize_unit(),
            (Kind::Symbol, name) => NamedSymbol(name).serialize(serializer),
            (Kind::InstanceName, name) => serializer.collect_map([(INSTANCE_NAME, name)]),
            (Kind::Multifield, _) => self.fields().serialize(serializer),
            _ => {
                Err(ser::Error::custom(format_args!("the address {self} has no meaning outside its engine")))
            }
        }
    }
}

/// The form that any symbol can be read from.
pub(crate) struct NamedSymbol<'a>(pub &'a str);

impl Serialize for NamedSymbol<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map([(SYMBOL, self.0)])
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Integer(integer) => serializer.serialize_i64(integer),
            Self::Float(float) => serializer.serialize_f64(float),
        }
    }
}

impl Serialize for Multifield {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self)
    }
}

/// Needs a format that describes itself, such as JSON.
impl<'de> Deserialize<'de> for Value {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ValueVisitor)
    }
}

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Value::deserialize(deserializer)?.try_into().map_err(de::Error::custom)
    }
}

impl<'de> Deserialize<'de> for Multifield {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Value::deserialize(deserializer)?.try_into().map_err(de::Error::custom)
    }
}

struct ValueVisitor;

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a CLIPS value")
    }

    fn visit_bool<E>(self, truth: bool) -> Result<Value, E> {
        Ok(truth.into())
    }

    fn visit_i64<E>(self, integer: i64) -> Result<Value, E> {
        Ok(integer.into())
    }

    fn visit_u64<E: de::Error>(self, integer: u64) -> Result<Value, E> {
        i64::try_from(integer)
            .map(Value::integer)
            .map_err(|_| E::invalid_value(de::Unexpected::Unsigned(integer), &self))
    }

    fn visit_f64<E>(self, float: f64) -> Result<Value, E> {
        Ok(float.into())
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(text.into())
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::NIL)
    }

    /// Some formats, such as CBOR, write a unit and `None` alike.
    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::NIL)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let mut fields = Multifield::new();
        while let Some(field) = items.next_element::<Value>()? {
            if field.kind() == Kind::Multifield {
                return Err(de::Error::custom("a multifield cannot hold a multifield"));
            }
            fields.push(field);
        }
        Ok(fields.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<Value, A::Error> {
        let (key, name) =
            entries.next_entry::<String, String>()?.ok_or_else(|| de::Error::missing_field(SYMBOL))?;
        match &*key {
            SYMBOL => Ok(Value::symbol(&name)),
            INSTANCE_NAME => Ok(Value::instance_name(&name)),
            _ => Err(de::Error::unknown_field(&key, &[SYMBOL, INSTANCE_NAME])),
        }
    }
}
