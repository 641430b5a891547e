//! Writes the constraints and defaults of slots.

use clp_front::language::Number;
use proc_macro2::TokenStream;
use quote::{ToTokens as _, quote};

use super::ModuleWriter;
use super::code::{Code, number, types_constant};
use super::data::{field, list, literal, option};
use clp_front::ir::{Constraint, SlotDefault};

/// A constant expression of type `rt::Constraint`.
pub fn constraint(constraint: &Constraint) -> TokenStream {
    if *constraint == Constraint::ANY {
        return quote!(rt::Constraint::ANY);
    }
    let Constraint { types, restricted, values, classes, range, cardinality } = constraint;
    let [low, high] = [range.0, range.1].map(|limit| option(limit.map(bound)));
    let (fewest, most) = (number(cardinality.0), option(cardinality.1.map(number)));
    let fields = [
        (*types != Constraint::ANY.types).then(|| field("types", types_constant(*types))),
        (!values.is_empty()).then(|| field("restricted", types_constant(*restricted))),
        list("values", values.iter().map(literal)),
        list("classes", classes.iter()),
        (*range != Constraint::ANY.range).then(|| field("range", quote!((#low, #high)))),
        (*cardinality != Constraint::ANY.cardinality).then(|| field("cardinality", quote!((#fewest, #most)))),
    ];
    let fields = fields.into_iter().flatten();
    quote!(rt::Constraint { #(#fields,)* ..rt::Constraint::ANY })
}

fn bound(bound: Number) -> TokenStream {
    let (variant, value) = match bound {
        Number::Integer(integer) => (quote!(Integer), Code::integer(integer)),
        Number::Float(float) => (quote!(Float), Code::float(float)),
    };
    quote!(Number::#variant(#value))
}

impl ModuleWriter<'_> {
    /// A constant expression of type `rt::SlotDefault`.
    pub fn slot_default(&self, default: &SlotDefault) -> TokenStream {
        let (variant, argument) = match default {
            SlotDefault::Required => (quote!(Required), None),
            SlotDefault::Derived => (quote!(Derived), None),
            SlotDefault::Constant(value) => (quote!(Constant), Some(literal(value))),
            SlotDefault::Once(function) => (quote!(Once), Some(self.root_name(*function).to_token_stream())),
            SlotDefault::Dynamic(function) => {
                (quote!(Dynamic), Some(self.root_name(*function).to_token_stream()))
            }
        };
        let argument = argument.into_iter();
        quote!(rt::SlotDefault::#variant #((#argument))*)
    }
}
