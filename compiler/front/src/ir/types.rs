//! What is known of a value at compile time, and the Rust type that can then hold it.

use std::ops::{BitAnd, BitOr, BitOrAssign};

use crate::language::Constant;
use crate::language::Types;
use crate::table::Returns;

/// A set of values. `|` joins two sets and `&` intersects them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Type {
    /// Here `SYMBOL` stands for the symbols other than `TRUE` and `FALSE`.
    kinds: Types,
    has_true: bool,
    has_false: bool,
    /// What the fields can be, if `kinds` has `MULTIFIELD`.
    fields: Types,
}

impl Type {
    /// Of an expression that never yields, because it fails or jumps.
    pub const NEVER: Self = Self::of(Types::NONE);
    pub const VOID: Self = Self::of(Types::VOID);
    pub const INTEGER: Self = Self::of(Types::INTEGER);
    pub const FLOAT: Self = Self::of(Types::FLOAT);
    pub const NUMBER: Self = Self::of(Types::NUMBER);
    pub const SYMBOL: Self = Self::of(Types::SYMBOL);
    pub const STRING: Self = Self::of(Types::STRING);
    pub const MULTIFIELD: Self = Self::of(Types::MULTIFIELD);
    pub const FIELD: Self = Self::of(Types::FIELD);
    pub const VALUE: Self = Self::of(Types::VALUE);
    pub const ANY: Self = Self::of(Types::ANY);
    pub const BOOLEAN: Self = Self::truth(true, true);
    pub const FALSE: Self = Self::truth(false, true);
    /// A list of arguments, which alone can hold multifields.
    pub const ARGUMENTS: Self = Self::multifield(Types::VALUE);

    pub const fn of(kinds: Types) -> Self {
        let has_symbols = kinds.overlaps(Types::SYMBOL);
        let fields = if kinds.overlaps(Types::MULTIFIELD) { Types::FIELD } else { Types::NONE };
        Self { kinds, has_true: has_symbols, has_false: has_symbols, fields }
    }

    pub const fn truth(has_true: bool, has_false: bool) -> Self {
        Self { has_true, has_false, ..Self::NEVER }
    }

    pub const fn multifield(fields: Types) -> Self {
        Self { fields, ..Self::MULTIFIELD }
    }

    pub fn of_constant(value: &Constant) -> Self {
        match value.as_multifield() {
            Some(fields) => {
                Self::multifield(fields.iter().fold(Types::NONE, |all, field| all | Types::of(field.kind())))
            }
            None if [Constant::TRUE, Constant::FALSE].contains(value) => {
                Self::truth(value.is_true(), !value.is_true())
            }
            None => Self { has_true: false, has_false: false, ..Self::of(Types::of(value.kind())) },
        }
    }

    /// The result of a built-in that is given arguments of these types.
    pub fn returned(returns: Returns, arguments: impl IntoIterator<Item = Self>) -> Self {
        let all = arguments.into_iter().fold(Self::NEVER, Self::bitor);
        match returns {
            Returns::Integer => Self::INTEGER,
            Returns::Float => Self::FLOAT,
            Returns::Number => Self::NUMBER,
            Returns::SameNumber if (all & Self::NUMBER).is_never() => Self::NUMBER,
            Returns::SameNumber => all & Self::NUMBER,
            Returns::Truth => Self::BOOLEAN,
            Returns::Value(types) => Self::of(types),
            Returns::Fields => Self::MULTIFIELD,
            Returns::SameFields => Self::multifield(all.spread()),
            Returns::Element => all.field() | Self::SYMBOL,
            Returns::Void => Self::VOID,
            Returns::Never => Self::NEVER,
        }
    }

    /// The kinds that a value of this type can have.
    pub fn types(self) -> Types {
        if self.has_true || self.has_false { self.kinds | Types::SYMBOL } else { self.kinds }
    }

    /// The type of one field, for the multifields in this type.
    pub fn field(self) -> Self {
        Self::of(self.fields)
    }

    /// The kinds of the fields that a value of this type adds to a multifield.
    pub fn spread(self) -> Types {
        (self.types() | self.fields).and(Types::FIELD)
    }

    pub fn is_never(self) -> bool {
        self == Self::NEVER
    }

    pub fn is_within(self, other: Self) -> bool {
        self | other == other
    }

    /// The values of this type whose kind is among `types`.
    pub fn only(self, types: Types) -> Self {
        self.without(Types::ANY.without(types))
    }

    pub fn without(self, types: Types) -> Self {
        let keeps_symbols = !types.overlaps(Types::SYMBOL);
        Self {
            kinds: self.kinds.without(types),
            has_true: self.has_true && keeps_symbols,
            has_false: self.has_false && keeps_symbols,
            fields: if types.overlaps(Types::MULTIFIELD) { Types::NONE } else { self.fields },
        }
    }

    /// The values of this type that a condition takes as `truth`.
    pub fn when(self, truth: bool) -> Self {
        if truth { Self { has_false: false, ..self } } else { self & Self::FALSE }
    }

    pub fn repr(self) -> Repr {
        [
            (Self::NEVER, Repr::Never),
            (Self::VOID, Repr::Void),
            (Self::INTEGER, Repr::Integer),
            (Self::FLOAT, Repr::Float),
            (Self::NUMBER, Repr::Number),
            (Self::BOOLEAN, Repr::Boolean),
            (Self::multifield(Types::ANY), Repr::Multifield),
        ]
        .into_iter()
        .find_map(|(bound, repr)| self.is_within(bound).then_some(repr))
        .unwrap_or(Repr::Value)
    }
}

impl BitOr for Type {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self {
            kinds: self.kinds | other.kinds,
            has_true: self.has_true || other.has_true,
            has_false: self.has_false || other.has_false,
            fields: self.fields | other.fields,
        }
    }
}

impl BitOrAssign for Type {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

impl BitAnd for Type {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self {
            kinds: self.kinds.and(other.kinds),
            has_true: self.has_true && other.has_true,
            has_false: self.has_false && other.has_false,
            fields: self.fields.and(other.fields),
        }
    }
}

/// A Rust type that generated code keeps values in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repr {
    Never,
    Void,
    Integer,
    Float,
    Number,
    Boolean,
    Multifield,
    Value,
}

impl Repr {
    /// Whether the type is `Copy`, so that it is never borrowed or cloned.
    pub fn is_plain(self) -> bool {
        !matches!(self, Self::Multifield | Self::Value)
    }

    /// The type that a built-in's Rust function returns.
    pub fn returned(returns: Returns) -> Self {
        match returns {
            Returns::Value(_) | Returns::Element => Self::Value,
            _ => Type::returned(returns, []).repr(),
        }
    }
}
