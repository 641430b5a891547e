//! Tests of type and of equality, and logic.

use crate::Value;
use crate::core::value::Types;

macro_rules! type_tests {
    ($($name:ident: $types:ident,)*) => {$(
        #[inline(always)]
        pub fn $name(value: &Value) -> bool {
            value.is(Types::$types)
        }
    )*};
}

type_tests! {
    is_number: NUMBER,
    is_integer: INTEGER,
    is_float: FLOAT,
    is_lexeme: LEXEME,
    is_symbol: SYMBOL,
    is_string: STRING,
    is_multifield: MULTIFIELD,
    is_external_address: EXTERNAL_ADDRESS,
    is_fact_address: FACT_ADDRESS,
    is_instance: INSTANCE,
    is_instance_name: INSTANCE_NAME,
    is_instance_address: INSTANCE_ADDRESS,
}

#[inline(always)]
pub fn is_even(integer: i64) -> bool {
    integer % 2 == 0
}

#[inline(always)]
pub fn is_odd(integer: i64) -> bool {
    integer % 2 != 0
}

#[inline]
pub fn eq(first: &Value, second: &Value, rest: &[&Value]) -> bool {
    first == second && rest.iter().all(|&other| first == other)
}

#[inline]
pub fn neq(first: &Value, second: &Value, rest: &[&Value]) -> bool {
    first != second && rest.iter().all(|&other| first != other)
}

#[inline]
pub fn and(first: bool, second: bool, rest: &[&Value]) -> bool {
    first && second && rest.iter().all(|value| value.is_true())
}

#[inline]
pub fn or(first: bool, second: bool, rest: &[&Value]) -> bool {
    first || second || rest.iter().any(|value| value.is_true())
}

#[inline(always)]
pub fn not(truth: bool) -> bool {
    !truth
}
