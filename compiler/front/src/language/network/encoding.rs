//! A network as text, which costs rustc nothing however large it is.
//!
//! Everything is a sequence of numbers. A number is written in base 26, lowest digit first: its last digit
//! is a small letter, and any others are capitals. Constants and functions are numbered by their tables.

use super::search::{Bound, Check, Index, Key, KeyKind, Operator, Precision, Search, Side, Summand, Term};
use super::{
    ClassPatterns, Join, JoinKind, Memory, Network, Node, NodeKind, Rule, SiblingOrder, Source, Test,
};
use crate::language::Types;
use crate::language::objects::Column;
use crate::language::patterns::{Boundary, Comparison, Length, Part, Place, Split};

pub fn encode(network: &Network<u32, u32>) -> String {
    let mut text = String::new();
    network.write(&mut text);
    text
}

/// None unless `encode` wrote the text. White space is ignored.
pub fn decode(text: &str) -> Option<Network<u32, u32>> {
    Network::read(&mut text.bytes())
}

type Input<'t> = std::str::Bytes<'t>;

trait Encoded: Sized {
    fn write(&self, text: &mut String);
    fn read(input: &mut Input<'_>) -> Option<Self>;
}

impl Encoded for u32 {
    fn write(&self, text: &mut String) {
        let mut rest = *self;
        while rest >= 26 {
            text.push((b'A' + (rest % 26) as u8).into());
            rest /= 26;
        }
        text.push((b'a' + rest as u8).into());
    }

    fn read(input: &mut Input<'_>) -> Option<Self> {
        let (mut number, mut weight) = (0_u32, 1_u32);
        loop {
            let letter = input.find(u8::is_ascii_alphabetic)?;
            number = number.checked_add(weight.checked_mul((letter.to_ascii_lowercase() - b'a').into())?)?;
            if letter.is_ascii_lowercase() {
                return Some(number);
            }
            weight = weight.checked_mul(26)?;
        }
    }
}

/// For a type that stands for a number.
macro_rules! numbers {
    ($($ty:ty: $to:expr, $from:expr;)*) => {$(
        impl Encoded for $ty {
            fn write(&self, text: &mut String) {
                let to: fn(Self) -> u32 = $to;
                to(*self).write(text);
            }

            fn read(input: &mut Input<'_>) -> Option<Self> {
                u32::read(input).and_then($from)
            }
        }
    )*};
}

numbers! {
    u8: u32::from, |number| number.try_into().ok();
    u16: u32::from, |number| number.try_into().ok();
    i32: |it| (it << 1 ^ it >> 31) as u32, |number| Some((number >> 1) as i32 ^ -((number & 1) as i32));
    bool: u32::from, |number| Some(number != 0);
    Types: |it| it.kinds().fold(0, |bits, kind| bits | 1 << kind as u8), |bits| {
        let kinds = Types::ANY.kinds().filter(|&kind| bits >> kind as u8 & 1 != 0);
        Some(kinds.fold(Types::NONE, |types, kind| types.or(Types::of(kind))))
    };
    Comparison: |it| it as u32, |number| Self::ALL.into_iter().find(|&it| it as u32 == number);
}

impl<T: Encoded> Encoded for Vec<T> {
    fn write(&self, text: &mut String) {
        (self.len() as u32).write(text);
        self.iter().for_each(|item| item.write(text));
    }

    fn read(input: &mut Input<'_>) -> Option<Self> {
        (0..u32::read(input)?).map(|_| T::read(input)).collect()
    }
}

impl<T: Encoded> Encoded for Option<T> {
    fn write(&self, text: &mut String) {
        self.is_some().write(text);
        self.iter().for_each(|item| item.write(text));
    }

    fn read(input: &mut Input<'_>) -> Option<Self> {
        if bool::read(input)? { T::read(input).map(Some) } else { Some(None) }
    }
}

impl<T: Encoded> Encoded for Box<T> {
    fn write(&self, text: &mut String) {
        T::write(self, text);
    }

    fn read(input: &mut Input<'_>) -> Option<Self> {
        T::read(input).map(Self::new)
    }
}

impl<A: Encoded, B: Encoded> Encoded for (A, B) {
    fn write(&self, text: &mut String) {
        self.0.write(text);
        self.1.write(text);
    }

    fn read(input: &mut Input<'_>) -> Option<Self> {
        Some((A::read(input)?, B::read(input)?))
    }
}

/// A struct is its fields in order.
macro_rules! structs {
    ($($ty:ty { $($field:ident),* })*) => {$(
        impl Encoded for $ty {
            fn write(&self, text: &mut String) {
                $(self.$field.write(text);)*
            }

            fn read(input: &mut Input<'_>) -> Option<Self> {
                Some(Self { $($field: Encoded::read(input)?),* })
            }
        }
    )*};
}

structs! {
    Network<u32, u32> { nodes, memories, joins, rules, classes }
    Node<u32, u32> { parent, kind, length, tests, order, rule }
    Memory { source, key, splits }
    Join<u32, u32> { parent, kind, key, tests, after, rule, search }
    Search<u32, u32> { index, safe_with_numbers, bridges }
    Index<u32, u32> { checks, keys, bounds, is_decisive }
    Key<u32, u32> { kind, entry, token }
    Bound<u32, u32> { summands, precision }
    Summand<u32, u32> { side, is_negated, term }
    Rule { module, line, salience, auto_focus, defers, ends }
    ClassPatterns { columns, memories }
    Place { position, part }
    Split { slot, start, number, reserved, takes_rest }
}

/// An enum is the number of its variant, and then that variant's fields.
macro_rules! enums {
    ($($ty:ty { $($tag:literal $variant:ident $(($($item:ident),*))? $({ $($field:ident),* })?),* })*) => {$(
        impl Encoded for $ty {
            fn write(&self, text: &mut String) {
                match self {
                    $(Self::$variant $(($($item),*))? $({ $($field),* })? => {
                        u32::write(&$tag, text);
                        $($($item.write(text);)*)?
                        $($($field.write(text);)*)?
                    })*
                }
            }

            fn read(input: &mut Input<'_>) -> Option<Self> {
                match u32::read(input)? {
                    $($tag => {
                        $($(let $item = Encoded::read(input)?;)*)?
                        $($(let $field = Encoded::read(input)?;)*)?
                        Some(Self::$variant $(($($item),*))? $({ $($field),* })?)
                    })*
                    _ => None,
                }
            }
        }
    )*};
}

enums! {
    NodeKind<u32> { 0 Root(template), 1 Check, 2 Switch(part), 3 Branch(literal), 4 Split(split) }
    SiblingOrder { 0 First, 1 ObjectEnd, 2 ObjectField(column, field) }
    Source { 0 Pattern(node), 1 Group(feed) }
    JoinKind {
        0 Positive(memory), 1 Not(memory), 2 Exists(memory), 3 Test, 4 Feed(memory),
        5 End { complexity, logical }
    }
    Test<u32, u32> {
        0 Same(sense, left, right), 1 Is(sense, left, right), 2 Compare(left, how, right),
        3 CompareTo(left, how, right), 4 Any(alternatives), 5 Call(function, places)
    }
    Term<u32, u32> {
        0 Place(place), 1 Constant(constant), 2 Arithmetic(operator, terms), 3 List(terms), 4 Call(function, places)
    }
    Check<u32, u32> { 0 Has(side, term, types), 1 Holds(side, test) }
    Side { 0 Entry, 1 Token, 2 Neither }
    Operator { 0 Add, 1 Subtract, 2 Multiply }
    KeyKind { 0 Same, 1 Number, 2 Text, 3 Member(side) }
    Precision { 0 Exact, 1 Strict, 2 Rearranged }
    Part { 0 Slot(slot), 1 Field(slot, start), 2 Fields(slot, start, end) }
    Boundary { 0 FromStart(fields), 1 FromEnd(fields), 2 AfterSplit(split, fields) }
    Length { 0 Any, 1 AtLeast(slot, fields), 2 EndsAt(slot, end) }
    Column { 0 Class, 1 Name, 2 Slot(slot), 3 Listed(slot) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_read_back_across_line_breaks() {
        let (numbers, mut text) = (vec![0, 25, 26, -1, -10_000, i32::MAX, i32::MIN], String::new());
        numbers.write(&mut text);
        text.insert(5, '\n');
        assert_eq!(Vec::read(&mut text.bytes()), Some(numbers));
    }

    #[test]
    fn damaged_text_is_refused() {
        let network = Network { rules: vec![Rule { ends: vec![700], ..Rule::default() }], ..Network::EMPTY };
        let text = encode(&network);
        assert_eq!(decode(&text), Some(network));
        assert_eq!(decode(&text[..text.len() - 1]), None);
        assert_eq!(decode("ZZZZZZZZZz"), None);
    }
}
