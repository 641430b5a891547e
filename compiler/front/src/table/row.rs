//! The shape of a row of the table, and the macro that writes rows.
//!
//! ```text
//! "Heading" in string if "feature" {
//!     /// What the manual says of it.
//!     Variant "name" => EFFECT function(REQUIRED, ..; OPTIONAL, ..; REST) -> [Result] RESULT;
//! }
//! ```
//!
//! The Rust function is the runtime's `__private::string::function`. The `if` names the runtime's cargo
//! feature that the rows need, if any. The function takes its required parameters, then an `Option` for each optional
//! one, then the rest as `&[&Value]`, then `&mut Context` unless it is `pure`. The caller has checked the number
//! and types of the arguments. In what follows, `TYPES` are constants of [`Types`] joined by `|`.
//!
//! | In a row | In Rust | |
//! | --- | --- | --- |
//! | `int`, `number` | `i64`, `Number` | |
//! | `float` | `f64` | An integer argument is converted. |
//! | `truth` | `bool` | Any argument but `FALSE` is true. |
//! | `text(TYPES)` | `&str` | Parameters only. |
//! | `value(TYPES)`, `fields` | `&Value`, `&Multifield` | Owned as results. |
//! | `own(TYPES)`, `own_fields` | `Value`, `Multifield` | Parameters that can be changed in place. |
//! | `callable` | `Callable` | A parameter that only the compiler can supply. |
//! | `same_number` | `Number` | A result with the type of one of the arguments. |
//! | `same_fields` | `Multifield` | A result whose fields all come from the arguments. |
//! | `element` | `Value` | A result that is a field of an argument, or a symbol. |
//! | `void`, `never` | `()`, `Infallible` | Results only. |

use crate::language::Types;

#[derive(Debug)]
pub struct Row {
    pub name: &'static str,
    /// Its heading in the manual.
    pub area: &'static str,
    pub summary: &'static str,
    /// The Rust module, under `__private`, and the function in it.
    pub path: (&'static str, &'static str),
    /// The cargo feature that the function needs.
    pub feature: Option<&'static str>,
    pub required: &'static [Parameter],
    pub optional: &'static [Parameter],
    /// The types of any further arguments, if it takes them.
    pub rest: Option<Types>,
    pub returns: Returns,
    pub can_fail: bool,
    pub effect: Effect,
}

impl Row {
    pub fn max_arguments(&self) -> Option<usize> {
        self.rest.is_none().then_some(self.required.len() + self.optional.len())
    }

    /// The parameter that takes the argument at `index`, counted from zero.
    pub fn parameter(&self, index: usize) -> Option<Parameter> {
        let rest = self.rest.map(|types| Parameter { passing: Passing::Value, types });
        self.required.iter().chain(self.optional).nth(index).copied().or(rest)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub passing: Passing,
    pub types: Types,
}

/// The Rust type of a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    Integer,
    Float,
    Number,
    Truth,
    Text,
    Value,
    OwnedValue,
    Fields,
    OwnedFields,
    Callable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Returns {
    Integer,
    Float,
    Number,
    SameNumber,
    Truth,
    Value(Types),
    Fields,
    SameFields,
    Element,
    Void,
    Never,
}

impl Returns {
    /// What the result may be, whatever the arguments.
    pub fn types(self) -> Types {
        match self {
            Self::Integer => Types::INTEGER,
            Self::Float => Types::FLOAT,
            Self::Number | Self::SameNumber => Types::NUMBER,
            Self::Truth => Types::SYMBOL,
            Self::Value(types) => types,
            Self::Fields | Self::SameFields => Types::MULTIFIELD,
            Self::Element => Types::FIELD,
            Self::Void | Self::Never => Types::VOID,
        }
    }
}

/// What a built-in touches. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effect {
    /// `pure`: nothing but its arguments.
    Pure,
    /// `engine`: the engine's state, or the world outside.
    Engine,
    /// `runs`: it may run the program's own code, and so change any global.
    Runs,
    /// `names`: it looks constructs up by name, from the current module.
    Names,
    /// `edits`: it adds or removes constructs, or needs their text. A program that names one is open.
    Edits,
}

macro_rules! types {
    ($($name:ident)|+) => { $crate::language::Types::NONE$(.or($crate::language::Types::$name))+ };
}

macro_rules! parameter {
    (int) => { parameter!(@ Integer, INTEGER) };
    (float) => { parameter!(@ Float, NUMBER) };
    (number) => { parameter!(@ Number, NUMBER) };
    (truth) => { parameter!(@ Truth, ANY) };
    (text($($types:tt)+)) => { parameter!(@ Text, $($types)+) };
    (value($($types:tt)+)) => { parameter!(@ Value, $($types)+) };
    (own($($types:tt)+)) => { parameter!(@ OwnedValue, $($types)+) };
    (fields) => { parameter!(@ Fields, MULTIFIELD) };
    (own_fields) => { parameter!(@ OwnedFields, MULTIFIELD) };
    (callable) => { parameter!(@ Callable, ANY) };
    (@ $passing:ident, $($types:tt)+) => {
        $crate::table::Parameter { passing: $crate::table::Passing::$passing, types: types!($($types)+) }
    };
}

#[rustfmt::skip]
macro_rules! returns {
    (int) => { $crate::table::Returns::Integer };
    (float) => { $crate::table::Returns::Float };
    (number) => { $crate::table::Returns::Number };
    (same_number) => { $crate::table::Returns::SameNumber };
    (truth) => { $crate::table::Returns::Truth };
    (value($($types:tt)+)) => { $crate::table::Returns::Value(types!($($types)+)) };
    (fields) => { $crate::table::Returns::Fields };
    (same_fields) => { $crate::table::Returns::SameFields };
    (element) => { $crate::table::Returns::Element };
    (void) => { $crate::table::Returns::Void };
    (never) => { $crate::table::Returns::Never };
}

#[rustfmt::skip]
macro_rules! effect {
    (pure) => { $crate::table::Effect::Pure };
    (engine) => { $crate::table::Effect::Engine };
    (runs) => { $crate::table::Effect::Runs };
    (edits) => { $crate::table::Effect::Edits };
    (names) => { $crate::table::Effect::Names };
}

/// Makes the enum of built-ins, and the row of each.
macro_rules! table {
    ($($area:literal in $module:ident $(if $feature:literal)? { $($rows:tt)* })*) => {
        table! { @areas $(($area $module [$($feature)?]) { $($rows)* })* }
    };
    (@areas $($area:tt {$(
        $(#[doc = $summary:literal])*
        $variant:ident $name:literal => $effect:ident $function:ident $parameters:tt
            -> $([$fallible:ident])? $returns:ident $(($($types:tt)+))?;
    )*})*) => {
        /// A built-in function. Those whose names start with `%` serve lowering alone.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub enum Builtin {
            $($($variant,)*)*
        }

        static ROWS: &[(Builtin, Row)] = &[$($((Builtin::$variant, table! {
            @row $area $name $effect $function $parameters [$($fallible)?]
            $returns [$(($($types)+))?] concat!($($summary),*)
        }),)*)*];
    };
    (@row ($area:literal $module:ident [$($feature:literal)?]) $name:literal $effect:ident $function:ident (
        $($required:ident $(($($required_types:tt)+))?),*
        $(; $($optional:ident $(($($optional_types:tt)+))?),* $(; $rest:ident $(| $more_rest:ident)*)?)?
    ) [$($fallible:ident)?] $returns:ident [$($types:tt)?] $summary:expr) => {
        Row {
            name: $name,
            area: $area,
            summary: $summary,
            path: (stringify!($module), stringify!($function)),
            feature: table!(@option $($feature)?),
            required: &[$(parameter!($required $(($($required_types)+))?)),*],
            optional: &[$($(parameter!($optional $(($($optional_types)+))?)),*)?],
            rest: table!(@option $($(types!($rest $(| $more_rest)*))?)?),
            returns: returns!($returns $($types)?),
            can_fail: !stringify!($($fallible)?).is_empty(),
            effect: effect!($effect),
        }
    };
    (@option) => { None };
    (@option $value:expr) => { Some($value) };
}
