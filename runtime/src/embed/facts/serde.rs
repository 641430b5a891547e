//! Serde for the structs of facts.

use std::any::Any;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, Visitor};
use serde::ser::SerializeStruct;

use crate::Value;
use crate::value::serde::NamedSymbol;

/// A macro, so that the runtime's feature decides and not one of the user's crate.
/// A field that is left out gets its default, unless it is among the arguments of `new`.
#[doc(hidden)]
#[macro_export]
macro_rules! __serde_fact {
    ($name:ident, new($($required:ident),*), [$($field:ident),*]) => {
        const _: () = {
            use $crate::__private::embed::facts::serde as support;
            use $crate::__private::serde::{self, de, ser::SerializeStruct as _};

            const FIELDS: &[&str] = &[$(stringify!($field)),*];

            impl serde::Serialize for $name {
                fn serialize<S: serde::Serializer>(&self, serializer: S) -> ::core::result::Result<S::Ok, S::Error> {
                    let mut fields = serializer.serialize_struct(stringify!($name), FIELDS.len())?;
                    $(support::write_field(&mut fields, stringify!($field), &self.$field)?;)*
                    fields.end()
                }
            }

            struct __Visitor;

            impl<'de> de::Visitor<'de> for __Visitor {
                type Value = $name;

                fn expecting(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    f.write_str(concat!("the fields of a ", stringify!($name)))
                }

                fn visit_seq<__A: de::SeqAccess<'de>>(self, mut items: __A) -> ::core::result::Result<$name, __A::Error> {
                    $(let mut $field = items.next_element()?;)*
                    $crate::__serde_fact!(@finish $name, __A, [$($required),*], [$($field),*])
                }

                fn visit_map<__A: de::MapAccess<'de>>(self, mut map: __A) -> ::core::result::Result<$name, __A::Error> {
                    $(let mut $field = None;)*
                    while let Some(key) = map.next_key_seed(support::FieldName(FIELDS))? {
                        match key {
                            $(stringify!($field) if $field.is_none() => $field = Some(map.next_value()?),)*
                            _ => return Err(de::Error::duplicate_field(key)),
                        }
                    }
                    $crate::__serde_fact!(@finish $name, __A, [$($required),*], [$($field),*])
                }
            }

            impl<'de> serde::Deserialize<'de> for $name {
                fn deserialize<__D: serde::Deserializer<'de>>(deserializer: __D) -> ::core::result::Result<Self, __D::Error> {
                    deserializer.deserialize_struct(stringify!($name), FIELDS, __Visitor)
                }
            }
        };
    };

    (@finish $name:ident, $access:ident, [$($required:ident),*], [$($field:ident),*]) => {{
        let missing = <$access::Error as de::Error>::missing_field;
        let mut fact = $name::new($($required.take().ok_or_else(|| missing(stringify!($required)))?),*);
        $(if let Some(given) = $field {
            fact.$field = given;
        })*
        Ok(fact)
    }};
}

/// Most formats write `None` and `nil` alike, so `Some(nil)` is written as any other symbol is.
pub fn write_field<S: SerializeStruct, T: serde::Serialize + Any>(
    fields: &mut S,
    name: &'static str,
    field: &T,
) -> Result<(), S::Error> {
    match (field as &dyn Any).downcast_ref::<Option<Value>>() {
        Some(Some(value)) if *value == Value::NIL => {
            fields.serialize_field(name, &Some(NamedSymbol(value.text())))
        }
        _ => fields.serialize_field(name, field),
    }
}

/// Reads one of these names of fields, which a format may give as text, as bytes or by position.
pub struct FieldName(pub &'static [&'static str]);

impl<'de> DeserializeSeed<'de> for FieldName {
    type Value = &'static str;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        deserializer.deserialize_identifier(self)
    }
}

impl Visitor<'_> for FieldName {
    type Value = &'static str;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the name of a field")
    }

    fn visit_str<E: de::Error>(self, name: &str) -> Result<Self::Value, E> {
        self.0.iter().copied().find(|known| *known == name).ok_or_else(|| E::unknown_field(name, self.0))
    }

    fn visit_bytes<E: de::Error>(self, name: &[u8]) -> Result<Self::Value, E> {
        self.visit_str(&String::from_utf8_lossy(name))
    }

    fn visit_u64<E: de::Error>(self, at: u64) -> Result<Self::Value, E> {
        self.0.get(at as usize).copied().ok_or_else(|| E::invalid_value(de::Unexpected::Unsigned(at), &self))
    }
}
